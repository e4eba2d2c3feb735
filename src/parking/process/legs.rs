//! A run as a list of legs. Each change by hand starts one, with a random stream of its own.

use rand::SeedableRng;

use super::Parking;
use crate::parking::{Arrival, Random, Stage, Switch, history::Leg, mix};

/// Numbers the random stream of a leg that starts after so many discs and attempts.
fn stream_of(seed: u64, discs: usize, attempts: u64) -> u64 {
    mix(mix(seed, discs as u64), attempts)
}

impl Parking {
    /// Draws the discs from here on with another seed, in the stage that the last one came from.
    pub(crate) fn reseed(&mut self, seed: u64) {
        self.recipe.seed = seed;
        let fine = self.arrivals().last().is_some_and(|last| last.stage() == Stage::Fine);
        self.set_stage(if fine && self.recipe.switch != Switch::Never { Stage::Fine } else { Stage::Coarse });
    }

    pub(crate) fn set_switch(&mut self, switch: Switch) {
        self.recipe.switch = switch;
        self.set_stage(if switch == Switch::Never { Stage::Coarse } else { self.stage });
    }

    /// Goes on in the given stage. The process has no memory, so this leaves the law of the discs as it is.
    pub(crate) fn set_stage(&mut self, stage: Stage) {
        // A leg in which nothing was tried is replaced, so that settings made before the start leave no trace.
        self.legs.pop_if(|leg| leg.first == self.discs.len() && leg.start.attempts() == self.attempts);
        let stream = stream_of(self.recipe.seed, self.len(), self.attempts);
        let start = Arrival::new(stage, self.time, self.attempts);
        self.begin(Leg { first: self.len(), stream, switch: self.recipe.switch, turn: self.turn_ends.len(), start });
    }

    fn begin(&mut self, leg: Leg) {
        self.legs.push(leg);
        self.rng = Random::seed_from_u64(leg.stream);
        self.recipe.switch = leg.switch;
        self.time = leg.start.time;
        self.attempts = leg.start.attempts();
        self.turn_ends.truncate(leg.turn);
        self.begin_turn(leg.start.stage());
    }

    /// Finds the number of the leg in which a disc was drawn. A disc that was given has none.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn leg_of(&self, disc: usize) -> Option<usize> {
        self.legs.iter().rposition(|leg| leg.first <= disc)
    }

    /// Makes a parking that will repeat the attempts on the way to disc number `disc`, if they are known.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn replay_towards(&self, disc: usize) -> Option<Self> {
        let leg = self.legs[self.leg_of(disc)?];
        let mut replay = self.up_to(leg.first);
        replay.legs.clear();
        replay.begin(leg);
        Some(replay)
    }

    /// Says whether the recipe alone leads to these discs, with no change by hand on the way.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn is_plain_run(&self) -> bool {
        matches!(self.legs[..], [leg] if leg.first == 0 && leg.start == Arrival::new(Stage::Coarse, 0.0, 0))
    }

    /// Finds the recipe that alone leads to the first `discs`, if one does. A change by hand after them does not matter.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn recipe_for_first(&self, discs: usize) -> Option<super::Recipe> {
        let (first, later) = self.legs.split_first()?;
        let is_from_seed = first.stream == stream_of(self.recipe.seed, 0, 0);
        let is_plain = first.first == 0 && first.start == Arrival::new(Stage::Coarse, 0.0, 0) && is_from_seed;
        let recipe = super::Recipe { switch: first.switch, ..self.recipe };
        (is_plain && later.iter().all(|leg| leg.first >= discs)).then_some(recipe)
    }

    /// Finds the clock and the attempts at the start of the fine stage whose first disc has, or will have, this number.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn start_of_fine_stage(&self, first: usize) -> Arrival {
        let last_other = first.checked_sub(1);
        let leg = self.leg_of(first).map(|leg| self.legs[leg]);
        let before = match leg {
            Some(leg) if leg.first == first => leg.start,
            _ => last_other.map(|last| self.arrivals()[last]).unwrap_or_default(),
        };
        // It began with a leg of its own, or when the run of rejections was long enough.
        let limit = self.arrivals().get(first).map_or(self.attempts, |arrival| arrival.attempts());
        let rejections = match leg.map_or(self.recipe.switch, |leg| leg.switch) {
            Switch::After(count) if before.stage() != Stage::Fine && before.attempts() + count <= limit => count,
            _ => 0,
        };
        Arrival::new(Stage::Fine, before.time + rejections as f64 * self.tick, before.attempts() + rejections)
    }
}
