//! Points, each perhaps with an extent, in a tree of nested balls. It finds those near a place however unevenly they are spread.

use crate::geometry::{Curvature, Point, Span};

const LEAF: usize = 15;

/// A search is given the points of a tree that are within reach, and may skip whole balls of them.
pub(super) trait Search {
    /// Whether the ball of this radius, which is within reach, may hold anything of interest.
    fn wants(&mut self, _centre: Point, _radius: Span) -> bool {
        true
    }

    fn take(&mut self, index: usize, point: Point);
}

#[derive(Clone, Debug)]
struct Node {
    centre: Point,
    /// `radius` is the distance from `centre` to the node's farthest point, and `extent` is the largest extent of its
    /// points.
    radius: Span,
    extent: Span,
    content: NodeContent,
}

#[derive(Clone, Debug)]
enum NodeContent {
    Leaf {
        count: u8,
        points: [u32; LEAF],
    },
    /// The first child has the points whose coordinate is below `at`.
    Split {
        axis: u8,
        at: f64,
        children: [u32; 2],
    },
}

#[derive(Clone, Debug)]
pub(super) struct Tree {
    k: Curvature,
    /// Rounding may add at most this much to a squared chord.
    doubt: f64,
    points: Vec<Point>,
    /// The extent of each point. The list is empty if the points have none.
    extents: Vec<Span>,
    /// The first node is the root.
    nodes: Vec<Node>,
}

impl Tree {
    pub fn new(k: Curvature, doubt: f64, points: Vec<Point>, extents: Vec<Span>) -> Self {
        let mut members: Vec<_> = points.iter().copied().zip(0..).collect();
        let mut tree = Self { k, doubt, points, extents, nodes: Vec::new() };
        tree.add_node(&mut members);
        tree
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    #[inline]
    pub fn extent(&self, index: usize) -> Span {
        self.extents.get(index).copied().unwrap_or(Span::ZERO)
    }

    pub fn largest_extent(&self) -> Span {
        self.nodes[0].extent
    }

    /// Returns the indices of all points, leaf by leaf, so that points that are near each other tend to come together.
    pub fn in_order(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().flat_map(Node::members).map(|&index| index as usize)
    }

    fn add_node(&mut self, members: &mut [(Point, u32)]) -> u32 {
        let number = self.nodes.len();
        self.nodes.push(self.leaf(&[]));
        self.fill(number, members);
        number as u32
    }

    /// Makes a leaf whose ball holds all the members. It lists only as many as a leaf has room for.
    fn leaf(&self, members: &[(Point, u32)]) -> Node {
        let centre = self.k.normalise(members.iter().map(|member| member.0).sum()).unwrap_or(Point::Z);
        let farthest = members.iter().map(|member| self.k.chord2_between(centre, member.0)).fold(0.0, f64::max);
        let points = std::array::from_fn(|slot| members.get(slot).map_or(0, |member| member.1));
        let content = NodeContent::Leaf { count: members.len().min(LEAF) as u8, points };
        let extent = members.iter().map(|member| self.extent(member.1 as usize)).fold(Span::ZERO, larger);
        Node { centre, radius: Span::of_chord2(self.k, farthest + self.doubt), extent, content }
    }

    /// Makes a node hold the members. The order in which a selection leaves them is unspecified, so nothing may depend on
    /// it: ties go by index, each leaf is sorted, and a ball is summed only when its leaves are.
    fn fill(&mut self, node: usize, members: &mut [(Point, u32)]) {
        if members.len() <= LEAF {
            members.sort_unstable_by_key(|member| member.1);
            self.nodes[node] = self.leaf(members);
            return;
        }
        let bounds = |(low, high): (Point, Point), member: &(Point, u32)| (low.min(member.0), high.max(member.0));
        let (low, high) = members.iter().fold((Point::INFINITY, Point::NEG_INFINITY), bounds);
        let (axis, half) = ((high - low).max_position(), members.len() / 2);
        members.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1)));
        let at = members[half].0[axis];
        let (below, above) = members.split_at_mut(half);
        let children = [self.add_node(below), self.add_node(above)];
        self.nodes[node] =
            Node { content: NodeContent::Split { axis: axis as u8, at, children }, ..self.leaf(members) };
    }

    /// Adds a point. It must have an extent if the other points do, and none otherwise.
    pub fn push(&mut self, p: Point, extent: Option<Span>) {
        self.extents.extend(extent);
        let index = self.points.len() as u32;
        self.points.push(p);
        let (mut number, mut depth) = (0, 0);
        loop {
            let node = &mut self.nodes[number];
            let chord2 = self.k.chord2_between(node.centre, p) + self.doubt;
            if chord2 > node.radius.chord * node.radius.chord {
                node.radius = Span::of_chord2(self.k, chord2);
            }
            node.extent = larger(node.extent, extent.unwrap_or(Span::ZERO));
            let NodeContent::Split { axis, at, children } = node.content else { break };
            number = children[usize::from(p[axis.into()] >= at)] as usize;
            depth += 1;
        }
        let known = self.nodes[number].members().iter().map(|&member| (self.points[member as usize], member));
        self.fill(number, &mut known.chain([(p, index)]).collect::<Vec<_>>());
        // Points that arrive in order would turn the tree into a chain, so it is rebuilt when it grows too deep.
        if depth > 3 * self.points.len().ilog2() {
            *self = Self::new(self.k, self.doubt, std::mem::take(&mut self.points), std::mem::take(&mut self.extents));
        }
    }

    /// Gives the search the points whose extent comes within `reach` of `p`, roughly the nearest first.
    #[inline]
    pub fn search(&self, p: Point, reach: Span, search: &mut impl Search) {
        self.search_node(0, p, reach, search);
    }

    fn search_node(&self, node: u32, p: Point, reach: Span, search: &mut impl Search) {
        let node = &self.nodes[node as usize];
        let radius = if self.extents.is_empty() { node.radius } else { node.radius.plus(self.k, node.extent) };
        let is_near = self.k.chord2_between(p, node.centre) <= radius.plus(self.k, reach).chord2() + self.doubt;
        if !is_near || !search.wants(node.centre, radius) {
            return;
        }
        if let NodeContent::Split { axis, at, children } = node.content {
            let nearer = usize::from(p[axis.into()] >= at);
            self.search_node(children[nearer], p, reach, search);
            self.search_node(children[1 - nearer], p, reach, search);
        }
        for &member in node.members() {
            let point = self.points[member as usize];
            let reach = self.extents.get(member as usize).map_or(reach, |&extent| reach.plus(self.k, extent));
            if self.k.chord2_between(p, point) <= reach.chord2() {
                search.take(member as usize, point);
            }
        }
    }
}

fn larger(a: Span, b: Span) -> Span {
    if a.chord >= b.chord { a } else { b }
}

impl Node {
    #[inline]
    fn members(&self) -> &[u32] {
        match &self.content {
            NodeContent::Leaf { count, points } => &points[..usize::from(*count)],
            NodeContent::Split { .. } => &[],
        }
    }
}
