//! The open lesson, in the left panel.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Align, Button, Frame, Panel, RichText, ScrollArea, Ui, vec2};

use super::prose::prose_ui;
use crate::{
    app::{
        features::{
            editing::Actor,
            layout::{Layout, LayoutCommand},
            lessons::{Beat, LessonCommand, Place, Teaching},
            playback::Timeline,
            settings::Settings,
            view::View,
        },
        widgets::{Controls, card, colour},
    },
    lessons::{Action, Scene, Thing},
};

#[derive(SystemParam)]
pub(super) struct LessonPanel<'w> {
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
    teaching: Res<'w, Teaching>,
    actor: Res<'w, Actor>,
    timeline: Res<'w, Timeline>,
    view: Res<'w, View>,
}

impl LessonPanel<'_> {
    pub fn heading_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        if self.layout.presenting {
            return;
        }
        ui.horizontal(|ui| {
            for (name, over) in [("Lesson", false), ("Controls", true)] {
                let chosen = self.layout.controls_over_lesson == over;
                controls.option(ui, name, chosen, LayoutCommand::ControlsOverLesson(over));
            }
            ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                controls.named(ui, "Close", LessonCommand::Close);
            });
        });
        ui.separator();
    }

    pub fn ui(&self, ui: &mut Ui, place: &Place, controls: &mut Controls) {
        let Some(scene) = place.scene() else { return };
        let bottom = Panel::bottom("turn").frame(Frame::new().inner_margin(vec2(0.0, 4.0))).show_separator_line(false);
        bottom.show(ui, |ui| ui.horizontal(|ui| turning_ui(ui, place, controls)));
        // The scroll area has a new id for each scene, so that each starts at its top.
        let area = ScrollArea::vertical().id_salt((self.teaching.visit, place.beat == Beat::Asking)).auto_shrink(false);
        let lit = area.show(ui, |ui| {
            ui.weak(format!("{}/{}  ·  {}", place.index + 1, place.lesson.scenes().len(), place.lesson.title));
            ui.label(RichText::new(&scene.title).size(21.0));
            ui.add_space(2.0);
            let text = self.prose_ui(ui, scene, &scene.text, 0.0);
            text.or(self.question_ui(ui, place, scene, controls)).or(self.try_ui(ui, place, scene, controls))
        });
        if lit.inner != self.teaching.spotlight {
            controls.send(LessonCommand::Spotlight(lit.inner));
        }
    }

    fn prose_ui(&self, ui: &mut Ui, scene: &Scene, text: &str, smaller: f32) -> Option<Thing> {
        let size = if self.layout.presenting { 16.0 } else { 15.0 };
        prose_ui(ui, &scene.spans(text), size - smaller, self.settings.palette())
    }

    fn card_ui(&self, ui: &mut Ui, heading: &str, add: impl FnOnce(&mut Ui) -> Option<Thing>) -> Option<Thing> {
        let palette = self.settings.palette();
        ui.add_space(6.0);
        let shown = card(palette).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(RichText::new(heading).small().color(colour(palette.good)));
            add(ui)
        });
        shown.inner
    }

    fn question_ui(&self, ui: &mut Ui, place: &Place, scene: &Scene, controls: &mut Controls) -> Option<Thing> {
        let question = scene.ask.as_ref()?;
        if place.beat != Beat::Asking {
            let guess = place.guess.and_then(|guess| scene.choices.get(guess));
            return self.card_ui(ui, "ANSWER", |ui| {
                let lit = self.prose_ui(ui, scene, scene.answer.as_ref().unwrap_or(question), 1.0);
                if let Some(guess) = guess {
                    ui.weak(format!("Your guess was: {guess}"));
                }
                lit
            });
        }
        self.card_ui(ui, "PREDICT", |ui| {
            let lit = self.prose_ui(ui, scene, question, 1.0);
            for (index, choice) in scene.choices.iter().enumerate() {
                let button = Button::new(RichText::new(choice).size(14.0)).min_size(vec2(ui.available_width(), 26.0));
                controls.custom(ui, button, LessonCommand::Reveal(Some(index)));
            }
            controls.choice(ui, "Reveal", true, LessonCommand::Reveal(None));
            lit
        })
    }

    fn try_ui(&self, ui: &mut Ui, place: &Place, scene: &Scene, controls: &mut Controls) -> Option<Thing> {
        if place.beat == Beat::Asking || (scene.task.is_none() && scene.show_me.is_empty()) {
            return None;
        }
        self.card_ui(ui, "TRY", |ui| {
            let lit = scene.task.as_ref().and_then(|task| self.prose_ui(ui, scene, task, 1.0));
            if scene.show_me.iter().any(|action| matches!(action, Action::Probe(_))) {
                super::sizes::probe_ui(ui, &self.timeline, self.view.look(), controls);
            }
            if !scene.show_me.is_empty() {
                let name = if *self.actor == Actor::Script { "Showing…" } else { "▶ Show me" };
                controls.choice(ui, name, place.beat == Beat::Showing, LessonCommand::ShowMe);
            }
            lit
        })
    }
}

fn turning_ui(ui: &mut Ui, Place { lesson, index: scene, .. }: &Place, controls: &mut Controls) {
    ui.add_enabled_ui(*scene > 0, |ui| controls.named(ui, "← Prev", LessonCommand::Previous));
    controls.named(ui, "Again", LessonCommand::ResetScene);
    let next =
        if scene + 1 < lesson.scenes().len() { Some("Next →") } else { lesson.sequel().map(|_| "Next lesson →") };
    if let Some(name) = next {
        ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
            controls.choice(ui, name, true, LessonCommand::Next);
        });
    }
}
