//! The marks on a band's paper shape: its edges as far as a pen has traced them, and the walker.

use glam::{DVec2, DVec3};

use super::SolidView;
use crate::{
    figure::{
        Colour, Mark, Subject,
        marks::{
            lens::Trace,
            walker::{self, Stance},
        },
    },
    solid::{Footing, Paper},
};

/// An edge is this many pens wide. It has the opacity `BEHIND` where the paper hides it.
const EDGE_WIDTH: f64 = 4.0;
const BEHIND: f64 = 0.35;
/// Half the walker's height is this share of the solid's radius.
const WALKER_SIZE: f64 = 0.1;
/// The walker keeps its shape until the paper is seen so aslant that it shows this share of its width. The walker then
/// narrows, and so is seen to turn over.
const EDGE_ON: f64 = 0.45;
/// The badge that numbers an edge has this radius, in pens.
const BADGE: f64 = 13.0;
/// The pen is drawn along this vector from its tip, in pens. Its nib takes the share `NIB` of that.
const PEN: DVec2 = DVec2::new(30.0, -52.0);
const PEN_WIDTH: f64 = 11.0;
const NIB: f64 = 0.25;

/// Returns the share of an edge that is traced, when `traced` of the whole is. The pen takes as long for each edge.
fn traced_of_edge(traced: f64, edge: usize, edges: usize) -> f64 {
    (traced * edges as f64 - edge as f64).clamp(0.0, 1.0)
}

/// Draws the marks of a paper shape. There are none on any other solid, or while the band is on its way.
pub(crate) fn paper_marks(subject: &Subject, view: &SolidView) -> Vec<Mark> {
    let Subject { look, palette, pen, .. } = *subject;
    let Some(paper) = view.solid.paper.as_deref().filter(|_| look.solid.relaxed >= 1.0) else { return Vec::new() };
    let (mut marks, mut on_top) = (Vec::new(), Vec::new());
    for (number, edge) in paper.edges.iter().enumerate() {
        let (share, colour) = (traced_of_edge(look.traced, number, paper.edges.len()), palette.boundary(number as u32));
        let seen: Vec<_> = first_part(edge, share).into_iter().map(|position| view.see(position)).collect();
        let (Some(&(start, _)), Some(&(tip, _))) = (seen.first(), seen.last()) else { continue };
        let whole = vec![seen.iter().map(|place| place.0).collect()];
        marks.push(Mark::Stroke(whole, colour.alpha(BEHIND), 0.5 * EDGE_WIDTH * pen));
        marks.push(Mark::Stroke(Trace(seen).lines(), colour, EDGE_WIDTH * pen));
        on_top.extend(badge(start, number + 1, colour, subject));
        on_top.extend((share < 1.0).then(|| pen_marks(tip, colour, subject)).into_iter().flatten());
    }
    [marks, walker_marks(subject, view, paper), on_top].concat()
}

/// Returns the first share of a line, by its length.
fn first_part(line: &[DVec3], share: f64) -> Vec<DVec3> {
    let lengths = || line.windows(2).map(|pair| (pair, pair[0].distance(pair[1])));
    let mut left = share * lengths().map(|(_, length)| length).sum::<f64>();
    let mut part = Vec::from_iter(line.first().copied().filter(|_| share > 0.0));
    for (pair, length) in lengths() {
        if left > 0.0 {
            part.push(pair[0].lerp(pair[1], (left / length).min(1.0)));
        }
        left -= length;
    }
    part
}

fn badge(centre: DVec2, number: usize, colour: Colour, subject: &Subject) -> [Mark; 3] {
    let radius = BADGE * subject.pen;
    [
        Mark::Circle { centre, radius, colour: subject.palette.background, stroke: None },
        Mark::Circle { centre, radius, colour, stroke: Some(0.22 * radius) },
        Mark::text(centre + DVec2::Y * 0.45 * radius, number.to_string(), 1.25 * radius, subject.palette.text, 0.5),
    ]
}

fn pen_marks(tip: DVec2, colour: Colour, subject: &Subject) -> [Mark; 3] {
    let (along, across) = (PEN * subject.pen, PEN.normalize().perp() * PEN_WIDTH / 2.0 * subject.pen);
    let (neck, end) = (tip + along * NIB, tip + along);
    let outline = vec![tip, neck + across, end + across, end - across, neck - across, tip];
    [
        Mark::Stroke(vec![outline.clone()], subject.palette.halo, 4.0 * subject.pen),
        Mark::Fill(vec![outline], colour),
        Mark::Fill(vec![vec![neck + across, end + across, end - across, neck - across]], subject.palette.text),
    ]
}

fn walker_marks(subject: &Subject, view: &SolidView, paper: &Paper) -> Vec<Mark> {
    let Some(walk) = subject.look.walk else { return Vec::new() };
    let ends_mirrored = subject.lifted().is_some_and(|region| !region.is_orientable());
    let draw = |share: f64, ink| {
        let Footing { position, along, across } = paper.footing(share);
        let (at, is_in_sight) = view.see(position);
        let [forward, aside] = [along, across].map(|direction| view.see(position + WALKER_SIZE * direction).0 - at);
        let size = WALKER_SIZE * view.scale;
        let heading = forward.normalize_or(DVec2::NEG_Y);
        let width = (heading.perp_dot(aside) / size / EDGE_ON).clamp(-1.0, 1.0);
        let stance = Stance { at, ahead: heading * size, side: heading.perp() * size * width, size };
        let figure = walker::figure(&stance, share, ends_mirrored, ink);
        figure.into_iter().map(move |mark| mark.faded(if is_in_sight { 1.0 } else { BEHIND }))
    };
    draw(0.0, subject.palette.walker_at_start).chain(draw(walk.share, subject.palette.walker)).collect()
}
