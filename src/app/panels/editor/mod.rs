//! The editor of lessons, in the left panel: its tabs, and the bar below that stays with all of them.

mod fields;
mod outline;
mod scene;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Align, Button, Frame, Key, Margin, Panel, Response, RichText, ScrollArea, Ui};

use self::fields::{Fields, Typing, things_ui};
use crate::{
    app::{
        command::Command,
        features::{
            authoring::{
                Aim, AuthorCommand, Authoring, DraftCommand, Editor, EditorPage, LabelShape, Likeness, RecordCommand,
                TakePicture,
            },
            files::{FileCommand, Purpose},
            layout::{Layout, LayoutCommand},
            lessons::{LessonCommand, Teaching},
            playback::{Surveyor, Timeline},
            recording::Recorder,
            settings::Settings,
        },
        widgets::{Controls, card, colour, name_as},
    },
    figure::{Colour, Palette},
    lessons::{Change, Field, Thing},
    text::shortened,
};

/// Tied words are quoted up to this many letters.
const LONGEST_QUOTE: usize = 20;

#[derive(SystemParam)]
pub(super) struct EditorPanel<'w, 's> {
    authoring: Res<'w, Authoring>,
    recorder: Res<'w, Recorder>,
    teaching: Res<'w, Teaching>,
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
    timeline: Res<'w, Timeline>,
    surveyor: Res<'w, Surveyor>,
    typing: Local<'s, Typing>,
}

impl EditorPanel<'_, '_> {
    pub fn is_open(&self) -> bool {
        self.authoring.editor.is_some() && !self.layout.presenting
    }

    /// Shows the tabs and the bar, and between them the editor's page unless the controls are to be there.
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        let Some(editor) = &self.authoring.editor else { return };
        let things = fields::things_on_offer(editor, &self.timeline, self.surveyor.latest());
        // A label whose placing was given up will never be there to take the keyboard.
        let next_label = editor.scene().map(|scene| Field::Label(scene.label_words().len()));
        self.typing.wanted.take_if(|wanted| editor.aim.is_none() && Some(*wanted) == next_label);
        self.tabs_ui(ui, editor, controls);
        let frame = Frame::new().inner_margin(Margin { top: 6, bottom: 2, ..default() });
        Panel::bottom("editor's bar").frame(frame).show(ui, |ui| self.bar_ui(ui, editor, &things, controls));

        let mut lit = None;
        if !self.layout.controls_over_lesson {
            let palette = self.settings.palette();
            let typing = &mut *self.typing;
            let mut fields =
                Fields { editor, palette, things: &things, typing, controls, lit: None, is_tabbing: false };
            let place = (editor.page == EditorPage::Scene).then_some(editor.index);
            let area = ScrollArea::vertical().id_salt(("editor", place, self.recorder.0.is_some())).auto_shrink(false);
            area.show(ui, |ui| match (&self.recorder.0, editor.scene(), editor.page) {
                (Some(recording), Some(scene), _) => scene::recording_ui(ui, scene, recording),
                (_, Some(scene), EditorPage::Scene) => scene::ui(ui, scene, &mut fields),
                _ => outline::ui(ui, &mut fields),
            });
            lit = fields.lit;
        }
        if lit != self.teaching.spotlight {
            controls.send(LessonCommand::Spotlight(lit));
        }
    }

    fn tabs_ui(&self, ui: &mut Ui, editor: &Editor, controls: &mut Controls) {
        let page = Some(editor.page).filter(|_| !self.layout.controls_over_lesson);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let mut tab = |name: &str, own| controls.option(ui, name, page == Some(own), AuthorCommand::Page(own));
            if self.recorder.0.is_none() {
                tab("Outline", EditorPage::Outline);
            }
            if editor.scene().is_some() {
                tab(&format!("Scene {}", editor.index + 1), EditorPage::Scene);
            }
            controls.option(ui, "Controls", page.is_none(), LayoutCommand::ControlsOverLesson(true));
            if self.recorder.0.is_none() {
                on_the_right(ui, |ui| controls.named(ui, "Close", DraftCommand::Close));
            }
        });
        ui.separator();
    }

    fn bar_ui(&self, ui: &mut Ui, editor: &Editor, things: &[Thing], controls: &mut Controls) {
        let palette = self.settings.palette();
        if self.recorder.0.is_some() {
            return prompt_ui(ui, palette, palette.bad, |ui| {
                ui.horizontal(|ui| {
                    ui.colored_label(colour(palette.bad), "● Recording");
                    on_the_right(ui, |ui| {
                        controls.choice(ui, "Stop and keep", true, RecordCommand::Stop);
                        controls.named(ui, "Cancel", RecordCommand::Cancel)
                    });
                });
            });
        }
        if let Some(aim) = &editor.aim {
            return prompt_ui(ui, palette, palette.highlight, |ui| aim_ui(ui, aim, editor, things, controls));
        }
        if let Some(loss) = editor.loss.as_ref().filter(|_| editor.likeness == Likeness::Same) {
            remark_ui(ui, loss, |ui| controls.named(ui, "Undo that", AuthorCommand::Undo));
        } else if editor.likeness != Likeness::Same {
            remark_ui(ui, "Picture changed", |ui| {
                let revert = controls.named(ui, "Revert", AuthorCommand::Show(editor.index));
                revert.on_hover_text("Show the scene's own picture again");
                let update =
                    controls.named(ui, &format!("Update scene {}", editor.index + 1), TakePicture::ForThisScene);
                update.on_hover_text("Give the scene the discs and the view on show")
            });
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding = egui::vec2(7.0, 5.0);
            controls.choice(ui, "Add this as a scene", true, TakePicture::AsNewScene);
            on_the_right(ui, |ui| {
                controls.named(ui, "Save…", FileCommand::Ask(Purpose::Lesson));
                controls.named(ui, "Preview", AuthorCommand::Preview)
            });
        });
    }
}

