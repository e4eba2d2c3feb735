//! The open lesson, in the left panel.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{
    self, Align, Button, Frame, Panel, Rect, RichText, ScrollArea, Sense, Ui, WidgetInfo, WidgetType, accesskit::Live,
    vec2,
};

use super::prose::prose_ui;
use crate::{
    app::{
        command::Command,
        features::{
            authoring::DraftCommand,
            demonstrations::DemonstrateCommand,
            editing::Actor,
            finder::FindCommand,
            focus::Focus,
            layout::{Layout, LayoutCommand},
            lessons::{Beat, LessonCommand, Place, Teaching},
            overlay::ink_of,
            playback::{PlayCommand, Surveyor, Timeline},
            progress::{Mark, Progress},
            selection::SelectCommand,
            settings::Settings,
            setup::StartCommand,
            solid,
            tries::OwnTry,
            view::{View, ViewCommand},
        },
        widgets::{Controls, card, colour},
    },
    figure::Colour,
    lessons::{Action, Scene, Thing},
    text::counted,
};

/// Each scene has a bar of this thickness, in a strip of this height that takes the clicks.
const BAR_THICKNESS: f32 = 4.0;
const STRIP_HEIGHT: f32 = 18.0;
const BAR_GAP: f32 = 3.0;

#[derive(SystemParam)]
pub(super) struct LessonPanel<'w> {
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
    teaching: Res<'w, Teaching>,
    own_try: Res<'w, OwnTry>,
    progress: Res<'w, Progress>,
    actor: Res<'w, Actor>,
    timeline: Res<'w, Timeline>,
    surveyor: Res<'w, Surveyor>,
    view: Res<'w, View>,
    focus: Res<'w, Focus>,
}

