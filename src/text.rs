//! Numbers as people type and read them.

use std::{
    f64::consts::{E, PI},
    fmt::Display,
    ops::RangeInclusive,
};

use crate::{
    error::{Result, bad_input},
    maths,
};

/// Adds the conversions that `#[serde(try_from = "String", into = "String")]` needs.
macro_rules! serde_as_text {
    ($type:ty) => {
        impl TryFrom<String> for $type {
            type Error = $crate::error::Error;

            fn try_from(text: String) -> Result<Self, Self::Error> {
                text.parse()
            }
        }

        impl From<$type> for String {
            fn from(value: $type) -> Self {
                value.to_string()
            }
        }
    };
}
pub(crate) use serde_as_text;

/// Reads any number that a user types: `0.25`, `0,25`, `1e-3`, `pi/4`, `sqrt(2)`, `exp(3)` and arithmetic on them.
///
/// A comma that could part either decimals or thousands, as in `12,500`, is refused with both readings.
pub(crate) fn parse_number(text: &str) -> Result<f64> {
    if let Some((before, after)) = text.split(ends_figure).find_map(|figure| thousands_in(figure, ',')) {
        let decimal = format!("{before}.{after}");
        let decimal = decimal.trim_end_matches('0').trim_end_matches('.');
        return Err(bad_input!("'{before},{after}' could mean {decimal} or {before}{after}: write it as one of those"));
    }
    let clean = text.to_lowercase().replace(',', ".").replace('−', "-").replace('π', "pi").replace('√', "sqrt");
    let mut formula = Formula { rest: &clean };
    // The length bounds the depth of the recursion.
    let value = (clean.len() <= 200).then(|| formula.sum()).flatten().filter(|_| formula.rest.trim().is_empty());
    match value {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(bad_input!("'{text}' is not a finite number")),
        None => Err(bad_input!("'{text}' is not a number: write it like 0.25, 1e-3, pi/4, sqrt(2) or exp(3)")),
    }
}

fn ends_figure(sign: char) -> bool {
    !matches!(sign, '0'..='9' | ',' | '.')
}

/// The digits on each side of `mark`, if it stands where a separator of thousands would.
fn thousands_in(figure: &str, mark: char) -> Option<(&str, &str)> {
    let (before, after) = figure.split_once(mark)?;
    let is_grouped = (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3;
    (is_grouped && before.chars().chain(after.chars()).all(|sign| sign.is_ascii_digit())).then_some((before, after))
}

/// Reads a typed count or seed, such as `1000` or `1e6`. `1.000` is refused, since it is a thousand in some countries.
pub(crate) fn parse_whole<T: TryFrom<u64>>(text: &str) -> Result<T> {
    /// Up to here an `f64` holds every whole number. Larger ones must be given in plain digits.
    const MAX_EXACT: f64 = 9e15;
    let text = text.trim();
    let whole = text.parse::<u64>().or_else(|_| {
        let value = parse_number(text)?;
        // The point before an exponent, as in 1.250e6, can only be a decimal one.
        let mut figures = text.split(|sign| ends_figure(sign) && !matches!(sign, 'e' | 'E'));
        let has_separator = text.contains(',') || figures.any(|figure| thousands_in(figure, '.').is_some());
        if has_separator || value.fract() != 0.0 || value < 0.0 {
            return Err(bad_input!("'{text}' must be a whole number from 0 up, without separators"));
        }
        (value <= MAX_EXACT).then_some(value as u64).ok_or_else(|| bad_input!("'{text}' is too large"))
    })?;
    T::try_from(whole).map_err(|_| bad_input!("'{text}' is too large"))
}

/// A reader like [`parse_whole`] that also refuses a number outside `range`.
pub(crate) fn whole_in<T>(range: RangeInclusive<T>) -> impl Fn(&str) -> Result<T> + Clone
where
    T: TryFrom<u64> + PartialOrd + Display + Clone,
{
    move |text| {
        let whole = T::try_from(parse_whole(text)?).ok().filter(|whole| range.contains(whole));
        whole.ok_or_else(|| bad_input!("'{text}' is not from {} to {}", range.start(), range.end()))
    }
}

/// A value in a file that may be a number or text, as in `0.5` or `"pi/4"`.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(untagged, expecting = "expected a number, or text in quotes")]
pub(crate) enum Typed {
    Number(f64),
    Text(String),
}

impl Typed {
    pub fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self {
            Self::Number(number) if number.is_finite() => Ok(*number),
            _ => parse_number(&self.text()),
        }
    }
}

/// A recursive descent over the part of a formula that is still unread. Each method reads one level of precedence.
struct Formula<'a> {
    rest: &'a str,
}

impl Formula<'_> {
    /// Moves past `word` if it comes next, and returns whether it did.
    fn eat(&mut self, word: &str) -> bool {
        self.rest.trim_start().strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<f64> {
        let mut value = self.product()?;
        loop {
            if self.eat("+") {
                value += self.product()?;
            } else if self.eat("-") {
                value -= self.product()?;
            } else {
                return Some(value);
            }
        }
    }

    fn product(&mut self) -> Option<f64> {
        let mut value = self.power()?;
        loop {
            if self.eat("*") {
                value *= self.power()?;
            } else if self.eat("/") {
                value /= self.power()?;
            } else {
                return Some(value);
            }
        }
    }

    fn power(&mut self) -> Option<f64> {
        if self.eat("-") {
            return Some(-self.power()?);
        }
        self.eat("+");
        let base = self.atom()?;
        if self.eat("^") { Some(maths::powf(base, self.power()?)) } else { Some(base) }
    }

    fn atom(&mut self) -> Option<f64> {
        type Function = fn(f64) -> f64;
        let functions: [(&str, Function); 5] = [
            ("sqrt", f64::sqrt),
            ("exp", maths::exp),
            ("ln", maths::ln),
            ("acosh", maths::acosh),
            ("acos", maths::acos),
        ];
        if let Some((_, function)) = functions.iter().find(|(name, _)| self.eat(name)) {
            return self.atom().map(function);
        }
        if let Some((_, value)) = [("pi", PI), ("e", E)].iter().find(|(name, _)| self.eat(name)) {
            return Some(*value);
        }
        if self.eat("(") {
            return self.sum().filter(|_| self.eat(")"));
        }
        let text = self.rest.trim_start();
        let (value, end) = (1..=text.len()).rev().find_map(|end| Some((text.get(..end)?.parse().ok()?, end)))?;
        self.rest = &text[end..];
        Some(value)
    }
}

