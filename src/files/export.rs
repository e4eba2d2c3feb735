//! Saves a parking in the format that a file name asks for.

use std::path::Path;

use super::{centres, write_file, write_json};
use crate::{
    Parking,
    error::{Result, bad_input},
    figure::{self, Drawing, Extras, Look, Motion, Panes, Theme},
    progress::Progress,
    solid::Paper,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumMessage)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Format {
    #[strum(message = "JSON parking")]
    Json,
    #[strum(message = "CSV table")]
    Csv,
    #[strum(message = "XYZ centres")]
    Xyz,
    #[strum(message = "SVG vector art")]
    Svg,
    #[strum(message = "PNG picture")]
    Png,
    #[strum(message = "GIF animation")]
    Gif,
    /// Only the window's editor writes a lesson.
    #[cfg(feature = "gui")]
    #[strum(message = "TOML lesson")]
    Toml,
}

impl Format {
    /// A parking can be written in each of these.
    pub const ALL: &[Self] = &[Self::Json, Self::Csv, Self::Xyz, Self::Svg, Self::Png, Self::Gif];
    pub const DATA: [Self; 3] = [Self::Json, Self::Csv, Self::Xyz];
    pub const STILL: [Self; 2] = [Self::Svg, Self::Png];
    pub const PICTURES: [Self; 3] = [Self::Svg, Self::Png, Self::Gif];

    pub fn extension(self) -> &'static str {
        self.into()
    }

    #[cfg(feature = "gui")]
    pub fn name(self) -> &'static str {
        strum::EnumMessage::get_message(&self).unwrap_or_default()
    }

    /// Finds the format among `allowed` that `path` ends in.
    pub fn of(path: &Path, allowed: &[Self]) -> Result<Self> {
        let found = allowed
            .iter()
            .find(|format| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(format.extension())));
        found.copied().ok_or_else(|| {
            let ends: Vec<_> = allowed.iter().map(|format| format!(".{}", format.extension())).collect();
            bad_input!("cannot tell the format of {}: end its name in {}", path.display(), ends.join(", "))
        })
    }
}

/// How a parking is to be drawn.
#[derive(Clone)]
pub(crate) struct Picture {
    pub look: Look,
    pub theme: Theme,
    /// The picture has this width and height in pixels.
    pub size: [u32; 2],
    /// The picture shows this many of the parking's first discs.
    pub shown: usize,
    pub extras: Extras,
    /// An animation shows this motion, in at most `frames` frames.
    pub motion: Motion,
    pub frames: usize,
}

impl Picture {
    /// Refuses a size that the format cannot hold, before any work is done.
    pub fn check_size(format: Format, size: [u32; 2]) -> Result<()> {
        let limit = match format {
            Format::Gif => 2048,
            Format::Png => 16_384,
            _ => 100_000,
        };
        match size.into_iter().find(|side| !(16..=limit).contains(side)) {
            Some(side) => Err(bad_input!(
                "the size of a .{} picture must be from 16 to {limit} pixels, not {side}",
                format.extension()
            )),
            None => Ok(()),
        }
    }
}

/// Writes a parking or its picture in the format that `path` ends in. An animation is given up if `progress` is
/// cancelled.
pub(crate) fn export(path: &Path, parking: &Parking, picture: &Picture, progress: &Progress) -> Result<()> {
    let format = Format::of(path, Format::ALL)?;
    Picture::check_size(format, picture.size)?;
    let Picture { ref look, theme, size, shown, .. } = *picture;
    if format == Format::Svg && look.panes != Panes::Map {
        // The solid goes into it as pixels.
        Picture::check_size(Format::Png, size)?;
    }
    match format {
        Format::Json | Format::Csv | Format::Xyz => save_discs(path, parking, Some((look, shown)), progress),
        Format::Svg | Format::Png => {
            let extras = picture.extras.surveyed(parking, shown, look, progress);
            progress.begin("drawing");
            save_drawing(path, &figure::draw_parking(parking, shown, look, theme, size, &extras))
        }
        _ => save_animation(path, parking, picture, progress),
    }
}

/// Writes the discs in one of [`Format::DATA`]. A parking file also keeps `view`, the look and the place on the timeline.
pub(crate) fn save_discs(
    path: &Path,
    parking: &Parking,
    view: Option<(&Look, usize)>,
    progress: &Progress,
) -> Result<()> {
    let format = Format::of(path, &Format::DATA)?;
    write_file(path, |out| match format {
        Format::Csv => centres::write_csv(parking, progress, out),
        Format::Xyz => centres::write_xyz(parking, progress, out),
        _ => write_json(parking, view, progress, out),
    })
}

/// Writes an animation. What is the same in all its frames is worked out once.
fn save_animation(path: &Path, parking: &Parking, picture: &Picture, progress: &Progress) -> Result<()> {
    let Picture { theme, size, shown, motion, frames, .. } = *picture;
    let look = look_for_motion(parking, picture)?;
    let mut extras = match motion {
        // An overlay and a survey are of one moment of the run.
        Motion::Run => Extras { overlay: None, survey: None, ..picture.extras.clone() },
        _ => picture.extras.surveyed(parking, shown, &look, progress),
    };
    progress.begin("drawing");
    if motion == Motion::Walk {
        extras.painted_surface = figure::draw_parking(parking, shown, &look, theme, size, &extras).into_image();
    }
    let draw = |shown, look: &Look| figure::draw_parking(parking, shown, look, theme, size, &extras);
    write_file(path, |out| figure::write_gif((motion, frames), (shown, &look), draw, progress, out))
}

/// Chooses the look that an animation starts from, and refuses an animation in which nothing would move.
fn look_for_motion(parking: &Parking, picture: &Picture) -> Result<Look> {
    let (space, mut look) = (parking.space(), picture.look.clone());
    match picture.motion {
        Motion::Glue if !parking.tile().has_seams() => return Err(bad_input!("{space} has no edges to glue")),
        Motion::Glue if look.panes != Panes::Both => look.panes = Panes::Solid,
        Motion::Turn if look.panes == Panes::Map => look.panes = Panes::Solid,
        Motion::Relax => {
            let survey = parking.survey_for(picture.shown, look.probe_for(parking));
            let region = look.selected.and_then(|target| target.region(&survey));
            if !region.is_some_and(|region| Paper::suits(&survey.regions[region])) {
                return Err(bad_input!("to relax a region, select a strip, an annulus or a Möbius band"));
            }
            look.panes = Panes::Region;
        }
        Motion::Walk if look.walk.is_none() => {
            let survey = parking.survey_for(picture.shown, look.probe_for(parking));
            let region = look.selected.and_then(|target| target.region(&survey));
            let circuit = region.and_then(|region| survey.regions[region].circuits(&survey.free).first());
            let none = || bad_input!("to walk round a region, select one that is not a polygon");
            look.frame_circuit(space, circuit.ok_or_else(none)?);
        }
        _ => {}
    }
    Ok(look)
}

pub(crate) fn save_drawing(path: &Path, drawing: &Drawing) -> Result<()> {
    let format = Format::of(path, &Format::STILL)?;
    Picture::check_size(format, drawing.size)?;
    write_file(path, |out| if format == Format::Svg { drawing.write_svg(out) } else { drawing.write_png(out) })
}
