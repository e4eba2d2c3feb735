//! The solid on the GPU: its projected triangles and the regions' tints, with the lists that find them.

use bevy::{
    prelude::*,
    render::{render_resource::ShaderType, renderer::RenderQueue},
};
use glam::DVec3;

use super::{
    Storage,
    frame::{cells_of, rgba},
};
use crate::{
    app::features::solid::Projected,
    figure::{
        Subject,
        solid::{SolidView, Style, Tints, surface_lines},
    },
};

/// The most sheets of a see-through solid that are painted. Boy's surface has six behind each other.
const MAX_SHEETS: u32 = 8;

/// Lengths on the screen are in physical pixels.
#[derive(Clone, Debug, Default, ShaderType)]
pub(super) struct SolidUniform {
    /// The grid of the screen. Its lists are at the start of `lists`.
    corner: Vec2,
    cells: UVec2,
    cell_side: f32,
    /// `records` has three for each triangle, then from here two for each vertex.
    first_vertex: u32,
    tint_lattice: Vec3,
    sheets: u32,
    /// The style of free space that is in no tint.
    ground: UVec4,
    see_through: u32,
    lifted: u32,
    seam_pairs: u32,
    seam_widths: Vec2,
    /// Where the tints start in `records`, three for each, and where their lists start in `lists`.
    first_tint: u32,
    tint_lists: u32,
    /// The colour of each seam, or of the graticule.
    lines: [Vec4; 11],
}

pub(super) struct SolidBuffers {
    pub records: Storage,
    pub lists: Storage,
    /// What they hold.
    revision: Option<u64>,
}

impl SolidBuffers {
    pub fn new(empty: &Storage) -> Self {
        Self { records: empty.another(), lists: empty.another(), revision: None }
    }

    pub fn upload(&mut self, solid: &Projected, subject: &Subject, pixels: f64, queue: &RenderQueue) -> SolidUniform {
        let Projected { view, tints, revision, .. } = solid;
        if self.revision.replace(*revision) != Some(*revision) {
            let records = records(view, tints, pixels);
            let lists = [view.grid.bins.words(), tints.bins.words()].concat();
            for (buffer, bytes) in
                [(&mut self.records, bytemuck::cast_slice(&records)), (&mut self.lists, bytemuck::cast_slice(&lists))]
            {
                buffer.reserve(bytes.len(), bytes.len() / 2);
                buffer.write(queue, 0, bytes);
            }
        }
        let lines = surface_lines(subject);
        let first_vertex = 3 * view.faces.len() as u32;
        SolidUniform {
            corner: (view.grid.corner * pixels).as_vec2(),
            cells: view.grid.cells,
            cell_side: (view.grid.side * pixels) as f32,
            first_vertex,
            tint_lattice: cells_of(&tints.lattice),
            sheets: if view.is_opaque() { 1 } else { MAX_SHEETS },
            ground: UVec3::from(style_words(tints.ground)).extend(0),
            see_through: view.see_through.into(),
            lifted: view.lifted.into(),
            seam_pairs: crate::figure::seams::pair_count(&view.tile) as u32,
            seam_widths: lines.seam_widths.map(|width| width as f32).into(),
            first_tint: first_vertex + 2 * view.vertices.len() as u32,
            tint_lists: view.grid.bins.words().len() as u32,
            lines: std::array::from_fn(|pair| lines.colours.get(pair).map_or(Vec4::ZERO, |&colour| rgba(colour))),
        }
    }
}

fn style_words(style: Style) -> [u32; 3] {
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
        // No mesh has as many as 2¹⁶ vertices.
        let [first_two, third] = [face[0] | face[1] << 16, face[2]];
        // The places on the screen come first, since most triangles are turned down on those alone.
        records.extend([[a[0], a[1], b[0], b[1]], [c[0], c[1], a[2], b[2]], [c[2], tilt.to_bits(), first_two, third]]);
    }
    for vertex in &view.vertices {
        records.extend([record(vertex.point, 0), record(vertex.normal, 0)]);
    }
    for tint in &tints.tints {
        records.extend(tint.sides.into_iter().zip(style_words(tint.style)).map(|(side, word)| record(side, word)));
    }
    records
}
