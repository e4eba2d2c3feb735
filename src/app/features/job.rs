//! Work on another thread, with progress and cancelling.

use std::{sync::Arc, thread::JoinHandle};

use crate::progress::Progress;

/// At most one piece of work. Starting another, or dropping this, cancels it.
pub(super) struct Job<T> {
    progress: Arc<Progress>,
    thread: Option<JoinHandle<T>>,
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { progress: Arc::default(), thread: None }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<T> Job<T> {
    /// Asks the work to stop early. It still gives a result.
    pub fn cancel(&self) {
        self.progress.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        let progress = Arc::new(Progress::default());
        let theirs = Arc::clone(&progress);
        Self { progress, thread: Some(std::thread::spawn(move || work(&theirs))) }
    }

    pub fn is_busy(&self) -> bool {
        self.thread.is_some()
    }

    pub fn progress(&self) -> Option<f64> {
        self.is_busy().then(|| self.progress.share())
    }

    /// The result, once.
    pub fn take(&mut self) -> Option<T> {
        self.thread.take_if(|thread| thread.is_finished())?.join().ok()
    }

    /// Waits for the result.
    pub fn finish(&mut self) -> Option<T> {
        self.thread.take()?.join().ok()
    }
}
