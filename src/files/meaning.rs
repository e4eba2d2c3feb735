//! The one place that decides what the columns of a table mean. Where it cannot be sure, it names the flag that says.

use strum::IntoEnumIterator;

use super::{
    Hints,
    role::ColumnRole,
    table::{Column, Table, choose_frame},
};
use crate::{
    error::{Result, bad_input},
    geometry::Curvature,
    parking::CoordinateSystem,
    text::{counted, listed},
};

/// A column that counts 1, 2, 3 for this many rows is taken for an index, since a coordinate would hardly do so.
const LONG_COUNT: usize = 10;

/// What is known of the space, for judging columns that have no headings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Expected {
    pub curvature: Curvature,
    /// The largest value that a column of radii could hold, in the file's units. It is zero if the radius is known.
    pub largest_radius: f64,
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
        let mut roles = match &hints.columns[..] {
            [] if ColumnRole::are_coordinates_among(table.columns.iter().map(|column| column.name.as_str())) => {
                Self::by_heading(table, expected.curvature)?
            }
            [] => Self::by_content(table, expected)?,
            given => Self::as_given(table, given)?,
        };
        if hints.columns.is_empty() && table.frames.is_empty() {
            roles.find_frames(table, hints)?;
        }
        roles.check(expected.curvature)?;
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

    fn by_heading(table: &Table, k: Curvature) -> Result<Self> {
        let mut roles = Self(vec![ColumnRole::Skip; table.columns.len()]);
        let of_column = |column: &Column| {
            ColumnRole::of_heading(&column.name).filter(|said| !(column.is_no_coordinate && said.0.is_coordinate()))
        };
        let said: Vec<_> = table.columns.iter().map(of_column).collect();
        let is_said = |role: &ColumnRole| said.iter().flatten().any(|said| said.0 == *role);
        let [cartesian, geographic, poincare] = ColumnRole::PAIRS.map(|pair| pair.iter().all(is_said));
        let point: &[ColumnRole] = match k {
            _ if cartesian && (k == Curvature::Flat || is_said(&ColumnRole::Z)) => {
                &[ColumnRole::X, ColumnRole::Y, ColumnRole::Z]
            }
            Curvature::Negative if poincare => &ColumnRole::PAIRS[2],
            _ if geographic => &ColumnRole::PAIRS[1],
            _ if poincare && !cartesian => &ColumnRole::PAIRS[2],
            _ => &ColumnRole::PAIRS[0],
        };
        let has_heading = |name: &str| table.columns.iter().any(|column| column.name.eq_ignore_ascii_case(name));
        // Beside columns headed g and b, one headed r is the red of a colour and no radius.
        let is_red = |column: usize| {
            table.columns[column].name.eq_ignore_ascii_case("r") && has_heading("g") && has_heading("b")
        };
        for &role in point.iter().chain(&[ColumnRole::Radius, ColumnRole::Diameter]) {
            let doubt =
                |column: usize| said[column].filter(|said| said.0 == role && !is_red(column)).map(|said| said.1);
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

    /// Decides the roles without headings. Labels come first and then the point. A later column that could be a height
    /// or a radius is an error, since skipping it might be wrong.
    fn by_content(table: &Table, expected: Expected) -> Result<Self> {
        let (columns, is_flat) = (&table.columns, expected.curvature == Curvature::Flat);
        let mut roles = Self(vec![ColumnRole::Skip; columns.len()]);
        let mut numeric: Vec<_> = (0..columns.len()).filter(|&column| !columns[column].is_text()).collect();
        let is_height = |column: usize| is_flat && matches!(columns[column].constant(), Some(0.0 | 1.0));
        let needed = if is_flat { 2 } else { 3 };
        while numeric.len() > needed {
            // In rows of x y 1 or x y 0, a first column of whole numbers is x and no label.
            let is_point = numeric.len() == 3 && is_height(numeric[2]);
            let has_fractions = numeric[1..].iter().any(|&column| !columns[column].is_whole());
            let first = &columns[numeric[0]];
            if is_point || !(first.is_index() || (first.is_whole() && has_fractions)) {
                break;
            }
            numeric.remove(0);
        }
        if numeric.len() < 2 {
            numeric.iter().chain(&[0]).try_for_each(|&column| table.numbers(column).map(drop))?;
            return Err(bad_input!("a point needs two columns of numbers, or three"));
        }
        if table.len() >= LONG_COUNT && columns[numeric[0]].is_index() {
            return Err(bad_input!(
                "column {} only counts the rows, and too few follow it; if it is x, say so with --columns",
                numeric[0] + 1
            ));
        }
        let has_height = numeric.get(2).is_some_and(|&third| !is_flat || is_height(third));
        let (point, rest) = numeric.split_at(2 + usize::from(has_height));
        point
            .iter()
            .zip([ColumnRole::X, ColumnRole::Y, ColumnRole::Z])
            .for_each(|(&column, role)| roles.0[column] = role);
        if let Some(column) =
            columns.iter().find(|column| ColumnRole::of_heading(&column.name).is_some_and(|said| said.1 == 0))
        {
            return Err(bad_input!(
                "there is a column '{}', but no x and y: name them with --columns, as in {roles}",
                column.name
            ));
        }
        for &column in rest.iter().filter(|&&column| !columns[column].is_index()) {
            let may_be_height =
                !has_height && column == rest[0] && (expected.has_height || !columns[column].is_whole());
            let is_radius = |value: f64| value > 0.0 && value <= 2.0 * expected.largest_radius;
            if may_be_height || columns[column].numbers().all(is_radius) {
                return Err(roles.doubt(table, column, may_be_height));
            }
        }
        Ok(roles)
    }

    fn doubt(&self, table: &Table, column: usize, may_be_height: bool) -> crate::Error {
        let mut with_radius = self.clone();
        with_radius.0[column] = ColumnRole::Radius;
        let values = &table.columns[column].values;
        let uneven = values.iter().position(|&value| value != values[0]).filter(|_| may_be_height);
        let as_height = uneven.map_or(String::new(), |row| {
            format!(" (as z it is off the plane in {})", super::table::row_name(&table.lines, row))
        });
        let commas =
            table.columns.iter().all(Column::is_whole).then_some("; decimal commas need semicolons between fields");
        bad_input!(
            "column {} has no heading and may matter{as_height}: give --columns {self} to skip it, or --columns {with_radius} if it holds radii{}",
            column + 1,
            commas.unwrap_or("")
        )
    }

    /// Finds the column that numbers the frames. A column of times counts only if its values repeat, and one without a
    /// heading only if the user has asked for a frame.
    fn find_frames(&mut self, table: &Table, hints: &Hints) -> Result<()> {
        let columns = || table.columns.iter().enumerate().filter(|&(number, _)| self.0[number] == ColumnRole::Skip);
        let repeats = |column: &Column| !column.is_text() && 2 * column.distinct().len() <= table.len();
        let is_frames = |column: &Column| {
            let is_time = ["t", "time", "step"].iter().any(|name| column.name.eq_ignore_ascii_case(name));
            ColumnRole::of_heading(&column.name).is_some_and(|said| said.0 == ColumnRole::Frame)
                || (is_time && repeats(column))
        };
        let mut found: Vec<_> = columns().filter(|(_, column)| is_frames(column)).collect();
        if found.is_empty() && hints.frame.is_some() {
            found = columns()
                .filter(|(_, column)| column.name.is_empty() && column.is_whole() && repeats(column))
                .collect();
        }
        let varying: Vec<_> =
            found.iter().filter(|(_, column)| column.constant().is_none()).map(|found| found.0 + 1).collect();
        if varying.len() > 1 {
            return Err(bad_input!(
                "{} could each number the frames: say which with --columns",
                listed("column", &varying)
            ));
        }
        if let Some(column) = varying.first().map(|number| number - 1).or(found.first().map(|found| found.0)) {
            self.0[column] = ColumnRole::Frame;
        }
        Ok(())
    }

    fn check(&self, k: Curvature) -> Result<()> {
        let count = |role: ColumnRole| self.0.iter().filter(|&&other| other == role).count();
        if let Some(role) = ColumnRole::iter().find(|&role| role != ColumnRole::Skip && count(role) > 1) {
            return Err(bad_input!("--columns has {role} twice"));
        } else if self.has(ColumnRole::Radius) && self.has(ColumnRole::Diameter) {
            return Err(bad_input!("--columns has both r and d; skip one with _"));
        }
        let mut point: Vec<_> = ColumnRole::iter().filter(|&role| role.is_coordinate() && self.has(role)).collect();
        point.retain(|&role| role != ColumnRole::Z || k != Curvature::Flat);
        match (k, &point[..]) {
            (Curvature::Flat, [ColumnRole::X, ColumnRole::Y])
            | (Curvature::Positive | Curvature::Negative, [ColumnRole::X, ColumnRole::Y, ColumnRole::Z])
            | (Curvature::Positive, [ColumnRole::Latitude, ColumnRole::Longitude])
            | (Curvature::Negative, [ColumnRole::U, ColumnRole::V]) => Ok(()),
            (Curvature::Flat, _) => {
                Err(bad_input!("points on a flat space need x and y, not '{self}': check --space and --columns"))
            }
            (Curvature::Positive, _) => Err(bad_input!(
                "points on a sphere need three coordinates, x, y and z; for degrees give --columns lat lon, or lon lat"
            )),
            (Curvature::Negative, _) => Err(bad_input!(
                "points on a hyperbolic space need three coordinates, x, y and z; for the Poincaré disc give --columns u v"
            )),
        }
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
        let named = |column: usize| match table.columns[column].name.as_str() {
            "" => (column + 1).to_string(),
            name => format!("{} '{name}'", column + 1),
        };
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

/// Deals a single column out into points. On a curved space it assumes three numbers each, since wrong points would be
/// off the surface and so be refused. On a plane nothing would show a wrong guess, so the user must say.
fn deal_out(table: &mut Table, hints: &Hints, expected: Expected) -> Result<()> {
    let width = match hints.columns.len() {
        0 if expected.curvature == Curvature::Flat => {
            return Err(bad_input!("there is one number a line: if each two are a point, give --columns x y"));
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
