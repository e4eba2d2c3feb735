//! Puts the source of each shader together: the constants, then `paint.wgsl`, then the shader's own file.
//!
//! The constants are written out from Rust, so that no number has to be kept the same in two languages. Those of the
//! picture come from [`constants`], and those that lay out the uniforms and the lists are here.

use crate::{
    figure::{Palette, constants},
    geometry::Projection,
    parking::Block,
};

constants::table! {
    /// The uniforms have room for this many colours of discs, pairs of edges, walls, and discs in a close-up view.
    const TONES: usize = Palette::HUES * Palette::SHADES;
    const MAX_EDGE_PAIRS: usize = 11;
    const MAX_WALLS: usize = 4;
    const MAX_NEAR: usize = 64;

    /// Each layer of a list's texture is this many texels wide, and has this many rows.
    const LIST_WIDTH: usize = 2048;
    const LIST_ROWS: usize = 64;
    /// Each block of the grid's lists has this many words: a count, and then the sites.
    const BLOCK_WORDS: usize = size_of::<Block>() / size_of::<u32>();

    /// A triangle, a vertex, a tint and a ball of the solid each take this many records.
    const FACE_RECORDS: usize = 3;
    const VERTEX_RECORDS: usize = 2;
    const TINT_RECORDS: usize = 3;
    const BALL_RECORDS: usize = 2;
    /// Two numbers of vertices share a word, with this many bits each. No mesh has more vertices than that allows.
    const VERTEX_BITS: u32 = u16::BITS;

    /// The map's shader knows the projections by these codes.
    const STEREOGRAPHIC: u32 = Projection::Stereographic as u32;
    const ORTHOGONAL: u32 = Projection::Orthogonal as u32;
    const GNOMONIC: u32 = Projection::Gnomonic as u32;
    const EQUAL_AREA: u32 = Projection::EqualArea as u32;
}

pub(super) fn map() -> String {
    source(include_str!("../../../shaders/map.wgsl"))
}

pub(super) fn solid() -> String {
    source(include_str!("../../../shaders/solid.wgsl"))
}

fn source(own: &str) -> String {
    // Rust prints a number as WGSL reads it, and a vector as `DVec3(x, y, z)`.
    let declare = |(name, value): &(_, _)| format!("const {name} = {value:?};\n").replace("DVec", "vec");
    let declarations: String = constants::TABLE.iter().chain(TABLE).map(declare).collect();
    declarations + include_str!("../../../shaders/paint.wgsl") + own
}

#[cfg(test)]
mod tests {
    use naga::{
        EntryPoint, Module,
        back::{hlsl, msl, pipeline_constants::process_overrides},
        valid::{Capabilities, ModuleInfo, ValidationFlags, Validator},
    };

    use super::*;
    use crate::{Space, solid::stages::pair_count};

    /// `scripts/test-fxc` names a folder in `DISCPARK_HLSL_FOLDER`, and compiles the HLSL that this test leaves there.
    #[test]
    fn the_shaders_translate_to_metal_and_hlsl() {
        for (name, source) in [("map", map()), ("solid", solid())] {
            let module = naga::front::wgsl::parse_str(&source);
            let module = module.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
            let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).unwrap();

            let options = msl::Options { lang_version: (2, 0), ..Default::default() };
            let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
            assert!(!metal.entry_point_names.is_empty() && metal.entry_point_names.iter().all(Result::is_ok));

            for entry in &module.entry_points {
                let (function, text) = hlsl_of(&module, &info, entry);
                if let Some(folder) = std::env::var_os("DISCPARK_HLSL_FOLDER") {
                    let file = format!("{name}.{function}.{}_5_1.hlsl", entry.stage.to_hlsl_str());
                    std::fs::write(std::path::Path::new(&folder).join(file), text).unwrap();
                }
            }
        }
    }

    /// A constant that the shaders never name is most likely there as a bare number.
    #[test]
    fn the_shaders_use_every_constant() {
        let sources = [map(), solid()];
        let lines = sources.iter().flat_map(|source| source.lines().skip(constants::TABLE.len() + TABLE.len()));
        let code = lines.filter_map(|line| line.split("//").next());
        let words: Vec<_> = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        for (name, _) in constants::TABLE.iter().chain(TABLE) {
            assert!(words.contains(name), "no shader uses {name}");
        }
    }

    #[test]
    fn the_uniforms_have_room_for_the_edges_of_every_tiling() {
        assert_eq!(Space::tilings().map(|space| pair_count(&space.tile())).max(), Some(MAX_EDGE_PAIRS));
    }

    /// Writes one entry point as wgpu's DirectX 12 back end does for FXC, and returns its name in HLSL with the text.
    fn hlsl_of(module: &Module, info: &ModuleInfo, entry: &EntryPoint) -> (String, String) {
        // wgpu passes the number of the first vertex in a buffer of its own, after those of the shader.
        let first_vertex = hlsl::BindTarget { register: module.global_variables.len() as u32, ..Default::default() };
        let options = hlsl::Options {
            shader_model: hlsl::ShaderModel::V5_1,
            special_constants_binding: Some(first_vertex),
            restrict_indexing: true,
            force_loop_bounding: true,
            ..Default::default()
        };
        let chosen = Some((entry.stage, entry.name.as_str()));
        let (module, info) = process_overrides(module, info, chosen, &Default::default()).unwrap();
        let pipeline = hlsl::PipelineOptions { entry_point: Some((entry.stage, entry.name.clone())) };
        let mut text = String::new();
        let mut written = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        (written.entry_point_names.pop().unwrap().unwrap(), text)
    }
}
