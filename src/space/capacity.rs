//! How many discs of a radius a space takes, and which radii it takes at all. Radii are in the user's units.

use std::f64::consts::PI;

use super::{Space, Walls};
use crate::{
    error::{Result, bad_input},
    maths,
    text::{grouped, significant},
};

/// The most discs that a complete parking may be expected to hold.
pub(crate) const MAX_DISCS: usize = 25_000_000;

/// The density of a complete parking of the infinite plane (Zhang and Torquato, 2013).
pub(crate) const FLAT_LIMIT: f64 = 0.547_073_5;

/// Discs overhang a wall and line up along it, so a parking holds as many as if the surface reached this many radii
/// further. The measurement is in `docs/results.md`.
const WALL_GAIN: f64 = 0.666;

impl Space {
    /// The share of the surface that one disc covers.
    pub(crate) fn share(self, radius: f64) -> f64 {
        self.curvature().disc_area(self.tile_length(radius)) / self.tile_area()
    }

    /// The radius of a disc that covers this share of the surface.
    pub(crate) fn radius_covering(self, share: f64) -> f64 {
        self.curvature().arc(share * self.tile_area() / PI) * self.units().length()
    }

    /// The area that the walls add, for each unit of a disc's radius, as a share of the surface.
    fn gain_from_walls(self) -> f64 {
        let paving = self.rectangle().map(super::Rectangle::paving);
        let walls = paving.map_or(0.0, |paving| paving.rim_count() as f64 * paving.rim_length());
        let gain = match self.walls() {
            Walls::StopCentres => WALL_GAIN,
            Walls::StopRims => WALL_GAIN - 1.0,
            Walls::EndTheView => 0.0,
        };
        gain * walls * self.units().length() / self.area()
    }

    /// Estimates how many discs of this radius a complete parking holds.
    pub(crate) fn expected_discs(self, radius: f64) -> f64 {
        (FLAT_LIMIT * (1.0 + self.gain_from_walls() * radius) / self.share(radius)).max(1.0)
    }

    /// The radius at which a complete parking holds about `discs`.
    pub(crate) fn radius_for(self, discs: f64) -> f64 {
        let without_walls = self.radius_covering(FLAT_LIMIT / discs);
        // With walls the count is a quadratic in the inverse of the radius.
        let half_gain = self.gain_from_walls() * without_walls / 2.0;
        without_walls * (half_gain + maths::hypot(half_gain, 1.0))
    }

    pub(crate) fn radius_at(self, ratio: f64) -> Result<f64> {
        if ratio < 1.0 {
            return Err(bad_input!("the ratio must be at least 1, not {ratio}: a larger disc does not fit the tile"));
        }
        self.check_radius(self.inradius() / ratio, MAX_DISCS)
    }

    /// Fails unless the radius is positive and fits the tile. The error gives lengths multiplied by `scale`.
    pub(crate) fn check_fit(self, radius: f64, scale: f64) -> Result<()> {
        let told = |length: f64| significant(length * scale, 16);
        if !(radius > 0.0 && radius.is_finite()) {
            Err(bad_input!("the radius must be a positive number, not {}", told(radius)))
        } else if radius > self.inradius() * (1.0 + 1e-12) {
            let [given, largest] = [radius, self.inradius()].map(told);
            let space = self.in_words();
            Err(bad_input!("the radius {given} is too large for the {space}: the most is {largest} (ratio 1)"))
        } else {
            Ok(())
        }
    }

    /// Returns the radius if it fits the tile and would park at most about `limit` discs, and fails otherwise.
    pub(crate) fn check_radius(self, radius: f64, limit: usize) -> Result<f64> {
        self.check_fit(radius, 1.0)?;
        let largest = self.inradius();
        if self.expected_discs(radius) > limit as f64 * (1.0 + 1e-9) {
            Err(bad_input!(
                "ratio {} would park about {} discs, and the limit is {}: on the {} keep the ratio below {:.0}",
                significant(largest / radius, 6),
                significant(self.expected_discs(radius), 2),
                grouped(limit),
                self.in_words(),
                (largest / self.radius_for(limit as f64)).floor()
            ))
        } else {
            Ok(radius)
        }
    }

    /// Returns a warning for the user if a disc is wider than the shortest closed geodesic, and so can overlap its own
    /// copy.
    pub(crate) fn self_overlap_warning(self, radius: f64) -> Option<String> {
        let systole = self.tile().systole() * self.units().length();
        (2.0 * radius > systole * (1.0 + 1e-9)).then(|| {
            format!(
                "below ratio {:.4} a disc on the {} can overlap its own copy; discs are tested against other discs only",
                2.0 * self.inradius() / systole,
                self.in_words()
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_radius_for_a_count_is_expected_to_give_it() {
        for space in Space::samples() {
            assert!((space.expected_discs(space.radius_for(500.0)) / 500.0 - 1.0).abs() < 1e-12, "{space}");
        }
    }

    #[test]
    fn self_overlap_starts_at_the_shortest_geodesic() {
        for (name, ratio) in [("decagon", 1.1695), ("12,12", 1.1977), ("14,7", 1.3161), ("22,11", 1.5365)] {
            let space: Space = name.parse().unwrap();
            assert!(space.self_overlap_warning(space.inradius() / (ratio - 1e-4)).is_some(), "{name}");
            assert!(space.self_overlap_warning(space.inradius() / (ratio + 1e-4)).is_none(), "{name}");
        }
        for space in &Space::NAMED[..5] {
            assert!(space.self_overlap_warning(space.inradius()).is_none(), "{space}");
        }
    }
}
