//! The bottom panel: playing, stepping and the timeline.

use bevy::prelude::*;
use bevy_egui::egui::{self, Button, Panel, Rect, Sense, Slider, Ui, WidgetInfo, pos2, vec2};

use super::panel_frame;
use crate::{
    app::{
        features::{
            playback::{PlayCommand, Player, Speed, Timeline},
            settings::Settings,
            setup::{StartCommand, SteerCommand},
        },
        widgets::{Controls, Room, colour, name_as},
    },
    figure::Palette,
    lessons::Grain,
    text::grouped,
};

/// The width, in points, from which the grain and the speed fit beside the buttons. Below it they are in a menu.
const ONE_ROW: f32 = 900.0;
/// The most stretches that the bar is drawn in.
const BAR_CELLS: usize = 600;

pub(super) fn show(
    mut room: ResMut<Room>,
    timeline: Res<Timeline>,
    player: Res<Player>,
    settings: Res<Settings>,
    mut controls: Controls,
) {
    let controls = &mut controls;
    room.take("timeline", |ui| {
        Panel::bottom("timeline").frame(panel_frame(ui, 12, 8)).show(ui, |ui| {
            let roomy = ui.available_width() >= ONE_ROW;
            ui.horizontal_wrapped(|ui| {
                buttons_ui(ui, &timeline, &player, controls);
                if roomy {
                    ui.add_space(10.0);
                    grain_ui(ui, &player, controls);
                    ui.add_space(10.0);
                    speed_ui(ui, &player, controls);
                } else {
                    pace_menu(ui, &player, controls);
                }
            });
            ui.horizontal(|ui| {
                bar_ui(ui, (ui.available_width() - 104.0).max(20.0), &timeline, settings.palette(), controls);
                if timeline.is_rewound() {
                    controls.button(ui, SteerCommand::Branch);
                }
            });
        });
    });
}

pub(super) fn buttons_ui(ui: &mut Ui, timeline: &Timeline, player: &Player, controls: &mut Controls) {
    let name = match (player.is_busy(), timeline.is_complete()) {
        (true, _) => "⏸ Pause",
        (false, true) => "▶ Replay",
        (false, false) => "▶ Play",
    };
    controls.custom(ui, Button::new(name).selected(true).min_size(vec2(84.0, 24.0)), PlayCommand::Toggle);
    controls.named(ui, "Back", PlayCommand::Back);
    let forward = Button::new(format!("One {}", player.grain)).min_size(vec2(94.0, 0.0));
    controls.custom(ui, forward, PlayCommand::Forward);
    controls.button(ui, PlayCommand::Finish);
    controls.button(ui, StartCommand::Again);
}

fn pace_menu(ui: &mut Ui, player: &Player, controls: &mut Controls) {
    let button = ui.button("Pace…");
    let menu = egui::Popup::from_toggle_button_response(&button).align(egui::RectAlign::TOP_END);
    menu.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.horizontal(|ui| grain_ui(ui, player, controls));
        ui.horizontal(|ui| speed_ui(ui, player, controls));
    });
}

fn grain_ui(ui: &mut Ui, player: &Player, controls: &mut Controls) {
    ui.weak("Go by");
    for grain in [Grain::Disc, Grain::Attempt, Grain::Step] {
        controls.choice(ui, grain.into(), grain == player.grain, PlayCommand::Grain(grain));
    }
}

fn speed_ui(ui: &mut Ui, player: &Player, controls: &mut Controls) {
    ui.weak("Speed");
    ui.spacing_mut().slider_width = 130.0;
    let mut rate = player.rate();
    let slider = Slider::new(&mut rate, Speed::RATES).logarithmic(true).show_value(false);
    let slider = ui.add(slider.clamping(egui::SliderClamping::Edits));
    name_as(&slider, "Speed");
    if slider.changed() {
        controls.send(PlayCommand::Speed(Speed::PerSecond(rate)));
    }
    if player.speed == Speed::USUAL {
        ui.label(player.speed_in_words());
    } else {
        controls.named(ui, &player.speed_in_words(), PlayCommand::Speed(Speed::USUAL));
    }
}

pub(super) fn bar_ui(ui: &mut Ui, width: f32, timeline: &Timeline, palette: &Palette, controls: &mut Controls) {
    // The arrow keys, Home and End work the bar without its having the focus.
    let (rect, response) = ui.allocate_exact_size(vec2(width, 22.0), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(true, timeline.shown() as f64, "Timeline"));
    let parking = timeline.parking();
    let count = parking.len();
    // Until the end is known, the bar is as long as the run is expected to be.
    let expected = parking.recipe().expected_discs().max(count as f64 + 1.0);
    let length = if parking.has_ended() { count.max(1) as f64 } else { expected };
    let track = rect.shrink2(vec2(7.0, 6.0));
    let x = |disc: usize| track.left() + track.width() * (disc as f64 / length) as f32;

    let painter = ui.painter();
    painter.rect_filled(track, 3, colour(palette.widget));
    let stride = count.div_ceil(BAR_CELLS).max(1);
    let cells: Vec<_> = (0..count).step_by(stride).map(|first| first..count.min(first + stride)).collect();
    let fill = |cell: &std::ops::Range<usize>| {
        let fading = if cell.start < timeline.shown() { 0.0 } else { 0.6 };
        palette.stage_beside(parking, parking.arrivals()[cell.end - 1].stage()).mix(palette.widget, fading)
    };
    for alike in cells.chunk_by(|a, b| fill(a) == fill(b)) {
        let right = x(alike[alike.len() - 1].end);
        let span = Rect::from_x_y_ranges(x(alike[0].start).min(right - 2.0)..=right, track.y_range());
        painter.rect_filled(span, 2, colour(fill(&alike[0])));
    }
    let knob = pos2(x(timeline.shown()), track.center().y);
    painter.circle(knob, 7.0, colour(palette.text), (2.0, colour(palette.panel)));

    let disc_at =
        |at: egui::Pos2| ((f64::from((at.x - track.left()) / track.width()) * length).round() as usize).min(count);
    if let Some(at) = response.interact_pointer_pos() {
        controls.send(PlayCommand::Seek(disc_at(at)));
    } else if let Some(at) = response.hover_pos() {
        let (disc, count) = (grouped(disc_at(at)), grouped(count));
        response.on_hover_text_at_pointer(format!("Disc {disc} of {count}. Drag to go back and forth."));
    }
}
