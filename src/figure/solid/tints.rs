//! Lists the colours of the regions in a form that one pixel can look up.
//!
//! A wedge of free space, with the sector of the exclusion disc that it stands on, is a geodesic triangle: three
//! half-spaces. The triangles of the regions that differ from the largest are listed in the cells of a lattice.

use std::{f64::consts::FRAC_PI_2, sync::Arc};

use glam::{DVec2, DVec3};

use crate::{
    Region,
    figure::{Colour, Layer, RegionPainter, Subject},
    geometry::{Ball, Isometry, Point},
    regions::{BoundaryArc, Survey, Wedge},
    solid::Bins,
    space::{Lattice, Reach, Spot, Tile},
};

/// At most this many arcs are tinted, those of the largest regions first.
const MAX_TINTED_ARCS: usize = 2000;
/// A lifted region with more arcs than this gets no tints, and gives its style to the ground instead.
const MAX_LIFTED_ARCS: usize = 20_000;
/// The lattice has about this many cells in the tile, and as many more for each arc.
const LEAST_CELLS: f64 = 800.0;
const CELLS_PER_ARC: f64 = 2.0;
/// A curved edge between unequal discs is followed by straight ones that lie up to this share of the probe beyond it.
const OVERSHOOT: f64 = 0.1;
/// A wedge is cut into at most this many triangles.
const MAX_PARTS: f64 = 48.0;

/// A region is painted in this style.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RegionStyle {
    pub fill: Colour,
    pub edge: Colour,
    /// A region that is lifted out stands alone, with a bold edge, while all else is faded.
    pub lifted: bool,
}

pub(crate) struct Tint {
    /// A point is in the tint if its product with each side is positive. That product is the sine of a distance.
    pub sides: [DVec3; 3],
    pub style: RegionStyle,
}

pub(crate) struct Tints {
    /// Free space that is in no tint has this style.
    pub ground: RegionStyle,
    pub tints: Vec<Tint>,
    pub lattice: Lattice,
    pub bins: Bins,
    /// Each tint has here the centre of the disc that it stands on, and the squared chord of that disc's exclusion
    /// radius.
    exclusions: Vec<(Point, f64)>,
    tile: Arc<Tile>,
}

impl Tints {
    pub fn new(subject: &Subject) -> Self {
        let tile = subject.parking.tile();
        let (ground, arcs) = styled_arcs(subject);
        let lattice = Lattice::new(tile, (tile.area / (LEAST_CELLS + CELLS_PER_ARC * arcs.len() as f64)).sqrt());
        let mut tints = Self {
            ground,
            tints: Vec::new(),
            bins: Bins::new(lattice.cells(), &[]),
            lattice,
            exclusions: Vec::new(),
            tile: Arc::clone(tile),
        };
        if let Some(survey) = subject.survey.filter(|_| !arcs.is_empty()) {
            let cells: Vec<_> = (0..tints.lattice.cells()).map(|cell| tints.cell_ball(cell)).collect();
            let mut entries = Vec::new();
            arcs.into_iter().for_each(|(arc, style)| tints.add(survey, arc, style, &cells, &mut entries));
            tints.bins = Bins::new(cells.len(), &entries);
        }
        tints
    }

    /// Returns the centre of a cell and the sine of its radius, or `None` if the cell is clear of the tile.
    fn cell_ball(&self, cell: usize) -> Option<(Point, f64)> {
        let (k, corner) = (self.tile.curvature, self.lattice.corner(cell as u32));
        let spot = |offset: DVec2| Spot { at: corner.at + offset * self.lattice.side, ..corner };
        let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(spot);
        let in_chart = corners.iter().filter(|corner| self.lattice.shrink(corner.at) > 0.0).count();
        if in_chart < corners.len() {
            // The cell runs over the rim of the Poincaré disc, so it has no finite radius.
            return (in_chart > 0).then_some((Point::Z, f64::INFINITY));
        }
        let centre = self.lattice.point(spot(DVec2::splat(0.5)));
        let radius =
            corners.map(|corner| k.distance(centre, self.lattice.point(corner))).into_iter().fold(0.0, f64::max);
        let sin = Reach::new(k, 1.05 * radius).sin;
        self.tile.edges.iter().all(|edge| edge.normal.dot(centre) <= sin).then_some((centre, sin))
    }

