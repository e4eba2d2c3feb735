//! The fast way to the same parking: throw darts only at squares of the chart that may still be free.
//!
//! Think of attempts as raining on the tile in a Poisson process. Those that fall in a square which one exclusion disc
//! covers would fail, so leaving them out changes nothing. Time passes in rounds. In each, darts fall on the squares that
//! were open at its start, and a dart parks unless an earlier one that parked is too near. That rule is local, so it is
//! settled patch by patch, on any number of threads, and only the darts along the seams are left for one thread.
//!
//! Each size has a [`SizeLayer`] of squares of its own. At first they are the pixels of its cells. Later, every square left
//! is cut into 4 × 4 for each round. With no square left, that size fits nowhere. `docs/architecture.md` has a picture.

mod edges;
mod field;
mod layer;
mod merger;
mod nearby;
mod patch;
mod pixels;
mod quilt;
mod rain;
mod squares;

use std::{ops::Range, sync::Arc};

use multiversion::multiversion;
use rayon::prelude::*;

use self::{
    layer::{ExclusionReach, SizeLayer},
    merger::Merger,
    patch::Patch,
    quilt::Quilt,
    rain::Dart,
};
use super::{Arriving, MAX_SIZES, discs::Discs};
use crate::{geometry::Point, space::Tile};

/// Squares die out round a hole, but multiply where discs just touch. So the sieve gives up when a layer has more than
/// `SQUARES_PER_CELL` for each cell plus `SPARE_SQUARES`.
const SQUARES_PER_CELL: usize = 16;
const SPARE_SQUARES: usize = 256;
/// One step adds this many of the discs that were there before the sieve started.
const DISCS_PER_STEP: usize = 4096;
/// Darts at the seams lie all over memory, so the cells of this many are fetched together.
const DARTS_WARMED: usize = 64;

#[derive(Clone, Debug)]
struct SizeLayers {
    all: Vec<SizeLayer>,
    /// For each pair of layers, how far a disc of the first keeps away the centres of the second.
    exclusions: Vec<ExclusionReach>,
    /// Whether parked discs are listed for [`Sieve::take`], rather than only counted.
    lists_discs: bool,
}

impl SizeLayers {
    /// Returns the layers whose size may still fit somewhere, with their indices.
    #[inline(always)]
    fn open(&self) -> impl Iterator<Item = (usize, &SizeLayer)> {
        self.all.iter().enumerate().filter(|(_, layer)| layer.is_open)
    }

    #[inline(always)]
    fn exclusion(&self, dart: &Dart, layer: usize) -> &ExclusionReach {
        &self.exclusions[usize::from(dart.layer) * self.all.len() + layer]
    }
}

/// What the sieve does next. A number is that of the next patch, disc or slice to be dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NextTask {
    Clearing(usize),
    AddingOldDiscs(usize),
    PlanningRound,
    Throwing(usize),
    SettlingSeams(usize),
    EndingRound,
}

/// How much one call of [`Sieve::advance`] may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    /// The call does no more than fits in a frame of the window.
    Bounded,
    Unbounded,
}

pub(super) enum Sifted {
    Working,
    /// A round is over, and its discs can be taken.
    Round(Round),
    /// No size fits anywhere.
    Empty,
    /// Squares multiply along a sliver or a point of contact. Exact regions must finish the job.
    Stuck,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    /// The naive method would have thrown `darts_per_area` on a unit of area in this round. The sieve threw `thrown` in
    /// all.
    pub darts_per_area: f64,
    pub thrown: u64,
}

/// A disc that the sieve has parked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Landing {
    pub centre: Point,
    /// `size` is the disc's index in the mixture, and `time` is the share of its round that had passed when it parked.
    pub size: usize,
    pub time: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    tile: Arc<Tile>,
    layers: SizeLayers,
    quilt: Quilt,
    next: NextTask,
    seed: u64,
    darts_per_area: f64,
    /// This puts in order the darts at the seams, and then the discs of the round.
    merger: Merger,
    /// `taken` discs of the merger's slice have been taken, and `left` of the round have not.
    taken: usize,
    left: usize,
}

