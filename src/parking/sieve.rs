//! The fast way to the same parking: throw darts only at squares of the chart that may still be free.
//!
//! At first darts fall on the whole tile. After that, think of attempts as raining on it in a Poisson process. Those
//! that fall in a square which one exclusion disc covers would fail, so leaving them out changes nothing. Time passes in
//! rounds. A round *sifts*: it walks the cells in memory order, drops the squares that are now covered, and throws at the
//! rest, keeping the darts that are free. Then it *serves* those darts in random order, which is the order of their times.
//!
//! In the first rounds the squares are the [`Pixels`] of each cell. In each later one, every square left is cut into
//! 4 × 4. With no square left, the parking is complete.

use std::collections::VecDeque;

use glam::DVec2;
use rand::{Rng, RngExt, seq::SliceRandom};
use rand_distr::Exp1;

use super::{
    Grid, Random,
    pixels::Pixels,
    squares::{Squares, for_each_part},
};
use crate::space::Spot;

/// How long darts fall on the whole tile, which is the coarse stage, and the durations of the rounds on pixels.
const COARSE_TIME: f64 = 2.0;
const PIXEL_ROUNDS: [f64; 2] = [9.0, 50.0];
/// Darts for a square of average size in each later round.
const DARTS_PER_SQUARE: f64 = 0.3;
/// Cells sifted in one step, and darts whose surroundings are fetched together.
const BATCH: usize = 64;
/// A square's position in its cell has 32 bits: four for the pixel, and two for each cut.
const MAX_CUTS: usize = 14;

/// A cell that may hold a free point of the tile.
#[derive(Clone, Copy, Debug)]
struct OpenCell {
    pixels: Pixels,
    cell: u32,
    /// The tile's edges that cross it, one bit each.
    edges: u32,
    /// A lower bound on `shrink` in its pixels.
    least: f32,
    /// How many squares it has in the queue, once its pixels have been cut.
    squares: u32,
}

/// What the sieve has for the process next.
pub(super) enum Sifted {
    /// It did a share of the sifting, in which this many darts failed.
    Working(u64),
    /// A dart, its time, and the first site that it has not been tested against.
    Dart(Spot, f64, u32),
    /// The coarse rounds are over.
    Refining,
    Empty,
    /// Squares multiply along a sliver or a point of contact. Exact regions must finish the job, from this time.
    Stuck(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    tests: Squares,
    disc_area: f64,
    /// The cells that meet the tile: how many, and all of them if that is few.
    cell_count: usize,
    all_cells: Vec<OpenCell>,
    /// The darts still to throw at the whole tile, until the end of that has been told.
    coarse: Option<usize>,
    rounds: usize,
    open_cells: Vec<OpenCell>,
    /// The squares of each cell in turn. Sifting takes them from the front and puts their parts at the back.
    squares: VecDeque<[u32; 2]>,
    parts: Vec<[u32; 2]>,
    /// The progress of the sifting: cells read, and cells kept.
    progress: Option<(usize, usize)>,
    /// The exponential wait for the next dart, in expected darts.
    gap: f64,
    /// The free darts of this round, served from the back.
    darts: Vec<Spot>,
    /// The sites that the last finished sifting knew of.
    known_sites: u32,
    /// The waits between darts come from this stream, and are scaled to fill the round.
    clock: Option<(Random, f64)>,
    now: f64,
    end: f64,
}

impl Sieve {
    pub fn new(grid: &Grid, radius: f64) -> Self {
        Self {
            tests: Squares::new(grid, radius),
            disc_area: grid.tile.curvature.disc_area(radius),
            cell_count: 0,
            all_cells: Vec::new(),
            rounds: 0,
            coarse: None,
            open_cells: Vec::new(),
            squares: VecDeque::new(),
            parts: Vec::new(),
            progress: None,
            gap: 0.0,
            darts: Vec::new(),
            known_sites: 0,
            clock: None,
            now: 0.0,
            end: 0.0,
        }
    }

    /// Starts again from whole cells at the given time.
    pub fn start(&mut self, grid: &Grid, time: f64, coarse: bool) {
        let coarse = coarse.then(|| (COARSE_TIME * grid.tile.area / self.disc_area).ceil() as usize);
        self.clock = None;
        self.darts.clear();
        self.squares.clear();
        (self.rounds, self.coarse, self.known_sites, self.progress, self.now, self.end) =
            (0, coarse, 0, None, time, time);
    }

