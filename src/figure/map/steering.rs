//! Moving the view: dragging and zooming.

use glam::DVec2;

use crate::{
    figure::{Camera, Look},
    geometry::{Curvature, Isometry, ORIGIN, Point},
};

impl Camera {
    /// Moves the surface so that the point under `from` comes to lie under `to`.
    pub fn drag(&self, look: &mut Look, from: DVec2, to: DVec2) {
        let (from, to) = (self.chart_from_screen(from), self.chart_from_screen(to));
        // At the rim a pixel is a long way, so there the middle follows the pointer instead.
        let half_step = ((to - from) / 2.0).clamp_length_max(0.5);
        let grip = self.grip(from).zip(self.grip(to)).or_else(|| self.grip(-half_step).zip(self.grip(half_step)));
        if let Some((from, to)) = grip {
            self.carry(look, from, to);
        }
    }

    /// Zooms by a factor, keeping the point under `pointer` where it is.
    pub fn zoom(&self, look: &mut Look, pointer: DVec2, factor: f64) {
        let before = look.zoom;
        look.zoom = (before * factor).clamp(Look::MIN_ZOOM, Look::MAX_ZOOM);
        let chart = self.chart_from_screen(pointer);
        if let Some((from, to)) = self.grip(chart).zip(self.grip(chart * before / look.zoom)) {
            self.carry(look, from, to);
        }
    }

    fn grip(&self, chart: DVec2) -> Option<Point> {
        let k = self.tile.curvature;
        self.projection
            .unproject(k, chart)
            .filter(|_| self.projection.rim(k).is_none_or(|rim| chart.length() < 0.97 * rim))
    }

    fn carry(&self, look: &mut Look, from: Point, to: Point) {
        let k = self.tile.curvature;
        let frame = self.world_from_view * Isometry::between(k, to, from);
        let frame = self.way_back(frame.origin()).map_or(frame, |back| back * frame);
        if frame.matrix.is_finite() {
            look.place(frame);
        }
    }

    /// Returns the move that brings the middle of the picture back, if it has strayed too far from the tile.
    ///
    /// Every copy looks the same, so the view can step back to the central one unseen. At a wall, or at the edge of a
    /// tile that is shown alone, the view is stopped instead.
    fn way_back(&self, middle: Point) -> Option<Isometry> {
        let (tile, k) = (&self.tile, self.tile.curvature);
        let middle = k.settle(middle);
        let kept = match k {
            Curvature::Flat if !self.copies => middle.truncate().clamp(-tile.extent(), tile.extent()).extend(1.0),
            _ => tile.confine(middle),
        };
        let leash = tile.circumradius + if self.copies { 1.0 } else { 0.0 };
        let slide = (kept != middle).then(|| Isometry::between(k, middle, kept));
        if k == Curvature::Positive || k.distance(ORIGIN, kept) <= leash {
            return slide;
        } else if !self.copies {
            return Some(Isometry::between(k, middle, k.polar(leash, middle.truncate().to_angle())));
        }
        // Stepping back from a mirrored copy would flip the picture, so the view waits until it reaches the next copy.
        let step = Some(tile.fold_with(kept).1).filter(|step| !step.mirrors());
        step.into_iter().chain(slide).reduce(|step, slide| step * slide)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Space, figure::Lens, geometry::Projection};

    fn camera(space: Space, look: &Look) -> Camera {
        Camera::new(space, look, DVec2::ZERO, DVec2::new(800.0, 600.0))
    }

    #[test]
    fn the_point_under_the_pointer_stays_there_down_to_the_deepest_zoom() {
        let pointer = DVec2::new(470.0, 250.0);
        for (space, projection) in Space::small_samples().flat_map(|space| Projection::ALL.map(|p| (space, p))) {
            let mut look = Look { projection, ..Look::default() };
            let point = camera(space, &look).world_from_screen(pointer).unwrap();
            while look.zoom < 1e9 {
                camera(space, &look).zoom(&mut look, pointer, 1.5);
            }
            camera(space, &look).drag(&mut look, pointer, pointer + 40.0);
            let found = camera(space, &look).screen_from_world(point).unwrap();
            assert!(found.distance(pointer + 40.0) < 0.05, "{space} {projection}: {found}");
        }
    }

    #[test]
    fn a_glide_over_mirrored_copies_never_turns_the_picture_over() {
        let (space, mut look) = ("moebius:3x2".parse().unwrap(), Look::default());
        for _ in 0..200 {
            camera(space, &look).drag(&mut look, DVec2::new(300.0, 300.0), DVec2::new(420.0, 310.0));
            assert!(look.centre[0].abs() < 6.0 && look.centre[1] > 0.0 && look.heading.abs() < 1e-9, "{look:?}");
        }
        assert_eq!(look.centre[1], 1.0);
    }

    #[test]
    fn a_long_glide_stays_near_the_tile_and_retraces() {
        let (a, b) = (DVec2::new(300.0, 310.0), DVec2::new(420.0, 290.0));
        let mut look = Look::default();
        for _ in 0..10_000 {
            camera(Space::OCTAGON, &look).drag(&mut look, a, b);
            assert!(look.centre[2] < 20.0);
        }
        let start = Space::OCTAGON.tile().fold(Point::from_array(look.centre));
        for (from, to) in [(a, b); 8].into_iter().chain([(b, a); 8]) {
            camera(Space::OCTAGON, &look).drag(&mut look, from, to);
        }
        assert!(Space::OCTAGON.tile().fold(Point::from_array(look.centre)).abs_diff_eq(start, 1e-6));
    }
}
