//! A lesson's words, some of which are tied to things in the picture: `[exclusion circle](exclusion-circles)`.

use std::str::FromStr;

use clap::ValueEnum;

use super::action::disc_number;
use crate::{
    RegionKind,
    error::{Error, Result, bad_input},
    figure::Layer,
    parking::Stage,
};

/// The text of these keys is for people, and so keeps its capitals.
const PROSE_KEYS: [&str; 7] = ["title", "summary", "text", "try", "ask", "choices", "answer"];

/// What pointing at some words lights up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Thing {
    Layer(Layer),
    /// Discs and labels are counted from 0 here, and from 1 in the file.
    Disc(usize),
    Label(usize),
    /// A kind stands for all its regions, and a stage for all its discs.
    Kind(RegionKind),
    Stage(Stage),
}

impl FromStr for Thing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || bad_input!("'{text}' is no layer, kind of region, 'coarse', 'fine', 'disc N' or 'label N'");
        match text.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["disc", number] => disc_number(number).map(Self::Disc),
            ["label", number] => disc_number(number).map(Self::Label),
            ["coarse"] => Ok(Self::Stage(Stage::Coarse)),
            ["fine"] => Ok(Self::Stage(Stage::Fine)),
            [name] => <Layer as ValueEnum>::from_str(name, true)
                .map(Self::Layer)
                .or_else(|_| name.parse().map(Self::Kind).map_err(|_| unknown())),
            _ => Err(unknown()),
        }
    }
}

/// A stretch of text, and what it is tied to.
pub(crate) type TiedWords<'a> = (&'a str, Option<Thing>);

/// Splits a text into spans. Brackets that are not followed by parentheses are just text.
pub(super) fn spans(mut text: &str) -> Result<Vec<TiedWords<'_>>> {
    let mut spans = Vec::new();
    while let Some((before, after)) = text.split_once("](") {
        let ((plain, words), (thing, rest)) = before
            .rsplit_once('[')
            .zip(after.split_once(')'))
            .ok_or_else(|| bad_input!("words are tied to a thing as in [these words](discs)"))?;
        spans.extend([(plain, None), (words, Some(thing.parse()?))]);
        text = rest;
    }
    spans.push((text, None));
    Ok(spans)
}

/// Lower-cases everything but prose, byte for byte, so that places in the text stay the same.
pub(super) fn lower_case_settings(mut text: &str) -> String {
    let mut lower = String::with_capacity(text.len());
    let mut is_prose = false;
    while let Some(start) = text.find(['=', '#', '"', '\'']) {
        let (before, rest) = text.split_at(start);
        let (token, rest) = rest.split_at(length_of_token(rest));
        if token == "=" {
            let key = before.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
            is_prose = PROSE_KEYS.iter().any(|known| known.eq_ignore_ascii_case(key));
        }
        lower += &before.to_ascii_lowercase();
        lower += &if is_prose { token.to_owned() } else { token.to_ascii_lowercase() };
        text = rest;
    }
    lower + &text.to_ascii_lowercase()
}

/// Measures the equals sign, comment or TOML string that `text` starts with.
fn length_of_token(text: &str) -> usize {
    let Some(quote) = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| text.starts_with(quote)) else {
        return if text.starts_with('#') { text.find('\n').unwrap_or(text.len()) } else { 1 };
    };
    let mut letters = text.char_indices().skip(quote.len());
    while let Some((at, letter)) = letters.next() {
        if text[at..].starts_with(quote) {
            // A long string may end in quotes of its own.
            let extra =
                if quote.len() > 1 { text[at + 3..].chars().take_while(|&next| next == letter).count() } else { 0 };
            return at + quote.len() + extra;
        } else if letter == '\\' && quote.starts_with('"') {
            letters.next();
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_prose_keeps_its_capitals() {
        let text = r#"Text = """A "B" = C"""" # It's
Label = [{ Text = 'D\', At = ["PI"] }]
Choices = [
  "E \" F", "G"]
Space = "Sphere""#;
        let lower = r#"text = """A "B" = C"""" # It's
label = [{ text = 'D\', at = ["pi"] }]
choices = [
  "E \" F", "G"]
space = "sphere""#;
        assert_eq!(lower_case_settings(text), lower);
    }

    #[test]
    fn words_are_tied_to_things() {
        let tied = [("On [8,8], ", None), ("this one", Some(Thing::Disc(1))), (".", None)];
        assert_eq!(spans("On [8,8], [this one](Disc 2).").unwrap(), tied);
        assert!(spans("[a](nothing)").is_err() && spans("a](discs)").is_err());
    }
}
