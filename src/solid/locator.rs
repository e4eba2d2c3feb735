//! Finds the triangle of a surface that holds a point.

use glam::{DMat3, DVec2, DVec3};

use super::{TriangleGrid, box_round};
use crate::geometry::{Point, Projection};

/// The grid has about `CELLS_PER_TRIANGLE` cells for each triangle. In the chart, a triangle's sides may bow by the
/// share `BOWING` of its size.
const CELLS_PER_TRIANGLE: f64 = 1.0;
const BOWING: f64 = 0.2;
/// A point counts as outside the mesh if even the best triangle gives one of its corners a weight below this.
const OUTSIDE: f64 = -0.25;

pub(super) struct Locator {
    /// For each triangle, the matrix that gives a point's weights, up to a factor.
    weighers: Vec<DMat3>,
    grid: TriangleGrid,
}

/// Projects a point into the equal-area chart, with the two halves of a sphere lying on each other.
fn chart(p: Point) -> DVec2 {
    Projection::EqualArea.project(p.with_z(p.z.abs()))
}

impl Locator {
    pub fn new(triangles: &[[Point; 3]]) -> Self {
        let extent = 1.01 * triangles.as_flattened().iter().map(|&p| chart(p).abs().max_element()).fold(0.0, f64::max);
        let side = 2.0 * extent / (CELLS_PER_TRIANGLE * triangles.len() as f64).sqrt();
        let charted = triangles.iter().map(|corners| {
            let [low, high] = box_round(corners.map(chart));
            (corners.map(chart), BOWING * (high - low).max_element())
        });
        Self {
            weighers: triangles.iter().map(|&[a, b, c]| DMat3::from_cols(a, b, c).inverse()).collect(),
            grid: TriangleGrid::new(DVec2::splat(-extent), DVec2::splat(2.0 * extent), side, charted),
        }
    }

    /// Returns the index of the triangle that holds `p`, and the weights of its corners that give `p`. The weights add
    /// up to 1.
    pub fn locate(&self, p: Point) -> Option<(usize, DVec3)> {
        let mut best: Option<(usize, DVec3)> = None;
        for &triangle in self.grid.near(chart(p)) {
            let weights = self.weighers[triangle as usize] * p;
            // On the sphere, the sum is negative for a triangle on the far side.
            let sum = weights.element_sum();
            let least = best.map_or(OUTSIDE, |best| best.1.min_element());
            if sum > 0.0 && weights.min_element() > least * sum {
                best = Some((triangle as usize, weights / sum));
                if weights.min_element() >= 0.0 {
                    break;
                }
            }
        }
        best
    }
}