    /// Adds the tints of every copy of an arc that reaches into the tile.
    fn add(
        &mut self,
        survey: &Survey,
        arc: &BoundaryArc,
        style: RegionStyle,
        cells: &[Option<(Point, f64)>],
        entries: &mut Vec<(u32, u32)>,
    ) {
        let (k, frame) = (self.tile.curvature, survey.free.frame(arc.id.disc as usize));
        for wedge in survey.free.wedges(arc.id) {
            let ball = Ball { centre: frame.origin(), radius: wedge.deepest(k).1 };
            let reach = Reach::new(k, ball.radius);
            for frame in self.tile.tiles_near(ball.centre, ball.radius).into_iter().map(|copy| copy.inverse() * frame) {
                let spots = self.lattice.spots_reaching(frame.origin(), reach);
                let near: Vec<_> = spots.flat_map(|spot| self.lattice.cells_near(spot, reach.chord2).iter()).collect();
                for sides in triangles(wedge, frame, OVERSHOOT * survey.free.probe.max(OVERSHOOT * arc.radius)) {
                    let touches = |&&cell: &&usize| {
                        cells[cell].is_some_and(|(centre, sin)| sides.iter().all(|side| side.dot(centre) >= -sin))
                    };
                    let before = entries.len();
                    entries.extend(near.iter().filter(touches).map(|&cell| (cell as u32, self.tints.len() as u32)));
                    if entries.len() > before {
                        self.tints.push(Tint { sides, style });
                        self.exclusions.push((frame.origin(), Reach::new(k, arc.radius).chord2));
                    }
                }
            }
        }
    }

    fn find(&self, p: Point) -> Option<usize> {
        let listed = self.bins.list(self.lattice.cell(self.lattice.spot(p))).iter().map(|&tint| tint as usize);
        listed.into_iter().find(|&tint| self.tints[tint].sides.iter().all(|side| side.dot(p) >= -1e-9))
    }

    /// Returns the style at a point of the tile.
    pub fn style_at(&self, p: Point) -> RegionStyle {
        self.find(p).map_or(self.ground, |tint| self.tints[tint].style)
    }

    /// Says whether a point of the tile is in the region that is lifted out.
    pub fn is_lifted_at(&self, p: Point) -> bool {
        let is_free = |(centre, chord2)| self.tile.curvature.chord2_between(p, centre) >= chord2;
        self.find(p).is_some_and(|tint| self.tints[tint].style.lifted && is_free(self.exclusions[tint]))
    }
}

