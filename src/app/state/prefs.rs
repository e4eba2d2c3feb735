//! What is kept from one launch to the next: theme, scale, and work done by hand.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::Desk;
use crate::{
    error::{Error, Result},
    figure::Theme,
    files,
};

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Prefs {
    pub theme: Theme,
    pub scale: f32,
    /// Whether the offer of the tour has been answered.
    pub welcomed: bool,
    /// Whether work done by hand was on show at the last close.
    pub resume: bool,
    /// Where they are kept; nowhere while taking a screenshot.
    #[serde(skip)]
    folder: Option<PathBuf>,
    /// When the discs were last edited, if that is not yet on disk.
    #[serde(skip)]
    pub unsaved_since: Option<Instant>,
}

impl Default for Prefs {
    fn default() -> Self {
        Self { theme: Theme::Dark, scale: 1.0, welcomed: false, resume: false, folder: None, unsaved_since: None }
    }
}

impl Prefs {
    pub const SCALES: std::ops::RangeInclusive<f32> = 0.6..=2.5;

    /// Settings that are missing or damaged are just the defaults.
    pub fn load() -> Self {
        let folder = directories::ProjectDirs::from("", "", "discpark").map(|dirs| dirs.config_dir().to_owned());
        let text = folder.as_ref().and_then(|folder| files::read_text(&folder.join("settings.toml")).ok());
        let prefs: Self = text.and_then(|text| toml::from_str(&text).ok()).unwrap_or_default();
        Self { folder, scale: if Self::SCALES.contains(&prefs.scale) { prefs.scale } else { 1.0 }, ..prefs }
    }

    /// For a screenshot, which offers no tour and leaves nothing behind.
    pub fn passing(self) -> Self {
        Self { folder: None, welcomed: true, resume: false, ..self }
    }

    /// The file that keeps the latest work done by hand.
    pub fn kept_work(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.join("hand-made.json"))
    }

    fn write(&self, name: &str, write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder.display(), &error))?;
        files::write_file(&folder.join(name), write)
    }
}

impl Desk<'_> {
    /// Writes the parking on show to the file that keeps work done by hand, if it is such work.
    pub(super) fn keep_work(&mut self) {
        self.prefs.unsaved_since = None;
        if self.run.edited {
            let outcome = self.prefs.write("hand-made.json", |out| {
                files::write_json(self.run.parking(), Some((&self.view.look, self.run.shown())), out)
            });
            self.report(outcome);
        }
    }
}

/// Saves settings when they change, and work done by hand a moment after each edit and on closing.
pub(super) fn remember(mut desk: Desk, mut exit: MessageReader<AppExit>, mut saved: Local<Option<Prefs>>) {
    let closing = exit.read().count() > 0;
    if closing || desk.prefs.unsaved_since.is_some_and(|since| since.elapsed() > Duration::from_secs(1)) {
        desk.keep_work();
    }
    if closing {
        desk.documents.finish_writing();
    }
    desk.prefs.resume = desk.run.edited;
    let now = Prefs { unsaved_since: None, ..desk.prefs.clone() };
    if saved.replace(now.clone()).is_some_and(|before| before != now) {
        let outcome = now.write("settings.toml", |out| {
            out.write_all(toml::to_string(&now).map_err(std::io::Error::other)?.as_bytes())
        });
        desk.report(outcome);
    }
}
