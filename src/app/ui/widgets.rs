//! Small widgets that several panels share.

use bevy_egui::egui::{self, Button, ComboBox, Frame, ProgressBar, Response, RichText, TextEdit, Ui};

use super::colour;
use crate::{
    Space,
    figure::{Colour, Palette},
};

pub(super) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(5.0);
    ui.label(RichText::new(title.to_uppercase()).size(10.5).extra_letter_spacing(0.8).weak());
}

/// A field that shows `value`, and returns what was typed once that is entered.
pub(super) fn field(ui: &mut Ui, name: &str, value: String, width: f32, tip: &str) -> Option<String> {
    let id = egui::Id::new(("field", name));
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| value.clone());
    let response =
        ui.add(TextEdit::singleline(&mut text).id(id).desired_width(width).char_limit(100)).on_hover_text(tip);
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

/// Selects the text of a field, so that typing replaces it.
pub(super) fn select_all(field: &Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(&field.ctx, field.id);
}

/// One of several values, as a row of buttons with tooltips. Says whether it changed.
pub(super) fn choice<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, options: &[(T, &str, &str)]) -> bool {
    let before = *value;
    for &(option, name, tip) in options {
        if ui.add(Button::new(name).selected(*value == option)).on_hover_text(tip).clicked() {
            *value = option;
        }
    }
    *value != before
}

/// A button that may be disabled. It then loses its fill, which faded would be darker than ever in the light theme.
pub(super) fn offer(ui: &mut Ui, enabled: bool, button: Button) -> Response {
    ui.add_enabled(enabled, if enabled { button } else { button.fill(egui::Color32::TRANSPARENT) })
}

pub(super) fn button(ui: &mut Ui, enabled: bool, name: &str, tip: &str) -> bool {
    offer(ui, enabled, Button::new(name)).on_hover_text(tip).on_disabled_hover_text(tip).clicked()
}

/// A list of all the spaces. Returns the one picked.
pub(super) fn space_list(
    ui: &mut Ui,
    id: &str,
    text: String,
    spaces: impl Iterator<Item = Space>,
    current: Space,
) -> Option<Space> {
    let mut picked = None;
    ComboBox::from_id_salt(id).selected_text(text).width(ui.available_width().min(244.0)).show_ui(ui, |ui| {
        for space in spaces {
            if ui.selectable_label(space == current, space.description()).clicked() {
                picked = Some(space);
            }
        }
    });
    picked
}

pub(super) fn swatch(ui: &mut Ui, fill: Colour, hollow: bool) {
    let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(12.0), egui::Sense::hover());
    let edge = ui.visuals().weak_text_color().gamma_multiply(0.6);
    match hollow {
        true => ui.painter().circle_stroke(rect.center(), 5.0, (1.8, colour(fill.alpha(1.0)))),
        false => ui.painter().circle(rect.center(), 5.5, colour(fill), (1.0, edge)),
    };
}

/// A box that sets its content off from the panel.
pub(super) fn card(palette: &Palette) -> Frame {
    Frame::new().fill(colour(palette.panel.mix(palette.widget, 0.6))).corner_radius(7).inner_margin(9)
}

/// A progress bar and a button. Says whether that was pressed.
pub(super) fn progress_ui(ui: &mut Ui, what: &str, share: f64) -> bool {
    let row = ui.horizontal(|ui| {
        ui.add(
            ProgressBar::new(share as f32).desired_width((ui.available_width() - 72.0).clamp(20.0, 400.0)).text(what),
        );
        ui.button("Cancel").clicked()
    });
    row.inner
}

/// Names and values in two columns.
pub(super) fn facts_ui(ui: &mut Ui, facts: &[(&str, String, &str)]) {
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
