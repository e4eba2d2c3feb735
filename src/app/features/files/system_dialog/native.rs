//! The file dialog of Windows and macOS.

use bevy::window::WindowWrapper;
use winit::window::Window;

use super::{Answer, Question};

/// Holds a blank dialog that knows its parent, since winit gives a window's handle only to the main thread.
pub(crate) struct Parent(rfd::FileDialog);

impl Parent {
    pub(super) fn of(window: &WindowWrapper<Window>) -> Option<Self> {
        Some(Self(rfd::FileDialog::new().set_parent(&**window)))
    }
}

/// Blocks until the user has answered.
pub(crate) fn ask(question: &Question) -> Answer {
    let blank = question.parent.as_ref().map_or_else(rfd::FileDialog::new, |parent| parent.0.clone());
    let mut dialog = blank.set_title(question.title);
    if let Some(folder) = &question.folder {
        dialog = dialog.set_directory(folder);
    }
    let chosen = match &question.save {
        Some((format, name)) => dialog.add_filter(format.name(), &[format.extension()]).set_file_name(name).save_file(),
        None => dialog.pick_file(),
    };
    chosen.map_or(Answer::Cancelled, Answer::Chosen)
}
