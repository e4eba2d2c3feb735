//! Announces when free space changes its colour because it has changed its kind.

use bevy::prelude::*;

use super::{
    Settle,
    notices::Notify,
    playback::{Player, Surveying, Surveyor, Timeline},
    view::View,
};
use crate::{
    RegionKind, Space,
    figure::{Colouring, Layer},
};

/// Faster than this many moves a second, the announcements could not be read. The legend keeps up all the same.
const READABLE: f64 = 6.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Settle, announce.after(Surveying));
}

#[derive(Clone, Copy)]
struct Seen {
    space: Space,
    radius: f64,
    shown: usize,
    /// Which kinds there were.
    present: [bool; RegionKind::ALL.len()],
}

fn announce(
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    player: Res<Player>,
    view: Res<View>,
    mut seen: Local<Option<Seen>>,
    mut commands: Commands,
) {
    let Some(survey) = surveyor.current(&timeline) else { return };
    let now = Seen {
        space: timeline.parking().space(),
        radius: timeline.parking().radius(),
        shown: timeline.shown(),
        present: survey.census.map(|count| count > 0),
    };
    // A new parking is not a change of this one.
    let is_same = |before: &Seen| (before.space, before.radius) == (now.space, now.radius);
    let before = seen.replace(now).filter(|before| is_same(before) && before.shown.abs_diff(now.shown) <= 1);
    let shows_kinds = view.look().colouring == Colouring::Kind && view.look().shows(Layer::Regions);
    let is_readable = !player.is_busy() || (player.is_playing() && player.speed.rate() <= READABLE);
    let Some(before) = before.filter(|_| shows_kinds && is_readable && now.shown > 0) else { return };
    let is_new = |kind: &RegionKind| now.present[*kind as usize] && !before.present[*kind as usize];
    if let Some(kind) = RegionKind::ALL.into_iter().rev().find(is_new) {
        commands.say(format!("A new colour: {}.", meaning(kind)));
    }
}

fn meaning(kind: RegionKind) -> &'static str {
    match kind {
        RegionKind::Polygon => "there is now a polygon, a patch of free space with no hole",
        RegionKind::Annulus => "there is now an annulus, a ring of free space round some discs",
        RegionKind::Strip => "there is now a strip, a ring of free space round the surface itself",
        RegionKind::Moebius => "there is now a Möbius band, a ring of free space with a single edge",
        RegionKind::Other => "there is now a region with several holes or handles",
    }
}
