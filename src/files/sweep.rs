//! The sweep file: tallies as CSV, under a comment that says which sweep they are from.

use std::{
    collections::BTreeMap,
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
};

const VERSION: u64 = 1;

/// The settings that two files must share to be parts of one sweep.
const SETTINGS: [&str; 6] = ["engine", "seed", "samples", "n_coarse", "radii", "plan"];

/// What a file says about its sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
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
        Self { settings, shard: plan.shard, finished }
    }

    fn parse(line: &str) -> Result<Self> {
        let value =
            |key| rows::setting(line, key).ok_or_else(|| bad_input!("the '# discpark sweep' line lacks {key}="));
        if value("version")? != VERSION.to_string() {
            return Err(bad_input!(
                "sweep format version {} is not one that this discpark reads: please upgrade",
                value("version")?
            ));
        }
        let mut settings = SETTINGS.map(String::from);
        for (setting, key) in settings.iter_mut().zip(SETTINGS) {
            *setting = value(key)?.to_owned();
        }
        let finished = value("finished")?.parse().map_err(|_| bad_input!("finished= must be a count"))?;
        Ok(Self { settings, shard: value("shard")?.parse()?, finished })
    }

    #[cfg(feature = "gui")]
    pub fn switch(&self) -> Option<crate::parking::Switch> {
        self.settings[3].parse().ok().filter(|switch: &crate::parking::Switch| switch.must_end().is_ok())
    }

    pub fn is_finished(&self) -> bool {
        self.finished.to_string() == self.settings[4]
    }

    /// The first setting in which two sweeps differ.
    fn difference(&self, other: &Self) -> Option<String> {
        let i = (0..SETTINGS.len()).find(|&i| self.settings[i] != other.settings[i])?;
        Some(match SETTINGS[i] {
            "plan" => "other spaces or ratios".to_owned(),
            key => format!("{key} {}, not {}", self.settings[i], other.settings[i]),
        })
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "# discpark sweep version={VERSION}")?;
        SETTINGS.iter().zip(&self.settings).try_for_each(|(key, value)| write!(f, " {key}={value}"))?;
        write!(f, " shard={} finished={}", self.shard, self.finished)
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
        let columns = |row: Row| {
            Some((
                row.column("space")?,
                row.column("ratio")?,
                row.column("discs")?,
                row.column("frequency")?,
                row.column("seed"),
                row.len(),
            ))
        };
        let (space, ratio, discs, frequency, seed, width) = rows
            .find_map(columns)
            .ok_or_else(|| bad_input!("not a sweep file: no row has the headings space, ratio, discs and frequency"))?;
        let (mut tallies, mut count) = (BTreeMap::new(), 0);
        for row in rows {
            let at_row = |error| bad_input!("row {}: {error}", row.line);
            if row.len() > width {
                return Err(at_row(bad_input!("more fields than headings; quote a field that has a comma in it")));
            }
            let space: Space = row.field(space).parse().map_err(at_row)?;
            let ratio = row.number(ratio)?;
            space.radius_at(ratio).map_err(at_row)?;
            let bin =
                Bin { frequency: whole(&row, frequency)?, seed: seed.and_then(|column| whole(&row, column).ok()) };
            let discs = whole(&row, discs)? as usize;
            count += 1;
            if bin.frequency > 0 {
                let tally = tallies.entry((space, ratio.to_bits())).or_insert_with(|| Tally::new(space, ratio));
                if tally.bins.insert(discs, bin).is_some() {
                    return Err(at_row(bad_input!("{discs} discs on {space} at ratio {ratio} are listed twice")));
                }
            }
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
            writeln!(out, "{stamp} rows={}", self.tallies.iter().map(|tally| tally.bins.len()).sum::<usize>())?;
        }
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(["space", "ratio", "discs", "frequency", "seed"])?;
        for tally in &self.tallies {
            for (discs, bin) in &tally.bins {
                table.serialize((tally.space, tally.ratio.to_string(), discs, bin.frequency, bin.seed))?;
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
pub(crate) fn resume(path: &Path, plan: &Plan) -> Result<Vec<Tally>> {
    let Some(Ok(SweepFile { stamp: Some(stamp), tallies })) = path.is_file().then(|| SweepFile::read(path)) else {
        return Ok(Vec::new());
    };
    let other_shard = (stamp.shard != plan.shard).then(|| format!("shard {}", stamp.shard));
    match stamp.difference(&Stamp::new(plan, 0)).or(other_shard) {
        Some(_) if stamp.is_finished() => Ok(Vec::new()),
        Some(difference) => Err(bad_input!(
            "{} holds an unfinished sweep with {difference}: resume that one, delete it, or write to another file",
            path.display()
        )),
        None => {
            // A shard may have no sample, and so no row, at some radii.
            let mut tallies = tallies.into_iter().peekable();
            let tally = |&(space, ratio): &(Space, f64)| {
                let found = tallies.next_if(|tally| tally.space == space && same_ratio(tally.ratio, ratio));
                Tally { bins: found.map(|tally| tally.bins).unwrap_or_default(), space, ratio }
            };
            // From the first radius whose samples do not add up, the work is done again.
            let finished = plan.radii.iter().take(stamp.finished).map(tally).enumerate();
            Ok(finished
                .take_while(|(i, tally)| tally.samples() == plan.samples_at(*i))
                .map(|(_, tally)| tally)
                .collect())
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
