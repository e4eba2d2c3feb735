//! The Plots tab: the kinetics and structure of the run on show, and its comparison with random parkings.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{ProgressBar, Ui};

use strum::IntoEnumIterator;

use super::chart::chart_ui;
use crate::{
    app::{
        features::{
            comparing::{CompareCommand, Comparer},
            focus::Focus,
            lessons::Teaching,
            playback::{Revision, Timeline},
            settings::Settings,
        },
        widgets::{Controls, field_row, section},
    },
    figure::{Chart, run_charts},
    lessons::Readout,
    platform::Instant,
    text::exact,
};

/// The charts are made again only after a rest this many times as long as they took.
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

#[derive(Default)]
pub(super) struct PlottedRun {
    charts: Vec<Chart>,
    /// The discs that the charts are of, and whether the run had ended.
    made_for: Option<(Revision, bool)>,
    rested: Option<Instant>,
}

#[derive(SystemParam)]
pub(super) struct PlotsTab<'w, 's> {
    timeline: Res<'w, Timeline>,
    settings: Res<'w, Settings>,
    focus: Res<'w, Focus>,
    comparer: Res<'w, Comparer>,
    teaching: Res<'w, Teaching>,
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
        let (timeline, cache) = (&self.timeline, &mut *self.cache);
        let wanted = Some((timeline.revision(), timeline.parking().has_ended()));
        if cache.made_for != wanted && cache.rested.is_none_or(|rested| Instant::now() > rested) {
            let start = Instant::now();
            cache.charts = run_charts(timeline.parking(), timeline.shown());
            cache.made_for = wanted;
            cache.rested = Some(Instant::now() + start.elapsed() * REST);
        }
        if cache.made_for != wanted {
            ui.ctx().request_repaint();
        }
        let shown: Vec<_> = Readout::iter().filter(|&it| self.focus.shows(it)).filter_map(Readout::plotted).collect();
        let height = height_of(ui, HEIGHT_SHARES[usize::from(shown.len() == 1)]);
        for chart in cache.charts.iter().filter(|chart| shown.contains(&chart.labels[1])) {
            chart_ui(ui, chart, self.settings.palette(), height);
            ui.add_space(6.0);
        }
    }
}
