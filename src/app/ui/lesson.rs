//! The open lesson, in the left panel.

use bevy_egui::egui::{Align, Button, Frame, Layout, Panel, RichText, ScrollArea, Ui, vec2};

use super::{
    colour,
    widgets::{button, card},
};
use crate::app::state::Desk;

pub(super) fn heading_ui(ui: &mut Ui, desk: &mut Desk) {
    if desk.panels.presenting {
        return;
    }
    ui.horizontal(|ui| {
        ui.selectable_value(&mut desk.panels.controls_over_lesson, false, "Lesson");
        ui.selectable_value(&mut desk.panels.controls_over_lesson, true, "Controls");
        if ui
            .with_layout(Layout::right_to_left(Align::Center), |ui| {
                button(ui, true, "Close", "Leave the lesson; the discs stay")
            })
            .inner
        {
            (desk.panels.lesson, desk.panels.right) = (None, true);
        }
    });
    ui.separator();
}

pub(super) fn lesson_ui(ui: &mut Ui, desk: &mut Desk) {
    let (palette, Some((lesson, at))) = (desk.palette(), &desk.panels.lesson) else { return };
    let (at, count) = (*at, lesson.scenes().len());
    let Some(scene) = lesson.scenes().nth(at) else { return };
    let size = if desk.panels.presenting { 17.5 } else { 15.0 };
    let (mut turn, mut again) = (None, false);
    Panel::bottom("turn").frame(Frame::new().inner_margin(vec2(0.0, 4.0))).show_separator_line(false).show(ui, |ui| {
        ui.horizontal(|ui| {
            turn = button(ui, at > 0, "← Prev", "← or Page Up").then_some(false);
            again = button(ui, true, "Reset", "Set this scene up again");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let (more, name) =
                    if at + 1 < count { (true, "Next →") } else { (lesson.sequel().is_some(), "Next lesson →") };
                if more && ui.add(Button::new(name).selected(true)).on_hover_text("→ or Page Down").clicked() {
                    turn = Some(true);
                }
            });
        });
    });
    ScrollArea::vertical().id_salt((&lesson.title, at)).auto_shrink(false).show(ui, |ui| {
        ui.weak(format!("{}/{count}  ·  {}", at + 1, lesson.title));
        ui.label(RichText::new(&scene.title).size(21.0));
        ui.add_space(4.0);
        ui.label(RichText::new(scene.text.trim()).size(size).line_height(Some(1.4 * size)));
        if let Some(task) = &scene.task {
            ui.add_space(10.0);
            card(palette).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.label(RichText::new("TRY").small().color(colour(palette.good)));
                ui.label(RichText::new(task.trim()).size(size - 1.0));
            });
        }
    });
    if again {
        desk.turn_to(at);
    }
    turn.inspect(|&forward| desk.turn(forward));
}
