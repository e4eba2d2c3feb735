//! Goes through all the regions of some free space, and sews and measures each once.

use super::{
    ArcId, FreeSpace, RegionSize, Sewn,
    sewing::{MetArc, Sewing},
    size::Gauge,
};
use crate::progress::Progress;

/// The arcs of this many leaves are listed at a time. That also brings their wedges into the cache.
const LEAVES_AT_A_TIME: usize = 64;

/// The table holds a number for each boundary arc, such as the index of its region. It has an entry for every wedge, and
/// an arc uses that of its first.
#[derive(Clone, Debug)]
pub(super) struct ArcTable {
    first_of_disc: Vec<u32>,
    entries: Vec<u32>,
}

impl ArcTable {
    const BLANK: u32 = u32::MAX;

    pub fn blank(free: &FreeSpace) -> Self {
        let mut count = 0;
        let first_of = |disc: usize| {
            let first = count as u32;
            count += free.cell(disc).len();
            first
        };
        Self { first_of_disc: (0..free.len()).map(first_of).collect(), entries: vec![Self::BLANK; count] }
    }

    fn index(&self, arc: ArcId) -> usize {
        (self.first_of_disc[arc.disc as usize] + arc.first) as usize
    }

    pub fn get(&self, arc: ArcId) -> Option<usize> {
        let entry = self.entries[self.index(arc)];
        (entry != Self::BLANK).then_some(entry as usize)
    }

    pub fn set(&mut self, arc: ArcId, number: usize) {
        let index = self.index(arc);
        self.entries[index] = number as u32;
    }
}

impl FreeSpace {
    /// Sews the regions one by one, and lists what `keep` makes of each. That may take far less memory than they do.
    pub fn map_regions<T>(&self, progress: &Progress, keep: impl Fn(Sewn, RegionSize) -> T) -> Vec<T> {
        progress.begin("sewing regions");
        if self.len() == 0 {
            let whole = || keep(Sewn::whole_surface(&self.tile), RegionSize::whole_surface(&self.tile));
            return Vec::from_iter(self.fits.then(whole));
        }
        let (mut numbers, mut starts, mut kept) = (ArcTable::blank(self), Vec::new(), Vec::new());
        // Taken leaf by leaf, each region shares discs with those before it, which are still in the cache.
        let leaves = self.neighbours.tree().leaves();
        let chunks = leaves.len().div_ceil(LEAVES_AT_A_TIME);
        for chunk in leaves.chunks(LEAVES_AT_A_TIME) {
            starts.extend(chunk.iter().flat_map(|leaf| leaf.members()).flat_map(|disc| self.arcs_of(disc.index)));
            for start in starts.drain(..) {
                if numbers.get(start).is_none() {
                    let (sewn, size) = self.sew_and_measure(start, &mut numbers);
                    kept.push(keep(sewn, size));
                }
            }
            progress.advance(chunks);
        }
        kept
    }

    /// Sews the region that `start` borders, and enters in `numbers` the number that each of its arcs has in it.
    fn sew_and_measure(&self, start: ArcId, numbers: &mut ArcTable) -> (Sewn, RegionSize) {
        numbers.set(start, 0);
        let mut find = |id: ArcId, met: &[MetArc]| {
            // Rounding may let one region lead to an arc of an earlier one, whose number means nothing here.
            let known = numbers.get(id).filter(|&number| met.get(number).is_some_and(|arc| arc.id == id));
            numbers.set(id, known.unwrap_or(met.len()));
            known
        };
        let (mut sewing, mut gauge) = (Sewing::new(self, start), Gauge::new(self, start));
        while let Some(arc) = sewing.follow(&mut find) {
            gauge.add(arc);
        }
        let sewn = sewing.finish();
        let size = gauge.finish(&sewn);
        (sewn, size)
    }
}
