//! Finds the Voronoi neighbours of one disc.

use glam::DVec2;

use super::{
    Neighbours,
    neighbours::Visitor,
    tree::Span,
    wedge::{self, Beyond, Link, Pole},
};
use crate::{
    geometry::{Curvature, Isometry, Point},
    space::{Image, Tile},
};

/// The first search is wide enough for about this many discs.
const FIRST_SEARCH: f64 = 13.0;
/// Where more than this many are found, the discs are crowded. Their hull is then kept up to date, at this interval, and
/// whole balls of them that cannot change it are passed over.
const CROWD: usize = 32;
const HULL_INTERVAL: usize = 8;

pub(super) struct Cell {
    /// In place of its copy, each link has an index into `images`.
    pub hull: Vec<Pole>,
    pub images: Vec<Image>,
}

impl Cell {
    /// The search widens until it is twice as wide as the cell it finds.
    pub fn of(disc: usize, neighbours: &Neighbours) -> Self {
        let (tile, centre) = (&neighbours.tile, neighbours.centres()[disc]);
        let k = tile.curvature;
        let local_from_world = Isometry::translation(k, centre).inverse();
        let mut found = Poles { k, disc, local_from_world, poles: Vec::with_capacity(CROWD), in_hull: 0 };
        let mut distance = neighbours.distance_holding(FIRST_SEARCH);
        loop {
            found.poles.clear();
            found.poles.extend(wall_poles(tile, centre));
            found.in_hull = 0;
            let images = neighbours.visit(centre, distance, &mut found);
            wedge::keep_hull(&mut found.poles);
            let needed = 2.0 * k.acot(wedge::cot_farthest(&found.poles));
            if needed <= distance || distance >= k.diameter() {
                return Self { hull: found.poles, images };
            }
            distance = (needed * (1.0 + 1e-9)).min(k.widened(distance));
        }
    }

    /// Whether all its neighbours are in the central tile.
    pub fn is_inland(&self) -> bool {
        self.hull.iter().filter_map(|pole| pole.across.link()).all(|link| link.copy == 0)
    }
}

fn wall_poles(tile: &Tile, centre: Point) -> impl Iterator<Item = Pole> {
    tile.walls().map(move |(number, wall)| {
        // A centre on the wall would have its pole at infinity. The wall gives way by less than the tolerance.
        let distance = (-wall.normal.dot(centre)).max(tile.tolerance / 4.0);
        Pole { at: wall.normal.truncate() / distance, across: Beyond::Wall(number as u8) }
    })
}

/// The poles of the neighbours found so far.
struct Poles {
    k: Curvature,
    disc: usize,
    local_from_world: Isometry,
    poles: Vec<Pole>,
    /// So many of the first are a hull.
    in_hull: usize,
}

impl Poles {
    fn encloses(&self, centre: DVec2, radius: f64) -> bool {
        let hull = &self.poles[..self.in_hull];
        let mut sides = hull.iter().zip(hull.iter().cycle().skip(1));
        hull.len() > 2 && sides.all(|(a, b)| (b.at - a.at).perp_dot(centre - a.at) > radius * a.at.distance(b.at))
    }
}

impl Visitor for Poles {
    /// The poles of the points in a ball fill a disc.
    #[inline]
    fn wants(&mut self, centre: impl FnOnce() -> Point, radius: Span) -> bool {
        if self.in_hull == 0 {
            return true;
        }
        let p = self.local_from_world * centre();
        let scale = 2.0 / (self.k.chord2_to(p) - radius.chord * radius.chord);
        !(scale > 0.0 && self.encloses(p.truncate() * scale, radius.chord * radius.cos_half * scale))
    }

    #[inline]
    fn take(&mut self, other: usize, centre: Point, image: usize) {
        if other == self.disc && image == 0 {
            return;
        }
        let p = self.local_from_world * centre;
        let at = p.truncate() * (2.0 / self.k.chord2_to(p));
        if !self.encloses(at, 0.0) {
            self.poles.push(Pole { at, across: Beyond::Disc(Link { disc: other as u32, copy: image as u32 }) });
        }
        if self.poles.len() >= if self.in_hull == 0 { CROWD } else { self.in_hull + HULL_INTERVAL } {
            wedge::keep_hull(&mut self.poles);
            self.in_hull = self.poles.len();
        }
    }
}
