//! A parking: its discs, its settings, and how far the process that fills it has got.

mod steps;

use std::sync::Arc;

use glam::DVec3;
use rand::SeedableRng;

use super::{Arrival, Event, Grid, Patch, Random, Stage, Switch, cover::Cover, history::Leg, mix, sieve::Sieve};
use crate::{
    Region, Space,
    error::Result,
    geometry::{Curvature, Point},
    regions::Survey,
    space::{MAX_DISCS, Tile, Units},
};

/// Where the next candidate comes from.
#[derive(Clone, Debug)]
enum Source {
    /// With points drawn ahead, last first, so that their cells can be fetched together.
    CoarseDisc(Vec<Point>),
    Cover(Box<Cover>),
    Sieve,
    /// Nowhere: the parking is complete.
    Exhausted,
}

/// Equal discs on a [`Space`], and the random process that adds more.
///
/// One version of the crate and one seed give one sequence of discs, whether they are taken one at a time or all
/// at once. The sequence may change between versions.
#[derive(Clone, Debug)]
pub struct Parking {
    space: Space,
    /// In the user's units, and in the tile's.
    radius: f64,
    tile_radius: f64,
    seed: u64,
    /// By how much the given discs may overlap, because they were read from rounded figures.
    slack: f64,
    centres: Vec<Point>,
    /// The first centres as the user gave them, where a change of units and back could alter their last digits.
    as_given: Arc<[DVec3]>,
    arrivals: Vec<Arrival>,
    grid: Grid,
    legs: Vec<Leg>,
    switch: Switch,
    source: Source,
    /// Kept from one run to the next, for its tables.
    sieve: Option<Box<Sieve>>,
    rng: Random,
    stage: Stage,
    time: f64,
    attempts: u64,
    streak: u64,
    patch: Option<Patch>,
    /// The share of the surface that a disc covers, and the coarse disc's squared chord.
    share: f64,
    coarse_chord2: Option<f64>,
}

impl Parking {
    /// An empty surface, for discs of the given geodesic radius.
    ///
    /// # Errors
    /// If the radius is not positive, exceeds [`Space::inradius`], or would give more than 25 million discs.
    pub fn new(space: Space, radius: f64, seed: u64) -> Result<Self> {
        Self::with_switch(space, radius, seed, Switch::Auto)
    }

    /// Parks one more disc and returns its centre, or `None` if none fits.
    pub fn park_one(&mut self) -> Option<[f64; 3]> {
        loop {
            match self.step() {
                Event::Parked(_) => return Some(self.centre(self.len() - 1).to_array()),
                Event::Complete => return None,
                _ => {}
            }
        }
    }

    /// Parks discs until none fits.
    pub fn finish(&mut self) {
        while self.step() != Event::Complete {}
    }

    /// The centres in parking order, folded into the tile: points of the unit sphere, the plane z = 1 or the upper
    /// hyperboloid. On a sphere or a rectangle with a size of its own, they are in its units.
    pub fn centres(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + '_ {
        (0..self.len()).map(|disc| self.centre(disc).to_array())
    }

    /// The share of the surface that the discs cover.
    pub fn density(&self) -> f64 {
        self.share * self.len() as f64
    }

    /// The insertion regions, largest first. There are none exactly when the parking is complete.
    pub fn regions(&self) -> Vec<Region> {
        self.survey().regions
    }

    /// The surface.
    pub fn space(&self) -> Space {
        self.space
    }

    /// The radius of the discs.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

impl Parking {
    pub(crate) fn with_switch(space: Space, radius: f64, seed: u64, switch: Switch) -> Result<Self> {
        space.check_radius(radius, MAX_DISCS)?;
        Ok(Self::blank(space, radius, seed, switch))
    }

    fn blank(space: Space, radius: f64, seed: u64, switch: Switch) -> Self {
        let (tile, tile_radius) = (space.tile(), radius / space.units().length());
        let mut parking = Self {
            space,
            radius,
            tile_radius,
            seed,
            slack: 0.0,
            centres: Vec::new(),
            as_given: Arc::default(),
            arrivals: Vec::new(),
            grid: Grid::new(&tile, tile_radius),
            legs: Vec::new(),
            switch,
            source: Source::Exhausted,
            sieve: None,
            rng: Random::seed_from_u64(0),
            stage: Stage::Coarse,
            time: 0.0,
            attempts: 0,
            streak: 0,
            patch: None,
            share: space.share(radius),
            coarse_chord2: tile.coarse_disc().map(|radius| tile.curvature.chord2(radius)),
        };
        parking.reseed(seed);
        parking
    }

    /// Empties the surface and starts the run that a new parking with this seed would make.
    pub(crate) fn restart(&mut self, seed: u64) {
        self.centres.clear();
        self.arrivals.clear();
        self.grid.clear();
        self.legs.clear();
        (self.time, self.attempts, self.slack) = (0.0, 0, 0.0);
        self.reseed(seed);
    }

