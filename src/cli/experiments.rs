//! The subcommands that gather and show statistics.

use std::{ops::ControlFlow, path::Path};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{HypersphereArgs, MergeArgs, PlotArgs, SweepArgs};
use crate::{
    error::{Result, bad_input},
    experiment::{self, Plan, Shard, Sweep, summary},
    figure::{Chart, draw_charts},
    files::{
        self,
        sweep::{Checkpoints, SweepFile},
        write_file, write_stdout,
    },
    spec::MixSpec,
    terminal::{self, tell},
};

/// The summary that follows a sweep shows about this many radii at most.
const SUMMARY_ROWS: usize = 120;
const BAR_STEPS: f64 = 1e6;

fn plan(args: &SweepArgs) -> Result<Plan> {
    let spaces: Vec<_> = args.space.iter().flat_map(|many| many.0.clone()).collect();
    let ratios = args.log_ratio.as_ref().map_or(&args.ratio, |many| &many.0);
    let radii = args.log_radius.as_ref().map_or(&args.radius, |many| &many.0);
    let plan = if radii.is_empty() {
        Plan::new(&spaces, ratios, args.samples, args.seed, args.n_coarse)?
    } else {
        Plan::at_radii(&spaces, radii, args.samples, args.seed, args.n_coarse)?
    };
    let mixture = args.mix.as_ref().map(MixSpec::mixture).transpose()?;
    Plan { shard: args.shard.unwrap_or(Shard::WHOLE), ..plan }.with_mixture(mixture.unwrap_or_default())
}

pub(super) fn sweep(args: &SweepArgs) -> Result<()> {
    let plan = plan(args)?;
    for radii in plan.radii.chunk_by(|a, b| a.0 == b.0) {
        let (space, ratio) = radii[0];
        space
            .self_overlap_warning(space.inradius() / ratio * plan.mixture.scales()[1])
            .inspect(|note| tell(format_args!("note: {note}")));
    }
    let output = args.output.as_deref();
    output.map_or(Ok(()), files::check_writable)?;
    let mut checkpoints = output.and_then(|output| Checkpoints::new(output, &plan));
    let SweepFile { stamp: earlier, tallies } =
        checkpoints.as_ref().map_or(Ok(SweepFile::default()), |checkpoints| checkpoints.resume(&plan))?;
    let mut sweep = Sweep::new(plan, tallies);
    if earlier.is_some() {
        tell(format_args!("resuming: {}", sweep.position_in_words()));
    }

    let style = ProgressStyle::with_template("{wide_bar} {percent}%  {msg}  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    terminal::on_first_interrupt(|| {});
    sweep.run(args.threads.map_or(0, usize::from), |sweep| {
        bar.set_position((sweep.progress() * BAR_STEPS) as u64);
        bar.set_message(format!("{} of {} radii", sweep.finished.len(), sweep.plan.radii.len()));
        if let Some(note) = checkpoints.as_mut().and_then(|saver| saver.save_if_due(sweep, earlier.as_ref())) {
            bar.suspend(|| tell(format_args!("note: {note}")));
        }
        if terminal::is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    bar.finish_and_clear();

    let file = SweepFile::of(&sweep, earlier.as_ref());
    if sweep.is_finished() {
        let outcome = deliver(&file, output);
        checkpoints.inspect(Checkpoints::tidy_up);
        return outcome;
    }
    // The signal ends the process before an error could be reported, so that is told here too.
    let fate = keep_interrupted(&file, output, checkpoints).unwrap_or_else(|error| format!("Error: {error}"));
    tell(format_args!("interrupted: {}. {fate}", sweep.position_in_words()));
    Ok(())
}

/// Writes the samples of an interrupted sweep, and returns a sentence on how to go on from them.
fn keep_interrupted(file: &SweepFile, output: Option<&Path>, checkpoints: Option<Checkpoints>) -> Result<String> {
    if file.samples() == 0 {
        return Ok("There is nothing to keep".into());
    }
    if let Some(mut checkpoints) = checkpoints {
        let path = checkpoints.save_last(file)?.display();
        return Ok(format!("They are kept in {path}, and the same command goes on from there"));
    }
    match output {
        Some(device) => write_file(device, |out| file.write(out))?,
        None => write_stdout(|out| file.write(out))?,
    }
    Ok("They were written as an unfinished sweep; to go on, save that to a file and name it with -o".into())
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
    if file.is_unfinished() {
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