impl Sieve {
    pub fn new(tile: &Arc<Tile>, arriving: &[Arriving]) -> Self {
        let largest = arriving.iter().map(|size| size.radius).fold(0.0, f64::max);
        let exclusions = |own: &Arriving| {
            arriving.iter().map(|other| ExclusionReach::new(tile, own.radius, other.radius)).collect::<Vec<_>>()
        };
        let layers = SizeLayers {
            all: arriving.iter().map(|&size| SizeLayer::new(tile, size, largest)).collect(),
            exclusions: arriving.iter().flat_map(exclusions).collect(),
            lists_discs: true,
        };
        let quilt = Quilt::new(tile, &layers);
        Self {
            tile: Arc::clone(tile),
            layers,
            quilt,
            next: NextTask::Clearing(0),
            seed: 0,
            darts_per_area: 0.0,
            merger: Merger::default(),
            taken: 0,
            left: 0,
        }
    }

    pub fn is_for(&self, arriving: &[Arriving]) -> bool {
        self.layers.all.iter().map(|layer| &layer.size).eq(arriving)
    }

    pub fn is_small(&self) -> bool {
        self.quilt.patches.len() == 1
    }

    /// Whether some size is still at its first level, where darts fall all over the tile.
    pub fn is_coarse(&self) -> bool {
        self.layers.open().any(|(_, layer)| layer.is_coarse())
    }

    /// Starts again from the first level. The next steps add whatever discs there are by then.
    pub fn restart(&mut self, seed: u64) {
        self.layers.all.iter_mut().for_each(SizeLayer::restart);
        self.layers.lists_discs = true;
        self.left = 0;
        self.next = NextTask::Clearing(0);
        self.seed = seed;
    }

    /// Makes the sieve count its discs without listing them, until it is restarted. That saves a fifth of its memory.
    pub fn only_count(&mut self) {
        self.layers.lists_discs = false;
    }

    /// Does the next task. Neither the pace nor the number of threads has any effect on the discs.
    pub fn advance(&mut self, old: &Discs, pace: Pace) -> Sifted {
        let patches = self.quilt.patches.len();
        let batch = |first: usize| first..if pace == Pace::Bounded { first + 1 } else { patches };
        self.next = match self.next {
            NextTask::Clearing(first) => {
                let seed = self.seed;
                self.on_patches(batch(first), |number, patch, layers| {
                    patch.clear(layers, seed.wrapping_add(number as u64))
                });
                if batch(first).end < patches {
                    NextTask::Clearing(batch(first).end)
                } else {
                    NextTask::AddingOldDiscs(0)
                }
            }
            NextTask::AddingOldDiscs(first) => {
                let end = old.len().min(first + DISCS_PER_STEP);
                add_old_discs(self, old, first..end);
                if end < old.len() { NextTask::AddingOldDiscs(end) } else { NextTask::PlanningRound }
            }
            NextTask::PlanningRound => match self.plan_round() {
                Some(end) => return end,
                None => NextTask::Throwing(0),
            },
            NextTask::Throwing(first) => {
                self.on_patches(batch(first), |_, patch, layers| throw(patch, layers, patches > 1));
                if batch(first).end < patches {
                    NextTask::Throwing(batch(first).end)
                } else {
                    self.quilt.parked.clear();
                    NextTask::SettlingSeams(0)
                }
            }
            NextTask::SettlingSeams(slice) => {
                let is_last = settle_seams(self, slice);
                if is_last { NextTask::EndingRound } else { NextTask::SettlingSeams(slice + 1) }
            }
            NextTask::EndingRound => {
                self.next = NextTask::PlanningRound;
                let thrown = self.quilt.patches.iter().map(|patch| patch.thrown).sum();
                return Sifted::Round(Round { darts_per_area: self.darts_per_area, thrown });
            }
        };
        Sifted::Working
    }

    fn on_patches(&mut self, numbers: Range<usize>, work: impl Fn(usize, &mut Patch, &SizeLayers) + Sync) {
        match &mut self.quilt.patches[numbers.clone()] {
            [only] => work(numbers.start, only, &self.layers),
            patches => patches
                .par_iter_mut()
                .zip(numbers)
                .with_max_len(1)
                .for_each(|(patch, number)| work(number, patch, &self.layers)),
        }
    }

