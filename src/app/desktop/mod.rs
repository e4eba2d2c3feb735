//! Runs the program in a window of its own: its graphics adapter, its size and icon, and its ties to the terminal and
//! to screen readers.

pub(crate) mod console;
mod frame_log;
mod graphics;
mod icon;
pub(super) mod launch;
mod placement;
mod screen_reader;
mod screenshot;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use crate::terminal;
use bevy::{
    prelude::*,
    winit::{EventLoopProxyWrapper, WinitUserEvent},
};

fn plugin(app: &mut App) {
    app.add_plugins((frame_log::plugin, icon::plugin, placement::plugin, screen_reader::plugin));
    app.init_resource::<Interrupted>().add_systems(Startup, watch_terminal).add_systems(First, exit_if_interrupted);
}

#[derive(Resource, Clone, Default)]
struct Interrupted(Arc<AtomicBool>);

/// An idle window runs no systems, so Ctrl-C must wake it.
fn watch_terminal(interrupted: Res<Interrupted>, event_loop: Res<EventLoopProxyWrapper>) {
    let (interrupted, event_loop) = (interrupted.clone(), event_loop.clone());
    terminal::on_first_interrupt(move || {
        interrupted.0.store(true, Relaxed);
        // If the loop has ended, the window is closing anyway.
        let _ = event_loop.send_event(WinitUserEvent::WakeUp);
    });
}

fn exit_if_interrupted(interrupted: Res<Interrupted>, mut exit: MessageWriter<AppExit>) {
    if interrupted.0.load(Relaxed) {
        exit.write(AppExit::Success);
    }
}
