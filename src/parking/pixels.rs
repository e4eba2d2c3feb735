//! A cell as 16 × 16 pixels, of which those that one disc covers are struck out.

use glam::{DVec2, Vec2};

/// Discs are shrunk by this share of their squared radius, which is far more than f32 rounding can add.
const DOUBT: f32 = 2e-4;

/// A bit for each pixel that may hold a free point of the tile, row by row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pixels(pub [u16; 16]);

impl Pixels {
    pub const SIDE: u32 = 16;
    pub const ALL: Self = Self([u16::MAX; 16]);

    /// Strikes out the pixels inside a circle, given in pixels from the cell's corner.
    ///
    /// It is written for the compiler to do all rows at once, with float tricks in place of rounding and shifts.
    #[inline(always)]
    pub fn strike(covered: &mut [u32; 16], centre: DVec2, radius2: f64) {
        /// Adding this rounds to a whole number, and leaves that plus the exponent's bias in the lowest bits.
        const ROUND: f32 = 12_582_912.0 + 127.0;
        /// Adding this to a whole number leaves it in the lowest bits.
        const INTEGER: f32 = 8_388_608.0;
        let at_least = |x: f32, least: f32| if x > least { x } else { least };
        let power_of_two = |x: f32| f32::from_bits((-at_least(-at_least(x, 0.0), -16.0) + ROUND).to_bits() << 23);
        let (Vec2 { x, y }, radius2) = (centre.as_vec2(), radius2 as f32 * (1.0 - DOUBT));
        for (row, covered) in covered.iter_mut().enumerate() {
            let far = (row as f32 + 0.5 - y).abs() + 0.5;
            let half = at_least(radius2 - far * far, 0.0).sqrt() - 0.5;
            *covered |= (at_least(power_of_two(x + half) - power_of_two(x - half), 0.0) + INTEGER).to_bits();
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, covered: &[u32; 16]) {
        self.0 = std::array::from_fn(|row| self.0[row] & !(covered[row] as u16));
    }

    /// Four rows to a word.
    #[inline(always)]
    fn words(&self) -> [u64; 4] {
        std::array::from_fn(|word| (0..4).fold(0, |bits, row| bits | u64::from(self.0[4 * word + row]) << (16 * row)))
    }

    /// How many pixels are open in each quarter of the rows.
    #[inline(always)]
    pub fn counts(&self) -> [u32; 4] {
        self.words().map(u64::count_ones)
    }

    /// The open pixel with this many before it.
    #[inline(always)]
    pub fn nth(&self, counts: [u32; 4], mut before: u32) -> [u32; 2] {
        let mut word = 0;
        while before >= counts[word] {
            before -= counts[word];
            word += 1;
        }
        let (mut bits, mut skipped) = (self.words()[word], 0);
        if bits == u64::MAX {
            (skipped, before) = (before, 0);
        }
        let mut width = 32;
        while before > 5 {
            let low = (bits & ((1 << width) - 1)).count_ones();
            if before >= low {
                (bits, skipped, before) = (bits >> width, skipped + width, before - low);
            }
            width /= 2;
        }
        (0..before).for_each(|_| bits &= bits - 1);
        let index = skipped + bits.trailing_zeros();
        [index % 16, 4 * word as u32 + index / 16]
    }

    /// Visits the open pixels.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut([u32; 2])) {
        for (word, row) in self.words().into_iter().zip([0, 4, 8, 12]) {
            for_each_bit(word, |index| visit([index % 16, row + index / 16]));
        }
    }
}

#[inline(always)]
pub(super) fn for_each_bit(mut bits: u64, mut visit: impl FnMut(u32)) {
    while bits != 0 {
        visit(bits.trailing_zeros());
        bits &= bits - 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::checker::seeded(2000))]
        #[test]
        fn a_circle_strikes_out_just_the_pixels_in_it(x in -40.0..56.0, y in -40.0..56.0, radius in 0.3..60f64) {
            let (mut pixels, mut covered, mut open) = (Pixels::ALL, [0; 16], Vec::new());
            Pixels::strike(&mut covered, DVec2::new(x, y), radius * radius);
            pixels.remove(&covered);
            pixels.for_each(|pixel| open.push(pixel));
            for pixel in (0..256).map(|i| [i % 16, i / 16]) {
                let farthest = ((DVec2::from_array(pixel.map(f64::from)) + 0.5 - DVec2::new(x, y)).abs() + 0.5).length();
                let right = if open.contains(&pixel) { farthest > 0.999 * radius } else { farthest < radius };
                prop_assert!(right, "{pixel:?}");
            }
            prop_assert!((0..).zip(&open).all(|(i, &pixel)| pixels.nth(pixels.counts(), i) == pixel));
        }
    }
}
