//! Other programs' files, each read into one table of columns. What the columns mean is decided elsewhere.

mod delimited;
pub(super) mod json;
mod lammps;
mod npy;
mod xyz;

use glam::{DVec2, DVec3};
pub(super) use npy::MAGIC as NPY_MAGIC;

use super::{
    FileContent, Hints,
    rows::{self, Row},
};
use crate::{
    Space,
    error::{Result, bad_input},
    progress::Progress,
    text::exact,
};

/// So many cells of each column are kept as text, to show.
const GLIMPSE: usize = 5;
const MAX_COLUMNS: usize = 1000;

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    /// The heading, which is empty if the column has none.
    pub name: String,
    /// A cell that is no finite number is NaN here.
    pub values: Vec<f64>,
    pub glimpse: Vec<String>,
    /// The row and the text of the first cell that is no finite number.
    fault: Option<(usize, String)>,
}

/// A simulation's box, seen from above.
#[derive(Clone, Copy, Debug)]
pub(super) struct SimulationBox {
    pub origin: DVec3,
    pub sides: [DVec2; 2],
    pub periodic: [bool; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// The name of the file's format, as a message gives it.
    pub format: &'static str,
    pub columns: Vec<Column>,
    /// The line of each row. Without lines, rows are named by their place in the list.
    pub lines: Vec<usize>,
    /// What was passed over or assumed, in words.
    pub remarks: Vec<String>,
    /// The numbers of all the file's frames, if it has any. The table holds the one that was asked for, or else the
    /// first.
    pub frames: Vec<f64>,
    pub cell: Option<SimulationBox>,
    /// The sides of a box that the file gives without saying whether it is periodic.
    pub box_sides: Option<DVec2>,
    /// The space, radius, mixture and slack are stated only by files that discpark wrote.
    pub space: Option<Space>,
    pub radius: Option<f64>,
    pub mixture: Option<crate::parking::Mixture>,
    pub slack: f64,
    /// How far rounding may have moved a coordinate, where its digits no longer show that.
    pub least_error: f64,
}

impl Column {
    fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    fn push_text(&mut self, text: &str) {
        self.push(rows::number(text), || text.into());
    }

    fn push_number(&mut self, value: f64) {
        self.push(Some(value), || exact(value));
    }

