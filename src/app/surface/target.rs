//! The texture that the shaders paint into, and that egui then lays under its marks and panels.

use bevy::{
    asset::uuid_handle,
    prelude::*,
    render::{Extract, render_asset::RenderAssets, texture::GpuImage},
};

use super::{Gpu, Painter};

pub(super) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
/// egui knows the texture as the image with this handle. No such asset exists, since the texture never leaves the GPU.
pub(super) const HANDLE: Handle<Image> = uuid_handle!("6c1f0a52-93d7-4b8e-a5f4-2e7b19c0d3aa");

pub(super) fn new(gpu: &Gpu, size: UVec2) -> GpuImage {
    let texture_descriptor = wgpu::TextureDescriptor {
        label: Some("picture"),
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texture = gpu.device.create_texture(&texture_descriptor);
    let smooth = wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        ..default()
    };
    GpuImage {
        texture_view: texture.create_view(&default()).into(),
        texture: texture.into(),
        sampler: gpu.device.create_sampler(&smooth).into(),
        texture_descriptor,
        texture_view_descriptor: None,
        had_data: false,
    }
}

/// Hands the texture to Bevy's render world, where egui looks for it.
pub(super) fn share(painter: Extract<Res<Painter>>, mut images: ResMut<RenderAssets<GpuImage>>) {
    images.insert(&HANDLE, painter.target.clone());
}
