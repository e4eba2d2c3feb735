//! Reading and writing the file that was chosen, beside the window.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::{
    CancelOpening, Document, FileCommand, Purpose, Request, Transfer,
    export::{Export, ExportSources},
    opening::Opening,
};
use crate::{
    app::features::{
        UpdatePhase,
        authoring::Authoring,
        autosave::Autosave,
        experiments::{Experiment, Experiments},
        job::Job,
        notices::Notify,
        playback::{PlayCommand, Remaking, Revision, Timeline},
        settings::SettingsCommand,
    },
    error::Result,
    figure::draw_charts,
    files::{self, Format},
    lessons::Lesson,
    platform::{Errand, disk},
    terminal::tell,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Transfers>()
        .add_observer(start)
        .add_observer(cancel)
        .add_observer(|_: On<CancelOpening>, mut transfers: ResMut<Transfers>| transfers.reading = None)
        .add_systems(Update, (collect_read, collect_written).in_set(UpdatePhase::Collect));
}

/// Gives up the export in hand, and leaves any old file as it was.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) struct CancelExport;

#[derive(Resource, Default)]
pub(crate) struct Transfers {
    /// Each job has its request beside it, so that the dialog can come back however the job fails.
    reading: Option<(Transfer, Opening)>,
    /// A write also has the discs that were on show when it began.
    writing: Option<(Transfer, Job<()>, Revision)>,
    /// The parking file last saved.
    saved: Option<(PathBuf, Revision)>,
}

impl Transfers {
    pub fn is_busy(&self) -> bool {
        self.reading.is_some() || self.writing.is_some()
    }

    /// Says how far the check of a file's lesson has got.
    pub fn checked(&self) -> Option<f64> {
        self.reading.as_ref()?.1.progress()
    }

    /// How far a write has got.
    pub fn progress(&self) -> Option<f64> {
        self.writing.as_ref()?.1.progress()
    }

    /// The file that these very discs were saved to.
    pub(super) fn saved_as(&self, revision: Revision) -> Option<&Path> {
        self.saved.as_ref().filter(|saved| saved.1 == revision).map(|saved| saved.0.as_path())
    }
}

/// A write ends before the program does, however that is closed.
impl Drop for Transfers {
    fn drop(&mut self) {
        let Some((_, job, _)) = &mut self.writing else { return };
        tell("finishing a file; Ctrl-C gives it up");
        if let Some(Err(error)) = job.finish() {
            tell(format_args!("error: {error}"));
        }
    }
}

fn start(
    transfer: On<Transfer>,
    mut transfers: ResMut<Transfers>,
    sources: ExportSources,
    (experiments, authoring): (Res<Experiments>, Res<Authoring>),
    mut commands: Commands,
) {
    let transfer = transfer.clone();
    let Transfer { request, path } = transfer.clone();
    let job = match request.purpose {
        Purpose::Open => {
            let job = Opening::start("Reading the file", move |progress| Document::open(&path, None, progress));
            return transfers.reading = Some((transfer, job));
        }
        _ if transfers.writing.is_some() => {
            return ask_again(transfer, "Another file is still being written.".into(), &mut commands);
        }
        Purpose::SweepData | Purpose::SweepPlot => write_experiment(request, path, experiments.shown()),
        Purpose::Lesson => write_lesson(path, authoring.lesson()),
        Purpose::Save | Purpose::Export => {
            commands.trigger(PlayCommand::Pause);
            write_parking(sources.export(request, path))
        }
    };
    transfers.writing = Some((transfer, job, sources.timeline.revision()));
}

fn write_experiment(request: Request, path: PathBuf, experiment: &Experiment) -> Job<()> {
    let Experiment { results, charts, .. } = experiment.clone();
    Job::start(Export::TASK, move |_| match Format::of(&path, request.purpose.formats())? {
        Format::Csv => files::write_file(&path, |out| results.write(out)),
        _ => files::save_drawing(&path, &draw_charts(&charts, &request.sheet, 1.0)),
    })
}

fn write_lesson(path: PathBuf, lesson: Result<Lesson>) -> Job<()> {
    Job::start(Export::TASK, move |_| {
        Format::of(&path, Purpose::Lesson.formats())?;
        lesson.and_then(|lesson| files::write_file(&path, |out| out.write_all(lesson.text.as_bytes())))
    })
}

/// Only a picture takes long. Writing the discs is no more work than handing them to an errand.
fn write_parking(export: Export) -> Job<()> {
    if Format::of(&export.path, &Format::PICTURES).is_ok() {
        Job::send(export)
    } else {
        Job::start(Export::TASK, |progress| export.run(progress, &drop))
    }
}

fn cancel(_: On<CancelExport>, transfers: Res<Transfers>) {
    if let Some((_, job, _)) = &transfers.writing {
        job.cancel();
    }
}

/// Brings the dialog back with the cause of a failure, so that the user can put it right.
fn ask_again(Transfer { request, path }: Transfer, message: String, commands: &mut Commands) {
    if request.purpose == Purpose::Open && !disk::HAS_FOLDERS {
        return commands.complain(message);
    }
    commands.trigger(FileCommand::Fill(Request {
        typed: path.display().to_string(),
        message: Some(message),
        ..request
    }));
}

fn collect_read(
    mut transfers: ResMut<Transfers>,
    autosave: Res<Autosave>,
    (timeline, remaking): (Res<Timeline>, Res<Remaking>),
    mut was_changing: Local<bool>,
    mut commands: Commands,
) {
    // A change in hand belongs to the discs on show, and so do the commands that wait for it. Those go in the frame in
    // which it ends.
    let is_changing = timeline.is_changing() || remaking.is_busy();
    if std::mem::replace(&mut *was_changing, is_changing) || is_changing {
        return;
    }
    let Some(outcome) = transfers.reading.as_mut().and_then(|(_, job)| job.take()) else { return };
    let Some((transfer, _)) = transfers.reading.take() else { return };
    match outcome {
        Ok(document) => {
            document.show(&mut commands);
            // Kept work has a list of its own.
            if !autosave.folder().is_some_and(|folder| transfer.path.starts_with(folder)) {
                commands.trigger(SettingsCommand::NoteFile(transfer.path));
            }
        }
        Err(error) => ask_again(transfer, error.to_string(), &mut commands),
    }
}

fn collect_written(mut transfers: ResMut<Transfers>, mut commands: Commands) {
    let Some(outcome) = transfers.writing.as_mut().and_then(|(_, job, _)| job.take()) else { return };
    let Some((transfer, job, revision)) = transfers.writing.take() else { return };
    match outcome {
        Ok(()) if !disk::HAS_FOLDERS => commands.say(format!("{} is among your downloads.", transfer.path.display())),
        Ok(()) => {
            commands.say(format!("Saved {}", transfer.path.display()));
            if transfer.request.purpose == Purpose::Save {
                transfers.saved = Some((transfer.path.clone(), revision));
            }
            if matches!(transfer.request.purpose, Purpose::Save | Purpose::SweepData | Purpose::Lesson) {
                commands.trigger(SettingsCommand::NoteFile(transfer.path));
            }
        }
        Err(_) if job.is_cancelled() => commands.say("The export was cancelled."),
        Err(error) => ask_again(transfer, error.to_string(), &mut commands),
    }
}
