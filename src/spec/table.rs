//! The flags that say how to read a file that does not say it itself.

use clap::Args;

use super::{RunSpec, values::Number};
use crate::{
    error::{Result, bad_input},
    files::{ColumnRole, Hints, RowFilter, SpaceHint, origin_from},
    parking::Noise,
    text::{parse_number, parse_whole},
};

/// Where the points are in a table.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(about = None, long_about = None)]
pub(crate) struct TableSpec {
    /// The file's points are in a periodic square of this side; --radius is in its units too
    #[arg(long = "box", value_name = "SIDE", value_parser = parse_number, allow_negative_numbers = true, num_args = 0..=1, default_missing_value = "1")]
    box_side: Option<f64>,
    /// Where the rectangle's corner, or the sphere's centre, is in the table
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 2..=3, value_parser = parse_number, allow_negative_numbers = true)]
    origin: Option<Vec<f64>>,
    /// What each column of the table is: x y z, r, d (diameter), lat lon (degrees), polar azimuth (radians), u v
    /// (Poincaré disc), frame, or _ to skip it
    #[arg(long, value_name = "NAME", num_args = 1.., value_delimiter = ',')]
    columns: Vec<ColumnRole>,
    /// The frame to read, by the file's own numbering
    #[arg(long, value_name = "N", value_parser = parse_number, allow_negative_numbers = true)]
    at_frame: Option<f64>,
    /// Keep only the rows with this value in this column, such as Label=a.tif
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    filters: Vec<RowFilter>,
    /// The standard deviation of each measured coordinate; overlaps and holes that it explains are let pass
    #[arg(long, value_name = "SIGMA", allow_negative_numbers = true)]
    noise: Option<Noise>,
    /// The lines above the table's data, where that is in doubt
    #[arg(long, value_name = "N", value_parser = parse_whole::<usize>)]
    skip_rows: Option<usize>,
}

impl TableSpec {
    /// Gathers the hints for a file, whose space and size a run's description may give.
    pub fn hints(&self, run: &RunSpec) -> Result<Hints> {
        Ok(Hints {
            space: run.space,
            radius: run.radius.map(|radius| radius.0),
            ratio: run.ratio.map(|ratio| ratio.0),
            size_ratio: run.size_ratio.map(|size_ratio| size_ratio.0),
            keeps_sizes: false,
            inside: run.inside,
            noise: self.noise,
            box_side: self.box_side,
            origin: self.origin.as_deref().map(origin_from).transpose()?,
            has_origin_z: self.origin.as_ref().is_some_and(|numbers| numbers.len() > 2),
            columns: self.columns.clone(),
            frame: self.at_frame,
            filters: self.filters.clone(),
            skip_rows: self.skip_rows,
        })
    }

    /// Refuses these flags where there is no file for them to describe.
    pub fn check_unused(&self) -> Result<()> {
        let for_any_file = self.box_side.map(|_| "--box").or(self.noise.map(|_| "--noise"));
        match self.hints(&RunSpec::default())?.flag_for_tables().or(for_any_file) {
            Some(flag) => Err(bad_input!("{flag} describes a file of centres, but none was given")),
            None => Ok(()),
        }
    }
}

/// All that can be said of a file that is only read, and from which no run goes on.
#[derive(Args)]
#[command(next_help_heading = "For files that do not say", about = None, long_about = None)]
pub(crate) struct FileSpec {
    /// The space, as `discpark park --help` lists them, field:WxH for a crop such as a micrograph, or sphere:fit for
    /// the sphere that the points lie on
    #[arg(long, value_name = "S")]
    space: Option<SpaceHint>,
    /// Walls stop the rims of discs, and not only their centres
    #[arg(long)]
    inside: bool,
    /// The geodesic radius of every disc, whatever a table's column says [default: the largest that fits]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    radius: Option<Number>,
    /// The tile's inradius over the radius
    #[arg(long, value_name = "X", allow_negative_numbers = true, conflicts_with = "radius")]
    ratio: Option<Number>,
    /// On a sphere, the radius of each ball over that of the core that it sticks to
    #[arg(long, value_name = "A", allow_negative_numbers = true, conflicts_with_all = ["radius", "ratio"])]
    size_ratio: Option<Number>,
    #[command(flatten)]
    table: TableSpec,
}

impl FileSpec {
    pub fn hints(&self) -> Result<Hints> {
        let Self { space, inside, radius, ratio, size_ratio, ref table } = *self;
        table.hints(&RunSpec { space, inside, radius, ratio, size_ratio, ..RunSpec::default() })
    }
}
