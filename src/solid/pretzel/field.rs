//! The pretzel as the zeros of a smooth function.

use glam::{DVec2, DVec3};

use crate::solid::SolidPoint;

/// Each ring is a tube of this radius round a circle of radius 1 in the plane z = 0, and neighbouring circles touch on
/// the x axis. The tubes are fat, because that stretches the discs least.
const TUBE_RADIUS: f64 = 0.54;
/// The width over which two rings melt into each other.
const MELT: f64 = 0.17;
const NEWTON_STEPS: usize = 2;

pub(super) struct DistanceField {
    pub holes: usize,
}

impl DistanceField {
    pub fn new(holes: usize) -> Self {
        Self { holes }
    }

    /// The pretzel reaches less far than this from the origin along each axis.
    pub fn extent(&self) -> DVec3 {
        DVec3::new(self.holes as f64, 1.0, 0.0) + TUBE_RADIUS + MELT
    }

    /// Returns roughly the distance from the pretzel, which is negative inside it, and the gradient of that distance.
    pub fn at(&self, position: DVec3) -> (f64, DVec3) {
        let (mut sum, mut gradient) = (0.0, DVec3::ZERO);
        for ring in 0..self.holes {
            let centre = DVec2::X * (2.0 * ring as f64 + 1.0 - self.holes as f64);
            let core = centre + (position.truncate() - centre).normalize_or(DVec2::Y);
            let offset = position - core.extend(0.0);
            let weight = (-offset.length() / MELT).exp();
            sum += weight;
            gradient += weight * offset.normalize_or_zero();
        }
        (-MELT * sum.ln() - TUBE_RADIUS, gradient / sum)
    }

    /// The point of the pretzel nearest to a position close by.
    pub fn nearest(&self, mut position: DVec3) -> SolidPoint {
        let mut normal = DVec3::Z;
        for _ in 0..NEWTON_STEPS {
            let (distance, gradient) = self.at(position);
            position -= gradient * distance / gradient.length_squared().max(f64::MIN_POSITIVE);
            normal = gradient.normalize_or(normal);
        }
        SolidPoint { position, normal }
    }
}
