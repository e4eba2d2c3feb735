//! The tile's edges, with a colour and arrows that match on the two of each glued pair, and its walls.

use std::f64::consts::PI;

use glam::DVec2;

use crate::{
    figure::{Camera, Colour, Lens, Look, Mark, Palette, Panes, marks::lens::Trace},
    geometry::{Curvature, Isometry, ORIGIN, Point},
    solid::stages::{Moment, RIM_PAIRS, pair_count, stage_count, stage_of},
    space::Tile,
};

/// While one pair is being glued, the others have this opacity.
const UNLIT: f64 = 0.45;
/// A lit edge is followed through this many points. They lie this share of the way towards the tile's centre, so that
/// each is on its own side of the seam.
const LIT_POINTS: u32 = 120;
const INSET: f64 = 1e-3;
/// An arrowhead is `ARROW` pens long. It is made smaller on an edge that is shorter than `ROOM_FOR_ARROWS` pens.
const ARROW: f64 = 11.0;
const ROOM_FOR_ARROWS: f64 = 45.0;
/// A wall is drawn this many pens wide.
const WALL_WIDTH: f64 = 3.4;

/// These strokes make the letter R, 1 tall. It reads backwards in a mirrored copy of the tile.
const LETTER: [[f64; 2]; 10] = [
    [-0.3, -0.5],
    [-0.3, 0.5],
    [0.08, 0.5],
    [0.24, 0.44],
    [0.32, 0.26],
    [0.24, 0.07],
    [0.08, 0.0],
    [-0.3, 0.0],
    [0.0, 0.0],
    [0.34, -0.5],
];
/// The letter is `LETTER_HEIGHT` inradii tall. It is drawn only if its height in pens is within `LEGIBLE_LETTER`, and
/// on at most `LETTERED_TILES` copies.
const LETTER_HEIGHT: f64 = 0.24;
const LEGIBLE_LETTER: std::ops::Range<f64> = 7.0..200.0;
const LETTERED_TILES: f64 = 200.0;

/// How a pair of edges stands out while the pairs are glued one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lighting {
    Usual,
    /// The pair is closing, or has just closed.
    Lit,
    Unlit,
}

impl Lighting {
    pub fn of(tile: &Tile, look: &Look, pair: usize) -> Self {
        let share = look.solid.glued;
        let is_gluing = matches!(look.panes, Panes::Solid | Panes::Both) && share > 0.0 && share < 1.0;
        if !is_gluing || stage_count(tile) < 2 {
            Self::Usual
        } else if stage_of(tile, pair) == Moment::at(tile, share).stage {
            Self::Lit
        } else {
            Self::Unlit
        }
    }
}

/// Returns the glued pair whose edge lies in the direction of `p`. The tile must be regular.
pub(crate) fn pair_facing(tile: &Tile, p: Point) -> usize {
    let pairs = pair_count(tile) as f64;
    (p.truncate().to_angle() / PI * pairs).round().rem_euclid(pairs) as usize
}

/// Returns a point of an edge, for `t` from 0 to 1. The same `t` on the opposite edge gives the point that it is glued
/// to, unless the torus is shifted.
fn point_on(tile: &Tile, edge: usize, t: f64) -> Point {
    let (k, count) = (tile.curvature, tile.vertices.len());
    if count == 0 {
        return k.polar(tile.inradius, PI * (edge as f64 - 0.5 + t) / RIM_PAIRS as f64);
    }
    let (from, to) = (tile.vertices[edge], tile.vertices[(edge + 1) % count]);
    let is_reversed = edge >= count / 2 && !tile.edges[edge].back.mirrors();
    k.normalise(from.lerp(to, if is_reversed { 1.0 - t } else { t })).unwrap_or(from)
}

/// Returns the `t` at which an edge has its arrows. On a shifted torus they are off the middle, so that the two of a
/// pair mark the same point.
fn place_of_arrows(tile: &Tile, edge: usize) -> f64 {
    // Along the second edge of a pair, `t` runs clockwise.
    0.5 + tile.slip(edge) * if edge < pair_count(tile) { -0.5 } else { 0.5 }
}

pub(crate) fn is_wall(tile: &Tile, edge: usize) -> bool {
    tile.edges.get(edge).is_some_and(|edge| edge.is_wall)
}

/// The edges, or on the projective plane the stretches of the rim, that are glued.
fn seams(tile: &Tile) -> impl Iterator<Item = usize> {
    (0..2 * pair_count(tile)).filter(|&edge| !is_wall(tile, edge))
}

/// Returns each edge that is lit, as its colour and a row of points of the tile.
pub(crate) fn lit_edges(tile: &Tile, look: &Look, palette: &Palette) -> Vec<(Colour, Vec<Point>)> {
    let inside = |p: Point| tile.curvature.normalise(p.lerp(ORIGIN, INSET)).unwrap_or(p);
    let points =
        |edge| (0..=LIT_POINTS).map(move |i| inside(point_on(tile, edge, f64::from(i) / f64::from(LIT_POINTS))));
    let lit = seams(tile).filter(|edge| Lighting::of(tile, look, edge % pair_count(tile)) == Lighting::Lit);
    lit.map(|edge| (palette.seam(edge % pair_count(tile)), points(edge).collect())).collect()
}

pub(crate) fn colour(tile: &Tile, look: &Look, palette: &Palette, pair: usize) -> Colour {
    match Lighting::of(tile, look, pair) {
        _ if is_wall(tile, pair) => palette.wall(),
        Lighting::Unlit => palette.seam(pair).alpha(UNLIT),
        Lighting::Usual | Lighting::Lit => palette.seam(pair),
    }
}

