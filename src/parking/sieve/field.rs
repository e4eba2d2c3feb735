//! The cells of one layer in one patch: which of their pixels are open, and which discs reach into them.

use std::hint::black_box;

use glam::{DVec2, Vec2};

use super::{
    layer::{CellRange, Footprint, SieveSite, SizeLayer},
    nearby::Nearby,
    pixels::{Pixels, Stencil},
};
use crate::maths;

/// A cell lists this many sites itself. They are tested half at a time, with no branch for how many there are.
pub(super) const LISTED: usize = 16;

/// A field reserves room for as many sites as there are discs in this share of its area. That is enough for a complete
/// parking and the discs round it.
const COVERED: f64 = 0.58;

/// This is site 0. It blocks nothing, and fills the unused places of a cell's list.
const NOBODY: SieveSite = SieveSite { at: DVec2::ZERO, limit: -1.0 };

/// One cell of a field, with its open pixels and the sites that reach it. It is laid out to fill exactly two cache
/// lines.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct SieveCell {
    pub pixels: Pixels,
    /// The cell has `count` sites. Any beyond the first [`LISTED`] are in the field's list with the index `overflow`.
    pub count: u32,
    overflow: u32,
    /// The tile's edges that cross the cell, one bit each.
    pub edges: u32,
    /// A lower bound on the lattice's `shrink` in the cell.
    pub least_shrink: f32,
    /// The column and the row are counted on the cell's own sheet.
    column: u32,
    row: u32,
    pub sheet: u8,
    pub is_inland: bool,
    sites: [u32; LISTED],
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub range: CellRange,
    pub cells: Vec<SieveCell>,
    sites: Vec<SieveSite>,
    /// The darts that wait to be settled have been tested against this many of the sites.
    tested: u32,
    /// The least [`Footprint::widening`] of the field's sites. Being the least, it is safe to use for all of them.
    pub widening: f64,
    overflows: Vec<Vec<u32>>,
    overflows_used: usize,
    /// The cells that may have an open pixel.
    pub open: Vec<u32>,
    /// For each cell that does not lie wholly in the tile, the pixels that it starts with.
    at_edges: Vec<(u32, Pixels)>,
}

/// The greatest f32 that is not above a positive number.
#[inline(always)]
pub(super) fn rounded_down(value: f64) -> f32 {
    let nearest = value as f32;
    f32::from_bits(nearest.to_bits() - u32::from(f64::from(nearest) > value))
}

impl SieveCell {
    /// Reads a word from each of the cell's two cache lines, to bring them into the cache.
    fn touch(&self) -> u32 {
        self.count ^ self.sites[LISTED - 1]
    }

    #[inline(always)]
    pub fn corner(&self, layer: &SizeLayer) -> DVec2 {
        DVec2::new(self.column.into(), self.row.into()) * layer.lattice.side - layer.lattice.extent
    }
}

impl Field {
    /// Makes a field for a range of the lattice. Its cells are not allocated until [`Self::clear`] is called.
    pub fn new(range: CellRange) -> Self {
        let (cells, sites, overflows, open, at_edges) = Default::default();
        Self { range, cells, sites, tested: 0, widening: f64::INFINITY, overflows, overflows_used: 0, open, at_edges }
    }

    /// Forgets all sites, and opens every pixel that meets the tile.
    pub fn clear(&mut self, layer: &SizeLayer) {
        if self.cells.is_empty() {
            self.lay_out(layer);
        } else {
            for cell in &mut self.cells {
                cell.pixels = Pixels::ALL;
                cell.count = 0;
                cell.sites = [0; LISTED];
            }
        }
        self.at_edges.iter().for_each(|&(cell, pixels)| self.cells[cell as usize].pixels = pixels);
        self.open.clear();
        self.open.extend(0..self.cells.len() as u32);
        self.sites.clear();
        self.sites.push(NOBODY);
        self.widening = f64::INFINITY;
        self.overflows_used = 0;
    }

