//! The subcommands that make or draw one parking.

use std::{io::IsTerminal, path::Path};

use super::arguments::{ArrangeArgs, ParkArgs, PlateArgs, RenderArgs};
use crate::{
    Parking,
    error::{Error, Result},
    extremes::ArrangeGoal,
    figure::{Look, draw_plate},
    files::{self, Format, Hints, Opened, Sample},
    parking::{Recipe, Stop},
    progress::Progress,
    space::MAX_DISCS,
    spec::{PictureSpec, ViewSpec},
    terminal::{tell, with_bar},
    text::{counted, significant},
};

/// A packing whose radius is this share of the inradius has reached that limit, but for rounding.
const NEARLY_ALL: f64 = 1.0 - 1e-9;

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
        Some(path) => Some(open(path, &files::Hints { keeps_sizes: true, ..table.hints(run)? })?),
        None => table.check_unused().map(|()| None)?,
    };
    let Opened { mut parking, look, notes, .. } = run.unwatched().apply(file, MAX_DISCS)?;
    tell_notes(&notes, parking.recipe());
    picture.view.check_cluster(&parking)?;
    if let Some(path) = output {
        picture.view.check(&look.clone().unwrap_or_default(), &parking)?;
        picture.check(path, Format::ALL)?;
    }

    let stop = run.stop()?.unwrap_or(Stop::End);
    let discs = parking.discs_at(stop)?;
    with_bar(|progress| {
        progress.begin("parking");
        parking.run_watched(discs.unwrap_or(usize::MAX), stop == Stop::FineStage, progress)
    })?;
    if let Some(shortfall) = discs.and_then(|discs| parking.shortfall(discs)) {
        tell(format_args!("note: {shortfall}"));
    }
    write(&parking, look, picture, output.as_deref())
}

pub(super) fn arrange(ArrangeArgs { arrange, output, picture }: &ArrangeArgs) -> Result<()> {
    let space = arrange.space()?;
    output.iter().try_for_each(|path| picture.check(path, Format::ALL))?;
    if !space.is_sphere() {
        // Whether a sphere has a cluster depends on the radius, but any other space is refused before the search.
        picture.view.check_cluster(&Parking::new(space, space.inradius(), 0)?)?;
    }
    let parking = with_bar(|progress| arrange.search(progress))?;
    let (radius, ratio) = (significant(parking.radius(), 10), significant(space.inradius() / parking.radius(), 7));
    let (discs, density) = (counted(parking.len(), "disc"), parking.density());
    let what = if arrange.goal == ArrangeGoal::Packing { "packing" } else { "covering" };
    tell(format_args!("best found: a {what} of {discs} with radius {radius}, ratio {ratio} and density {density:.6}"));
    let is_largest = arrange.goal == ArrangeGoal::Packing && parking.radius() > NEARLY_ALL * space.inradius();
    let note = is_largest.then(|| format!("that is the largest radius that the {} takes", space.in_words()));
    tell_notes(note.as_slice(), parking.recipe());
    picture.view.check_cluster(&parking)?;
    if output.as_ref().is_some_and(|path| Format::of(path, &Format::PICTURES).is_ok()) {
        picture.view.check(&Look::default(), &parking)?;
    }
    write(&parking, None, picture, output.as_deref())
}

/// Writes a parking as a picture, as a file of discs, or to stdout. `look` is the one that its own file had.
fn write(parking: &Parking, look: Option<Look>, picture: &PictureSpec, output: Option<&Path>) -> Result<()> {
    let has_view = look.is_some() || picture.view != ViewSpec::default();
    let look = look.unwrap_or_default();
    if let Some(path) = output.filter(|path| Format::of(path, &Format::PICTURES).is_ok()) {
        let picture = picture.apply(path, &look, parking, parking.len())?;
        return files::write_or_rescue(path, |path| {
            with_bar(|progress| files::export(path, parking, &picture, progress))
        });
    }
    let look = look_to_save(&picture.view, look, parking);
    let view = has_view.then_some((&look, parking.len()));
    let Some(path) = output else {
        let print = |progress: &Progress| files::write_stdout(|out| files::write_json(parking, view, progress, out));
        // On one screen, a bar would get among the centres.
        return if std::io::stdout().is_terminal() { print(&Progress::default()) } else { with_bar(print) };
    };
    files::write_or_rescue(path, |path| with_bar(|progress| files::save_discs(path, parking, view, progress)))
}

/// Applies as much of a view as can be. The discs are what is being saved, so a fault in the view is only a note.
fn look_to_save(view: &ViewSpec, look: Look, parking: &Parking) -> Look {
    let (settings, selection) = view.split();
    [settings, selection].iter().fold(look, |look, part| {
        let outcome = part.apply(&look, parking, parking.len());
        outcome.inspect_err(|error| tell(format_args!("note: {error}"))).unwrap_or(look)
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
    args.sheet.check()?;
    files::save_drawing(&args.sheet.output, &draw_plate(args.plate, args.seed, &args.sheet.sheet())?)
}
