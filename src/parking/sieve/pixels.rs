//! A cell as 16 × 16 pixels, of which those that one disc covers are struck out.

use std::hint::select_unpredictable;

use glam::Vec2;

/// Discs are shrunk by this share of their squared radius, which is far more than f32 rounding can add.
const DOUBT: f32 = 2e-4;

/// A bit for each pixel that may hold a free point of the tile, row by row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pixels(pub [u16; 16]);

/// For each of 16 rows, the pixels of two cells side by side that do not lie wholly inside a circle.
pub(super) struct Stencil([u32; 16]);

impl Stencil {
    /// Cuts out a circle that is given in pixels from the corner. The loop is written so that the compiler does all
    /// rows at once.
    #[inline(always)]
    pub fn of(Vec2 { x, y }: Vec2, radius2: f32) -> Self {
        /// Adding this to a number leaves the nearest whole one in the lowest bits.
        const ROUND: f32 = 12_582_912.0;
        let from = |x: f32| u32::MAX.unbounded_shl((if x > 0.0 { x } else { 0.0 } + ROUND).to_bits() - ROUND.to_bits());
        let radius2 = radius2 * (1.0 - DOUBT);
        let mut rows = [0; 16];
        for (row, bits) in rows.iter_mut().enumerate() {
            let far = (row as f32 + 0.5 - y).abs() + 0.5;
            let half2 = radius2 - far * far;
            let half = if half2 > 0.0 { half2 } else { 0.0 }.sqrt() - 0.5;
            *bits = !from(x - half) | from(x + half);
        }
        Self(rows)
    }
}

impl Pixels {
    pub const SIDE: u32 = 16;
    pub const ALL: Self = Self([u16::MAX; 16]);

    /// Strikes out the pixels that a stencil leaves out. The cell is the first or the second of its two.
    #[inline(always)]
    pub fn strike(&mut self, stencil: &Stencil, which: usize) {
        for row in 0..16 {
            self.0[row] &= (stencil.0[row] >> (16 * which)) as u16;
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
        (64 * word as u32 + nth_bit::<64>(words[word % 4], before - passed)) as u8
    }
}

/// For each byte, this lists the indices of its set bits.
const SET_BITS_OF_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut entry) = ([[0; 8]; 256], 0);
    while entry < 256 * 8 {
        let (byte, bit): (usize, usize) = (entry / 8, entry % 8);
        table[byte][(byte % (1 << bit)).count_ones() as usize] = bit as u8;
        entry += 1;
    }
    table
};

/// Returns the index of the set bit that has `below` set bits below it. It must be among the lowest `WIDTH` bits.
#[inline(always)]
pub(super) fn nth_bit<const WIDTH: u32>(bits: u64, mut below: u32) -> u32 {
    let (mut index, mut half) = (0, WIDTH / 2);
    while half >= 8 {
        let in_lower_half = (bits >> index & ((1 << half) - 1)).count_ones();
        (index, below) = select_unpredictable(
            below < in_lower_half,
            (index, below),
            (index + half, below.wrapping_sub(in_lower_half)),
        );
        half /= 2;
    }
    index + u32::from(SET_BITS_OF_BYTE[usize::from((bits >> index) as u8)][below as usize % 8])
}

#[cfg(test)]
mod tests {
    use glam::DVec2;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::checker::seeded(2000))]
        #[test]
        fn a_circle_strikes_out_just_the_pixels_in_it(x in -40.0..56.0, y in -40.0..56.0, radius in 0.3..60f64, which in 0..2usize) {
            let mut pixels = Pixels::ALL;
            pixels.strike(&Stencil::of(DVec2::new(x + 16.0 * which as f64, y).as_vec2(), (radius * radius) as f32), which);
            for pixel in 0..=255u8 {
                let farthest = ((DVec2::new((pixel % 16).into(), (pixel / 16).into()) + 0.5 - DVec2::new(x, y)).abs() + 0.5).length();
                let right = if pixels.is_open(pixel) { farthest > 0.999 * radius } else { farthest < radius };
                prop_assert!(right, "{pixel}");
            }
            prop_assert!((0..pixels.count()).map(|before| pixels.nth(before)).eq((0..=255).filter(|&pixel| pixels.is_open(pixel))));
        }
    }
}
