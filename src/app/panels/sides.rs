//! The two side panels, and how much of the window they take.

use bevy::prelude::*;
use bevy_egui::egui::{Panel, ScrollArea, Ui};
use strum::IntoEnumIterator;

use super::{
    editor::EditorPanel, experiment::ExperimentTab, extremes::ExtremesTab, layers::LayersPanel, lesson::LessonPanel,
    outline::StepsTab, panel_frame, plots::PlotsTab, regions::RegionsTab, setup::SetupPanel,
};
use crate::{
    app::{
        features::{
            focus::Focus,
            layout::{Layout, LayoutCommand, PanelSide},
            lessons::Teaching,
        },
        widgets::{Controls, Room},
    },
    lessons::Tab,
};

/// The widths of the side panels and the least width of the picture, in points. A panel is never narrower than its
/// controls, unless the window is.
const CONTROLS_WIDTH: f32 = 268.0;
const LESSON_WIDTH: f32 = 310.0;
const DETAILS_WIDTH: [f32; 2] = [300.0, 400.0];
/// In less than this width the tabs close up, so that they still fit one row.
const ROOMY_TABS: f32 = 380.0;
const LEAST_PICTURE: f32 = 200.0;
/// The share of a wide window that the details take, and that a plot takes when it is the subject.
const DETAILS_SHARE: f32 = 0.2;
const PLOT_SHARE: f32 = 0.38;

/// A panel with no room beside the picture takes this share of the height below it, if the two have this many points.
const SHARE_BELOW: f32 = 0.46;
const LEAST_STACK: f32 = 400.0;

pub(super) fn measure(room: Res<Room>, layout: Res<Layout>, mut controls: Controls) {
    let for_one = LEAST_PICTURE + DETAILS_WIDTH[0];
    let for_both = for_one + LESSON_WIDTH + LEAST_PICTURE / 4.0;
    let fits = [for_one, for_both].into_iter().filter(|&width| room.rest.width() >= width).count();
    if fits != layout.room() {
        controls.send(LayoutCommand::Fit(fits));
    }
}

/// Shows a side panel. Where there is no room beside the picture, as on a phone, the panel goes below it, or else
/// takes its place.
fn side_ui(room: &mut Room, layout: &Layout, side: PanelSide, width: f32, add: impl FnOnce(&mut Ui)) {
    let (name, beside) = match side {
        PanelSide::Left => ("left", Panel::left("left")),
        PanelSide::Right => ("right", Panel::right("right")),
    };
    let whole = room.rest.size();
    let (panel, size) = match layout.room() {
        0 if whole.y >= LEAST_STACK => (Panel::bottom("below"), whole.y * SHARE_BELOW),
        0 => (beside, whole.x),
        _ => (beside, width.min(whole.x - LEAST_PICTURE)),
    };
    room.take(name, |ui| {
        panel.resizable(false).exact_size(size.max(0.0)).frame(panel_frame(ui, 12, 8)).show(ui, |ui| {
            // Content that is too wide is cut off, and does not push the panel out.
            let mut inner = ui.new_child(bevy_egui::egui::UiBuilder::new());
            add(&mut inner);
            ui.take_available_space();
        });
    });
}

fn is_up(side: PanelSide, layout: &Layout, teaching: &Teaching) -> bool {
    layout.shows(side)
        && (teaching.place.is_some() || !layout.presenting || (side == PanelSide::Left && layout.controls_over_lesson))
}

pub(super) fn left(
    mut room: ResMut<Room>,
    layout: Res<Layout>,
    teaching: Res<Teaching>,
    (lesson, mut editor): (LessonPanel, EditorPanel),
    mut setup: SetupPanel,
    layers: LayersPanel,
    mut controls: Controls,
) {
    if !is_up(PanelSide::Left, &layout, &teaching) {
        return;
    }
    let width = if teaching.place.is_some() || editor.is_open() { LESSON_WIDTH } else { CONTROLS_WIDTH };
    side_ui(&mut room, &layout, PanelSide::Left, width, |ui| {
        if let Some(place) = &teaching.place {
            lesson.heading_ui(ui, &mut controls);
            if !layout.controls_over_lesson {
                return lesson.ui(ui, place, &mut controls);
            }
        } else if editor.is_open() {
            editor.ui(ui, &mut controls);
            if !layout.controls_over_lesson {
                return;
            }
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            setup.ui(ui, &mut controls);
            layers.ui(ui, &mut controls);
        });
    });
}

pub(super) fn right(
    mut room: ResMut<Room>,
    layout: Res<Layout>,
    (teaching, focus): (Res<Teaching>, Res<Focus>),
    (steps, mut regions, mut plots): (StepsTab, RegionsTab, PlotsTab),
    (experiment, mut extremes): (ExperimentTab, ExtremesTab),
    mut controls: Controls,
) {
    if !is_up(PanelSide::Right, &layout, &teaching) {
        return;
    }
    let (window, [least, most]) = (room.ctx.viewport_rect().width(), DETAILS_WIDTH);
    let is_about_plot =
        matches!(layout.tab, Tab::Experiment | Tab::Extremes) || (layout.tab == Tab::Plots && focus.is_narrow);
    let width =
        if is_about_plot { (window * PLOT_SHARE).max(least) } else { (window * DETAILS_SHARE).clamp(least, most) };
    side_ui(&mut room, &layout, PanelSide::Right, width, |ui| {
        if !layout.presenting {
            ui.horizontal_wrapped(|ui| {
                if ui.available_width() < ROOMY_TABS {
                    ui.spacing_mut().item_spacing.x = 0.0;
                    ui.spacing_mut().button_padding.x = 3.0;
                }
                for tab in Tab::iter() {
                    controls.option(ui, tab.into(), tab == layout.tab, LayoutCommand::Show(tab));
                }
            });
            ui.separator();
        }
        ScrollArea::vertical().id_salt((layout.tab as u8, teaching.visit)).auto_shrink(false).show(
            ui,
            |ui| match layout.tab {
                Tab::Steps => steps.ui(ui, &mut controls),
                Tab::Regions => regions.ui(ui, &mut controls),
                Tab::Plots => plots.ui(ui, &mut controls),
                Tab::Experiment => experiment.ui(ui, &mut controls),
                Tab::Extremes => extremes.ui(ui, &mut controls),
            },
        );
    });
}
