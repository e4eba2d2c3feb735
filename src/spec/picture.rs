//! The description of a picture in a file: a view, and how it is drawn.

use std::path::Path;

use clap::Args;

use super::{ViewSpec, parse_size};
use crate::{
    Parking,
    error::Result,
    figure::{Extras, Look, Motion, Theme},
    files::{self, Format, Picture},
    text::whole_in,
};

/// A picture's side has this many pixels unless another size is given, and an animation's this many.
const USUAL_SIDE: u32 = 1000;
const USUAL_GIF_SIDE: u32 = 480;

#[derive(Args)]
#[command(next_help_heading = "Pictures", about = None, long_about = None)]
pub(crate) struct PictureSpec {
    /// The side of the picture, or WIDTHxHEIGHT [default: 1000, and 480 for a GIF]
    #[arg(long, value_name = "PIXELS", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// The colours
    #[arg(long, ignore_case = true, default_value = "dark")]
    theme: Theme,
    /// A line of text above the picture
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// List the colours in a corner
    #[arg(long)]
    legend: bool,
    /// What a GIF shows
    #[arg(long, value_name = "MOTION", ignore_case = true, default_value = "run")]
    animate: Motion,
    /// The most frames in a GIF
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = whole_in(2..=2000usize))]
    frames: usize,
    #[command(flatten)]
    pub view: ViewSpec,
}

impl PictureSpec {
    /// Refuses a picture that could not be written to `path` in one of `formats`, before any long work is done.
    pub fn check(&self, path: &Path, formats: &[Format]) -> Result<()> {
        Picture::check_size(Format::of(path, formats)?, self.size_for(path))?;
        files::check_writable(path)
    }

    /// Makes the picture for `path` of the first `shown` discs of a parking, in `look` as the view's flags change it.
    pub fn apply(&self, path: &Path, look: &Look, parking: &Parking, shown: usize) -> Result<Picture> {
        let look = self.view.apply(look, parking, shown)?;
        self.view.check_selection(&look, parking, shown)?;
        Ok(Picture {
            look,
            theme: self.theme,
            size: self.size_for(path),
            shown,
            extras: Extras { title: self.title.clone(), legend: self.legend.then(Vec::new), ..Extras::default() },
            motion: self.animate,
            frames: self.frames,
        })
    }

    fn size_for(&self, path: &Path) -> [u32; 2] {
        let is_animation = Format::of(path, &[Format::Gif]).is_ok();
        self.size.unwrap_or([if is_animation { USUAL_GIF_SIDE } else { USUAL_SIDE }; 2])
    }
}
