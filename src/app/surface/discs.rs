//! Keeps the discs on the GPU, as the engine's own cell lists and the sites that those name.
//!
//! A few more discs, or short lists, are written within the frame. Otherwise a job fills new lists, and the old ones
//! are painted until it has ended.

use std::sync::Arc;

use super::{
    Gpu,
    list::{GpuList, TooLarge},
};
use crate::{
    Space,
    app::features::{
        job::Job,
        lag::Lag,
        playback::{Listing, Timeline},
    },
    parking::Block,
    platform::HAS_THREADS,
    space::Lattice,
};

/// These words are laid out as `DiscCopy` in `paint.wgsl`.
type SiteRecord = [u32; 8];

const SITE_BYTES: usize = size_of::<SiteRecord>();
const BLOCK_BYTES: usize = size_of::<Block>();
/// Writing the blocks round one site costs about as much as copying this many bytes.
const BYTES_PER_SITE: usize = 250_000;
/// A frame has the time to copy this many bytes in one piece, or this many scattered blocks.
const BYTES_PER_FRAME: usize = 6_000_000;
const BLOCKS_PER_FRAME: usize = 100;

/// Tells the listings of one parking and probe from all others.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Series {
    lineage: u64,
    probe: f64,
    space: Space,
}

/// The lists of one listing, as far as it had got when they were last written.
pub(super) struct Lists {
    pub blocks: GpuList,
    pub sites: GpuList,
    held: Option<(Series, Lattice)>,
    discs: usize,
    site_count: u32,
}

fn bytes_of(listing: &Listing) -> [usize; 2] {
    [BLOCK_BYTES * listing.grid.blocks().len(), SITE_BYTES * listing.grid.site_count() as usize]
}

impl Lists {
    fn new(gpu: &Gpu) -> Self {
        Self { blocks: GpuList::new(gpu), sites: GpuList::new(gpu), held: None, discs: 0, site_count: 0 }
    }

    pub fn series(&self) -> Option<Series> {
        self.held.as_ref().map(|(series, _)| *series)
    }

    /// Returns the lattice of the lists, and how many of their discs are to be painted. The discs of an earlier parking
    /// stand in for those on show only if they are on the same space.
    pub fn to_paint<'a>(&'a self, timeline: &'a Timeline) -> (&'a Lattice, usize) {
        match &self.held {
            Some((series, lattice)) if series.space == timeline.parking().space() => {
                (lattice, self.discs.min(timeline.shown()))
            }
            _ => (&timeline.listing().grid.lattice, 0),
        }
    }

    /// Says whether [`Self::write`] would fit in a frame.
    fn is_quick_to_write(&self, listing: &Listing, series: Series) -> bool {
        let [block_bytes, site_bytes] = bytes_of(listing);
        let has_room = self.blocks.holds(block_bytes) && self.sites.holds(site_bytes);
        let fresh = self.site_count..listing.grid.site_count();
        let changes_few =
            || fresh.flat_map(|site| listing.grid.blocks_changed_by(site)).nth(BLOCKS_PER_FRAME).is_none();
        block_bytes + site_bytes <= BYTES_PER_FRAME || (self.series() == Some(series) && has_room && changes_few())
    }

    /// Sends only those discs that the GPU lacks.
    fn write(&mut self, gpu: &Gpu, listing: &Listing, series: Series) -> Result<(), TooLarge> {
        let (grid, [block_bytes, site_bytes]) = (&listing.grid, bytes_of(listing));
        // If either list cannot grow, the other may have been emptied.
        let is_same = self.held.take().is_some_and(|(held, _)| held == series);
        let is_blank = self.blocks.reserve(gpu, block_bytes, block_bytes / 10)?;
        let sites_grew = self.sites.reserve(gpu, site_bytes, site_bytes / 2)?;
        let fresh = if is_same && !is_blank && !sites_grew { self.site_count } else { 0 }..grid.site_count();
        self.held = Some((series, grid.lattice.clone()));
        self.discs = listing.len();
        self.site_count = fresh.end;

        let record = |site| -> SiteRecord {
            let (disc, centre) = grid.site(site);
            let [x, y, z] = centre.as_vec3().to_array().map(f32::to_bits);
            let [body, exclusion] = listing.paints[disc].chords.map(f32::to_bits);
            [x, y, z, disc as u32, body, exclusion, listing.paints[disc].tone, 0]
        };
        let records: Vec<_> = fresh.clone().map(record).collect();
        self.sites.write(gpu, SITE_BYTES * fresh.start as usize, bytemuck::cast_slice(&records));
        let blocks: &[u8] = bytemuck::cast_slice(grid.blocks());
        if !(is_same || is_blank) || fresh.len() > block_bytes / BYTES_PER_SITE {
            self.blocks.write(gpu, 0, blocks);
            return Ok(());
        }
        let mut changed: Vec<_> = fresh.flat_map(|site| grid.blocks_changed_by(site)).collect();
        changed.sort_unstable();
        for run in changed.chunk_by(|a, b| b - a <= 1) {
            let bytes = BLOCK_BYTES * run[0]..BLOCK_BYTES * (run[run.len() - 1] + 1);
            self.blocks.write(gpu, bytes.start, &blocks[bytes]);
        }
        Ok(())
    }
}

