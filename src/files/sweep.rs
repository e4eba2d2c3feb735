//! The sweep file: tallies as CSV, under a comment that says which sweep they are from.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{
    read_text,
    rows::{self, Row},
};
use crate::{
    Space,
    error::{Result, bad_input},
    experiment::{Bin, Plan, Shard, Sweep, Tally},
    parking::{MAX_SIZES, Mixture},
};

/// The latest version. Version 1 has no mixtures, and is still written for equal discs.
const VERSION: u64 = 2;

/// Two files are parts of one sweep if they share all of these but the first. Each version draws from the same law.
const SETTINGS: [&str; 6] = ["engine", "seed", "samples", "n_coarse", "radii", "plan"];

/// What a file says about its sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    version: u64,
    /// The values of [`SETTINGS`].
    settings: [String; 6],
    shard: Shard,
    /// How many of the radii are done.
    finished: usize,
}

impl Stamp {
    fn new(plan: &Plan, finished: usize) -> Self {
        let settings = [
            env!("CARGO_PKG_VERSION").to_owned(),
            plan.seed.to_string(),
            plan.samples.to_string(),
            plan.switch.to_string(),
            plan.radii.len().to_string(),
            format!("{:016x}", plan.fingerprint()),
        ];
        Self { version: if plan.mixture.is_plain() { 1 } else { VERSION }, settings, shard: plan.shard, finished }
    }

    fn parse(line: &str) -> Result<Self> {
        let value =
            |key| rows::setting(line, key).ok_or_else(|| bad_input!("the '# discpark sweep' line lacks {key}="));
        let Ok(version @ 1..=VERSION) = value("version")?.parse() else {
            return Err(bad_input!(
                "sweep format version {} is not one that this discpark reads: please upgrade",
                value("version")?
            ));
        };
        let mut settings = SETTINGS.map(String::from);
        for (setting, key) in settings.iter_mut().zip(SETTINGS) {
            *setting = value(key)?.to_owned();
        }
        let finished = value("finished")?.parse().map_err(|_| bad_input!("finished= must be a count"))?;
        Ok(Self { version, settings, shard: value("shard")?.parse()?, finished })
    }

    #[cfg(feature = "gui")]
    pub fn switch(&self) -> Option<crate::parking::Switch> {
        self.settings[3].parse().ok().filter(|switch: &crate::parking::Switch| switch.must_end().is_ok())
    }

    pub fn is_finished(&self) -> bool {
        self.finished.to_string() == self.settings[4]
    }

    /// Notes that some samples are from the versions that another stamp names. Their seeds are for those.
    fn add_engines(&mut self, other: &Self) {
        let engines: BTreeSet<_> = [&*self, other].into_iter().flat_map(|stamp| stamp.settings[0].split('+')).collect();
        self.settings[0] = Vec::from_iter(engines).join("+");
    }

    /// The first setting in which two sweeps differ.
    fn difference(&self, other: &Self) -> Option<String> {
        let i = (1..SETTINGS.len()).find(|&i| self.settings[i] != other.settings[i])?;
        Some(match SETTINGS[i] {
            "plan" => "other spaces, ratios or sizes".to_owned(),
            key => format!("{key} {}, not {}", self.settings[i], other.settings[i]),
        })
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "# discpark sweep version={}", self.version)?;
        SETTINGS.iter().zip(&self.settings).try_for_each(|(key, value)| write!(f, " {key}={value}"))?;
        write!(f, " shard={} finished={}", self.shard, self.finished)
    }
}

/// Which column of a sweep file is which.
struct Columns {
    space: usize,
    ratio: usize,
    discs: usize,
    frequency: usize,
    seed: Option<usize>,
    mixture: Option<usize>,
    /// Those of the counts of each size.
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
    /// Files from elsewhere have none.
    pub stamp: Option<Stamp>,
    /// By space, then ratio.
    pub tallies: Vec<Tally>,
}

impl SweepFile {
    /// The finished part of a sweep.
    pub fn of(sweep: &Sweep) -> Self {
        Self { stamp: Some(Stamp::new(&sweep.plan, sweep.finished.len())), tallies: sweep.finished.clone() }
    }

