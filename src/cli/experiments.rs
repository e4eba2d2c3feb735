//! The subcommands that gather and show statistics.

use std::{
    ops::ControlFlow,
    path::Path,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{HypersphereArgs, MergeArgs, PlotArgs, SweepArgs};
use crate::{
    error::{Error, Result, bad_input},
    experiment::{self, Plan, Shard, Sweep, summary},
    figure::{Chart, draw_charts},
    files::{
        self,
        sweep::{SweepFile, SweepStamp},
        write_file, write_stdout,
    },
    terminal::tell,
};

/// Rows in the summary that follows a sweep.
const SUMMARY_ROWS: usize = 120;
const BAR_STEPS: f64 = 1e6;

pub(super) fn sweep(args: &SweepArgs) -> Result<()> {
    let spaces: Vec<_> = args.space.iter().flat_map(|many| many.0.clone()).collect();
    let ratios = args.log_ratio.as_ref().map_or(&args.ratio, |many| &many.0);
    let plan = Plan {
        shard: args.shard.unwrap_or(Shard::WHOLE),
        ..Plan::new(&spaces, ratios, args.samples, args.seed, args.n_coarse)?
            .with_mixture(args.sizes.mixture()?.unwrap_or_default())?
    };
    for radii in plan.radii.chunk_by(|a, b| a.0 == b.0) {
        let (space, ratio) = radii[0];
        space
            .self_overlap_warning(space.inradius() / ratio * plan.mixture.scales()[1])
            .inspect(|note| tell(format_args!("note: {note}")));
    }
    let output = args.output.as_deref();
    let resume = |path| files::check_writable(path).and_then(|()| files::sweep::resume(path, &plan));
    let SweepFile { stamp: earlier, tallies: finished } = output.map_or(Ok(SweepFile::default()), resume)?;
    if !finished.is_empty() {
        tell(format_args!("resuming: {} of {} radii are finished", finished.len(), plan.radii.len()));
    }

    let style = ProgressStyle::with_template("{wide_bar} {percent}%  {msg}  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    let mut sweep = Sweep::new(plan, finished);
    // A device or a pipe takes the file once, at the end.
    let mut checkpoints = output.filter(|path| path.is_file() || !path.exists()).map(|path| Checkpoints {
        path,
        earlier: earlier.as_ref(),
        radii_saved: sweep.finished.len(),
        due: Instant::now(),
        failing: false,
    });
    sweep.run(args.threads.map_or(0, usize::from), |sweep| {
        bar.set_position((sweep.progress() * BAR_STEPS) as u64);
        bar.set_message(format!("{} of {} radii", sweep.finished.len(), sweep.plan.radii.len()));
        if let Some(error) = checkpoints.as_mut().and_then(|checkpoints| checkpoints.save_if_due(sweep)) {
            bar.suspend(|| tell(format_args!("note: {error}. The sweep goes on, and will try again")));
        }
        ControlFlow::Continue(())
    })?;
    bar.finish_and_clear();
    deliver(&SweepFile::of(&sweep).resumed_from(earlier.as_ref()), output)
}

/// Saves the finished radii as a sweep goes, so that it can be resumed.
struct Checkpoints<'a> {
    path: &'a Path,
    earlier: Option<&'a SweepStamp>,
    radii_saved: usize,
    due: Instant,
    failing: bool,
}

impl Checkpoints<'_> {
    /// Between saves it waits this many times as long as one takes, and at least [`Self::LEAST_REST`].
    const REST: u32 = 50;
    const LEAST_REST: Duration = Duration::from_millis(200);

    /// Returns the error when saving starts to fail, as it does on Windows while another program has the file open.
    fn save_if_due(&mut self, sweep: &Sweep) -> Option<Error> {
        let start = Instant::now();
        if sweep.finished.len() == self.radii_saved || start < self.due {
            return None;
        }
        let outcome = write_file(self.path, |out| SweepFile::of(sweep).resumed_from(self.earlier).write(out));
        self.due = Instant::now() + (start.elapsed() * Self::REST).max(Self::LEAST_REST);
        if outcome.is_ok() {
            self.radii_saved = sweep.finished.len();
        }
        let was_failing = std::mem::replace(&mut self.failing, outcome.is_err());
        outcome.err().filter(|_| !was_failing)
    }
}

/// Writes a sweep and its summary. The summary takes stdout when the sweep does not.
fn deliver(file: &SweepFile, output: Option<&Path>) -> Result<()> {
    let summary = summary(&file.tallies, SUMMARY_ROWS);
    match output {
        Some(path) => {
            files::write_or_rescue(path, |path| write_file(path, |out| file.write(out)))?;
            write_stdout(|out| out.write_all(summary.as_bytes()))
        }
        None => write_stdout(|out| file.write(out)).map(|()| tell(summary.trim_end())),
    }
}

pub(super) fn merge(args: &MergeArgs) -> Result<()> {
    deliver(&files::sweep::merge(&args.shards)?, Some(&args.output))
}

fn read(path: &Path) -> Result<SweepFile> {
    let file = SweepFile::read(path)?;
    if file.tallies.is_empty() {
        return Err(bad_input!("{}: the sweep has no rows", path.display()));
    }
    if file.stamp.as_ref().is_some_and(|stamp| !stamp.is_finished()) {
        tell(format_args!("note: {} is an unfinished sweep", path.display()));
    }
    Ok(file)
}

pub(super) fn summarise(path: &Path) -> Result<()> {
    let text = summary(&read(path)?.tallies, usize::MAX);
    write_stdout(|out| out.write_all(text.as_bytes()))
}

pub(super) fn plot(args: &PlotArgs) -> Result<()> {
    let mut tallies = read(&args.file)?.tallies;
    tallies.retain(|tally| {
        (args.min_ratio.unwrap_or(0.0)..=args.max_ratio.unwrap_or(f64::INFINITY)).contains(&tally.ratio)
    });
    if tallies.is_empty() {
        return Err(bad_input!("{} has no ratio between --min-ratio and --max-ratio", args.file.display()));
    }
    let mut charts = Chart::of_sweep(&tallies, args.kind);
    charts.iter_mut().filter(|_| args.no_bounds).for_each(Chart::drop_bounds);
    files::save_drawing(&args.sheet.output, &draw_charts(&charts, args.sheet.theme, args.sheet.size))
}

pub(super) fn hypersphere(args: &HypersphereArgs) -> Result<()> {
    let counts = experiment::hypersphere::counts(args.dimension, args.samples, args.seed)?;
    write_stdout(|out| {
        writeln!(out, "discs,frequency")?;
        counts.iter().try_for_each(|(discs, frequency)| writeln!(out, "{discs},{frequency}"))
    })
}
