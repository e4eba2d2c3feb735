//! Saves a parking in the format that a file name asks for.

use std::path::Path;

use super::{Picture, centres, write_file, write_json};
use crate::{
    Parking,
    error::{Result, bad_input},
    figure::{Drawing, Look, Motion, Sheet, write_gif},
    progress::Progress,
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
    #[strum(message = "PDF figure")]
    Pdf,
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
    pub const ALL: &[Self] = &[Self::Json, Self::Csv, Self::Xyz, Self::Svg, Self::Pdf, Self::Png, Self::Gif];
    pub const DATA: [Self; 3] = [Self::Json, Self::Csv, Self::Xyz];
    pub const STILL: [Self; 3] = [Self::Svg, Self::Pdf, Self::Png];
    pub const PICTURES: [Self; 4] = [Self::Svg, Self::Pdf, Self::Png, Self::Gif];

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

    /// Refuses a picture of more or fewer pixels than the format can hold.
    pub fn check_size(self, size: [u32; 2]) -> Result<()> {
        let limit = match self {
            Self::Gif => 2048,
            Self::Png | Self::Pdf => 16_384,
            _ => 100_000,
        };
        match size.into_iter().find(|side| !(16..=limit).contains(side)) {
            Some(side) => Err(bad_input!(
                "the size of a .{} picture must be from 16 to {limit} pixels, not {side}",
                self.extension()
            )),
            None => Ok(()),
        }
    }

    /// Refuses a sheet that the format cannot hold, as far as that is known before it is laid out.
    pub fn check_sheet(self, sheet: &Sheet) -> Result<()> {
        if self == Self::Gif && sheet.print.is_some() {
            return Err(bad_input!("a GIF has a size in pixels only, and none in millimetres"));
        }
        let [width, height] = sheet.pixels();
        self.check_size([width, if sheet.crop { width } else { height }])
    }
}

/// Writes a parking or its picture in the format that `path` ends in. An animation is given up if `progress` is
/// cancelled.
pub(crate) fn export(path: &Path, parking: &Parking, picture: &Picture, progress: &Progress) -> Result<()> {
    let (format, shown) = (Format::of(path, Format::ALL)?, picture.shown);
    if Format::DATA.contains(&format) {
        return save_discs(path, parking, Some((&picture.look, shown)), progress);
    }
    let (figure, mut extras) = picture.lay_out(format, parking, 1.0, progress)?;
    progress.begin("drawing");
    if format != Format::Gif {
        return save_drawing(path, &figure.draw(parking, shown, &figure.look, &extras));
    }
    // What is the same in all the frames is worked out once.
    if picture.motion == Motion::Walk {
        extras.painted_surface = figure.draw(parking, shown, &figure.look, &extras).into_image();
    }
    let draw = |shown, look: &Look| figure.draw(parking, shown, look, &extras);
    write_file(path, |out| write_gif((picture.motion, picture.frames), (shown, &figure.look), draw, progress, out))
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

pub(crate) fn save_drawing(path: &Path, drawing: &Drawing) -> Result<()> {
    let format = Format::of(path, &Format::STILL)?;
    format.check_size(drawing.size)?;
    write_file(path, |out| match format {
        Format::Svg => drawing.write_svg(out),
        Format::Pdf => drawing.write_pdf(out),
        _ => drawing.write_png(out),
    })
}
