//! HOOMD-blue's GSD: a header, an index of chunks, and a list of their names. A chunk is one array of one frame.

use glam::DVec3;

use super::{
    SimulationBox, Table,
    binary::{NumberKind, NumberType, bits},
    choose_frame,
};
use crate::{
    Error,
    error::{Result, bad_input},
    files::Hints,
};

pub(super) const MAGIC: &[u8] = &0x65DF_65DF_65DF_65DF_u64.to_le_bytes();
const HEADER_BYTES: usize = 256;
const ENTRY_BYTES: usize = 32;
/// The header gives the size of the list of names in blocks of this many bytes.
const NAME_BLOCK_BYTES: u64 = 64;
/// The header names the schema in these bytes.
const SCHEMA: std::ops::Range<usize> = 112..176;
/// These chunks become columns with these headings, in this order.
const COLUMNS: [(&str, &[&str]); 3] =
    [("particles/typeid", &["typeid"]), (POSITIONS, &["x", "y", "z"]), ("particles/diameter", &["diameter"])];
const POSITIONS: &str = "particles/position";
/// A file with no box has this one: three sides, and then three tilts.
const UNIT_BOX: [f64; 6] = [1.0, 1.0, 1.0, 0.0, 0.0, 0.0];

struct GsdFile<'a> {
    bytes: &'a [u8],
    entries: Vec<&'a [u8]>,
    names: Vec<&'a [u8]>,
}

struct Chunk<'a> {
    rows: u64,
    width: usize,
    number: NumberType,
    data: &'a [u8],
}

fn damaged() -> Error {
    bad_input!("the GSD file is damaged or cut short")
}

/// Reads the eight bytes at a place in the header or in an entry.
fn long_at(bytes: &[u8], place: usize) -> u64 {
    bits(&bytes[place..place + 8], false)
}

/// Returns the bytes of `count` items of a size, if the file has them all.
fn stretch(file: &[u8], start: u64, count: u64, size: u64) -> Option<&[u8]> {
    file.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(count.checked_mul(size)?).ok()?)
}

impl<'a> GsdFile<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let header = bytes.get(..HEADER_BYTES).ok_or_else(damaged)?;
        if !header[SCHEMA].starts_with(b"hoomd\0") {
            return Err(bad_input!("this GSD file does not have HOOMD-blue's schema, which is the only one read"));
        }
        let list = |place, size| stretch(bytes, long_at(header, place), long_at(header, place + 8), size);
        let (index, names) = list(8, ENTRY_BYTES as u64).zip(list(24, NAME_BLOCK_BYTES)).ok_or_else(damaged)?;
        // An entry that points nowhere ends the index.
        let entries = index.chunks_exact(ENTRY_BYTES).take_while(|entry| long_at(entry, 16) != 0).collect();
        Ok(Self { bytes, entries, names: names.split(|&byte| byte == 0).filter(|name| !name.is_empty()).collect() })
    }

    fn frames(&self) -> Vec<f64> {
        let mut frames: Vec<_> = self.entries.iter().map(|entry| long_at(entry, 0) as f64).collect();
        frames.dedup();
        frames
    }

    /// Finds a frame's chunk. A frame that lacks it has that of frame 0.
    fn chunk(&self, frame: u64, name: &str) -> Result<Option<Chunk<'a>>> {
        let is_named = |entry: &[u8]| self.names.get(bits(&entry[28..30], false) as usize) == Some(&name.as_bytes());
        let in_frame = |frame| self.entries.iter().find(|entry| long_at(entry, 0) == frame && is_named(entry));
        let Some(entry) = in_frame(frame).or(in_frame(0)) else { return Ok(None) };
        let (kind, bytes) = match entry[30] {
            code @ 1..=4 => (NumberKind::Unsigned, 1 << (code - 1)),
            code @ 5..=8 => (NumberKind::Signed, 1 << (code - 5)),
            code @ 9..=10 => (NumberKind::Real, 4 << (code - 9)),
            _ => return Err(damaged()),
        };
        let (rows, width) = (long_at(entry, 8), bits(&entry[24..28], false));
        let data = stretch(self.bytes, long_at(entry, 16), rows, width * bytes as u64).ok_or_else(damaged)?;
        Ok(Some(Chunk { rows, width: width as usize, number: NumberType { kind, bytes, is_big_endian: false }, data }))
    }

    fn numbers(&self, frame: u64, name: &str) -> Result<Option<Vec<f64>>> {
        let read = |Chunk { number, data, .. }| data.chunks_exact(number.bytes).map(|at| number.read(at)).collect();
        Ok(self.chunk(frame, name)?.map(read))
    }

    /// Reads the box, which is periodic and has the origin in its middle.
    fn cell(&self, frame: u64) -> Result<SimulationBox> {
        let numbers = self.numbers(frame, "configuration/box")?.unwrap_or(UNIT_BOX.into());
        let [x, y, z, xy, xz, yz] = numbers[..] else { return Err(damaged()) };
        let sides = [DVec3::X * x, DVec3::new(xy, 1.0, 0.0) * y, DVec3::new(xz, yz, 1.0) * z];
        let is_flat = self.numbers(frame, "configuration/dimensions")? == Some(vec![2.0]);
        let diagonal = sides[0] + sides[1] + if is_flat { DVec3::ZERO } else { sides[2] };
        Ok(SimulationBox::new(-diagonal / 2.0, sides, [true; 3]))
    }
}

pub(super) fn read(bytes: &[u8], hints: &Hints) -> Result<Table> {
    let file = GsdFile::open(bytes)?;
    let frames = file.frames();
    let frame = frames.get(choose_frame(&frames, hints)?).map_or(0, |&frame| frame as u64);
    let count = file.numbers(frame, "particles/N")?.and_then(|count| count.first().copied()).unwrap_or(0.0) as u64;
    let mut table = Table::new("a GSD file", [])?;
    for (name, headings) in COLUMNS {
        // A chunk of frame 0 does not hold for a frame with another number of particles.
        let Some(chunk) = file.chunk(frame, name)?.filter(|chunk| chunk.rows == count) else {
            if name == POSITIONS {
                return Err(bad_input!("frame {frame} of the GSD file has no positions"));
            }
            continue;
        };
        if chunk.width != headings.len() {
            return Err(damaged());
        }
        let mut columns = Table::new("", headings.iter().copied())?.columns;
        for (place, data) in chunk.data.chunks_exact(chunk.number.bytes).enumerate() {
            chunk.number.push(data, &mut columns[place % chunk.width]);
        }
        table.columns.extend(columns);
    }
    Ok(Table { frames, cell: Some(file.cell(frame)?), ..table })
}
