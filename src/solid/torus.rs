//! A flat tile, rolled into a tube and bent into a torus.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use crate::{geometry::Point, space::Tile};

/// The radius of the ring over that of the tube.
const SLENDERNESS: f64 = 2.1;
/// How much of the tile is drawn towards the hole. Discs there are then smaller, but all stay rounder.
const GATHER: f64 = 0.35;

pub(super) struct Torus {
    /// The unit direction in the tile that goes round the tube, and the period in it.
    around: DVec2,
    girth: f64,
    /// The period at right angles to that, and the shift round the tube that comes with it.
    length: f64,
    twist: f64,
}

impl Torus {
    pub fn new(tile: &Tile) -> Self {
        let [first, second] = [0, 1].map(|edge| -tile.edges[edge].back.origin().truncate());
        let around = second.normalize();
        Self { around, girth: second.length(), length: first.perp_dot(around), twist: first.dot(around) }
    }

    /// In the first half of `share` it rolls up, away from the viewer, and in the second half it bends.
    pub fn position(&self, p: Point, share: f64) -> DVec3 {
        let rolled = super::shape::eased(2.0 * share);
        let bent = super::shape::eased(2.0 * share - 1.0);
        let along = p.truncate().perp_dot(self.around) / self.length;
        let across = (p.truncate().dot(self.around) - bent * self.twist * along) / self.girth;

        let tube = self.girth / TAU;
        let angle = TAU * across;
        let angle = angle - bent * GATHER * angle.cos();
        let (side, drop) = curl(tube * angle, rolled / tube);

        let length = self.length + bent * (2.0 * PI * SLENDERNESS * tube - self.length);
        let bend = bent * TAU / length;
        let (forward, inward) = curl(along * length, bend);
        let outward = DVec2::from_angle(-bend * along * length).perp();
        let flat = DVec2::new(forward, -inward) + outward * side;
        (-self.around.perp()).rotate(flat).extend(-drop)
    }
}

/// How far ahead and how far aside a path of this length and curvature leads.
fn curl(length: f64, curvature: f64) -> (f64, f64) {
    if curvature < 1e-9 {
        return (length, 0.0);
    }
    let turn = length * curvature;
    (turn.sin() / curvature, 2.0 * (turn / 2.0).sin().powi(2) / curvature)
}
