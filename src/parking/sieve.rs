//! The fast way to the same parking: throw darts only at squares of the chart that may still be free.
//!
//! Attempts rain on the surface as a Poisson process. Those that fall in a square which one exclusion disc covers
//! would fail, so leaving them out changes nothing. Time passes in rounds. A round *sifts*: it walks the squares in
//! memory order, quarters them, drops the covered quarters, and rains on the rest, keeping the darts that are free.
//! Then it *serves* those darts in random order, which is the order of their times. With no square left, the parking
//! is complete.

use glam::{DVec2, DVec3};
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::{Grid, Random};
use crate::space::{Lattice, Reach, Spot};

/// The durations of the rounds on whole cells, which make up the coarse stage.
const COARSE_ROUNDS: [f64; 2] = [0.6, 1.6];
/// Darts for a square of average size in each later round.
const DARTS_PER_SQUARE: f64 = 0.5;
/// Cells sifted in one step.
const BATCH: usize = 2048;
/// A square's position in its cell has this many bits.
const MAX_DEPTH: u32 = 32;

/// A cell that meets the tile.
#[derive(Clone, Copy, Debug)]
struct Run {
    cell: u32,
    /// The tile's edges that cross it, one bit each.
    edges: u32,
    /// How many of its squares are left.
    squares: u32,
}

/// What the sieve has for the process next.
pub(super) enum Sifted {
    /// It did a share of the sifting, in which this many darts failed.
    Working(u64),
    /// A dart that was free when the round began, and its time.
    Dart(Spot, f64),
    /// The rounds on whole cells are over.
    Refining,
    Empty,
    /// Squares multiply along a sliver or a point of contact. Exact regions must finish the job, from this time.
    Stuck(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    /// The tile's edges, or the equator, as (b, c, d) in b u + c v + d (1 - k |w|² / 4) > 0 outside.
    edges: Vec<DVec3>,
    k: f64,
    disc_area: f64,
    /// The squared chord of the exclusion radius plus the tolerance.
    cover2: f64,
    cells: Vec<Run>,
    round: usize,
    depth: u32,
    runs: Vec<Run>,
    squares: Vec<[u32; 2]>,
    quarters: Vec<[u32; 2]>,
    /// The progress of the sifting: runs read, runs kept and squares read.
    progress: Option<(usize, usize, usize)>,
    /// The exponential wait for the next dart, in expected darts.
    gap: f64,
    /// The free darts of this round, on each sheet.
    darts: [Vec<DVec2>; 2],
    now: f64,
    end: f64,
    /// The sites of the cell in hand, each with its `shrink`.
    near: Vec<DVec3>,
}

impl Sieve {
    pub fn new(grid: &Grid, radius: f64) -> Self {
        let (tile, lattice) = (grid.tile, &grid.lattice);
        let k = tile.curvature;
        let mut sieve = Self {
            edges: if tile.edges.is_empty() {
                vec![-DVec3::Z]
            } else {
                tile.edges.iter().map(|edge| edge.normal).collect()
            },
            k: k.k(),
            disc_area: k.disc_area(radius),
            cover2: Reach::new(k, 2.0 * radius + tile.tolerance).chord2,
            cells: Vec::new(),
            round: 0,
            depth: 0,
            runs: Vec::new(),
            squares: Vec::new(),
            quarters: Vec::new(),
            progress: None,
            gap: 0.0,
            darts: [Vec::new(), Vec::new()],
            now: 0.0,
            end: 0.0,
            near: Vec::new(),
        };
        let half = lattice.side / 2.0;
        let run = |cell: u32| {
            let centre = lattice.corner(cell).at + half;
            let mut edges = 0;
            for edge in 0..sieve.edges.len() {
                let (beyond, spread) = sieve.beyond(edge, centre, half);
                if beyond > spread {
                    return None;
                }
                edges |= u32::from(beyond + spread > 1e-14) << edge;
            }
            Some(Run { cell, edges, squares: 1 })
        };
        sieve.cells = (0..lattice.cells() as u32).filter_map(run).collect();
        sieve
    }

