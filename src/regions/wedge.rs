//! The free part of one disc's cell.

use std::{
    f64::consts::{PI, TAU},
    hint::select_unpredictable,
};

use glam::DVec2;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::outline::{Beyond, Border, Outline};
use crate::{
    geometry::{Curvature, Isometry, Point, integrate},
    maths,
};

/// Angles that differ by less than this differ by rounding alone.
const SAME_ANGLE: f64 = 1e-14;
/// A wedge that spans a wider angle than this is measured as several triangles.
const WIDEST_TRIANGLE: f64 = 1.5;

/// The free space between a stretch of an exclusion circle and the edge of the cell behind it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge {
    /// The wedge spans the angles `from` to `to` in the disc's frame. Along a boundary arc they rise without a jump.
    pub from: f64,
    pub to: f64,
    pub border: Border,
    /// The wedge stands on the wall with this number, and not on the circle. `floors.rs` says when that happens.
    pub floor: Option<u8>,
    /// The index, in its cell, of the first wedge of its boundary arc.
    pub arc: u32,
    /// The wedge's share of its region's Euler characteristic, which is the vertices less the edges of the free Voronoi
    /// graph. It means nothing on a surface with walls.
    pub euler: f32,
    /// `opens` says that the wedge's boundary arc begins at `from`, and `closes` that it ends at `to`, on another
    /// exclusion circle or a wall.
    pub opens: bool,
    pub closes: bool,
}

/// The exclusion radius, with the functions of it that cutting a cell needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExclusionRadius {
    pub k: Curvature,
    pub radius: f64,
    chord2: f64,
    cot: f64,
    /// The cotangent of the radius plus the tolerance. This decides whether a wedge exists, and `cot` decides where it
    /// is.
    cot_wide: f64,
}

impl ExclusionRadius {
    pub fn new(k: Curvature, radius: f64, tolerance: f64) -> Self {
        let cot = |r: f64| if r < k.diameter() { k.cot(r) } else { f64::NEG_INFINITY };
        Self { k, radius, chord2: k.chord2(radius), cot: cot(radius), cot_wide: cot(radius + tolerance) }
    }

    /// Says whether a point, in the disc's frame, is on the exclusion circle or outside it.
    pub(super) fn spares(&self, p: Point) -> bool {
        p.z <= self.cot * p.truncate().length()
    }

    /// Says whether the distance with this cotangent is too short to reach free space.
    pub(super) fn holds(&self, cot: f64) -> bool {
        cot >= self.cot_wide
    }
}

/// Brings an angle into [-π, π).
fn wrap(angle: f64) -> f64 {
    angle - TAU * ((angle + PI) / TAU).floor()
}

