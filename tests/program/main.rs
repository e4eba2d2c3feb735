//! Runs the built program as its users do. It is one test crate, so that Bevy is linked once.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::disallowed_methods)]

mod cluster;
mod commands;
mod crops;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod display;
mod extremes;
mod figures;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod graphics;
mod layers;
mod library;
mod mixtures;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod pixels;
mod seeds;
mod sweeps;
mod tables;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod window;

use std::{
    path::Path,
    process::{Command, Output},
    time::{Duration, Instant},
};

/// The program, with these space-separated arguments, in a folder and with no display.
fn discpark(folder: &Path, arguments: &str) -> Command {
    #[cfg(unix)]
    stop_ignoring_signals();
    let mut command = Command::new(env!("CARGO_BIN_EXE_discpark"));
    command.args(arguments.split_whitespace()).current_dir(folder).env("XDG_CONFIG_HOME", folder);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

/// Tests that run in the background or under `nohup` ignore these signals, and the program would inherit that. A signal
/// that has a handler here is back at its default in the program.
#[cfg(unix)]
fn stop_ignoring_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT};
    static DONE: std::sync::Once = std::sync::Once::new();
    DONE.call_once(|| {
        for signal in [SIGINT, SIGHUP] {
            signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
        }
    });
}

fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn succeed(folder: &Path, arguments: &str) -> String {
    stdout(discpark(folder, arguments).output().unwrap())
}

fn json(folder: &Path, arguments: &str) -> serde_json::Value {
    serde_json::from_str(&succeed(folder, arguments)).unwrap()
}

fn assert_fails(command: &mut Command, status: i32, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && message.contains(cause) && !message.contains("panicked"),
        "{command:?}: {message}"
    );
}

fn wait_for(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(120), "{what} never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[cfg(unix)]
fn send_signal(child: &std::process::Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
