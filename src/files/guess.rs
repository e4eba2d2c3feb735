//! Guesses the roles of columns whose headings do not name a point. Where two readings are possible, it shows both.

use super::{
    ColumnRole::{self, Diameter, Radius, X, Y},
    headings,
    meaning::{Expected, Roles},
    table::{Column, Table, row_name},
};
use crate::{
    Error,
    error::{Result, bad_input},
    geometry::Curvature,
    text::{counted, listed},
};

/// A column that counts 1, 2, 3 for this many rows is taken for an index, since a coordinate would hardly do so.
const LONG_COUNT: usize = 10;
/// Whole numbers are a label if they take no more values than this, and each twice on average.
const FEW_VALUES: usize = 10;
/// A coordinate may spread over so many times the size of its space, as unwrapped ones do.
const WIDEST_SPREAD: f64 = 3.0;

/// Returns whether whole numbers count things, in any order or afresh for each group.
fn counts(column: &Column) -> bool {
    let values = column.distinct();
    let (Some(&first), Some(&last)) = (values.first(), values.last()) else { return false };
    let is_each_once = values.len() == column.values.len() && last - first + 1.0 == values.len() as f64;
    (is_each_once && (first == 0.0 || first == 1.0 || values.len() >= LONG_COUNT)) || column.restarts().is_some()
}

fn takes_few_values(column: &Column) -> bool {
    let count = column.distinct().len();
    2 * count <= column.values.len() && (count <= FEW_VALUES || count <= column.values.len() / count)
}

fn is_label(column: &Column) -> bool {
    column.is_whole() && (counts(column) || takes_few_values(column))
}

struct Guess<'a> {
    table: &'a Table,
    expected: Expected,
    /// These columns of numbers are left, when the labels in front have been set aside.
    left: &'a [usize],
}

/// Decides the roles from the numbers. Labels come first and then the point. `chosen` are the columns that choose rows.
pub(super) fn roles(table: &Table, chosen: &[usize], expected: Expected) -> Result<Roles> {
    let is_free = |column: &usize| !table.columns[*column].is_text() && !chosen.contains(column);
    let numeric: Vec<_> = (0..table.columns.len()).filter(is_free).collect();
    let mut guess = Guess { table, expected, left: &numeric };
    while guess.starts_with_label() {
        guess.left = &guess.left[1..];
    }
    if guess.left.len() < 2 {
        guess.left.iter().chain(&[0]).try_for_each(|&column| table.numbers(column).map(drop))?;
        return Err(bad_input!("a point needs two columns of numbers, or three"));
    }
    let width = if guess.has_third_coordinate() { 3 } else { 2 };
    guess.check_headings(width)?;
    guess.check_shape(width)?;
    guess.check_further_columns(width)?;
    Ok(guess.reading(0, &ColumnRole::AXES[..width]))
}

