//! Exponential and normal random numbers that have the same bits on every platform. Those of the `rand_distr` crate do
//! not, since it calls the system's `exp` and `ln`.

use std::{f64::consts::TAU, sync::LazyLock};

use rand::{Rng, RngExt, distr::OpenClosed01};

use crate::maths::{cos, exp, ln};

/// Marsaglia and Tsang's ziggurat covers the curve e^-x with a stack of this many boxes, each of the area `BOX_AREA`.
/// The part of the lowest box beyond `TAIL_START` stands for the curve's whole tail.
const BOXES: usize = 256;
const BOX_AREA: f64 = 0.003_949_659_822_581_557;
const TAIL_START: f64 = 7.697_117_470_131_05;

/// The width of each box from the lowest up, and then 0.
static WIDTHS: LazyLock<[f64; BOXES + 1]> = LazyLock::new(|| {
    let mut widths = [0.0; BOXES + 1];
    (widths[0], widths[1]) = (TAIL_START + 1.0, TAIL_START);
    for level in 2..BOXES {
        widths[level] = -ln(exp(-widths[level - 1]) + BOX_AREA / widths[level - 1]);
    }
    widths
});

/// Draws a positive number from the exponential law with mean 1. Nearly every draw needs only one multiplication.
#[inline(always)]
pub(crate) fn exponential(rng: &mut impl Rng) -> f64 {
    let widths = &*WIDTHS;
    loop {
        // The lowest bits choose a box. The highest 52 make a number from 1 to 2, and that a share of the box's width.
        let bits = rng.next_u64();
        let level = (bits % BOXES as u64) as usize;
        let share = f64::from_bits(1f64.to_bits() | bits >> 12) - 1f64.next_down();
        let x = share * widths[level];
        if x < widths[level + 1] {
            return x;
        }
        if let Some(x) = beyond_the_box_above(level, x, rng.random()) {
            return x;
        }
    }
}

/// Settles a draw at `x` in a box where it may lie over the curve, by a further `uniform` number below 1.
#[cold]
fn beyond_the_box_above(level: usize, x: f64, uniform: f64) -> Option<f64> {
    if level == 0 {
        return (uniform > 0.0).then(|| TAIL_START - ln(uniform));
    }
    let (bottom, top) = (exp(-WIDTHS[level]), exp(-WIDTHS[level + 1]));
    (top + (bottom - top) * uniform < exp(-x)).then_some(x)
}

/// Draws a number from the normal law with mean 0 and variance 1, by Box and Muller's method.
pub(crate) fn normal(rng: &mut impl Rng) -> f64 {
    (-2.0 * ln(rng.sample(OpenClosed01))).sqrt() * cos(TAU * rng.random::<f64>())
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// Holds the share of the draws above each limit to within four standard errors of its chance.
    fn assert_law(draw: fn(&mut Xoshiro256PlusPlus) -> f64, limits: &[f64], chance_above: fn(f64) -> f64) {
        const DRAWS: usize = 2_000_000;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let draws: Vec<_> = (0..DRAWS).map(|_| draw(&mut rng)).collect();
        for &limit in limits {
            let share = draws.iter().filter(|&&x| x > limit).count() as f64 / DRAWS as f64;
            let chance = chance_above(limit);
            let error = (chance * (1.0 - chance) / DRAWS as f64).sqrt();
            assert!((share - chance).abs() <= 4.0 * error, "{share} above {limit}, for {chance}");
        }
    }

    #[test]
    fn the_top_box_has_the_area_of_the_others() {
        let width = WIDTHS[BOXES - 1];
        assert!((width * (1.0 - exp(-width)) / BOX_AREA - 1.0).abs() < 1e-11);
        assert!((WIDTHS[0] * exp(-TAIL_START) / BOX_AREA - 1.0).abs() < 1e-14);
    }

    #[test]
    fn exponential_draws_follow_their_law_into_the_tail() {
        assert_law(exponential, &[0.0, 0.01, 0.05, 0.3, 1.0, 2.0, 4.0, 7.3, TAIL_START, 9.0, 11.0], |x| exp(-x));
    }

    #[test]
    fn normal_draws_follow_their_law() {
        assert_law(normal, &[-4.0, -2.0, -0.5, 0.0, 0.1, 1.0, 3.0], |x| libm::erfc(x / 2f64.sqrt()) / 2.0);
    }
}
