//! The free part of one disc's Voronoi cell.
//!
//! Seen from a disc, the bisector with a neighbour at distance d in the unit direction u is the curve
//! cot r = w · (cos θ, sin θ), with the *pole* w = u cot(d/2). The cell ends at the largest of these, so its
//! edges are the corners of the convex hull of the poles, and its vertices are the sides of that hull. This holds
//! on every curvature, and for cells larger than a hemisphere.

use std::f64::consts::{PI, TAU};

use glam::DVec2;
use rand::{Rng, RngExt};

use crate::geometry::{Curvature, Isometry, Point};

/// A copy of a disc: its index, and the index of its translation in [`super::FreeSpace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub disc: u32,
    pub copy: u32,
}

/// What lies on the other side of an edge of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    /// A lone disc on the sphere has no edge.
    Nothing,
    /// The tile's edge with this number. It clips a cell just as the disc's mirror image in it would.
    Wall(u8),
    Disc(Link),
}

impl Beyond {
    pub fn link(self) -> Option<Link> {
        if let Self::Disc(link) = self { Some(link) } else { None }
    }
}

/// A neighbour or a wall, as a disc sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    pub at: DVec2,
    pub across: Beyond,
}

/// The free space between a stretch of an exclusion circle and the Voronoi edge behind it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge {
    /// Angles in the disc's frame. They rise without a jump along a boundary arc.
    pub from: f64,
    pub to: f64,
    pub pole: DVec2,
    pub across: Beyond,
    /// The index, in its cell, of the first wedge of its boundary arc.
    pub arc: u32,
    /// Its share of its region's Euler characteristic: vertices less edges of the free Voronoi graph. Along a wall
    /// it is the share that it would have if the mirror image were there.
    pub euler: f32,
    /// Whether its boundary arc begins at `from`, and ends at `to`, on another exclusion circle.
    pub opens: bool,
    pub closes: bool,
}

/// The exclusion radius, with the functions of it that cutting a cell needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exclusion {
    pub k: Curvature,
    pub radius: f64,
    cot: f64,
    /// The cotangent of the radius plus the tolerance. It decides what exists; `cot` decides where.
    cot_wide: f64,
}

impl Exclusion {
    pub fn new(k: Curvature, radius: f64, tolerance: f64) -> Self {
        let cot = |r: f64| if r < k.diameter() { k.cot(r) } else { f64::NEG_INFINITY };
        Self { k, radius, cot: cot(radius), cot_wide: cot(radius + tolerance) }
    }
}

/// Replaces `poles` by the corners of their convex hull, anticlockwise.
pub(super) fn keep_hull(poles: &mut Vec<Pole>) {
    if poles.len() < 3 {
        return;
    }
    poles.sort_unstable_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));
    let mut hull: Vec<Pole> = Vec::with_capacity(poles.len() + 1);
    for _ in 0..2 {
        let floor = hull.len();
        for pole in poles.iter() {
            while let [.., a, b] = &hull[floor..]
                && (b.at - a.at).perp_dot(pole.at - b.at) <= 0.0
            {
                hull.pop();
            }
            hull.push(*pole);
        }
        hull.pop();
        poles.reverse();
    }
    *poles = hull;
}

/// The direction of the Voronoi vertex after edge `i`, and the cotangent of its distance.
fn vertex(hull: &[Pole], i: usize) -> (DVec2, f64) {
    let (here, next) = (hull[i].at, hull[(i + 1) % hull.len()].at);
    // An edge that is a whole great circle is given a vertex at its farthest point.
    let outward = if hull.len() == 1 { -here } else { -(next - here).perp() };
    let direction = outward.normalize_or(DVec2::X);
    (direction, direction.dot(here))
}

/// The cotangent of the distance to the cell's farthest vertex; minus infinity if the cell may be open.
pub(super) fn cot_farthest(hull: &[Pole]) -> f64 {
    if hull.len() < 3 {
        return f64::NEG_INFINITY;
    }
    (0..hull.len()).map(|i| vertex(hull, i).1).fold(f64::INFINITY, f64::min)
}

