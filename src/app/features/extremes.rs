//! The fewest and the most discs that can park at the radius on show. Either can take the place of the random run.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    UpdatePhase,
    history::{Origin, Replace},
    job::Job,
    layout::{Layout, LayoutCommand, PanelSide},
    notices::Notify,
    playback::Timeline,
};
use crate::{
    Parking, Space,
    error::Result,
    extremes::{ArrangeGoal, Extreme, is_within_reach},
    lessons::{Ending, Tab},
    platform::Errand,
    progress::Progress,
};

/// A search starts when the radius has stayed the same for this many seconds, and so not at each move of a drag.
const REST: f64 = 0.25;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Extremes>().add_observer(obey).add_systems(Update, keep_up.in_set(UpdatePhase::Collect));
}

#[derive(Serialize, Deserialize)]
struct Seek {
    space: Space,
    radius: f64,
    goal: ArrangeGoal,
}

impl Errand for Seek {
    const TASK: &str = "The search for the extremes";

    type Output = Extreme;

    fn run(self, progress: &Progress, so_far: &dyn Fn(Extreme)) -> Result<Extreme> {
        Extreme::find(self.space, self.radius, self.goal, progress, |extreme| so_far(extreme.clone()))
    }
}

/// Why the discs on show have no extremes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Unequal,
    Field,
    TooSmall,
}

impl Obstacle {
    pub fn of(parking: &Parking) -> Option<Self> {
        let obstacles = [
            (Self::Field, parking.space().is_field()),
            (Self::Unequal, parking.is_mixed()),
            (Self::TooSmall, !is_within_reach(parking.space(), parking.radius())),
        ];
        obstacles.into_iter().find_map(|(obstacle, is_there)| is_there.then_some(obstacle))
    }
}

/// One of the two extremes, as far as it is known.
#[derive(Default)]
pub(crate) struct Candidate {
    pub parking: Option<Arc<Parking>>,
    /// An arrangement of so many discs goes further, but has chance zero.
    pub by_a_hair: Option<usize>,
    search: Job<Extreme>,
}

impl Candidate {
    pub fn progress(&self) -> Option<f64> {
        self.search.progress()
    }

    fn collect(&mut self, on_show: &Parking) -> Result<()> {
        let last = self.search.take().transpose()?;
        if let Some(extreme) = last.or(self.search.take_so_far().pop()) {
            self.by_a_hair = extreme.discs_by_a_hair();
            // A new run that starts from the extreme keeps the settings of the one on show.
            self.parking = Some(extreme.parking(on_show.seed(), on_show.switch())?.into());
        }
        Ok(())
    }
}

/// A run as it was on show, when an extreme took its place.
#[derive(Clone)]
struct SetAside {
    parking: Arc<Parking>,
    shown: usize,
    origin: Origin,
}

#[derive(Resource, Default)]
pub(crate) struct Extremes {
    /// The candidates are for this space and radius, while those have extremes.
    sought_for: Option<(Space, f64)>,
    pub fewest: Candidate,
    pub most: Candidate,
    set_aside: Option<SetAside>,
    /// The search has been due for so many seconds.
    due_for: Option<f64>,
    has_started: bool,
    /// This is to be shown as soon as its search has ended, unless the parking of this lineage has left the picture by
    /// then.
    wanted: Option<(Ending, u64)>,
}

impl Extremes {
    pub fn candidate(&self, ending: Ending) -> Option<&Candidate> {
        match ending {
            Ending::Fewest => Some(&self.fewest),
            Ending::Random => None,
            Ending::Most => Some(&self.most),
        }
    }

    /// Says which of the three is in the picture. Whatever is no extreme counts as the random one.
    pub fn on_show(&self, timeline: &Timeline) -> Ending {
        let found = |ending| self.candidate(ending)?.parking.as_ref();
        let is_on_show =
            |&ending: &Ending| found(ending).is_some_and(|parking| Arc::ptr_eq(parking, timeline.parking()));
        [Ending::Fewest, Ending::Most].into_iter().find(is_on_show).unwrap_or(Ending::Random)
    }

