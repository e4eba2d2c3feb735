//! The subcommands that gather and show statistics.

use std::{
    ops::ControlFlow,
    path::Path,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};

use super::{
    arguments::{HypersphereArgs, MergeArgs, PlotArgs, SweepArgs},
    tell,
};
use crate::{
    error::{Result, bad_input},
    experiment::{self, Plan, Shard, Sweep, summary},
    figure::{Chart, draw_charts},
    files::{self, sweep::SweepFile, write_file, write_stdout},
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
    };
    for radii in plan.radii.chunk_by(|a, b| a.0 == b.0) {
        let (space, ratio) = radii[0];
        space.self_overlap_warning(space.inradius() / ratio).inspect(|note| tell(format_args!("note: {note}")));
    }
    let output = args.output.as_deref();
    let resume = |path| files::check_writable(path).and_then(|()| files::sweep::resume(path, &plan));
    let finished = output.map_or(Ok(Vec::new()), resume)?;
    if !finished.is_empty() {
        tell(format_args!("resuming: {} of {} radii are finished", finished.len(), plan.radii.len()));
    }

    let style = ProgressStyle::with_template("{wide_bar} {percent}%  {msg}  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    let mut sweep = Sweep::new(plan, finished);
    let (mut saved, mut due, mut outcome) = (sweep.finished.len(), Instant::now(), Ok(()));
    sweep.run(args.threads.map_or(0, usize::from), |sweep| {
        bar.set_position((sweep.progress() * BAR_STEPS) as u64);
        bar.set_message(format!("{} of {} radii", sweep.finished.len(), sweep.plan.radii.len()));
        // A device or a pipe takes the file once, at the end.
        if let Some(path) = output
            .filter(|path| sweep.finished.len() > saved && Instant::now() >= due && (path.is_file() || !path.exists()))
        {
            let start = Instant::now();
            outcome = write_file(path, |out| SweepFile::of(sweep).write(out));
            (saved, due) =
                (sweep.finished.len(), Instant::now() + (start.elapsed() * 50).max(Duration::from_millis(200)));
        }
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    bar.finish_and_clear();
    outcome?;
    deliver(&SweepFile::of(&sweep), output)
}

/// Writes a sweep and its summary. The summary takes stdout when the sweep does not.
fn deliver(file: &SweepFile, output: Option<&Path>) -> Result<()> {
    let summary = summary(&file.tallies, SUMMARY_ROWS);
    match output {
        Some(path) => {
            write_file(path, |out| file.write(out)).and_then(|()| write_stdout(|out| out.write_all(summary.as_bytes())))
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
