//! Marks for a region or a disc that is selected or pointed at.
//!
//! Each is just outlined. Its details come with the layer that they belong to: a region's corners, pieces and target
//! with the fine discs, and a disc's arcs and neighbours with the exclusion circles.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{
    Region,
    figure::{Layer, Lens, Mark, Palette, Panes, RegionPainter, Subject, Target},
    geometry::{Ball, Isometry},
    regions::{BoundaryArc, FineDisc, Sector, Survey, Verdict, Wedge},
};

/// About `TILES` copies of the tile get marks, and at most `SHAPES` shapes of one sort are drawn.
const TILES: f64 = 160.0;
const SHAPES: usize = 1500;
/// A region with more arcs than this is outlined, but its vertices, discs and pieces are too many to mark.
pub(super) const DETAILED: usize = 60;
/// A veil has the opacity `VEIL`, and reaches `VEIL_REACH` pixels each way, which is beyond any picture.
const VEIL: f64 = 0.82;
const VEIL_REACH: f64 = 1e5;

pub(crate) fn light(subject: &Subject, lens: &dyn Lens, target: Target) -> Vec<Mark> {
    let (Some(survey), Some(painter)) = (subject.survey, subject.region_painter(lens, TILES)) else {
        return Vec::new();
    };
    painter.allow(SHAPES);
    match (subject.region(Some(target)), target.disc()) {
        (Some(region), _) => {
            let mut marks = light_region(subject, &painter, region);
            // The solid bends the details out of shape, so they are left to the map if there is one.
            if subject.look.shows(Layer::FineDiscs) && (lens.is_map() || subject.look.panes != Panes::Both) {
                marks.extend(details(subject, lens, &painter, survey, region));
            }
            marks
        }
        (_, Some(disc)) if disc < subject.shown => light_disc(subject, lens, &painter, survey, disc),
        _ => Vec::new(),
    }
}

/// Fades all but a region, and gives each of its boundary loops a colour. The solid needs no marks for this, since its
/// paint does the same.
pub(crate) fn lift_out<'a>(subject: &Subject<'a>, lens: &'a dyn Lens, region: &'a Region) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    let painter = subject.region_painter(lens, TILES).filter(|_| lens.is_map() && region.arcs() > 0);
    let Some(painter) = painter else { return Vec::new() };
    painter.allow(2 * SHAPES);
    let mut marks = vec![veil(palette), painter.fill(region, painter.own_colour(region))];
    painter.allow(2 * SHAPES);
    marks.extend(
        painter
            .boundary_lines(region)
            .map(|(in_loop, lines)| Mark::Stroke(lines, palette.boundary(in_loop), 3.0 * pen)),
    );
    marks
}

/// Outlines a region. It is not filled, because its own colour may tell its kind.
fn light_region<'a>(subject: &Subject, painter: &RegionPainter<'a>, region: &'a Region) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    let outline = painter.outline(region);
    let mut marks = vec![
        Mark::Stroke(outline.clone(), palette.halo, 5.6 * pen),
        Mark::Stroke(outline, palette.highlight, 3.0 * pen),
    ];
    let ring = |centre| Mark::Circle { centre, radius: 8.0 * pen, colour: palette.highlight, stroke: Some(2.0 * pen) };
    marks.extend(painter.specks(region).map(ring));
    marks
}

