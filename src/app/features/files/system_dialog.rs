//! The system's own file dialog.

use std::path::PathBuf;

use crate::files::Format;

pub(crate) struct Question {
    pub title: &'static str,
    /// For saving, the format and the name to suggest.
    pub save: Option<(Format, String)>,
    pub folder: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    /// The user chose this path. If saving would replace a file there, the dialog has already asked about that.
    Chosen(PathBuf),
    Cancelled,
    #[cfg_attr(any(windows, target_os = "macos"), allow(dead_code, reason = "rfd does not tell"))]
    Failed,
}

/// Blocks until the user has answered.
#[cfg(any(windows, target_os = "macos"))]
pub(super) fn ask(question: &Question) -> Answer {
    let mut dialog = rfd::FileDialog::new().set_title(question.title);
    if let Some(folder) = &question.folder {
        dialog = dialog.set_directory(folder);
    }
    let chosen = match &question.save {
        Some((format, name)) => dialog.add_filter(format.name(), &[format.extension()]).set_file_name(name).save_file(),
        None => dialog.pick_file(),
    };
    chosen.map_or(Answer::Cancelled, Answer::Chosen)
}

/// Blocks until the user has answered. The desktop's portal is tried first, and then zenity.
#[cfg(not(any(windows, target_os = "macos")))]
pub(super) fn ask(question: &Question) -> Answer {
    match bevy::tasks::block_on(free_desktop::ask_portal(question)) {
        Answer::Failed => free_desktop::ask_zenity(question),
        answer => answer,
    }
}

#[cfg(not(any(windows, target_os = "macos")))]
mod free_desktop {
    use std::{ffi::OsString, os::unix::ffi::OsStringExt, path::PathBuf, process::Command};

    use ashpd::desktop::{
        ResponseError,
        file_chooser::{FileFilter, SelectedFiles},
    };

    use super::{Answer, Question};

    /// zenity's exit status for Cancel. Any other but 0 is a failure.
    const ZENITY_CANCELLED: i32 = 1;

    pub async fn ask_portal(question: &Question) -> Answer {
        match portal_request(question).await {
            Ok(files) => {
                let path = files.uris().first().and_then(|uri| uri.as_str().strip_prefix("file://"));
                let bytes = path.map(|path| percent_encoding::percent_decode_str(path).collect());
                bytes.map_or(Answer::Failed, chosen)
            }
            Err(ashpd::Error::Response(ResponseError::Cancelled)) => Answer::Cancelled,
            Err(_) => Answer::Failed,
        }
    }

    async fn portal_request(question: &Question) -> ashpd::Result<SelectedFiles> {
        let folder = question.folder.as_deref();
        let request = match &question.save {
            Some((format, name)) => {
                let filter = FileFilter::new(format.name()).glob(&format!("*.{}", format.extension()));
                let dialog = SelectedFiles::save_file().title(question.title).current_name(name.as_str());
                dialog.filter(filter).current_folder::<&std::path::Path>(folder)?.send().await?
            }
            None => {
                let dialog = SelectedFiles::open_file().title(question.title);
                dialog.current_folder::<&std::path::Path>(folder)?.send().await?
            }
        };
        request.response()
    }

    pub fn ask_zenity(question: &Question) -> Answer {
        let mut zenity = Command::new("zenity");
        zenity.args(["--file-selection", "--title", question.title]);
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
}