    /// Starts again from whole cells at the given time, with or without the coarse rounds.
    pub fn start(&mut self, time: f64, coarse: bool) {
        self.runs.clone_from(&self.cells);
        self.squares.clear();
        self.darts.iter_mut().for_each(Vec::clear);
        self.round = if coarse { 0 } else { COARSE_ROUNDS.len() + 1 };
        (self.depth, self.progress, self.now, self.end) = (0, None, time, time);
    }

    #[inline]
    pub fn next(&mut self, grid: &Grid, rng: &mut Random) -> Sifted {
        if self.progress.is_some() {
            return Sifted::Working(self.sift(grid, rng));
        }
        let (north, count) = (self.darts[0].len(), self.darts[0].len() + self.darts[1].len());
        if count == 0 {
            return self.begin_round(grid, rng);
        }
        // The earliest of `count` uniform times in what is left of the round.
        self.now -= (self.end - self.now) * (-rng.sample::<f64, _>(Exp1) / count as f64).exp_m1();
        let chosen = rng.random_range(0..count);
        let sheet = usize::from(chosen >= north);
        Sifted::Dart(Spot { at: self.darts[sheet].swap_remove(chosen - sheet * north), sheet }, self.now)
    }

    fn begin_round(&mut self, grid: &Grid, rng: &mut Random) -> Sifted {
        if self.runs.is_empty() {
            return Sifted::Empty;
        }
        if self.depth == MAX_DEPTH || self.squares.len() > 32 * self.cells.len() + 512 {
            return Sifted::Stuck(self.end);
        }
        self.round += 1;
        let duration = match self.round - 1 {
            round if round < COARSE_ROUNDS.len() => COARSE_ROUNDS[round],
            round if round == COARSE_ROUNDS.len() => return Sifted::Refining,
            _ => {
                if self.depth == 0 {
                    self.squares.resize(self.runs.len(), [0, 0]);
                }
                self.depth += 1;
                let square_area = grid.tile.area / self.cells.len() as f64 / 4f64.powi(self.depth as i32);
                DARTS_PER_SQUARE * self.disc_area / square_area
            }
        };
        (self.now, self.end) = (self.end, self.end + duration);
        self.gap = rng.sample(Exp1);
        self.quarters.clear();
        self.progress = Some((0, 0, 0));
        Sifted::Working(self.sift(grid, rng))
    }

    /// Sifts the next batch of cells, and returns how many darts were blocked.
    fn sift(&mut self, grid: &Grid, rng: &mut Random) -> u64 {
        let Some((first, mut kept, mut read)) = self.progress else { return 0 };
        let lattice = &grid.lattice;
        let last = self.runs.len().min(first + BATCH);
        let side = lattice.side / (1u64 << self.depth) as f64;
        let rate = (self.end - self.now) * side * side / self.disc_area;
        let mut blocked = 0;
        for index in first..last {
            let mut run = self.runs[index];
            let corner = lattice.corner(run.cell);
            self.near.clear();
            grid.visit(run.cell as usize, |_, at| self.near.push(at.extend(lattice.shrink(at))));
            if self.depth == 0 {
                blocked += self.rain(grid, run, corner, side, rate, rng);
            } else {
                let before = self.quarters.len();
                for square in read..read + run.squares as usize {
                    let [x, y] = self.squares[square].map(|c| 2 * c);
                    let at = corner.at + DVec2::new(f64::from(x), f64::from(y)) * side;
                    let mut open = self.open_quarters(lattice, at + side, side);
                    while open != 0 {
                        let (dx, dy) = (open.trailing_zeros() & 1, open.trailing_zeros() >> 1);
                        open &= open - 1;
                        let at = at + DVec2::new(f64::from(dx), f64::from(dy)) * side;
                        if run.edges == 0 || !self.outside(run.edges, at + side / 2.0, side / 2.0) {
                            self.quarters.push([x + dx, y + dy]);
                            blocked += self.rain(grid, run, Spot { at, ..corner }, side, rate, rng);
                        }
                    }
                }
                read += run.squares as usize;
                run.squares = (self.quarters.len() - before) as u32;
            }
            self.runs[kept] = run;
            kept += usize::from(run.squares > 0);
        }
        self.progress = (last < self.runs.len()).then_some((last, kept, read));
        if self.progress.is_none() {
            self.runs.truncate(kept);
            std::mem::swap(&mut self.squares, &mut self.quarters);
        }
        blocked
    }

