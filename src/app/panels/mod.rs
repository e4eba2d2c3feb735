//! The egui panels: controls on the left, details on the right, the timeline below, and what floats over them.
//!
//! Each panel is a system, or a `SystemParam` that names what it reads. Panels change the state only by sending
//! commands.

mod capacity;
mod chart;
mod dialog;
mod editor;
mod experiment;
mod extremes;
mod floating;
mod help;
mod inspector;
mod layers;
mod lesson;
mod lessons_menu;
mod links;
mod menus;
mod narration;
mod outline;
mod plots;
mod presenter;
mod preview;
mod prose;
mod rectangle;
mod regions;
mod remark;
mod search;
mod setup;
mod sheet;
mod sides;
mod sizes;
mod solid_bar;
mod stages;
mod status;
mod thumbnails;
mod timeline;
mod toolbar;
mod welcome;

use bevy::{
    ecs::{schedule::ScheduleConfigs, system::ScheduleSystem},
    prelude::*,
};
use bevy_egui::egui::{self, Context, Frame, Margin, Modal, ModalResponse, Ui};
pub(super) use floating::lag;
pub(super) use remark::remark;

use super::{
    features::{focus::Focus, layout::Layout},
    widgets::Room,
};

/// In a smaller window than this, in points, the picture is all there is room for.
const LEAST_WINDOW: egui::Vec2 = egui::vec2(240.0, 200.0);

/// The panels round the picture, from the outside in.
pub(super) fn frame_systems() -> ScheduleConfigs<ScheduleSystem> {
    let is_presenting = |layout: Res<Layout>| layout.presenting;
    let bars = (menus::show, timeline::show).chain().run_if(not(is_presenting));
    let toolbar = toolbar::show.run_if(not(is_presenting));
    // The strip under the solid names its shape and offers to glue it up, and either may answer a question.
    let solid_bar = solid_bar::show.run_if(|focus: Res<Focus>| !focus.is_asking);
    let has_room =
        |room: Res<Room>| room.ctx.viewport_rect().size().max(LEAST_WINDOW) == room.ctx.viewport_rect().size();
    let is_welcoming = |layout: Res<Layout>| layout.page.is_some();
    let panels = (bars, presenter::show, sides::left, sides::right, status::show, toolbar, solid_bar)
        .chain()
        .run_if(not(is_welcoming));
    (sides::measure, welcome::show, panels).chain().run_if(has_room)
}

/// What lies over the picture and the panels.
pub(super) fn overlay_systems() -> ScheduleConfigs<ScheduleSystem> {
    (floating::message, floating::advice, help::show, search::show, dialog::show, links::show, preview::show).chain()
}

fn panel_frame(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(x, y))
}

/// A box in the middle of the window, as wide as there is room for up to `width`, that scrolls if it is too tall.
fn modal<T>(ctx: &Context, name: &str, width: f32, add: impl FnOnce(&mut Ui) -> T) -> ModalResponse<T> {
    let room = (ctx.viewport_rect().size() - egui::Vec2::splat(60.0)).max(egui::Vec2::splat(40.0));
    Modal::new(egui::Id::new(name)).frame(Frame::popup(&ctx.global_style()).inner_margin(16)).show(ctx, |ui| {
        ui.set_width(room.x.min(width));
        egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, add).inner
    })
}
