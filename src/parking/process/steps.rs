//! One step of the process, from each source of candidates.

use rand::{Rng, RngExt};

use super::Parking;
use crate::{
    geometry::{Curvature, Point},
    parking::{
        Arrival, Arriving, Event, MAX_SIZES, Placed, Stage, Switch,
        coarse::Coarse,
        cover::Cover,
        sieve::{Pace, Round, Sieve, Sifted},
    },
    random,
    regions::Neighbours,
};

/// On a sphere, discs above this radius exclude about a hemisphere or more. Regions are then quicker than the sieve.
const HUGE: f64 = 0.78;
/// This many rejections in a row end the coarse stage of such huge discs.
const PATIENCE_WITH_HUGE: u64 = 8;
/// What is kept for more discs than this takes milliseconds to drop. A page, which has no threads, never has so many.
const SLOW_TO_DROP: usize = 50_000;

/// Where the next candidate comes from.
#[derive(Clone, Debug)]
pub(super) enum Source {
    Coarse(Coarse),
    /// There is one cover for each size that may still fit.
    Covers(Vec<Cover>),
    /// The sieve comes with the round whose discs are being taken, if any is.
    Sieve(Box<Sieve>, Option<Serving>),
    /// No candidate is left, since the parking is complete.
    Exhausted,
}

/// A round of the sieve whose discs are being taken, with what is needed to give each its clock and attempts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Serving {
    start: f64,
    duration: f64,
    /// These count the attempts before the round, the darts that parked in it, and the darts that failed.
    attempts: u64,
    discs: usize,
    failed: u64,
}

/// Drops what was kept for this many discs. If they are many, another thread does that, so that the step stays short.
fn discard(value: impl Send + 'static, discs: usize) {
    // A thread of a pool would be left to do the work itself, and in a sweep it would not get round to that.
    if discs > SLOW_TO_DROP && rayon::current_thread_index().is_none() {
        rayon::spawn(move || drop(value));
    }
}

impl Parking {
    /// Says whether the run uses the sieve.
    pub(crate) fn sifts(&self) -> bool {
        let is_huge = |size: &Arriving| self.tile.curvature == Curvature::Positive && size.radius > HUGE;
        self.recipe.switch == Switch::Auto && !self.arriving.iter().all(is_huge)
    }

    /// Lets the size whose turn it is arrive, or all sizes if they do not take turns.
    pub(super) fn begin_turn(&mut self, stage: Stage) {
        let recipe = &self.recipe;
        let sizes = recipe.mixture.sizes();
        let turn = recipe.mixture.turns().nth(self.turn_ends.len()).unwrap_or(0);
        let numbers = if recipe.mixture.in_turn { turn..turn + 1 } else { 0..sizes.len() };
        if !self.arriving.iter().map(|size| size.size).eq(numbers.clone()) {
            let total: f64 = sizes[numbers.clone()].iter().map(|size| size.share).sum();
            let arriving = |size| Arriving {
                size,
                radius: recipe.space.tile_length(recipe.radius_of_size(size)),
                share: sizes[size].share / total,
            };
            self.arriving = numbers.map(arriving).collect();
            self.tick = self
                .arriving
                .iter()
                .map(|size| size.share * recipe.space.share(recipe.radius_of_size(size.size)))
                .sum();
        }
        self.trying = self.arriving[0].size;
        self.streak = 0;
        self.stage = if recipe.switch == Switch::After(0) { Stage::Fine } else { stage };
        self.drop_source();
        self.source = if self.sifts() {
            let spare = self.spare_sieves.iter().position(|sieve| sieve.is_for(&self.arriving));
            let mut sieve = spare.map_or_else(
                || Box::new(Sieve::new(&self.tile, &self.arriving)),
                |spare| self.spare_sieves.swap_remove(spare),
            );
            sieve.restart(self.rng.next_u64());
            Source::Sieve(sieve, None)
        } else if self.stage == Stage::Fine {
            self.new_covers()
        } else {
            Source::Coarse(Coarse::new(&self.tile, &self.arriving))
        };
    }

