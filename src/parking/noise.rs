//! The noise of measured centres: how far it may have moved them, and moving others alike.

use glam::DVec2;
use rand::Rng;

use crate::{
    error::{Result, bad_input},
    geometry::{Isometry, Point},
    maths, random,
    space::Tile,
    text::parse_number,
};

/// Noise moves some centre further than [`Noise::reach`] in one sample of this many.
const RARITY: f64 = 100.0;

/// This is the standard deviation of each measured coordinate, in the space's units.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "f64")]
pub(crate) struct Noise(f64);

impl Noise {
    pub fn deviation(self) -> f64 {
        self.0
    }

    pub fn is_none(&self) -> bool {
        self.0 == 0.0
    }

    pub fn divided_by(self, unit: f64) -> Self {
        Self(self.0 / unit)
    }

    /// Returns the distance within which all of so many centres have stayed.
    pub fn reach(self, centres: usize) -> f64 {
        self.0 * (2.0 * maths::ln(RARITY * centres.max(1) as f64)).sqrt()
    }

    /// Moves a point of the tile by the noise, which must be in the tile's units. It may end outside the tile.
    pub fn blur(self, tile: &Tile, p: Point, rng: &mut impl Rng) -> Point {
        if self.is_none() {
            return p;
        }
        let (k, step) = (tile.curvature, DVec2::new(random::normal(rng), random::normal(rng)) * self.0);
        k.settle(Isometry::translation(k, p) * k.polar(step.length(), maths::angle_of(step)))
    }

    /// Refuses noise that would leave nothing of discs of this radius to be seen.
    pub fn check_against(self, radius: f64) -> Result<()> {
        if self.0 > radius / 2.0 {
            return Err(bad_input!("the noise may be at most a quarter of the smallest diameter"));
        }
        Ok(())
    }
}

impl TryFrom<f64> for Noise {
    type Error = crate::Error;

    fn try_from(deviation: f64) -> Result<Self> {
        let noise = Some(Self(deviation)).filter(|_| deviation >= 0.0 && deviation.is_finite());
        noise.ok_or_else(|| bad_input!("the noise is a standard deviation, so it cannot be {deviation}"))
    }
}

impl std::str::FromStr for Noise {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_number(text)?.try_into()
    }
}
