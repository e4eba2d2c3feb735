//! Asking the user for a path. No file is replaced unless they have said so of that very file.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::{ecs::system::NonSendMarker, prelude::*, window::WindowFocused};

use super::{
    Purpose, Request, Transfer,
    offer::{EarlierRequests, Offers},
    request::with_ending,
    system_dialog::{self, Answer, Parent, Question},
};
use crate::app::features::{UpdatePhase, job::Job, notices::Notify, playback::PlayCommand, settings::Settings};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Prompt>()
        .init_resource::<EarlierRequests>()
        .insert_resource(SystemDialog::new(system_dialog::ask))
        .add_message::<WindowFocused>()
        .add_observer(obey)
        .add_systems(Update, ((watch_focus, collect_answer).chain(), open_dropped_files).in_set(UpdatePhase::Collect));
}

/// What the user is being asked.
#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub(crate) enum Prompt {
    #[default]
    Nothing,
    /// The system's dialog is up.
    System(Request),
    /// The window's own dialog is up.
    Typing(Request),
    /// The user is asked whether to replace this file.
    Replace(Request, PathBuf),
    /// The user is asked how to read the table in the `Preview`.
    Table,
}

/// The function that shows the system's dialog, which tests replace, and the job that waits for its answer.
#[derive(Resource)]
pub(crate) struct SystemDialog {
    pub ask: Arc<dyn Fn(&Question) -> Answer + Send + Sync>,
    job: Job<Answer>,
    /// Whether the window has lost the keyboard since the dialog was asked for, as it does when a dialog comes up.
    has_lost_focus: bool,
}

impl SystemDialog {
    pub fn new(ask: impl Fn(&Question) -> Answer + Send + Sync + 'static) -> Self {
        Self { ask: Arc::new(ask), job: Job::default(), has_lost_focus: false }
    }

    fn open(&mut self, request: Request, last_file: Option<&PathBuf>) -> Prompt {
        self.start(request, last_file, false)
    }