    fn drop_source(&mut self) {
        match std::mem::replace(&mut self.source, Source::Exhausted) {
            Source::Sieve(sieve, _) if sieve.is_small() => self.spare_sieves.push(sieve),
            source => discard(source, self.len()),
        }
    }

    fn new_covers(&self) -> Source {
        let discs = Neighbours::of_discs(&self.tile, Vec::new(), self.discs.tile_radii(0, self.is_mixed()));
        let covers = std::iter::repeat_n(discs, self.arriving.len()).zip(&self.arriving);
        Source::Covers(covers.map(|(discs, &size)| Cover::new(discs, size)).collect())
    }

    /// A run, or a size's turn, ends with its last disc. How long it then takes to notice depends on the method and on who
    /// is looking, so that is not counted.
    fn forget_last_misses(&mut self) {
        let last = self.arrivals().last().copied().unwrap_or_default();
        self.time = last.time;
        self.attempts = last.attempts();
        self.stage = if last.stage() == Stage::Fine { Stage::Fine } else { Stage::Coarse };
        self.streak = 0;
    }

    /// Ends the run. The caller knows that no region is left.
    pub(crate) fn conclude(&mut self) -> Event {
        self.drop_source();
        self.forget_last_misses();
        Event::Complete
    }

    /// Passes the turn on, since the arriving sizes fit nowhere. The last turn is the smallest size's, so it ends the run.
    fn end_turn(&mut self) -> Event {
        if self.turn_ends.len() + 1 == self.recipe.mixture.turns().count() {
            return self.conclude();
        }
        self.forget_last_misses();
        self.turn_ends.push(self.len());
        self.begin_turn(Stage::Coarse);
        Event::Working
    }

    /// Does one bounded piece of work: at most one attempt.
    pub(crate) fn step(&mut self) -> Event {
        self.step_at(Pace::Bounded)
    }

    #[inline]
    pub(super) fn step_at(&mut self, pace: Pace) -> Event {
        match self.source {
            Source::Coarse(_) => self.coarse_step(),
            Source::Covers(_) => self.cover_step(),
            Source::Sieve(..) => self.sieve_step(pace),
            Source::Exhausted => Event::Complete,
        }
    }

    fn coarse_step(&mut self) -> Event {
        let patience = match self.recipe.switch {
            Switch::After(count) => count,
            Switch::Auto => PATIENCE_WITH_HUGE,
            Switch::Never => u64::MAX,
        };
        if self.streak >= patience {
            self.stage = Stage::Fine;
            self.drop_source();
            self.source = self.new_covers();
            return Event::Switched;
        }
        let Source::Coarse(coarse) = &mut self.source else { return Event::Working };
        if coarse.prepare(&self.discs) {
            return Event::Working;
        }
        let Some((size, grid, candidate)) = coarse.draw(&mut self.rng) else { return Event::Working };
        self.trying = size;
        if !self.tile.contains(candidate) {
            return Event::Outside(candidate);
        }
        self.time += self.tick;
        if grid.is_in_margin(candidate) {
            return self.reject(Event::Outside(candidate));
        }
        let blocker = grid.blockers(candidate).next();
        match blocker {
            Some((disc, at)) => self.reject(Event::Blocked { candidate, disc, at }),
            None => self.park(candidate, candidate),
        }
    }

