//! A lesson's words in the picture, with the lines and circles that they name.

use glam::DVec2;

use crate::{
    figure::{Lens, Mark, Subject},
    lessons::Label,
};

/// The size of a label's words, and how far above its place they stand, as multiples of the pen's width.
const TEXT: f64 = 14.0;
const RISE: f64 = 22.0;

pub(super) fn marks(subject: &Subject, lens: &dyn Lens, labels: &[Label]) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    let (k, view) = (lens.tile().curvature, lens.view_from_world());
    let (mut lines, mut words) = (Vec::new(), Vec::new());
    for Label { text, at, to, centre } in labels {
        for (colour, width) in [(palette.halo, 5.0 * pen), (palette.highlight, 2.4 * pen)] {
            lines.extend(centre.map(|centre| lens.disc(view * centre, k.distance(centre, *at), colour, Some(width))));
            lines.extend(to.map(|to| Mark::Stroke(lens.path(&[view * *at, view * to]).lines(), colour, width)));
        }
        let dots = [Some(*at), *to].into_iter().flatten().filter(|_| centre.is_none());
        let in_sight = dots.filter_map(|dot| lens.screen_from_world(dot));
        lines.extend(in_sight.flat_map(|dot| Mark::dot(dot, 1.3 * pen, palette.highlight, palette.halo)));

        let middle = to.and_then(|to| k.normalise(*at + to)).unwrap_or(*at);
        if let Some(place) = lens.screen_from_world(middle).filter(|_| !text.is_empty() && !lens.is_behind()) {
            words.extend(Mark::caption(
                place - DVec2::Y * RISE * pen,
                text,
                TEXT * pen,
                palette.text,
                palette.panel.alpha(0.94),
            ));
        }
    }
    [lines, words].concat()
}
