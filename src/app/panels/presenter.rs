//! The strip of controls in presentation mode, which is there only while the pointer moves.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Area, Ui};

use super::{
    floating::{plate, tools_ui, views_ui},
    timeline::{bar_ui, buttons_ui},
};
use crate::{
    RegionKind,
    app::{
        features::{
            demonstrations::DemonstrateCommand,
            editing::Tool,
            finder::FindCommand,
            layout::{Layout, LayoutCommand},
            playback::{Player, Timeline},
            settings::Settings,
            setup::StartCommand,
            view::{View, ViewCommand},
        },
        widgets::{Controls, Room, pointer_is_awake},
    },
    figure::Look,
};

const WIDTH: f32 = 900.0;
const LEAVE_WIDTH: f32 = 68.0;

pub(super) fn show(
    room: Res<Room>,
    (layout, settings): (Res<Layout>, Res<Settings>),
    (timeline, player): (Res<Timeline>, Res<Player>),
    (view, tool): (Res<View>, Res<Tool>),
    mut is_in_use: Local<bool>,
    mut controls: Controls,
) {
    let has_moved = pointer_is_awake(&room.ctx);
    if !layout.presenting || !(has_moved || *is_in_use) {
        *is_in_use = false;
        return;
    }
    let palette = settings.palette();
    // The strip keeps off the lesson, whose buttons it would cover just as the pointer goes to them.
    let window = room.ctx.viewport_rect().with_min_x(view.viewport.corner.x as f32);
    let area = Area::new("presenter".into()).order(egui::Order::Foreground).pivot(Align2::CENTER_BOTTOM);
    let strip = area.fixed_pos(window.center_bottom() - egui::vec2(0.0, 8.0)).show(&room.ctx, |ui| {
        plate(palette).fill(ui.visuals().panel_fill).stroke(ui.visuals().window_stroke).inner_margin(8).show(ui, |ui| {
            ui.set_width((window.width() - 32.0).clamp(0.0, WIDTH));
            ui.horizontal_wrapped(|ui| {
                buttons_ui(ui, &timeline, &player, &mut controls);
                controls.button(ui, StartCommand::NewSeed);
                let width = (ui.available_size_before_wrap().x - LEAVE_WIDTH).max(100.0);
                bar_ui(ui, width, &timeline, palette, &mut controls);
                controls.named(ui, "Leave", LayoutCommand::StopPresenting);
            });
            ui.horizontal_wrapped(|ui| tools_row_ui(ui, &layout, view.look(), *tool, &mut controls));
        })
    });
    *is_in_use = strip.response.contains_pointer() || egui::Popup::is_any_open(&room.ctx);
    if has_moved {
        // An idle window draws no frames, and the strip needs one more in which to disappear.
        room.ctx.request_repaint();
    }
}

fn tools_row_ui(ui: &mut Ui, layout: &Layout, look: &Look, tool: Tool, controls: &mut Controls) {
    ui.spacing_mut().button_padding.x = 6.0;
    tools_ui(ui, tool, controls);
    ui.separator();
    views_ui(ui, look.panes, controls);
    controls.named(ui, "Glue", DemonstrateCommand::ToggleGluing);
    controls.choice(ui, "See-through", look.solid.see_through, ViewCommand::toggle_see_through());
    ui.separator();
    controls.choice(ui, "Lift out", look.lifted, DemonstrateCommand::ToggleLift);
    controls.named(ui, "Walk", DemonstrateCommand::Walk);
    ui.menu_button("Find one", |ui| {
        for kind in [RegionKind::Annulus, RegionKind::Strip, RegionKind::Moebius] {
            controls.menu_item(ui, FindCommand::Region(kind));
        }
    });
    ui.separator();
    let over = layout.controls_over_lesson;
    controls.choice(ui, "Controls", over, LayoutCommand::ControlsOverLesson(!over));
}