/// Fills `wedges` with those of the cell that has this outline. They are in anticlockwise order, with those of each
/// boundary arc together.
pub(super) fn cut(outline: &Outline, exclusion: &ExclusionRadius, wedges: &mut Vec<Wedge>) {
    wedges.clear();
    let border = Border { pole: DVec2::ZERO, offset: 0.0, across: Beyond::Nothing };
    let blank = Wedge { from: 0.0, to: TAU, border, floor: None, arc: 0, euler: 1.0, opens: false, closes: false };
    let Some(last) = outline.0.len().checked_sub(1) else {
        return wedges.extend(exclusion.cot_wide.is_finite().then_some(blank));
    };
    let mut cot_end = outline.cot_after(last);
    let mut angle_of_end = None;
    for (i, side) in outline.0.iter().enumerate() {
        let cot_start = std::mem::replace(&mut cot_end, outline.cot_after(i));
        let angle_of_start = angle_of_end.take();
        let (start_free, end_free) = (!exclusion.holds(cot_start), !exclusion.holds(cot_end));
        // Only on the sphere can an edge be free between two covered ends.
        if !start_free && !end_free && side.bulge().is_none_or(|(_, cot)| exclusion.holds(cot)) {
            continue;
        }
        let from = angle_of_start.unwrap_or_else(|| maths::angle_of(side.start));
        let span = side.span(from, *angle_of_end.insert(maths::angle_of(side.end)));
        // A free vertex counts by its angle in this cell, which is right however many cells meet there.
        let corner = || {
            let next = &outline.0[if i == last { 0 } else { i + 1 }];
            let [before, after] = [side, next].map(|meeting| side.end.perp_dot(meeting.border.pole));
            let cosec2 = cot_end * cot_end + exclusion.k.k();
            0.5 - maths::angle_of(DVec2::new(cosec2 + after * before, (after - before) * cosec2.sqrt())) / TAU
        };
        let mut push = |from: f64, to: f64, opens, closes, euler: f64| {
            wedges.push(Wedge { from, to, border: side.border, euler: euler as f32, opens, closes, ..blank });
        };
        let Border { pole, offset, .. } = side.border;
        let size = pole.length();
        let is_pinched = exclusion.holds(size + offset) && side.passes(pole);
        if start_free && end_free && !is_pinched {
            push(from, from + span, false, false, corner() - 0.5);
            continue;
        }
        // With angles measured from the direction of the neighbour, the edge spans `a..b`, and the exclusion disc
        // covers it from `-hidden` to `hidden`.
        let a = wrap(from - maths::angle_of(pole));
        let b = a + span;
        let hidden = maths::acos(((exclusion.cot - offset) / size).clamp(-1.0, 1.0));
        let on_edge = |angle: f64| from + (angle.clamp(a, b) - a);
        if !start_free && !end_free {
            push(on_edge(hidden), on_edge(TAU - hidden), true, true, 0.5);
        }
        if start_free {
            push(from, on_edge(if a < 0.0 { -hidden } else { TAU - hidden }), false, true, 0.0);
        }
        if end_free {
            let tail_start = b - wrap(b) + if wrap(b) > 0.0 { hidden } else { hidden - TAU };
            push(on_edge(tail_start), on_edge(b), true, false, corner());
        }
    }
    let first = wedges.iter().position(|wedge| wedge.opens).unwrap_or(0);
    wedges.rotate_left(first);
    wedges.chunk_by_mut(|_, next| !next.opens).fold(0, join_into_arc);
}

/// Makes one boundary arc of some wedges, of which the first has this index in its cell. Returns the index after the last.
pub(super) fn join_into_arc(first: u32, wedges: &mut [Wedge]) -> u32 {
    let mut end = None;
    for wedge in wedges.iter_mut() {
        if let Some(from) = end {
            (wedge.from, wedge.to) = (from, from + (wedge.to - wedge.from));
        }
        wedge.arc = first;
        end = Some(wedge.to);
    }
    first + wedges.len() as u32
}

impl Wedge {
    /// Says whether two wedges of one disc are the same but for rounding.
    pub fn is_like(&self, other: &Self) -> bool {
        let bounds = |wedge: &Self| (wedge.border.across, wedge.floor, wedge.opens, wedge.closes);
        let is_near = |a: f64, b: f64| (a - b).abs() < SAME_ANGLE;
        bounds(self) == bounds(other) && is_near(self.from, other.from) && is_near(self.to, other.to)
    }

    pub fn has_edge(&self) -> bool {
        self.border.across != Beyond::Nothing
    }

    /// Returns the edge number of the wall that the wedge lies against, if any.
    pub fn wall(&self) -> Option<usize> {
        if let Beyond::Wall(wall) = self.border.across { Some(wall.into()) } else { None }
    }

    /// Returns the cotangent of the distance from the disc to the Voronoi edge, in a unit direction.
    #[inline]
    pub(super) fn cot_towards(&self, direction: DVec2) -> f64 {
        if self.has_edge() { self.border.cot(direction) } else { f64::NEG_INFINITY }
    }

    fn cot_outer(&self, angle: f64) -> f64 {
        self.cot_towards(maths::unit_at(angle))
    }

    /// Returns the cotangents of the distances to the two ends of the Voronoi edge.
    pub(super) fn end_cots(&self) -> [f64; 2] {
        [self.from, self.to].map(|angle| self.cot_outer(angle))
    }

    /// The distance from the disc to the Voronoi edge in the direction `angle`.
    pub fn outer(&self, k: Curvature, angle: f64) -> f64 {
        k.acot(self.cot_outer(angle))
    }

    /// Returns the angle by which a direction lies outside the wedge. It is negative inside.
    pub fn misses_by(&self, angle: f64) -> f64 {
        wrap(angle - (self.from + self.to) / 2.0).abs() - (self.to - self.from) / 2.0
    }

