//! Writes to the user's configuration folder, a moment after each change and on another thread.
//!
//! What is waiting is also written when the resource is dropped. That is all the warning there is of Cmd+Q on macOS,
//! which sends no `AppExit`.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant, SystemTime},
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    UpdatePhase,
    job::{Job, guarded},
    notices::Notify,
};
use crate::{
    error::{Error, Result},
    terminal::tell,
};

/// Changes within this time are saved together.
const DELAY: Duration = Duration::from_millis(700);
const TASK: &str = "Keeping your work and settings";

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Autosave>().add_systems(Update, write_what_is_due.in_set(UpdatePhase::Collect));
}

/// Names a piece of the user's work, or a window, by the microseconds since 1970 at which it began. That is fine enough
/// to tell apart the work of windows that are open at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct WorkId(pub u64);

impl WorkId {
    pub fn fresh() -> Self {
        static LAST: AtomicU64 = AtomicU64::new(0);
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64;
        LAST.fetch_max(now, Relaxed);
        Self(LAST.fetch_add(1, Relaxed) + 1)
    }
}

/// Says what a write is of. A later write to the same slot takes the place of one that is still waiting, and the slots
/// are written in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Work(WorkId),
    /// The session comes after the work that it may refer to.
    Session,
    /// One setting, by its key.
    Setting(&'static str),
    /// One more recent file, by the time at which it was used.
    RecentFile(Instant),
}

/// A write that has yet to be made. Its argument is the configuration folder.
type PendingWrite = Arc<dyn Fn(&Path) -> Result<()> + Send + Sync>;

#[derive(Resource, Default)]
pub(crate) struct Autosave {
    /// The configuration folder. Without one, as while taking a screenshot, nothing is kept.
    folder: Option<PathBuf>,
    waiting: BTreeMap<Slot, PendingWrite>,
    /// The writes that the job was given.
    in_hand: BTreeMap<Slot, PendingWrite>,
    due: Option<Instant>,
    job: Job<()>,
}

impl Autosave {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, waiting: BTreeMap::new(), in_hand: BTreeMap::new(), due: None, job: Job::default() }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub fn is_busy(&self) -> bool {
        self.due.is_some() || self.job.is_busy()
    }

    pub(super) fn put(&mut self, slot: Slot, write: impl Fn(&Path) -> Result<()> + Send + Sync + 'static) {
        if self.folder.is_some() {
            self.waiting.insert(slot, Arc::new(write));
            self.due.get_or_insert_with(|| Instant::now() + DELAY);
        }
    }

    fn start_writing(&mut self) {
        self.due = None;
        let writes = std::mem::take(&mut self.waiting);
        let Some(folder) = self.folder.clone().filter(|_| !writes.is_empty()) else { return };
        self.in_hand = writes.clone();
        self.job = Job::start(TASK, move |_| {
            create_folder(&folder)?;
            // A write that fails does not stop the others.
            let outcomes: Vec<_> = writes.into_values().map(|write| guarded(TASK, || write(&folder))).collect();
            outcomes.into_iter().collect()
        });
    }

    /// After a failure, the writes in hand wait for the next change or for the end, unless newer ones have their slots.
    fn end_writing(&mut self, outcome: Result<()>) -> Result<()> {
        let in_hand = std::mem::take(&mut self.in_hand);
        outcome.inspect_err(|_| {
            in_hand.into_iter().for_each(|(slot, write)| _ = self.waiting.entry(slot).or_insert(write))
        })
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some(outcome) = self.job.finish() {
            // What failed is tried once more below.
            let _ = self.end_writing(outcome);
        }
        self.start_writing();
        if let Some(Err(error)) = self.job.finish() {
            tell(format_args!("error: {error}"));
        }
    }
}

pub(super) fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder.display(), &error))
}

fn write_what_is_due(mut autosave: ResMut<Autosave>, mut commands: Commands) {
    if let Some(outcome) = autosave.job.take() {
        commands.report(autosave.end_writing(outcome));
    }
    if !autosave.job.is_busy() && autosave.due.is_some_and(|due| Instant::now() >= due) {
        autosave.start_writing();
    }
}
