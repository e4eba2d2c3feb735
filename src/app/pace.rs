//! Draws frames only while something is happening.

use std::time::Duration;

use bevy::{
    ecs::system::SystemParam,
    prelude::*,
    window::{RequestRedraw, WindowResized},
    winit::{UpdateMode, WinitSettings},
};

use crate::{
    app::features::{
        autosave::Autosave,
        demonstrations::Demonstrations,
        editing::Actor,
        experiments::Experiments,
        files::{Preview, Prompt, Proofs, Sharing, Transfers},
        finder::Finder,
        notices::Notices,
        playback::{Landings, Player, Surveyor, Timeline},
        view::View,
    },
    app::surface::Painter,
    terminal::tell,
};

/// This much time passes between frames while the window waits for something, and while it is idle.
const WAITING: Duration = Duration::from_millis(120);
const IDLE: Duration = Duration::from_secs(3600);
/// The panels learn of a new size, and of a change made after they were drawn, a frame or two late.
const FRAMES_TO_SETTLE: u8 = 3;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Last, set_pace);
    if std::env::var_os("DISCPARK_FRAME_LOG").is_some() {
        app.add_systems(First, log_frame.after(bevy::time::TimeSystems));
    }
}

/// These resources can change without the user's doing anything.
#[derive(SystemParam)]
pub(super) struct Activity<'w> {
    player: Res<'w, Player>,
    landings: Res<'w, Landings>,
    view: Res<'w, View>,
    actor: Res<'w, Actor>,
    demonstrations: Res<'w, Demonstrations>,
    timeline: Res<'w, Timeline>,
    surveyor: Res<'w, Surveyor>,
    finder: Res<'w, Finder>,
    experiments: Res<'w, Experiments>,
    transfers: Res<'w, Transfers>,
    sharing: Res<'w, Sharing>,
    preview: Res<'w, Preview>,
    prompt: Res<'w, Prompt>,
    proofs: Res<'w, Proofs>,
    autosave: Res<'w, Autosave>,
    notices: Res<'w, Notices>,
    painter: Res<'w, Painter>,
}

impl Activity<'_> {
    /// Says whether the next frame will differ from this one.
    pub fn is_moving(&self) -> bool {
        self.player.is_busy()
            || !self.landings.under_way().is_empty()
            || self.view.is_flying()
            || self.demonstrations.is_playing()
            || *self.actor == Actor::Script
            || self.painter.is_settling()
    }

    /// Says whether a change is due in a while, from another thread or from the clock.
    pub fn is_waiting(&self) -> bool {
        self.surveyor.is_pending(&self.timeline)
            || self.finder.is_busy()
            || self.experiments.is_busy()
            || self.transfers.is_busy()
            || self.sharing.is_busy()
            || self.preview.progress().is_some()
            || matches!(*self.prompt, Prompt::System(_))
            || self.proofs.is_busy()
            || self.autosave.is_busy()
            || self.notices.current().is_some()
    }
}

fn set_pace(
    activity: Activity,
    mut settings: ResMut<WinitSettings>,
    mut resized: MessageReader<WindowResized>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut owed: Local<u8>,
) {
    let (moving, waiting) = (activity.is_moving(), activity.is_waiting());
    let changing = resized.read().count() > 0 || moving || waiting;
    *owed = if changing { FRAMES_TO_SETTLE } else { owed.saturating_sub(1) };
    if moving || (*owed > 0 && !waiting) {
        redraw.write(RequestRedraw);
    }
    settings.focused_mode = UpdateMode::reactive_low_power(if waiting { WAITING } else { IDLE });
    settings.unfocused_mode = settings.focused_mode;
}

/// Prints the last frame's length in milliseconds, its number of discs, and the scale of its picture or a dash if that was
/// not painted again. The frame benchmark and the tests read these lines.
fn log_frame(time: Res<Time<Real>>, timeline: Res<Timeline>, painter: Res<Painter>) {
    let scale = painter.latest_scale().map_or("-".into(), |scale| format!("{scale:.3}"));
    tell(format_args!("frame {:.3} {} {scale}", time.delta_secs_f64() * 1e3, timeline.shown()));
}
