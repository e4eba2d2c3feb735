//! Integrals of smooth functions, to the last digits.

/// The nodes of five-point Gauss-Legendre quadrature on [-1, 1], with their weights.
const NODES: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_08),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.0, 0.568_888_888_888_888_9),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.906_179_845_938_664, 0.236_926_885_056_189_08),
];
/// An interval is halved until that changes its integral by less than this share. The sum of the halves is then about a
/// thousand times more exact than that.
const SETTLED: f64 = 1e-11;
const MAX_HALVINGS: u32 = 20;

/// Integrates `function` by adaptive quadrature. The function must be positive, because the error is judged as a share
/// of each interval's integral.
pub(crate) fn integrate(function: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    refine(&function, [from, to], estimate(&function, from, to), MAX_HALVINGS)
}

fn estimate(function: &impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
    NODES.iter().map(|(node, weight)| weight * function(middle + half * node)).sum::<f64>() * half
}

fn refine(function: &impl Fn(f64) -> f64, [from, to]: [f64; 2], whole: f64, halvings: u32) -> f64 {
    let middle = from.midpoint(to);
    let (first, second) = (estimate(function, from, middle), estimate(function, middle, to));
    if halvings > 0 && (first + second - whole).abs() > SETTLED * whole {
        refine(function, [from, middle], first, halvings - 1) + refine(function, [middle, to], second, halvings - 1)
    } else {
        first + second
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_sharp_peak_is_integrated_to_rounding() {
        let integral = super::integrate(|angle| angle.cos().powi(-2), -0.3, 1.57);
        assert!((integral / (1.57f64.tan() + 0.3f64.tan()) - 1.0).abs() < 1e-12);
    }
}
