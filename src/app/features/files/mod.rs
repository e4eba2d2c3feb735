//! Opening, saving and exporting from the window: first a path is chosen, and then the file is read or written.
//! A link is one more thing that can be made and opened.

mod address;
mod choosing;
mod command_line;
mod document;
mod export;
mod link;
mod offer;
mod opening;
mod preview;
mod proof;
mod request;
mod sharing;
mod system_dialog;
mod transfer;

use std::path::PathBuf;

pub(crate) use address::is_link;
#[cfg(test)]
pub(crate) use address::pack as pack_link;
use bevy::prelude::*;
#[cfg(test)]
pub(crate) use choosing::SystemDialog;
pub(crate) use choosing::{FileCommand, Prompt};
pub(crate) use command_line::{CopyCommandLine, CopyText};
pub(crate) use document::Document;
pub(crate) use opening::CancelOpening;
pub(crate) use preview::{Preview, ReadTableAs};
pub(crate) use proof::{Proof, Proofs};
pub(crate) use request::{Purpose, Request};
pub(crate) use sharing::{LinkCommand, Shared, Sharing};
#[cfg(test)]
pub(crate) use system_dialog::Answer;
pub(crate) use transfer::{CancelExport, Transfers};

pub(super) fn plugin(app: &mut App) {
    app.add_message::<FileDragAndDrop>().add_plugins((
        choosing::plugin,
        command_line::plugin,
        link::plugin,
        opening::plugin,
        preview::plugin,
        proof::plugin,
        sharing::plugin,
        transfer::plugin,
    ));
}

/// Asks for a file to be read or written. The user has chosen its path, and has agreed to replace any file there.
#[derive(Event, Clone)]
struct Transfer {
    request: Request,
    path: PathBuf,
}
