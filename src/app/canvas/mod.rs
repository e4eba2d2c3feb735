//! The canvas is the picture in the middle of the window. This module reads the pointer on it, and draws marks over the
//! surface that the shaders paint.

mod hovering;
mod layers;
mod legend;
mod pointer;
mod shapes;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Id, LayerId};
use glam::DVec2;
pub(super) use legend::show_legend;
pub(super) use pointer::read_pointer;

use super::{
    features::{
        editing::Tool,
        focus::Focus,
        lessons::Teaching,
        overlay::{OverlayNow, landing_marks, rings, spotlight},
        playback::{Landings, Player, Revision, Surveyor, Timeline},
        selection::Hover,
        settings::Settings,
        solid::{self, Projected, SolidOnShow},
        view::{View, Viewport},
    },
    widgets::Room,
};
use crate::{
    figure::{
        Camera, Layer, Lens, Look, Mark, Palette, Pane, RegionPainter, Subject, Theme, highlights,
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

/// Cached marks stay good for as long as all of these stay the same.
#[derive(PartialEq)]
pub(super) struct CacheKey {
    discs: Revision,
    regions: Option<Revision>,
    look: Look,
    theme: Theme,
    viewport: Viewport,
}

impl CacheKey {
    fn of(picture: &PictureSources) -> Self {
        Self {
            discs: picture.timeline.revision(),
            regions: picture.surveyor.revision(),
            look: Look { walk: None, traced: picture.look().traced.floor(), ..picture.look().clone() },
            theme: picture.settings.theme,
            viewport: picture.view.viewport,
        }
    }
}

/// This keeps the shapes of one pane's layers and selection, which change far less often than its other marks.
#[derive(Default)]
pub(super) struct ShapeCache(Option<(CacheKey, Vec<egui::Shape>)>);

impl ShapeCache {
    fn paint(&mut self, painter: &egui::Painter, picture: &PictureSources, marks: impl FnOnce() -> Vec<Mark>) {
        let key = CacheKey::of(picture);
        self.0.take_if(|(old, _)| *old != key);
        let (_, shapes) = self.0.get_or_insert_with(|| (key, shapes::shapes(painter, marks())));
        painter.extend(shapes.iter().cloned());
    }
}

pub(super) fn paint(
    room: Res<Room>,
    picture: PictureSources,
    (player, tool, hover): (Res<Player>, Res<Tool>, Res<Hover>),
    overlay: OverlayNow,
    (teaching, focus, landings): (Res<Teaching>, Res<Focus>, Res<Landings>),
    mut caches: Local<[ShapeCache; 2]>,
) {
    let (subject, overlay) = (picture.subject(), overlay.get());
    let labels = teaching.labels(&picture.timeline);
    let painter_for = |Pane { corner, size }| {
        let rect = egui::Rect::from_min_max(shapes::position(corner), shapes::position(corner + size));
        room.ctx.layer_painter(LayerId::background()).with_clip_rect(rect)
    };
    let lit = teaching.spotlight.filter(|thing| !matches!(thing, Thing::Readout(_)));
    let landing = |lens: &dyn Lens| landing_marks(&subject, picture.surveyor.latest(), lens, landings.under_way());
    let pointed_out = |lens: &dyn Lens| {
        [rings(&subject, lens, &focus), hovering::marks(&picture, lens, &hover, &player, *tool, &focus)].concat()
    };
    let passing = |lens: &dyn Lens| [overlay.marks(&subject, lens), subject.walker_marks(lens)].concat();
    if let [Some(pane), _] = picture.view.panes() {
        let (painter, camera) = (painter_for(pane), picture.camera());
        caches[0].paint(&painter, &picture, || layers::marks(&picture, &camera));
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
    }
    if let Some(solid @ Projected { view, tints, .. }) = picture.solid.get() {
        let painter = painter_for(view.pane);
        caches[1].paint(&painter, &picture, || {
            let layers = layer_marks(&subject, view, tints);
            [layers, view.marks_all_round(tints, |lens| subject.selection_marks(lens))].concat()
        });
        let mut marks = view.marks(tints, landing);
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
    }
}

/// Hides again what has been drawn outside a tile that is shown alone.
fn lone_tile_veil(subject: &Subject, camera: &Camera) -> Option<Mark> {
    (!subject.look.shows(Layer::Copies)).then(|| Mark::Fill(camera.outside_tile(), subject.palette.background))
}
