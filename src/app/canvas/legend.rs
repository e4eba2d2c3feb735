//! The legend is a strip under the picture, so it hides none of it.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{FontId, Frame, Galley, Margin, Panel, Ui};

use super::PictureSources;
use crate::{
    Space,
    app::{
        features::{focus::Focus, lessons::Teaching, overlay::OverlayNow, playback::Player},
        widgets::{Room, colour, swatch},
    },
    figure::{
        Layer, Panes, Subject,
        legend::{self, Key},
    },
    lessons::Thing,
};

/// These sizes are in points: the text, a row, the strip's margins, a swatch with its gap, and the gap between keys.
const TEXT: f32 = 12.0;
const ROW: f32 = 17.0;
const MARGIN: Margin = Margin::symmetric(12, 4);
const SWATCH: f32 = 17.0;
const GAP: f32 = 14.0;
/// The legend has only as many rows as leave the picture this many points in width and in height.
const LEAST_PICTURE: f32 = 230.0;

type Entry<'a> = (&'a Key, Arc<Galley>);

#[derive(Default)]
pub(crate) struct LegendState {
    /// Keys come and go as discs park, and the picture must not jump with them. So the strip keeps the most rows that
    /// it has needed, for as long as its width, the scene and the surface stay the same.
    rows: usize,
    rows_for: Option<(f32, u64, Space)>,
}

pub(crate) fn show_legend(
    mut room: ResMut<Room>,
    picture: PictureSources,
    overlay: OverlayNow,
    (focus, teaching): (Res<Focus>, Res<Teaching>),
    player: Res<Player>,
    mut state: Local<LegendState>,
) {
    let most_rows = ((room.rest.height() - LEAST_PICTURE) / ROW) as usize;
    if !picture.settings.legend || most_rows == 0 || room.rest.width() < LEAST_PICTURE {
        return;
    }
    let subject = picture.subject();
    // While a survey lags, the last one still tells which kinds there are.
    let lagging = Subject { survey: subject.survey.or(picture.surveyor.latest()), ..subject };
    let is_alone = subject.look.lifted || subject.look.panes == Panes::Region;
    let mut keys = legend::keys_by(if is_alone { &subject } else { &lagging }, &picture.timeline.census());
    keys.extend(overlay.get().keys(&subject));
    if focus.is_tied(Thing::Layer(Layer::Markers)) && !subject.is_full() {
        keys.push(Key::line(subject.palette.marker, "hole too small to see"));
    }
    keys.retain(|key| focus.explains(key.layer));

    let setting = (room.rest.width(), teaching.visit, subject.parking.space());
    if state.rows_for.replace(setting) != Some(setting) {
        state.rows = 1;
    }
    room.take("legend", |ui| {
        let rows = in_rows(ui, &keys, ui.available_width() - MARGIN.sum().x);
        // The frames that a finishing run shows depend on the machine, and the picture's size must not.
        let needed = if player.is_finishing() { 0 } else { rows.len() };
        state.rows = state.rows.max(needed).min(most_rows);
        let frame = Frame::new().fill(colour(subject.palette.background)).inner_margin(MARGIN);
        let panel = Panel::bottom("legend").frame(frame).resizable(false).show_separator_line(false);
        panel.exact_size(state.rows as f32 * ROW + MARGIN.sum().y).show(ui, |ui| {
            ui.spacing_mut().item_spacing = Default::default();
            ui.spacing_mut().interact_size.y = ROW;
            rows.into_iter().take(state.rows).for_each(|row| row_ui(ui, row));
        });
    });
}

fn width_of((_, words): &Entry) -> f32 {
    SWATCH + words.size().x + GAP
}

/// Breaks the keys into rows of at most this width.
fn in_rows<'a>(ui: &Ui, keys: &'a [Key], width: f32) -> Vec<Vec<Entry<'a>>> {
    let mut rows: Vec<Vec<Entry>> = Vec::new();
    for key in keys {
        let ink = ui.visuals().text_color();
        let entry = (key, ui.painter().layout_no_wrap(key.meaning.clone(), FontId::proportional(TEXT), ink));
        match rows.last_mut() {
            Some(row) if row.iter().chain([&entry]).map(width_of).sum::<f32>() - GAP <= width => row.push(entry),
            _ => rows.push(vec![entry]),
        }
    }
    rows
}

fn row_ui(ui: &mut Ui, row: Vec<Entry>) {
    ui.horizontal(|ui| {
        let spare = ui.available_width() + GAP - row.iter().map(width_of).sum::<f32>();
        let mut gap = spare.max(0.0) / 2.0;
        for (key, words) in row {
            ui.add_space(std::mem::replace(&mut gap, GAP));
            let start = ui.cursor().left();
            swatch(ui, key.colour, key.hollow);
            ui.add_space(start + SWATCH - ui.cursor().left());
            ui.label(words);
        }
    });
}
