//! The closed surfaces: each is one regular `[p,q]` tile with its edges glued.

mod lattice;
mod tile;

use std::{fmt, str::FromStr, sync::OnceLock};

pub(crate) use lattice::{Lattice, Spot};
use serde::{Deserialize, Serialize};
pub(crate) use tile::{Image, Reach, Tile};

use crate::{
    error::{Error, Result, bad_input},
    geometry::Curvature,
    text::{grouped, significant},
};

/// The most discs that a complete parking may be expected to hold.
pub(crate) const MAX_DISCS: usize = 25_000_000;

/// The density of a complete parking of the infinite plane (Zhang and Torquato, 2013).
pub(crate) const FLAT_LIMIT: f64 = 0.547_073_5;

/// `p`, `q` and the name of every space.
const TABLE: [(u32, u32, &str); 12] = [
    (2, 1, "sphere"),
    (2, 2, "projective"),
    (4, 4, "square"),
    (6, 3, "hexagon"),
    (8, 8, "octagon"),
    (10, 5, "decagon"),
    (12, 12, "12,12"),
    (14, 7, "14,7"),
    (16, 16, "16,16"),
    (18, 9, "18,9"),
    (20, 20, "20,20"),
    (22, 11, "22,11"),
];

/// A closed surface of constant curvature.
///
/// Six have constants; the others are parsed from their tiling.
///
/// ```
/// use discpark::Space;
///
/// assert_eq!("[8,8]".parse::<Space>()?, Space::OCTAGON);
/// assert_eq!("{14, 7}".parse::<Space>()?.to_string(), "14,7");
/// # Ok::<(), discpark::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Space(u8);

impl Space {
    /// The unit sphere.
    pub const SPHERE: Self = Self(0);
    /// The unit sphere with opposite points identified.
    pub const PROJECTIVE: Self = Self(1);
    /// The flat torus glued from a square of side 2.
    pub const SQUARE: Self = Self(2);
    /// The flat torus glued from a hexagon of inradius 1.
    pub const HEXAGON: Self = Self(3);
    /// The hyperbolic surface of genus two glued from the `[8,8]` octagon.
    pub const OCTAGON: Self = Self(4);
    /// The hyperbolic surface of genus two glued from the `[10,5]` decagon.
    pub const DECAGON: Self = Self(5);

    pub(crate) const COUNT: usize = TABLE.len();
    pub(crate) const NAMED: [Self; 6] =
        [Self::SPHERE, Self::PROJECTIVE, Self::SQUARE, Self::HEXAGON, Self::OCTAGON, Self::DECAGON];

    /// The tile's inradius ε, which is π for the sphere. A disc radius ρ has the *ratio* ε/ρ.
    pub fn inradius(self) -> f64 {
        self.tile().inradius
    }

    /// The area of the surface.
    pub fn area(self) -> f64 {
        self.tile().area
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len() as u8).map(Self)
    }

    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }

    pub(crate) fn tile(self) -> &'static Tile {
        static TILES: [OnceLock<Tile>; TABLE.len()] = [const { OnceLock::new() }; TABLE.len()];
        let (p, q, _) = TABLE[self.index()];
        TILES[self.index()].get_or_init(|| Tile::new(p, q))
    }

    pub(crate) fn curvature(self) -> Curvature {
        self.tile().curvature
    }

    /// The tiling, as in `[8,8]`.
    pub(crate) fn symbol(self) -> String {
        let (p, q, _) = TABLE[self.index()];
        if q == 2 { "[p,2]".into() } else { format!("[{p},{q}]") }
    }

    /// What it is, in a few words.
    #[cfg(feature = "gui")]
    pub(crate) fn description(self) -> String {
        let (sides, holes) = (self.tile().edges.len(), 1 - self.tile().euler() / 2);
        match (self, holes) {
            (Self::SPHERE, _) => "A sphere".into(),
            (Self::PROJECTIVE, _) => "A sphere whose opposite points are one".into(),
            (_, 1) => format!("{sides} edges, glued into a torus"),
            _ => format!("{sides} edges, glued into a pretzel with {holes} holes"),
        }
    }

    /// The share of the surface that one disc covers.
    pub(crate) fn share(self, radius: f64) -> f64 {
        self.curvature().disc_area(radius) / self.area()
    }

    /// About how many discs a complete parking holds.
    pub(crate) fn expected_discs(self, radius: f64) -> f64 {
        (FLAT_LIMIT / self.share(radius)).max(1.0)
    }

    /// The radius at which a complete parking holds about `discs`.
    pub(crate) fn radius_for(self, discs: f64) -> f64 {
        self.curvature().arc(FLAT_LIMIT * self.area() / discs / std::f64::consts::PI)
    }

    pub(crate) fn radius_at(self, ratio: f64) -> Result<f64> {
        if ratio < 1.0 {
            return Err(bad_input!("the ratio must be at least 1, not {ratio}: a larger disc does not fit the tile"));
        }
        self.check_radius(self.inradius() / ratio, MAX_DISCS)
    }

    /// Passes a radius that fits the tile and gives at most about `limit` discs.
    pub(crate) fn check_radius(self, radius: f64, limit: usize) -> Result<f64> {
        let largest = self.inradius();
        if !(radius > 0.0 && radius.is_finite()) {
            Err(bad_input!("the radius must be a positive number, not {radius}"))
        } else if radius > largest * (1.0 + 1e-12) {
            Err(bad_input!("the radius {radius} is too large for {self}: the most is {largest} (ratio 1)"))
        } else if self.expected_discs(radius) > limit as f64 * (1.0 + 1e-9) {
            Err(bad_input!(
                "ratio {} would park about {} discs, and the limit is {}: on {self} keep the ratio below {:.0}",
                significant(largest / radius, 6),
                significant(self.expected_discs(radius), 2),
                grouped(limit),
                (largest / self.radius_for(limit as f64)).floor()
            ))
        } else {
            Ok(radius)
        }
    }

    /// What to tell the user when a disc is wider than the shortest closed geodesic.
    pub(crate) fn self_overlap_warning(self, radius: f64) -> Option<String> {
        let systole = self.tile().systole();
        (2.0 * radius > systole * (1.0 + 1e-9)).then(|| {
            format!(
                "below ratio {:.4} a disc on {self} can overlap its own copy; discs are tested against other discs only",
                2.0 * self.inradius() / systole
            )
        })
    }
}

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(TABLE[self.index()].2)
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Space {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name =
            text.to_lowercase().replace(|c: char| c.is_whitespace() || "[]{}()".contains(c), "").replace(';', ",");
        let even = |p: &str| p == "p" || p.parse::<u32>().is_ok_and(|p| p > 0 && p % 2 == 0);
        if name.strip_suffix(",2").is_some_and(even) || name == "projectiveplane" {
            return Ok(Self::PROJECTIVE);
        }
        let matches = |space: &Self| {
            let (p, q, known) = TABLE[space.index()];
            name == known || name == format!("{p},{q}")
        };
        Self::all().find(matches).ok_or_else(|| {
            let known: Vec<_> = TABLE.iter().map(|row| row.2).collect();
            bad_input!("unknown space '{text}': use one of {}", known.join("  "))
        })
    }
}

crate::text::serde_as_text!(Space);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_in_any_spelling() {
        for (text, name) in
            [("SPHERE", "sphere"), ("[p,2]", "projective"), ("6,2", "projective"), ("{ 4, 4 }", "square")]
        {
            assert_eq!(text.parse::<Space>().unwrap().to_string(), name);
        }
        for text in ["", "3,2", "5,4", "24,24", "torus"] {
            assert!(text.parse::<Space>().is_err(), "{text}");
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
