//! A hyperbolic tile as a pretzel: a row of g rings that run into each other.
//!
//! A half turn about the row's axis fixes 2g + 2 points of the pretzel, and one about the tile's centre fixes as many
//! points of the surface. The two mirrors through that axis cut the pretzel into four [`Quarter`]s, each a disc with all
//! the fixed points on its rim. A closed chain of geodesics through the surface's fixed points cuts that into four discs
//! too. So two quarters are spread over two of those discs, and the half turns give the other two.

mod field;
mod quarter;
mod spread;

use field::DistanceField;
use glam::DVec3;
use quarter::Quarter;

use super::{SolidPoint, locator::Locator};
use crate::{
    geometry::{ORIGIN, Point},
    space::Tile,
};

pub(super) struct Pretzel {
    field: DistanceField,
    /// The locator has triangles that cover the tile, and `positions` has the corners of each of them in space.
    locator: Locator,
    positions: Vec<[DVec3; 3]>,
}

impl Pretzel {
    pub fn new(tile: &Tile) -> Self {
        let k = tile.curvature;
        let field = DistanceField::new((1 - tile.euler() / 2) as usize);
        let quarter = Quarter::new(&field);
        let [upper, lower] = spread::spread(&quarter, tile);

        let (mut triangles, mut positions) = (Vec::new(), Vec::new());
        let half_turn = DVec3::new(-1.0, -1.0, 1.0);
        // Each row has a quarter's points, the signs that take them to their place on the surface, and the signs that
        // take its positions to their place in space.
        let quarters = [
            (&upper, DVec3::ONE, DVec3::new(1.0, 1.0, 1.0)),
            (&lower, DVec3::ONE, DVec3::new(1.0, 1.0, -1.0)),
            (&upper, half_turn, DVec3::new(1.0, -1.0, -1.0)),
            (&lower, half_turn, DVec3::new(1.0, -1.0, 1.0)),
        ];
        for (points, on_surface, in_space) in quarters {
            for corners in &quarter.triangles {
                let triangle = corners.map(|vertex| points[vertex] * on_surface);
                let middle = k.normalise(triangle.iter().sum()).unwrap_or(ORIGIN);
                let radius = triangle.iter().map(|&corner| k.distance(middle, corner)).fold(0.0, f64::max);
                for copy in tile.tiles_near(middle, 1.01 * radius) {
                    triangles.push(triangle.map(|corner| k.settle(copy.inverse() * corner)));
                    positions.push(corners.map(|vertex| quarter.positions[vertex] * in_space));
                }
            }
        }
        Self { field, locator: Locator::new(&triangles), positions }
    }

    pub fn place(&self, p: Point) -> SolidPoint {
        let near = self.locator.locate(p).map_or(DVec3::ZERO, |(triangle, weights)| {
            let [a, b, c] = self.positions[triangle];
            a * weights.x + b * weights.y + c * weights.z
        });
        self.field.nearest(near)
    }
}
