//! One event of the engine, told as steps of the algorithm's outline.

use serde::{Deserialize, Serialize};

use crate::{
    Parking,
    geometry::{Ball, Point},
    lessons::Grain,
    parking::{Arrival, CoverPart, Event, Stage},
    regions::Sector,
    space::Tile,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Step {
    /// The first two steps are the fine stage's alone: it sews the regions, and covers them.
    Sew,
    Cover,
    /// Both stages then draw a point, test and park it, update the arcs, and decide how to go on.
    Draw,
    Test,
    Arcs,
    Exit,
}

/// Names a step of a run by the attempts that had been made by then. It is part of the format of links.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moment {
    pub(super) attempts: u64,
    pub(super) step: Step,
    /// The same step came this often before in that attempt, as it does when a draw falls outside the tile.
    #[serde(default)]
    pub(super) repeats: usize,
    /// The run was going by this grain.
    pub(super) grain: Grain,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Move {
    pub step: Step,
    pub stage: Stage,
    pub event: Event,
    pub patch: Option<CoverPart>,
    /// The index, in the mixture, of the size that was tried.
    pub size: usize,
    /// The engine's counters, as far as this step has revealed them.
    pub counters: Counters,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Counters {
    pub now: Arrival,
    pub streak: u64,
}

impl Counters {
    pub fn of(engine: &Parking) -> Self {
        Self { now: engine.now(), streak: engine.streak() }
    }
}

impl Move {
    /// The steps that an event took. `fresh` says that no attempt was made since the regions last changed.
    pub fn steps_of(
        event: Event,
        stage: Stage,
        patch: Option<CoverPart>,
        fresh: bool,
        before: Counters,
        after: Counters,
    ) -> Vec<Self> {
        use Step::*;
        let steps: &[Step] = match event {
            Event::Outside(_) | Event::Missed(_) => &[Draw],
            Event::Blocked { .. } if stage == Stage::Coarse => &[Draw, Test, Exit],
            Event::Blocked { .. } => &[Draw, Test],
            Event::Parked(_) if stage == Stage::Given => &[Test],
            Event::Parked(_) => &[Draw, Test, Arcs, Exit],
            Event::Switched | Event::Complete => &[Exit],
            Event::Working => &[],
        };
        let prelude: &[Step] = if fresh && patch.is_some() && steps.contains(&Draw) { &[Sew, Cover] } else { &[] };
        let revealed =
            |step| !matches!((step, event), (Sew | Cover, _) | (Draw, Event::Parked(_) | Event::Blocked { .. }));
        prelude
            .iter()
            .chain(steps)
            .map(|&step| Self {
                step,
                stage,
                event,
                patch,
                size: after.now.size(),
                counters: if revealed(step) { after } else { before },
            })
            .collect()
    }

    /// Whether this is the step at which a disc appears.
    pub fn parks(&self) -> bool {
        self.step == Step::Test && matches!(self.event, Event::Parked(_))
    }

    /// Whether this is the step that tells how its event came out.
    pub fn is_outcome(&self) -> bool {
        match self.event {
            Event::Parked(_) | Event::Blocked { .. } => self.step == Step::Test,
            _ => !matches!(self.step, Step::Sew | Step::Cover),
        }
    }

    pub fn candidate(&self) -> Option<Point> {
        match self.event {
            Event::Outside(p) | Event::Missed(p) | Event::Parked(p) | Event::Blocked { candidate: p, .. } => Some(p),
            _ => None,
        }
    }
}

/// Moves a dart with its target, so that the target's middle, or else the dart, is in the central tile. The engine sews
/// a region in whichever copy of the tile it started from, which may be out of sight.
pub(super) fn brought_into_tile(tile: &Tile, event: Event, patch: Option<CoverPart>) -> (Event, Option<CoverPart>) {
    let (Event::Missed(dart) | Event::Parked(dart), Some(target)) = (event, patch) else { return (event, patch) };
    let (moved, target) = match target {
        CoverPart::Disc(ball) => {
            let (centre, moved) = tile.fold_with(ball.centre);
            (moved, CoverPart::Disc(Ball { centre, ..ball }))
        }
        CoverPart::Piece(sector) => {
            let (_, moved) = tile.fold_with(dart);
            (moved, CoverPart::Piece(Sector { frame: moved * sector.frame, ..sector }))
        }
    };
    let event = if event == Event::Missed(dart) { Event::Missed(moved * dart) } else { Event::Parked(moved * dart) };
    (event, Some(target))
}
