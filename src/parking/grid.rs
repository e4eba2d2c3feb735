//! Answers "is this point free?" from one cell.
//!
//! Every copy of a disc that reaches into the tile is a *site*, and is listed in each cell that its exclusion disc
//! may touch. The window's shader reads the same lists.

use std::{hint::black_box, sync::Arc};

use glam::DVec2;

use crate::{
    geometry::Point,
    space::{Image, Lattice, Reach, Spot, Tile},
};

/// The side of a cell, in exclusion radii.
const CELL: f64 = 1.6;

/// A list of sites: its length, then that many sites.
///
/// A length above [`SLOTS`] is instead `SLOTS` plus the index of the block that continues this full one.
pub(crate) type Block = [u32; 16];
const SLOTS: u32 = 15;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub tile: Arc<Tile>,
    pub lattice: Lattice,
    /// The exclusion radius, and that with a margin for the tolerance.
    pub(super) exclusion: Reach,
    margin: Reach,
    /// One block a cell, then the continuations.
    blocks: Vec<Block>,
    /// The chart position of each site, and twice its disc plus its sheet.
    sites: Vec<DVec2>,
    owners: Vec<u32>,
    images: Vec<Image>,
}

impl Grid {
    pub fn new(tile: &Arc<Tile>, radius: f64) -> Self {
        let lattice = Lattice::new(tile, CELL * 2.0 * radius);
        Self {
            tile: Arc::clone(tile),
            exclusion: Reach::new(tile.curvature, 2.0 * radius),
            margin: Reach::new(tile.curvature, 2.0 * radius + 4.0 * tile.tolerance),
            blocks: vec![[0; 16]; lattice.cells()],
            lattice,
            sites: Vec::new(),
            owners: Vec::new(),
            images: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.blocks.truncate(self.lattice.cells());
        // Pages of the chart that lie outside the tile are never written, and so take no memory.
        self.blocks.iter_mut().filter(|block| block[0] != 0).for_each(|block| block[0] = 0);
        self.sites.clear();
        self.owners.clear();
    }

    /// Lists a disc, centred in the tile, and its copies.
    #[inline]
    pub fn insert(&mut self, disc: usize, centre: Point) {
        let mut images = std::mem::take(&mut self.images);
        self.tile.images(centre, self.margin, &mut images);
        for image in &images {
            self.lattice.spots_reaching(image.point, self.margin).for_each(|spot| self.insert_site(disc, spot));
        }
        self.images = images;
    }

    #[inline]
    fn insert_site(&mut self, disc: usize, spot: Spot) {
        let site = self.sites.len() as u32;
        self.sites.push(spot.at);
        self.owners.push((2 * disc + spot.sheet) as u32);
        let cells = self.lattice.cells_near(spot, self.margin.chord2);
        for up in 0..cells.up + 1 {
            for cell in cells.row(up) {
                let block = &mut self.blocks[cell];
                if block[0] < SLOTS {
                    block[block[0] as usize + 1] = site;
                    block[0] += 1;
                } else {
                    self.append_to_full(cell, site);
                }
            }
        }
    }

    #[cold]
    fn append_to_full(&mut self, cell: usize, site: u32) {
        let mut last = self.chain(cell).last().unwrap_or(cell);
        if self.blocks[last][0] == SLOTS {
            self.blocks[last][0] += self.blocks.len() as u32;
            last = self.blocks.len();
            self.blocks.push([0; 16]);
        }
        let block = &mut self.blocks[last];
        block[0] += 1;
        block[block[0] as usize] = site;
    }

    /// The blocks that hold a cell's list.
    #[inline]
    fn chain(&self, cell: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(cell), |&block| {
            self.blocks[block][0].checked_sub(SLOTS + 1).map(|next| next as usize + 1)
        })
    }

    /// The sites listed in a cell, oldest first, a block at a time.
    #[inline]
    pub fn lists(&self, cell: usize) -> impl Iterator<Item = &[u32]> {
        self.chain(cell).map(|block| &self.blocks[block][1..=self.blocks[block][0].min(SLOTS) as usize])
    }

    #[inline]
    pub fn position(&self, site: u32) -> DVec2 {
        self.sites[site as usize]
    }

