//! The run on show, and the listing of its discs.
//!
//! A small run is changed in place, and all that follows from it is ready at once. For a large one, whatever takes
//! time in proportion to the discs is left to jobs: `changing` moves the run on, and `room` keeps its listing up.

mod changing;
mod listing;
mod room;
mod run;
mod stepping;
#[cfg(test)]
mod tests;

use std::{ops::Deref, sync::Arc};

use bevy::prelude::Resource;

pub(super) use self::changing::Goal;
use self::{changing::Task, run::Run};
pub(crate) use self::{listing::Listing, room::MOST_BLOCKERS};
use crate::{
    Parking,
    app::features::job::Job,
    error::Error,
    parking::Stage,
    platform::{HAS_THREADS, MAX_PAGE_DISCS, threads::discard},
};

/// Work on up to this many discs fits in a frame. No run of a page or a lesson has more.
const FEW_DISCS: usize = 2 * MAX_PAGE_DISCS;

/// Tells one set of discs on show from any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Revision {
    /// A number that changes whenever the discs are replaced rather than added to.
    pub lineage: u64,
    pub shown: usize,
    /// The radius of the disc for which free space is shown.
    probe: f64,
}

impl Revision {
    /// The part of the revision that stays the same while the timeline only moves back and forth.
    pub fn series(self) -> (u64, f64) {
        (self.lineage, self.probe)
    }
}

#[derive(Resource)]
pub(crate) struct Timeline {
    run: Run,
    lineage: u64,
    /// Whether the parking has, or has room for, more than [`FEW_DISCS`].
    is_large: bool,
    /// A job that is changing a clone of the run, and says at its end whether it made a move.
    in_hand: Option<(Task, Job<(Run, bool)>)>,
    /// The next move has not come about in this many frames.
    frames_overdue: u32,
    /// The radius of the disc for which free space is shown.
    probe: f64,
    listing: Arc<Listing>,
    relisting: Job<Listing>,
    /// A job has failed in this way, and the user has not been told yet.
    pub(super) failure: Option<Error>,
    /// Whether a job has failed to list these discs, which is not tried again.
    is_unlistable: bool,
}

/// Anything may read the run, but it is changed only through the timeline, which knows of the jobs in hand.
impl Deref for Timeline {
    type Target = Run;

    fn deref(&self) -> &Run {
        &self.run
    }
}

impl Timeline {
    /// Makes the timeline that a window starts with. Its discs are listed at once, since no frame is waiting yet.
    pub fn new(parking: Parking, shown: usize) -> Self {
        let probe = parking.recipe().smallest();
        let mut listing = Listing::new(&parking, probe);
        listing.extend(&parking, shown.min(parking.len()));
        Self::of(Run::new(parking.into(), shown), 0, probe, listing)
    }

    fn of(run: Run, lineage: u64, probe: f64, listing: Listing) -> Self {
        let room = run.parking.space().expected_discs(run.parking.recipe().smallest());
        Self {
            is_large: run.parking.len().max(room as usize) > FEW_DISCS,
            run,
            lineage,
            in_hand: None,
            frames_overdue: 0,
            probe,
            listing: listing.into(),
            relisting: Job::default(),
            failure: None,
            is_unlistable: false,
        }
    }

    pub fn revision(&self) -> Revision {
        Revision { lineage: self.lineage, shown: self.shown, probe: self.probe }
    }

    /// Returns the darts of the fine stage so far, and how many darts at the whole tile they have stood in for.
    pub fn aiming_so_far(&self) -> (u64, f64) {
        let now = self.now();
        if now.stage() != Stage::Fine {
            return (0, 0.0);
        }
        let start = self.parking.start_of_fine_stage(self.listing.first_fine(&self.parking, self.shown));
        (now.attempts().saturating_sub(start.attempts()), (now.time - start.time).max(0.0) / self.parking.tick())
    }

    /// Says whether long work is left to jobs. A page has no threads for them, and so is built without that code.
    #[inline]
    pub fn is_large(&self) -> bool {
        HAS_THREADS && self.is_large
    }

    /// Says whether so many discs are shown that a walk through their regions is left to a job.
    #[inline]
    pub fn shows_many(&self) -> bool {
        self.is_large() && self.shown > FEW_DISCS
    }

    /// Shows another parking, with its listing if that has been made already, and returns the old parking.
    pub fn replace(
        &mut self,
        parking: Arc<Parking>,
        shown: usize,
        probe: f64,
        listing: Option<Listing>,
    ) -> Arc<Parking> {
        // Even an empty grid can take milliseconds to clear. That for the largest probe has few cells, so it stands in
        // until the right one is made.
        let listing = listing.unwrap_or_else(|| Listing::new(&parking, parking.space().inradius()));
        let old = std::mem::replace(self, Self::of(Run::new(parking, shown), self.lineage + 1, probe, listing));
        self.keep_up();
        let parking = Arc::clone(&old.parking);
        discard(old);
        parking
    }

    /// Returns the parking without the discs that are further along the timeline.
    #[cfg(test)]
    pub fn parking_so_far(&self) -> Arc<Parking> {
        Parking::cut_to(Arc::clone(&self.parking), self.shown)
    }
}
