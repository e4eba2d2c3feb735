//! Makes another parking from the one on show, as an edit or a branch does. For a large one that is left to a job.

use bevy::prelude::*;

use super::Timeline;
use crate::{
    app::features::{job::Job, notices::Notify},
    platform::threads::discard,
};

/// Puts on show what has been made.
type Sequel = Box<dyn FnOnce(&mut Commands) + Send + Sync>;

/// While this is busy, the run stands still and commands wait.
#[derive(Resource, Default)]
pub(crate) struct Remaking {
    job: Job<Sequel>,
    /// The job started from the discs of this lineage, and is of no use once others are on show.
    lineage: u64,
}

impl Remaking {
    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }

    /// Does `work`, and then what it returns.
    pub fn start<S: FnOnce(&mut Commands) + Send + Sync + 'static>(
        &mut self,
        timeline: &Timeline,
        commands: &mut Commands,
        work: impl FnOnce() -> S + Send + 'static,
    ) {
        if !timeline.is_large() {
            return work()(commands);
        }
        self.lineage = timeline.revision().lineage;
        self.job = Job::start("Changing the discs", |_| Ok(Box::new(work()) as Sequel));
    }
}

pub(super) fn collect(mut remaking: ResMut<Remaking>, timeline: Res<Timeline>, mut commands: Commands) {
    let Some(sequel) = remaking.job.take().and_then(|outcome| commands.report(outcome)) else { return };
    if remaking.lineage == timeline.revision().lineage { sequel(&mut commands) } else { discard(sequel) }
}
