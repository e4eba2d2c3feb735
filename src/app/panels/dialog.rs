//! The window's own file dialog, and the question whether to replace a file.

use std::path::Path;

use bevy::prelude::*;
use bevy_egui::egui::{self, Button, Key, TextEdit, Ui};

use super::{modal, sheet::SheetPanel};
use crate::{
    app::{
        features::{
            files::{FileCommand, Prompt, Request},
            wording::in_window_words,
        },
        widgets::{Controls, Room, name_as, select_all},
    },
    files::Format,
    platform::disk,
};

/// The shorter side that is first offered for a GIF, in pixels.
const GIF_SIDE: u32 = 480;
/// This many points are left for the button beside the path.
const BROWSE_WIDTH: f32 = 88.0;
/// The dialog has the first width in points, and the second if it can write a picture.
const WIDTHS: [f32; 2] = [530.0, 840.0];

pub(super) fn show(room: Res<Room>, prompt: Res<Prompt>, mut sheet: SheetPanel, mut controls: Controls) {
    let width = |request: &Request| WIDTHS[usize::from(request.purpose.formats().contains(&Format::Png))];
    let response = match &*prompt {
        Prompt::Typing(request) => modal(&room.ctx, "file", width(request), |ui| {
            let mut edited = request.clone();
            let answer = request_ui(ui, &mut edited, &mut sheet);
            if edited != *request {
                controls.send(FileCommand::Fill(edited));
            }
            answer
        }),
        Prompt::Replace(_, path) => modal(&room.ctx, "replace", 400.0, |ui| replace_ui(ui, path)),
        Prompt::Nothing | Prompt::System(_) | Prompt::Table => return,
    };
    if response.should_close() {
        controls.send(FileCommand::Cancel);
    } else if let Some(answer) = response.inner {
        controls.send(answer);
    }
}

fn replace_ui(ui: &mut Ui, path: &Path) -> Option<FileCommand> {
    ui.spacing_mut().item_spacing.y = 8.0;
    ui.heading(format!("Replace {}?", path.file_name().unwrap_or_default().display()));
    ui.label("A file of that name is already there. What it holds would be lost.");
    folder_ui(ui, path);
    let row = ui.horizontal(|ui| {
        let keep = ui.add(Button::new("Choose another name").selected(true));
        // A second Enter must not be what replaces the file.
        if ui.memory(|memory| memory.focused().is_none()) {
            keep.request_focus();
        }
        let replace = ui.button("Replace");
        keep.clicked().then_some(FileCommand::Cancel).or(replace.clicked().then_some(FileCommand::Accept))
    });
    row.inner
}

fn folder_ui(ui: &mut Ui, path: &Path) {
    if let Some(folder) = disk::absolute(path).parent().filter(|_| disk::HAS_FOLDERS) {
        ui.weak(format!("In {}", folder.display()));
    }
}

fn request_ui(ui: &mut Ui, request: &mut Request, sheet: &mut SheetPanel) -> Option<FileCommand> {
    let mut answer = None;
    ui.spacing_mut().item_spacing.y = 8.0;
    ui.heading(request.purpose.title());
    if let Some(message) = &request.message {
        ui.colored_label(ui.visuals().error_fg_color, in_window_words(message));
    }
    if request.purpose.formats().len() > 1 {
        formats_ui(ui, request);
    }
    if let Some(format) = request.picture_format() {
        sheet.ui(ui, request, format);
    }
    ui.horizontal(|ui| {
        let words = if disk::HAS_FOLDERS { ("Path", "Type a path") } else { ("Name", "Type a name") };
        if entry_ui(ui, words, &mut request.typed, ui.available_width() - BROWSE_WIDTH) {
            answer = Some(FileCommand::Accept);
        }
        if disk::HAS_FOLDERS
            && ui.button("Browse…").on_hover_text("Use the system's dialog, where there is one").clicked()
        {
            answer = Some(FileCommand::Browse);
        }
    });
    folder_ui(ui, &request.target());
    ui.horizontal(|ui| {
        if ui.add(Button::new(request.purpose.verb()).selected(true)).clicked() {
            answer = Some(FileCommand::Accept);
        }
        if ui.button("Cancel").clicked() {
            answer = Some(FileCommand::Cancel);
        }
    });
    answer
}

/// Shows a dialog's main field, which takes the keyboard, and says whether Enter was pressed in it.
pub(super) fn entry_ui(ui: &mut Ui, (name, hint): (&str, &str), typed: &mut String, width: f32) -> bool {
    let field = ui.add(TextEdit::singleline(typed).hint_text(hint).desired_width(width));
    name_as(&field, name);
    let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    // On a touch screen, taking the keyboard unasked would bring one up over the dialog.
    let is_free = ui.memory(|memory| memory.focused().is_none()) && !ui.input(|input| input.has_touch_screen());
    if !entered && is_free && !egui::Popup::is_any_open(ui.ctx()) {
        field.request_focus();
        select_all(&field, typed);
    }
    entered
}

fn formats_ui(ui: &mut Ui, request: &mut Request) {
    let current = request.format();
    ui.horizontal_wrapped(|ui| {
        for &format in request.purpose.formats() {
            if ui.add(Button::new(format.name()).selected(current == Some(format))).clicked() {
                request.typed = request.target().with_extension(format.extension()).display().to_string();
                if format == Format::Gif {
                    let size = &mut request.sheet.size;
                    let shorter = size[0].min(size[1]).max(GIF_SIDE);
                    *size = size.map(|side| side * GIF_SIDE / shorter);
                }
            }
        }
    });
}
