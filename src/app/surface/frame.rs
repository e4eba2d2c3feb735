//! Tells both shaders, in each frame, what the view, the tile and the colours are.

use bevy::{prelude::*, render::render_resource::ShaderType};
use glam::DVec2;

use super::{
    discs::Lists,
    shaders::{MAX_EDGE_PAIRS, MAX_NEAR, MAX_WALLS, TONES},
};
use crate::{
    app::canvas::PictureSources,
    figure::{self, Colour, Layer, Palette, RegionPainter, constants::FAR},
    geometry::{Isometry, Point},
    space::{Lattice, Reach},
};

/// A disc that is out of sight by less than this, in the tile's units, is sent too.
const SIGHT_SLACK: f64 = 1e-6;

/// `paint.wgsl` declares the same fields in the same order. Lengths on the screen are in physical pixels. A layer that
/// is off has a transparent colour, so the shaders need no flags for layers.
#[derive(Clone, Debug, PartialEq, ShaderType)]
pub(super) struct FrameUniform {
    world_from_view: Mat3,
    middle: Vec2,
    scale: f32,
    rim: f32,
    curvature: f32,
    projection: u32,
    edge_pairs: u32,
    sheets: u32,
    /// These hold the sine and cosine of the inradius, and of twice the inradius.
    inradius: Vec2,
    period: Vec2,
    /// These four describe a rectangle, as its `Paving` does. For a regular tile they are all zero.
    half: Vec2,
    repeats: Vec2,
    shift: f32,
    twisted: u32,
    /// Free space keeps this far from the walls.
    margin: f32,
    lattice: Vec3,
    extent: Vec2,
    shown: u32,
    /// This counts the discs in `near_centres`. It is negative unless the view is close up.
    near_count: i32,
    /// Lines thin out, and the haze sets in, by how many pixels this chord of the largest discs' radius takes.
    largest_chord: f32,
    pen: f32,
    background: Vec4,
    /// The surface is `bare` under the exclusion discs, and has the colour `ground` in free space.
    bare: Vec4,
    ground: Vec4,
    haze: Vec4,
    exclusion: Vec4,
    circle: Vec4,
    arc: Vec4,
    edge: Vec4,
    tones: [Vec4; TONES],
    /// These are the outward directions of one edge of each opposite pair.
    normals: [Vec4; MAX_EDGE_PAIRS],
    /// Each wall has its outward direction on the map, and then how far it and its margin are that way from the middle.
    walls: [Vec4; MAX_WALLS],
    /// Close up, each disc in sight has its view point and its tone in the first array. The second has its squared
    /// chord from the middle less those of its radius and of its exclusion radius, and then those two chords.
    near_centres: [Vec4; MAX_NEAR],
    near_excess: [Vec4; MAX_NEAR],
}

impl FrameUniform {
    /// Returns the same picture for a texture with this share of the screen's pixels along each side.
    pub fn scaled(&self, by: f32) -> Self {
        Self {
            middle: self.middle * by,
            scale: self.scale * by,
            rim: self.rim * by,
            pen: self.pen * by,
            walls: self.walls.map(|wall| wall * Vec4::new(1.0, 1.0, by, by)),
            ..self.clone()
        }
    }
}

/// Lists the copies of discs whose exclusion discs are in sight, if the view is close up and there are few enough.
fn near_discs(picture: &PictureSources, camera: &figure::Camera) -> Option<Vec<(usize, Point)>> {
    let (subject, k) = (picture.subject(), camera.tile.curvature);
    let smallest = subject.parking.space().tile_length(*subject.parking.classes().last()?);
    let reach = camera.horizon + subject.probe();
    let expected = k.disc_area((reach + smallest).min(k.diameter())) / camera.tile.area * subject.shown as f64;
    if !camera.is_close_up() || expected > 2.0 * MAX_NEAR as f64 || picture.timeline.is_far_behind() {
        return None;
    }
    let in_sight = picture.timeline.discs_within(camera.world_from_view.origin(), reach + SIGHT_SLACK);
    let in_view =
        |(disc, copy): (usize, Isometry)| (disc, camera.view_from_world * copy * subject.parking.points()[disc]);
    let mut near: Vec<(usize, Point)> = in_sight.take(MAX_NEAR + 1).map(in_view).collect();
    near.sort_by_key(|&(disc, _)| disc);
    (near.len() <= MAX_NEAR).then_some(near)
}

