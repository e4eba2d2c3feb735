//! Shows how a table will be read, with its columns and its space to correct.

use bevy::prelude::*;
use bevy_egui::egui::{
    Button, ColorImage, ComboBox, Grid, Image, Key, ProgressBar, RichText, ScrollArea, TextureHandle, TextureOptions,
    Ui, vec2,
};
use strum::IntoEnumIterator;

use super::modal;
use crate::{
    Space,
    app::{
        features::{
            files::{FileCommand, Preview, Prompt, ReadTableAs},
            wording::in_window_words,
        },
        widgets::{Controls, Room, field_row, name_as},
    },
    error::Result,
    files::{Account, ColumnRole, Hints, SpaceHint, origin_from},
    space::{Gluing, Rectangle, Walls},
    text::{capitalised, exact, parse_number, parse_whole},
};

/// The widths of the dialog, its picture, a text field and a column of the table, in points.
const WIDTH: f32 = 720.0;
const PICTURE: f32 = 200.0;
const FIELD: f32 = 190.0;
const COLUMN: f32 = 92.0;
/// The most letters of a cell that are shown.
const LETTERS: usize = 13;

#[derive(Default)]
pub(super) struct Memory {
    /// The picture, and the trial that it is of.
    texture: Option<(u64, TextureHandle)>,
    /// The reason that the text last typed was refused.
    complaint: Option<String>,
}

pub(super) fn show(
    room: Res<Room>,
    prompt: Res<Prompt>,
    preview: Res<Preview>,
    mut memory: Local<Memory>,
    mut controls: Controls,
) {
    if *prompt != Prompt::Table {
        return *memory = Memory::default();
    }
    let mut hints = preview.hints.clone();
    let was_typing = room.ctx.memory(|memory| memory.focused().is_some());
    let response = modal(&room.ctx, "table", WIDTH, |ui| {
        ui.spacing_mut().item_spacing.y = 7.0;
        ui.heading(format!("How to read {}", preview.source.path.file_name().unwrap_or_default().display()));
        let Some(trial) = &preview.trial else { return buttons_ui(ui, &preview, &mut controls) };
        columns_ui(ui, &trial.account, &mut hints);
        ui.separator();
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width((ui.available_width() - PICTURE - 16.0).max(FIELD + 90.0));
                let space = trial.outcome.as_ref().ok().map(|opened| opened.parking.space());
                match settings_ui(ui, &trial.account, space, &mut hints) {
                    Err(error) => memory.complaint = Some(error.to_string()),
                    Ok(()) if hints != preview.hints => memory.complaint = None,
                    Ok(()) => {}
                }
            });
            picture_ui(ui, &preview, &mut memory);
        });
        let sentence = |message: &str| capitalised(&in_window_words(message));
        ui.weak(sentence(&trial.account.words.join("; ")));
        if trial.is_guess {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                "The file does not say its space, so this one is a guess. Check it.",
            );
        }
        let notes = trial.outcome.iter().flat_map(|opened| &opened.notes).chain(&trial.account.advice);
        notes.for_each(|note| _ = ui.colored_label(ui.visuals().warn_fg_color, sentence(note)));
        for fault in memory.complaint.iter().chain(trial.outcome.as_ref().err()) {
            ui.colored_label(ui.visuals().error_fg_color, sentence(fault));
        }
        buttons_ui(ui, &preview, &mut controls);
    });
    if hints != preview.hints {
        controls.send(ReadTableAs(hints));
    } else if response.should_close() {
        controls.send(FileCommand::Cancel);
    } else if !was_typing && room.ctx.input(|input| input.key_pressed(Key::Enter)) {
        controls.send(FileCommand::Accept);
    }
}

fn buttons_ui(ui: &mut Ui, preview: &Preview, controls: &mut Controls) {
    ui.horizontal(|ui| {
        let may_open =
            preview.progress().is_some() || preview.trial.as_ref().is_some_and(|trial| trial.outcome.is_ok());
        if ui.add_enabled(may_open, Button::new("Open").selected(may_open)).clicked() {
            controls.send(FileCommand::Accept);
        }
        controls.named(ui, "Cancel", FileCommand::Cancel);
        if let Some(share) = preview.progress() {
            ui.add(ProgressBar::new(share as f32).text("Reading"));
        }
    });
}

