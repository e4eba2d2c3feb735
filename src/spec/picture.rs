//! The description of a picture in a file: a view, and how it is drawn.

use std::path::Path;

use clap::{
    Args, ValueEnum,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};

use super::{PrintSpec, ViewSpec, parse_size};
use crate::{
    Parking,
    error::Result,
    figure::{Extras, Layer, Look, MarkChoice, Motion, ScaleBar, Sheet, Theme},
    files::{self, Format, Picture},
    text::{parse_number, whole_in},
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
    #[command(flatten)]
    print: PrintSpec,
    /// The colours; paper is for print, on pure white
    #[arg(long, ignore_case = true, default_value = "dark")]
    theme: Theme,
    /// Show the whole tile alone, with no space round it; the height follows from the width
    #[arg(long)]
    crop: bool,
    /// Mark only these, whatever the view has
    #[arg(long, value_name = "MARK", ignore_case = true, value_delimiter = ',', value_parser = mark_parser(), conflicts_with_all = ["show", "hide"])]
    marks: Option<Vec<MarkName>>,
    /// A line of text above the picture
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// List the colours under the picture
    #[arg(long)]
    legend: bool,
    /// Put a bar of this length under the map [default: a round length]
    #[arg(long, value_name = "LENGTH", num_args = 0..=1, value_parser = parse_number, allow_negative_numbers = true)]
    scale_bar: Option<Option<f64>>,
    /// The name of the space's unit on the scale bar, such as µm
    #[arg(long, value_name = "TEXT", requires = "scale_bar")]
    unit: Option<String>,
    /// What a GIF shows
    #[arg(long, value_name = "MOTION", ignore_case = true, default_value = "run")]
    animate: Motion,
    /// The most frames in a GIF
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = whole_in(2..=2000usize))]
    frames: usize,
    #[command(flatten)]
    pub view: ViewSpec,
}

#[derive(Clone, Copy, PartialEq)]
enum MarkName {
    Layer(Layer),
    Selection,
}

fn mark_parser() -> impl TypedValueParser<Value = MarkName> {
    let layers = Layer::value_variants().iter().filter_map(Layer::to_possible_value);
    let names = PossibleValuesParser::new(layers.chain([PossibleValue::new("selection")]));
    names.map(|name| Layer::from_str(&name, true).map_or(MarkName::Selection, MarkName::Layer))
}

impl PictureSpec {
    /// Refuses a picture that could not be written to `path` in one of `formats`, before any long work is done.
    pub fn check(&self, path: &Path, formats: &[Format]) -> Result<()> {
        let (format, sheet) = (Format::of(path, formats)?, self.sheet_for(path));
        if Format::PICTURES.contains(&format) {
            format.check_sheet(&sheet)?;
            sheet.check(&Look { panes: self.view.view.unwrap_or_default(), ..Look::default() })?;
        }
        files::check_writable(path)
    }

    /// Makes the picture for `path` of the first `shown` discs of a parking, in `look` as the view's flags change it.
    pub fn apply(&self, path: &Path, look: &Look, parking: &Parking, shown: usize) -> Result<Picture> {
        let look = self.view.apply(look, parking, shown)?;
        self.view.check_selection(&look, parking, shown)?;
        let (sheet, extras) = (self.sheet_for(path), Extras::default());
        Ok(Picture { look, sheet, shown, extras, motion: self.animate, frames: self.frames })
    }

    fn sheet_for(&self, path: &Path) -> Sheet {
        let is_animation = Format::of(path, &[Format::Gif]).is_ok();
        let layer = |name: &MarkName| if let MarkName::Layer(layer) = *name { Some(layer) } else { None };
        let choice = |names: &[MarkName]| MarkChoice {
            layers: names.iter().filter_map(layer).collect(),
            selection: names.contains(&MarkName::Selection),
        };
        Sheet {
            size: self.size.unwrap_or([if is_animation { USUAL_GIF_SIDE } else { USUAL_SIDE }; 2]),
            print: self.print.print(self.size.map(|[width, _]| width)),
            theme: self.theme,
            crop: self.crop,
            title: self.title.clone().unwrap_or_default(),
            legend: self.legend,
            scale_bar: self.scale_bar.map(|length| ScaleBar { length, unit: self.unit.clone().unwrap_or_default() }),
            marks: self.marks.as_deref().map(choice),
        }
    }
}
