//! Finds the *bite* of a disc, which is the free space that it took when it parked.

use std::f64::consts::TAU;

use crate::geometry::{Ball, Curvature, Isometry, Point};

/// A stretch of a circle, between two angles about its centre. It runs clockwise if `to` is less than `from`.
pub(super) struct RimArc {
    frame: Isometry,
    radius: f64,
    pub from: f64,
    pub to: f64,
}

impl RimArc {
    pub fn at(&self, angle: f64) -> Point {
        self.frame * self.frame.curvature().polar(self.radius, angle)
    }
}

/// Returns the two angles between which a ball covers the rim of another, about the centre of that other.
pub(super) fn covered_angles(k: Curvature, rim: Ball, cover: Ball) -> [f64; 2] {
    let towards = (Isometry::translation(k, rim.centre).inverse() * cover.centre).truncate().to_angle();
    let apart = k.distance(rim.centre, cover.centre);
    // This is the law of haversines, in the triangle of the two centres and a point where the circles cross.
    let sin_half2 = (k.chord2(cover.radius) - k.chord2(apart - rim.radius)) / (4.0 * k.sin(apart) * k.sin(rim.radius));
    let spread = 2.0 * sin_half2.clamp(0.0, 1.0).sqrt().asin();
    [towards - spread, towards + spread]
}

/// Says whether a point is in `own` and in none of `others`.
pub(super) fn holds(k: Curvature, own: Ball, others: &[Ball], p: Point) -> bool {
    let is_in = |ball: &Ball| k.distance(ball.centre, p) < ball.radius;
    is_in(&own) && !others.iter().any(is_in)
}

/// Lists the arcs that bound what `others` leave of `own`, in no order. Each has that part on its left.
pub(super) fn boundary(k: Curvature, own: Ball, others: &[Ball]) -> Vec<RimArc> {
    let balls = [&[own], others].concat();
    let mut arcs = Vec::new();
    for (index, &ball) in balls.iter().enumerate() {
        let rest = || balls.iter().enumerate().filter(move |&(other, _)| other != index);
        let crossings = rest().flat_map(|(_, &other)| covered_angles(k, ball, other)).filter(|angle| angle.is_finite());
        let mut cuts: Vec<_> = crossings.map(|angle| angle.rem_euclid(TAU)).chain([0.0, TAU]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        for pair in cuts.windows(2) {
            let [from, to] = if index == 0 { [pair[0], pair[1]] } else { [pair[1], pair[0]] };
            let arc = RimArc { frame: Isometry::translation(k, ball.centre), radius: ball.radius, from, to };
            let middle = arc.at((from + to) / 2.0);
            if rest().all(|(other, ball)| (k.distance(ball.centre, middle) < ball.radius) == (other == 0)) {
                arcs.push(arc);
            }
        }
    }
    arcs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Space, parking::Recipe};

    /// Integrates the area that a ray from `centre` sweeps as its end runs along the arcs.
    fn area(k: Curvature, centre: Point, arcs: &[RimArc]) -> f64 {
        const STEPS: u32 = 2000;
        let to_middle = Isometry::translation(k, centre).inverse();
        let swept = |arc: &RimArc, step: u32| {
            let at = |part: f64| arc.at(arc.from + (arc.to - arc.from) * (f64::from(step) + part) / f64::from(STEPS));
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| to_middle * at(part));
            k.chord2_to(middle) / 2.0 * start.truncate().angle_to(end.truncate())
        };
        arcs.iter().flat_map(|arc| (0..STEPS).map(move |step| swept(arc, step))).sum()
    }

    #[test]
    fn a_bite_has_the_area_that_free_space_lost() {
        for space in [Space::SPHERE, Space::SQUARE, Space::OCTAGON] {
            let mut parking = Recipe::new(space, space.inradius() / 6.0, 1).start().unwrap();
            parking.finish();
            let (k, radius) = (space.curvature(), parking.radius());
            let survey = |shown| parking.survey_for(shown, radius);
            for disc in 1..parking.len() {
                let (before, after) = (survey(disc), survey(disc + 1));
                let ball = |centre| Ball { centre, radius: 2.0 * radius };
                let others: Vec<_> = after.neighbours_of(disc).into_iter().map(|(_, at)| ball(at)).collect();
                let own = ball(parking.points()[disc]);
                let found = area(k, own.centre, &boundary(k, own, &others));
                assert!((found - (before.free_area - after.free_area)).abs() < 1e-4, "{space}, disc {disc}");
            }
        }
    }
}
