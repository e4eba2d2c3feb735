//! The Plots tab: the kinetics and structure of the run on show.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::Ui;

use super::chart::chart_ui;
use crate::{
    app::features::{
        playback::{Revision, Timeline},
        settings::Settings,
    },
    figure::{Chart, run_charts},
    platform::Instant,
};

/// The charts are made again only after a rest this many times as long as they took.
const REST: u32 = 10;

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
        let height = (ui.ctx().viewport_rect().height() * 0.22).clamp(130.0, 240.0);
        for chart in &cache.charts {
            chart_ui(ui, chart, self.settings.palette(), height);
            ui.add_space(6.0);
        }
    }
}
