//! The canvas is the picture in the middle of the window. This module reads the pointer on it, and draws marks over the
//! surface that the shaders paint.

mod cache;
mod hovering;
mod layers;
mod legend;
mod pointer;
mod shapes;

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Id, LayerId};
use cache::ShapeCache;
use glam::DVec2;
pub(super) use legend::show_legend;
pub(super) use pointer::read_pointer;

use super::{
    features::{
        editing::Tool,
        focus::Focus,
        lag::Lag,
        lessons::Teaching,
        overlay::{OverlayNow, landing_marks, rings, spotlight},
        playback::{Landings, Player, Step, Surveyor, Timeline},
        selection::Hover,
        settings::Settings,
        solid::{self, Projected, SolidOnShow},
        view::{View, Viewport},
    },
    widgets::Room,
};
use crate::{
    figure::{
        Camera, Layer, Lens, Look, Mark, Palette, Pane, RegionPainter, Subject, highlights,
        solid::{Form, layer_marks, paper_marks, ray_marks},
        tile_marks,
    },
    lessons::Thing,
    regions::Survey,
};

/// About this many copies of the tile get marks.
const MARKED_TILES: f64 = 160.0;
/// A frame has at most this many shapes of one sort, so that it stays quick to draw.
const MAX_SHAPES: usize = 1500;

/// The surface is painted in this set, when the frame's commands have been carried out and before the marks over it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PaintSurface;

pub(super) fn id() -> Id {
    Id::new("canvas")
}

fn vector(position: egui::Pos2) -> DVec2 {
    DVec2::new(position.x.into(), position.y.into())
}

/// These are the resources that the picture is made from.
#[derive(SystemParam)]
pub(super) struct PictureSources<'w> {
    pub timeline: Res<'w, Timeline>,
    pub surveyor: Res<'w, Surveyor>,
    pub view: Res<'w, View>,
    pub settings: Res<'w, Settings>,
    pub solid: Res<'w, SolidOnShow>,
}

impl PictureSources<'_> {
    pub fn camera(&self) -> Camera {
        self.view.camera(self.timeline.parking().space())
    }

    pub fn look(&self) -> &Look {
        self.view.look()
    }

    pub fn palette(&self) -> &'static Palette {
        self.settings.palette()
    }

    /// Returns the regions of the discs shown, or `None` while they are still being surveyed.
    pub fn survey(&self) -> Option<&Survey> {
        self.surveyor.current(&self.timeline)
    }

    pub fn subject(&self) -> Subject<'_> {
        solid::subject(&self.timeline, &self.surveyor, &self.view, &self.settings)
    }

    fn region_painter<'a>(&'a self, lens: &'a dyn Lens) -> Option<RegionPainter<'a>> {
        self.subject().region_painter(lens, MARKED_TILES).inspect(|painter| painter.allow(MAX_SHAPES))
    }
}

/// Gives the picture the room that the panels have left.
pub(super) fn place(room: Res<Room>, mut view: ResMut<View>) {
    let corner = vector(room.rest.min);
    let pixels_per_point = room.ctx.pixels_per_point().into();
    view.viewport = Viewport { corner, size: vector(room.rest.max) - corner, pixels_per_point };
}

