//! These marks lie over the map: the selection, and the layers that the shader does not paint.

use super::{MARKED_TILES, MAX_SHAPES, PictureSources};
use crate::{
    figure::{Camera, Layer, Lens, Mark, RegionPainter, Subject, thinned, tile_marks},
    regions::Survey,
};

/// Regions and fine discs get no shapes while the largest discs have a radius below this many points, since nobody
/// could make them out.
const LEGIBLE_RADIUS: f64 = 2.0;
/// A marker takes two shapes.
const MAX_MARKERS: usize = MAX_SHAPES / 2;
/// A frame of a large run has the time to look through this many regions of a survey that lags.
const MOST_LAGGING_REGIONS: usize = 10_000;

pub(super) fn marks(subject: &Subject, camera: &Camera) -> Vec<Mark> {
    let Subject { look, palette, survey, .. } = *subject;
    let (mut marks, painter) = (Vec::new(), subject.region_painter(camera, MARKED_TILES));
    let legible = subject.parking.largest_tile_radius() * camera.scale > LEGIBLE_RADIUS;
    if legible && let Some(painter) = &painter {
        painter.allow(MAX_SHAPES);
        if look.shows(Layer::Regions) {
            let fills = painter.fills(RegionPainter::ground(look, palette, survey), true);
            marks.extend(thinned(subject, camera, fills));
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
    if let Some(painter) = painter.filter(|_| look.shows(Layer::Markers)) {
        painter.allow(MAX_MARKERS);
        marks.extend(painter.markers(|_| true));
    }
    marks.extend(subject.selection_marks(camera));
    marks.extend(tile_marks(camera, look, palette, 1.0));
    marks
}

/// Marks the tiny regions while their survey lags, unless they are many. The last survey still knows where holes were,
/// and the listing knows which of them are left.
pub(super) fn lagging_markers(picture: &PictureSources, camera: &Camera) -> Vec<Mark> {
    let (timeline, look) = (&picture.timeline, picture.look());
    let is_wanted = look.shows(Layer::Markers) && picture.survey().is_none() && timeline.is_listed();
    let is_quick = |survey: &&Survey| !timeline.is_large() || survey.regions.len() <= MOST_LAGGING_REGIONS;
    let Some(survey) = picture.surveyor.latest().filter(|_| is_wanted).filter(is_quick) else { return Vec::new() };
    let painter = RegionPainter::new(camera, survey, look, picture.palette(), 1.0, MARKED_TILES);
    painter.allow(MAX_MARKERS);
    painter.markers(|region| timeline.blockers(region.deepest, None).is_empty())
}
