//! Writes to the user's configuration folder, a moment after each change and on another thread.
//!
//! What is waiting is also written when the resource is dropped. That is all the warning there is of Cmd+Q on macOS,
//! which sends no `AppExit`. A page is closed with less warning still, so there it is written whenever the page is hidden.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{UpdatePhase, job::Job, notices::Notify};
use crate::{
    error::{Error, Result},
    platform::{Instant, SystemTime, disk, guarded, threads::discard, window},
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

type Writes = BTreeMap<Slot, PendingWrite>;

/// The writes that no job has been given yet.
#[derive(Clone, Default)]
struct Waiting(Arc<Mutex<Writes>>);

impl Waiting {
    fn writes(&self) -> MutexGuard<'_, Writes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Resource, Default)]
pub(crate) struct Autosave {
    /// The configuration folder. Without one, as while taking a screenshot, nothing is kept.
    folder: Option<PathBuf>,
    waiting: Waiting,
    /// The writes that the job was given.
    in_hand: Writes,
    due: Option<Instant>,
    job: Job<()>,
}

impl Autosave {
    pub fn new(folder: Option<PathBuf>) -> Self {
        let waiting = Waiting::default();
        if let Some(folder) = folder.clone() {
            // The writes stay in the list, so that a failure is still reported if the program goes on.
            let waiting = waiting.clone();
            window::before_sudden_end(move || _ = write_all(&folder, &waiting.writes()));
        }
        Self { folder, waiting, in_hand: Writes::new(), due: None, job: Job::default() }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub fn is_busy(&self) -> bool {
        self.due.is_some() || self.job.is_busy()
    }

    pub(super) fn put(&mut self, slot: Slot, write: impl Fn(&Path) -> Result<()> + Send + Sync + 'static) {
        if self.folder.is_some() {
            // A write may be the last to hold its discs.
            discard(self.waiting.writes().insert(slot, Arc::new(write)));
            self.due.get_or_insert_with(|| Instant::now() + DELAY);
        }
    }

    fn start_writing(&mut self) {
        self.due = None;
        let writes = std::mem::take(&mut *self.waiting.writes());
        let Some(folder) = self.folder.clone().filter(|_| !writes.is_empty()) else { return };
        self.in_hand = writes.clone();
        self.job = Job::start(TASK, move |_| write_all(&folder, &writes));
    }

    /// After a failure, the writes in hand wait for the next change or for the end, unless newer ones have their slots.
    fn end_writing(&mut self, outcome: Result<()>) -> Result<()> {
        let in_hand = std::mem::take(&mut self.in_hand);
        if outcome.is_err() {
            for (&slot, write) in &in_hand {
                self.waiting.writes().entry(slot).or_insert_with(|| Arc::clone(write));
            }
        }
        discard(in_hand);
        outcome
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

/// A write that fails does not stop the others.
fn write_all(folder: &Path, writes: &Writes) -> Result<()> {
    create_folder(folder)?;
    let outcomes: Vec<_> = writes.values().map(|write| guarded(TASK, || write(folder))).collect();
    outcomes.into_iter().collect()
}

pub(super) fn create_folder(folder: &Path) -> Result<()> {
    disk::create_folder(folder).map_err(|error| Error::writing(folder.display(), &error))
}

fn write_what_is_due(mut autosave: ResMut<Autosave>, mut commands: Commands) {
    if let Some(outcome) = autosave.job.take() {
        commands.report(autosave.end_writing(outcome));
    }
    if !autosave.job.is_busy() && autosave.due.is_some_and(|due| Instant::now() >= due) {
        autosave.start_writing();
    }
}
