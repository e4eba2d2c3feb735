//! The stage and the counters, above the picture.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, FontId, Panel, Rect, Sense, Ui, WidgetInfo, WidgetType, vec2};

use super::panel_frame;
use crate::{
    app::{
        features::{
            focus::Focus,
            lessons::Teaching,
            overlay::readout_colour,
            playback::{Surveyor, Timeline},
            settings::Settings,
        },
        widgets::{Room, colour},
    },
    figure::{Colour, Palette},
    lessons::{Readout, Thing},
    parking::{Stage, Switch},
    text::{grouped, significant},
};

/// The height of the status bar and the width of the stage's pill, in points.
const HEIGHT: f32 = 32.0;
const PILL_WIDTH: f32 = 118.0;
/// How much wider than their least the columns may be spread.
const MOST_SPREAD: f32 = 1.7;
/// From these counts on, the digits no longer fit in a usual counter and in a wide one.
const LONG_COUNT: [f64; 2] = [1e8, 1e12];

struct Counter {
    readout: Readout,
    name: &'static str,
    value: String,
    tip: &'static str,
    /// The least width of its column. Fixed columns keep the numbers from jumping about.
    width: f32,
}

pub(super) fn show(
    mut room: ResMut<Room>,
    (timeline, surveyor): (Res<Timeline>, Res<Surveyor>),
    settings: Res<Settings>,
    (focus, teaching): (Res<Focus>, Res<Teaching>),
) {
    let is_tied = |readout| focus.is_tied(Thing::Readout(readout));
    let is_fine = timeline.now().stage() == Stage::Fine;
    let mut counters = counters(&timeline, &surveyor);
    counters
        .retain(|&Counter { readout, .. }| is_tied(readout) || (focus.shows(readout) && suits_stage(readout, is_fine)));
    let pill_width = if focus.shows(Readout::Stage) { PILL_WIDTH } else { 0.0 };
    if room.rest.width() < PILL_WIDTH || (counters.is_empty() && pill_width == 0.0) {
        return;
    }
    let palette = settings.palette();
    room.take("status", |ui| {
        Panel::top("status").frame(panel_frame(ui, 12, 6)).show(ui, |ui| {
            let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
            let (pill, rest) = row.split_left_right_at_x(row.left() + pill_width);
            if pill_width > 0.0 {
                stage_ui(ui, pill, &timeline, palette);
            }
            for (counter, cell) in columns(rest, counters) {
                if teaching.spotlight == Some(Thing::Readout(counter.readout)) {
                    ui.painter().rect_filled(cell.expand2(vec2(0.0, 4.0)), 6, colour(palette.widget));
                }
                let ink = readout_colour(counter.readout, timeline.parking(), palette);
                counter_ui(ui, cell, &counter, ink, palette);
            }
        });
    });
}

/// Misses in a row end the coarse stage and mean nothing after it, and only the fine stage has aimed darts.
fn suits_stage(readout: Readout, is_fine: bool) -> bool {
    match readout {
        Readout::Misses => !is_fine,
        Readout::AimedDarts | Readout::UnaimedDarts => is_fine,
        _ => true,
    }
}

fn stage_ui(ui: &Ui, rect: Rect, timeline: &Timeline, palette: &Palette) {
    let stage = timeline.now().stage();
    let (name, term, tip) = match stage {
        _ if timeline.is_complete() => ("✓ Complete", "no disc fits", "Provably, no further disc of this parking fits"),
        Stage::Fine => ("Aimed darts", "fine stage", "Darts are thrown only near the free space that is left"),
        Stage::Coarse => ("Darts anywhere", "coarse stage", "Darts are thrown anywhere in the tile"),
        Stage::Given => ("Given discs", "not random", "The next disc was placed by hand or read from a file"),
    };
    let fill: Colour =
        if timeline.is_complete() { palette.good } else { palette.stage_beside(timeline.parking(), stage) };
    ui.painter().rect_filled(rect, 16, colour(fill));
    for (words, size, rise) in [(name, 13.0, 6.0), (term, 10.0, -8.0)] {
        let at = rect.center() - vec2(0.0, rise);
        ui.painter().text(at, Align2::CENTER_CENTER, words, FontId::proportional(size), colour(palette.panel));
    }
    explain(ui, rect, "stage", name, tip);
}

