//! The names of spaces, as they are typed and written.

use std::{fmt, str::FromStr};

use glam::DVec2;

use super::{Gluing, Kind, Rectangle, Space, TABLE, Walls};
use crate::{
    error::{Error, Result, bad_input},
    text::{exact, parse_number, significant},
};

/// A field of view has this name, and the name of a space whose walls stop rims ends in `INSIDE`.
const FIELD: &str = "field";
const INSIDE: &str = "inside";

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Kind::Tiling(row) => f.pad(TABLE[usize::from(row)].2),
            Kind::Sphere(radius) => f.pad(&format!("sphere:{}", exact(radius.get()))),
            Kind::Rectangle(rectangle) => {
                let [width, height] = rectangle.sides().to_array().map(exact);
                let shift = rectangle.shift_text();
                f.pad(&match rectangle.walls() {
                    Walls::StopCentres => format!("{}:{width}x{height}{shift}", rectangle.gluing),
                    Walls::StopRims => format!("{}:{width}x{height}:{INSIDE}", rectangle.gluing),
                    Walls::EndTheView => format!("{FIELD}:{width}x{height}"),
                })
            }
        }
    }
}

impl Space {
    /// Names the space as running text does, such as `Klein bottle 5 × 2`, where its typed name would be out of place.
    pub(crate) fn in_words(self) -> String {
        self.in_words_with(|length| significant(length, 6))
    }

    /// Names the space in words that can be typed back, since they have every digit of its size.
    #[cfg(any(feature = "gui", test))]
    pub(crate) fn in_exact_words(self) -> String {
        self.in_words_with(exact)
    }

    fn in_words_with(self, figure: fn(f64) -> String) -> String {
        match self.0 {
            _ if self == Self::PROJECTIVE => "projective plane".into(),
            _ if Self::NAMED.contains(&self) => self.to_string(),
            Kind::Tiling(row) => format!("{}-gon", TABLE[usize::from(row)].0),
            Kind::Sphere(radius) => format!("sphere of radius {}", figure(radius.get())),
            Kind::Rectangle(rectangle) => {
                let [width, height] = rectangle.sides().to_array().map(figure);
                let shift = (rectangle.shift() != 0.0).then(|| format!(" shifted by {}", figure(rectangle.shift())));
                let noun = rectangle.gluing.noun();
                match rectangle.walls() {
                    Walls::StopCentres => format!("{noun} {width} × {height}{}", shift.unwrap_or_default()),
                    Walls::StopRims => format!("{noun} {width} × {height} ({INSIDE})"),
                    Walls::EndTheView => format!("{FIELD} {width} × {height}"),
                }
            }
        }
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Space {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase().replace(char::is_whitespace, "");
        let lower = lower.replace("ofradius", ":").replace("shiftedby", "+");
        let ending = |ending: String| lower.strip_suffix(&ending).filter(|name| !name.contains(INSIDE));
        if let Some(name) = ending(format!(":{INSIDE}")).or(ending(format!("({INSIDE})"))) {
            return name.parse::<Self>()?.inside();
        } else if let Some(size) = lower.strip_prefix(FIELD) {
            let field = Rectangle::parse(Gluing::Box, size.trim_start_matches(':'));
            let field = field.map_err(|error| bad_input!("space '{}': {error}", text.trim()))?;
            return Ok(field.with_walls(Walls::EndTheView).space());
        }
        // In words, a rectangle's size follows its name with no colon.
        let in_words = || Some(lower.split_at(lower.find(|letter: char| letter.is_ascii_digit())?));
        let parts = lower.split_once(':').or_else(|| in_words().filter(|(name, _)| gluing_named(name).is_some()));
        let (name, size) = parts.map_or((&lower[..], None), |(name, size)| (name, Some(size)));
        let name = name.replace(['[', ']', '{', '}', '(', ')'], "").replace(';', ",");
        let space = match (gluing_named(&name), tiling_named(&name), size) {
            (Some(gluing), _, None) => Ok(Rectangle::usual(gluing).space()),
            (Some(gluing), _, Some(size)) => Rectangle::parse(gluing, size).map(Rectangle::space),
            (_, Some(space), None) => Ok(space),
            (_, Some(Self::SPHERE), Some(radius)) => parse_number(radius).and_then(Self::sphere),
            (_, Some(space), Some(_)) => Err(bad_input!("{space} has one size only; spheres and rectangles take any")),
            (None, None, _) => return Err(unknown(text)),
        };
        space.map_err(|error| bad_input!("space '{}': {error}", text.trim()))
    }
}

crate::text::serde_as_text!(Space);

fn unknown(text: &str) -> Error {
    let tilings = TABLE.map(|row| row.2).join("  ");
    let rectangles = Gluing::ALL.map(|gluing| format!("{gluing}:WxH")).join("  ");
    bad_input!("unknown space '{text}': use one of {tilings}  sphere:R  {rectangles}  torus:WxH+S  {FIELD}:WxH")
}

fn tiling_named(name: &str) -> Option<Space> {
    let even = |p: &str| p == "p" || p.parse::<u32>().is_ok_and(|p| p > 0 && p % 2 == 0);
    if name.strip_suffix(",2").is_some_and(even) || name == "projectiveplane" {
        return Some(Space::PROJECTIVE);
    }
    let is_polygon = |p| name == format!("{p}-gon") && p >= 12;
    let row = TABLE.iter().position(|&(p, q, known)| name == known || name == format!("{p},{q}") || is_polygon(p))?;
    Space::tilings().nth(row)
}

fn gluing_named(name: &str) -> Option<Gluing> {
    match name.replace(['-', '_'], "").replace('ö', "oe").replace("mob", "moeb").as_str() {
        "moebiusband" | "moebiusstrip" => Some(Gluing::Moebius),
        name => Gluing::ALL.into_iter().find(|gluing| gluing.to_string().replace('-', "") == name),
    }
}

impl Rectangle {
    /// Returns the `+S` that ends the name of a shifted torus, or an empty string if there is no shift.
    pub fn shift_text(self) -> String {
        match self.shift() {
            0.0 => String::new(),
            shift => format!("{}{}", if shift > 0.0 { "+" } else { "" }, exact(shift)),
        }
    }

