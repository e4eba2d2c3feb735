//! The Plots tab: the kinetics and structure of the run on show.

use std::time::Instant;

use bevy_egui::egui::Ui;

use super::chart::chart_ui;
use crate::{
    app::state::Desk,
    figure::{Chart, run_charts},
};

#[derive(Default)]
pub(super) struct Plots {
    charts: Vec<Chart>,
    /// The lineage, discs shown and completeness that they are of, and when they may next be made.
    made_for: Option<(u64, usize, bool)>,
    rested: Option<Instant>,
}

impl Plots {
    pub fn ui(&mut self, ui: &mut Ui, desk: &Desk) {
        let key = Some((desk.run.lineage(), desk.run.shown(), desk.run.parking().has_ended()));
        if self.made_for != key && self.rested.is_none_or(|rested| Instant::now() > rested) {
            let start = Instant::now();
            self.charts = run_charts(desk.run.parking(), desk.run.shown());
            (self.made_for, self.rested) = (key, Some(Instant::now() + start.elapsed() * 10));
        }
        if self.made_for != key {
            ui.ctx().request_repaint();
        }
        let height = (ui.ctx().viewport_rect().height() * 0.22).clamp(130.0, 240.0);
        for chart in &self.charts {
            chart_ui(ui, chart, desk.palette(), height);
            ui.add_space(6.0);
        }
    }
}
