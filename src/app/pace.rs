//! Draws frames only while something is happening.

use std::time::Duration;

use bevy::{
    prelude::*,
    window::{RequestRedraw, WindowResized},
    winit::{UpdateMode, WinitSettings},
};

use super::state::Desk;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Last, set_pace);
    if std::env::var_os("DISCPARK_FRAME_LOG").is_some() {
        app.add_systems(First, log_frame.after(bevy::time::TimeSystems));
    }
}

fn set_pace(
    desk: Desk,
    mut settings: ResMut<WinitSettings>,
    mut resized: MessageReader<WindowResized>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut owed: Local<u8>,
) {
    // The panels learn of a new size, and of a change made after they were drawn, a frame or two late.
    let changing = resized.read().count() > 0 || desk.is_moving() || desk.is_waiting();
    *owed = if changing { 3 } else { owed.saturating_sub(1) };
    if desk.is_moving() || (*owed > 0 && !desk.is_waiting()) {
        redraw.write(RequestRedraw);
    }
    let mode = UpdateMode::reactive_low_power(Duration::from_millis(if desk.is_waiting() { 120 } else { 3_600_000 }));
    (settings.focused_mode, settings.unfocused_mode) = (mode, mode);
}

/// For the frame benchmark: the length of the last frame in milliseconds, and the discs shown.
fn log_frame(time: Res<Time<Real>>, desk: Desk) {
    crate::terminal::tell(format_args!("frame {:.3} {}", time.delta_secs_f64() * 1e3, desk.run.shown()));
}
