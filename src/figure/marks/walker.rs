//! A small figure with a flag, who walks round a region to show how its ends are joined.

use glam::DVec2;

use crate::{
    figure::{Colour, Lens, Mark, Palette},
    geometry::{Isometry, Point},
    regions::Circuit,
};

/// The figure walks towards +x with its head towards +y, and is about 2 tall.
const HEAD: ([f64; 2], f64) = ([0.06, 0.72], 0.27);
const LIMBS: [&[[f64; 2]]; 4] = [
    &[[0.04, 0.5], [-0.05, -0.25], [0.32, -0.55], [0.36, -1.0]],
    &[[-0.05, -0.25], [-0.2, -0.65], [-0.6, -0.9]],
    &[[0.02, 0.25], [0.66, 0.08]],
    &[[0.66, -0.25], [0.66, 1.1]],
];
const FLAG: [[f64; 2]; 4] = [[0.66, 1.1], [0.66, 0.45], [1.4, 0.8], [0.66, 1.1]];

/// Half the figure's height is at most `SHARE_OF_TILE` of the inradius and `SHARE_OF_PATH` of the length of its path.
const SHARE_OF_TILE: f64 = 0.15;
const SHARE_OF_PATH: f64 = 0.12;

/// Draws the path, a pale figure at its start, and the walking figure `share` of the way along it.
pub(crate) fn marks(lens: &dyn Lens, circuit: &Circuit, share: f64, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (tile, view) = (lens.tile(), lens.view_from_world());
    let size = (SHARE_OF_TILE * tile.inradius.min(1.6)).min(SHARE_OF_PATH * circuit.length());
    let [start, now] = [0.0, share].map(|share| circuit.frame_at(share, 1.5 * size));
    // On a one-sided surface, a map shows the walker going out at one edge and coming back mirrored at the other.
    let copies = if !tile.is_orientable() { lens.copies(2.0, 0.0) } else { vec![view] };
    let mut marks = Vec::new();
    for &copy in &copies {
        let corners: Vec<_> = circuit.corners().iter().map(|&corner| copy * corner).collect();
        marks.push(Mark::Stroke(lens.path(&corners).lines(), palette.walker.alpha(0.55), 1.4 * pen));
        marks.extend(figure(lens, copy * start, size, palette.walker_at_start, pen));
    }
    for copy in copies {
        marks.extend(figure(lens, copy * now, size, palette.walker, pen));
    }
    marks
}

fn figure(lens: &dyn Lens, frame: Isometry, size: f64, ink: Colour, pen: f64) -> Vec<Mark> {
    let k = frame.curvature();
    let point = |at: [f64; 2]| frame * k.polar(size * DVec2::from(at).length(), DVec2::from(at).to_angle());
    let trace = |corners: &[[f64; 2]]| lens.path(&corners.iter().map(|&at| point(at)).collect::<Vec<Point>>());
    let width = (0.17 * size * lens.pixels_at(frame.origin())).clamp(1.2 * pen, 6.0 * pen);
    let lines: Vec<_> = LIMBS.into_iter().chain([&FLAG[..]]).flat_map(|limb| trace(limb).lines()).collect();
    let (head, radius) = (point(HEAD.0), size * HEAD.1);
    let edge = Colour::WHITE.alpha(0.9);
    vec![
        Mark::Stroke(lines.clone(), edge, width + 2.5 * pen),
        lens.disc(head, radius, edge, Some(3.5 * pen)),
        Mark::Fill(lens.outlines(trace(&FLAG), frame, &|_| false), ink),
        Mark::Stroke(lines, ink, width),
        lens.disc(head, radius, ink, None),
        lens.disc(head, radius, ink, Some(pen)),
    ]
}
