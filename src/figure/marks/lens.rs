//! The way from the surface to the screen, for the map and the solid alike. Marks are written once, against [`Lens`].

use std::f64::consts::{FRAC_PI_4, TAU};

use glam::DVec2;

use crate::{
    figure::{Colour, Mark, drawing::Polyline},
    geometry::{Isometry, ORIGIN, Point},
    regions::Sector,
    space::Tile,
};

/// The most that a line may stray from its curve, in pixels.
pub(crate) const FLATNESS: f64 = 0.06;
/// A curve is followed to within this many pixels of where it goes out of sight.
const VANISHING: f64 = 0.5;
const MAX_DEPTH: u32 = 44;
/// A fill would flatten a ball, so the ball gets a ring of this many pixels instead.
const RING_FOR_FILL: f64 = 3.0;

/// Screen points, each with whether it is in sight.
#[derive(Default)]
pub(crate) struct Trace(pub(crate) Vec<(DVec2, bool)>);

impl Trace {
    /// Returns the stretches of the trace that are in sight.
    pub fn lines(&self) -> Vec<Polyline> {
        let runs = self.0.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 && run.len() > 1);
        runs.map(|run| run.iter().map(|point| point.0).collect()).collect()
    }
}

/// A view that can say where points and curves of the surface appear on the screen.
///
/// *World* points are those of the parking. *View* points are those moved by [`Self::view_from_world`].
pub(crate) trait Lens {
    fn tile(&self) -> &Tile;

    fn view_from_world(&self) -> Isometry;

    /// Where a view point is drawn, and whether it is in sight.
    fn screen_from_view(&self, p: Point) -> (DVec2, bool);

    /// `pixels_at` returns about how many pixels a unit of length takes at a view point, and `scale` how many in the
    /// middle of the picture.
    fn pixels_at(&self, p: Point) -> f64;
    fn scale(&self) -> f64;

    /// Returns the view-from-world maps of the copies of the tile to draw: about `tiles` of them, and those within
    /// `margin` of these.
    fn copies(&self, tiles: f64, margin: f64) -> Vec<Isometry>;

    /// Returns a quick test of whether a ball of this radius, about a view point, can show when about `tiles` copies
    /// are drawn.
    fn may_show(&self, radius: f64, tiles: f64) -> Box<dyn Fn(Point) -> bool>;

    /// Returns the longest piece of a curve, in pixels, that may be taken for straight: first out of sight, then in
    /// sight.
    fn longest_pieces(&self) -> [f64; 2];

    /// Returns the outlines that fill a shape whose boundary runs anticlockwise in `frame`. `holds` says whether a
    /// point, given in that frame, is inside the shape.
    fn outlines(&self, boundary: Trace, frame: Isometry, holds: &dyn Fn(Point) -> bool) -> Vec<Polyline>;

    /// The centre and radius on the screen of a disc that is drawn as a true circle.
    fn circle(&self, _centre: Point, _radius: f64) -> Option<(DVec2, f64)> {
        None
    }

    /// Returns the rim of the ball that stands on a disc, if the view is of a cluster and has such a ball.
    fn ball_over(&self, _centre: Point, _radius: f64) -> Option<Trace> {
        None
    }

    /// Whether this is the map. On the map, regions get their colours from marks; on the solid they are part of the
    /// paint.
    fn is_map(&self) -> bool;

    /// Says whether the lens shows the far side of a solid, where words would only be smudges.
    #[cfg(feature = "gui")]
    fn is_behind(&self) -> bool {
        false
    }

    /// The outlines that fill all copies of the tile but the central one, where there are any.
    fn outside_tile(&self) -> Vec<Polyline> {
        Vec::new()
    }

    fn screen_from_world(&self, p: Point) -> Option<DVec2> {
        let (screen, seen) = self.screen_from_view(self.view_from_world() * p);
        seen.then_some(screen)
    }

