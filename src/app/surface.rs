//! Feeds `shaders/surface.wgsl`, which paints discs, exclusion discs, arcs and tile edges.

use bevy::{
    asset::{AssetEventSystems, load_internal_asset, uuid_handle},
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
    render::{
        render_resource::{AsBindGroup, Buffer, BufferDescriptor, BufferUsages, ShaderType},
        renderer::{RenderDevice, RenderQueue},
    },
    shader::ShaderRef,
    sprite_render::{Material2d, Material2dPlugin},
};
use bevy_egui::EguiPostUpdateSet;

use super::canvas::Picture;
use crate::{
    Parking,
    figure::{self, Colour, Layer, Palette, RegionPainter, disc_shade},
    geometry::Point,
};

const SHADER: Handle<Shader> = uuid_handle!("6c1f0a52-93d7-4b8e-a5f4-2e7b19c0d3aa");
const MAX_NEAR: usize = 64;

pub(super) fn plugin(app: &mut App) {
    load_internal_asset!(app, SHADER, "../../shaders/surface.wgsl", Shader::from_wgsl);
    app.add_plugins(Material2dPlugin::<Surface>::default())
        .add_systems(Startup, spawn)
        .add_systems(PostUpdate, upload.after(EguiPostUpdateSet::EndPass).before(AssetEventSystems));
}

/// Lengths on the screen are in physical pixels. A layer that is off has a transparent colour.
#[derive(Clone, Debug, ShaderType)]
struct Frame {
    world_from_view: Mat3,
    /// Left, top, right and bottom.
    canvas: Vec4,
    middle: Vec2,
    scale: f32,
    rim: f32,
    curvature: f32,
    projection: u32,
    edge_pairs: u32,
    sheets: u32,
    /// The sine and cosine of the inradius, and of twice that.
    inradius: Vec2,
    period: Vec2,
    columns: u32,
    extent: f32,
    shown: u32,
    /// Negative unless the view is close up.
    near_count: i32,
    /// The chords of the radius and of the exclusion radius.
    chords: Vec2,
    pen: f32,
    background: Vec4,
    /// The surface under the exclusion discs, and free space.
    bare: Vec4,
    ground: Vec4,
    haze: Vec4,
    exclusion: Vec4,
    circle: Vec4,
    arc: Vec4,
    edge: Vec4,
    shades: [Vec4; 3 * Palette::SHADES],
    /// The direction of one edge of each opposite pair.
    normals: [Vec4; 11],
    /// Close up: each disc's view point and shade, and its squared chord from the middle less those of `chords`.
    near_centres: [Vec4; MAX_NEAR],
    near_excess: [Vec4; MAX_NEAR],
}

#[derive(Asset, AsBindGroup, Clone, TypePath)]
struct Surface {
    #[uniform(0)]
    frame: Frame,
    #[storage(1, read_only, buffer)]
    blocks: Buffer,
    #[storage(2, read_only, buffer)]
    sites: Buffer,
}

