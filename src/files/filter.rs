//! `--where COLUMN=VALUE`, which keeps only the rows that have a value in a column.

use std::{fmt, str::FromStr};

use super::{
    rows,
    table::{Column, Table},
};
use crate::{
    error::{Error, Result, bad_input},
    text::listed,
};

/// Every row has this value.
pub(super) const ANY: &str = "*";

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct RowFilter {
    /// The column is named by its heading, or else by its number from 1.
    column: String,
    value: String,
}

impl RowFilter {
    /// Makes the filter for a value in one of a table's columns.
    pub(super) fn new(table: &Table, column: usize, value: &str) -> Self {
        let by_heading = Self { column: table.columns[column].name.clone(), value: value.into() };
        let is_found = !by_heading.column.contains(['=', ';']) && by_heading.column_in(table).ok() == Some(column);
        if is_found { by_heading } else { Self { column: (column + 1).to_string(), ..by_heading } }
    }

    /// Finds the column. A heading may be typed in other letter case, and with other marks between its words.
    pub(super) fn column_in(&self, table: &Table) -> Result<usize> {
        let letters = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let names = || table.columns.iter().map(|column| column.name.as_str());
        let is_alike = |name: &str| !letters(name).is_empty() && letters(name) == letters(&self.column);
        let by_heading =
            names().position(|name| !name.is_empty() && name == self.column).or(names().position(is_alike));
        let by_number = self.column.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        by_heading.or(by_number.filter(|&column| column < table.columns.len())).ok_or_else(|| {
            let all: Vec<_> = (0..table.columns.len()).map(|column| table.name_of(column)).collect();
            bad_input!("there is no column '{}' for --where: the table has {}", self.column, listed("column", &all))
        })
    }

    /// Returns the column, if the filter only says that all its values belong together.
    pub(super) fn pooled_column(&self, table: &Table) -> Option<usize> {
        self.column_in(table).ok().filter(|_| self.value == ANY)
    }

    /// Keeps the rows with the value. ImageJ's `a.tif:0001-0023` names a part of an image, and so has the value `a.tif`.
    pub(super) fn apply(&self, table: &mut Table) -> Result<()> {
        let column = self.column_in(table)?;
        let (cells, number) = (&table.columns[column], rows::number(&self.value));
        let has_value = |row: usize| match cells.text(row) {
            _ if self.value == ANY => true,
            Some(text) if text.contains(':') && super::images::without_outline(text) == self.value => true,
            Some(text) => text.strip_prefix(&self.value).is_some_and(|rest| rest.is_empty() || rest.starts_with(':')),
            None => Some(cells.values[row]) == number,
        };
        let keep: Vec<_> = (0..table.len()).map(has_value).collect();
        if !keep.contains(&true) {
            let found = listed("the value", &different_cells(cells, str::to_owned));
            return Err(bad_input!("no row has {self}: column {} has {found}", table.name_of(column)));
        }
        table.retain(&keep);
        Ok(())
    }

    /// Writes the flag as it would be typed in a shell.
    pub(super) fn as_flag(&self) -> String {
        let is_plain = self.to_string().chars().all(|letter| letter.is_alphanumeric() || "=._-+/:".contains(letter));
        if is_plain { format!("--where {self}") } else { format!("--where \"{self}\"") }
    }
}

/// Lists the different values of a column in the order of their first rows. `part` picks what counts of a text.
pub(super) fn different_cells(column: &Column, part: fn(&str) -> String) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    let cell = |row: usize| column.text(row).map_or_else(|| column.values[row].to_string(), part);
    let changes = (0..column.values.len()).filter(|&row| column.changes_at(row));
    changes.map(cell).filter(|cell| !cell.is_empty() && seen.insert(cell.clone())).collect()
}

impl fmt::Display for RowFilter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}={}", self.column, self.value)
    }
}

impl FromStr for RowFilter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('=').map(|(column, value)| (column.trim(), value.trim())) {
            Some((column, value)) if !column.is_empty() => Ok(Self { column: column.into(), value: value.into() }),
            _ => Err(bad_input!("rows are chosen as COLUMN=VALUE, such as Label=a.tif, and not as '{text}'")),
        }
    }
}
