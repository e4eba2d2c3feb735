//! Finds the neighbours that bound one disc's cell.

use glam::DVec2;

use super::{
    Neighbours,
    neighbours::{Visitor, WIDENING},
    outline::{Beyond, Border, Link, Outline},
    tree::{Member, Node},
    vicinity::Vicinity,
};
use crate::{
    geometry::{Isometry, Point, Span},
    space::{Image, Tile},
};

/// A search through the tree is at first wide enough for about this many discs.
const WIDE_SEARCH: f64 = 15.0;
/// Among the discs that were gathered round a leaf, a search is at first wide enough for about this many.
const FIRST_SEARCH: f64 = 10.0;
/// Where more than this many are found, the discs are crowded. The outline is then kept up to date, and whole balls of
/// discs that cannot change it are passed over.
const CROWD: usize = 32;
/// The last search has this many times the area that it needs, to allow for rounding.
const TO_BE_SURE: f64 = 1.0 + 2e-9;

/// The cell that was last found. One value serves for cell after cell, so that its memory is used again.
#[derive(Clone, Debug, Default)]
pub(super) struct VoronoiCell {
    /// [`Self::find`] leaves the `copy` of each link as an index into `images`, and not yet the number of a
    /// translation.
    pub outline: Outline,
    pub images: Vec<Image>,
    /// The direction of the cell's farthest point, and the cotangent of its distance.
    pub farthest: (DVec2, f64),
    borders: Vec<Border>,
}

impl VoronoiCell {
    /// Gathers the discs that the cells of one leaf are likely to border.
    pub fn vicinity_of<'a>(leaf: &Node, neighbours: &'a Neighbours) -> Vicinity<'a> {
        let margin = neighbours.span_holding(WIDE_SEARCH).plus(neighbours.tile.curvature, leaf.extent);
        Vicinity::of(neighbours, leaf, margin)
    }

    /// Finds the cell of a disc. The search widens until it is twice as wide as the cell, since no disc beyond that can
    /// cut it. The cell ends at the borders in `walls`.
    pub fn find(&mut self, disc: Member, vicinity: &Vicinity, walls: impl Iterator<Item = Border> + Clone) {
        let neighbours = vicinity.neighbours;
        let (k, extent) = (neighbours.tile.curvature, neighbours.tree().extent(disc.index));
        let mut found = BorderSearch::round(disc, neighbours, &mut self.borders, &mut self.outline);
        // A search through the tree costs more than a few borders too many, so it had better not be repeated.
        let count = if vicinity.is_gathered() { FIRST_SEARCH } else { WIDE_SEARCH };
        let mut reach = neighbours.span_holding(count).plus(k, extent);
        loop {
            found.borders.clear();
            found.borders.extend(walls.clone());
            found.outline.0.clear();
            vicinity.visit(disc.point, reach, &mut self.images, &mut found);
            found.outline.trace(found.borders);
            self.farthest = found.outline.farthest();
            // Where the width has been capped at the far pole, nothing may be taken off it.
            let less_extent = |width: Span| if width == Span::TO_FAR_POLE { width } else { width.minus(k, extent) };
            let needed = Span::twice_acot(k, self.farthest.1).map(less_extent);
            if reach == Span::TO_FAR_POLE || needed.is_some_and(|needed| needed.chord < reach.chord) {
                return;
            }
            let widest = reach.with_area_times(k, WIDENING);
            reach = needed.map_or(widest, |needed| widest.min(needed.with_area_times(k, TO_BE_SURE)));
        }
    }

    /// Finds the cell of a disc with no search, from the borders that it had `before` and the copies of a new disc that
    /// it now meets. Each of those has its link and its centre. The links of the outline are left as they were given.
    pub fn shrink(
        &mut self,
        disc: Member,
        before: &[Border],
        new: impl Iterator<Item = (Link, Point)>,
        neighbours: &Neighbours,
    ) {
        let found = BorderSearch::round(disc, neighbours, &mut self.borders, &mut self.outline);
        found.borders.clear();
        found.borders.extend(before);
        for (link, centre) in new {
            found.borders.extend(found.border_of(link, centre));
        }
        found.outline.trace_again(found.borders, before.len());
    }

    /// Whether all the cell's neighbours are in the central tile.
    pub fn is_inland(&self) -> bool {
        self.outline.0.iter().filter_map(|side| side.border.across.link()).all(|link| link.copy == 0)
    }
}

/// What one side of a cell lies against.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CellBound {
    /// The side lies against the copy of this disc that this map makes.
    Disc(usize, Isometry),
    /// The side lies along the tile's edge with this number.
    Wall(usize),
}

impl Neighbours {
    /// Lists what the sides of a disc's cell lie against, anticlockwise.
    pub fn cell_bounds(&self, disc: usize) -> Vec<CellBound> {
        let (mut cell, disc) = (VoronoiCell::default(), self.tree().member(disc));
        cell.find(disc, &Vicinity::whole(self), wall_borders([&self.tile; 2], disc.point));
        let bound = |across| match across {
            Beyond::Nothing => None,
            Beyond::Wall(wall) => Some(CellBound::Wall(wall.into())),
            Beyond::Disc(Link { disc, copy }) => {
                Some(CellBound::Disc(disc as usize, self.tile.copy_for(&cell.images, copy as usize)))
            }
        };
        cell.outline.0.iter().filter_map(|side| bound(side.border.across)).collect()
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
    extent: Span,
    local_from_world: Isometry,
    borders: &'a mut Vec<Border>,
    /// The outline of those borders. It stays empty until there are [`CROWD`] of them.
    outline: &'a mut Outline,
}

impl<'a> BorderSearch<'a> {
    #[inline]
    fn round(disc: Member, neighbours: &'a Neighbours, borders: &'a mut Vec<Border>, outline: &'a mut Outline) -> Self {
        let local_from_world = Isometry::translation(neighbours.tile.curvature, disc.point).inverse();
        let extent = neighbours.tree().extent(disc.index);
        Self { neighbours, disc: disc.index, extent, local_from_world, borders, outline }
    }

    /// Returns the border with one copy of another disc, if there is any.
    #[inline]
    fn border_of(&self, link: Link, centre: Point) -> Option<Border> {
        let (pole, offset) = self.border_with(centre, self.neighbours.tree().extent(link.disc as usize))?;
        let is_other = link.disc as usize != self.disc || link.copy != 0;
        is_other.then_some(Border { pole, offset, across: Beyond::Disc(link) })
    }

    /// The pole and the offset of the border with a disc of this extent, unless one of the two holds the other.
    #[inline]
    fn border_with(&self, centre: Point, extent: Span) -> Option<(DVec2, f64)> {
        let (k, own) = (self.neighbours.tile.curvature, self.extent);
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
        let border = self.border_of(Link { disc: other as u32, copy: image as u32 }, centre);
        self.borders.extend(border.filter(|border| !self.outline.hides(border.pole, border.offset)));
        let sides = self.outline.0.len();
        if self.borders.len() >= if sides == 0 { CROWD } else { 2 * sides + 4 } {
            self.outline.trace(self.borders);
            self.borders.retain(|border| self.outline.0.iter().any(|side| side.border.across == border.across));
        }
    }
}
