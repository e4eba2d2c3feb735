//! The one place that decides what the columns of a table mean. Where it cannot be sure, it names the flag that says.

use std::f64::consts::TAU;

use strum::IntoEnumIterator;

use super::{
    ColumnRole, Hints, guess,
    headings::{self, Suggestion},
    table::{Column, Table, choose_frame},
};
use crate::{
    Error,
    error::{Result, bad_input},
    geometry::Curvature,
    parking::CoordinateSystem,
    text::{counted, listed},
};

/// A polar angle is at most this, which is π as a file may have rounded it.
pub(super) const LARGEST_POLAR_ANGLE: f64 = 3.15;

/// What is known of the space, for judging columns that have no headings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Expected {
    pub curvature: Curvature,
    /// The largest value that a column of radii could hold, in the file's units. It is zero if the radius is known.
    pub largest_radius: f64,
    /// The longest side of the space in the file's units, which is infinite if the space is not known.
    pub extent: f64,
    /// Whether flat points usually come with z = 1, as on the regular tiles.
    pub has_height: bool,
}

/// A role for each column.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Roles(pub Vec<ColumnRole>);

impl Roles {
    /// Decides the roles from the hints, else from the headings, else from the numbers. A table of one number a line is
    /// first dealt out into columns.
    pub fn decide(table: &mut Table, hints: &Hints, expected: Expected) -> Result<Self> {
        if table.columns.len() == 1 {
            deal_out(table, hints, expected)?;
        }
        let (said, chosen) = (table.suggestions(), hints.columns_that_choose(table)?);
        let mut roles = match (&hints.columns[..], point_in_headings(&said, expected.curvature)) {
            ([], Some(point)) => Self::by_heading(table, &said, point)?,
            ([], None) => guess::roles(table, &chosen, expected)?,
            (given, _) => Self::as_given(table, given)?,
        };
        if !roles.has(ColumnRole::Frame) && table.frames.is_empty() {
            roles.find_frames(table, &said, hints)?;
        }
        roles.check(table, expected.curvature)?;
        let is_measured = |column: &usize| ![ColumnRole::Skip, ColumnRole::Frame].contains(&roles.0[*column]);
        let reach = 2.0 * expected.extent + hints.origin.map_or(0.0, |origin| origin.abs().max_element());
        table.check_commas(&(0..roles.0.len()).filter(is_measured).collect::<Vec<_>>(), reach)?;
        Ok(roles)
    }

    pub fn column(&self, role: ColumnRole) -> Option<usize> {
        self.0.iter().position(|&other| other == role)
    }

    /// Returns the kind of coordinates that the roles give, and the roles of a point of that kind.
    pub fn point(&self) -> Option<(CoordinateSystem, &'static [ColumnRole])> {
        let systems = [
            (CoordinateSystem::Cartesian, &ColumnRole::AXES[..]),
            (CoordinateSystem::Geographic, &[ColumnRole::Latitude, ColumnRole::Longitude]),
            (CoordinateSystem::Polar, &[ColumnRole::Polar, ColumnRole::Azimuth]),
            (CoordinateSystem::Poincare, &[ColumnRole::U, ColumnRole::V]),
        ];
        systems.into_iter().find(|(_, roles)| roles.iter().filter(|&&role| self.has(role)).count() >= 2)
    }

    fn has(&self, role: ColumnRole) -> bool {
        self.0.contains(&role)
    }

    fn as_given(table: &Table, given: &[ColumnRole]) -> Result<Self> {
        let width = table.columns.len();
        // The last columns may be left out, unless it looks as if it is the first that was forgotten.
        let is_shifted =
            given.iter().zip(&table.columns).any(|(role, column)| role.is_coordinate() && column.is_index());
        if given.len() > width || (given.len() < width && is_shifted) {
            return Err(bad_input!(
                "--columns names {}, but the table has {width}; _ skips one",
                counted(given.len(), "column")
            ));
        }
        Ok(Self(given.iter().copied().chain(std::iter::repeat(ColumnRole::Skip)).take(width).collect()))
    }

    fn by_heading(table: &Table, said: &[Option<Suggestion>], point: &[ColumnRole]) -> Result<Self> {
        let mut roles = Self(vec![ColumnRole::Skip; table.columns.len()]);
        let has_heading = |name: &str| table.columns.iter().any(|column| column.name.eq_ignore_ascii_case(name));
        // Beside columns headed g and b, one headed r is the red of a colour and no radius.
        let is_red = |column: usize| {
            table.columns[column].name.eq_ignore_ascii_case("r") && has_heading("g") && has_heading("b")
        };
        for &role in point.iter().chain(&[ColumnRole::Radius, ColumnRole::Diameter]) {
            let doubt =
                |column: usize| said[column].filter(|said| said.role == role && !is_red(column)).map(|said| said.doubt);
            let Some(least) = (0..said.len()).filter_map(doubt).min() else { continue };
            match (0..said.len()).filter(|&column| doubt(column) == Some(least)).collect::<Vec<_>>()[..] {
                [_] if role == ColumnRole::Diameter && roles.has(ColumnRole::Radius) => {}
                [only] => roles.0[only] = role,
                ref several => {
                    let columns = listed("column", &several.iter().map(|column| column + 1).collect::<Vec<_>>());
                    return Err(bad_input!("{columns} could each be {role}: say which with --columns"));
                }
            }
        }
        Ok(roles)
    }

