//! A lesson's text, in which some words light things up.

use bevy_egui::egui::{self, Id, Label, Rect, Response, RichText, Sense, Ui, WidgetInfo, WidgetType};

use crate::{
    app::widgets::colour,
    figure::Palette,
    lessons::{Thing, TiedWords},
};

/// Shows a lesson's text, and returns the thing whose words are pointed at, were tapped, or have the focus.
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
            let response = ui.add(Label::new(text.color(colour(palette.link)).underline()).sense(Sense::CLICK));
            // Words that wrap are several widgets, but should be one stop for the Tab key.
            let stop = ui.interact(Rect::from_pos(response.rect.min), response.id.with("stop"), Sense::FOCUSABLE);
            stop.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, words));
            if is_held_by_tap(&response) | response.hovered() | stop.has_focus() {
                lit = thing;
            }
        }
    });
    lit
}

/// A finger cannot rest on words, so a tap holds them until the next tap or key.
pub(super) fn is_held_by_tap(words: &Response) -> bool {
    let (ctx, key) = (&words.ctx, Id::new("tapped words"));
    let was_held = ctx.data(|data| data.get_temp(key)) == Some(words.id);
    let is_key = |event: &egui::Event| matches!(event, egui::Event::Key { pressed: true, .. });
    let is_let_go =
        ctx.input(|input| input.pointer.any_pressed() && !words.contains_pointer() || input.events.iter().any(is_key));
    let is_held = if words.clicked() { !was_held } else { was_held && !is_let_go };
    if is_held != was_held {
        ctx.data_mut(|data| data.insert_temp(key, if is_held { words.id } else { Id::NULL }));
    }
    is_held
}
