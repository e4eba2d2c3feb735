//! The subcommands that make or draw one parking.

use std::{io::IsTerminal, path::Path};

use super::arguments::{ParkArgs, PlateArgs, RenderArgs};
use crate::{
    error::{Error, Result},
    figure::draw_plate,
    files::{self, Format, Hints, Opened, Sample},
    parking::{Recipe, Stop},
    progress::Progress,
    space::MAX_DISCS,
    spec::ViewSpec,
    terminal::{tell, with_bar},
};

/// Tells how a file was read, and whether a disc can overlap itself.
pub(super) fn tell_notes(notes: &[String], recipe: Recipe) {
    notes
        .iter()
        .chain(&recipe.space.self_overlap_warning(recipe.largest()))
        .for_each(|note| tell(format_args!("note: {note}")));
}

fn open(path: &Path, hints: &Hints) -> Result<Opened> {
    with_bar(|progress| Sample::read(path, hints, progress))?.into_opened().map_err(|error| error.in_file(path))
}

pub(super) fn park(args: &ParkArgs) -> Result<()> {
    let ParkArgs { run, table, from, threads, output, picture } = args;
    if let Some(threads) = *threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(Error::starting_threads)?;
    }
    let file = match from {
        Some(path) => Some(open(path, &table.hints(run)?)?),
        None => table.check_unused().map(|()| None)?,
    };
    let Opened { mut parking, look, notes, .. } = run.unwatched().apply(file, MAX_DISCS)?;
    tell_notes(&notes, parking.recipe());
    let has_view = look.is_some() || picture.view != ViewSpec::default();
    let look = look.unwrap_or_default();
    picture.view.check(&look, &parking)?;
    output.as_deref().map(|path| picture.check(path, Format::ALL)).transpose()?;

    let stop = run.stop()?.unwrap_or(Stop::End);
    let discs = parking.discs_at(stop)?;
    with_bar(|progress| {
        progress.begin("parking");
        parking.run_watched(discs.unwrap_or(usize::MAX), stop == Stop::FineStage, progress)
    })?;
    if let Some(shortfall) = discs.and_then(|discs| parking.shortfall(discs)) {
        tell(format_args!("note: {shortfall}"));
    }

    let picture = picture.apply(output.as_deref().unwrap_or(Path::new("")), &look, &parking, parking.len())?;
    let view = has_view.then_some((&picture.look, picture.shown));
    let Some(path) = output else {
        let print = |progress: &Progress| files::write_stdout(|out| files::write_json(&parking, view, progress, out));
        // On one screen, a bar would get among the centres.
        return if std::io::stdout().is_terminal() { print(&Progress::default()) } else { with_bar(print) };
    };
    files::write_or_rescue(path, |path| {
        with_bar(|progress| match Format::of(path, Format::ALL)? {
            Format::Json => files::write_file(path, |out| files::write_json(&parking, view, progress, out)),
            _ => files::export(path, &parking, &picture, progress),
        })
    })
}

pub(super) fn render(args: &RenderArgs) -> Result<()> {
    args.picture.check(&args.output, &Format::PICTURES)?;
    let Opened { mut parking, look, shown, notes } = open(&args.file, &args.reading.hints()?)?;
    tell_notes(&notes, parking.recipe());
    let look = look.unwrap_or_default();
    args.picture.view.check(&look, &parking)?;
    let picture = args.picture.apply(&args.output, &look, &parking, shown)?;
    with_bar(|progress| {
        progress.begin("looking for room");
        parking.conclude_if_complete();
        files::export(&args.output, &parking, &picture, progress)
    })
}

pub(super) fn plate(args: &PlateArgs) -> Result<()> {
    Format::of(&args.sheet.output, &Format::STILL)?;
    files::check_writable(&args.sheet.output)?;
    files::save_drawing(&args.sheet.output, &draw_plate(args.plate, args.seed, args.sheet.theme, args.sheet.size)?)
}
