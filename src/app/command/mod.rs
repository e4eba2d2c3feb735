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
    playback::{PlayCommand, Remaking, Surveying, Timeline},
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

    /// Keeps a command for a later frame. The moves of one drag become one, to where the last of them leads.
    fn hold(&mut self, command: Command) {
        if let Some(Command::Edit(EditCommand::Move { disc: held, to: goal, .. })) = self.0.last_mut()
            && let Command::Edit(EditCommand::Move { disc, to, mid_drag: true }) = command
            && disc == *held
        {
            *goal = to;
        } else {
            self.0.push(command);
        }
    }
}

/// Carries out the commands in order, each in full and only if it is available by then.
///
/// While a job is changing the discs, a command that could depend on them waits, and so do all that come after it.
pub(super) fn dispatch(world: &mut World) {
    for command in std::mem::take(&mut world.resource_mut::<Outbox>().0) {
        let is_changing = world.resource::<Timeline>().is_changing() || world.resource::<Remaking>().is_busy();
        let only_looks = matches!(command, Command::View(_) | Command::Layout(_) | Command::Settings(_));
        if is_changing && !(only_looks && world.resource::<Outbox>().is_empty()) {
            world.resource_mut::<Outbox>().hold(command);
        } else if world.resource::<Situation>().meets(command.need()) {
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
