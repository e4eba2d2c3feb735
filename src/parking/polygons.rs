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
    slot_of_arc: FxHashMap<ArcId, usize>,
    /// The area of the fine disc in each slot.
    areas: Weights,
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
        self.slot_of_arc.contains_key(&arc)
    }

    pub fn insert(&mut self, polygon: Sewn, fine_disc: Ball, area: f64) {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.slot_of_arc.extend(polygon.arcs.iter().map(|arc| (arc.id, slot)));
        self.areas.set(slot, area);
        self.slots[slot] = Some((polygon, fine_disc));
    }

    /// Drops the polygon that an arc borders, if there is one, and lists the discs round it.
    pub fn remove(&mut self, arc: ArcId) -> impl Iterator<Item = usize> + use<> {
        let mut arcs = Vec::new();
        if let Some(&slot) = self.slot_of_arc.get(&arc)
            && let Some((polygon, _)) = self.slots[slot].take()
        {
            arcs = polygon.arcs;
            arcs.iter().for_each(|arc| _ = self.slot_of_arc.remove(&arc.id));
            self.areas.set(slot, 0.0);
            self.vacant.push(slot);
        }
        arcs.into_iter().map(|arc| arc.id.disc as usize)
    }

    /// Gives arcs new numbers, all at once. Each pair has the old one first.
    pub fn renumber(&mut self, pairs: &[(ArcId, ArcId)]) {
        let take_out = |&(old, new): &(ArcId, ArcId)| {
            let slot = self.slot_of_arc.remove(&old)?;
            let index = self.slots[slot].as_ref()?.0.arcs.iter().position(|arc| arc.id == old)?;
            Some((slot, index, new))
        };
        for (slot, index, new) in pairs.iter().filter_map(take_out).collect::<Vec<_>>() {
            self.slot_of_arc.insert(new, slot);
            self.slots[slot].iter_mut().for_each(|(polygon, _)| polygon.arcs[index].id = new);
        }
    }
}
