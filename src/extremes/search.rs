//! The search among the many local optima, by basin hopping.
//!
//! Several hoppers each shake their arrangement, let it settle, and keep the outcome if it is better. A hopper that is
//! stuck starts afresh. Only an arrangement that promises to beat the best so far is polished, since that costs far
//! more.

use std::{ops::Range, sync::Arc};

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{
    ArrangeGoal,
    descent::{NO_GAIN, Relaxed, polish, relax, spread},
    problem::{Arrangement, Problem},
};
use crate::{
    geometry::{Isometry, ORIGIN},
    parking::{Random, mix},
};

/// A kick moves each disc by up to a number of diameters that is drawn from this range.
const KICKS: Range<f64> = 0.2..0.9;
/// This share of the hops move one disc to the largest hole, and shake the others only a little.
const JUMPS: f64 = 0.3;
const SHAKE_AFTER_JUMP: f64 = 0.1;
/// One optimum of soft discs may part into several of hard ones. So it is polished again, after a shake from this
/// range.
const SHAKES_BEFORE_POLISH: Range<f64> = 0.0..0.25;
/// Two promises that differ by less than this share are taken to be those of one optimum.
const ALIKE: f64 = 1e-5;

/// Polishing more discs than this would keep a user waiting.
const MAX_BRISKLY_POLISHED: usize = 36;

/// How long a search goes on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    hoppers: u64,
    hops: usize,
    /// One optimum is polished at most this many times. With none, soft discs are only shrunk until they fit.
    polishes: usize,
}

/// More discs have more optima, but each hop costs more too. So the hops first grow with the discs, and then fall.
impl Effort {
    /// This effort is for one result that is wanted to the last digit.
    pub fn thorough(discs: usize) -> Self {
        let discs = discs.max(1);
        Self { hoppers: 8, hops: (30 * discs).max(60).min(12_000 / discs), polishes: (3 * discs).min(400 / discs) }
    }

    /// This effort is for a user who is waiting at the window.
    pub fn brisk(discs: usize) -> Self {
        let polishes = if discs > MAX_BRISKLY_POLISHED { 0 } else { 2 };
        Self { hoppers: 4, hops: (10 + 4 * discs).min(1500 / discs.max(1)), polishes }
    }

    /// This effort is for one of the many steps of a plot. Random runs come near only to those of few discs.
    pub fn glance(discs: usize) -> Self {
        Self { hoppers: 2, hops: (300 / discs.max(1)).min(30), polishes: 1 }
    }
}

struct Hopper {
    rng: Random,
    at: Option<Relaxed>,
    /// So many hops in a row have brought no gain. After one for each disc, the hopper starts afresh.
    idle_hops: usize,
}

impl Hopper {
    /// Tries one other arrangement, and returns it if it promises more merit than `record`.
    fn hop(&mut self, problem: &Problem, discs: usize, record: f64) -> Option<Relaxed> {
        self.idle_hops += 1;
        let (draft, to_move) = match self.at.as_ref().filter(|_| self.idle_hops <= discs) {
            Some(at) => (kicked(problem, &at.arrangement, &mut self.rng), at.promise + ALIKE * at.promise.abs()),
            None => (fresh(problem, discs, &mut self.rng), f64::NEG_INFINITY),
        };
        let relaxed = relax(problem, draft, to_move.min(record))?;
        if relaxed.promise > to_move {
            self.at = Some(relaxed.clone());
            self.idle_hops = 0;
        }
        (relaxed.promise > record).then_some(relaxed)
    }
}

/// Makes a random draft. The cells of a covering are of no use until the discs have been spread as a packing.
fn fresh(problem: &Problem, discs: usize, rng: &mut Random) -> Arrangement {
    let draft = problem.scattered(discs, rng);
    if problem.goal == ArrangeGoal::Packing {
        return draft;
    }
    let packing = Problem::new(Arc::clone(&problem.tile), ArrangeGoal::Packing);
    Arrangement { centres: spread(&packing, draft.clone()).centres, ..draft }
}

