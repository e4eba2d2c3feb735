//! Runs many parkings at many radii, on all cores.

use std::{
    collections::BTreeMap,
    fmt,
    ops::{ControlFlow, Range},
    str::FromStr,
    sync::{
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc,
    },
    time::Duration,
};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::{Bin, Tally};
use crate::{
    Parking, Space,
    error::{Error, Result, bad_input},
    parking::{Mixture, Recipe, Switch, mix},
    space::MAX_DISCS,
    text::parse_whole,
};

const MAX_RADII: usize = 1_000_000;
const MAX_SAMPLES: u64 = 1_000_000_000_000;
/// About this many discs make one piece of work for a thread.
const DISCS_PER_CHUNK: f64 = 50_000.0;

/// The ratios e^x for x from `from` to `to` in steps of `step`.
pub(crate) fn log_ratios(from: f64, to: f64, step: f64) -> Result<Vec<f64>> {
    if step <= 0.0 || to < from {
        return Err(bad_input!("a range of ratios needs FROM <= TO and a positive STEP, as in 0:3:0.01"));
    }
    let steps = ((to - from) / step + 1e-9).floor();
    if steps >= MAX_RADII as f64 {
        return Err(bad_input!("a step of {step} gives more than {MAX_RADII} radii, which is the limit"));
    }
    Ok((0..=steps as u32).map(|i| (from + f64::from(i) * step).exp()).collect())
}

/// One of several equal shares of a sweep's samples, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split('/').map(parse_whole).collect::<Result<Vec<u64>>>()?;
        match numbers[..] {
            [index, count] if 1 <= index && index <= count && count <= 1_000_000 => Ok(Self { index, count }),
            _ => Err(bad_input!("a shard is I/N with I from 1 to N, and N at most a million, not '{text}'")),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// Each space and ratio, in order.
    pub radii: Vec<(Space, f64)>,
    pub samples: u64,
    pub seed: u64,
    pub switch: Switch,
    pub mixture: Mixture,
    pub shard: Shard,
}

impl Plan {
    pub fn new(spaces: &[Space], ratios: &[f64], samples: u64, seed: u64, switch: Switch) -> Result<Self> {
        if !(1..=MAX_SAMPLES).contains(&samples) {
            return Err(bad_input!("the number of samples must be from 1 to {MAX_SAMPLES}, not {samples}"));
        }
        if spaces.len() * ratios.len() > MAX_RADII {
            return Err(bad_input!("a sweep may have at most {MAX_RADII} radii over all its spaces"));
        }
        switch.must_end()?;
        let mut radii: Vec<_> =
            spaces.iter().flat_map(|&space| ratios.iter().map(move |&ratio| (space, ratio))).collect();
        radii.iter().try_for_each(|&(space, ratio)| space.radius_at(ratio).map(drop))?;
        radii.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        radii.dedup();
        Ok(Self { radii, samples, seed, switch, mixture: Mixture::PLAIN, shard: Shard::WHOLE })
    }

    pub fn with_mixture(self, mixture: Mixture) -> Result<Self> {
        let plan = Self { mixture, ..self };
        (0..plan.radii.len()).try_for_each(|radius| plan.recipe(radius).within(MAX_DISCS).map(drop))?;
        Ok(plan)
    }

    fn recipe(&self, radius: usize) -> Recipe {
        let (space, ratio) = self.radii[radius];
        Recipe { space, radius: space.inradius() / ratio, mixture: self.mixture, seed: 0, switch: self.switch }
    }

    pub fn empty_tally(&self, radius: usize) -> Tally {
        Tally::new(self.radii[radius].0, self.radii[radius].1, self.mixture)
    }

    /// A fingerprint of the radii and the mixture. Nine digits of each count, so machines that round `exp` differently agree.
    pub fn fingerprint(&self) -> u64 {
        let start =
            if self.mixture.is_plain() { 0 } else { self.mixture.to_string().bytes().map(u64::from).fold(0, mix) };
        self.radii.iter().fold(start, |hash, &(space, ratio)| mix(hash, key(space, ratio)))
    }

    /// Shards take the samples of a radius in turn, and take turns to start.
    fn first_sample(&self, radius: usize) -> u64 {
        (self.shard.index - 1 + radius as u64) % self.shard.count
    }

    /// How many samples of a radius are this shard's.
    pub fn samples_at(&self, radius: usize) -> u64 {
        self.samples.saturating_sub(self.first_sample(radius)).div_ceil(self.shard.count)
    }

