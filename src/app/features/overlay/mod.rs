//! What the window marks on the picture beyond its look: the step on show, landing discs, and what a lesson points out.
//!
//! The step and the labels are plain data, so that an export can draw them on another thread.

mod bite;
mod inks;
mod labels;
mod landing;
mod spotlight;
mod stepping;

use bevy::{ecs::system::SystemParam, prelude::*};
pub(crate) use inks::{Ink, ink_of, readout_colour, rings};
pub(crate) use landing::landing_marks;
use serde::{Deserialize, Serialize};
pub(crate) use spotlight::spotlight;
use stepping::StepOnShow;
pub(crate) use stepping::blame;

use super::{
    lessons::Teaching,
    playback::{Player, Timeline},
};
use crate::{
    figure::{Lens, Mark, Subject, legend::Key},
    lessons::Label,
};

#[derive(Serialize, Deserialize)]
pub(crate) struct OverlayContent {
    step: StepOnShow,
    labels: Vec<Label>,
}

#[derive(SystemParam)]
pub(crate) struct OverlayNow<'w> {
    timeline: Res<'w, Timeline>,
    player: Res<'w, Player>,
    teaching: Res<'w, Teaching>,
}

impl OverlayNow<'_> {
    pub fn get(&self) -> OverlayContent {
        let labels = self.teaching.labels(&self.timeline).to_vec();
        OverlayContent { step: StepOnShow::of(&self.timeline, &self.player), labels }
    }
}

impl OverlayContent {
    pub fn is_empty(&self) -> bool {
        matches!(self.step, StepOnShow::Nothing) && self.labels.is_empty()
    }

    pub fn marks(&self, subject: &Subject, lens: &dyn Lens) -> Vec<Mark> {
        let mut marks = self.step.marks(subject, lens);
        marks.extend(labels::marks(subject, lens, &self.labels));
        marks
    }

    /// The entries that the overlay adds to the legend.
    pub fn keys(&self, subject: &Subject) -> Vec<Key> {
        self.step.keys(subject)
    }
}
