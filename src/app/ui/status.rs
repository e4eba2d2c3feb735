//! What is always in sight: the counters above the picture, and the few things that float on it.

use bevy_egui::egui::{self, Align2, Area, Frame, Margin, RichText, Ui, vec2};

use super::{
    colour,
    widgets::{button, card, choice, progress_ui},
};
use crate::{
    app::state::{Desk, Tool},
    lessons::Lesson,
    parking::Stage,
    text::{grouped, significant},
};

fn short(count: u64) -> String {
    if count < 100_000_000 { grouped(count) } else { significant(count as f64, 3) }
}

pub(super) fn status_ui(ui: &mut Ui, desk: &mut Desk) {
    let (palette, run, complete) = (desk.palette(), &desk.run, desk.is_complete());
    let (name, fill, tip) = match run.now().stage() {
        _ if complete => ("✓ Complete", palette.good, "No free space is left: provably, no further disc fits"),
        Stage::Fine => {
            ("Fine stage", palette.stage(Stage::Fine), "Points are drawn only near the free space that is left")
        }
        Stage::Coarse => ("Coarse stage", palette.stage(Stage::Coarse), "Points are drawn anywhere in the tile"),
        Stage::Given => {
            ("Given discs", palette.stage(Stage::Given), "The next disc was placed by hand or read from a file")
        }
    };
    let regions = match (desk.surveyor.current(run), desk.surveyor.latest()) {
        _ if complete => "0".into(),
        (Some(survey), _) => grouped(survey.regions.len()),
        (_, Some(survey)) => format!("≈ {}", grouped(survey.regions.len())),
        _ => "…".into(),
    };
    let counters = [
        ("discs", grouped(run.shown()), "Discs parked so far"),
        ("density", format!("{:.4}", run.density()), "The share of the surface that the discs cover"),
        ("attempts", short(run.now().attempts()), "Points tried so far, in both stages"),
        (
            "rejected in a row",
            short(if complete { 0 } else { run.streak() }),
            "Attempts that failed since the last disc",
        ),
        ("regions", regions, "Separate pieces of free space"),
    ];
    // Fixed columns keep the numbers from jumping about.
    let (whole, text_height) = (ui.available_width(), 32.0);
    let one_row = whole >= 470.0;
    let pill =
        vec2(if one_row { (whole * 0.2).clamp(104.0, 130.0) } else { whole }, if one_row { text_height } else { 20.0 });
    let (rect, _) = ui.allocate_exact_size(
        vec2(whole, if one_row { text_height } else { pill.y + 4.0 + text_height }),
        egui::Sense::hover(),
    );
    let pill = egui::Rect::from_min_size(rect.min, pill);
    ui.painter().rect_filled(pill, 16, colour(fill));
    ui.painter().text(
        pill.center(),
        Align2::CENTER_CENTER,
        name,
        egui::FontId::proportional(14.0),
        colour(palette.panel),
    );
    ui.interact(pill, "stage".into(), egui::Sense::hover()).on_hover_text(tip);
    let mut left = if one_row { pill.right() + 6.0 } else { rect.left() };
    let unit = (rect.right() - left).min(760.0) / 5.3;
    for ((name, value, tip), share) in counters.into_iter().zip([0.9, 0.95, 1.2, 1.35, 0.9]) {
        let cell =
            egui::Rect::from_min_size(egui::pos2(left, rect.bottom() - text_height), vec2(unit * share, text_height));
        let [large, small] =
            [(unit / 5.0).clamp(9.0, 16.0), (unit / 6.5).clamp(7.0, 11.0)].map(egui::FontId::proportional);
        ui.painter().text(cell.center_top(), Align2::CENTER_TOP, value, large, colour(palette.text));
        ui.painter().text(cell.center_bottom(), Align2::CENTER_BOTTOM, name, small, colour(palette.faint_text));
        ui.interact(cell, name.into(), egui::Sense::hover()).on_hover_text(tip);
        left = cell.right();
    }
}

