//! The bar at the top.

use std::sync::LazyLock;

use bevy_egui::egui::{self, Align, Button, Layout, Ui};

use super::widgets::{button, choice};
use crate::{
    app::state::{Desk, Prefs, Purpose},
    figure::Theme,
    lessons::{Lesson, Tab},
};

static GALLERY: LazyLock<Option<Lesson>> = LazyLock::new(|| Lesson::gallery().ok());

fn item(ui: &mut Ui, name: &str, keys: &str) -> bool {
    ui.add(Button::new(name).shortcut_text(keys)).clicked()
}

pub(super) fn copy_command(ctx: &egui::Context, desk: &mut Desk) {
    if let Some(command) = desk.report(desk.command()) {
        desk.say(format!("Copied: {command}"));
        ctx.copy_text(command);
    }
}

pub(super) fn rescale(desk: &mut Desk, by: f32) {
    desk.prefs.scale =
        (((desk.prefs.scale + by) * 10.0).round() / 10.0).clamp(*Prefs::SCALES.start(), *Prefs::SCALES.end());
}

pub(super) fn menus_ui(ui: &mut Ui, desk: &mut Desk) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.menu_button("File", |ui| file_ui(ui, desk));
        ui.menu_button("Lessons", |ui| {
            for (lesson, number) in Lesson::built_in().iter().zip(1..) {
                if ui.button(format!("{number}.  {}", lesson.title)).on_hover_text(&lesson.summary).clicked() {
                    desk.open_lesson(lesson.clone());
                }
            }
            ui.separator();
            if ui.button("Open a lesson file…").clicked() {
                desk.ask(Purpose::Open);
            }
        });
        ui.menu_button("Gallery", |ui| {
            for scene in GALLERY.iter().flat_map(Lesson::scenes) {
                if ui.button(&scene.title).on_hover_text(&scene.text).clicked() {
                    desk.panels.lesson = None;
                    desk.stage(scene);
                    (desk.panels.right, desk.panels.tab) = (true, Tab::Regions);
                    desk.say(&scene.text);
                }
            }
        });
        let stay_open =
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        egui::containers::menu::MenuButton::new("View").config(stay_open).ui(ui, |ui| view_ui(ui, desk));
        desk.panels.help |= ui.button("Help").on_hover_text("Keys, mouse and terms (F1)").clicked();
        if ui.available_width() < 300.0 {
            return;
        }
        ui.separator();
        for (back, name, tip) in [
            (true, "Undo", "Take back an edit, restart or change of space or size (Ctrl+Z)"),
            (false, "Redo", "Do it again (Ctrl+Y)"),
        ] {
            if button(ui, !(if back { &desk.undo.earlier } else { &desk.undo.later }).is_empty(), name, tip) {
                desk.travel(back);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.available_width() > 260.0 {
                desk.panels.presenting |= button(ui, true, "Present", "Full screen, large type, no panels (F5)");
            }
            ui.toggle_value(&mut desk.panels.right, "Right panel")
                .on_hover_text("Steps, regions, plots and experiments");
            ui.toggle_value(&mut desk.panels.left, "Left panel").on_hover_text("The controls, or the lesson");
        });
    });
}

fn file_ui(ui: &mut Ui, desk: &mut Desk) {
    let items = [
        (Purpose::Open, "Open…", "Ctrl+O"),
        (Purpose::Save, "Save…", "Ctrl+S"),
        (Purpose::Export, "Export picture, GIF or centres…", "Ctrl+E"),
    ];
    for (purpose, name, keys) in items {
        if item(ui, name, keys) {
            desk.ask(purpose);
        }
    }
    if item(ui, "Copy command", "C") {
        copy_command(ui.ctx(), desk);
    }
    ui.separator();
    let kept = desk.prefs.kept_work().filter(|path| path.exists());
    if button(
        ui,
        kept.is_some(),
        "Last hand-made arrangement",
        "Work done by hand is kept by itself, also after closing",
    ) {
        kept.inspect(|path| desk.open_path(path));
    }
}

fn view_ui(ui: &mut Ui, desk: &mut Desk) {
    ui.horizontal(|ui| {
        ui.label("Theme");
        choice(
            ui,
            &mut desk.prefs.theme,
            &[(Theme::Dark, "Dark", "T switches"), (Theme::Light, "Light", "For a bright room (T switches)")],
        );
    });
    ui.horizontal(|ui| {
        ui.label(format!("Interface scale {:.0}%", 100.0 * desk.prefs.scale));
        for (name, by, tip) in [(" − ", -0.1, "Smaller (Ctrl+−)"), (" + ", 0.1, "Larger (Ctrl++)")] {
            if button(ui, true, name, tip) {
                rescale(desk, by);
            }
        }
    });
    ui.separator();
    ui.checkbox(&mut desk.panels.left, "Left panel");
    ui.checkbox(&mut desk.panels.right, "Right panel");
    if item(ui, "Presentation mode", "F5") {
        desk.panels.presenting = true;
        ui.close();
    }
}