/// The direction and distance of each vertex of a closed cell.
pub(super) fn vertices(hull: &[Pole], k: Curvature) -> impl Iterator<Item = (f64, f64)> {
    (0..hull.len()).map(move |i| vertex(hull, i)).map(move |(direction, cot)| (direction.to_angle(), k.acot(cot)))
}

/// An angle brought into [-π, π).
fn wrap(angle: f64) -> f64 {
    angle - TAU * ((angle + PI) / TAU).floor()
}

/// The wedges of the cell with this hull, anticlockwise, each boundary arc in one run.
pub(super) fn cut(hull: &[Pole], exclusion: &Exclusion) -> Vec<Wedge> {
    let blank = Wedge {
        from: 0.0,
        to: TAU,
        pole: DVec2::ZERO,
        across: Beyond::Nothing,
        arc: 0,
        euler: 1.0,
        opens: false,
        closes: false,
    };
    let Some(last) = hull.len().checked_sub(1) else {
        return if exclusion.cot_wide.is_finite() { vec![blank] } else { vec![] };
    };
    let k = exclusion.k.k();
    let mut wedges = Vec::new();
    let mut end = vertex(hull, last);
    for (i, edge) in hull.iter().enumerate() {
        let start = std::mem::replace(&mut end, vertex(hull, i));
        let (start_free, end_free) = (start.1 < exclusion.cot_wide, end.1 < exclusion.cot_wide);
        // Only beyond a quarter of the sphere can an edge be free between two covered ends.
        if !start_free && !end_free && exclusion.cot_wide > 0.0 && hull.len() > 2 && start.1.min(end.1) > 0.0 {
            continue;
        }
        let (pole, size) = (edge.at, edge.at.length());
        let from = start.0.to_angle();
        let span = if last == 0 { TAU } else { start.0.perp_dot(end.0).atan2(start.0.dot(end.0)).abs() };
        // From the direction of the neighbour, the edge spans a..b and the exclusion disc hides ±hidden of it.
        let a = wrap(from - pole.to_angle());
        let b = a + span;
        let hidden = || (exclusion.cot / size).clamp(-1.0, 1.0).acos();
        let head_end = || (if a < 0.0 { -hidden() } else { TAU - hidden() }).clamp(a, b);
        let tail_start = || (b - wrap(b) + if wrap(b) > 0.0 { hidden() } else { hidden() - TAU }).clamp(a, b);
        // A free vertex counts by its angle in this cell, which is right however many cells meet there.
        let corner = || {
            let next = hull[(i + 1) % hull.len()].at;
            let cos = (pole.dot(next) + k) / ((size * size + k) * (next.length_squared() + k)).sqrt();
            0.5 - cos.clamp(-1.0, 1.0).acos() / TAU
        };
        let mut push = |first: f64, last: f64, opens, closes, euler: f64| {
            let (from, to) = (from + (first - a), from + (last - a));
            wedges.push(Wedge { from, to, pole, across: edge.across, euler: euler as f32, opens, closes, ..blank });
        };
        let pinched = size >= exclusion.cot_wide && ((a < 0.0 && b > 0.0) || b > TAU);
        match (start_free, end_free) {
            (true, true) if !pinched => push(a, b, false, false, corner() - 0.5),
            (false, false) if b > PI && -size < exclusion.cot_wide => {
                push(hidden().clamp(a, b), (TAU - hidden()).clamp(a, b), true, true, 0.5);
            }
            _ => {
                if start_free {
                    push(a, head_end(), false, true, 0.0);
                }
                if end_free {
                    push(tail_start(), b, true, false, corner());
                }
            }
        }
    }
    let first = wedges.iter().position(|wedge| wedge.opens).unwrap_or(0);
    wedges.rotate_left(first);
    for i in 1..wedges.len() {
        let (before, wedge) = (wedges[i - 1], &mut wedges[i]);
        if wedge.opens {
            wedge.arc = i as u32;
        } else {
            (wedge.arc, wedge.from, wedge.to) = (before.arc, before.to, before.to + (wedge.to - wedge.from));
        }
    }
    wedges.shrink_to_fit();
    wedges
}

impl Wedge {
    pub fn has_edge(&self) -> bool {
        self.across != Beyond::Nothing
    }

