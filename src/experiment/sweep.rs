//! Runs many parkings at many radii, on all cores.
//!
//! Each sample has a seed of its own, which follows from the sweep's seed, the space, the ratio and the sample's
//! number. Threads take chunks of samples, and the results are added up in the plan's order whichever comes first. So
//! what a sweep holds is always its first so many samples, and one that is resumed from there ends exactly as it would
//! have.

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
use serde::{Deserialize, Serialize};

use super::{Bin, Tally};
use crate::{
    Parking, Space,
    error::{Error, Result, bad_input},
    maths,
    parking::{Mixture, Recipe, Switch, mix},
    platform::HAS_THREADS,
    space::MAX_DISCS,
    text::{grouped, parse_whole},
};

const MAX_RADII: usize = 1_000_000;
const MAX_SAMPLES: u64 = 1_000_000_000_000;
/// About this many discs make one piece of work for a thread.
const DISCS_PER_CHUNK: f64 = 50_000.0;
/// So many rejected attempts take about as long as parking one disc.
const REJECTIONS_PER_DISC: f64 = 4.0;
/// A sweep calls its watcher at least this often.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// Lists the ratios or radii e^x for x from `from` to `to` in steps of `step`.
pub(crate) fn log_spaced(from: f64, to: f64, step: f64) -> Result<Vec<f64>> {
    if step <= 0.0 || to < from {
        return Err(bad_input!("a range needs FROM <= TO and a positive STEP, as in 0:3:0.01"));
    }
    let steps = ((to - from) / step + 1e-9).floor();
    if steps >= MAX_RADII as f64 {
        return Err(bad_input!("a step of {step} gives more than {MAX_RADII} radii, which is the limit"));
    }
    Ok((0..=steps as u32).map(|i| maths::exp(from + f64::from(i) * step)).collect())
}

/// One of several equal shares of a sweep's samples, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
        const RULE: &str = "a shard is I/N with I from 1 to N, and N at most a million";
        let numbers = text.split('/').map(parse_whole).collect::<Result<Vec<u64>>>();
        match numbers.map_err(|error| bad_input!("{RULE}; {error}"))?[..] {
            [index, count] if 1 <= index && index <= count && count <= 1_000_000 => Ok(Self { index, count }),
            _ => Err(bad_input!("{RULE}, not '{text}'")),
        }
    }
}

/// Everything that decides the result of a sweep.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// Each radius is a space and a ratio. They are sorted, and methods name one by its index here.
    pub radii: Vec<(Space, f64)>,
    pub samples: u64,
    pub seed: u64,
    pub switch: Switch,
    pub mixture: Mixture,
    pub shard: Shard,
}

impl Plan {
    /// Plans each of the ratios on each of the spaces.
    pub fn new(spaces: &[Space], ratios: &[f64], samples: u64, seed: u64, switch: Switch) -> Result<Self> {
        Self::of_sizes(spaces, ratios, |space, ratio| space.radius_at(ratio).map(|_| ratio), samples, seed, switch)
    }

    /// Plans each of the radii on each of the spaces, in whose own units they are.
    pub fn at_radii(spaces: &[Space], radii: &[f64], samples: u64, seed: u64, switch: Switch) -> Result<Self> {
        // Rounding may put a radius that just fits a hair above the inradius.
        let ratio = |space: Space, radius| Ok((space.inradius() / space.check_radius(radius, MAX_DISCS)?).max(1.0));
        Self::of_sizes(spaces, radii, ratio, samples, seed, switch)
    }

    /// Plans each of the size ratios on each of the spaces, which must be spheres.
    pub fn at_size_ratios(spaces: &[Space], sizes: &[f64], samples: u64, seed: u64, switch: Switch) -> Result<Self> {
        let ratio = |space: Space, size| {
            let ratio = space.ratio_of_balls(size)?;
            space.radius_at(ratio).map(|_| ratio)
        };
        Self::of_sizes(spaces, sizes, ratio, samples, seed, switch)
    }

