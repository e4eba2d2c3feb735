//! Running a parking up to a stop.

use super::Parking;
use crate::{
    error::{Result, bad_input},
    parking::{Event, Stage, sieve::Pace},
    progress::Progress,
    text::counted,
};

const DISCS_BETWEEN_REPORTS: usize = 1024;
/// A coverage that is missed by no more than this share of it counts as reached, since that is only rounding.
const COVERAGE_ROUNDING: f64 = 1e-12;

/// Where a run stops, unless the parking is complete before then.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stop {
    /// The run stops when there are this many discs in all.
    Discs(usize),
    /// The run stops at the first disc that brings the density to this share, which is above 0 and at most 1.
    Coverage(f64),
    /// The run stops when the coarse stage ends.
    FineStage,
    /// The run goes on until no disc fits.
    End,
}

impl Parking {
    /// Parks discs up to a stop. They are the first discs that [`Parking::finish`] would park.
    ///
    /// # Errors
    /// It fails if a coverage is not above 0 and at most 1.
    pub fn run_to(&mut self, stop: Stop) -> Result<()> {
        self.run_until(self.discs_at(stop)?.unwrap_or(usize::MAX), stop == Stop::FineStage)
    }

    /// Runs until `discs` are parked, the coarse stage ends if `stop_at_fine`, or no disc fits.
    pub(crate) fn run_until(&mut self, discs: usize, stop_at_fine: bool) -> Result<()> {
        self.run_watched(discs, stop_at_fine, &Progress::default())
    }

    /// Does what [`Self::run_until`] does, and reports how far it has got.
    pub(crate) fn run_watched(&mut self, discs: usize, stop_at_fine: bool, progress: &Progress) -> Result<()> {
        self.recipe.switch.must_end()?;
        let expected = self.recipe.expected_discs().min(discs as f64);
        while self.len() < discs && !(stop_at_fine && self.stage == Stage::Fine) {
            match self.step_at(Pace::Unbounded) {
                Event::Complete => break,
                Event::Parked(_) if self.len().is_multiple_of(DISCS_BETWEEN_REPORTS) => {
                    _ = progress.go_on(self.len() as f64 / expected)
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Finds the number of discs at which this run reaches a stop, if the stop is one that a number can stand for.
    pub(crate) fn discs_at(&self, stop: Stop) -> Result<Option<usize>> {
        match stop {
            Stop::Discs(discs) => Ok(Some(discs)),
            Stop::Coverage(coverage) => self.discs_covering(checked_coverage(coverage)?).map(Some),
            Stop::FineStage | Stop::End => Ok(None),
        }
    }

    /// Counts the discs with which this run first covers a share of the surface. If it never does, they are more than fit.
    fn discs_covering(&self, coverage: f64) -> Result<usize> {
        let coverage = coverage * (1.0 - COVERAGE_ROUNDING);
        if !self.is_mixed() {
            return Ok((coverage / self.space().share(self.radius())).ceil() as usize);
        }
        self.recipe.switch.must_end()?;
        let mut trial = self.clone();
        while trial.density() < coverage && trial.park_one().is_some() {}
        Ok(trial.len() + usize::from(trial.density() < coverage))
    }

    /// Words what to tell a user who asked for `discs`, if this complete parking has fewer.
    pub(crate) fn shortfall(&self, discs: usize) -> Option<String> {
        let with_coverage = |discs| format!("{} ({:.2}% covered)", counted(discs, "disc"), 100.0 * self.covered(discs));
        let stop = if self.is_mixed() { String::new() } else { format!(" at {}", with_coverage(discs)) };
        (self.len() < discs)
            .then(|| format!("the parking filled up at {}, before the stop{stop}", with_coverage(self.len())))
    }
}

/// Refuses a coverage that is no share of a surface.
pub(crate) fn checked_coverage(coverage: f64) -> Result<f64> {
    if coverage > 0.0 && coverage <= 1.0 {
        Ok(coverage)
    } else {
        Err(bad_input!("a coverage is a share above 0 and up to 1, such as 0.3 or 30%"))
    }
}
