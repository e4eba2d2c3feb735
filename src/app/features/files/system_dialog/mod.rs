//! The system's own file dialog.

#[cfg_attr(any(windows, target_os = "macos"), path = "native.rs")]
#[cfg_attr(target_arch = "wasm32", path = "page.rs")]
#[cfg_attr(not(any(windows, target_os = "macos", target_arch = "wasm32")), path = "free_desktop.rs")]
mod platform;

use std::path::PathBuf;

use bevy::winit::WINIT_WINDOWS;
pub(super) use platform::{Parent, ask};

use crate::files::Format;

pub(crate) struct Question {
    pub title: &'static str,
    /// For saving, the format and the name to suggest.
    pub save: Option<(Format, String)>,
    pub folder: Option<PathBuf>,
    /// The dialog stays in front of this window.
    pub(super) parent: Option<Parent>,
    /// Whether the desktop's portal has just failed, so that only the dialog after it is to be tried.
    #[cfg_attr(any(windows, target_os = "macos"), allow(dead_code, reason = "there is no portal"))]
    pub skips_portal: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[allow(dead_code, reason = "each system's dialog gives only some of these answers")]
pub(crate) enum Answer {
    /// The user chose this path. If saving would replace a file there, the dialog has already asked about that.
    Chosen(PathBuf),
    Cancelled,
    /// The portal gives one answer, 2, both when Escape closes GTK's dialog and when it cannot show a dialog at all.
    ClosedOrFailed,
    Failed,
    /// A browser's dialog is up. If the user chooses a file there, it arrives as a dropped one does.
    ComesAsDrop,
}

impl Parent {
    /// Finds the program's window, which only the main thread can see. Commands are carried out on that thread.
    pub fn find() -> Option<Self> {
        WINIT_WINDOWS.with_borrow(|all| Self::of(all.windows.values().next()?))
    }
}
