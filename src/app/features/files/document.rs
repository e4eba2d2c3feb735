//! Whatever a file that is opened turns out to hold.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;

use crate::{
    app::features::{
        MAX_DISCS,
        experiments::ShowResults,
        history::{Origin, Replace},
        layout::LayoutCommand,
        lessons::OpenLesson,
        notices::Notify,
        view::ViewCommand,
    },
    files::{self, Hints, OpenError, Opened, sweep::SweepFile},
    lessons::Lesson,
};

pub(crate) enum Document {
    Parking(Box<Opened>, PathBuf),
    Sweep(SweepFile),
    Lesson(Lesson),
}

impl Document {
    pub fn open(path: &Path, hints: Hints) -> Result<Self, OpenError> {
        if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml")) {
            return Ok(Self::Lesson(Lesson::read(path)?));
        }
        let text = files::read_text(path)?;
        Self::parse(text, path, hints).map_err(|error| error.in_file(path))
    }

    fn parse(text: String, path: &Path, hints: Hints) -> Result<Self, OpenError> {
        if SweepFile::resembles(&text) {
            return Ok(Self::Sweep(SweepFile::parse(&text)?));
        }
        let opened = files::parse(text, hints)?;
        opened.parking.space().check_radius(opened.parking.radius(), MAX_DISCS)?;
        Ok(Self::Parking(Box::new(opened), path.to_owned()))
    }

    /// A parking that brings no view of its own is shown whole.
    pub(in crate::app) fn show(self, commands: &mut Commands) {
        commands.trigger(LayoutCommand::Page(None));
        match self {
            Self::Lesson(lesson) => commands.trigger(OpenLesson::at_start(lesson)),
            Self::Sweep(file) => commands.trigger(ShowResults(Arc::new(file))),
            Self::Parking(opened, path) => {
                let Opened { parking, look, shown, notes } = *opened;
                let has_view = look.is_some();
                commands.trigger(Replace { shown, look, origin: Origin::File(path, shown), ..Replace::with(parking) });
                if !has_view {
                    commands.trigger(ViewCommand::Reset);
                }
                if !notes.is_empty() {
                    commands.say(notes.join("; "));
                }
            }
        }
    }
}
