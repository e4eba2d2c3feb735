//! Points, each perhaps with an extent, in a tree of nested balls. It finds those near a place however unevenly they are spread.
//!
//! A full node is cut across the middle of its block of space, wherever its points are. So the tree has one shape in
//! whatever order the points arrive, and is never rebuilt.

use glam::DVec3;

use crate::{
    bits::{marked, set_bits},
    geometry::{Curvature, Point, Span},
    space::Tile,
};

/// A leaf holds at most this many points, unless they cannot be told apart.
const LEAF: usize = 24;
/// A block with no longer side than this is not cut.
const LEAST_SIDE: f64 = 1e-14;
/// The two halves of a node with more points than this are built on two threads.
const SHARED_WORK: usize = 32_768;

/// A search is given the points of a tree that are within reach, and may skip whole balls of them.
pub(super) trait Search {
    /// Whether the ball of this radius, which is within reach, may hold anything of interest.
    fn wants(&mut self, _centre: Point, _radius: Span) -> bool {
        true
    }

    fn take(&mut self, member: Member);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub point: Point,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub centre: Point,
    /// `radius` is the distance from `centre` to the node's farthest point, and `extent` is the largest extent of its
    /// points.
    pub radius: Span,
    pub extent: Span,
    content: NodeContent,
}

#[derive(Clone, Debug)]
enum NodeContent {
    Leaf(Vec<Member>),
    Halves(Cut, Box<[Node; 2]>),
}

/// A plane across one axis. On the hyperboloid it is a straight line of the Poincaré disc, where blocks that look
/// square are square on the surface too.
#[derive(Clone, Copy, Debug)]
struct Cut {
    axis: usize,
    at: f64,
}

impl Cut {
    /// Returns 0 for a point in the lower half, and 1 for a point in the upper.
    #[inline]
    fn half_of(self, k: Curvature, p: &Point) -> usize {
        let level = if k == Curvature::Negative { self.at * (1.0 + p.z) } else { self.at };
        usize::from(p.as_ref()[self.axis] >= level)
    }
}

/// The upright box that a node stands for, in the coordinates of its [`Cut`]s.
#[derive(Clone, Copy, Debug)]
struct Block {
    low: DVec3,
    high: DVec3,
}

impl Block {
    fn round(tile: &Tile) -> Self {
        let half = match tile.curvature {
            Curvature::Positive => DVec3::ONE,
            Curvature::Flat => tile.extent().extend(0.0),
            Curvature::Negative => DVec3::new(1.0, 1.0, 0.0),
        };
        Self { low: -half, high: half }
    }

    fn cut(self) -> Option<Cut> {
        let sides = self.high - self.low;
        let axis = sides.max_position();
        let least = LEAST_SIDE * self.high.abs().max_element().max(1.0);
        (sides[axis] > least).then(|| Cut { axis, at: self.low[axis].midpoint(self.high[axis]) })
    }

    fn half(mut self, cut: Cut, half: usize) -> Self {
        let corner = if half == 0 { &mut self.high } else { &mut self.low };
        corner[cut.axis] = cut.at;
        self
    }
}

/// What is needed to measure from a point to the members of a tree.
#[derive(Clone, Debug)]
struct Ruler {
    k: Curvature,
    /// Rounding may add at most this much to a squared chord.
    doubt: f64,
    /// The extent of each point. The list is empty if the points have none.
    extents: Vec<Span>,
}

#[derive(Clone, Debug)]
pub(super) struct Tree {
    ruler: Ruler,
    points: Vec<Point>,
    block: Block,
    root: Node,
}

