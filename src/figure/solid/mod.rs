//! The solid view: the surface in three dimensions, painted with the same layers as the map.
//!
//! The mesh is projected and its triangles are listed by cell of the screen. A pixel looks through its cell's list for
//! what is in front, and behind that if it can see through. The shader, the figures and the pointer all do just that.

mod balls;
mod cluster;
mod lens;
pub(super) mod look;
mod paint;
mod paint_balls;
mod paper;
#[cfg(test)]
mod tests;
mod tints;
mod view;

use std::sync::Arc;

#[cfg(feature = "gui")]
pub(crate) use balls::Falling;
pub(crate) use cluster::Cluster;
use glam::DVec2;
pub(crate) use look::SolidLook;
pub(crate) use paper::paper_marks;
#[cfg(feature = "gui")]
pub(crate) use tints::RegionStyle;
pub(crate) use tints::Tints;
pub(crate) use view::SolidView;

use super::{
    Colour, Drawing, Layer, Lens, Look, Mark, Pane, Panes, Subject,
    marks::lens::Trace,
    seams::{self, Lighting},
    subject::Extras,
};
use crate::{
    Space,
    geometry::Point,
    solid::{
        Model, Paper, Solid,
        stages::{Moment, pair_count, stage_of},
    },
};

/// About `TILES` copies of the tile get marks on a model, and at most `SHAPES` shapes of one sort are drawn.
const TILES: f64 = 30.0;
const SHAPES: usize = 500;

/// These widths are in pens. A wall or an open seam is drawn wider, because only the half on the tile shows.
const SEAM_WIDTH: f64 = 2.4;
const OPEN_SEAM_WIDTH: f64 = 6.0;
/// A lit edge is drawn over the solid, this wide. Where the solid hides it, it is half as wide and has this opacity.
const LIT_SEAM_WIDTH: f64 = 6.0;
const LIT_BEHIND: f64 = 0.7;

/// The lines that are part of the surface's paint.
pub(crate) struct SurfaceLines {
    /// The colour of each pair of edges, or on the globe that of the graticule.
    pub colours: Vec<Colour>,
    /// The width in pens of each pair of edges.
    pub seam_widths: Vec<f64>,
}

pub(crate) fn surface_lines(subject: &Subject) -> SurfaceLines {
    let Subject { palette, look, .. } = *subject;
    let tile = subject.parking.tile();
    let mut colours: Vec<_> = match pair_count(tile) {
        0 => vec![palette.graticule],
        pairs => (0..pairs).map(|pair| seams::colour(tile, look, palette, pair)).collect(),
    };
    if !subject.marks_layer(Layer::Tile) {
        // A wall is part of the edge of a region that is lifted out.
        let is_kept = |pair| subject.is_faded() && seams::is_wall(tile, pair);
        colours
            .iter_mut()
            .enumerate()
            .filter(|&(pair, _)| !is_kept(pair))
            .for_each(|(_, colour)| *colour = Colour([0; 4]));
    }
    let is_open = matches!(Form::of(subject), Form::Glued(_, share) if share < 1.0);
    let width = |pair| match Lighting::of(tile, look, pair) {
        Lighting::Usual if is_open || seams::is_wall(tile, pair) => OPEN_SEAM_WIDTH,
        Lighting::Unlit if stage_of(tile, pair) > Moment::at(tile, look.solid.glued).stage => OPEN_SEAM_WIDTH,
        _ => SEAM_WIDTH,
    };
    SurfaceLines { colours, seam_widths: (0..pair_count(tile)).map(width).collect() }
}

/// Which solid is on show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// A space, and the share by which it is glued up.
    Glued(Space, f64),
    Model(Space, Model),
    Cluster(Cluster),
    /// The selected band has flown this share of the way to its paper shape.
    Band(f64),
}

impl Form {
    pub fn of(subject: &Subject) -> Self {
        let (space, look) = (subject.parking.space(), subject.look);
        if let Some(cluster) = Cluster::shown(look, subject.parking) {
            return Self::Cluster(cluster);
        }
        match (subject.band().and(look.solid.flown()), model_of(space, look)) {
            (Some(flown), _) => Self::Band(flown),
            (None, Some(model)) => Self::Model(space, model),
            (None, None) => Self::Glued(space, glued_share(look)),
        }
    }

    pub fn solid(self, subject: &Subject) -> Solid {
        let paper = || Paper::of(subject.parking.space(), subject.survey?, subject.band()?).map(Arc::new);
        match self {
            Self::Band(flown) if let Some(paper) = paper() => Solid::relaxing(paper, flown),
            _ => surface_solid(subject.parking.space(), subject.look),
        }
    }
}

