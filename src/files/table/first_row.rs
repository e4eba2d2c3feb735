//! A first row of numbers that may be no point: the numbers of the columns, or a count and a box.

use super::Table;
use crate::{
    error::{Result, bad_input},
    files::rows::{self, Row},
};

/// The first row is set beside so many of those below it.
const ROWS_JUDGED: usize = 20;
/// With fewer rows than this, a first row may well equal their count or lie beyond them by chance.
const FEWEST_COUNTED: usize = 3;
const FEWEST_BOUNDED: usize = 5;

/// Returns whether the first row is the 0,1,2 with which pandas heads columns that have no names.
pub(super) fn has_column_numbers(first: &Row, rest: impl Iterator<Item = Row>) -> Result<bool> {
    let has_index = first.field(0).is_empty();
    let mut numbers = first.fields().skip(usize::from(has_index)).enumerate();
    let is_its_number = |(column, field): (usize, &str)| {
        field == column.to_string() || (has_index && rows::number(field) == Some(column as f64))
    };
    if first.len() < 2 || !numbers.all(is_its_number) {
        return Ok(false);
    }
    let rest: Vec<_> = rest.take(ROWS_JUDGED).collect();
    // In a column that has fractions, pandas writes even a whole number with a decimal point.
    let with_point = |column: usize| rest.iter().filter(|row| row.field(column).contains(['.', ','])).count();
    let most = (0..first.len()).map(with_point).max().unwrap_or(0);
    if has_index || (most > 0 && 4 * most >= 3 * rest.len()) {
        Ok(true)
    } else if most == 0 && !rest.is_empty() {
        let line = first.line;
        Err(bad_input!("row {line} may be a point, or number the columns: give --skip-rows {} or {line}", line - 1))
    } else {
        Ok(false)
    }
}

/// Refuses a first row with no headings over it that counts the other rows, or gives the sides of a box round them.
pub(super) fn check_is_point(table: &Table) -> Result<()> {
    let others = table.len().saturating_sub(1);
    if others < FEWEST_COUNTED {
        return Ok(());
    }
    let columns = || table.columns.iter().map(|column| column.values.split_at(1)).map(|(first, rest)| (first[0], rest));
    let has_fractions = |rest: &[f64]| rest.iter().any(|value| value.fract().abs() > 0.0);
    let exceeds = |(first, rest): (f64, &[f64])| rest.iter().all(|value| value.abs() < first);
    let is_count = |(first, rest): (f64, &[f64])| first == others as f64 && has_fractions(rest);
    // Among whole numbers, a count stands first, and a side or a radius after it.
    let stands_out =
        |(first, rest): (f64, &[f64])| exceeds((first, rest)) || (first.fract() != 0.0 && !has_fractions(rest));
    let is_telling = others >= FEWEST_BOUNDED || columns().skip(1).all(stands_out);
    let is_count_and_size = table.columns.len() == 2 && table.columns[0].values[0] == others as f64 && is_telling;
    let is_side = |(first, rest): (f64, &[f64])| {
        (first.fract() == 0.0 || others >= ROWS_JUDGED) && has_fractions(rest) && exceeds((first, rest))
    };
    let is_box = others >= FEWEST_BOUNDED && columns().take(2).all(is_side);
    if !(columns().any(is_count) || is_count_and_size || is_box) {
        return Ok(());
    }
    let line = table.lines[0];
    Err(bad_input!(
        "row {line} may give the count or the box: give --skip-rows {line} if it does, or --skip-rows {} if it is a point",
        line - 1
    ))
}
