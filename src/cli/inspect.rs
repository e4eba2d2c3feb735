//! `discpark inspect`: the report on a parking, in words or as JSON.

use std::io::{self, Write};

use super::{arguments::InspectArgs, parkings::tell_notes};
use crate::{
    error::Result,
    experiment::{Comparison, Spread},
    figure::{Chart, draw_charts},
    files::{self, Format, Sample, in_brackets, write_stdout},
    inspection::{RegionReport, Report, Translation},
    regions::Radii,
    terminal::with_bar,
    text::{counted, significant},
};

pub(super) fn inspect(args: &InspectArgs) -> Result<()> {
    if let Some(plot) = &args.plot {
        Format::of(plot, &Format::STILL)?.check_sheet(&args.sheet())?;
        files::check_writable(plot)?;
    }
    let sample = with_bar(|progress| Sample::read(&args.file, &args.reading.hints()?, progress))?.only_to_measure();
    tell_notes(&sample.notes, sample.recipe());
    let mut report = with_bar(|progress| Report::of(&sample, args.probe, progress));
    if args.compare.is_some() || args.plot.is_some() {
        with_bar(|progress| report.compare(&sample, args.compare.flatten(), progress))?;
    }
    if let Some((plot, comparison)) = args.plot.as_ref().zip(report.comparison.as_ref()) {
        files::save_drawing(plot, &draw_charts(&[Chart::of_comparison(comparison)], &args.sheet(), 1.0))?;
    }
    write_stdout(|out| {
        if !args.json {
            return write_words(&report, &sample, out);
        }
        serde_json::to_writer_pretty(&mut *out, &report)?;
        writeln!(out)
    })
}

fn write_words(report: &Report, sample: &Sample, out: &mut dyn Write) -> io::Result<()> {
    let (Report { radius, probe, discs, complete, density, free_area, regions, .. }, space) = (report, sample.space());
    let density = if *density < 1e-3 { significant(*density, 3) } else { format!("{density:.6}") };
    writeln!(out, "{} of {} on {space}, density {density}", counted(*discs, "disc"), sample.sizes_in_words(1.0, 10))?;
    let unseen = if space.is_field() { " where no unseen disc could be in its way" } else { "" };
    let noise = if report.has_holes_of_noise { ", but for holes that the noise explains" } else { "" };
    let verdict =
        if *complete { format!("complete: no further disc fits{unseen}{noise}") } else { "not complete".into() };
    let room = format!("{}, free area {}", counted(regions.len(), "region"), significant(*free_area, 10));
    if probe != radius || sample.radii != Radii::Equal(*radius) {
        writeln!(out, "{verdict}\nfor a disc of radius {}: {room}", significant(*probe, 10))?;
    } else if *complete {
        writeln!(out, "{verdict}")?;
    } else {
        writeln!(out, "{verdict}: {room}")?;
    }
    write_spacing(report, sample, out)?;
    report.comparison.as_ref().map_or(Ok(()), |comparison| write_comparison(comparison, out))?;
    if regions.is_empty() { Ok(()) } else { write_regions(regions, out) }
}

fn write_spacing(report: &Report, sample: &Sample, out: &mut dyn Write) -> io::Result<()> {
    let length = |length: f64| match sample.placement.scale {
        1.0 => significant(length, 10),
        scale => format!("{} ({} in the file)", significant(length, 10), significant(length * scale, 10)),
    };
    if let Some((distance, pair)) = report.spacing.least_distance.zip(sample.closest) {
        let [first, second] = pair.discs.map(|disc| sample.name_of(disc));
        let across = if pair.is_across_edge { ", across a glued edge" } else { "" };
        writeln!(out, "least distance {}, between {first} and {second}{across}", length(distance))?;
    }
    if let Some(overlaps) = sample.overlaps {
        let [first, second] = overlaps.deepest.discs.map(|disc| sample.name_of(disc));
        let (pairs, depth) =
            (counted(overlaps.pairs, "pair"), length(overlaps.depth * sample.space().units().length()));
        writeln!(out, "overlaps in {pairs}, the deepest by {depth} between {first} and {second}")?;
    }
    if let Some((radius, place)) = report.spacing.covering_radius.zip(report.largest_hole_in_file.as_ref()) {
        writeln!(out, "covering radius {}, with the largest hole at {}", length(radius), in_brackets(place))?;
    }
    Ok(())
}

fn write_comparison(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    let Comparison { runs, verdict, density, structure_p, pair_correlation } = comparison;
    writeln!(out, "\nBeside {runs} random parkings, {}.\n", verdict.in_words())?;
    writeln!(out, "{:<18} {:>9} {:>9} {:>9} {:>9} {:>9}", "", "sample", "mean", "deviation", "least", "most")?;
    let mut row = |name: &str, &Spread { sample, mean, deviation, least, most }: &Spread| {
        writeln!(out, "{name:<18} {sample:>9.5} {mean:>9.5} {deviation:>9.5} {least:>9.5} {most:>9.5}")
    };
    row("final density", density)?;
    for ring in pair_correlation.iter().filter(|ring| (1.0..2.5).contains(&ring.distance)) {
        row(&format!("g at {:.3} diam.", ring.distance), &ring.g)?;
    }
    writeln!(
        out,
        "\nA true parking's g and free space stray as far as the sample's with a chance of about {}.",
        significant(*structure_p, 2)
    )
}

fn write_regions(regions: &[RegionReport], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\nregion  kind     euler  loops   arcs  orientable  area")?;
    for (RegionReport { kind, euler, loops, arcs, orientable, area, translation, .. }, i) in regions.iter().zip(1..) {
        let orientable = if *orientable { "yes" } else { "no" };
        write!(out, "{i:>6}  {kind:<7} {euler:>6} {loops:>6} {arcs:>6}  {orientable:<10}  {}", significant(*area, 10))?;
        if let Some(Translation { length, matrix }) = translation.as_deref() {
            let is_noise = |entry: f64| entry.abs() < 1e-9 * length;
            let to = matrix
                .map(|row| row[2])
                .map(|entry| significant(if is_noise(entry) && entry != 1.0 { 0.0 } else { entry }, 6))
                .join(", ");
            write!(out, "  (repeats after {}, by the translation from the origin to [{to}])", significant(*length, 6))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
