//! The subcommands that make or draw one parking.

use std::{io::IsTerminal, path::Path};

use super::{
    arguments::{ParkArgs, PictureArgs, PlateArgs, RenderArgs},
    view_arguments::ViewArgs,
};
use crate::{
    Parking,
    error::{Error, Result, bad_input},
    figure::{Extras, Panes, Target, draw_plate, solid::Form},
    files::{self, Format, Opened, Picture},
    parking::{Recipe, Switch},
    progress::Progress,
    terminal::{tell, with_bar},
};

/// Tells how a file was read, and whether a disc can overlap itself.
pub(super) fn tell_notes(notes: &[String], recipe: Recipe) {
    notes
        .iter()
        .chain(&recipe.space.self_overlap_warning(recipe.largest()))
        .for_each(|note| tell(format_args!("note: {note}")));
}

impl PictureArgs {
    /// The picture that the flags ask for, once it is known that `path` can take it.
    fn picture(&self, path: &Path, formats: &[Format], opened: &Opened) -> Result<Picture> {
        let format = Format::of(path, formats)?;
        let size = self.size.unwrap_or([if format == Format::Gif { 480 } else { 1000 }; 2]);
        Picture::check_size(format, size)?;
        files::check_writable(path)?;
        self.view.check(opened.look.as_ref(), opened.parking.space())?;
        let mut look = opened.look.clone().unwrap_or_default();
        self.view.apply(&mut look, opened.parking.radius());
        look.colouring = self.colouring.unwrap_or(look.colouring);
        look.show_and_hide(&self.show, &self.hide);
        Ok(Picture {
            look,
            theme: self.theme,
            size,
            shown: opened.shown,
            extras: Extras { title: self.title.clone(), legend: self.legend.then(Vec::new), ..Extras::default() },
            motion: self.animate,
            frames: self.frames.into(),
        })
    }

    /// Selects the region that the flags ask for, now that the discs are known.
    fn select(&self, picture: &mut Picture, parking: &Parking) -> Result<()> {
        let Some(kind) = self.view.select else { return Ok(()) };
        let (space, look) = (parking.space(), &mut picture.look);
        let survey = parking.survey_for(picture.shown, look.probe_for(parking));
        let missing = || bad_input!("there is no {} to select; `discpark inspect` lists the regions", kind.noun());
        let region = survey.largest(kind).ok_or_else(missing)?;
        look.select(Some(Target::of(region)));
        if self.frame {
            look.frame_region(space, region);
            if look.panes != Panes::Map {
                look.face(&Form::of(space, look).solid(), space.tile().fold(region.deepest));
            }
        }
        Ok(())
    }
}

pub(super) fn park(args: &ParkArgs) -> Result<()> {
    if let Some(threads) = args.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(Error::starting_threads)?;
    }
    let given = args.from.as_deref().map(|path| args.run.size.open(path)).transpose()?;
    let opened = args.run.start(given, Some(Switch::Auto))?;
    tell_notes(&opened.notes, opened.parking.recipe());
    let has_view = opened.look.is_some() || args.picture.view != ViewArgs::default();
    let viewless = |path: &Path| !has_view && Format::of(path, &[Format::Json]).is_ok();
    let target = args
        .output
        .as_deref()
        .map(|path| args.picture.picture(path, &Format::ALL, &opened).map(|picture| (path, picture)))
        .transpose()?;
    let mut parking = opened.parking;
    let stop = args.run.stop(&parking)?;
    with_bar(|progress| {
        progress.begin("parking");
        parking.run_watched(stop.unwrap_or(usize::MAX), args.run.stop_at_fine, progress)
    })?;
    if let Some(shortfall) = stop.and_then(|stop| parking.shortfall(stop)) {
        tell(format_args!("note: {shortfall}"));
    }
    let Some((path, picture)) = target else {
        let print = |progress: &Progress| files::write_stdout(|out| files::write_json(&parking, None, progress, out));
        // On one screen, a bar would get among the centres.
        return if std::io::stdout().is_terminal() { print(&Progress::default()) } else { with_bar(print) };
    };
    let mut picture = Picture { shown: parking.len(), ..picture };
    args.picture.select(&mut picture, &parking)?;
    files::write_or_rescue(path, |path| {
        with_bar(|progress| match viewless(path) {
            true => files::save_discs(path, Format::Json, &parking, progress),
            false => files::export(path, &parking, &picture, progress),
        })
    })
}

pub(super) fn render(args: &RenderArgs) -> Result<()> {
    let mut opened = args.discs.open(&args.file)?;
    tell_notes(&opened.notes, opened.parking.recipe());
    let mut picture = args.picture.picture(&args.output, &Format::PICTURES, &opened)?;
    args.picture.select(&mut picture, &opened.parking)?;
    with_bar(|progress| {
        progress.begin("looking for room");
        opened.parking.conclude_if_complete();
        files::export(&args.output, &opened.parking, &picture, progress)
    })
}

pub(super) fn plate(args: &PlateArgs) -> Result<()> {
    Format::of(&args.sheet.output, &Format::STILL)?;
    files::check_writable(&args.sheet.output)?;
    files::save_drawing(&args.sheet.output, &draw_plate(args.plate, args.seed, args.sheet.theme, args.sheet.size)?)
}
