//! One size's view of the surface: its lattice, and how far its squares have been refined.

use std::ops::Range;

use glam::{DVec2, Vec2};

use super::{edges::ChartEdges, pixels::Pixels};
use crate::{
    geometry::Span,
    maths,
    parking::Arriving,
    space::{Lattice, Reach, Spot, Tile},
};

/// Each entry is the side of a cell in diameters, and the most cells for which that side is used. Small cells have fine
/// pixels and short lists, which is quicker until they outgrow the processor's cache. At 2, an equal disc's exclusion
/// touches just four.
const CELLS: [(f64, f64); 2] = [(1.3, 1200.0), (2.0, 200_000.0)];
/// A surface too large for [`CELLS`] has cells of this many diameters, since memory then matters most.
const LARGEST_CELL: f64 = 2.3;
/// These are the lengths, in the layer's own time, of the levels at which darts fall on open pixels. The first is the
/// coarse stage. Each level looks at every open cell again, which costs little beside a dart but may mispredict a
/// branch.
const PIXEL_ROUNDS: [f64; 5] = [0.7, 2.0, 6.0, 20.0, 60.0];
/// At each later level, a square of average size expects this many darts.
const DARTS_PER_SQUARE: f64 = 0.4;
/// Squares can be cut only this often, because a square's coordinate in its cell has 32 bits: four for the pixel, and
/// two for each cut.
const MAX_CUTS: usize = 14;
/// A level with less than this share of its time left is over. That keeps several sizes from taking turns to end rounds.
const NEARLY_OVER: f64 = 0.4;

/// How near a disc the centres of one layer's discs may come.
#[derive(Clone, Copy, Debug)]
pub(super) struct ExclusionReach {
    pub chord2: f64,
    /// The same distance plus the tolerance, within which free space counts as none.
    pub wide: Reach,
    /// The squared chord of `wide` divided by `chord2`.
    widening: f64,
}

/// A rectangle of cells. Rows run on from the first sheet into the second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct CellRange {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

/// A copy of a disc, as one layer sees it.
pub(super) struct Footprint {
    pub site: SieveSite,
    /// The factor by which the site's `limit` grows when the tolerance is added.
    pub widening: f64,
    pub cells: CellRange,
    /// The centre and the squared radius of the exclusion circle, in pixels from the corner of `cells`. A circle that
    /// holds the far pole, or nearly does, is given radius 0: it strikes out nothing, and is left to the exact tests.
    pub circle: (Vec2, f32),
}

/// A copy of a disc in the chart. A point w is too near it if |w - at|² < limit · shrink(w).
#[derive(Clone, Copy, Debug)]
pub(super) struct SieveSite {
    pub at: DVec2,
    pub limit: f64,
}

#[derive(Clone, Debug)]
pub(super) struct SizeLayer {
    pub size: Arriving,
    pub lattice: Lattice,
    pub edges: ChartEdges,
    pub disc_area: f64,
    /// The area on the surface of a pixel of average size.
    pixel_area: f64,
    /// `levels` counts the levels begun so far, and `time_left` is what is left of the last, in the layer's own time.
    levels: usize,
    time_left: f64,
    /// Whether the layer's squares are to be cut in this round.
    pub is_cutting: bool,
    /// How many of the layer's darts fall on a unit of area in this round.
    pub darts_per_area: f64,
    pub is_open: bool,
}

impl ExclusionReach {
    pub fn new(tile: &Tile, radius: f64, other: f64) -> Self {
        let k = tile.curvature;
        let span = Span::new(k, radius).plus(k, Span::new(k, other));
        let wide = Reach::of(k, span.plus(k, Span { chord: tile.tolerance, cos_half: 1.0 }));
        Self { chord2: span.chord2(), wide, widening: wide.chord2 / span.chord2() }
    }
}

impl SizeLayer {
    /// Makes the layer for one size. `largest` is the radius of the largest size that is arriving.
    pub fn new(tile: &Tile, size: Arriving, largest: f64) -> Self {
        let diameter = 2.0 * size.radius;
        let fitting = CELLS.into_iter().find(|&(side, most)| tile.area < most * maths::squared(side * diameter));
        let cell = fitting.map_or(LARGEST_CELL, |(side, _)| side) * diameter;
        Self {
            size,
            lattice: Lattice::new(tile, cell),
            edges: ChartEdges::new(
                tile,
                ExclusionReach::new(tile, size.radius, largest).wide.sin,
                tile.margin(size.radius),
            ),
            disc_area: tile.curvature.disc_area(size.radius),
            pixel_area: maths::squared(cell / f64::from(Pixels::SIDE)),
            levels: 0,
            time_left: 0.0,
            is_cutting: false,
            darts_per_area: 0.0,
            is_open: true,
        }
    }