fn picture_ui(ui: &mut Ui, preview: &Preview, memory: &mut Memory) {
    let Some(picture) = preview.trial.as_ref().and_then(|trial| trial.picture.as_ref()) else { return };
    memory.texture.take_if(|(trial, _)| *trial != preview.trials);
    let (_, texture) = memory.texture.get_or_insert_with(|| {
        let image = ColorImage::from_rgba_premultiplied(
            [picture.width(), picture.height()].map(|side| side as usize),
            picture.data(),
        );
        (preview.trials, ui.ctx().load_texture("table", image, TextureOptions::LINEAR))
    });
    ui.add(Image::new((texture.id(), vec2(PICTURE, PICTURE))).corner_radius(6).alt_text("The discs as they are read"));
}

/// A role's name in full, where its name for `--columns` is short.
fn role_name(role: ColumnRole) -> String {
    match role {
        ColumnRole::Radius => "radius".into(),
        ColumnRole::Diameter => "diameter".into(),
        ColumnRole::Latitude => "latitude".into(),
        ColumnRole::Longitude => "longitude".into(),
        ColumnRole::Polar => "polar angle".into(),
        ColumnRole::U | ColumnRole::V => format!("Poincaré {role}"),
        ColumnRole::Skip => "skip".into(),
        ColumnRole::X | ColumnRole::Y | ColumnRole::Z | ColumnRole::Azimuth | ColumnRole::Frame => role.to_string(),
    }
}

fn columns_ui(ui: &mut Ui, account: &Account, hints: &mut Hints) {
    let mut roles = if hints.columns.is_empty() { account.roles.clone() } else { hints.columns.clone() };
    roles.resize(account.columns.len(), ColumnRole::Skip);
    let before = roles.clone();
    let cut = |text: &str| {
        if text.chars().count() > LETTERS {
            text.chars().take(LETTERS - 1).chain(['…']).collect()
        } else {
            text.to_owned()
        }
    };
    ScrollArea::horizontal().show(ui, |ui| {
        Grid::new("columns").min_col_width(COLUMN).min_row_height(15.0).spacing([6.0, 2.0]).show(ui, |ui| {
            (0..roles.len()).for_each(|column| role_ui(ui, &mut roles, column));
            ui.end_row();
            if account.columns.iter().any(|(heading, _)| !heading.is_empty()) {
                account.columns.iter().for_each(|(heading, _)| _ = ui.label(RichText::new(cut(heading)).underline()));
                ui.end_row();
            }
            for row in 0..account.columns.first().map_or(0, |(_, cells)| cells.len()) {
                for ((_, cells), role) in account.columns.iter().zip(&roles) {
                    let cell = RichText::new(cut(cells.get(row).map_or("", String::as_str)));
                    ui.label(if *role == ColumnRole::Skip { cell.weak() } else { cell });
                }
                ui.end_row();
            }
        });
        ui.add_space(6.0);
    });
    if roles != before {
        hints.columns = roles;
    }
}

/// Lets the user choose a column's role. A column that already had that role gets this column's old one.
fn role_ui(ui: &mut Ui, roles: &mut [ColumnRole], column: usize) {
    let old = roles[column];
    let list =
        ComboBox::from_id_salt(column).selected_text(role_name(old)).width(COLUMN).height(400.0).show_ui(ui, |ui| {
            for role in ColumnRole::iter() {
                if ui.selectable_label(role == old, role_name(role)).clicked() {
                    roles
                        .iter_mut()
                        .filter(|other| **other == role && role != ColumnRole::Skip)
                        .for_each(|other| *other = old);
                    roles[column] = role;
                }
            }
        });
    name_as(&list.response, &format!("Column {}", column + 1));
}

