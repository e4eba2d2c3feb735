//! Work on another thread, with progress and cancelling. Every job that starts ends in an outcome, even if it panics.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::Arc,
    thread::{self, JoinHandle},
};

use crate::{
    error::{Error, Result},
    progress::Progress,
};

#[cfg(test)]
thread_local! {
    /// A test sets this to the name of the jobs that are to panic when its thread starts them.
    pub(crate) static DOOMED: std::cell::Cell<&'static str> = const { std::cell::Cell::new("") };
}

/// Does some work on this thread, and turns a panic into an error. `task` names the work, as in "The experiment".
pub(super) fn guarded<T>(task: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::System(format!("{task} failed, by a fault in discpark: {}", cause.unwrap_or("no cause is known"))))
    })
}

/// Holds at most one piece of work. Starting another, or dropping this, cancels it.
pub(crate) struct Job<T> {
    task: &'static str,
    progress: Arc<Progress>,
    /// The system may have refused to start the thread.
    thread: Option<io::Result<JoinHandle<Result<T>>>>,
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { task: "", progress: Arc::default(), thread: None }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<T> Job<T> {
    /// Asks the work to stop early. It still gives an outcome.
    pub fn cancel(&self) {
        self.progress.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }
}

impl<T: Send + 'static> Job<T> {
    /// Starts the work. `task` names it to the user if it fails, as for [`guarded`].
    pub fn start(task: &'static str, work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let progress = Arc::new(Progress::default());
        let theirs = Arc::clone(&progress);
        #[cfg(test)]
        let work = {
            let is_doomed = DOOMED.get() == task;
            move |progress: &Progress| {
                assert!(!is_doomed, "doomed");
                work(progress)
            }
        };
        Self { task, progress, thread: Some(thread::Builder::new().spawn(move || work(&theirs))) }
    }

    /// Whether there is work whose outcome has not been taken.
    pub fn is_busy(&self) -> bool {
        self.thread.is_some()
    }

    /// The share of the work that is done, while the job is busy.
    pub fn progress(&self) -> Option<f64> {
        self.is_busy().then(|| self.progress.share())
    }

    /// Gives the outcome if the work has ended, and then not again.
    pub fn take(&mut self) -> Option<Result<T>> {
        let is_running = matches!(&self.thread, Some(Ok(thread)) if !thread.is_finished());
        if is_running { None } else { self.finish() }
    }

    /// Waits for the work to end, and gives its outcome.
    pub fn finish(&mut self) -> Option<Result<T>> {
        Some(match self.thread.take()? {
            Ok(thread) => guarded(self.task, || thread.join().unwrap_or_else(|panic| resume_unwind(panic))),
            Err(error) => Err(Error::System(format!("{} could not get a thread: {error}", self.task))),
        })
    }
}
