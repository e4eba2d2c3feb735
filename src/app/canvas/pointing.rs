//! Marks for what is selected or under the pointer.

use std::f64::consts::TAU;

use super::{SHAPES, input::Pointer, region_painter};
use crate::{
    Region, RegionKind,
    app::state::{Desk, Selection, Tool},
    figure::{Camera, Colour, Mark, Palette, RegionPainter},
    geometry::{Ball, Point},
    regions::{FineDisc, Survey, Verdict},
    text::significant,
};

/// A region with more arcs than this is lit, but its vertices, discs and pieces would be a thicket.
const DETAILED: usize = 60;

pub(super) fn selection_marks(desk: &Desk, camera: &Camera) -> Vec<Mark> {
    let (view, mut marks) = (&desk.view, Vec::new());
    let Some(survey) = desk.surveyor.current(&desk.run).filter(|_| view.selected.or(view.hovered).is_some()) else {
        return marks;
    };
    let Some(painter) = region_painter(desk, camera) else { return marks };
    let chosen = desk.region_of(view.selected);
    let same = view.hovered == view.selected || (chosen.is_some() && desk.region_of(view.hovered) == chosen);
    // While editing, lighting up the free space under the pointer would hide the very thing being shaped.
    let hovered =
        view.hovered.filter(|hovered| !same && (view.tool == Tool::Inspect || matches!(hovered, Selection::Disc(_))));
    // Nor does it help to light up most of the surface, a region that changes with every frame, or anything
    // on top of a step that is being shown.
    let stepping = desk.run.last_move().is_some() && !desk.run.stepped_by_disc();
    let modest = |region: usize| {
        survey.regions[region].kind() != RegionKind::Other || survey.regions[region].area() < 0.3 * camera.tile.area
    };
    let hovered = hovered.filter(|_| !desk.run.is_busy() && !stepping && desk.region_of(hovered).is_none_or(modest));
    for selection in [hovered, view.selected].into_iter().flatten() {
        painter.allow(SHAPES);
        match (selection, desk.region_of(Some(selection))) {
            (_, Some(region)) => {
                light_region(&painter, camera, survey, &survey.regions[region], desk.palette(), &mut marks)
            }
            (Selection::Disc(disc), _) if disc < desk.run.shown() => {
                light_disc(&painter, camera, survey, disc, desk.palette(), &mut marks)
            }
            _ => {}
        }
    }
    marks
}

pub(super) fn dot(at: glam::DVec2, colour: Colour, palette: &Palette) -> [Mark; 2] {
    [(4.2, palette.halo), (2.8, colour)].map(|(radius, colour)| Mark::Circle {
        centre: at,
        radius,
        colour,
        stroke: None,
    })
}

fn light_region<'a>(
    painter: &RegionPainter<'a>,
    camera: &Camera,
    survey: &'a Survey,
    region: &'a Region,
    palette: &Palette,
    marks: &mut Vec<Mark>,
) {
    let exclusion = survey.free.exclusion.radius;
    // Part of a glow would look like part of a region, so one that is too intricate only gets its outline.
    let glow =
        (region.arcs() <= SHAPES / 4).then(|| painter.fill(region, painter.own_colour(region).under(palette.glow)));
    marks.extend(glow);
    painter.allow(SHAPES);
    marks.push(Mark::Stroke(painter.outline(region), palette.highlight, 2.4));
    marks.extend(painter.specks(region).map(|centre| Mark::Circle {
        centre,
        radius: 8.0,
        colour: palette.highlight,
        stroke: Some(2.0),
    }));
    if region.arcs() > DETAILED {
        return;
    }
    // The details are shown on one copy, since on all they would hide the region.
    let Some(copy) = painter.nearest_copy(region.bounds, 4.0) else { return };
    let FineDisc { ball, verdict } = region.fine_disc;
    let colour = if verdict.fails() { Some(palette.bad) } else { region.fine_disc.used().map(|_| palette.fine_disc) };
    for arc in &region.sewn.arcs {
        let frame = copy * arc.frame;
        for wedge in survey.free.wedges(arc.id).iter().filter(|_| verdict != Verdict::Used) {
            let sector = wedge.sector(frame, exclusion);
            marks.push(Mark::Stroke(camera.fan(&sector, |_| sector.outer).lines(), palette.fine_disc, 1.0));
        }
        marks.push(camera.disc(frame.origin(), exclusion / 2.0, palette.highlight, Some(1.6)));
    }
    marks
        .extend(ball.zip(colour).map(|(ball, colour)| camera.disc(copy * ball.centre, ball.radius, colour, Some(2.2))));
    let vertices = region
        .sewn
        .arcs
        .iter()
        .flat_map(|arc| arc.ends(exclusion))
        .map(|vertex| camera.screen_from_view(copy * vertex));
    marks.extend(vertices.filter(|place| place.1).flat_map(|(at, _)| dot(at, palette.highlight, palette)));
}

