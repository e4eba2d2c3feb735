//! The bar of tools and views, just above the picture.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align, ComboBox, Panel, Ui};

use super::{panel_frame, sizes};
use crate::{
    app::{
        command::Command,
        features::{
            demonstrations::DemonstrateCommand,
            editing::{EditCommand, Tool},
            playback::Timeline,
            setup::StartCommand,
            view::{View, ViewCommand},
        },
        widgets::{Controls, Room, name_as},
    },
    figure::{Look, Panes},
    text::significant,
};

/// A picture that is smaller than this, in points, cannot spare the room for the bar.
const LEAST_PICTURE: egui::Vec2 = egui::vec2(198.0, 130.0);
/// From these widths on, the bar has room for a list of the views, for a button each, and for Edit's own controls in
/// the same row.
const WITH_LIST: f32 = 330.0;
const WITH_VIEWS: f32 = 565.0;
const WITH_EDITING: f32 = 915.0;
/// From this zoom on, the button that resets the view says how far in it is.
const DEEP_ZOOM: f64 = 3.0;

pub(super) fn show(
    mut room: ResMut<Room>,
    (tool, view): (Res<Tool>, Res<View>),
    timeline: Res<Timeline>,
    mut controls: Controls,
) {
    let (controls, size) = (&mut controls, room.rest.size());
    if size.max(LEAST_PICTURE) != size {
        return;
    }
    room.take("toolbar", |ui| {
        Panel::top("toolbar").frame(panel_frame(ui, 8, 4)).show(ui, |ui| {
            let is_editing = *tool == Tool::Edit;
            ui.horizontal(|ui| {
                tools_ui(ui, *tool, controls);
                if is_editing && size.x >= WITH_EDITING {
                    editing_ui(ui, &timeline, controls);
                }
                ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                    reset_ui(ui, &view, controls);
                    if size.x >= WITH_VIEWS {
                        ui.separator();
                        views_ui(ui, view.look().panes, controls);
                    } else if size.x >= WITH_LIST {
                        list_ui(ui, view.look().panes, controls);
                    }
                });
            });
            if is_editing && size.x < WITH_EDITING {
                ui.horizontal_wrapped(|ui| editing_ui(ui, &timeline, controls));
            }
        });
    });
}

pub(super) fn tools_ui(ui: &mut Ui, tool: Tool, controls: &mut Controls) {
    controls.choice(ui, "Inspect", tool == Tool::Inspect, EditCommand::Tool(Tool::Inspect));
    controls.choice(ui, "Edit", tool == Tool::Edit, EditCommand::Tool(Tool::Edit));
}

/// Shows the controls that belong to the Edit tool.
pub(super) fn editing_ui(ui: &mut Ui, timeline: &Timeline, controls: &mut Controls) {
    sizes::next_disc_ui(ui, timeline, controls);
    controls.named(ui, "Clear", StartCommand::Again);
}

const VIEWS: [(Panes, &str); 6] = [
    (Panes::Map, "Map"),
    (Panes::Solid, "Solid"),
    (Panes::Both, "Both"),
    (Panes::Model, "Model"),
    (Panes::Cluster, "Cluster"),
    (Panes::Region, "Region"),
];

fn command_for(panes: Panes) -> Command {
    if panes == Panes::Region { DemonstrateCommand::Relax.into() } else { ViewCommand::panes(panes).into() }
}

pub(super) fn views_ui(ui: &mut Ui, chosen: Panes, controls: &mut Controls) {
    let mut views = VIEWS;
    if ui.layout().prefer_right_to_left() {
        views.reverse();
    }
    for (panes, name) in views {
        controls.choice(ui, name, panes == chosen, command_for(panes));
    }
}

fn list_ui(ui: &mut Ui, chosen: Panes, controls: &mut Controls) {
    let name = VIEWS.iter().find(|(panes, _)| *panes == chosen).map_or("", |(_, name)| name);
    let list = ComboBox::from_id_salt("views").selected_text(name).width(0.0).show_ui(ui, |ui| {
        for (panes, name) in VIEWS {
            controls.option(ui, name, panes == chosen, command_for(panes));
        }
    });
    name_as(&list.response, "Choice of view");
}

fn reset_ui(ui: &mut Ui, view: &View, controls: &mut Controls) {
    let Look { zoom, .. } = *view.look();
    let is_deep = zoom > DEEP_ZOOM && view.panes()[0].is_some();
    let name = if is_deep { format!("Reset  ×{}", significant(zoom.round(), 2)) } else { "Reset".into() };
    controls.named(ui, &name, ViewCommand::Reset);
}
