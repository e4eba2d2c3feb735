//! The one boundary between the program and what it runs on, which is a desktop or a browser's page.
//!
//! Each side has the same names, and the code above them does not know which side it is on.
//!
//! | Name | On the desktop | In a page |
//! |---|---|---|
//! | `disk` | The file system | Files that the browser stores, and downloads |
//! | `threads` | A thread for each piece of work | Short work is done at once, and an [`Errand`] in a web worker |
//! | `Instant`, `SystemTime` | The system's clocks | The browser's clocks |
//! | `window` | What a window may do | What a page may do, and where it is |

#[cfg(feature = "gui")]
mod errand;
#[cfg_attr(all(target_arch = "wasm32", feature = "gui"), path = "web/mod.rs")]
#[cfg_attr(not(all(target_arch = "wasm32", feature = "gui")), path = "desktop/mod.rs")]
mod side;

/// A page takes at most this many discs, so that finding their regions does not stall it. The desktop warns of a link
/// that has more.
#[cfg(feature = "gui")]
pub(crate) const MAX_PAGE_DISCS: usize = 20_000;

pub(crate) use side::*;
#[cfg(feature = "gui")]
pub(crate) use {
    errand::{Errand, Report, guarded},
    web_time::{Instant, SystemTime},
};
