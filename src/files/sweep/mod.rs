//! The sweep file: tallies as CSV, under a comment that says which sweep they are from.

mod checkpoints;
mod parts;
mod stamp;

use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::Path,
};

pub(crate) use checkpoints::Checkpoints;
pub(crate) use parts::merge;
pub(crate) use stamp::SweepStamp;

use super::{
    FileContent, FileKind,
    rows::{self, Row},
};
use crate::{
    Space,
    error::{Result, bad_input},
    experiment::{Bin, Sweep, Tally},
    parking::{MAX_SIZES, Mixture},
};

/// A sweep's stamp or headings must be within so many bytes of its start, so that a large table is soon known for one.
const BYTES_JUDGED: usize = 1 << 16;

/// The place of each column in a sweep file.
struct Columns {
    space: usize,
    ratio: usize,
    discs: usize,
    frequency: usize,
    seed: Option<usize>,
    mixture: Option<usize>,
    /// The columns `size1`, `size2` and so on, which hold the count of each size.
    sizes: Vec<usize>,
    width: usize,
}

impl Columns {
    fn in_headings(row: &Row) -> Option<Self> {
        Some(Self {
            space: row.column("space")?,
            ratio: row.column("ratio")?,
            discs: row.column("discs")?,
            frequency: row.column("frequency")?,
            seed: row.column("seed"),
            mixture: row.column("mix"),
            sizes: (1..=MAX_SIZES).map_while(|size| row.column(&format!("size{size}"))).collect(),
            width: row.len(),
        })
    }

