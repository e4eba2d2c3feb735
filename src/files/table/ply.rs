//! The vertices of a PLY file, in text or in binary.
//!
//! The library reads the header. The vertices then go straight into columns, as the rows and records of other formats do.

use ply_rs_bw::{
    parser::{Parser, Reader},
    ply::{DefaultElement, ElementDef, Encoding, PropertyType, ScalarType},
};

use super::{
    Lines, Table,
    binary::{NumberKind, NumberType},
};
use crate::{
    error::{Result, bad_input},
    files::rows::Separator,
    progress::Progress,
};

const HEADER_END: &[u8] = b"\nend_header";

pub(super) fn resembles(bytes: &[u8]) -> bool {
    bytes.starts_with(b"ply\n") || bytes.starts_with(b"ply\r\n")
}

/// Splits a file into its header and what follows the header's last line.
fn split(file: &[u8]) -> Option<(&[u8], &[u8])> {
    let last = file.windows(HEADER_END.len()).position(|word| word == HEADER_END)? + 1;
    let length = file[last..].iter().position(|&byte| byte == b'\n')? + 1;
    Some(file.split_at(last + length))
}

/// Lists the types of an element's properties, none of which may be a list.
fn number_types(element: &ElementDef, is_big_endian: bool) -> Result<Vec<NumberType>> {
    let number = |property: &PropertyType| {
        let (kind, bytes) = match property {
            PropertyType::Scalar(ScalarType::Char) => (NumberKind::Signed, 1),
            PropertyType::Scalar(ScalarType::UChar) => (NumberKind::Unsigned, 1),
            PropertyType::Scalar(ScalarType::Short) => (NumberKind::Signed, 2),
            PropertyType::Scalar(ScalarType::UShort) => (NumberKind::Unsigned, 2),
            PropertyType::Scalar(ScalarType::Int) => (NumberKind::Signed, 4),
            PropertyType::Scalar(ScalarType::UInt) => (NumberKind::Unsigned, 4),
            PropertyType::Scalar(ScalarType::Float) => (NumberKind::Real, 4),
            PropertyType::Scalar(ScalarType::Double) => (NumberKind::Real, 8),
            PropertyType::List(..) => {
                return Err(bad_input!("a PLY file with lists before or among its vertices is not read"));
            }
        };
        Ok(NumberType { kind, bytes, is_big_endian })
    };
    element.properties.values().map(|property| number(&property.data_type)).collect()
}

pub(super) fn read(file: &[u8], progress: &Progress) -> Result<Table> {
    let (head, mut body) = split(file).ok_or_else(|| bad_input!("the header of the PLY file is cut short"))?;
    let head = String::from_utf8_lossy(head);
    let header = Parser::<DefaultElement>::new().read_header(&mut Reader::new(head.as_bytes())).map_err(|error| {
        bad_input!("the header of the PLY file is damaged: {}", error.to_string().lines().next().unwrap_or(""))
    })?;
    let vertices = header.elements.get("vertex").filter(|vertices| !vertices.properties.is_empty());
    let vertices = vertices.ok_or_else(|| bad_input!("the PLY file has no vertices"))?;
    let earlier = header.elements.values().take_while(|element| element.name != vertices.name);
    let cut_short = || bad_input!("the PLY file announces {} vertices, but is cut short", vertices.count);
    let is_big_endian = header.encoding == Encoding::BinaryBigEndian;
    let numbers = number_types(vertices, is_big_endian)?;
    let mut table = Table::new("the vertices of a PLY file", vertices.properties.keys().map(String::as_str))?;

    if header.encoding == Encoding::Ascii {
        let text = String::from_utf8_lossy(body);
        let mut lines = Lines { rest: &text, line: head.lines().count() + 1 };
        earlier.for_each(|element| lines.by_ref().take(element.count).for_each(drop));
        table.fill(Separator::Spaces.rows(lines.rest, lines.line).take(vertices.count), vertices.count, progress)?;
        return if table.len() == vertices.count { Ok(table) } else { Err(cut_short()) };
    }
    let size = |numbers: &[NumberType]| numbers.iter().map(|number| number.bytes).sum::<usize>();
    for element in earlier {
        let bytes = size(&number_types(element, is_big_endian)?).saturating_mul(element.count);
        body = body.get(bytes..).ok_or_else(cut_short)?;
    }
    let records = body.get(..size(&numbers).saturating_mul(vertices.count)).ok_or_else(cut_short)?;
    for mut record in records.chunks_exact(size(&numbers)) {
        for (number, column) in numbers.iter().zip(&mut table.columns) {
            number.push(record, column);
            record = &record[number.bytes..];
        }
    }
    Ok(table)
}
