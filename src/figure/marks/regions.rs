//! Marks for insertion regions, in every copy of the tile. Figures and the window both draw these.

use crate::{
    Region,
    figure::{Colour, Colouring, Layer, Lens, Look, Mark, Palette, drawing::Polyline, marks::lens::Trace},
    geometry::{Ball, Isometry, Point},
    regions::{BoundaryArc, Survey, Wedge},
};

/// A region narrower than this many pixels gets a marker.
const MARKER_BELOW: f64 = 4.0;
/// If there are at most this many regions, they get markers however small the discs around them are.
const FEW_REGIONS: usize = 250;
/// An arc is drawn if its wedges reach the first of these numbers of pixels from their disc. A distant copy needs up to
/// the second number, or the share `DISTANT` of the size that it would have in the middle if that is less.
const LEAST_PIXELS: [f64; 2] = [0.5, 2.5];
const DISTANT: f64 = 0.2;
/// The least and the largest exclusion radius are estimated from about this many discs.
const SAMPLED: usize = 4096;

pub(crate) struct RegionPainter<'a> {
    lens: &'a dyn Lens,
    survey: &'a Survey,
    look: &'a Look,
    palette: &'a Palette,
    /// The width of an ordinary line, in pixels.
    pen: f64,
    /// The exclusion radius of the smallest discs.
    exclusion: f64,
    /// About `tiles` copies of the tile are drawn, and `copies` has their view-from-world maps.
    tiles: f64,
    copies: Vec<Isometry>,
    /// About how many more shapes may be drawn. The largest regions come first.
    budget: std::cell::Cell<usize>,
}

impl<'a> RegionPainter<'a> {
    /// Makes a painter for about `tiles` copies of the tile. It draws any number of shapes until [`Self::allow`] limits
    /// them.
    pub fn new(
        lens: &'a dyn Lens,
        survey: &'a Survey,
        look: &'a Look,
        palette: &'a Palette,
        pen: f64,
        tiles: f64,
    ) -> Self {
        let free = &survey.free;
        let exclusions = (0..free.len()).step_by(free.len() / SAMPLED + 1).map(|disc| free.exclusion_radius(disc));
        let [least, most] = [exclusions.clone().fold(f64::INFINITY, f64::min), exclusions.fold(0.0, f64::max)];
        // A wedge may lie well away from the disc that it stands on.
        let margin = (2.0 * free.neighbours.distance_holding(3.0)).max(most).min(lens.tile().circumradius);
        let (copies, budget) = (lens.copies(tiles, margin), usize::MAX.into());
        Self { lens, survey, look, palette, pen, exclusion: least, tiles, copies, budget }
    }

    /// Limits the shapes drawn from now on.
    pub fn allow(&self, shapes: usize) {
        self.budget.set(shapes);
    }

    fn spend(&self) -> bool {
        self.budget.replace(self.budget.get().saturating_sub(1)) > 0
    }

