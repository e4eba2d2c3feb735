//! Opening, saving and exporting from the window: first a path is chosen, and then the file is read or written.

mod choosing;
mod command_line;
mod document;
mod preview;
mod request;
mod system_dialog;
mod transfer;

use std::path::PathBuf;

use bevy::prelude::*;
#[cfg(test)]
pub(crate) use choosing::SystemDialog;
pub(crate) use choosing::{FileCommand, Prompt};
pub(crate) use command_line::{CopyCommandLine, CopyText};
pub(crate) use document::Document;
pub(crate) use preview::{Preview, ReadTableAs};
pub(crate) use request::{Purpose, Request};
#[cfg(test)]
pub(crate) use system_dialog::Answer;
pub(crate) use transfer::{CancelExport, Transfers};

pub(super) fn plugin(app: &mut App) {
    app.add_message::<FileDragAndDrop>().add_plugins((
        choosing::plugin,
        command_line::plugin,
        preview::plugin,
        transfer::plugin,
    ));
}

/// Asks for a file to be read or written. The user has chosen its path, and has agreed to replace any file there.
#[derive(Event, Clone)]
struct Transfer {
    request: Request,
    path: PathBuf,
}
