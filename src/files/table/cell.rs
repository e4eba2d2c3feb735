//! A simulation's box, and its section by the plane in which the points lie.

use glam::{DMat2, DVec2, DVec3};

#[derive(Clone, Copy, Debug)]
pub(in crate::files) struct SimulationBox {
    pub origin: DVec3,
    pub sides: [DVec3; 3],
    pub periodic: [bool; 3],
    /// Whether the wall at the start and at the end of each side is shrink-wrapped, so that points may lie beyond it.
    pub shrunk: [[bool; 2]; 3],
}

/// A box as it is seen in a plane.
#[derive(Clone, Copy, Debug)]
pub(in crate::files) struct FlatCell {
    pub origin: DVec2,
    pub sides: [DVec2; 2],
    pub periodic: [bool; 2],
}

impl SimulationBox {
    pub(super) fn new(origin: DVec3, sides: [DVec3; 3], periodic: [bool; 3]) -> Self {
        Self { origin, sides, periodic, shrunk: [[false; 2]; 3] }
    }

    /// Returns the cell in the plane of two different axes, with its shrink-wrapped walls moved out to hold `points`.
    /// There is none unless two sides span that plane.
    pub fn section(&self, [across, up]: [usize; 2], points: &[DVec3]) -> Option<FlatCell> {
        let seen = |p: DVec3| DVec2::new(p[across], p[up]);
        let spans = |pair: &[usize; 2]| {
            let [a, b] = pair.map(|side| self.sides[side]);
            a[3 - across - up] == 0.0 && b[3 - across - up] == 0.0 && seen(a).perp_dot(seen(b)) != 0.0
        };
        let pair = [[across, up], [0, 1], [0, 2], [1, 2]].into_iter().find(spans)?;
        let (origin, sides) = (seen(self.origin), pair.map(|side| seen(self.sides[side])));
        let mut cell = FlatCell { origin, sides, periodic: pair.map(|side| self.periodic[side]) };
        let to_shares = DMat2::from_cols(sides[0], sides[1]).inverse();
        for (axis, [is_low_shrunk, is_high_shrunk]) in pair.map(|side| self.shrunk[side]).into_iter().enumerate() {
            let shares = points.iter().map(|p| (to_shares * (p.truncate() - origin))[axis]);
            let low = if is_low_shrunk { shares.clone().fold(0.0, f64::min) } else { 0.0 };
            let high = if is_high_shrunk { shares.fold(1.0, f64::max) } else { 1.0 };
            cell.origin += low * sides[axis];
            cell.sides[axis] *= high - low;
        }
        Some(cell)
    }
}
