//! The picture in the middle: the pointer on it, and the marks drawn over the shader's surface.

mod highlights;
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
        selection::{Hover, Selection},
        settings::Settings,
        view::{View, Viewport},
    },
    widgets::Room,
};
use crate::{
    figure::{Camera, Look, Palette, RegionPainter, Theme},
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

    fn region_painter<'a>(&'a self, camera: &'a Camera) -> Option<RegionPainter<'a>> {
        let painter = RegionPainter::new(camera, self.survey()?, self.look(), self.palette(), 1.0, TILES);
        painter.allow(SHAPES);
        Some(painter)
    }
}

/// Gives the picture the room that the panels have left.
pub(super) fn place(room: Res<Room>, mut view: ResMut<View>) {
    let corner = vector(room.rest.min);
    let pixels_per_point = room.ctx.pixels_per_point().into();
    view.viewport = Viewport { corner, size: vector(room.rest.max) - corner, pixels_per_point };
}

/// What the layers' shapes were made from.
#[derive(PartialEq)]
pub(super) struct LayersKey {
    discs: Revision,
    regions: Option<Revision>,
    look: Look,
    theme: Theme,
    viewport: Viewport,
}

pub(super) fn paint(
    room: Res<Room>,
    picture: Picture,
    (player, tool): (Res<Player>, Res<Tool>),
    (selection, hover): (Res<Selection>, Res<Hover>),
    mut cache: Local<Option<(LayersKey, Vec<egui::Shape>)>>,
) {
    let camera = picture.camera();
    let painter = room.ctx.layer_painter(LayerId::background()).with_clip_rect(room.rest);
    let key = LayersKey {
        discs: picture.timeline.revision(),
        regions: picture.surveyor.revision(),
        look: picture.look().clone(),
        theme: picture.settings.theme,
        viewport: picture.view.viewport,
    };
    cache.take_if(|(old, _)| *old != key);
    let (_, layers) = cache.get_or_insert_with(|| (key, shapes::shapes(&painter, layers::marks(&picture, &camera))));
    painter.extend(layers.iter().cloned());

    let hovered = hover.target.filter(|&target| highlights::is_worth_lighting(target, &picture, &player, *tool));
    let mut marks = highlights::marks(&picture, &camera, selection.0, hovered);
    marks.extend(stepping::marks(&picture, &player, &camera));
    marks.extend(highlights::ghost(&picture, &camera, &hover));
    painter.extend(shapes::shapes(&painter, marks));
}
