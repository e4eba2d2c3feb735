//! Marks for what is selected or under the pointer.

use std::f64::consts::TAU;

use super::{Picture, SHAPES};
use crate::{
    Region, RegionKind,
    app::features::{
        editing::Tool,
        playback::Player,
        selection::{Hover, Target},
    },
    figure::{Camera, Colour, Layer, Mark, Palette, RegionPainter, tile_marks},
    geometry::{Ball, Point},
    regions::{FineDisc, Survey, Verdict},
};

/// A region with more arcs than this is lit, but its vertices, discs and pieces would be a thicket.
const DETAILED: usize = 60;
/// A region of no simple kind with more than this share of the surface is just the background.
const SPRAWLING: f64 = 0.3;

/// Whether merely pointing at a target should light it up.
pub(super) fn is_worth_lighting(target: Target, picture: &Picture, player: &Player, tool: Tool) -> bool {
    let timeline = &picture.timeline;
    // It would change with every frame, or lie on top of a step that is being shown.
    if player.is_busy() || (timeline.last_move().is_some() && !timeline.stepped_by_disc()) {
        return false;
    }
    let Some(region) = picture.survey().and_then(|survey| survey.regions.get(target.region(survey)?)) else {
        return true;
    };
    let sprawls = region.kind() == RegionKind::Other && region.area() >= SPRAWLING * timeline.parking().space().area();
    // While editing, it would hide the very thing being shaped.
    tool == Tool::Inspect && !sprawls
}

pub(super) fn marks(
    picture: &Picture,
    camera: &Camera,
    selected: Option<Target>,
    hovered: Option<Target>,
) -> Vec<Mark> {
    let Some(survey) = picture.survey().filter(|_| selected.or(hovered).is_some()) else { return Vec::new() };
    let Some(painter) = picture.region_painter(camera) else { return Vec::new() };
    let (look, palette, mut marks) = (picture.look(), picture.palette(), Vec::new());
    let targets = [hovered, selected].into_iter().flatten();
    let mut targets: Vec<_> = targets.map(|target| (target.region(survey), target.disc())).collect();
    targets.dedup();
    for target in targets {
        painter.allow(SHAPES);
        match target {
            (Some(region), _) => light_region(&painter, camera, survey, &survey.regions[region], palette, &mut marks),
            (_, Some(disc)) if disc < picture.timeline.shown() => {
                light_disc(&painter, camera, survey, disc, palette, &mut marks);
            }
            _ => {}
        }
    }
    // The tile's outline stays on top, and so does the veil that hides all but a lone tile.
    if !marks.is_empty() {
        let on_top = |mark: &Mark| matches!(mark, Mark::Stroke(..)) || !look.shows(Layer::Copies);
        marks.extend(tile_marks(camera, look, palette, 1.0).into_iter().filter(on_top));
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

/// The ghost of a disc at the pointer: green where it would fit, and else red.
pub(super) fn ghost(picture: &Picture, camera: &Camera, hover: &Hover) -> Vec<Mark> {
    let Some(point) = hover.point else { return Vec::new() };
    let (palette, radius) = (picture.palette(), picture.timeline.parking().radius());
    let blockers = picture.timeline.blockers(point, hover.held);
    let centre = camera.view_from_world * point;
    let colour = if blockers.is_empty() { palette.good } else { palette.bad };
    if hover.target.and_then(Target::disc).is_some() {
        return vec![camera.disc(centre, radius, colour.alpha(0.55), Some(1.5))];
    }
    let mut marks = Vec::new();
    // A ghost that fills the picture would only tint it.
    if radius * camera.pixels_at(centre) < camera.size.max_element() {
        marks.push(camera.disc(centre, radius, colour.alpha(0.25), None));
        marks.extend(blame(camera, point, blockers.iter().map(|blocker| blocker.1), radius, palette));
    }
    marks.push(camera.disc(centre, radius, colour, Some(1.5)));
    marks
}
