//! A lesson's words, some of which are tied to things in the picture: `[exclusion circle](exclusion-circles)`.

use std::{fmt, ops::Range, str::FromStr};

use clap::{ValueEnum, builder::PossibleValue};

use super::{Readout, action::disc_number};
use crate::{
    RegionKind,
    error::{Error, Result, bad_input},
    figure::Layer,
    parking::Stage,
};

/// The text of these keys is for people, and so keeps its capitals.
const PROSE_KEYS: [&str; 7] = ["title", "summary", "text", "try", "ask", "choices", "answer"];
/// After a backslash, each of these is just itself.
const ESCAPED: [char; 3] = ['[', ']', '\\'];

/// What pointing at some words lights up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Thing {
    Layer(Layer),
    /// Discs, labels and the sizes of a mixture are counted from 0 here, and from 1 in the file.
    Disc(usize),
    Label(usize),
    Size(usize),
    /// A kind stands for all its regions, and a stage for all its discs.
    Kind(RegionKind),
    Stage(Stage),
    /// A readout is beside the picture, not in it.
    Readout(Readout),
}

impl Thing {
    /// Says whether a layer's lines in the legend tell what this thing is.
    pub fn is_explained_by(self, layer: Layer) -> bool {
        match self {
            // An exclusion circle is most often seen as the rim of its exclusion disc.
            Self::Layer(Layer::ExclusionCircles) => matches!(layer, Layer::ExclusionCircles | Layer::ExclusionDiscs),
            Self::Layer(own) => own == layer,
            Self::Kind(_) => layer == Layer::Regions,
            Self::Stage(_) | Self::Size(_) => layer == Layer::Discs,
            Self::Disc(_) | Self::Label(_) | Self::Readout(_) => false,
        }
    }
}

impl FromStr for Thing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || {
            bad_input!(
                "'{text}' is no layer, kind of region, counter, plot, 'coarse', 'fine', 'disc N', 'size N' or 'label N'"
            )
        };
        match text.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["disc", number] => disc_number(number).map(Self::Disc),
            ["label", number] => disc_number(number).map(Self::Label),
            ["size", number] => disc_number(number).map(Self::Size),
            ["coarse"] => Ok(Self::Stage(Stage::Coarse)),
            ["fine"] => Ok(Self::Stage(Stage::Fine)),
            [name] => <Layer as ValueEnum>::from_str(name, true)
                .map(Self::Layer)
                .or_else(|_| name.parse().map(Self::Readout))
                .or_else(|_| name.parse().map(Self::Kind).map_err(|_| unknown())),
            _ => Err(unknown()),
        }
    }
}

impl fmt::Display for Thing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Layer(layer) => f.write_str(layer.to_possible_value().as_ref().map_or("", PossibleValue::get_name)),
            Self::Disc(disc) => write!(f, "disc {}", disc + 1),
            Self::Label(label) => write!(f, "label {}", label + 1),
            Self::Size(size) => write!(f, "size {}", size + 1),
            Self::Kind(kind) => write!(f, "{kind}"),
            Self::Readout(readout) => write!(f, "{readout}"),
            Self::Stage(Stage::Fine) => f.write_str("fine"),
            Self::Stage(_) => f.write_str("coarse"),
        }
    }
}

/// A stretch of text, and what it is tied to.
pub(crate) type TiedWords<'a> = (&'a str, Option<Thing>);

/// Some of a text's words, as a range of its bytes, and the thing that they light up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tie {
    pub words: Range<usize>,
    pub thing: Thing,
}

/// A text as its reader sees it, and its ties. Those are in order, and do not overlap.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Prose {
    text: String,
    ties: Vec<Tie>,
}