/// Changes an arrangement enough that it may settle in another basin.
fn kicked(problem: &Problem, arrangement: &Arrangement, rng: &mut Random) -> Arrangement {
    let mut draft = arrangement.clone();
    if draft.centres.len() == 1 || !rng.random_bool(JUMPS) {
        return shaken(problem, draft, rng.random_range(KICKS), rng);
    }
    problem.fill_largest_hole(&mut draft);
    draft.centres.swap_remove(rng.random_range(0..draft.centres.len() as u32 - 1) as usize);
    shaken(problem, draft, SHAKE_AFTER_JUMP, rng)
}

/// Moves each disc at random by up to this many diameters.
fn shaken(problem: &Problem, mut arrangement: Arrangement, diameters: f64, rng: &mut Random) -> Arrangement {
    let (tile, k) = (&problem.tile, problem.tile.curvature);
    let chord2 = k.chord2(diameters * arrangement.diameter);
    for centre in &mut arrangement.centres {
        let moved = Isometry::translation(k, *centre) * k.sample_disc(chord2, rng);
        *centre = tile.bring_in(k.settle(moved));
    }
    arrangement
}

pub(super) struct Hopping<'a> {
    pub problem: &'a Problem,
    pub discs: usize,
    pub seed: u64,
    pub effort: Effort,
    /// An arrangement that promises no more merit than this is of no interest.
    pub least_merit: f64,
}

impl Hopping<'_> {
    /// Returns the best arrangement that it finds. Before each round of hops it shows `go_on` the share of the work
    /// that is done and the best arrangement so far, and ends if that returns false. The threads do not change the
    /// result.
    pub fn run(&self, mut go_on: impl FnMut(f64, Option<&Arrangement>) -> bool) -> Option<Arrangement> {
        let Self { problem, discs, seed, effort, least_merit } = *self;
        let hopper = |number| Hopper { rng: Random::seed_from_u64(mix(seed, number)), at: None, idle_hops: 0 };
        let mut hoppers: Vec<_> = (0..effort.hoppers).map(hopper).collect();
        let mut polisher = Polisher { rng: Random::seed_from_u64(seed), promises: Vec::new(), most: effort.polishes };
        let mut best = problem.measure(&problem.spread_out(discs, ORIGIN));
        for hop in 0..effort.hops {
            let record = best.iter().map(|best| problem.merit(best.diameter)).fold(least_merit, f64::max);
            let cannot_be_beaten = problem.goal == ArrangeGoal::Packing && record >= problem.widest;
            if cannot_be_beaten || !go_on(hop as f64 / effort.hops as f64, best.as_ref()) {
                break;
            }
            let hopes = hoppers.par_iter_mut().filter_map(|hopper| hopper.hop(problem, discs, record)).collect();
            // Of two arrangements that are as good, the earlier stays. The first of all has a disc in the middle of the
            // tile.
            let better = |a: Arrangement, b: Arrangement| {
                if problem.merit(b.diameter / a.diameter - 1.0) > NO_GAIN { b } else { a }
            };
            best = best.into_iter().chain(polisher.polish(problem, hopes)).reduce(better);
        }
        best
    }
}

/// Polishes what the hoppers find, but each optimum only so often.
struct Polisher {
    rng: Random,
    /// An optimum is known by its promise, which is listed here once for each time that it was polished.
    promises: Vec<f64>,
    most: usize,
}

impl Polisher {
    fn polish(&mut self, problem: &Problem, hopes: Vec<Relaxed>) -> Vec<Arrangement> {
        if self.most == 0 {
            return hopes.iter().filter_map(|hope| problem.measure(&hope.arrangement)).collect();
        }
        let mut drafts = Vec::new();
        for Relaxed { arrangement, promise } in hopes {
            let earlier = self.promises.iter().filter(|&known| (known - promise).abs() < ALIKE * promise.abs()).count();
            if earlier < self.most {
                self.promises.push(promise);
                let shake = if earlier == 0 { 0.0 } else { self.rng.random_range(SHAKES_BEFORE_POLISH) };
                drafts.push(shaken(problem, arrangement, shake, &mut self.rng));
            }
        }
        drafts.into_par_iter().filter_map(|draft| polish(problem, draft)).collect()
    }
}
