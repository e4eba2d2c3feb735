//! The bottom panel: playing, stepping and the timeline.

use bevy_egui::egui::{self, Button, Rect, RichText, Sense, Slider, Ui, pos2, vec2};

use super::{
    colour,
    widgets::{button, choice, offer},
};
use crate::{
    app::state::Desk,
    lessons::Grain,
    text::{grouped, significant},
};

/// From a step every five seconds to five thousand a frame.
pub(super) const SPEEDS: std::ops::RangeInclusive<f64> = 1.0 / 300.0..=5000.0;

pub(super) fn step_back(desk: &mut Desk) {
    let shown = desk.run.shown().saturating_sub(1);
    desk.run.play(false);
    desk.run.seek(shown);
}

pub(super) fn timeline_ui(ui: &mut Ui, desk: &mut Desk) {
    let (complete, roomy) = (desk.is_complete(), ui.available_width() > 560.0);
    ui.horizontal_wrapped(|ui| {
        let name = if desk.run.is_busy() {
            "⏸ Pause"
        } else if complete {
            "▶ Replay"
        } else {
            "▶ Play"
        };
        if ui.add(Button::new(name).selected(true).min_size(vec2(84.0, 24.0))).on_hover_text("Space").clicked() {
            desk.toggle_play();
        }
        if button(ui, desk.run.shown() > 0, "Back", "One disc back (←)") {
            step_back(desk);
        }
        let (grain, unit) = (desk.run.grain, ["disc", "attempt", "step"][desk.run.grain as usize]);
        if offer(ui, !complete, Button::new(format!("One {unit}")).min_size(vec2(if roomy { 94.0 } else { 0.0 }, 0.0)))
            .on_hover_text("→, or D, A and S for a disc, an attempt and a step")
            .clicked()
        {
            desk.run.step(grain);
        }
        if button(ui, !complete, "Finish", "Run to the end as fast as possible (F)") {
            desk.run.finish();
        }
        if button(ui, true, "Restart", "Start again with the same seed (R)") {
            desk.restart(desk.run.parking().seed());
        }
        if !roomy && ui.ctx().viewport_rect().height() < 400.0 {
            return;
        }
        ui.add_space(10.0);
        ui.label(RichText::new("Go by").weak());
        let grains = [
            (Grain::Disc, "disc", "Each move parks a disc"),
            (Grain::Attempt, "attempt", "Each move tries one point"),
            (Grain::Step, "step", "Each move is one line of the algorithm"),
        ];
        if choice(ui, &mut desk.run.grain, &grains) && desk.run.grain != Grain::Disc {
            // Attempts and steps are there to be watched.
            desk.run.speed = desk.run.speed.min(if desk.run.grain == Grain::Step { 1.0 } else { 5.0 } / 60.0);
            desk.panels.tab = crate::lessons::Tab::Steps;
        }
        ui.add_space(10.0);
        ui.label(RichText::new("Speed").weak());
        ui.spacing_mut().slider_width = if roomy { 130.0 } else { 70.0 };
        ui.add(Slider::new(&mut desk.run.speed, SPEEDS).logarithmic(true).show_value(false))
            .on_hover_text("[ and ] halve and double it");
        ui.label(match desk.run.speed {
            speed if speed >= 1.0 => format!("{} a frame", grouped(speed.round())),
            speed if speed >= 0.99 / 60.0 => format!("{} a second", significant(60.0 * speed, 2)),
            speed => format!("one every {} s", significant(1.0 / (60.0 * speed), 2)),
        });
    });
    ui.horizontal(|ui| {
        bar_ui(ui, desk, (ui.available_width() - 104.0).max(20.0));
        if button(
            ui,
            desk.run.is_rewound(),
            "Branch here",
            "After going back: drop the later discs and draw new ones (B)",
        ) {
            desk.branch();
        }
    });
}

fn bar_ui(ui: &mut Ui, desk: &mut Desk, width: f32) {
    // The arrow keys, Home and End work the bar without its having the focus.
    let (rect, response) = ui.allocate_exact_size(vec2(width, 22.0), Sense::CLICK | Sense::DRAG);
    let (palette, parking) = (desk.palette(), desk.run.parking());
    let count = parking.len();
    // Until the end is known, the bar is as long as the run is expected to be.
    let length = if parking.has_ended() {
        count as f64
    } else {
        parking.space().expected_discs(parking.radius()).max(count as f64 + 1.0)
    }
    .max(1.0);
    let track = rect.shrink2(vec2(7.0, 6.0));
    let x = |disc: usize| track.left() + track.width() * (disc as f64 / length) as f32;
    let painter = ui.painter();
    painter.rect_filled(track, 3, colour(palette.widget));
    let stride = count.div_ceil(600).max(1);
    let cells: Vec<_> = (0..count).step_by(stride).map(|first| (first, count.min(first + stride))).collect();
    let look = |&(first, end): &(usize, usize)| (parking.arrivals()[end - 1].stage(), first < desk.run.shown());
    for run in cells.chunk_by(|a, b| look(a) == look(b)) {
        let ((stage, past), right) = (look(&run[0]), x(run[run.len() - 1].1));
        let span = Rect::from_x_y_ranges(x(run[0].0).min(right - 2.0)..=right, track.y_range());
        painter.rect_filled(span, 2, colour(palette.stage(stage).mix(palette.widget, if past { 0.0 } else { 0.6 })));
    }
    painter.circle(
        pos2(x(desk.run.shown()), track.center().y),
        7.0,
        colour(palette.text),
        (2.0, colour(palette.panel)),
    );

    let disc_at =
        |at: egui::Pos2| ((f64::from((at.x - track.left()) / track.width()) * length).round() as usize).min(count);
    if let Some(at) = response.interact_pointer_pos() {
        desk.run.play(false);
        desk.run.seek(disc_at(at));
    } else if let Some(at) = response.hover_pos() {
        response.on_hover_text_at_pointer(format!(
            "Disc {} of {}. Drag to go back and forth.",
            grouped(disc_at(at)),
            grouped(count)
        ));
    }
}
