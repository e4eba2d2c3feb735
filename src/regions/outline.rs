//! The outline of one disc's cell: the points whose nearest rim is that disc's.
//!
//! Seen from a disc, the border with a neighbour is the curve cot r = w · (cos θ, sin θ) + c. For an equal neighbour at
//! distance d in the unit direction u, the *pole* w is u cot(d/2) and the *offset* c is 0, which is a geodesic. Otherwise it
//! is a conic. The cell ends where the largest of these says, so it is star-shaped, and the same whatever disc asks for
//! room. This holds on every curvature, and for cells larger than a hemisphere.

use std::f64::consts::TAU;

use crate::maths;
use glam::DVec2;

/// A whole turn, in the units of [`rough_angle`].
const ROUGH_TURN: f64 = 4.0;

/// A copy of a disc: its index, and the index of its translation in [`super::FreeSpace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub disc: u32,
    pub copy: u32,
}

/// What lies on the other side of an edge of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    /// A lone disc on the sphere has no edge.
    Nothing,
    /// The tile's edge with this number. It clips a cell just as the disc's mirror image in it would.
    Wall(u8),
    Disc(Link),
}

impl Beyond {
    pub fn link(self) -> Option<Link> {
        if let Self::Disc(link) = self { Some(link) } else { None }
    }
}

/// The border with a neighbour or a wall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    pub pole: DVec2,
    pub offset: f64,
    pub across: Beyond,
}

impl Border {
    /// Returns the cotangent of the border's distance from the disc in a unit direction.
    #[inline]
    pub fn cot(&self, direction: DVec2) -> f64 {
        self.pole.dot(direction) + self.offset
    }

    /// How far anticlockwise from `direction` another border cuts in front of this one, and in which direction that is.
    #[inline]
    fn overtaken_by(&self, other: &Self, direction: DVec2) -> Option<(f64, DVec2)> {
        let (gain, lead) = (other.pole - self.pole, self.offset - other.offset);
        let gain2 = gain.length_squared();
        if gain2 <= lead * lead {
            return None;
        }
        // The crossing is a multiple of the unit direction, so that between equal discs it needs no square root.
        let crossing =
            if lead == 0.0 { -gain.perp() } else { gain * lead - gain.perp() * (gain2 - lead * lead).sqrt() };
        let (ahead, left) = (direction.dot(crossing), direction.perp_dot(crossing));
        // Where several borders meet at one vertex, rounding can put the crossing just behind `direction`.
        let is_now = left <= 0.0 && ahead > 0.0 && (lead < 0.0 || direction.perp_dot(gain) > 0.0);
        Some(if is_now { (0.0, direction) } else { (rough_angle(ahead, left), crossing) })
    }
}

/// Returns a number from 0 to 4 that grows with the anticlockwise angle of a vector, and is much quicker to find than
/// the angle. Along the positive x axis it is 4.
#[inline]
fn rough_angle(x: f64, y: f64) -> f64 {
    let slope = y / (x.abs() + y.abs());
    if x < 0.0 {
        2.0 - slope
    } else if y > 0.0 {
        slope
    } else {
        ROUGH_TURN + slope
    }
}

/// The stretch of a border that is part of the outline.
#[derive(Clone, Copy, Debug)]
pub(super) struct CellSide {
    pub border: Border,
    /// `start` and `end` are the unit directions of the side's ends, in anticlockwise order.
    pub start: DVec2,
    pub end: DVec2,
    rough_span: f64,
}

impl CellSide {
    pub fn span(&self) -> f64 {
        let angle = maths::atan2(self.start.perp_dot(self.end), self.start.dot(self.end));
        match self.rough_span {
            ..1.0 => angle.max(0.0),
            3.0.. if (0.0..1.0).contains(&angle) => TAU,
            _ => angle.rem_euclid(TAU),
        }
    }

    /// Whether a direction lies between the side's ends. It need not be a unit vector.
    #[inline]
    fn passes(&self, direction: DVec2) -> bool {
        let (is_after_start, is_before_end) =
            (self.start.perp_dot(direction) > 0.0, direction.perp_dot(self.end) > 0.0);
        match self.rough_span {
            3.0.. => {
                is_after_start || is_before_end || direction.dot(self.start + self.end) < 0.0 || self.start == self.end
            }
            1.0.. if self.start.perp_dot(self.end) < 0.0 => is_after_start || is_before_end,
            _ => is_after_start && is_before_end,
        }
    }

