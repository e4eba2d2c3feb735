//! What a search is asked for, and the exact verdict on any centres that it comes up with.

use std::{f64::consts::PI, sync::Arc};

use rand::Rng;

use super::ArrangeGoal;
use crate::{
    geometry::{Curvature, Point},
    progress::Progress,
    regions::Neighbours,
    space::Tile,
};

/// Where walls stop rims, a radius of this share of the inradius still leaves the centres some room.
const NEARLY_ALL: f64 = 1.0 - 1e-8;
/// On a hyperbolic tile a result is this many tolerances clear of overlap, and of leaving room.
const CLEARANCE: f64 = 100.0;
/// A packing that would take discs this many times as large as the given ones need be no better.
const AMPLE: f64 = 2.0;

/// Centres in the tile, and the diameter of their discs.
#[derive(Clone, Debug)]
pub(super) struct Arrangement {
    pub centres: Vec<Point>,
    pub diameter: f64,
}

/// One goal on one tile. All lengths are the tile's.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub tile: Arc<Tile>,
    pub goal: ArrangeGoal,
    /// No diameter of a packing is larger than this.
    pub widest: f64,
    /// If this is given, the centres of a covering keep this far apart, whatever its diameter comes to.
    pub apart: Option<f64>,
}

impl Problem {
    pub fn new(tile: Arc<Tile>, goal: ArrangeGoal) -> Self {
        Self { widest: 2.0 * tile.inradius, tile, goal, apart: None }
    }

    /// Makes the problem of how much slack discs of a given diameter have, unless they have no room at all. That
    /// diameter sets how far centres keep from the walls, and in a covering from each other.
    pub fn at_diameter(tile: &Arc<Tile>, goal: ArrangeGoal, diameter: f64) -> Option<Self> {
        let apart = (goal == ArrangeGoal::Covering).then_some(diameter);
        Some(Self { tile: tile.room_for(diameter / 2.0)?, goal, widest: AMPLE * diameter, apart })
    }

    /// Returns the share of a diameter by which centres keep off the walls.
    pub fn margin_share(&self) -> f64 {
        self.tile.margin(1.0) / 2.0
    }

    /// Returns a number that is larger for a better diameter.
    pub fn merit(&self, diameter: f64) -> f64 {
        self.goal.sign() * diameter
    }

    /// Indexes the centres on the part of the tile that discs of this diameter may be in, and moves them into it.
    pub fn in_room(&self, centres: &[Point], diameter: f64) -> Neighbours {
        let room = self.tile.room_for(diameter.min(NEARLY_ALL * 2.0 * self.tile.inradius) / 2.0);
        let room = room.as_ref().unwrap_or(&self.tile);
        Neighbours::new(room, centres.iter().map(|&centre| room.confine(centre)).collect())
    }

    /// Finds the best diameter that a draft's centres really allow. A covering whose discs would overlap has none.
    pub fn measure(&self, draft: &Arrangement) -> Option<Arrangement> {
        match self.goal {
            ArrangeGoal::Packing => Some(self.measure_packing(draft)),
            ArrangeGoal::Covering => self.measure_covering(draft),
        }
    }

    fn measure_packing(&self, draft: &Arrangement) -> Arrangement {
        let discs = self.in_room(&draft.centres, draft.diameter);
        let walls = || self.tile.walls().filter(|_| self.margin_share() > 0.0);
        let to_walls =
            discs.centres().iter().flat_map(|&centre| walls().map(move |(_, wall)| -wall.normal.dot(centre)));
        let between_centres = (least_distance(&discs) - self.rounding()).min(self.widest);
        let diameter = to_walls.map(|distance| 2.0 * distance).fold(between_centres, f64::min);
        Arrangement { centres: discs.centres().to_vec(), diameter }
    }

    fn measure_covering(&self, draft: &Arrangement) -> Option<Arrangement> {
        let mut discs = self.in_room(&draft.centres, draft.diameter);
        let mut diameter = discs.largest_hole(None, &Progress::default())?.radius;
        if self.margin_share() > 0.0 {
            // Larger discs have less room, and moving the centres into that makes no hole larger.
            diameter = diameter.max(draft.diameter);
            discs = self.in_room(discs.centres(), diameter);
        }
        let are_apart = least_distance(&discs) >= self.apart.unwrap_or(diameter) - self.rounding();
        are_apart.then(|| Arrangement { centres: discs.centres().to_vec(), diameter })
    }

    /// Returns a measured arrangement's diameter, moved to the safe side on a hyperbolic tile. A program that checks
    /// the discs by multiplying the tile's matrices loses many more digits there than the engine does.
    pub fn safe_diameter(&self, arrangement: &Arrangement) -> f64 {
        if self.tile.curvature != Curvature::Negative {
            return arrangement.diameter;
        }
        let clearance = CLEARANCE * self.tile.tolerance;
        let most = least_distance(&self.in_room(&arrangement.centres, arrangement.diameter)) - clearance;
        match self.goal {
            ArrangeGoal::Packing => arrangement.diameter.min(most),
            ArrangeGoal::Covering => arrangement.diameter.max(most.min(arrangement.diameter + clearance)),
        }
    }

    /// Rounding may change a distance by this much.
    fn rounding(&self) -> f64 {
        self.tile.tolerance / 4.0
    }

    /// Returns the diameter at which so many discs would about meet the goal.
    fn likely_diameter(&self, discs: usize) -> f64 {
        let radius = self.tile.curvature.arc(self.tile.area / discs as f64 / PI);
        match self.goal {
            ArrangeGoal::Packing => (2.0 * radius).min(self.widest),
            ArrangeGoal::Covering => radius,
        }
    }

    /// Makes a draft of centres at random.
    pub fn scattered(&self, discs: usize, rng: &mut impl Rng) -> Arrangement {
        Arrangement {
            centres: (0..discs).map(|_| self.tile.sample(rng)).collect(),
            diameter: self.likely_diameter(discs),
        }
    }

    /// Makes a draft in which each centre is in the largest hole among those before it. No hole is then larger than the
    /// least distance, so the draft is a covering, and it hits cases such as opposite poles exactly.
    pub fn spread_out(&self, discs: usize, first: Point) -> Arrangement {
        let mut draft = Arrangement { centres: vec![first], diameter: self.likely_diameter(discs) };
        (1..discs).for_each(|_| self.fill_largest_hole(&mut draft));
        draft
    }

    /// Adds a centre in the middle of the largest hole.
    pub fn fill_largest_hole(&self, draft: &mut Arrangement) {
        let hole = self.in_room(&draft.centres, draft.diameter).largest_hole(None, &Progress::default());
        draft.centres.extend(hole.map(|hole| hole.centre));
    }
}

fn least_distance(discs: &Neighbours) -> f64 {
    discs.closest_pair(&Progress::default()).map_or(f64::INFINITY, |pair| pair.distance)
}
