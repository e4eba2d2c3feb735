//! Feeds the shaders that paint the map and the solid, each on rectangles that cover what it shows.

mod discs;
mod frame;
mod shaders;
mod solid;

use bevy::{
    asset::{AssetEventSystems, uuid_handle},
    camera::visibility::VisibilitySystems,
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
    render::{
        render_resource::{AsBindGroup, Buffer, BufferDescriptor, BufferUsages},
        renderer::{RenderDevice, RenderQueue},
    },
    shader::ShaderRef,
    sprite_render::{Material2d, Material2dPlugin},
};
use bevy_egui::EguiPostUpdateSet;
use discs::DiscBuffers;
use frame::{FrameUniform, frame};
use solid::{SolidBuffers, SolidUniform};

use super::canvas::PictureSources;

const MAP_SHADER: Handle<Shader> = uuid_handle!("6c1f0a52-93d7-4b8e-a5f4-2e7b19c0d3aa");
const SOLID_SHADER: Handle<Shader> = uuid_handle!("b0e4c7d1-58a2-4f36-9c1b-7d20e6a3f584");

/// The solid is painted in this many bands, each no wider than it needs to be. A software driver would otherwise spend
/// nearly as long on the background as on the solid.
const BANDS: u32 = 24;

pub(super) fn plugin(app: &mut App) {
    let mut assets = app.world_mut().resource_mut::<Assets<Shader>>();
    let all = [(MAP_SHADER, shaders::map(), "map.wgsl"), (SOLID_SHADER, shaders::solid(), "solid.wgsl")];
    for (handle, source, name) in all {
        // Inserting by a UUID cannot fail.
        let _ = assets.insert(&handle, Shader::from_wgsl(source, name));
    }
    let feed = (
        upload.before(AssetEventSystems),
        place.before(TransformSystems::Propagate).before(VisibilitySystems::VisibilityPropagate),
    );
    app.add_plugins((Material2dPlugin::<MapMaterial>::default(), Material2dPlugin::<SolidMaterial>::default()))
        .add_systems(Startup, spawn)
        .add_systems(PostUpdate, feed.after(EguiPostUpdateSet::EndPass));
}

#[derive(Asset, AsBindGroup, Clone, TypePath)]
struct MapMaterial {
    #[uniform(0)]
    frame: FrameUniform,
    #[storage(1, read_only, buffer)]
    blocks: Buffer,
    #[storage(2, read_only, buffer)]
    sites: Buffer,
}

impl Material2d for MapMaterial {
    fn fragment_shader() -> ShaderRef {
        MAP_SHADER.into()
    }
}

#[derive(Asset, AsBindGroup, Clone, TypePath)]
struct SolidMaterial {
    #[uniform(0)]
    frame: FrameUniform,
    #[storage(1, read_only, buffer)]
    blocks: Buffer,
    #[storage(2, read_only, buffer)]
    sites: Buffer,
    #[uniform(3)]
    solid: SolidUniform,
    #[storage(4, read_only, buffer)]
    records: Buffer,
    #[storage(5, read_only, buffer)]
    lists: Buffer,
}

impl Material2d for SolidMaterial {
    fn fragment_shader() -> ShaderRef {
        SOLID_SHADER.into()
    }
}

/// This buffer on the GPU grows as needed.
struct Storage {
    buffer: Buffer,
    device: RenderDevice,
}

