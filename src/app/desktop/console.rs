//! Keeps a console from standing beside the window on Windows.
//!
//! The program is a console program there, because at their prompts cmd.exe and PowerShell wait for no other kind.
//! Windows gives such a program a console even when it is started by a double click. So a process that is to open the
//! window starts itself again with no console and ends, which closes that console or frees the prompt.

use std::{
    io::{self, IsTerminal},
    process::{Command, Stdio},
};

use crate::error::Error;

/// This variable is set for a process that was started again with no console.
const DETACHED: &str = "DISCPARK_DETACHED";

/// On Windows, leaves the window to a process with no console, and returns whether that has started. A process whose
/// messages go to a file or a pipe keeps the window, since its caller wants those and its exit status.
pub(crate) fn hand_over_window() -> bool {
    let start = |mut again: Command| {
        detach(&mut again);
        again.env(DETACHED, "1").stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
    };
    cfg!(windows) && io::stderr().is_terminal() && same_program().and_then(start).is_ok()
}

/// Returns the command that runs this program with the same arguments, and opens no console for it if this process has
/// none.
pub(super) fn same_program() -> io::Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(std::env::args_os().skip(1));
    #[cfg(windows)]
    if has_no_console() {
        detach(&mut command);
    }
    Ok(command)
}

/// Shows an error in a message box on Windows, if there is no console to show it.
#[cfg_attr(not(windows), expect(unused_variables))]
pub(crate) fn show_if_unseen(error: &Error) {
    #[cfg(windows)]
    if has_no_console() {
        let message = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("discpark cannot go on");
        message.set_description(error.to_string()).show();
    }
}

/// From Windows 11 24H2 on, the manifest that `scripts/package` adds lets a double click start the program with no
/// console, and so with no handle for its messages.
#[cfg(windows)]
fn has_no_console() -> bool {
    use std::os::windows::io::AsRawHandle;
    std::env::var_os(DETACHED).is_some() || io::stderr().as_raw_handle().is_null()
}

#[cfg_attr(not(windows), expect(unused_variables))]
fn detach(command: &mut Command) {
    #[cfg(windows)]
    {
        use std::os::windows::process::CommandExt;
        const DETACHED_PROCESS: u32 = 0x8;
        command.creation_flags(DETACHED_PROCESS);
    }
}
