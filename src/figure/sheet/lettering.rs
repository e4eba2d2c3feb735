//! Titles and legends, which stand beside a picture or a plot and never on it. Sizes here are in pens.

use glam::DVec2;

use crate::figure::{Colour, Mark, Palette, legend::Key};

pub(crate) const TEXT: f64 = 12.5;
pub(crate) const ROW: f64 = 18.0;
/// A line of text looks centred on a height if its baseline is this far below that.
pub(crate) const TO_BASELINE: f64 = 4.4;
/// The entries of a legend are this far apart.
const GAP: f64 = 14.0;
/// A swatch has this radius, and takes `SWATCH_ROOM` before its words.
const SWATCH: f64 = 5.0;
const SWATCH_ROOM: f64 = 17.0;

/// Sets text from a point, at `size` or as much smaller as makes it fit into `room`.
pub(crate) fn fitted_text(at: DVec2, text: &str, size: f64, room: f64, colour: Colour) -> Mark {
    Mark::text(at, text, size.min(room / Mark::width_of(text, 1.0)), colour, 0.0)
}

/// Breaks entries of these widths into rows that are at most `room` wide. It returns the left end of each entry's
/// middle line, and the height of all the rows.
pub(crate) fn in_rows(widths: impl Iterator<Item = f64>, room: f64) -> (Vec<DVec2>, f64) {
    let mut next = DVec2::new(0.0, ROW / 2.0);
    let place = |width: f64| {
        let at = if next.x > 0.0 && next.x + width > room { DVec2::new(0.0, next.y + ROW) } else { next };
        next = at + DVec2::X * (width + GAP);
        at
    };
    let places: Vec<_> = widths.map(place).collect();
    let height = places.last().map_or(0.0, |last| last.y + ROW / 2.0);
    (places, height)
}

/// Places the keys of a legend, as [`in_rows`] does.
pub(super) fn place_keys(keys: &[Key], room: f64) -> (Vec<DVec2>, f64) {
    in_rows(keys.iter().map(|key| SWATCH_ROOM + Mark::width_of(&key.meaning, TEXT)), room)
}

/// Draws a legend down from `corner`, in rows of at most `room` pixels.
pub(super) fn legend(keys: &[Key], corner: DVec2, room: f64, pen: f64, palette: &Palette) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (key, place) in keys.iter().zip(place_keys(keys, room / pen).0) {
        let centre = corner + (place + DVec2::X * (SWATCH + 1.0)) * pen;
        let swatch = |colour, stroke| Mark::Circle { centre, radius: SWATCH * pen, colour, stroke };
        if key.hollow {
            marks.push(swatch(key.colour, Some(1.8 * pen)));
        } else {
            marks.extend([swatch(key.colour, None), swatch(palette.faint_text.alpha(0.6), Some(pen))]);
        }
        let words = corner + (place + DVec2::new(SWATCH_ROOM, TO_BASELINE)) * pen;
        marks.push(fitted_text(words, &key.meaning, TEXT * pen, room - SWATCH_ROOM * pen, palette.text));
    }
    marks
}
