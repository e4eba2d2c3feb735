//! The panels and the canvas share these: the style, the room that is left, and controls that send commands.

mod basic;
mod controls;
mod number;
mod room;
pub(super) mod style;

pub(super) use basic::{card, facts_ui, field, field_row, fold, name_as, progress_ui, section, select_all, swatch};
pub(super) use controls::Controls;
pub(super) use number::number_ui;
pub(super) use room::Room;
pub(super) use style::colour;

/// Says whether the pointer has moved lately. During a presentation, a pointer that rests shows nothing.
pub(crate) fn pointer_is_awake(ctx: &bevy_egui::egui::Context) -> bool {
    const LINGER_SECONDS: f32 = 2.5;
    ctx.input(|input| input.pointer.time_since_last_movement() < LINGER_SECONDS || input.pointer.any_down())
}
