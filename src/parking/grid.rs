//! Answers "is there room here for the probe?" from one cell.
//!
//! Every copy of a disc that reaches into the tile is a *site*, and is listed in each cell that its exclusion disc
//! may touch. The window's shader reads the same lists.

use std::{hint::black_box, sync::Arc};

use glam::DVec2;

use super::discs::Discs;
use crate::{
    geometry::{Point, Span},
    space::{Image, Lattice, Reach, Spot, Tile},
};

/// The side of a cell, in diameters of the discs that it is made for.
const CELL: f64 = 1.6;

/// A list of sites: its length, then that many sites.
///
/// A length above [`SLOTS`] is instead `SLOTS` plus the index of the block that continues this full one.
pub(crate) type Block = [u32; 16];
const SLOTS: u32 = 15;

/// A large probe among small discs would make lists of thousands. So once a cell is wholly inside this many exclusion
/// discs that overflowed its first block, it takes only the discs whose bodies touch it. A picture is as dark by then.
const BURIED: u8 = 6;

#[derive(Clone, Copy, Debug)]
struct Site {
    at: DVec2,
    /// The squared chord of the site's exclusion radius, times the lattice's `shrink` at its centre.
    limit: f64,
    disc: u32,
    sheet: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub tile: Arc<Tile>,
    pub lattice: Lattice,
    pub probe: f64,
    /// The first block of each cell comes first, and the blocks that continue full lists follow.
    blocks: Vec<Block>,
    burials: Vec<u8>,
    /// Each list that has outgrown its first block ends in this one. For any other list it is 0.
    ends: Vec<u32>,
    sites: Vec<Site>,
    /// How many discs the grid has listed.
    discs: usize,
    images: Vec<Image>,
}

impl Grid {
    /// Makes an empty grid, with cells that suit discs of about the radius `typical`.
    pub fn new(tile: &Arc<Tile>, typical: f64, probe: f64) -> Self {
        let lattice = Lattice::new(tile, CELL * 2.0 * typical);
        Self {
            tile: Arc::clone(tile),
            probe,
            blocks: vec![[0; 16]; lattice.cells()],
            burials: vec![0; lattice.cells()],
            ends: vec![0; lattice.cells()],
            lattice,
            sites: Vec::new(),
            discs: 0,
            images: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.discs
    }

    /// Lists those of the first `count` discs that the grid lacks, with their copies.
    pub(super) fn catch_up(&mut self, discs: &Discs, count: usize) {
        let k = self.tile.curvature;
        let mut images = std::mem::take(&mut self.images);
        for disc in self.discs..count {
            let body = Span::new(k, discs.tile_radius(disc));
            let exclusion = body.plus(k, Span::new(k, self.probe));
            let margin = Reach::of(k, exclusion.plus(k, Span { chord: 4.0 * self.tile.tolerance, cos_half: 1.0 }));
            self.tile.images(discs.centres()[disc], margin, &mut images);
            for image in &images {
                for spot in self.lattice.spots_reaching(image.point, margin) {
                    let limit = exclusion.chord2() * self.lattice.shrink(spot.at);
                    self.insert(Site { at: spot.at, limit, disc: disc as u32, sheet: spot.sheet as u32 }, margin, body);
                }
            }
        }
        self.discs = self.discs.max(count);
        self.images = images;
    }

    fn insert(&mut self, site: Site, margin: Reach, body: Span) {
        let (number, spot) = (self.sites.len() as u32, Spot { at: site.at, sheet: site.sheet as usize });
        self.sites.push(site);
        for cell in self.lattice.cells_near(spot, margin.chord2).iter() {
            let block = &mut self.blocks[cell];
            if block[0] < SLOTS {
                block[block[0] as usize + 1] = number;
                block[0] += 1;
            } else if self.burials[cell] < BURIED {
                self.burials[cell] += u8::from(self.holds_cell(&site, cell));
                self.append_to_full(cell, number);
            } else if self.lattice.cells_near(spot, body.chord2()).contains(cell) {
                self.append_to_full(cell, number);
            }
        }
    }

    fn holds_cell(&self, site: &Site, cell: usize) -> bool {
        let corner = self.lattice.corner(cell as u32).at;
        let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|offset| corner + offset * self.lattice.side);
        let is_convex = self.lattice.circle(site.at, site.limit / self.lattice.shrink(site.at)).is_some();
        is_convex && corners.into_iter().all(|corner| self.blocks_at(site, corner))
    }