    /// Plans a round that lasts until the first layer is due for its next level. If there is to be no further round,
    /// returns why.
    fn plan_round(&mut self) -> Option<Sifted> {
        for number in 0..self.layers.all.len() {
            let open: usize = self.quilt.patches.iter().map(|patch| patch.open(&self.layers, number)).sum();
            let layer = &mut self.layers.all[number];
            layer.is_open &= open > 0;
            let most = SQUARES_PER_CELL * layer.lattice.cells() + SPARE_SQUARES;
            if layer.is_open && (open > most || layer.is_cut_to_the_limit()) {
                return Some(Sifted::Stuck);
            }
        }
        let open = self.layers.all.iter_mut().filter(|layer| layer.is_open);
        let Some(darts_per_area) = open.map(SizeLayer::begin_round).reduce(f64::min) else {
            return Some(Sifted::Empty);
        };
        self.layers.all.iter_mut().for_each(|layer| layer.set_round(darts_per_area));
        self.darts_per_area = darts_per_area;
        None
    }

    /// Adds the discs of the round that is just over to the counts of their sizes.
    pub fn count(&self, counts: &mut [u32; MAX_SIZES]) {
        for parked in self.quilt.all_parked() {
            for (layer, count) in self.layers.all.iter().zip(parked.counts) {
                counts[layer.size.size] += count;
            }
        }
    }

    /// Makes the discs of the round that is just over ready to be taken. Returns how many there are.
    pub fn line_up(&mut self) -> usize {
        self.taken = 0;
        self.left = self.merger.start(self.quilt.all_parked().map(|parked| &parked.darts[..]));
        self.left
    }

    /// Takes the next disc of the round in order of time, and says how many come after it.
    #[inline]
    pub fn take(&mut self) -> Option<(Landing, usize)> {
        self.left = self.left.checked_sub(1)?;
        while self.taken == self.merger.slice.len() {
            self.merger.advance(self.quilt.all_parked().map(|parked| &parked.darts[..]));
            self.taken = 0;
        }
        let (_, dart) = &self.merger.slice[self.taken];
        self.taken += 1;
        let layer = &self.layers.all[usize::from(dart.layer)];
        Some((Landing { centre: layer.lattice.point(dart.spot()), size: layer.size.size, time: dart.time }, self.left))
    }
}

// The next three functions are compiled once more with wider vectors, for the processors that have them. The arithmetic
// is the same.

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn add_old_discs(sieve: &mut Sieve, old: &Discs, discs: Range<usize>) {
    for (number, layer) in sieve.layers.open() {
        let mut known: Option<(f64, ExclusionReach)> = None;
        for disc in discs.clone() {
            let radius = old.tile_radius(disc);
            known.take_if(|known| known.0 != radius);
            let (_, exclusion) =
                known.get_or_insert_with(|| (radius, ExclusionReach::new(&sieve.tile, radius, layer.size.radius)));
            sieve.quilt.add_disc((number, layer), old.centres()[disc], exclusion);
        }
    }
}

/// Throws one patch's darts, and settles those that it can alone. A sole patch skips that and leaves all to
/// [`settle_seams`]. It also stays in the cache, so it needs no warming.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn throw(patch: &mut Patch, layers: &SizeLayers, has_seams: bool) {
    if has_seams {
        patch.warm(layers);
    }
    patch.throw(layers);
    if has_seams || layers.lists_discs {
        patch.time_darts();
    }
    if has_seams {
        patch.settle(layers);
    }
}

/// Settles one slice of the darts that the patches have left. Returns whether it was the last.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn settle_seams(sieve: &mut Sieve, slice: usize) -> bool {
    let Sieve { quilt, layers, merger, .. } = sieve;
    if let [only] = &mut quilt.patches[..] {
        let darts = std::mem::take(&mut only.darts);
        quilt.settle(layers, darts.iter().map(|dart| (0, dart)));
        quilt.patches[0].darts = darts;
        return true;
    }
    let lists = quilt.patches.iter().map(|patch| &patch.darts[..]);
    if slice == 0 {
        merger.start(lists.clone());
    }
    merger.advance(lists);
    for darts in merger.slice.chunks(DARTS_WARMED) {
        quilt.warm(layers, darts);
        quilt.settle(layers, darts.iter().map(|(patch, dart)| (*patch, dart)));
    }
    merger.is_done()
}
