//! A bar that shows a length on the map.

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::lettering::{TEXT, TO_BASELINE, fitted_text};
use crate::{
    Space,
    error::{Result, bad_input},
    figure::{Camera, Colour, Mark, chart::plot::round_step},
    geometry::Curvature,
    text::significant,
};

/// A bar takes at most this share of the map's width, which leaves room for its words. Unless its length is given, it is
/// the shortest round one that takes `USUAL_SHARE`.
const MOST_SHARE: f64 = 0.6;
const USUAL_SHARE: f64 = 0.1;
/// The bar is this many pens thick, and its words are `GAP` pens after it.
const THICKNESS: f64 = 3.5;
const GAP: f64 = 7.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ScaleBar {
    /// The length is in the space's units. Without one, a round length is chosen.
    pub length: Option<f64>,
    /// This names the space's unit, such as µm, and may be empty.
    pub unit: String,
}

impl ScaleBar {
    /// Draws the bar to the right of `left`, which is at the height of its middle.
    ///
    /// The scale of a curved surface changes over its map. The bar is as long as a geodesic through the middle, whose
    /// halves lie on either side of that.
    pub(super) fn marks(&self, space: Space, camera: &Camera, left: DVec2, pen: f64, ink: Colour) -> Result<Vec<Mark>> {
        let (k, projection) = (space.curvature(), camera.projection);
        let pixels_of = |length: f64| 2.0 * camera.scale * projection.radius(k, space.tile_length(length) / 2.0);
        let length_of = |pixels: f64| {
            let half = (pixels / 2.0 / camera.scale).min(MOST_SHARE * projection.rim(k).unwrap_or(f64::INFINITY));
            let end = projection.unproject(k, DVec2::X * half).unwrap_or_default();
            2.0 * k.distance(crate::geometry::ORIGIN, end) * space.units().length()
        };
        let [least, most] = [THICKNESS * pen, MOST_SHARE * camera.size.x].map(length_of);
        let length = match self.length {
            None => round_step(length_of(USUAL_SHARE * camera.size.x).min(most / 3.0)),
            Some(length) if (least..=most).contains(&length) => length,
            Some(length) => {
                // The limits are rounded inwards, so that each of them is a length that works.
                let [least, most, length] = [1.06 * least, 0.94 * most, length];
                let ([least, most], length) = ([least, most].map(|end| significant(end, 2)), significant(length, 12));
                return Err(bad_input!("a scale bar on this map can be from {least} to {most} long, not {length}"));
            }
        };
        let place = if k == Curvature::Flat { "" } else { "at the centre" };
        let words = [&significant(length, 12), self.unit.trim(), place];
        let words = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        let size = DVec2::new(pixels_of(length), THICKNESS * pen);
        let start = left + DVec2::new(size.x + GAP * pen, TO_BASELINE * pen);
        let room = (camera.size.x - start.x - left.x).max(pen);
        let bar = Mark::rectangle(left - DVec2::Y * size.y / 2.0, size, ink);
        Ok(vec![bar, fitted_text(start, &words, TEXT * pen, room, ink)])
    }
}
