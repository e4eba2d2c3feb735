//! A flat tile, rolled into a tube and bent into a torus.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::shape::{curl, eased};
use crate::{geometry::Point, space::Tile};

/// The radius of the ring over that of the tube is kept within this range. It is greater for a longer tile.
const SLENDERNESS: [f64; 2] = [2.1, 6.0];
/// This sets how strongly the tile is drawn towards the hole. Discs there are then smaller, but all stay rounder.
const GATHER: f64 = 0.35;

pub(super) struct Torus {
    /// `around` is the unit direction in the tile that goes round the tube, and `girth` is the period in that
    /// direction.
    pub around: DVec2,
    girth: f64,
    /// `length` is the period at right angles to `around`, and `twist` is the shift round the tube that comes with it.
    length: f64,
    twist: f64,
}

fn periods(tile: &Tile) -> [DVec2; 2] {
    [0, 1].map(|edge| -tile.edges[edge].back.origin().truncate())
}

/// Returns the pair of edges that closes the tube. It is the one with the shorter period.
pub(super) fn tube_pair(tile: &Tile) -> usize {
    let [first, second] = periods(tile);
    usize::from(second.length() <= 1.001 * first.length())
}

impl Torus {
    pub fn new(tile: &Tile) -> Self {
        let [first, second] = periods(tile);
        let [first, second] = if tube_pair(tile) == 0 { [-second, first] } else { [first, second] };
        let around = second.normalize();
        Self { around, girth: second.length(), length: first.perp_dot(around), twist: first.dot(around) }
    }

    /// Places a point of the tile. In the first half of `share` the tile rolls into a tube, away from the viewer, and
    /// in the second half the tube bends.
    pub fn position(&self, p: Point, share: f64) -> DVec3 {
        let rolled = eased(2.0 * share);
        let bent = eased(2.0 * share - 1.0);
        let along = p.truncate().perp_dot(self.around) / self.length;
        let across = (p.truncate().dot(self.around) - bent * self.twist * along) / self.girth;

        let tube = self.girth / TAU;
        let angle = TAU * across;
        let angle = angle - bent * GATHER * angle.cos();
        let (side, drop) = curl(tube * angle, rolled / tube);

        let slenderness = (self.length / self.girth).clamp(SLENDERNESS[0], SLENDERNESS[1]);
        let length = self.length + bent * (2.0 * PI * slenderness * tube - self.length);
        let bend = bent * TAU / length;
        let (forward, inward) = curl(along * length, bend);
        let outward = DVec2::from_angle(-bend * along * length).perp();
        let flat = DVec2::new(forward, -inward) + outward * side;
        (-self.around.perp()).rotate(flat).extend(-drop)
    }
}