/// Makes the solid in which a look shows the whole surface.
pub(crate) fn surface_solid(space: Space, look: &Look) -> Solid {
    model_of(space, look).map_or_else(|| Solid::glued(space, glued_share(look)), Model::solid)
}

fn model_of(space: Space, look: &Look) -> Option<Model> {
    Model::new(space.curvature(), look.projection).filter(|_| look.panes == Panes::Model)
}

/// A band leaves the closed surface, however far the solid view has that glued up.
fn glued_share(look: &Look) -> f64 {
    if look.panes == Panes::Region { 1.0 } else { look.solid.glued }
}

pub(super) fn draw_solid(subject: &Subject, extras: &Extras, drawing: &mut Drawing) {
    let form = Form::of(subject);
    let pane = Pane { corner: DVec2::ZERO, size: drawing.extent() };
    let view = SolidView::new(subject, Arc::new(form.solid(subject)), pane);
    let tints = Tints::new(subject);
    let surface = extras.painted_surface.clone().or_else(|| paint::paint(subject, &view, &tints));
    drawing.add("surface", surface.map(Mark::Image).into_iter().collect());
    drawing.add("marks", layer_marks(subject, &view, &tints));
    drawing.add("selection", view.marks_all_round(&tints, |lens| subject.selection_marks(lens)));
    if let Some(overlay) = &extras.overlay {
        drawing.add("overlay", view.marks_all_round(&tints, |lens| overlay(subject, lens)));
    }
    drawing.add("walker", view.marks_all_round(&tints, |lens| subject.walker_marks(lens)));
    drawing.add("edges", paper_marks(subject, &view));
    if let Form::Model(_, model) = form {
        drawing.add("ray", ray_marks(subject, &view, model, None));
    }
}

/// Draws the layers that are not part of the surface's paint.
pub(crate) fn layer_marks(subject: &Subject, view: &SolidView, tints: &Tints) -> Vec<Mark> {
    [lit_edge_marks(subject, view), view.marks(tints, |lens| marks_in_sight(subject, lens))].concat()
}

/// Draws the two edges that are being glued. They show through the solid, so that they can be followed until they meet.
fn lit_edge_marks(subject: &Subject, view: &SolidView) -> Vec<Mark> {
    let Subject { look, palette, pen, .. } = *subject;
    let edges = seams::lit_edges(&view.tile, look, palette).into_iter().filter(|_| subject.marks_layer(Layer::Tile));
    let draw = |(colour, points): (Colour, Vec<Point>)| {
        let places = points.into_iter().filter_map(|p| view.solid.place(p));
        let trace = Trace(places.map(|place| view.see(place.position)).collect());
        let whole = vec![trace.0.iter().map(|&(at, _)| at).collect()];
        let width = LIT_SEAM_WIDTH * pen;
        [Mark::Stroke(whole, colour.alpha(LIT_BEHIND), width / 2.0), Mark::Stroke(trace.lines(), colour, width)]
    };
    edges.flat_map(draw).collect()
}

fn marks_in_sight(subject: &Subject, lens: &dyn Lens) -> Vec<Mark> {
    let mut marks = Vec::new();
    if let Some(painter) = subject.region_painter(lens, TILES) {
        if subject.marks_layer(Layer::FineDiscs) {
            painter.allow(SHAPES);
            marks.extend(painter.covers());
        }
        if subject.marks_layer(Layer::Markers) {
            painter.allow(SHAPES);
            marks.extend(painter.markers(|_| true));
        }
    }
    if subject.marks_layer(Layer::Tile) {
        marks.extend(seams::arrows(lens, subject.look, subject.palette, subject.pen));
    }
    marks
}

/// Draws the ray that projects a point of a model onto its map. If no point is given, it takes one that is in good
/// sight.
pub(crate) fn ray_marks(subject: &Subject, view: &SolidView, model: Model, p: Option<Point>) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    let p = p.unwrap_or_else(|| view.tile.curvature.polar(1.35, -0.35));
    let stops = model.ray(p).into_iter().chain(model.pole());
    let stops: Vec<_> = stops.map(|stop| view.screen_from_space(stop)).collect();
    let lines = vec![stops.clone()];
    let mut marks =
        vec![Mark::Stroke(lines.clone(), palette.halo, 4.4 * pen), Mark::Stroke(lines, palette.highlight, 2.0 * pen)];
    marks.extend(stops.into_iter().flat_map(|at| Mark::dot(at, 1.4 * pen, palette.highlight, palette.halo)));
    marks
}
