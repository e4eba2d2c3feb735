//! Square cells laid over the tile's stereographic chart.
//!
//! That chart shows every circle as a circle, so one flat grid serves all three curvatures. The sphere takes
//! two *sheets*, one a hemisphere, the southern one mirrored.

use glam::{DVec2, DVec3};

use super::{Reach, Tile};
use crate::geometry::{Curvature, Point, Projection};

/// A position in the chart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub at: DVec2,
    pub sheet: usize,
}

/// A rectangle of cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cells {
    first: usize,
    stride: usize,
    /// The rectangle is `across + 1` columns wide and `up + 1` rows high.
    across: usize,
    up: usize,
}

impl Cells {
    pub fn contains(self, cell: usize) -> bool {
        cell.checked_sub(self.first)
            .is_some_and(|steps| steps / self.stride <= self.up && steps % self.stride <= self.across)
    }

    #[inline]
    fn row(self, up: usize) -> std::ops::Range<usize> {
        let first = self.first + up * self.stride;
        first..first + self.across + 1
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..self.up + 1).flat_map(move |up| self.row(up))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// A quarter of the curvature.
    bend: f64,
    pub sheets: usize,
    /// Each sheet has `columns` by `rows` cells.
    pub columns: usize,
    pub rows: usize,
    /// The first cell starts this far to the left of the origin, and below it.
    pub extent: DVec2,
    pub side: f64,
    pub per_unit: f64,
}

impl Tile {
    /// The normal of each curve that bounds the tile's part of a sheet, and whether it is a wall. These are the tile's
    /// edges, or the equator between the two sheets of the sphere.
    pub fn sheet_edges(&self) -> impl Iterator<Item = (DVec3, bool)> {
        let equator = (!self.has_edges()).then_some((-DVec3::Z, false));
        self.edges.iter().map(|edge| (edge.normal, edge.is_wall)).chain(equator)
    }
}

impl Lattice {
    /// Lays out a lattice whose cells are, on average, about `size` wide on the surface.
    pub fn new(tile: &Tile, size: f64) -> Self {
        let curvature = tile.curvature;
        let extent = tile.extent();
        let sheets = if tile.has_edges() { 1 } else { 2 };
        let stretch = match curvature {
            Curvature::Flat => 1.0,
            _ => {
                let chart_radius =
                    Projection::Stereographic.radius(curvature, tile.inradius.min(tile.circumradius / sheets as f64));
                (tile.area / sheets as f64 / std::f64::consts::PI).sqrt() / chart_radius
            }
        };
        // Cells fit the shorter side exactly. Along the longer one, the last may stick out.
        let least = if tile.paving().is_some() { 1.0 } else { 2.0 };
        let shorter = 2.0 * extent.min_element();
        let side = shorter / (shorter * stretch / size).round().max(least);
        let [columns, rows] = (2.0 * extent / side * (1.0 - 1e-14)).ceil().to_array().map(|count| count as usize);
        Self { bend: curvature.k() / 4.0, sheets, columns, rows, extent, side, per_unit: side.recip() }
    }

    pub fn cells(&self) -> usize {
        self.sheets * self.rows * self.columns
    }

    /// Returns the factor by which a chart length at `at` is divided to give the length on the surface.
    #[inline]
    pub fn shrink(&self, at: DVec2) -> f64 {
        1.0 + self.bend * at.length_squared()
    }

    /// Projects `p` onto a sheet, even if `p` lies in the other sheet's hemisphere.
    #[inline]
    fn spot_on(&self, sheet: usize, p: Point) -> Spot {
        let mut p = if sheet == 0 { p } else { p.with_z(-p.z) };
        if p.z < -0.5 && p.truncate().length_squared() < 1e-40 {
            // The far pole projects to infinity, so a point within rounding of it stands in for it.
            p.x = 1e-20;
        }
        Spot { at: Projection::Stereographic.project(p), sheet }
    }

    /// Projects `p` onto each sheet whose hemisphere is within reach of it.
    #[inline]
    pub fn spots_reaching(&self, p: Point, reach: Reach) -> impl Iterator<Item = Spot> + use<> {
        let spot = |sheet: usize| {
            (sheet < self.sheets && (self.sheets == 1 || [p.z, -p.z][sheet] >= -reach.sin))
                .then(|| self.spot_on(sheet, p))
        };
        spot(0).into_iter().chain(spot(1))
    }

    /// Projects a point of the tile onto its own sheet.
    #[inline]
    pub fn spot(&self, p: Point) -> Spot {
        self.spot_on(usize::from(self.sheets == 2 && p.z < 0.0), p)
    }

    #[inline]
    pub fn point(&self, spot: Spot) -> Point {
        let shrink = self.shrink(spot.at);
        let z = (2.0 - shrink) / shrink;
        (spot.at / shrink).extend(if spot.sheet == 0 { z } else { -z })
    }

    #[inline]
    pub fn column(&self, x: f64) -> usize {
        (((x + self.extent.x) * self.per_unit) as i32).clamp(0, self.columns as i32 - 1) as usize
    }

    #[inline]
    pub fn row(&self, y: f64) -> usize {
        (((y + self.extent.y) * self.per_unit) as i32).clamp(0, self.rows as i32 - 1) as usize
    }

    #[inline]
    pub fn cell(&self, spot: Spot) -> usize {
        (spot.sheet * self.rows + self.row(spot.at.y)) * self.columns + self.column(spot.at.x)
    }

    /// The corner of a cell with the least coordinates.
    #[inline]
    pub fn corner(&self, cell: u32) -> Spot {
        let (columns, rows) = (self.columns as u32, self.rows as u32);
        let (row, column) = (cell / columns, cell % columns);
        let sheet = u32::from(row >= rows);
        let at = DVec2::new(f64::from(column), f64::from(row - sheet * rows)) * self.side - self.extent;
        Spot { at, sheet: sheet as usize }
    }

    /// The centre and radius of the disc that the points within the squared chord `chord2` of `at` fill.
    ///
    /// They are those with |w - at|² < chord² shrink(at) shrink(w), which is a disc unless it comes near the far pole.
    #[inline]
    pub fn circle(&self, at: DVec2, chord2: f64) -> Option<(DVec2, f64)> {
        if self.bend == 0.0 {
            return Some((at, chord2.sqrt()));
        }
        let (shrink, sin2) = (self.shrink(at), chord2 * (1.0 - chord2 * self.bend));
        let bent = chord2 * self.bend * shrink;
        let gain = (1.0 - bent).recip();
        (bent < 0.95).then(|| (at * gain, sin2.sqrt() * shrink * gain))
    }

    /// The cells that may hold a point within the squared chord `chord2` of `spot`.
    #[inline]
    pub fn cells_near(&self, spot: Spot, chord2: f64) -> Cells {
        let (low, high) = if let Some((centre, radius)) = self.circle(spot.at, chord2) {
            (centre - radius, centre + radius)
        } else {
            (-self.extent, self.extent)
        };
        let (across, up) = (self.column(high.x) - self.column(low.x), self.row(high.y) - self.row(low.y));
        Cells { first: self.cell(Spot { at: low, ..spot }), stride: self.columns, across, up }
    }
}