    fn regions(&self) -> impl Iterator<Item = &'a Region> {
        self.survey.regions.iter().take_while(|_| self.budget.get() > 0)
    }

    pub fn colour(look: &Look, palette: &Palette, survey: &Survey, region: &Region) -> Colour {
        match look.colouring {
            Colouring::Plain => palette.free,
            Colouring::Kind => palette.kind(region.kind()),
            Colouring::Chance => palette.chance(region.area() / survey.free_area),
        }
    }

    pub fn own_colour(&self, region: &Region) -> Colour {
        Self::colour(self.look, self.palette, self.survey, region)
    }

    /// Returns the colour that the window first gives all free space. It is that of the largest region, which then
    /// needs no shapes.
    pub fn ground(look: &Look, palette: &Palette, survey: Option<&Survey>) -> Colour {
        let largest = survey.and_then(|survey| Some(Self::colour(look, palette, survey, survey.regions.first()?)));
        if look.shows(Layer::Regions) { largest.unwrap_or(palette.free) } else { palette.bare }
    }

    /// The view-from-world maps under which a ball is in sight and at least `pixels` in radius.
    pub fn copies_of(&self, ball: Ball, pixels: f64) -> impl Iterator<Item = Isometry> {
        let lens = self.lens;
        let (folded, moved) = lens.tile().fold_with(ball.centre);
        let in_sight = lens.may_show(ball.radius, self.tiles);
        let shown = move |tile: &&Isometry| {
            let centre = **tile * folded;
            in_sight(centre)
                && ball.radius * lens.pixels_at(centre).max(lens.scale() * f64::from(centre.z < 0.5)) >= pixels
        };
        self.copies.iter().filter(shown).map(move |&tile| tile * moved)
    }

    /// The one of [`Self::copies_of`] that is nearest the middle.
    pub fn nearest_copy(&self, ball: Ball, pixels: f64) -> Option<Isometry> {
        let distance = |copy: &Isometry| self.lens.tile().curvature.chord2_to(*copy * ball.centre);
        self.copies_of(ball, pixels).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Each boundary arc of a region that is large enough to see, with the view frame of each of its copies.
    fn arcs_in_sight(&self, region: &'a Region) -> impl Iterator<Item = (&'a BoundaryArc, Isometry)> {
        let (free, k) = (&self.survey.free, self.lens.tile().curvature);
        let seen = region.bounds.radius > self.exclusion || self.copies_of(region.bounds, 0.3).next().is_some();
        let arcs = region.sewn.arcs.iter().take_while(move |_| seen && self.budget.get() > 0);
        // Every arc gets the same number of copies, the nearest, so that a small budget leaves no holes in the middle.
        let each = (self.budget.get() / region.arcs().max(1)).max(1);
        arcs.flat_map(move |arc| {
            let frame = free.frame(arc.id.disc as usize);
            let radius = free.wedges(arc.id).iter().map(|wedge| wedge.deepest(k).1).fold(0.0, f64::max);
            let least = (DISTANT * radius * self.lens.scale()).clamp(LEAST_PIXELS[0], LEAST_PIXELS[1]);
            let ball = Ball { centre: frame.origin(), radius };
            let copies = self.copies_of(ball, least.max(LEAST_PIXELS[0] * radius / region.bounds.radius));
            let mut frames: Vec<_> = copies.map(|copy| copy * frame).collect();
            if frames.len() > each {
                frames.sort_by(|a, b| k.chord2_to(a.origin()).total_cmp(&k.chord2_to(b.origin())));
            }
            frames.into_iter().take(each).filter(|_| self.spend()).map(move |frame| (arc, frame))
        })
    }

    pub fn fill(&self, region: &'a Region, colour: Colour) -> Mark {
        let (free, k) = (&self.survey.free, self.lens.tile().curvature);
        let wedges = self
            .arcs_in_sight(region)
            .flat_map(|(arc, frame)| free.wedges(arc.id).iter().map(move |wedge| (arc, frame, wedge)));
        let fans = wedges.flat_map(|(arc, frame, wedge)| {
            let sector = wedge.sector(frame, arc.radius);
            let outer = |angle| wedge.outer(k, angle).clamp(sector.inner, sector.outer);
            if wedge.floor.is_none() {
                return self.lens.fan_fill(&sector, &outer);
            }
            let [start, end] = free.flat_base(arc.id.disc as usize, wedge).map(|end| frame * end);
            let mut outline = Trace::default();
            self.lens.follow(&mut outline, wedge.from, wedge.to, &|angle| frame * k.polar(outer(angle), angle));
            outline.0.extend(self.lens.path(&[end, start]).0);
            self.lens.outlines(outline, frame, &|_| false)
        });
        Mark::Fill(fans.collect(), colour)
    }

    pub fn outline(&self, region: &'a Region) -> Vec<Polyline> {
        self.boundary_lines(region).flat_map(|(_, lines)| lines).collect()
    }

    /// Returns the lines of each copy of each arc and wall that bounds a region, with the loop that they are part of.
    pub fn boundary_lines(&self, region: &'a Region) -> impl Iterator<Item = (u32, Vec<Polyline>)> {
        let free = &self.survey.free;
        self.arcs_in_sight(region).flat_map(move |(arc, frame)| {
            let wall = move |(in_loop, ends): (u32, [Point; 2])| {
                (in_loop, self.lens.path(&ends.map(|end| frame * end)).lines())
            };
            let own = (!arc.is_bare).then(|| (arc.in_loop, self.lens.arc(frame, arc.radius, arc.from, arc.to).lines()));
            region.sewn.walls_at(free, arc).map(wall).chain(own)
        })
    }

    /// Fills the regions whose colour is not `ground`. With `edged`, each is also outlined, to hide a jagged fill.
    pub fn fills(&self, ground: Colour, edged: bool) -> Vec<Mark> {
        let coloured = self.regions().map(|region| (region, self.own_colour(region)));
        let marks = |(region, colour)| {
            let (edge, width) = if self.look.shows(Layer::Arcs) { (self.palette.arc, 1.5) } else { (colour, 1.0) };
            [Some(self.fill(region, colour)), edged.then(|| Mark::Stroke(self.outline(region), edge, width * self.pen))]
        };
        coloured.filter(|&(_, colour)| colour != ground).flat_map(marks).flatten().collect()
    }

    pub fn arcs(&self) -> Vec<Mark> {
        self.regions().map(|region| Mark::Stroke(self.outline(region), self.palette.arc, 1.5 * self.pen)).collect()
    }

    pub fn circles(&self, ball: Ball, colour: Colour, width: f64) -> impl Iterator<Item = Mark> {
        let copies = self.copies_of(ball, 1.0).filter(|_| self.spend());
        copies.map(move |copy| self.lens.disc(copy * ball.centre, ball.radius, colour, Some(width * self.pen)))
    }

    /// Draws a region's fine disc, or if it has none the lines that cut it into pieces.
    pub fn cover(&self, region: &'a Region, width: f64) -> Vec<Mark> {
        let (free, colour) = (&self.survey.free, self.palette.fine_disc);
        if let Some(ball) = region.fine_disc.used() {
            return self.circles(ball, colour, width).collect();
        }
        let cuts = self
            .arcs_in_sight(region)
            .flat_map(|(arc, frame)| free.wedges(arc.id).iter().flat_map(move |wedge| self.cuts(arc, wedge, frame)));
        vec![Mark::Stroke(cuts.collect(), self.palette.cut, 0.8 * width * self.pen)]
    }

    /// Returns the lines that part one wedge from the one before it and from the one opposite. `frame` is the view
    /// frame of the wedge's disc.
    pub fn cuts(&self, arc: &BoundaryArc, wedge: &Wedge, frame: Isometry) -> Vec<Polyline> {
        let (k, inner) = (frame.curvature(), self.survey.free.inner(arc.id.disc as usize, wedge, wedge.from));
        let outer = |angle| wedge.outer(k, angle).clamp(arc.radius, k.diameter());
        let mut trace = Trace::default();
        if wedge.has_edge() {
            self.lens.follow(&mut trace, inner, outer(wedge.from), &|distance| frame * k.polar(distance, wedge.from));
            self.lens.follow(&mut trace, wedge.from, wedge.to, &|angle| frame * k.polar(outer(angle), angle));
        }
        trace.lines()
    }

    pub fn covers(&self) -> Vec<Mark> {
        self.regions().flat_map(|region| self.cover(region, 1.4)).collect()
    }

    /// Returns the screen position of each copy of a region that is too small to see.
    pub fn specks(&self, region: &Region) -> impl Iterator<Item = glam::DVec2> {
        let (lens, diameter) = (self.lens, self.exclusion);
        // A sliver is as hard to see as a dot.
        let width = (2.0 * region.bounds.radius).min(region.tile_area / region.bounds.radius * 2.0);
        let (deepest, few) = (region.deepest, self.survey.regions.len() <= FEW_REGIONS);
        self.copies_of(Ball { centre: deepest, radius: 0.0 }, 0.0).filter_map(move |copy| {
            let centre = copy * deepest;
            let (pixels, (screen, seen)) = (lens.pixels_at(centre), lens.screen_from_view(centre));
            // Towards the rim, markers would hide the discs.
            let roomy = diameter * pixels > 12.0 * self.pen || (few && pixels > 0.25 * lens.scale());
            (seen && roomy && width * pixels < MARKER_BELOW * self.pen).then_some(screen)
        })
    }

    /// Draws rings round the regions that are too small to see, if `keep` accepts them.
    pub fn markers(&self, keep: impl Fn(&Region) -> bool) -> Vec<Mark> {
        let hopeless = self.survey.regions.len() > FEW_REGIONS && self.exclusion * self.lens.scale() < 3.0;
        let specks = self
            .regions()
            .take_while(|_| !hopeless)
            .flat_map(|region| self.specks(region).filter(|_| keep(region) && self.spend()));
        let ring = |centre, colour, width: f64| Mark::Circle {
            centre,
            radius: 4.5 * self.pen,
            colour,
            stroke: Some(width * self.pen),
        };
        specks
            .flat_map(|centre| [ring(centre, self.palette.halo, 3.0), ring(centre, self.palette.marker, 1.3)])
            .collect()
    }
}
