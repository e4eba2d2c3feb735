//! Cuts the wedges of a disc whose centre is nearer a wall than the probe's centre may come.
//!
//! Where walls stop rims, free space ends at a line that is set back from each wall. A disc that is smaller than the probe
//! may have its centre behind that line. A ray from it then reaches free space either at its exclusion circle or at the
//! line, whichever is farther. A wedge that starts at the line has it for its *floor*.
//!
//! ```text
//!        \  on the   /
//!   on    \ circle  /   on
//!  floor   ..-----..   floor
//! --------+---------+--------  the line
//!        (     o     )
//! ===========================  the wall
//! ```

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec2;

use super::{Wedge, wedge::join_into_arc};
use crate::{
    geometry::{Curvature, Point},
    maths,
    space::Tile,
};

/// A wall of the probe's tile, as it is seen from a centre that is behind it.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    pub wall: u8,
    /// The product of this with a unit direction is the reciprocal of the distance to the floor that way.
    pub pole: DVec2,
}

impl Floor {
    /// Lists the walls of the probe's tile that a centre is behind. Near a corner there are two.
    pub fn all_before(tile: &Tile, centre: Point) -> impl Iterator<Item = Self> {
        tile.walls().filter_map(move |(wall, edge)| {
            let behind = edge.normal.dot(centre);
            (behind > tile.tolerance).then(|| Self { wall: wall as u8, pole: -edge.normal.truncate() / behind })
        })
    }
}

/// Returns the two directions whose product with `pole` is `level`, as angles. There may be none.
fn crossings(pole: DVec2, level: f64) -> impl Iterator<Item = f64> {
    let cosine = level / pole.length();
    let spread = if level == 0.0 { Some(FRAC_PI_2) } else { (cosine.abs() < 1.0).then(|| maths::acos(cosine)) };
    spread.into_iter().flat_map(move |spread| [-spread, spread].map(|turn| maths::angle_of(pole) + turn))
}

/// Keeps the parts of a disc's wedges that are in front of its floors. `radius` is that of its exclusion circle.
pub(super) fn clip(wedges: &[Wedge], floors: &[Floor], radius: f64, tolerance: f64) -> Vec<Wedge> {
    // A circle that only touches a floor does not reach past it.
    let stays_behind = floors.iter().any(|floor| floor.pole.length() * (radius - tolerance) <= 1.0);
    let reach = if stays_behind { 0.0 } else { radius };
    let parts: Vec<_> = wedges.iter().flat_map(|wedge| parts_of(wedge, floors, reach)).collect();
    let is_thick_at = |part: &Wedge, angle: f64| {
        let (outer, direction) = (part.outer(Curvature::Flat, angle) - tolerance, maths::unit_at(angle));
        outer > radius && floors.iter().all(|floor| floor.pole.dot(direction) * outer > 1.0)
    };
    let is_thick = |part: &Wedge| {
        [part.from, part.from.midpoint(part.to), part.to].into_iter().any(|angle| is_thick_at(part, angle))
    };
    // No wedge faces straight at a floor's wall, so the list is turned to start at a part that is lost.
    let start = parts.iter().position(Option::is_none).unwrap_or(0);
    let parts = [&parts[start..], &parts[..start]].concat();
    let mut kept: Vec<Wedge> = Vec::new();
    for run in parts.chunk_by(|a, b| a.is_some() && b.is_some_and(|next| !next.opens)) {
        if !run.iter().flatten().any(is_thick) {
            continue;
        }
        let first = kept.len();
        kept.extend(run.iter().flatten());
        join_into_arc(first as u32, &mut kept[first..]);
    }
    kept
}

/// Splits a wedge wherever it changes what it stands on. A part that is wholly behind a floor is `None`. With a
/// `radius` of 0, no part stands on the circle.
fn parts_of(wedge: &Wedge, floors: &[Floor], radius: f64) -> Vec<Option<Wedge>> {
    let border = wedge.border;
    let with_each = floors.iter().flat_map(|floor| {
        crossings(floor.pole, radius.recip()).chain(crossings(floor.pole - border.pole, border.offset))
    });
    let between_two = floors.windows(2).flat_map(|pair| crossings(pair[0].pole - pair[1].pole, 0.0));
    let changes = with_each.chain(between_two).map(|angle| wedge.from + (angle - wedge.from).rem_euclid(TAU));
    let mut angles: Vec<_> = changes.filter(|&angle| angle > wedge.from && angle < wedge.to).collect();
    angles.sort_by(f64::total_cmp);
    let angles = [&[wedge.from], &angles[..], &[wedge.to]].concat();
    let last = angles.len() - 2;
    let part = |(number, ends): (usize, &[f64])| {
        let direction = maths::unit_at(ends[0].midpoint(ends[1]));
        let nearness = |floor: &Floor| floor.pole.dot(direction);
        let farthest = floors.iter().min_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        let floor = farthest.filter(|floor| nearness(floor) < radius.recip());
        floor.is_none_or(|floor| nearness(floor) > border.cot(direction)).then_some(Wedge {
            from: ends[0],
            to: ends[1],
            floor: floor.map(|floor| floor.wall),
            opens: wedge.opens && number == 0,
            closes: wedge.closes && number == last,
            ..*wedge
        })
    };
    angles.windows(2).enumerate().map(part).collect()
}
