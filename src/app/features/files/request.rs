//! What the user wants to do with a file.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{
    figure::{Motion, Sheet},
    files::Format,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Purpose {
    Open,
    Save,
    Export,
    SweepData,
    SweepPlot,
    /// The draft in the editor is saved as a lesson file.
    Lesson,
}

impl Purpose {
    /// The formats that can be written for this purpose, the usual one first.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::Open => &[],
            Self::Save => &[Format::Json],
            Self::Export => &[Format::Png, Format::Pdf, Format::Svg, Format::Gif, Format::Csv, Format::Xyz],
            Self::Lesson => &[Format::Toml],
            Self::SweepData => &[Format::Csv],
            Self::SweepPlot => &[Format::Png, Format::Pdf, Format::Svg],
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a parking, table, sweep or lesson",
            Self::Save => "Save the parking, its timeline and the view",
            Self::Export => "Export what is on show",
            Self::Lesson => "Save the lesson",
            Self::SweepData => "Export the counts",
            Self::SweepPlot => "Export the plot",
        }
    }

    pub fn verb(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::Save | Self::Lesson => "Save",
            Self::Export | Self::SweepData | Self::SweepPlot => "Export",
        }
    }
}

/// The content of the window's own file dialog.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Request {
    pub purpose: Purpose,
    /// The path as typed.
    pub typed: String,
    /// Why the last try failed.
    pub message: Option<String>,
    /// This field and those below it matter only for pictures.
    pub sheet: Sheet,
    /// Whether the picture has the marks of the step on show, and a lesson's labels.
    pub has_overlay: bool,
    pub motion: Motion,
}

impl Request {
    /// The typed path, with `~` expanded and an ending added if it needs one.
    pub fn target(&self) -> PathBuf {
        let typed = Path::new(self.typed.trim().trim_matches(['"', '\'']));
        let home = typed.strip_prefix("~").ok().zip(std::env::home_dir());
        let path = home.map_or_else(|| typed.to_owned(), |(rest, home)| home.join(rest));
        with_ending(path, self.purpose.formats().first().copied())
    }

    /// The format that the typed path asks for, or else the usual one.
    pub fn format(&self) -> Option<Format> {
        let formats = self.purpose.formats();
        Format::of(&self.target(), formats).ok().or(formats.first().copied())
    }

    /// Returns that format if it is a picture's.
    pub fn picture_format(&self) -> Option<Format> {
        self.format().filter(|format| Format::PICTURES.contains(format))
    }
}

/// A name such as `run1` or `ratio-2.5` gets the ending of `format`. One that names a format keeps it.
pub(super) fn with_ending(mut path: PathBuf, format: Option<Format>) -> PathBuf {
    let is_word = |ending: &std::ffi::OsStr| ending.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic);
    if let Some(format) = format.filter(|_| !path.extension().is_some_and(is_word) && !path.is_dir()) {
        path.add_extension(format.extension());
    }
    path
}
