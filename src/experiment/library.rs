//! The sweep that the library offers to a caller who wants to watch it or to stop it.

use std::ops::ControlFlow;

use super::{Plan, Sweep, Tally};
use crate::{Space, error::Result, parking::Switch};

/// Does what [`sweep`](crate::sweep) does, and reports its progress to `watch`, which can cancel it.
///
/// `watch` is called on the caller's thread, at least ten times a second, with the share of the work that is done. That
/// share is 1 only when the sweep is complete. A cancelled sweep returns what it has: the tallies of its first ratios,
/// of which the last may have fewer samples than were asked for.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use discpark::{Space, sweep_with_progress};
///
/// // Stop after a hundredth of ten million parkings.
/// let watch = |share| if share < 0.01 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
/// let tallies = sweep_with_progress(&[Space::SQUARE], &[2.5], 10_000_000, 1, watch)?;
/// let samples: u64 = tallies[0].counts().map(|(_, frequency)| frequency).sum();
/// assert!((100_000..10_000_000).contains(&samples));
/// # Ok::<(), discpark::Error>(())
/// ```
///
/// # Errors
/// It fails where [`sweep`](crate::sweep) does. Cancelling is no error.
pub fn sweep_with_progress(
    spaces: &[Space],
    ratios: &[f64],
    samples: u64,
    seed: u64,
    mut watch: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<Tally>> {
    let mut sweep = Sweep::new(Plan::new(spaces, ratios, samples, seed, Switch::Auto)?, Vec::new());
    sweep.run(0, |sweep| watch(sweep.progress()))?;
    Ok(sweep.tallies().cloned().collect())
}
