//! The open lesson, in the left panel.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Align, Frame, Panel, RichText, ScrollArea, Ui, vec2};

use crate::app::{
    features::{
        layout::{Layout, LayoutCommand},
        lessons::{LessonCommand, Place},
        settings::Settings,
    },
    widgets::{Controls, card, colour},
};

#[derive(SystemParam)]
pub(super) struct LessonPanel<'w> {
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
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
        let Place { lesson, scene: index } = place;
        let Some(scene) = lesson.scenes().nth(*index) else { return };
        let palette = self.settings.palette();
        let size = if self.layout.presenting { 17.5 } else { 15.0 };
        let bottom = Panel::bottom("turn").frame(Frame::new().inner_margin(vec2(0.0, 4.0))).show_separator_line(false);
        bottom.show(ui, |ui| ui.horizontal(|ui| turning_ui(ui, place, controls)));
        ScrollArea::vertical().id_salt((&lesson.title, index)).auto_shrink(false).show(ui, |ui| {
            ui.weak(format!("{}/{}  ·  {}", index + 1, lesson.scenes().len(), lesson.title));
            ui.label(RichText::new(&scene.title).size(21.0));
            ui.add_space(4.0);
            ui.label(RichText::new(scene.text.trim()).size(size).line_height(Some(1.4 * size)));
            if let Some(task) = &scene.task {
                ui.add_space(10.0);
                card(palette).show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    ui.label(RichText::new("TRY").small().color(colour(palette.good)));
                    ui.label(RichText::new(task.trim()).size(size - 1.0));
                });
            }
        });
    }
}

fn turning_ui(ui: &mut Ui, Place { lesson, scene }: &Place, controls: &mut Controls) {
    ui.add_enabled_ui(*scene > 0, |ui| controls.named(ui, "← Prev", LessonCommand::Previous));
    controls.named(ui, "Reset", LessonCommand::ResetScene);
    let next =
        if scene + 1 < lesson.scenes().len() { Some("Next →") } else { lesson.sequel().map(|_| "Next lesson →") };
    if let Some(name) = next {
        ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
            controls.choice(ui, name, true, LessonCommand::Next);
        });
    }
}
