//! Fits the views of a picture tightly round the tile, or round the solid that it is glued into.

use std::sync::Arc;

use glam::{DVec2, Vec3Swizzles};

use crate::{
    figure::{
        Camera, Layer, Lens, Look, Pane, Panes, Subject,
        solid::{Form, SolidView},
    },
    geometry::{ORIGIN, Projection},
};

/// This many pens are left round the outline, for the arrows on the tile's edges.
pub(super) const MARGIN: f64 = 9.0;
/// A view is measured in a pane of this size, to learn its shape.
const TRIAL: Pane = Pane { corner: DVec2::ZERO, size: DVec2::splat(1000.0) };

/// Returns a look that has the whole tile in the middle, without its copies.
pub(super) fn centred(subject: &Subject) -> Look {
    let mut look = Look { zoom: 1.0, ..subject.look.clone() };
    look.show(Layer::Copies, false);
    // The sphere has no edges, so any point of it may be the middle.
    if subject.parking.tile().has_edges() {
        look.centre = ORIGIN.to_array();
    }
    look.solid.zoom = 1.0;
    look.solid.shift = DVec2::ZERO;
    look
}

/// Sets the views of a [`centred`] subject side by side in this width. It returns their panes, which start at the top,
/// and the look that fills them.
pub(super) fn fit(subject: &Subject, width: f64) -> ([Option<Pane>; 2], Look) {
    let (margin, mut look) = ((MARGIN * subject.pen).min(width / 8.0), subject.look.clone());
    let [has_map, has_solid] = look.panes.split(TRIAL.corner, TRIAL.size).map(|pane| pane.is_some());
    let solid = has_solid.then(|| Arc::new(Form::of(subject).solid(subject)));
    let view_in = |pane| solid.clone().map(|solid| SolidView::new(subject, solid, pane));
    let shapes = [has_map.then(|| tile_size(subject, TRIAL)), view_in(TRIAL).map(|view| solid_bounds(&view).size)];

    // The views get one height, so each has a width in proportion to its own shape.
    let aspects = shapes.map(|shape| shape.map_or(0.0, |shape| shape.x / shape.y));
    let views = if look.panes == Panes::Both { 2.0 } else { 1.0 };
    let inner_height = (width - 2.0 * views * margin) / (aspects[0] + aspects[1]);
    let height = (inner_height + 2.0 * margin).round().max(1.0);
    let divide = if has_map { (aspects[0] * inner_height + 2.0 * margin).round().min(width) } else { 0.0 };
    let pane = |from: f64, to: f64| Pane { corner: DVec2::X * from, size: DVec2::new(to - from, height) };
    let panes = [has_map.then(|| pane(0.0, divide)), has_solid.then(|| pane(divide, width))];

    let zoom_to_fill = |pane: Pane, size: DVec2| ((pane.size - 2.0 * margin).max(DVec2::ONE) / size).min_element();
    if let Some(pane) = panes[0] {
        look.zoom = zoom_to_fill(pane, tile_size(subject, pane));
    }
    if let Some(view) = panes[1].and_then(view_in) {
        let bounds = solid_bounds(&view);
        look.solid.zoom = zoom_to_fill(view.pane, bounds.size);
        look.solid.shift = (view.pane.middle() - bounds.middle()) * DVec2::new(1.0, -1.0) / view.scale;
    }
    (panes, look)
}

/// Measures the tile on the map, in pixels. Every tile is symmetric about its middle.
fn tile_size(subject: &Subject, pane: Pane) -> DVec2 {
    let Subject { parking, look, .. } = *subject;
    let camera = Camera::new(parking.space(), look, pane.corner, pane.size);
    let tile = &camera.tile;
    let reach = |point: &DVec2| (*point - camera.middle).abs();
    let is_endless = look.projection == Projection::Gnomonic && tile.corner_extent(look.projection).is_none();
    if !tile.has_edges() || is_endless {
        // A map that has no end is cut off where the usual view cuts it.
        let rim = look.projection.rim(tile.curvature);
        return DVec2::splat(rim.map_or(pane.size.min_element(), |rim| 2.0 * rim * camera.scale));
    }
    let outline = camera.tile_boundary(camera.view_from_world).0;
    // Only a box shows the parts of its discs that hang over its walls.
    let overhang = if tile.has_seams() { 0.0 } else { parking.largest_tile_radius() * camera.scale };
    2.0 * (outline.iter().map(|(point, _)| reach(point)).fold(DVec2::ZERO, DVec2::max) + overhang)
}

fn solid_bounds(view: &SolidView) -> Pane {
    let places = view.vertices.iter().map(|vertex| vertex.screen.xy());
    let places = places.chain(view.solid.pole.map(|pole| view.project(pole).xy()));
    let places = places.chain(view.balls.iter().flat_map(|balls| &balls.list).flat_map(|ball| ball.bounds()));
    let widen = |[low, high]: [DVec2; 2], place| [low.min(place), high.max(place)];
    let [low, high] = places.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], widen);
    Pane { corner: low, size: (high - low).max(DVec2::ONE) }
}
