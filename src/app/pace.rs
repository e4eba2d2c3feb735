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
        extremes::Extremes,
        files::{Preview, Prompt, Proofs, Sharing, Transfers},
        finder::Finder,
        lag::Lag,
        notices::Notices,
        playback::{Landings, Player, Surveyor, Timeline},
        view::View,
    },
    app::surface::Painter,
};

/// This much time passes between frames while the window waits for something, and while it is idle.
const WAITING: Duration = Duration::from_millis(120);
const IDLE: Duration = Duration::from_secs(3600);
/// The panels learn of a new size, and of a change made after they were drawn, a frame or two late.
const FRAMES_TO_SETTLE: u8 = 3;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Last, set_pace);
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
    extremes: Res<'w, Extremes>,
    transfers: Res<'w, Transfers>,
    sharing: Res<'w, Sharing>,
    preview: Res<'w, Preview>,
    prompt: Res<'w, Prompt>,
    proofs: Res<'w, Proofs>,
    autosave: Res<'w, Autosave>,
    notices: Res<'w, Notices>,
    painter: Res<'w, Painter>,
    lag: Res<'w, Lag>,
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
            || self.lag.is_noted()
    }

    /// Says whether a change is due in a while, from another thread or from the clock.
    pub fn is_waiting(&self) -> bool {
        self.is_working() || matches!(*self.prompt, Prompt::System(_)) || self.notices.current().is_some()
    }

    /// Says whether work beside the window is in hand or due.
    pub fn is_working(&self) -> bool {
        self.surveyor.is_pending(&self.timeline)
            || self.finder.is_busy()
            || self.experiments.is_busy()
            || self.extremes.is_busy()
            || self.transfers.is_busy()
            || self.sharing.is_busy()
            || self.preview.progress().is_some()
            || self.proofs.is_busy()
            || self.autosave.is_busy()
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
