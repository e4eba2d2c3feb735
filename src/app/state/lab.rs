//! The experiment in the window: a sweep on other threads, and its results so far.

use std::{
    ops::ControlFlow,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use bevy::prelude::Resource;

use super::{Desk, job::Job};
use crate::{
    Space,
    error::{Result, bad_input},
    experiment::{Plan, Sweep, hypersphere, log_ratios},
    figure::{Chart, PlotKind, Series, SeriesStyle},
    files::sweep::SweepFile,
    lessons::Statistics,
    parking::Switch,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum Scope {
    ThisRadius,
    ThisSpace,
    AllSpaces,
}

enum News {
    Sweep(SweepFile),
    /// For each dimension, the dimension and a count that was seen.
    Spheres(Vec<[f64; 2]>),
}

#[derive(Resource)]
pub(in crate::app) struct Lab {
    pub scope: Scope,
    pub samples: u64,
    pub ratios: [f64; 2],
    pub steps: u32,
    pub kind: PlotKind,
    pub bounds: bool,
    pub results: SweepFile,
    pub charts: Vec<Chart>,
    job: Job<Result<()>>,
    news: Arc<Mutex<Option<News>>>,
}

impl Default for Lab {
    fn default() -> Self {
        Self {
            scope: Scope::ThisRadius,
            samples: 2000,
            ratios: [1.0, 6.0],
            steps: 120,
            kind: PlotKind::Counts,
            bounds: true,
            results: SweepFile::default(),
            charts: Vec::new(),
            job: Job::default(),
            news: Arc::default(),
        }
    }
}

fn post(mailbox: &Mutex<Option<News>>, news: News) {
    if let Ok(mut slot) = mailbox.lock() {
        *slot = Some(news);
    }
}

impl Lab {
    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }

    pub fn progress(&self) -> Option<f64> {
        self.job.progress()
    }

    /// Stops, and keeps what has come in.
    pub fn cancel(&mut self) {
        (self.job, self.news) = Default::default();
    }

    pub(super) fn show(&mut self, results: SweepFile) {
        self.cancel();
        self.results = results;
        self.plot(self.kind);
    }

    pub fn plot(&mut self, kind: PlotKind) {
        self.kind = kind;
        self.charts = Chart::of_sweep(&self.results.tallies, kind);
        self.charts.iter_mut().filter(|_| !self.bounds).for_each(Chart::drop_bounds);
    }

    /// Runs the experiment that the settings describe.
    pub fn start(&mut self, space: Space, ratio: f64, seed: u64) -> Result<()> {
        let [from, to] = self.ratios.map(f64::ln);
        let ratios = match self.scope {
            Scope::ThisRadius => vec![ratio.max(1.0)],
            _ if to <= from => return Err(bad_input!("The first ratio must be less than the last.")),
            _ => log_ratios(from, to, (to - from) / f64::from(self.steps - 1))?,
        };
        let spaces = if self.scope == Scope::AllSpaces { &Space::NAMED[..] } else { &[space] };
        let plan = Plan::new(spaces, &ratios, self.samples, seed, Switch::Auto)?;
        self.sweep(plan, if self.scope == Scope::AllSpaces { PlotKind::Density } else { PlotKind::Counts });
        Ok(())
    }

    pub(super) fn start_for_lesson(&mut self, statistics: &Statistics, plan: Plan) {
        self.bounds = statistics.bounds.unwrap_or(true);
        if !statistics.hypersphere {
            return self.sweep(plan, statistics.plot.unwrap_or(PlotKind::Counts));
        }
        self.show(SweepFile::default());
        let mailbox = Arc::clone(&self.news);
        self.job = Job::start(move |line| {
            let mut seen = Vec::new();
            for dimension in hypersphere::DIMENSIONS.take_while(|&dimension| line.go_on(dimension as f64 / 10.0)) {
                seen.extend(
                    hypersphere::counts(dimension, plan.samples, plan.seed)?
                        .keys()
                        .map(|&count| [dimension as f64, count as f64]),
                );
                post(&mailbox, News::Spheres(seen.clone()));
            }
            Ok(())
        });
    }

    fn sweep(&mut self, plan: Plan, kind: PlotKind) {
        self.kind = kind;
        self.show(SweepFile::default());
        let mailbox = Arc::clone(&self.news);
        self.job = Job::start(move |line| {
            // One core is left for the window.
            let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
            let (mut sweep, mut due) = (Sweep::new(plan, Vec::new()), Instant::now());
            sweep.run(threads, |sweep| {
                if Instant::now() > due {
                    let tallies = sweep.finished.iter().chain(sweep.running.values()).cloned().collect();
                    post(&mailbox, News::Sweep(SweepFile { stamp: None, tallies }));
                    due = Instant::now() + Duration::from_millis(150);
                }
                if line.go_on(sweep.progress()) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            post(&mailbox, News::Sweep(SweepFile::of(&sweep)));
            Ok(())
        });
    }
}

impl Desk<'_> {
    /// Opens a parking that stands for a point of a chart: the nearest in ratio at which that count was seen.
    pub fn open_example(&mut self, (space, ratio, discs): (Space, f64, usize)) {
        let seen = self
            .lab
            .results
            .tallies
            .iter()
            .filter(|tally| tally.space == space)
            .filter_map(|tally| Some((tally.ratio, tally.bins.get(&discs)?.seed)));
        if let Some((ratio, seed)) = seen.min_by(|a, b| (a.0 - ratio).abs().total_cmp(&(b.0 - ratio).abs())) {
            let switch =
                self.lab.results.stamp.as_ref().and_then(crate::files::sweep::Stamp::switch).unwrap_or(Switch::Auto);
            self.find_count(space, ratio, discs, seed.unwrap_or(0), switch);
        }
    }
}

pub(super) fn collect(mut desk: Desk) {
    if let Some(outcome) = desk.lab.job.take() {
        desk.report(outcome);
    }
    let lab = &mut *desk.lab;
    let news = lab.news.lock().ok().and_then(|mut slot| slot.take());
    match news {
        Some(News::Sweep(results)) => {
            lab.results = results;
            lab.plot(lab.kind);
        }
        Some(News::Spheres(seen)) => {
            let series = vec![Series::new("every count seen", 0, SeriesStyle::Bars, seen)];
            lab.charts = vec![Chart {
                title: "Every count seen, by dimension".into(),
                labels: ["dimension D", "points parked"],
                log: [false; 2],
                series,
            }];
        }
        None => {}
    }
}