    /// The same file, for a sweep that was resumed from another.
    pub fn resumed_from(mut self, earlier: Option<&Stamp>) -> Self {
        if let Some((stamp, earlier)) = self.stamp.as_mut().zip(earlier) {
            stamp.add_engines(earlier);
        }
        self
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path)?).map_err(|error| error.in_file(path))
    }

    /// Whether text is meant as a sweep, rather than as centres.
    #[cfg(feature = "gui")]
    pub fn resembles(text: &str) -> bool {
        rows::rows(text).take(20).any(|row| row.column("frequency").is_some())
    }

    pub fn parse(text: &str) -> Result<Self> {
        let comments = || text.lines().filter(|line| rows::is_comment(line)).map(str::to_lowercase);
        let stamp = comments()
            .find(|line| line.contains("discpark sweep version"))
            .map(|line| Stamp::parse(&line))
            .transpose()?;
        let mut rows = rows::rows(text);
        let columns = rows.find_map(|row| Columns::in_headings(&row));
        let columns = columns
            .ok_or_else(|| bad_input!("not a sweep file: no row has the headings space, ratio, discs and frequency"))?;
        let (mut tallies, mut count) = (BTreeMap::new(), 0);
        for row in rows {
            columns.read(&row, &mut tallies)?;
            count += 1;
        }
        let announced = comments().find_map(|line| rows::setting(&line, "rows")?.parse::<usize>().ok());
        if let Some(announced) = announced.filter(|&announced| stamp.is_some() && announced != count) {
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

/// A count. `1,000` and `1.000` are refused: each is a thousand in some countries and one in others.
fn whole(row: &Row, column: usize) -> Result<u64> {
    let (value, field) = (row.number(column)?, row.field(column));
    let grouped = field.rsplit_once([',', '.']).is_some_and(|(_, tail)| tail.len() == 3);
    if grouped || value.fract() != 0.0 || !(0.0..=1e15).contains(&value) {
        return Err(bad_input!("row {}: '{field}' must be a whole number up to 1e15, without separators", row.line));
    }
    Ok(value as u64)
}

/// The finished radii of this very sweep that `path` already holds.
pub(crate) fn resume(path: &Path, plan: &Plan) -> Result<SweepFile> {
    let Some(Ok(SweepFile { stamp: Some(stamp), tallies })) = path.is_file().then(|| SweepFile::read(path)) else {
        return Ok(SweepFile::default());
    };
    let other_shard = (stamp.shard != plan.shard).then(|| format!("shard {}", stamp.shard));
    match stamp.difference(&Stamp::new(plan, 0)).or(other_shard) {
        Some(_) if stamp.is_finished() => Ok(SweepFile::default()),
        Some(difference) => Err(bad_input!(
            "{} holds an unfinished sweep with {difference}: resume that one, delete it, or write to another file",
            path.display()
        )),
        None => {
            // A shard may have no sample, and so no row, at some radii.
            let mut tallies = tallies.into_iter().peekable();
            let tally = |&(space, ratio): &(Space, f64)| {
                let found = tallies.next_if(|tally| tally.space == space && same_ratio(tally.ratio, ratio));
                Tally { ratio, ..found.unwrap_or_else(|| Tally::new(space, ratio, plan.mixture)) }
            };
            // From the first radius whose samples do not add up, the work is done again.
            let finished = plan.radii.iter().take(stamp.finished).map(tally).enumerate();
            let finished = finished.take_while(|(i, tally)| tally.samples() == plan.samples_at(*i));
            let tallies: Vec<_> = finished.map(|(_, tally)| tally).collect();
            Ok(SweepFile { stamp: (!tallies.is_empty()).then_some(stamp), tallies })
        }
    }
}

/// A spreadsheet keeps fifteen digits, and machines may differ in the last.
fn same_ratio(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-13 * a
}

/// Adds up all the shards of one sweep.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<SweepFile> {
    let mut first: Option<(&Path, Stamp)> = None;
    let mut seen = BTreeMap::new();
    let mut parts = Vec::new();
    for path in paths {
        let (file, name) = (SweepFile::read(path)?, path.display());
        let stamp =
            file.stamp.ok_or_else(|| bad_input!("{name} is not a shard: it lacks the '# discpark sweep' line"))?;
        let (first_path, model) = first.get_or_insert_with(|| (path, stamp.clone()));
        let other_count = (stamp.shard.count != model.shard.count)
            .then(|| format!("{} shards, not {}", stamp.shard.count, model.shard.count));
        if let Some(difference) = stamp.difference(model).or(other_count) {
            return Err(bad_input!(
                "{name} is not from the same sweep as {}: it has {difference}",
                first_path.display()
            ));
        }
        if !stamp.is_finished() {
            return Err(bad_input!("{name} (shard {}) is unfinished: run its command again to resume it", stamp.shard));
        }
        if let Some(twin) = seen.insert(stamp.shard.index, path) {
            return Err(bad_input!("shard {} is repeated: {} and {name}", stamp.shard, twin.display()));
        }
        model.add_engines(&stamp);
        parts.extend(file.tallies);
    }
    let (_, stamp) = first.ok_or_else(|| bad_input!("no shards were given"))?;
    let count = stamp.shard.count;
    let missing: Vec<_> = (1..=count)
        .filter(|index| !seen.contains_key(index))
        .take(20)
        .map(|index| Shard { index, count }.to_string())
        .collect();
    if !missing.is_empty() {
        return Err(bad_input!("missing shard {}", missing.join(", ")));
    }
    parts.sort_by(|a, b| a.space.cmp(&b.space).then(a.ratio.total_cmp(&b.ratio)));
    parts.dedup_by(|part, sum| {
        let same = part.space == sum.space && same_ratio(part.ratio, sum.ratio);
        if same {
            sum.absorb(part);
        }
        same
    });
    if let Some(short) = parts.iter().find(|tally| tally.samples().to_string() != stamp.settings[2]) {
        let (space, ratio, samples) = (short.space, short.ratio, short.samples());
        return Err(bad_input!(
            "the shards hold {samples} samples on {space} at ratio {ratio}, not {}: one was edited or cut short",
            stamp.settings[2]
        ));
    }
    Ok(SweepFile { stamp: Some(Stamp { shard: Shard::WHOLE, ..stamp }), tallies: parts })
}
