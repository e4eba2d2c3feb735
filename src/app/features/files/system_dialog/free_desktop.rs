//! The file dialog of Linux and the BSDs, which is the desktop portal's or else zenity's.

use std::{ffi::OsString, os::unix::ffi::OsStringExt, path::PathBuf, process::Command};

use ashpd::{
    WindowIdentifier,
    desktop::{
        ResponseError,
        file_chooser::{FileFilter, SelectedFiles},
    },
};
use bevy::window::{RawHandleWrapper, WindowWrapper};
use winit::{raw_window_handle::RawWindowHandle, window::Window};

use super::{Answer, Question};

/// zenity's exit status for Cancel. Any other but 0 is a failure.
const ZENITY_CANCELLED: i32 = 1;
const ZENITY_PARENT: &str = "WINDOWID";

/// Holds the window's handles, and keeps the window alive for as long as a dialog uses them.
pub(crate) struct Parent(RawHandleWrapper);

impl Parent {
    pub(super) fn of(window: &WindowWrapper<Window>) -> Option<Self> {
        RawHandleWrapper::new(window).ok().map(Self)
    }

    /// Names the window to the portal. On Wayland the name holds only until it is dropped.
    async fn identifier(&self) -> Option<WindowIdentifier> {
        WindowIdentifier::from_raw_handle(&self.0.get_window_handle(), Some(&self.0.get_display_handle())).await
    }

    fn x11_id(&self) -> Option<String> {
        match self.0.get_window_handle() {
            RawWindowHandle::Xlib(handle) => Some(handle.window.to_string()),
            _ => None,
        }
    }
}

/// Blocks until the user has answered.
pub(crate) fn ask(question: &Question) -> Answer {
    if question.skips_portal {
        return ask_zenity(question);
    }
    match bevy::tasks::block_on(ask_portal(question)) {
        Answer::Failed => ask_zenity(question),
        answer => answer,
    }
}

async fn ask_portal(question: &Question) -> Answer {
    match portal_request(question).await {
        Ok(files) => {
            let path = files.uris().first().and_then(|uri| uri.as_str().strip_prefix("file://"));
            let bytes = path.map(|path| percent_encoding::percent_decode_str(path).collect());
            bytes.map_or(Answer::Failed, chosen)
        }
        Err(ashpd::Error::Response(ResponseError::Cancelled)) => Answer::Cancelled,
        Err(ashpd::Error::Response(ResponseError::Other)) => Answer::ClosedOrFailed,
        Err(_) => Answer::Failed,
    }
}

async fn portal_request(question: &Question) -> ashpd::Result<SelectedFiles> {
    let folder = question.folder.as_deref();
    let parent = match &question.parent {
        Some(parent) => parent.identifier().await,
        None => None,
    };
    let request = match &question.save {
        Some((format, name)) => {
            let filter = FileFilter::new(format.name()).glob(&format!("*.{}", format.extension()));
            let dialog =
                SelectedFiles::save_file().identifier(parent).title(question.title).current_name(name.as_str());
            dialog.filter(filter).current_folder::<&std::path::Path>(folder)?.send().await?
        }
        None => {
            let dialog = SelectedFiles::open_file().identifier(parent).title(question.title);
            dialog.current_folder::<&std::path::Path>(folder)?.send().await?
        }
    };
    request.response()
}

fn ask_zenity(question: &Question) -> Answer {
    let mut zenity = Command::new("zenity");
    zenity.args(["--file-selection", "--title", question.title]);
    // Some versions of zenity refuse `--attach`. Those that can take a parent also read it from this variable, which
    // would otherwise name the terminal that started the program.
    zenity
        .env_remove(ZENITY_PARENT)
        .envs(question.parent.as_ref().and_then(Parent::x11_id).map(|id| (ZENITY_PARENT, id)));
    let folder = question.folder.clone().unwrap_or_default();
    match &question.save {
        Some((format, name)) => {
            zenity.args(["--save", "--confirm-overwrite", "--file-filter"]);
            zenity.arg(format!("{} | *.{}", format.name(), format.extension()));
            zenity.arg("--filename").arg(folder.join(name))
        }
        None => zenity.arg("--filename").arg(folder.join("")),
    };
    let Ok(mut output) = zenity.output() else { return Answer::Failed };
    output.stdout.pop_if(|last| *last == b'\n');
    match output.status.code() {
        Some(0) if !output.stdout.is_empty() => chosen(output.stdout),
        Some(ZENITY_CANCELLED) => Answer::Cancelled,
        _ => Answer::Failed,
    }
}

fn chosen(bytes: Vec<u8>) -> Answer {
    Answer::Chosen(PathBuf::from(OsString::from_vec(bytes)))
}
