//! The bar at the top.

use std::path::Path;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align, Button, MenuBar, Panel, ScrollArea, Ui};

use super::{lessons_menu::LessonsMenu, panel_frame};
use crate::{
    app::{
        features::{
            autosave::Autosave,
            demonstrations::DemonstrateCommand,
            files::{CopyCommandLine, FileCommand, LinkCommand, Purpose, Shared},
            history::HistoryCommand,
            kept_work::KeptWork,
            layout::{Layout, LayoutCommand, ModalBox, Page, PanelSide},
            lessons::LessonCommand,
            session::left_parkings,
            settings::{Settings, SettingsCommand},
            view::ViewCommand,
        },
        widgets::{Controls, Room},
    },
    figure::{Panes, Theme},
    lessons::Lesson,
    platform::SystemTime,
    text::{capitalised, counted},
};

/// The widths of the bar, in points, from which it has room for the panel switches, for Undo too, and for everything.
const WITH_SWITCHES: f32 = 340.0;
const WITH_UNDO: f32 = 640.0;
const WITH_ALL: f32 = 800.0;

pub(super) fn show(
    mut room: ResMut<Room>,
    layout: Res<Layout>,
    settings: Res<Settings>,
    autosave: Res<Autosave>,
    lessons: LessonsMenu,
    mut controls: Controls,
) {
    let controls = &mut controls;
    room.take("menus", |ui| {
        Panel::top("menus").frame(panel_frame(ui, 10, 5)).show(ui, |ui| {
            let width = ui.available_width();
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = if width < WITH_UNDO { 3.0 } else { 7.0 };
                menu(ui, "File", |ui| file_ui(ui, &settings, &autosave, controls));
                menu(ui, "Lessons", |ui| lessons.ui(ui, controls));
                menu(ui, "Gallery", |ui| {
                    for (index, scene) in Lesson::gallery().enumerate() {
                        controls.named(ui, &scene.title, LessonCommand::Gallery(index));
                    }
                });
                menu(ui, "View", |ui| view_ui(ui, &layout, controls));
                controls.button(ui, LayoutCommand::Open(ModalBox::Help));
                buttons_ui(ui, width, &layout, controls);
            });
        });
    });
}

/// A menu that scrolls where the window is too low for it.
pub(super) fn menu(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui)) {
    let height = (ui.ctx().viewport_rect().height() - 60.0).max(40.0);
    ui.menu_button(name, |ui| ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, add));
}

fn buttons_ui(ui: &mut Ui, width: f32, layout: &Layout, controls: &mut Controls) {
    if width >= WITH_UNDO {
        ui.separator();
        controls.button(ui, HistoryCommand::Undo);
        controls.button(ui, HistoryCommand::Redo);
    }
    ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
        if width >= WITH_ALL {
            controls.named(ui, "Present", LayoutCommand::TogglePresenting);
        }
        if width >= WITH_SWITCHES {
            controls.option(ui, "Details", layout.shows(PanelSide::Right), LayoutCommand::Toggle(PanelSide::Right));
            controls.option(ui, "Controls", layout.shows(PanelSide::Left), LayoutCommand::Toggle(PanelSide::Left));
        }
        if width >= WITH_ALL {
            controls.named(ui, "Search", LayoutCommand::Open(ModalBox::Search));
        }
    });
}

fn file_ui(ui: &mut Ui, settings: &Settings, autosave: &Autosave, controls: &mut Controls) {
    controls.menu_item(ui, FileCommand::Ask(Purpose::Open));
    menu(ui, "Recent files", |ui| {
        for path in &settings.recent {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            controls.named(ui, &name, FileCommand::Open(path.clone())).on_hover_text(path.display().to_string());
        }
        if settings.recent.is_empty() {
            ui.weak("Files that you open or save are listed here.");
        }
    });
    let mut kept_menu = |title, remark: &str, list: fn(&Path) -> Vec<KeptWork>| {
        menu(ui, title, |ui| {
            ui.weak(remark);
            for work in autosave.folder().map(list).unwrap_or_default() {
                let item = Button::new(capitalised(&work.label)).shortcut_text(age(work.changed));
                controls.custom(ui, item, FileCommand::Open(work.path));
            }
        });
    };
    kept_menu("Kept work", "Arrangements made by hand and experiments are kept by themselves.", KeptWork::all);
    kept_menu("Left on show", "The last discs of recent windows, where no seed gives them.", left_parkings);
    ui.separator();
    controls.menu_item(ui, FileCommand::Ask(Purpose::Save));
    controls.menu_item(ui, FileCommand::Ask(Purpose::Export));
    ui.separator();
    controls.menu_item(ui, LinkCommand::Copy(Shared::OnShow));
    controls.menu_item(ui, LinkCommand::Copy(Shared::Lesson));
    controls.menu_item(ui, LinkCommand::AskForLink);
    controls.menu_item(ui, LinkCommand::AskForSite);
    ui.separator();
    controls.menu_item(ui, CopyCommandLine);
    controls.menu_item(ui, FileCommand::Type(Purpose::Open));
    controls.menu_item(ui, FileCommand::Type(Purpose::Save));
}

fn age(time: SystemTime) -> String {
    let minutes = time.elapsed().unwrap_or_default().as_secs() as usize / 60;
    let units = [(minutes / 60 / 24, "day"), (minutes / 60, "hour"), (minutes, "minute")];
    let largest = units.into_iter().find(|&(count, _)| count > 0);
    largest.map_or("just now".into(), |(count, unit)| format!("{} ago", counted(count, unit)))
}

fn view_ui(ui: &mut Ui, layout: &Layout, controls: &mut Controls) {
    controls.menu_item(ui, LayoutCommand::Page(Some(Page::Start)));
    controls.menu_item(ui, LayoutCommand::Open(ModalBox::Search));
    ui.separator();
    for panes in [Panes::Map, Panes::Solid, Panes::Both, Panes::Model, Panes::Cluster] {
        controls.menu_item(ui, ViewCommand::panes(panes));
    }
    controls.menu_item(ui, DemonstrateCommand::Relax);
    ui.separator();
    controls.menu_item(ui, SettingsCommand::ToggleTheme);
    controls.menu_item(ui, SettingsCommand::Theme(Theme::Paper));
    controls.menu_item(ui, SettingsCommand::Larger);
    controls.menu_item(ui, SettingsCommand::Smaller);
    ui.separator();
    for side in [PanelSide::Left, PanelSide::Right] {
        controls.checkbox(ui, layout.shows(side), LayoutCommand::Toggle(side));
    }
    controls.menu_item(ui, LayoutCommand::TogglePresenting);
}