impl Storage {
    fn new(device: &RenderDevice, bytes: usize) -> Self {
        let buffer = device.create_buffer(&BufferDescriptor {
            label: Some("discpark"),
            size: bytes.max(1).next_multiple_of(4096) as u64,
            usage: BufferUsages::STORAGE | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self { buffer, device: device.clone() }
    }

    fn another(&self) -> Self {
        Self::new(&self.device, 0)
    }

    /// Makes the buffer hold at least `bytes`, with `spare` more if it must grow. Says whether it grew, which empties
    /// it.
    fn reserve(&mut self, bytes: usize, spare: usize) -> bool {
        let grows = self.buffer.size() < bytes as u64;
        if grows {
            *self = Self::new(&self.device, bytes + spare);
        }
        grows
    }

    fn write(&self, queue: &RenderQueue, offset: usize, bytes: &[u8]) {
        if !bytes.is_empty() {
            queue.write_buffer(&self.buffer, offset as u64, bytes);
        }
    }
}

#[derive(Resource)]
struct Gpu {
    discs: DiscBuffers,
    solid: SolidBuffers,
    map_material: Handle<MapMaterial>,
    solid_material: Handle<SolidMaterial>,
}

/// This tells which part of the picture an entity's rectangle covers.
#[derive(Component, Clone, Copy)]
enum Quad {
    Map,
    /// The solid's bands are counted from the top.
    Band(u32),
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    (maps, solids): (Res<Assets<MapMaterial>>, Res<Assets<SolidMaterial>>),
    device: Res<RenderDevice>,
) {
    // The shaders antialias by themselves, and their colours are final.
    commands.spawn((Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled));
    let square = Mesh2d(meshes.add(Rectangle::from_length(1.0)));
    let (map_material, solid_material) = (maps.reserve_handle(), solids.reserve_handle());
    commands.spawn((square.clone(), MeshMaterial2d(map_material.clone()), Quad::Map));
    for band in 0..BANDS {
        commands.spawn((square.clone(), MeshMaterial2d(solid_material.clone()), Quad::Band(band)));
    }
    let empty = Storage::new(&device, 0);
    commands.insert_resource(Gpu {
        discs: DiscBuffers::new(&empty),
        solid: SolidBuffers::new(&empty),
        map_material,
        solid_material,
    });
}

fn place(picture: PictureSources, window: Single<&Window>, mut quads: Query<(&Quad, &mut Transform, &mut Visibility)>) {
    let per_point = picture.view.viewport.pixels_per_point as f32 / window.scale_factor();
    for (quad, mut transform, mut visibility) in &mut quads {
        let pane = match *quad {
            Quad::Map => picture.view.panes()[0],
            Quad::Band(band) => picture.solid.get().and_then(|solid| solid.view.band(band, BANDS)),
        };
        visibility.set_if_neq(if pane.is_some() { Visibility::Visible } else { Visibility::Hidden });
        if let Some(pane) = pane {
            let middle = (pane.middle().as_vec2() * per_point - window.size() / 2.0) * Vec2::new(1.0, -1.0);
            // A pixel to spare leaves no gap beside a panel or the next band.
            let size = pane.size.as_vec2() * per_point + 1.0;
            *transform = Transform::from_translation(middle.extend(0.0)).with_scale(size.extend(1.0));
        }
    }
}

fn upload(
    picture: PictureSources,
    mut gpu: ResMut<Gpu>,
    (mut maps, mut solids): (ResMut<Assets<MapMaterial>>, ResMut<Assets<SolidMaterial>>),
    mut clear: ResMut<ClearColor>,
    queue: Res<RenderQueue>,
) {
    let [r, g, b, _] = picture.palette().background.0;
    clear.0 = Color::srgb_u8(r, g, b);
    let gpu = &mut *gpu;
    gpu.discs.upload(&picture.timeline, &queue);
    let (frame, blocks, sites) = (frame(&picture), gpu.discs.blocks.buffer.clone(), gpu.discs.sites.buffer.clone());
    // The handles are held here, so inserting cannot fail.
    if let Some(projected) = picture.solid.get() {
        let solid = gpu.solid.upload(projected, &picture.subject(), picture.view.viewport.pixels_per_point, &queue);
        let (records, lists) = (gpu.solid.records.buffer.clone(), gpu.solid.lists.buffer.clone());
        let material =
            SolidMaterial { frame: frame.clone(), blocks: blocks.clone(), sites: sites.clone(), solid, records, lists };
        let _ = solids.insert(&gpu.solid_material, material);
    }
    let _ = maps.insert(&gpu.map_material, MapMaterial { frame, blocks, sites });
}
