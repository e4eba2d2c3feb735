//! These marks lie over the map: the selection, and the layers that the shader does not paint.

use super::{MARKED_TILES, MAX_SHAPES, PictureSources};
use crate::figure::{Camera, Layer, Lens, Mark, RegionPainter, thinned, tile_marks};

/// Regions and fine discs get no shapes while the largest discs have a radius below this many points, since nobody
/// could make them out.
const LEGIBLE_RADIUS: f64 = 2.0;

pub(super) fn marks(picture: &PictureSources, camera: &Camera) -> Vec<Mark> {
    let (look, palette, latest) = (picture.look(), picture.palette(), picture.surveyor.latest());
    let mut marks = Vec::new();
    let legible = picture.timeline.parking().largest_tile_radius() * camera.scale > LEGIBLE_RADIUS;
    if legible && let Some(painter) = picture.region_painter(camera) {
        if look.shows(Layer::Regions) {
            let fills = painter.fills(RegionPainter::ground(look, palette, latest), true);
            marks.extend(thinned(&picture.subject(), camera, fills));
        }
        if look.shows(Layer::FineDiscs) {
            painter.allow(MAX_SHAPES);
            marks.extend(painter.covers());
        }
    }
    if camera.is_close_up() && look.shows(Layer::Tile) {
        let edges = camera.tiles(camera.horizon, 0.0).into_iter().flat_map(|frame| camera.tile_boundary(frame).lines());
        marks.push(Mark::Stroke(edges.collect(), palette.tile_copy, 1.0));
    }
    if let Some(survey) = latest.filter(|_| look.shows(Layer::Markers)) {
        // A survey that lags still knows where holes were, and the grid knows which of them are left.
        let is_current = picture.survey().is_some();
        let painter = RegionPainter::new(camera, survey, look, palette, 1.0, MARKED_TILES);
        painter.allow(MAX_SHAPES / 2);
        marks
            .extend(painter.markers(|region| is_current || picture.timeline.blockers(region.deepest, None).is_empty()));
    }
    marks.extend(picture.subject().selection_marks(camera));
    marks.extend(tile_marks(camera, look, palette, 1.0));
    marks
}