impl LessonPanel<'_> {
    pub fn heading_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        if self.layout.presenting {
            return;
        }
        let is_preview = self.teaching.place.as_ref().is_some_and(|place| place.lesson.is_draft);
        ui.horizontal(|ui| {
            for (name, over) in [(if is_preview { "Preview" } else { "Lesson" }, false), ("Controls", true)] {
                let chosen = self.layout.controls_over_lesson == over;
                controls.option(ui, name, chosen, LayoutCommand::ControlsOverLesson(over));
            }
            ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| match is_preview {
                true => controls.named(ui, "Back to editing", DraftCommand::Return),
                false => controls.named(ui, "Close", LessonCommand::Close),
            });
        });
        ui.separator();
    }

    pub fn ui(&self, ui: &mut Ui, place: &Place, controls: &mut Controls) {
        let Some(scene) = place.scene() else { return };
        let bottom = Panel::bottom("turn").frame(Frame::new().inner_margin(vec2(0.0, 4.0))).show_separator_line(false);
        bottom.show(ui, |ui| {
            if !self.layout.presenting {
                self.strip_ui(ui, place, controls);
            }
            ui.horizontal(|ui| turning_ui(ui, place, controls))
        });
        // The scroll area has a new id for each scene, so that each starts at its top.
        let area = ScrollArea::vertical().id_salt((self.teaching.visit, place.beat == Beat::Asking)).auto_shrink(false);
        let lit = area.show(ui, |ui| {
            ui.weak(format!("{}/{}  ·  {}", place.index + 1, place.lesson.scenes().len(), place.lesson.title));
            if !scene.title.is_empty() {
                ui.label(RichText::new(&scene.title).size(21.0));
            }
            ui.add_space(2.0);
            let text = self.prose_ui(ui, scene, &scene.text, 0.0);
            let lit = text.or(self.question_ui(ui, place, scene, controls)).or(self.try_ui(ui, place, scene, controls));
            self.ending_ui(ui, place);
            lit
        });
        if lit.inner != self.teaching.spotlight {
            controls.send(LessonCommand::Spotlight(lit.inner));
        }
    }

    /// Shows a bar for each scene, which tells whether it is done and leads to it.
    fn strip_ui(&self, ui: &mut Ui, place: &Place, controls: &mut Controls) {
        let (palette, count) = (self.settings.palette(), place.lesson.scenes().len());
        let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), STRIP_HEIGHT), Sense::hover());
        let width = strip.width() / count as f32;
        for (index, scene) in place.lesson.scenes().enumerate() {
            let rect = Rect::from_min_size(strip.min + vec2(width * index as f32, 0.0), vec2(width, STRIP_HEIGHT));
            let (fill, state) = match (self.progress.has(index, Mark::Done), self.progress.has(index, Mark::Seen)) {
                (true, _) => (palette.good, "done"),
                (_, true) => (palette.faint_text, "begun"),
                _ => (palette.rule, "not begun"),
            };
            let name = format!("Scene {}, {state}: {}", index + 1, scene.title);
            let response = ui.interact(rect, ui.id().with(("scene", index)), Sense::click()).on_hover_text(&name);
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &name));
            let is_bold = index == place.index || response.hovered() || response.has_focus();
            let size =
                vec2(width - BAR_GAP.min(width / 3.0), if is_bold { 2.0 * BAR_THICKNESS } else { BAR_THICKNESS });
            ui.painter().rect_filled(Rect::from_center_size(rect.center(), size), BAR_THICKNESS, colour(fill));
            if response.clicked() {
                controls.send(LessonCommand::GoTo(index));
            }
        }
    }

    fn prose_ui(&self, ui: &mut Ui, scene: &Scene, text: &str, smaller: f32) -> Option<Thing> {
        let size = if self.layout.presenting { 16.0 } else { 15.0 };
        let subject = solid::subject(&self.timeline, &self.surveyor, &self.view, &self.settings);
        let ink = |thing| ink_of(thing, &subject, &self.focus);
        prose_ui(ui, &scene.prose(text).spans(), size - smaller, subject.palette, ink)
    }

    /// Shows a card. One with a verdict is edged in its colour, and comes into sight when it gets it.
    fn card_ui(
        &self,
        ui: &mut Ui,
        heading: &str,
        verdict: Option<(&str, Colour)>,
        add: impl FnOnce(&mut Ui) -> Option<Thing>,
    ) -> Option<Thing> {
        let palette = self.settings.palette();
        ui.add_space(6.0);
        let edge = verdict.map_or(egui::Color32::TRANSPARENT, |(_, ink)| colour(ink));
        let shown = card(palette).stroke((1.0, edge)).show(ui, |ui| {
            ui.set_width(ui.available_width());
            let label = ui.label(match verdict {
                Some((words, ink)) => RichText::new(words).size(16.0).color(colour(ink)),
                None => RichText::new(heading).small().color(colour(palette.link)),
            });
            ui.ctx().accesskit_node_builder(label.id, |node| node.set_live(Live::Polite));
            add(ui)
        });
        if has_just_become(ui, heading, verdict.is_some().then_some(self.teaching.visit)) && verdict.is_some() {
            shown.response.scroll_to_me(None);
        }
        shown.inner
    }

    fn question_ui(&self, ui: &mut Ui, place: &Place, scene: &Scene, controls: &mut Controls) -> Option<Thing> {
        let question = scene.ask.as_ref()?;
        if place.beat != Beat::Asking {
            return self.answer_ui(ui, place, scene, question);
        }
        self.card_ui(ui, "PREDICT", None, |ui| {
            let lit = self.prose_ui(ui, scene, question, 1.0);
            for (index, choice) in scene.choices.iter().enumerate() {
                let button = Button::new(RichText::new(choice).size(14.0)).min_size(vec2(ui.available_width(), 26.0));
                controls.custom(ui, button.wrap(), LessonCommand::Reveal(Some(index)));
            }
            controls.choice(ui, "Reveal", scene.choices.is_empty(), LessonCommand::Reveal(None));
            lit
        })
    }

    fn answer_ui(&self, ui: &mut Ui, place: &Place, scene: &Scene, question: &str) -> Option<Thing> {
        let palette = self.settings.palette();
        let verdict = place.is_guess_right().map(|is_right| match is_right {
            true => ("✓ Right", palette.good),
            false => ("✗ Not quite", palette.bad),
        });
        self.card_ui(ui, "ANSWER", verdict, |ui| {
            let choice = |index: Option<usize>| scene.choices.get(index?);
            let lit = match &scene.answer {
                Some(answer) => {
                    ui.weak(scene.prose(question).text());
                    self.prose_ui(ui, scene, answer, 1.0)
                }
                None => self.prose_ui(ui, scene, question, 1.0),
            };
            if let Some(guess) = choice(place.guess) {
                ui.weak(format!("You chose: {guess}"));
            }
            if let Some(right) = choice(scene.right()).filter(|_| place.guess != scene.right()) {
                ui.colored_label(colour(palette.good), format!("The right choice: {right}"));
            }
            lit
        })
    }

    fn try_ui(&self, ui: &mut Ui, place: &Place, scene: &Scene, controls: &mut Controls) -> Option<Thing> {
        if place.beat == Beat::Asking || (scene.task.is_none() && scene.show_me.is_empty()) {
            return None;
        }
        let verdict = place.has_worked.then_some(("✓ That worked", self.settings.palette().good));
        self.card_ui(ui, "TRY", verdict, |ui| {
            let lit = scene.task.as_ref().and_then(|task| self.prose_ui(ui, scene, task, 1.0));
            if scene.show_me.iter().any(|action| matches!(action, Action::Probe(_))) {
                super::sizes::probe_ui(ui, &self.timeline, self.view.look(), controls);
            }
            if !scene.done.is_empty() && !self.layout.presenting {
                ui.horizontal_wrapped(|ui| {
                    tools_for(scene).into_iter().for_each(|tool| controls.menu_item(ui, tool));
                });
                if (1..scene.done.len()).contains(&self.own_try.reached) && !place.has_worked {
                    ui.weak(format!("Part {} of {} is done. Go on.", self.own_try.reached, scene.done.len()));
                }
            }
            ui.horizontal_wrapped(|ui| {
                if !scene.show_me.is_empty() {
                    let name = if *self.actor == Actor::Script { "Showing…" } else { "▶ Show me" };
                    controls.choice(
                        ui,
                        name,
                        place.beat == Beat::Showing && scene.done.is_empty(),
                        LessonCommand::ShowMe,
                    );
                }
                // A scene that plays by itself may reach its end while the student is still reading.
                let is_spent = place.beat == Beat::Performed || (scene.play && self.timeline.is_over());
                if is_spent && !place.has_worked && !scene.done.is_empty() {
                    controls.choice(ui, "My turn", true, LessonCommand::TryAgain);
                }
            });
            lit
        })
    }

    /// Sums the lesson up, once its last scene is done.
    fn ending_ui(&self, ui: &mut Ui, place: &Place) {
        let count = place.lesson.scenes().len();
        if place.index + 1 < count || !self.progress.has(place.index, Mark::Done) || self.layout.presenting {
            return;
        }
        let marked = |mark| (0..count).filter(|&scene| self.progress.has(scene, mark)).count();
        let questions = place.lesson.scenes().filter(|scene| scene.right().is_some()).count();
        let mut words = match count - marked(Mark::Done) {
            0 => "You have done the whole lesson.".to_owned(),
            left => format!("That is the end, with {} left to do: see the grey bars below.", counted(left, "scene")),
        };
        if questions > 0 {
            words +=
                &format!(" Right at the first go: {} of {}.", marked(Mark::Right), counted(questions, "prediction"));
        }
        ui.add_space(6.0);
        ui.weak(words);
    }
}

