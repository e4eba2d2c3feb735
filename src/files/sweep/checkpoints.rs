//! Saves a sweep as it goes, so that the same command can resume it however it was ended.
//!
//! The work so far is kept under the name that the result will have, if that name is free. A file that is there already
//! stays as it is until the sweep is complete, and the work is kept beside it, as in `sweep.csv.unfinished-1a2b3c4d`.
//! The ending is a hash of the sweep, so different sweeps never take each other's place there.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use super::{SweepFile, SweepStamp};
use crate::{
    error::{Error, Result, bad_input},
    experiment::{Plan, Sweep},
    files::{write_file, write_or_rescue},
};

/// The rest between two saves is the sweep's age over this, within [`REST`], so a kill loses only a small share of it.
const AGE_PER_REST: u32 = 20;
const REST: [Duration; 2] = [Duration::from_millis(200), Duration::from_secs(10)];
/// The rest is also at least this many times as long as a save takes, so that a large file does not slow the sweep.
const REST_PER_SAVE: u32 = 50;

pub(crate) struct Checkpoints {
    output: PathBuf,
    /// The file that takes the work while `output` holds something else.
    spare: PathBuf,
    uses_spare: bool,
    /// The stamp of the latest save, or of the sweep's start.
    saved: SweepStamp,
    /// The stamp that `output` had at the start. The user chose to replace that sweep, and no other.
    replaceable: Option<SweepStamp>,
    started: Instant,
    due: Instant,
    has_named_spare: bool,
    is_failing: bool,
}

impl Checkpoints {
    /// Returns `None` for a device or a pipe, which can take a file only once.
    pub fn new(output: &Path, plan: &Plan) -> Option<Self> {
        (output.is_file() || !output.exists()).then(|| Self::at(output, plan))
    }

    /// Invents the name of a file for a sweep that was given none.
    pub fn name_for(plan: &Plan) -> String {
        format!("sweep-{:08x}.csv", SweepStamp::new(plan).short_hash())
    }

    pub fn at(output: &Path, plan: &Plan) -> Self {
        let saved = SweepStamp::new(plan);
        // A link such as /dev/stdout may be in a folder that takes no files.
        let mut spare = fs::canonicalize(output).ok().filter(|_| output.is_symlink()).unwrap_or_else(|| output.into());
        spare.add_extension(format!("unfinished-{:08x}", saved.short_hash()));
        let (uses_spare, started) = (spare.is_file(), Instant::now());
        Self {
            output: output.into(),
            spare,
            uses_spare,
            saved,
            replaceable: None,
            started,
            due: started,
            has_named_spare: false,
            is_failing: false,
        }
    }

    /// Finds the work that earlier runs of this sweep have left. Another unfinished sweep under the result's name is an
    /// error, because the result would destroy it.
    pub fn resume(&mut self, plan: &Plan) -> Result<SweepFile> {
        let [in_output, in_spare] = [&self.output, &self.spare].map(|path| read_if_sweep(path));
        let unfinished = in_output.stamp.as_ref().filter(|stamp| !stamp.is_finished());
        if let Some(difference) = unfinished.and_then(|stamp| stamp.difference(&self.saved)) {
            return Err(bad_input!(
                "{} holds an unfinished sweep with {difference}: resume that one, delete it, or write to another file",
                self.output.display()
            ));
        }
        self.replaceable.clone_from(&in_output.stamp);
        let [in_output, in_spare] = [in_output, in_spare].map(|file| file.reusable_for(plan));
        Ok(std::cmp::max_by_key(in_spare, in_output, SweepFile::samples))
    }

    /// Saves the sweep if it has got further and the time has come. Returns a note for the user when the work starts to
    /// go to the spare file, and when saving starts to fail, as it does on Windows while another program has the file
    /// open.
    pub fn save_if_due(&mut self, sweep: &Sweep, earlier: Option<&SweepStamp>) -> Option<String> {
        let start = Instant::now();
        if start < self.due || sweep.is_finished() || sweep.position() == self.saved.position() {
            return None;
        }
        let file = SweepFile::of(sweep, earlier);
        let outcome = write_file(self.choose_path(), |out| file.write(out));
        let by_age = (self.started.elapsed() / AGE_PER_REST).clamp(REST[0], REST[1]);
        self.due = Instant::now() + by_age.max(start.elapsed() * REST_PER_SAVE);
        let was_failing = std::mem::replace(&mut self.is_failing, outcome.is_err());
        if let Err(error) = outcome {
            return (!was_failing).then(|| format!("{error}. The sweep goes on, and will try again"));
        }
        self.saved = SweepStamp::of(sweep);
        let had_named_spare = std::mem::replace(&mut self.has_named_spare, self.uses_spare);
        (self.uses_spare && !had_named_spare).then(|| {
            let (output, spare) = (self.output.display(), self.spare.display());
            format!("{output} stays as it is until the sweep is complete; the work so far is kept in {spare}")
        })
    }

    /// Saves a sweep that was interrupted, unless another run of it has saved more, and returns where.
    pub fn save_last(&mut self, file: &SweepFile) -> Result<&Path> {
        let path = self.choose_path();
        let there = read_if_sweep(path);
        let is_same = there.stamp.as_ref().zip(file.stamp.as_ref()).is_some_and(|(a, b)| a.difference(b).is_none());
        if !is_same || there.samples() < file.samples() {
            write_or_rescue(path, |path| write_file(path, |out| file.write(out)))?;
        }
        Ok(path)
    }

    /// Saves the finished sweep, and removes the spare file. If another sweep has taken the output's name since the
    /// start, that one stays, and the error says where the result is.
    pub fn save_result(&self, file: &SweepFile) -> Result<()> {
        let is_newcomer =
            |stamp: &SweepStamp| stamp.difference(&self.saved).is_some() && Some(stamp) != self.replaceable.as_ref();
        write_or_rescue(&self.output, |path| {
            if read_if_sweep(path).stamp.as_ref().is_some_and(is_newcomer) {
                return Err(Error::System(format!("another sweep was saved as {} while this one ran", path.display())));
            }
            write_file(path, |out| file.write(out))
        })?;
        let _ = fs::remove_file(&self.spare);
        Ok(())
    }

    /// The output is looked at before every save, since another process may have put a result there meanwhile.
    fn choose_path(&mut self) -> &Path {
        let is_taken = || self.output.is_file() && self.stamp_in_output().is_none_or(|stamp| stamp.is_finished());
        self.uses_spare = self.uses_spare || is_taken();
        if self.uses_spare { &self.spare } else { &self.output }
    }

    /// Returns the stamp of the output file, if that holds this very sweep.
    fn stamp_in_output(&self) -> Option<SweepStamp> {
        read_if_sweep(&self.output).stamp.filter(|stamp| stamp.difference(&self.saved).is_none())
    }
}

/// Anything but a readable sweep file counts as an empty one.
fn read_if_sweep(path: &Path) -> SweepFile {
    path.is_file().then(|| SweepFile::read(path).ok()).flatten().unwrap_or_default()
}
