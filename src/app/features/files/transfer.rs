//! Reading and writing the file that was chosen, on another thread.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;

use super::{Document, FileCommand, Purpose, Request, Transfer};
use crate::{
    app::features::{
        UpdatePhase,
        autosave::Autosave,
        experiments::{Experiment, Experiments},
        job::Job,
        notices::Notify,
        overlay::{OverlayContent, OverlayNow},
        playback::{PlayCommand, Revision, Timeline},
        settings::{Settings, SettingsCommand},
        view::View,
    },
    error::Result,
    figure::{Extras, Subject, Theme, draw_charts},
    files::{self, Format, Picture},
    progress::Progress,
    terminal::tell,
};

const GIF_FRAMES: usize = 100;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Transfers>()
        .add_observer(start)
        .add_observer(cancel)
        .add_systems(Update, (collect_read, collect_written).in_set(UpdatePhase::Collect));
}

/// Gives up the export in hand, and leaves any old file as it was.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) struct CancelExport;

#[derive(Resource, Default)]
pub(crate) struct Transfers {
    /// Each job has its request beside it, so that the dialog can come back however the job fails.
    reading: Option<(Transfer, Job<Document>)>,
    /// The outcome of a write tells which discs were on show.
    writing: Option<(Transfer, Job<Revision>)>,
    /// The parking file last saved.
    saved: Option<(PathBuf, Revision)>,
}

impl Transfers {
    pub fn is_busy(&self) -> bool {
        self.reading.is_some() || self.writing.is_some()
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
        let Some((_, job)) = &mut self.writing else { return };
        tell("finishing a file; Ctrl-C gives it up");
        if let Some(Err(error)) = job.finish() {
            tell(format_args!("error: {error}"));
        }
    }
}

type SaveFile = Box<dyn FnOnce(&Path, &Progress) -> Result<()> + Send>;

fn start(
    transfer: On<Transfer>,
    mut transfers: ResMut<Transfers>,
    (timeline, view, overlay): (Res<Timeline>, Res<View>, OverlayNow),
    settings: Res<Settings>,
    experiments: Res<Experiments>,
    mut commands: Commands,
) {
    let transfer = transfer.clone();
    let Transfer { request, path } = transfer.clone();
    let write = match request.purpose {
        Purpose::Open => {
            let job = Job::start("Reading the file", move |progress| Document::open(&path, None, progress));
            return transfers.reading = Some((transfer, job));
        }
        _ if transfers.writing.is_some() => {
            return ask_again(transfer, "Another file is still being written.".into(), &mut commands);
        }
        Purpose::SweepData | Purpose::SweepPlot => write_experiment(&request, experiments.shown(), settings.theme),
        Purpose::Save | Purpose::Export => {
            commands.trigger(PlayCommand::Pause);
            write_parking(&transfer, &timeline, &view, overlay.get(), settings.theme)
        }
    };
    let revision = timeline.revision();
    let job = Job::start("Writing the file", move |progress| {
        Format::of(&path, request.purpose.formats())?;
        write(&path, progress).map(|()| revision)
    });
    transfers.writing = Some((transfer, job));
}

fn write_experiment(request: &Request, experiment: &Experiment, theme: Theme) -> SaveFile {
    let Experiment { results, charts, .. } = experiment.clone();
    let [width, _] = request.size;
    if request.purpose == Purpose::SweepData {
        Box::new(move |path, _| files::write_file(path, |out| results.write(out)))
    } else {
        Box::new(move |path, _| files::save_drawing(path, &draw_charts(&charts, theme, width)))
    }
}

fn write_parking(
    Transfer { request, path }: &Transfer,
    timeline: &Timeline,
    view: &View,
    overlay: OverlayContent,
    theme: Theme,
) -> SaveFile {
    // A saved file keeps the whole timeline, and a picture knows how much of it to show. A table is cut short.
    let is_table = Format::of(path, &[Format::Csv, Format::Xyz]).is_ok();
    let parking = if is_table { timeline.parking_so_far() } else { Arc::clone(timeline.parking()) };
    let subject = Subject {
        parking: &parking,
        shown: timeline.shown(),
        survey: None,
        look: view.look(),
        palette: theme.palette(),
        pen: 1.0,
    };
    let extras = Extras {
        title: Some(request.title.clone()).filter(|title| !title.is_empty()),
        legend: request.legend.then(|| overlay.keys(&subject)),
        overlay: Some(Arc::new(move |subject, lens| overlay.marks(subject, lens))),
        ..Extras::default()
    };
    let picture = Picture {
        look: view.look().clone(),
        theme,
        size: request.size,
        shown: timeline.shown(),
        extras,
        motion: request.motion,
        frames: GIF_FRAMES,
    };
    Box::new(move |path, progress| files::export(path, &parking, &picture, progress))
}

fn cancel(_: On<CancelExport>, transfers: Res<Transfers>) {
    if let Some((_, job)) = &transfers.writing {
        job.cancel();
    }
}

/// Brings the dialog back with the cause of a failure, so that the user can put it right.
fn ask_again(Transfer { request, path }: Transfer, message: String, commands: &mut Commands) {
    commands.trigger(FileCommand::Fill(Request {
        typed: path.display().to_string(),
        message: Some(message),
        ..request
    }));
}

fn collect_read(mut transfers: ResMut<Transfers>, autosave: Res<Autosave>, mut commands: Commands) {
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
    let Some(outcome) = transfers.writing.as_mut().and_then(|(_, job)| job.take()) else { return };
    let Some((transfer, job)) = transfers.writing.take() else { return };
    match outcome {
        Ok(revision) => {
            commands.say(format!("Saved {}", transfer.path.display()));
            if transfer.request.purpose == Purpose::Save {
                transfers.saved = Some((transfer.path.clone(), revision));
            }
            if matches!(transfer.request.purpose, Purpose::Save | Purpose::SweepData) {
                commands.trigger(SettingsCommand::NoteFile(transfer.path));
            }
        }
        Err(_) if job.is_cancelled() => commands.say("The export was cancelled."),
        Err(error) => ask_again(transfer, error.to_string(), &mut commands),
    }
}
