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
        lessons::OpenLesson,
        notices::Notify,
    },
    figure::Look,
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

    /// A parking that brings no view of its own is shown whole, with the projection and layers of `look`.
    pub(in crate::app) fn show(self, mut look: Look, commands: &mut Commands) {
        match self {
            Self::Lesson(lesson) => commands.trigger(OpenLesson(lesson)),
            Self::Sweep(file) => commands.trigger(ShowResults(Arc::new(file))),
            Self::Parking(opened, path) => {
                let Opened { parking, look: saved, shown, notes } = *opened;
                look.reset();
                look.select(None);
                let look = saved.or(Some(look));
                commands.trigger(Replace { shown, look, origin: Origin::File(path, shown), ..Replace::with(parking) });
                if !notes.is_empty() {
                    commands.say(notes.join("; "));
                }
            }
        }
    }
}