    fn of_sizes(
        spaces: &[Space],
        sizes: &[f64],
        checked_ratio: impl Fn(Space, f64) -> Result<f64>,
        samples: u64,
        seed: u64,
        switch: Switch,
    ) -> Result<Self> {
        if !(1..=MAX_SAMPLES).contains(&samples) {
            return Err(bad_input!("the number of samples must be from 1 to {MAX_SAMPLES}, not {samples}"));
        }
        if spaces.len() * sizes.len() > MAX_RADII {
            return Err(bad_input!("a sweep may have at most {MAX_RADII} radii over all its spaces"));
        }
        switch.must_end()?;
        spaces.iter().try_for_each(|space| space.for_new_run().map(drop))?;
        let pairs = spaces.iter().flat_map(|&space| sizes.iter().map(move |&size| (space, size)));
        let mut radii =
            pairs.map(|(space, size)| Ok((space, checked_ratio(space, size)?))).collect::<Result<Vec<_>>>()?;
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

    /// Hashes the radii and the mixture. Only nine decimals of a ratio count, so versions that round `exp` differently
    /// agree.
    pub fn fingerprint(&self) -> u64 {
        let start =
            if self.mixture.is_plain() { 0 } else { self.mixture.to_string().bytes().map(u64::from).fold(0, mix) };
        self.radii.iter().fold(start, |hash, &(space, ratio)| mix(hash, key(space, ratio)))
    }

    /// Returns the number of this shard's first sample at a radius. Shards take the samples in turn, and take turns to
    /// start, so that their shares are even.
    fn first_sample(&self, radius: usize) -> u64 {
        (self.shard.index - 1 + radius as u64) % self.shard.count
    }

    /// Counts the samples of a radius that are this shard's.
    pub fn samples_at(&self, radius: usize) -> u64 {
        self.samples.saturating_sub(self.first_sample(radius)).div_ceil(self.shard.count)
    }

    /// Estimates the work of one sample, in discs parked.
    fn cost(&self, radius: usize) -> f64 {
        let rejections = if let Switch::After(count) = self.switch { count as f64 } else { 0.0 };
        self.recipe(radius).expected_discs() + 10.0 + rejections / REJECTIONS_PER_DISC
    }

    /// Lists each radius from a position on, with those of this shard's samples that are still to do there.
    fn samples_from(&self, (first, done): (usize, u64)) -> impl Iterator<Item = (usize, Range<u64>)> {
        let left = move |radius| (if radius == first { done } else { 0 })..self.samples_at(radius);
        (first..self.radii.len()).map(move |radius| (radius, left(radius)))
    }

    fn chunks(&self, radius: usize, samples: Range<u64>) -> impl Iterator<Item = (usize, Range<u64>)> + use<> {
        let (end, size) = (samples.end, (DISCS_PER_CHUNK / self.cost(radius)).max(1.0) as u64);
        samples.step_by(size as usize).map(move |start| (radius, start..end.min(start + size)))
    }

    /// Tallies some samples of one radius, or returns `None` if `stop` is set meanwhile. `spare` carries a thread's
    /// tables and memory from one chunk to the next.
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
            // A seed has at most fifteen digits, because a spreadsheet keeps no more.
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
    /// The tally of the next radius, if its first samples are done.
    begun: Option<Tally>,
    /// The work done since the start or the resumption, and all that was left then, as [`Plan::cost`] counts it.
    work_done: f64,
    work: f64,
}

impl Sweep {
    /// Goes on from `done`, the tallies of the plan's first radii. The last may hold only its first samples.
    pub fn new(plan: Plan, mut done: Vec<Tally>) -> Self {
        let begun = done.pop();
        let mut sweep = Self { plan, finished: done, begun, work_done: 0.0, work: 0.0 };
        sweep.collect_finished();
        let work =
            |(radius, samples): (usize, Range<u64>)| sweep.plan.cost(radius) * (samples.end - samples.start) as f64;
        sweep.work = sweep.plan.samples_from(sweep.position()).map(work).sum();
        sweep
    }

    /// Lists the tallies of the finished radii, and then that of the radius in hand.
    pub fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.finished.iter().chain(&self.begun)
    }

    /// Returns how many radii are finished, and how many samples of the next.
    pub fn position(&self) -> (usize, u64) {
        (self.finished.len(), self.begun.as_ref().map_or(0, Tally::samples))
    }

    pub fn position_in_words(&self) -> String {
        let (radii, samples) = self.position();
        let next = if samples > 0 { format!(", and {} samples of the next", grouped(samples)) } else { String::new() };
        format!("{radii} of {} radii are finished{next}", self.plan.radii.len())
    }

