//! The solid view: the surface in three dimensions, painted with the same layers as the map.
//!
//! The mesh is projected and its triangles are listed by cell of the screen. A pixel looks through its cell's list for
//! what is in front, and behind that if it can see through. The shader, the figures and the pointer all do just that.

mod lens;
mod look;
mod paint;
mod tints;
mod view;

use std::sync::Arc;

use glam::DVec2;
pub(crate) use look::SolidLook;
#[cfg(feature = "gui")]
pub(crate) use tints::RegionStyle;
pub(crate) use tints::Tints;
pub(crate) use view::SolidView;

use super::{
    Colour, Drawing, Layer, Lens, Look, Mark, Pane, Panes, Subject,
    seams::{self, Lighting},
    subject::Extras,
};
use crate::{
    Space,
    geometry::Point,
    solid::{
        Model, Solid,
        stages::{Moment, pair_count, stage_of},
    },
};

/// About `TILES` copies of the tile get marks on a model, and at most `SHAPES` shapes of one sort are drawn.
const TILES: f64 = 30.0;
const SHAPES: usize = 500;

/// These widths are in pens. A wall or an open seam is drawn wider, because only the half on the tile shows.
const SEAM_WIDTH: f64 = 2.4;
const OPEN_SEAM_WIDTH: f64 = 6.0;
const LIT_SEAM_WIDTH: f64 = 11.0;
const GRATICULE_OPACITY: f64 = 0.3;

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
        0 => vec![palette.text.alpha(GRATICULE_OPACITY)],
        pairs => (0..pairs).map(|pair| seams::colour(tile, look, palette, pair)).collect(),
    };
    if !subject.marks_layer(Layer::Tile) {
        // A wall is part of the edge of a region that is lifted out.
        let is_kept = |pair| subject.lifted().is_some() && seams::is_wall(tile, pair);
        colours
            .iter_mut()
            .enumerate()
            .filter(|&(pair, _)| !is_kept(pair))
            .for_each(|(_, colour)| *colour = Colour([0; 4]));
    }
    let is_open = matches!(Form::of(subject.parking.space(), look), Form::Glued(_, share) if share < 1.0);
    let width = |pair| match Lighting::of(tile, look, pair) {
        Lighting::Lit => LIT_SEAM_WIDTH,
        Lighting::Usual if is_open || seams::is_wall(tile, pair) => OPEN_SEAM_WIDTH,
        Lighting::Unlit if stage_of(tile, pair) > Moment::at(tile, look.solid.glued).stage => OPEN_SEAM_WIDTH,
        Lighting::Usual | Lighting::Unlit => SEAM_WIDTH,
    };
    SurfaceLines { colours, seam_widths: (0..pair_count(tile)).map(width).collect() }
}

/// Which solid is on show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// A space, and the share by which it is glued up.
    Glued(Space, f64),
    Model(Space, Model),
}

impl Form {
    pub fn of(space: Space, look: &Look) -> Self {
        let model = Model::new(space.curvature(), look.projection).filter(|_| look.panes == Panes::Model);
        model.map_or(Self::Glued(space, look.solid.glued), |model| Self::Model(space, model))
    }

    pub fn solid(self) -> Solid {
        match self {
            Self::Glued(space, share) => Solid::glued(space, share),
            Self::Model(_, model) => model.solid(),
        }
    }
}

pub(super) fn draw_solid(subject: &Subject, extras: &Extras, drawing: &mut Drawing) {
    let form = Form::of(subject.parking.space(), subject.look);
    let pane = Pane { corner: DVec2::ZERO, size: drawing.extent() };
    let view = SolidView::new(subject, Arc::new(form.solid()), pane);
    let tints = Tints::new(subject);
    let surface = extras.painted_surface.clone().or_else(|| paint::paint(subject, &view, &tints));
    drawing.add("surface", surface.map(Mark::Image).into_iter().collect());
    drawing.add("marks", view.marks(&tints, |lens| layer_marks(subject, lens)));
    drawing.add("selection", view.marks_all_round(&tints, |lens| subject.selection_marks(lens)));
    if let Some(overlay) = &extras.overlay {
        drawing.add("overlay", view.marks_all_round(&tints, |lens| overlay(subject, lens)));
    }
    drawing.add("walker", view.marks_all_round(&tints, |lens| subject.walker_marks(lens)));
    if let Form::Model(_, model) = form {
        drawing.add("ray", ray_marks(subject, &view, model, None));
    }
}

/// Draws the layers that are not part of the surface's paint.
pub(crate) fn layer_marks(subject: &Subject, lens: &dyn Lens) -> Vec<Mark> {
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
