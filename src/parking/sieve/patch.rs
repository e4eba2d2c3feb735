//! A part of the surface that fits in the processor's cache, and that one thread can work on alone.

use rand::{RngExt, SeedableRng};

use super::{
    SizeLayers,
    field::Field,
    layer::{CellRange, Footprint, SieveSite},
    nearby::Nearby,
    rain::{Dart, Rain},
    squares::Squares,
};
use crate::{
    parking::{MAX_SIZES, Random},
    random,
    space::Spot,
};

#[derive(Clone, Debug)]
pub(super) struct Patch {
    /// The patch has one field and one set of squares for each layer.
    pub fields: Vec<Field>,
    pub squares: Vec<Squares>,
    rng: Random,
    clock_rng: Random,
    nearby: Nearby,
    /// This round's darts in order of time: at first all that were free, and then those that the patch could not
    /// settle.
    pub darts: Vec<Dart>,
    pub parked: Parked,
    pub thrown: u64,
}

/// How many darts of each layer have parked in this round, and those darts in order of time if they are listed.
#[derive(Clone, Debug, Default)]
pub(super) struct Parked {
    pub counts: [u32; MAX_SIZES],
    pub darts: Vec<Dart>,
}

impl Parked {
    pub fn clear(&mut self) {
        self.counts.fill(0);
        self.darts.clear();
    }

    #[inline(always)]
    pub fn add(&mut self, layers: &SizeLayers, dart: &Dart) {
        self.counts[usize::from(dart.layer)] += 1;
        if layers.lists_discs {
            self.darts.push(*dart);
        }
    }
}

impl Dart {
    #[inline(always)]
    pub fn spot(&self) -> Spot {
        Spot { at: self.at, sheet: self.sheet.into() }
    }
}

impl Patch {
    pub fn new(ranges: impl Iterator<Item = CellRange>) -> Self {
        let fields: Vec<_> = ranges.map(Field::new).collect();
        let squares = vec![Squares::default(); fields.len()];
        let (nearby, darts, parked) = Default::default();
        Self {
            fields,
            squares,
            rng: Random::seed_from_u64(0),
            clock_rng: Random::seed_from_u64(0),
            nearby,
            darts,
            parked,
            thrown: 0,
        }
    }

    /// Empties the patch and seeds it. Each patch has a random stream of its own, so it does not matter which thread
    /// takes it, or when.
    pub fn clear(&mut self, layers: &SizeLayers, seed: u64) {
        self.fields.iter_mut().zip(&layers.all).for_each(|(field, layer)| field.clear(layer));
        self.squares.iter_mut().for_each(|squares| squares.open.clear());
        self.rng = Random::seed_from_u64(seed);
        self.clock_rng = Random::seed_from_u64(self.rng.random());
    }

    /// How many cells or squares of a layer may still hold a free point.
    pub fn open(&self, layers: &SizeLayers, layer: usize) -> usize {
        if layers.all[layer].cuts() == 0 { self.fields[layer].open.len() } else { self.squares[layer].open.len() }
    }

    /// Brings what the round will look at into the cache. Reads that do not wait on each other overlap their misses.
    pub fn warm(&self, layers: &SizeLayers) {
        /// When there is less than one open square for this many cells, it is quicker to fetch only the squares' own
        /// cells.
        const SPARSE: usize = 8;
        for (layer, _) in layers.open() {
            let field = &self.fields[layer];
            if layers.all[layer].cuts() <= 1 || SPARSE * self.open(layers, layer) > field.cells.len() {
                field.warm();
            } else {
                field.warm_cells(self.squares[layer].open.iter().map(|square| square.cell));
            }
        }
    }

    /// Throws the round's darts, and gives the free ones their times.
    #[inline(always)]
    pub fn throw(&mut self, layers: &SizeLayers) {
        self.darts.clear();
        self.thrown = 0;
        for (number, layer) in layers.open() {
            let (field, squares) = (&mut self.fields[number], &mut self.squares[number]);
            if layer.is_cutting {
                squares.cut(field, layer, &mut self.nearby);
            }
            let mut rain = Rain::new((number, layer), self.rng.clone(), &mut self.darts, &mut self.nearby);
            if layer.cuts() == 0 {
                rain.on_pixels(field)
            } else {
                rain.on_squares(field, squares)
            }
            self.thrown += rain.thrown;
            self.rng = rain.rng;
            field.mark_tested();
        }
        let mut rng = self.rng.clone();
        for index in 1..self.darts.len() {
            self.darts.swap(index, rng.random_range(0..=index as u32) as usize);
        }
        self.rng = rng;
    }

