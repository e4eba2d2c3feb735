//! The strip of controls in presentation mode, which is in sight only while the pointer moves.

use bevy::prelude::*;
use bevy_egui::egui::{self, Panel, Ui};

use super::{
    panel_frame,
    timeline::{bar_ui, buttons_ui},
    toolbar::{editing_ui, tools_ui, views_ui},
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
        widgets::{Controls, Room, colour, pointer_is_awake},
    },
    figure::Look,
};

const LEAVE_WIDTH: f32 = 68.0;
const LEAST_BAR: f32 = 100.0;

pub(super) fn show(
    mut room: ResMut<Room>,
    (layout, settings): (Res<Layout>, Res<Settings>),
    (timeline, player): (Res<Timeline>, Res<Player>),
    (view, tool): (Res<View>, Res<Tool>),
    mut is_in_use: Local<bool>,
    mut controls: Controls,
) {
    if !layout.presenting {
        return *is_in_use = false;
    }
    let (palette, has_moved) = (settings.palette(), pointer_is_awake(&room.ctx));
    let is_shown = has_moved || *is_in_use;
    room.take("presenter", |ui| {
        let frame = panel_frame(ui, 12, 5).fill(colour(if is_shown { palette.panel } else { palette.background }));
        let strip = Panel::bottom("presenter").frame(frame).show_separator_line(is_shown).show(ui, |ui| {
            // The strip keeps its room while it is out of sight, so that the picture never moves under the pointer.
            if !is_shown {
                ui.set_invisible();
            }
            ui.horizontal_wrapped(|ui| {
                buttons_ui(ui, &timeline, &player, &mut controls);
                controls.button(ui, StartCommand::NewSeed);
                let width = (ui.available_size_before_wrap().x - LEAVE_WIDTH).max(LEAST_BAR);
                bar_ui(ui, width, &timeline, palette, &mut controls);
                controls.named(ui, "Leave", LayoutCommand::StopPresenting);
            });
            ui.horizontal_wrapped(|ui| tools_row_ui(ui, &layout, &timeline, view.look(), *tool, &mut controls));
        });
        *is_in_use = is_shown && (strip.response.contains_pointer() || egui::Popup::is_any_open(ui.ctx()));
    });
    if has_moved {
        // An idle window draws no frames, and the strip needs one more in which to disappear.
        room.ctx.request_repaint();
    }
}

fn tools_row_ui(ui: &mut Ui, layout: &Layout, timeline: &Timeline, look: &Look, tool: Tool, controls: &mut Controls) {
    ui.spacing_mut().button_padding.x = 6.0;
    tools_ui(ui, tool, controls);
    if tool == Tool::Edit {
        editing_ui(ui, timeline, controls);
    }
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
