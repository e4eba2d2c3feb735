//! The Experiment tab: statistics over many parkings.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::Ui;

use super::chart::chart_ui;
use crate::{
    app::{
        features::{
            experiments::{Design, Experiment, ExperimentCommand, Experiments, Scope},
            files::{FileCommand, Purpose},
            finder::FindCommand,
            focus::Focus,
            layout::Layout,
            lessons::Teaching,
            settings::Settings,
        },
        widgets::{Controls, progress_ui},
    },
    figure::{PlotKind, Plotting, SizeAxis},
    text::{counted, grouped, significant},
};

const RATIO: &str = "A higher ratio means smaller discs: it is the tile's half-width ε over the disc radius ρ.";
const BOUNDS: &str = "The most and the fewest discs that can park and that were seen, or the density's flat limit";

#[derive(SystemParam)]
pub(super) struct ExperimentTab<'w> {
    experiments: Res<'w, Experiments>,
    teaching: Res<'w, Teaching>,
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
    focus: Res<'w, Focus>,
}

impl ExperimentTab<'_> {
    pub fn ui(&self, ui: &mut Ui, controls: &mut Controls) {
        if self.teaching.place.is_none() || self.layout.controls_over_lesson {
            design_ui(ui, self.experiments.design, controls);
        }
        if self.experiments.hides_own() && !self.layout.presenting {
            ui.weak("These are the lesson's. Your own results come back when you close it.");
        }
        let (experiment, progress) = (self.experiments.shown(), self.experiments.progress());
        if progress.is_some_and(|share| progress_ui(ui, "Parking", share)) {
            controls.send(ExperimentCommand::Stop);
        }
        if self.experiments.is_bounding() {
            ui.weak("Searching for the most and the fewest…");
        }
        if !experiment.charts.is_empty() {
            match self.focus.is_narrow {
                true if experiment.parkings() > 0 => _ = ui.weak(counted(experiment.parkings() as usize, "parking")),
                true => {}
                false => summary_ui(ui, experiment, controls),
            }
            self.charts_ui(ui, experiment, controls);
        } else if progress.is_none() {
            ui.weak("Run makes many complete parkings in the background, and draws their statistics as they come in.");
        }
    }

    fn charts_ui(&self, ui: &mut Ui, experiment: &Experiment, controls: &mut Controls) {
        let room = ui.clip_rect().bottom() - ui.cursor().top() - 100.0;
        let height = match experiment.charts.len() {
            1 => room.clamp(160.0, 620.0),
            2 => (room / 2.0 - 20.0).clamp(130.0, 400.0),
            _ => 190.0,
        };
        if experiment.results.tallies.len() > 1 && experiment.plotting.axis == SizeAxis::Ratio {
            ui.label(bevy_egui::egui::RichText::new(RATIO).small().weak());
        }
        for chart in &experiment.charts {
            if let Some((series, point)) = chart_ui(ui, chart, self.settings.palette(), height) {
                let (space, ratio, discs) = chart.series[series].examples[point];
                controls.send(FindCommand::Example { space, ratio, discs });
            }
        }
    }
}

fn summary_ui(ui: &mut Ui, experiment: &Experiment, controls: &mut Controls) {
    let (tallies, total) = (&experiment.results.tallies, experiment.parkings());
    let detail = match &tallies[..] {
        [] => return,
        [only] if total > 1 => {
            let ((mean, mean_error), (density, density_error)) = (only.mean(), only.density());
            let variance = significant(only.variance(), 3);
            let density = format!("density {density:.5} ± {density_error:.5} (95%)");
            format!(": mean {mean:.4} ± {mean_error:.4} discs, {density}, variance {variance}")
        }
        _ => format!(" at {} sizes", grouped(tallies.len())),
    };
    ui.weak(format!("{}{detail}. Click the plot to open one.", counted(total as usize, "parking")));
    if let [only] = &tallies[..] {
        for (number, size) in only.mixture.sizes().iter().enumerate().filter(|_| !only.parts.is_empty() && total > 1) {
            let (mean, error) = only.mean_of_size(number);
            let radius = significant(size.scale * only.space.inradius() / only.ratio, 3);
            ui.weak(format!("Of radius {radius}: {mean:.3} ± {error:.3} discs"));
        }
        return;
    }
    plotting_ui(ui, experiment, controls);
}

fn plotting_ui(ui: &mut Ui, experiment: &Experiment, controls: &mut Controls) {
    let kinds = [
        (PlotKind::Counts, "Counts", "For each count k, the share of parkings that have it"),
        (PlotKind::Mean, "Mean", "The least, mean and greatest count"),
        (PlotKind::Density, "Density", "The mean share of the surface that is covered"),
        (PlotKind::Variance, "Variance", "The variance of the count, over its mean"),
    ];
    let now = experiment.plotting;
    let sizes = experiment.results.tallies.iter().map(|tally| (tally.space, tally.ratio));
    ui.horizontal_wrapped(|ui| {
        for (kind, name, tip) in kinds {
            let command = ExperimentCommand::Plot(Plotting { kind, ..now });
            controls.choice(ui, name, kind == now.kind, command).on_hover_text(tip);
        }
        if now.kind != PlotKind::Variance
            && ui.checkbox(&mut !now.hides_bounds, "Bounds").on_hover_text(BOUNDS).changed()
        {
            controls.send(ExperimentCommand::Plot(Plotting { hides_bounds: !now.hides_bounds, ..now }));
        }
        let mut is_by_size = now.axis == SizeAxis::SizeRatio;
        if SizeAxis::SizeRatio.check(sizes).is_ok() && ui.checkbox(&mut is_by_size, "By size ratio").changed() {
            let axis = if is_by_size { SizeAxis::SizeRatio } else { SizeAxis::Ratio };
            controls.send(ExperimentCommand::Plot(Plotting { axis, ..now }));
        }
    });
}

fn design_ui(ui: &mut Ui, before: Design, controls: &mut Controls) {
    let scopes = [
        (Scope::ThisRadius, "This size", "The histogram of counts for the space and size on show"),
        (Scope::ThisSpace, "Many sizes", "Counts against the ratio, on the space on show"),
        (Scope::AllSpaces, "All six spaces", "Density against the ratio, on every named space"),
    ];
    ui.horizontal_wrapped(|ui| {
        for (scope, name, tip) in scopes {
            let command = ExperimentCommand::Design(Design { scope, ..before });
            controls.choice(ui, name, scope == before.scope, command).on_hover_text(tip);
        }
    });
    let mut design = before;
    ui.horizontal_wrapped(|ui| {
        controls
            .number(ui, "Parkings at each size", &mut design.samples, |field| field.range(1..=100_000_000).speed(20));
        ui.label("parkings");
        if design.scope != Scope::ThisRadius {
            ui.label("at each of");
            controls.number(ui, "Number of ratios", &mut design.steps, |field| field.range(2..=3001));
            let names = [("ratios from", "First ratio"), ("to", "Last ratio")];
            for ((words, name), ratio) in names.into_iter().zip(&mut design.ratios) {
                ui.label(words);
                controls.number(ui, name, ratio, |field| field.range(1.0..=200.0).speed(0.02).max_decimals(3));
            }
        }
    });
    if design != before {
        controls.send(ExperimentCommand::Design(design));
    }
    ui.horizontal_wrapped(|ui| {
        controls.choice(ui, "▶ Run", true, ExperimentCommand::Run);
        for purpose in [Purpose::Open, Purpose::SweepData, Purpose::SweepPlot] {
            controls.button(ui, FileCommand::Ask(purpose));
        }
    });
    ui.separator();
}
