//! One column of a table: its heading, its numbers, and the cells that are no numbers.

use super::commas::Commas;
use crate::{files::rows, text::exact};

/// So many cells of each column are kept as text, to show.
const GLIMPSE: usize = 5;
/// A count that starts afresh has at least so many rows to a group, on average.
const SHORTEST_GROUP: usize = 3;

#[derive(Clone, Debug, Default)]
pub(in crate::files) struct Column {
    /// The heading, which is empty if the column has none.
    pub name: String,
    /// Whether the file's format says that the column is no coordinate, whatever its heading suggests.
    pub is_no_coordinate: bool,
    /// A cell that is no finite number is NaN here.
    pub values: Vec<f64>,
    pub glimpse: Vec<String>,
    /// How far rounding may have moved a value, where its digits no longer show that.
    pub least_error: f64,
    pub(super) commas: Commas,
    /// Each of these texts stands in the cells that are no numbers, from its row up to that of the next.
    texts: Vec<(usize, String)>,
}

impl Column {
    pub(super) fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Makes a column with no heading and no cells, for numbers that were written as this one's were.
    pub(super) fn emptied(&self) -> Self {
        Self { least_error: self.least_error, commas: self.commas.clone(), ..Self::default() }
    }

    pub(super) fn push_text(&mut self, text: &str) {
        let value = rows::number(text);
        if let Some(value) = value {
            self.commas.note(text, value);
        }
        self.push(value, || text.into());
    }

    pub(super) fn push_number(&mut self, value: f64) {
        self.push(Some(value), || exact(value));
    }

    pub(super) fn push(&mut self, value: Option<f64>, text: impl Fn() -> String) {
        let value = value.filter(|value| value.is_finite());
        if self.glimpse.len() < GLIMPSE {
            self.glimpse.push(text());
        }
        if value.is_none() {
            self.note_text(text());
        }
        self.values.push(value.unwrap_or(f64::NAN));
    }

    /// Keeps the text of the cell that is pushed next.
    fn note_text(&mut self, text: String) {
        if self.texts.last().is_none_or(|last| last.1 != text) {
            self.texts.push((self.values.len(), text));
        }
    }

    /// Returns the text of a cell that is no finite number.
    pub fn text(&self, row: usize) -> Option<&str> {
        let place = self.texts.partition_point(|text| text.0 <= row).checked_sub(1)?;
        self.values[row].is_nan().then(|| self.texts[place].1.as_str())
    }

    /// Returns whether a cell differs from the one above it, as the first does.
    pub fn changes_at(&self, row: usize) -> bool {
        let differs = |text: Option<&str>| {
            text != self.text(row - 1) || (text.is_none() && self.values[row] != self.values[row - 1])
        };
        row == 0 || differs(self.text(row))
    }

    /// Keeps the cells for which `keep` is true.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let mut kept = Self::default();
        for row in (0..self.values.len()).filter(|&row| keep[row]) {
            if let Some(text) = self.text(row) {
                kept.note_text(text.into());
            }
            kept.values.push(self.values[row]);
        }
        (self.values, self.texts) = (kept.values, kept.texts);
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }

    pub fn is_text(&self) -> bool {
        !self.values.is_empty() && self.numbers().next().is_none()
    }

    pub fn is_whole(&self) -> bool {
        self.numbers().all(|value| value.fract() == 0.0)
    }

    /// Returns whether the column counts the rows from 0 or 1.
    pub fn is_index(&self) -> bool {
        let counts_from = |first: u32| self.values.iter().zip(first..).all(|(&value, count)| value == f64::from(count));
        self.values.len() > 2 && (counts_from(0) || counts_from(1))
    }

    /// Lists the rows at which the column starts afresh, if it counts from 0 or 1 in each of several groups.
    pub fn restarts(&self) -> Option<Vec<usize>> {
        let first = self.values.first().copied().filter(|&first| first == 0.0 || first == 1.0)?;
        let breaks = (1..self.values.len()).filter(|&row| self.values[row] != self.values[row - 1] + 1.0);
        let rows: Vec<_> = breaks.map(|row| (self.values[row] == first).then_some(row)).collect::<Option<_>>()?;
        Some(rows).filter(|rows| !rows.is_empty() && SHORTEST_GROUP * (rows.len() + 1) <= self.values.len())
    }

    /// Returns the difference between the largest number and the least.
    pub fn spread(&self) -> f64 {
        self.numbers().fold(f64::MIN, f64::max) - self.numbers().fold(f64::MAX, f64::min)
    }

    /// Returns the column's value, if all its numbers are the same.
    pub fn constant(&self) -> Option<f64> {
        self.numbers().next().filter(|&first| self.numbers().all(|value| value == first))
    }

    /// Lists the column's different values in rising order.
    pub fn distinct(&self) -> Vec<f64> {
        let mut values: Vec<_> = self.numbers().collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }
}
