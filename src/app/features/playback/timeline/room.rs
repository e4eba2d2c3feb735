//! Where the discs on show leave room: for the probe, or for a disc that is being moved.
//!
//! The listing of a large run may lack the latest discs, or be for an earlier probe. The answers are exact all the
//! same, since any listing tells which discs are near a point, and those that it lacks are looked at one by one.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{FEW_DISCS, Listing, Timeline};
use crate::{
    app::features::job::Job,
    geometry::{Isometry, Point},
    parking::Census,
    platform::{Instant, threads::discard},
    space::Reach,
};

/// At most this many of the discs that block a point are named.
pub(crate) const MOST_BLOCKERS: usize = 200;
/// A margin that is more than rounding can add to a squared chord.
const CHORD_SLACK: f64 = 1e-9;
/// This many discs are listed between two looks at the clock.
const DISCS_PER_BITE: usize = 64;

impl Timeline {
    /// The radius of the disc for which free space is shown, in the user's units.
    pub fn probe(&self) -> f64 {
        self.probe
    }

    /// The listing of the discs. It may list later ones too, and for a large run it may lag.
    pub fn listing(&self) -> &Arc<Listing> {
        &self.listing
    }

    /// Says whether the listing has all the discs shown, and is for the present probe.
    pub fn is_listed(&self) -> bool {
        self.listing.len() >= self.shown && self.listing.probe == self.probe
    }

    /// Says whether the listing lacks so many discs that a search takes a good part of a frame.
    pub fn is_far_behind(&self) -> bool {
        self.shown > self.listing.len() + FEW_DISCS
    }

    /// Says whether the listing lags, and will catch up.
    pub(in crate::app::features::playback) fn is_being_listed(&self) -> bool {
        !self.is_listed() && !self.is_unlistable
    }

    /// Counts the discs shown, as far as they are listed.
    pub fn census(&self) -> Census {
        self.listing.census(&self.parking, self.shown)
    }

    /// Shows the free space for a disc of this radius from now on.
    pub(in crate::app::features) fn set_probe(&mut self, probe: f64) {
        self.is_unlistable &= probe == self.probe;
        self.probe = probe;
    }

    /// Brings the listing of a small run up to date, and that of a large one a bite nearer.
    pub(in crate::app::features::playback) fn keep_up(&mut self) {
        if self.is_large() {
            return self.keep_up_until(Instant::now());
        }
        if self.listing.probe != self.probe {
            self.listing = Listing::new(&self.parking, self.probe).into();
        }
        self.list_more(usize::MAX);
    }

    /// Lists discs until the deadline. If the listing lacks many or is for another probe, a job makes a new one.
    pub(in crate::app::features::playback) fn keep_up_until(&mut self, deadline: Instant) {
        match self.relisting.take() {
            Some(Ok(new)) if !self.is_listed() && (new.probe == self.probe || self.listing.probe != self.probe) => {
                discard(std::mem::replace(&mut self.listing, new.into()))
            }
            Some(Ok(needless)) => discard(needless),
            Some(Err(error)) => (self.failure, self.is_unlistable) = (Some(error), true),
            None => {}
        }
        if self.listing.probe == self.probe && !self.is_far_behind() {
            while self.list_more(DISCS_PER_BITE) && Instant::now() < deadline {}
        } else if self.is_large() && !self.relisting.is_busy() && !self.is_unlistable {
            self.start_relisting();
        }
    }

    /// Lists up to `count` more of the discs shown, unless a job is reading the listing. Says whether it listed any.
    fn list_more(&mut self, count: usize) -> bool {
        let Some(listing) = Arc::get_mut(&mut self.listing) else { return false };
        let before = listing.len();
        listing.extend(&self.run.parking, self.run.shown.min(before.saturating_add(count)));
        listing.len() > before
    }

