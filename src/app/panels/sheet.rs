//! The part of the export dialog that sets a figure up, beside a preview of it.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{
    self, Button, Checkbox, ColorImage, Image, Rect, Sense, StrokeKind, TextEdit, TextureHandle, TextureOptions, Ui,
    UiBuilder, vec2,
};
use clap::ValueEnum;

use crate::{
    app::{
        command::Command,
        features::{
            files::{Proof, Proofs, Purpose, Request},
            overlay::OverlayNow,
            view::{View, ViewCommand},
        },
        widgets::{field, name_as, number_ui},
    },
    figure::{Layer, MarkChoice, Motion, Print, ScaleBar, Sheet, Theme},
    files::Format,
    text::{capitalised, exact, parse_number, significant},
};

/// These sizes are in points: the column of options, the names in it, a short field, and the gap beside the column.
const OPTIONS: f32 = 320.0;
const NAMES: f32 = 52.0;
const FIELD: f32 = 64.0;
const GAP: f32 = 14.0;
/// The preview has the first height beside the options. With less than `LEAST_PREVIEW` of width left there, it goes
/// above them and has the second.
const PREVIEW_HEIGHTS: [f32; 2] = [400.0, 220.0];
const LEAST_PREVIEW: f32 = 240.0;
/// A column of a journal is about this many millimetres wide.
const COLUMN_WIDTH: f64 = 85.0;
const SIDES: std::ops::RangeInclusive<u32> = 16..=16_384;

#[derive(SystemParam)]
pub(super) struct SheetPanel<'w, 's> {
    proofs: Res<'w, Proofs>,
    view: Res<'w, View>,
    overlay: OverlayNow<'w>,
    /// This is the preview's texture, with the number of the proof that it is of.
    texture: Local<'s, Option<(u64, TextureHandle)>>,
}

