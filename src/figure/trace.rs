//! Follows curves of the surface across the picture, to a fraction of a pixel at any zoom.
//!
//! What is out of sight is pressed onto the rim, which changes no winding number inside it. A shape that holds the
//! point opposite the middle is seen inside out, and gets the rim as a second outline.

use std::f64::consts::{FRAC_PI_4, TAU};

use glam::DVec2;

use super::{Camera, Colour, Mark, drawing::Polyline};
use crate::{
    geometry::{Curvature, Isometry, ORIGIN, Point, Projection},
    regions::Sector,
};

/// The most that a line may stray from its curve, in pixels.
const FLATNESS: f64 = 0.06;
const MAX_DEPTH: u32 = 44;

/// Screen points, each with whether it is in sight.
#[derive(Default)]
pub(crate) struct Trace(Vec<(DVec2, bool)>);

impl Trace {
    /// The parts that are in sight.
    pub fn lines(&self) -> Vec<Polyline> {
        let runs = self.0.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 && run.len() > 1);
        runs.map(|run| run.iter().map(|point| point.0).collect()).collect()
    }
}

impl Camera {
    /// Adds the curve of view points `at(t)`, for `t` from `from` to `to`, which is an angle or less.
    fn follow(&self, trace: &mut Trace, from: f64, to: f64, at: impl Fn(f64) -> Point) {
        // The nudge keeps a curve from running exactly through the point opposite the middle, which has no side.
        let nudge = |p: Point| if p.z < -0.99 { p + Point::new(1e-9, 0.618e-9, 0.0) } else { p };
        let sample = |t: f64| (t, self.screen_from_view(nudge(at(t))));
        let rim_step = (8.0 * FLATNESS * self.rim * self.scale).sqrt();
        let parts = ((to - from).abs() / FRAC_PI_4).ceil().max(1.0);
        let mut done = sample(from);
        trace.0.push(done.1);
        let mut todo: Vec<_> =
            (1..=parts as u32).rev().map(|i| (sample(from + (to - from) * f64::from(i) / parts), 0)).collect();
        while let Some((next, depth)) = todo.pop() {
            let middle = sample((done.0 + next.0) / 2.0);
            let [(a, a_seen), (m, m_seen), (b, b_seen)] = [done.1, middle.1, next.1];
            let length = a.distance(m) + m.distance(b);
            let fine = match u8::from(a_seen) + u8::from(m_seen) + u8::from(b_seen) {
                0 => length < rim_step,
                3 => {
                    (m - a).perp_dot(b - a).abs() <= FLATNESS * a.distance(b)
                        && length <= a.distance(b) + FLATNESS
                        && length < 200.0
                }
                _ => length < 0.5,
            };
            if fine || depth == MAX_DEPTH || !length.is_finite() {
                trace.0.push(next.1);
                done = next;
            } else {
                todo.extend([(next, depth + 1), (middle, depth + 1)]);
            }
        }
    }

    /// An arc about the origin of a view frame.
    pub fn arc(&self, frame: Isometry, radius: f64, from: f64, to: f64) -> Trace {
        let mut trace = Trace::default();
        let (sin, cos) = (frame.curvature().sin(radius), frame.curvature().cos(radius));
        self.follow(&mut trace, from, to, |angle| frame * (DVec2::from_angle(angle) * sin).extend(cos));
        trace
    }

    /// Adds the geodesic between two view points.
    fn geodesic(&self, trace: &mut Trace, a: Point, b: Point) {
        let k = self.tile.curvature;
        self.follow(trace, 0.0, 1.0, |t| k.normalise(a.lerp(b, t)).unwrap_or(a));
    }

    /// The lines of the geodesic between two view points.
    #[cfg(feature = "gui")]
    pub fn segment(&self, a: Point, b: Point) -> Vec<Polyline> {
        let mut trace = Trace::default();
        self.geodesic(&mut trace, a, b);
        trace.lines()
    }