    fn start(&mut self, request: Request, last_file: Option<&PathBuf>, skips_portal: bool) -> Prompt {
        let target = request.target();
        let name = target.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let folder = [Some(&target), last_file].into_iter().flatten().filter_map(|path| path.parent());
        let question = Question {
            title: request.purpose.title(),
            save: request.format().map(|format| (format, name)),
            folder: folder
                .chain([Path::new(".")])
                .find(|folder| folder.is_dir())
                .and_then(|folder| std::path::absolute(folder).ok()),
            parent: Parent::find(),
            skips_portal,
        };
        self.has_lost_focus = false;
        let ask = Arc::clone(&self.ask);
        self.job = Job::start("The system's dialog", move |_| Ok(ask(&question)));
        Prompt::System(request)
    }
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum FileCommand {
    /// Asks for a path: with the system's dialog if there is no format to choose, and otherwise with the window's own.
    Ask(Purpose),
    /// Asks for a path with the window's own dialog.
    Type(Purpose),
    Open(PathBuf),
    /// Shows the window's own dialog with this content.
    Fill(Request),
    /// Goes from the window's own dialog to the system's.
    Browse,
    /// Answers yes to whatever is being asked.
    Accept,
    Cancel,
}

fn obey(
    command: On<FileCommand>,
    mut prompt: ResMut<Prompt>,
    mut dialog: ResMut<SystemDialog>,
    mut offers: Offers,
    settings: Res<Settings>,
    mut commands: Commands,
) {
    match &*command {
        // A run that went on would leave its preview behind.
        FileCommand::Ask(Purpose::Export) | FileCommand::Type(Purpose::Export) => commands.trigger(PlayCommand::Pause),
        FileCommand::Fill(request) => offers.remember(request),
        _ => {}
    }
    let mut request = |purpose| offers.request(purpose);
    *prompt = match (command.clone(), std::mem::take(&mut *prompt)) {
        (FileCommand::Ask(_), waiting @ Prompt::System(_)) => waiting,
        (FileCommand::Ask(purpose), _) if purpose.formats().len() < 2 => {
            dialog.open(request(purpose), settings.recent.first())
        }
        (FileCommand::Ask(purpose) | FileCommand::Type(purpose), _) => Prompt::Typing(request(purpose)),
        (FileCommand::Open(path), _) => go_ahead(request(Purpose::Open), path, &mut commands),
        (FileCommand::Fill(request), _) => Prompt::Typing(request),
        (FileCommand::Browse, Prompt::Typing(request)) => dialog.open(request, settings.recent.first()),
        (FileCommand::Accept, Prompt::Typing(request)) if !request.typed.trim().is_empty() => {
            let path = request.target();
            go_ahead_unless_taken(request, path, &mut commands)
        }
        (FileCommand::Accept, Prompt::Replace(request, path)) => go_ahead(request, path, &mut commands),
        (FileCommand::Accept, Prompt::Table) => {
            commands.trigger(super::preview::Accept);
            Prompt::Table
        }
        (FileCommand::Cancel, Prompt::Replace(request, path)) => {
            Prompt::Typing(Request { typed: path.display().to_string(), ..request })
        }
        (FileCommand::Cancel, _) => Prompt::Nothing,
        (FileCommand::Browse | FileCommand::Accept, unchanged) => unchanged,
    };
}

fn go_ahead(request: Request, path: PathBuf, commands: &mut Commands) -> Prompt {
    commands.trigger(Transfer { request, path });
    Prompt::Nothing
}

fn go_ahead_unless_taken(request: Request, path: PathBuf, commands: &mut Commands) -> Prompt {
    if request.purpose != Purpose::Open && path.is_file() {
        Prompt::Replace(request, path)
    } else {
        go_ahead(request, path, commands)
    }
}

fn watch_focus(mut changes: MessageReader<WindowFocused>, mut dialog: ResMut<SystemDialog>) {
    for change in changes.read() {
        dialog.has_lost_focus |= !change.focused;
    }
}

/// This may start another dialog, whose parent window can be found only on the main thread.
fn collect_answer(
    _main_thread: NonSendMarker,
    mut prompt: ResMut<Prompt>,
    mut dialog: ResMut<SystemDialog>,
    settings: Res<Settings>,
    mut commands: Commands,
) {
    // The user may have given up on the system's dialog meanwhile.
    let (Some(answer), Prompt::System(request)) = (dialog.job.take(), &*prompt) else { return };
    let request = request.clone();
    *prompt = match answer {
        Ok(Answer::Chosen(chosen)) => {
            // The system's dialog asked about the name as it was typed, and knew nothing of an ending added now.
            let path = with_ending(chosen.clone(), request.format());
            if path == chosen {
                go_ahead(request, path, &mut commands)
            } else {
                go_ahead_unless_taken(request, path, &mut commands)
            }
        }
        // Nobody can have closed a dialog that never had the keyboard, so the portal has failed.
        Ok(Answer::ClosedOrFailed) if !dialog.has_lost_focus => dialog.start(request, settings.recent.first(), true),
        Ok(Answer::Cancelled | Answer::ClosedOrFailed) => {
            // Some dialogs also answer "cancelled" when they fail to come up.
            commands.say("Cancelled. If no dialog came up, the File menu can also take a typed path.");
            Prompt::Nothing
        }
        Ok(Answer::ComesAsDrop) => Prompt::Nothing,
        Ok(Answer::Failed) => Prompt::Typing(Request {
            message: Some("No system dialog answered. Type the path instead.".into()),
            ..request
        }),
        Err(error) => Prompt::Typing(Request { message: Some(error.to_string()), ..request }),
    };
}

fn open_dropped_files(mut drops: MessageReader<FileDragAndDrop>, mut commands: Commands) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            commands.trigger(FileCommand::Open(path_buf.clone()));
        }
    }
}
