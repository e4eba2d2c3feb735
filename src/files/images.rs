//! Notices a table that was measured on images, and one that holds several, whose points must not be pooled unasked.

use super::{
    ColumnRole, Hints, RowFilter,
    filter::{ANY, different_cells},
    headings,
    meaning::Roles,
    table::{Column, Table, row_name},
};
use crate::{
    Error,
    error::{Result, bad_input},
    text::listed,
};

const PICTURE_ENDINGS: [&str; 9] = [".tif", ".png", ".jp", ".bmp", ".gif", ".czi", ".nd2", ".lif", ".dm"];

/// A column that tells several images apart.
pub(super) struct SeveralImages {
    column: usize,
    names: Vec<String>,
}

/// Returns whether a column's first cell is the name of a picture's file.
fn holds_pictures(column: &Column) -> bool {
    let first = column.glimpse.first().map_or(String::new(), |cell| cell.to_lowercase());
    PICTURE_ENDINGS.iter().any(|ending| first.contains(ending))
}

/// Returns whether a table's headings or cells are those of a program that measures images.
pub(super) fn is_measured_on_image(table: &Table) -> bool {
    // ImageJ leaves its first heading blank, and writes X in capitals.
    let has_heading = |name: &str| table.columns.iter().any(|column| column.name == name);
    let is_imagejs = table.columns.first().is_some_and(|first| first.name.is_empty()) && has_heading("X");
    is_imagejs || table.columns.iter().any(|column| headings::suggests_an_image(&column.name) || holds_pictures(column))
}

/// Takes out of one of ImageJ's labels the name of the outline that was measured, such as `0001-0023`. The image and its
/// slice are left.
pub(super) fn without_outline(label: &str) -> String {
    let is_outline = |part: &str| part.contains('-') && part.split('-').all(|number| number.parse::<u32>().is_ok());
    let parts = label.split(':').enumerate().filter(|&(place, part)| place == 0 || !is_outline(part));
    parts.map(|(_, part)| part).collect::<Vec<_>>().join(":")
}

/// Cuts off all that ImageJ writes after an image's name. A colon that early belongs to the letter of a drive.
fn image_of(label: &str) -> String {
    label.match_indices(':').find(|colon| colon.0 > 1).map_or(label, |colon| &label[..colon.0]).into()
}

/// Refuses a table whose first column counts afresh, as ImageJ's does for each image, if no column says why.
pub(super) fn check_count_goes_on(table: &Table, roles: &Roles, hints: &Hints) -> Result<()> {
    let is_unexplained = roles.0.first() == Some(&ColumnRole::Skip) && hints.columns_that_choose(table)?.is_empty();
    let restarts = table.columns.first().filter(|_| is_unexplained).and_then(Column::restarts);
    let Some(&row) = restarts.as_ref().and_then(|rows| rows.first()) else { return Ok(()) };
    Err(bad_input!(
        "the first column counts afresh from {}, so the table may hold several images: save each in a file of its own, or give {} to pool them",
        row_name(&table.lines, row),
        RowFilter::new(table, 0, ANY).as_flag()
    ))
}

impl SeveralImages {
    /// Looks among the columns that have no role and that choose no rows.
    pub fn find(table: &Table, roles: &Roles, hints: &Hints) -> Result<Option<Self>> {
        let chosen = hints.columns_that_choose(table)?;
        let skipped = || (0..table.columns.len()).filter(|&column| roles.0[column] == ColumnRole::Skip);
        let restarts: Vec<_> = skipped().filter_map(|column| table.columns[column].restarts()).collect();
        let said = table.suggestions();
        let of_column = |column: usize| {
            let cells = &table.columns[column];
            let is_frames = said[column].is_some_and(|said| said.role == ColumnRole::Frame);
            if chosen.contains(&column) {
                return None;
            }
            let changes = || (1..table.len()).filter(|&row| cells.changes_at(row));
            let starts_counts = restarts.iter().any(|rows| changes().eq(rows.iter().copied()));
            let is_sure = is_frames || starts_counts || headings::names_images(&cells.name) || holds_pictures(cells);
            let is_label = cells.is_text() && cells.name.eq_ignore_ascii_case("label");
            if !(is_sure || is_label) {
                return None;
            }
            let whole = different_cells(cells, without_outline);
            // A label may be a class instead, unless the rows of each value stand together.
            let is_in_blocks = changes().count() < whole.len();
            let names = match whole.len() < table.len() {
                true if is_sure || is_in_blocks => whole,
                true => return None,
                false => different_cells(cells, image_of),
            };
            (2..table.len()).contains(&names.len()).then_some(Self { column, names })
        };
        Ok(skipped().find_map(of_column))
    }

    pub fn first(&self, table: &Table) -> RowFilter {
        RowFilter::new(table, self.column, &self.names[0])
    }

    pub fn refusal(&self, table: &Table) -> Error {
        bad_input!(
            "column {} seems to tell several images apart, by {}: give {} for the first, or {} to pool them",
            table.name_of(self.column),
            listed("the value", &self.names),
            self.first(table).as_flag(),
            RowFilter::new(table, self.column, ANY).as_flag()
        )
    }
}
