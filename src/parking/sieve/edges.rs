//! The tile's edges in the chart: which squares lie outside it, and which near its rim.

use glam::{DVec2, DVec3, DVec4};

use super::pixels::Pixels;
use crate::{
    bits::set_bits,
    space::{Lattice, Tile},
};

/// A square is cut into 4 × 4 parts. These are the middles of its four columns, or rows, measured in parts.
pub(super) const MIDDLES: DVec4 = DVec4::new(0.5, 1.5, 2.5, 3.5);

#[inline(always)]
pub(super) fn lesser(a: DVec4, b: DVec4) -> DVec4 {
    DVec4::select(a.cmplt(b), a, b)
}

/// Returns a bit for each value of some rows, set where it is negative.
#[inline(always)]
pub(super) fn signs<const ROWS: usize>(rows: [DVec4; ROWS]) -> u64 {
    let mut columns = [0; 4];
    for (row, values) in rows.iter().enumerate() {
        for column in 0..4 {
            columns[column] |= if values[column] < 0.0 { 1 << (4 * row + column) } else { 0 };
        }
    }
    columns.iter().fold(0, |bits, column| bits | column)
}

/// Packs 4 × 4 values into 16 bits, row by row. A bit is set where the value is not negative.
#[inline(always)]
pub(super) fn open_bits(rows: [DVec4; 4]) -> u32 {
    0xffff ^ signs(rows) as u32
}

/// A line or circle of the chart. Beyond it, `bend |w|² + slope · w + level` is positive.
#[derive(Clone, Copy, Debug)]
struct Curve {
    bend: f64,
    slope: DVec2,
    level: f64,
}

impl Curve {
    /// Returns the curve on which the product of a point with `normal` is `-inset`.
    fn new(k: f64, normal: DVec3, inset: f64) -> Self {
        Self { bend: (inset - normal.z) * k / 4.0, slope: normal.truncate(), level: normal.z + inset }
    }

    #[inline(always)]
    fn beyond(&self, at: DVec2) -> f64 {
        self.bend * at.length_squared() + self.slope.dot(at) + self.level
    }

    /// Returns a lower and an upper bound on [`Self::beyond`] in a square.
    #[inline]
    fn range(&self, corner: DVec2, side: f64) -> [f64; 2] {
        let (half, centre) = (side / 2.0, corner + side / 2.0);
        let spread =
            ((self.slope + 2.0 * self.bend * centre).abs().element_sum() + 2.0 * self.bend.abs() * half) * half;
        [self.beyond(centre) - spread, self.beyond(centre) + spread]
    }
}

/// How a cell lies on the tile. This does not depend on the discs.
pub(super) struct CellOnTile {
    /// The edges that cross the cell, one bit each.
    pub edges: u32,
    pub pixels: Pixels,
    /// A lower bound on [`Lattice::shrink`] in the cell's `pixels`, which are those that meet the tile.
    pub least_shrink: f64,
    /// Whether no disc centred in the cell reaches another tile, or the other sheet.
    pub is_inland: bool,
}

#[derive(Clone, Debug)]
pub(super) struct ChartEdges {
    /// The tile's edges, or on the sphere the equator between the two sheets.
    curves: Vec<Curve>,
    /// The edges that are glued, moved inwards by the reach of a disc. A cell within all of them is inland.
    shores: Vec<Curve>,
    k: f64,
    /// The least value of [`Lattice::shrink`] in the tile.
    floor: f64,
}

