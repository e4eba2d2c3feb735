//! The constraints on an arrangement, as smooth functions of small changes to it.
//!
//! A *change* has two numbers for the move of each disc, in a frame at its centre, and a last one for the growth of the
//! diameter's chord. Each constraint has a *slack*, which is negative where it is broken. Both are in the model's own
//! unit.
//!
//! The holes of a covering are the corners of its Voronoi cells. The model keeps the three things that meet at each
//! corner, and their circle never understates the hole, even after the true cells have changed.

use glam::{DMat3, DVec2, DVec3};

use super::{
    ArrangeGoal,
    problem::{Arrangement, Problem},
};
use crate::{
    geometry::{Curvature, Isometry, ORIGIN, Point},
    regions::{CellBound, Neighbours},
};

/// On a curved surface the unit is at most this, so that no move leaves the chart round its disc.
const LONGEST_CURVED_UNIT: f64 = 1.0;
/// The centres of a covering keep this much further apart than they must, in units, so that rounding cannot undo it.
const SPARE: f64 = 1e-10;
/// A packing grows to this multiple of the widest diameter, so that it still has the widest once it is measured.
const PAST_WIDEST: f64 = 1.0 + 1e-9;
/// A hole whose three sides no longer close round it has this slack.
const BURST: f64 = -10.0;

/// A copy of a disc, with the map from the frame at that disc's centre into the frame of a constraint.
#[derive(Clone, Copy, Debug)]
struct DiscCopy {
    disc: usize,
    matrix: DMat3,
}

#[derive(Clone, Copy, Debug)]
enum Side {
    Disc(DiscCopy),
    /// The product of this normal with a point is how far beyond the wall the point lies.
    Wall(DVec3),
}

/// Each constraint is written in the frame of its own disc.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint {
    disc: usize,
    rule: Rule,
}

#[derive(Clone, Copy, Debug)]
enum Rule {
    /// The disc keeps clear of another, or of a wall.
    ClearOf(Side),
    /// No disc fits at the corner of the disc's cell where these two sides meet.
    NoRoomBetween([Side; 2]),
}

/// The slack of a constraint, with its derivatives by the moves of up to three discs and by the growth.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slack {
    pub value: f64,
    by_moves: [(usize, DVec2); 3],
    by_growth: f64,
}

impl Slack {
    /// Adds a multiple of the slack's gradient to `sum`.
    pub fn add_gradient(&self, factor: f64, sum: &mut [f64]) {
        for (disc, slope) in self.by_moves {
            sum[2 * disc] += factor * slope.x;
            sum[2 * disc + 1] += factor * slope.y;
        }
        sum[sum.len() - 1] += factor * self.by_growth;
    }
}

pub(super) struct LocalModel<'a> {
    problem: &'a Problem,
    k: Curvature,
    frames: Vec<Isometry>,
    unit: f64,
    /// This is the chord of the diameter before any growth.
    chord: f64,
    /// This is the chord that centres must keep between them, if that is not the diameter's.
    fixed_chord: Option<f64>,
    pub constraints: Vec<Constraint>,
    /// These are the least and the greatest value of each number of a change.
    pub limits: Vec<(f64, f64)>,
}

impl<'a> LocalModel<'a> {
    /// Makes the model in which no disc moves more than `stride` units along either axis.
    pub fn round(problem: &'a Problem, arrangement: &Arrangement, stride: f64) -> Self {
        let k = problem.tile.curvature;
        let unit =
            if k == Curvature::Flat { arrangement.diameter } else { arrangement.diameter.min(LONGEST_CURVED_UNIT) };
        let mut model = Self {
            problem,
            k,
            frames: arrangement.centres.iter().map(|&centre| Isometry::translation(k, centre)).collect(),
            unit,
            chord: k.chord2(arrangement.diameter).sqrt(),
            fixed_chord: problem.apart.map(|apart| k.chord2(apart).sqrt()),
            constraints: Vec::new(),
            limits: Vec::new(),
        };
        let discs = problem.in_room(&arrangement.centres, arrangement.diameter);
        // Two discs close in on each other by up to two strides, and the diameter grows by one.
        let reach = problem.apart.unwrap_or(arrangement.diameter) + 3.0 * stride * unit;
        for disc in 0..arrangement.centres.len() {
            model.keep_clear(disc, &discs, reach);
            model.limit_moves(arrangement.centres[disc], stride);
            if problem.goal == ArrangeGoal::Covering {
                model.close_holes(disc, &discs);
            }
        }
        let most_growth = match problem.goal {
            ArrangeGoal::Packing => {
                ((k.chord2(PAST_WIDEST * problem.widest).sqrt() - model.chord) / unit).clamp(0.0, stride)
            }
            ArrangeGoal::Covering => stride,
        };
        model.limits.push((-stride, most_growth));
        model
    }

