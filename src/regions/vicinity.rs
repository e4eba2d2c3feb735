//! Searches round the discs of one leaf of the tree, which share one walk through it.

use super::{
    Neighbours,
    neighbours::Visitor,
    tree::{Member, Node, Search},
};
use crate::{
    geometry::{Point, Span},
    space::Image,
};

/// A leaf with more discs round it than this is in a crowd, and each of its discs is better served by the tree itself.
const MOST_GATHERED: usize = 256;

/// The discs that a search may find.
pub(super) struct Vicinity<'a> {
    pub neighbours: &'a Neighbours,
    /// A search that reaches no farther than `margin` from a disc of the leaf can find only the `gathered` discs.
    margin: Option<Span>,
    gathered: Gathered,
}

struct Gathered(Vec<Member>);

impl Search for Gathered {
    #[inline]
    fn wants(&mut self, _centre: Point, _radius: Span) -> bool {
        self.0.len() <= MOST_GATHERED
    }

    #[inline]
    fn take(&mut self, member: Member) {
        self.0.push(member);
    }
}

/// Shows a visitor discs that are no copies.
struct Unmoved<'a, V>(&'a mut V);

impl<V: Visitor> Search for Unmoved<'_, V> {
    #[inline]
    fn take(&mut self, member: Member) {
        self.0.take(member.index, member.point, 0);
    }
}

impl<'a> Vicinity<'a> {
    /// Makes a vicinity that serves any point.
    pub fn whole(neighbours: &'a Neighbours) -> Self {
        Self { neighbours, margin: None, gathered: Gathered(Vec::new()) }
    }

    /// Makes a vicinity that serves the discs of one leaf alone, and is quick for searches up to `margin`.
    pub fn of(neighbours: &'a Neighbours, leaf: &Node, margin: Span) -> Self {
        let tile = &neighbours.tile;
        let (reach, mut images) = (leaf.radius.plus(tile.curvature, margin), Vec::new());
        neighbours.find_images(leaf.centre, reach, &mut images);
        if images.len() > 1 {
            return Self::whole(neighbours);
        }
        let mut gathered = Gathered(Vec::with_capacity(MOST_GATHERED / 2));
        neighbours.tree().search(leaf.centre, reach, &mut gathered);
        Self { neighbours, margin: (gathered.0.len() <= MOST_GATHERED).then_some(margin), gathered }
    }

    pub fn is_gathered(&self) -> bool {
        self.margin.is_some()
    }

    /// Visits every copy of a disc within `reach` of `p`, a point of the tile. If the visitor is shown any copy but the
    /// discs themselves, `images` is left with the images of `p`.
    #[inline]
    pub fn visit(&self, p: Point, reach: Span, images: &mut Vec<Image>, visitor: &mut impl Visitor) {
        if self.margin.is_some_and(|margin| reach.chord <= margin.chord) {
            self.neighbours.tree().search_among(&self.gathered.0, p, reach, &mut Unmoved(visitor));
        } else {
            self.neighbours.visit(p, reach, images, visitor);
        }
    }
}
