//! Puts together what the desktop's window and the browser's page have in common.

use bevy::{
    asset::AssetEventSystems,
    prelude::*,
    window::{MonitorSelection, WindowMode},
};
use bevy_egui::{EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass};

use super::{
    command,
    features::{self, layout::Layout},
    interface::{self, Interface},
    pace, surface,
    widgets::Room,
};

/// The app must already have Bevy's own plugins.
pub(super) fn plugin(app: &mut App) {
    app.add_plugins((features::plugin, command::plugin, interface::plugin, surface::plugin));
    app.add_plugins((EguiPlugin::default(), pace::plugin));
    app.add_systems(EguiPrimaryContextPass, renew_room.before(Interface)).add_systems(Update, follow_presenting);
    app.add_systems(PreUpdate, tell_the_time.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
    // Glyphs that egui has just drawn into its atlas must reach the GPU in the same frame.
    app.configure_sets(PostUpdate, AssetEventSystems.after(EguiPostUpdateSet::PostProcessOutput));
}

/// Gives egui the present time. Bevy's is that of the last drawing, which in an idle window is long past. A press would
/// be dated to then, and so seem too long to be a click.
fn tell_the_time(mut inputs: Query<&mut EguiInput>, time: Res<Time<Real>>) {
    for mut input in &mut inputs {
        input.time = Some(time.startup().elapsed().as_secs_f64());
    }
}

fn renew_room(mut contexts: EguiContexts, mut commands: Commands) {
    match contexts.ctx_mut() {
        Ok(ctx) => commands.insert_resource(Room::whole(ctx.clone())),
        Err(_) => commands.remove_resource::<Room>(),
    }
}

fn follow_presenting(mut window: Single<&mut Window>, layout: Res<Layout>) {
    let full = WindowMode::BorderlessFullscreen(MonitorSelection::Current);
    let mode = if layout.presenting { full } else { WindowMode::Windowed };
    if window.mode != mode {
        window.mode = mode;
    }
}
