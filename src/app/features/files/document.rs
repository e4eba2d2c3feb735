//! Whatever a file or a link that is opened turns out to hold.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;

use super::link::OpenedLink;
use crate::{
    app::features::{
        MAX_WINDOW_DISCS,
        experiments::ShowResults,
        history::{Origin, Replace},
        layout::LayoutCommand,
        lessons::OpenLesson,
        notices::Notify,
        view::ViewCommand,
    },
    error::{Result, bad_input},
    files::{FileContent, FileKind, Hints, Opened, Sample, sweep::SweepFile},
    lessons::Lesson,
    progress::Progress,
    text::grouped,
};

pub(crate) enum Document {
    Parking(Box<Opened>, PathBuf),
    Table(Arc<FileContent>, PathBuf),
    Sweep(SweepFile),
    Lesson(Lesson),
    Link(Box<OpenedLink>),
}

impl Document {
    /// Reads a file of any kind. Without hints, a table is not made into discs yet, because the user is first shown how
    /// it will be read.
    pub fn open(path: &Path, hints: Option<&Hints>, progress: &Progress) -> Result<Self> {
        let content = FileContent::read(path)?;
        let document = match (FileKind::of(path, &content), content) {
            (FileKind::Lesson, _) => return Lesson::read(path).map(Self::Lesson),
            (FileKind::Sweep, FileContent::Text(text)) => SweepFile::parse(&text).map(Self::Sweep),
            (FileKind::Table, content) if hints.is_none() => Ok(Self::Table(Arc::new(content), path.to_owned())),
            (_, content) => Sample::parse(content, hints.unwrap_or(&Hints::default()), progress)
                .and_then(for_window)
                .map(|opened| Self::Parking(Box::new(opened), path.to_owned())),
        };
        document.map_err(|error| error.in_file(path))
    }

    pub fn in_link(address: &str) -> Result<Self> {
        OpenedLink::read(address).map(|link| Self::Link(Box::new(link)))
    }

    /// Puts the document on show. A parking that brings no view of its own is shown whole.
    pub(in crate::app) fn show(self, commands: &mut Commands) {
        commands.trigger(LayoutCommand::Page(None));
        match self {
            Self::Lesson(lesson) => commands.trigger(OpenLesson::at_start(lesson)),
            Self::Link(link) => commands.trigger(*link),
            Self::Table(content, path) => commands.trigger(super::preview::Begin { content, path }),
            Self::Sweep(file) => commands.trigger(ShowResults(Arc::new(file))),
            Self::Parking(opened, path) => {
                let Opened { parking, look, shown, notes } = *opened;
                let has_view = look.is_some();
                commands.trigger(Replace { shown, look, origin: Origin::File(path, shown), ..Replace::with(parking) });
                if !has_view {
                    commands.trigger(ViewCommand::Reset);
                    // The probe was chosen for other discs, and would hide whether these leave room.
                    commands.trigger(ViewCommand::Probe(None));
                }
                if !notes.is_empty() {
                    commands.say(notes.join("; "));
                }
            }
        }
    }
}

pub(super) fn for_window(sample: Sample) -> Result<Opened> {
    sample.space().check_radius(sample.radius, MAX_WINDOW_DISCS)?;
    // That limit is for the largest size. Smaller discs may add to it, but not without end.
    let most = 2 * MAX_WINDOW_DISCS;
    if sample.len() > most {
        return Err(bad_input!("it has {} discs, and the limit is {}", grouped(sample.len()), grouped(most)));
    }
    sample.into_opened()
}
