//! Announces when free space changes its colour because it has changed its kind, and when a size fits nowhere any more.

use bevy::prelude::*;

use super::{
    Settle,
    focus::{Focus, Focusing},
    notices::{Notices, Notify},
    playback::{Player, Surveying, Surveyor, Timeline},
    view::View,
};
use crate::{
    RegionKind, Space,
    figure::{Colouring, Layer},
    text::significant,
};

/// Faster than this many moves a second, the announcements could not be read. The legend keeps up all the same.
const READABLE: f64 = 6.0;

pub(super) fn plugin(app: &mut App) {
    let is_free_to_tell = |focus: Res<Focus>| !focus.is_asking;
    let announcements = (announce, announce_sizes).chain().run_if(is_free_to_tell);
    app.add_systems(Settle, (announcements, withdraw).chain().after(Surveying).after(Focusing));
}

#[derive(Clone, Copy)]
struct KindsPresent {
    space: Space,
    radius: f64,
    shown: usize,
    /// For each kind of region, whether there was one.
    present: [bool; RegionKind::ALL.len()],
}

fn announce(
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    player: Res<Player>,
    (view, notices): (Res<View>, Res<Notices>),
    mut seen: Local<Option<KindsPresent>>,
    mut commands: Commands,
) {
    let Some(survey) = surveyor.current(&timeline) else { return };
    let now = KindsPresent {
        space: timeline.parking().space(),
        radius: timeline.parking().radius(),
        shown: timeline.shown(),
        present: survey.census.map(|count| count > 0),
    };
    // Only a step of one disc in the same parking is announced, and not a jump or a new parking.
    let is_same = |before: &KindsPresent| (before.space, before.radius) == (now.space, now.radius);
    let before = seen.replace(now).filter(|before| is_same(before) && before.shown.abs_diff(now.shown) <= 1);
    let shows_kinds = view.look().colouring == Colouring::Kind && view.look().shows(Layer::Regions);
    let is_readable = !player.is_busy() || (player.is_playing() && player.rate() <= READABLE);
    let Some(before) = before.filter(|_| shows_kinds && is_readable && now.shown > 0) else { return };
    let is_new = |kind: &RegionKind| now.present[*kind as usize] && !before.present[*kind as usize];
    // The news of a colour matters less than any other notice, and so takes the place of none.
    let is_news = |text: &str| RegionKind::ALL.into_iter().any(|kind| news_of(kind) == text);
    let has_room = notices.current().is_none_or(|notice| is_news(&notice.text));
    if let Some(kind) = RegionKind::ALL.into_iter().rev().find(is_new).filter(|_| has_room) {
        commands.say(news_of(kind));
    }
}

/// Takes down the news of a colour that is no longer in the picture.
fn withdraw(timeline: Res<Timeline>, surveyor: Res<Surveyor>, mut notices: ResMut<Notices>) {
    if notices.current().is_none() {
        return;
    }
    let survey = surveyor.current(&timeline);
    let is_gone = |kind: &RegionKind| survey.is_none_or(|survey| survey.census[*kind as usize] == 0);
    RegionKind::ALL.into_iter().filter(is_gone).for_each(|kind| notices.withdraw(&news_of(kind)));
}

/// Announces a size that has just ceased to fit. `seen` holds the run's lineage, and the radius of its largest size
/// that still fitted.
fn announce_sizes(
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    mut seen: Local<Option<(u64, f64)>>,
    mut commands: Commands,
) {
    let Some(survey) = surveyor.current(&timeline) else { return };
    let (recipe, lineage) = (timeline.parking().recipe(), timeline.revision().lineage);
    let radii = (0..recipe.mixture.sizes().len()).map(|size| recipe.radius_of_size(size));
    let fits = |radius: &f64| survey.has_room_for(recipe.space.tile_length(*radius)) != Some(false);
    let largest = radii.filter(fits).fold(0.0, f64::max);
    let before = seen.replace((lineage, largest)).filter(|before| before.0 == lineage && before.1 > largest);
    if let Some((_, radius)) = before.filter(|_| largest > 0.0 && !timeline.is_complete()) {
        commands.say(format!("Radius {} fits nowhere any more.", significant(radius, 3)));
    }
}

fn news_of(kind: RegionKind) -> String {
    let meaning = match kind {
        RegionKind::Polygon => "there is now a polygon, a patch of free space with no hole",
        RegionKind::Annulus => "there is now an annulus, a ring of free space round some discs",
        RegionKind::Strip => "there is now a strip, a ring of free space round the surface itself",
        RegionKind::Moebius => "there is now a Möbius band, a ring of free space with a single edge",
        RegionKind::Other => "there is now a region with several holes or handles",
    };
    format!("A new colour: {meaning}.")
}