    fn side(&self, disc: usize, bound: CellBound) -> Side {
        let frame = self.frames[disc];
        match bound {
            CellBound::Disc(other, copy) => {
                Side::Disc(DiscCopy { disc: other, matrix: (frame.inverse() * copy * self.frames[other]).matrix })
            }
            CellBound::Wall(wall) => Side::Wall(frame.matrix.transpose() * self.problem.tile.edges[wall].normal),
        }
    }

    /// Adds the constraints that a disc overlaps no later one, and no wall that stops rims.
    fn keep_clear(&mut self, disc: usize, discs: &Neighbours, reach: f64) {
        let centre = discs.centres()[disc];
        let later = discs.copies_within(centre, reach).into_iter().filter(|&(other, _)| other > disc);
        let walls = self.problem.tile.walls().filter(|_| self.problem.margin_share() > 0.0);
        let near_walls = walls.filter(|(_, wall)| -wall.normal.dot(centre) < reach);
        let bounds = later.map(|(other, copy)| CellBound::Disc(other, copy));
        for bound in bounds.chain(near_walls.map(|(wall, _)| CellBound::Wall(wall))) {
            self.constraints.push(Constraint { disc, rule: Rule::ClearOf(self.side(disc, bound)) });
        }
    }

    /// Adds the constraints for the corners of a disc's cell that no earlier disc has.
    fn close_holes(&mut self, disc: usize, discs: &Neighbours) {
        let bounds = discs.cell_bounds(disc);
        let is_earlier = |bound: &CellBound| matches!(*bound, CellBound::Disc(other, _) if other < disc);
        // The cell of one of two discs on the sphere has a single side, and so no corner.
        for side in (0..bounds.len()).filter(|_| bounds.len() > 1) {
            let corner = [bounds[side], bounds[(side + 1) % bounds.len()]];
            if !corner.iter().any(is_earlier) {
                let rule = Rule::NoRoomBetween(corner.map(|bound| self.side(disc, bound)));
                self.constraints.push(Constraint { disc, rule });
            }
        }
    }

    /// Keeps a centre within its stride and within the walls, which are along the axes of its frame.
    fn limit_moves(&mut self, centre: Point, stride: f64) {
        let farthest = |stride: f64| {
            let moved = centre + DVec2::splat(stride * self.unit).extend(0.0);
            (self.problem.tile.confine(moved) - centre) / self.unit
        };
        let (least, most) = (farthest(-stride).min(DVec3::ZERO), farthest(stride).max(DVec3::ZERO));
        self.limits.extend([(least.x, most.x), (least.y, most.y)]);
    }

    /// Returns the arrangement that a change makes.
    pub fn arrangement(&self, change: &[f64]) -> Arrangement {
        let centre = |(disc, frame): (usize, &Isometry)| {
            self.problem.tile.bring_in(self.k.settle(*frame * self.moved(disc, change)))
        };
        let centres = self.frames.iter().enumerate().map(centre).collect();
        Arrangement { centres, diameter: self.diameter(change[change.len() - 1]) }
    }

    /// Returns the diameter after some growth.
    pub fn diameter(&self, growth: f64) -> f64 {
        let chord = self.chord + self.unit * growth;
        self.k.arc(chord * chord)
    }

    /// Returns where a change puts a disc's centre in its own frame.
    fn moved(&self, disc: usize, change: &[f64]) -> Point {
        let shift = DVec2::new(change[2 * disc], change[2 * disc + 1]) * self.unit;
        shift.extend((1.0 - self.k.k() * shift.length_squared()).sqrt())
    }

    fn place(&self, copy: &DiscCopy, change: &[f64]) -> Point {
        copy.matrix * self.moved(copy.disc, change)
    }

    /// Returns how fast the product of `pull` and the place of a copy changes as its disc moves, for each unit of
    /// length.
    fn slope(&self, copy: &DiscCopy, pull: DVec3, change: &[f64]) -> (usize, DVec2) {
        let (local, pull) = (self.moved(copy.disc, change), copy.matrix.transpose() * pull);
        (copy.disc, pull.truncate() - local.truncate() * (self.k.k() * pull.z / local.z))
    }

    /// Returns half the gradient by `a` of the squared chord between two points.
    fn away(&self, a: Point, b: Point) -> DVec3 {
        (a - b) * DVec3::new(1.0, 1.0, self.k.k())
    }

