//! Keeps the discs on the GPU, as the engine's own cell lists and the sites that those name.

use glam::DVec2;

use super::{
    Gpu,
    list::{GpuList, TooLarge},
};
use crate::{app::features::playback::Timeline, figure::Palette, parking::Block, space::Reach};

/// These words are laid out as `DiscCopy` in `paint.wgsl`.
type SiteRecord = [u32; 8];

const SITE_BYTES: usize = size_of::<SiteRecord>();
const BLOCK_BYTES: usize = size_of::<Block>();
/// Each small write costs about as much as copying this many blocks.
const BLOCKS_PER_WRITE: usize = 4000;

pub(super) struct DiscLists {
    pub blocks: GpuList,
    pub sites: GpuList,
    /// The lists hold the first `site_count` sites of the grid with this series of revisions.
    grid: Option<(u64, f64)>,
    site_count: u32,
}

impl DiscLists {
    pub fn new(gpu: &Gpu) -> Self {
        Self { blocks: GpuList::new(gpu), sites: GpuList::new(gpu), grid: None, site_count: 0 }
    }

    /// Sends only those discs that the GPU lacks.
    pub fn upload(&mut self, gpu: &Gpu, timeline: &Timeline) -> Result<(), TooLarge> {
        let (parking, grid, series) = (timeline.parking(), timeline.grid(), Some(timeline.revision().series()));
        let blocks: &[u8] = bytemuck::cast_slice(grid.blocks());
        let site_bytes = SITE_BYTES * grid.site_count() as usize;
        // If either list cannot grow, the other may have been emptied.
        let held = self.grid.take();
        let blocks_grew = self.blocks.reserve(gpu, blocks.len(), blocks.len() / 10)?;
        let sites_grew = self.sites.reserve(gpu, site_bytes, site_bytes / 2)?;
        let stale = blocks_grew || sites_grew || held != series;
        let fresh = if stale { 0 } else { self.site_count }..grid.site_count();
        self.grid = series;
        self.site_count = fresh.end;

        let record = |site| -> SiteRecord {
            let (disc, centre) = grid.site(site);
            let [x, y, z] = centre.as_vec3().to_array().map(f32::to_bits);
            let [body, exclusion] = chords2(timeline, disc).map(f64::sqrt).as_vec2().to_array().map(f32::to_bits);
            [x, y, z, disc as u32, body, exclusion, Palette::tone_of(parking, disc) as u32, 0]
        };
        let records: Vec<_> = fresh.clone().map(record).collect();
        self.sites.write(gpu, SITE_BYTES * fresh.start as usize, bytemuck::cast_slice(&records));
        if stale || fresh.len() * BLOCKS_PER_WRITE > grid.blocks().len() {
            self.blocks.write(gpu, 0, blocks);
            return Ok(());
        }
        for start in fresh.flat_map(|site| grid.blocks_near(site)).map(|block| BLOCK_BYTES * block) {
            self.blocks.write(gpu, start, &blocks[start..start + BLOCK_BYTES]);
        }
        Ok(())
    }
}

/// Returns the squared chords of a disc's radius and of its exclusion radius.
pub(super) fn chords2(timeline: &Timeline, disc: usize) -> DVec2 {
    let (grid, radius) = (timeline.grid(), timeline.parking().tile_radius_of(disc));
    DVec2::new(radius, radius + grid.probe).map(|radius| Reach::new(grid.tile.curvature, radius).chord2)
}
