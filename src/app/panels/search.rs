//! The box that finds a command by its words, and runs it.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Button, Frame, Key, Modal, Modifiers, ScrollArea, TextEdit, Ui, vec2};

use crate::app::{
    command::Entry,
    features::layout::{Layout, LayoutCommand, ModalBox},
    widgets::{Controls, Room, name_as},
};

/// The width of the box, the greatest height of its list and the height of a row, in points.
const WIDTH: f32 = 460.0;
const LIST_HEIGHT: f32 = 320.0;
const ROW: f32 = 24.0;

#[derive(Default)]
pub(super) struct Query {
    text: String,
    /// The row that Enter runs.
    row: usize,
}

pub(super) fn show(room: Res<Room>, layout: Res<Layout>, mut query: Local<Query>, mut controls: Controls) {
    if layout.modal != Some(ModalBox::Search) {
        *query = Query::default();
        return;
    }
    let (ctx, window) = (&room.ctx, room.ctx.viewport_rect().size());
    // The box hangs from the top, so that the field stays put while the list grows and shrinks.
    let area = Modal::default_area("search".into()).anchor(Align2::CENTER_TOP, vec2(0.0, 0.1 * window.y));
    let modal = Modal::new("search".into()).area(area).frame(Frame::popup(&ctx.global_style()).inner_margin(10));
    let response = modal.show(ctx, |ui| {
        ui.set_width((window.x - 40.0).clamp(40.0, WIDTH));
        query.ui(ui, (0.9 * window.y - 110.0).clamp(ROW, LIST_HEIGHT), &controls)
    });
    if response.should_close() || response.inner.is_some() {
        controls.send(LayoutCommand::CloseModal);
    }
    if let Some(entry) = response.inner {
        controls.send(entry.command.clone());
    }
}

impl Query {
    /// Shows the field and its matches, and returns the entry that the user chose to run.
    fn ui(&mut self, ui: &mut Ui, height: f32, controls: &Controls) -> Option<&'static Entry> {
        let presses = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter].map(presses);
        let id = egui::Id::new("search field");
        ui.memory_mut(|memory| memory.request_focus(id));
        let field = TextEdit::singleline(&mut self.text).id(id).hint_text("Type to find a command").char_limit(100);
        let field = ui.add(field.desired_width(f32::INFINITY).margin(6));
        name_as(&field, "Search commands");

        let is_available = |entry: &Entry| controls.situation().meets(entry.need);
        let mut found = Entry::search(&self.text);
        found.sort_by_key(|entry| !is_available(entry));
        let from = if field.changed() { 0 } else { self.row };
        self.row = (from + down).saturating_sub(up).min(found.len().saturating_sub(1));
        let mut chosen = found.get(self.row).copied().filter(|_| enter > 0);

        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (row, &entry) in found.iter().enumerate() {
                let key = entry.keys.first().map(ToString::to_string).unwrap_or_default();
                let button = Button::selectable(row == self.row, &entry.label).shortcut_text(key).truncate();
                let response = ui.add_enabled(is_available(entry), button.min_size(vec2(ui.available_width(), ROW)));
                if row == self.row && (up + down > 0 || field.changed()) {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    chosen = Some(entry);
                }
            }
        });
        let note = match found.get(self.row) {
            None => "No command has these words.",
            Some(&entry) => entry.need.filter(|_| !is_available(entry)).map_or(&entry.tip[..], |need| need.lack()),
        };
        if !note.is_empty() {
            ui.separator();
            ui.weak(note);
        }
        chosen.filter(|entry| is_available(entry))
    }
}
