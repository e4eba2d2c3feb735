//! The sheet that a figure is drawn on: its size and colours, and what stands round the picture.
//!
//! ```text
//! title
//! +-----------+-----------+
//! |    map    |   solid   |    A crop fits these to the tile, and the sheet's height then follows.
//! +-----------+-----------+
//! |——| scale bar
//! o legend  o in rows
//! ```

mod crop;
mod figure;
pub(super) mod lettering;
mod scale_bar;
#[cfg(test)]
mod tests;

use std::{collections::BTreeSet, ops::RangeInclusive};

pub(crate) use figure::Figure;
pub(crate) use scale_bar::ScaleBar;
use serde::{Deserialize, Serialize};

use super::{Drawing, Layer, Look, Panes, Theme};

pub(super) const MM_PER_INCH: f64 = 25.4;
pub(super) const MM_PER_POINT: f64 = MM_PER_INCH / 72.0;
/// In print a pen of lettering is this many points, at any width up to `WIDEST_PAGE` millimetres. So the figures of one
/// paper all have the same type, and that of a poster grows with it.
const PEN_IN_POINTS: f64 = 0.6;
const WIDEST_PAGE: f64 = 210.0;

/// A plot or a plate heeds only the width, `print` and `theme`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sheet {
    /// This is the width and the height in pixels. With `print`, only their ratio counts.
    pub size: [u32; 2],
    pub print: Option<Print>,
    pub theme: Theme,
    /// A crop shows the tile alone with no space round it. It keeps the width, and the height follows.
    pub crop: bool,
    /// An empty title takes no room.
    pub title: String,
    pub legend: bool,
    pub scale_bar: Option<ScaleBar>,
    /// Without a choice of marks, the figure has those of its look.
    pub marks: Option<MarkChoice>,
}

/// How wide a figure is on paper, and how many pixels it has to the inch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Print {
    pub millimetres: f64,
    pub dpi: f64,
}

/// The only things that a figure marks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MarkChoice {
    pub layers: BTreeSet<Layer>,
    pub selection: bool,
}

impl Print {
    pub const WIDTHS: RangeInclusive<f64> = 20.0..=2000.0;
    pub const RESOLUTIONS: RangeInclusive<f64> = 72.0..=2400.0;
    /// Most journals ask for this resolution in colour.
    pub const USUAL_DPI: f64 = 300.0;

    /// Prints a picture that is `pixels` wide at this width.
    pub fn of_pixels(pixels: u32, millimetres: f64) -> Self {
        Self { millimetres, dpi: f64::from(pixels) * MM_PER_INCH / millimetres }
    }
}

impl Sheet {
    /// Returns the width and the height in pixels, before any crop.
    pub fn pixels(&self) -> [u32; 2] {
        let Some(Print { millimetres, dpi }) = self.print else { return self.size };
        let width = (millimetres / MM_PER_INCH * dpi).round();
        self.size.map(|side| (width * f64::from(side) / f64::from(self.size[0])).round() as u32)
    }

    /// Returns the pixels in a pen of lettering, if the figure is for print.
    pub(super) fn printed_pen(&self) -> Option<f64> {
        self.print
            .map(|print| PEN_IN_POINTS * MM_PER_POINT * self.pixels()[0] as f64 / print.millimetres.min(WIDEST_PAGE))
    }

    /// Gives a drawing the sheet's width on paper.
    pub(super) fn sized(&self, drawing: Drawing) -> Drawing {
        Drawing { millimetres: self.print.map(|print| print.millimetres), ..drawing }
    }
}

impl MarkChoice {
    /// Says whether a look only points its selection out. A region that is lifted out or walked round is the very
    /// subject of the picture, and stays whatever is chosen.
    pub fn can_drop_selection(look: &Look) -> bool {
        let shows_surface = look.panes != Panes::Region;
        look.selected.is_some() && shows_surface && !look.lifted && look.walk.is_none()
    }

    fn apply(&self, look: &Look) -> Look {
        let selected = look.selected.filter(|_| self.selection || !Self::can_drop_selection(look));
        Look { layers: self.layers.clone(), selected, ..look.clone() }
    }
}