    /// The number of the wall that it lies against, if any.
    pub fn wall(&self) -> Option<usize> {
        if let Beyond::Wall(wall) = self.across { Some(wall.into()) } else { None }
    }

    fn cot_outer(&self, angle: f64) -> f64 {
        if self.has_edge() { self.pole.dot(DVec2::from_angle(angle)) } else { f64::NEG_INFINITY }
    }

    /// The distance from the disc to the Voronoi edge in the direction `angle`.
    pub fn outer(&self, k: Curvature, angle: f64) -> f64 {
        k.acot(self.cot_outer(angle))
    }

    /// The ends of its edge on a flat surface, in the disc's frame.
    pub fn flat_edge(&self) -> [Point; 2] {
        [self.from, self.to].map(|angle| Curvature::Flat.polar(self.outer(Curvature::Flat, angle), angle))
    }

    pub fn spans(&self, angle: f64) -> bool {
        (angle - self.from).rem_euclid(TAU) < self.to - self.from
    }

    /// Whether a point, in the disc's frame, is on the disc's side of the Voronoi edge.
    pub fn before_edge(&self, p: Point) -> bool {
        !self.has_edge() || self.pole.dot(p.truncate()) < p.z
    }

    /// The direction and distance of its point farthest from the disc.
    pub fn deepest(&self, k: Curvature) -> (f64, f64) {
        let away = (k == Curvature::Positive).then(|| (-self.pole).to_angle()).filter(|&angle| self.spans(angle));
        let end = if self.cot_outer(self.from) < self.cot_outer(self.to) { self.from } else { self.to };
        let angle = away.unwrap_or(end);
        (angle, self.outer(k, angle))
    }

    /// Triangles from the disc's centre to the edge, less the sector of the exclusion disc.
    pub fn area(&self, exclusion: &Exclusion) -> f64 {
        let (k, span) = (exclusion.k.k(), self.to - self.from);
        if !self.has_edge() {
            return exclusion.k.disc_area(PI - exclusion.radius);
        }
        let tan_half = |angle: f64| {
            let cot = self.cot_outer(angle);
            let cosec = (cot * cot + k).sqrt();
            if cot < 0.0 { cosec - cot } else { (cosec + cot).recip() }
        };
        let parts = (span / 1.5).ceil().max(1.0);
        let step = span / parts;
        let triangle = |i: u32| {
            let product = tan_half(self.from + step * f64::from(i)) * tan_half(self.from + step * f64::from(i + 1));
            let height = product * step.sin();
            2.0 * if k == 0.0 { height } else { height.atan2(1.0 + k * product * step.cos()) }
        };
        ((0..parts as u32).map(triangle).sum::<f64>() - span * exclusion.k.chord2(exclusion.radius) / 2.0).max(0.0)
    }

    /// The smallest ring sector that holds it, for a disc with the given frame.
    pub fn sector(&self, frame: Isometry, inner: f64) -> Sector {
        Sector { frame, from: self.from, to: self.to, inner, outer: self.deepest(frame.curvature()).1.max(inner) }
    }
}

/// A sector of a ring around the origin of `frame`: one piece of the cover of a region.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sector {
    pub frame: Isometry,
    pub from: f64,
    pub to: f64,
    pub inner: f64,
    pub outer: f64,
}

impl Sector {
    pub fn area(&self) -> f64 {
        let k = self.frame.curvature();
        2.0 * (self.to - self.from) * k.sin((self.outer + self.inner) / 2.0) * k.sin((self.outer - self.inner) / 2.0)
    }

    /// A uniformly random point of it, in its own frame.
    pub fn sample(&self, rng: &mut impl Rng) -> Point {
        let k = self.frame.curvature();
        let share: f64 = rng.random();
        let between = |a: f64, b: f64| k.arc(k.chord2(a) + share * (k.chord2(b) - k.chord2(a)));
        // Chords keep their digits only when short, so the far half of the sphere is measured from the far pole.
        let far = self.inner > k.diameter() / 2.0;
        let distance =
            if far { PI - between(PI - self.inner, PI - self.outer) } else { between(self.inner, self.outer) };
        k.polar(distance, self.from + rng.random::<f64>() * (self.to - self.from))
    }
}
