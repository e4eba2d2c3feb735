//! A parking: its discs, its settings, and how far the process that fills it has got.

mod completeness;
mod legs;
mod room;
mod steps;
mod stop;

use std::sync::Arc;

use glam::DVec3;
use rand::SeedableRng;

use self::steps::Source;
pub use self::stop::Stop;
pub(crate) use self::{
    completeness::{is_complete, is_complete_but_for},
    stop::checked_coverage,
};
use super::{
    Arrival, Arriving, CoverPart, Event, FileCoordinates, Mixture, Noise, Placed, Random, Recipe, Stage, Switch,
    classes::SizeClasses,
    discs::Discs,
    history::Leg,
    sieve::{Pace, Sieve},
};
use crate::{Region, Space, error::Result, geometry::Point, space::Tile};

/// Discs on a [`Space`], and the random process that adds more.
///
/// One version of the crate and one seed give one sequence of discs, whether they are taken one at a time or all
/// at once, on any number of threads. The sequence may change between versions.
#[derive(Clone, Debug)]
pub struct Parking {
    recipe: Recipe,
    tile: Arc<Tile>,
    discs: Discs,
    /// The given discs may overlap by this much, because they were read from rounded figures.
    slack: f64,
    /// The given discs were measured with this much noise.
    noise: Noise,
    /// The mixture is only a guess if it repeats the sizes of a table that did not say how they came.
    is_mixture_guessed: bool,
    /// The discs are written in these coordinates, which are those of the table that the first came from.
    file_coordinates: FileCoordinates,
    classes: SizeClasses,
    legs: Vec<Leg>,
    /// Each turn that is over ended at this many discs. The length of the list says whose turn it is now.
    turn_ends: Vec<usize>,
    /// These sizes come now: all of the mixture, or the one whose turn it is.
    arriving: Vec<Arriving>,
    /// Each naive attempt moves the clock on by this much, which is the mean share of the surface that an arriving disc
    /// covers.
    tick: f64,
    source: Source,
    /// Small sieves are kept from one run to the next, for their tables.
    #[expect(clippy::vec_box, reason = "a sieve goes to and fro between here and the source")]
    spare_sieves: Vec<Box<Sieve>>,
    rng: Random,
    stage: Stage,
    time: f64,
    attempts: u64,
    streak: u64,
    /// The last candidate had this size, and came from the cover in `patch`.
    trying: usize,
    patch: Option<CoverPart>,
}

impl Parking {
    /// Makes an empty surface, for discs of the given geodesic radius.
    ///
    /// # Errors
    /// It fails if the radius is not positive, exceeds [`Space::inradius`], or would give more than 25 million discs.
    pub fn new(space: Space, radius: f64, seed: u64) -> Result<Self> {
        Recipe::new(space, radius, seed).start()
    }

    /// Parks one more disc and returns its centre, or `None` if none fits.
    pub fn park_one(&mut self) -> Option<[f64; 3]> {
        loop {
            match self.step_at(Pace::Unbounded) {
                Event::Parked(_) => return Some(self.centre(self.len() - 1).to_array()),
                Event::Complete => return None,
                _ => {}
            }
        }
    }

    /// Parks discs until none fits. A large parking uses all cores.
    pub fn finish(&mut self) {
        while self.step_at(Pace::Unbounded) != Event::Complete {}
    }

    /// Lists the centres in parking order, folded into the tile: points of the unit sphere, the plane z = 1 or the
    /// upper hyperboloid. On a sphere or a rectangle with a size of its own, they are in its units.
    pub fn centres(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + '_ {
        (0..self.len()).map(|disc| self.centre(disc).to_array())
    }

    /// Returns the share of the surface that the discs cover.
    pub fn density(&self) -> f64 {
        self.covered(self.len())
    }

    /// Finds the insertion regions for the smallest size, largest first. There are none exactly when the parking is
    /// complete.
    pub fn regions(&self) -> Vec<Region> {
        self.survey().into_regions()
    }

    /// Returns the surface that the discs park on.
    pub fn space(&self) -> Space {
        self.recipe.space
    }

    /// Returns the radius of the discs to come. The sizes of a mixture are multiples of it.
    pub fn radius(&self) -> f64 {
        self.recipe.radius
    }
}

impl Parking {
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn with_switch(space: Space, radius: f64, seed: u64, switch: Switch) -> Result<Self> {
        Recipe { switch, ..Recipe::new(space, radius, seed) }.start()
    }

