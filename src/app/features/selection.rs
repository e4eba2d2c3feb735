//! Selecting a disc or a region. What is selected is part of the look, so it is saved and exported with that.

use bevy::prelude::*;

use super::{
    playback::{PlayCommand, Surveyor, Timeline},
    solid::SolidOnShow,
    view::View,
};
use crate::{
    figure::{Target, solid::surface_solid},
    geometry::Point,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Hover>().add_observer(obey);
}

/// The selected disc, if it is among those shown.
pub(crate) fn selected_disc(view: &View, timeline: &Timeline) -> Option<usize> {
    view.look().selected?.disc().filter(|&disc| disc < timeline.shown())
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
    /// Selects a region of the latest survey, and flies to it.
    GoTo(usize),
    GoToNext,
    /// Turns the solid so that the selected region is in front.
    Face,
}

fn obey(
    command: On<SelectCommand>,
    mut view: ResMut<View>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    solid: Res<SolidOnShow>,
    mut commands: Commands,
) {
    let target = match *command {
        SelectCommand::Select(target) => Some(target),
        SelectCommand::Clear => None,
        SelectCommand::NextDisc => {
            let next = selected_disc(&view, &timeline).map_or(0, |disc| disc + 1);
            next.checked_rem(timeline.shown()).map(Target::Disc)
        }
        SelectCommand::GoTo(index) => {
            let Some(region) = surveyor.latest().and_then(|survey| survey.regions.get(index)) else { return };
            let (space, mut goal) = (timeline.parking().space(), view.look().clone());
            goal.frame_region(space, region);
            if let Some(projected) = solid.get() {
                goal.face(&projected.view.solid, space.tile().fold(region.deepest));
            }
            view.fly_to(goal);
            commands.trigger(PlayCommand::Pause);
            Some(Target::of(region))
        }
        SelectCommand::Face => {
            let space = timeline.parking().space();
            if let (Some(Target::Region(point)), [_, Some(_)]) = (view.look().selected, view.panes()) {
                let solid = surface_solid(space, view.look());
                view.steer().face(&solid, space.tile().fold(point));
            }
            return;
        }
        SelectCommand::GoToNext => {
            let Some(survey) = surveyor.latest() else { return };
            let next = view.look().selected.and_then(|target| target.region(survey)).map_or(0, |region| region + 1);
            return commands.trigger(SelectCommand::GoTo(next % survey.regions.len().max(1)));
        }
    };
    view.adjust().select(target);
}
