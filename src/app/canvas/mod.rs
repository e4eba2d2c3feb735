//! The picture in the middle: its input, and the marks drawn over the shader's surface.

mod input;
mod paint;
mod pointing;
mod stepping;

use bevy_egui::egui::{self, Sense, Ui};
use glam::DVec2;

use super::state::Desk;
use crate::figure::{Camera, Layer, Look, Mark, RegionPainter, Theme, tile_marks};

/// About how many copies of the tile get marks, and the most shapes of one sort in a frame.
const TILES: f64 = 160.0;
const SHAPES: usize = 1500;

#[derive(Default)]
pub(super) struct Canvas {
    grip: input::Grip,
    /// The layers, tessellated, and what they were made from.
    layers: Option<(LayersKey, Vec<egui::Shape>)>,
}

/// The survey's revision, the discs shown and their lineage, the look, the theme and the canvas.
type LayersKey = (u64, usize, u64, Look, Theme, egui::Rect);

impl Canvas {
    /// Returns what to say about the place under the pointer.
    pub fn ui(&mut self, ui: &mut Ui, desk: &mut Desk) -> Option<String> {
        // Keys move the view without the canvas having the focus, so Tab may pass it by.
        let (rect, response) =
            ui.allocate_exact_size(ui.available_size().max(egui::Vec2::ZERO), Sense::CLICK | Sense::DRAG);
        (desk.view.corner, desk.view.size) = (vector(rect.min), vector(rect.max) - vector(rect.min));
        desk.view.pixels_per_point = ui.pixels_per_point();
        let pointer = self.grip.handle(&response, desk);
        desk.surveyor.refresh(&mut desk.run);

        let (camera, painter) = (desk.camera(), ui.painter_at(rect));
        let key = (
            desk.surveyor.revision(),
            desk.run.shown(),
            desk.run.lineage(),
            desk.view.look.clone(),
            desk.prefs.theme,
            rect,
        );
        self.layers.take_if(|(old, _)| *old != key);
        let (_, layers) = self.layers.get_or_insert_with(|| (key, paint::shapes(&painter, layer_marks(desk, &camera))));
        painter.extend(layers.iter().cloned());
        let mut marks = pointing::selection_marks(desk, &camera);
        // The tile's outline stays above the selection, and so does the veil that hides all but a lone tile.
        if !marks.is_empty() {
            let on_top = |mark: &Mark| matches!(mark, Mark::Stroke(..)) || !desk.view.look.shows(Layer::Copies);
            marks.extend(tile_marks(&camera, &desk.view.look, desk.palette(), 1.0).into_iter().filter(on_top));
        }
        marks.extend(stepping::marks(desk, &camera));
        let remark = pointer.map(|pointer| pointing::ghost(desk, &camera, pointer, &mut marks));
        painter.extend(paint::shapes(&painter, marks));
        remark
    }
}

fn vector(position: egui::Pos2) -> DVec2 {
    DVec2::new(position.x.into(), position.y.into())
}

/// A painter for the regions of the discs shown, once they are known.
fn region_painter<'a>(desk: &'a Desk, camera: &'a Camera) -> Option<RegionPainter<'a>> {
    let painter =
        RegionPainter::new(camera, desk.surveyor.current(&desk.run)?, &desk.view.look, desk.palette(), 1.0, TILES);
    painter.allow(SHAPES);
    Some(painter)
}

/// The layers that the shader does not paint.
fn layer_marks(desk: &Desk, camera: &Camera) -> Vec<Mark> {
    let (look, palette) = (&desk.view.look, desk.palette());
    let mut marks = Vec::new();
    // Shapes for discs of a pixel or two would add nothing.
    let legible = desk.run.parking().radius() * camera.scale > 2.0;
    if legible && let Some(painter) = region_painter(desk, camera) {
        if look.shows(Layer::Regions) {
            marks.extend(painter.fills(RegionPainter::ground(look, palette, desk.surveyor.latest()), true));
        }
        if look.shows(Layer::FineDiscs) {
            painter.allow(SHAPES);
            marks.extend(painter.covers());
        }
    }
    if camera.horizon <= super::surface::CLOSE_UP && look.shows(Layer::Tile) {
        let edges = camera.tiles(camera.horizon, 0.0).into_iter().flat_map(|frame| camera.tile_boundary(frame).lines());
        marks.push(Mark::Stroke(edges.collect(), palette.tile_copy, 1.0));
    }
    if let Some(survey) = desk.surveyor.latest().filter(|_| look.shows(Layer::Markers)) {
        // A survey that lags still knows where holes were, and the grid knows which of them are left.
        let current = desk.surveyor.current(&desk.run).is_some();
        let painter = RegionPainter::new(camera, survey, look, palette, 1.0, TILES);
        painter.allow(SHAPES / 2);
        marks.extend(painter.markers(|region| current || desk.blockers(region.deepest, None).is_empty()));
    }
    marks.extend(tile_marks(camera, look, palette, 1.0));
    marks
}