    /// A bit for each quarter, `side` wide, of the square about `centre` that no single site covers.
    #[inline]
    fn open_quarters(&self, lattice: &Lattice, centre: DVec2, side: f64) -> u32 {
        let limit = self.cover2 * self.least_shrink(lattice, centre, side);
        let offsets = DVec2::new(-side / 2.0, side / 2.0);
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::INFINITY);
        for site in &self.near {
            // The squared distances to the farthest corner, along each axis, for either half.
            let across = (offsets + (centre.x - site.x)).abs() + side / 2.0;
            let up = (offsets + (centre.y - site.y)).abs() + side / 2.0;
            let (across, up) = (across * across, up * up - limit * site.z);
            low = low.min(across + up.x);
            high = high.min(across + up.y);
        }
        low.cmpge(DVec2::ZERO).bitmask() | high.cmpge(DVec2::ZERO).bitmask() << 2
    }

    /// The least `shrink` within `half` of `centre` along each axis.
    #[inline]
    fn least_shrink(&self, lattice: &Lattice, centre: DVec2, half: f64) -> f64 {
        lattice.shrink((centre.abs() - self.k * half).max(DVec2::ZERO))
    }

    /// Throws this round's darts at a square, keeps the free ones, and returns how many were blocked.
    #[inline]
    fn rain(&mut self, grid: &Grid, run: Run, corner: Spot, side: f64, rate: f64, rng: &mut Random) -> u64 {
        let lattice = &grid.lattice;
        // Darts fall as if the surface were everywhere as stretched as it is at most here, and are then thinned.
        let least = self.least_shrink(lattice, corner.at + side / 2.0, side / 2.0).max(self.tile_shrink(grid));
        self.gap -= rate / (least * least);
        let mut blocked = 0;
        while self.gap < 0.0 {
            self.gap += rng.sample::<f64, _>(Exp1);
            let at = corner.at + DVec2::new(rng.random(), rng.random()) * side;
            let shrink = lattice.shrink(at);
            let thinned = self.k != 0.0 && f64::from(rng.next_u32()) * shrink * shrink > least * least * 2f64.powi(32);
            if thinned || (run.edges != 0 && (shrink < least || self.outside(run.edges, at, 0.0))) {
                continue;
            }
            let limit = grid.exclusion.chord2 * shrink;
            if self.near.iter().fold(false, |hit, site| hit | (site.truncate().distance_squared(at) < limit * site.z)) {
                blocked += 1;
            } else {
                self.darts[corner.sheet].push(at);
            }
        }
        blocked
    }

    /// The least `shrink` in the tile: at its corners if it is hyperbolic.
    #[inline]
    fn tile_shrink(&self, grid: &Grid) -> f64 {
        grid.tile.vertices.first().map_or(1.0, |corner| 2.0 / (1.0 + corner.z))
    }

    /// An edge's function at the centre of a square, and a bound on how far it strays from that in the square.
    #[inline]
    fn beyond(&self, edge: usize, centre: DVec2, half: f64) -> (f64, f64) {
        let normal = self.edges[edge];
        let bend = -normal.z * self.k / 4.0;
        let slope = normal.truncate() + 2.0 * bend * centre;
        let value = normal.truncate().dot(centre) + normal.z + bend * centre.length_squared();
        (value, (slope.abs().element_sum() + 2.0 * bend.abs() * half) * half)
    }

    /// Whether a square lies wholly beyond one of the given edges.
    #[inline]
    fn outside(&self, mut edges: u32, centre: DVec2, half: f64) -> bool {
        let mut outside = false;
        while edges != 0 {
            let (beyond, spread) = self.beyond(edges.trailing_zeros() as usize, centre, half);
            outside |= beyond > spread;
            edges &= edges - 1;
        }
        outside
    }
}
