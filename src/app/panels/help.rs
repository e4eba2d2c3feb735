//! The help overlay.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align, Ui, vec2};

use super::modal;
use crate::app::{
    command::{Need, TABLE, Topic},
    features::layout::{Layout, LayoutCommand, ModalBox},
    widgets::{Controls, Room, section},
};

/// The width of a column of the help, and of the keys' part of it, in points.
const COLUMN: f32 = 235.0;
const KEYS: f32 = 66.0;

const COLUMNS: [&[Topic]; 4] = [
    &[Topic::Playing, Topic::Lessons, Topic::Regions],
    &[Topic::Starting, Topic::Looking],
    &[Topic::Editing, Topic::Files, Topic::Window],
    &[],
];

const MOUSE: [(&str, &str); 5] = [
    ("Drag", "Move the map, or turn the solid"),
    ("Wheel or pinch", "Zoom at the pointer"),
    ("Click", "Select; in Edit, park a disc"),
    ("Right-click", "In Edit, remove a disc"),
    ("Drop a file", "Open it"),
];

const TERMS: [(&str, &str); 7] = [
    ("Probe", "The disc that free space is shown for"),
    ("Ratio", "Disc radii from the tile's centre to its edge"),
    ("Exclusion disc", "A disc widened by the probe; no centre may enter"),
    ("Boundary arc", "Its rim, where that meets free space"),
    ("Region", "One piece of free space"),
    ("Coarse stage", "Darts at the whole tile"),
    ("Fine stage", "Darts at targets over the regions"),
];

const ABOUT: &str = concat!(
    "Tab reaches every control, and Enter presses it. Rest the pointer on anything to learn what it is. ",
    "While a question is open, a digit chooses its answer.\n",
    "discpark ",
    env!("CARGO_PKG_VERSION"),
    ". Method: E. R. Chen and M. Holmes-Cerfon. Fonts: Inter, DejaVu Sans, Noto Emoji and emoji-icon-font."
);

pub(super) fn show(room: Res<Room>, layout: Res<Layout>, mut controls: Controls) {
    if layout.modal != Some(ModalBox::Help) {
        return;
    }
    let response = modal(&room.ctx, "help", COLUMN * COLUMNS.len() as f32 + 40.0, |ui| {
        ui.horizontal(|ui| {
            ui.heading("Keys, mouse and terms");
            ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                controls.named(ui, "Close", LayoutCommand::CloseModal);
            });
        });
        let across = ((ui.available_width() / COLUMN) as usize).max(1);
        for band in COLUMNS.chunks(across) {
            ui.columns(across, |columns| columns.iter_mut().zip(band).for_each(|(ui, topics)| column_ui(ui, topics)));
        }
        ui.add_space(8.0);
        ui.weak(ABOUT);
    });
    if response.should_close() {
        controls.send(LayoutCommand::CloseModal);
    }
}

/// Lists the keys of some topics. The column that has no topics lists the mouse and the terms instead.
fn column_ui(ui: &mut Ui, topics: &[Topic]) {
    ui.spacing_mut().item_spacing.y = 2.0;
    for &topic in topics {
        section(ui, &topic.to_string());
        for entry in TABLE.iter().filter(|entry| entry.topic == topic && entry.need != Some(Need::Choices)) {
            if let Some(key) = entry.keys.first() {
                row_ui(ui, &key.to_string(), &entry.label, KEYS);
            }
        }
    }
    if topics.is_empty() {
        for (title, rows) in [("Mouse", &MOUSE[..]), ("Terms", &TERMS[..])] {
            section(ui, title);
            rows.iter().for_each(|(name, meaning)| row_ui(ui, name, meaning, 1.4 * KEYS));
        }
    }
}

fn row_ui(ui: &mut Ui, name: &str, meaning: &str, name_width: f32) {
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal_top(|ui| {
        ui.allocate_ui(vec2(name_width, 0.0), |ui| {
            ui.set_width(name_width);
            ui.label(name);
        });
        ui.add(egui::Label::new(egui::RichText::new(meaning).weak()).wrap());
    });
}
