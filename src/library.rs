//! The parts of the library's interface that draw on more than the engine.
//!
//! Where a command has many options, the library takes that command's own flags, so that the two cannot drift apart.

use std::{ops::ControlFlow, path::Path};

use glam::DVec3;

use crate::{
    Parking, Region, Space, Stage, Tally,
    error::{Result, bad_input},
    experiment::{Comparison, Measured, Plan, Sweep},
    figure::Look,
    files::{self, Format},
    inspection::{MAX_COMPARED_RUNS, Spacing, check_comparable},
    parking::{Mixture, Placed, Size, Stop, Switch},
    progress::Progress,
    regions::Neighbours,
    space::MAX_DISCS,
    spec::{ArrangeSpec, FileSpec, PictureSpec, RunSpec, SweepSpec, from_flags},
};

/// A parked disc.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    /// The centre, as [`Parking::centres`] gives it.
    pub centre: [f64; 3],
    /// The geodesic radius.
    pub radius: f64,
    /// The attempts that the naive method would have made by its arrival, times their mean share of the surface.
    pub time: f64,
    /// The stage that the disc came from.
    pub stage: Stage,
}

impl Parking {
    /// Makes a parking that goes on from these centres, which are folded into the tile.
    ///
    /// # Errors
    /// It fails as [`Parking::new`] does, and if a centre is off the surface or two discs overlap.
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

    /// Sets how many rejections in a row end the coarse stage. `None`, as at first, is the fastest way. It never
    /// changes the distribution of the discs.
    ///
    /// # Errors
    /// It fails if the number is above 10⁸.
    pub fn set_n_coarse(&mut self, rejections: Option<u64>) -> Result<()> {
        if rejections.is_some_and(|count| count > Switch::MAX) {
            return Err(bad_input!("n_coarse may be at most {}", Switch::MAX));
        }
        self.set_switch(rejections.map_or(Switch::Auto, Switch::After));
        Ok(())
    }

    /// Lets these sizes come from now on. Each is a multiple of the radius, with its share of the arrivals. With
    /// `in_turn` they come in the order given, each until it fits nowhere.
    ///
    /// # Errors
    /// It fails unless there are 1 to 8 positive sizes within 50 to 1, of which each would pass [`Parking::new`].
    pub fn set_mixture(&mut self, sizes: &[(f64, f64)], in_turn: bool) -> Result<()> {
        let sizes: Vec<_> = sizes.iter().map(|&(scale, share)| Size { scale, share }).collect();
        self.mix_within(Mixture::new(&sizes, in_turn)?, MAX_DISCS)
    }

    /// Finds the insertion regions for a further disc of radius `probe`, largest first.
    ///
    /// # Errors
    /// It fails if the radius is negative or not finite.
    pub fn regions_for(&self, probe: f64) -> Result<Vec<Region>> {
        Ok(self.survey_for(self.len(), Look::checked_probe(probe)?).into_regions())
    }

    /// Measures the least distance between centres, and the largest hole among them.
    pub fn spacing(&self) -> Spacing {
        let (centres, progress) = (self.bare_centres(), Progress::default());
        Spacing::of(self.space(), &centres, centres.closest_pair(&progress), None, &progress)
    }

    /// Sets the discs beside `runs` true random parkings of the same space and sizes, as `discpark inspect --compare`
    /// does.
    ///
    /// # Errors
    /// It fails if there are fewer than 2 or more than 100,000 runs, or if the discs are unequal and their mixture is
    /// unknown.
    pub fn compare(&self, runs: usize) -> Result<Comparison> {
        if !(2..=MAX_COMPARED_RUNS).contains(&runs) {
            return Err(bad_input!("a comparison takes from 2 to {MAX_COMPARED_RUNS} runs, not {runs}"));
        }
        self.compare_watched(Some(runs), &Progress::default())
    }

    pub(crate) fn compare_watched(&self, runs: Option<usize>, progress: &Progress) -> Result<Comparison> {
        check_comparable(self.recipe().mixture, self.is_mixture_guessed(), self.is_mixed())?;
        let (centres, is_complete) = (&self.bare_centres(), self.seems_complete());
        let measured = Measured { centres, density: self.density(), is_complete, noise: self.noise() };
        Comparison::of(self.recipe(), &measured, runs, progress)
    }

    fn bare_centres(&self) -> Neighbours {
        Neighbours::new(self.tile(), self.points().to_vec())
    }

