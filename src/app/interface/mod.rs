//! Sets the order of egui's pass: input becomes commands, those are carried out, and the result is marked on the
//! picture. So the marks and the shader under them always show the same moment.

mod keys;
mod speech;

use bevy::{ecs::schedule::SingleThreadedExecutor, prelude::*};
use bevy_egui::EguiPrimaryContextPass;
pub(super) use speech::SpokenPicture;

use super::{
    canvas,
    command::{self, Outbox},
    features::{files::CopyText, layout::Layout, settings::Settings, solid},
    panels,
    widgets::{Room, style},
};

/// Whoever runs the pass inserts a fresh [`Room`] before this set.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Interface;

#[derive(Resource, Default)]
struct FontsReady(bool);

pub(super) fn plugin(app: &mut App) {
    let frame = (panels::frame_systems(), canvas::show_legend, canvas::place).chain();
    let input = (keys::read, frame, canvas::read_pointer, panels::overlay_systems());
    let output = (
        solid::project,
        canvas::paint,
        panels::remark,
        panels::lag,
        speech::describe,
        copy_text,
        keys::note_who_listens,
    );
    let all = (input.chain(), repaint_after_commands, command::dispatch, output.chain()).chain();
    let systems = (apply_style, all.run_if(are_fonts_ready)).chain();
    let surface = canvas::PaintSurface.after(solid::project).before(canvas::paint).run_if(are_fonts_ready);
    app.init_resource::<FontsReady>()
        .init_resource::<SpokenPicture>()
        .add_plugins(keys::plugin)
        .add_systems(EguiPrimaryContextPass, systems.in_set(Interface).run_if(resource_exists::<Room>))
        .configure_sets(EguiPrimaryContextPass, surface.run_if(resource_exists::<Room>))
        .edit_schedule(EguiPrimaryContextPass, |schedule| _ = schedule.set_executor(SingleThreadedExecutor::new()));
}

fn are_fonts_ready(ready: Res<FontsReady>) -> bool {
    ready.0
}

fn apply_style(
    room: Res<Room>,
    settings: Res<Settings>,
    layout: Res<Layout>,
    mut ready: ResMut<FontsReady>,
    mut applied: Local<style::AppliedTheme>,
) {
    ready.0 = applied.apply(&room.ctx, &settings, layout.presenting);
    if !ready.0 {
        room.ctx.request_repaint();
    }
}

/// Asks for another frame after a command, because the panels were drawn before it was carried out.
fn repaint_after_commands(room: Res<Room>, outbox: Res<Outbox>) {
    if !outbox.is_empty() {
        room.ctx.request_repaint();
    }
}

fn copy_text(room: Res<Room>, mut texts: MessageReader<CopyText>) {
    for CopyText(text) in texts.read() {
        room.ctx.copy_text(text.clone());
    }
}