    /// About how much work one sample is, in discs.
    fn cost(&self, radius: usize) -> f64 {
        self.recipe(radius).expected_discs() + 10.0
    }

    fn chunks(&self, radius: usize) -> impl Iterator<Item = (usize, Range<u64>)> + use<> {
        let (end, size) = (self.samples_at(radius), (DISCS_PER_CHUNK / self.cost(radius)).max(1.0) as u64);
        (0..end).step_by(size as usize).map(move |start| (radius, start..end.min(start + size)))
    }

    /// `None` if it was stopped. `spare` carries a thread's tables and memory from one chunk to the next.
    fn run_chunk(
        &self,
        radius: usize,
        chunk: Range<u64>,
        spare: &mut Option<(usize, Parking)>,
        stop: &AtomicBool,
    ) -> Option<Tally> {
        let (space, ratio) = self.radii[radius];
        spare.take_if(|(made_for, _)| *made_for != radius);
        if spare.is_none() {
            *spare = Some((radius, self.recipe(radius).start().ok()?));
        }
        let (_, parking) = spare.as_mut()?;
        let mut tally = self.empty_tally(radius);
        let (first, stream) = (self.first_sample(radius), mix(self.seed, key(space, ratio)));
        for i in chunk {
            // Fifteen digits survive a spreadsheet.
            let seed = mix(stream, first + i * self.shard.count) % 1_000_000_000_000_000;
            tally.add(parking.count_run(seed, || !stop.load(Relaxed))?, Bin { frequency: 1, seed: Some(seed) });
        }
        Some(tally)
    }
}

fn key(space: Space, ratio: f64) -> u64 {
    mix(space.identity().into_iter().reduce(mix).unwrap_or(0), (ratio * 1e9).round() as u64)
}

/// A plan and what has come of it so far.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub plan: Plan,
    /// The tallies of the plan's first radii, which are finished.
    pub finished: Vec<Tally>,
    /// The tallies of the radii in hand, by their index in the plan.
    pub running: BTreeMap<usize, Tally>,
    work_done: f64,
    work: f64,
}

impl Sweep {
    pub fn new(plan: Plan, finished: Vec<Tally>) -> Self {
        let work = (finished.len()..plan.radii.len()).map(|i| plan.cost(i) * plan.samples_at(i) as f64).sum();
        Self { plan, finished, running: BTreeMap::new(), work_done: 0.0, work }
    }

    /// The share that is done of the work that was left at the start.
    pub fn progress(&self) -> f64 {
        if self.work > 0.0 { (self.work_done / self.work).min(1.0) } else { 1.0 }
    }

    /// Runs the rest on `threads` threads (0: one a core). `watch` is called at least ten times a second, on this
    /// thread, and can stop the sweep.
    pub fn run(&mut self, threads: usize, mut watch: impl FnMut(&Self) -> ControlFlow<()>) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::starting_threads)?;
        let (plan, stop) = (&self.plan.clone(), &AtomicBool::new(false));
        let (sender, results) = mpsc::channel();
        let chunks = (self.finished.len()..plan.radii.len()).flat_map(|radius| plan.chunks(radius));
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let work = |spare: &mut _, (radius, chunk)| {
                    sender.send((radius, plan.run_chunk(radius, chunk, spare, stop)?)).ok()
                };
                chunks.par_bridge().try_for_each_init(|| None, work);
            });
            loop {
                let result = results.recv_timeout(Duration::from_millis(100));
                if let Ok((radius, tally)) = &result {
                    self.work_done += plan.cost(*radius) * tally.samples() as f64;
                    self.running.entry(*radius).and_modify(|sum| sum.absorb(tally)).or_insert_with(|| tally.clone());
                }
                self.collect_finished();
                if result.is_err_and(|error| error == mpsc::RecvTimeoutError::Disconnected) || watch(self).is_break() {
                    break stop.store(true, Relaxed);
                }
            }
        });
        Ok(())
    }

    fn collect_finished(&mut self) {
        while self.finished.len() < self.plan.radii.len() {
            let next = self.finished.len();
            if self.running.get(&next).map_or(0, Tally::samples) < self.plan.samples_at(next) {
                break;
            }
            self.finished.push(self.running.remove(&next).unwrap_or_else(|| self.plan.empty_tally(next)));
        }
    }
}
