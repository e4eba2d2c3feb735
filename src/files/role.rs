//! What a column can mean, and the headings that say so.

use std::{fmt, str::FromStr};

use strum::{EnumIter, IntoEnumIterator};

use crate::error::{Error, Result, bad_input};

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter)]
pub(crate) enum ColumnRole {
    X,
    Y,
    Z,
    Radius,
    Diameter,
    /// Latitude and longitude are in degrees.
    Latitude,
    Longitude,
    /// U and V are the coordinates in the unit Poincaré disc.
    U,
    V,
    Frame,
    Skip,
}

/// Words that a heading may have beside the one that matters.
const FILLERS: [&str; 13] = [
    "pos",
    "position",
    "coord",
    "coordinate",
    "center",
    "centre",
    "centroid",
    "location",
    "loc",
    "disc",
    "disk",
    "particle",
    "spot",
];
const UNITS: [&str; 15] =
    ["px", "pix", "pixel", "pixels", "nm", "um", "µm", "μm", "micron", "microns", "mm", "cm", "m", "km", "deg"];

impl ColumnRole {
    pub(super) const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    /// Each of these pairs gives a point. Z may come with the first.
    pub(super) const PAIRS: [[Self; 2]; 3] =
        [[Self::X, Self::Y], [Self::Latitude, Self::Longitude], [Self::U, Self::V]];

    /// Lists the headings that mean this role. The first is the name that messages use.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::X => &["x"],
            Self::Y => &["y"],
            Self::Z => &["z"],
            Self::Radius => &["r", "radius", "radii", "rad"],
            Self::Diameter => &["d", "diameter", "diam"],
            Self::Latitude => &["lat", "latitude", "decimallatitude"],
            Self::Longitude => &["lon", "longitude", "long", "lng", "decimallongitude"],
            Self::U => &["u"],
            Self::V => &["v"],
            Self::Frame => &["frame", "slice", "timestep"],
            Self::Skip => &["_"],
        }
    }

    fn named(word: &str) -> Option<Self> {
        Self::iter().find(|role| role.names().contains(&word))
    }

    /// Returns the role that a heading suggests and how doubtful that is, from 0 for a heading that says nothing else.
    /// Of two columns with one role, the less doubtful is used.
    pub(super) fn of_heading(heading: &str) -> Option<(Self, u8)> {
        let heading = heading.split(['(', '[']).next().unwrap_or("").to_lowercase();
        let words: Vec<_> = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let telling: Vec<_> =
            words.iter().copied().filter(|word| !FILLERS.contains(word) && !UNITS.contains(word)).collect();
        let axis = |word: &str| Self::named(word).filter(|role| [Self::X, Self::Y, Self::Z].contains(role));
        // An axis may be run together with another word, as in xpos, cx and ImageJ's centre of mass XM.
        let run_together = |word: &str| {
            let mut affixes = FILLERS.iter().chain(&["c", "m"]);
            affixes.find_map(|affix| axis(word.strip_prefix(affix).or(word.strip_suffix(affix))?))
        };
        match (&words[..], &telling[..]) {
            // scikit-image gives the row first.
            (["centroid", "0"], _) => Some((Self::Y, 1)),
            (["centroid", "1"], _) => Some((Self::X, 1)),
            ([word], _) if Self::named(word).is_some() => Some((Self::named(word)?, 0)),
            (_, [word]) => Self::named(word).map(|role| (role, 1)).or(run_together(word).map(|role| (role, 2))),
            (_, ["frame", "no" | "nr" | "number" | "id" | "index"]) => Some((Self::Frame, 1)),
            ([.., filler, last], _) if FILLERS.contains(filler) => Some((axis(last)?, 2)),
            ([first, ..], _) => Some((axis(first)?, 3)),
            _ => None,
        }
    }

    /// Returns whether these headings include both coordinates of one of the [`Self::PAIRS`].
    pub(super) fn are_coordinates_among<'a>(headings: impl Iterator<Item = &'a str>) -> bool {
        let roles: Vec<_> = headings.filter_map(Self::of_heading).map(|found| found.0).collect();
        Self::PAIRS.iter().any(|pair| pair.iter().all(|role| roles.contains(role)))
    }

    pub(super) fn is_coordinate(self) -> bool {
        self == Self::Z || Self::PAIRS.as_flattened().contains(&self)
    }
}

impl fmt::Display for ColumnRole {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.names()[0])
    }
}

impl FromStr for ColumnRole {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = || Self::iter().map(|role| role.to_string()).collect::<Vec<_>>().join(" ");
        Self::named(&text.trim().to_lowercase())
            .ok_or_else(|| bad_input!("a column is one of {}, not '{text}'", known()))
    }
}
