//! Names the shapes that a region can have.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr};

use crate::{
    Space,
    error::{Error, bad_input},
    geometry::Curvature,
};

/// The shape of an insertion region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[derive(Display, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum RegionKind {
    /// A topological disc.
    Polygon,
    /// A ring whose copies on the covering surface are bounded.
    Annulus,
    /// A ring that joins its own translated copies without end.
    Strip,
    /// A one-sided band.
    Moebius,
    /// Anything with more holes or handles, and an empty surface with no walls.
    Other,
}

impl RegionKind {
    /// The list is not derived, since that would make strum's trait part of the public interface.
    pub(crate) const ALL: [Self; 5] = [Self::Polygon, Self::Annulus, Self::Strip, Self::Moebius, Self::Other];

    /// Returns the kind's name as it is written in running text.
    pub(crate) fn noun(self) -> &'static str {
        if self == Self::Moebius { "Möbius band" } else { self.into() }
    }

    /// Returns the kind's name for a label, where "other" alone would say too little.
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Other { "other shape" } else { self.noun() }
    }

    /// Why `space` can have no such region, if it cannot.
    pub(crate) fn impossible_on(self, space: Space) -> Option<&'static str> {
        match self {
            Self::Moebius if space.tile().is_orientable() => Some(
                "A Möbius band is one-sided, and this surface has no one-sided path. \
                 Try the projective plane, or a rectangle glued with a twist.",
            ),
            Self::Strip if space.tile().has_walls() && !space.tile().has_seams() => {
                Some("A strip runs on through endless copies of the tile, and a box has none.")
            }
            Self::Strip if space.curvature() == Curvature::Positive => Some(
                "A strip runs on through endless copies of the tile, and this space is covered by a finite sphere.",
            ),
            _ => None,
        }
    }
}

impl FromStr for RegionKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_lowercase().replace('ö', "oe");
        let known = Self::ALL.into_iter().find(|kind| kind.to_string() == name);
        known.ok_or_else(|| bad_input!("unknown kind '{text}': use polygon, annulus, strip, moebius or other"))
    }
}

crate::text::serde_as_text!(RegionKind);