    /// Returns one of the three parkings, if it is known, with the number of its discs to show.
    pub fn discs(&self, ending: Ending, timeline: &Timeline) -> Option<(Arc<Parking>, usize)> {
        match self.candidate(ending) {
            Some(candidate) => candidate.parking.as_ref().map(|parking| (Arc::clone(parking), parking.len())),
            None if self.on_show(timeline) == ending => Some((Arc::clone(timeline.parking()), timeline.shown())),
            None => self.set_aside.as_ref().map(|run| (Arc::clone(&run.parking), run.shown)),
        }
    }

    /// Says whether an extreme that was asked for is still to come.
    pub fn is_awaited(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.is_awaited() || self.due_for.is_some() || self.fewest.search.is_busy() || self.most.search.is_busy()
    }

    /// Forgets what was found for other discs than those on show.
    fn follow(&mut self, parking: &Parking) {
        let size = Obstacle::of(parking).is_none().then(|| (parking.space(), parking.radius()));
        if size != self.sought_for {
            *self = Self { sought_for: size, ..default() };
        }
    }

    fn start(&mut self) {
        let Some((space, radius)) = self.sought_for.filter(|_| !self.has_started) else { return };
        self.fewest.search = Job::send(Seek { space, radius, goal: ArrangeGoal::Covering });
        self.most.search = Job::send(Seek { space, radius, goal: ArrangeGoal::Packing });
        self.has_started = true;
    }

    /// Puts the parking that is wanted in the picture, if it is ready.
    fn show_wanted(&mut self, timeline: &Timeline, origin: &Origin, commands: &mut Commands) {
        self.wanted.take_if(|(_, lineage)| *lineage != timeline.revision().lineage);
        let is_ready = |(ending, _): &(Ending, u64)| self.candidate(*ending).and_then(Candidate::progress).is_none();
        let Some((ending, _)) = self.wanted.filter(is_ready) else { return };
        self.wanted = None;
        let on_show = self.on_show(timeline);
        let Some((parking, shown)) = self.discs(ending, timeline).filter(|_| ending != on_show) else { return };
        if on_show == Ending::Random {
            let parking = Arc::clone(timeline.parking());
            self.set_aside = Some(SetAside { parking, shown: timeline.shown(), origin: origin.clone() });
        }
        let origin = self.set_aside.as_ref().filter(|_| ending == Ending::Random).map(|run| run.origin.clone());
        commands.trigger(Replace { shown, origin: origin.unwrap_or_default(), ..Replace::with(parking) });
    }
}

/// Puts one of the three parkings in the picture, and opens the Extremes tab.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) struct ShowEnding(pub Ending);

fn obey(
    command: On<ShowEnding>,
    mut extremes: ResMut<Extremes>,
    (timeline, origin): (Res<Timeline>, Res<Origin>),
    mut commands: Commands,
) {
    commands.trigger(LayoutCommand::Show(Tab::Extremes));
    extremes.follow(timeline.parking());
    extremes.start();
    extremes.wanted = Some((command.0, timeline.revision().lineage));
    extremes.show_wanted(&timeline, &origin, &mut commands);
}

fn keep_up(
    mut extremes: ResMut<Extremes>,
    (timeline, origin, layout): (Res<Timeline>, Res<Origin>, Res<Layout>),
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    extremes.follow(timeline.parking());
    let is_in_sight = layout.tab == Tab::Extremes && layout.shows(PanelSide::Right);
    let is_due = is_in_sight && extremes.sought_for.is_some() && !extremes.has_started;
    extremes.due_for = is_due.then(|| extremes.due_for.map_or(0.0, |seconds| seconds + time.delta_secs_f64()));
    if extremes.due_for.is_some_and(|seconds| seconds >= REST) {
        extremes.start();
    }
    commands.report(extremes.fewest.collect(timeline.parking()));
    commands.report(extremes.most.collect(timeline.parking()));
    extremes.show_wanted(&timeline, &origin, &mut commands);
}
