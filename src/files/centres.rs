//! Writes the centres alone: as CSV, or as extended XYZ.

use std::io::{self, Write};

use glam::{DMat2, DVec2, DVec3};

use crate::{Parking, geometry::Curvature};

pub(super) fn write_csv(parking: &Parking, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y,z")?;
    parking.centres().try_for_each(|[x, y, z]| writeln!(out, "{x:?},{y:?},{z:?}"))
}

/// The two sides of a flat space's cell, which start at the origin.
fn cell(parking: &Parking) -> Option<DMat2> {
    let (space, tile) = (parking.space(), parking.tile());
    let side = |edge: usize| -tile.edges[edge].back.origin().truncate() + 0.0;
    match space.rectangle() {
        Some(rectangle) => {
            Some(DMat2::from_cols(rectangle.sides().with_y(0.0), rectangle.sides().with_x(rectangle.shift())))
        }
        None => (tile.curvature == Curvature::Flat).then(|| DMat2::from_cols(side(0), side(1))),
    }
}

pub(super) fn write_xyz(parking: &Parking, out: &mut dyn Write) -> io::Result<()> {
    // The format has no word for a twist.
    let is_periodic = |edge: usize| !parking.tile().edges[edge].is_wall && !parking.tile().edges[edge].back.mirrors();
    let cell = cell(parking);
    writeln!(out, "{}", parking.len())?;
    if let Some(DMat2 { x_axis: a, y_axis: b }) = cell {
        let [across, up] = [0, 1].map(|edge| if is_periodic(edge) { 'T' } else { 'F' });
        write!(
            out,
            "Lattice=\"{:?} {:?} 0.0 {:?} {:?} 0.0 0.0 0.0 2.0\" pbc=\"{across} {up} F\" ",
            a.x, a.y, b.x, b.y
        )?;
    } else {
        write!(out, "pbc=\"F F F\" ")?;
    }
    if parking.slack() > 0.0 {
        write!(out, "slack={:?} ", parking.slack())?;
    }
    writeln!(out, "Properties=species:S:1:pos:R:3 space=\"{}\" radius={:?}", parking.space(), parking.radius())?;
    // An upright rectangle is its own cell. Other tiles stick out of theirs, so a centre is written as its copy there.
    let is_own_cell = parking.space().rectangle().is_some_and(|rectangle| rectangle.shift() == 0.0);
    let wrap = cell.filter(|_| !is_own_cell).map(|cell| (cell, cell.inverse()));
    let cells_away = |p: DVec2| wrap.map_or(DVec2::ZERO, |(cell, inverse)| cell * (inverse * p).floor());
    parking.centres().map(DVec3::from).try_for_each(|centre| {
        let DVec2 { x, y } = centre.truncate() - cells_away(centre.truncate());
        writeln!(out, "X {x:?} {y:?} {:?}", centre.z)
    })
}
