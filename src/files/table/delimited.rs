//! Rows of fields between commas, semicolons, tabs or spaces, perhaps under titles, a count and headings.

use super::{Table, first_row, wrong_count};
use crate::{
    error::{Result, bad_input},
    files::{
        ColumnRole, Hints, headings,
        rows::{self, Row, Separator},
    },
    progress::Progress,
    text::{counted, listed},
};

/// The shape of the data is judged by so many of the last lines.
const LINES_JUDGED: usize = 20;
/// Programs write one of [`MISSING`] for a missing value, and start a row that sums a table up with one of
/// [`SUMMARIES`].
const MISSING: [&str; 4] = ["na", "n/a", "null", "none"];
const SUMMARIES: [&str; 8] = ["mean", "sd", "min", "max", "sum", "total", "average", "median"];

/// What a row of data looks like: for each column, whether it holds numbers.
struct RowPattern(Vec<bool>);

impl RowPattern {
    fn of(text: &str, separator: Separator) -> Self {
        let lines = text.lines().rev().filter(|line| !rows::is_blank(line) && !rows::is_comment(line));
        let mask = |line| separator.split(0, line).fields().map(|field| rows::number(field).is_some()).collect();
        let masks: Vec<Vec<bool>> = lines.take(LINES_JUDGED).map(mask).collect();
        let of_width = |width: usize| masks.iter().filter(move |mask| mask.len() == width);
        let numbers = |width: &usize| (of_width(*width).flatten().filter(|&&is_number| is_number).count(), *width);
        let width = masks.iter().map(Vec::len).max_by_key(numbers).unwrap_or(0);
        Self((0..width).map(|column| of_width(width).any(|mask| mask[column])).collect())
    }

    /// Returns whether a line is a row and no comment. One that starts like a colour, such as `#333`, is a row only
    /// where the first column holds text, since otherwise it is a number that was commented out.
    fn is_row(&self, row: &Row) -> bool {
        let is_colour =
            |digits: &str| [3, 4, 6, 8].contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        if !row.field(0).strip_prefix('#').is_some_and(is_colour) {
            return !rows::is_comment(row.field(0));
        }
        let is_alike = || row.fields().map(|field| rows::number(field).is_some()).eq(self.0.iter().copied());
        self.0.first() != Some(&true) && (!rows::is_comment(row.field(0)) || is_alike())
    }

    /// Returns whether a row is meant as data, even if mistyped. Until headings have been seen, the test is stricter.
    fn fits(&self, row: &Row, is_under_headings: bool) -> bool {
        let is_missing = |field: &str| field.starts_with('#') || MISSING.contains(&field.to_lowercase().as_str());
        let is_number = |field: &str| rows::number(field).is_some();
        let cells = || (0..self.0.len()).filter(|&column| self.0[column]).map(|column| row.field(column));
        if is_under_headings {
            return cells().any(is_number) || cells().any(is_missing);
        } else if row.len() != self.0.len() {
            return row.len() > 1 && row.fields().all(is_number);
        }
        let is_fraction = |field: &str| rows::number(field).is_some_and(|value| value.fract() != 0.0);
        let is_meant =
            |field: &str| field.is_empty() || is_missing(field) || field.contains(char::is_numeric) || is_number(field);
        cells().any(is_fraction)
            || (cells().all(is_meant) && cells().any(|field| is_number(field) || is_missing(field)))
    }
}

pub(super) fn read(text: &str, hints: &Hints, progress: &Progress) -> Result<Table> {
    let mut body = super::Lines::of(text);
    body.by_ref().take(hints.skip_rows.unwrap_or(0)).for_each(drop);
    let separator = Separator::of(body.rest);
    let pattern = RowPattern::of(body.rest, separator);
    let mut is_under_headings = false;
    let all_rows = || separator.rows_and_comments(body.rest, body.line).filter(|row| pattern.is_row(row));
    let mut rows = all_rows().peekable();
    while let Some(title) = rows.next_if(|row| !pattern.fits(row, is_under_headings)) {
        is_under_headings |= title.len() >= pattern.0.len() && headings::name_a_point(title.fields());
    }
    let may_be_numbered = hints.skip_rows.is_none() && !is_under_headings;
    let is_numbered = match rows.peek().filter(|_| may_be_numbered) {
        Some(first) => first_row::has_column_numbers(first, all_rows().skip_while(|row| row.line <= first.line))?,
        None => false,
    };
    let numbered = rows.next_if(|_| is_numbered);

    let first = rows.peek().cloned();
    let above: Vec<_> = text.lines().zip(1..first.as_ref().map_or(usize::MAX, |row| row.line)).collect();
    let width = first.as_ref().map(|_| pattern.0.len());
    let headings = find_headings(&above, separator, width, first.as_ref())?;
    let names = headings.as_ref().map_or_else(|| vec![String::new(); pattern.0.len()], |(_, names)| names.clone());
    let mut table = Table::new("a table", names.iter().map(String::as_str))?;
    let is_in_doubt = hints.skip_rows.is_none() && headings.is_none() && numbered.is_none();
    if let Some(first) = first.filter(|first| is_in_doubt && first.len() != pattern.0.len()) {
        let odd = rows.take_while(|row| row.len() != pattern.0.len()).last().map_or(first.line, |row| row.line);
        return Err(bad_input!(
            "row {}: {} where the table has {}. If the points start below row {odd}, give --skip-rows {odd}",
            first.line,
            counted(first.len(), "field"),
            pattern.0.len()
        ));
    }
    table.is_parted_by_commas = separator == Separator::Mark(b',');
    let mut summaries = Vec::new();
    let data = rows.inspect(|row| {
        let is_summary =
            row.fields().take(2).any(|field| SUMMARIES.iter().any(|word| field.eq_ignore_ascii_case(word)));
        if is_summary { summaries.push(row.line) } else { summaries.clear() }
    });
    table.fill(data, text.lines().count(), progress)?;
    if summaries.len() == table.len() {
        summaries.clear();
    }
    table.retain(&table.lines.iter().map(|line| !summaries.contains(line)).collect::<Vec<_>>());

    let heading_line = headings.as_ref().map(|headings| headings.0).or(numbered.as_ref().map(|row| row.line));
    let is_skipped = |&&(text, line): &&(&str, usize)| !rows::is_blank(text) && Some(line) != heading_line;
    let skipped: Vec<_> = above.iter().filter(is_skipped).map(|&(_, line)| line).chain(summaries).collect();
    table.remarks.extend(headings.as_ref().map(|(line, _)| format!("headings in row {line}")));
    table.remarks.extend(
        Some(skipped).filter(|lines| !lines.is_empty()).map(|lines| format!("skipped {}", listed("row", &lines))),
    );
    if let Some(Row { line, .. }) = numbered {
        table.remarks.push(format!(
            "skipped row {line}, which numbers the columns as pandas does (if it is a point, give --skip-rows {})",
            line - 1
        ));
    }
    above.iter().for_each(|&(text, _)| super::xyz::read_our_settings(text, &mut table));
    if is_in_doubt {
        first_row::check_is_point(&table)?;
    }
    check_count(&above, &table, headings.is_some())?;
    Ok(table)
}

