//! Numbers as the binary formats store them.

use super::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberKind {
    Real,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct NumberType {
    pub kind: NumberKind,
    /// A real number has 4 or 8 bytes, and a whole one from 1 to 8.
    pub bytes: usize,
    pub is_big_endian: bool,
}

impl NumberType {
    /// Reads the number at the start of `data`, which the caller has checked to be long enough.
    pub fn read(self, data: &[u8]) -> f64 {
        let bits = bits(&data[..self.bytes], self.is_big_endian);
        let unused = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (NumberKind::Real, 4) => f32::from_bits(bits as u32).into(),
            (NumberKind::Real, _) => f64::from_bits(bits),
            (NumberKind::Signed, _) => (((bits << unused) as i64) >> unused) as f64,
            (NumberKind::Unsigned, _) => bits as f64,
        }
    }

    /// Adds the number at the start of `data` to a column, and notes its rounding if it has single precision.
    pub fn push(self, data: &[u8], column: &mut Column) {
        let value = self.read(data);
        column.push_number(value);
        if (self.kind, self.bytes) == (NumberKind::Real, 4) && value.is_finite() {
            column.least_error = column.least_error.max(value.abs() * f64::from(f32::EPSILON) / 2.0);
        }
    }
}

/// Joins up to eight bytes into a whole number.
pub(super) fn bits(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}