/// Shows the fields for the space, origin, radius, rows, filters and frame. `read_as` is the space that the table was read on,
/// which may be the file's own.
fn settings_ui(ui: &mut Ui, account: &Account, read_as: Option<Space>, hints: &mut Hints) -> Result<()> {
    let space = hints.space.or(read_as.map(SpaceHint::Given));
    ui.horizontal_wrapped(|ui| sorts_ui(ui, space, hints));
    let mut row = |name, value: Option<String>, tip| {
        field_row(ui, name, value.unwrap_or_default(), FIELD, tip)
            .map(|text| Some(text).filter(|text| !text.trim().is_empty()))
    };
    let origin = hints.origin.map(|at| {
        at.to_array().into_iter().take(if at.z == 0.0 { 2 } else { 3 }).map(exact).collect::<Vec<_>>().join("  ")
    });
    let name = |space| if let SpaceHint::Given(space) = space { Some(space.in_exact_words()) } else { None };
    let name = space.and_then(name).or(read_as.map(Space::in_words));
    let typed_space = row("Space", name, "As in box 640 x 480, torus 1 x 1, sphere of radius 55 or octagon");
    let typed_origin = row("Origin", origin, "Where the rectangle's corner, or the sphere's centre, is in the file");
    let typed_radius = row(
        "Disc radius, if known",
        hints.radius.map(exact),
        "Empty for the file's own, or else the largest that fits",
    );
    let typed_noise = row(
        "Noise, if measured",
        hints.noise.map(|noise| exact(noise.deviation())),
        "The standard deviation of each coordinate. Overlaps that it explains are accepted",
    );
    let typed_skip = row(
        "Rows above the data, if in doubt",
        hints.skip_rows.map(|rows| rows.to_string()),
        "Empty to leave it to the reader",
    );
    let filters: Vec<_> = hints.filters.iter().map(ToString::to_string).collect();
    let typed_filters =
        row("Only rows with", Some(filters.join("; ")), "As in Label=a.tif, or Label=* to pool several images");
    let typed_frame = (account.frames.len() > 1)
        .then(|| row("Frame", hints.frame.map(exact), "By the file's own numbering"))
        .flatten();

    let number = |text: Option<String>| text.as_deref().map(parse_number).transpose();
    let point = |text: String| {
        origin_from(
            &text
                .split_whitespace()
                .map(|word| parse_number(word.trim_end_matches(',')))
                .collect::<Result<Vec<_>>>()?,
        )
    };
    hints.space = typed_space.map_or(Ok(hints.space), |text| text.map(|text| text.parse()).transpose())?;
    hints.origin = typed_origin.map_or(Ok(hints.origin), |text| text.map(point).transpose())?;
    hints.radius = typed_radius.map_or(Ok(hints.radius), number)?;
    hints.noise = typed_noise.map_or(Ok(hints.noise), |text| text.map(|text| text.parse()).transpose())?;
    hints.frame = typed_frame.map_or(Ok(hints.frame), number)?;
    if let Some(text) = typed_filters {
        hints.filters = text.iter().flat_map(|text| text.split(';')).map(str::parse).collect::<Result<_>>()?;
    }
    hints.skip_rows = typed_skip.map_or(Ok(hints.skip_rows), |text| text.as_deref().map(parse_whole).transpose())?;
    Ok(())
}

/// Shows buttons that make the same rectangle a field of view or glue it in another way, or choose a sphere.
fn sorts_ui(ui: &mut Ui, space: Option<SpaceHint>, hints: &mut Hints) {
    let given = if let Some(SpaceHint::Given(space)) = space { Some(space) } else { None };
    let rectangle = given.and_then(Space::rectangle);
    let is_field = given.is_some_and(Space::is_field);
    let glued = |gluing| Rectangle::new(gluing, rectangle.map_or(Rectangle::USUAL_SIDES, Rectangle::sides), 0.0).ok();
    if ui.add(Button::new("Field").selected(is_field)).on_hover_text("A crop of a larger sample").clicked() {
        hints.space = glued(Gluing::Box).map(|field| SpaceHint::Given(field.with_walls(Walls::EndTheView).space()));
    }
    for gluing in Gluing::ALL {
        let is_chosen = !is_field && rectangle.is_some_and(|rectangle| rectangle.gluing == gluing);
        if ui.add(Button::new(capitalised(gluing.noun())).selected(is_chosen)).clicked() {
            hints.space = glued(gluing).map(|rectangle| SpaceHint::Given(rectangle.space()));
        }
    }
    let is_sphere = space == Some(SpaceHint::FittedSphere) || given.is_some_and(Space::is_sphere);
    if ui.add(Button::new("Sphere").selected(is_sphere)).on_hover_text("The one that fits the points best").clicked() {
        hints.space = Some(SpaceHint::FittedSphere);
        hints.origin = None;
    }
}
