//! The map as a [`Lens`], true to a fraction of a pixel at any zoom.
//!
//! What is out of sight is pressed onto the rim, which changes no winding number inside it. A shape that holds the
//! point opposite the middle is seen inside out, and gets the rim as a second outline.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{
    figure::{
        Camera, Lens,
        drawing::Polyline,
        marks::lens::{FLATNESS, Trace},
    },
    geometry::{Curvature, Isometry, ORIGIN, Point, Projection},
    space::Tile,
};

/// The longest straight piece of a curve, in pixels.
const LONGEST_PIECE: f64 = 200.0;

impl Lens for Camera {
    fn tile(&self) -> &Tile {
        &self.tile
    }

    fn view_from_world(&self) -> Isometry {
        self.view_from_world
    }

    /// Points out of sight are drawn on the rim.
    #[inline]
    fn screen_from_view(&self, p: Point) -> (DVec2, bool) {
        let chart = self.projection.project(p);
        // The margins keep rounding from breaking up a line that runs along the rim.
        let behind = match self.projection {
            Projection::Orthogonal => p.z < -1e-14,
            Projection::Gnomonic => p.z <= 0.0,
            _ => false,
        };
        let seen = !behind && chart.length_squared() <= self.rim * self.rim * (1.0 + 1e-14);
        (self.screen_from_chart(if seen { chart } else { p.truncate().normalize_or(DVec2::X) * self.rim }), seen)
    }

    fn pixels_at(&self, p: Point) -> f64 {
        let (least, most) = self.projection.magnification(p);
        self.scale * (least * most).sqrt()
    }

    fn scale(&self) -> f64 {
        self.scale
    }

    fn copies(&self, tiles: f64, margin: f64) -> Vec<Isometry> {
        // Hyperbolic tiles multiply so fast that a wide margin must come out of the range.
        let limit = self.tile.radius_of_copies(tiles / 8.0).map_or(f64::INFINITY, |radius| radius - margin + 2.0);
        let mut copies = self.tiles(self.range(tiles).min(limit), margin);
        self.keep_nearest(&mut copies, tiles);
        copies
    }

    fn may_show(&self, radius: f64, tiles: f64) -> Box<dyn Fn(Point) -> bool> {
        Box::new(self.sight(radius, self.range(tiles)))
    }

    fn longest_pieces(&self) -> [f64; 2] {
        [(8.0 * FLATNESS * self.rim * self.scale).sqrt(), LONGEST_PIECE]
    }

    fn outlines(&self, trace: Trace, frame: Isometry, holds: &dyn Fn(Point) -> bool) -> Vec<Polyline> {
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

    fn circle(&self, centre: Point, radius: f64) -> Option<(DVec2, f64)> {
        let k = self.tile.curvature;
        let distance = k.distance(ORIGIN, centre);
        let keeps_circles = k == Curvature::Flat || self.projection == Projection::Stereographic;
        if !keeps_circles || distance + radius >= 0.99 * k.diameter() {
            return None;
        }
        let [near, far] = [distance - radius, distance + radius].map(|d| self.projection.radius(k, d));
        let centre = self.screen_from_chart(centre.truncate().normalize_or(DVec2::X) * (near + far) / 2.0);
        let diameter = (far - near) * self.scale;
        (diameter < self.size.max_element()).then_some((centre, diameter / 2.0))
    }

    fn is_map(&self) -> bool {
        true
    }

    fn outside_tile(&self) -> Vec<Polyline> {
        if !self.tile.has_edges() {
            return Vec::new();
        }
        let frame = self.view_from_world;
        let mut outlines = self.outlines(self.tile_boundary(frame), frame, &|p| self.tile.contains(p));
        outlines.iter_mut().for_each(|outline| outline.reverse());
        // A margin beyond the rim keeps this outline clear of the others.
        outlines.push(self.ring(self.rim + 2.0 / self.scale));
        outlines
    }
}

impl Camera {
    /// Returns the rim of the picture as an anticlockwise outline.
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

    /// Returns the corners of the rim that a hidden stretch of a curve passes, going straight from its start to its
    /// end.
    ///
    /// The stretch's own points run to and fro along the rim, and the slivers between them would show as specks.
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Space,
        figure::{Colour, Look, Mark},
    };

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