    /// If the side is farthest from the disc between its ends, returns that direction and the cotangent of the distance
    /// there.
    pub fn bulge(&self) -> Option<(DVec2, f64)> {
        let Border { pole, offset, .. } = self.border;
        self.passes(-pole).then(|| ((-pole).normalize_or(DVec2::X), offset - pole.length()))
    }
}

/// The sides of a cell, anticlockwise.
#[derive(Clone, Debug, Default)]
pub(super) struct Outline(pub Vec<CellSide>);

impl Outline {
    /// Replaces the outline with that of `borders`, by going once round the disc and always following the nearest
    /// border.
    pub fn trace(&mut self, borders: &[Border]) {
        self.0.clear();
        // Centres that are typed are often in line with the axes, and this direction is in line with none.
        let first_direction = DVec2::new(0.8, 0.6);
        let nearest = borders.iter().max_by(|a, b| a.cot(first_direction).total_cmp(&b.cot(first_direction)));
        let Some(mut current) = nearest else { return };
        let (mut direction, mut left_to_go) = (first_direction, ROUGH_TURN);
        // Two borders cross at most twice.
        for _ in 0..2 * borders.len() + 2 {
            let mut next = (left_to_go, first_direction, None);
            for other in borders {
                if let Some((turn, crossing)) = current.overtaken_by(other, direction).filter(|found| found.0 < next.0)
                {
                    next = (turn, crossing, Some(other));
                }
            }
            let (rough_span, crossing, successor) = next;
            let end = if rough_span == 0.0 || successor.is_none() { crossing } else { crossing.normalize() };
            if rough_span > 0.0 {
                self.0.push(CellSide { border: *current, start: direction, end, rough_span });
            }
            let Some(successor) = successor else { break };
            let remaining = rough_angle(end.dot(first_direction), end.perp_dot(first_direction));
            // Rounding must not turn the last step into a second lap, nor the first into the last.
            left_to_go = if left_to_go - rough_span < 1.0 && remaining > 3.0 {
                0.0
            } else if left_to_go - rough_span > 3.0 && remaining < 1.0 {
                ROUGH_TURN
            } else {
                remaining
            };
            (current, direction) = (successor, end);
        }
        self.join_ends();
    }

    /// Joins the last side to the first if they are on one border, since the tracing begins in the middle of a side.
    fn join_ends(&mut self) {
        if let [first, .., last] = &mut self.0[..]
            && first.border.across == last.border.across
        {
            first.start = last.start;
            first.rough_span += last.rough_span;
            self.0.pop();
        }
        if let [only] = &mut self.0[..] {
            // A side that goes all round is given a vertex at its farthest point.
            only.start = (-only.border.pole).normalize_or(DVec2::X);
            only.end = only.start;
            only.rough_span = ROUGH_TURN;
        }
    }

    /// The cotangent of the distance to the vertex at the end of side `i`.
    pub fn cot_after(&self, i: usize) -> f64 {
        let (side, next) = (&self.0[i], &self.0[(i + 1) % self.0.len()]);
        // Both sides give the same value, so the one with the smaller pole is used. A wall that the centre is on has a
        // huge pole, which would cost all the digits.
        let is_smaller = side.border.pole.length_squared() <= next.border.pole.length_squared();
        if is_smaller { side.border.cot(side.end) } else { next.border.cot(side.end) }
    }

    /// The direction of the cell's farthest point, and the cotangent of its distance.
    pub fn farthest(&self) -> (DVec2, f64) {
        let vertices = self.0.iter().enumerate().map(|(i, side)| (side.end, self.cot_after(i)));
        let farthest = vertices.chain(self.0.iter().filter_map(CellSide::bulge)).min_by(|a, b| a.1.total_cmp(&b.1));
        farthest.unwrap_or((DVec2::X, f64::NEG_INFINITY))
    }

    /// Whether the border with this pole and offset lies wholly outside the outline, and so cannot change it.
    #[inline]
    pub fn hides(&self, pole: DVec2, offset: f64) -> bool {
        let is_behind = |side: &CellSide| {
            let (gain, lead) = (pole - side.border.pole, side.border.offset - offset);
            gain.dot(side.end) < lead && (!side.passes(gain) || (lead > 0.0 && gain.length_squared() < lead * lead))
        };
        !self.0.is_empty() && self.0.iter().all(is_behind)
    }
}
