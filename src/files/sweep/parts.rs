//! A sweep from its parts: the radii that an earlier run finished, or its shards.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use super::{SweepFile, SweepStamp};
use crate::{
    Space,
    error::{Result, bad_input},
    experiment::{Plan, Shard, Tally},
};

/// The finished radii of this very sweep that `path` already holds.
pub(crate) fn resume(path: &Path, plan: &Plan) -> Result<SweepFile> {
    let Some(Ok(SweepFile { stamp: Some(stamp), tallies })) = path.is_file().then(|| SweepFile::read(path)) else {
        return Ok(SweepFile::default());
    };
    let other_shard = (stamp.shard != plan.shard).then(|| format!("shard {}", stamp.shard));
    match stamp.difference(&SweepStamp::new(plan, 0)).or(other_shard) {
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
    let mut first: Option<(&Path, SweepStamp)> = None;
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
    if let Some(short) = parts.iter().find(|tally| tally.samples().to_string() != stamp.samples()) {
        let (space, ratio, samples) = (short.space, short.ratio, short.samples());
        return Err(bad_input!(
            "the shards hold {samples} samples on {space} at ratio {ratio}, not {}: one was edited or cut short",
            stamp.samples()
        ));
    }
    Ok(SweepFile { stamp: Some(stamp.whole()), tallies: parts })
}