    /// Returns the two ends of the wedge's Voronoi edge, in the disc's frame. The surface must be flat.
    pub fn flat_edge(&self) -> [Point; 2] {
        [self.from, self.to].map(|angle| Curvature::Flat.polar(self.outer(Curvature::Flat, angle), angle))
    }

    pub fn spans(&self, angle: f64) -> bool {
        (angle - self.from).rem_euclid(TAU) < self.to - self.from
    }

    /// Whether a point, in the disc's frame, is on the disc's side of the Voronoi edge.
    pub fn before_edge(&self, p: Point) -> bool {
        !self.has_edge() || self.border.pole.dot(p.truncate()) + self.border.offset * p.truncate().length() < p.z
    }

    /// Returns the direction and the distance of the wedge's farthest point from the disc.
    pub fn deepest(&self, k: Curvature) -> (f64, f64) {
        let (angle, cot) = self.least_cot(k, self.end_cots());
        (angle, k.acot(cot))
    }

    /// Returns the direction of the wedge's farthest point and the cotangent of its distance, given [`Self::end_cots`].
    #[inline]
    pub(super) fn least_cot(&self, k: Curvature, [at_from, at_to]: [f64; 2]) -> (f64, f64) {
        let Border { pole, .. } = self.border;
        let away = (k == Curvature::Positive).then(|| maths::angle_of(-pole)).filter(|&angle| self.spans(angle));
        // An end that is on the exclusion circle is never the deeper.
        let is_from_deeper = select_unpredictable(self.opens == self.closes, at_from < at_to, self.closes);
        let deeper_end = select_unpredictable(is_from_deeper, (self.from, at_from), (self.to, at_to));
        away.map_or(deeper_end, |away| (away, self.cot_outer(away)))
    }

    /// Returns the wedge's area, given [`Self::end_cots`]. It is that of the fan from the disc's centre to the edge, less
    /// the sector of the exclusion disc.
    pub(super) fn area(&self, exclusion: &ExclusionRadius, cots: [f64; 2]) -> f64 {
        let (k, span) = (exclusion.k.k(), self.to - self.from);
        if !self.has_edge() {
            return exclusion.k.disc_area(PI - exclusion.radius);
        }
        let sector = span * exclusion.chord2 / 2.0;
        if self.border.offset != 0.0 {
            // Between unequal discs the edge is a conic, and the area is an elliptic integral with no closed form.
            let per_angle = |angle: f64| {
                let cot = self.cot_outer(angle);
                let cosec = (cot * cot + k).sqrt();
                if cot < 0.0 { 1.0 - cot / cosec } else { (cosec * (cosec + cot)).recip() }
            };
            return (integrate(per_angle, self.from, self.to) - sector).max(0.0);
        }
        let tan_half = |cot: f64| {
            let cosec = (cot * cot + k).sqrt();
            if cot < 0.0 { cosec - cot } else { (cosec + cot).recip() }
        };
        let triangle = |cots: [f64; 2], angle: f64| {
            let (product, turn) = (tan_half(cots[0]) * tan_half(cots[1]), maths::unit_at(angle));
            2.0 * if k == 0.0 { product * turn.y } else { maths::atan2(product * turn.y, 1.0 + k * product * turn.x) }
        };
        if span <= WIDEST_TRIANGLE {
            return (triangle(cots, span) - sector).max(0.0);
        }
        let parts = (span / WIDEST_TRIANGLE).ceil();
        let step = span / parts;
        let part = |i: u32| triangle([i, i + 1].map(|i| self.cot_outer(self.from + step * f64::from(i))), step);
        ((0..parts as u32).map(part).sum::<f64>() - sector).max(0.0)
    }

    /// Returns the smallest ring sector that holds the wedge, for a disc with this frame and the exclusion radius
    /// `inner`.
    pub fn sector(&self, frame: Isometry, inner: f64) -> Sector {
        Sector { frame, from: self.from, to: self.to, inner, outer: self.deepest(frame.curvature()).1.max(inner) }
    }
}

/// A sector of a ring around the origin of `frame`: one piece of the cover of a region.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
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

    /// Draws a uniformly random point of the sector, in the sector's own frame.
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
