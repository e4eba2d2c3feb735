//! The Plots tab: the kinetics and structure of the run on show.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::Ui;

use strum::IntoEnumIterator;

use super::chart::chart_ui;
use crate::{
    app::features::{
        focus::Focus,
        playback::{Revision, Timeline},
        settings::Settings,
    },
    figure::{Chart, run_charts},
    lessons::Readout,
    platform::Instant,
};

/// The charts are made again only after a rest this many times as long as they took.
const REST: u32 = 10;
/// A plot takes the first of these shares of the window's height, or the second if it is the only one.
const HEIGHT_SHARES: [f32; 2] = [0.22, 0.5];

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
    cache: Local<'s, PlottedRun>,
}

impl PlotsTab<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui) {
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
        let share = HEIGHT_SHARES[usize::from(shown.len() == 1)];
        let height = (ui.ctx().viewport_rect().height() * share).max(130.0);
        for chart in cache.charts.iter().filter(|chart| shown.contains(&chart.labels[1])) {
            chart_ui(ui, chart, self.settings.palette(), height);
            ui.add_space(6.0);
        }
    }
}
