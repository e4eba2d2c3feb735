//! The paper's fine disc around a region, and whether it may be used.

use std::f64::consts::{PI, TAU};

use super::{BoundaryArc, FreeSpace, Sewn};
use crate::{
    geometry::{Ball, Curvature, Point},
    maths,
};

/// A polygon with more arcs than this is covered in pieces, which keeps the work per disc local.
pub(crate) const MAX_ARCS: usize = 24;

/// A fine disc of which the region fills less than this is not used: a sliver could take for ever to hit.
const MIN_FILL: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The disc contains the region, and the fine stage samples from it.
    Used,
    /// The boundary has no vertices, or their centroid is undefined.
    Undefined,
    /// The region runs on into its own copies, so no disc holds it.
    Endless,
    /// Part of the region lies beyond the farthest vertex.
    Escapes,
    /// The disc contains the region, but the region has several loops.
    Holed,
    /// The disc contains the region, but nearly every sample would miss.
    Wasteful,
    /// The disc contains the region, but the region has more than [`MAX_ARCS`] arcs.
    Intricate,
}

impl Verdict {
    /// Whether sampling from the disc would miss part of the region.
    pub fn fails(self) -> bool {
        matches!(self, Self::Endless | Self::Escapes)
    }
}

/// The disc about the centroid of a region's vertices that reaches the farthest of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FineDisc {
    pub ball: Option<Ball>,
    pub verdict: Verdict,
}

impl FineDisc {
    pub fn of(region: &Sewn, area: f64, free: &FreeSpace) -> Self {
        let k = free.tile.curvature;
        let vertices: Vec<Point> = region.vertices(free).collect();
        let sum: Point = vertices.iter().sum();
        let ball = k.normalise(sum).filter(|_| sum.length() > 1e-9).map(|centre| {
            let farthest = vertices.iter().map(|&v| k.distance(centre, v)).fold(0.0, f64::max);
            Ball { centre, radius: farthest + free.tile.tolerance }
        });
        let verdict = match ball {
            _ if region.translation.is_some() => Verdict::Endless,
            None => Verdict::Undefined,
            Some(ball) if !holds(ball, region, area, k) => Verdict::Escapes,
            Some(_) if region.euler != 1 => Verdict::Holed,
            Some(_) if region.arcs.len() > MAX_ARCS => Verdict::Intricate,
            Some(ball) if area < MIN_FILL * k.disc_area(ball.radius) => Verdict::Wasteful,
            Some(_) => Verdict::Used,
        };
        Self { ball, verdict }
    }

    /// The disc, if the fine stage samples from it.
    pub fn used(&self) -> Option<Ball> {
        self.ball.filter(|_| self.verdict == Verdict::Used)
    }
}

/// Whether a ball that holds the vertices of a bounded region holds all of it.
fn holds(ball: Ball, region: &Sewn, area: f64, k: Curvature) -> bool {
    // An arc can be farther from the ball's centre than its ends are only at the point directly opposite that centre.
    let arc_inside = |arc: &BoundaryArc| {
        let centre = arc.frame.inverse() * ball.centre;
        let opposite = maths::angle_of(-centre.truncate());
        (opposite - arc.from).rem_euclid(TAU) > arc.to - arc.from
            || k.distance(centre, k.polar(arc.radius, opposite)) <= ball.radius
    };
    // On the sphere the region could be the outside of its boundary. It would then hold all that the ball does not.
    let inside_out = k == Curvature::Positive && area + k.disc_area(ball.radius) >= 4.0 * PI;
    !inside_out && region.arcs.iter().all(arc_inside)
}
