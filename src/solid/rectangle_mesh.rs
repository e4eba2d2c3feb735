//! Cuts a rectangle into rows and columns of triangles.

use super::Mesh;
use crate::{
    geometry::Point,
    space::{Gluing, Paving},
};

pub(super) fn of(paving: &Paving) -> Mesh {
    let (columns, rows) = match paving.gluing {
        Gluing::Box => (8, 8),
        Gluing::Cylinder => (96, 8),
        Gluing::Moebius => (96, 16),
        Gluing::Torus => (72, 72),
        Gluing::KleinBottle => (160, 40),
    };
    // The top is cut where the bottom is, once shifted, so that no crack opens at the seam.
    let shift = (paving.shift / (2.0 * paving.half.x)).rem_euclid(1.0);
    let shifted = if shift > 0.0 { ((shift * f64::from(columns)).round() as u32).clamp(1, columns - 1) } else { 0 };
    let cut = |column: u32, (first, share): (u32, f64)| match column.checked_sub(first) {
        Some(rest @ 1..) => share + (1.0 - share) * f64::from(rest) / f64::from(columns - first),
        _ => share * f64::from(column) / f64::from(first.max(1)),
    };
    let point = |column: u32, row: u32| {
        let up = f64::from(row) / f64::from(rows);
        let [bottom, top] = [(columns - shifted, 1.0 - shift), (shifted, shift)].map(|part| cut(column, part));
        let across = bottom + (top - bottom) * up;
        Point::new((2.0 * across - 1.0) * paving.half.x, (2.0 * up - 1.0) * paving.half.y, 1.0)
    };
    let points = (0..=rows).flat_map(|row| (0..=columns).map(move |column| point(column, row)));
    let corners = (0..rows).flat_map(|row| (0..columns).map(move |column| row * (columns + 1) + column));
    let halves = |corner: u32| {
        let above = corner + columns + 1;
        [[corner, corner + 1, above + 1], [corner, above + 1, above]]
    };
    Mesh::new(points.collect(), corners.flat_map(halves).collect())
}
