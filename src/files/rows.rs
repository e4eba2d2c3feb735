//! Splits a table into rows and fields, whichever separator it was saved with.

use crate::error::{Result, bad_input};

pub(super) struct Row<'a> {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub line: usize,
    pub text: &'a str,
    pub fields: Vec<&'a str>,
}

impl Row<'_> {
    /// The field in a column as a finite number. A comma inside a field is a decimal comma.
    pub fn number(&self, column: usize) -> Result<f64> {
        let field = self.fields.get(column).copied().unwrap_or("");
        match number(field) {
            Some(value) if value.is_finite() => Ok(value),
            _ if field.is_empty() => Err(bad_input!("row {}: column {} is empty", self.line, column + 1)),
            _ => Err(bad_input!(
                "row {}: '{}' is not a finite number",
                self.line,
                field.chars().take(40).collect::<String>()
            )),
        }
    }

    /// The column whose heading is `name`, perhaps followed by a unit.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| {
            let mut words = field.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            words.next().is_some_and(|word| word.eq_ignore_ascii_case(name))
        })
    }
}

pub(super) fn number(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| field.replace(',', ".").replace('−', "-").replace(['d', 'D'], "e").parse().ok())
}

pub(super) fn is_comment(line: &str) -> bool {
    // A spreadsheet writes its errors with the same sign.
    let is_error = |rest: &str| {
        ["div/0!", "n/a", "name?", "num!", "ref!", "value!"].iter().any(|error| rest.to_lowercase().starts_with(error))
    };
    line.trim_start().trim_start_matches('"').strip_prefix('#').is_some_and(|rest| !is_error(rest))
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"|".contains(c))
}

/// Splits at a separator outside quotes. A space stands for any run of white space.
pub(super) fn split(line: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let parts = line.split(|c: char| {
        quoted ^= c == '"';
        !quoted && (c == separator || (separator == ' ' && c.is_whitespace()))
    });
    let mut fields: Vec<_> = parts.map(|field| field.trim().trim_matches('"').trim()).collect();
    if separator == '\t' && line.split_whitespace().all(|word| number(word).is_some()) {
        // Tabs keep the words of a heading together, but between numbers a space does as well.
        return split(line, ' ');
    }
    if separator == ' ' || separator == '\t' {
        fields.retain(|field| !field.is_empty());
    }
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// The separator, judged by the last row, since the first may be a title.
pub(super) fn separator(text: &str) -> char {
    let line = text.lines().rev().find(|line| !is_blank(line) && !is_comment(line)).unwrap_or("");
    let (words, cells) = (split(line, ' '), split(line, '\t'));
    // "0,5 0,25" has decimal commas, and "0.5, 0.25" has not.
    let whole = |fields: &[&str]| {
        fields.len() > 1 && fields.iter().all(|field| !field.starts_with(',') && !field.ends_with(','))
    };
    match [';', '|'].into_iter().find(|&mark| line.contains(mark)) {
        Some(mark) => mark,
        None if whole(&cells) && cells.len() == words.len() => '\t',
        None if whole(&words) => ' ',
        None => ',',
    }
}

/// The rows that are neither blank nor comments.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let separator = separator(text);
    let lines = text.lines().zip(1..).filter(|(text, _)| !is_blank(text) && !is_comment(text));
    lines.map(move |(text, line)| Row { line, text, fields: split(text, separator) })
}

/// The value of `key=value` among the words of a line.
pub(super) fn setting<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let mut pairs = line.split_whitespace().filter_map(|word| word.split_once('='));
    pairs.find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim_matches(['"', ',', ';']))
}
