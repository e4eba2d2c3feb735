//! The picture in the middle: the pointer on it, and the marks drawn over the shader's surface.

mod hovering;
mod layers;
mod pointer;
mod shapes;
mod stepping;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Id, LayerId};
use glam::DVec2;
pub(super) use pointer::read_pointer;

use super::{
    features::{
        editing::Tool,
        playback::{Player, Revision, Surveyor, Timeline},
        selection::Hover,
        settings::Settings,
        solid::{self, Projected, SolidOnShow},
        view::{View, Viewport},
    },
    widgets::Room,
};
use crate::{
    figure::{
        Camera, Layer, Lens, Look, Mark, Palette, Pane, RegionPainter, Subject, Theme,
        solid::{Form, layer_marks, ray_marks},
        tile_marks,
    },
    regions::Survey,
};

/// About how many copies of the tile get marks, and the most shapes of one sort in a frame.
const TILES: f64 = 160.0;
const SHAPES: usize = 1500;

pub(super) fn id() -> Id {
    Id::new("canvas")
}

fn vector(position: egui::Pos2) -> DVec2 {
    DVec2::new(position.x.into(), position.y.into())
}

/// All that the picture is made from.
#[derive(SystemParam)]
pub(super) struct Picture<'w> {
    pub timeline: Res<'w, Timeline>,
    pub surveyor: Res<'w, Surveyor>,
    pub view: Res<'w, View>,
    pub settings: Res<'w, Settings>,
    pub solid: Res<'w, SolidOnShow>,
}

impl Picture<'_> {
    pub fn camera(&self) -> Camera {
        self.view.camera(self.timeline.parking().space())
    }

    pub fn look(&self) -> &Look {
        self.view.look()
    }

    pub fn palette(&self) -> &'static Palette {
        self.settings.palette()
    }

    /// The regions of the discs shown, once they are known.
    pub fn survey(&self) -> Option<&Survey> {
        self.surveyor.current(&self.timeline)
    }

    pub fn subject(&self) -> Subject<'_> {
        solid::subject(&self.timeline, &self.surveyor, &self.view, &self.settings)
    }

    fn region_painter<'a>(&'a self, lens: &'a dyn Lens) -> Option<RegionPainter<'a>> {
        self.subject().region_painter(lens, TILES).inspect(|painter| painter.allow(SHAPES))
    }
}

/// Gives the picture the room that the panels have left.
pub(super) fn place(room: Res<Room>, mut view: ResMut<View>) {
    let corner = vector(room.rest.min);
    let pixels_per_point = room.ctx.pixels_per_point().into();
    view.viewport = Viewport { corner, size: vector(room.rest.max) - corner, pixels_per_point };
}

/// What the marks that last were made from.
#[derive(PartialEq)]
struct Key {
    discs: Revision,
    regions: Option<Revision>,
    look: Look,
    theme: Theme,
    viewport: Viewport,
}

/// The shapes of the layers and the selection in one pane, which change far less often than the rest.
#[derive(Default)]
pub(super) struct Cache(Option<(Key, Vec<egui::Shape>)>);

impl Cache {
    fn paint(&mut self, painter: &egui::Painter, picture: &Picture, marks: impl FnOnce() -> Vec<Mark>) {
        let key = Key {
            discs: picture.timeline.revision(),
            regions: picture.surveyor.revision(),
            look: Look { walk: None, ..picture.look().clone() },
            theme: picture.settings.theme,
            viewport: picture.view.viewport,
        };
        self.0.take_if(|(old, _)| *old != key);
        let (_, shapes) = self.0.get_or_insert_with(|| (key, shapes::shapes(painter, marks())));
        painter.extend(shapes.iter().cloned());
    }
}

pub(super) fn paint(
    room: Res<Room>,
    picture: Picture,
    player: Res<Player>,
    tool: Res<Tool>,
    hover: Res<Hover>,
    mut caches: Local<[Cache; 2]>,
) {
    let subject = picture.subject();
    let painter_for = |Pane { corner, size }| {
        let rect = egui::Rect::from_min_max(shapes::position(corner), shapes::position(corner + size));
        room.ctx.layer_painter(LayerId::background()).with_clip_rect(rect)
    };
    let passing = |lens: &dyn Lens| {
        let hovered = hovering::marks(&picture, lens, &hover, &player, *tool);
        [hovered, stepping::marks(&picture, &player, lens), subject.walker_marks(lens)].concat()
    };
    if let [Some(pane), _] = picture.view.panes() {
        let (painter, camera) = (painter_for(pane), picture.camera());
        caches[0].paint(&painter, &picture, || layers::marks(&picture, &camera));
        let mut marks = passing(&camera);
        // What is lit under the pointer must not reach out over the veil round a lone tile.
        if hover.target.is_some() && !subject.look.shows(Layer::Copies) && subject.look.walk.is_none() {
            marks.extend(tile_marks(&camera, subject.look, subject.palette, subject.pen));
        }
        painter.extend(shapes::shapes(&painter, marks));
    }
    if let Some(solid @ Projected { view, tints, .. }) = picture.solid.get() {
        let painter = painter_for(view.pane);
        caches[1].paint(&painter, &picture, || {
            let layers = view.marks(tints, |lens| layer_marks(&subject, lens));
            [layers, view.marks_all_round(tints, |lens| subject.selection_marks(lens))].concat()
        });
        let mut marks = view.marks_all_round(tints, passing);
        if let Form::Model(_, model) = solid.form() {
            marks.extend(ray_marks(&subject, view, model, hover.point));
        }
        painter.extend(shapes::shapes(&painter, marks));
    }
}
