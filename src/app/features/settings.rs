//! What is kept from one launch to the next.

use std::{
    io,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Settle,
    autosave::{Autosave, Slot, WorkId},
    session::Session,
};
use crate::{
    figure::{Palette, Theme},
    files,
};

const FILE: &str = "settings.toml";
const SCALES: RangeInclusive<f32> = 0.6..=2.5;
const SCALE_STEPS_PER_UNIT: f32 = 10.0;
const MAX_RECENT: usize = 10;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Settings>().add_observer(obey).add_systems(Settle, save_changes.in_set(SavingSettings));
}

/// What changes the settings in [`Settle`] comes before this.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct SavingSettings;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub theme: Theme,
    pub scale: f32,
    /// Whether the picture has its legend.
    pub legend: bool,
    /// Whether the welcome has been seen and left.
    pub welcomed: bool,
    /// Whether work done by hand was on show at the last close, and which.
    pub resume: bool,
    pub last_work: WorkId,
    /// The files last opened or written, latest first.
    pub recent: Vec<PathBuf>,
    pub window: Option<WindowPlacement>,
    pub session: Option<Session>,
}

/// The size and place of the window.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WindowPlacement {
    /// In logical points.
    pub size: [f32; 2],
    /// In pixels of the desktop. Wayland does not tell.
    pub corner: Option<[i32; 2]>,
    pub maximised: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: Theme::Dark,
            scale: 1.0,
            legend: true,
            welcomed: false,
            resume: false,
            last_work: WorkId::default(),
            recent: Vec::new(),
            window: None,
            session: None,
        }
    }
}

impl Settings {
    /// Settings that are missing or damaged are just the defaults.
    pub fn load(folder: &Path) -> Self {
        let text = files::read_text(&folder.join(FILE)).unwrap_or_default();
        let settings: Self = toml::from_str(&text).unwrap_or_default();
        Self { scale: if SCALES.contains(&settings.scale) { settings.scale } else { 1.0 }, ..settings }
    }

    pub fn palette(&self) -> &'static Palette {
        self.theme.palette()
    }

    fn rescale(&mut self, steps: f32) {
        let scale = ((self.scale * SCALE_STEPS_PER_UNIT).round() + steps) / SCALE_STEPS_PER_UNIT;
        self.scale = scale.clamp(*SCALES.start(), *SCALES.end());
    }

    fn note_file(&mut self, path: &Path) {
        // TOML holds only names that are text.
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) else { return };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum SettingsCommand {
    ToggleTheme,
    ToggleLegend,
    Smaller,
    Larger,
    DismissWelcome,
    NoteFile(PathBuf),
    NotePlacement(WindowPlacement),
}

fn obey(command: On<SettingsCommand>, mut settings: ResMut<Settings>) {
    match &*command {
        SettingsCommand::ToggleTheme => {
            settings.theme = if settings.theme == Theme::Dark { Theme::Light } else { Theme::Dark };
        }
        SettingsCommand::ToggleLegend => settings.legend = !settings.legend,
        SettingsCommand::Smaller => settings.rescale(-1.0),
        SettingsCommand::Larger => settings.rescale(1.0),
        SettingsCommand::DismissWelcome => settings.welcomed = true,
        SettingsCommand::NoteFile(path) => settings.note_file(path),
        SettingsCommand::NotePlacement(placement) => settings.window = Some(*placement),
    }
}

fn save_changes(settings: Res<Settings>, mut autosave: ResMut<Autosave>, mut saved: Local<Option<Settings>>) {
    if saved.as_ref() != Some(&settings) {
        *saved = Some(settings.clone());
        let text = toml::to_string(&*settings).map_err(io::Error::other);
        autosave
            .put(Slot::Settings, |folder| files::write_file(&folder.join(FILE), |out| out.write_all(text?.as_bytes())));
    }
}