/// Writes a count for reading, not for typing back: `1234567` as `1,234,567`.
pub(crate) fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Writes a count with its noun, as in `1 disc` or `1,200 discs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let plural = if noun.ends_with('s') { "es" } else { "s" };
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { plural })
}

/// Writes a list after its noun and cuts a long one short: `row 1`, `rows 1, 2 and 5`, `rows 1, 2, 3, 4, 5 and 7 more`.
pub(crate) fn listed(noun: &str, items: &[impl ToString]) -> String {
    const MOST: usize = 6;
    let mut words: Vec<_> = items.iter().take(MOST).map(ToString::to_string).collect();
    if items.len() > MOST {
        words[MOST - 1] = format!("{} more", items.len() - MOST + 1);
    }
    match words.split_last() {
        Some((last, rest @ [_, ..])) => format!("{noun}s {} and {last}", rest.join(", ")),
        _ => format!("{noun} {}", words.concat()),
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Writes `value` to at most `digits` significant digits, with an exponent only when it is far from 1.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// Writes a positive limit as [`significant`] does, but rounds it down, so that it still holds when it is typed back.
pub(crate) fn significant_below(limit: f64, digits: usize) -> String {
    let nearest = significant(limit, digits);
    if nearest.parse().is_ok_and(|nearest: f64| nearest <= limit * (1.0 + 4.0 * f64::EPSILON)) {
        return nearest;
    }
    let last_place = crate::maths::powi(10.0, crate::maths::log10(limit).floor() as i32 + 1 - digits as i32);
    significant(limit - last_place / 2.0, digits)
}

/// Puts a text on one line of at most this many letters, with an ellipsis if it has to be cut.
#[cfg(feature = "gui")]
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.chars().count() <= most { line } else { line.chars().take(most.saturating_sub(1)).chain(['…']).collect() }
}

/// Writes `value` in the fewest digits that read back as the same number.
pub(crate) fn exact(value: f64) -> String {
    significant(value, 17)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_numbers() {
        let cases = [
            ("0.25", 0.25),
            (" 0,25 ", 0.25),
            ("1E-3", 1e-3),
            ("PI/4", PI / 4.0),
            ("sqrt(2)", 2f64.sqrt()),
            ("exp(3)", 3f64.exp()),
            ("pi / acos(1/3)", PI / (1f64 / 3.0).acos()),
            ("-2^2+1", -3.0),
        ];
        for (text, value) in cases {
            assert_eq!(parse_number(text).unwrap(), value, "{text}");
        }
        for text in ["", "nan", "inf", "1/0", "sqrt(-1)", "1.2.3", "2 3", "(1", "é", &"(".repeat(9999)] {
            assert!(parse_number(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_comma_that_could_part_thousands_is_refused_with_both_readings() {
        let cases = [
            ("1,000", "1 or 1000"),
            (" -12,500 ", "12.5 or 12500"),
            ("100,000", "100 or 100000"),
            ("pi/sqrt(999,125)", "999.125 or 999125"),
            ("0,5*2,000e-3", "2 or 2000"),
        ];
        for (text, readings) in cases {
            for error in [parse_number(text).unwrap_err(), parse_whole::<u64>(text).unwrap_err()] {
                assert!(error.to_string().contains(readings), "{text}: {error}");
            }
        }
        let decimals = [("0,250", 0.25), ("1,5", 1.5), (",125", 0.125), ("1,2500", 1.25), ("1234,500", 1234.5)];
        for (text, value) in decimals.into_iter().chain([("12.500", 12.5)]) {
            assert_eq!(parse_number(text).unwrap(), value, "{text}");
        }
        assert!(parse_number("1,000,000").is_err() && parse_number("1,000.5").is_err());
    }

    #[test]
    fn typed_whole_numbers() {
        for (text, value) in [(" 12 ", 12), ("1.250e6", 1_250_000), ("18446744073709551615", u64::MAX)] {
            assert_eq!(parse_whole::<u64>(text).unwrap(), value, "{text}");
        }
        for text in ["", "-1", "1.5", "1,00", "1.000", "+1.000", "2.500*2", "(3.000)", "1e19", "18446744073709551616"] {
            assert!(parse_whole::<u64>(text).is_err(), "{text}");
        }
        assert_eq!(["1", "2", "9", "1e5"].map(|text| whole_in(2..=9u16)(text).ok()), [None, Some(2), Some(9), None]);
    }

    #[test]
    fn a_number_that_is_written_for_typing_reads_back() {
        for value in [1.0, 1.125, 12.5, 999.999, 1000.0, 12_500.0, 1e6, 1.234e-7] {
            for text in [exact(value), significant(value, 6), format!("{value:?}")] {
                assert_eq!(parse_number(&text).unwrap(), value, "{text}");
            }
        }
    }

    #[test]
    fn shown_numbers() {
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(counted(1, "disc"), "1 disc");
        assert_eq!(significant(0.123_456, 3), "0.123");
        assert_eq!(significant(1.2345e-9, 3), "1.23e-9");
    }
}