impl Material2d for Surface {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

/// What the GPU's buffers hold.
#[derive(Resource)]
struct Uploaded {
    material: Handle<Surface>,
    lineage: Option<u64>,
    sites: u32,
}

fn storage(device: &RenderDevice, bytes: usize) -> Buffer {
    let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
    device.create_buffer(&BufferDescriptor {
        label: Some("discs"),
        size: bytes.next_multiple_of(4096) as u64,
        usage,
        mapped_at_creation: false,
    })
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<Surface>>,
    device: Res<RenderDevice>,
    picture: Picture,
) {
    // The shader antialiases by itself, and its colours are final.
    commands.spawn((Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled));
    let material =
        materials.add(Surface { frame: frame(&picture), blocks: storage(&device, 1), sites: storage(&device, 1) });
    commands.spawn((
        Mesh2d(meshes.add(Rectangle::from_length(1.0))),
        MeshMaterial2d(material.clone()),
        Transform::from_scale(Vec3::splat(3e4)),
    ));
    commands.insert_resource(Uploaded { material, lineage: None, sites: 0 });
}

/// Sends the frame's settings, and only those discs that the GPU lacks.
fn upload(
    picture: Picture,
    mut uploaded: ResMut<Uploaded>,
    mut materials: ResMut<Assets<Surface>>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let Some(mut surface) = materials.get_mut(&uploaded.material) else { return };
    surface.frame = frame(&picture);
    let parking = picture.timeline.parking();
    let grid = parking.grid();
    let blocks: &[u8] = bytemuck::cast_slice(grid.blocks());
    let mut stale =
        uploaded.lineage.replace(picture.timeline.revision().lineage) != Some(picture.timeline.revision().lineage);
    let Surface { blocks: block_buffer, sites: site_buffer, .. } = &mut *surface;
    for (buffer, needed, spare) in
        [(&mut *block_buffer, blocks.len(), 10), (&mut *site_buffer, 16 * grid.site_count() as usize, 1)]
    {
        if buffer.size() < needed as u64 {
            *buffer = storage(&device, needed + needed / spare);
            stale = true;
        }
    }
    let fresh = if stale { 0 } else { uploaded.sites }..grid.site_count();
    uploaded.sites = fresh.end;
    let site = |site| {
        let (disc, centre) = grid.site(site);
        let [x, y, z] = centre.as_vec3().to_array().map(f32::to_bits);
        [x, y, z, 32 * disc as u32 + shade(parking, disc)]
    };
    if !fresh.is_empty() {
        queue.write_buffer(
            site_buffer,
            16 * u64::from(fresh.start),
            bytemuck::cast_slice(&fresh.clone().map(site).collect::<Vec<_>>()),
        );
    }
    // Each small write costs about as much as copying a few thousand blocks.
    if stale || fresh.len() * 4000 > grid.blocks().len() {
        queue.write_buffer(block_buffer, 0, blocks);
    } else {
        for block in fresh.flat_map(|site| grid.blocks_near(site)) {
            queue.write_buffer(block_buffer, 64 * block as u64, &blocks[64 * block..64 * (block + 1)]);
        }
    }
}

fn shade(parking: &Parking, disc: usize) -> u32 {
    (parking.arrivals()[disc].stage() as usize * Palette::SHADES + disc_shade(disc)) as u32
}

/// The copies of discs whose exclusion discs are in sight, if the view is close up and there are few enough.
fn near_discs(picture: &Picture, camera: &figure::Camera) -> Option<Vec<(usize, Point)>> {
    let (parking, k) = (picture.timeline.parking(), camera.tile.curvature);
    let reach = camera.horizon + 2.0 * parking.radius();
    if !camera.is_close_up()
        || k.disc_area(reach) / camera.tile.area * picture.timeline.shown() as f64 > 2.0 * MAX_NEAR as f64
    {
        return None;
    }
    let (middle, limit) = (camera.world_from_view.origin(), k.chord2(reach) + 1e-12);
    let mut near = Vec::new();
    for copy in camera.tile.tiles_near(middle, reach) {
        let (image, frame) = (copy.inverse() * middle, camera.view_from_world * copy);
        let close = picture
            .timeline
            .centres()
            .iter()
            .enumerate()
            .filter(|&(_, &centre)| k.chord2_between(image, centre) <= limit);
        near.extend(close.map(|(disc, &centre)| (disc, frame * centre)));
    }
    (near.len() <= MAX_NEAR).then_some(near)
}

fn frame(picture: &Picture) -> Frame {
    let (parking, look, palette, camera) =
        (picture.timeline.parking(), picture.look(), picture.palette(), picture.camera());
    let (tile, lattice, pixels) = (camera.tile, &parking.grid().lattice, picture.view.viewport.pixels_per_point);
    let k = tile.curvature;
    let rgba = |colour: Colour| Vec4::from_array(colour.0.map(f32::from)) / 255.0;
    let layer = |layer, colour| if look.shows(layer) { rgba(colour) } else { Vec4::ZERO };
    let sin_cos = |x: f64| Vec2::new(k.sin(x) as f32, k.cos(x) as f32);
    let chords2 =
        glam::DVec2::from_array([1.0, 2.0].map(|times| crate::space::Reach::new(k, times * parking.radius()).chord2));
    let ground = RegionPainter::ground(look, palette, picture.surveyor.latest());
    let near = near_discs(picture, &camera);
    let near_disc = |i: usize| near.as_ref()?.get(i).copied();
    let [low, high] = [-0.5, 0.5].map(|side| ((camera.middle + camera.size * side) * pixels).as_vec2());
    Frame {
        world_from_view: camera.world_from_view.matrix.as_mat3(),
        canvas: Vec4::new(low.x, low.y, high.x, high.y),
        middle: (camera.middle * pixels).as_vec2(),
        scale: (camera.scale * pixels) as f32,
        rim: (camera.rim * camera.scale * pixels) as f32,
        curvature: k.k() as f32,
        projection: look.projection as u32,
        edge_pairs: tile.edges.len() as u32 / 2,
        sheets: lattice.sheets as u32,
        inradius: sin_cos(tile.inradius),
        period: sin_cos(2.0 * tile.inradius),
        columns: lattice.columns as u32,
        extent: lattice.extent as f32,
        shown: picture.timeline.shown() as u32,
        near_count: near.as_ref().map_or(-1, |near| near.len() as i32),
        chords: chords2.map(f64::sqrt).as_vec2(),
        pen: pixels as f32,
        background: rgba(palette.background),
        bare: rgba(palette.underlay(look)),
        ground: rgba(ground),
        haze: rgba(palette.haze(look, ground, parking, picture.timeline.shown())),
        exclusion: layer(Layer::ExclusionDiscs, palette.exclusion),
        circle: layer(Layer::ExclusionCircles, palette.circle),
        arc: if picture.timeline.is_complete() { Vec4::ZERO } else { layer(Layer::Arcs, palette.arc) },
        edge: layer(Layer::Tile, palette.tile_copy),
        shades: std::array::from_fn(|i| layer(Layer::Discs, palette.discs.as_flattened()[i])),
        normals: std::array::from_fn(|i| {
            tile.edges.get(i).map_or(Vec4::ZERO, |edge| edge.normal.truncate().normalize_or_zero().as_vec2().xyxy())
        }),
        near_centres: std::array::from_fn(|i| {
            near_disc(i).map_or(Vec4::ZERO, |(disc, p)| p.as_vec3().extend(shade(parking, disc) as f32))
        }),
        near_excess: std::array::from_fn(|i| {
            near_disc(i).map_or(Vec4::ZERO, |(_, p)| (k.chord2_to(p) - chords2).as_vec2().xyxy())
        }),
    }
}

#[cfg(test)]
mod tests {
    use naga::{
        back::{hlsl, msl},
        valid::{Capabilities, ValidationFlags, Validator},
    };
    use naga_oil::compose::{Composer, NagaModuleDescriptor, ShaderDefValue};

    #[test]
    fn the_shader_translates_to_metal_and_hlsl() {
        let descriptor = NagaModuleDescriptor {
            source: include_str!("../../shaders/surface.wgsl"),
            shader_defs: [("MATERIAL_BIND_GROUP".into(), ShaderDefValue::UInt(2))].into(),
            ..Default::default()
        };
        let module = Composer::default().make_naga_module(descriptor).unwrap();
        let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).unwrap();

        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(!metal.entry_point_names.is_empty() && metal.entry_point_names.iter().all(Result::is_ok));

        let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), Default::default());
        let direct_x = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(!direct_x.entry_point_names.is_empty() && direct_x.entry_point_names.iter().all(Result::is_ok));
    }
}
