//! A rectangle, rolled into a tube and bent through its own side into a Klein bottle.
//!
//! The tube follows half of a dumbbell curve, as in Franzoni's *The Klein bottle: variations on a theme* (2012). Both
//! ends of that come to one point from the same side, where the one lies inside the other and they join in a lip.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

use super::shape::{curl, eased};
use crate::geometry::Point;

/// The curve is `TALL` high, and its width is in proportion to `WIDE`.
const TALL: f64 = 6.5;
const WIDE: f64 = 4.6;
/// The tube has the radius `LIP` at the lip and `NECK` in the neck, and the body swells by up to `SWELL`.
const LIP: f64 = 1.05;
const NECK: f64 = 0.55;
const SWELL: f64 = 1.55;
const STATIONS: u32 = 256;

pub(super) struct Bottle {
    half: DVec2,
    /// For evenly spaced stages, the share of the rectangle's width that is used up by then.
    shares: Vec<f64>,
    /// The factor that makes the curve as long as the rectangle is wide.
    scale: f64,
}

/// A cross section of the tube.
struct Section {
    centre: DVec2,
    direction: DVec2,
    radius: f64,
}

impl Section {
    /// Returns the section at a stage from 0 to 1 along the tube. The curve is followed slowly at the ends, where the
    /// lip turns.
    fn at(stage: f64) -> Self {
        let t = PI * (FRAC_PI_2 * stage).sin().powi(2);
        let (sin, cos) = t.sin_cos();
        let from_lip = (PI * stage).sin();
        let narrowed = 1.0 - (1.0 - from_lip).powi(3);
        let in_body = (t / 2.0).cos().powi(8);
        Self {
            centre: DVec2::new(-WIDE * sin * sin * cos, TALL * (sin - 1.0)),
            direction: DVec2::new(WIDE * sin * (sin * sin - 2.0 * cos * cos), TALL * cos).normalize(),
            radius: LIP + (NECK - LIP) * narrowed * (1.0 - in_body) + SWELL * from_lip * in_body,
        }
    }
}

impl Bottle {
    pub fn new(half: DVec2) -> Self {
        let sections: Vec<_> = (0..=STATIONS).map(|i| Section::at(f64::from(i) / f64::from(STATIONS))).collect();
        let (mut shares, mut length) = (vec![0.0], 0.0);
        for pair in sections.windows(2) {
            let step = pair[0].centre.distance(pair[1].centre);
            length += step;
            // A narrow part takes more of the rectangle, so that its discs shrink along the tube as they do round it.
            let used = step.hypot(pair[1].radius - pair[0].radius) / (pair[0].radius + pair[1].radius);
            shares.push(shares[shares.len() - 1] + used);
        }
        let total = shares[shares.len() - 1];
        Self { half, shares: shares.iter().map(|share| share / total).collect(), scale: 2.0 * half.x / length }
    }

    fn stage_at(&self, share: f64) -> f64 {
        let next = self.shares.partition_point(|&used| used < share).clamp(1, STATIONS as usize);
        let (before, after) = (self.shares[next - 1], self.shares[next]);
        (next as f64 - (after - share) / (after - before)) / f64::from(STATIONS)
    }

    /// Places a point of the rectangle. In the first half of `share` the rectangle rolls into a tube, away from the
    /// viewer, and in the second half the tube bends.
    pub fn position(&self, p: Point, share: f64) -> DVec3 {
        let (rolled, bent) = (eased(2.0 * share), eased(2.0 * share - 1.0));
        let section = Section::at(self.stage_at((p.x / self.half.x + 1.0) / 2.0));
        let centre = DVec2::new(p.x, 0.0).lerp(section.centre * self.scale, bent);
        let direction = DVec2::X.lerp(section.direction, bent).normalize_or(DVec2::X);
        let straight = 2.0 * self.half.y / TAU;
        let radius = straight + bent * (section.radius * self.scale - straight);
        let (side, drop) = curl(radius * PI * p.y / self.half.y, rolled / radius);
        (centre + direction.perp() * side).extend(radius - drop)
    }
}
