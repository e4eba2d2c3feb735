//! A sweep from its parts: the samples that an earlier run finished, or its shards.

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

impl SweepFile {
    /// Returns the part of this file from which a sweep of `plan` can go on. It is empty if the file is of another
    /// sweep.
    pub fn reusable_for(&self, plan: &Plan) -> Self {
        let is_same = |stamp: &&SweepStamp| stamp.difference(&SweepStamp::new(plan)).is_none();
        let Some(stamp) = self.stamp.as_ref().filter(is_same) else { return Self::default() };
        let (finished, begun) = stamp.position();
        // A shard may have no sample, and so no row, at some radii.
        let mut rest = self.tallies.iter().peekable();
        let tally = |(radius, &(space, ratio)): (usize, &(Space, f64))| {
            let found = rest.next_if(|tally| tally.space == space && same_ratio(tally.ratio, ratio));
            let tally = found.map_or_else(|| plan.empty_tally(radius), |found| Tally { ratio, ..found.clone() });
            let announced =
                if radius < finished { plan.samples_at(radius) } else { begun.min(plan.samples_at(radius)) };
            // From the first radius whose samples do not add up, the work is done again.
            (tally.samples() == announced).then_some(tally)
        };
        let radii = finished.saturating_add(usize::from(begun > 0));
        let tallies: Vec<_> = plan.radii.iter().enumerate().take(radii).map_while(tally).collect();
        Self { stamp: (!tallies.is_empty()).then(|| stamp.clone()), tallies }
    }
}

/// Ratios are compared loosely, because a spreadsheet keeps only fifteen digits and versions may differ in the last.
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
        if let Some(difference) = stamp.difference_in_settings(model).or(other_count) {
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
