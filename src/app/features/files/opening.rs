//! Opening a file or a link in two parts: it is read, and then any lesson in it is checked.
//!
//! Reading is short, since it is bounded by the size of the text. Checking sets up every scene, and may take minutes.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Document, Sharing, Transfers};
use crate::{
    app::features::{authoring::RecordCommand, job::Job, lessons::OpenLesson},
    error::Result,
    lessons::{Lesson, Seeds},
    platform::Errand,
    progress::Progress,
};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(|_: On<OpenLesson>, mut commands: Commands| commands.run_system_cached(give_up_check));
    app.add_observer(|_: On<RecordCommand>, mut commands: Commands| commands.run_system_cached(give_up_check));
}

/// Ends any check, since the user has turned to something else that its lesson would later take the place of.
pub(super) fn give_up_check(sharing: Res<Sharing>, transfers: Res<Transfers>, mut commands: Commands) {
    if sharing.checked().or(transfers.checked()).is_some() {
        commands.trigger(CancelOpening);
    }
}

/// Gives up the lesson that is being checked, and leaves what is on show as it is.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) struct CancelOpening;

/// Checks the lesson that has this text.
#[derive(Serialize, Deserialize)]
struct CheckLesson(String);

impl Errand for CheckLesson {
    const TASK: &'static str = "Checking the lesson";

    type Output = Seeds;

    fn run(self, progress: &Progress, _: &dyn Fn(Seeds)) -> Result<Seeds> {
        Lesson::check(&self.0, progress)
    }
}

#[derive(Default)]
pub(super) struct Opening {
    reading: Job<Document>,
    checking: Option<(Document, Job<Seeds>)>,
}

impl Opening {
    pub fn start(task: &'static str, read: impl FnOnce(&Progress) -> Result<Document> + Send + 'static) -> Self {
        Self { reading: Job::start(task, read), checking: None }
    }

    pub fn is_busy(&self) -> bool {
        self.reading.is_busy() || self.checking.is_some()
    }

    /// Returns the share of the scenes that have been checked, while a lesson is being checked.
    pub fn progress(&self) -> Option<f64> {
        self.checking.as_ref()?.1.progress()
    }

    /// Gives the outcome if both parts have ended, and then not again.
    pub fn take(&mut self) -> Option<Result<Document>> {
        if let Some(outcome) = self.reading.take() {
            let Ok(document) = outcome else { return Some(outcome) };
            let Some(lesson) = document.unchecked_lesson() else { return Some(Ok(document)) };
            let job = Job::send(CheckLesson(lesson.text.to_string()));
            self.checking = Some((document, job));
        }
        let seeds = self.checking.as_mut()?.1.take()?;
        Some(self.checking.take()?.0.after_check(seeds))
    }
}
