//! The Lessons menu: the lessons with how far the student has got in each, and the ways to make one.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Button, RichText, Ui};

use super::menus::menu;
use crate::{
    app::{
        command::Command,
        features::{
            authoring::{Authoring, DraftCommand, TakePicture},
            autosave::Autosave,
            files::{FileCommand, Purpose},
            layout::{LayoutCommand, Page},
            lessons::LessonCommand,
            progress::{Mark, Progress, ProgressCommand},
            settings::Settings,
        },
        widgets::{Controls, colour},
    },
    lessons::Lesson,
    text::shortened,
};

/// A user's own title is cut to this many letters, so that it cannot push the menu off the screen.
const LONGEST_TITLE: usize = 40;

#[derive(SystemParam)]
pub(super) struct LessonsMenu<'w> {
    progress: Res<'w, Progress>,
    authoring: Res<'w, Authoring>,
    autosave: Res<'w, Autosave>,
    settings: Res<'w, Settings>,
}

impl LessonsMenu<'_> {
    pub fn ui(&self, ui: &mut Ui, controls: &mut Controls) {
        controls.menu_item(ui, LayoutCommand::Page(Some(Page::Start)));
        ui.separator();
        for (index, lesson) in Lesson::built_in().iter().enumerate() {
            let name = format!("{}.  {}", index + 1, lesson.title);
            self.lesson_ui(ui, &name, &lesson.scene_names(), LessonCommand::Open(index).into(), controls);
        }
        ui.separator();
        for lesson in self.progress.other_lessons() {
            let command = ProgressCommand::Reopen(lesson.key()).into();
            self.lesson_ui(ui, &shortened(&lesson.title, LONGEST_TITLE), &lesson.scenes, command, controls);
        }
        controls.named(ui, "Open a lesson file…", FileCommand::Ask(Purpose::Open));
        if !self.progress.is_empty() {
            menu(ui, "Forget my progress", |ui| {
                _ = controls.named(ui, "Yes, in every lesson", ProgressCommand::Forget)
            });
        }
        ui.separator();
        self.making_ui(ui, controls);
    }

    fn lesson_ui(&self, ui: &mut Ui, name: &str, scenes: &[String], command: Command, controls: &mut Controls) {
        let [seen, done, judged, right] =
            [Mark::Seen, Mark::Done, Mark::Judged, Mark::Right].map(|mark| self.progress.count(scenes, mark));
        let score = if judged > 0 { format!(", {right} of {judged} right") } else { String::new() };
        let button = match Button::new(name) {
            button if seen == 0 => button,
            button if done < scenes.len() => button.shortcut_text(format!("{done} of {}", scenes.len())),
            button => {
                button.right_text(RichText::new(format!("✓ done{score}")).color(colour(self.settings.palette().good)))
            }
        };
        controls.custom(ui, button, command);
    }

    fn making_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        controls.menu_item(ui, DraftCommand::New);
        controls.menu_item(ui, TakePicture::AsNewScene);
        menu(ui, "Start from a copy of", |ui| {
            controls.named(ui, "The open lesson", DraftCommand::CopyOpenLesson);
            ui.separator();
            for (index, lesson) in Lesson::built_in().iter().enumerate() {
                controls.named(ui, &lesson.title, DraftCommand::CopyBuiltIn(index));
            }
        });
        menu(ui, "Your drafts", |ui| {
            ui.weak("Every draft is kept by itself.");
            if let Some(editor) = &self.authoring.editor {
                let open = Button::new(shortened(editor.draft.name(), LONGEST_TITLE)).shortcut_text("open");
                controls.custom(ui, open, DraftCommand::Return);
            }
            for (id, title) in self.authoring.other_drafts(self.autosave.folder()) {
                controls.named(ui, &shortened(&title, LONGEST_TITLE), DraftCommand::Reopen(id));
            }
        });
    }
}