    pub fn restart(&mut self) {
        self.levels = 0;
        self.time_left = 0.0;
        self.is_open = true;
    }

    /// Returns how often the layer's pixels have been cut, this round included.
    #[inline]
    pub fn cuts(&self) -> usize {
        self.levels.saturating_sub(PIXEL_ROUNDS.len())
    }

    /// Returns the side in the chart of the layer's squares in this round.
    #[inline]
    pub fn square_side(&self) -> f64 {
        self.lattice.side / (u64::from(Pixels::SIDE) << (2 * self.cuts())) as f64
    }

    pub fn is_coarse(&self) -> bool {
        self.levels == 1 && !self.is_due()
    }

    pub fn is_cut_to_the_limit(&self) -> bool {
        self.cuts() == MAX_CUTS
    }

    fn duration_of_level(&self) -> f64 {
        let on_pixels = PIXEL_ROUNDS.get(self.levels.wrapping_sub(1)).copied();
        on_pixels
            .unwrap_or_else(|| DARTS_PER_SQUARE * self.disc_area / self.pixel_area * (1u64 << (4 * self.cuts())) as f64)
    }

    fn is_due(&self) -> bool {
        self.levels == 0 || self.time_left < NEARLY_OVER * self.duration_of_level()
    }

    /// Goes on to the next level if that is due. Returns how many darts of all sizes must fall on a unit of area to end
    /// the level.
    pub fn begin_round(&mut self) -> f64 {
        let is_due = self.is_due();
        if is_due {
            self.levels += 1;
            self.time_left = self.duration_of_level();
        }
        self.is_cutting = is_due && self.cuts() > 0;
        self.time_left / self.disc_area / self.size.share
    }

    /// Takes the layer's share of a round that has this many darts of all sizes on a unit of area.
    pub fn set_round(&mut self, darts_per_area: f64) {
        self.darts_per_area = darts_per_area * self.size.share;
        self.time_left -= self.darts_per_area * self.disc_area;
    }

    #[inline(always)]
    pub fn footprint(&self, spot: Spot, exclusion: &ExclusionReach) -> Footprint {
        let (lattice, shrink) = (&self.lattice, self.lattice.shrink(spot.at));
        let (site, widening) = (SieveSite { at: spot.at, limit: exclusion.chord2 * shrink }, exclusion.widening);
        let first_row = spot.sheet * lattice.rows;
        let Some((centre, radius)) = lattice.circle(spot.at, exclusion.wide.chord2) else {
            let cells = CellRange { columns: 0..lattice.columns, rows: first_row..first_row + lattice.rows };
            return Footprint { site, widening, cells, circle: (Vec2::ZERO, 0.0) };
        };
        let (low, high) = (centre - radius, centre + radius);
        let (column, row) = (lattice.column(low.x), lattice.row(low.y));
        let cells = CellRange {
            columns: column..lattice.column(high.x) + 1,
            rows: first_row + row..first_row + lattice.row(high.y) + 1,
        };
        let (pixels, corner) = (f64::from(Pixels::SIDE), DVec2::new((column as i32).into(), (row as i32).into()));
        let in_pixels = ((centre + lattice.extent) * lattice.per_unit - corner) * pixels;
        Footprint {
            site,
            widening,
            cells,
            circle: (in_pixels.as_vec2(), maths::squared(radius * lattice.per_unit * pixels) as f32),
        }
    }
}

impl CellRange {
    #[inline(always)]
    pub fn holds(&self, other: &Self) -> bool {
        let holds =
            |outer: &Range<usize>, inner: &Range<usize>| (outer.start <= inner.start) & (inner.end <= outer.end);
        holds(&self.columns, &other.columns) & holds(&self.rows, &other.rows)
    }

    #[inline(always)]
    pub fn overlap(&self, other: &Self) -> Self {
        let common = |a: &Range<usize>, b: &Range<usize>| a.start.max(b.start)..a.end.min(b.end);
        Self { columns: common(&self.columns, &other.columns), rows: common(&self.rows, &other.rows) }
    }

    /// Returns the index, within this range, of the lattice's cell at a column and a row.
    #[inline(always)]
    pub fn number(&self, column: usize, row: usize) -> usize {
        (row - self.rows.start) * (self.columns.end - self.columns.start) + column - self.columns.start
    }
}
