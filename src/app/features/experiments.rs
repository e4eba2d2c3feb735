//! Experiments in the window: a sweep that runs beside it, and its results so far.
//!
//! A lesson's statistics are an experiment of their own, shown in front of the user's, which goes on behind it.

use std::{ops::ControlFlow, sync::Arc, time::Duration};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{UpdatePhase, autosave::WorkId, job::Job, layout::LayoutCommand, notices::Notify, playback::Timeline};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    experiment::{Plan, Sweep, hypersphere, log_spaced},
    extremes::Bounds,
    figure::{Chart, PlotKind, Plotting, Series, SeriesStyle},
    files::sweep::SweepFile,
    lessons::{Statistics, Tab},
    parking::Switch,
    platform::{Errand, Instant},
    progress::Progress,
};

/// How often a running sweep shows what it has.
const NEWS_INTERVAL: Duration = Duration::from_millis(150);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Experiments>()
        .add_observer(obey)
        .add_observer(show_file)
        .add_systems(Update, collect.in_set(UpdatePhase::Collect));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    ThisRadius,
    ThisSpace,
    AllSpaces,
}

/// The experiment that Run starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Design {
    pub scope: Scope,
    pub samples: u64,
    pub ratios: [f64; 2],
    pub steps: u32,
}

impl Default for Design {
    fn default() -> Self {
        Self { scope: Scope::ThisRadius, samples: 2000, ratios: [1.0, 6.0], steps: 120 }
    }
}

impl Design {
    fn plan(&self, on_show: &Parking) -> Result<Plan> {
        let [from, to] = self.ratios.map(crate::maths::ln);
        let ratios = match self.scope {
            Scope::ThisRadius => vec![on_show.ratio().max(1.0)],
            _ if to <= from => return Err(bad_input!("The first ratio must be less than the last.")),
            _ => log_spaced(from, to, (to - from) / f64::from(self.steps - 1))?,
        };
        let spaces = if self.scope == Scope::AllSpaces { &Space::NAMED[..] } else { &[on_show.space()] };
        Plan::new(spaces, &ratios, self.samples, on_show.seed(), Switch::Auto)?.with_mixture(on_show.recipe().mixture)
    }
}

/// Some spaces, each with its first and last ratio.
type Ranges = Vec<(Space, [f64; 2])>;

/// Results, and how they are plotted.
#[derive(Clone, Default)]
pub(crate) struct Experiment {
    pub results: Arc<SweepFile>,
    pub charts: Vec<Chart>,
    pub plotting: Plotting,
    /// The bounds on the counts were sought for these ranges.
    bounded: Ranges,
    bounds: Vec<Bounds>,
    /// The id that the results are kept under, if the user ran the experiment here.
    pub work: Option<WorkId>,
}

impl Experiment {
    pub fn parkings(&self) -> u64 {
        self.results.samples()
    }

    fn plot(&mut self) {
        self.charts = self.plotting.charts(&self.results.tallies, &self.bounds);
    }
}

#[derive(Serialize, Deserialize)]
enum News {
    Sweep(SweepFile),
    /// For each dimension, the dimension and a count that was seen.
    Spheres(Vec<[f64; 2]>),
}

#[derive(Serialize, Deserialize)]
enum Work {
    /// A sweep goes on from earlier results, which are empty or hold the first samples of its plan.
    Sweep(Plan, Box<SweepFile>),
    Hyperspheres(Plan),
}

impl Errand for Work {
    const TASK: &str = "The experiment";

    type Output = News;

