//! Keeps the regions of the discs on show. Large surveys run on another thread, and lag a little.

use std::{sync::Arc, time::Duration};

use bevy::prelude::Resource;

use super::{Player, Revision, Summary, Timeline};
use crate::{
    Parking, RegionKind,
    app::features::job::Job,
    error::{Error, Result},
    parking::is_complete,
    platform::{Instant, guarded, threads::discard},
    progress::Progress,
    regions::{Neighbours, Survey},
};

/// Up to this many discs, a survey fits in a frame. The frames of a large run have less time to spare.
const AT_ONCE: usize = 1500;
const AT_ONCE_IF_LARGE: usize = 200;
/// While the discs keep changing, the other thread rests this many times as long as it works.
const REST: u32 = 10;
const TASK: &str = "Working out the regions";

struct Surveyed {
    of: Revision,
    survey: Arc<Survey>,
    summary: Summary,
    concludes: bool,
    took: Duration,
}

impl Surveyed {
    fn of(parking: Arc<Parking>, of: Revision, probe: f64) -> Self {
        let (start, recipe) = (Instant::now(), parking.recipe());
        let (centres, radii) = (parking.points()[..of.shown].to_vec(), parking.tile_radii(of.shown));
        // The verdict can change only a parking that is shown whole and has not ended.
        let may_conclude = of.shown == parking.len() && !parking.has_ended();
        // The parking can grow in place again once nothing else holds it.
        drop(parking);
        let discs = Neighbours::of_discs(&recipe.space.tile(), centres, radii);
        let survey = Survey::of(recipe.space, discs, probe, &Progress::default());
        let concludes = may_conclude && is_complete(&survey.free, &recipe, &Progress::default());
        Self { of, summary: Summary::of(&survey), survey: survey.into(), concludes, took: start.elapsed() }
    }
}

#[derive(Resource, Default)]
pub(crate) struct Surveyor {
    latest: Option<Surveyed>,
    job: Job<Surveyed>,
    /// The discs that the job was last given.
    in_hand: Option<Revision>,
    /// The discs whose survey failed, which are not tried again, and the failure until the user has been told of it.
    failed: Option<Revision>,
    pub(super) failure: Option<Error>,
    /// The time since which another survey has been due.
    waiting_since: Option<Instant>,
}

impl Surveyor {
    /// The most recent survey of the run on show, which may be of more or fewer discs.
    pub fn latest(&self) -> Option<&Survey> {
        self.latest.as_ref().map(|latest| &*latest.survey)
    }

    /// The summary of [`Self::latest`].
    pub fn summary(&self) -> Option<&Summary> {
        self.latest.as_ref().map(|latest| &latest.summary)
    }

    /// Returns [`Self::current`] for a job to read.
    pub fn share(&self, timeline: &Timeline) -> Option<Arc<Survey>> {
        let current = self.latest.as_ref().filter(|latest| latest.of == timeline.revision());
        current.map(|current| Arc::clone(&current.survey))
    }

    /// The discs that [`Self::latest`] is of. Caches of what is drawn from the survey use this as their key.
    pub fn revision(&self) -> Option<Revision> {
        self.latest.as_ref().map(|latest| latest.of)
    }

    /// The survey of exactly the discs shown, if it is ready.
    pub fn current(&self, timeline: &Timeline) -> Option<&Survey> {
        self.latest().filter(|_| self.revision() == Some(timeline.revision()))
    }

    /// Whether a survey of exactly the discs shown is still to come.
    pub fn is_pending(&self, timeline: &Timeline) -> bool {
        ![self.revision(), self.failed].contains(&Some(timeline.revision()))
    }

    /// Takes in a survey that has ended, and starts the next if one is due.
    pub(super) fn refresh(&mut self, timeline: &mut Timeline, player: &mut Player) {
        let wanted = timeline.revision();
        self.latest.take_if(|latest| latest.of.series() != wanted.series()).into_iter().for_each(discard);
        let outcome = self.job.take().and_then(|outcome| self.unless_failed(outcome, self.in_hand));
        match outcome {
            Some(done) if done.of.series() == wanted.series() && self.current(timeline).is_none() => {
                self.accept(done, player);
            }
            Some(needless) => discard(needless),
            None => {}
        }
        if self.is_pending(timeline) {
            self.start(timeline, player);
        }
        if self.current(timeline).is_some() {
            if let Some(latest) = &mut self.latest {
                // A job that failed to end the run is not started again.
                latest.concludes &= timeline.failure.is_none();
                if latest.concludes {
                    timeline.conclude();
                }
            }
            self.waiting_since = None;
        }
    }

    fn start(&mut self, timeline: &Timeline, player: &mut Player) {
        let survey = || {
            let (of, parking, probe) = (timeline.revision(), Arc::clone(timeline.parking()), timeline.probe());
            move || Ok(Surveyed::of(parking, of, probe))
        };
        if timeline.shown() <= if timeline.is_large() { AT_ONCE_IF_LARGE } else { AT_ONCE } {
            if let Some(done) = self.unless_failed(guarded(TASK, survey()), Some(timeline.revision())) {
                self.accept(done, player);
            }
            return;
        }
        let rest = self.latest.as_ref().map_or(Duration::ZERO, |latest| latest.took * REST);
        let rested = self.waiting_since.get_or_insert_with(Instant::now).elapsed() >= rest;
        if !self.job.is_busy() && (rested || !player.is_busy() || player.pause_on_kind) {
            let survey = survey();
            self.job = Job::start(TASK, move |_| survey());
            self.in_hand = Some(timeline.revision());
        }
    }

    fn unless_failed(&mut self, outcome: Result<Surveyed>, of: Option<Revision>) -> Option<Surveyed> {
        outcome.map_err(|error| (self.failed, self.failure) = (of, Some(error))).ok()
    }

    fn accept(&mut self, new: Surveyed, player: &mut Player) {
        // Polygons come and go with every disc; a change of kind shows in the counts of the others.
        let others = RegionKind::Polygon as usize + 1..;
        let changed = |old: &Surveyed| {
            old.of.shown + 1 == new.of.shown && old.survey.census[others.clone()] != new.survey.census[others.clone()]
        };
        if player.pause_on_kind && self.latest.as_ref().is_some_and(changed) {
            player.pause_because("Paused: a region changed its kind.");
        }
        discard(self.latest.replace(new));
        self.waiting_since = None;
    }
}