    /// Finds the column that numbers the frames. A column of times counts only if its values repeat. One that has no
    /// heading, or that `--columns` skips, counts only if the user has asked for a frame.
    fn find_frames(&mut self, table: &Table, said: &[Option<Suggestion>], hints: &Hints) -> Result<()> {
        let first = if hints.frame.is_some() { 0 } else { hints.columns.len() };
        let pooled: Vec<_> = hints.filters.iter().filter_map(|filter| filter.pooled_column(table)).collect();
        let is_open = |column: &usize| {
            self.0[*column] == ColumnRole::Skip && !table.columns[*column].is_text() && !pooled.contains(column)
        };
        let repeats = |cells: &Column| 2 * cells.distinct().len() <= table.len();
        // The best reason to take a column for frames has the lowest rank.
        let rank = |column: usize| {
            let cells = &table.columns[column];
            let reasons = [
                cells.name.eq_ignore_ascii_case("frame"),
                said[column].is_some_and(|said| said.role == ColumnRole::Frame),
                headings::names_images(&cells.name) && cells.is_whole() && cells.distinct().len() < table.len(),
                headings::names_time(&cells.name) && repeats(cells),
                hints.frame.is_some() && cells.name.is_empty() && cells.is_whole() && repeats(cells),
            ];
            let rank = reasons.into_iter().position(|holds| holds)?;
            Some(((cells.constant().is_some(), rank), column))
        };
        let ranked: Vec<_> = (first..self.0.len()).filter(is_open).filter_map(rank).collect();
        let Some(&(best @ (is_constant, _), column)) = ranked.iter().min() else { return Ok(()) };
        let rivals: Vec<_> = ranked.iter().filter(|other| other.0 == best).map(|other| other.1 + 1).collect();
        if rivals.len() > 1 && !is_constant {
            let columns = listed("column", &rivals);
            return Err(bad_input!("{columns} could each number the frames: say which with --columns"));
        }
        self.0[column] = ColumnRole::Frame;
        Ok(())
    }

    fn check(&self, table: &Table, k: Curvature) -> Result<()> {
        let count = |role: ColumnRole| self.0.iter().filter(|&&other| other == role).count();
        if let Some(role) = ColumnRole::iter().find(|&role| role != ColumnRole::Skip && count(role) > 1) {
            return Err(bad_input!("--columns has {role} twice"));
        } else if self.has(ColumnRole::Radius) && self.has(ColumnRole::Diameter) {
            return Err(bad_input!("--columns has both r and d; skip one with _"));
        }
        let coordinates = self.0.iter().filter(|role| role.is_coordinate()).count();
        let is_whole = |roles: &[ColumnRole]| coordinates == roles.len() && roles.iter().all(|&role| self.has(role));
        let fits = self.point().is_some_and(|(system, roles)| match (k, system) {
            (Curvature::Flat, CoordinateSystem::Cartesian) => coordinates == 2 || is_whole(roles),
            (_, CoordinateSystem::Cartesian)
            | (Curvature::Positive, CoordinateSystem::Geographic | CoordinateSystem::Polar)
            | (Curvature::Negative, CoordinateSystem::Poincare) => is_whole(roles),
            _ => false,
        });
        match k {
            _ if fits => Ok(()),
            Curvature::Flat => {
                Err(bad_input!("points on a flat space need x and y, not '{self}': check --space and --columns"))
            }
            _ => Err(self.too_few_coordinates(table, k)),
        }
    }