/// Says whether a value is another than it was when this name was last asked about.
fn has_just_become(ui: &Ui, name: &str, value: impl std::hash::Hash + std::fmt::Debug) -> bool {
    let (key, now) = (egui::Id::new(("lesson", name)), egui::Id::new(value));
    ui.data_mut(|data| {
        let before = data.get_temp(key);
        data.insert_temp(key, now);
        before != Some(now)
    })
}

/// Lists the commands of a try whose buttons may be out of sight, so that it can be done without a keyboard.
fn tools_for(scene: &Scene) -> Vec<Command> {
    let tool = |action: &Action| -> Option<Command> {
        Some(match action {
            Action::Step(grain, _) => PlayCommand::Step(*grain).into(),
            Action::NewSeed | Action::Seed(_) => StartCommand::NewSeed.into(),
            Action::NextRegion => SelectCommand::GoToNext.into(),
            Action::LiftOut => DemonstrateCommand::ToggleLift.into(),
            Action::Relax => DemonstrateCommand::Relax.into(),
            Action::Trace => DemonstrateCommand::Trace.into(),
            Action::Walk => DemonstrateCommand::Walk.into(),
            Action::Glue => DemonstrateCommand::ToggleGluing.into(),
            Action::Find(kind) => FindCommand::Region(*kind).into(),
            Action::View(view) if view.projection.is_some() && !view.reset_view => ViewCommand::NextProjection.into(),
            _ => return None,
        })
    };
    let mut tools = Vec::new();
    for command in scene.show_me.iter().filter_map(tool) {
        if command.entry().is_some() && !tools.contains(&command) {
            tools.push(command);
        }
    }
    tools
}

fn turning_ui(ui: &mut Ui, Place { lesson, index: scene, .. }: &Place, controls: &mut Controls) {
    ui.add_enabled_ui(*scene > 0 || lesson.prequel().is_some(), |ui| {
        controls.named(ui, "← Prev", LessonCommand::Previous)
    });
    controls.named(ui, "Again", LessonCommand::ResetScene);
    let next =
        if scene + 1 < lesson.scenes().len() { Some("Next →") } else { lesson.sequel().map(|_| "Next lesson →") };
    if let Some(name) = next {
        ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
            controls.choice(ui, name, true, LessonCommand::Next);
        });
    }
}