/// Shows what the editor is waiting for, in a card with an edge of this colour.
fn prompt_ui(ui: &mut Ui, palette: &Palette, edge: Colour, add: impl FnOnce(&mut Ui)) {
    card(palette).stroke((1.0, colour(edge))).inner_margin(7).show(ui, |ui| {
        ui.set_width(ui.available_width());
        add(ui);
    });
}

/// Shows some words, with buttons on their right.
fn remark_ui(ui: &mut Ui, words: &str, buttons: impl FnOnce(&mut Ui) -> Response) {
    ui.horizontal(|ui| {
        on_the_right(ui, |ui| {
            buttons(ui);
            let left = egui::Layout::left_to_right(Align::Center);
            ui.with_layout(left, |ui| ui.add(egui::Label::new(RichText::new(words).size(12.0).weak()).wrap())).inner
        });
    });
}

fn aim_ui(ui: &mut Ui, aim: &Aim, editor: &Editor, things: &[Thing], controls: &mut Controls) {
    ui.label(match aim {
        Aim::Tie { field, words } => {
            let text = editor.scene().and_then(|scene| scene.prose(*field)?.text().get(words.clone()));
            format!("In the picture, click what “{}” should light up.", shortened(text.unwrap_or(""), LONGEST_QUOTE))
        }
        Aim::Label { shape: LabelShape::Point, .. } => "Click the place in the picture.".into(),
        Aim::Label { shape: LabelShape::Line, first: None } => "Click where the line starts.".into(),
        Aim::Label { shape: LabelShape::Line, .. } => "Now click where it ends.".into(),
        Aim::Label { shape: LabelShape::Circle, first: None } => "Click the circle's centre.".into(),
        Aim::Label { shape: LabelShape::Circle, .. } => "Now click a place on its rim.".into(),
    });
    ui.horizontal(|ui| {
        if let Aim::Tie { field, words } = aim.clone()
            && let (Some(thing), _) = things_ui(ui, "What the words light up", "Or choose from a list", None, things)
        {
            controls.send(AuthorCommand::from(Change::Tie { field, words, thing: Some(thing) }));
        }
        on_the_right(ui, |ui| controls.named(ui, "Cancel", AuthorCommand::Aim(None)));
    });
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        controls.send(AuthorCommand::Aim(None));
    }
}

/// Adds controls from the right end of a row inwards.
fn on_the_right<T>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> T) -> T {
    ui.with_layout(egui::Layout::right_to_left(Align::Center), add).inner
}

/// Adds a button that shows only a sign, and has a name for a tooltip and a screen reader.
fn sign_ui(
    ui: &mut Ui,
    sign: &str,
    name: &str,
    is_enabled: bool,
    command: impl Into<Command>,
    controls: &mut Controls,
) {
    const SIZE: egui::Vec2 = egui::vec2(26.0, 22.0);
    let response = ui.add_enabled(is_enabled, Button::new(sign).min_size(SIZE).frame_when_inactive(false));
    name_as(&response, name);
    if response.on_hover_text(name).clicked() {
        controls.send(command);
    }
}

fn undo_ui(ui: &mut Ui, editor: &Editor, controls: &mut Controls) {
    sign_ui(ui, "↷", "Redo in the draft", editor.can_redo(), AuthorCommand::Redo, controls);
    sign_ui(ui, "↶", "Undo in the draft", editor.can_undo(), AuthorCommand::Undo, controls);
}