    /// Reads a rectangle's size from text of the form `WxH` or `WxH+S`.
    pub fn parse(gluing: Gluing, size: &str) -> Result<Self> {
        let size = size.to_lowercase().replace('×', "x").replace('−', "-");
        let times = size.match_indices('x').map(|(at, _)| at).find(|&at| !size[at..].starts_with("xp"));
        let times = times.ok_or_else(|| bad_input!("give the width and the height, as in {gluing}:3x2"))?;
        let (width, rest) = (&size[..times], &size[times + 1..]);
        // The shift starts at the first sign that follows a complete number. That skips signs in brackets and in
        // exponents.
        let is_shift = |&at: &usize| parse_number(&rest[..at]).is_ok();
        let (height, shift) = match rest.match_indices(['+', '-']).map(|(at, _)| at).find(is_shift) {
            Some(at) => (&rest[..at], rest[at..].trim_start_matches('+')),
            None => (rest, "0"),
        };
        Self::new(gluing, DVec2::new(parse_number(width)?, parse_number(height)?), parse_number(shift)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_words_can_be_typed_back() {
        let more = ["torus:3x2-0.5", "sphere:1e-7", "moebius:1.23456789x2", "cylinder:3x2:inside", "field:3x2"]
            .map(|name| name.parse().unwrap());
        for space in Space::tilings().chain(Space::sized()).chain(more) {
            let words = space.in_exact_words();
            assert_eq!(space.to_string().parse::<Space>().unwrap(), space);
            assert!(!words.contains([':', ',']) && words.parse::<Space>().unwrap() == space, "{words}");
        }
    }

    #[test]
    fn names_in_any_spelling() {
        let cases = [
            ("SPHERE", "sphere"),
            ("[p,2]", "projective"),
            ("6,2", "projective"),
            ("{ 4, 4 }", "square"),
            ("sphere:1", "sphere"),
            ("Sphere: 6371", "sphere:6371"),
            ("torus", "torus:5x2"),
            ("Torus:2,5 × 3 + 0,5", "torus:2.5x3+0.5"),
            ("torus:1e+3x2E+1-1e-3", "torus:1000x20-0.001"),
            ("torus:2x3+-1", "torus:2x3-1"),
            ("torus:2x3+0", "torus:2x3"),
            ("box:exp(0)x(1+2)", "box:1x3"),
            ("Klein bottle:1e-9x1e-6", "klein-bottle:1e-9x1e-6"),
            ("Möbius band:1e9x1e6", "moebius:1e9x1e6"),
            ("mobius", "moebius:5x2"),
        ];
        for (text, name) in cases {
            let space: Space = text.parse().unwrap();
            assert_eq!((space.to_string().as_str(), name.parse().ok()), (name, Some(space)));
        }
    }

    #[test]
    fn refusals_name_their_cause() {
        let cases = [
            ("", "unknown"),
            ("3,2", "unknown"),
            ("24,24", "unknown"),
            ("cone:1x1", "unknown"),
            ("square:2", "one size"),
            ("box:2", "width and the height"),
            ("box:2x", "not a number"),
            ("box:2x3x4", "not a number"),
            ("box:0x1", "the width"),
            ("box:1x-1", "the height"),
            ("torus:2e9x2e9", "1e9"),
            ("torus:1x1001", "1000 to 1"),
            ("torus:1x1+1e300", "shift"),
            ("cylinder:2x1+1", "only a torus"),
            ("sphere:1e-10", "1e-9"),
            ("sphere:nan", "number"),
        ];
        for (text, cause) in cases {
            let message = text.parse::<Space>().unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
