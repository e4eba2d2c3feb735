//! Keeps the solid on the GPU: its projected triangles, the regions' tints and any balls, with the lists that find
//! them.

use bevy::{prelude::*, render::render_resource::ShaderType};
use glam::DVec3;

use super::{
    Gpu,
    frame::{cells_of, rgba},
    list::{GpuList, TEXEL_BYTES, TooLarge},
    shaders::{BALL_RECORDS, FACE_RECORDS, MAX_EDGE_PAIRS, TINT_RECORDS, VERTEX_BITS, VERTEX_RECORDS},
};
use crate::{
    app::features::solid::Projected,
    figure::{
        Subject,
        solid::{RegionStyle, SolidView, Tints, surface_lines},
    },
};

/// `solid.wgsl` declares the same fields in the same order. Lengths on the screen are in physical pixels.
#[derive(Clone, Debug, PartialEq, ShaderType)]
pub(super) struct SolidUniform {
    /// These three describe the grid over the screen, whose lists of triangles are at the start of `lists`.
    corner: Vec2,
    cells: UVec2,
    cell_side: f32,
    /// `records` starts with the triangles, and has the vertices from here on.
    first_vertex: u32,
    /// Triangles of this vertex and later ones have no tints.
    first_blank_vertex: u32,
    tint_lattice: Vec3,
    /// Free space that is in no tint has this style.
    ground: UVec4,
    see_through: u32,
    lifted: u32,
    seam_pairs: u32,
    /// The tints start here in `records`, and their lists start here in `lists`.
    first_tint: u32,
    tint_lists: u32,
    /// A cluster's balls start here in `records`, and their lists, for the same cells as the triangles', in `lists`.
    is_cluster: u32,
    first_ball: u32,
    ball_lists: u32,
    /// This many of the balls are in front of the core.
    near_balls: u32,
    see_through_balls: u32,
    /// These are the colours of the seams. On the globe, the first is that of the graticule.
    lines: [Vec4; MAX_EDGE_PAIRS],
    /// Each seam has its width four times over, because the items of a uniform's array take sixteen bytes.
    seam_widths: [Vec4; MAX_EDGE_PAIRS],
}

impl SolidUniform {
    /// Returns the same picture for a texture with this share of the screen's pixels along each side.
    pub fn scaled(&self, by: f32) -> Self {
        Self { corner: self.corner * by, cell_side: self.cell_side * by, ..self.clone() }
    }
}

pub(super) struct SolidLists {
    pub records: GpuList,
    pub lists: GpuList,
    /// The two hold this revision of the projected solid, at this many pixels to a point.
    held: Option<(u64, f64)>,
}

impl SolidLists {
    pub fn new(gpu: &Gpu) -> Self {
        Self { records: GpuList::new(gpu), lists: GpuList::new(gpu), held: None }
    }

    pub fn upload(&mut self, gpu: &Gpu, solid: &Projected, pixels: f64) -> Result<(), TooLarge> {
        let Projected { view, tints, revision, .. } = solid;
        if self.held.take() != Some((*revision, pixels)) {
            let records = records(view, tints, pixels);
            let ball_lists = view.balls.as_ref().map_or(&[][..], |balls| balls.grid.bins.words());
            let mut lists = [view.grid.bins.words(), tints.bins.words(), ball_lists].concat();
            lists.resize(lists.len().next_multiple_of(TEXEL_BYTES / size_of::<u32>()), 0);
            for (list, bytes) in
                [(&mut self.records, bytemuck::cast_slice(&records)), (&mut self.lists, bytemuck::cast_slice(&lists))]
            {
                list.reserve(gpu, bytes.len(), bytes.len() / 2)?;
                list.write(gpu, 0, bytes);
            }
        }
        self.held = Some((*revision, pixels));
        Ok(())
    }
}

pub(super) fn uniform(Projected { view, tints, .. }: &Projected, subject: &Subject, pixels: f64) -> SolidUniform {
    let lines = surface_lines(subject);
    let first_vertex = (FACE_RECORDS * view.faces.len()) as u32;
    let first_tint = first_vertex + (VERTEX_RECORDS * view.vertices.len()) as u32;
    let (tint_lists, balls) = (view.grid.bins.words().len() as u32, view.balls.as_ref());
    SolidUniform {
        corner: (view.grid.corner * pixels).as_vec2(),
        cells: view.grid.cells,
        cell_side: (view.grid.side * pixels) as f32,
        first_vertex,
        first_blank_vertex: view.first_blank_vertex(),
        tint_lattice: cells_of(&tints.lattice),
        ground: UVec3::from(style_words(tints.ground)).extend(0),
        see_through: view.see_through.into(),
        lifted: view.lifted.into(),
        seam_pairs: lines.seam_widths.len() as u32,
        seam_widths: std::array::from_fn(|pair| Vec4::splat(lines.seam_widths.get(pair).map_or(0.0, |&it| it as f32))),
        first_tint,
        tint_lists,
        is_cluster: balls.is_some().into(),
        first_ball: first_tint + (TINT_RECORDS * tints.tints.len()) as u32,
        ball_lists: tint_lists + tints.bins.words().len() as u32,
        near_balls: balls.map_or(0, |balls| balls.near as u32),
        see_through_balls: balls.is_some_and(|balls| balls.see_through).into(),
        lines: std::array::from_fn(|pair| lines.colours.get(pair).map_or(Vec4::ZERO, |&colour| rgba(colour))),
    }
}

fn style_words(style: RegionStyle) -> [u32; TINT_RECORDS] {
    [u32::from_le_bytes(style.fill.0), u32::from_le_bytes(style.edge.0), style.lifted.into()]
}

fn records(view: &SolidView, tints: &Tints, pixels: f64) -> Vec<[u32; 4]> {
    let bits = |vector: DVec3| vector.as_vec3().to_array().map(f32::to_bits);
    let record = |vector: DVec3, word: u32| {
        let [x, y, z] = bits(vector);
        [x, y, z, word]
    };
    let mut records = Vec::new();
    for &face in &view.faces {
        let [a, b, c] = face.map(|vertex| bits(view.vertices[vertex as usize].screen * pixels));
        let normal = view.vertices[face[0] as usize].normal;
        let tilt = ((normal.x + 0.6 * normal.y) * normal.z) as f32;
        let [first_two, third] = [face[0] | face[1] << VERTEX_BITS, face[2]];
        // The places on the screen come first, since most triangles are turned down on those alone.
        let own: [_; FACE_RECORDS] =
            [[a[0], a[1], b[0], b[1]], [c[0], c[1], a[2], b[2]], [c[2], tilt.to_bits(), first_two, third]];
        records.extend(own);
    }
    for vertex in &view.vertices {
        let own: [_; VERTEX_RECORDS] = [record(vertex.point, 0), record(vertex.normal, 0)];
        records.extend(own);
    }
    for tint in &tints.tints {
        records.extend(tint.sides.into_iter().zip(style_words(tint.style)).map(|(side, word)| record(side, word)));
    }
    for ball in view.balls.iter().flat_map(|balls| &balls.list) {
        let circle = ball.middle.extend(ball.radius) * pixels;
        let own: [_; BALL_RECORDS] = [record(circle, u32::from_le_bytes(ball.colour.0)), record(ball.offset, 0)];
        records.extend(own);
    }
    records
}