impl SheetPanel<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, request: &mut Request, format: Format) {
        let beside = ui.available_width() - OPTIONS - GAP;
        let print = request.sheet.print.filter(|_| format != Format::Gif);
        if beside < LEAST_PREVIEW {
            self.preview_ui(ui, print, vec2(ui.available_width(), PREVIEW_HEIGHTS[1]));
            ui.vertical(|ui| self.options_ui(ui, request, format));
            return;
        }
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = GAP;
            ui.vertical(|ui| self.preview_ui(ui, print, vec2(beside, PREVIEW_HEIGHTS[0])));
            ui.vertical(|ui| self.options_ui(ui, request, format));
        });
    }

    /// Shows the proof in a frame of a fixed size, so that the dialog stands still while the figure changes.
    fn preview_ui(&mut self, ui: &mut Ui, print: Option<Print>, size: egui::Vec2) {
        let (frame, _) = ui.allocate_exact_size(size, Sense::hover());
        ui.painter().rect_filled(frame, 6.0, ui.visuals().widgets.inactive.weak_bg_fill);
        let layout = egui::Layout::centered_and_justified(egui::Direction::TopDown);
        let inside = &mut ui.new_child(UiBuilder::new().max_rect(frame.shrink(10.0)).layout(layout));
        match &self.proofs.latest {
            None => _ = inside.weak("Drawing the preview…"),
            Some(Err(error)) => _ = inside.colored_label(ui.visuals().error_fg_color, capitalised(&error.to_string())),
            Some(Ok(proof)) => {
                self.texture.take_if(|(count, _)| *count != self.proofs.count);
                let (_, texture) = self.texture.get_or_insert_with(|| (self.proofs.count, texture_of(ui, proof)));
                let (room, shape) = (inside.max_rect(), texture.size_vec2());
                let place = Rect::from_center_size(room.center(), shape * (room.size() / shape).min_elem());
                inside.put(place, Image::new((texture.id(), place.size())).alt_text("The figure as it will be"));
                ui.painter().rect_stroke(place, 0.0, ui.visuals().window_stroke, StrokeKind::Outside);
            }
        }
        let proof = self.proofs.latest.as_ref().and_then(|latest| latest.as_ref().ok());
        ui.weak(proof.map_or(" ".into(), |proof| size_in_words(proof.full_size, print)));
    }

    fn options_ui(&self, ui: &mut Ui, request: &mut Request, format: Format) {
        ui.spacing_mut().item_spacing = vec2(6.0, 5.0);
        let Request { sheet, message, .. } = request;
        let themes = [(Theme::Dark, "Dark"), (Theme::Light, "Light"), (Theme::Paper, "Paper")];
        row(ui, "Colours", |ui| choices_ui(ui, &mut sheet.theme, &themes));
        let is_printable = format != Format::Gif;
        if is_printable {
            row(ui, "Size", |ui| units_ui(ui, sheet));
        }
        // The height of a plot or of a crop follows from its width.
        let is_parking = request.purpose == Purpose::Export;
        // A GIF has no size on paper, but the one that was chosen is kept for the next still picture.
        let kept = sheet.print.take_if(|_| !is_printable);
        row(ui, if is_printable { "" } else { "Size" }, |ui| size_ui(ui, sheet, is_parking, message));
        sheet.print = sheet.print.or(kept);
        if !is_parking {
            return;
        }
        row(ui, "", |ui| {
            ui.checkbox(&mut sheet.crop, "Crop to the tile").on_hover_text("The whole tile, and no space round it");
        });
        row(ui, "Title", |ui| {
            let title = TextEdit::singleline(&mut sheet.title).hint_text("None");
            name_as(&ui.add(title.desired_width(ui.available_width())), "Title");
        });
        row(ui, "Below", |ui| _ = ui.checkbox(&mut sheet.legend, "Legend"));
        row(ui, "", |ui| scale_bar_ui(ui, &mut sheet.scale_bar, Sheet::has_scale(self.view.look()), message));
        if format == Format::Gif {
            row(ui, "Motion", |ui| {
                let motions = [
                    (Motion::Run, "Run"),
                    (Motion::Turn, "Turn"),
                    (Motion::Glue, "Glue"),
                    (Motion::Walk, "Walk"),
                    (Motion::Relax, "Relax"),
                ];
                choices_ui(ui, &mut request.motion, &motions);
            });
        }
        row(ui, "Marks", |ui| _ = ui.vertical(|ui| self.marks_ui(ui, request)));
    }

    fn marks_ui(&self, ui: &mut Ui, request: &mut Request) {
        let Sheet { marks: Some(marks), crop, .. } = &mut request.sheet else { return };
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 18.0;
        for &layer in Layer::value_variants() {
            let Some(entry) = Command::from(ViewCommand::toggle_layer(layer)).entry() else { continue };
            let is_possible = !(*crop && layer == Layer::Copies);
            let mut is_on = is_possible && marks.layers.contains(&layer);
            if ui.add_enabled(is_possible, Checkbox::new(&mut is_on, &entry.label)).on_hover_text(&entry.tip).changed()
            {
                _ = if is_on { marks.layers.insert(layer) } else { marks.layers.remove(&layer) };
            }
        }
        if MarkChoice::can_drop_selection(self.view.look()) {
            ui.checkbox(&mut marks.selection, "The selection");
        }
        if !self.overlay.get().is_empty() {
            ui.checkbox(&mut request.has_overlay, "The last step, and labels");
        }
    }
}

fn texture_of(ui: &Ui, proof: &Proof) -> TextureHandle {
    let (size, mut pixels) = (proof.size.map(|side| side as usize), proof.pixels());
    pixels.resize(4 * size[0] * size[1], 0);
    ui.ctx().load_texture("proof", ColorImage::from_rgba_premultiplied(size, &pixels), TextureOptions::LINEAR)
}