    /// The rim, anticlockwise.
    pub fn rim_outline(&self) -> Polyline {
        self.ring(self.rim)
    }

    /// The circle with this chart radius about the middle, anticlockwise.
    pub fn ring(&self, radius: f64) -> Polyline {
        let steps = self.corners_of_ring(radius);
        (0..steps).map(|i| self.ring_corner(radius, i)).collect()
    }

    fn corners_of_ring(&self, radius: f64) -> i64 {
        (TAU * (radius * self.scale / (8.0 * FLATNESS)).sqrt()).max(16.0) as i64
    }

    fn ring_corner(&self, radius: f64, index: i64) -> DVec2 {
        let steps = self.corners_of_ring(radius);
        self.screen_from_chart(DVec2::from_angle(TAU * index.rem_euclid(steps) as f64 / steps as f64) * radius)
    }

    /// The corners of the rim that a stretch out of sight passes, going straight from its start to its end.
    ///
    /// Its own points run to and fro along the rim, and the slivers between them would show as specks.
    fn along_rim(&self, hidden: &[(DVec2, bool)]) -> Polyline {
        let direction = |point: &(DVec2, bool)| (point.0 - self.middle) * DVec2::new(1.0, -1.0);
        let turn: f64 = hidden.windows(2).map(|pair| direction(&pair[0]).angle_to(direction(&pair[1]))).sum();
        let from = direction(&hidden[0]).to_angle();
        // The shift keeps a whole turn that starts at a corner from having that corner twice.
        let corner = |angle: f64| (angle / TAU * self.corners_of_ring(self.rim) as f64 + 1e-6).ceil() as i64;
        let passed = corner(from.min(from + turn))..corner(from.max(from + turn));
        let mut corners: Polyline = passed.map(|index| self.ring_corner(self.rim, index)).collect();
        if turn < 0.0 {
            corners.reverse();
        }
        corners
    }

    /// The outlines that fill a shape whose boundary runs anticlockwise in `frame`. `holds` tests a point of it.
    fn outlines(&self, trace: Trace, frame: Isometry, holds: impl Fn(Point) -> bool) -> Vec<Polyline> {
        let Trace(mut points) = trace;
        let first_seen = points.iter().position(|point| point.1);
        points.rotate_left(first_seen.unwrap_or(0));
        let stretch = |run: &[(DVec2, bool)]| match run[0] {
            (_, true) => run.iter().map(|point| point.0).collect(),
            _ if first_seen.is_none() => self.along_rim(run),
            (start, false) => [vec![start], self.along_rim(run), vec![run[run.len() - 1].0]].concat(),
        };
        let mut outline: Polyline = points.chunk_by(|a, b| a.1 == b.1).flat_map(stretch).collect();
        if frame.mirrors() {
            outline.reverse();
        }
        let inside_out =
            self.tile.curvature == Curvature::Positive && holds(frame.inverse() * Point::new(-1e-9, -0.618e-9, -1.0));
        if inside_out { vec![outline, self.rim_outline()] } else { vec![outline] }
    }

    /// A disc about a view point: filled, or as a circle stroked with a width.
    pub fn disc(&self, centre: Point, radius: f64, colour: Colour, stroke: Option<f64>) -> Mark {
        let k = self.tile.curvature;
        if radius >= k.diameter() {
            return Mark::Fill(if stroke.is_none() { vec![self.rim_outline()] } else { vec![] }, colour);
        }
        let distance = k.distance(ORIGIN, centre);
        if (k == Curvature::Flat || self.projection == Projection::Stereographic)
            && distance + radius < 0.99 * k.diameter()
        {
            let [near, far] = [distance - radius, distance + radius].map(|d| self.projection.radius(k, d));
            if (far - near) * self.scale < self.size.max_element() {
                let centre = self.screen_from_chart(centre.truncate().normalize_or(DVec2::X) * (near + far) / 2.0);
                return Mark::Circle { centre, radius: (far - near) / 2.0 * self.scale, colour, stroke };
            }
        }
        let frame = Isometry::translation(k, centre);
        let trace = self.arc(frame, radius, 0.0, TAU);
        match stroke {
            Some(width) => Mark::Stroke(trace.lines(), colour, width),
            None => Mark::Fill(self.outlines(trace, frame, |p| k.distance(ORIGIN, p) < radius), colour),
        }
    }

