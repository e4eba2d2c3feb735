//! Sets the discs on show beside true random parkings, as `discpark inspect --compare` does.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    UpdatePhase,
    job::Job,
    layout::LayoutCommand,
    notices::Notify,
    playback::{PlayCommand, Revision, Timeline},
};
use crate::{
    Comparison, Parking, error::Result, figure::Chart, lessons::Tab, parking::Noise, platform::Errand,
    progress::Progress, spec::carried,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Comparer>().add_observer(obey).add_systems(Update, collect.in_set(UpdatePhase::Collect));
}

#[derive(Serialize, Deserialize)]
struct Compare {
    /// The first `shown` discs of this parking are compared.
    #[serde(with = "carried")]
    parking: Arc<Parking>,
    shown: usize,
    noise: Noise,
}

impl Errand for Compare {
    const TASK: &str = "The comparison";

    type Output = Comparison;

    fn run(self, progress: &Progress, _so_far: &dyn Fn(Comparison)) -> Result<Comparison> {
        let mut parking = self.parking.cut_to(self.shown);
        if self.noise != parking.noise() {
            Arc::make_mut(&mut parking).note_noise(self.noise);
        }
        parking.compare_watched(None, progress)
    }
}

#[derive(Resource, Default)]
pub(crate) struct Comparer {
    job: Job<Comparison>,
    /// The job and its outcome are for these discs, and are dropped once others are on show.
    discs: Option<Revision>,
    pub outcome: Option<(Comparison, Chart)>,
    /// The user has typed this noise, for the run of this lineage.
    typed: Option<(u64, Noise)>,
}

impl Comparer {
    pub fn progress(&self) -> Option<f64> {
        self.job.progress()
    }

    /// Returns the noise that a comparison allows for: the one that was typed, or else the one that the file came with.
    pub fn noise(&self, timeline: &Timeline) -> Noise {
        let typed = self.typed.filter(|(lineage, _)| *lineage == timeline.revision().lineage);
        typed.map_or(timeline.parking().noise(), |(_, noise)| noise)
    }

    fn forget(&mut self) {
        *self = Self { typed: self.typed, ..default() };
    }
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum CompareCommand {
    Run,
    Cancel,
    /// Sets the noise from the text that the user typed.
    Noise(String),
}

fn obey(command: On<CompareCommand>, mut comparer: ResMut<Comparer>, timeline: Res<Timeline>, mut commands: Commands) {
    comparer.forget();
    match &*command {
        CompareCommand::Run => {
            let (parking, noise) = (Arc::clone(timeline.parking()), comparer.noise(&timeline));
            comparer.job = Job::send(Compare { parking, shown: timeline.shown(), noise });
            comparer.discs = Some(timeline.revision());
            commands.trigger(PlayCommand::Pause);
            commands.trigger(LayoutCommand::Show(Tab::Plots));
        }
        CompareCommand::Cancel => {}
        CompareCommand::Noise(text) => {
            let smallest = timeline.parking().recipe().smallest();
            let checked = text.parse().and_then(|noise: Noise| noise.check_against(smallest).map(|()| noise));
            comparer.typed =
                commands.report(checked).map(|noise| (timeline.revision().lineage, noise)).or(comparer.typed);
        }
    }
}

fn collect(mut comparer: ResMut<Comparer>, timeline: Res<Timeline>, mut commands: Commands) {
    if comparer.discs.is_some_and(|discs| discs != timeline.revision()) {
        comparer.forget();
    }
    if let Some(comparison) = comparer.job.take().and_then(|outcome| commands.report(outcome)) {
        let chart = Chart::of_comparison(&comparison);
        comparer.outcome = Some((comparison, chart));
    }
}
