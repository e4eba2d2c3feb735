//! Marks for a region or a disc that is selected or pointed at.

use std::f64::consts::TAU;

use glam::DVec2;

use super::{Lens, Mark, RegionPainter, Subject, Target};
use crate::{
    Region,
    geometry::{Ball, Isometry},
    regions::{FineDisc, Survey, Verdict},
};

/// About how many copies of the tile get marks, and the most shapes of one sort.
const TILES: f64 = 160.0;
const SHAPES: usize = 1500;
/// A region with more arcs than this is lit, but its vertices, discs and pieces would be a thicket.
const DETAILED: usize = 60;
/// How much of all else is hidden while a region is lifted out, and how far the veil that does so reaches, in pixels.
const VEIL: f64 = 0.82;
const VEIL_REACH: f64 = 1e5;

pub(crate) fn light(subject: &Subject, lens: &dyn Lens, target: Target) -> Vec<Mark> {
    let (Some(survey), Some(painter)) = (subject.survey, subject.region_painter(lens, TILES)) else {
        return Vec::new();
    };
    painter.allow(SHAPES);
    match (subject.region(Some(target)), target.disc()) {
        (Some(region), _) => {
            let mut marks = light_region(subject, lens, &painter, region);
            marks.extend(details(subject, lens, &painter, survey, region));
            marks
        }
        (_, Some(disc)) if disc < subject.shown => light_disc(subject, lens, &painter, survey, disc),
        _ => Vec::new(),
    }
}

/// Fades all but a region, and gives each of its boundary loops a colour. On the solid, its paint does that.
pub(super) fn lift_out<'a>(subject: &Subject<'a>, lens: &'a dyn Lens, region: &'a Region) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    let painter = subject.region_painter(lens, TILES).filter(|_| lens.fills_regions() && region.arcs() > 0);
    let Some(painter) = painter else { return Vec::new() };
    let veil =
        Mark::rectangle(DVec2::splat(-VEIL_REACH), DVec2::splat(2.0 * VEIL_REACH), palette.background.alpha(VEIL));
    painter.allow(2 * SHAPES);
    let mut marks = vec![veil, painter.fill(region, painter.own_colour(region))];
    painter.allow(2 * SHAPES);
    marks.extend(
        painter.arc_lines(region).map(|(arc, lines)| Mark::Stroke(lines, palette.boundary(arc.in_loop), 3.0 * pen)),
    );
    marks
}

fn light_region<'a>(subject: &Subject, lens: &dyn Lens, painter: &RegionPainter<'a>, region: &'a Region) -> Vec<Mark> {
    let (Subject { palette, pen, .. }, mut marks) = (*subject, Vec::new());
    // Part of a glow would look like part of a region, so one that is too intricate only gets its outline.
    if lens.fills_regions() && region.arcs() <= SHAPES / 4 {
        marks.push(painter.fill(region, painter.own_colour(region).under(palette.glow)));
        painter.allow(SHAPES);
    }
    marks.push(Mark::Stroke(painter.outline(region), palette.highlight, 2.4 * pen));
    let ring = |centre| Mark::Circle { centre, radius: 8.0 * pen, colour: palette.highlight, stroke: Some(2.0 * pen) };
    marks.extend(painter.specks(region).map(ring));
    marks
}

/// A region's discs, corners and cover. They are shown on one copy, since on all they would hide the region.
fn details(subject: &Subject, lens: &dyn Lens, painter: &RegionPainter, survey: &Survey, region: &Region) -> Vec<Mark> {
    let (Subject { palette, pen, .. }, mut marks) = (*subject, Vec::new());
    let Some(copy) = painter.nearest_copy(region.bounds, 4.0).filter(|_| region.arcs() <= DETAILED) else {
        return marks;
    };
    let exclusion = survey.free.exclusion.radius;
    let FineDisc { ball, verdict } = region.fine_disc;
    for arc in &region.sewn.arcs {
        let frame = copy * arc.frame;
        for wedge in survey.free.wedges(arc.id).iter().filter(|_| verdict != Verdict::Used) {
            let sector = wedge.sector(frame, exclusion);
            marks.push(Mark::Stroke(lens.fan(&sector, &|_| sector.outer).lines(), palette.fine_disc, pen));
        }
        marks.push(lens.disc(frame.origin(), exclusion / 2.0, palette.highlight, Some(1.6 * pen)));
    }
    let colour = if verdict.fails() { Some(palette.bad) } else { region.fine_disc.used().map(|_| palette.fine_disc) };
    if let Some((ball, colour)) = ball.zip(colour) {
        marks.push(lens.disc(copy * ball.centre, ball.radius, colour, Some(2.2 * pen)));
    }
    let corners = region.sewn.arcs.iter().flat_map(|arc| arc.ends(exclusion));
    let in_sight = corners.map(|corner| lens.screen_from_view(copy * corner)).filter(|place| place.1);
    marks.extend(in_sight.flat_map(|(at, _)| Mark::dot(at, pen, palette.highlight, palette.halo)));
    marks
}

fn light_disc(subject: &Subject, lens: &dyn Lens, painter: &RegionPainter, survey: &Survey, disc: usize) -> Vec<Mark> {
    let (Subject { palette, pen, .. }, mut marks) = (*subject, Vec::new());
    let (frame, exclusion) = (survey.free.frame(disc), survey.free.exclusion.radius);
    let body = Ball { centre: frame.origin(), radius: exclusion / 2.0 };
    for copy in painter.copies_of(Ball { radius: exclusion, ..body }, 6.0) {
        // The whole circle is drawn as overlap arc, and the boundary arcs over it.
        let circle = lens.arc(copy * frame, exclusion.min(lens.tile().curvature.diameter()), 0.0, TAU);
        marks.push(Mark::Stroke(circle.lines(), palette.circle.alpha(0.9), 1.3 * pen));
        marks.extend(boundary_arcs(subject, lens, disc, copy * frame));
    }
    if let Some(copy) = painter.nearest_copy(body, 3.0) {
        for (_, at) in survey.neighbours_of(disc) {
            let spoke = lens.path(&[copy * body.centre, copy * at]);
            marks.push(Mark::Stroke(spoke.lines(), palette.highlight.alpha(0.6), pen));
        }
    }
    marks.extend(painter.circles(body, palette.highlight, 2.4));
    marks
}

/// The boundary arcs of one disc, boldly, in a view frame.
pub(crate) fn boundary_arcs(subject: &Subject, lens: &dyn Lens, disc: usize, frame: Isometry) -> Vec<Mark> {
    let wedges = subject.survey.map_or(&[][..], |survey| survey.free.cell(disc));
    let arcs = wedges.iter().map(|wedge| lens.arc(frame, 2.0 * subject.parking.radius(), wedge.from, wedge.to));
    arcs.map(|arc| Mark::Stroke(arc.lines(), subject.palette.arc, 3.2 * subject.pen)).collect()
}