fn size_in_words([width, height]: [u32; 2], print: Option<Print>) -> String {
    let on_paper = print.map(|Print { millimetres, .. }| {
        let sides = [millimetres, millimetres * f64::from(height) / f64::from(width)];
        format!("{} mm, ", sides.map(|side| significant(side, 4)).join(" × "))
    });
    format!("{}{width} × {height} pixels", on_paper.unwrap_or_default())
}

/// Adds a row of controls, after a name in a column of its own.
fn row(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        let size = vec2(NAMES, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            ui.weak(name);
        });
        ui.horizontal(add);
    });
}

fn choices_ui<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) {
    for &(choice, name) in choices {
        if ui.add(Button::new(name).selected(*value == choice)).clicked() {
            *value = choice;
        }
    }
}

fn units_ui(ui: &mut Ui, sheet: &mut Sheet) {
    let mut is_printed = sheet.print.is_some();
    choices_ui(ui, &mut is_printed, &[(false, "In pixels"), (true, "In millimetres")]);
    let usual = Print { millimetres: COLUMN_WIDTH, dpi: Print::USUAL_DPI };
    sheet.print = is_printed.then_some(sheet.print.unwrap_or(usual));
}

/// Shows the width and the height, and the resolution of a print. `message` gets the reason if a number is refused.
fn size_ui(ui: &mut Ui, sheet: &mut Sheet, has_height: bool, message: &mut Option<String>) {
    let ([width, height], has_height) = (&mut sheet.size, has_height && !sheet.crop);
    let mut number = |ui: &mut Ui, name, value: f64, range, suffix: &str, decimals| {
        let mut edited = value;
        let (field, refusal) = number_ui(ui, name, &mut edited, |field| {
            field.range(range).clamp_existing_to_range(false).suffix(suffix).min_decimals(0).max_decimals(decimals)
        });
        if refusal.is_some() || edited != value {
            *message = refusal;
        }
        field.on_hover_text(name);
        edited
    };
    let sides = || f64::from(*SIDES.start())..=f64::from(*SIDES.end());
    let Some(print) = &mut sheet.print else {
        *width = number(ui, "Width", f64::from(*width), sides(), "", 0).round() as u32;
        ui.weak(if has_height { "×" } else { "wide" });
        if has_height {
            *height = number(ui, "Height", f64::from(*height), sides(), "", 0).round() as u32;
        }
        return;
    };
    print.millimetres = number(ui, "Width", print.millimetres, Print::WIDTHS, " mm", 1);
    if has_height {
        ui.weak("×");
        let per_pixel = print.millimetres / f64::from(*width);
        let typed = number(ui, "Height", f64::from(*height) * per_pixel, Print::WIDTHS, " mm", 1);
        *height = (typed / per_pixel).round().max(1.0) as u32;
    }
    ui.weak(if has_height { "at" } else { "wide, at" });
    print.dpi = number(ui, "Resolution", print.dpi, Print::RESOLUTIONS, " dpi", 0);
}

fn scale_bar_ui(ui: &mut Ui, bar: &mut Option<ScaleBar>, has_scale: bool, message: &mut Option<String>) {
    let mut is_on = bar.is_some();
    let checkbox = ui.add_enabled(has_scale || is_on, Checkbox::new(&mut is_on, "Scale bar"));
    checkbox.on_disabled_hover_text("Only the map has a scale. A solid stretches the surface.");
    *bar = is_on.then(|| bar.take().unwrap_or_default());
    let Some(ScaleBar { length, unit }) = bar else { return };
    let (shown, tip) = (length.map_or("auto".into(), exact), "The bar's length, or auto for a round one");
    if let Some(typed) = field(ui, "Length of the scale bar", shown, FIELD, tip) {
        let number = Some(typed.trim()).filter(|typed| !["", "auto"].contains(typed)).map(parse_number).transpose();
        *message = number.map(|number| *length = number).err().map(|error| error.to_string());
    }
    let unit = ui.add(TextEdit::singleline(unit).hint_text("unit").desired_width(FIELD));
    name_as(&unit.on_hover_text("The name of the space's unit, such as µm"), "Unit");
}
