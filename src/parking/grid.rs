//! Answers "is this point free?" from one cell.
//!
//! Every copy of a disc that reaches into the tile is a *site*, and is listed in each cell that its exclusion disc
//! may touch. The window's shader reads the same lists.

use glam::DVec2;

use crate::{
    geometry::Point,
    space::{Lattice, Reach, Spot, Tile},
};

/// The side of a cell, in exclusion radii.
const CELL: f64 = 1.4;

/// A list of sites: its length, then that many sites.
///
/// A length above [`SLOTS`] is instead `SLOTS` plus the index of the block that continues this full one.
pub(crate) type Block = [u32; 16];
const SLOTS: u32 = 15;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub tile: &'static Tile,
    pub lattice: Lattice,
    /// The exclusion radius, and that with a margin for the tolerance.
    pub(super) exclusion: Reach,
    margin: Reach,
    /// One block a cell, then the continuations.
    blocks: Vec<Block>,
    /// The chart position of each site, and twice its disc plus its sheet.
    sites: Vec<DVec2>,
    owners: Vec<u32>,
    images: Vec<(Point, ())>,
}

impl Grid {
    pub fn new(tile: &'static Tile, radius: f64) -> Self {
        let lattice = Lattice::new(tile, CELL * 2.0 * radius);
        Self {
            tile,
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
        self.blocks.iter_mut().for_each(|block| block[0] = 0);
        self.sites.clear();
        self.owners.clear();
    }

    /// Lists a disc, centred in the tile, and its copies.
    #[inline]
    pub fn insert(&mut self, disc: usize, centre: Point) {
        let mut images = std::mem::take(&mut self.images);
        self.tile.images(centre, self.margin, (), |_, ()| (), &mut images);
        for &(image, ()) in &images {
            for sheet in 0..self.lattice.sheets {
                if self.lattice.sheets == 1 || [image.z, -image.z][sheet] >= -self.margin.sin {
                    self.insert_site(disc, self.lattice.spot_on(sheet, image));
                }
            }
        }
        self.images = images;
    }

    #[inline]
    fn insert_site(&mut self, disc: usize, spot: Spot) {
        let site = self.sites.len() as u32;
        self.sites.push(spot.at);
        self.owners.push((2 * disc + spot.sheet) as u32);
        for row in self.lattice.rows_near(spot, self.margin.chord2) {
            for cell in row {
                let block = &mut self.blocks[cell];
                if block[0] < SLOTS {
                    block[0] += 1;
                    block[block[0] as usize] = site;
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
    fn chain(&self, cell: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(cell), |&block| {
            self.blocks[block][0].checked_sub(SLOTS + 1).map(|next| next as usize + 1)
        })
    }

    /// Visits the sites listed in a cell, oldest first, each with its chart position.
    #[inline]
    pub fn visit(&self, cell: usize, mut visit: impl FnMut(u32, DVec2)) {
        let mut block = &self.blocks[cell];
        loop {
            for &site in &block[1..=block[0].min(SLOTS) as usize] {
                visit(site, self.sites[site as usize]);
            }
            if block[0] <= SLOTS {
                return;
            }
            block = &self.blocks[(block[0] - SLOTS) as usize];
        }
    }

    /// The oldest site whose exclusion disc holds `spot`.
    #[inline]
    pub fn blocking_site(&self, spot: Spot) -> Option<u32> {
        let limit = self.exclusion.chord2 * self.lattice.shrink(spot.at);
        let mut oldest = u32::MAX;
        self.visit(self.lattice.cell(spot), |site, at| {
            let blocks = at.distance_squared(spot.at) < limit * self.lattice.shrink(at);
            oldest = oldest.min(site | u32::from(blocks).wrapping_sub(1));
        });
        (oldest != u32::MAX).then_some(oldest)
    }

    /// The earliest disc that blocks a point of the tile, and the centre of the copy that does.
    #[inline]
    pub fn blocker(&self, p: Point) -> Option<(usize, Point)> {
        self.blocking_site(self.lattice.spot(p)).map(|site| self.site(site as usize))
    }

    /// Every disc that blocks a point of the tile, with the centre of the copy that does.
    pub fn blockers(&self, p: Point) -> Vec<(usize, Point)> {
        let mut found = Vec::new();
        self.visit(self.lattice.cell(self.lattice.spot(p)), |site, _| found.push(self.site(site as usize)));
        found.retain(|&(_, at)| self.tile.curvature.chord2_between(p, at) < self.exclusion.chord2);
        found
    }

    fn spot(&self, site: usize) -> Spot {
        Spot { at: self.sites[site], sheet: self.owners[site] as usize % 2 }
    }

    /// The disc and the centre of a site.
    #[inline]
    pub fn site(&self, site: usize) -> (usize, Point) {
        (self.owners[site] as usize / 2, self.lattice.point(self.spot(site)))
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The blocks that inserting a site may have changed.
    pub fn blocks_near(&self, site: usize) -> impl Iterator<Item = usize> {
        self.lattice.rows_near(self.spot(site), self.margin.chord2).flatten().flat_map(|cell| self.chain(cell))
    }
}