impl Prose {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ties: Vec::new() }
    }

    /// Reads a text of a lesson file. Version 1 ties no words, and version 2 has no escapes. Brackets that are not
    /// followed by parentheses are just text.
    pub(super) fn parse(mut rest: &str, version: u64) -> Result<Self> {
        if version == 1 {
            return Ok(Self::plain(rest));
        }
        let (mut prose, mut opening) = (Self::default(), None);
        let mut letters = rest.chars();
        while let Some(letter) = letters.next() {
            rest = letters.as_str();
            match letter {
                '\\' if version > 2 && rest.starts_with(ESCAPED) => prose.text.extend(letters.next()),
                ']' if rest.starts_with('(') => {
                    let (start, (thing, after)) = (opening.take().zip(rest[1..].split_once(')')))
                        .ok_or_else(|| bad_input!("words are tied to a thing as in [these words](discs)"))?;
                    prose.text.remove(start);
                    prose.ties.push(Tie { words: start..prose.text.len(), thing: thing.parse()? });
                    letters = after.chars();
                }
                _ => {
                    if letter == '[' {
                        opening = Some(prose.text.len());
                    }
                    prose.text.push(letter);
                }
            }
        }
        Ok(prose)
    }

    /// Writes the text as the latest version of the format has it, with a backslash only where one is needed.
    pub(super) fn written(&self) -> String {
        let mut written = String::new();
        for (words, thing) in self.spans() {
            written.extend(thing.map(|_| '['));
            for (at, letter) in words.char_indices() {
                let next = words[at..].chars().nth(1);
                let needs_escape = match letter {
                    '\\' => next.is_none_or(|next| ESCAPED.contains(&next)),
                    '[' => thing.is_some(),
                    ']' => next == Some('('),
                    _ => false,
                };
                written.extend(needs_escape.then_some('\\'));
                written.push(letter);
            }
            written.extend(thing.map(|thing| format!("]({thing})")));
        }
        written
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn ties(&self) -> &[Tie] {
        &self.ties
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// Splits the text, so that the words that are tied to things stand apart.
    pub fn spans(&self) -> Vec<TiedWords<'_>> {
        let (mut spans, mut done) = (Vec::new(), 0);
        for Tie { words, thing } in &self.ties {
            spans.extend([(&self.text[done..words.start], None), (&self.text[words.clone()], Some(*thing))]);
            done = words.end;
        }
        spans.push((&self.text[done..], None));
        spans
    }

    /// Takes the text as it is after some typing, and keeps each tie on its words. The typing ended at the byte `caret`
    /// of the new text, which settles where it was if the letters around it are the same as those typed.
    pub fn retype(&mut self, new: &str, caret: usize) {
        let after_caret = new.get(caret..).unwrap_or_default();
        let tail = length_in_common(self.text.chars().rev(), after_caret.chars().rev());
        let (old_end, new_end) = (self.text.len() - tail, new.len() - tail);
        let head = length_in_common(self.text[..old_end].chars(), new[..new_end].chars());
        self.ties.retain_mut(|Tie { words, .. }| {
            let moved = |place: usize| place + new_end - old_end;
            *words = match (words.start, words.end) {
                (_, end) if end <= head => return true,
                (start, end) if start >= old_end => moved(start)..moved(end),
                (start, end) if start <= head && end >= old_end => start..moved(end),
                // The typing took the place of one end of the words, or of both.
                (start, _) if start < head => start..head,
                (_, end) => new_end..moved(end.max(old_end)),
            };
            words.start < words.end
        });
        self.text = new.into();
    }

    /// Finds the words that a selection of bytes stands for: itself without the spaces at its ends, or if it is empty
    /// the word that it is in.
    pub fn words_at(&self, selection: Range<usize>) -> Option<Range<usize>> {
        let selected = self.text.get(selection.clone())?;
        let words = if selected.is_empty() {
            let is_of_word = |letter: char| letter.is_alphanumeric() || letter == '-';
            let (before, after) = self.text.split_at(selection.start);
            before.trim_end_matches(is_of_word).len()..self.text.len() - after.trim_start_matches(is_of_word).len()
        } else {
            selection.end - selected.trim_start().len()..selection.start + selected.trim_end().len()
        };
        (words.start < words.end).then_some(words)
    }

    /// Ties some words to a thing, or with none unties them. Any tie that has some of those words goes.
    pub fn tie(&mut self, words: Range<usize>, thing: Option<Thing>) {
        if self.text.get(words.clone()).is_none_or(str::is_empty) {
            return;
        }
        self.ties.retain(|tie| tie.words.end <= words.start || tie.words.start >= words.end);
        self.ties.extend(thing.map(|thing| Tie { words, thing }));
        self.ties.sort_by_key(|tie| (tie.words.start, tie.words.end));
    }

    /// Gives each tie the thing that `replace` has for its own. A tie for which there is none goes, and its words stay.
    pub(super) fn retie(&mut self, replace: impl Fn(Thing) -> Option<Thing>) {
        self.ties.retain_mut(|tie| replace(tie.thing).map(|thing| tie.thing = thing).is_some());
    }
}

/// Counts the bytes of the letters that two texts start with alike.
fn length_in_common(first: impl Iterator<Item = char>, second: impl Iterator<Item = char>) -> usize {
    first.zip(second).take_while(|(a, b)| a == b).map(|(letter, _)| letter.len_utf8()).sum()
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
        assert_eq!(Prose::parse("On [8,8], [this one](Disc 2).", 2).unwrap().spans(), tied);
        assert!(Prose::parse("[a](nothing)", 2).is_err() && Prose::parse("a](discs)", 2).is_err());
    }

    #[test]
    fn a_backslash_is_an_escape_from_version_3_on() {
        let text = r"\pi [a\](discs)";
        assert_eq!(Prose::parse(text, 2).unwrap().spans()[1], (r"a\", Some(Thing::Layer(Layer::Discs))));
        assert_eq!(Prose::parse(text, 3).unwrap(), Prose::plain(r"\pi [a](discs)"));
    }

    #[test]
    fn a_tie_stays_on_its_words_while_the_text_is_typed() {
        // The bar is the caret.
        for (typed, written) in [
            ("a d|disc here", "a d[disc](tile) here"),
            ("a disc |  here", "a [disc](tile)   here"),
            ("a diö|sc here", "a [diösc](tile) here"),
            ("a ring| here", "a [ring](tile) here"),
            ("a di|re", "a [di](tile)re"),
            ("|sc here", "[sc](tile) here"),
            ("a | here", "a  here"),
            ("x|", "x"),
        ] {
            let mut prose = Prose::parse("a [disc](tile) here", 3).unwrap();
            prose.retype(&typed.replace('|', ""), typed.find('|').unwrap());
            assert_eq!(prose.written(), written);
        }
    }
}