    /// Makes one attempt of the paper's fine stage. A size is chosen by its share of the arrivals times the area of its
    /// cover.
    fn cover_step(&mut self) -> Event {
        let Source::Covers(covers) = &mut self.source else { return Event::Working };
        if covers.iter_mut().any(|cover| cover.prepare(&self.discs)) {
            return Event::Working;
        }
        covers.extract_if(.., |cover| cover.area() == 0.0).for_each(|cover| discard(cover, self.discs.len()));
        let weight = |cover: &Cover| cover.size.share * cover.area();
        let total: f64 = covers.iter().map(weight).sum();
        if covers.is_empty() {
            return self.end_turn();
        }
        let mut rest = self.rng.random::<f64>() * total;
        let is_chosen = |cover: &&Cover| {
            rest -= weight(cover);
            rest < 0.0
        };
        let Some(cover) = covers.iter().find(is_chosen) else { return Event::Working };
        let Some(draw) = cover.draw(&mut self.rng) else { return Event::Working };
        // One attempt on this area stands for many on the whole tile: it waits as long as they would.
        self.time += random::exponential(&mut self.rng) * self.tick * self.tile.area / total;
        self.patch = draw.patch;
        self.trying = cover.size.size;
        if !draw.hit {
            return self.reject(Event::Missed(draw.candidate));
        }
        let (folded, radius) = (self.tile.fold(self.tile.curvature.settle(draw.candidate)), cover.size.radius);
        let centre = self.tile.keep_off_walls(folded, self.tile.margin(radius));
        if let Some((disc, at)) = cover.blocker(centre) {
            return self.reject(Event::Blocked { candidate: centre, disc, at });
        }
        covers.iter_mut().for_each(|cover| cover.add(centre, radius));
        self.park(draw.candidate, centre)
    }

    #[inline]
    fn sieve_step(&mut self, pace: Pace) -> Event {
        let Source::Sieve(sieve, serving) = &mut self.source else { return Event::Working };
        if let Some(Serving { start, duration, attempts, discs, failed }) = *serving {
            if let Some((landing, left)) = sieve.take() {
                self.time = start + duration * landing.time;
                // The darts that failed are not put in order, so they are shared out by time.
                self.attempts = attempts + (failed as f64 * landing.time) as u64 + (discs - left - 1) as u64;
                self.trying = landing.size;
                return self.park(landing.centre, landing.centre);
            }
            self.time = start + duration;
            self.attempts = attempts + failed + discs as u64;
            *serving = None;
            if self.stage == Stage::Coarse && !sieve.is_coarse() {
                self.stage = Stage::Fine;
                return Event::Switched;
            }
        }
        match sieve.advance(&self.discs, pace) {
            Sifted::Working => {}
            Sifted::Round(Round { darts_per_area, thrown }) => {
                let (discs, duration) = (sieve.line_up(), darts_per_area * self.tile.area * self.tick);
                *serving = Some(Serving {
                    start: self.time,
                    duration,
                    attempts: self.attempts,
                    discs,
                    failed: thrown - discs as u64,
                });
                self.discs.reserve(discs);
            }
            Sifted::Empty => return self.end_turn(),
            Sifted::Stuck => {
                self.drop_source();
                self.source = self.new_covers();
            }
        }
        Event::Working
    }

    /// Counts the discs of each size that the run from this seed ends with, unless `go_on` gives it up.
    ///
    /// The sieve's discs need not be put in order for that, or even kept. The parking is left in no useful state.
    pub(crate) fn count_run(&mut self, seed: u64, go_on: impl Fn() -> bool) -> Option<[u32; MAX_SIZES]> {
        self.restart(seed);
        let mut counts = [0; MAX_SIZES];
        if let (Source::Sieve(sieve, _), false) = (&mut self.source, self.recipe.mixture.in_turn) {
            sieve.only_count();
            loop {
                match sieve.advance(&self.discs, Pace::Unbounded) {
                    Sifted::Working => {}
                    Sifted::Round(_) => go_on().then(|| sieve.count(&mut counts))?,
                    Sifted::Empty => return Some(counts),
                    Sifted::Stuck => break,
                }
            }
            self.restart(seed);
            counts.fill(0);
        }
        while self.step_at(Pace::Unbounded) != Event::Complete {
            go_on().then_some(())?;
        }
        self.arrivals().iter().for_each(|arrival| counts[arrival.size()] += 1);
        Some(counts)
    }

    #[inline]
    fn reject(&mut self, event: Event) -> Event {
        self.attempts += 1;
        self.streak += 1;
        event
    }

    #[inline]
    fn park(&mut self, candidate: Point, centre: Point) -> Event {
        self.attempts += 1;
        self.streak = 0;
        let arrival = Arrival::new(self.stage, self.time, self.attempts).of_size(self.trying);
        self.discs.push(Placed { centre, radius: self.recipe.radius_of_size(self.trying), arrival });
        Event::Parked(candidate)
    }
}
