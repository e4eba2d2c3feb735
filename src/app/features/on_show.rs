//! Gathers what is on show, for making a scene of it or judging a try by it.

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{
    playback::{Player, Speed, Surveyor, Timeline},
    view::View,
};
use crate::lessons::{OnShow, Pace};

#[derive(SystemParam)]
pub(crate) struct OnShowNow<'w> {
    pub timeline: Res<'w, Timeline>,
    pub player: Res<'w, Player>,
    pub view: Res<'w, View>,
    surveyor: Res<'w, Surveyor>,
}

impl OnShowNow<'_> {
    pub fn get(&self) -> OnShow<'_> {
        let Self { timeline, player, view, surveyor } = self;
        let speed = (player.speed != Speed::USUAL).then(|| player.rate());
        OnShow {
            parking: timeline.parking(),
            shown: timeline.shown(),
            is_complete: timeline.is_complete(),
            stage: timeline.now().stage(),
            survey: surveyor.current(timeline),
            look: view.look(),
            pace: Pace { grain: player.grain, speed, pause_at_fine: player.pause_at_fine },
        }
    }
}