    /// The same settings with other discs, which the caller has checked. The process goes on from the last of them.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn with_discs(&self, discs: impl IntoIterator<Item = (Point, Arrival)>) -> Self {
        let mut parking = Self::blank(self.space, self.radius, self.seed, self.switch);
        parking.slack = self.slack;
        parking.as_given = Arc::clone(&self.as_given);
        parking.give(discs);
        parking
    }

    /// Adds discs that the caller has checked.
    pub(crate) fn give(&mut self, discs: impl IntoIterator<Item = (Point, Arrival)>) {
        for (centre, arrival) in discs {
            self.grid.insert(self.centres.len(), centre);
            self.centres.push(centre);
            self.arrivals.push(arrival);
            (self.time, self.attempts) = (arrival.time, arrival.attempts());
        }
        self.legs.clear();
        self.reseed(self.seed);
    }

    /// Draws the discs from here on with another seed, in the stage that the last one came from.
    pub(crate) fn reseed(&mut self, seed: u64) {
        self.seed = seed;
        let fine = self.arrivals.last().is_some_and(|last| last.stage() == Stage::Fine);
        self.set_stage(if fine && self.switch != Switch::Never { Stage::Fine } else { Stage::Coarse });
    }

    pub(crate) fn set_switch(&mut self, switch: Switch) {
        self.switch = switch;
        self.set_stage(if switch == Switch::Never { Stage::Coarse } else { self.stage });
    }

    /// Goes on in the given stage. The process has no memory, so this leaves the law of the discs as it is.
    pub(crate) fn set_stage(&mut self, stage: Stage) {
        // A leg in which nothing was tried is replaced, so that settings made before the start leave no trace.
        self.legs.pop_if(|leg| leg.first == self.centres.len() && leg.start.attempts() == self.attempts);
        let stream = mix(mix(self.seed, self.len() as u64), self.attempts);
        let start = Arrival::new(stage, self.time, self.attempts);
        self.begin(Leg { first: self.len(), stream, switch: self.switch, start });
    }

    fn begin(&mut self, leg: Leg) {
        self.legs.push(leg);
        self.rng = Random::seed_from_u64(leg.stream);
        (self.switch, self.time, self.attempts, self.streak) = (leg.switch, leg.start.time, leg.start.attempts(), 0);
        self.stage = if self.switch == Switch::After(0) { Stage::Fine } else { leg.start.stage() };
        self.source = if self.sifts() {
            let sieve = self.sieve.get_or_insert_with(|| Box::new(Sieve::new(&self.grid, self.tile_radius)));
            sieve.start(&self.grid, self.time, self.stage == Stage::Coarse);
            Source::Sieve
        } else if self.stage == Stage::Fine {
            self.new_cover()
        } else {
            Source::CoarseDisc(Vec::new())
        };
    }

    /// Whether the run uses the sieve. With exclusion discs of a hemisphere or more, regions are quicker.
    pub(crate) fn sifts(&self) -> bool {
        let huge = self.space.curvature() == Curvature::Positive && self.tile_radius > 0.78;
        self.switch == Switch::Auto && !huge
    }

    fn new_cover(&self) -> Source {
        Source::Cover(Box::new(Cover::new(&self.grid.tile, self.tile_radius, self.centres.clone())))
    }