    /// Makes the error for a curved space. It offers each reading of two columns that their values allow.
    fn too_few_coordinates(&self, table: &Table, k: Curvature) -> Error {
        use ColumnRole::{Azimuth, Latitude, Longitude, Polar, U, V};
        let columns: Vec<_> = (0..self.0.len()).filter(|&column| self.0[column].is_coordinate()).collect();
        let mut offers = String::new();
        if let [first, second] = columns[..] {
            let within = |column: usize, low, high| table.columns[column].numbers().all(|at| low <= at && at <= high);
            let mut offer = |[a, b]: [usize; 2], roles: [ColumnRole; 2], meaning: &str| {
                let mut reading = self.clone();
                [reading.0[a], reading.0[b]] = roles;
                offers += &format!("; give --columns {reading} {meaning}");
            };
            let may_be_radians = within(first, -TAU, TAU) && within(second, -TAU, TAU);
            for pair @ [a, b] in [[first, second], [second, first]].into_iter().filter(|_| k == Curvature::Positive) {
                if may_be_radians && within(a, 0.0, LARGEST_POLAR_ANGLE) {
                    offer(pair, [Polar, Azimuth], "for radians from the z axis and round it");
                } else if !may_be_radians && within(a, -90.0, 90.0) && within(b, -360.0, 360.0) {
                    offer(pair, [Latitude, Longitude], "for degrees");
                }
            }
            if k == Curvature::Negative && within(first, -1.0, 1.0) && within(second, -1.0, 1.0) {
                offer([first, second], [U, V], "for the Poincaré disc");
            }
        }
        let (space, others) = match k {
            Curvature::Positive => ("a sphere", "lat and lon in degrees, or polar and azimuth in radians"),
            _ => ("a hyperbolic space", "u and v in the unit Poincaré disc"),
        };
        if offers.is_empty() {
            offers = format!(", unless --columns names {others}");
        }
        bad_input!("points on {space} need three coordinates, x, y and z{offers}")
    }

    /// Keeps only the rows of the frame that is asked for, or else of the first.
    pub fn keep_frame(&self, table: &mut Table, hints: &Hints) -> Result<()> {
        let Some(column) = self.column(ColumnRole::Frame) else { return choose_frame(&table.frames, hints).map(drop) };
        let frames = table.columns[column].distinct();
        let chosen = frames.get(choose_frame(&frames, hints)?);
        let keep: Vec<_> = table.numbers(column)?.iter().map(|frame| Some(frame) == chosen).collect();
        table.retain(&keep);
        table.frames = frames;
        Ok(())
    }

    /// Says in words which column is what, and which were skipped.
    pub fn account(&self, table: &Table) -> String {
        let named = |column: usize| table.name_of(column);
        let used = self.0.iter().enumerate().filter(|(_, role)| **role != ColumnRole::Skip);
        let used: Vec<_> = used.map(|(column, role)| format!("{role} from column {}", named(column))).collect();
        let skipped: Vec<_> =
            (0..self.0.len()).filter(|&column| self.0[column] == ColumnRole::Skip).map(named).collect();
        let skipped = Some(skipped)
            .filter(|skipped| !skipped.is_empty())
            .map(|skipped| format!("; skipped {}", listed("column", &skipped)));
        used.join(", ") + &skipped.unwrap_or_default()
    }
}

/// The roles are written as `--columns` takes them.
impl std::fmt::Display for Roles {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0.iter().map(ColumnRole::to_string).collect::<Vec<_>>().join(" "))
    }
}

/// Returns the roles of the point that some headings name, in the kind of coordinates that suits the space best.
fn point_in_headings(said: &[Option<Suggestion>], k: Curvature) -> Option<&'static [ColumnRole]> {
    let is_said = |role: &ColumnRole| said.iter().flatten().any(|said| said.role == *role);
    let [cartesian, geographic, poincare] = ColumnRole::PAIRS.map(|pair| pair.iter().all(is_said));
    // Flat points may have z in the place of x or y, if the two columns are plainly headed and stand side by side.
    let axis = |said: Option<Suggestion>| said.filter(|said| said.doubt <= 1).map(|said| said.role);
    let is_upright = |pair: &[Option<Suggestion>]| {
        matches!((axis(pair[0]), axis(pair[1])), (Some(ColumnRole::X | ColumnRole::Y), Some(ColumnRole::Z)))
    };
    match k {
        _ if cartesian && (k == Curvature::Flat || is_said(&ColumnRole::Z)) => Some(&ColumnRole::AXES),
        Curvature::Negative if poincare => Some(&ColumnRole::PAIRS[2]),
        _ if geographic => Some(&ColumnRole::PAIRS[1]),
        _ if cartesian => Some(&ColumnRole::PAIRS[0]),
        _ if poincare => Some(&ColumnRole::PAIRS[2]),
        _ => said.windows(2).any(is_upright).then_some(&ColumnRole::AXES),
    }
}

/// Deals a single column out into points. On a curved space it assumes three numbers each, since wrong points would be
/// off the surface and so be refused. On a plane nothing would show a wrong guess, so the user must say.
fn deal_out(table: &mut Table, hints: &Hints, expected: Expected) -> Result<()> {
    let width = match hints.columns.len() {
        0 if expected.curvature == Curvature::Flat => {
            return Err(bad_input!(
                "there is one number a line: give --columns x y if each two are a point, or --columns x y z if each three are"
            ));
        }
        0 => 3,
        width => width,
    };
    let count = table.columns[0].values.first().copied();
    if table.len() % width == 1 && count == Some((table.len() / width) as f64) {
        table.retain(&(0..table.len()).map(|row| row > 0).collect::<Vec<_>>());
        table.remarks.push("the first number counts the points".into());
    }
    table.deal_out(width)
}
