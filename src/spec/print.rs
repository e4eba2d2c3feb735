//! The description of how large a figure is on paper.

use std::ops::RangeInclusive;

use clap::Args;

use crate::{
    error::{Result, bad_input},
    figure::Print,
    text::parse_number,
};

#[derive(Args)]
#[command(about = None, long_about = None)]
pub(crate) struct PrintSpec {
    /// The width on paper, at which a title, legend or axis has type of one size
    #[arg(long, value_name = "MM", value_parser = number_in(Print::WIDTHS), allow_negative_numbers = true)]
    width_mm: Option<f64>,
    /// The pixels to the inch at that width [default: 300, unless --size gives the pixels]
    #[arg(long, value_name = "N", value_parser = number_in(Print::RESOLUTIONS), requires = "width_mm")]
    dpi: Option<f64>,
}

fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| match parse_number(text)? {
        number if range.contains(&number) => Ok(number),
        _ => Err(bad_input!("it must be from {} to {}", range.start(), range.end())),
    }
}

impl PrintSpec {
    /// Returns the size on paper, if one is asked for. `pixels` is the width in pixels, if that was given too.
    pub fn print(&self, pixels: Option<u32>) -> Option<Print> {
        self.width_mm.map(|millimetres| match (self.dpi, pixels) {
            (None, Some(pixels)) => Print::of_pixels(pixels, millimetres),
            (dpi, _) => Print { millimetres, dpi: dpi.unwrap_or(Print::USUAL_DPI) },
        })
    }
}
