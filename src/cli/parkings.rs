//! The subcommands that make or draw one parking.

use std::path::Path;

use super::{
    arguments::{ParkArgs, PictureArgs, PlateArgs, RenderArgs},
    view_arguments::ViewArgs,
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    figure::{Extras, Look, Panes, Target, draw_plate, solid::Form},
    files::{self, Format, Opened, Picture},
    parking::Switch,
    regions::Survey,
    terminal::tell,
};

/// Tells how a file was read, and whether a disc can overlap itself.
pub(super) fn tell_notes(notes: &[String], space: Space, radius: f64) {
    notes.iter().chain(&space.self_overlap_warning(radius)).for_each(|note| tell(format_args!("note: {note}")));
}

impl PictureArgs {
    /// The picture that the flags ask for, once it is known that `path` can take it.
    fn picture(&self, path: &Path, formats: &[Format], look: Option<Look>, shown: usize) -> Result<Picture> {
        let format = Format::of(path, formats)?;
        let size = self.size.unwrap_or([if format == Format::Gif { 480 } else { 1000 }; 2]);
        Picture::check_size(format, size)?;
        files::check_writable(path)?;
        self.view.check(look.as_ref())?;
        let mut look = look.unwrap_or_default();
        self.view.apply(&mut look);
        look.colouring = self.colouring.unwrap_or(look.colouring);
        look.show_and_hide(&self.show, &self.hide);
        Ok(Picture {
            look,
            theme: self.theme,
            size,
            shown,
            extras: Extras { title: self.title.clone(), legend: self.legend.then(Vec::new), overlay: None },
            motion: self.animate,
            frames: self.frames.into(),
        })
    }

    /// Selects the region that the flags ask for, now that the discs are known.
    fn select(&self, picture: &mut Picture, parking: &Parking) -> Result<()> {
        let Some(kind) = self.view.select else { return Ok(()) };
        let (space, look) = (parking.space(), &mut picture.look);
        let survey = Survey::of(space, parking.radius(), &parking.points()[..picture.shown]);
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
    let given = args.from.as_deref().map(|path| args.run.size.open(path)).transpose()?;
    let opened = args.run.start(given, Some(Switch::Auto))?;
    tell_notes(&opened.notes, opened.parking.space(), opened.parking.radius());
    let Opened { mut parking, look, .. } = opened;
    let has_view = look.is_some() || args.picture.view != ViewArgs::default();
    let viewless = |path: &Path| !has_view && Format::of(path, &[Format::Json]).is_ok();
    let target = args
        .output
        .as_deref()
        .map(|path| args.picture.picture(path, &Format::ALL, look.clone(), 0).map(|picture| (path, picture)))
        .transpose()?;
    let stop = args.run.stop(&parking);
    parking.run_until(stop.unwrap_or(usize::MAX), args.run.stop_at_fine)?;
    if let Some(shortfall) = stop.and_then(|stop| parking.shortfall(stop)) {
        tell(format_args!("note: {shortfall}"));
    }
    let Some((path, picture)) = target else {
        return files::write_stdout(|out| files::write_json(&parking, None, out));
    };
    let mut picture = Picture { shown: parking.len(), ..picture };
    args.picture.select(&mut picture, &parking)?;
    files::write_or_rescue(path, |path| {
        if viewless(path) {
            files::save_discs(path, Format::Json, &parking)
        } else {
            files::export(path, &parking, &picture, &mut |_| true)
        }
    })
}

pub(super) fn render(args: &RenderArgs) -> Result<()> {
    let opened = args.discs.open(&args.file)?;
    tell_notes(&opened.notes, opened.parking.space(), opened.parking.radius());
    let mut picture = args.picture.picture(&args.output, &Format::PICTURES, opened.look, opened.shown)?;
    args.picture.select(&mut picture, &opened.parking)?;
    files::export(&args.output, &opened.parking, &picture, &mut |_| true)
}

pub(super) fn plate(args: &PlateArgs) -> Result<()> {
    Format::of(&args.sheet.output, &Format::STILL)?;
    files::check_writable(&args.sheet.output)?;
    files::save_drawing(&args.sheet.output, &draw_plate(args.plate, args.seed, args.sheet.theme, args.sheet.size)?)
}
