//! The `key=value` pairs on the second line of extended XYZ, by the grammar of libAtoms.

use crate::{
    error::{Result, bad_input},
    files::rows,
};

/// The keys and values of a line, without their quotes. An array keeps its brackets.
pub(super) struct Settings {
    pairs: Vec<(String, String)>,
    /// Whether a quote or a bracket was never closed, so that it took in the rest of the line.
    pub is_unclosed: bool,
}

impl Settings {
    /// Reads any line. Words that are no pairs are passed over, since plain XYZ has free text here.
    pub fn of(mut line: &str) -> Self {
        let mut settings = Self { pairs: Vec::new(), is_unclosed: false };
        while !line.trim_start().is_empty() {
            let (key, rest) = settings.item(line.trim_start(), true);
            line = rest;
            let Some(rest) = rest.trim_start().strip_prefix('=') else { continue };
            let (value, after) = settings.item(rest.trim_start(), false);
            // After a key with no value, the next word is a key itself.
            let is_bare_pair = value.contains('=') && rest.trim_start().starts_with(char::is_alphabetic);
            if rest.starts_with(char::is_whitespace) && (is_bare_pair || after.trim_start().starts_with('=')) {
                line = rest;
            } else {
                settings.pairs.push((key, value));
                line = after;
            }
        }
        settings
    }

    /// Splits a string or an array off the start of a text.
    fn item<'a>(&mut self, text: &'a str, is_key: bool) -> (String, &'a str) {
        let opens = |letter| letter == '"' || (!is_key && "'[{".contains(letter));
        if !text.starts_with(opens) {
            let end = text.find(|letter: char| letter.is_whitespace() || (is_key && letter == '='));
            let (word, rest) = text.split_at(end.unwrap_or(text.len()));
            return (word.trim_matches([',', ';']).into(), rest);
        }
        let (mut item, mut letters) = (String::new(), text.chars());
        let (mut quote, mut depth) = (None, 0);
        while let Some(letter) = letters.next() {
            match (quote, letter) {
                (Some(_), '\\') => item.extend(letters.next()),
                (Some(open), _) if letter == open => quote = None,
                (None, '"' | '\'') if letter == '"' || depth == 0 => quote = Some(letter),
                (None, '[' | '{' | ']' | '}') => {
                    depth += if "[{".contains(letter) { 1 } else { -1 };
                    item.push(letter);
                }
                _ => item.push(letter),
            }
            if quote.is_none() && depth == 0 {
                return (item, letters.as_str());
            }
        }
        self.is_unclosed = true;
        (item, "")
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.pairs.iter().find(|pair| pair.0.eq_ignore_ascii_case(key)).map(|pair| pair.1.as_str())
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        rows::number(self.text(key)?)
    }

    /// Reads an array of any style, row by row, which must have one of these lengths.
    fn array<T>(&self, key: &str, lengths: &[usize], read: fn(&str) -> Option<T>) -> Option<Option<Vec<T>>> {
        let text = self.text(key)?;
        let between = |marks: &str| {
            let items = text.split(|letter: char| letter.is_whitespace() || marks.contains(letter));
            let items: Vec<_> = items.filter(|item| !item.is_empty()).map(read).collect::<Option<_>>()?;
            Some(items).filter(|items| lengths.contains(&items.len()))
        };
        // Commas part the items, unless they are decimal commas.
        Some(between("[]{},").or_else(|| between("")))
    }

    pub fn numbers(&self, key: &str, lengths: &[usize]) -> Result<Option<Vec<f64>>> {
        let numbers = self.array(key, lengths, |item| rows::number(item).filter(|value| value.is_finite()));
        let fault = || bad_input!("{key}={} is not {} numbers", self.text(key).unwrap_or(""), lengths[0]);
        numbers.map(|numbers| numbers.ok_or_else(fault)).transpose()
    }

    /// Reads which sides are periodic. All are, unless the line says otherwise.
    pub fn periodic(&self) -> Result<[bool; 3]> {
        let flag = |item: &str| match item.trim_matches('.').to_lowercase().as_str() {
            "t" | "true" | "1" => Some(true),
            "f" | "false" | "0" => Some(false),
            _ => None,
        };
        match self.array("pbc", &[1, 2, 3], flag) {
            None => Ok([true; 3]),
            Some(Some(flags)) => Ok([0, 1, 2].map(|axis| *flags.get(axis).unwrap_or(&flags[0]))),
            Some(None) => Err(bad_input!("pbc={} is not three of T and F", self.text("pbc").unwrap_or(""))),
        }
    }
}
