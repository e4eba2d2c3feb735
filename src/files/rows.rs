//! Splits text into rows and fields, whichever separator it was saved with.

use csv::StringRecord;

use crate::error::{Error, Result, bad_input};

/// The separator is judged by so many of the last lines, since the first may be titles.
const LINES_JUDGED: usize = 20;
/// A message repeats at most this many letters of a field.
const QUOTED_LETTERS: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The row's line is counted from 1, as an editor or a spreadsheet shows it.
    pub line: usize,
    fields: StringRecord,
}

impl Row {
    fn new(line: usize, mut fields: StringRecord) -> Self {
        let filled = (0..fields.len()).rfind(|&column| !fields[column].trim().is_empty());
        fields.truncate(filled.map_or(0, |last| last + 1));
        Self { line, fields }
    }

    /// Drops the fields after the first `width`.
    pub fn cut_to(mut self, width: usize) -> Self {
        self.fields.truncate(width);
        self
    }

    /// Counts the fields, without any empty ones at the end of the row.
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).unwrap_or("").trim().trim_matches('"').trim()
    }

    pub fn fields(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.field(column))
    }

    /// Reads the field in a column as a finite number.
    pub fn number(&self, column: usize) -> Result<f64> {
        let field = self.field(column);
        number(field)
            .filter(|value| value.is_finite())
            .ok_or_else(|| not_a_number(&format!("row {}", self.line), column, field))
    }

    /// Finds the column whose heading is `name`, perhaps followed by a unit.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.fields().position(|field| {
            let mut words = field.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            words.next().is_some_and(|word| word.eq_ignore_ascii_case(name))
        })
    }
}

pub(super) fn not_a_number(row: &str, column: usize, field: &str) -> Error {
    if field.is_empty() {
        return bad_input!("{row}: column {} is empty", column + 1);
    }
    bad_input!("{row}: '{}' is not a finite number", field.chars().take(QUOTED_LETTERS).collect::<String>())
}

/// Reads a cell as a number. A comma is a decimal comma unless a point follows, and Fortran writes D for the exponent.
pub(super) fn number(field: &str) -> Option<f64> {
    let comma = || if field.split_once('.').is_some_and(|(whole, _)| is_in_thousands(whole)) { "" } else { "." };
    let mended = || field.replace(',', comma()).replace('−', "-").replace(['d', 'D'], "e").parse().ok();
    field.parse().ok().or_else(|| field.contains([',', '−', 'd', 'D']).then(mended)?)
}

/// Returns whether a text could be a whole number with commas between its thousands.
pub(super) fn is_in_thousands(text: &str) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['-', '+', '−']).split_once(',') else { return false };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_first = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    is_first && rest.split(',').all(|group| group.len() == 3 && is_digits(group))
}

/// Returns whether a line is a comment. A colour such as #ff0000 and a spreadsheet's error such as #DIV/0! are data.
pub(super) fn is_comment(line: &str) -> bool {
    let is_error = |rest: &str| {
        ["div/0!", "n/a", "name?", "num!", "ref!", "value!"].iter().any(|error| rest.to_lowercase().starts_with(error))
    };
    let is_colour = |rest: &str| {
        let after = rest.trim_start_matches(|letter: char| letter.is_ascii_hexdigit());
        let digits = &rest[..rest.len() - after.len()];
        match digits.len() {
            6 | 8 => after.is_empty() || after.starts_with([',', ';', '\t', ' ', '|', '"']),
            // A short colour could be a word, or the first number of a row that is commented out.
            3 | 4 => after.starts_with([',', ';', '\t']) && digits.contains(char::is_alphabetic),
            _ => false,
        }
    };
    line.trim_start().trim_start_matches('"').strip_prefix('#').is_some_and(|rest| !is_error(rest) && !is_colour(rest))
}

/// The fence round a table that was pasted from a chat counts as blank.
pub(super) fn is_blank(line: &str) -> bool {
    line.starts_with("```") || line.chars().all(|c| c.is_whitespace() || ",;\"|".contains(c))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// Any run of white space outside quotes.
    Spaces,
    Mark(u8),
}