    /// Visits a cell's sites from `first` on, each with its chart position, in no stated order.
    #[inline(always)]
    pub fn visit_since(&self, cell: usize, first: u32, mut visit: impl FnMut(u32, DVec2)) {
        let mut block = &self.blocks[cell];
        loop {
            for &site in block[1..=block[0].min(SLOTS) as usize].iter().rev() {
                if site < first {
                    break;
                }
                visit(site, self.position(site));
            }
            if block[0] <= SLOTS {
                return;
            }
            block = &self.blocks[(block[0] - SLOTS) as usize];
        }
    }

    /// The oldest site from `first` on whose exclusion disc holds `spot`.
    #[inline]
    pub fn blocking_site(&self, spot: Spot, first: u32) -> Option<u32> {
        self.blocking_site_in(self.lattice.cell(spot), spot.at, first)
    }

    /// The same, for a chart position whose cell is known.
    #[inline(always)]
    pub fn blocking_site_in(&self, cell: usize, at: DVec2, first: u32) -> Option<u32> {
        let (limit, mut oldest) = (self.exclusion.chord2 * self.lattice.shrink(at), u32::MAX);
        self.visit_since(cell, first, |site, centre| {
            let blocks = centre.distance_squared(at) < limit * self.lattice.shrink(centre);
            oldest = oldest.min(site | u32::from(blocks).wrapping_sub(1));
        });
        (oldest != u32::MAX).then_some(oldest)
    }

    /// Whether it has outgrown the processor's near caches, so that memory is what takes the time.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.lattice.cells() > 25_000
    }

    /// Reads the sites from `first` on in some cells. Many reads that do not wait on each other overlap their cache
    /// misses, so this pays for itself when the grid is large.
    pub fn warm(&self, cells: impl Iterator<Item = usize> + Clone, first: u32) {
        black_box(cells.clone().fold(0, |bits, cell| bits ^ self.blocks[cell][0] ^ self.blocks[cell][15]));
        let read = |bits, &site: &u32| bits ^ self.sites.get(site.max(first) as usize).map_or(0, |at| at.x.to_bits());
        black_box(cells.fold(0, |bits, cell| self.blocks[cell][1..9].iter().fold(bits, read)));
    }

    /// Reads what testing these spots against the sites from `first` on, and inserting the free ones, will need.
    pub fn warm_around(&self, spots: &[Spot], first: u32) {
        self.warm(spots.iter().map(|&spot| self.lattice.cell(spot)), first);
        let mut cells = Vec::with_capacity(9 * spots.len());
        for &spot in spots.iter().filter(|&&spot| self.blocking_site(spot, first).is_none()) {
            self.lattice.cells_near(spot, self.margin.chord2).iter().for_each(|cell| cells.push(cell));
        }
        black_box(cells.iter().fold(0, |bits, &cell| bits ^ self.blocks[cell][0]));
    }

    /// The oldest site that blocks a point of the tile.
    #[inline]
    pub fn blocker(&self, p: Point) -> Option<u32> {
        self.blocking_site(self.lattice.spot(p), 0)
    }

    /// Every disc that blocks a point of the tile, with the centre of the copy that does.
    #[cfg(feature = "gui")]
    pub fn blockers(&self, p: Point) -> Vec<(usize, Point)> {
        let listed = self.lists(self.lattice.cell(self.lattice.spot(p))).flatten().map(|&site| self.site(site));
        listed.filter(|&(_, at)| self.tile.curvature.chord2_between(p, at) < self.exclusion.chord2).collect()
    }

    fn spot(&self, site: u32) -> Spot {
        Spot { at: self.position(site), sheet: self.owners[site as usize] as usize % 2 }
    }

    /// The disc and the centre of a site.
    #[inline]
    pub fn site(&self, site: u32) -> (usize, Point) {
        (self.owners[site as usize] as usize / 2, self.lattice.point(self.spot(site)))
    }

    pub fn site_count(&self) -> u32 {
        self.sites.len() as u32
    }

    #[cfg(feature = "gui")]
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The blocks that inserting a site may have changed.
    #[cfg(feature = "gui")]
    pub fn blocks_near(&self, site: u32) -> impl Iterator<Item = usize> {
        self.lattice.cells_near(self.spot(site), self.margin.chord2).iter().flat_map(|cell| self.chain(cell))
    }
}
