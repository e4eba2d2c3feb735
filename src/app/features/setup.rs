//! Choosing the surface, the size of the discs, and how the process goes on.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    MAX_WINDOW_DISCS,
    editing::Tool,
    history::{Origin, Replace},
    notices::Notify,
    playback::{PlayCommand, Player, Remaking, Timeline},
};
use crate::{
    Parking, Space,
    error::Result,
    parking::{Mixture, Recipe, Stage, Switch, fresh_seed},
    space::Walls,
    text::{parse_number, parse_whole},
};

/// Two spaces are taken to be in the same units if their areas are within this factor.
const SAME_UNITS: f64 = 30.0;

/// The mixtures that are offered by name.
const MIXTURES: [(&str, &str); 6] = [
    ("Equal discs", "1"),
    ("Two sizes, competing", "1:1 0.5:1"),
    ("Two sizes, large ones first", "1 0.5 in-turn"),
    ("Mostly large, a few small", "1:30 0.4:1"),
    ("Boulders and sand", "1:1 0.12:2"),
    ("Four sizes in turn", "1 0.5 0.25 0.125 in-turn"),
];

pub(crate) fn mixtures() -> impl Iterator<Item = (&'static str, Mixture)> {
    MIXTURES.into_iter().filter_map(|(name, mixture)| Some((name, mixture.parse().ok()?)))
}

pub(super) fn plugin(app: &mut App) {
    app.add_observer(start_again).add_observer(steer);
}

/// Starts again on an empty surface, with one setting changed. Text is as the user typed it.
#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum StartCommand {
    Again,
    NewSeed,
    Seed(String),
    /// Changes to another space at the same ratio, as far as the limit on discs allows.
    Space(Space),
    /// Gives the same sort of space another shape or size. All the changes of one drag are undone together.
    Reshape {
        space: Space,
        mid_drag: bool,
    },
    /// Changes to other sizes, at the same radius as far as they allow. All the changes of one drag are undone
    /// together.
    Mix {
        mixture: Mixture,
        mid_drag: bool,
    },
    Radius(String),
    Ratio(String),
    SizeRatio(String),
    /// Takes a ratio from the slider or a preset. All the changes of one drag are undone together.
    Slide {
        ratio: f64,
        mid_drag: bool,
    },
}

impl StartCommand {
    fn parking(&self, old: &Parking) -> Result<Parking> {
        let (space, mut new) = (old.space(), old.recipe());
        match self {
            Self::Again => {}
            Self::NewSeed => new.seed = fresh_seed(),
            Self::Seed(text) => new.seed = parse_whole(text)?,
            Self::Space(space) => new = fitted(Recipe { space: *space, radius: space.inradius() / old.ratio(), ..new }),
            Self::Reshape { space, .. } => {
                new = fitted(Recipe { space: *space, radius: radius_after_reshaping(old, *space), ..new });
            }
            Self::Mix { mixture, .. } => new = fitted(Recipe { mixture: *mixture, ..new }),
            Self::Radius(text) => new.radius = parse_number(text)?,
            Self::Ratio(text) => new.radius = space.radius_at(parse_number(text)?)?,
            Self::SizeRatio(text) => new.radius = space.radius_of_balls(parse_number(text)?)?,
            Self::Slide { ratio, .. } => new.radius = space.radius_at(*ratio)?,
        }
        // A field of view has only the discs that were measured, so a new run gets a box of its size.
        if new.space.is_field() {
            new.space = new.space.with_walls(Walls::StopCentres);
        }
        new.within(MAX_WINDOW_DISCS)?.start()
    }

    fn is_mid_drag(&self) -> bool {
        matches!(
            self,
            Self::Slide { mid_drag: true, .. }
                | Self::Reshape { mid_drag: true, .. }
                | Self::Mix { mid_drag: true, .. }
        )
    }
}

