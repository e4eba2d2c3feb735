//! The thing that a lesson's words are tied to, drawn again over a veil while they are pointed at.

use super::labels;
use crate::{
    figure::{Layer, Lens, Mark, RegionPainter, Subject, seams},
    geometry::Ball,
    lessons::{Label, Thing},
};

const TILES: f64 = 60.0;
const SHAPES: usize = 2500;
const BOLD: f64 = 2.6;

/// The marks that draw `thing` again over the veil.
pub(crate) fn spotlight(subject: &Subject, lens: &dyn Lens, thing: Thing, labels: &[Label]) -> Vec<Mark> {
    let Some((painter, survey)) = subject.region_painter(lens, TILES).zip(subject.survey) else { return Vec::new() };
    painter.allow(SHAPES);
    let Subject { parking, palette, shown, .. } = *subject;
    let discs = |keep: &dyn Fn(usize) -> bool| {
        let colours = |disc| [Some(palette.disc(parking, disc)); 2];
        let lit = (0..shown).filter(|&disc| keep(disc)).take(SHAPES);
        lit.flat_map(|disc| balls(subject, lens, &painter, disc, parking.tile_radius_of(disc), colours(disc))).collect()
    };
    let exclusions = |fill| {
        let colours = [fill, Some(palette.text)];
        (0..shown.min(SHAPES))
            .flat_map(|disc| balls(subject, lens, &painter, disc, subject.exclusion_radius(disc), colours))
            .collect()
    };
    let regions = |keep: &dyn Fn(&crate::Region) -> bool| {
        let lit = survey.regions.iter().filter(|region| keep(region));
        let marks = lit.map(|region| {
            let fill = lens.is_map().then(|| painter.fill(region, painter.own_colour(region)));
            fill.into_iter().chain([Mark::Stroke(painter.outline(region), painter.own_colour(region), BOLD)])
        });
        marks.flatten().collect()
    };
    match thing {
        Thing::Layer(Layer::Discs) => discs(&|_| true),
        Thing::Disc(wanted) => discs(&|disc| disc == wanted),
        Thing::Size(size) => {
            let radius = parking.recipe().mixture.sizes().get(size).map(|_| parking.recipe().radius_of_size(size));
            discs(&|disc| Some(parking.radius_of(disc)) == radius)
        }
        Thing::Readout(_) => Vec::new(),
        Thing::Stage(stage) => discs(&|disc| parking.arrivals()[disc].stage() == stage),
        Thing::Layer(Layer::ExclusionDiscs) => exclusions(Some(palette.circle)),
        Thing::Layer(Layer::ExclusionCircles) => exclusions(None),
        Thing::Layer(Layer::Regions) => regions(&|_| true),
        Thing::Kind(kind) => regions(&|region| region.kind() == kind),
        Thing::Layer(Layer::Arcs) => {
            survey.regions.iter().map(|region| Mark::Stroke(painter.outline(region), palette.arc, BOLD)).collect()
        }
        Thing::Layer(Layer::Markers) => painter.markers(|_| true),
        Thing::Layer(Layer::FineDiscs) => painter.covers(),
        Thing::Layer(Layer::Tile) => {
            [seams::lines(lens, subject.look, palette, 1.4), seams::arrows(lens, subject.look, palette, 1.4)].concat()
        }
        Thing::Layer(Layer::Copies) => {
            let edges = lens.copies(TILES, 0.0).into_iter().flat_map(|copy| lens.tile_boundary(copy).lines());
            vec![Mark::Stroke(edges.collect(), palette.text, 1.6)]
        }
        Thing::Label(index) => labels::marks(subject, lens, labels.get(index..=index).unwrap_or_default()),
    }
}

/// Draws a ball of this radius about every copy of a disc, with a fill, an edge or both.
fn balls(
    subject: &Subject,
    lens: &dyn Lens,
    painter: &RegionPainter,
    disc: usize,
    radius: f64,
    [fill, edge]: [Option<crate::figure::Colour>; 2],
) -> Vec<Mark> {
    let ball = Ball { centre: subject.parking.points()[disc], radius };
    let copies = painter.copies_of(ball, 1.5).map(|copy| copy * ball.centre);
    let paints = [fill.map(|fill| (fill, None)), edge.map(|edge| (edge, Some(BOLD)))];
    copies
        .flat_map(|centre| {
            paints.into_iter().flatten().map(move |(ink, stroke)| lens.disc(centre, ball.radius, ink, stroke))
        })
        .collect()
}