pub(super) struct DiscLists {
    pub lists: Lists,
    /// The job fills lists for this series.
    filling: Option<(Series, Job<Result<Lists, TooLarge>>)>,
    /// The lists of this series could not be made, and are not tried again. They may have been too large.
    given_up: Option<(Series, Option<TooLarge>)>,
}

impl DiscLists {
    pub fn new(gpu: &Gpu) -> Self {
        Self { lists: Lists::new(gpu), filling: None, given_up: None }
    }

    /// Brings the lists up to the timeline's listing, or nearer to it.
    pub fn keep_up(&mut self, gpu: &Gpu, timeline: &Timeline, lag: &mut Lag) -> Result<(), TooLarge> {
        self.collect(lag);
        let listing = timeline.listing();
        let (lineage, space) = (timeline.revision().lineage, timeline.parking().space());
        let series = Series { lineage, probe: listing.probe, space };
        if let Some((_, too_large)) = self.given_up.filter(|(given_up, _)| *given_up == series) {
            return too_large.map_or(Ok(()), Err);
        }
        let is_held = self.lists.series() == Some(series) && self.lists.discs >= listing.len().min(timeline.shown());
        // While a job lists the discs of a new parking, the old ones make a better picture than none.
        if is_held || (listing.len() == 0 && timeline.shown() > 0) {
            return Ok(());
        }
        if self.filling.is_none() && (!HAS_THREADS || self.lists.is_quick_to_write(listing, series)) {
            return self
                .lists
                .write(gpu, listing, series)
                .inspect_err(|&fault| self.given_up = Some((series, Some(fault))));
        }
        lag.note(true);
        self.filling.get_or_insert_with(|| {
            let (gpu, listing) = (gpu.clone(), Arc::clone(listing));
            let fill = move |_: &_| {
                let mut lists = Lists::new(&gpu);
                Ok(lists.write(&gpu, &listing, series).map(|()| lists))
            };
            (series, Job::start("Sending the discs to the graphics driver", fill))
        });
        Ok(())
    }

    fn collect(&mut self, lag: &mut Lag) {
        let Some((series, job)) = &mut self.filling else { return };
        let Some(outcome) = job.take() else { return lag.note(true) };
        match lag.unless_failed(outcome) {
            Some(Ok(lists)) => self.lists = lists,
            failed => self.given_up = Some((*series, failed.and_then(Result::err))),
        }
        self.filling = None;
    }
}

/// No thread may be inside the driver when the program ends.
impl Drop for DiscLists {
    fn drop(&mut self) {
        if let Some((_, job)) = &mut self.filling {
            job.finish();
        }
    }
}
