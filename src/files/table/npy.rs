//! NumPy's `.npy`: a short header in Python's notation, then the elements of one array.

use serde_json::Value;

use super::{
    Column, MAX_COLUMNS, Table,
    binary::{NumberKind, NumberType, bits},
    choose_frame, too_many_columns,
};
use crate::{
    Error,
    error::{Result, bad_input},
    files::Hints,
};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// What a field of an element holds.
#[derive(Clone, Copy)]
enum Content {
    Number(NumberType),
    /// Text has a number of this type for each letter, and zeros after its end.
    Text(NumberType),
}

/// A part of each element that becomes a column.
struct Field {
    name: String,
    content: Content,
    place: std::ops::Range<usize>,
}

/// The layout of an element. That of a plain array has one field, with no name.
#[derive(Default)]
struct Element {
    fields: Vec<Field>,
    bytes: usize,
}

fn damaged() -> Error {
    bad_input!("the header of the NumPy array is damaged or cut short")
}

impl Element {
    /// Adds the fields of a type, which is a code such as `<f8` or a list of named types.
    fn add(&mut self, name: &str, description: &Value) -> Result<()> {
        match description {
            Value::String(code) => self.add_code(name, code),
            // A type may come with notes, such as its unit.
            Value::Array(pair) if pair.get(1).is_some_and(Value::is_object) => self.add(name, &pair[0]),
            Value::Array(parts) if !parts.is_empty() => parts.iter().try_for_each(|part| self.add_part(name, part)),
            _ => Err(damaged()),
        }
    }

    /// Adds one part of a record: a name, a type, and perhaps the shape of a sub-array, whose columns count from 1.
    fn add_part(&mut self, outer: &str, part: &Value) -> Result<()> {
        // A name may come after a title.
        let own = part[0].as_str().or(part[0][1].as_str()).ok_or_else(damaged)?;
        let name = if outer.is_empty() { own.into() } else { format!("{outer}_{own}") };
        let shape = if part[2].is_null() { Vec::new() } else { lengths(&part[2])? };
        match shape.into_iter().fold(1, usize::saturating_mul) {
            0 => Err(damaged()),
            1 => self.add(&name, &part[1]),
            count => (1..=count).try_for_each(|number| self.add(&format!("{name}_{number}"), &part[1])),
        }
    }

    fn add_code(&mut self, name: &str, code: &str) -> Result<()> {
        let mut letters = code.chars();
        let (is_big_endian, letter) = (letters.next() == Some('>'), letters.next().ok_or_else(damaged)?);
        if letter == 'O' {
            return Err(bad_input!("the array holds Python objects: save its numbers alone, with astype(float)"));
        }
        // The code of a time ends with its unit in brackets.
        let size: usize = letters.as_str().split('[').next().and_then(|size| size.parse().ok()).ok_or_else(damaged)?;
        let number = |kind, bytes| NumberType { kind, bytes, is_big_endian };
        let content = match (letter, size) {
            ('f', 4 | 8) => Some(Content::Number(number(NumberKind::Real, size))),
            ('i' | 'm' | 'M', 1..=8) => Some(Content::Number(number(NumberKind::Signed, size))),
            ('u' | 'b', 1..=8) => Some(Content::Number(number(NumberKind::Unsigned, size))),
            ('S', _) => Some(Content::Text(number(NumberKind::Unsigned, 1))),
            ('U', _) => Some(Content::Text(number(NumberKind::Unsigned, 4))),
            _ => None,
        };
        let start = self.bytes;
        self.bytes = start.saturating_add(size.saturating_mul(if letter == 'U' { 4 } else { 1 }));
        match content {
            _ if self.fields.len() == MAX_COLUMNS => return Err(too_many_columns()),
            Some(content) => self.fields.push(Field { name: name.into(), content, place: start..self.bytes }),
            // Padding has no name, and makes no column.
            None if name.is_empty() => {}
            // A field that cannot be read stays as an empty column, so that its name still counts.
            None => {
                let content = Content::Text(number(NumberKind::Unsigned, 1));
                self.fields.push(Field { name: name.into(), content, place: start..start });
            }
        }
        Ok(())
    }
}