pub(crate) fn lines(lens: &dyn Lens, look: &Look, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (tile, view) = (lens.tile(), lens.view_from_world());
    let edges: Vec<_> = seams(tile)
        .map(|edge| {
            let mut trace = Trace::default();
            lens.follow(&mut trace, 0.0, 1.0, &|t| view * point_on(tile, edge, t));
            trace.lines()
        })
        .collect();
    let halo = Mark::Stroke(edges.concat(), palette.halo, 4.4 * pen);
    let coloured = |(edge, lines)| {
        let pair = edge % pair_count(tile);
        let width = if Lighting::of(tile, look, pair) == Lighting::Lit { 4.4 } else { 2.2 };
        Mark::Stroke(lines, colour(tile, look, palette, pair), width * pen)
    };
    std::iter::once(halo).chain(seams(tile).zip(edges).map(coloured)).chain(walls(lens, palette, pen)).collect()
}

/// Draws the walls. They stand just outside the tile, so as to hide none of it. A field of view has a thin frame instead.
fn walls(lens: &dyn Lens, palette: &Palette, pen: f64) -> impl Iterator<Item = Mark> {
    let (tile, width) = (lens.tile(), if lens.tile().is_field() { pen } else { WALL_WIDTH * pen });
    tile.walls().map(move |(edge, _)| {
        let corner = |t| point_on(tile, edge, t).truncate();
        let ends = [corner(0.0), corner(1.0)].map(|at| (at + at.signum() * width / 2.0 / lens.scale()).extend(1.0));
        Mark::Stroke(lens.path(&ends.map(|end| lens.view_from_world() * end)).lines(), palette.wall(), width)
    })
}

/// Draws a letter in two corners of each copy of a rectangle, if some copies are mirrored, to show which those are.
pub(crate) fn letters(camera: &Camera, palette: &Palette, pen: f64) -> Vec<Mark> {
    let pixels = LETTER_HEIGHT * camera.scale;
    let is_legible = LEGIBLE_LETTER.contains(&(pixels / pen));
    let has_mirrored_copies = camera.tile.curvature == Curvature::Flat && !camera.tile.is_orientable();
    if !(has_mirrored_copies && camera.copies && is_legible) {
        return Vec::new();
    }
    // The letters stand upright in the central tile, even when the map lies on its side.
    let right = camera.world_from_view.matrix.x_axis.truncate();
    let right = if right.x.abs() >= right.y.abs() { DVec2::X * right.x.signum() } else { DVec2::Y * right.y.signum() };
    let corner = right.rotate(camera.tile.extent()).abs() - LETTER_HEIGHT;
    let letter = |copy: Isometry, middle: DVec2| {
        let place = |at: [f64; 2]| copy * right.rotate(middle + DVec2::from(at) * LETTER_HEIGHT).extend(1.0);
        camera.path(&LETTER.map(place)).lines()
    };
    let copies = camera.copies(LETTERED_TILES, 0.0).into_iter();
    let lines: Vec<_> =
        copies.flat_map(|copy| [letter(copy, corner), letter(copy, corner.with_x(-corner.x))]).flatten().collect();
    let width = (pixels / 9.0).min(4.0 * pen);
    vec![Mark::Stroke(lines.clone(), palette.halo, width + 3.0 * pen), Mark::Stroke(lines, palette.seam(0), width)]
}

/// Draws the arrows on each glued edge. Pairs differ in the number of their arrowheads as well as in colour, for those
/// who cannot tell the colours apart.
pub(crate) fn arrows(lens: &dyn Lens, look: &Look, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (tile, mut marks) = (lens.tile(), Vec::new());
    for edge in seams(tile).filter(|edge| Lighting::of(tile, look, edge % pair_count(tile)) != Lighting::Unlit) {
        let at = |offset| lens.screen_from_world(point_on(tile, edge, place_of_arrows(tile, edge) + offset));
        let (Some(behind), Some(middle), Some(ahead)) = (at(-0.001), at(0.0), at(0.001)) else { continue };
        let room = behind.distance(ahead) / 0.002 / (ROOM_FOR_ARROWS * pen);
        let step = (ahead - behind).normalize_or_zero() * ARROW * pen * room.sqrt().clamp(0.6, 1.0);
        let pair = edge % pair_count(tile);
        let count = 1 + pair % 3;
        for i in 0..count {
            let base = middle + step * (i as f64 - count as f64 / 2.0);
            let [tip, left, right] = [step, step.perp() * 0.6, step.perp() * -0.6].map(|corner| base + corner);
            marks.push(Mark::Stroke(vec![vec![tip, left, right, tip]], palette.halo, 2.4 * pen));
            marks.push(Mark::Fill(vec![vec![tip, left, right]], palette.seam(pair)));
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
        for tile in Space::samples().map(Space::tile) {
            let (tile, pairs) = (&*tile, pair_count(&tile));
            for (edge, t) in seams(tile).filter(|&edge| edge < pairs).flat_map(|edge| [(edge, -0.2), (edge, 0.1)]) {
                let [here, there] =
                    [edge, edge + pairs].map(|edge| point_on(tile, edge, place_of_arrows(tile, edge) + t));
                assert!((tile.edges[edge % tile.edges.len()].back * here).abs_diff_eq(there, 1e-9));
                assert!(tile.elongation() > 1.0 || [here, there].map(|p| pair_facing(tile, p)) == [edge; 2]);
            }
        }
    }
}
