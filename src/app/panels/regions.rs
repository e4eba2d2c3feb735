//! The Regions tab: the list of all regions, and the search for rare kinds.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Align2, FontId, Rect, ScrollArea, Sense, Ui, WidgetInfo, WidgetType, vec2};
use strum::{EnumIter, IntoEnumIterator};

use super::inspector::{Inspector, chance};
use crate::{
    RegionKind,
    app::{
        features::{
            finder::FindCommand,
            layout::Layout,
            playback::{PlayCommand, Player, Summary, Surveyor},
            selection::SelectCommand,
            settings::Settings,
            view::{View, ViewCommand},
        },
        widgets::{Controls, colour},
    },
    figure::{Colour, Colouring, RegionPainter, Target},
    regions::Survey,
    text::{grouped, significant},
};

const ROW: f32 = 19.0;

#[derive(Clone, Copy, Default, PartialEq, Eq, strum::Display, EnumIter)]
#[strum(serialize_all = "lowercase")]
enum RegionColumn {
    Kind,
    Arcs,
    #[default]
    Area,
    Chance,
}

impl RegionColumn {
    /// The part of a row that this column takes.
    fn cell(self, row: Rect) -> Rect {
        let edges = [0.0, 0.36, 0.48, 0.74, 0.99].map(|share| row.left() + row.width() * share);
        Rect::from_x_y_ranges(edges[self as usize]..=edges[self as usize + 1], row.y_range())
    }

    fn paint(self, ui: &Ui, row: Rect, text: &str, ink: Colour) {
        let (at, align) = match self {
            Self::Kind => (row.left_center() + vec2(20.0, 0.0), Align2::LEFT_CENTER),
            _ => (self.cell(row).right_center(), Align2::RIGHT_CENTER),
        };
        ui.painter().text(at, align, text, FontId::proportional(12.0), colour(ink));
    }
}

/// The order of the list.
#[derive(Default)]
pub(super) struct Order {
    column: RegionColumn,
    ascending: bool,
}

impl Order {
    /// Finds the number of the region in a row of the list.
    fn region_in(&self, row: usize, summary: &Summary) -> usize {
        let last = summary.by_kind.len() - 1;
        let rank = if self.ascending { row } else { last - row };
        match self.column {
            RegionColumn::Kind => summary.by_kind[rank] as usize,
            RegionColumn::Arcs => summary.by_arcs[rank] as usize,
            // The survey lists the largest region first.
            RegionColumn::Area | RegionColumn::Chance => last - rank,
        }
    }
}

#[derive(SystemParam)]
pub(super) struct RegionsTab<'w, 's> {
    surveyor: Res<'w, Surveyor>,
    player: Res<'w, Player>,
    view: Res<'w, View>,
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
    inspector: Inspector<'w>,
    order: Local<'s, Order>,
}

impl RegionsTab<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        if !self.layout.presenting {
            self.colouring_ui(ui, controls);
            let width = ui.available_width() - 12.0;
            self.header_ui(ui, width);
            ui.scope(|ui| self.list_ui(ui, width, controls));
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().button_padding.x = 5.0;
                ui.label("Find one");
                for kind in [RegionKind::Annulus, RegionKind::Strip, RegionKind::Moebius] {
                    controls.named(ui, kind.noun(), FindCommand::Region(kind));
                }
            });
            controls.checkbox(ui, self.player.pause_on_kind, PlayCommand::TogglePauseOnKind);
        }
        self.inspector.ui(ui, controls);
    }

    fn colouring_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        let current = self.view.look().colouring;
        ui.horizontal(|ui| {
            ui.label("Colour by");
            for (colouring, name) in
                [(Colouring::Plain, "plain"), (Colouring::Kind, "kind"), (Colouring::Chance, "chance")]
            {
                controls.choice(ui, name, colouring == current, ViewCommand::colouring(colouring));
            }
        });
    }

    fn header_ui(&mut self, ui: &mut Ui, width: f32) {
        let (palette, order) = (self.settings.palette(), &mut *self.order);
        let (row, _) = ui.allocate_exact_size(vec2(width.max(0.0), ROW - 4.0), Sense::hover());
        for column in RegionColumn::iter() {
            let purpose = format!("Sort by {column}");
            let response =
                ui.interact(column.cell(row), ui.id().with(&purpose), Sense::click()).on_hover_text(&purpose);
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &purpose));
            if response.clicked() {
                order.ascending = order.column == column && !order.ascending;
                order.column = column;
            }
            let arrow = match (order.column == column, order.ascending) {
                (false, _) => "",
                (true, false) => " ↓",
                (true, true) => " ↑",
            };
            let ink = if response.hovered() || response.has_focus() { palette.highlight } else { palette.faint_text };
            column.paint(ui, row, &format!("{column}{arrow}"), ink);
        }
    }

    fn list_ui(&mut self, ui: &mut Ui, width: f32, controls: &mut Controls) {
        let survey = self.surveyor.latest();
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        let height = (ui.ctx().viewport_rect().height() * 0.45 - 200.0).clamp(4.0 * ROW, 16.0 * ROW);
        let area = ScrollArea::vertical().id_salt("list").max_height(height).min_scrolled_height(height);
        let count = survey.map_or(0, |survey| survey.regions.len());
        area.auto_shrink(false).show_rows(ui, ROW, count, |ui, rows| match survey.zip(self.surveyor.summary()) {
            None => _ = ui.weak("Working them out…"),
            Some(_) if count == 0 => _ = ui.weak("None: the parking is complete."),
            Some((survey, summary)) => {
                let selected = self.view.look().selected.and_then(|target| target.region(survey));
                for index in rows.map(|row| self.order.region_in(row, summary)) {
                    self.row_ui(ui, width, survey, index, selected == Some(index), controls);
                }
            }
        });
    }

    fn row_ui(&self, ui: &mut Ui, width: f32, survey: &Survey, index: usize, selected: bool, controls: &mut Controls) {
        let (palette, region) = (self.settings.palette(), &survey.regions[index]);
        let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click());
        if selected || response.hovered() || response.has_focus() {
            ui.painter().rect_filled(row, 4, colour(if selected { palette.accent } else { palette.widget }));
        }
        let fill = RegionPainter::colour(self.view.look(), palette, survey, region);
        ui.painter().circle(row.left_center() + vec2(10.0, 0.0), 4.5, colour(fill), (0.7, colour(palette.faint_text)));
        let cells = [
            region.kind().noun().into(),
            grouped(region.arcs()),
            significant(region.area(), 3),
            chance(survey, region),
        ];
        for (column, text) in RegionColumn::iter().zip(&cells) {
            column.paint(ui, row.with_max_x(row.left() + width), text, palette.text);
        }
        response.widget_info(|| {
            let [kind, arcs, area, chance] = &cells;
            let name = format!("{kind}, {arcs} arcs, area {area}, chance {chance}");
            WidgetInfo::selected(WidgetType::SelectableLabel, true, selected, name)
        });
        if response.double_clicked() {
            controls.send(SelectCommand::GoTo(index));
        } else if response.clicked() {
            controls.send(SelectCommand::Select(Target::of(region)));
        }
        response.on_hover_text("Click to select, double-click to go there");
    }
}