/// Returns the style of the ground, and each arc whose wedges need another style.
fn styled_arcs<'a>(subject: &Subject<'a>) -> (RegionStyle, Vec<(&'a BoundaryArc, RegionStyle)>) {
    let Subject { look, palette, survey, .. } = *subject;
    let edge = if look.shows(Layer::Arcs) && !subject.is_full() { palette.arc } else { palette.arc.alpha(0.0) };
    let ground = RegionStyle { fill: RegionPainter::ground(look, palette, survey), edge, lifted: false };
    let Some(survey) = survey else { return (ground, Vec::new()) };
    let colour = |region| RegionPainter::colour(look, palette, survey, region);

    if let Some(band) = subject.band_on_paper() {
        // The paper shows the one band, so all other free space on it is left bare and without an edge.
        let bare = RegionStyle { fill: palette.bare, edge: palette.arc.alpha(0.0), lifted: false };
        let own = RegionStyle { fill: colour(band), ..bare };
        let arcs: Vec<_> = band.sewn.arcs.iter().map(|arc| (arc, own)).collect();
        return (if arcs.is_empty() { own } else { bare }, arcs);
    }
    let lifted = subject.lifted();
    let lifted_style = |region, arc: Option<&BoundaryArc>| RegionStyle {
        fill: colour(region),
        edge: palette.boundary(arc.map_or(0, |arc| arc.in_loop)),
        lifted: true,
    };
    let mut arcs = Vec::new();
    let ground = match lifted {
        // The empty surface has no arcs, and a region with too many can only be the largest.
        Some(region) if !(1..=MAX_LIFTED_ARCS).contains(&region.arcs()) => lifted_style(region, None),
        Some(region) => {
            arcs.extend(region.sewn.arcs.iter().map(|arc| (arc, lifted_style(region, Some(arc)))));
            ground
        }
        None => ground,
    };
    let plain = |region| RegionStyle {
        fill: if look.shows(Layer::Regions) { colour(region) } else { palette.bare },
        edge,
        lifted: false,
    };
    let is_other = |region: &&Region| lifted.is_none_or(|lifted| !std::ptr::eq(*region, lifted));
    let others = survey.regions.iter().filter(is_other).filter(|region| plain(region) != ground);
    arcs.extend(
        others.flat_map(|region| region.sewn.arcs.iter().map(move |arc| (arc, plain(region)))).take(MAX_TINTED_ARCS),
    );
    (ground, arcs)
}

/// Cuts a wedge and its sector into convex triangles, and returns the sides of each. `frame` is that of the wedge's
/// disc.
fn triangles(wedge: &Wedge, frame: Isometry, overshoot: f64) -> impl Iterator<Item = [DVec3; 3]> {
    let (k, wedge) = (frame.curvature(), *wedge);
    let to_world = frame.inverse().matrix.transpose();
    let (border, span) = (wedge.border, wedge.to - wedge.from);
    let bend = border.offset.abs() * k.sin(wedge.deepest(k).1).powi(2) / 8.0;
    let parts = (span / FRAC_PI_2).max(span * (bend / overshoot).sqrt()).ceil().clamp(1.0, MAX_PARTS);
    let step = span / parts;
    let direction = move |part: f64| DVec2::from_angle(wedge.from + step * part);
    let edge = move |part: f64| {
        // The side is a tangent where the edge bulges, and a chord where it is hollow, so that it leaves out none of
        // the wedge.
        let offset = border.offset.min(border.offset / (step / 2.0).cos());
        let pole = border.pole + offset * direction(part + 0.5);
        (-pole).extend(1.0) / (pole.length_squared() + k.k()).max(1e-12).sqrt()
    };
    (0..parts as u32).map(f64::from).map(move |part| {
        let edge = if wedge.has_edge() { edge(part) } else { DVec3::ZERO };
        [direction(part).perp().extend(0.0), -direction(part + 1.0).perp().extend(0.0), edge]
            .map(|side| to_world * side)
    })
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{
        Space,
        figure::{Colouring, Look, Target, Theme},
        parking::Recipe,
    };

    #[test]
    fn each_free_point_has_the_colour_of_its_region() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let cases = [(2.5, "1"), (7.0, "1"), (3.0, "1:3 0.3:1")];
        for (space, (ratio, mixture)) in Space::samples().flat_map(|space| cases.map(|case| (space, case))) {
            let mixture = mixture.parse().unwrap();
            let mut parking = Recipe { mixture, ..Recipe::new(space, space.inradius() / ratio, 2) }.start().unwrap();
            parking.run_until((0.5 * space.expected_discs(parking.radius())).ceil() as usize, false).unwrap();
            let (survey, palette) = (parking.survey(), Theme::Dark.palette());
            let selected = survey.regions.first().map(|region| Target::Region(region.deepest));
            let look = Look { colouring: Colouring::Chance, selected, lifted: true, ..Look::default() };
            let tints = Tints::new(&Subject::whole(&parking, &survey, &look));
            for p in (0..1500).map(|_| space.tile().sample(&mut rng)) {
                let region = survey.region_at(p);
                let may_overshoot = region.is_none() && parking.is_mixed();
                assert!(tints.is_lifted_at(p) == (region == Some(0)) || may_overshoot, "{space} {ratio}");
                let colour =
                    region.map(|region| RegionPainter::colour(&look, palette, &survey, &survey.regions[region]));
                assert!(colour.is_none_or(|colour| tints.style_at(p).fill == colour), "{space} {ratio}");
            }
        }
    }
}