    fn start_relisting(&mut self) {
        let (parking, probe) = (Arc::clone(&self.parking), self.probe);
        // Later discs are listed too if they are not many more, so that a drag along the timeline finds them.
        let count = parking.len().min(self.shown.saturating_mul(4));
        self.relisting = Job::start("Listing the discs", move |progress| {
            let mut listing = Listing::new(&parking, probe);
            while listing.len() < count && !progress.is_cancelled() {
                listing.extend(&parking, count.min(listing.len() + FEW_DISCS));
            }
            Ok(listing)
        });
    }

    /// Whether it is known that not even the probe fits.
    pub fn is_full(&self) -> bool {
        self.parking.is_known_full(self.shown, self.probe)
    }

    /// The radius, in the tile's units, of a disc that is being moved, or else of the probe.
    pub fn radius_in_hand(&self, moved: Option<usize>) -> f64 {
        moved.map_or_else(|| self.parking.space().tile_length(self.probe), |disc| self.parking.tile_radius_of(disc))
    }

    /// Says whether the walls let the disc `moved`, or else the probe, be at `p`.
    pub fn is_clear_of_walls(&self, p: Point, moved: Option<usize>) -> bool {
        let tile = self.parking.tile();
        tile.is_off_walls(p, tile.clearance(self.radius_in_hand(moved)))
    }

    /// Says whether a point is in the probe's free space.
    pub fn is_free(&self, p: Point) -> bool {
        let tile = self.parking.tile();
        tile.is_off_walls(p, tile.margin(self.radius_in_hand(None))) && self.blockers(p, None).is_empty()
    }

    /// Finds up to [`MOST_BLOCKERS`] of the discs shown that keep the disc `moved`, or else the probe, from being at
    /// `p`. They are in order, and each comes with the centre of its copy near `p`.
    pub fn blockers(&self, p: Point, moved: Option<usize>) -> Vec<(usize, Point)> {
        let (radius, grid) = (self.radius_in_hand(moved), &self.listing.grid);
        let is_other = |&(disc, _): &(usize, Point)| disc < self.shown && Some(disc) != moved;
        if radius == grid.probe && grid.len() >= self.shown {
            let (folded, fold) = grid.tile.fold_with(p);
            let blockers = grid.blockers(folded).filter(is_other).take(MOST_BLOCKERS);
            return blockers.map(|(disc, at)| (disc, fold.inverse() * at)).collect();
        }
        let near = self.discs_within(p, radius).map(|(disc, copy)| (disc, copy * self.centres()[disc]));
        let mut blockers: Vec<_> = near.filter(is_other).take(MOST_BLOCKERS).collect();
        blockers.sort_by_key(|&(disc, _)| disc);
        blockers
    }

    /// Finds the disc that covers a point, and the centre of the copy that does so.
    pub fn disc_at(&self, p: Point) -> Option<(usize, Point)> {
        self.discs_within(p, 0.0).next().map(|(disc, copy)| (disc, copy * self.centres()[disc]))
    }

    /// Finds each copy of a disc shown whose rim is less than `distance` from `p`, and the map that makes the copy.
    pub fn discs_within(&self, p: Point, distance: f64) -> impl Iterator<Item = (usize, Isometry)> {
        let (tile, reach) = (self.parking.tile(), distance + self.parking.largest_tile_radius());
        let (k, mut seen) = (tile.curvature, FxHashSet::default());
        let copies: Vec<_> = tile.tiles_near(p, reach).into_iter().map(|copy| (copy, copy.inverse() * p)).collect();
        let listed = self.listing.grid.discs_near(tile.fold(p), distance, self.shown);
        let mut candidates = listed.filter(move |&disc| seen.insert(disc)).chain(self.listing.len()..self.shown);
        // A test of the chord rules out nearly all the discs that are not listed.
        let most = Reach::new(k, reach).chord2 + CHORD_SLACK;
        let mut found = Vec::new();
        std::iter::from_fn(move || {
            while found.is_empty() {
                let disc = candidates.next()?;
                let centre = self.centres()[disc];
                for &(copy, seen_from) in &copies {
                    if k.chord2_between(seen_from, centre) <= most
                        && k.distance(seen_from, centre) < distance + self.parking.tile_radius_of(disc)
                    {
                        found.push((disc, copy));
                    }
                }
            }
            found.pop()
        })
    }
}
