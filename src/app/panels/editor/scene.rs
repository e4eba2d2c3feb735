//! The editor's page for one scene: its words, labels, question and try.

use bevy_egui::egui::{Align, Button, ComboBox, Label, Layout, RadioButton, RichText, Ui};
use strum::IntoEnumIterator;

use super::{
    fields::{Fields, TEXT_SIZE},
    on_the_right, sign_ui, undo_ui,
};
use crate::{
    app::{
        features::{
            authoring::{Aim, AuthorCommand, LabelShape, RecordCommand},
            recording::Recording,
        },
        widgets::{card, colour, fold, name_as, section},
    },
    lessons::{Action, Change, DraftScene, Field, Prose, Question, Tab},
};

const TITLE_SIZE: f32 = 17.0;
const NOTE_SIZE: f32 = 12.0;

pub(super) fn ui(ui: &mut Ui, scene: &DraftScene, fields: &mut Fields) {
    ui.horizontal(|ui| turning_ui(ui, fields));
    fields.line(ui, Field::Title, &scene.title, "The scene's title", TITLE_SIZE);
    fields.prose(ui, Field::Text, &scene.text, "What should the class notice?", 3);
    labels_ui(ui, scene, fields);
    ui.add_space(4.0);
    match &scene.question {
        Some(question) => {
            part_ui(ui, "Question", Change::RemoveQuestion, fields, |ui, fields| question_ui(ui, question, fields));
        }
        None => offer_ui(ui, "+  Ask a question", Change::AddQuestion, Field::Ask, fields),
    }
    match scene.has_try() {
        true => part_ui(ui, "Try", Change::RemoveTry, fields, |ui, fields| try_ui(ui, scene, fields)),
        false => offer_ui(ui, "+  Give something to try", Change::AddTry, Field::Try, fields),
    }
    ui.add_space(2.0);
    fold(ui, "More", |ui| more_ui(ui, scene, fields));
}

fn turning_ui(ui: &mut Ui, Fields { editor, controls, .. }: &mut Fields) {
    let (index, count) = (editor.index, editor.draft.scenes.len());
    sign_ui(ui, "←", "Edit the scene before", index > 0, AuthorCommand::Show(index.saturating_sub(1)), controls);
    ui.weak(format!("{} of {count}", index + 1));
    sign_ui(ui, "→", "Edit the scene after", index + 1 < count, AuthorCommand::Show(index + 1), controls);
    on_the_right(ui, |ui| undo_ui(ui, editor, controls));
}

/// Offers a part that the scene does not have. Its first field then takes the keyboard.
fn offer_ui(ui: &mut Ui, name: &str, change: Change, first: Field, fields: &mut Fields) {
    let button = Button::new(name).right_text("").min_size([ui.available_width(), 28.0].into());
    if ui.add(button).clicked() {
        fields.change(change);
        fields.typing.wanted = Some(first);
    }
}

/// Shows a part of the scene in a card, with a button that removes it.
fn part_ui(ui: &mut Ui, name: &str, removal: Change, fields: &mut Fields, add: impl FnOnce(&mut Ui, &mut Fields)) {
    card(fields.palette).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal(|ui| {
            ui.label(RichText::new(name.to_uppercase()).small().color(colour(fields.palette.link)));
            let tip = format!("Remove the {}", name.to_lowercase());
            on_the_right(ui, |ui| sign_ui(ui, "✕", &tip, true, AuthorCommand::from(removal), fields.controls));
        });
        add(ui, fields);
    });
}

/// Shows a row that has a button to remove it at its right end.
fn removable_ui(ui: &mut Ui, name: &str, removal: Change, fields: &mut Fields, add: impl FnOnce(&mut Ui, &mut Fields)) {
    ui.horizontal(|ui| {
        on_the_right(ui, |ui| {
            sign_ui(ui, "✕", &format!("Remove {name}"), true, AuthorCommand::from(removal), fields.controls);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| add(ui, fields));
        });
    });
}

fn note_ui(ui: &mut Ui, words: &str) {
    ui.add(Label::new(RichText::new(words).size(NOTE_SIZE).weak()).wrap());
}

fn labels_ui(ui: &mut Ui, scene: &DraftScene, fields: &mut Fields) {
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        ui.weak("Place a label");
        let shapes = [("Circle", LabelShape::Circle), ("Line", LabelShape::Line), ("Point", LabelShape::Point)];
        on_the_right(ui, |ui| {
            for (name, shape) in shapes {
                let is_chosen = matches!(fields.editor.aim, Some(Aim::Label { shape: own, .. }) if own == shape);
                let aim = (!is_chosen).then_some(Aim::Label { shape, first: None });
                if fields.controls.choice(ui, name, is_chosen, AuthorCommand::Aim(aim)).clicked() {
                    fields.typing.wanted = Some(Field::Label(scene.label_words().len()));
                }
            }
        });
    });
    for (label, (words, sort)) in scene.label_words().enumerate() {
        removable_ui(ui, &format!("label {}", label + 1), Change::RemoveLabel(label), fields, |ui, fields| {
            ui.weak(format!("{}.", label + 1));
            let hint = format!("Words for this {}", sort.to_lowercase());
            fields.line(ui, Field::Label(label), words, &hint, TEXT_SIZE);
        });
    }
}

