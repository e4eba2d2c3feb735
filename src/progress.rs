//! Long work reports its progress here, and learns whether it has been cancelled.

use std::sync::{
    Mutex,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

#[derive(Default)]
pub(crate) struct Progress {
    cancelled: AtomicBool,
    /// The share that is done, as the bits of an `f64`.
    share: AtomicU64,
    task: Mutex<&'static str>,
}

impl Progress {
    /// Names the part of the work that starts now, as in "reading".
    pub fn begin(&self, task: &'static str) {
        self.go_on(0.0);
        if let Ok(mut current) = self.task.lock() {
            *current = task;
        }
    }

    /// Reports the share that is done, and returns whether the result is still wanted.
    pub fn go_on(&self, share: f64) -> bool {
        self.share.store(share.to_bits(), Relaxed);
        !self.is_cancelled()
    }

    /// Reports that one more of `parts` equal parts is done. Several threads may call it at once.
    pub fn advance(&self, parts: usize) {
        let more = |bits| Some((f64::from_bits(bits) + 1.0 / parts as f64).to_bits());
        let _ = self.share.fetch_update(Relaxed, Relaxed, more);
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
