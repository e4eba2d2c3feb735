//! A virtual X display, and the hands that work a window on it. The frame benchmark uses this too.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

/// A process that ends with the test.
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
        let arguments = ["-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"];
        let server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Running(server.expect("Xvfb is missing; scripts/test installs it"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { name: format!(":{number}"), _server: server }
    }

    /// Sends a command to this display, and away from the desktop's own display and dialog service.
    pub fn attach<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("DISPLAY", &self.name).env_remove("WAYLAND_DISPLAY").env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
    }

    /// Runs a line of xdotool commands.
    pub fn act(&self, line: &str) {
        let status = self
            .attach(Command::new("timeout").args(["120", "xdotool"]))
            .args(line.split_whitespace())
            .stdout(Stdio::null())
            .status();
        assert!(status.unwrap().success(), "xdotool {line}");
    }

    /// Opens the window and gives it the keyboard.
    pub fn open(&self, command: &mut Command) -> Running {
        let window = Running(self.attach(command).spawn().unwrap());
        self.act("search --sync --onlyvisible --name ^discpark$ windowmove 0 0 windowfocus --sync");
        window
    }
}