    /// Adds a row to the tallies, which are in order of space, mixture and ratio.
    fn read(&self, row: &Row, tallies: &mut BTreeMap<(Space, String, u64), Tally>) -> Result<()> {
        let at_row = |error| bad_input!("row {}: {error}", row.line);
        if row.len() > self.width {
            return Err(at_row(bad_input!("more fields than headings; quote a field that has a comma in it")));
        }
        let space: Space = row.field(self.space).parse().map_err(at_row)?;
        let ratio = row.number(self.ratio)?;
        space.radius_at(ratio).map_err(at_row)?;
        let named = self.mixture.map(|column| row.field(column)).filter(|text| !text.is_empty());
        let mixture = named.map_or(Ok(Mixture::PLAIN), str::parse).map_err(at_row)?;
        let bin =
            Bin { frequency: whole(row, self.frequency)?, seed: self.seed.and_then(|column| whole(row, column).ok()) };
        let discs = whole(row, self.discs)? as usize;
        if bin.frequency == 0 {
            return Ok(());
        }
        let key = (space, named.map_or(String::new(), |_| mixture.to_string()), ratio.to_bits());
        let tally = tallies.entry(key).or_insert_with(|| Tally::new(space, ratio, mixture));
        let twice = || at_row(bad_input!("{discs} discs on {space} at ratio {ratio} are listed twice"));
        if mixture.is_plain() && tally.bins.contains_key(&discs) {
            return Err(twice());
        }
        tally.bins.entry(discs).or_default().absorb(bin);
        let Some(columns) = self.sizes.get(..mixture.sizes().len()).filter(|_| !mixture.is_plain()) else {
            return Ok(());
        };
        let mut counts = [0; MAX_SIZES];
        for (count, &column) in counts.iter_mut().zip(columns) {
            *count = whole(row, column)?.min(u32::MAX.into()) as u32;
        }
        if counts.iter().map(|&count| count as usize).sum::<usize>() != discs {
            return Err(at_row(bad_input!("the counts of the sizes do not add up to {discs}")));
        }
        tally.parts.insert(counts, bin).map_or(Ok(()), |_| Err(twice()))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SweepFile {
    /// A table that another program made, or whose first line was deleted, has no stamp.
    pub stamp: Option<SweepStamp>,
    /// The tallies are in order of space, mixture and ratio.
    pub tallies: Vec<Tally>,
}

impl SweepFile {
    /// Makes the file of a sweep as far as it has got. `earlier` is the stamp of the file that it was resumed from.
    pub fn of(sweep: &Sweep, earlier: Option<&SweepStamp>) -> Self {
        let mut stamp = SweepStamp::of(sweep);
        earlier.inspect(|earlier| stamp.add_engines(earlier));
        Self { stamp: Some(stamp), tallies: sweep.tallies().cloned().collect() }
    }

    /// Counts the parkings at all its radii.
    pub fn samples(&self) -> u64 {
        self.tallies.iter().fold(0, |sum, tally| sum.saturating_add(tally.samples()))
    }

    pub fn is_unfinished(&self) -> bool {
        self.stamp.as_ref().is_some_and(|stamp| !stamp.is_finished())
    }

    pub fn read(path: &Path) -> Result<Self> {
        let content = FileContent::read(path)?;
        let outcome = match (FileKind::of(path, &content), &content) {
            (FileKind::Sweep, FileContent::Text(text)) => Self::parse(text),
            (kind, _) => Err(kind.instead_of("a sweep file")),
        };
        outcome.map_err(|error| error.in_file(path))
    }

    /// Returns whether a text has a sweep's stamp, or all four of its headings. Others ask [`FileKind`].
    pub(super) fn resembles(text: &str) -> bool {
        let start = &text[..text.floor_char_boundary(BYTES_JUDGED)];
        let mut rows = rows::rows(start);
        // A table's title may happen to have the four words, but then no name of a space stands under "space".
        let is_name = |field: &str| !field.is_empty() && field.parse::<f64>().is_err();
        let columns = rows.find_map(|row| Columns::in_headings(&row));
        let has_headings =
            columns.is_some_and(|columns| rows.next().is_none_or(|row| is_name(row.field(columns.space))));
        has_headings || stamp_line(start).is_some()
    }

    pub(super) fn starts_with_stamp(text: &str) -> bool {
        text[..text.floor_char_boundary(BYTES_JUDGED)].lines().next().and_then(stamp_line).is_some()
    }

    pub fn parse(text: &str) -> Result<Self> {
        let stamp_line = stamp_line(text);
        let stamp = stamp_line.as_deref().map(SweepStamp::parse).transpose()?;
        let mut rows = rows::rows(text);
        let columns = rows.find_map(|row| Columns::in_headings(&row));
        let columns = columns.ok_or_else(|| FileKind::Table.instead_of("a sweep file"))?;
        let (mut tallies, mut count) = (BTreeMap::new(), 0);
        for row in rows {
            columns.read(&row, &mut tallies)?;
            count += 1;
        }
        let announced = stamp_line.and_then(|line| rows::setting(&line, "rows")?.parse::<usize>().ok());
        if let Some(announced) = announced.filter(|&announced| announced != count) {
            return Err(bad_input!(
                "{announced} rows are announced but {count} follow: the file is cut short or was edited (if so, delete its first line)"
            ));
        }
        Ok(Self { stamp, tallies: tallies.into_values().collect() })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(stamp) = &self.stamp {
            let rows: usize = self.tallies.iter().map(|tally| tally.bins.len().max(tally.parts.len())).sum();
            writeln!(out, "{stamp} rows={rows}")?;
        }
        let has_mixture = self.tallies.iter().any(|tally| !tally.mixture.is_plain());
        let with_parts = self.tallies.iter().filter(|tally| !tally.parts.is_empty());
        let sizes = with_parts.map(|tally| tally.mixture.sizes().len()).max().unwrap_or(0);
        let mut table = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let headings = ["space", "ratio", "discs", "frequency", "seed"].into_iter().chain(has_mixture.then_some("mix"));
        table.write_record(headings.map(String::from).chain((1..=sizes).map(|size| format!("size{size}"))))?;
        for tally in &self.tallies {
            let mixture: Vec<_> = has_mixture.then_some(tally.mixture).into_iter().collect();
            let total = |counts: &[u32]| counts.iter().map(|&count| count as usize).sum();
            let mut rows: Vec<(usize, &[u32], _)> = match tally.parts.is_empty() {
                true => tally.bins.iter().map(|(&discs, bin)| (discs, &[][..], bin)).collect(),
                false => tally.parts.iter().map(|(counts, bin)| (total(counts), &counts[..sizes], bin)).collect(),
            };
            rows.sort_by_key(|row| row.0);
            for (discs, counts, bin) in rows {
                table.serialize((
                    tally.space,
                    tally.ratio.to_string(),
                    discs,
                    bin.frequency,
                    bin.seed,
                    &mixture,
                    counts,
                ))?;
            }
        }
        table.flush()?;
        out.write_all(table.get_ref())
    }
}

/// A link or an errand holds a sweep as the text of its file.
#[cfg(feature = "gui")]
impl serde::Serialize for SweepFile {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&super::write_text(|out| self.write(out)))
    }
}

#[cfg(feature = "gui")]
impl<'de> serde::Deserialize<'de> for SweepFile {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(from)?).map_err(serde::de::Error::custom)
    }
}

/// Finds the comment that holds the [`SweepStamp`], and returns it in lower case.
fn stamp_line(text: &str) -> Option<String> {
    let mut comments = text.lines().filter(|line| rows::is_comment(line)).map(str::to_lowercase);
    comments.find(|line| line.contains("discpark sweep version"))
}

/// Reads a count. `1,000` and `1.000` are refused: each is a thousand in some countries and one in others.
fn whole(row: &Row, column: usize) -> Result<u64> {
    let (value, field) = (row.number(column)?, row.field(column));
    let grouped = field.rsplit_once([',', '.']).is_some_and(|(_, tail)| tail.len() == 3);
    if grouped || value.fract() != 0.0 || !(0.0..=1e15).contains(&value) {
        return Err(bad_input!("row {}: '{field}' must be a whole number up to 1e15, without separators", row.line));
    }
    Ok(value as u64)
}