impl Field {
    fn push(&self, element: &[u8], column: &mut Column) {
        let data = &element[self.place.clone()];
        match self.content {
            Content::Number(number) => number.push(data, column),
            Content::Text(letter) => {
                let codes = data.chunks_exact(letter.bytes).map(|code| letter.read(code) as u32);
                column.push_text(&codes.take_while(|&code| code != 0).filter_map(char::from_u32).collect::<String>());
            }
        }
    }
}

fn lengths(shape: &Value) -> Result<Vec<usize>> {
    let length = |length: &Value| length.as_u64()?.try_into().ok();
    shape.as_array().and_then(|shape| shape.iter().map(length).collect()).ok_or_else(damaged)
}

/// Rewrites Python's notation as JSON, in which a tuple is a list and the words are in small letters.
fn as_json(python: &str) -> String {
    let (mut json, mut letters) = (String::new(), python.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '\'' | '"' => {
                let mut text = String::new();
                while let Some(next) = letters.next().filter(|&next| next != letter) {
                    text.extend(if next == '\\' { letters.next() } else { Some(next) });
                }
                json += &Value::from(text).to_string();
            }
            ')' | ']' | '}' => {
                json.truncate(json.trim_end_matches([',', ' ']).len());
                json.push(if letter == ')' { ']' } else { letter });
            }
            '(' => json.push('['),
            // Python 2 wrote an L after a long number.
            'L' => {}
            _ => json.push(letter.to_ascii_lowercase()),
        }
    }
    json
}

/// Reads the header, and returns it with the bytes that follow it.
fn header(file: &[u8]) -> Option<(Value, &[u8])> {
    let (length, rest) = match file[MAGIC.len()..] {
        [1, _, ref rest @ ..] => rest.split_at_checked(2)?,
        [2 | 3, _, ref rest @ ..] => rest.split_at_checked(4)?,
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(bits(length, false) as usize)?;
    // Before version 3, the header is in Latin-1.
    let header = String::from_utf8(header.into()).unwrap_or_else(|_| header.iter().copied().map(char::from).collect());
    Some((serde_json::from_str(&as_json(&header)).ok()?, data))
}

pub(super) fn read(file: &[u8], hints: &Hints) -> Result<Table> {
    let (header, data) = header(file).ok_or_else(damaged)?;
    let (description, shape) = (&header["descr"], lengths(&header["shape"])?);
    let is_by_columns = header["fortran_order"].as_bool().ok_or_else(damaged)?;
    let mut element = Element::default();
    element.add("", description)?;
    if !element.fields.iter().any(|field| matches!(field.content, Content::Number(_))) {
        return Err(bad_input!("the array holds {description}, not real or whole numbers: save it with astype(float)"));
    }
    let (frames, rows, width) = match (&shape[..], element.fields.len()) {
        (&[rows], _) => (None, rows, 1),
        (&[rows, width], 1) if width > 0 => (None, rows, width),
        (&[frames, rows], 2..) if !shape.contains(&0) => (Some(frames), rows, 1),
        (&[frames, rows, width], 1) if !shape.contains(&0) => (Some(frames), rows, width),
        _ => return Err(bad_input!("an array of shape {shape:?} is no list of points: give a point a row")),
    };
    if shape.iter().try_fold(element.bytes, |bytes, &length| bytes.checked_mul(length)) != Some(data.len()) {
        return Err(bad_input!("the array's data do not match its shape {shape:?}: is the file cut short?"));
    }
    let numbers: Vec<_> = (0..frames.unwrap_or(0)).map(|frame| frame as f64).collect();
    let frame = if numbers.is_empty() { 0 } else { choose_frame(&numbers, hints)? };
    let names = (0..width).flat_map(|_| &element.fields).map(|field| field.name.as_str());
    let mut table = Table::new("a NumPy array", names)?;
    for (row, across) in (0..rows).flat_map(|row| (0..width).map(move |across| (row, across))) {
        let place = match is_by_columns {
            true => (across * rows + row) * frames.unwrap_or(1) + frame,
            false => (frame * rows + row) * width + across,
        };
        for (field, column) in element.fields.iter().zip(&mut table.columns[across..]) {
            field.push(&data[place * element.bytes..], column);
        }
    }
    Ok(Table { frames: numbers, ..table })
}