    /// The number of the leg in which a disc was drawn, if it was drawn here.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn leg_of(&self, disc: usize) -> Option<usize> {
        self.legs.iter().rposition(|leg| leg.first <= disc)
    }

    /// A parking that will make the same attempts again on its way to disc number `disc`, if they are known.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn replay_towards(&self, disc: usize) -> Option<Self> {
        let leg = self.legs[self.leg_of(disc)?];
        let mut replay = self.with_discs(self.placed().take(leg.first));
        replay.legs.clear();
        replay.begin(leg);
        Some(replay)
    }

    /// Ends the run. The caller knows that no region is left.
    ///
    /// A run ends with its last disc. How long it then takes to notice depends on who is looking, so that is not counted.
    pub(crate) fn conclude(&mut self) -> Event {
        self.source = Source::Exhausted;
        self.streak = 0;
        if let Some(last) = self.arrivals.last() {
            self.time = last.time;
            self.attempts = last.attempts();
            self.stage = if last.stage() == Stage::Fine { Stage::Fine } else { Stage::Coarse };
        }
        Event::Complete
    }

    /// Runs until `discs` are parked, the coarse stage ends if `stop_at_fine`, or no disc fits.
    pub(crate) fn run_until(&mut self, discs: usize, stop_at_fine: bool) -> Result<()> {
        self.switch.must_end()?;
        while self.len() < discs && !(stop_at_fine && self.stage == Stage::Fine) && self.step() != Event::Complete {}
        Ok(())
    }

    /// What to tell a user who asked for `discs`, if this complete parking has fewer.
    pub(crate) fn shortfall(&self, discs: usize) -> Option<String> {
        let with_coverage = |discs| {
            let percent = 100.0 * discs as f64 * self.space.share(self.radius);
            format!("{} ({percent:.2}% covered)", crate::text::counted(discs, "disc"))
        };
        (self.len() < discs).then(|| {
            format!(
                "the parking filled up at {}, before the stop at {}",
                with_coverage(self.len()),
                with_coverage(discs)
            )
        })
    }

    /// Whether the process has found that no disc fits. It may be so earlier; [`Self::survey`] always knows.
    pub(crate) fn has_ended(&self) -> bool {
        matches!(self.source, Source::Exhausted)
    }

    /// Whether no disc fits.
    pub(crate) fn is_complete(&self) -> bool {
        self.has_ended() || {
            // One free point settles it, and is usually found long before a survey would be done.
            let mut rng = Random::seed_from_u64(0);
            let blocked = |_| self.grid.blocker(self.grid.tile.sample(&mut rng)).is_some();
            (0..self.len() / 4).all(blocked) && self.survey().regions.is_empty()
        }
    }

    pub(crate) fn survey(&self) -> Survey {
        Survey::of(self.space, self.radius, &self.centres)
    }

    /// Whether its space, radius, seed and switch alone lead to it.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn is_plain_run(&self) -> bool {
        matches!(self.legs[..], [leg] if leg.first == 0 && leg.start == Arrival::new(Stage::Coarse, 0.0, 0))
    }

    #[cfg(any(feature = "gui", test))]
    pub(crate) fn placed(&self) -> impl ExactSizeIterator<Item = (Point, Arrival)> + '_ {
        self.centres.iter().copied().zip(self.arrivals.iter().copied())
    }

    pub(crate) fn len(&self) -> usize {
        self.centres.len()
    }

    pub(crate) fn tile(&self) -> &Arc<Tile> {
        &self.grid.tile
    }

    /// The radius in the units of the tile and of [`Self::points`].
    pub(crate) fn tile_radius(&self) -> f64 {
        self.tile_radius
    }

    /// A centre in the user's units.
    pub(crate) fn centre(&self, disc: usize) -> DVec3 {
        let (units, point) = (self.space.units(), self.centres[disc]);
        self.as_given
            .get(disc)
            .copied()
            .filter(|&given| units.tile_point(given) == point)
            .unwrap_or_else(|| units.user_point(point))
    }

    /// Keeps the figures from which the first discs were made, to give them back to the last digit.
    pub(crate) fn keep_as_given(&mut self, given: &[DVec3]) {
        if self.space.units() != Units::Same {
            self.as_given = given.into();
        }
    }

    /// The centres, as points of the tile.
    pub(crate) fn points(&self) -> &[Point] {
        &self.centres
    }

    pub(crate) fn arrivals(&self) -> &[Arrival] {
        &self.arrivals
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.grid
    }

    #[cfg(feature = "gui")]
    pub(crate) fn ratio(&self) -> f64 {
        self.space.inradius() / self.radius
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn switch(&self) -> Switch {
        self.switch
    }

    pub(crate) fn slack(&self) -> f64 {
        self.slack
    }

    pub(crate) fn set_slack(&mut self, slack: f64) {
        self.slack = slack;
    }

    /// The stage, the clock and the attempts at this moment.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn now(&self) -> Arrival {
        Arrival::new(self.stage, self.time, self.attempts)
    }

    /// The clock and the attempts when the fine stage began that is under way after the first `discs`.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn start_of_fine_stage(&self, discs: usize) -> Arrival {
        let last_other = self.arrivals[..discs].iter().rposition(|arrival| arrival.stage() != Stage::Fine);
        let first = last_other.map_or(0, |last| last + 1);
        let leg = self.leg_of(first).map(|leg| self.legs[leg]);
        let before = match leg {
            Some(leg) if leg.first == first => leg.start,
            _ => last_other.map(|last| self.arrivals[last]).unwrap_or_default(),
        };
        // It began with a leg of its own, or when the run of rejections was long enough.
        let limit = self.arrivals.get(first).map_or(self.attempts, |arrival| arrival.attempts());
        let rejections = match leg.map_or(self.switch, |leg| leg.switch) {
            Switch::After(count) if before.stage() != Stage::Fine && before.attempts() + count <= limit => count,
            _ => 0,
        };
        Arrival::new(Stage::Fine, before.time + rejections as f64 * self.share, before.attempts() + rejections)
    }

    /// Rejections since the last disc.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn streak(&self) -> u64 {
        self.streak
    }

    /// The cover that the last candidate came from, while the paper's fine stage runs.
    #[cfg(feature = "gui")]
    pub(crate) fn patch(&self) -> Option<Patch> {
        self.patch.filter(|_| matches!(self.source, Source::Cover(_)))
    }
}
