//! Long work that is described by plain data, so that it can be sent where no memory is shared.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    error::{Error, Result},
    progress::Progress,
};

pub(crate) trait Errand: Serialize + DeserializeOwned + Send + 'static {
    /// This names the work to the user if it fails, as in "The experiment".
    const TASK: &'static str;

    type Output: Serialize + DeserializeOwned + Send + 'static;

    /// Does the work, and may hand results to `so_far` on the way.
    fn run(self, progress: &Progress, so_far: &dyn Fn(Self::Output)) -> Result<Self::Output>;
}

/// What work that is under way tells whoever waits for it.
pub(crate) enum Report<T> {
    SoFar(T),
    End(Result<T>),
}

/// Does some work on this thread, and turns a panic into an error. `task` names the work, as [`Errand::TASK`] does.
pub(crate) fn guarded<T>(task: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(our_fault(task, cause.unwrap_or("no cause is known")))
    })
}

pub(super) fn our_fault(task: &str, cause: impl std::fmt::Display) -> Error {
    Error::System(format!("{task} failed, by a fault in discpark: {cause}"))
}