/// The tools, the remark about the place under the pointer, and messages. `ui` holds the canvas.
pub(super) fn floating_ui(ui: &mut Ui, desk: &mut Desk, remark: Option<String>) {
    let (canvas, palette) = (ui.min_rect(), desk.palette());
    if canvas.width() < 220.0 || canvas.height() < 100.0 {
        return;
    }
    let plate = Frame::new().fill(colour(palette.panel.alpha(0.9))).corner_radius(7).inner_margin(Margin::same(4));
    let at = |id: &str, corner: Align2| {
        Area::new(egui::Id::new(id)).pivot(corner).fixed_pos(corner.pos_in_rect(&canvas.shrink(8.0))).fade_in(false)
    };
    if !desk.panels.presenting {
        at("tools", Align2::LEFT_TOP).show(ui.ctx(), |ui| plate.show(ui, |ui| ui.horizontal(|ui| tools_ui(ui, desk))));
        at("view", Align2::RIGHT_TOP).show(ui.ctx(), |ui| {
            plate.show(ui, |ui| {
                let zoom = desk.view.look.zoom;
                let name = if zoom > 3.0 {
                    format!("Reset view  ×{}", significant(zoom.round(), 2))
                } else {
                    "Reset view".into()
                };
                if ui
                    .add(egui::Button::new(name).wrap_mode(egui::TextWrapMode::Extend))
                    .on_hover_text("Back to the whole tile; the discs stay (V)")
                    .clicked()
                {
                    desk.view.steer().reset();
                }
            })
        });
    }
    let hint = (desk.view.tool == Tool::Edit)
        .then(|| "Click to park a disc, drag to move one, right-click to remove one".to_owned());
    if let Some(text) = remark.or(hint) {
        let label =
            ui.painter().layout(text, egui::FontId::proportional(12.5), colour(palette.text), canvas.width() - 32.0);
        let rect = Align2::LEFT_BOTTOM.anchor_size(canvas.left_bottom() + vec2(14.0, -12.0), label.size());
        ui.painter().rect_filled(rect.expand2(vec2(7.0, 4.0)), 6, plate.fill);
        ui.painter().galley(rect.min, label, colour(palette.text));
    }
    let message = at("message", Align2::CENTER_BOTTOM).fixed_pos(canvas.center_bottom() - vec2(0.0, 40.0));
    let framed = card(palette).stroke((1.0, colour(palette.rule)));
    let width = (canvas.width() - 50.0).min(460.0);
    if let Some((what, share)) = [("Searching seeds", desk.finder.progress()), ("Writing", desk.documents.progress())]
        .into_iter()
        .find_map(|(what, share)| Some((what, share?)))
    {
        let cancelled = message.show(ui.ctx(), |ui| {
            framed.show(ui, |ui| {
                ui.set_width(width.min(300.0));
                progress_ui(ui, what, share)
            })
        });
        if cancelled.inner.inner {
            if desk.finder.is_busy() { desk.finder.cancel() } else { desk.documents.cancel() }
        }
    } else if let Some(notice) = &desk.panels.notice {
        let ink = colour(if notice.is_error { palette.bad } else { palette.text });
        let label = ui.painter().layout(notice.text.clone(), egui::FontId::proportional(13.5), ink, width);
        let rect = Align2::CENTER_BOTTOM.anchor_size(canvas.center_bottom() - vec2(0.0, 50.0), label.size());
        ui.painter().add(framed.paint(rect));
        ui.painter().galley(rect.min, label, ink);
    } else if !desk.prefs.welcomed && !desk.panels.presenting && canvas.width() > 420.0 {
        at("welcome", Align2::RIGHT_BOTTOM).show(ui.ctx(), |ui| framed.show(ui, |ui| welcome_ui(ui, desk)));
    }
}

fn tools_ui(ui: &mut Ui, desk: &mut Desk) {
    let tools = [
        (Tool::Inspect, "Inspect", "Point at or click a disc or a region (E switches)"),
        (Tool::Edit, "Edit", "Park, move and remove discs by hand (E switches)"),
    ];
    if choice(ui, &mut desk.view.tool, &tools) && desk.view.tool == Tool::Edit {
        desk.run.play(false);
    }
    if desk.view.tool == Tool::Edit && button(ui, desk.run.shown() > 0, "Clear", "Remove all the discs") {
        desk.restart(desk.run.parking().seed());
    }
}

fn welcome_ui(ui: &mut Ui, desk: &mut Desk) {
    ui.label(RichText::new("New here?").strong());
    ui.horizontal(|ui| {
        if ui.add(egui::Button::new("Take the tour").selected(true)).clicked() {
            Lesson::built_in().first().inspect(|&lesson| desk.open_lesson(lesson.clone()));
        }
        desk.prefs.welcomed |= button(ui, true, "×", "Not now. The tour stays in the Lessons menu.");
    });
}
