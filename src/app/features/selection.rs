//! The disc or region that is selected.

use bevy::prelude::*;

use super::{
    playback::{PlayCommand, Surveyor, Timeline},
    view::ViewCommand,
};
use crate::{RegionKind, geometry::Point, regions::Survey};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Selection>().init_resource::<Hover>().add_observer(obey);
}

/// Something that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Disc(usize),
    /// The region that holds this point, so that it stays selected while discs come and go.
    Region(Point),
}

impl Target {
    pub fn disc(self) -> Option<usize> {
        if let Self::Disc(disc) = self { Some(disc) } else { None }
    }

    /// The index of its region.
    pub fn region(self, survey: &Survey) -> Option<usize> {
        if let Self::Region(point) = self { survey.region_at(point) } else { None }
    }
}

#[derive(Resource, Default)]
pub(crate) struct Selection(pub Option<Target>);

impl Selection {
    /// The selected disc, if it is among those shown.
    pub fn disc(&self, timeline: &Timeline) -> Option<usize> {
        self.0?.disc().filter(|&disc| disc < timeline.shown())
    }
}

/// What the pointer is over. The canvas sets this afresh in each frame.
#[derive(Resource, Default)]
pub(crate) struct Hover {
    pub target: Option<Target>,
    /// Where the centre of a disc would go.
    pub point: Option<Point>,
    /// The disc that is being dragged there.
    pub held: Option<usize>,
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum SelectCommand {
    Select(Target),
    Clear,
    NextDisc,
    /// The largest region of a kind.
    Largest(RegionKind),
    /// Selects a region of the latest survey, and flies to it.
    GoTo(usize),
    GoToNext,
}

fn obey(
    command: On<SelectCommand>,
    mut selection: ResMut<Selection>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    mut commands: Commands,
) {
    match *command {
        SelectCommand::Select(target) => selection.0 = Some(target),
        SelectCommand::Clear => selection.0 = None,
        SelectCommand::NextDisc => {
            let next = selection.disc(&timeline).map_or(0, |disc| disc + 1);
            selection.0 = next.checked_rem(timeline.shown()).map(Target::Disc);
        }
        SelectCommand::Largest(kind) => {
            // The surveyor may lag, so this takes a survey of its own.
            let survey = timeline.parking_so_far().survey();
            selection.0 = survey.find(kind).map(|region| Target::Region(survey.regions[region].deepest));
        }
        SelectCommand::GoTo(index) => {
            let Some(region) = surveyor.latest().and_then(|survey| survey.regions.get(index)) else { return };
            selection.0 = Some(Target::Region(region.deepest));
            commands.trigger(PlayCommand::Pause);
            commands.trigger(ViewCommand::FlyTo(region.bounds));
        }
        SelectCommand::GoToNext => {
            let Some(survey) = surveyor.latest() else { return };
            let next = selection.0.and_then(|target| target.region(survey)).map_or(0, |region| region + 1);
            commands.trigger(SelectCommand::GoTo(next % survey.regions.len().max(1)));
        }
    }
}