impl ChartEdges {
    /// Lays the tile's edges out in the chart. `reach` is the sine of the largest exclusion radius, and
    /// centres keep `margin` from the walls.
    pub fn new(tile: &Tile, reach: f64, margin: f64) -> Self {
        let k = tile.curvature.k();

        let curve = |(normal, is_wall)| Curve::new(k, normal, if is_wall { margin } else { 0.0 });
        let mut curves: Vec<_> = tile.sheet_edges().map(curve).collect();
        if k < 0.0 {
            // Beyond the rim of the Poincaré disc lies a mirror image of the tile, which its edges alone would let in.
            curves.push(Curve { bend: 1.0, slope: DVec2::ZERO, level: -4.0 });
        }
        let shores = tile
            .sheet_edges()
            .filter(|(_, is_wall)| !is_wall)
            .map(|(normal, _)| Curve::new(k, normal, reach))
            .collect();
        Self { curves, shores, k, floor: tile.vertices.first().map_or(1.0, |corner| 2.0 / (1.0 + corner.z)) }
    }

    /// A lower bound on `shrink` in the part of the tile within a square.
    #[inline(always)]
    pub fn least_shrink(&self, lattice: &Lattice, corner: DVec2, side: f64) -> f64 {
        if self.k == 0.0 {
            return 1.0;
        }
        let shrink = lattice.shrink(((corner + side / 2.0).abs() - self.k * side / 2.0).max(DVec2::ZERO));
        if shrink > self.floor { shrink } else { self.floor }
    }

    /// Returns a bit for each of the 4 × 4 parts of a square, set unless the part is wholly beyond one of the given
    /// edges.
    #[inline(always)]
    pub fn parts_within(&self, edges: u32, corner: DVec2, part: f64) -> u32 {
        let mut open = 0xffff;
        for edge in set_bits(edges.into()) {
            let Curve { bend, slope, level } = self.curves[edge as usize];
            // The edge's function is a sum of one parabola in each coordinate. This bounds one from below in each part.
            let least = |slope: f64, at: DVec4| {
                (at * bend + slope) * at - ((at * 2.0 * bend + slope).abs() + bend.abs() * part / 2.0) * (part / 2.0)
            };
            let (across, up) =
                (least(slope.x, MIDDLES * part + corner.x), least(slope.y, MIDDLES * part + corner.y) + level);
            open &= open_bits(up.to_array().map(|up| -up - across));
        }
        open
    }

    /// Finds how the cell with this corner lies on the tile, or returns `None` if it is wholly outside.
    pub fn survey(&self, lattice: &Lattice, corner: DVec2) -> Option<CellOnTile> {
        let (side, mut edges) = (lattice.side, 0);
        for (curve, edge) in self.curves.iter().zip(0..) {
            let [least, most] = curve.range(corner, side);
            edges |= (least <= 0.0).then_some(u32::from(most > 1e-14) << edge)?;
        }
        let is_inland = self.shores.iter().all(|shore| shore.range(corner, side)[1] < 0.0);
        if edges == 0 {
            return Some(CellOnTile {
                edges,
                pixels: Pixels::ALL,
                least_shrink: self.least_shrink(lattice, corner, side),
                is_inland,
            });
        }
        let (mut pixels, mut least_shrink) = (Pixels::default(), f64::INFINITY);
        let at = |[x, y]: [u32; 2], unit: f64| corner + DVec2::new(x.into(), y.into()) * unit;
        for part in set_bits(self.parts_within(edges, corner, side / 4.0).into()) {
            for pixel in set_bits(self.parts_within(edges, at([part % 4, part / 4], side / 4.0), side / 16.0).into()) {
                let [x, y] = [4 * (part % 4) + pixel % 4, 4 * (part / 4) + pixel / 4];
                pixels.0[y as usize] |= 1 << x;
                least_shrink = least_shrink.min(self.least_shrink(lattice, at([x, y], side / 16.0), side / 16.0));
            }
        }
        least_shrink.is_finite().then_some(CellOnTile { edges, pixels, least_shrink, is_inland })
    }

    /// Whether a chart position lies beyond one of the given edges.
    #[inline(always)]
    pub fn is_outside(&self, edges: u32, at: DVec2) -> bool {
        let mut outside = false;
        for edge in set_bits(edges.into()) {
            outside |= self.curves[edge as usize].beyond(at) > 0.0;
        }
        outside
    }
}
