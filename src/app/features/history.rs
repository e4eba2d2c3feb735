//! The one way in which the parking on show is replaced, and the way back from that and from replaced results.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{
    autosave::WorkId,
    demonstrations::Demonstrations,
    experiments::{Experiment, Experiments, ResultsReplaced},
    notices::{Notices, Notify},
    playback::{Listing, Player, Timeline},
    source::SourceFile,
    view::View,
};
use crate::{Parking, error::Result, figure::Look, parking::Recipe, platform::threads::discard};

/// The most changes that can be undone, and the most discs that their stored parkings may have room for in all.
const MAX_CHANGES: usize = 200;
const MAX_STORED_DISCS: f64 = 300_000.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<History>()
        .init_resource::<Origin>()
        .add_observer(replace)
        .add_observer(keep_results)
        .add_observer(obey);
}

/// Where the discs on show came from.
#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub(crate) enum Origin {
    /// The discs came from a seed, a lesson or the gallery.
    #[default]
    Process,
    /// The discs came from a file.
    File(Arc<SourceFile>),
    /// The user edited the discs, and they are kept under this id.
    Hand(WorkId),
}

impl Origin {
    /// The origin of the discs that remain when later ones are dropped. Work by hand gets a new id, so that the kept
    /// file still has the later discs.
    pub(super) fn after_branching(&self) -> Self {
        if matches!(self, Self::Hand(_)) { Self::Hand(WorkId::fresh()) } else { Self::Process }
    }
}

/// Shows another parking, paused, in a way that can be undone.
#[derive(Event)]
pub(super) struct Replace {
    pub parking: Arc<Parking>,
    pub shown: usize,
    pub origin: Origin,
    /// The look to show the parking in. Without one, it is the look that its space last had.
    pub look: Option<Look>,
    /// Whether this joins the change before it, as each move of one drag does.
    pub amend: bool,
    /// The listing of the discs, if a job has made it with them.
    pub listing: Option<Listing>,
}

impl Replace {
    /// A replacement that shows all of a parking's discs, and brings their listing so that they are shown at once.
    pub fn listed(parking: Parking, probe: f64) -> Self {
        let mut listing = Listing::new(&parking, probe);
        listing.extend(&parking, parking.len());
        Self { listing: Some(listing), ..Self::with(parking) }
    }

    /// A replacement that shows all of a parking's discs.
    pub fn with(parking: impl Into<Arc<Parking>>) -> Self {
        let parking = parking.into();
        Self { shown: parking.len(), parking, origin: Origin::Process, look: None, amend: false, listing: None }
    }
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum HistoryCommand {
    Undo,
    Redo,
}

enum StoredDiscs {
    Whole(Arc<Parking>),
    /// A plain run is stored as its recipe, and made again when it is wanted.
    Recipe(Box<Recipe>),
}

struct Snapshot {
    discs: StoredDiscs,
    shown: usize,
    origin: Origin,
    look: Look,
}

enum Change {
    Parking(Box<Snapshot>),
    Results(Experiment),
}

impl Change {
    /// The memory that the change holds, as the number of discs that its parking has room for.
    fn size(&self) -> f64 {
        let Self::Parking(snapshot) = self else { return 0.0 };
        let StoredDiscs::Whole(parking) = &snapshot.discs else { return 0.0 };
        parking.recipe().expected_discs()
    }

    /// Frees the discs of a plain run, which its seed gives again.
    fn shrink(&mut self) {
        if let Self::Parking(snapshot) = self
            && let StoredDiscs::Whole(run) = &snapshot.discs
            && run.is_plain_run()
        {
            let recipe = StoredDiscs::Recipe(run.recipe().into());
            discard(std::mem::replace(&mut snapshot.discs, recipe));
        }
    }
}

#[derive(Resource, Default)]
pub(crate) struct History {
    earlier: Vec<Change>,
    later: Vec<Change>,
}

impl History {
    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.later.is_empty()
    }

    /// Adds a change that can be undone. The latest is always kept whole. Older ones shrink to save memory, and are
    /// dropped only if that is not enough.
    fn record(&mut self, change: Change) {
        discard(std::mem::take(&mut self.later));
        let too_large = |changes: &[Change]| changes.iter().map(Change::size).sum::<f64>() > MAX_STORED_DISCS;
        for oldest in 0..self.earlier.len() {
            if too_large(&self.earlier) {
                self.earlier[oldest].shrink();
            }
        }
        while self.earlier.len() >= MAX_CHANGES || (too_large(&self.earlier) && self.earlier.len() > 1) {
            discard(self.earlier.remove(0));
        }
        self.earlier.push(change);
    }
}

/// The resources that change when the parking is replaced.
#[derive(SystemParam)]
struct OnShow<'w> {
    timeline: ResMut<'w, Timeline>,
    player: ResMut<'w, Player>,
    origin: ResMut<'w, Origin>,
    view: ResMut<'w, View>,
    demonstrations: ResMut<'w, Demonstrations>,
    notices: ResMut<'w, Notices>,
}

impl OnShow<'_> {
    fn exchange(
        &mut self,
        parking: Arc<Parking>,
        shown: usize,
        origin: Origin,
        look: Look,
        listing: Option<Listing>,
    ) -> Change {
        *self.demonstrations = default();
        self.notices.clear();
        self.player.play(false);
        self.player.stop_after = None;
        self.player.is_stop_asked = false;
        let probe = look.probe_for(&parking);
        Change::Parking(Box::new(Snapshot {
            shown: self.timeline.shown(),
            discs: StoredDiscs::Whole(self.timeline.replace(parking, shown, probe, listing)),
            origin: std::mem::replace(&mut self.origin, origin),
            look: std::mem::replace(self.view.steer(), look),
        }))
    }

    fn restore(&mut self, Snapshot { discs, shown, origin, look }: Snapshot) -> Result<Change> {
        let parking = match discs {
            StoredDiscs::Whole(parking) => parking,
            StoredDiscs::Recipe(recipe) => recipe.start()?.into(),
        };
        let left = self.exchange(parking, shown, origin, look, None);
        if self.timeline.shown() < shown {
            self.player.stop_after = Some(shown);
            self.player.finish();
        }
        Ok(left)
    }
}

fn replace(mut new: On<Replace>, mut on_show: OnShow, mut history: ResMut<History>) {
    let [from, to] = [on_show.timeline.parking(), &new.parking].map(|parking| parking.space());
    let look = new.look.clone().unwrap_or_else(|| on_show.view.look_after_change(from, to));
    let listing = new.event_mut().listing.take();
    let old = on_show.exchange(Arc::clone(&new.parking), new.shown, new.origin.clone(), look, listing);
    if new.amend { discard(old) } else { history.record(old) }
}

fn keep_results(replaced: On<ResultsReplaced>, mut history: ResMut<History>) {
    history.record(Change::Results(replaced.0.clone()));
}

fn obey(
    command: On<HistoryCommand>,
    mut history: ResMut<History>,
    mut on_show: OnShow,
    mut experiments: ResMut<Experiments>,
    mut commands: Commands,
) {
    let History { earlier, later } = &mut *history;
    let (from, to) = match *command {
        HistoryCommand::Undo => (earlier, later),
        HistoryCommand::Redo => (later, earlier),
    };
    let left = match from.pop() {
        Some(Change::Parking(snapshot)) => commands.report(on_show.restore(*snapshot)),
        Some(Change::Results(results)) => Some(Change::Results(experiments.exchange(results))),
        None => return,
    };
    to.extend(left);
    experiments.end_lesson();
}
