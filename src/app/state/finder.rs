//! Searches for a run with a given region or count, on another thread.

use bevy::prelude::Resource;

use super::{Desk, MAX_DISCS, job::Job};
use crate::{
    Parking, RegionKind, Space,
    error::{Result, bad_input},
    experiment::search,
    geometry::Projection,
    parking::Switch,
    text::{counted, grouped},
};

/// A search gives up after about this many discs.
const SEARCH_DISCS: f64 = 1e6;

/// A search for a run, and the kind of region that it is after, if any.
#[derive(Resource, Default)]
pub(in crate::app) struct Finder {
    job: Job<Result<(Parking, Option<RegionKind>)>>,
}

impl Finder {
    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }

    pub fn progress(&self) -> Option<f64> {
        self.job.progress()
    }

    pub fn cancel(&mut self) {
        self.job = Job::default();
    }
}

pub(super) fn collect(mut desk: Desk) {
    let Some((parking, kind)) = desk.finder.job.take().and_then(|found| desk.report(found)) else { return };
    let (seed, discs) = (parking.seed(), counted(parking.len(), "disc"));
    // What was found may be anywhere on the sphere, and only this map shows all of it.
    if parking.space() == Space::SPHERE {
        desk.view.look.projection = Projection::EqualArea;
    }
    desk.show_whole(parking, false);
    desk.view.look.reset();
    desk.select_kind(kind);
    desk.say(if kind.is_some() {
        format!("Seed {seed} has one after {discs}.")
    } else {
        format!("Seed {seed} has {discs}.")
    });
}

impl Desk<'_> {
    /// Searches the seeds after the present one for a run with a region of this kind.
    pub fn find_region(&mut self, kind: RegionKind) {
        let now = self.run.parking();
        let (space, radius, seed) = (now.space(), now.radius(), now.seed().wrapping_add(1));
        if let Some(reason) = kind.impossible_on(space) {
            return self.say(format!("There is none to find here. {reason}"));
        }
        let switch = if now.switch() == Switch::Never { Switch::PAPER } else { now.switch() };
        let seeds = (SEARCH_DISCS / (space.expected_discs(radius) + 5.0).powf(1.5)).clamp(2.0, 20_000.0).round();
        self.finder.job = Job::start(move |line| {
            let go_on = |tried| line.go_on(tried as f64 / seeds) && (tried as f64) < seeds;
            let found = search::with_region(Parking::with_switch(space, radius, seed, switch)?, kind, go_on);
            let found = found.ok_or_else(|| {
                bad_input!(
                    "No {} turned up in {} runs at this size. Try a ratio between 2.5 and 8.",
                    kind.noun(),
                    grouped(seeds)
                )
            })?;
            Ok((found, Some(kind)))
        });
    }

    /// Opens a complete parking with this count, trying seeds from `seed` on.
    pub fn find_count(&mut self, space: Space, ratio: f64, discs: usize, seed: u64, switch: Switch) {
        self.finder.job = Job::start(move |line| {
            let radius = space.check_radius(space.inradius() / ratio, MAX_DISCS)?;
            let seeds = (50.0 * SEARCH_DISCS / (discs as f64 + 10.0)).max(1.0).round();
            let go_on = |tried| line.go_on(tried as f64 / seeds) && (tried as f64) < seeds;
            let found = search::with_count(Parking::with_switch(space, radius, seed, switch)?, discs, go_on);
            Ok((
                found.ok_or_else(|| {
                    bad_input!("No parking of {} turned up in {} runs.", counted(discs, "disc"), grouped(seeds))
                })?,
                None,
            ))
        });
    }
}
