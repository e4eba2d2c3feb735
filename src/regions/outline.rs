//! The outline of one disc's cell: the points whose nearest rim is that disc's.
//!
//! Seen from a disc, the border with a neighbour is the curve cot r = w · (cos θ, sin θ) + c. For an equal neighbour at
//! distance d in the unit direction u, the *pole* w is u cot(d/2) and the *offset* c is 0, which is a geodesic. Otherwise it
//! is a conic. The cell ends where the largest of these says, so it is star-shaped, and the same whatever disc asks for
//! room. This holds on every curvature, and for cells larger than a hemisphere.

use std::{f64::consts::TAU, hint::select_unpredictable as choose};

use glam::DVec2;

/// A whole turn, in the units of [`rough_angle`].
const ROUGH_TURN: f64 = 4.0;
/// Two turns that differ by less than this may be in the wrong order.
const SAME_TURN: f64 = 1e-9;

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

/// The border with a neighbour or a wall. It is packed so that a wedge, which holds one, fills just one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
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

    /// Returns a vector in whose direction another border cuts in front of this one, going anticlockwise. It is not a
    /// number if the other never does.
    #[inline]
    fn crossing(&self, other: &Self) -> DVec2 {
        let (gain, lead) = (other.pole - self.pole, self.offset - other.offset);
        if lead == 0.0 {
            -gain.perp()
        } else {
            gain * lead - gain.perp() * (gain.length_squared() - lead * lead).sqrt()
        }
    }

    /// Returns the crossing with another border as it is seen by one who faces `direction`: how far ahead it is, and how
    /// far to the left. In that direction this border must be the nearer.
    #[inline]
    fn way_to_crossing(&self, other: &Self, direction: DVec2) -> Option<[f64; 2]> {
        let (gain, lead) = (other.pole - self.pole, self.offset - other.offset);
        if gain.length_squared() <= lead * lead {
            return None;
        }
        let crossing = self.crossing(other);
        let (ahead, left) = (direction.dot(crossing), direction.perp_dot(crossing));
        // Where several borders meet at one vertex, rounding can put the crossing just behind `direction`.
        let is_now = (left <= 0.0) & (ahead > 0.0) && (lead < 0.0 || direction.perp_dot(gain) > 0.0);
        Some([
            ahead,
            if is_now {
                0.0
            } else if left == 0.0 {
                -0.0
            } else {
                left
            },
        ])
    }

    /// Finds the border that first cuts in front of this one, anticlockwise from `direction`.
    fn successor(&self, direction: DVec2, borders: &[Self]) -> Option<usize> {
        let turn_to = |(index, other)| {
            let way = self.way_to_crossing(other, direction)?;
            Some((rough_angle(way), self.crossing(other), index))
        };
        // If the centre is on a wall, all crossings with that wall are nearly in one direction. Their angles are then
        // equal but for rounding, and only the vectors themselves tell their order.
        let earlier = |a: (f64, DVec2, usize), b: (f64, DVec2, usize)| {
            let is_b_earlier = if (a.0 - b.0).abs() < SAME_TURN { b.1.perp_dot(a.1) > 0.0 } else { b.0 < a.0 };
            if is_b_earlier { b } else { a }
        };
        borders.iter().enumerate().filter_map(turn_to).reduce(earlier).map(|(.., index)| index)
    }

    /// Does the same among some straight borders, with no branch. They all cross within half a turn.
    #[inline]
    fn straight_successor(
        &self,
        direction: DVec2,
        borders: &[Self],
        among: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let (mut greatest_cot, mut first) = (f64::NEG_INFINITY, usize::MAX);
        for index in among {
            let gain = borders[index].pole - self.pole;
            let (ahead, left) = (direction.perp_dot(gain), -direction.dot(gain));
            // For a border that is just like this one the cotangent is not a number, and so never the greatest.
            let cot = ahead / if left > 0.0 { left } else { 0.0 };
            first = choose(cot >= greatest_cot, index, first);
            greatest_cot = if cot > greatest_cot { cot } else { greatest_cot };
        }
        (first != usize::MAX).then_some(first)
    }
}

/// Returns a number from 0 to 4 that grows with the anticlockwise angle of a vector, and is much quicker to find than
/// the angle. Along the positive x axis it is 0 if `y` is +0, and 4 if `y` is -0.
#[inline]
fn rough_angle([x, y]: [f64; 2]) -> f64 {
    let slope = y / (x.abs() + y.abs());
    choose(x < 0.0, 2.0 - slope, choose(y.is_sign_positive(), slope, ROUGH_TURN + slope))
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
    /// Returns the angle that the side spans, given the angles of its two ends.
    pub fn span(&self, from: f64, to: f64) -> f64 {
        // The rough span is within a quarter of a turn of the true one, and so says how many whole turns to add.
        let missing = self.rough_span / ROUGH_TURN - (to - from) / TAU;
        let whole_turns = f64::from(missing > 0.5) + f64::from(missing > 1.5) - f64::from(missing < -0.5);
        (to - from + TAU * whole_turns).clamp(0.0, TAU)
    }

    /// Whether a direction lies between the side's ends. It need not be a unit vector.
    #[inline]
    pub fn passes(&self, direction: DVec2) -> bool {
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
        // A side seldom has an end in the half plane that faces away from its neighbour, or goes far enough round to
        // pass through it.
        let may_bulge =
            (self.start.dot(pole) <= 0.0) | (self.end.dot(pole) <= 0.0) | (self.rough_span > ROUGH_TURN / 4.0);
        (may_bulge && self.passes(-pole)).then(|| ((-pole).normalize_or(DVec2::X), offset - pole.length()))
    }
}

