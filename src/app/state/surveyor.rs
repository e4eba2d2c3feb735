//! Keeps the regions of the discs on show. Large surveys run on another thread, and lag a little.

use std::time::{Duration, Instant};

use bevy::prelude::Resource;

use super::{Run, job::Job};
use crate::regions::Survey;

/// Up to this many discs, a survey fits in a frame.
const AT_ONCE: usize = 1500;
/// While the discs keep changing, the other thread rests this many times as long as it works.
const REST: u32 = 10;

/// A lineage, and a number of its discs.
type Key = (u64, usize);

#[derive(Resource, Default)]
pub(in crate::app) struct Surveyor {
    latest: Option<(Key, Survey)>,
    job: Job<(Key, Survey, Duration)>,
    /// How long the last survey on the other thread took, and since when another has been due.
    cost: Duration,
    waiting_since: Option<Instant>,
    /// Counts the surveys, for caches of what is drawn from them.
    revision: u64,
}

impl Surveyor {
    /// The most recent survey of the run on show, which may be of more or fewer discs.
    pub fn latest(&self) -> Option<&Survey> {
        self.latest.as_ref().map(|(_, survey)| survey)
    }

    /// The survey of exactly the discs shown, if it is ready.
    pub fn current(&self, run: &Run) -> Option<&Survey> {
        self.latest.as_ref().filter(|(key, _)| *key == (run.lineage(), run.shown())).map(|(_, survey)| survey)
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn refresh(&mut self, run: &mut Run) {
        let key = (run.lineage(), run.shown());
        if self.latest.take_if(|(old, _)| old.0 != key.0).is_some() {
            self.cost = Duration::ZERO;
        }
        if let Some((done, survey, cost)) =
            self.job.take().filter(|(done, ..)| done.0 == key.0 && self.current(run).is_none())
        {
            self.cost = cost;
            self.accept(done, survey, run);
        }
        if self.current(run).is_some() {
            self.waiting_since = None;
            return;
        }
        let (space, radius) = (run.parking().space(), run.parking().radius());
        if key.1 <= AT_ONCE {
            return self.accept(key, Survey::of(space, radius, run.centres()), run);
        }
        let rested = self.waiting_since.get_or_insert_with(Instant::now).elapsed() >= self.cost * REST;
        if !self.job.is_busy() && (rested || !run.is_busy() || run.pause_on_kind) {
            let centres = run.centres().to_vec();
            self.job = Job::start(move |_| {
                let start = Instant::now();
                (key, Survey::of(space, radius, &centres), start.elapsed())
            });
        }
    }

    fn accept(&mut self, key: Key, survey: Survey, run: &mut Run) {
        // Polygons come and go with every disc; a change of kind shows in the counts of the others.
        let changed = |(old, before): &(Key, Survey)| old.1 + 1 == key.1 && before.census[1..] != survey.census[1..];
        if run.pause_on_kind && self.latest.as_ref().is_some_and(changed) {
            run.pause_because("Paused: a region changed its kind.");
        }
        if survey.regions.is_empty() && key.1 == run.shown() {
            run.conclude();
        }
        self.latest = Some((key, survey));
        (self.revision, self.waiting_since) = (self.revision + 1, None);
    }
}
