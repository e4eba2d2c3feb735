//! The tile's edges, with a colour and arrows that match on the two of each glued pair.

use std::f64::consts::PI;

use glam::DVec2;

use super::{Lens, Mark, Palette, lens::Trace};
use crate::{geometry::Point, space::Tile};

/// The projective plane's rim is shown as this many pairs of opposite stretches.
const RIM_PAIRS: usize = 3;
/// An arrowhead's length, in widths of the pen, and the least length of an edge that has room for some.
const ARROW: f64 = 11.0;
const ROOM_FOR_ARROWS: f64 = 45.0;

pub(crate) fn pair_count(tile: &Tile) -> usize {
    if tile.edges.len() == 1 { RIM_PAIRS } else { tile.edges.len() / 2 }
}

/// The pair of the edge that a point of the tile faces.
pub(super) fn pair_facing(tile: &Tile, p: Point) -> usize {
    let pairs = pair_count(tile) as f64;
    (p.truncate().to_angle() / PI * pairs).round().rem_euclid(pairs) as usize
}

/// A point of an edge, for `t` from 0 to 1. The same `t` on the opposite edge gives the point that it is glued to.
fn point_on(tile: &Tile, edge: usize, t: f64) -> Point {
    let (k, count) = (tile.curvature, tile.vertices.len());
    if count == 0 {
        return k.polar(tile.inradius, PI * (edge as f64 - 0.5 + t) / RIM_PAIRS as f64);
    }
    let (from, to) = (tile.vertices[edge], tile.vertices[(edge + 1) % count]);
    k.normalise(from.lerp(to, if edge < count / 2 { t } else { 1.0 - t })).unwrap_or(from)
}

pub(crate) fn lines(lens: &dyn Lens, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (tile, view) = (lens.tile(), lens.view_from_world());
    let edges: Vec<_> = (0..2 * pair_count(tile))
        .map(|edge| {
            let mut trace = Trace::default();
            lens.follow(&mut trace, 0.0, 1.0, &|t| view * point_on(tile, edge, t));
            trace.lines()
        })
        .collect();
    let halo = Mark::Stroke(edges.concat(), palette.halo, 4.4 * pen);
    let coloured = |(edge, lines)| Mark::Stroke(lines, palette.seam(edge % pair_count(tile)), 2.2 * pen);
    std::iter::once(halo).chain(edges.into_iter().enumerate().map(coloured)).collect()
}

/// Pairs differ in the number of their arrowheads too, for those who cannot tell the colours apart.
pub(crate) fn arrows(lens: &dyn Lens, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (tile, mut marks) = (lens.tile(), Vec::new());
    for edge in 0..2 * pair_count(tile) {
        let at = |t| lens.screen_from_world(point_on(tile, edge, t));
        let (Some(behind), Some(middle), Some(ahead)) = (at(0.499), at(0.5), at(0.501)) else { continue };
        let room = behind.distance(ahead) / 0.002 / (ROOM_FOR_ARROWS * pen);
        let step = (ahead - behind).normalize_or_zero() * ARROW * pen * room.sqrt().clamp(0.6, 1.0);
        let pair = edge % pair_count(tile);
        let count = 1 + pair % 3;
        for i in 0..count {
            let base = middle + step * (i as f64 - count as f64 / 2.0);
            let head: Vec<DVec2> = vec![base + step, base + step.perp() * 0.55, base - step.perp() * 0.55, base + step];
            marks.push(Mark::Stroke(vec![head.clone()], palette.halo, 3.0 * pen));
            marks.push(Mark::Fill(vec![head.clone()], palette.seam(pair)));
            marks.push(Mark::Stroke(vec![head], palette.seam(pair), 0.8 * pen));
        }
    }
    marks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Space;

    #[test]
    fn edges_of_one_colour_are_glued_as_their_arrows_say() {
        for tile in Space::all().skip(1).map(Space::tile) {
            let pairs = pair_count(tile);
            for (edge, t) in (0..pairs).flat_map(|edge| [(edge, 0.2), (edge, 0.7)]) {
                let [here, there] = [edge, edge + pairs].map(|edge| point_on(tile, edge, t));
                assert!((tile.edges[edge % tile.edges.len()].back * here).abs_diff_eq(there, 1e-9));
                assert_eq!([here, there].map(|p| pair_facing(tile, p)), [edge; 2]);
            }
        }
    }
}