    /// The boundary of the part of `sector` that is nearer than `outer(angle)`. The sector's frame is a view frame.
    pub fn fan(&self, sector: &Sector, outer: impl Fn(f64) -> f64) -> Trace {
        let (k, Sector { frame, from, to, inner, .. }) = (self.tile.curvature, *sector);
        let mut trace = Trace::default();
        self.follow(&mut trace, inner, outer(from), |r| frame * k.polar(r, from));
        self.follow(&mut trace, from, to, |angle| frame * k.polar(outer(angle), angle));
        self.follow(&mut trace, outer(to), inner, |r| frame * k.polar(r, to));
        self.follow(&mut trace, to, from, |angle| frame * k.polar(inner, angle));
        trace
    }

    /// The outlines that fill [`Self::fan`].
    pub fn fan_fill(&self, sector: &Sector, outer: impl Fn(f64) -> f64) -> Vec<Polyline> {
        self.outlines(self.fan(sector, &outer), sector.frame, |p| {
            let (angle, distance) = (p.truncate().to_angle(), self.tile.curvature.distance(ORIGIN, p));
            (angle - sector.from).rem_euclid(TAU) < sector.to - sector.from
                && (sector.inner..=outer(angle)).contains(&distance)
        })
    }

    /// The boundary of the copy of the tile with the given view frame, anticlockwise.
    pub fn tile_boundary(&self, frame: Isometry) -> Trace {
        let (tile, mut trace) = (self.tile, Trace::default());
        if tile.edges.len() == 1 {
            return self.arc(frame, tile.inradius, 0.0, TAU);
        }
        for (&a, &b) in tile.vertices.iter().zip(tile.vertices.iter().cycle().skip(1)) {
            self.geodesic(&mut trace, frame * a, frame * b);
        }
        trace
    }

    /// The outlines that fill everything but the central tile.
    pub fn outside_tile(&self) -> Vec<Polyline> {
        let frame = self.view_from_world;
        let mut outlines = self.outlines(self.tile_boundary(frame), frame, |p| self.tile.contains(p));
        outlines.iter_mut().for_each(|outline| outline.reverse());
        // A margin beyond the picture keeps this outline clear of the others.
        let reach = self.size.length() + 16.0;
        outlines.push(
            [(1.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0)]
                .map(|(x, y)| self.middle + DVec2::new(x, y) * reach)
                .into(),
        );
        outlines
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Space, figure::Look};

    fn globe(space: Space) -> Camera {
        let look = Look { projection: Projection::Orthogonal, ..Look::default() };
        Camera::new(space, &look, DVec2::ZERO, DVec2::splat(600.0))
    }

    #[test]
    fn a_disc_behind_the_globe_leaves_nothing_on_its_rim() {
        for distance in [2.0, 2.5, 3.0] {
            let centre = Curvature::Positive.polar(distance, 1.0);
            let Mark::Fill(outlines, _) = globe(Space::SPHERE).disc(centre, 0.3, Colour([255; 4]), None) else {
                panic!()
            };
            let sides = outlines.iter().flat_map(|line| line.iter().zip(line.iter().cycle().skip(1)));
            let area: f64 = sides.map(|(a, b)| a.perp_dot(*b) / 2.0).sum();
            assert!(area.abs() < 1e-6, "{area} at {distance}");
        }
    }

    #[test]
    fn the_projective_plane_has_an_unbroken_rim() {
        let camera = globe(Space::PROJECTIVE);
        assert_eq!(camera.tile_boundary(camera.view_from_world).lines().len(), 1);
    }
}
