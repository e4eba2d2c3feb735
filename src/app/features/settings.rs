//! The user's settings, and the file that keeps them from one launch to the next.
//!
//! All open windows share that file. So a window never writes it from memory: it locks the file, reads it, makes its own
//! change and writes it back.

use std::{
    io,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::autosave::{Autosave, Slot};
use crate::{
    error::{Error, Result},
    figure::{Palette, Theme},
    files,
    platform::{Instant, disk},
};

const FILE: &str = "settings.toml";
/// The settings file is replaced by each write, so the lock is held on another.
const LOCK_FILE: &str = "settings.lock";
const SCALES: RangeInclusive<f32> = 0.6..=2.5;
const SCALE_STEPS_PER_UNIT: f32 = 10.0;
const MAX_RECENT: usize = 10;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Settings>().add_observer(obey);
}

/// The keys of the settings file, held for a change. No other window can change the file until this is dropped.
pub(super) struct SettingsFile {
    path: PathBuf,
    keys: toml::Table,
    _lock: disk::Lock,
}

impl SettingsFile {
    /// Reads the keys that `T` has. If the file is missing or one of them is damaged, all take their defaults.
    pub fn read<T: DeserializeOwned + Default>(folder: &Path) -> T {
        toml::from_str(&files::read_text(&folder.join(FILE)).unwrap_or_default()).unwrap_or_default()
    }

    /// Waits for any other window's change to end.
    pub fn lock(folder: &Path) -> Self {
        let lock = disk::lock(&folder.join(LOCK_FILE));
        Self { path: folder.join(FILE), keys: Self::read(folder), _lock: lock }
    }

    /// Writes the file with each field of `part` in place of the key of that name.
    pub fn write(&mut self, part: &impl Serialize) -> Result<()> {
        let failed = |error| Error::writing(self.path.display(), &io::Error::other(error));
        self.keys.extend(toml::Table::try_from(part).map_err(failed)?);
        let text = toml::to_string(&self.keys).map_err(failed)?;
        files::write_file(&self.path, |out| out.write_all(text.as_bytes()))
    }
}

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub theme: Theme,
    pub scale: f32,
    /// Whether the picture has its legend.
    pub legend: bool,
    /// Whether the welcome has been seen and left.
    pub welcomed: bool,
    /// The files last opened or written, latest first.
    pub recent: Vec<PathBuf>,
    /// The address of the page that links lead to, once the user has named it.
    pub site: Option<String>,
    pub window: Option<WindowPlacement>,
}

/// The size and place of the window.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WindowPlacement {
    /// The window's width and height, in logical points.
    pub size: [f32; 2],
    /// The window's top left corner, in pixels of the desktop. Wayland does not tell it.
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
            recent: Vec::new(),
            site: None,
            window: None,
        }
    }
}

impl Settings {
    /// Reads the settings from the configuration folder. If they are missing or damaged, they are the defaults.
    pub fn load(folder: &Path) -> Self {
        let settings: Self = SettingsFile::read(folder);
        Self { scale: if SCALES.contains(&settings.scale) { settings.scale } else { 1.0 }, ..settings }
    }

    pub fn palette(&self) -> &'static Palette {
        self.theme.palette()
    }

    /// The scale of the interface after this many steps up.
    fn rescaled(&self, steps: f32) -> f32 {
        let scale = ((self.scale * SCALE_STEPS_PER_UNIT).round() + steps) / SCALE_STEPS_PER_UNIT;
        scale.clamp(*SCALES.start(), *SCALES.end())
    }

    fn note_file(&mut self, path: &Path) {
        // TOML cannot hold a path that is not valid text, so such a file is left out.
        let Some(path) = Some(disk::absolute(path)).filter(|path| path.to_str().is_some()) else { return };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum SettingsCommand {
    ToggleTheme,
    Theme(Theme),
    ToggleLegend,
    Smaller,
    Larger,
    DismissWelcome,
    Site(String),
    NoteFile(PathBuf),
    NotePlacement(WindowPlacement),
}

type SettingsChange = Box<dyn Fn(&mut Settings) + Send + Sync>;

/// Makes the same change twice: to this window's settings now, and later to those that the file then holds.
fn obey(command: On<SettingsCommand>, mut settings: ResMut<Settings>, mut autosave: ResMut<Autosave>) {
    let (slot, change): (_, SettingsChange) = match command.clone() {
        SettingsCommand::ToggleTheme => {
            let theme = if settings.theme == Theme::Dark { Theme::Light } else { Theme::Dark };
            (Slot::Setting("theme"), Box::new(move |settings| settings.theme = theme))
        }
        SettingsCommand::Theme(theme) => (Slot::Setting("theme"), Box::new(move |settings| settings.theme = theme)),
        SettingsCommand::ToggleLegend => {
            let legend = !settings.legend;
            (Slot::Setting("legend"), Box::new(move |settings| settings.legend = legend))
        }
        SettingsCommand::Smaller | SettingsCommand::Larger => {
            let scale = settings.rescaled(if *command == SettingsCommand::Larger { 1.0 } else { -1.0 });
            (Slot::Setting("scale"), Box::new(move |settings| settings.scale = scale))
        }
        SettingsCommand::DismissWelcome => (Slot::Setting("welcomed"), Box::new(|settings| settings.welcomed = true)),
        SettingsCommand::Site(site) => {
            (Slot::Setting("site"), Box::new(move |settings| settings.site = Some(site.clone())))
        }
        SettingsCommand::NoteFile(path) => {
            (Slot::RecentFile(Instant::now()), Box::new(move |settings| settings.note_file(&path)))
        }
        SettingsCommand::NotePlacement(placement) if settings.window == Some(placement) => return,
        SettingsCommand::NotePlacement(placement) => {
            (Slot::Setting("window"), Box::new(move |settings| settings.window = Some(placement)))
        }
    };
    change(&mut settings);
    autosave.put(slot, move |folder| {
        let mut file = SettingsFile::lock(folder);
        let mut stored = Settings::load(folder);
        change(&mut stored);
        file.write(&stored)
    });
}
