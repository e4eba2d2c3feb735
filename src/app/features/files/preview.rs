//! A table that is about to be opened, read again whenever the user corrects how.

use std::sync::Arc;

use bevy::prelude::*;
use resvg::tiny_skia::Pixmap;

use super::{Document, Prompt, document::for_window};
use crate::{
    app::features::{UpdatePhase, job::Job, settings::Settings, source::SourceFile},
    figure::{Layer, Look, Theme, draw_parking},
    files::{Account, FileContent, Hints, Opened, Reading},
    platform::threads::discard,
    progress::Progress,
};

/// The side of the preview's picture, in pixels, and the most discs that it is drawn for.
const PICTURE: u32 = 400;
const MOST_DRAWN: usize = 30_000;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Preview>().add_observer(begin).add_observer(read_again).add_observer(accept);
    app.add_systems(Update, collect.in_set(UpdatePhase::Collect));
}

#[derive(Event)]
pub(super) struct Begin {
    pub content: Arc<FileContent>,
    pub source: SourceFile,
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) struct ReadTableAs(pub Hints);

/// Opens the table as it was last read, once that reading is done.
#[derive(Event)]
pub(super) struct Accept;

#[derive(Resource, Default)]
pub(crate) struct Preview {
    pub source: SourceFile,
    pub hints: Hints,
    /// The latest trial that has finished, and the number that have.
    pub trial: Option<Trial>,
    pub trials: u64,
    content: Option<Arc<FileContent>>,
    job: Job<Trial>,
    is_accepted: bool,
}

/// One way of reading the table, and what came of it.
pub(crate) struct Trial {
    hints: Hints,
    pub account: Account,
    /// Whether the file names no space, so that a likely one was tried.
    pub is_guess: bool,
    pub outcome: Result<Opened, String>,
    pub picture: Option<Pixmap>,
}

impl Preview {
    pub fn progress(&self) -> Option<f64> {
        self.job.progress()
    }

    fn forget(&mut self) {
        discard(std::mem::replace(self, Self { trials: self.trials, ..default() }));
    }

    fn read(&mut self, theme: Theme) {
        let Some(content) = self.content.clone() else { return };
        let hints = self.hints.clone();
        self.job = Job::start("Reading the table", move |progress| Ok(Trial::of(&content, hints, theme, progress)));
    }
}

impl Trial {
    /// Reads the table and draws its discs. If the file leaves its image, its frame or its space open, the likeliest is
    /// tried, for the user to see and correct.
    fn of(content: &FileContent, mut hints: Hints, theme: Theme, progress: &Progress) -> Self {
        let Reading { mut account, mut outcome } = Reading::of(content, &hints, progress);
        while let Some(filter) = account.first_image.take().filter(|filter| !hints.filters.contains(filter)) {
            hints.filters.push(filter);
            Reading { account, outcome } = Reading::of(content, &hints, progress);
        }
        let frame = account.frames.first().copied().filter(|_| account.frames.len() > 1 && hints.frame.is_none());
        let is_guess = account.likely.is_some();
        if frame.is_some() || is_guess {
            let likely = account.likely.take().unwrap_or_default();
            hints = Hints {
                frame: frame.or(hints.frame),
                space: likely.space.or(hints.space),
                origin: hints.origin.or(likely.origin),
                ..hints
            };
            Reading { account, outcome } = Reading::of(content, &hints, progress);
        }
        let outcome = outcome.and_then(for_window).map_err(|error| error.to_string());
        let draw = |Opened { parking, shown, .. }: &Opened| {
            let look = Look { layers: [Layer::Discs, Layer::Tile].into(), ..Look::default() };
            draw_parking(parking, *shown, &look, theme, [PICTURE; 2], &default()).rasterise().ok()
        };
        let picture = outcome.as_ref().ok().filter(|opened| opened.shown <= MOST_DRAWN).and_then(draw);
        Self { hints, account, is_guess, outcome, picture }
    }
}

fn begin(table: On<Begin>, mut preview: ResMut<Preview>, mut prompt: ResMut<Prompt>, settings: Res<Settings>) {
    preview.forget();
    preview.source = table.source.clone();
    preview.content = Some(Arc::clone(&table.content));
    preview.read(settings.theme);
    *prompt = Prompt::Table;
}

fn read_again(command: On<ReadTableAs>, mut preview: ResMut<Preview>, settings: Res<Settings>) {
    preview.hints = command.0.clone();
    preview.read(settings.theme);
}

fn accept(_: On<Accept>, mut preview: ResMut<Preview>) {
    preview.is_accepted = true;
}

fn collect(mut preview: ResMut<Preview>, mut prompt: ResMut<Prompt>, mut commands: Commands) {
    if *prompt != Prompt::Table {
        if preview.content.is_some() {
            preview.forget();
        }
        return;
    }
    if let Some(trial) = preview.job.take() {
        let trial = trial.unwrap_or_else(|error| Trial {
            hints: preview.hints.clone(),
            account: Account::default(),
            is_guess: false,
            outcome: Err(error.to_string()),
            picture: None,
        });
        preview.hints = trial.hints.clone();
        discard(preview.trial.replace(trial));
        preview.trials += 1;
    }
    if preview.job.is_busy() || !std::mem::take(&mut preview.is_accepted) {
        return;
    }
    if let Some(Trial { outcome: Ok(opened), hints, .. }) = preview.trial.take_if(|trial| trial.outcome.is_ok()) {
        *prompt = Prompt::Nothing;
        let mut source = preview.source.clone();
        source.hints = hints;
        Document::of_discs(opened, source).show(&mut commands);
    }
}
