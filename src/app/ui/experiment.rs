//! The Experiment tab: statistics over many parkings.

use bevy_egui::egui::{DragValue, Ui};

use super::{
    chart::chart_ui,
    widgets::{button, choice, progress_ui},
};
use crate::{
    app::state::{Desk, Purpose, Scope},
    figure::PlotKind,
    text::{counted, grouped},
};

pub(super) fn experiment_ui(ui: &mut Ui, desk: &mut Desk) {
    let teaching = desk.panels.lesson.is_some() && !desk.panels.controls_over_lesson;
    if !teaching {
        settings_ui(ui, desk);
    }
    if desk.lab.progress().is_some_and(|share| progress_ui(ui, "Parking", share)) {
        desk.lab.cancel();
    }
    if desk.lab.charts.is_empty() {
        if !desk.lab.is_busy() {
            ui.weak(
                "Run makes many complete parkings in the background, and draws their statistics here as they come in.",
            );
        }
        return;
    }
    let tallies = &desk.lab.results.tallies;
    if !tallies.is_empty() {
        let total = tallies.iter().fold(0u64, |sum, tally| sum.saturating_add(tally.samples()));
        let detail = match &tallies[..] {
            [only] if total > 1 => format!(
                ": mean {:.4} ± {:.4}, density {:.5} ± {:.5} (95%)",
                only.mean().0,
                only.mean().1,
                only.density().0,
                only.density().1
            ),
            _ => format!(" at {} sizes", grouped(tallies.len())),
        };
        ui.weak(format!("{}{detail}. Click the plot to open one.", counted(total as usize, "parking")));
    }
    if tallies.len() > 1 {
        let kinds = [
            (PlotKind::Counts, "Counts", "For each count k, the share of parkings that have it"),
            (PlotKind::Mean, "Mean", "The least, mean and greatest count"),
            (PlotKind::Density, "Density", "The mean share of the surface that is covered"),
        ];
        let mut kind = desk.lab.kind;
        let row = ui.horizontal(|ui| {
            choice(ui, &mut kind, &kinds)
                | (kind == PlotKind::Mean && ui.checkbox(&mut desk.lab.bounds, "Minimum and maximum").changed())
        });
        if row.inner {
            desk.lab.plot(kind);
        }
    }
    let room = ui.clip_rect().bottom() - ui.cursor().top() - 70.0;
    let height = if desk.lab.charts.len() == 1 { room.clamp(160.0, 620.0) } else { 190.0 };
    let mut clicked = None;
    for chart in &desk.lab.charts {
        clicked = chart_ui(ui, chart, desk.palette(), height)
            .map(|(series, point)| chart.series[series].examples[point])
            .or(clicked);
    }
    clicked.inspect(|&example| desk.open_example(example));
}

fn settings_ui(ui: &mut Ui, desk: &mut Desk) {
    let lab = &mut *desk.lab;
    let scopes = [
        (Scope::ThisRadius, "This size", "The histogram of counts for the space and size on show"),
        (Scope::ThisSpace, "A range of sizes", "Counts against the ratio, on the space on show"),
        (Scope::AllSpaces, "All six spaces", "Density against the ratio, on every named space"),
    ];
    ui.horizontal_wrapped(|ui| choice(ui, &mut lab.scope, &scopes));
    ui.horizontal_wrapped(|ui| {
        ui.add(DragValue::new(&mut lab.samples).range(1..=100_000_000).speed(20))
            .on_hover_text("Parkings at each size");
        ui.label("parkings");
        if lab.scope != Scope::ThisRadius {
            ui.label("at each of");
            ui.add(DragValue::new(&mut lab.steps).range(2..=3001));
            for (name, ratio) in ["ratios from", "to"].into_iter().zip(&mut lab.ratios) {
                ui.label(name);
                ui.add(DragValue::new(ratio).range(1.0..=200.0).speed(0.02).max_decimals(3));
            }
        }
    });
    ui.horizontal_wrapped(|ui| {
        if ui.add(bevy_egui::egui::Button::new("▶ Run").selected(true)).clicked() {
            let parking = desk.run.parking();
            let outcome = desk.lab.start(parking.space(), parking.ratio(), parking.seed());
            desk.report(outcome);
        }
        let actions = [
            (Purpose::Open, true, "Open…", "A sweep file from `discpark sweep`"),
            (Purpose::SweepData, !desk.lab.results.tallies.is_empty(), "Export data…", "As CSV"),
            (Purpose::SweepPlot, !desk.lab.charts.is_empty(), "Export plot…", "As PNG or SVG"),
        ];
        for (purpose, enabled, name, tip) in actions {
            if button(ui, enabled, name, tip) {
                desk.ask(purpose);
            }
        }
    });
    ui.separator();
}
