//! The egui panels, and their layout: controls on the left, the surface in the middle, inspector and plots on the
//! right, the timeline below.

mod chart;
mod controls;
mod dialog;
mod experiment;
mod help;
mod inspector;
mod keys;
mod layers;
mod lesson;
mod menus;
mod outline;
mod plots;
mod regions;
mod status;
mod style;
mod timeline;
mod widgets;

use bevy::{
    asset::AssetEventSystems,
    prelude::*,
    window::{MonitorSelection, WindowMode},
};
use bevy_egui::{
    EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass,
    egui::{self, CentralPanel, Frame, Margin, Panel, ScrollArea, Ui},
};
pub(super) use style::colour;

use super::{canvas::Canvas, state::Desk};
use crate::lessons::Tab;

/// The widths, in points, from which there is room for one side panel and for both.
const ROOM: [f32; 2] = [620.0, 940.0];

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(EguiPlugin::default()).add_systems(EguiPrimaryContextPass, window_ui);
    // Glyphs that egui has just drawn into its atlas must reach the GPU in the same frame.
    app.configure_sets(PostUpdate, AssetEventSystems.after(EguiPostUpdateSet::PostProcessOutput));
}

/// What the panels keep between frames.
#[derive(Default)]
struct Memory {
    style: style::Applied,
    canvas: Canvas,
    list: regions::List,
    plots: plots::Plots,
    /// For how many side panels there was room.
    room: Option<usize>,
    presenting: bool,
}

fn window_ui(
    mut contexts: EguiContexts,
    mut desk: Desk,
    mut window: Single<&mut Window>,
    mut keyboard: keys::Keyboard,
    mut memory: Local<Memory>,
) {
    let (Ok(ctx), desk) = (contexts.ctx_mut(), &mut desk) else { return };
    if !memory.style.apply(ctx, desk) {
        // The fonts arrive with the next frame.
        return ctx.request_repaint();
    }
    keys::handle(ctx, desk, &mut keyboard);
    if std::mem::replace(&mut memory.presenting, desk.panels.presenting) != desk.panels.presenting {
        if memory.presenting {
            desk.say("Esc leaves presentation mode.");
        }
        window.mode = if memory.presenting {
            WindowMode::BorderlessFullscreen(MonitorSelection::Current)
        } else {
            WindowMode::Windowed
        };
    }
    let whole = ctx.viewport_rect();
    let room = ROOM.iter().filter(|&&width| whole.width() >= width).count();
    let before = memory.room.replace(room);
    if before != Some(room) && desk.panels.lesson.is_none() {
        (desk.panels.left, desk.panels.right) = (room >= 1, room >= 2 || (before.is_none() && desk.panels.right));
    }

    let mut ui = Ui::new(
        ctx.clone(),
        "window".into(),
        egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(whole),
    );
    // In a tiny window the surface is all there is room for.
    if whole.width() >= 240.0 && whole.height() >= 200.0 {
        panels_ui(&mut ui, desk, &mut memory);
    }
    CentralPanel::no_frame().show(&mut ui, |ui| {
        let remark = memory.canvas.ui(ui, desk);
        status::floating_ui(ui, desk, remark);
    });
    help::help_ui(ctx, desk);
    dialog::dialog_ui(ctx, desk);
}

fn panels_ui(ui: &mut Ui, desk: &mut Desk, memory: &mut Memory) {
    let (fill, width) = (colour(desk.palette().panel), ui.available_width());
    let frame = |x, y| Frame::new().fill(fill).inner_margin(Margin::symmetric(x, y));
    let (presenting, teaching) = (desk.panels.presenting, desk.panels.lesson.is_some());
    if !presenting {
        Panel::top("menus").frame(frame(10, 5)).show(ui, |ui| menus::menus_ui(ui, desk));
        Panel::bottom("timeline").frame(frame(12, 8)).show(ui, |ui| timeline::timeline_ui(ui, desk));
    }
    if desk.panels.left && (teaching || !presenting) {
        Panel::left("controls")
            .resizable(false)
            .exact_size((if teaching { 290.0f32 } else { 268.0 }).min(width * 0.6))
            .frame(frame(12, 8))
            .show(ui, |ui| {
                if teaching {
                    lesson::heading_ui(ui, desk);
                }
                if teaching && !desk.panels.controls_over_lesson {
                    lesson::lesson_ui(ui, desk);
                } else {
                    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| controls::controls_ui(ui, desk));
                }
            });
    }
    if desk.panels.right && (teaching || !presenting) {
        let wanted = if desk.panels.tab == Tab::Experiment {
            (width * 0.38).max(330.0)
        } else {
            (width * 0.2).clamp(300.0, 400.0)
        };
        Panel::right("details")
            .resizable(false)
            .exact_size(wanted.min(ui.available_width() * 0.6))
            .frame(frame(12, 8))
            .show(ui, |ui| {
                if !presenting {
                    let tabs = [
                        (Tab::Steps, "Steps"),
                        (Tab::Regions, "Regions"),
                        (Tab::Plots, "Plots"),
                        (Tab::Experiment, "Experiment"),
                    ];
                    ui.horizontal_wrapped(|ui| {
                        tabs.into_iter()
                            .for_each(|(tab, name)| drop(ui.selectable_value(&mut desk.panels.tab, tab, name)))
                    });
                    ui.separator();
                }
                ScrollArea::vertical().id_salt(desk.panels.tab as u8).auto_shrink(false).show(ui, |ui| {
                    match desk.panels.tab {
                        Tab::Steps => outline::outline_ui(ui, desk),
                        Tab::Regions => regions::regions_ui(ui, desk, &mut memory.list),
                        Tab::Plots => memory.plots.ui(ui, desk),
                        Tab::Experiment => experiment::experiment_ui(ui, desk),
                    }
                });
            });
    }
    Panel::top("status").frame(frame(12, 6)).show(ui, |ui| status::status_ui(ui, desk));
}
