//! Everything that a user can do, as plain data. Keys, menus, buttons, the help and the search box all use one table.

mod deeds;
mod needs;
mod recorder;
mod script;
mod shortcut;
mod table;

use bevy::{
    prelude::{App, AppExit, IntoScheduleConfigs, Last, Resource, Update, World, on_message},
    window::ExitSystems,
};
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
    extremes::ShowEnding,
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
    app.add_systems(Last, finish_waiting.after(ExitSystems).run_if(on_message::<AppExit>));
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
    ShowEnding(ShowEnding),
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

    /// Says whether a command may go ahead of a change in hand, and of the commands that wait for that.
    fn lets_pass(&self, command: &Command) -> bool {
        use EditCommand::{Move, Park, Remove};
        let ignores_camera = |waiting: &Command| matches!(waiting, Command::Edit(Park(_) | Move { .. } | Remove(_)));
        match command {
            Command::View(ViewCommand::Drag { .. } | ViewCommand::Turn(_) | ViewCommand::Zoom { .. }) => {
                self.0.iter().all(ignores_camera)
            }
            Command::View(_) | Command::Layout(_) | Command::Settings(_) => self.is_empty(),
            _ => false,
        }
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
        if is_changing(world) && !world.resource::<Outbox>().lets_pass(&command) {
            world.resource_mut::<Outbox>().hold(command);
        } else if world.resource::<Situation>().meets(command.need()) {
            carry_out(command, world);
            world.flush();
            features::settle(world);
        }
    }
}

fn is_changing(world: &World) -> bool {
    world.resource::<Timeline>().is_changing() || world.resource::<Remaking>().is_busy()
}

/// Sees a change in hand and the commands that wait for it to their end, so that closing the window loses none of them.
fn finish_waiting(world: &mut World) {
    dispatch(world);
    while is_changing(world) {
        std::thread::yield_now();
        world.run_schedule(Update);
        dispatch(world);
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
    let was_obeyed = before.was_obeyed(&command, world.resource()) || world.resource::<Remaking>().is_busy();
    if let Some(deed) = deeds::deed_of(&command, before).filter(|_| was_obeyed) {
        world.trigger(Did(deed));
    }
    world.trigger(recorder::CarriedOut(command, before));
}