    pub fn slack(&self, constraint: &Constraint, change: &[f64]) -> Slack {
        let own = DiscCopy { disc: constraint.disc, matrix: DMat3::IDENTITY };
        let chord = self.chord + self.unit * change[change.len() - 1];
        match &constraint.rule {
            Rule::ClearOf(Side::Disc(other)) => self.slack_between(&own, other, chord, change),
            Rule::ClearOf(Side::Wall(normal)) => {
                let share = self.problem.margin_share();
                let value = -(normal.dot(self.place(&own, change)) + share * chord) / self.unit;
                let by_moves = [self.slope(&own, -*normal, change), Default::default(), Default::default()];
                Slack { value, by_moves, by_growth: -share }
            }
            Rule::NoRoomBetween(sides) => {
                self.slack_of_hole(own, sides, chord, change).unwrap_or(Slack { value: BURST, ..Slack::default() })
            }
        }
    }

    fn slack_between(&self, own: &DiscCopy, other: &DiscCopy, chord: f64, change: &[f64]) -> Slack {
        let (a, b) = (self.place(own, change), self.place(other, change));
        let between = self.k.chord2_between(a, b).max(f64::MIN_POSITIVE).sqrt();
        let pull = self.away(a, b) / between;
        let spare = if self.problem.goal == ArrangeGoal::Covering { SPARE } else { 0.0 };
        Slack {
            value: (between - self.fixed_chord.unwrap_or(chord)) / self.unit - spare,
            by_moves: [self.slope(own, pull, change), self.slope(other, -pull, change), Default::default()],
            by_growth: if self.fixed_chord.is_some() { 0.0 } else { -1.0 },
        }
    }

    fn slack_of_hole(&self, own: DiscCopy, sides: &[Side; 2], chord: f64, change: &[f64]) -> Option<Slack> {
        let (k, share) = (self.k, self.problem.margin_share());
        let sides = [Side::Disc(own), sides[0], sides[1]];
        // A wall counts as a point at infinity, on the side away from it.
        let points = sides.map(|side| match side {
            Side::Disc(copy) => self.place(&copy, change),
            Side::Wall(normal) => -normal.with_z(0.0),
        });
        let outward_normal = |side: usize| match sides[side] {
            Side::Disc(_) => {
                (points[side] - points[0]).with_z((k.chord2_to(points[0]) - k.chord2_to(points[side])) / 2.0)
            }
            Side::Wall(normal) => normal + ORIGIN * (share * chord),
        };
        let middle = k.normalise(outward_normal(1).cross(outward_normal(2)))?;
        if k != Curvature::Positive && middle.z < 0.0 {
            return None;
        }
        let radius = k.chord2_between(points[0], middle).sqrt();

        // With these weights the three sides balance at the middle, so its own motion drops out of the derivatives.
        let weights = [0, 1, 2].map(|side| middle.dot(points[(side + 1) % 3].cross(points[(side + 2) % 3])));
        let of_discs: f64 = (0..3).filter(|&side| matches!(sides[side], Side::Disc(_))).map(|side| weights[side]).sum();
        let scale = Some((of_discs * radius).recip()).filter(|scale| scale.is_finite())?;
        let mut slack = Slack { value: (chord - radius) / self.unit, by_growth: 1.0, ..Slack::default() };
        for (number, side) in sides.iter().enumerate() {
            let weight = weights[number] * scale;
            match side {
                Side::Disc(copy) => {
                    slack.by_moves[number] = self.slope(copy, self.away(middle, points[number]) * weight, change);
                }
                Side::Wall(_) => slack.by_growth -= weight * share,
            }
        }
        Some(slack)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::{Space, parking::Random};

    fn problems(goal: ArrangeGoal) -> impl Iterator<Item = Problem> {
        let inside = ["box:3x2:inside", "moebius:3x2:inside"].map(|name| name.parse::<Space>().unwrap());
        Space::small_samples().chain(inside).map(move |space| Problem::new(space.tile(), goal))
    }

    #[test]
    fn gradients_are_those_of_the_slacks() {
        const STEP: f64 = 1e-6;
        let mut rng = Random::seed_from_u64(1);
        for problem in problems(ArrangeGoal::Covering) {
            let arrangement = problem.spread_out(9, problem.tile.sample(&mut rng));
            let model = LocalModel::round(&problem, &arrangement, 0.3);
            let change: Vec<_> = model.limits.iter().map(|_| rng.random_range(-0.01..0.01)).collect();
            for constraint in &model.constraints {
                let mut gradient = vec![0.0; change.len()];
                model.slack(constraint, &change).add_gradient(1.0, &mut gradient);
                for (number, slope) in gradient.into_iter().enumerate() {
                    let at = |step: f64| {
                        let mut change = change.clone();
                        change[number] += step;
                        model.slack(constraint, &change).value
                    };
                    let measured = (at(STEP) - at(-STEP)) / (2.0 * STEP);
                    assert!(
                        (measured - slope).abs() < 1e-6 * (1.0 + slope.abs()),
                        "{constraint:?}: {measured} {slope}"
                    );
                }
            }
        }
    }
}
