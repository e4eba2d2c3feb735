//! NumPy's `.npy`: a short header in Python's notation, then the numbers of one array.

use super::{Table, choose_frame};
use crate::{
    error::{Result, bad_input},
    files::Hints,
};

pub(in crate::files) const MAGIC: &[u8] = b"\x93NUMPY";

/// A type of number, which NumPy names by a code such as `<f8`.
#[derive(Clone, Copy)]
struct NumberType {
    is_big_endian: bool,
    kind: char,
    bytes: usize,
}

impl NumberType {
    fn parse(code: &str) -> Result<Self> {
        let mut letters = code.chars();
        match (letters.next(), letters.next(), letters.as_str().parse()) {
            (Some(order), Some(kind @ 'f'), Ok(bytes @ (4 | 8)))
            | (Some(order), Some(kind @ ('i' | 'u' | 'b')), Ok(bytes @ (1 | 2 | 4 | 8))) => {
                Ok(Self { is_big_endian: order == '>', kind, bytes })
            }
            _ => Err(bad_input!("the array holds '{code}', not real or whole numbers: save it with astype(float)")),
        }
    }

    fn read(self, data: &[u8]) -> f64 {
        let (bytes, append) = (data[..self.bytes].iter(), |bits: u64, &byte: &u8| bits << 8 | u64::from(byte));
        let bits = if self.is_big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) };
        let unused = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            ('f', 4) => f32::from_bits(bits as u32).into(),
            ('f', _) => f64::from_bits(bits),
            ('i', _) => (((bits << unused) as i64) >> unused) as f64,
            _ => bits as f64,
        }
    }
}

struct ArrayHeader {
    /// The name and type of each field of an element. An element of a plain array has one field, with no name.
    fields: Vec<(String, NumberType)>,
    is_by_columns: bool,
    shape: Vec<usize>,
}

impl ArrayHeader {
    /// Reads the header, and returns it with the bytes that follow it.
    fn parse(file: &[u8]) -> Result<(Self, &[u8])> {
        let damaged = || bad_input!("the header of the NumPy array is damaged or cut short");
        let (length, rest) = match file[MAGIC.len()..] {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return Err(damaged()),
        };
        let (header, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
        let header = String::from_utf8_lossy(header).replace('"', "'");
        let after = |key: &str| Some(header.split_once(&format!("'{key}':"))?.1.trim_start());
        let within = |text: &str, end: char| Some(text.get(1..)?.split_once(end)?.0.to_owned());
        let types = after("descr").ok_or_else(damaged)?;
        let fields = match within(types, if types.starts_with('[') { ']' } else { '\'' }).ok_or_else(damaged)? {
            list if types.starts_with('[') => {
                let quoted: Vec<_> = list.split('\'').skip(1).step_by(2).collect();
                quoted
                    .chunks_exact(2)
                    .map(|field| Ok((field[0].into(), NumberType::parse(field[1])?)))
                    .collect::<Result<_>>()?
            }
            code => vec![(String::new(), NumberType::parse(&code)?)],
        };
        let shape = after("shape").and_then(|shape| within(shape, ')')).ok_or_else(damaged)?;
        let lengths =
            shape.split(',').map(|length| length.trim().trim_end_matches('L')).filter(|length| !length.is_empty());
        let shape = lengths.map(str::parse).collect::<Result<_, _>>().map_err(|_| damaged())?;
        Ok((Self { fields, is_by_columns: after("fortran_order").ok_or_else(damaged)?.starts_with('T'), shape }, data))
    }
}

pub(super) fn read(file: &[u8], hints: &Hints) -> Result<Table> {
    let (ArrayHeader { fields, is_by_columns, shape }, data) = ArrayHeader::parse(file)?;
    let [frames, rows, width] = match (&shape[..], fields.len()) {
        (&[rows], 1..) => [1, rows, 1],
        (&[rows, width], 1) if width > 0 => [1, rows, width],
        (&[frames, rows, width], 1) if !shape.contains(&0) => [frames, rows, width],
        _ => return Err(bad_input!("an array of shape {shape:?} is no list of points: give a point a row")),
    };
    let element: usize = fields.iter().map(|field| field.1.bytes).sum();
    if [frames, rows, width].into_iter().try_fold(element, usize::checked_mul) != Some(data.len()) {
        return Err(bad_input!("the array's data do not match its shape {shape:?}: is the file cut short?"));
    }
    let numbers: Vec<_> = (0..frames).filter(|_| shape.len() == 3).map(|frame| frame as f64).collect();
    let frame = if numbers.is_empty() { 0 } else { choose_frame(&numbers, hints)? };
    let mut table = Table::new("a NumPy array", (0..width).flat_map(|_| &fields).map(|field| field.0.as_str()))?;
    for (row, across) in (0..rows).flat_map(|row| (0..width).map(move |across| (row, across))) {
        let place =
            if is_by_columns { (across * rows + row) * frames + frame } else { (frame * rows + row) * width + across };
        let mut at = place * element;
        for (field, &(_, number)) in fields.iter().enumerate() {
            let value = number.read(&data[at..]);
            table.columns[across + field].push_number(value);
            at += number.bytes;
            if (number.kind, number.bytes) == ('f', 4) && value.is_finite() {
                table.least_error = table.least_error.max(value.abs() * f64::from(f32::EPSILON) / 2.0);
            }
        }
    }
    Ok(Table { frames: numbers, ..table })
}
