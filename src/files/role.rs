//! What a column can mean, and the names that `--columns` takes.

use std::{fmt, str::FromStr};

use strum::{EnumIter, IntoEnumIterator};

use crate::error::{Error, Result, bad_input};

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ColumnRole {
    X,
    Y,
    Z,
    Radius,
    Diameter,
    /// Latitude and longitude are in degrees.
    Latitude,
    Longitude,
    /// The polar angle is measured from the z axis and the azimuth round it, both in radians.
    Polar,
    Azimuth,
    /// U and V are the coordinates in the unit Poincaré disc.
    U,
    V,
    Frame,
    Skip,
}

impl ColumnRole {
    pub(super) const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    /// Headings can give a point as one of these pairs. Z may come with the first.
    pub(super) const PAIRS: [[Self; 2]; 3] =
        [[Self::X, Self::Y], [Self::Latitude, Self::Longitude], [Self::U, Self::V]];

    /// Lists the words that mean this role. The first is the name that messages use.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::X => &["x", "easting"],
            Self::Y => &["y", "northing"],
            Self::Z => &["z"],
            Self::Radius => &["r", "radius", "radii", "rad"],
            Self::Diameter => &["d", "diameter", "diam"],
            Self::Latitude => &["lat", "latitude", "decimallatitude"],
            Self::Longitude => &["lon", "longitude", "long", "lng", "decimallongitude"],
            Self::Polar => &["polar"],
            Self::Azimuth => &["azimuth"],
            Self::U => &["u"],
            Self::V => &["v"],
            Self::Frame => &["frame", "slice", "timestep"],
            Self::Skip => &["_"],
        }
    }

    pub(super) fn named(word: &str) -> Option<Self> {
        Self::iter().find(|role| role.names().contains(&word))
    }

    pub(super) fn is_coordinate(self) -> bool {
        !matches!(self, Self::Radius | Self::Diameter | Self::Frame | Self::Skip)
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