    /// Gives the darts their times, which have a random stream of their own and so can be left out.
    #[inline(always)]
    pub fn time_darts(&mut self) {
        // Sorted uniform times are the partial sums of exponential waits, over the sum with one wait more.
        let mut time = 0.0;
        for dart in &mut self.darts {
            time += random::exponential(&mut self.clock_rng);
            dart.time = time;
        }
        let scale = (time + random::exponential(&mut self.clock_rng)).recip();
        self.darts.iter_mut().for_each(|dart| dart.time *= scale);
    }

    /// Whether a waiting dart has been blocked since it was last tested.
    #[inline(always)]
    pub fn newly_blocks(&self, layers: &SizeLayers, dart: &Dart) -> bool {
        let field = &self.fields[usize::from(dart.layer)];
        let cell = &field.cells[dart.cell as usize];
        !cell.pixels.is_open(dart.pixel) || field.newly_blocks(cell, dart.at, layers.all[0].lattice.shrink(dart.at))
    }

    /// Parks or drops each dart whose fate is decided within the patch, and leaves the others.
    ///
    /// A dart is left if its exclusion reaches out of the patch, or if it is too near an earlier one that was left. So one
    /// that parks here has no earlier rival anywhere, and rightly blocks any dart that it is too near.
    #[inline(always)]
    pub fn settle(&mut self, layers: &SizeLayers) {
        let mut doubts: Vec<_> = self.fields.iter().map(|field| Doubts::new(field.cells.len())).collect();
        let mut darts = std::mem::take(&mut self.darts);
        let mut footprints = Vec::with_capacity(self.fields.len());
        let mut left = 0;
        self.parked = Parked::default();
        for index in 0..darts.len() {
            let dart = darts[index];
            if self.newly_blocks(layers, &dart) {
                continue;
            }
            footprints.clear();
            for (number, layer) in layers.open() {
                footprints.push((number, layer.footprint(dart.spot(), layers.exclusion(&dart, number))));
            }
            let is_local = dart.is_inland
                && footprints.iter().all(|(layer, footprint)| self.fields[*layer].range.holds(&footprint.cells));
            if is_local && !doubts[usize::from(dart.layer)].reach(&dart, layers.all[0].lattice.shrink(dart.at)) {
                for (layer, footprint) in &footprints {
                    self.fields[*layer].add(footprint);
                }
                self.parked.add(layers, &dart);
            } else {
                footprints
                    .iter()
                    .for_each(|(layer, footprint)| doubts[*layer].add(&self.fields[*layer].range, footprint));
                darts[left] = dart;
                left += 1;
            }
        }
        self.darts = darts[..left].to_vec();
        self.fields.iter_mut().for_each(Field::mark_tested);
        self.squares.iter_mut().for_each(Squares::trim);
    }
}

/// The darts that were left unsettled, as sites with the tolerance, in a linked list for each cell.
struct Doubts {
    /// The first link of each cell's list. Links are counted from 1, and 0 ends a list.
    first: Vec<u32>,
    links: Vec<(SieveSite, u32)>,
}

impl Doubts {
    fn new(cells: usize) -> Self {
        Self { first: vec![0; cells], links: Vec::new() }
    }

    fn add(&mut self, range: &CellRange, footprint: &Footprint) {
        let CellRange { columns, rows } = range.overlap(&footprint.cells);
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let first = &mut self.first[range.number(column, row)];
            self.links.push((SieveSite { limit: footprint.site.limit * footprint.widening, ..footprint.site }, *first));
            *first = self.links.len() as u32;
        }
    }

    #[inline(always)]
    fn reach(&self, dart: &Dart, shrink: f64) -> bool {
        let mut link = self.first[dart.cell as usize];
        while link > 0 {
            let (site, next) = &self.links[link as usize - 1];
            if site.at.distance_squared(dart.at) < site.limit * shrink {
                return true;
            }
            link = *next;
        }
        false
    }
}