    fn run(self, progress: &Progress, so_far: &dyn Fn(News)) -> Result<News> {
        match self {
            Self::Sweep(plan, earlier) => run_sweep(plan, *earlier, progress, so_far),
            Self::Hyperspheres(plan) => run_hyperspheres(&plan, progress, so_far),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct SeekBounds(Ranges);

impl Errand for SeekBounds {
    const TASK: &str = "The search for the bounds";

    type Output = Vec<Bounds>;

    fn run(self, progress: &Progress, _so_far: &dyn Fn(Vec<Bounds>)) -> Result<Vec<Bounds>> {
        Ok(Bounds::find(&self.0, progress))
    }
}

/// An experiment, and the work that may still be adding to it.
#[derive(Default)]
struct Running {
    experiment: Experiment,
    job: Job<News>,
    /// The bounds are being sought for these ranges.
    bounding: Option<(Ranges, Job<Vec<Bounds>>)>,
}

impl Running {
    fn new(experiment: Experiment, job: Job<News>) -> Self {
        let mut running = Self { experiment, job, bounding: None };
        running.seek_bounds();
        running
    }

    fn is_busy(&self) -> bool {
        self.job.is_busy() || self.bounding.is_some()
    }

    /// Searches for just the bounds that the plot lacks, once the results are all in.
    fn seek_bounds(&mut self) {
        let Experiment { plotting, results, bounded, .. } = &self.experiment;
        let mut lacking = plotting.bounds_wanted(&results.tallies);
        lacking.retain(|range| !self.job.is_busy() && !bounded.contains(range));
        if self.bounding.as_ref().is_none_or(|(sought, _)| *sought != lacking) {
            self.bounding = (!lacking.is_empty()).then(|| (lacking.clone(), Job::send(SeekBounds(lacking))));
        }
    }

    fn collect_bounds(&mut self) -> Result<()> {
        let Some(outcome) = self.bounding.as_mut().and_then(|(_, job)| job.take()) else { return Ok(()) };
        self.experiment.bounded.extend(self.bounding.take().into_iter().flat_map(|(ranges, _)| ranges));
        self.experiment.bounds.extend(outcome?);
        self.experiment.plot();
        Ok(())
    }

    fn collect(&mut self) -> Result<()> {
        let was_busy = self.job.is_busy();
        let (last, outcome) = match self.job.take() {
            Some(Err(error)) if !self.job.is_cancelled() => (None, Err(error)),
            end => (end.and_then(Result::ok), Ok(())),
        };
        match last.or(self.job.take_so_far().pop()) {
            Some(News::Sweep(results)) => {
                self.experiment.results = Arc::new(results);
                self.experiment.plot();
            }
            Some(News::Spheres(seen)) => {
                self.experiment.charts = vec![Chart {
                    title: "Every count seen, by dimension".into(),
                    labels: ["dimension D", "points parked"],
                    log: [false; 2],
                    series: vec![Series::new("every count seen", 0, SeriesStyle::Bars, seen)],
                }];
            }
            None => {}
        }
        if was_busy && !self.job.is_busy() {
            self.seek_bounds();
        }
        outcome.and(self.collect_bounds())
    }
}

fn run_sweep(plan: Plan, earlier: SweepFile, progress: &Progress, so_far: &dyn Fn(News)) -> Result<News> {
    // One core is left for the window.
    let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
    let mut sweep = Sweep::new(plan, earlier.tallies);
    let mut due = Instant::now();
    sweep.run(threads, |sweep| {
        if Instant::now() > due {
            so_far(News::Sweep(SweepFile::of(sweep, earlier.stamp.as_ref())));
            due = Instant::now() + NEWS_INTERVAL;
        }
        if progress.go_on(sweep.progress()) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(News::Sweep(SweepFile::of(&sweep, earlier.stamp.as_ref())))
}

fn run_hyperspheres(plan: &Plan, progress: &Progress, so_far: &dyn Fn(News)) -> Result<News> {
    let mut seen = Vec::new();
    for dimension in hypersphere::DIMENSIONS {
        if !progress.go_on(dimension as f64 / *hypersphere::DIMENSIONS.end() as f64) {
            break;
        }
        let counts = hypersphere::counts(dimension, plan.samples, plan.seed)?;
        seen.extend(counts.keys().map(|&count| [dimension as f64, count as f64]));
        so_far(News::Spheres(seen.clone()));
    }
    Ok(News::Spheres(seen))
}

#[derive(Resource, Default)]
pub(crate) struct Experiments {
    pub design: Design,
    own: Running,
    lesson: Option<Running>,
}

impl Experiments {
    pub fn own(&self) -> &Experiment {
        &self.own.experiment
    }

    pub fn shown(&self) -> &Experiment {
        &self.lesson.as_ref().unwrap_or(&self.own).experiment
    }

    /// Whether a lesson's statistics stand in front of results of the user's own.
    pub fn hides_own(&self) -> bool {
        self.lesson.is_some() && self.own().parkings() > 0
    }

    /// How far the experiment on show has got, while it runs.
    pub fn progress(&self) -> Option<f64> {
        self.lesson.as_ref().unwrap_or(&self.own).job.progress()
    }

    /// Whether the staircases of the experiment on show are being sought.
    pub fn is_bounding(&self) -> bool {
        self.lesson.as_ref().unwrap_or(&self.own).bounding.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.own.is_busy() || self.lesson.as_ref().is_some_and(Running::is_busy)
    }

    pub(super) fn start_for_lesson(&mut self, statistics: &Statistics, plan: Plan) {
        let experiment = Experiment { plotting: statistics.plotting(), ..default() };
        let work = if statistics.hypersphere { Work::Hyperspheres(plan) } else { Work::Sweep(plan, default()) };
        self.lesson = Some(Running::new(experiment, Job::send(work)));
    }

    pub(super) fn end_lesson(&mut self) {
        self.lesson = None;
    }

    /// Stops the user's experiment, puts another in its place, and returns the old one.
    pub(super) fn exchange(&mut self, experiment: Experiment) -> Experiment {
        std::mem::replace(&mut self.own, Running::new(experiment, default())).experiment
    }

    fn replace_own(&mut self, new: Running, commands: &mut Commands) {
        let old = std::mem::replace(&mut self.own, new).experiment;
        if old.parkings() > 0 {
            commands.trigger(ResultsReplaced(old));
        }
        self.end_lesson();
        commands.trigger(LayoutCommand::Show(Tab::Experiment));
    }

    fn shown_mut(&mut self) -> &mut Running {
        self.lesson.as_mut().unwrap_or(&mut self.own)
    }
}

/// Tells that other results have taken the place of the user's. It carries the old ones, for Undo.
#[derive(Event)]
pub(super) struct ResultsReplaced(pub Experiment);

/// Shows the results in a file.
#[derive(Event)]
pub(crate) struct ShowResults(pub Arc<SweepFile>);

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum ExperimentCommand {
    Design(Design),
    Run,
    /// Stops the experiment on show, and keeps the results that have come in.
    Stop,
    Plot(Plotting),
}

fn obey(
    command: On<ExperimentCommand>,
    mut experiments: ResMut<Experiments>,
    timeline: Res<Timeline>,
    mut commands: Commands,
) {
    match *command {
        ExperimentCommand::Design(design) => experiments.design = design,
        ExperimentCommand::Run => {
            let Some(plan) = commands.report(experiments.design.plan(timeline.parking())) else { return };
            let kind = if experiments.design.scope == Scope::AllSpaces { PlotKind::Density } else { PlotKind::Counts };
            let experiment =
                Experiment { plotting: Plotting { kind, ..default() }, work: Some(WorkId::fresh()), ..default() };
            let results = &experiments.own().results;
            let earlier = if results.is_unfinished() { results.reusable_for(&plan) } else { default() };
            let running = Running::new(experiment, Job::send(Work::Sweep(plan, Box::new(earlier))));
            experiments.replace_own(running, &mut commands);
        }
        ExperimentCommand::Stop => experiments.shown_mut().job.cancel(),
        ExperimentCommand::Plot(plotting) => {
            let running = experiments.shown_mut();
            running.experiment.plotting = plotting;
            running.experiment.plot();
            running.seek_bounds();
        }
    }
}

fn show_file(file: On<ShowResults>, mut experiments: ResMut<Experiments>, mut commands: Commands) {
    let plotting = Plotting { kind: experiments.own().plotting.kind, ..default() };
    let mut experiment = Experiment { results: Arc::clone(&file.0), plotting, ..default() };
    experiment.plot();
    experiments.replace_own(Running::new(experiment, default()), &mut commands);
}

fn collect(mut experiments: ResMut<Experiments>, mut commands: Commands) {
    let Experiments { own, lesson, .. } = &mut *experiments;
    for running in std::iter::once(own).chain(lesson) {
        commands.report(running.collect());
    }
}
