//! The Regions tab: the list of all regions, and the search for rare kinds.

use bevy_egui::egui::{self, Align2, FontId, RichText, ScrollArea, Sense, Ui, vec2};

use super::{
    colour,
    inspector::inspector_ui,
    widgets::{button, choice, swatch},
};
use crate::{
    Region, RegionKind,
    app::state::{Desk, Selection},
    figure::{Colouring, RegionPainter},
    regions::Survey,
    text::{grouped, significant},
};

const ROW: f32 = 19.0;

/// The name of each column, and where its right-hand edge is.
const COLUMNS: [(&str, f32); 4] = [("kind", 0.36), ("arcs", 0.48), ("area", 0.74), ("chance", 0.99)];

/// The order of the list.
pub(super) struct List {
    column: usize,
    descending: bool,
    /// Indices of regions, and the survey and sorting that they are for.
    order: Vec<usize>,
    made_for: Option<(u64, usize, bool)>,
}

impl Default for List {
    fn default() -> Self {
        Self { column: 2, descending: true, order: Vec::new(), made_for: None }
    }
}

impl List {
    fn sort(&mut self, survey: &Survey, revision: u64) {
        let key = (revision, self.column, self.descending);
        if self.made_for.replace(key) == Some(key) {
            return;
        }
        // The survey has them largest first.
        self.order = (0..survey.regions.len()).rev().collect();
        match self.column {
            0 => self.order.sort_by_key(|&i| survey.regions[i].kind()),
            1 => self.order.sort_by_key(|&i| survey.regions[i].arcs()),
            _ => {}
        }
        if self.descending {
            self.order.reverse();
        }
    }
}

pub(super) fn chance(survey: &Survey, region: &Region) -> String {
    match 100.0 * region.area() / survey.free_area {
        percent if percent >= 0.01 => format!("{}%", significant(percent, 3)),
        percent => significant(percent / 100.0, 2),
    }
}

pub(super) fn regions_ui(ui: &mut Ui, desk: &mut Desk, list: &mut List) {
    if desk.panels.presenting {
        return inspector_ui(ui, desk);
    }
    colouring_ui(ui, desk);
    list_ui(ui, desk, list);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        ui.label("Find one");
        for kind in [RegionKind::Annulus, RegionKind::Strip, RegionKind::Moebius] {
            if button(ui, true, kind.noun(), "Search the seeds for a real run that has one, at this space and size") {
                desk.find_region(kind);
            }
        }
    });
    ui.checkbox(&mut desk.run.pause_on_kind, "Pause when a region changes its kind");
    inspector_ui(ui, desk);
}

fn colouring_ui(ui: &mut Ui, desk: &mut Desk) {
    let palette = desk.palette();
    let options = [
        (Colouring::Plain, "plain", "All free space alike"),
        (Colouring::Kind, "kind", "Polygon, annulus, strip, Möbius band or other"),
        (Colouring::Chance, "chance", "The chance of taking the next disc"),
    ];
    ui.horizontal(|ui| {
        ui.label("Colour by");
        choice(ui, &mut desk.view.look.colouring, &options);
    });
    let legend: Vec<_> = match desk.view.look.colouring {
        Colouring::Plain => vec![(palette.free, "free")],
        Colouring::Kind => {
            RegionKind::ALL.map(|kind| (palette.kind(kind), kind.noun().trim_end_matches(" band"))).into()
        }
        Colouring::Chance => [(1e-4, "0.01%"), (1e-3, "0.1%"), (1e-2, "1%"), (0.1, "10%"), (1.0, "100%")]
            .map(|(chance, name)| (palette.chance(chance), name))
            .into(),
    };
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (fill, name) in legend {
            swatch(ui, fill, false);
            ui.label(RichText::new(name).small().weak());
        }
    });
}

fn list_ui(ui: &mut Ui, desk: &mut Desk, list: &mut List) {
    let palette = desk.palette();
    let height = (ui.ctx().viewport_rect().height() * 0.45 - 200.0).clamp(4.0 * ROW, 16.0 * ROW);
    let (header, _) = ui.allocate_exact_size(vec2(ui.available_width() - 12.0, ROW - 4.0), Sense::hover());
    let text = |ui: &Ui, row: egui::Rect, column: usize, text: String, ink| {
        let (x, align) = if column == 0 {
            (row.left() + 20.0, Align2::LEFT_CENTER)
        } else {
            (header.left() + header.width() * COLUMNS[column].1, Align2::RIGHT_CENTER)
        };
        ui.painter().text(egui::pos2(x, row.center().y), align, text, FontId::proportional(12.0), colour(ink));
    };
    let mut left = header.left();
    for (column, (name, right)) in COLUMNS.into_iter().enumerate() {
        let cell = egui::Rect::from_x_y_ranges(left..=header.left() + header.width() * right, header.y_range());
        let response = ui.interact(cell, ui.id().with(name), Sense::click()).on_hover_text("Sort by this column");
        if response.clicked() {
            (list.descending, list.column) = (list.column != column || !list.descending, column);
        }
        let arrow = if list.column != column {
            ""
        } else if list.descending {
            " ↓"
        } else {
            " ↑"
        };
        text(
            ui,
            header,
            column,
            format!("{name}{arrow}"),
            if response.hovered() || response.has_focus() { palette.highlight } else { palette.faint_text },
        );
        left = cell.right();
    }

    let (selected, mut clicked, mut flown) = (desk.region_of(desk.view.selected), None, None);
    let survey = desk.surveyor.latest();
    survey.inspect(|survey| list.sort(survey, desk.surveyor.revision()));
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().scroll) = (0.0, egui::style::ScrollStyle::solid());
        let area =
            ScrollArea::vertical().id_salt("list").max_height(height).min_scrolled_height(height).auto_shrink(false);
        area.show_rows(ui, ROW, survey.map_or(0, |survey| survey.regions.len()), |ui, rows| {
            let Some(survey) = survey.filter(|survey| !survey.regions.is_empty()) else {
                ui.weak(if survey.is_some() { "None: the parking is complete." } else { "Working them out…" });
                return;
            };
            for &index in &list.order[rows] {
                let (region, (row, response)) =
                    (&survey.regions[index], ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click()));
                if selected == Some(index) || response.hovered() || response.has_focus() {
                    ui.painter().rect_filled(
                        row,
                        4,
                        colour(if selected == Some(index) { palette.accent } else { palette.widget }),
                    );
                }
                let fill = RegionPainter::colour(&desk.view.look, palette, survey, region);
                ui.painter().circle(
                    row.left_center() + vec2(10.0, 0.0),
                    4.5,
                    colour(fill),
                    (0.7, colour(palette.faint_text)),
                );
                let cells = [
                    region.kind().noun().into(),
                    grouped(region.arcs()),
                    significant(region.area(), 3),
                    chance(survey, region),
                ];
                cells.into_iter().enumerate().for_each(|(column, cell)| text(ui, row, column, cell, palette.text));
                clicked = response.clicked().then_some(region.deepest).or(clicked);
                flown = response
                    .on_hover_text("Click to select, double-click to go there")
                    .double_clicked()
                    .then_some(index)
                    .or(flown);
            }
        });
    });
    desk.view.selected = clicked.map(Selection::Region).or(desk.view.selected);
    flown.inspect(|&index| desk.go_to(index));
}
