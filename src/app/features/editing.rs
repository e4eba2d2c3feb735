//! Parking, moving and removing discs by hand.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    autosave::WorkId,
    history::{Origin, Replace},
    notices::Notify,
    playback::{PlayCommand, Remaking, Timeline},
    selection::{SelectCommand, selected_disc},
    solid::{Projected, SolidOnShow},
    view::View,
};
use crate::{
    Parking,
    figure::Target,
    geometry::Point,
    parking::{Arrival, Placed, Stage},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Tool>().init_resource::<Actor>().add_observer(obey).add_observer(apply);
}

/// What a click on the picture does.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tool {
    #[default]
    Inspect,
    Edit,
    /// The click is for the editor of lessons, which has asked for one.
    Point,
}

/// Who is working the window. Only the user's own edits are kept as work.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Actor {
    #[default]
    User,
    /// A script is performing a lesson's try.
    Script,
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum EditCommand {
    Tool(Tool),
    ToggleTool,
    Park(Point),
    /// Moves a disc. All the moves of one drag are undone together.
    Move {
        disc: usize,
        to: Point,
        mid_drag: bool,
    },
    Remove(usize),
    ParkInMiddle,
    MoveSelectedToMiddle,
    RemoveSelected,
}

/// One change to the discs shown: without `disc` it adds one, and without `to` it removes one.
#[derive(Event, Clone, Copy)]
struct Edit {
    disc: Option<usize>,
    to: Option<Point>,
    amend: bool,
}

fn obey(
    command: On<EditCommand>,
    mut tool: ResMut<Tool>,
    timeline: Res<Timeline>,
    view: Res<View>,
    solid: Res<SolidOnShow>,
    mut commands: Commands,
) {
    let on_solid = solid.get().filter(|_| view.panes()[0].is_none());
    let middle = match on_solid {
        Some(Projected { view, tints, .. }) => view.pick(view.pane.middle(), tints),
        None => Some(view.camera(timeline.parking().space()).world_from_view.origin()),
    };
    let selected = selected_disc(&view, &timeline);
    let edit = match *command {
        EditCommand::Tool(new) => return take_up(new, &mut tool, &mut commands),
        EditCommand::ToggleTool => {
            let other = if *tool == Tool::Edit { Tool::Inspect } else { Tool::Edit };
            return take_up(other, &mut tool, &mut commands);
        }
        EditCommand::Park(at) => Edit { disc: None, to: Some(at), amend: false },
        EditCommand::Move { disc, to, mid_drag } => Edit { disc: Some(disc), to: Some(to), amend: mid_drag },
        EditCommand::Remove(disc) => Edit { disc: Some(disc), to: None, amend: false },
        EditCommand::ParkInMiddle | EditCommand::MoveSelectedToMiddle if middle.is_none() => {
            return commands.complain("Turn the solid so that the place you want is in the middle of the picture.");
        }
        EditCommand::ParkInMiddle => Edit { disc: None, to: middle, amend: false },
        EditCommand::MoveSelectedToMiddle | EditCommand::RemoveSelected if selected.is_none() => return,
        EditCommand::MoveSelectedToMiddle => Edit { disc: selected, to: middle, amend: false },
        EditCommand::RemoveSelected => Edit { disc: selected, to: None, amend: false },
    };
    commands.trigger(edit);
}

fn take_up(new: Tool, tool: &mut Tool, commands: &mut Commands) {
    *tool = new;
    if new == Tool::Edit {
        commands.trigger(PlayCommand::Pause);
    }
}

fn apply(
    edit: On<Edit>,
    timeline: Res<Timeline>,
    (origin, actor): (Res<Origin>, Res<Actor>),
    mut remaking: ResMut<Remaking>,
    mut commands: Commands,
) {
    if edit.disc.is_some_and(|disc| disc >= timeline.shown()) {
        return;
    }
    if edit.to.is_some_and(|to| !timeline.parking().tile().is_within_walls(to)) {
        return commands.complain("A disc may overhang a wall, but its centre must stay inside.");
    }
    if edit.to.is_some_and(|to| !timeline.is_clear_of_walls(to, edit.disc)) {
        return commands.complain("No room there: these walls keep the whole disc inside.");
    }
    if edit.disc.is_none() && timeline.probe() == 0.0 {
        return commands.complain("A new disc has the probe's radius, which is 0: make the probe larger.");
    }
    if edit.to.is_some_and(|to| !timeline.blockers(to, edit.disc).is_empty()) {
        return commands.complain("No room there: that disc would overlap another.");
    }
    // An edit that drops later discs starts a new piece of work, so that the kept one still has them.
    let origin = match *origin {
        _ if *actor == Actor::Script => Origin::Process,
        Origin::Hand(work) if !timeline.is_rewound() => Origin::Hand(work),
        _ => Origin::Hand(WorkId::fresh()),
    };
    let (edit, parking, shown, probe) = (*edit, Arc::clone(timeline.parking()), timeline.shown(), timeline.probe());
    let selected = (edit.to.is_some() && *actor == Actor::User).then(|| Target::Disc(edit.disc.unwrap_or(shown)));
    remaking.start(&timeline, &mut commands, move || {
        let new = Replace { origin, amend: edit.amend, ..Replace::listed(edit.of(&parking, shown, probe), probe) };
        move |commands: &mut Commands| {
            commands.trigger(new);
            selected.into_iter().for_each(|target| commands.trigger(SelectCommand::Select(target)));
        }
    });
}

impl Edit {
    /// Makes the parking that the edit leaves of the first `shown` discs. A new disc has the radius `probe`.
    fn of(self, parking: &Parking, shown: usize, probe: f64) -> Parking {
        let place = self.disc.map_or(shown..shown, |disc| disc..disc + 1);
        let when = parking.arrivals()[..place.end].last().copied().unwrap_or_default();
        let arrival = Arrival::new(Stage::Given, when.time, when.attempts());
        let radius = self.disc.map_or(probe, |disc| parking.radius_of(disc));
        let centre = self.to.map(|to| parking.tile().bring_in(to));
        let (before, after) = (parking.placed().take(place.start), parking.placed().take(shown).skip(place.end));
        parking.with_discs(before.chain(centre.map(|centre| Placed { centre, radius, arrival })).chain(after))
    }
}
