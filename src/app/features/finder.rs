//! Searches for a run with a given region or count, beside the window.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    MAX_WINDOW_DISCS, UpdatePhase, experiments::Experiments, history::Replace, job::Job, notices::Notify,
    playback::Timeline, selection::SelectCommand, view::ViewCommand,
};
use crate::{
    Parking, RegionKind, Space,
    error::{Result, bad_input},
    experiment::search,
    figure::Colouring,
    files::sweep::{SweepFile, SweepStamp},
    parking::{Recipe, Switch},
    platform::Errand,
    progress::Progress,
    spec::{ViewSpec, carried},
    text::{counted, grouped},
};

/// A search for a region gives up after about this many discs have been surveyed, or this many seeds.
const REGION_WORK: f64 = 1e6;
const MAX_REGION_SEEDS: f64 = 20_000.0;
/// A search for a count gives up after about this many discs have been parked.
const COUNT_WORK: f64 = 5e7;

/// The ratios that are tried in looking for a size at which a kind is common. Of those that are equally good, the last
/// is advised.
const ADVICE_RATIOS: [f64; 7] = [8.0, 6.5, 5.5, 4.5, 3.7, 3.0, 2.5];
const ADVICE_RUNS: u64 = 24;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Finder>().add_observer(obey).add_systems(Update, collect.in_set(UpdatePhase::Collect));
}

/// A search goes through the seeds from that of its recipe upwards.
#[derive(Serialize, Deserialize)]
enum Search {
    Region(Recipe, RegionKind),
    Count(Recipe, usize),
}

impl Errand for Search {
    const TASK: &str = "The search";

    type Output = FoundRun;

    fn run(self, progress: &Progress, _so_far: &dyn Fn(FoundRun)) -> Result<FoundRun> {
        match self {
            Self::Region(recipe, kind) => find_region(recipe.start()?, kind, progress),
            Self::Count(recipe, discs) => find_count(recipe.within(MAX_WINDOW_DISCS)?.start()?, discs, progress),
        }
    }
}

/// Looks for a ratio, other than the one that is being tried, at which a kind of region is common.
#[derive(Serialize, Deserialize)]
struct Advising {
    space: Space,
    kind: RegionKind,
    tried: f64,
}

impl Errand for Advising {
    const TASK: &str = "The search for a better size";

    type Output = Option<Advice>;

    fn run(self, _progress: &Progress, _so_far: &dyn Fn(Option<Advice>)) -> Result<Option<Advice>> {
        Ok(advise(self.space, self.kind).filter(|advice| (advice.ratio - self.tried).abs() > 1e-9))
    }
}

#[derive(Serialize, Deserialize)]
struct FoundRun {
    #[serde(with = "carried")]
    parking: Arc<Parking>,
    /// The kind of region that was looked for, if any.
    kind: Option<RegionKind>,
}

/// A size at which a kind of region is common.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Advice {
    pub kind: RegionKind,
    pub space: Space,
    pub ratio: f64,
    /// The share of runs that have a region of this kind at some moment.
    pub share: f64,
}

#[derive(Resource, Default)]
pub(crate) struct Finder {
    search: Job<FoundRun>,
    advising: Job<Option<Advice>>,
    /// The advice is on offer from when it is ready until the search succeeds or is dismissed.
    pub advice: Option<Advice>,
    /// Why the last search failed, while there is advice to go with that.
    pub failure: Option<String>,
}

impl Finder {
    pub fn progress(&self) -> Option<f64> {
        self.search.progress()
    }

    pub fn is_busy(&self) -> bool {
        self.search.is_busy() || self.advising.is_busy()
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
    /// Searches at the size that is advised.
    TakeAdvice,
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
            let start = Recipe { seed: now.seed().wrapping_add(1), switch, ..now.recipe() };
            // The search looks at the regions of a run's smallest size, so the probe goes back to that size.
            commands.trigger(ViewCommand::Probe(None));
            *finder = Finder {
                search: Job::send(Search::Region(start, kind)),
                advising: Job::send(Advising { space: now.space(), kind, tried: now.ratio() }),
                ..default()
            };
        }
        FindCommand::TakeAdvice => {
            let Some(Advice { kind, space, ratio, .. }) = finder.advice else { return };
            let start = Recipe::new(space, space.inradius() / ratio, timeline.parking().seed());
            *finder = Finder {
                search: Job::send(Search::Region(Recipe { switch: Switch::PAPER, ..start }, kind)),
                ..default()
            };
        }
        FindCommand::Example { space, ratio, discs } => {
            if let Some(start) = start_of_example(&experiments.shown().results, space, ratio, discs) {
                *finder = Finder { search: Job::send(Search::Count(start, discs)), ..default() };
            }
        }
        FindCommand::Cancel => *finder = Finder::default(),
    }
}

