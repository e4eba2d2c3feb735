//! What the user says about a file that does not say it itself.

use std::{fmt, str::FromStr};

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::{ColumnRole, RowFilter, table::Table};
use crate::{
    Space,
    error::{Error, Result, bad_input},
    parking::Noise,
};

/// A session that refers to a file keeps these fields as keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Hints {
    pub space: Option<SpaceHint>,
    /// The radius is in the file's own units.
    pub radius: Option<f64>,
    pub ratio: Option<f64>,
    pub size_ratio: Option<f64>,
    /// A run goes on from the file, so `radius` is that of the discs to come, and unequal discs keep their own.
    pub keeps_sizes: bool,
    /// The walls stop rims, and not only centres.
    pub inside: bool,
    /// The noise is in the file's own units too.
    pub noise: Option<Noise>,
    /// The file uses a periodic square of this side.
    pub box_side: Option<f64>,
    /// The rectangle's corner, or the sphere's centre, is at this point of the file.
    pub origin: Option<DVec3>,
    /// The origin was given as three numbers. Two are the coordinates in the plane of the points.
    pub has_origin_z: bool,
    /// If no roles are given, the reader decides them from the file.
    pub columns: Vec<ColumnRole>,
    pub frame: Option<f64>,
    /// Only the rows that pass all of these are read.
    pub filters: Vec<RowFilter>,
    /// This many lines stand above the data, where the reader cannot tell.
    pub skip_rows: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum SpaceHint {
    Given(Space),
    /// The space is the sphere that the points lie on.
    FittedSphere,
}

impl Hints {
    /// Names the flag of the first hint that only a table can use.
    pub fn flag_for_tables(&self) -> Option<&'static str> {
        let flags = [
            (self.space == Some(SpaceHint::FittedSphere), "--space sphere:fit"),
            (self.origin.is_some(), "--origin"),
            (!self.columns.is_empty(), "--columns"),
            (self.frame.is_some(), "--at-frame"),
            (!self.filters.is_empty(), "--where"),
            (self.skip_rows.is_some(), "--skip-rows"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    /// Lists the columns of a table by which the filters choose rows.
    pub(super) fn columns_that_choose(&self, table: &Table) -> Result<Vec<usize>> {
        self.filters.iter().map(|filter| filter.column_in(table)).collect()
    }

    /// Says whether the size of the discs is given, in any of the ways.
    pub(super) fn has_size(&self) -> bool {
        self.radius.or(self.ratio).or(self.size_ratio).is_some()
    }

    pub fn given_space(&self) -> Option<Space> {
        if let Some(SpaceHint::Given(space)) = self.space { Some(space) } else { None }
    }
}

/// Makes an origin from two or three numbers.
pub(crate) fn origin_from(numbers: &[f64]) -> Result<DVec3> {
    match *numbers {
        [x, y] => Ok(DVec3::new(x, y, 0.0)),
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err(bad_input!("an origin is two or three numbers")),
    }
}

crate::text::serde_as_text!(SpaceHint);

impl fmt::Display for SpaceHint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Given(space) => space.fmt(f),
            Self::FittedSphere => f.write_str("sphere:fit"),
        }
    }
}

impl FromStr for SpaceHint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.replace(' ', "").eq_ignore_ascii_case("sphere:fit") {
            Ok(Self::FittedSphere)
        } else {
            text.parse().map(Self::Given)
        }
    }
}