/// The sides of a cell, anticlockwise.
#[derive(Clone, Debug, Default)]
pub(super) struct Outline(pub Vec<CellSide>);

impl Outline {
    /// Replaces the outline with that of `borders`.
    pub fn trace(&mut self, borders: &[Border]) {
        self.trace_again(borders, 0);
    }

    /// Does the same where the first `known` borders are those of an outline, in their order.
    pub fn trace_again(&mut self, borders: &[Border], known: usize) {
        let are_straight = borders.iter().all(|border| border.offset == 0.0);
        self.go_round(borders, |current, direction| {
            let border = &borders[current];
            if !are_straight || matches!(border.across, Beyond::Wall(_)) {
                border.successor(direction, borders)
            } else if current < known {
                // A straight border is in an outline just once, so of the known ones only the next can follow it.
                let next = if current + 1 < known { current + 1 } else { 0 };
                border.straight_successor(direction, borders, std::iter::once(next).chain(known..borders.len()))
            } else {
                border.straight_successor(direction, borders, 0..borders.len())
            }
        });
    }

    /// Goes once round the disc, and always follows the nearest border. Given the index of that and a direction,
    /// `successor` says which border takes over.
    #[inline]
    fn go_round(&mut self, borders: &[Border], successor: impl Fn(usize, DVec2) -> Option<usize>) {
        self.0.clear();
        // Centres that are typed are often in line with the axes, and this direction is in line with none.
        let first_direction = DVec2::new(0.8, 0.6);
        let cots = borders.iter().map(|border| border.cot(first_direction)).zip(0..);
        let Some((_, mut current)) = cots.reduce(|a, b| choose(b.0 > a.0, b, a)) else { return };
        // `direction` is a multiple of `start`. The next side is sought from it, and so need not wait for a square root.
        let (mut start, mut direction, mut left_to_go) = (first_direction, first_direction, ROUGH_TURN);
        // Two borders cross at most twice.
        for _ in 0..2 * borders.len() + 2 {
            let border = borders[current];
            let turn_to = |next: usize| Some((rough_angle(border.way_to_crossing(&borders[next], direction)?), next));
            let turn = successor(current, direction).and_then(turn_to);
            let Some((rough_span, next)) = turn.filter(|&(rough_span, _)| rough_span < left_to_go) else {
                let last = CellSide { border, start, end: first_direction, rough_span: left_to_go };
                self.0.extend((left_to_go > 0.0).then_some(last));
                break;
            };
            if rough_span > 0.0 {
                direction = border.crossing(&borders[next]);
                let end = direction.normalize();
                self.0.push(CellSide { border, start, end, rough_span });
                start = end;
            }
            current = next;
            left_to_go -= rough_span;
            let remaining = rough_angle([direction.dot(first_direction), direction.perp_dot(first_direction)]);
            // Rounding must not turn the last step into a second lap, nor the first into the last.
            left_to_go = if (left_to_go < 1.0) & (remaining > 3.0) {
                0.0
            } else if (left_to_go > 3.0) & (remaining < 1.0) {
                ROUGH_TURN
            } else {
                remaining
            };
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
        let (side, next) = (&self.0[i], &self.0[choose(i + 1 < self.0.len(), i + 1, 0)]);
        // Both sides give the same value, so the one with the smaller pole is used. A wall that the centre is on has a
        // huge pole, which would cost all the digits.
        let is_smaller = side.border.pole.length_squared() <= next.border.pole.length_squared();
        choose(is_smaller, side, next).border.cot(side.end)
    }

    /// The direction of the cell's farthest point, and the cotangent of its distance.
    pub fn farthest(&self) -> (DVec2, f64) {
        let vertices = self.0.iter().enumerate().map(|(i, side)| (side, self.cot_after(i)));
        let Some((side, cot)) = vertices.reduce(|a, b| choose(b.1 < a.1, b, a)) else {
            return (DVec2::X, f64::NEG_INFINITY);
        };
        let bulges = self.0.iter().filter_map(CellSide::bulge);
        bulges.fold((side.end, cot), |farthest, bulge| if bulge.1 < farthest.1 { bulge } else { farthest })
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
