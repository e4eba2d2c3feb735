//! A cell as 16 × 16 pixels, of which those that one disc covers are struck out.

use glam::{DVec2, Vec2};

/// Discs are shrunk by this share of their squared radius, which is far more than f32 rounding can add.
const DOUBT: f32 = 2e-4;

/// A bit for each pixel that may hold a free point of the tile, row by row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pixels(pub [u16; 16]);

/// For each of 16 rows, the pixels that lie wholly inside a circle: from `first` up to, but without, `end`.
pub(super) struct Runs {
    first: [i32; 16],
    end: [i32; 16],
}

impl Runs {
    /// Finds the runs of a circle that is given in pixels from the corner. The loop is written so that the compiler
    /// does all rows at once.
    #[inline(always)]
    pub fn inside(centre: DVec2, radius2: f64) -> Self {
        /// Adding this to a number leaves the nearest whole one in the lowest bits.
        const ROUND: f32 = 12_582_912.0;
        let rounded = |x: f32| (x + ROUND).to_bits() as i32 - ROUND.to_bits() as i32;
        let (Vec2 { x, y }, radius2) = (centre.as_vec2(), radius2 as f32 * (1.0 - DOUBT));
        let mut runs = Self { first: [0; 16], end: [0; 16] };
        for row in 0..16 {
            let far = (row as f32 + 0.5 - y).abs() + 0.5;
            let half2 = radius2 - far * far;
            let half = if half2 > 0.0 { half2 } else { 0.0 }.sqrt() - 0.5;
            runs.first[row] = rounded(x - half);
            runs.end[row] = rounded(x + half);
        }
        runs
    }
}

impl Pixels {
    pub const SIDE: u32 = 16;
    pub const ALL: Self = Self([u16::MAX; 16]);

    /// Strikes out the pixels in `runs`, whose columns are counted from `offset` pixels to the left of this cell.
    #[inline(always)]
    pub fn strike(&mut self, runs: &Runs, offset: i32) {
        for row in 0..16 {
            let from = |pixel: i32| u32::MAX << (pixel - offset).clamp(0, 16);
            self.0[row] &= (!from(runs.first[row]) | from(runs.end[row])) as u16;
        }
    }

    #[inline(always)]
    pub fn is_open(&self, pixel: u8) -> bool {
        self.0[usize::from(pixel / 16)] >> (pixel % 16) & 1 == 1
    }

    /// Returns the bits packed into four words, with four rows in each.
    #[inline(always)]
    pub fn words(&self) -> [u64; 4] {
        std::array::from_fn(|word| (0..4).fold(0, |bits, row| bits | u64::from(self.0[4 * word + row]) << (16 * row)))
    }

    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.words().map(u64::count_ones).iter().sum()
    }

    /// Returns the open pixel that has `before` open pixels before it. No branch depends on the pixels, since none
    /// could be predicted.
    #[inline(always)]
    pub fn nth(&self, before: u32) -> u8 {
        let words = self.words();
        let (mut word, mut passed, mut so_far) = (0, 0, 0);
        for bits in &words[..3] {
            so_far += bits.count_ones();
            word += usize::from(before >= so_far);
            passed += bits.count_ones() * u32::from(before >= so_far);
        }
        (64 * word as u32 + nth_bit(words[word % 4], before - passed, 32)) as u8
    }
}

/// Returns the index of the set bit that has `below` set bits below it. It must be among the lowest `2 * half` bits.
#[inline(always)]
pub(super) fn nth_bit(bits: u64, mut below: u32, mut half: u32) -> u32 {
    let mut index = 0;
    while half > 0 {
        let in_lower_half = (bits >> index & ((1 << half) - 1)).count_ones();
        let is_higher = u32::from(below >= in_lower_half).wrapping_neg();
        below -= in_lower_half & is_higher;
        index += half & is_higher;
        half /= 2;
    }
    index
}

#[inline(always)]
pub(super) fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::checker::seeded(2000))]
        #[test]
        fn a_circle_strikes_out_just_the_pixels_in_it(x in -40.0..56.0, y in -40.0..56.0, radius in 0.3..60f64) {
            let mut pixels = Pixels::ALL;
            pixels.strike(&Runs::inside(DVec2::new(x + 32.0, y), radius * radius), 32);
            for pixel in 0..=255u8 {
                let farthest = ((DVec2::new((pixel % 16).into(), (pixel / 16).into()) + 0.5 - DVec2::new(x, y)).abs() + 0.5).length();
                let right = if pixels.is_open(pixel) { farthest > 0.999 * radius } else { farthest < radius };
                prop_assert!(right, "{pixel}");
            }
            prop_assert!((0..pixels.count()).map(|before| pixels.nth(before)).eq((0..=255).filter(|&pixel| pixels.is_open(pixel))));
        }
    }
}