/// Finds the line and the names of the headings for rows of this width. They may be in a comment, or have another
/// separator than the data.
fn find_headings(
    above: &[(&str, usize)],
    separator: Separator,
    width: Option<usize>,
    first: Option<&Row>,
) -> Result<Option<(usize, Vec<String>)>> {
    let (mut misfit, mut unknown) = (None, None);
    for &(text, line) in above.iter().rev().take(LINES_JUDGED) {
        let mut found = None;
        for separator in [separator].into_iter().chain(Separator::ALL) {
            let mut names = names_in(text, separator);
            let width = width.unwrap_or(names.len());
            if matches!(separator, Separator::Mark(mark) if text.bytes().filter(|&byte| byte == mark).count() + 1 >= width)
            {
                names.resize(names.len().max(width), String::new());
            }
            // R leaves out the heading of its row names.
            let has_row_names = first.is_some_and(|row| {
                row.field(0) == "1" || rows::number(row.field(0)).is_none() || text.starts_with('"')
            });
            if names.len() + 1 == width && has_row_names && !rows::is_comment(text) {
                names.insert(0, String::new());
            }
            let is_wider = names.len() > width && separator != Separator::Spaces && !rows::is_comment(text);
            if !headings::name_a_point(names.iter().map(String::as_str)) {
                let is_words =
                    names.len() == width && width > 1 && names.iter().all(|name| rows::number(name).is_none());
                unknown = unknown.or((is_words && !rows::is_comment(text)).then_some((line, names)));
            } else if names.len() == width || is_wider {
                found = found.or(Some((line, names)));
            } else {
                misfit = misfit.or(Some((line, names, width, rows::is_comment(text))));
            }
        }
        if found.is_some() {
            return Ok(found);
        }
    }
    match misfit {
        Some((line, names, width, is_comment)) if !is_harmless(&names, width, is_comment) => Err(bad_input!(
            "row {line} has {} headings over {width} fields; decimal commas need semicolons between fields. If it is a title, delete it or make it a comment without x and y",
            names.len()
        )),
        _ => Ok(unknown),
    }
}

/// Returns whether words that name coordinates, but do not fit the columns, can be passed over as a title.
fn is_harmless(names: &[String], width: usize, is_comment: bool) -> bool {
    let said = headings::suggestions(names.iter().map(String::as_str));
    let place = |role| said.iter().position(|said| said.is_some_and(|said| said.role == role));
    (is_comment || names.len() > width) && place(ColumnRole::X) < place(ColumnRole::Y)
}

fn names_in(text: &str, separator: Separator) -> Vec<String> {
    let text = if rows::is_comment(text) { text.trim_start_matches(['#', ' ', '\t']) } else { text };
    let mut names: Vec<String> = Vec::new();
    for field in separator.split(0, text).fields() {
        match names.last_mut() {
            // A unit belongs to the word before it.
            Some(name) if separator == Separator::Spaces && field.starts_with(['(', '[']) => {
                *name += &format!(" {field}")
            }
            None if separator == Separator::Spaces && field.ends_with(':') => {}
            _ => names.push(field.into()),
        }
    }
    names
}

/// Checks the number of rows against a count that stands on a line of its own above them, if there is one.
fn check_count(above: &[(&str, usize)], table: &Table, has_headings: bool) -> Result<()> {
    let count = |&(text, line): &(&str, usize)| {
        Some((text.trim_matches([' ', '\t', ',', ';', '"']).parse::<usize>().ok()?, line))
    };
    match above.iter().find_map(count) {
        Some((count, line)) if count != table.len() => Err(wrong_count(line, count, table.len())),
        None if table.len() == 0 && !has_headings => {
            Err(bad_input!("no centres were found: expected a parking in JSON, or a table with a point in each row"))
        }
        _ => Ok(()),
    }
}
