//! A long list of numbers on the GPU, held in an integer texture.
//!
//! WebGL2 has no storage buffers, and promises textures of only 2,048 texels a side and 256 layers. So a list fills the
//! rows of one layer after another, four words to a texel, and `texel` in `paint.wgsl` finds its place again. Every
//! platform takes this one path.

use std::ops::Range;

use bevy::tasks::block_on;

use super::{
    Gpu,
    shaders::{LIST_ROWS, LIST_WIDTH},
};

pub(super) const TEXEL_BYTES: usize = 16;
const LAYER_TEXELS: usize = LIST_WIDTH * LIST_ROWS;
const LAYER_BYTES: usize = LAYER_TEXELS * TEXEL_BYTES;
/// OpenGL takes a texture of one layer for a plain one, which the shaders could not read as a list.
const LEAST_LAYERS: u32 = 2;

/// A list needs more bytes than the graphics driver will hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TooLarge {
    pub bytes: usize,
}

pub(super) struct GpuList(wgpu::Texture);

impl GpuList {
    pub fn new(gpu: &Gpu) -> Self {
        Self::with_layers(gpu, LEAST_LAYERS)
    }

    fn with_layers(gpu: &Gpu, layers: u32) -> Self {
        Self(gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("list"),
            size: wgpu::Extent3d { width: LIST_WIDTH as u32, height: LIST_ROWS as u32, depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Uint,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        }))
    }

    pub fn view(&self) -> wgpu::TextureView {
        self.0.create_view(&Default::default())
    }

    /// Says whether the list has room for so many bytes.
    pub fn holds(&self, bytes: usize) -> bool {
        bytes <= self.0.depth_or_array_layers() as usize * LAYER_BYTES
    }

    /// Makes room for `bytes`, and for `spare` more if the list must grow anyway. Says whether it grew, which empties it.
    pub fn reserve(&mut self, gpu: &Gpu, bytes: usize, spare: usize) -> Result<bool, TooLarge> {
        let most_layers = gpu.device.limits().max_texture_array_layers as usize;
        if self.holds(bytes) {
            return Ok(false);
        } else if bytes > most_layers * LAYER_BYTES {
            return Err(TooLarge { bytes });
        }
        // Without this scope, a driver that is out of memory would end the window.
        let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let larger = Self::with_layers(gpu, (bytes + spare).div_ceil(LAYER_BYTES).min(most_layers) as u32);
        if block_on(scope.pop()).is_some() {
            return Err(TooLarge { bytes });
        }
        *self = larger;
        Ok(true)
    }

    /// Writes whole texels, from the byte `offset` on. The caller has reserved the room.
    ///
    /// The texels reach the GPU with the next frame. A job must not submit them itself, since that would fail a resize
    /// of the window that came at the same moment.
    pub fn write(&self, gpu: &Gpu, offset: usize, bytes: &[u8]) {
        let first = offset / TEXEL_BYTES;
        for texels in rectangles(first..first + bytes.len() / TEXEL_BYTES) {
            let (row, width) = (texels.start / LIST_WIDTH, texels.len().min(LIST_WIDTH));
            let [x, y, z] = [texels.start % LIST_WIDTH, row % LIST_ROWS, row / LIST_ROWS].map(|place| place as u32);
            gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z }, ..self.0.as_image_copy() },
                &bytes[(texels.start - first) * TEXEL_BYTES..(texels.end - first) * TEXEL_BYTES],
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some((width * TEXEL_BYTES) as u32), ..Default::default() },
                wgpu::Extent3d { width: width as u32, height: (texels.len() / width) as u32, depth_or_array_layers: 1 },
            );
        }
    }
}

/// Cuts a run of texels into rectangles, each of which is a part of one row or some whole rows of one layer.
fn rectangles(mut texels: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = texels.start;
        let whole_rows = if start.is_multiple_of(LIST_WIDTH) { texels.len() / LIST_WIDTH } else { 0 };
        texels.start = match whole_rows {
            0 => texels.end.min((start + 1).next_multiple_of(LIST_WIDTH)),
            rows => (start + rows * LIST_WIDTH).min((start + 1).next_multiple_of(LAYER_TEXELS)),
        };
        (start < texels.start).then_some(start..texels.start)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_list_fits_the_least_texture_of_webgl2() {
        let side = wgpu::Limits::downlevel_webgl2_defaults().max_texture_dimension_2d as usize;
        assert!(LIST_WIDTH.max(LIST_ROWS) <= side);
    }

    proptest! {
        #![proptest_config(crate::checker::seeded(500))]

        #[test]
        fn rectangles_cover_a_run_once_and_stay_in_their_row_or_layer(start in 0..600usize, length in 0..600usize, step in 0..3usize) {
            let step = [1, 1024, 1021][step];
            let (run, mut next) = (start * step..(start + length) * step, start * step);
            for piece in rectangles(run.clone()) {
                let is_in_one = |size: usize| piece.start / size == (piece.end - 1) / size;
                let is_whole_rows = piece.start % LIST_WIDTH == 0 && piece.end % LIST_WIDTH == 0;
                prop_assert!(piece.start == next && (is_in_one(LIST_WIDTH) || (is_whole_rows && is_in_one(LAYER_TEXELS))));
                next = piece.end;
            }
            prop_assert_eq!(next, run.end);
        }
    }
}