pub(super) fn frame(picture: &PictureSources, lists: &Lists) -> FrameUniform {
    let (parking, look, palette, camera) =
        (picture.timeline.parking(), picture.look(), picture.palette(), picture.camera());
    let (tile, pixels) = (&camera.tile, picture.view.viewport.pixels_per_point);
    let (lattice, shown) = lists.to_paint(&picture.timeline);
    let (k, paving) = (tile.curvature, tile.paving());
    let layer = |layer, colour| if look.shows(layer) { rgba(colour) } else { Vec4::ZERO };
    let sin_cos = |x: f64| Vec2::new(k.sin(x) as f32, k.cos(x) as f32);
    let ground = RegionPainter::ground(look, palette, picture.surveyor.latest());
    let (near, margin) = (near_discs(picture, &camera), picture.subject().margin());
    let near_disc = |i: usize| near.as_ref()?.get(i).copied();
    FrameUniform {
        world_from_view: camera.world_from_view.matrix.as_mat3(),
        middle: (camera.middle * pixels).as_vec2(),
        scale: (camera.scale * pixels) as f32,
        rim: (camera.rim * camera.scale * pixels) as f32,
        curvature: k.k() as f32,
        projection: look.projection as u32,
        edge_pairs: tile.edges.len() as u32 / 2,
        sheets: lattice.sheets as u32,
        inradius: sin_cos(tile.inradius),
        period: sin_cos(2.0 * tile.inradius),
        half: paving.map_or(Vec2::ZERO, |paving| paving.half.as_vec2()),
        repeats: paving.map_or(Vec2::ZERO, |paving| paving.repeats.into()),
        shift: paving.map_or(0.0, |paving| paving.shift as f32),
        twisted: paving.is_some_and(|paving| paving.is_twisted).into(),
        margin: margin as f32,
        lattice: cells_of(lattice),
        extent: lattice.extent.as_vec2(),
        shown: shown as u32,
        near_count: near.as_ref().map_or(-1, |near| near.len() as i32),
        largest_chord: Reach::new(k, picture.timeline.parking().largest_tile_radius()).chord2.sqrt() as f32,
        pen: pixels as f32,
        background: rgba(palette.background),
        bare: rgba(palette.underlay(look)),
        ground: rgba(ground),
        haze: rgba(palette.haze(look, picture.subject().hazy_ground(ground), parking, picture.timeline.shown())),
        exclusion: layer(Layer::ExclusionDiscs, palette.exclusion),
        circle: layer(Layer::ExclusionCircles, palette.circle),
        arc: if picture.timeline.is_full() { Vec4::ZERO } else { layer(Layer::Arcs, palette.arc) },
        edge: layer(Layer::Tile, palette.tile_copy),
        tones: std::array::from_fn(|i| layer(Layer::Discs, palette.tone(i))),
        normals: std::array::from_fn(|i| {
            tile.edges.get(i).map_or(Vec4::ZERO, |edge| edge.normal.truncate().normalize_or_zero().as_vec2().xyxy())
        }),
        walls: std::array::from_fn(|i| {
            let wall = camera.walls(0.0).zip(camera.walls(margin)).nth(i);
            // A wall that the tile lacks is far from every pixel.
            let lacking = (Vec4::Z + Vec4::W) * FAR as f32;
            wall.map_or(lacking, |((out, own), (_, inner))| out.extend(own * pixels).extend(inner * pixels).as_vec4())
        }),
        near_centres: std::array::from_fn(|i| {
            near_disc(i).map_or(Vec4::ZERO, |(disc, p)| p.as_vec3().extend(Palette::tone_of(parking, disc) as f32))
        }),
        near_excess: std::array::from_fn(|i| {
            near_disc(i).map_or(Vec4::ZERO, |(disc, p)| {
                let radii = DVec2::new(parking.tile_radius_of(disc), picture.subject().exclusion_radius(disc));
                let chords2 = radii.map(|radius| Reach::new(k, radius).chord2);
                Vec4::from(((k.chord2_to(p) - chords2).as_vec2(), chords2.map(f64::sqrt).as_vec2()))
            })
        }),
    }
}

/// Returns a lattice as the shaders take it: its columns, its rows, and its cells to a unit.
pub(super) fn cells_of(lattice: &Lattice) -> Vec3 {
    Vec3::new(lattice.columns as f32, lattice.rows as f32, lattice.per_unit as f32)
}

pub(super) fn rgba(colour: Colour) -> Vec4 {
    Vec4::from_array(colour.0.map(f32::from)) / 255.0
}
