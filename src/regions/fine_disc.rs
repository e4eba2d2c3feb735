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
    pub fn of(region: &Sewn, free: &FreeSpace) -> Self {
        // The empty surface has no fine disc, even where its walls have corners or it runs on into its copies.
        if region.arcs.is_empty() {
            return Self { ball: None, verdict: Verdict::Undefined };
        }
        let k = free.tile.curvature;
        let mut vertices = Vec::with_capacity(2 * region.arcs.len());
        region.vertices(free).for_each(|vertex| vertices.push(vertex));
        let sum: Point = vertices.iter().sum();
        let ball = k.normalise(sum).filter(|_| sum.length() > 1e-9).map(|centre| {
            let chords = vertices.iter().map(|&vertex| (k.chord2_between(centre, vertex), vertex));
            let (_, farthest) = chords.fold((0.0, centre), |a, b| if b.0 > a.0 { b } else { a });
            Ball { centre, radius: k.distance(centre, farthest) + free.tile.tolerance }
        });
        let verdict = match ball {
            _ if region.translation.is_some() => Verdict::Endless,
            None => Verdict::Undefined,
            Some(ball) if !holds(ball, region, free) => Verdict::Escapes,
            Some(_) if region.euler != 1 => Verdict::Holed,
            Some(_) if region.arcs.len() > MAX_ARCS => Verdict::Intricate,
            Some(ball) if !region.has_area(MIN_FILL * k.disc_area(ball.radius), free) => Verdict::Wasteful,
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
fn holds(ball: Ball, region: &Sewn, free: &FreeSpace) -> bool {
    let k = free.tile.curvature;
    // An arc can be farther from the ball's centre than its ends are only at the point directly opposite that centre.
    let arc_inside = |arc: &BoundaryArc| {
        let centre = arc.frame.inverse() * ball.centre;
        let opposite = maths::angle_of(-centre.truncate());
        (opposite - arc.from).rem_euclid(TAU) > arc.to - arc.from
            || k.distance(centre, k.polar(arc.radius, opposite)) <= ball.radius
    };
    // On the sphere the region could be the outside of its boundary. It would then hold all that the ball does not, and
    // so no centre could be out there.
    let inside_out = k == Curvature::Positive
        && region.arcs.iter().all(|arc| k.distance(ball.centre, arc.frame.origin()) <= ball.radius)
        && region.has_area(4.0 * PI - k.disc_area(ball.radius), free);
    !inside_out && region.arcs.iter().all(arc_inside)
}