    fn push(&mut self, value: Option<f64>, text: impl Fn() -> String) {
        let value = value.filter(|value| value.is_finite());
        if self.glimpse.len() < GLIMPSE {
            self.glimpse.push(text());
        }
        if value.is_none() && self.fault.is_none() {
            self.fault = Some((self.values.len(), text()));
        }
        self.values.push(value.unwrap_or(f64::NAN));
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

impl Table {
    pub fn read(content: &FileContent, hints: &Hints, progress: &Progress) -> Result<Self> {
        let text = match content {
            FileContent::Array(bytes) => return npy::read(bytes, hints),
            FileContent::Text(text) => text,
        };
        if let Some(start) = json::start(text) {
            json::read(text, start, hints)
        } else if lammps::resembles(text) {
            lammps::read(text, hints, progress)
        } else if hints.skip_rows.is_none() && xyz::resembles(text) {
            xyz::read(text, hints, progress)
        } else {
            delimited::read(text, hints, progress)
        }
    }

    fn new<'a>(format: &'static str, names: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let columns: Vec<_> = names.into_iter().take(MAX_COLUMNS + 1).map(Column::named).collect();
        if columns.len() > MAX_COLUMNS {
            return Err(bad_input!(
                "there are more than {MAX_COLUMNS} columns, which is the limit: give a point a row"
            ));
        }
        Ok(Self { format, columns, ..Self::default() })
    }

    /// Adds rows of text, of which there are about `expected`. A row may leave its last columns out only under
    /// headings.
    fn fill(&mut self, rows: impl Iterator<Item = Row>, expected: usize, progress: &Progress) -> Result<()> {
        const ROWS_BETWEEN_REPORTS: usize = 4096;
        let (width, has_headings) = (self.columns.len(), self.columns.iter().any(|column| !column.name.is_empty()));
        for row in rows {
            if row.len() > width || (row.len() < width && !has_headings) {
                return Err(bad_input!(
                    "row {}: {} where the table has {width}",
                    row.line,
                    crate::text::counted(row.len(), "field")
                ));
            }
            self.columns.iter_mut().enumerate().for_each(|(column, cells)| cells.push_text(row.field(column)));
            self.lines.push(row.line);
            if self.len().is_multiple_of(ROWS_BETWEEN_REPORTS) && !progress.go_on(self.len() as f64 / expected as f64) {
                return Err(bad_input!("the reading was cancelled"));
            }
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    /// Returns a column's values, or an error that names its first cell that is no number.
    pub fn numbers(&self, column: usize) -> Result<&[f64]> {
        let Column { values, fault, .. } = &self.columns[column];
        let Some(row) = values.iter().position(|value| value.is_nan()) else { return Ok(values) };
        let name = row_name(&self.lines, row);
        Err(match fault.as_ref().filter(|fault| fault.0 == row) {
            Some((_, text)) => rows::not_a_number(&name, column, text),
            None => bad_input!("{name}: column {} is not a finite number", column + 1),
        })
    }

    /// Keeps the rows for which `keep` is true.
    pub fn retain(&mut self, keep: &[bool]) {
        fn thin<T>(values: &mut Vec<T>, keep: &[bool]) {
            let mut keep = keep.iter();
            values.retain(|_| keep.next() == Some(&true));
        }
        thin(&mut self.lines, keep);
        for column in &mut self.columns {
            thin(&mut column.values, keep);
            let kept_before = |row: usize| keep[..row].iter().filter(|&&is_kept| is_kept).count();
            column.fault =
                column.fault.take().filter(|fault| keep[fault.0]).map(|(row, text)| (kept_before(row), text));
        }
    }

    /// Deals one column out into rows of this width.
    pub fn deal_out(&mut self, width: usize) -> Result<()> {
        let values = self.numbers(0)?.to_vec();
        if !values.len().is_multiple_of(width) {
            return Err(bad_input!(
                "{} numbers, one a line, do not make points of {width}: is the file cut short?",
                values.len()
            ));
        }
        self.columns = vec![Column::default(); width];
        values.into_iter().zip((0..width).cycle()).for_each(|(value, column)| self.columns[column].push_number(value));
        self.lines = self.lines.iter().copied().step_by(width).collect();
        self.remarks.push(format!("each {width} lines are one point"));
        Ok(())
    }
}

pub(super) fn row_name(lines: &[usize], row: usize) -> String {
    lines.get(row).map_or_else(|| format!("centre {}", row + 1), |line| format!("row {line}"))
}

/// Returns the index in `frames` of the frame that the hints ask for, or 0 if they ask for none.
pub(super) fn choose_frame(frames: &[f64], hints: &Hints) -> Result<usize> {
    let Some(wanted) = hints.frame else { return Ok(0) };
    let found = frames.iter().position(|&frame| frame == wanted);
    found.ok_or_else(|| {
        bad_input!("there is no frame {wanted} for --at-frame: the file has {}", frames_in_words(frames))
    })
}

pub(super) fn frames_in_words(frames: &[f64]) -> String {
    match frames {
        [] => "no frames".into(),
        [only] => format!("frame {only} alone"),
        [first, last] => format!("frames {first} and {last}"),
        [first, second, .., last] => format!("{} frames: {first}, {second}, … {last}", frames.len()),
    }
}

/// Goes through a text line by line, and can give any stretch of it back whole.
#[derive(Clone, Copy)]
struct Lines<'a> {
    rest: &'a str,
    /// The number of the next line.
    line: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let rest = Some(self.rest).filter(|rest| !rest.is_empty())?;
        let (text, rest) = rest.split_once('\n').unwrap_or((rest, ""));
        (self.rest, self.line) = (rest, self.line + 1);
        Some(text)
    }
}

impl<'a> Lines<'a> {
    fn of(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    /// Moves to the next line that is neither blank nor a comment.
    fn next_filled(&mut self) -> Option<&'a str> {
        self.find(|text| !rows::is_blank(text) && !rows::is_comment(text))
    }

    /// Takes the next `count` filled lines, which the line `announced_at` has promised.
    fn take_rows(&mut self, count: usize, announced_at: usize) -> Result<Self> {
        let start = *self;
        let found = std::iter::from_fn(|| self.next_filled()).take(count).count();
        if found < count {
            return Err(wrong_count(announced_at, count, found));
        }
        Ok(Self { rest: &start.rest[..start.rest.len() - self.rest.len()], ..start })
    }
}

fn wrong_count(line: usize, announced: usize, found: usize) -> crate::Error {
    bad_input!("row {line} announces {announced} centres, but {found} follow: is the file cut short?")
}