fn question_ui(ui: &mut Ui, question: &Question, fields: &mut Fields) {
    fields.prose(ui, Field::Ask, &question.ask, "What should they predict?", 1);
    for (choice, words) in question.choices.iter().enumerate() {
        let (number, is_right) = (choice + 1, question.right == Some(choice));
        removable_ui(ui, &format!("choice {number}"), Change::RemoveChoice(choice), fields, |ui, fields| {
            let radio = ui.add(RadioButton::new(is_right, "")).on_hover_text("This is the right choice");
            name_as(&radio, &format!("Choice {number} is right"));
            if radio.clicked() {
                fields.change(Change::Right((!is_right).then_some(choice)));
            }
            fields.line(ui, Field::Choice(choice), words, &format!("Choice {number}"), TEXT_SIZE);
        });
    }
    ui.horizontal(|ui| {
        if ui.add(Button::new(RichText::new("+ Choice").size(NOTE_SIZE))).clicked() {
            fields.change(Change::AddChoice);
            fields.typing.wanted = Some(Field::Choice(question.choices.len()));
        }
        match question.right {
            _ if question.choices.is_empty() => {}
            Some(right) => note_ui(ui, &format!("Choice {} is the right one.", right + 1)),
            None => note_ui(ui, "Mark the right one by its circle."),
        }
    });
    fields.prose(ui, Field::Answer, &question.answer, "The answer, with its reason", 2);
}

fn try_ui(ui: &mut Ui, scene: &DraftScene, fields: &mut Fields) {
    fields.prose(ui, Field::Try, scene.task.as_ref().unwrap_or(&Prose::default()), "What should they do?", 1);
    if !scene.is_recorded() {
        fields.controls.choice(ui, "● Record it by doing it", true, RecordCommand::Start);
        return note_ui(ui, "Then students can be shown how, and are told when their own try has worked.");
    }
    section(ui, "Show me does this");
    actions_ui(ui, scene.actions());
    ui.horizontal(|ui| {
        fields.controls.named(ui, "▶ Play it", AuthorCommand::Replay);
        fields.controls.named(ui, "● Record again", RecordCommand::Start);
    });
    let goals = scene.conditions();
    if goals.is_empty() {
        note_ui(ui, "Record it again, and students are told when their own try has worked.");
    }
    for (goal, conditions) in goals.into_iter().enumerate() {
        section(ui, if goal == 0 { "It has worked when" } else { "And after that" });
        for (condition, words) in conditions.iter().enumerate() {
            let name = format!("the condition “{words}”");
            removable_ui(ui, &name, Change::RemoveCondition { goal, condition }, fields, |ui, _| {
                ui.add(Label::new(words).wrap());
            });
        }
    }
}

fn actions_ui(ui: &mut Ui, actions: impl Iterator<Item = Action>) {
    for (number, action) in (1..).zip(actions.filter(|action| *action != Action::Wait(None))) {
        ui.label(format!("{number}.  {}", action.in_words()));
    }
}

fn more_ui(ui: &mut Ui, scene: &DraftScene, fields: &mut Fields) {
    let mut play = scene.play;
    if ui.checkbox(&mut play, "The scene starts playing by itself").changed() {
        fields.change(Change::Play(play));
    }
    ui.horizontal(|ui| {
        const NAME: &str = "Beside the picture";
        ui.label(NAME);
        let name = |panel: Option<Tab>| panel.map_or("Nothing", <&str>::from);
        let list = ComboBox::from_id_salt(NAME).selected_text(name(scene.panel)).show_ui(ui, |ui| {
            for panel in [None].into_iter().chain(Tab::iter().map(Some)) {
                fields.controls.option(
                    ui,
                    name(panel),
                    panel == scene.panel,
                    AuthorCommand::from(Change::Panel(panel)),
                );
            }
        });
        name_as(&list.response, NAME);
    });
    ui.horizontal(|ui| {
        let index = fields.editor.index;
        fields.controls.named(ui, "Duplicate the scene", AuthorCommand::Duplicate(index));
        fields.controls.named(ui, "Remove it", AuthorCommand::Remove(index));
    });
}

/// Takes the page's place while the try is being recorded.
pub(super) fn recording_ui(ui: &mut Ui, scene: &DraftScene, recording: &Recording) {
    ui.label(RichText::new("Do the try now").size(TITLE_SIZE));
    if let Some(task) = scene.task.as_ref().filter(|task| !task.is_blank()) {
        ui.label(RichText::new(task.text()).size(TEXT_SIZE));
    }
    note_ui(
        ui,
        "Use the picture, the timeline, the keys or the Controls tab, as a student would. Pauses do not count.",
    );
    section(ui, "So far");
    actions_ui(ui, recording.actions());
    if recording.is_behind() {
        ui.weak("…");
    }
}
