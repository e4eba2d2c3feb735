//! Searches for a run with a given region or count, on another thread.

use bevy::prelude::*;

use super::{
    MAX_DISCS, Phase,
    experiments::Experiments,
    history::Replace,
    job::{Job, Progress},
    notices::Notify,
    playback::Timeline,
    selection::SelectCommand,
    view::View,
};
use crate::{
    Parking, RegionKind, Space,
    error::{Result, bad_input},
    experiment::search,
    files::sweep::{Stamp, SweepFile},
    geometry::Projection,
    parking::Switch,
    text::{counted, grouped},
};

/// A search for a region gives up after about this many discs have been surveyed, or this many seeds.
const REGION_WORK: f64 = 1e6;
const MAX_REGION_SEEDS: f64 = 20_000.0;
/// A search for a count gives up after about this many discs have been parked.
const COUNT_WORK: f64 = 5e7;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Finder>().add_observer(obey).add_systems(Update, collect.in_set(Phase::Collect));
}

struct Found {
    parking: Parking,
    /// The kind of region that was looked for, if any.
    kind: Option<RegionKind>,
}

#[derive(Resource, Default)]
pub(crate) struct Finder(Job<Result<Found>>);

impl Finder {
    pub fn progress(&self) -> Option<f64> {
        self.0.progress()
    }
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum FindCommand {
    /// Searches the seeds after the present one for a run with a region of this kind.
    Region(RegionKind),
    /// Opens a parking that stands for a point of a chart.
    Example {
        space: Space,
        ratio: f64,
        discs: usize,
    },
    Cancel,
}

fn obey(
    command: On<FindCommand>,
    mut finder: ResMut<Finder>,
    timeline: Res<Timeline>,
    experiments: Res<Experiments>,
    mut commands: Commands,
) {
    match *command {
        FindCommand::Region(kind) => {
            let now = timeline.parking();
            if let Some(reason) = kind.impossible_on(now.space()) {
                return commands.say(format!("There is none to find here. {reason}"));
            }
            let switch = if now.switch() == Switch::Never { Switch::PAPER } else { now.switch() };
            let start = Parking::with_switch(now.space(), now.radius(), now.seed().wrapping_add(1), switch);
            finder.0 = Job::start(move |progress| find_region(start?, kind, progress));
        }
        FindCommand::Example { space, ratio, discs } => {
            if let Some(start) = start_of_example(&experiments.shown().results, space, ratio, discs) {
                finder.0 = Job::start(move |progress| find_count(start?, discs, progress));
            }
        }
        FindCommand::Cancel => finder.0 = Job::default(),
    }
}

/// The empty parking to search from: at the nearest ratio at which that count was seen, with the seed that gave it.
fn start_of_example(results: &SweepFile, space: Space, ratio: f64, discs: usize) -> Option<Result<Parking>> {
    let seen = results.tallies.iter().filter(|tally| tally.space == space && tally.bins.contains_key(&discs));
    let nearest = seen.min_by(|a, b| (a.ratio - ratio).abs().total_cmp(&(b.ratio - ratio).abs()))?;
    let seed = nearest.bins.get(&discs)?.seed.unwrap_or(0);
    let switch = results.stamp.as_ref().and_then(Stamp::switch).unwrap_or(Switch::Auto);
    let radius = space.check_radius(space.inradius() / nearest.ratio, MAX_DISCS);
    Some(radius.and_then(|radius| Parking::with_switch(space, radius, seed, switch)))
}

fn within(seeds: f64, progress: &Progress) -> impl Fn(u64) -> bool {
    move |tried| progress.go_on(tried as f64 / seeds) && (tried as f64) < seeds
}

fn find_region(start: Parking, kind: RegionKind, progress: &Progress) -> Result<Found> {
    let work_per_seed = (start.space().expected_discs(start.radius()) + 5.0).powf(1.5);
    let seeds = (REGION_WORK / work_per_seed).clamp(2.0, MAX_REGION_SEEDS).round();
    let parking = search::with_region(start, kind, within(seeds, progress)).ok_or_else(|| {
        bad_input!(
            "No {} turned up in {} runs at this size. Try a ratio between 2.5 and 8.",
            kind.noun(),
            grouped(seeds)
        )
    })?;
    Ok(Found { parking, kind: Some(kind) })
}

fn find_count(start: Parking, discs: usize, progress: &Progress) -> Result<Found> {
    let work_per_seed = discs as f64 + 10.0;
    let seeds = (COUNT_WORK / work_per_seed).max(1.0).round();
    let parking = search::with_count(start, discs, within(seeds, progress))
        .ok_or_else(|| bad_input!("No parking of {} turned up in {} runs.", counted(discs, "disc"), grouped(seeds)))?;
    Ok(Found { parking, kind: None })
}

fn collect(mut finder: ResMut<Finder>, view: Res<View>, mut commands: Commands) {
    let Some(Found { parking, kind }) = finder.0.take().and_then(|found| commands.report(found)) else { return };
    let mut look = view.look().clone();
    look.reset();
    look.select(None);
    // What was found may be anywhere on the sphere, and only this map shows all of it.
    if parking.space() == Space::SPHERE {
        look.projection = Projection::EqualArea;
    }
    let (seed, discs) = (parking.seed(), counted(parking.len(), "disc"));
    commands.trigger(Replace { look: Some(look), ..Replace::with(parking) });
    match kind {
        Some(kind) => {
            commands.trigger(SelectCommand::Largest(kind));
            commands.say(format!("Seed {seed} has one after {discs}."));
        }
        None => commands.say(format!("Seed {seed} has {discs}.")),
    }
}
