//! Earlier and later states of the parking.

use bevy::prelude::Resource;

use crate::{Parking, figure::Look};

/// The most states kept, and the most discs that they may have room for in all. The latest is always kept.
const MAX_STATES: usize = 200;
const MAX_DISCS: f64 = 300_000.0;

pub(in crate::app) struct Snapshot {
    pub parking: Parking,
    pub shown: usize,
    pub look: Look,
    pub edited: bool,
}

#[derive(Resource, Default)]
pub(in crate::app) struct Undo {
    pub earlier: Vec<Snapshot>,
    pub later: Vec<Snapshot>,
}

impl Undo {
    pub fn record(&mut self, snapshot: Snapshot) {
        self.later.clear();
        self.earlier.push(snapshot);
        let size = |state: &Snapshot| state.parking.space().expected_discs(state.parking.radius());
        while self.earlier.len() > MAX_STATES || self.earlier.iter().map(size).sum::<f64>() > MAX_DISCS {
            // A random run can be made again from its seed, so those go before any work done by hand.
            let older = &self.earlier[..self.earlier.len() - 1];
            let many = older.len() >= MAX_STATES || older.iter().map(size).sum::<f64>() > MAX_DISCS && older.len() > 1;
            let Some(spare) = older.iter().position(|state| !state.edited).or(many.then_some(0)) else { break };
            self.earlier.remove(spare);
        }
    }
}
