//! These small widgets know nothing of commands.

use bevy_egui::egui::{self, Frame, ProgressBar, Response, RichText, TextEdit, Ui};

use super::colour;
use crate::figure::{Colour, Palette};

pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(5.0);
    ui.label(RichText::new(title.to_uppercase()).size(10.5).extra_letter_spacing(0.8).weak());
}

/// Adds a part of a panel that is folded away until it is wanted.
pub(crate) fn fold(ui: &mut Ui, title: &str, add: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(title).show_unindented(ui, add);
}

/// Adds a text field that shows `value`, and returns the new text once the user has entered it.
pub(crate) fn field(ui: &mut Ui, name: &str, value: String, width: f32, tip: &str) -> Option<String> {
    let id = egui::Id::new(("field", name));
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| value.clone());
    let response =
        ui.add(TextEdit::singleline(&mut text).id(id).desired_width(width).char_limit(100)).on_hover_text(tip);
    name_as(&response, name);
    if response.gained_focus() {
        select_all(&response, &text);
    }
    if !response.has_focus() {
        ui.data_mut(|data| data.remove::<String>(id));
    } else if response.changed() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (response.lost_focus() && text != value && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(text)
}

/// Adds a row across the panel, with `name` on the left and a [`field`] on the right.
pub(crate) fn field_row(ui: &mut Ui, name: &str, value: String, width: f32, tip: &str) -> Option<String> {
    let row = ui.horizontal(|ui| {
        ui.label(name);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| field(ui, name, value, width, tip)).inner
    });
    row.inner
}

/// Gives a screen reader the name of a control that shows none of its own.
pub(crate) fn name_as(control: &Response, name: &str) {
    control.ctx.accesskit_node_builder(control.id, |node| node.set_label(name));
}

/// Selects the text of a field, so that typing replaces it.
pub(crate) fn select_all(field: &Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(&field.ctx, field.id);
}

pub(crate) fn swatch(ui: &mut Ui, fill: Colour, hollow: bool) {
    let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(12.0), egui::Sense::hover());
    let edge = ui.visuals().weak_text_color().gamma_multiply(0.6);
    match hollow {
        true => ui.painter().circle_stroke(rect.center(), 5.0, (1.8, colour(fill.alpha(1.0)))),
        false => ui.painter().circle(rect.center(), 5.5, colour(fill), (1.0, edge)),
    };
}

/// Returns the frame of a box that sets its content off from the panel.
pub(crate) fn card(palette: &Palette) -> Frame {
    Frame::new().fill(colour(palette.panel.mix(palette.widget, 0.6))).corner_radius(7).inner_margin(9)
}

/// Adds a progress bar with a Cancel button, and says whether the button was pressed.
pub(crate) fn progress_ui(ui: &mut Ui, what: &str, share: f64) -> bool {
    let row = ui.horizontal(|ui| {
        ui.add(
            ProgressBar::new(share as f32).desired_width((ui.available_width() - 72.0).clamp(20.0, 400.0)).text(what),
        );
        ui.button("Cancel").clicked()
    });
    row.inner
}

/// Lists facts in two columns. Each fact is a name, a value and a tooltip.
pub(crate) fn facts_ui(ui: &mut Ui, facts: &[(&str, String, &str)]) {
    for (name, value, tip) in facts {
        let row = ui.horizontal_top(|ui| {
            ui.label(RichText::new(*name).weak());
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
                ui.add(egui::Label::new(value).truncate())
            });
        });
        row.response.on_hover_text(*tip);
    }
}
