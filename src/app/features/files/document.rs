//! Whatever a file or a link that is opened turns out to hold.

use std::{path::Path, sync::Arc};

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
        source::SourceFile,
        view::ViewCommand,
    },
    error::{Result, bad_input},
    files::{FileContent, FileKind, Hints, Opened, Sample, sweep::SweepFile},
    lessons::{Lesson, Seeds},
    progress::Progress,
    text::grouped,
};

pub(crate) enum Document {
    Parking(Box<Opened>, SourceFile),
    Table(Arc<FileContent>, SourceFile),
    Sweep(SweepFile),
    Lesson(Lesson),
    Link(Box<OpenedLink>),
}

impl Document {
    /// Reads a file of any kind. Without hints, a table is not made into discs yet, because the user is first shown how
    /// it will be read. A lesson is not checked yet.
    pub fn open(path: &Path, hints: Option<&Hints>, progress: &Progress) -> Result<Self> {
        let source = SourceFile::at(path, hints.cloned().unwrap_or_default());
        let content = FileContent::read(path)?;
        let document = match (FileKind::of(path, &content), content) {
            (FileKind::Lesson, _) => return Lesson::read_unchecked(path).map(Self::Lesson),
            (FileKind::Sweep, FileContent::Text(text)) => SweepFile::parse(&text).map(Self::Sweep),
            (FileKind::Table, content) if hints.is_none() => Ok(Self::Table(Arc::new(content), source)),
            (_, content) => Sample::parse(content, &source.hints, progress)
                .and_then(for_window)
                .map(|opened| Self::of_discs(opened, source)),
        };
        document.map_err(|error| error.in_file(path))
    }

    pub(super) fn of_discs(opened: Opened, source: SourceFile) -> Self {
        let source = source.giving(&opened);
        Self::Parking(Box::new(opened), source)
    }

    pub fn in_link(address: &str) -> Result<Self> {
        OpenedLink::read(address).map(|link| Self::Link(Box::new(link)))
    }

    /// Returns the lesson that the document holds, unless that is built in and so is known to be right.
    pub(super) fn unchecked_lesson(&self) -> Option<&Lesson> {
        let lesson = match self {
            Self::Lesson(lesson) => lesson,
            Self::Link(link) => link.lesson.as_ref()?,
            _ => return None,
        };
        (!lesson.is_built_in()).then_some(lesson)
    }

    /// Takes in the outcome of checking the document's lesson.
    pub(super) fn after_check(mut self, seeds: Result<Seeds>) -> Result<Self> {
        match &mut self {
            Self::Lesson(lesson) => lesson.use_seeds(&seeds.map_err(|error| error.in_file(lesson.source.as_ref()))?),
            Self::Link(link) => {
                let seeds = seeds.map_err(OpenedLink::refusal)?;
                link.lesson.iter_mut().for_each(|lesson| lesson.use_seeds(&seeds));
            }
            _ => {}
        }
        Ok(self)
    }

    /// Checks the document's lesson on this thread, if it has one.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn checked(self, progress: &Progress) -> Result<Self> {
        match self.unchecked_lesson().map(|lesson| Lesson::check(&lesson.text, progress)) {
            Some(seeds) => self.after_check(seeds),
            None => Ok(self),
        }
    }

    /// Puts the document on show. A parking that brings no view of its own is shown whole.
    pub(in crate::app) fn show(self, commands: &mut Commands) {
        commands.run_system_cached(super::opening::give_up_check);
        commands.trigger(LayoutCommand::Page(None));
        match self {
            Self::Lesson(lesson) => commands.trigger(OpenLesson::at_start(lesson)),
            Self::Link(link) => commands.trigger(*link),
            Self::Table(content, source) => commands.trigger(super::preview::Begin { content, source }),
            Self::Sweep(file) => commands.trigger(ShowResults(Arc::new(file))),
            Self::Parking(opened, source) => {
                let Opened { parking, look, shown, notes } = *opened;
                let has_view = look.is_some();
                commands.trigger(Replace {
                    shown,
                    look,
                    origin: Origin::File(source.into()),
                    ..Replace::with(parking)
                });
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
    // The check above limits only the discs of the largest size, so the count of all sizes is limited too.
    let most = 2 * MAX_WINDOW_DISCS;
    if sample.len() > most {
        return Err(bad_input!("it has {} discs, and the limit is {}", grouped(sample.len()), grouped(most)));
    }
    sample.into_opened()
}
