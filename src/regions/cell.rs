//! Finds the neighbours that bound one disc's cell.

use glam::DVec2;

use super::{
    Neighbours,
    neighbours::Visitor,
    outline::{Beyond, Border, Link, Outline},
};
use crate::{
    geometry::{Isometry, Point, Span},
    space::{Image, Tile},
};

/// The first search is wide enough for about this many discs.
const FIRST_SEARCH: f64 = 13.0;
/// Where more than this many are found, the discs are crowded. The outline is then kept up to date, and whole balls of
/// discs that cannot change it are passed over.
const CROWD: usize = 32;

pub(super) struct VoronoiCell {
    /// The `copy` of each link in this outline is an index into `images`, and not yet the number of a translation.
    pub outline: Outline,
    pub images: Vec<Image>,
}

impl VoronoiCell {
    /// Finds the cell of a disc. The search widens until it is twice as wide as the cell, since no disc beyond that can
    /// cut it. The cell ends at the borders in `walls`.
    pub fn of(disc: usize, neighbours: &Neighbours, walls: impl Iterator<Item = Border> + Clone) -> Self {
        let (tile, centre, extent) = (&neighbours.tile, neighbours.centres()[disc], neighbours.extent(disc));
        let k = tile.curvature;
        let local_from_world = Isometry::translation(k, centre).inverse();
        let borders = Vec::with_capacity(CROWD);
        let mut found = BorderSearch { neighbours, disc, local_from_world, borders, outline: Outline::default() };
        let mut distance = neighbours.distance_holding(FIRST_SEARCH) + extent;
        loop {
            found.borders.clear();
            found.borders.extend(walls.clone());
            found.outline.0.clear();
            let images = neighbours.visit(centre, distance, &mut found);
            found.outline.trace(&found.borders);
            let needed = 2.0 * k.acot(found.outline.farthest().1) - extent;
            if needed <= distance || distance >= k.diameter() {
                return Self { outline: found.outline, images };
            }
            distance = (needed * (1.0 + 1e-9)).min(k.widened(distance));
        }
    }

    /// Whether all the cell's neighbours are in the central tile.
    pub fn is_inland(&self) -> bool {
        self.outline.0.iter().filter_map(|side| side.border.across.link()).all(|link| link.copy == 0)
    }
}

/// Makes a border of each wall of `inner`, a tile that may be set back from the walls of the discs' own tile, `outer`.
/// Where the centre is behind that wall, the wall of `outer` serves.
pub(super) fn wall_borders<'a>(
    [outer, inner]: [&'a Tile; 2],
    centre: Point,
) -> impl Iterator<Item = Border> + Clone + 'a {
    inner.walls().map(move |(number, wall)| {
        let wall = if wall.normal.dot(centre) > inner.tolerance { &outer.edges[number] } else { wall };
        // A centre on the wall would have its pole at infinity. The wall gives way by less than the tolerance.
        let distance = (-wall.normal.dot(centre)).max(inner.tolerance / 4.0);
        Border { pole: wall.normal.truncate() / distance, offset: 0.0, across: Beyond::Wall(number as u8) }
    })
}

/// The search for one disc's cell, with the borders of the neighbours found so far.
struct BorderSearch<'a> {
    neighbours: &'a Neighbours,
    disc: usize,
    local_from_world: Isometry,
    borders: Vec<Border>,
    /// The outline of those borders. It stays empty until there are [`CROWD`] of them.
    outline: Outline,
}

impl BorderSearch<'_> {
    /// The pole and the offset of the border with a disc of this extent, unless one of the two holds the other.
    #[inline]
    fn border_with(&self, centre: Point, extent: Span) -> Option<(DVec2, f64)> {
        let (k, own) = (self.neighbours.tile.curvature, self.neighbours.extent_span(self.disc));
        let excess = if extent == own { Span::ZERO } else { extent.minus(k, own) };
        let p = self.local_from_world * centre;
        let scale = 2.0 / (k.chord2_to(p) - excess.chord2());
        (scale > 0.0 && extent.cos_half > 0.0).then(|| (p.truncate() * scale, excess.sin() * scale))
    }
}

impl Visitor for BorderSearch<'_> {
    /// No disc in a ball takes more from the cell than a disc that fills the ball would.
    #[inline]
    fn wants(&mut self, centre: impl FnOnce() -> Point, radius: Span) -> bool {
        self.outline.0.is_empty()
            || self.border_with(centre(), radius).is_none_or(|(pole, offset)| !self.outline.hides(pole, offset))
    }

    #[inline]
    fn take(&mut self, other: usize, centre: Point, image: usize) {
        let is_other = other != self.disc || image != 0;
        let border = self.border_with(centre, self.neighbours.extent_span(other)).filter(|_| is_other);
        if let Some((pole, offset)) = border.filter(|&(pole, offset)| !self.outline.hides(pole, offset)) {
            self.borders.push(Border {
                pole,
                offset,
                across: Beyond::Disc(Link { disc: other as u32, copy: image as u32 }),
            });
        }
        let sides = self.outline.0.len();
        if self.borders.len() >= if sides == 0 { CROWD } else { 2 * sides + 4 } {
            self.outline.trace(&self.borders);
            self.borders.retain(|border| self.outline.0.iter().any(|side| side.border.across == border.across));
        }
    }
}