impl Guess<'_> {
    fn column(&self, place: usize) -> &Column {
        &self.table.columns[self.left[place]]
    }

    fn is_flat(&self) -> bool {
        self.expected.curvature == Curvature::Flat
    }

    /// Gives these roles to the columns that are left, from a place on.
    fn reading(&self, first: usize, roles: &[ColumnRole]) -> Roles {
        let mut all = vec![ColumnRole::Skip; self.table.columns.len()];
        self.left[first..].iter().zip(roles).for_each(|(&column, &role)| all[column] = role);
        Roles(all)
    }

    fn starts_with_label(&self) -> bool {
        if self.left.len() < 3 || !self.column(0).is_whole() {
            return false;
        }
        let (first, is_last_chance) = (self.column(0), self.left.len() == 3);
        if !self.is_flat() {
            // A wrong guess would put the points off the surface, so it could not go unnoticed.
            let has_fractions = (1..self.left.len()).any(|place| !self.column(place).is_whole());
            return first.is_index() || (!is_last_chance && has_fractions);
        }
        if is_last_chance && self.has_third_coordinate() {
            return false;
        }
        let is_lattice = is_last_chance && self.column(1).is_whole() && takes_few_values(self.column(1));
        let is_too_wide = first.name.is_empty() && first.spread() > WIDEST_SPREAD * self.expected.extent;
        // Types are numbered closely. A few values that lie far apart may as well be the places of rows.
        let is_types = takes_few_values(first) && first.spread() <= first.distinct().len().max(FEW_VALUES) as f64;
        counts(first) || (is_types && !is_lattice) || is_too_wide
    }

    /// Returns whether a third column belongs to the point. On a flat space, one of the three must then be constant.
    fn has_third_coordinate(&self) -> bool {
        let constant = |place| self.column(place).constant();
        // A whole number in front of every row is a type or a frame, unless it is 0.
        let first = || constant(0).filter(|&value| value == 0.0 || value.fract() != 0.0);
        let is_upright = || self.left.len() == 3 && self.table.len() > 2 && first().or(constant(1)).is_some();
        self.left.len() > 2 && (!self.is_flat() || constant(2).map_or_else(is_upright, |z| z == 0.0 || z == 1.0))
    }

    /// Refuses to pick among columns that have headings of their own, or to take a measurement for a coordinate.
    fn check_headings(&self, width: usize) -> Result<()> {
        let names = || (0..width).map(|place| self.column(place).name.as_str());
        let has_choice = (width..self.left.len()).any(|place| !counts(self.column(place)));
        let is_picked = has_choice && !names().all(headings::is_placeholder);
        let has_role = |column: &Column| headings::suggestion(&column.name).is_some_and(|said| said.doubt == 0);
        let is_measure = self.is_flat() && names().any(headings::names_a_measure);
        if !(is_measure || (is_picked && self.is_flat()) || self.table.columns.iter().any(has_role)) {
            return Ok(());
        }
        let all: Vec<_> = (0..self.table.columns.len()).map(|column| self.table.name_of(column)).collect();
        Err(bad_input!(
            "the headings of {} do not name x and y. If the table has them, give --columns with a role for each column, such as x, y, frame or _",
            listed("column", &all)
        ))
    }

    /// Refuses a table that may lie on its side, or whose x may as well be a label.
    fn check_shape(&self, width: usize) -> Result<()> {
        let (rows, first) = (self.table.len(), self.table.name_of(self.left[0]));
        if (2..=3).contains(&rows) && self.left.len() > rows + 1 {
            return Err(bad_input!(
                "the table has {} of {} numbers, and seems to hold a point in each column: save it transposed. If its rows are the points, name their parts with --columns",
                counted(rows, "row"),
                self.table.columns.len()
            ));
        }
        if rows >= LONG_COUNT && self.column(0).is_index() {
            let reading = self.reading(0, &ColumnRole::AXES[..width]);
            return Err(bad_input!(
                "column {first} only counts the rows, and too few follow it; if it is x, give --columns {reading}"
            ));
        }
        let may_be_y = |column: &Column| !is_label(column) && column.constant().is_none();
        if width == 3 || self.left.len() == 2 || !self.column(0).is_whole() || !may_be_y(self.column(2)) {
            return Ok(());
        }
        let labels = (1..self.left.len() - 2).take_while(|&place| is_label(self.column(place))).count() + 1;
        let [as_x, as_label] = [0, labels].map(|first| self.reading(first, &[X, Y]));
        let with_sizes = |role| format!(", --columns {} if sizes follow the point", self.reading(0, &[X, Y, role]));
        let with_sizes = self.role_as_sizes(2).map(with_sizes).unwrap_or_default();
        Err(bad_input!(
            "column {first} holds whole numbers, which may be x or a label: give --columns {as_x} if it is x{with_sizes}, or --columns {as_label} if it is a label{}",
            self.note_on_commas()
        ))
    }

    /// Returns the role that a column would have if it gave the sizes, unless no discs of such sizes fit the space.
    fn role_as_sizes(&self, place: usize) -> Option<ColumnRole> {
        let fits = |largest: f64| self.column(place).numbers().all(|value| value > 0.0 && value <= largest);
        let largest = self.expected.largest_radius;
        [(Radius, largest), (Diameter, 2.0 * largest)].into_iter().find(|limit| fits(limit.1)).map(|limit| limit.0)
    }

    /// Refuses a column after the point that could be a height or a radius, since skipping it might be wrong.
    fn check_further_columns(&self, width: usize) -> Result<()> {
        for place in (width..self.left.len()).filter(|&place| !self.column(place).is_index()) {
            let may_be_height = place == 2 && (self.expected.has_height || !self.column(place).is_whole());
            if may_be_height || self.role_as_sizes(place).is_some() {
                return Err(self.doubt(width, place, may_be_height));
            }
        }
        Ok(())
    }

    fn doubt(&self, width: usize, place: usize, may_be_height: bool) -> Error {
        let skipping = self.reading(0, &ColumnRole::AXES[..width]);
        let as_sizes = self.role_as_sizes(place).map(|role| {
            let mut reading = skipping.clone();
            reading.0[self.left[place]] = role;
            format!(", or --columns {reading} if it holds {}", if role == Radius { "radii" } else { "diameters" })
        });
        let values = &self.column(place).values;
        let uneven = values.iter().position(|&value| value != values[0]).filter(|_| may_be_height);
        let as_height =
            uneven.map(|row| format!(" (as z it is off the plane in {})", row_name(&self.table.lines, row)));
        bad_input!(
            "column {} follows the point and may matter{}: give --columns {skipping} to skip it{}{}",
            self.table.name_of(self.left[place]),
            as_height.unwrap_or_default(),
            as_sizes.unwrap_or_default(),
            self.note_on_commas()
        )
    }

    /// Whole numbers alone may be the halves of numbers with decimal commas.
    fn note_on_commas(&self) -> &'static str {
        let may_be_halves = self.table.columns.len() > 3 && self.table.columns.iter().all(Column::is_whole);
        if may_be_halves { "; decimal commas need semicolons between fields" } else { "" }
    }
}