/// The recipe to search from: at the nearest ratio at which that count was seen, with the seed that gave it.
fn start_of_example(results: &SweepFile, space: Space, ratio: f64, discs: usize) -> Option<Recipe> {
    let seen = results.tallies.iter().filter(|tally| tally.space == space && tally.bins.contains_key(&discs));
    let nearest = seen.min_by(|a, b| (a.ratio - ratio).abs().total_cmp(&(b.ratio - ratio).abs()))?;
    let seed = nearest.bins.get(&discs)?.seed.unwrap_or(0);
    let switch = results.stamp.as_ref().and_then(SweepStamp::switch).unwrap_or(Switch::Auto);
    Some(Recipe { space, radius: space.inradius() / nearest.ratio, mixture: nearest.mixture, seed, switch })
}

/// Finds the size at which a kind of region is commonest, from a few runs at each of several sizes.
fn advise(space: Space, kind: RegionKind) -> Option<Advice> {
    let advice = |ratio: f64| {
        let has_one = |seed: &u64| {
            let start = Parking::new(space, space.inradius() / ratio, *seed);
            start.is_ok_and(|start| search::with_region(start, kind, |tried| tried == 0).is_some())
        };
        Advice { kind, space, ratio, share: (0..ADVICE_RUNS).filter(has_one).count() as f64 / ADVICE_RUNS as f64 }
    };
    ADVICE_RATIOS.map(advice).into_iter().filter(|advice| advice.share > 0.0).max_by(|a, b| a.share.total_cmp(&b.share))
}

fn within(seeds: f64, progress: &Progress) -> impl Fn(u64) -> bool {
    move |tried| progress.go_on(tried as f64 / seeds) && (tried as f64) < seeds
}

fn find_region(start: Parking, kind: RegionKind, progress: &Progress) -> Result<FoundRun> {
    let work_per_seed = (start.recipe().expected_discs() + 5.0).powf(1.5);
    let seeds = (REGION_WORK / work_per_seed).clamp(2.0, MAX_REGION_SEEDS).round();
    let parking = search::with_region(start, kind, within(seeds, progress))
        .ok_or_else(|| bad_input!("No {} turned up in {} runs at this size.", kind.noun(), grouped(seeds)))?;
    Ok(FoundRun { parking: parking.into(), kind: Some(kind) })
}

fn find_count(start: Parking, discs: usize, progress: &Progress) -> Result<FoundRun> {
    let work_per_seed = discs as f64 + 10.0;
    let seeds = (COUNT_WORK / work_per_seed).max(1.0).round();
    let parking = search::with_count(start, discs, within(seeds, progress))
        .ok_or_else(|| bad_input!("No parking of {} turned up in {} runs.", counted(discs, "disc"), grouped(seeds)))?;
    Ok(FoundRun { parking: parking.into(), kind: None })
}

fn collect(mut finder: ResMut<Finder>, mut commands: Commands) {
    if let Some(advice) = finder.advising.take() {
        finder.advice = commands.report(advice).flatten();
    }
    match finder.search.take() {
        Some(Ok(found)) => {
            *finder = Finder::default();
            show(found, &mut commands);
        }
        Some(Err(error)) => finder.failure = Some(error.to_string()),
        None => {}
    }
    if finder.advice.is_none()
        && !finder.is_busy()
        && let Some(failure) = finder.failure.take()
    {
        commands.complain(failure);
    }
}

fn show(FoundRun { parking, kind }: FoundRun, commands: &mut Commands) {
    let (seed, discs) = (parking.seed(), counted(parking.len(), "disc"));
    commands.trigger(Replace::with(parking));
    commands.trigger(ViewCommand::Reset);
    match kind {
        Some(kind) => {
            commands.trigger(ViewCommand::colouring(Colouring::Kind));
            commands.trigger(ViewCommand::apply(ViewSpec { select: Some(kind), ..default() }));
            commands.trigger(SelectCommand::Face);
            commands.say(format!("Run number {seed} has one after {discs}."));
        }
        None => commands.say(format!("This run has {discs}.")),
    }
}