/// Marks a region's discs, corners and cover. They are shown on one copy only, since on all they would hide the region.
fn details(subject: &Subject, lens: &dyn Lens, painter: &RegionPainter, survey: &Survey, region: &Region) -> Vec<Mark> {
    let (Subject { palette, pen, .. }, mut marks) = (*subject, Vec::new());
    let Some(copy) = painter.nearest_copy(region.bounds, 4.0).filter(|_| region.arcs() <= DETAILED) else {
        return marks;
    };
    let FineDisc { ball, verdict } = region.fine_disc;
    let arcs = || region.sewn.arcs.iter().map(|arc| (arc, copy * arc.frame));
    let wedges =
        || arcs().flat_map(|(arc, frame)| survey.free.wedges(arc.id).iter().map(move |wedge| (arc, frame, wedge)));
    if verdict != Verdict::Used {
        let cuts = wedges().flat_map(|(arc, frame, wedge)| painter.cuts(arc, wedge, frame));
        marks.push(Mark::Stroke(cuts.collect(), palette.cut, 1.2 * pen));
        // Only the largest piece shows its target, as an example. The targets of all would hide the region.
        let area = |(arc, _, wedge): &(&BoundaryArc, _, &Wedge)| survey.free.area_of(arc.id.disc as usize, wedge);
        if let Some((arc, frame, wedge)) = wedges().max_by(|a, b| area(a).total_cmp(&area(b))) {
            marks.extend(target(subject, lens, &wedge.sector(frame, arc.radius)));
        }
    }
    let body = |arc: &BoundaryArc| subject.parking.tile_radius_of(arc.id.disc as usize);
    marks.extend(arcs().map(|(arc, frame)| lens.disc(frame.origin(), body(arc), palette.highlight, Some(1.6 * pen))));
    let colour = if verdict.fails() { Some(palette.bad) } else { region.fine_disc.used().map(|_| palette.fine_disc) };
    if let Some((ball, colour)) = ball.zip(colour) {
        marks.push(lens.disc(copy * ball.centre, ball.radius, colour, Some(2.2 * pen)));
    }
    let corners = region.sewn.vertices(&survey.free);
    let in_sight = corners.map(|corner| lens.screen_from_view(copy * corner)).filter(|place| place.1);
    marks.extend(in_sight.flat_map(|(at, _)| Mark::dot(at, pen, palette.highlight, palette.halo)));
    marks
}

fn light_disc(subject: &Subject, lens: &dyn Lens, painter: &RegionPainter, survey: &Survey, disc: usize) -> Vec<Mark> {
    let body = Ball { centre: survey.free.frame(disc).origin(), radius: subject.parking.tile_radius_of(disc) };
    let has_details = subject.look.shows(Layer::ExclusionCircles);
    let mut marks = if has_details { disc_details(subject, lens, painter, survey, disc, body) } else { Vec::new() };
    marks.extend(painter.circles(body, subject.palette.highlight, 2.4));
    marks
}

/// Marks a disc's exclusion circle and boundary arcs, and draws a spoke to each of its neighbours.
fn disc_details(
    subject: &Subject,
    lens: &dyn Lens,
    painter: &RegionPainter,
    survey: &Survey,
    disc: usize,
    body: Ball,
) -> Vec<Mark> {
    let (Subject { palette, pen, .. }, mut marks) = (*subject, Vec::new());
    let (frame, exclusion) = (survey.free.frame(disc), survey.free.exclusion_radius(disc));
    for copy in painter.copies_of(Ball { radius: exclusion, ..body }, 6.0) {
        // The whole exclusion circle is drawn thinly, and its boundary arcs boldly over it.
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
    marks
}

/// Draws the boundary arcs of one disc boldly, on the copy whose view frame is `frame`.
pub(crate) fn boundary_arcs(subject: &Subject, lens: &dyn Lens, disc: usize, frame: Isometry) -> Vec<Mark> {
    let wedges = subject.survey.map_or(&[][..], |survey| survey.free.cell(disc));
    let arcs = wedges.iter().map(|wedge| lens.arc(frame, subject.exclusion_radius(disc), wedge.from, wedge.to));
    arcs.map(|arc| Mark::Stroke(arc.lines(), subject.palette.arc, 3.2 * subject.pen)).collect()
}

/// Draws the ring sector that darts are thrown at for one piece of a region. The sector's frame must be a view frame.
pub(crate) fn target(subject: &Subject, lens: &dyn Lens, sector: &Sector) -> [Mark; 3] {
    let Subject { palette, pen, .. } = *subject;
    let outline = lens.fan(sector, &|_| sector.outer).lines();
    [
        Mark::Fill(lens.fan_fill(sector, &|_| sector.outer), palette.fine_disc.alpha(0.25)),
        Mark::Stroke(outline.clone(), palette.halo, 4.4 * pen),
        Mark::Stroke(outline, palette.fine_disc, 2.4 * pen),
    ]
}

/// Returns a mark that fades all that is drawn before it.
pub(crate) fn veil(palette: &Palette) -> Mark {
    Mark::rectangle(DVec2::splat(-VEIL_REACH), DVec2::splat(2.0 * VEIL_REACH), palette.background.alpha(VEIL))
}