impl Tree {
    pub fn new(tile: &Tile, points: Vec<Point>, extents: Vec<Span>) -> Self {
        let ruler = Ruler { k: tile.curvature, doubt: tile.tolerance / 16.0, extents };
        let mut members: Vec<_> = points.iter().zip(0..).map(|(&point, index)| Member { point, index }).collect();
        let block = Block::round(tile);
        Self { root: ruler.node_of(&mut members, block), ruler, points, block }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn member(&self, index: usize) -> Member {
        Member { point: self.points[index], index }
    }

    #[inline]
    pub fn extent(&self, index: usize) -> Span {
        self.ruler.extent(index)
    }

    pub fn largest_extent(&self) -> Span {
        self.root.extent
    }

    /// Lists the leaves that have points, so that leaves that are near each other tend to come together.
    pub fn leaves(&self) -> Vec<&Node> {
        let (mut leaves, mut nodes) = (Vec::new(), vec![&self.root]);
        while let Some(node) = nodes.pop() {
            match &node.content {
                NodeContent::Leaf(members) => leaves.extend((!members.is_empty()).then_some(node)),
                NodeContent::Halves(_, halves) => nodes.extend(halves.iter().rev()),
            }
        }
        leaves
    }

    /// Numbers the points afresh, leaf by leaf. Returns the number that each had before.
    pub fn renumber(&mut self) -> Vec<usize> {
        let (mut before, mut nodes) = (Vec::with_capacity(self.points.len()), vec![&mut self.root]);
        while let Some(node) = nodes.pop() {
            match &mut node.content {
                NodeContent::Halves(_, halves) => nodes.extend(halves.iter_mut().rev()),
                NodeContent::Leaf(members) => {
                    for member in members {
                        let index = before.len();
                        self.points[index] = member.point;
                        before.push(std::mem::replace(&mut member.index, index));
                    }
                }
            }
        }
        if !self.ruler.extents.is_empty() {
            self.ruler.extents = before.iter().map(|&index| self.ruler.extents[index]).collect();
        }
        before
    }

    /// Adds a point. It must have an extent if the other points do, and none otherwise.
    pub fn push(&mut self, point: Point, extent: Option<Span>) {
        self.ruler.extents.extend(extent);
        let member = Member { point, index: self.points.len() };
        self.points.push(point);
        self.ruler.add(member, &mut self.root, self.block);
    }

    /// Gives the search the points whose extent comes within `reach` of `p`, roughly the nearest first.
    #[inline]
    pub fn search(&self, p: Point, reach: Span, search: &mut impl Search) {
        self.ruler.search(&self.root, p, reach, search);
    }

    /// Does the same among some members alone.
    #[inline]
    pub fn search_among(&self, members: &[Member], p: Point, reach: Span, search: &mut impl Search) {
        self.ruler.search_among(members, p, reach, search);
    }
}

impl Ruler {
    #[inline]
    fn extent(&self, index: usize) -> Span {
        self.extents.get(index).copied().unwrap_or(Span::ZERO)
    }

    /// Makes the node of a block that has these members.
    fn node_of(&self, members: &mut [Member], block: Block) -> Node {
        let centre = self.k.normalise(members.iter().map(|member| member.point).sum()).unwrap_or(Point::Z);
        let chords = members.iter().map(|member| self.k.chord2_between(centre, member.point));
        let farthest = chords.fold(0.0, |most, chord2| if chord2 > most { chord2 } else { most });
        let can_be_parted = members.len() > LEAF && members.iter().any(|member| member.point != members[0].point);
        let (extent, content) = match block.cut().filter(|_| can_be_parted) {
            Some(cut) => {
                let halves = self.halves_of(members, block, cut);
                (halves[0].extent.max(halves[1].extent), NodeContent::Halves(cut, Box::new(halves)))
            }
            None => {
                let extent = members.iter().map(|member| self.extent(member.index)).fold(Span::ZERO, Span::max);
                (extent, NodeContent::Leaf(members.to_vec()))
            }
        };
        Node { centre, radius: Span::of_chord2(self.k, farthest + self.doubt), extent, content }
    }

    fn halves_of(&self, members: &mut [Member], block: Block, cut: Cut) -> [Node; 2] {
        // Every member is swapped, whichever half it is in, since a branch on that could not be predicted.
        let mut below = 0;
        for index in 0..members.len() {
            let half = cut.half_of(self.k, &members[index].point);
            members.swap(below, index);
            below += 1 - half;
        }
        let is_shared = members.len() > SHARED_WORK;
        let (lower, upper) = members.split_at_mut(below);
        let mut lower = || self.node_of(lower, block.half(cut, 0));
        let mut upper = || self.node_of(upper, block.half(cut, 1));
        if is_shared { rayon::join(lower, upper).into() } else { [lower(), upper()] }
    }