    fn list_cells(&mut self, grid: &Grid) {
        self.open_cells.clone_from(&self.all_cells);
        if self.open_cells.is_empty() {
            let open = |cell| {
                let (edges, pixels, least) = self.tests.survey(grid, grid.lattice.corner(cell).at)?;
                let rounded = least as f32;
                Some(OpenCell {
                    pixels,
                    cell,
                    edges,
                    least: if f64::from(rounded) > least { rounded.next_down() } else { rounded },
                    squares: 0,
                })
            };
            self.open_cells.reserve(grid.lattice.cells());
            self.open_cells.extend((0..grid.lattice.cells() as u32).filter_map(open));
            self.cell_count = self.open_cells.len();
            self.all_cells.extend(self.open_cells.iter().take_while(|_| !grid.is_large()));
        }
    }

    #[inline]
    pub fn next(&mut self, grid: &Grid, rng: &mut Random) -> Sifted {
        if self.progress.is_some() {
            return Sifted::Working(self.sift(grid, rng));
        }
        if let Some(left) = self.coarse.filter(|_| self.darts.is_empty()) {
            self.coarse = (left > 0).then(|| left.saturating_sub(BATCH));
            self.darts.extend((0..left.min(BATCH)).map(|_| grid.lattice.spot(grid.tile.sample(rng))));
            if left == 0 {
                self.end = self.now;
                return Sifted::Refining;
            }
        }
        let left = self.darts.len();
        if grid.is_large() && left.is_multiple_of(BATCH) {
            grid.warm_around(&self.darts[left.saturating_sub(BATCH)..], self.known_sites);
            if 2 * left.max(BATCH) < self.darts.capacity() {
                self.darts.shrink_to_fit();
            }
        }
        let Some(dart) = self.darts.pop() else { return self.begin_round(grid, rng) };
        self.now = match &mut self.clock {
            Some((clock, scale)) => (self.now + *scale * clock.sample::<f64, _>(Exp1)).min(self.end),
            None => self.now + self.disc_area / grid.tile.area,
        };
        Sifted::Dart(dart, self.now, self.known_sites)
    }

    /// How often the pixels have been cut, this round included.
    fn cuts(&self) -> usize {
        self.rounds.saturating_sub(PIXEL_ROUNDS.len())
    }

    fn begin_round(&mut self, grid: &Grid, rng: &mut Random) -> Sifted {
        if self.rounds == 0 {
            self.list_cells(grid);
        }
        if self.open_cells.is_empty() {
            return Sifted::Empty;
        }
        if self.cuts() == MAX_CUTS || self.squares.len() > 32 * self.cell_count + 512 {
            return Sifted::Stuck(self.end);
        }
        self.rounds += 1;
        let duration = PIXEL_ROUNDS.get(self.rounds - 1).copied().unwrap_or_else(|| {
            let squares_in_tile = self.cell_count as f64 * 256.0 * 16f64.powi(self.cuts() as i32);
            DARTS_PER_SQUARE * self.disc_area * squares_in_tile / grid.tile.area
        });
        (self.now, self.end) = (self.end, self.end + duration);
        (self.gap, self.progress) = (rng.sample(Exp1), Some((0, 0)));
        Sifted::Working(self.sift(grid, rng))
    }

    /// Sifts the next batch of cells, and returns how many darts were blocked.
    fn sift(&mut self, grid: &Grid, rng: &mut Random) -> u64 {
        // The same arithmetic, compiled once more with wider vectors for the processors that have them.
        #[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
        fn dispatch(sieve: &mut Sieve, grid: &Grid, rng: &mut Random) -> u64 {
            sieve.sift_batch(grid, rng)
        }
        dispatch(self, grid, rng)
    }

