//! Long work reports its progress here, and learns whether it has been cancelled.

use std::sync::{
    Mutex,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

/// A watcher is told of this many steps from start to end.
const WATCHED_STEPS: f64 = 200.0;

#[derive(Default)]
pub(crate) struct Progress {
    cancelled: AtomicBool,
    /// The share that is done, as the bits of an `f64`.
    share: AtomicU64,
    task: Mutex<&'static str>,
    /// This is told the share each time that it passes a step, where nobody could look at it meanwhile.
    watcher: Option<fn(f64)>,
}

impl Progress {
    #[cfg(target_arch = "wasm32")]
    pub fn watched_by(watcher: fn(f64)) -> Self {
        Self { watcher: Some(watcher), ..Self::default() }
    }
    /// Names the part of the work that starts now, as in "reading".
    pub fn begin(&self, task: &'static str) {
        self.go_on(0.0);
        if let Ok(mut current) = self.task.lock() {
            *current = task;
        }
    }

    /// Reports the share that is done, and returns whether the result is still wanted.
    pub fn go_on(&self, share: f64) -> bool {
        self.tell_watcher(self.share(), share);
        self.share.store(share.to_bits(), Relaxed);
        !self.is_cancelled()
    }

    /// Reports that one more of `parts` equal parts is done. Several threads may call it at once.
    pub fn advance(&self, parts: usize) {
        let more = |bits| Some((f64::from_bits(bits) + 1.0 / parts as f64).to_bits());
        if let Ok(before) = self.share.fetch_update(Relaxed, Relaxed, more) {
            self.tell_watcher(f64::from_bits(before), self.share());
        }
    }

    fn tell_watcher(&self, before: f64, now: f64) {
        let step = |share: f64| (share * WATCHED_STEPS) as u32;
        if let Some(watcher) = self.watcher.filter(|_| step(before) != step(now)) {
            watcher(now);
        }
    }

    pub fn share(&self) -> f64 {
        f64::from_bits(self.share.load(Relaxed))
    }

    pub fn task(&self) -> &'static str {
        self.task.lock().map_or("", |task| *task)
    }

    #[cfg(feature = "gui")]
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
