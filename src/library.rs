//! The parts of the library's interface that draw on more than the engine: files, given centres and sweeps.

use std::{ops::ControlFlow, path::Path};

use glam::DVec3;

use crate::{
    Parking, Space, Stage, Tally,
    error::{Result, bad_input},
    experiment::{Plan, Sweep},
    files::{self, Format, Hints},
    parking::{Placed, Switch},
};

/// A parked disc.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    /// As [`Parking::centres`] gives it.
    pub centre: [f64; 3],
    /// Its geodesic radius.
    pub radius: f64,
    /// The attempts that the naive method would have made by its arrival, times their mean share of the surface.
    pub time: f64,
    /// Where it came from.
    pub stage: Stage,
}

impl Parking {
    /// A parking that goes on from these centres, which are folded into the tile.
    ///
    /// # Errors
    /// As for [`Parking::new`], and if a centre is off the surface or two discs overlap.
    pub fn from_centres(
        space: Space,
        radius: f64,
        centres: impl IntoIterator<Item = [f64; 3]>,
        seed: u64,
    ) -> Result<Self> {
        let mut parking = Self::new(space, radius, seed)?;
        let given: Vec<_> = centres.into_iter().map(DVec3::from).collect();
        parking.give_centres(files::admit_points(&given, space, radius)?);
        parking.keep_as_given(&given);
        Ok(parking)
    }

    /// Sets how many rejections in a row end the coarse stage. `None`, as at first, is the fastest way. It never changes
    /// the distribution of the discs.
    ///
    /// # Errors
    /// If it is above 10⁸.
    pub fn set_n_coarse(&mut self, rejections: Option<u64>) -> Result<()> {
        if rejections.is_some_and(|count| count > Switch::MAX) {
            return Err(bad_input!("n_coarse may be at most {}", Switch::MAX));
        }
        self.set_switch(rejections.map_or(Switch::Auto, Switch::After));
        Ok(())
    }

    /// The discs in parking order.
    pub fn discs(&self) -> impl ExactSizeIterator<Item = Disc> + '_ {
        self.placed().enumerate().map(|(disc, Placed { radius, arrival, .. })| Disc {
            centre: self.centre(disc).to_array(),
            radius,
            time: arrival.time,
            stage: arrival.stage(),
        })
    }

    /// Reads a parking file, or any other file that says its space, such as extended XYZ or a LAMMPS dump.
    ///
    /// # Errors
    /// If it cannot be read, or its discs are not a valid parking.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut parking = files::open(path.as_ref(), &Hints::default())?.parking;
        // A run that the window was told never to aim would not end.
        if parking.switch().must_end().is_err() {
            parking.set_switch(Switch::Auto);
        }
        Ok(parking)
    }

    /// Writes a parking file if the name ends in `.json`, or the centres if in `.csv` or `.xyz`.
    ///
    /// # Errors
    /// If the name has another ending or the write fails, which leaves any old file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::save_discs(path.as_ref(), Format::of(path.as_ref(), &Format::DATA)?, self, &Default::default())
    }
}

/// Counts the discs of `samples` complete parkings, on each space at each ratio. It uses all cores, and gives what
/// `discpark sweep` does, in order of space and ratio.
///
/// # Errors
/// If a ratio is below 1 or would give more than 25 million discs, or there are no samples.
pub fn sweep(spaces: &[Space], ratios: &[f64], samples: u64, seed: u64) -> Result<Vec<Tally>> {
    let mut sweep = Sweep::new(Plan::new(spaces, ratios, samples, seed, Switch::Auto)?, Vec::new());
    sweep.run(0, |_| ControlFlow::Continue(()))?;
    Ok(sweep.finished)
}