    fn lay_out(&mut self, layer: &SizeLayer) {
        let CellRange { columns, rows } = self.range.clone();
        self.cells.reserve_exact(columns.len() * rows.len());
        let mut area = 0.0;
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let sheet = usize::from(row >= layer.lattice.rows);
            let mut cell = SieveCell {
                pixels: Pixels::ALL,
                count: 0,
                overflow: 0,
                edges: 0,
                least_shrink: 1.0,
                column: column as u32,
                row: (row - sheet * layer.lattice.rows) as u32,
                sheet: sheet as u8,
                is_inland: false,
                sites: [0; LISTED],
            };
            let on_tile = layer.edges.survey(&layer.lattice, cell.corner(layer));
            if let Some(on_tile) = &on_tile {
                cell.least_shrink = rounded_down(on_tile.least_shrink);
                cell.edges = on_tile.edges;
                cell.is_inland = on_tile.is_inland;
                area += maths::squared(layer.lattice.side / on_tile.least_shrink);
            }
            let pixels = on_tile.map_or(Pixels::default(), |on_tile| on_tile.pixels);
            self.at_edges.extend((pixels != Pixels::ALL).then_some((self.cells.len() as u32, pixels)));
            self.cells.push(cell);
        }
        self.sites.reserve_exact((COVERED * area / layer.disc_area) as usize);
        if area == 0.0 {
            // Round a curved tile, many patches lie wholly outside it.
            *self = Self::new(CellRange { columns: 0..0, rows: 0..0 });
        }
    }

    /// Strikes out the pixels that a disc covers, and lists it in the cells that it reaches.
    #[inline(always)]
    pub fn add(&mut self, footprint: &Footprint) {
        let (CellRange { columns, rows }, site) = (self.range.overlap(&footprint.cells), self.sites.len() as u32);
        self.sites.push(footprint.site);
        self.widening = self.widening.min(footprint.widening);
        // A stencil serves two cells side by side.
        let (centre, radius2) = footprint.circle;
        let side = Pixels::SIDE as f32;
        let corner = |cell: usize, first: usize| side * (cell - first) as i32 as f32;
        let mut column = columns.start;
        while column < columns.end {
            let across = centre.x - corner(column, footprint.cells.columns.start);
            for row in rows.clone() {
                let up = centre.y - corner(row, footprint.cells.rows.start);
                let (stencil, number) = (Stencil::of(Vec2::new(across, up), radius2), self.range.number(column, row));
                self.list(number, site, &stencil, 0);
                if column + 1 < columns.end {
                    self.list(number + 1, site, &stencil, 1);
                }
            }
            column += 2;
        }
    }

    /// Lists a site in a cell, and strikes the cell with the first or the second half of the site's stencil.
    #[inline(always)]
    fn list(&mut self, number: usize, site: u32, stencil: &Stencil, which: usize) {
        let cell = &mut self.cells[number];
        cell.pixels.strike(stencil, which);
        if let Some(place) = cell.sites.get_mut(cell.count as usize) {
            *place = site;
            cell.count += 1;
        } else if cell.pixels != Pixels::default() {
            self.overflow(number, site);
        }
    }

    #[inline(never)]
    fn overflow(&mut self, cell: usize, site: u32) {
        let cell = &mut self.cells[cell];
        if cell.count as usize == LISTED {
            cell.overflow = self.overflows_used as u32;
            self.overflows_used += 1;
            self.overflows.resize_with(self.overflows.len().max(self.overflows_used), Vec::new);
            self.overflows[cell.overflow as usize].clear();
        }
        self.overflows[cell.overflow as usize].push(site);
        cell.count += 1;
    }

    /// Fills `nearby` with the sites of a cell that has an open pixel.
    #[inline(always)]
    pub fn fetch(&self, cell: &SieveCell, nearby: &mut Nearby) {
        nearby.clear();
        let site = |site: u32| &self.sites[site as usize];
        for &[a, b, c, d] in cell.sites.as_chunks().0.iter().take(cell.count.div_ceil(4) as usize) {
            nearby.add([site(a), site(b), site(c), site(d)]);
        }
        if cell.count as usize > LISTED {
            for four in self.overflows[cell.overflow as usize].chunks(4) {
                nearby.add(std::array::from_fn(|place| four.get(place).map_or(&NOBODY, |&number| site(number))));
            }
        }
    }

    /// Records that the darts that wait to be settled have been tested against every site so far.
    pub fn mark_tested(&mut self) {
        self.tested = self.sites.len() as u32;
    }

    /// Whether a point in an open pixel of a cell is too near a site that was added since [`Self::mark_tested`]. The
    /// older ones may have left the cache, and are not read. `shrink` is the lattice's at that point.
    #[inline(always)]
    pub fn newly_blocks(&self, cell: &SieveCell, at: DVec2, shrink: f64) -> bool {
        // An older site is read as [`NOBODY`], which avoids a branch.
        let blocks = |site: u32| {
            let site = &self.sites[(site * u32::from(site >= self.tested)) as usize];
            site.at.distance_squared(at) < site.limit * shrink
        };
        let any = |sites: &[u32]| sites.iter().fold(false, |is_blocked, &site| is_blocked | blocks(site));
        let mut is_blocked = any(&cell.sites[..LISTED / 2]);
        if cell.count as usize > LISTED / 2 {
            is_blocked |= any(&cell.sites[LISTED / 2..]);
            if cell.count as usize > LISTED {
                is_blocked |= any(&self.overflows[cell.overflow as usize]);
            }
        }
        is_blocked
    }

    /// Brings all the field's cells and sites into the cache, by reading from every cache line.
    pub fn warm(&self) {
        black_box(self.cells.iter().fold(0, |bits, cell| bits ^ cell.touch()));
        black_box(self.sites.iter().step_by(2).fold(0, |bits, site| bits ^ site.limit.to_bits()));
    }

    /// Brings just these cells and their sites into the cache.
    pub fn warm_cells(&self, numbers: impl Iterator<Item = u32> + Clone) {
        black_box(numbers.clone().fold(0, |bits, number| bits ^ self.cells[number as usize].touch()));
        black_box(numbers.fold(0, |bits, number| bits ^ self.touch_sites(number)));
    }

    /// Reads from each of the field's cells in a range, to bring them into the cache.
    #[inline(always)]
    pub fn touch_cells(&self, range: &CellRange) -> u32 {
        let CellRange { columns, rows } = self.range.overlap(range);
        let mut bits = 0;
        for row in rows {
            for column in columns.clone() {
                bits ^= self.cells[self.range.number(column, row)].touch();
            }
        }
        bits
    }

    /// Reads from each site that a cell lists, to bring them into the cache.
    fn touch_sites(&self, cell: u32) -> u64 {
        self.cells[cell as usize].sites.iter().fold(0, |bits, &site| bits ^ self.sites[site as usize].limit.to_bits())
    }
}
