//! Keeps track of the discs that have just parked, for as long as they are seen to land.

use bevy::prelude::*;

use super::{Move, Player, Revision, Timeline};

/// A landing takes this many seconds, or less if more than `MOST_AT_ONCE` would then be under way.
const SECONDS: f64 = 0.8;
const MOST_AT_ONCE: f64 = 3.0;
/// Above this many moves a second the eye cannot follow a disc, so discs just appear.
const FOLLOWABLE: f64 = 12.0;

#[derive(Clone, Copy)]
pub(crate) struct Landing {
    pub disc: usize,
    /// This share of the landing is done.
    pub share: f64,
    seconds: f64,
}

#[derive(Resource, Default)]
pub(crate) struct Landings {
    under_way: Vec<Landing>,
    seen: Option<Revision>,
}

impl Landings {
    pub fn under_way(&self) -> &[Landing] {
        &self.under_way
    }
}

pub(super) fn advance(mut landings: ResMut<Landings>, time: Res<Time<Real>>) {
    landings.under_way.retain_mut(|landing| {
        landing.share += time.delta_secs_f64() / landing.seconds;
        landing.share < 1.0
    });
}

/// Starts a landing when a move has parked one disc. Any other change of the discs ends those that are under way.
pub(super) fn notice(mut landings: ResMut<Landings>, timeline: Res<Timeline>, player: Res<Player>) {
    let now = timeline.revision();
    let Some(before) = landings.seen.replace(now).filter(|before| *before != now) else { return };
    let is_next = before.series() == now.series() && before.shown + 1 == now.shown;
    let is_followable = !player.is_finishing() && (!player.is_playing() || player.rate() <= FOLLOWABLE);
    if !(is_next && is_followable && timeline.last_move().is_some_and(Move::parks)) {
        return landings.under_way.clear();
    }
    let seconds = if player.is_playing() { SECONDS.min(MOST_AT_ONCE / player.rate()) } else { SECONDS };
    landings.under_way.push(Landing { disc: before.shown, share: 0.0, seconds });
}
