//! The file dialog with a typed path.

use std::path::Path;

use bevy_egui::egui::{self, Button, Context, DragValue, Modal, TextEdit, Ui};

use super::widgets::{button, field, select_all, space_list};
use crate::{
    Space,
    app::state::{Desk, Dialog, Purpose},
    files::{Format, Hints},
    text::{parse_number, significant},
};

pub(super) fn dialog_ui(ctx: &Context, desk: &mut Desk) {
    let Some(mut dialog) = desk.documents.dialog.take() else { return };
    let (title, verb) = match dialog.purpose {
        Purpose::Open => ("Open a parking, table, sweep or lesson", "Open"),
        Purpose::Save => ("Save the parking, its timeline and the view", "Save"),
        Purpose::Export => ("Export what is on show", "Export"),
        Purpose::SweepData => ("Export the counts", "Export"),
        Purpose::SweepPlot => ("Export the plot", "Export"),
    };
    let (mut go, mut browse, mut cancel) = (false, false, false);
    let modal =
        Modal::new("file".into()).frame(egui::Frame::popup(&ctx.global_style()).inner_margin(16)).show(ctx, |ui| {
            ui.set_width((ctx.viewport_rect().width() - 60.0).clamp(120.0, 530.0));
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.heading(title);
            if let Some(message) = &dialog.message {
                ui.colored_label(ui.visuals().error_fg_color, message);
            }
            formats_ui(ui, &mut dialog);
            ui.horizontal(|ui| {
                let path = ui.add(
                    TextEdit::singleline(&mut dialog.path)
                        .hint_text("Type a path")
                        .desired_width(ui.available_width() - 88.0),
                );
                go = path.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
                if ui.memory(|memory| memory.focused().is_none()) && !go && !egui::Popup::is_any_open(ctx) {
                    path.request_focus();
                    select_all(&path, &dialog.path);
                }
                browse = button(ui, true, "Browse…", "Use the system's dialog, where there is one");
            });
            if let Some(folder) = std::path::absolute(dialog.target()).ok().as_deref().and_then(Path::parent) {
                ui.weak(format!("In {}", folder.display()));
            }
            if let Some(hints) = &mut dialog.hints {
                hints_ui(ui, hints, &mut dialog.message);
            }
            ui.horizontal(|ui| {
                let replaces = dialog.purpose != Purpose::Open && dialog.target().is_file();
                go |= ui
                    .add(Button::new(if replaces { "Replace the existing file" } else { verb }).selected(true))
                    .clicked();
                cancel = ui.button("Cancel").clicked();
            });
        });
    if go && !dialog.path.trim().is_empty() {
        desk.carry_out(dialog);
    } else if browse {
        desk.documents
            .browse(Dialog { message: Some("No system dialog answered. Type the path instead.".into()), ..dialog });
    } else if !cancel && !modal.should_close() {
        desk.documents.dialog = Some(dialog);
    }
}

fn formats_ui(ui: &mut Ui, dialog: &mut Dialog) {
    let formats = dialog.purpose.formats();
    if formats.len() < 2 {
        return;
    }
    let current = Format::of(&dialog.target(), formats).ok();
    ui.horizontal_wrapped(|ui| {
        for &format in formats {
            let name = ["JSON", "CSV centres", "XYZ centres", "SVG vector art", "PNG picture", "GIF of the run"]
                [format as usize];
            if ui.add(Button::new(name).selected(current == Some(format))).clicked() {
                dialog.path = Path::new(dialog.path.trim()).with_extension(format.extension()).display().to_string();
                if format == Format::Gif {
                    let shrink = f64::from(dialog.size[0].min(dialog.size[1]).max(480)) / 480.0;
                    dialog.size = dialog.size.map(|side| (f64::from(side) / shrink) as u32);
                }
            }
        }
    });
    if current.is_some_and(|format| Format::PICTURES.contains(&format)) {
        ui.horizontal(|ui| {
            let sides = if dialog.purpose == Purpose::Export { 2 } else { 1 };
            for (name, side) in ["Width", "Height"].into_iter().zip(&mut dialog.size).take(sides) {
                ui.label(name);
                ui.add(DragValue::new(side).range(16..=16_384).speed(4));
            }
            if dialog.purpose == Purpose::Export {
                ui.add(
                    TextEdit::singleline(&mut dialog.title)
                        .hint_text("Title (optional)")
                        .desired_width(ui.available_width()),
                );
            }
        });
    }
}

fn hints_ui(ui: &mut Ui, hints: &mut Hints, message: &mut Option<String>) {
    let space = hints.space.unwrap_or(Space::SQUARE);
    hints.space = space_list(ui, "table space", space.description(), Space::all(), space).or(hints.space);
    hints.box_side = hints.box_side.filter(|_| space == Space::SQUARE);
    let mut number = |ui: &mut Ui, name: &str, value: &mut Option<f64>, tip: &str| {
        ui.label(name);
        match field(ui, name, value.map_or(String::new(), |value| significant(value, 10)), 100.0, tip) {
            Some(text) if text.trim().is_empty() => *value = None,
            Some(text) => {
                *value = parse_number(&text).map_err(|error| *message = Some(error.to_string())).ok().or(*value)
            }
            None => {}
        }
    };
    ui.horizontal(|ui| {
        number(ui, "Disc radius", &mut hints.radius, "In the units of the file");
        if space == Space::SQUARE {
            number(
                ui,
                "Box side",
                &mut hints.box_side,
                "For points in a periodic square from 0 to this side, such as 1. Leave it empty for −1 to 1.",
            );
        }
    });
}