/// Lists the counters with the most telling first, since a narrow bar drops the last.
fn counters(timeline: &Timeline, surveyor: &Surveyor) -> Vec<Counter> {
    let in_full_below = |limit: f64, count: f64| if count < limit { grouped(count) } else { significant(count, 3) };
    let short = |count: u64| in_full_below(LONG_COUNT[0], count as f64);
    let regions = match (surveyor.current(timeline), surveyor.latest()) {
        _ if timeline.is_full() => "0".into(),
        (Some(survey), _) => grouped(survey.regions.len()),
        (_, Some(survey)) => format!("≈ {}", grouped(survey.regions.len())),
        _ => "…".into(),
    };
    let is_probed = timeline.probe() != timeline.parking().recipe().smallest();
    let names = if is_probed { ["probe's region", "probe's regions"] } else { ["free region", "free regions"] };
    let name = names[usize::from(regions != "1")];
    let covered = match timeline.parking().tile().has_walls() && !timeline.parking().space().apart_from_inside().1 {
        true => "The density. Discs may overhang the edge, and all of their area counts.",
        false => "The density: the share of the surface that the discs cover",
    };
    let misses = match timeline.parking().switch() {
        Switch::After(limit) if timeline.now().stage() == Stage::Coarse && !timeline.is_complete() => {
            format!("{} of {}", short(timeline.streak()), short(limit))
        }
        _ => short(timeline.streak()),
    };
    let (aimed, unaimed) = timeline.aiming_so_far();
    let discs = if timeline.shown() == 1 { "disc" } else { "discs" };
    let counter = |readout, name, value, width, tip| Counter { readout, name, value, tip, width };
    vec![
        counter(Readout::Count, discs, grouped(timeline.shown()), 68.0, "Discs parked so far"),
        counter(Readout::Covered, "covered", format!("{:.2}%", 100.0 * timeline.density()), 70.0, covered),
        counter(Readout::Darts, "darts", short(timeline.now().attempts()), 88.0, "Attempts: the places tried so far"),
        counter(Readout::RegionCount, name, regions, 84.0, "Separate patches of free space"),
        counter(Readout::Misses, "misses in a row", misses, 124.0, "Darts that failed since the last disc"),
        counter(Readout::AimedDarts, "aimed darts", short(aimed), 76.0, "Attempts in the fine stage"),
        counter(
            Readout::UnaimedDarts,
            "unaimed in their place",
            in_full_below(LONG_COUNT[1], unaimed.round()),
            124.0,
            "The darts at the whole tile that the same discs would have taken",
        ),
    ]
}

/// Gives each counter its part of the row, for as many as fit. They stand in the middle of it.
fn columns(row: Rect, mut counters: Vec<Counter>) -> impl Iterator<Item = (Counter, Rect)> {
    let width = |counters: &[Counter]| counters.iter().map(|counter| counter.width).sum::<f32>();
    while width(&counters) > row.width() && counters.pop().is_some() {}
    let spread = (row.width() / width(&counters)).min(MOST_SPREAD);
    let mut left = row.center().x - spread * width(&counters) / 2.0;
    counters.into_iter().map(move |counter| {
        let cell = Rect::from_x_y_ranges(left..=left + counter.width * spread, row.y_range());
        left = cell.right();
        (counter, cell)
    })
}

fn counter_ui(ui: &Ui, cell: Rect, Counter { name, value, tip, .. }: &Counter, ink: Colour, palette: &Palette) {
    let [large, small] = [16.0, 11.0].map(FontId::proportional);
    ui.painter().text(cell.center_top(), Align2::CENTER_TOP, value, large, colour(ink));
    ui.painter().text(cell.center_bottom(), Align2::CENTER_BOTTOM, name, small, colour(palette.faint_text));
    explain(ui, cell, name, &format!("{name}: {value}"), tip);
}

/// Gives painted text a tooltip, and words for a screen reader.
fn explain(ui: &Ui, rect: Rect, id: &str, words: &str, tip: &str) {
    let response = ui.interact(rect, ui.id().with(id), Sense::hover()).on_hover_text(tip);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, words));
}
