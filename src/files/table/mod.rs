//! Other programs' files, each read into one table of columns. What the columns mean is decided elsewhere.

mod binary;
mod cell;
mod column;
mod commas;
mod delimited;
mod first_row;
mod gsd;
pub(super) mod json;
mod lammps;
mod lammps_data;
mod npy;
mod obj;
mod ply;
mod xyz;
mod xyz_settings;

use glam::{DVec2, DVec3};

pub(super) use self::{
    cell::{FlatCell, SimulationBox},
    column::Column,
};
use super::{
    FileContent, Hints,
    headings::{self, Suggestion},
    rows::{self, Row},
    unread,
};
use crate::{
    Space,
    error::{Result, bad_input},
    progress::Progress,
};

const MAX_COLUMNS: usize = 1000;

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
    is_parted_by_commas: bool,
    /// The sides of a box that the file gives without saying whether it is periodic.
    pub box_sides: Option<DVec2>,
    /// The space, its origin, the radius, the mixture, the slack and the noise are stated only by our own files.
    pub space: Option<Space>,
    pub origin: Option<DVec3>,
    pub radius: Option<f64>,
    pub mixture: Option<crate::parking::Mixture>,
    pub slack: f64,
    pub noise: crate::parking::Noise,
}

/// Returns whether a file is in one of the binary formats that are read, or may be.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(npy::MAGIC) || bytes.starts_with(gsd::MAGIC) || ply::resembles(bytes)
}

fn too_many_columns() -> crate::Error {
    bad_input!("there are more than {MAX_COLUMNS} columns, which is the limit: give a point a row")
}

impl Table {
    pub fn read(content: &FileContent, hints: &Hints, progress: &Progress) -> Result<Self> {
        let text = match content {
            FileContent::Binary(bytes) if bytes.starts_with(npy::MAGIC) => return npy::read(bytes, hints),
            FileContent::Binary(bytes) if bytes.starts_with(gsd::MAGIC) => return gsd::read(bytes, hints),
            FileContent::Binary(bytes) => return ply::read(bytes, progress),
            FileContent::Text(text) => text,
        };
        if let Some(refusal) = unread::text_format(text).filter(|_| hints.skip_rows.is_none()) {
            Err(refusal)
        } else if hints.skip_rows.is_none() && xyz::is_extended(text) {
            xyz::read(text, hints, progress)
        } else if let Some(start) = json::start(text) {
            json::read(text, start, hints)
        } else if lammps::resembles(text) {
            lammps::read(text, hints, progress)
        } else if hints.skip_rows.is_none() && lammps_data::resembles(text) {
            lammps_data::read(text, hints, progress)
        } else if obj::resembles(text) {
            obj::read(text, progress)
        } else if hints.skip_rows.is_none() && xyz::resembles(text) {
            xyz::read(text, hints, progress)
        } else {
            delimited::read(text, hints, progress)
        }
    }

    fn new<'a>(format: &'static str, names: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let columns: Vec<_> = names.into_iter().take(MAX_COLUMNS + 1).map(Column::named).collect();
        if columns.len() > MAX_COLUMNS {
            return Err(too_many_columns());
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

    /// Names a column for a message, by its number and its heading.
    pub fn name_of(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => (column + 1).to_string(),
            name => format!("{} '{name}'", column + 1),
        }
    }

    /// Returns the role that each column's heading suggests.
    pub fn suggestions(&self) -> Vec<Option<Suggestion>> {
        let said = headings::suggestions(self.columns.iter().map(|column| column.name.as_str()));
        let allowed = |(said, column): (Option<Suggestion>, &Column)| {
            said.filter(|said| !(column.is_no_coordinate && said.role.is_coordinate()))
        };
        said.into_iter().zip(&self.columns).map(allowed).collect()
    }

    /// Returns a column's values, or an error that names its first cell that is no number.
    pub fn numbers(&self, column: usize) -> Result<&[f64]> {
        let cells = &self.columns[column];
        let Some(row) = cells.values.iter().position(|value| value.is_nan()) else { return Ok(&cells.values) };
        Err(rows::not_a_number(&row_name(&self.lines, row), column, cells.text(row).unwrap_or("")))
    }

    /// Keeps the rows for which `keep` is true.
    pub fn retain(&mut self, keep: &[bool]) {
        if keep.contains(&false) {
            let mut is_kept = keep.iter();
            self.lines.retain(|_| is_kept.next() == Some(&true));
            self.columns.iter_mut().for_each(|column| column.retain(keep));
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
        self.columns = vec![self.columns[0].emptied(); width];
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
