//! The Plots tab: the kinetics and structure of the run on show, and its comparison with random parkings.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{ProgressBar, Ui};

use strum::IntoEnumIterator;

use super::chart::chart_ui;
use crate::{
    Parking,
    app::{
        features::{
            comparing::{CompareCommand, Comparer},
            focus::Focus,
            job::Job,
            lag::{Lag, Lagging},
            lessons::Teaching,
            playback::{Player, Revision, Timeline},
            settings::Settings,
        },
        widgets::{Controls, field_row, section},
    },
    figure::{Chart, run_charts},
    lessons::Readout,
    platform::Instant,
    text::exact,
};

/// While the discs keep changing, the charts are made again only after a rest this many times as long as they took.
const REST: u32 = 10;
/// A plot takes the first of these shares of the window's height, or the second if it is the only one.
const HEIGHT_SHARES: [f32; 2] = [0.22, 0.5];

/// No plot is lower than this many points.
const LEAST_HEIGHT: f32 = 130.0;
/// While a comparison runs, its progress is shown anew after this many seconds.
const PATIENCE: f32 = 0.1;

fn height_of(ui: &Ui, share: f32) -> f32 {
    (ui.ctx().viewport_rect().height() * share).max(LEAST_HEIGHT)
}

/// The charts of some discs, and the moment at which the rest after making them is over.
struct Plotted {
    charts: Vec<Chart>,
    of: (Revision, bool),
    rested: Instant,
}

impl Plotted {
    /// `of` names the discs, and says whether their run has ended.
    fn new(parking: &Parking, of: (Revision, bool)) -> Self {
        let start = Instant::now();
        Self { charts: run_charts(parking, of.0.shown), of, rested: Instant::now() + start.elapsed() * REST }
    }
}

/// The charts of a small run are made within the frame, and those of a large one by a job.
#[derive(Default)]
pub(super) struct PlottedRun {
    small: Option<Plotted>,
    large: Lagging<(Revision, bool), Plotted>,
}

impl PlottedRun {
    fn latest(&self, timeline: &Timeline) -> Option<&Plotted> {
        if timeline.is_large() { self.large.latest() } else { self.small.as_ref() }
    }

    /// Makes the charts of the discs shown if they are due, and says whether they are resting instead.
    fn renew(&mut self, timeline: &Timeline, player: &Player, lag: &mut Lag) -> bool {
        let wanted = (timeline.revision(), timeline.parking().has_ended());
        self.large.collect(lag);
        let latest = self.latest(timeline);
        if latest.is_some_and(|latest| latest.of == wanted) {
            return false;
        }
        if latest.is_some_and(|latest| Instant::now() < latest.rested) && (player.is_busy() || !timeline.is_large()) {
            return true;
        }
        let parking = Arc::clone(timeline.parking());
        if timeline.is_large() {
            self.large
                .get(&wanted, lag, || Job::start("Plotting the run", move |_| Ok(Plotted::new(&parking, wanted))));
        } else {
            self.small = Some(Plotted::new(&parking, wanted));
        }
        false
    }
}

#[derive(SystemParam)]
pub(super) struct PlotsTab<'w, 's> {
    timeline: Res<'w, Timeline>,
    settings: Res<'w, Settings>,
    focus: Res<'w, Focus>,
    comparer: Res<'w, Comparer>,
    teaching: Res<'w, Teaching>,
    player: Res<'w, Player>,
    lag: ResMut<'w, Lag>,
    cache: Local<'s, PlottedRun>,
}

impl PlotsTab<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        let is_comparing = self.comparer.progress().is_some() || self.comparer.outcome.is_some();
        if self.teaching.place.is_none() || is_comparing {
            self.comparison_ui(ui, controls);
            section(ui, "This run");
        }
        self.run_ui(ui);
    }

    fn comparison_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        section(ui, "Could it be a random parking?");
        let tip = "The standard deviation of each measured coordinate. The random parkings are blurred alike.";
        if let Some(text) = field_row(ui, "Noise", exact(self.comparer.noise(&self.timeline).deviation()), 80.0, tip) {
            controls.send(CompareCommand::Noise(text));
        }
        if let Some(share) = self.comparer.progress() {
            ui.horizontal(|ui| {
                controls.named(ui, "Cancel", CompareCommand::Cancel);
                ui.add(ProgressBar::new(share as f32));
            });
            return ui.ctx().request_repaint_after_secs(PATIENCE);
        }
        let Some((comparison, chart)) = &self.comparer.outcome else {
            controls.named(ui, "Compare", CompareCommand::Run);
            return;
        };
        ui.label(format!("Beside {} random parkings, {}.", comparison.runs, comparison.verdict.in_words()));
        let density = comparison.density;
        let [own, least, most] = [density.sample, density.least, density.most].map(|share| 100.0 * share);
        ui.weak(format!("It covers {own:.2}%, and they end between {least:.2}% and {most:.2}%."));
        chart_ui(ui, chart, self.settings.palette(), height_of(ui, HEIGHT_SHARES[0]));
    }

    fn run_ui(&mut self, ui: &mut Ui) {
        if self.cache.renew(&self.timeline, &self.player, &mut self.lag) {
            ui.ctx().request_repaint();
        }
        let Some(Plotted { charts, .. }) = self.cache.latest(&self.timeline) else {
            ui.weak("Working them out…");
            return;
        };
        let shown: Vec<_> = Readout::iter().filter(|&it| self.focus.shows(it)).filter_map(Readout::plotted).collect();
        let height = height_of(ui, HEIGHT_SHARES[usize::from(shown.len() == 1)]);
        for chart in charts.iter().filter(|chart| shown.contains(&chart.labels[1])) {
            chart_ui(ui, chart, self.settings.palette(), height);
            ui.add_space(6.0);
        }
    }
}