    /// Makes an empty surface for a recipe that the caller has checked.
    pub(super) fn blank(recipe: Recipe) -> Self {
        let mut parking = Self {
            recipe,
            tile: recipe.space.tile(),
            discs: Discs::none(&recipe),
            slack: 0.0,
            noise: Noise::default(),
            is_mixture_guessed: false,
            file_coordinates: FileCoordinates::default(),
            classes: SizeClasses::default(),
            legs: Vec::new(),
            turn_ends: Vec::new(),
            arriving: Vec::new(),
            tick: 0.0,
            source: Source::Exhausted,
            spare_sieves: Vec::new(),
            rng: Random::seed_from_u64(0),
            stage: Stage::Coarse,
            time: 0.0,
            attempts: 0,
            streak: 0,
            trying: 0,
            patch: None,
        };
        parking.give([]);
        parking
    }

    /// Empties the surface and starts the run that a new parking with this seed would make.
    pub(crate) fn restart(&mut self, seed: u64) {
        self.discs.clear();
        self.legs.clear();
        self.turn_ends.clear();
        self.time = 0.0;
        self.attempts = 0;
        self.slack = 0.0;
        self.noise = Noise::default();
        self.reseed(seed);
    }

    /// Makes a parking with the same settings and other discs, which the caller has checked.
    /// Turns start again from the first, since the new discs may leave room for any size.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn with_discs(&self, discs: impl IntoIterator<Item = Placed>) -> Self {
        self.going_on_by(self.recipe, discs)
    }

    /// Makes the parking that this one was at `count` discs, with the turn that it had then.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn up_to(&self, count: usize) -> Self {
        let mut earlier = self.with_discs(self.placed().take(count));
        earlier.resume_turns(self.turn_ends.iter().copied().take_while(|&end| end <= count).collect());
        earlier
    }

    /// Returns the parking as it was at `count` discs. It is copied only if it has more.
    #[cfg(feature = "gui")]
    pub(crate) fn cut_to(self: Arc<Self>, count: usize) -> Arc<Self> {
        if count < self.len() { Arc::new(self.up_to(count)) } else { self }
    }

    /// Lets other sizes come from now on, starting with their first turn.
    pub(crate) fn mix_within(&mut self, mixture: Mixture, limit: usize) -> Result<()> {
        if mixture != self.recipe.mixture {
            *self = self.going_on_by(Recipe { mixture, ..self.recipe }.within(limit)?, self.placed());
        }
        self.is_mixture_guessed = false;
        Ok(())
    }

    /// Returns the number of discs at which each finished turn ended.
    pub(crate) fn turn_ends(&self) -> &[usize] {
        &self.turn_ends
    }

    /// Goes on after turns that ended at these numbers of discs. The caller has checked that a turn is left.
    pub(crate) fn resume_turns(&mut self, ends: Vec<usize>) {
        if ends != self.turn_ends {
            self.turn_ends = ends;
            self.set_stage(self.stage);
        }
    }

    /// Makes a parking of the given discs that goes on by another recipe, which is checked and for the same space.
    pub(crate) fn going_on_by(&self, recipe: Recipe, discs: impl IntoIterator<Item = Placed>) -> Self {
        let mut parking = Self::blank(recipe);
        parking.slack = self.slack;
        parking.noise = self.noise;
        parking.discs.keep_as_given(self.discs.as_given());
        parking.file_coordinates = self.file_coordinates;
        parking.give(discs);
        parking
    }

    /// Adds discs that the caller has checked.
    pub(crate) fn give(&mut self, discs: impl IntoIterator<Item = Placed>) {
        let sizes: Vec<_> =
            (0..self.recipe.mixture.sizes().len()).map(|size| self.recipe.radius_of_size(size)).collect();
        for disc in discs {
            let is_own = sizes.get(disc.arrival.size()) == Some(&disc.radius);
            let size = if is_own {
                disc.arrival.size()
            } else {
                sizes.iter().position(|&size| size == disc.radius).unwrap_or(0)
            };
            self.discs.push(Placed { arrival: disc.arrival.of_size(size), ..disc });
            self.time = disc.arrival.time;
            self.attempts = disc.arrival.attempts();
        }
        let unequal = if self.discs.are_equal() { self.len().min(1) } else { self.len() };
        self.classes = SizeClasses::of(&sizes, (0..unequal).map(|disc| self.radius_of(disc)));
        if self.tile.is_field() {
            self.tile = self.tile.among(self.tile_radii(self.len()).largest());
            // A sieve that was laid out for another margin must not be used again.
            self.source = Source::Exhausted;
            self.spare_sieves.clear();
        }
        self.legs.clear();
        self.reseed(self.recipe.seed);
    }

    /// Adds discs of the parking's own radius that have no history, and that the caller has checked.
    pub(crate) fn give_centres(&mut self, centres: impl IntoIterator<Item = Point>) {
        let radius = self.radius();
        self.give(centres.into_iter().map(|centre| Placed { centre, radius, arrival: Arrival::default() }));
    }

    pub(crate) fn placed(&self) -> impl ExactSizeIterator<Item = Placed> + '_ {
        (0..self.len()).map(|disc| self.discs.get(disc))
    }

    pub(crate) fn len(&self) -> usize {
        self.discs.len()
    }

    pub(crate) fn recipe(&self) -> Recipe {
        self.recipe
    }

    pub(crate) fn tile(&self) -> &Arc<Tile> {
        &self.tile
    }

    /// Says whether the parking has, or will have, a disc of any radius but its own.
    pub(crate) fn is_mixed(&self) -> bool {
        !(self.recipe.mixture.is_plain() && self.discs.are_equal())
    }

    /// Lists the radii by which discs are told apart in a picture, largest first.
    pub(crate) fn classes(&self) -> &[f64] {
        &self.classes.radii
    }

    /// Gives each class its place in the order in which the sizes came. There is none if a class has several radii.
    pub(crate) fn seniority(&self) -> Option<&[usize]> {
        self.classes.seniority.as_deref()
    }

    /// Finds the number of the class that a radius is nearest to.
    pub(crate) fn class_of(&self, radius: f64) -> usize {
        self.classes.nearest(radius)
    }

    /// Returns a disc's radius in the user's units.
    pub(crate) fn radius_of(&self, disc: usize) -> f64 {
        self.discs.radius(disc)
    }

    pub(crate) fn tile_radius_of(&self, disc: usize) -> f64 {
        self.discs.tile_radius(disc)
    }

    pub(crate) fn largest_tile_radius(&self) -> f64 {
        self.space().tile_length(self.classes()[0])
    }

    /// Returns the share of the surface that the first `count` discs cover.
    pub(crate) fn covered(&self, count: usize) -> f64 {
        self.discs.covered(count)
    }

    /// Returns a disc's centre in the user's units.
    pub(crate) fn centre(&self, disc: usize) -> DVec3 {
        self.discs.user_centre(disc)
    }

    /// Keeps the figures from which the first discs were made, to give them back to the last digit.
    pub(crate) fn keep_as_given(&mut self, given: &[DVec3]) {
        self.discs.keep_as_given(given.into());
    }

    pub(crate) fn file_coordinates(&self) -> FileCoordinates {
        self.file_coordinates
    }

    pub(crate) fn set_file_coordinates(&mut self, coordinates: FileCoordinates) {
        self.file_coordinates = coordinates;
    }

    /// Returns the centres as points of the tile.
    pub(crate) fn points(&self) -> &[Point] {
        self.discs.centres()
    }

    pub(crate) fn arrivals(&self) -> &[Arrival] {
        self.discs.arrivals()
    }

    #[cfg(feature = "gui")]
    pub(crate) fn ratio(&self) -> f64 {
        self.space().inradius() / self.radius()
    }

    pub(crate) fn seed(&self) -> u64 {
        self.recipe.seed
    }

    pub(crate) fn switch(&self) -> Switch {
        self.recipe.switch
    }

    pub(crate) fn slack(&self) -> f64 {
        self.slack
    }

    /// Notes what was uncertain in the file that the discs came from.
    pub(crate) fn note_doubts(&mut self, slack: f64, is_mixture_guessed: bool) {
        self.slack = slack;
        self.is_mixture_guessed = is_mixture_guessed;
    }

    pub(crate) fn noise(&self) -> Noise {
        self.noise
    }

    pub(crate) fn note_noise(&mut self, noise: Noise) {
        self.noise = noise;
    }

    pub(crate) fn is_mixture_guessed(&self) -> bool {
        self.is_mixture_guessed
    }

    /// Returns the stage, the clock and the attempts at this moment, and the size that was last tried.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn now(&self) -> Arrival {
        Arrival::new(self.stage, self.time, self.attempts).of_size(self.trying)
    }

    #[cfg(feature = "gui")]
    pub(crate) fn tick(&self) -> f64 {
        self.tick
    }

    /// Counts the rejections since the last disc.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn streak(&self) -> u64 {
        self.streak
    }

    /// Returns the cover that the last candidate came from, while the paper's fine stage runs.
    #[cfg(feature = "gui")]
    pub(crate) fn patch(&self) -> Option<CoverPart> {
        self.patch.filter(|_| matches!(self.source, Source::Covers(_)))
    }
}