    fn add(&self, member: Member, node: &mut Node, block: Block) {
        let chord2 = self.k.chord2_between(node.centre, member.point) + self.doubt;
        if chord2 > node.radius.chord * node.radius.chord {
            node.radius = Span::of_chord2(self.k, chord2);
        }
        node.extent = node.extent.max(self.extent(member.index));
        match &mut node.content {
            NodeContent::Halves(cut, halves) => {
                let half = cut.half_of(self.k, &member.point);
                self.add(member, &mut halves[half], block.half(*cut, half));
            }
            NodeContent::Leaf(members) => {
                members.push(member);
                // A leaf's ball is centred afresh each time that its members have doubled.
                if members.len() > LEAF || members.len().is_power_of_two() {
                    *node = self.node_of(members, block);
                }
            }
        }
    }

    #[inline]
    fn search(&self, node: &Node, p: Point, reach: Span, search: &mut impl Search) {
        let radius = if self.extents.is_empty() { node.radius } else { node.radius.plus(self.k, node.extent) };
        let is_near = self.k.chord2_between(p, node.centre) <= radius.plus(self.k, reach).chord2() + self.doubt;
        if is_near && search.wants(node.centre, radius) {
            self.search_within(node, p, reach, search);
        }
    }

    fn search_within(&self, node: &Node, p: Point, reach: Span, search: &mut impl Search) {
        match &node.content {
            NodeContent::Leaf(members) => self.search_among(members, p, reach, search),
            NodeContent::Halves(cut, halves) => {
                let nearer = cut.half_of(self.k, &p);
                self.search(&halves[nearer], p, reach, search);
                self.search(&halves[1 - nearer], p, reach, search);
            }
        }
    }

    #[inline]
    fn search_among(&self, members: &[Member], p: Point, reach: Span, search: &mut impl Search) {
        let chord2 = reach.chord2();
        let is_near = |member: &Member| {
            let limit = self.extents.get(member.index).map_or(chord2, |&extent| reach.plus(self.k, extent).chord2());
            self.k.chord2_between(p, member.point) <= limit
        };
        for members in members.chunks(u64::BITS as usize) {
            set_bits(marked(members, is_near)).for_each(|near| search.take(members[near as usize]));
        }
    }
}

impl Node {
    /// Returns the points of a leaf. Any other node has none of its own.
    #[inline]
    pub fn members(&self) -> &[Member] {
        match &self.content {
            NodeContent::Leaf(members) => members,
            NodeContent::Halves(..) => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Space;

    impl Search for Vec<usize> {
        fn take(&mut self, member: Member) {
            self.push(member.index);
        }
    }

    #[test]
    fn a_search_finds_just_the_points_within_reach_however_they_came() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for space in Space::samples() {
            let (tile, k) = (space.tile(), space.curvature());
            let spread: Vec<_> = (0..300).map(|_| tile.sample(&mut rng)).collect();
            let crowd = spread.iter().map(|&p| k.settle(spread[0].lerp(p, 1e-5)));
            let in_a_row = (0..300).map(|step| k.polar(f64::from(step) / 300.0, 0.0));
            let points: Vec<_> = in_a_row.chain(crowd).chain([spread[1]; 100]).chain(spread.clone()).collect();
            let mut grown = Tree::new(&tile, Vec::new(), Vec::new());
            points.iter().for_each(|&p| grown.push(p, None));
            for tree in [grown, Tree::new(&tile, points.clone(), Vec::new())] {
                for (&p, distance) in points.iter().step_by(7).zip([1e-6, 0.02, 0.4].into_iter().cycle()) {
                    let (reach, mut found) = (Span::new(k, distance), Vec::new());
                    tree.search(p, reach, &mut found);
                    found.sort_unstable();
                    let near = (0..points.len()).filter(|&other| k.chord2_between(p, points[other]) <= reach.chord2());
                    assert!(near.eq(found), "{space}");
                }
            }
        }
    }
}
