//! Coordinates along and across a region that is a band.
//!
//! The first coordinate counts the laps, and the second is a distance across. A lap later a strip or an annulus is at
//! the same distance again, and a Möbius band at the opposite one.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec2;

use crate::geometry::{Curvature, Isometry, Point, Projection};

/// Coordinates stay this far from a pole, where all the laps come together.
const OFF_POLE: f64 = 0.02;

#[derive(Clone, Copy)]
enum Course {
    /// The band runs along the frame's x axis, and a lap is this long.
    Along(f64),
    /// The band runs clockwise round the frame's origin. On a sphere it also runs round a second pole, and this is the
    /// reciprocal of that pole's stereographic position, as a complex number.
    Round(DVec2),
}

#[derive(Clone, Copy)]
pub(super) struct Chart {
    frame: Isometry,
    course: Course,
    /// This many laps are taken off, so that the chart starts where the walker does.
    start: f64,
    pub is_twisted: bool,
}

/// Returns the reciprocal of a complex number.
fn reciprocal(z: DVec2) -> DVec2 {
    DVec2::new(z.x, -z.y) / z.length_squared()
}

/// Applies the Möbius transformation z / (1 - cz) to a point. It keeps the origin, and takes 1 / c to the far pole.
fn transformed(k: Curvature, p: Point, c: DVec2) -> Point {
    if c == DVec2::ZERO {
        return p;
    }
    let z = Projection::Stereographic.project(p);
    Projection::Stereographic.unproject(k, z.rotate(reciprocal(DVec2::X - c.rotate(z)))).unwrap_or(p)
}

impl Chart {
    /// Makes the chart along the axis of a translation or a glide, on a flat or hyperbolic surface.
    pub fn along_axis(shift: Isometry, near: Point) -> Self {
        let (k, is_twisted) = (shift.curvature(), shift.mirrors());
        let foot = match k {
            // This sum has nothing left of the point's part that is at right angles to the axis.
            Curvature::Negative => k.normalise(shift * near + shift.inverse() * near - 2.0 * near).unwrap_or(near),
            _ if is_twisted => near.midpoint(shift * near),
            _ => near,
        };
        let ahead = Isometry::translation(k, foot).inverse() * (shift * foot);
        let frame = Isometry::frame(k, foot, ahead.truncate().to_angle());
        Self { frame, course: Course::Along(k.distance(foot, shift * foot)), start: 0.0, is_twisted }
    }

    /// Makes the chart of longitude and latitude about a pole of the projective plane.
    pub fn along_equator(pole: Point) -> Self {
        let k = Curvature::Positive;
        let frame = Isometry::translation(k, pole) * Isometry::translation(k, k.polar(FRAC_PI_2, -FRAC_PI_2));
        Self { frame, course: Course::Along(PI), start: 0.0, is_twisted: true }
    }

    /// Makes the polar chart about a point. On a sphere, `far` takes the place of the opposite point.
    pub fn round(k: Curvature, pole: Point, far: Option<Point>) -> Self {
        let frame = Isometry::translation(k, pole);
        let far = far.map(|far| reciprocal(Projection::Stereographic.project(frame.inverse() * far)));
        let course = Course::Round(far.filter(|far| far.is_finite()).unwrap_or_default());
        Self { frame, course, start: 0.0, is_twisted: false }
    }

    pub fn starting_at(self, p: Point) -> Self {
        Self { start: self.start + self.place(p).x, ..self }
    }

    pub fn place(&self, p: Point) -> DVec2 {
        let (k, p) = (self.frame.curvature(), self.frame.inverse() * p);
        let (laps, across) = match (self.course, k) {
            (Course::Along(lap), Curvature::Flat) => (p.x / lap, p.y),
            (Course::Along(lap), Curvature::Negative) => ((p.x / p.y.hypot(1.0)).asinh() / lap, p.y.asinh()),
            (Course::Along(lap), Curvature::Positive) => (p.x.atan2(p.z) / lap, p.y.clamp(-1.0, 1.0).asin()),
            (Course::Round(far), _) => {
                let p = transformed(k, p, far);
                (-p.truncate().to_angle() / TAU, k.distance(Point::Z, p))
            }
        };
        DVec2::new(laps - self.start, across)
    }

    pub fn point(&self, place: DVec2) -> Point {
        let (k, laps, across) = (self.frame.curvature(), place.x + self.start, place.y);
        self.frame
            * match self.course {
                Course::Along(lap) => {
                    Point::new(k.cos(across) * k.sin(laps * lap), k.sin(across), k.cos(across) * k.cos(laps * lap))
                }
                Course::Round(far) => transformed(k, k.polar(across, -laps * TAU), -far),
            }
    }

    /// Returns the length of a lap at a distance across.
    pub fn lap_at(&self, across: f64) -> f64 {
        let k = self.frame.curvature();
        match self.course {
            Course::Along(lap) => lap * k.cos(across),
            Course::Round(_) => TAU * k.sin(across),
        }
    }

    /// Brings a distance across into the range that the chart has.
    pub fn confine(&self, across: f64) -> f64 {
        let diameter = self.frame.curvature().diameter();
        match self.course {
            Course::Along(_) => across.clamp(OFF_POLE - diameter / 2.0, diameter / 2.0 - OFF_POLE),
            Course::Round(_) => across.clamp(OFF_POLE, diameter - OFF_POLE),
        }
    }

    /// Returns the same place of the band, a whole number of laps later.
    pub fn lapped(&self, place: DVec2, laps: f64) -> DVec2 {
        let is_turned_over = self.is_twisted && laps.rem_euclid(2.0) == 1.0;
        DVec2::new(place.x + laps, if is_turned_over { -place.y } else { place.y })
    }

    /// Counts the laps of a path in short steps. The count is negative for a path that runs against the chart.
    pub fn laps_of(&self, path: &[Point]) -> f64 {
        let steps = path.windows(2).map(|pair| self.place(pair[1]).x - self.place(pair[0]).x);
        steps.map(|step| step - step.round()).sum::<f64>().round()
    }
}
