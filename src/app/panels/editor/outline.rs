//! The editor's outline: the lesson's own words, and its scenes in order.

use bevy_egui::egui::{Align, Button, Layout, RichText, Ui, vec2};

use super::{
    fields::{Fields, TEXT_SIZE},
    on_the_right, sign_ui, undo_ui,
};
use crate::{
    app::{
        features::{
            authoring::{AuthorCommand, DraftCommand, EditorPage},
            files::{LinkCommand, Shared},
        },
        widgets::{card, section},
    },
    lessons::{DraftScene, Field},
};

const TITLE_SIZE: f32 = 18.0;
const ROW_HEIGHT: f32 = 26.0;
const FIRST_STEPS: [&str; 3] = [
    "1.  Set up a picture, with the Controls tab or by hand with Edit.",
    "2.  Press “Add this as a scene”, below.",
    "3.  Type its words. Then set up the next picture.",
];

pub(super) fn ui(ui: &mut Ui, fields: &mut Fields) {
    let editor = fields.editor;
    let draft = &editor.draft;
    fields.line(ui, Field::LessonTitle, &draft.title, "The lesson's title", TITLE_SIZE);
    fields.line(ui, Field::Summary, &draft.summary, "What it is about, in one line", TEXT_SIZE);
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        section(ui, "Scenes");
        on_the_right(ui, |ui| undo_ui(ui, editor, fields.controls));
    });
    if draft.scenes.is_empty() {
        card(fields.palette).show(ui, |ui| {
            ui.set_width(ui.available_width());
            FIRST_STEPS.into_iter().for_each(|step| _ = ui.label(RichText::new(step).size(TEXT_SIZE)));
        });
    }
    for (index, scene) in draft.scenes.iter().enumerate() {
        ui.horizontal(|ui| on_the_right(ui, |ui| row_ui(ui, index, scene, fields)));
    }
    ui.add_space(10.0);
    ui.label(
        RichText::new("The draft is kept as you go. Hand it out as a link, or save it as a file.").size(12.0).weak(),
    );
    fields.controls.named(ui, "Copy link to the lesson", LinkCommand::Copy(Shared::Lesson));
    ui.menu_button(RichText::new("Delete this draft…").size(12.0), |ui| {
        fields.controls.named(ui, "Yes, delete it for good", DraftCommand::Delete);
    });
}

/// Shows a scene's row, from its right end inwards.
fn row_ui(ui: &mut Ui, index: usize, scene: &DraftScene, Fields { editor, controls, .. }: &mut Fields) {
    let (number, is_last) = (index + 1, index + 1 == editor.draft.scenes.len());
    let shift = |to| AuthorCommand::Move { from: index, to };
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().button_padding.x = 5.0;
    sign_ui(ui, "✕", &format!("Remove scene {number}"), true, AuthorCommand::Remove(index), controls);
    sign_ui(ui, "↓", &format!("Move scene {number} down"), !is_last, shift(index + 1), controls);
    sign_ui(ui, "↑", &format!("Move scene {number} up"), index > 0, shift(index.saturating_sub(1)), controls);
    ui.add_space(4.0);

    let words = [scene.title.as_str(), scene.text.text(), "No words yet"].map(str::trim);
    let name = words.into_iter().find_map(|words| words.lines().next()).unwrap_or_default();
    let lack = if scene.has_try() && !scene.is_recorded() { "try not recorded" } else { "" };
    let button = Button::new(format!("{number}.  {name}")).right_text(RichText::new(lack).small());
    let button = button.truncate().selected(index == editor.index);
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        if ui.add(button.min_size(vec2(ui.available_width(), ROW_HEIGHT))).clicked() {
            controls.send(AuthorCommand::Show(index));
            controls.send(AuthorCommand::Page(EditorPage::Scene));
        }
    });
}