fn light_disc(
    painter: &RegionPainter,
    camera: &Camera,
    survey: &Survey,
    disc: usize,
    palette: &Palette,
    marks: &mut Vec<Mark>,
) {
    let (frame, exclusion) = (survey.free.frame(disc), survey.free.exclusion.radius);
    let body = Ball { centre: frame.origin(), radius: exclusion / 2.0 };
    let neighbours = survey.neighbours_of(disc);
    for copy in painter.copies_of(Ball { radius: exclusion, ..body }, 6.0) {
        // The whole circle is drawn as overlap arc, and the boundary arcs over it.
        marks.push(Mark::Stroke(
            camera.arc(copy * frame, exclusion.min(camera.tile.curvature.diameter()), 0.0, TAU).lines(),
            palette.circle.alpha(0.9),
            1.3,
        ));
        marks.extend(boundary_arcs(camera, survey, disc, copy * frame, palette));
    }
    if let Some(copy) = painter.nearest_copy(body, 3.0) {
        for &(_, at) in &neighbours {
            marks.push(Mark::Stroke(camera.segment(copy * body.centre, copy * at), palette.highlight.alpha(0.6), 1.0));
        }
    }
    marks.extend(painter.circles(body, palette.highlight, 2.4));
}

/// The boundary arcs of one disc, boldly, in a view frame.
pub(super) fn boundary_arcs(
    camera: &Camera,
    survey: &Survey,
    disc: usize,
    frame: crate::geometry::Isometry,
    palette: &Palette,
) -> impl Iterator<Item = Mark> {
    let exclusion = survey.free.exclusion.radius;
    survey
        .free
        .cell(disc)
        .iter()
        .map(move |wedge| Mark::Stroke(camera.arc(frame, exclusion, wedge.from, wedge.to).lines(), palette.arc, 3.2))
}

/// A line from a candidate to each disc that blocks it, and a ring round that disc. All points are world points.
pub(super) fn blame(
    camera: &Camera,
    candidate: Point,
    blockers: impl Iterator<Item = Point>,
    radius: f64,
    palette: &Palette,
) -> impl Iterator<Item = Mark> {
    let candidate = camera.view_from_world * candidate;
    blockers.map(|at| camera.view_from_world * at).flat_map(move |at| {
        [Mark::Stroke(camera.segment(candidate, at), palette.bad, 1.8), camera.disc(at, radius, palette.bad, Some(1.8))]
    })
}

/// Adds the ghost of a disc at the pointer, and says whether it would fit.
pub(super) fn ghost(desk: &Desk, camera: &Camera, pointer: Pointer, marks: &mut Vec<Mark>) -> String {
    let (palette, radius) = (desk.palette(), desk.run.parking().radius());
    let blockers = desk.blockers(pointer.at, pointer.held);
    let (centre, colour) =
        (camera.view_from_world * pointer.at, if blockers.is_empty() { palette.good } else { palette.bad });
    let over_disc = if let Some(Selection::Disc(disc)) = desk.view.hovered { Some(disc) } else { None };
    // A ghost that fills the picture would only tint it.
    if radius * camera.pixels_at(centre) < camera.size.max_element() && over_disc.is_none() {
        marks.push(camera.disc(centre, radius, colour.alpha(0.25), None));
        marks.extend(blame(camera, pointer.at, blockers.iter().map(|blocker| blocker.1), radius, palette));
    }
    marks.push(camera.disc(centre, radius, if over_disc.is_some() { colour.alpha(0.55) } else { colour }, Some(1.5)));

    let mut names: Vec<_> = blockers.iter().map(|blocker| (blocker.0 + 1).to_string()).collect();
    names.dedup();
    let region =
        desk.region_of(desk.view.hovered).zip(desk.surveyor.latest()).map(|(region, survey)| &survey.regions[region]);
    match (region, over_disc) {
        (_, Some(disc)) => format!("Disc {}, {}", disc + 1, desk.run.parking().arrivals()[disc].stage().origin()),
        (Some(region), _) => {
            let noun = if region.kind() == RegionKind::Other { "region" } else { region.kind().noun() };
            format!("A disc fits in this {noun}, whose area is {}", significant(region.area(), 3))
        }
        _ if names.is_empty() => "A disc fits here".into(),
        _ => format!("No room: blocked by disc{} {}", if names.len() > 1 { "s" } else { "" }, names.join(", ")),
    }
}