    pub fn is_finished(&self) -> bool {
        self.finished.len() == self.plan.radii.len()
    }

    /// Returns the share that is done of the work that was left at the start. It is 1 only for a finished sweep.
    pub fn progress(&self) -> f64 {
        if self.is_finished() { 1.0 } else { (self.work_done / self.work).min(1f64.next_down()) }
    }

    /// Runs the rest on `threads` threads, or with 0 on one for each core. `watch` is called on this thread after each
    /// chunk, and at least every [`WATCH_INTERVAL`], until it stops the sweep.
    pub fn run(&mut self, threads: usize, mut watch: impl FnMut(&Self) -> ControlFlow<()>) -> Result<()> {
        if !HAS_THREADS {
            self.run_on_this_thread(watch);
            return Ok(());
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::starting_threads)?;
        let (plan, stop) = (&self.plan.clone(), &AtomicBool::new(false));
        let (sender, results) = mpsc::channel();
        let chunks = plan.samples_from(self.position()).flat_map(|(radius, samples)| plan.chunks(radius, samples));
        pool.in_place_scope(move |scope| {
            scope.spawn(move |_| {
                let work = |spare: &mut _, (radius, chunk): (usize, Range<u64>)| {
                    let position = (radius, chunk.start);
                    (!stop.load(Relaxed)).then_some(())?;
                    sender.send((position, plan.run_chunk(radius, chunk, spare, stop)?)).ok()
                };
                chunks.par_bridge().try_for_each_init(|| None, work);
            });
            // If `watch` panics, the receiver goes with this closure, and that stops the threads too.
            let (results, mut early) = (results, BTreeMap::new());
            loop {
                match results.recv_timeout(WATCH_INTERVAL) {
                    Ok((position, tally)) => _ = early.insert(position, tally),
                    Err(mpsc::RecvTimeoutError::Timeout) => {}
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                }
                while let Some(tally) = early.remove(&self.position()) {
                    self.add_next(&tally);
                }
                if !stop.load(Relaxed) && watch(self).is_break() {
                    stop.store(true, Relaxed);
                }
            }
        });
        Ok(())
    }

    /// Does what [`Self::run`] does, but can call `watch` only between chunks.
    fn run_on_this_thread(&mut self, mut watch: impl FnMut(&Self) -> ControlFlow<()>) {
        let (plan, mut spare) = (self.plan.clone(), None);
        let chunks = plan.samples_from(self.position()).flat_map(|(radius, samples)| plan.chunks(radius, samples));
        for tally in chunks.map_while(|(radius, chunk)| plan.run_chunk(radius, chunk, &mut spare, &false.into())) {
            self.add_next(&tally);
            if watch(self).is_break() {
                break;
            }
        }
    }

    /// Adds the chunk that starts at the sweep's position.
    fn add_next(&mut self, chunk: &Tally) {
        let radius = self.finished.len();
        self.work_done += self.plan.cost(radius) * chunk.samples() as f64;
        self.begun.get_or_insert_with(|| self.plan.empty_tally(radius)).absorb(chunk);
        self.collect_finished();
    }

    /// Moves past each radius that has all its samples. A shard may have none to do at some radii.
    fn collect_finished(&mut self) {
        while !self.is_finished() && self.position().1 >= self.plan.samples_at(self.finished.len()) {
            let next = self.finished.len();
            self.finished.push(self.begun.take().unwrap_or_else(|| self.plan.empty_tally(next)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_with_no_threads_stops_resumes_and_ends_as_one_with_threads_does() {
        let plan = Plan::new(&[Space::SPHERE, Space::SQUARE], &[2.0, 6.0], 2500, 3, Switch::Auto).unwrap();
        let (mut alone, mut shared) = (Sweep::new(plan.clone(), Vec::new()), Sweep::new(plan, Vec::new()));
        shared.run(2, |_| ControlFlow::Continue(())).unwrap();
        alone.run_on_this_thread(|_| ControlFlow::Break(()));
        assert!(alone.position() > (0, 0) && !alone.is_finished());
        alone.run_on_this_thread(|_| ControlFlow::Continue(()));
        assert_eq!(alone.finished, shared.finished);
    }
}
