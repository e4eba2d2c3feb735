//! Tells what sort of deed each of the user's commands is, for judging a try and for recording one.

use bevy::prelude::World;

use super::Command;
use crate::{
    Space,
    app::features::{
        demonstrations::{DemonstrateCommand, Demonstrations},
        editing::EditCommand,
        finder::FindCommand,
        playback::{PlayCommand, Player, Timeline},
        selection::{SelectCommand, selected_disc},
        setup::StartCommand,
        view::{View, ViewCommand},
    },
    lessons::Deed,
};

/// How things stood before a command, as far as its meaning depends on that.
#[derive(Clone, Copy)]
pub(super) struct Before {
    pub lineage: u64,
    pub space: Space,
    pub shown: usize,
    pub selected_disc: Option<usize>,
    pub was_complete: bool,
    pub was_busy: bool,
    pub was_gluing: bool,
}

impl Before {
    pub fn of(world: &World) -> Self {
        let timeline = world.resource::<Timeline>();
        Self {
            lineage: timeline.revision().lineage,
            space: timeline.parking().space(),
            shown: timeline.shown(),
            selected_disc: selected_disc(world.resource::<View>(), timeline),
            was_complete: timeline.is_complete(),
            was_busy: world.resource::<Player>().is_busy(),
            was_gluing: world.resource::<Demonstrations>().is_gluing(),
        }
    }

    /// Says whether a command that has been carried out had its effect. One that replaces the discs may be refused.
    pub fn was_obeyed(self, command: &Command, timeline: &Timeline) -> bool {
        let is_tool = matches!(command, Command::Edit(EditCommand::Tool(_) | EditCommand::ToggleTool));
        let replaces = matches!(command, Command::Start(_) | Command::Shape(_) | Command::Edit(_)) && !is_tool;
        !replaces || timeline.revision().lineage != self.lineage
    }
}

/// Names the deed that a command is, if it is one.
pub(super) fn deed_of(command: &Command, before: Before) -> Option<Deed> {
    Some(match command {
        Command::Play(command) => match *command {
            PlayCommand::Toggle if before.was_busy => return None,
            PlayCommand::Toggle | PlayCommand::Play => Deed::Play,
            PlayCommand::Step(_) | PlayCommand::Forward => Deed::Step,
            PlayCommand::Finish => Deed::Finish,
            PlayCommand::Back => Deed::Back,
            PlayCommand::Seek(discs) if discs < before.shown => Deed::Back,
            PlayCommand::Seek(discs) if discs > before.shown => Deed::Play,
            _ => return None,
        },
        Command::Start(StartCommand::Again | StartCommand::NewSeed | StartCommand::Seed(_)) => Deed::Restart,
        Command::Start(StartCommand::Space(_) | StartCommand::Reshape { .. }) | Command::Shape(_) => Deed::Space,
        Command::Start(StartCommand::Mix { .. }) => Deed::Mix,
        Command::Start(
            StartCommand::Radius(_) | StartCommand::Ratio(_) | StartCommand::SizeRatio(_) | StartCommand::Slide { .. },
        ) => Deed::Resize,
        Command::Steer(_) => Deed::Steer,
        Command::Edit(EditCommand::Park(_) | EditCommand::ParkInMiddle) => Deed::Park,
        Command::Edit(EditCommand::Move { .. } | EditCommand::MoveSelectedToMiddle) => Deed::Move,
        Command::Edit(EditCommand::Remove(_) | EditCommand::RemoveSelected) => Deed::Remove,
        Command::View(ViewCommand::Probe(_)) => Deed::Probe,
        Command::View(
            ViewCommand::Apply(_) | ViewCommand::NextProjection | ViewCommand::NextPanes | ViewCommand::UsualLayers,
        ) => Deed::Show,
        Command::View(_) | Command::Select(SelectCommand::Face) => Deed::Look,
        Command::Select(SelectCommand::GoTo(_) | SelectCommand::GoToNext) => Deed::GoTo,
        Command::Select(_) => Deed::Select,
        Command::Demonstrate(
            DemonstrateCommand::ToggleGluing | DemonstrateCommand::GlueNextPair | DemonstrateCommand::Glue(_),
        ) => Deed::Glue,
        Command::Demonstrate(DemonstrateCommand::ToggleLift) => Deed::LiftOut,
        Command::Demonstrate(DemonstrateCommand::Relax | DemonstrateCommand::RelaxTo(_)) => Deed::Relax,
        Command::Demonstrate(DemonstrateCommand::Trace) => Deed::Trace,
        Command::Demonstrate(_) => Deed::Walk,
        Command::Find(FindCommand::Region(_) | FindCommand::TakeAdvice) => Deed::Find,
        Command::Find(FindCommand::Example { .. }) | Command::ShowEnding(_) => Deed::Example,
        _ => return None,
    })
}