    /// Lists the discs in parking order.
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
    /// It fails if the file cannot be read, or its discs are not a valid parking.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &[])
    }

    /// Reads a plain table or any other file, with the flags of `discpark inspect` that say what the file does not.
    ///
    /// ```no_run
    /// let parking = discpark::Parking::open_with("points.csv", &["--space", "torus:640x480", "--radius", "12"])?;
    /// # Ok::<(), discpark::Error>(())
    /// ```
    ///
    /// # Errors
    /// It fails as [`Parking::open`] does, and if a flag is wrong.
    pub fn open_with(path: impl AsRef<Path>, flags: &[&str]) -> Result<Self> {
        let mut parking = files::open(path.as_ref(), &from_flags::<FileSpec>(flags)?.hints()?)?.parking;
        // A run that the window was told never to aim would not end.
        if parking.switch().must_end().is_err() {
            parking.set_switch(Switch::Auto);
        }
        Ok(parking)
    }

    /// Writes a parking file if the name ends in `.json`, or the centres if in `.csv` or `.xyz`.
    ///
    /// # Errors
    /// It fails if the name has another ending or the write fails, which leaves any old file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::save_discs(path.as_ref(), self, None, &Default::default())
    }

    /// Draws the parking as `.svg`, `.pdf`, `.png` or `.gif`, with the flags that `discpark render` has for the picture
    /// and the view. They start from the usual view, since a [`Parking`] does not keep the one that its file had.
    ///
    /// ```no_run
    /// # let parking = discpark::park(&[])?;
    /// parking.save_figure("pretzel.png", &["--view", "solid", "--title", "Genus two"])?;
    /// # Ok::<(), discpark::Error>(())
    /// ```
    ///
    /// # Errors
    /// It fails if a flag is wrong, the name has another ending, or the write fails, which leaves any old file as it
    /// was.
    pub fn save_figure(&self, path: impl AsRef<Path>, flags: &[&str]) -> Result<()> {
        let (path, spec, look) = (path.as_ref(), from_flags::<PictureSpec>(flags)?, Look::default());
        spec.check(path, &Format::PICTURES)?;
        spec.view.check(&look, self)?;
        let mut parking = self.clone();
        parking.conclude_if_complete();
        files::export(path, &parking, &spec.apply(path, &look, self, self.len())?, &Progress::default())
    }
}

/// Makes the parking that `discpark park` does with the same flags for its run. Without a stop, it is complete.
///
/// ```
/// let parking = discpark::park(&["--space", "sphere", "--discs", "400", "--coverage", "30%"])?;
/// assert_eq!(parking.centres().len(), 400);
/// # Ok::<(), discpark::Error>(())
/// ```
///
/// # Errors
/// It fails if a flag is wrong, or the run would be past a limit of [`Parking::new`].
pub fn park(flags: &[&str]) -> Result<Parking> {
    let run = from_flags::<RunSpec>(flags)?.unwatched();
    let mut parking = run.apply(None, MAX_DISCS)?.parking;
    parking.run_to(run.stop()?.unwrap_or(Stop::End))?;
    Ok(parking)
}

/// Searches for the densest packing or the sparsest complete parking of some equal discs, as `discpark arrange` does
/// with the same flags. The result is the best that was found, and a better one may exist.
///
/// ```
/// let octahedron = discpark::arrange(&["--space", "sphere", "--discs", "6", "--goal", "packing"])?;
/// assert!((octahedron.radius() - std::f64::consts::FRAC_PI_4).abs() < 1e-9);
/// # Ok::<(), discpark::Error>(())
/// ```
///
/// # Errors
/// It fails if a flag is wrong, there are more than 60 discs, or too few to fill the space at any radius that it takes.
pub fn arrange(flags: &[&str]) -> Result<Parking> {
    from_flags::<ArrangeSpec>(flags)?.search(&Progress::default())
}

/// Counts the discs of `samples` complete parkings, on each space at each ratio. It uses all cores, and gives what
/// `discpark sweep` does, in order of space and ratio.
///
/// # Errors
/// It fails if a ratio is below 1 or would give more than 25 million discs, or there are no samples.
pub fn sweep(spaces: &[Space], ratios: &[f64], samples: u64, seed: u64) -> Result<Vec<Tally>> {
    run_sweep(Plan::new(spaces, ratios, samples, seed, Switch::Auto)?, 0, |_| ControlFlow::Continue(()))
}

/// Runs the sweep that `discpark sweep` does with the same flags, all but `-o`, and reports its progress to `watch`,
/// which can cancel it.
///
/// `watch` is called on the caller's thread, at least ten times a second, with the share of the work that is done. That
/// share is 1 only when the sweep is complete. A cancelled sweep returns what it has: the tallies of its first radii,
/// of which the last may have fewer samples than were asked for.
///
/// ```
/// use std::ops::ControlFlow;
///
/// // Stop after a hundredth of ten million parkings.
/// let watch = |share| if share < 0.01 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
/// let tallies = discpark::sweep_with_progress(&["--space", "square", "--ratio", "2.5", "--samples", "1e7"], watch)?;
/// let samples: u64 = tallies[0].counts().map(|(_, frequency)| frequency).sum();
/// assert!((100_000..10_000_000).contains(&samples));
/// # Ok::<(), discpark::Error>(())
/// ```
///
/// # Errors
/// It fails if a flag is wrong, and where [`sweep`] does. Cancelling is no error.
pub fn sweep_with_progress(flags: &[&str], watch: impl FnMut(f64) -> ControlFlow<()>) -> Result<Vec<Tally>> {
    let spec = from_flags::<SweepSpec>(flags)?;
    run_sweep(spec.plan()?, spec.threads(), watch)
}

fn run_sweep(plan: Plan, threads: usize, mut watch: impl FnMut(f64) -> ControlFlow<()>) -> Result<Vec<Tally>> {
    let mut sweep = Sweep::new(plan, Vec::new());
    sweep.run(threads, |sweep| watch(sweep.progress()))?;
    // A shard may have no sample at some radii.
    Ok(sweep.tallies().filter(|tally| tally.samples() > 0).cloned().collect())
}