    #[inline]
    fn blocks_at(&self, site: &Site, at: DVec2) -> bool {
        site.at.distance_squared(at) < site.limit * self.lattice.shrink(at)
    }

    fn append_to_full(&mut self, cell: usize, site: u32) {
        let mut last = cell.max(self.ends[cell] as usize);
        if self.blocks[last][0] == SLOTS {
            self.blocks[last][0] += self.blocks.len() as u32;
            last = self.blocks.len();
            self.blocks.push([0; 16]);
            self.ends[cell] = last as u32;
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

    /// The sites listed at a point of the tile, oldest first.
    #[inline]
    pub fn sites_at(&self, p: Point) -> impl Iterator<Item = u32> {
        self.sites_in(self.lattice.cell(self.lattice.spot(p)))
    }

    #[inline]
    fn sites_in(&self, cell: usize) -> impl Iterator<Item = u32> {
        let listed = |block: usize| self.blocks[block][1..=self.blocks[block][0].min(SLOTS) as usize].iter().copied();
        self.chain(cell).flat_map(listed)
    }

    /// Lists, whatever the probe, at least those of the first `count` discs whose bodies come within `distance` of a
    /// point of the tile. A disc may come up several times.
    #[cfg(feature = "gui")]
    pub fn discs_near(&self, p: Point, distance: f64, count: usize) -> impl Iterator<Item = usize> {
        let (reach, mut images) = (Reach::new(self.tile.curvature, distance + 4.0 * self.tile.tolerance), Vec::new());
        self.tile.images(p, reach, &mut images);
        let spots = images.into_iter().flat_map(move |image| self.lattice.spots_reaching(image.point, reach));
        spots.flat_map(move |spot| self.lattice.cells_near(spot, reach.chord2).iter()).flat_map(move |cell| {
            let discs = self.sites_in(cell).map(|site| self.sites[site as usize].disc as usize);
            discs.take_while(move |&disc| disc < count)
        })
    }

    /// Says whether a point of the tile is too near a wall for the probe.
    #[inline]
    pub fn is_in_margin(&self, p: Point) -> bool {
        !self.tile.is_off_walls(p, self.tile.margin(self.probe))
    }

    /// The discs that block a point of the tile, oldest first, each with the centre of the copy that does.
    #[inline]
    pub fn blockers(&self, p: Point) -> impl Iterator<Item = (usize, Point)> {
        let at = self.lattice.spot(p).at;
        self.sites_at(p).filter(move |&site| self.blocks_at(&self.sites[site as usize], at)).map(|site| self.site(site))
    }

    /// Whether the grid has outgrown the processor's near caches, so that reading memory is what takes the time.
    pub(super) fn is_large(&self) -> bool {
        self.lattice.cells() > 25_000
    }

    /// Reads what testing some points will need. Many reads that do not wait on each other overlap their cache misses.
    pub(super) fn warm(&self, points: impl Iterator<Item = Point>) {
        let blocks: Vec<_> = points.map(|p| &self.blocks[self.lattice.cell(self.lattice.spot(p))]).collect();
        black_box(blocks.iter().fold(0, |bits, block| bits ^ block[0] ^ block[15]));
        let read = |bits, &site: &u32| bits ^ self.sites.get(site as usize).map_or(0, |site| site.disc);
        black_box(blocks.iter().fold(0, |bits, block| block[1..9].iter().fold(bits, read)));
    }

    fn spot(&self, site: u32) -> Spot {
        let Site { at, sheet, .. } = self.sites[site as usize];
        Spot { at, sheet: sheet as usize }
    }

    /// The disc and the centre of a site.
    #[inline]
    pub fn site(&self, site: u32) -> (usize, Point) {
        (self.sites[site as usize].disc as usize, self.lattice.point(self.spot(site)))
    }

    #[cfg(feature = "gui")]
    pub fn site_count(&self) -> u32 {
        self.sites.len() as u32
    }

    #[cfg(feature = "gui")]
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The blocks that inserting a site may have changed.
    #[cfg(feature = "gui")]
    pub fn blocks_changed_by(&self, site: u32) -> impl Iterator<Item = usize> {
        let Site { at, limit, .. } = self.sites[site as usize];
        let chord2 = limit / self.lattice.shrink(at) * (1.0 + 1e-6);
        self.lattice.cells_near(self.spot(site), chord2).iter().flat_map(|cell| self.chain(cell))
    }
}
