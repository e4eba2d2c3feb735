//! Work beside the window, with progress and cancelling. Every job that starts ends in an outcome, even if it panics.

use std::{
    io,
    sync::{
        Arc, Mutex,
        mpsc::{self, Receiver, Sender},
    },
};

use crate::{
    error::{Error, Result},
    platform::{Errand, Report, guarded, threads},
    progress::Progress,
};

#[cfg(test)]
thread_local! {
    /// A test sets this to the name of the jobs that are to panic when its thread starts them.
    pub(crate) static DOOMED: std::cell::Cell<&'static str> = const { std::cell::Cell::new("") };
}

/// Holds at most one piece of work. Starting another, or dropping this, cancels it.
pub(crate) struct Job<T: Send + 'static> {
    progress: Arc<Progress>,
    reports: Option<Mutex<Receiver<Report<T>>>>,
    so_far: Vec<T>,
}

impl<T: Send> Default for Job<T> {
    fn default() -> Self {
        Self { progress: Arc::default(), reports: None, so_far: Vec::new() }
    }
}

impl<T: Send> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel();
        // An outcome that has not been taken may be large.
        self.reports.take().into_iter().for_each(threads::discard);
    }
}

impl<T: Send> Job<T> {
    /// Asks the work to stop early. It still gives an outcome.
    pub fn cancel(&self) {
        self.progress.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }

    /// Starts work that is short for the few discs that a page holds, since a page does it at once. `task` names it to
    /// the user if it fails, as [`Errand::TASK`] does.
    pub fn start(task: &'static str, work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        #[cfg(test)]
        let work = {
            let is_doomed = DOOMED.get() == task;
            move |progress: &Progress| {
                assert!(!is_doomed, "doomed");
                work(progress)
            }
        };
        Self::started_by(task, |progress, reports| {
            threads::spawn(move || _ = reports.send(Report::End(guarded(task, || work(&progress)))))
        })
    }

    /// Starts work of any length.
    pub fn send<E: Errand<Output = T>>(errand: E) -> Self {
        #[cfg(test)]
        if DOOMED.get() == E::TASK {
            return Self::start(E::TASK, |progress| errand.run(progress, &drop));
        }
        Self::started_by(E::TASK, |progress, reports| threads::send(errand, progress, reports))
    }

    fn started_by(task: &str, start: impl FnOnce(Arc<Progress>, Sender<Report<T>>) -> io::Result<()>) -> Self {
        let (progress, (sender, reports)) = (Arc::default(), mpsc::channel());
        if let Err(error) = start(Arc::clone(&progress), sender.clone()) {
            let _ = sender.send(Report::End(Err(Error::System(format!("{task} could not get a thread: {error}")))));
        }
        Self { progress, reports: Some(Mutex::new(reports)), so_far: Vec::new() }
    }

    /// Whether there is work whose outcome has not been taken.
    pub fn is_busy(&self) -> bool {
        self.reports.is_some()
    }

    /// The share of the work that is done, while the job is busy.
    pub fn progress(&self) -> Option<f64> {
        self.is_busy().then(|| self.progress.share())
    }

    /// Gives the outcome if the work has ended, and then not again.
    pub fn take(&mut self) -> Option<Result<T>> {
        self.read_reports(|reports| reports.try_recv().ok())
    }

    /// Waits for the work to end, and gives its outcome.
    pub fn finish(&mut self) -> Option<Result<T>> {
        self.read_reports(|reports| reports.recv().ok())
    }

    /// Gives the results that an errand had handed in on its way by the last [`Self::take`], and then not again.
    pub fn take_so_far(&mut self) -> Vec<T> {
        std::mem::take(&mut self.so_far)
    }

    fn read_reports(&mut self, next: impl Fn(&Receiver<Report<T>>) -> Option<Report<T>>) -> Option<Result<T>> {
        loop {
            match next(self.reports.as_mut()?.get_mut().ok()?)? {
                Report::SoFar(output) => self.so_far.push(output),
                Report::End(outcome) => {
                    self.reports = None;
                    return Some(outcome);
                }
            }
        }
    }
}
