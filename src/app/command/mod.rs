//! Everything that a user can do, as plain data. Keys, menus, buttons, the help and the search box all use one table.

mod deeds;
mod needs;
mod recorder;
mod script;
mod shortcut;
mod table;

use bevy::prelude::{App, IntoScheduleConfigs, Resource, World};
pub(super) use needs::{Need, Situation};
pub(super) use shortcut::Shortcut;
#[cfg(target_arch = "wasm32")]
pub(super) use table::DIGITS;
pub(super) use table::{Entry, TABLE, Topic};

use super::features::{
    self, Settle,
    authoring::{AuthorCommand, DraftCommand, PictureClicked, RecordCommand, TakePicture},
    comparing::CompareCommand,
    demonstrations::DemonstrateCommand,
    editing::EditCommand,
    experiments::ExperimentCommand,
    files::{CancelExport, CancelOpening, CopyCommandLine, FileCommand, LinkCommand, ReadTableAs},
    finder::FindCommand,
    history::HistoryCommand,
    layout::LayoutCommand,
    lessons::LessonCommand,
    notices::Notice,
    playback::{PlayCommand, Surveying},
    progress::ProgressCommand,
    recording::Recorder,
    selection::SelectCommand,
    settings::SettingsCommand,
    setup::{StartCommand, SteerCommand},
    shaping::ShapeCommand,
    tries::Did,
    view::ViewCommand,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Outbox>().init_resource::<Situation>().add_systems(Settle, needs::assess.after(Surveying));
    app.add_plugins((recorder::plugin, script::plugin));
}

/// Declares [`Command`] with one variant for each event that a feature observes.
macro_rules! commands {
    ($($variant:ident($event:ty),)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub(super) enum Command {
            $($variant($event),)*
        }

        impl Command {
            fn trigger(self, world: &mut World) {
                match self {
                    $(Self::$variant(event) => world.trigger(event),)*
                }
            }
        }

        $(impl From<$event> for Command {
            fn from(event: $event) -> Self {
                Self::$variant(event)
            }
        })*
    };
}

commands! {
    Play(PlayCommand),
    Start(StartCommand),
    Shape(ShapeCommand),
    Steer(SteerCommand),
    Edit(EditCommand),
    History(HistoryCommand),
    View(ViewCommand),
    Select(SelectCommand),
    Demonstrate(DemonstrateCommand),
    Find(FindCommand),
    Experiment(ExperimentCommand),
    Compare(CompareCommand),
    Lesson(LessonCommand),
    Progress(ProgressCommand),
    Draft(DraftCommand),
    Author(AuthorCommand),
    TakePicture(TakePicture),
    PictureClicked(PictureClicked),
    Record(RecordCommand),
    File(FileCommand),
    Link(LinkCommand),
    ReadTableAs(ReadTableAs),
    CancelExport(CancelExport),
    CancelOpening(CancelOpening),
    CopyCommandLine(CopyCommandLine),
    Layout(LayoutCommand),
    Settings(SettingsCommand),
    Notice(Notice),
}

impl Command {
    /// The command's row in the table. A command that carries a place or typed text has none.
    pub fn entry(&self) -> Option<&'static Entry> {
        TABLE.iter().find(|entry| entry.command == *self)
    }

    pub fn need(&self) -> Option<Need> {
        self.entry()?.need
    }
}

/// The commands that were sent since the last [`dispatch`].
#[derive(Resource, Default)]
pub(super) struct Outbox(Vec<Command>);

impl Outbox {
    pub fn send(&mut self, command: impl Into<Command>) {
        self.0.push(command.into());
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Carries out the commands in order, each in full and only if it is available by then.
pub(super) fn dispatch(world: &mut World) {
    for command in std::mem::take(&mut world.resource_mut::<Outbox>().0) {
        if world.resource::<Situation>().meets(command.need()) {
            carry_out(command, world);
            world.flush();
            features::settle(world);
        }
    }
}

/// Carries a command out, and tells whoever is judging or recording a try.
fn carry_out(command: Command, world: &mut World) {
    let (before, is_recording) = (deeds::Before::of(world), world.resource::<Recorder>().0.is_some());
    if is_recording && recorder::is_refused(&command) {
        return world.trigger(Notice { text: recorder::REFUSAL.into(), is_error: true });
    }
    world.trigger(recorder::Coming(command.clone(), before));
    command.clone().trigger(world);
    world.flush();
    if let Some(deed) = deeds::deed_of(&command, before).filter(|_| before.was_obeyed(&command, world.resource())) {
        world.trigger(Did(deed));
    }
    world.trigger(recorder::CarriedOut(command, before));
}
