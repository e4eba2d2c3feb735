//! These parts need a real window: its size and icon, when it draws, and its ties to egui, the terminal and screen
//! readers.

mod icon;
mod pace;
pub(super) mod placement;
mod screen_reader;
pub(super) mod screenshot;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use bevy::{
    asset::AssetEventSystems,
    prelude::*,
    winit::{EventLoopProxyWrapper, WinitUserEvent},
};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass};

use super::{interface::Interface, widgets::Room};
use crate::terminal;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((EguiPlugin::default(), icon::plugin, pace::plugin, placement::plugin, screen_reader::plugin));
    app.add_systems(EguiPrimaryContextPass, renew_room.before(Interface));
    // Glyphs that egui has just drawn into its atlas must reach the GPU in the same frame.
    app.configure_sets(PostUpdate, AssetEventSystems.after(EguiPostUpdateSet::PostProcessOutput));
    app.init_resource::<Interrupted>().add_systems(Startup, watch_terminal).add_systems(First, exit_if_interrupted);
}

fn renew_room(mut contexts: EguiContexts, mut commands: Commands) {
    match contexts.ctx_mut() {
        Ok(ctx) => commands.insert_resource(Room::whole(ctx.clone())),
        Err(_) => commands.remove_resource::<Room>(),
    }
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