pub(super) fn paint(
    room: Res<Room>,
    picture: PictureSources,
    (player, tool, hover): (Res<Player>, Res<Tool>, Res<Hover>),
    overlay: OverlayNow,
    (teaching, focus, landings): (Res<Teaching>, Res<Focus>, Res<Landings>),
    mut lag: ResMut<Lag>,
    mut caches: Local<[ShapeCache; 4]>,
) {
    let (subject, overlay) = (picture.subject(), Arc::new(overlay.get()));
    let [map_layers, map_step, solid_layers, solid_step] = &mut *caches;
    let labels = teaching.labels(&picture.timeline);
    let painter_for = |Pane { corner, size }| {
        let rect = egui::Rect::from_min_max(shapes::position(corner), shapes::position(corner + size));
        room.ctx.layer_painter(LayerId::background()).with_clip_rect(rect)
    };
    // A spotlight has a budget of shapes, so of many discs it would light only a few.
    let shows_many = picture.timeline.shows_many();
    let lit = teaching.spotlight.filter(|thing| !matches!(thing, Thing::Readout(_)) && !shows_many);
    // These two steps mark every region.
    let step = picture.timeline.last_move().map(|last| last.step);
    let slow_step = step.filter(|step| shows_many && matches!(step, Step::Sew | Step::Cover));
    let landing = |lens: &dyn Lens| landing_marks(&subject, picture.surveyor.latest(), lens, landings.under_way());
    let pointed_out = |lens: &dyn Lens| {
        [rings(&subject, lens, &focus), hovering::marks(&picture, lens, &hover, &player, *tool, &focus)].concat()
    };
    let passing = |lens: &dyn Lens| {
        let quick_step = if slow_step.is_none() { overlay.marks(&subject, lens) } else { Vec::new() };
        [quick_step, subject.walker_marks(lens)].concat()
    };
    if let [Some(pane), _] = picture.view.panes() {
        let (painter, camera) = (painter_for(pane), picture.camera());
        painter.extend(shapes::shapes(&painter, layers::lagging_markers(&picture, &camera)));
        let seen = Arc::new(picture.camera());
        let lens = Arc::clone(&seen);
        map_layers.paint(&painter, (&picture, None), &mut lag, move |subject| layers::marks(subject, &lens));
        let mut marks = [landing(&camera), pointed_out(&camera)].concat();
        if !marks.is_empty() && !subject.look.shows(Layer::Copies) {
            marks.extend(tile_marks(&camera, subject.look, subject.palette, subject.pen));
        }
        marks.extend(passing(&camera));
        if let Some(thing) = lit {
            marks.push(highlights::veil(subject.palette));
            marks.extend(spotlight(&subject, &camera, thing, labels));
            marks.extend(lone_tile_veil(&subject, &camera).filter(|_| thing != Thing::Layer(Layer::Tile)));
        }
        painter.extend(shapes::shapes(&painter, marks));
        if slow_step.is_some() {
            let overlay = Arc::clone(&overlay);
            map_step.paint(&painter, (&picture, slow_step), &mut lag, move |subject| overlay.marks(subject, &*seen));
        }
    }
    if let Some(solid @ Projected { view, tints, .. }) = picture.solid.get() {
        let painter = painter_for(view.pane);
        let seen = (Arc::clone(view), Arc::clone(tints));
        solid_layers.paint(&painter, (&picture, None), &mut lag, move |subject| {
            let (view, tints) = &seen;
            let layers = layer_marks(subject, view, tints);
            [layers, view.marks_all_round(tints, |lens| subject.selection_marks(lens))].concat()
        });
        // The balls of a cluster land by falling, and need no marks for it.
        let mut marks = if view.balls.is_some() { Vec::new() } else { view.marks(tints, landing) };
        marks.extend(view.marks_all_round(tints, |lens| [pointed_out(lens), passing(lens)].concat()));
        marks.extend(paper_marks(&subject, view));
        if let Form::Model(_, model) = solid.form() {
            marks.extend(ray_marks(&subject, view, model, hover.point));
        }
        if let Some(thing) = lit {
            marks.push(highlights::veil(subject.palette));
            marks.extend(view.marks_all_round(tints, |lens| spotlight(&subject, lens, thing, labels)));
        }
        painter.extend(shapes::shapes(&painter, marks));
        if slow_step.is_some() {
            let (view, tints) = (Arc::clone(view), Arc::clone(tints));
            solid_step.paint(&painter, (&picture, slow_step), &mut lag, move |subject| {
                view.marks_all_round(&tints, |lens| overlay.marks(subject, lens))
            });
        }
    }
}

/// Hides again what has been drawn outside a tile that is shown alone.
fn lone_tile_veil(subject: &Subject, camera: &Camera) -> Option<Mark> {
    (!subject.look.shows(Layer::Copies)).then(|| Mark::Fill(camera.outside_tile(), subject.palette.background))
}
