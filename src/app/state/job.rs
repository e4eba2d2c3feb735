//! Work on another thread, with progress and cancelling.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    thread::JoinHandle,
};

/// The worker's line to the window.
#[derive(Default)]
pub(super) struct Line {
    cancelled: AtomicBool,
    progress: AtomicU64,
}

impl Line {
    /// Reports progress, and says whether the result is still wanted.
    pub fn go_on(&self, progress: f64) -> bool {
        self.progress.store(progress.to_bits(), Relaxed);
        !self.cancelled.load(Relaxed)
    }
}

/// At most one piece of work. Starting another, or dropping this, cancels it.
pub(super) struct Job<T> {
    line: Arc<Line>,
    thread: Option<JoinHandle<T>>,
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { line: Arc::default(), thread: None }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.line.cancelled.store(true, Relaxed);
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Line) -> T + Send + 'static) -> Self {
        let line = Arc::new(Line::default());
        let theirs = Arc::clone(&line);
        Self { line, thread: Some(std::thread::spawn(move || work(&theirs))) }
    }

    pub fn is_busy(&self) -> bool {
        self.thread.is_some()
    }

    pub fn progress(&self) -> Option<f64> {
        self.is_busy().then(|| f64::from_bits(self.line.progress.load(Relaxed)))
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
