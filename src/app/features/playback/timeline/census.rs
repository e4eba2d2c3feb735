//! How many discs of each size are on show, kept up without counting them all again.

use crate::{Parking, parking::MAX_SIZES};

#[derive(Default)]
pub(super) struct Census {
    /// How many of the parking's first discs are counted, and how many of those are in each class.
    counted: usize,
    pub counts: [usize; MAX_SIZES],
}

impl Census {
    pub fn go_to(&mut self, parking: &Parking, shown: usize) {
        let class = |disc: usize| parking.class_of(parking.radius_of(disc));
        (self.counted..shown).for_each(|disc| self.counts[class(disc)] += 1);
        (shown..self.counted).for_each(|disc| self.counts[class(disc)] -= 1);
        self.counted = shown;
    }
}
