//! The discs of a parking, in order. Equal ones take no memory for their radii.

use std::sync::Arc;

use glam::DVec3;

use super::{Arrival, Placed, Recipe};
use crate::{Space, geometry::Point, regions::Radii, space::Units};

#[derive(Clone, Debug)]
pub(crate) struct Discs {
    space: Space,
    /// The radius of every disc, in the user's units, as long as `unequal` is empty.
    common: f64,
    centres: Vec<Point>,
    arrivals: Vec<Arrival>,
    /// For each disc, its radius and the share of the surface covered so far.
    unequal: Vec<(f64, f64)>,
    /// The first centres exactly as the user gave them. They are kept because converting to the tile's units and back
    /// could alter their last digits.
    as_given: Arc<[DVec3]>,
}

impl Discs {
    pub(super) fn none(recipe: &Recipe) -> Self {
        let (centres, arrivals, unequal, as_given) = Default::default();
        Self { space: recipe.space, common: recipe.radius, centres, arrivals, unequal, as_given }
    }

    pub(super) fn clear(&mut self) {
        self.centres.clear();
        self.arrivals.clear();
        self.unequal.clear();
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.centres.reserve(more);
        self.arrivals.reserve(more);
    }

    #[inline]
    pub(super) fn push(&mut self, Placed { centre, radius, arrival }: Placed) {
        if radius != self.common || !self.unequal.is_empty() {
            let share = self.space.share(self.common);
            self.unequal.extend((self.unequal.len()..self.len()).map(|disc| (self.common, share * (disc + 1) as f64)));
            self.unequal.push((radius, self.covered(self.len()) + self.space.share(radius)));
        }
        self.centres.push(centre);
        self.arrivals.push(arrival);
    }

    pub(super) fn keep_as_given(&mut self, given: Arc<[DVec3]>) {
        if self.space.units() != Units::Same {
            self.as_given = given;
        }
    }

    pub(super) fn as_given(&self) -> Arc<[DVec3]> {
        Arc::clone(&self.as_given)
    }

    pub fn len(&self) -> usize {
        self.centres.len()
    }

    pub fn centres(&self) -> &[Point] {
        &self.centres
    }

    pub fn arrivals(&self) -> &[Arrival] {
        &self.arrivals
    }

    /// Whether every disc has the parking's own radius.
    pub fn are_equal(&self) -> bool {
        self.unequal.is_empty()
    }

    /// Returns a disc's radius in the user's units.
    pub fn radius(&self, disc: usize) -> f64 {
        self.unequal.get(disc).map_or(self.common, |own| own.0)
    }

    pub fn tile_radius(&self, disc: usize) -> f64 {
        self.space.tile_length(self.radius(disc))
    }

    /// Returns the radii of the first `count` discs, in the tile's units. With `may_differ` they are listed one by one
    /// even if equal, so that other sizes can be added.
    pub fn tile_radii(&self, count: usize, may_differ: bool) -> Radii {
        match self.are_equal() && !may_differ {
            true => Radii::Equal(self.tile_radius(0)),
            false => Radii::Each((0..count).map(|disc| self.tile_radius(disc)).collect()),
        }
    }

    /// Returns the share of the surface that the first `count` discs cover.
    pub fn covered(&self, count: usize) -> f64 {
        let last = count.checked_sub(1).and_then(|last| self.unequal.get(last));
        last.map_or_else(|| self.space.share(self.common) * count as f64, |last| last.1)
    }

    /// Returns a disc's centre in the user's units, exactly as it was given if it was.
    pub fn user_centre(&self, disc: usize) -> DVec3 {
        let (units, point) = (self.space.units(), self.centres[disc]);
        let given = self.as_given.get(disc).copied().filter(|&given| units.tile_point(given) == point);
        given.unwrap_or_else(|| units.user_point(point))
    }

    pub fn get(&self, disc: usize) -> Placed {
        Placed { centre: self.centres[disc], radius: self.radius(disc), arrival: self.arrivals[disc] }
    }
}