    /// Adds the curve of view points `at(t)` to a trace, for `t` from `from` to `to`. It starts from steps of at most
    /// π/4 in `t`, so the curve should turn no faster than `t` grows.
    fn follow(&self, trace: &mut Trace, from: f64, to: f64, at: &dyn Fn(f64) -> Point) {
        // The nudge keeps a curve from running exactly through the point opposite the middle, which has no side.
        let nudge = |p: Point| if p.z < -0.99 { p + Point::new(1e-9, 0.618e-9, 0.0) } else { p };
        let sample = |t: f64| (t, self.screen_from_view(nudge(at(t))));
        let [longest_hidden, longest_seen] = self.longest_pieces();
        let parts = ((to - from).abs() / FRAC_PI_4).ceil().max(1.0);
        let mut done = sample(from);
        trace.0.push(done.1);
        let mut todo: Vec<_> =
            (1..=parts as u32).rev().map(|i| (sample(from + (to - from) * f64::from(i) / parts), 0)).collect();
        while let Some((next, depth)) = todo.pop() {
            let middle = sample((done.0 + next.0) / 2.0);
            let [(a, a_seen), (m, m_seen), (b, b_seen)] = [done.1, middle.1, next.1];
            let length = a.distance(m) + m.distance(b);
            let is_straight =
                || (m - a).perp_dot(b - a).abs() <= FLATNESS * a.distance(b) && length <= a.distance(b) + FLATNESS;
            let fine = match u8::from(a_seen) + u8::from(m_seen) + u8::from(b_seen) {
                0 => length < longest_hidden,
                3 => length < longest_seen && is_straight(),
                _ => length < VANISHING,
            };
            if !fine && depth < MAX_DEPTH && length.is_finite() {
                todo.extend([(next, depth + 1), (middle, depth + 1)]);
                continue;
            }
            // The curve leaps here, as across a seam that is not closed yet, so a hidden point breaks the line.
            if !fine && a_seen && b_seen {
                trace.0.push((b, false));
            }
            trace.0.push(next.1);
            done = next;
        }
    }

    /// An arc about the origin of a view frame.
    fn arc(&self, frame: Isometry, radius: f64, from: f64, to: f64) -> Trace {
        let mut trace = Trace::default();
        let (sin, cos) = (frame.curvature().sin(radius), frame.curvature().cos(radius));
        self.follow(&mut trace, from, to, &|angle| frame * (DVec2::from_angle(angle) * sin).extend(cos));
        trace
    }

    /// The geodesics from each view point to the next.
    fn path(&self, corners: &[Point]) -> Trace {
        let (k, mut trace) = (self.tile().curvature, Trace::default());
        for pair in corners.windows(2) {
            self.follow(&mut trace, 0.0, 1.0, &|t| k.normalise(pair[0].lerp(pair[1], t)).unwrap_or(pair[0]));
        }
        trace
    }

    /// The boundary of the copy of the tile with the given view frame, anticlockwise.
    fn tile_boundary(&self, frame: Isometry) -> Trace {
        let tile = self.tile();
        if tile.edges.len() == 1 {
            return self.arc(frame, tile.inradius, 0.0, TAU);
        }
        self.path(&tile.vertices.iter().chain(tile.vertices.first()).map(|&vertex| frame * vertex).collect::<Vec<_>>())
    }

    /// A disc about a view point: filled, or as a circle stroked with a width. If a ball stands on it, that is ringed.
    fn disc(&self, centre: Point, radius: f64, colour: Colour, stroke: Option<f64>) -> Mark {
        let k = self.tile().curvature;
        if let Some((centre, radius)) = self.circle(centre, radius) {
            return Mark::Circle { centre, radius, colour, stroke };
        }
        if let Some(rim) = self.ball_over(centre, radius) {
            return Mark::Stroke(rim.lines(), colour, stroke.unwrap_or(RING_FOR_FILL));
        }
        let frame = Isometry::translation(k, centre);
        let rim = if radius < k.diameter() { self.arc(frame, radius, 0.0, TAU) } else { Trace::default() };
        let holds = |p| radius >= k.diameter() || k.distance(ORIGIN, p) < radius;
        match stroke {
            Some(width) => Mark::Stroke(rim.lines(), colour, width),
            None => Mark::Fill(self.outlines(rim, frame, &holds), colour),
        }
    }

    /// The boundary of the part of `sector` that is nearer than `outer(angle)`. The sector's frame is a view frame.
    fn fan(&self, sector: &Sector, outer: &dyn Fn(f64) -> f64) -> Trace {
        let (k, Sector { frame, from, to, inner, .. }) = (self.tile().curvature, *sector);
        let mut trace = Trace::default();
        self.follow(&mut trace, inner, outer(from), &|r| frame * k.polar(r, from));
        self.follow(&mut trace, from, to, &|angle| frame * k.polar(outer(angle), angle));
        self.follow(&mut trace, outer(to), inner, &|r| frame * k.polar(r, to));
        self.follow(&mut trace, to, from, &|angle| frame * k.polar(inner, angle));
        trace
    }

    /// The outlines that fill [`Self::fan`].
    fn fan_fill(&self, sector: &Sector, outer: &dyn Fn(f64) -> f64) -> Vec<Polyline> {
        self.outlines(self.fan(sector, outer), sector.frame, &|p| {
            let (angle, distance) = (p.truncate().to_angle(), self.tile().curvature.distance(ORIGIN, p));
            (angle - sector.from).rem_euclid(TAU) < sector.to - sector.from
                && (sector.inner..=outer(angle)).contains(&distance)
        })
    }
}
