//! Starts a virtual X display, and works a window on it with xdotool. The frame benchmark uses this too.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

/// This xdotool command waits for the window, and makes it the one that further commands act on.
pub const FIND_WINDOW: &str = "search --sync --onlyvisible --name ^discpark$";

/// This process is killed when the test ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Display {
    name: String,
    _server: Running,
}

impl Display {
    pub fn start() -> Self {
        Self::of_size("1280x720")
    }

    pub fn of_size(size: &str) -> Self {
        let arguments = ["-displayfd", "1", "-screen", "0", &format!("{size}x24"), "-nolisten", "tcp", "-noreset"];
        let server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Running(server.expect("Xvfb is missing; scripts/test installs it"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { name: format!(":{number}"), _server: server }
    }

    /// Sends a command to this display, and away from the desktop's own display and dialog service.
    pub fn attach<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("DISPLAY", &self.name).env_remove("WAYLAND_DISPLAY").env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
    }

    /// Runs a line of xdotool commands, and returns what they print.
    pub fn act(&self, line: &str) -> String {
        let output =
            self.attach(Command::new("timeout").args(["120", "xdotool"])).args(line.split_whitespace()).output();
        let output = output.unwrap();
        assert!(output.status.success(), "xdotool {line}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Types text, which may have spaces in it.
    #[allow(dead_code, reason = "only the frame benchmark types words")]
    pub fn type_in(&self, text: &str) {
        assert!(self.attach(&mut Command::new("xdotool")).args(["type", text]).status().unwrap().success());
    }

    /// Opens the window so that it fills the display, and gives it the keyboard.
    pub fn open(&self, command: &mut Command) -> Running {
        let window = Running(self.attach(command).args(["--window-size", "1280x720"]).spawn().unwrap());
        self.act(&format!("{FIND_WINDOW} windowmove 0 0 windowfocus --sync"));
        window
    }
}