    #[inline(always)]
    fn sift_batch(&mut self, grid: &Grid, rng: &mut Random) -> u64 {
        let Some((first, mut kept)) = self.progress else { return 0 };
        let (batch, cuts) = (first..self.open_cells.len().min(first + BATCH), self.cuts());
        if grid.is_large() && grid.site_count() > 0 {
            grid.warm(self.open_cells[batch.clone()].iter().map(|open| open.cell as usize), 0);
        }
        let side = grid.lattice.side / (u64::from(Pixels::SIDE) << (2 * cuts)) as f64;
        let round = Round { grid, side, rate: (self.end - self.now) * side * side / self.disc_area };
        let mut blocked = 0;
        for index in batch.clone() {
            let mut open = self.open_cells[index];
            let corner = grid.lattice.corner(open.cell);
            if cuts <= 1 {
                self.strike(grid, &mut open, corner.at);
            }
            if cuts == 0 {
                let counts = open.pixels.counts();
                open.squares = counts.iter().sum();
                blocked += self.throw_darts(&round, &open, corner, rng, |_, i| open.pixels.nth(counts, i));
            } else {
                self.cut(grid, &mut open, corner.at, side);
                blocked += self.throw_darts(&round, &open, corner, rng, |sieve, i| sieve.parts[i as usize]);
            }
            self.open_cells[kept] = open;
            kept += usize::from(open.squares > 0);
        }
        self.progress = (batch.end < self.open_cells.len()).then_some((batch.end, kept));
        if self.progress.is_none() {
            self.open_cells.truncate(kept);
            if grid.is_large() {
                self.open_cells.shrink_to_fit();
            }
            self.known_sites = grid.site_count();
            self.darts.shuffle(rng);
            // Sorted uniform times are the partial sums of exponential waits, over the sum with one wait more.
            let clock = rng.clone();
            let total: f64 = (0..=self.darts.len()).map(|_| rng.sample::<f64, _>(Exp1)).sum();
            self.clock = Some((clock, (self.end - self.now) / total));
        }
        blocked
    }

    /// Strikes out the pixels that the sites since the last round cover.
    #[inline(always)]
    fn strike(&self, grid: &Grid, open: &mut OpenCell, corner: DVec2) {
        let (scale, mut covered) = (grid.lattice.per_unit * f64::from(Pixels::SIDE), [0; 16]);
        grid.visit_since(open.cell as usize, self.known_sites, |_, at| {
            // A disc that holds the far pole, or nearly, is left to the exact tests of the later rounds.
            if let Some((centre, radius2)) = grid.lattice.circle(at, grid.exclusion.chord2) {
                Pixels::strike(&mut covered, (centre - corner) * scale, radius2 * scale * scale);
            }
        });
        open.pixels.remove(&covered);
    }

    /// Replaces a cell's squares by those of their parts, `side` wide, that stay open.
    #[inline(always)]
    fn cut(&mut self, grid: &Grid, open: &mut OpenCell, corner: DVec2, side: f64) {
        let is_first = self.cuts() == 1;
        let Self { tests, parts, squares, .. } = self;
        parts.clear();
        tests.load(grid, open.cell);
        if is_first {
            open.pixels.for_each(|pixel| parts.push(pixel))
        } else {
            parts.extend(squares.drain(..open.squares as usize))
        }
        let whole = parts.len();
        for square in 0..whole {
            let [x, y] = parts[square].map(|c| 4 * c);
            let open_parts = tests.open_parts(grid, open.edges, corner + DVec2::new(x.into(), y.into()) * side, side);
            for_each_part(open_parts, |[dx, dy]| parts.push([x + dx, y + dy]));
        }
        parts.drain(..whole);
        squares.extend(&*parts);
        open.squares = parts.len() as u32;
    }

    /// Throws this round's darts at a cell's squares, keeps the free ones, and returns how many were blocked.
    #[inline(always)]
    fn throw_darts(
        &mut self,
        round: &Round,
        open: &OpenCell,
        corner: Spot,
        rng: &mut Random,
        square: impl Fn(&Self, u32) -> [u32; 2],
    ) -> u64 {
        // Darts fall as if the whole cell were as stretched as its most stretched point, and are then thinned.
        let (grid, least2) = (round.grid, f64::from(open.least).powi(2));
        let squares_per_dart = least2 / round.rate;
        let (total, mut blocked) = (f64::from(open.squares) / squares_per_dart, 0);
        while self.gap < total {
            let [x, y] = square(self, ((self.gap * squares_per_dart) as u32).min(open.squares - 1));
            self.gap += rng.sample::<f64, _>(Exp1);
            let at = corner.at + (DVec2::new(x.into(), y.into()) + DVec2::new(rng.random(), rng.random())) * round.side;
            let shrink = grid.lattice.shrink(at);
            let thinned =
                shrink * shrink > least2 && f64::from(rng.next_u32()) * shrink * shrink > least2 * 4_294_967_296.0;
            if thinned || self.tests.is_outside(open.edges, at) {
                continue;
            }
            if grid.blocking_site_in(open.cell as usize, at, 0).is_some() {
                blocked += 1;
            } else {
                self.darts.push(Spot { at, ..corner });
            }
        }
        self.gap -= total;
        blocked
    }
}

/// What is the same for all the darts of a round: the side of a square, and the darts for one in a flat chart.
struct Round<'a> {
    grid: &'a Grid,
    side: f64,
    rate: f64,
}
