//! The discs on the GPU: the engine's own cell lists, and each site that they name.

use bevy::render::renderer::RenderQueue;

use super::Storage;
use crate::{
    Parking,
    app::features::playback::Timeline,
    figure::{Palette, disc_shade},
};

const SITE_BYTES: usize = 16;
const BLOCK_BYTES: usize = 64;
/// Each small write costs about as much as copying this many blocks.
const BLOCKS_PER_WRITE: usize = 4000;

pub(super) struct Discs {
    pub blocks: Storage,
    pub sites: Storage,
    /// The lineage that the buffers hold, and how many of its sites.
    lineage: Option<u64>,
    site_count: u32,
}

impl Discs {
    pub fn new(empty: &Storage) -> Self {
        Self { blocks: empty.another(), sites: empty.another(), lineage: None, site_count: 0 }
    }

    /// Sends only those discs that the GPU lacks.
    pub fn upload(&mut self, timeline: &Timeline, queue: &RenderQueue) {
        let (parking, lineage) = (timeline.parking(), Some(timeline.revision().lineage));
        let grid = parking.grid();
        let blocks: &[u8] = bytemuck::cast_slice(grid.blocks());
        let site_bytes = SITE_BYTES * grid.site_count() as usize;
        let is_new = self.blocks.reserve(blocks.len(), blocks.len() / 10) | self.sites.reserve(site_bytes, site_bytes);
        let stale = is_new || self.lineage != lineage;
        let fresh = if stale { 0 } else { self.site_count }..grid.site_count();
        self.lineage = lineage;
        self.site_count = fresh.end;

        let record = |site| {
            let (disc, centre) = grid.site(site);
            let [x, y, z] = centre.as_vec3().to_array().map(f32::to_bits);
            [x, y, z, 32 * disc as u32 + shade(parking, disc)]
        };
        let records: Vec<_> = fresh.clone().map(record).collect();
        self.sites.write(queue, SITE_BYTES * fresh.start as usize, bytemuck::cast_slice(&records));
        if stale || fresh.len() * BLOCKS_PER_WRITE > grid.blocks().len() {
            return self.blocks.write(queue, 0, blocks);
        }
        for start in fresh.flat_map(|site| grid.blocks_near(site)).map(|block| BLOCK_BYTES * block) {
            self.blocks.write(queue, start, &blocks[start..start + BLOCK_BYTES]);
        }
    }
}

pub(super) fn shade(parking: &Parking, disc: usize) -> u32 {
    (parking.arrivals()[disc].stage() as usize * Palette::SHADES + disc_shade(disc)) as u32
}