impl Separator {
    pub const ALL: [Self; 5] = [Self::Mark(b'\t'), Self::Mark(b';'), Self::Mark(b'|'), Self::Mark(b','), Self::Spaces];

    /// Chooses the separator that finds the most numbers in a text. A tie goes to the earlier in [`Self::ALL`].
    pub fn of(text: &str) -> Self {
        let lines = text.lines().rev().filter(|line| !is_blank(line) && !is_comment(line)).take(LINES_JUDGED);
        let judge = |separator: Self| {
            let rows: Vec<_> = lines.clone().map(|line| separator.split(0, line)).collect();
            let is_number = |field: &&str| {
                let has_stray_comma = field.starts_with(',') || field.ends_with(',');
                number(field).is_some() && !has_stray_comma
            };
            let numbers = |row: &Row| row.fields().filter(is_number).count();
            // A field that still holds several numbers shows a wrong separator. That tells "0,5 0,25" from a row of
            // three.
            let is_scrap = |field: &&str| {
                !is_number(field) && field.split([' ', '\t', ';', '|', ',']).filter(is_number).count() > 1
            };
            let is_whole = |row: &&Row| row.len() > 1 && !row.fields().any(|field| is_scrap(&field));
            // Tabs that only line up columns leave gaps in some rows.
            let has_gaps = separator == Self::Mark(b'\t')
                && lines.clone().any(|line| line.contains("\t\t") || line.starts_with('\t'));
            let is_ragged = rows
                .iter()
                .filter(|row| numbers(row) > 1)
                .map(Row::len)
                .collect::<std::collections::BTreeSet<_>>()
                .len()
                > 1;
            if has_gaps && is_ragged { 0 } else { rows.iter().filter(is_whole).map(numbers).sum::<usize>() }
        };
        let best =
            Self::ALL.into_iter().rev().map(|separator| (judge(separator), separator)).max_by_key(|judged| judged.0);
        best.filter(|best| best.0 > 0).map_or(Self::Mark(b','), |best| best.1)
    }

    pub fn split(self, line: usize, text: &str) -> Row {
        match self {
            Self::Spaces => Row::new(line, words(text).collect()),
            Self::Mark(mark) => Row::new(line, reader(text, mark).into_records().flatten().next().unwrap_or_default()),
        }
    }

    /// Splits out the rows that are neither blank nor comments. `text` starts at `first_line` of its file.
    pub fn rows(self, text: &str, first_line: usize) -> impl Iterator<Item = Row> + '_ {
        self.rows_and_comments(text, first_line).filter(|row| !is_comment(row.field(0)))
    }

    pub fn rows_and_comments(self, text: &str, first_line: usize) -> Box<dyn Iterator<Item = Row> + '_> {
        let Self::Mark(mark) = self else {
            let lines = text.lines().zip(first_line..).filter(|(text, _)| !is_blank(text));
            return Box::new(lines.map(move |(text, line)| self.split(line, text)));
        };
        let mut records = reader(text, mark).into_records();
        let rows = std::iter::from_fn(move || {
            let fields = records.next()?.ok()?;
            // The reader has passed the end of the line, if that has one.
            let position = records.reader().position();
            let ended = text.as_bytes().get(position.byte() as usize - 1) == Some(&b'\n');
            Some(Row::new(first_line + position.line() as usize - 1 - usize::from(ended), fields))
        });
        Box::new(rows.filter(|row| !row.fields().all(is_blank)))
    }
}

fn reader(text: &str, mark: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(mark).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Splits a line at white space. Quotes keep words together.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let is_gap = move |c: char| {
        quoted ^= c == '"';
        !quoted && c.is_whitespace()
    };
    line.split(is_gap).filter(|word| !word.is_empty())
}

/// Splits a whole file into rows, with the separator that suits it best.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Row> {
    Separator::of(text).rows(text, 1)
}

/// Finds the value of `key=value` among the words of a line.
pub(super) fn setting<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    // A spreadsheet may have put the whole line in quotes.
    let mut pairs = words(line.trim_start_matches('"')).filter_map(|word| word.split_once('='));
    pairs.find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim_matches(['"', ',', ';']))
}
