//! The subcommands that gather and show statistics.

use std::{ops::ControlFlow, path::Path};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{HypersphereArgs, MergeArgs, PlotArgs, SweepArgs};
use crate::{
    error::{Result, bad_input},
    experiment::{self, Sweep, summary},
    extremes::Bounds,
    figure::{Plotting, draw_charts},
    files::{
        self,
        sweep::{Checkpoints, SweepFile, SweepStamp},
        write_file, write_stdout,
    },
    terminal::{self, tell, with_bar},
};

/// The summary that follows a sweep shows about this many radii at most.
const SUMMARY_ROWS: usize = 120;
const BAR_STEPS: f64 = 1e6;

pub(super) fn sweep(args: &SweepArgs) -> Result<()> {
    let plan = args.sweep.plan()?;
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
        checkpoints.as_mut().map_or(Ok(SweepFile::default()), |checkpoints| checkpoints.resume(&plan))?;
    let mut sweep = Sweep::new(plan, tallies);
    if earlier.is_some() {
        tell(format_args!("resuming: {}", sweep.position_in_words()));
    }

    let style = ProgressStyle::with_template("{wide_bar} {percent}%  {msg}  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    terminal::on_first_interrupt(|| {});
    sweep.run(args.sweep.threads(), |sweep| {
        bar.set_position((sweep.progress() * BAR_STEPS) as u64);
        bar.set_message(format!("{} of {} radii", sweep.finished.len(), sweep.plan.radii.len()));
        if terminal::is_interrupted() && !sweep.is_finished() {
            // The process ends here, because the threads may take many seconds to leave a large sample.
            bar.finish_and_clear();
            let fate = keep_interrupted(sweep, earlier.as_ref(), checkpoints.as_mut());
            let fate = fate.unwrap_or_else(|error| format!("Error: {error}"));
            tell(format_args!("interrupted: {}. {fate}", sweep.position_in_words()));
            terminal::obey_deferred_interrupt();
        }
        if let Some(note) = checkpoints.as_mut().and_then(|saver| saver.save_if_due(sweep, earlier.as_ref())) {
            bar.suspend(|| tell(format_args!("note: {note}")));
        }
        ControlFlow::Continue(())
    })?;
    bar.finish_and_clear();

    let file = SweepFile::of(&sweep, earlier.as_ref());
    match (checkpoints, output) {
        (Some(checkpoints), _) => checkpoints.save_result(&file)?,
        (None, Some(device)) => write_file(device, |out| file.write(out))?,
        (None, None) => {
            write_stdout(|out| file.write(out))?;
            tell(summary(&file.tallies, SUMMARY_ROWS).trim_end());
            return Ok(());
        }
    }
    print_summary(&file, SUMMARY_ROWS)
}

/// Saves the samples of an interrupted sweep, and returns a sentence on how to go on from them.
fn keep_interrupted(
    sweep: &Sweep,
    earlier: Option<&SweepStamp>,
    checkpoints: Option<&mut Checkpoints>,
) -> Result<String> {
    let file = SweepFile::of(sweep, earlier);
    if file.samples() == 0 {
        return Ok("There is nothing to keep".into());
    }
    if let Some(checkpoints) = checkpoints {
        let path = checkpoints.save_last(&file)?.display();
        return Ok(format!("They are kept in {path}, and the same command goes on from there"));
    }
    // A pipe cannot keep the work, since Ctrl-C ends its reader too.
    let name = Checkpoints::name_for(&sweep.plan);
    let mut checkpoints = Checkpoints::at(name.as_ref(), &sweep.plan);
    let path = checkpoints.save_last(&file)?.display();
    Ok(format!("They are kept in {path}, and the same command with -o {name} goes on from there"))
}

fn print_summary(file: &SweepFile, rows: usize) -> Result<()> {
    write_stdout(|out| out.write_all(summary(&file.tallies, rows).as_bytes()))
}

pub(super) fn merge(args: &MergeArgs) -> Result<()> {
    let file = files::sweep::merge(&args.shards)?;
    files::write_or_rescue(&args.output, |path| write_file(path, |out| file.write(out)))?;
    print_summary(&file, SUMMARY_ROWS)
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
    print_summary(&read(path)?, usize::MAX)
}

pub(super) fn plot(args: &PlotArgs) -> Result<()> {
    let mut tallies = read(&args.file)?.tallies;
    tallies.retain(|tally| {
        (args.min_ratio.unwrap_or(0.0)..=args.max_ratio.unwrap_or(f64::INFINITY)).contains(&tally.ratio)
    });
    if tallies.is_empty() {
        return Err(bad_input!("{} has no ratio between --min-ratio and --max-ratio", args.file.display()));
    }
    args.axis
        .check(tallies.iter().map(|tally| (tally.space, tally.ratio)))
        .map_err(|error| error.in_file(&args.file))?;
    args.sheet.check()?;
    let plotting = Plotting { kind: args.kind, axis: args.axis, hides_bounds: args.no_bounds };
    let bounds = with_bar(|progress| {
        progress.begin("searching for the bounds");
        Bounds::find(&plotting.bounds_wanted(&tallies), progress)
    });
    let charts = plotting.charts(&tallies, &bounds);
    files::save_drawing(&args.sheet.output, &draw_charts(&charts, &args.sheet.sheet(), 1.0))
}

pub(super) fn hypersphere(args: &HypersphereArgs) -> Result<()> {
    let counts = experiment::hypersphere::counts(args.dimension, args.samples, args.seed)?;
    write_stdout(|out| {
        writeln!(out, "discs,frequency")?;
        counts.iter().try_for_each(|(discs, frequency)| writeln!(out, "{discs},{frequency}"))
    })
}