/// Gives the recipe the nearest radius at which its discs fit the tile and are not too many for the window.
fn fitted(recipe: Recipe) -> Recipe {
    let [least, most] = recipe.radius_range(MAX_WINDOW_DISCS);
    Recipe { radius: recipe.radius.max(least).min(most), ..recipe }
}

/// The radius for a reshaped space. The discs keep their size, unless the space seems to be in other units now, and
/// then they keep their number.
fn radius_after_reshaping(old: &Parking, space: Space) -> f64 {
    let is_alike = (SAME_UNITS.recip()..SAME_UNITS).contains(&(space.area() / old.space().area()));
    if is_alike { old.radius() } else { space.radius_for(old.space().expected_discs(old.radius())) }
}

/// Replaces the parking with an empty one. The new run plays, unless the user had paused the old one or is editing.
fn start_again(
    command: On<StartCommand>,
    timeline: Res<Timeline>,
    player: Res<Player>,
    (tool, origin): (Res<Tool>, Res<Origin>),
    mut commands: Commands,
) {
    let Some(parking) = commands.report(command.parking(timeline.parking())) else { return };
    commands.trigger(Replace { amend: command.is_mid_drag(), ..Replace::with(parking) });
    if matches!(*origin, Origin::Hand(_)) && *command != StartCommand::Again {
        commands.say("That starts an empty surface. Undo brings your discs back.");
    }
    if (player.is_busy() || timeline.is_complete()) && *tool == Tool::Inspect {
        commands.trigger(PlayCommand::Play);
    }
}

/// Changes how the process goes on from the place shown, dropping any later discs.
#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum SteerCommand {
    Branch,
    /// Goes to the fine stage now, or back to the coarse one.
    ToggleStage,
    /// Sets n_coarse, as the user typed it.
    Switch(String),
}

fn steer(
    command: On<SteerCommand>,
    mut timeline: ResMut<Timeline>,
    player: Res<Player>,
    origin: Res<Origin>,
    mut remaking: ResMut<Remaking>,
    mut commands: Commands,
) {
    let mut switch = timeline.parking().switch();
    let remark = match &*command {
        SteerCommand::Branch => Some("The discs from here on will be drawn afresh."),
        SteerCommand::ToggleStage => None,
        SteerCommand::Switch(text) => {
            let Some(typed) = commands.report(text.parse()) else { return };
            switch = typed;
            timeline.is_complete().then_some("This parking is complete: restart to see the new setting.")
        }
    };
    let (command, stage) = (command.clone(), timeline.now().stage());
    let change = move |parking: &mut Parking| match command {
        SteerCommand::Branch => parking.reseed(fresh_seed()),
        SteerCommand::ToggleStage => leave_stage(parking, stage),
        SteerCommand::Switch(_) => parking.set_switch(switch),
    };
    let tell = move |commands: &mut Commands| remark.into_iter().for_each(|remark| commands.say(remark));
    if !timeline.is_rewound() {
        timeline.change(|run| run.steer(change));
        return tell(&mut commands);
    }
    let (whole, shown, probe) = (Arc::clone(timeline.parking()), timeline.shown(), timeline.probe());
    let (origin, goes_on) = (origin.after_branching(), player.is_busy());
    remaking.start(&timeline, &mut commands, move || {
        let mut parking = whole.up_to(shown);
        change(&mut parking);
        let new = Replace { origin, ..Replace::listed(parking, probe) };
        move |commands: &mut Commands| {
            commands.trigger(new);
            if goes_on {
                commands.trigger(PlayCommand::Play);
            }
            tell(commands);
        }
    });
}

fn leave_stage(parking: &mut Parking, stage: Stage) {
    let other = if stage == Stage::Fine { Stage::Coarse } else { Stage::Fine };
    // `Never` and `After(0)` each allow one stage only, so they give way to the paper's setting.
    if matches!((parking.switch(), other), (Switch::Never, Stage::Fine) | (Switch::After(0), Stage::Coarse)) {
        parking.set_switch(Switch::PAPER);
    }
    parking.set_stage(other);
}
