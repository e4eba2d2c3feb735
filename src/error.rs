//! The one error type of the crate.

use std::{io, path::Path};

/// Why something could not be done. The message names the cause and is fit to show to a user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument, or the content of a file, is wrong.
    #[error("{0}")]
    Input(String),
    /// The system refused: a full disk, a missing display.
    #[error("{0}")]
    System(String),
    /// The reader of standard output went away.
    #[error("the output pipe was closed")]
    ClosedPipe,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Says which file a complaint about input refers to.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{}: {message}", path.display())),
            other => other,
        }
    }

    pub(crate) fn starting_threads(error: rayon::ThreadPoolBuildError) -> Self {
        Self::System(format!("cannot start the threads: {error}"))
    }

    pub(crate) fn writing(target: impl std::fmt::Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::System(format!("cannot write {target}: {error}")),
        }
    }
}

/// Builds an [`Error::Input`] from a format string.
macro_rules! bad_input {
    ($($arg:tt)*) => { $crate::error::Error::Input(format!($($arg)*)) };
}
pub(crate) use bad_input;
