//! The regions that the fine stage covers with fine discs.

use rustc_hash::FxHashMap;

use super::weights::Weights;
use crate::{
    geometry::Ball,
    regions::{ArcId, Sewn},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Polygons {
    /// Each polygon takes a slot, with its fine disc. `vacant` lists the slots that are not in use.
    slots: Vec<Option<(Sewn, Ball)>>,
    vacant: Vec<usize>,
    slot_of_arc: ArcTable,
    /// The area of the fine disc in each slot.
    areas: Weights,
}

/// A hash table stalls each time that it grows, for as long as it is large. So this has one for each so many discs.
#[derive(Clone, Debug, Default)]
struct ArcTable(Vec<FxHashMap<ArcId, usize>>);

impl ArcTable {
    const DISCS_PER_PART: usize = 16_384;

    fn get(&self, arc: ArcId) -> Option<usize> {
        self.0.get(arc.disc as usize / Self::DISCS_PER_PART)?.get(&arc).copied()
    }

    fn insert(&mut self, arc: ArcId, slot: usize) {
        let part = arc.disc as usize / Self::DISCS_PER_PART;
        self.0.resize_with(self.0.len().max(part + 1), FxHashMap::default);
        self.0[part].insert(arc, slot);
    }

    fn remove(&mut self, arc: ArcId) -> Option<usize> {
        self.0.get_mut(arc.disc as usize / Self::DISCS_PER_PART)?.remove(&arc)
    }
}

impl Polygons {
    /// Returns the area of all the fine discs.
    pub fn area(&self) -> f64 {
        self.areas.total()
    }

    /// Returns the polygon at which the running sum of the fine discs' areas passes `target`.
    pub fn at(&self, target: f64) -> Option<&(Sewn, Ball)> {
        self.slots.get(self.areas.find(target))?.as_ref()
    }

    /// Says whether an arc borders one of the polygons.
    pub fn has(&self, arc: ArcId) -> bool {
        self.slot_of_arc.get(arc).is_some()
    }

    pub fn insert(&mut self, polygon: Sewn, fine_disc: Ball, area: f64) {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        polygon.arcs.iter().for_each(|arc| self.slot_of_arc.insert(arc.id, slot));
        self.areas.set(slot, area);
        self.slots[slot] = Some((polygon, fine_disc));
    }

    /// Drops the polygon that an arc borders, if there is one, and lists the discs round it.
    pub fn remove(&mut self, arc: ArcId) -> impl Iterator<Item = usize> + use<> {
        let mut arcs = Vec::new();
        if let Some(slot) = self.slot_of_arc.get(arc)
            && let Some((polygon, _)) = self.slots[slot].take()
        {
            arcs = polygon.arcs;
            arcs.iter().for_each(|arc| _ = self.slot_of_arc.remove(arc.id));
            self.areas.set(slot, 0.0);
            self.vacant.push(slot);
        }
        arcs.into_iter().map(|arc| arc.id.disc as usize)
    }

    /// Gives arcs new numbers, all at once. Each pair has the old one first.
    pub fn renumber(&mut self, pairs: &[(ArcId, ArcId)]) {
        let take_out = |&(old, new): &(ArcId, ArcId)| {
            let slot = self.slot_of_arc.remove(old)?;
            let index = self.slots[slot].as_ref()?.0.arcs.iter().position(|arc| arc.id == old)?;
            Some((slot, index, new))
        };
        for (slot, index, new) in pairs.iter().filter_map(take_out).collect::<Vec<_>>() {
            self.slot_of_arc.insert(new, slot);
            self.slots[slot].iter_mut().for_each(|(polygon, _)| polygon.arcs[index].id = new);
        }
    }
}
