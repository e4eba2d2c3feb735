//! Where the user is, kept in the settings so that the next launch can go on from there.

use std::{path::Path, sync::Arc};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    MAX_WINDOW_DISCS, Settle,
    autosave::{Autosave, Slot},
    history::Origin,
    layout::{Layout, PanelSide},
    lessons::Teaching,
    playback::{Player, Surveying, Timeline},
    settings::{SavingSettings, Settings},
    view::View,
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    figure::Look,
    files,
    lessons::Tab,
    parking::{Mixture, Recipe, Switch},
};

/// Holds the discs on show where no seed gives them. Work done by hand has files of its own.
const LAST_PARKING: &str = "last.json";

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Settle, note.after(Surveying).before(SavingSettings));
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Session {
    pub shown: usize,
    pub playing: bool,
    /// The tab on show, if its panel was open.
    pub tab: Option<Tab>,
    /// The name or path of the open lesson, and its scene.
    pub lesson: Option<(String, usize)>,
    run: Option<Run>,
    pub look: Look,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Run {
    space: Space,
    radius: f64,
    #[serde(default, skip_serializing_if = "Mixture::is_plain")]
    mix: Mixture,
    /// TOML has no number that holds every seed.
    seed: String,
    n_coarse: Switch,
}

impl Session {
    /// A run from a seed comes back empty, to be made again.
    pub fn parking(&self, folder: &Path) -> Result<Parking> {
        let Some(Run { space, radius, mix, seed, n_coarse }) = &self.run else {
            return Ok(files::open(&folder.join(LAST_PARKING), &Default::default())?.parking);
        };
        let seed = seed.parse().map_err(|_| bad_input!("the settings have no seed for the last run"))?;
        Recipe { space: *space, radius: *radius, mixture: *mix, seed, switch: *n_coarse }
            .within(MAX_WINDOW_DISCS)?
            .start()
    }
}

fn note(
    (timeline, player, origin): (Res<Timeline>, Res<Player>, Res<Origin>),
    (view, layout, teaching): (Res<View>, Res<Layout>, Res<Teaching>),
    mut settings: ResMut<Settings>,
    mut autosave: ResMut<Autosave>,
    mut written: Local<Option<(u64, usize)>>,
) {
    let parking = timeline.parking();
    let run = parking.is_plain_run().then(|| Run {
        space: parking.space(),
        radius: parking.radius(),
        mix: parking.recipe().mixture,
        seed: parking.seed().to_string(),
        n_coarse: parking.switch(),
    });
    let discs = Some((timeline.revision().lineage, parking.len()));
    if run.is_none() && !matches!(*origin, Origin::Hand(_)) && *written != discs {
        // The discs are written when the run next rests, and the rest with them.
        if player.is_busy() {
            return;
        }
        *written = discs;
        let parking = Arc::clone(parking);
        let write = move |out: &mut dyn std::io::Write| files::write_json(&parking, None, &Default::default(), out);
        autosave.put(Slot::LastParking, |folder| files::write_file(&folder.join(LAST_PARKING), write));
    }
    settings.session = Some(Session {
        // While it plays, nothing here changes from frame to frame.
        shown: if player.is_busy() { 0 } else { timeline.shown() },
        playing: player.is_busy(),
        tab: layout.shows(PanelSide::Right).then_some(layout.tab),
        lesson: teaching.place.as_ref().map(|place| (place.lesson.source.clone(), place.index)),
        run,
        look: view.look().clone(),
    });
}
