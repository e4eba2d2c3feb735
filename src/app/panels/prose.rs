//! A lesson's text, in which some words light things up.

use bevy_egui::egui::{self, Rect, RichText, Sense, Ui, WidgetInfo, WidgetType};

use crate::{
    app::widgets::colour,
    figure::Palette,
    lessons::{Thing, TiedWords},
};

/// Shows a lesson's text, and returns the thing whose words are pointed at or have the focus.
pub(super) fn prose_ui(ui: &mut Ui, spans: &[TiedWords], size: f32, palette: &Palette) -> Option<Thing> {
    let mut lit = None;
    let row = 1.4 * size;
    let layout = egui::Layout::left_to_right(egui::Align::Min).with_main_wrap(true);
    ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), row), layout, |ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
        for &(words, thing) in spans.iter().filter(|span| !span.0.is_empty()) {
            let text = RichText::new(words).size(size).line_height(Some(row));
            if thing.is_none() {
                ui.label(text);
                continue;
            }
            let response = ui.label(text.color(colour(palette.link)).underline());
            // Words that wrap are several widgets, but should be one stop for the Tab key.
            let stop = ui.interact(Rect::from_pos(response.rect.min), response.id.with("stop"), Sense::FOCUSABLE);
            stop.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, words));
            if response.hovered() || stop.has_focus() {
                lit = thing;
            }
        }
    });
    lit
}
