//! Gives each piece of work a thread of its own.

use std::{
    io,
    sync::{
        Arc, LazyLock,
        mpsc::{self, Sender},
    },
};

use crate::{
    platform::{Errand, Report, guarded},
    progress::Progress,
};

/// Starts work that would not take long on the most discs that a page holds.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().spawn(work).map(drop)
}

/// Starts work of any length. Its last report is always the end.
pub(crate) fn send<E: Errand>(
    errand: E,
    progress: Arc<Progress>,
    reports: Sender<Report<E::Output>>,
) -> io::Result<()> {
    spawn(move || {
        // A report fails only if nobody waits for it any more.
        let so_far = |output| _ = reports.send(Report::SoFar(output));
        let _ = reports.send(Report::End(guarded(E::TASK, || errand.run(&progress, &so_far))));
    })
}

/// Drops a value on another thread, since freeing the memory of a million discs takes longer than a frame.
pub(crate) fn discard(value: impl Send + 'static) {
    static BIN: LazyLock<Sender<Box<dyn Send>>> = LazyLock::new(|| {
        let (bin, values) = mpsc::channel();
        // If the system refuses the thread, every send fails, and so drops its value where it is.
        let _ = spawn(move || values.into_iter().for_each(drop));
        bin
    });
    let _ = BIN.send(Box::new(value));
}
