//! A small figure with a flag, who walks round a region to show how its ends are joined.
//!
//! The figure is drawn on the screen and not on the surface, so no shape stretches it. It goes head first, with the flag
//! to one side, so that its mirror image stands the same way up and has the flag in the other hand.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec2;

use crate::{
    figure::{Colour, Lens, Mark, Palette},
    geometry::Isometry,
    regions::{Circuit, Homecoming},
};

/// The figure is about 2 tall, with its head towards +y and its flag towards +x.
const HEAD: ([f64; 2], f64) = ([0.0, 0.68], 0.27);
const LIMBS: [&[[f64; 2]]; 4] = [
    &[[0.0, 0.45], [0.0, -0.25], [0.28, -1.0]],
    &[[0.0, -0.25], [-0.28, -1.0]],
    &[[-0.4, -0.25], [0.0, 0.28], [0.58, 0.15]],
    &[[0.58, -0.15], [0.58, 1.15]],
];
const FLAG: [[f64; 2]; 4] = [[0.58, 1.15], [0.58, 0.55], [1.2, 0.85], [0.58, 1.15]];
const HEAD_POINTS: u32 = 20;
/// The limbs are this thick, where the figure is 2 tall.
const THICKNESS: f64 = 0.17;

/// The figure starts this far beside its path, and ends as far on the other side. It is on the path but for the share
/// `SWERVE` of it at each end.
const ASIDE: f64 = 0.95;
const SWERVE: f64 = 0.12;
/// On a map or a solid, half the figure's height is this many pens.
const SIZE: f64 = 20.0;
/// The figure's heading is taken over this share of its path, so that it turns corners smoothly.
const ROUNDING: f64 = 0.08;
/// Directions on the screen are found from a step of this length on the surface.
const STEP: f64 = 1e-4;

/// A place on the walker's path, in pixels.
pub(crate) struct Stance {
    pub at: DVec2,
    /// These lead from there to the figure's head, and as far to the side of its flag.
    pub ahead: DVec2,
    pub side: DVec2,
    /// Half the figure's height is this, where it is seen square on.
    pub size: f64,
}

/// Draws the path, a second figure at its start, and the walking figure `share` of the way along it.
pub(crate) fn marks(lens: &dyn Lens, circuit: &Circuit, share: f64, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (tile, view) = (lens.tile(), lens.view_from_world());
    let is_mirrored = circuit.homecoming() == Homecoming::Mirrored;
    // A mirrored walker keeps to one tile of the map, and so comes back to the figure that waits there.
    let copies = if is_mirrored { lens.copies(2.0, 0.0) } else { vec![view] };
    let path = |copy: Isometry| lens.path(&circuit.corners().iter().map(|&corner| copy * corner).collect::<Vec<_>>());
    let lines = copies.into_iter().flat_map(|copy| path(copy).lines()).collect();
    let stance = |share: f64| {
        let frame = circuit.frame_at(share, ROUNDING * circuit.length());
        stance_at(lens, view * if is_mirrored { tile.fold_with(frame.origin()).1 * frame } else { frame }, pen)
    };
    let mut marks = vec![Mark::Stroke(lines, palette.walker.alpha(0.55), 1.4 * pen)];
    marks.extend(stance(0.0).into_iter().flat_map(|start| figure(&start, 0.0, is_mirrored, palette.walker_at_start)));
    marks.extend(stance(share).into_iter().flat_map(|now| figure(&now, share, is_mirrored, palette.walker)));
    marks
}

/// Finds the stance in a view frame, if that is in sight.
fn stance_at(lens: &dyn Lens, frame: Isometry, pen: f64) -> Option<Stance> {
    let (at, is_in_sight) = lens.screen_from_view(frame.origin());
    let towards = |angle| lens.screen_from_view(frame * frame.curvature().polar(STEP, angle)).0 - at;
    let size = SIZE * pen;
    let ahead = towards(0.0).normalize_or(DVec2::NEG_Y) * size;
    let side = ahead.perp() * ahead.perp_dot(towards(FRAC_PI_2)).signum();
    is_in_sight.then_some(Stance { at, ahead, side, size })
}

/// Draws the figure when `share` of its path is done.
pub(crate) fn figure(stance: &Stance, share: f64, ends_mirrored: bool, ink: Colour) -> Vec<Mark> {
    let nearness = |distance: f64| (FRAC_PI_2 * (distance / SWERVE).min(1.0)).cos().powi(2);
    // A mirrored figure is on the other side already, by keeping to its own.
    let aside = ASIDE * (nearness(share) + nearness(1.0 - share) * if ends_mirrored { 1.0 } else { -1.0 });
    let place = |[x, y]: [f64; 2]| stance.at + stance.side * (x + aside) + stance.ahead * y;
    let on_head = |point: u32| {
        let direction = DVec2::from_angle(TAU * f64::from(point) / f64::from(HEAD_POINTS));
        place((DVec2::from(HEAD.0) + direction * HEAD.1).into())
    };
    let solids = vec![(0..=HEAD_POINTS).map(on_head).collect(), FLAG.map(place).to_vec()];
    let limbs = LIMBS.map(|limb| limb.iter().copied().map(place).collect()).to_vec();
    let (width, edge) = (THICKNESS * stance.size, Colour::WHITE.alpha(0.9));
    vec![
        Mark::Stroke(limbs.clone(), edge, 1.8 * width),
        Mark::Stroke(solids.clone(), edge, 1.2 * width),
        Mark::Stroke(limbs, ink, width),
        Mark::Fill(solids.clone(), ink),
        Mark::Stroke(solids, ink, 0.4 * width),
    ]
}
