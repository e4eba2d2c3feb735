//! Points in a tree of nested balls. It finds those near a place however unevenly they are spread.

use crate::geometry::{Curvature, Point};

const LEAF: usize = 15;

/// A distance by its chord and the cosine of its half, which add up without trigonometry.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub chord: f64,
    pub cos_half: f64,
}

impl Span {
    #[inline]
    pub fn of_chord2(k: Curvature, chord2: f64) -> Self {
        Self { chord: chord2.max(0.0).sqrt(), cos_half: (1.0 - k.k() * chord2 / 4.0).max(0.0).sqrt() }
    }

    /// The squared chord of the two end to end. It is infinite if they reach round the sphere.
    #[inline]
    fn chord2_with(self, k: Curvature, other: Self) -> f64 {
        let wraps = 4.0 * self.cos_half * other.cos_half <= k.k() * self.chord * other.chord;
        if wraps { f64::INFINITY } else { (self.chord * other.cos_half + other.chord * self.cos_half).powi(2) }
    }
}

/// What looks through a tree.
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
    radius: Span,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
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
    /// What rounding may add to a squared chord.
    doubt: f64,
    points: Vec<Point>,
    /// The first is the root.
    nodes: Vec<Node>,
}

impl Tree {
    pub fn new(k: Curvature, doubt: f64, points: Vec<Point>) -> Self {
        let mut members: Vec<_> = points.iter().copied().zip(0..).collect();
        let mut tree = Self { k, doubt, points, nodes: Vec::new() };
        tree.add_node(&mut members);
        tree
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The numbers of the points, with near ones near each other.
    pub fn in_order(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().flat_map(Node::members).map(|&index| index as usize)
    }

    fn add_node(&mut self, members: &mut [(Point, u32)]) -> u32 {
        let number = self.nodes.len();
        self.nodes.push(self.leaf(&[]));
        self.fill(number, members);
        number as u32
    }

    /// A ball round all the members, that lists them if there is room.
    fn leaf(&self, members: &[(Point, u32)]) -> Node {
        let centre = self.k.normalise(members.iter().map(|member| member.0).sum()).unwrap_or(Point::Z);
        let farthest = members.iter().map(|member| self.k.chord2_between(centre, member.0)).fold(0.0, f64::max);
        let points = std::array::from_fn(|slot| members.get(slot).map_or(0, |member| member.1));
        let content = Content::Leaf { count: members.len().min(LEAF) as u8, points };
        Node { centre, radius: Span::of_chord2(self.k, farthest + self.doubt), content }
    }

    fn fill(&mut self, node: usize, members: &mut [(Point, u32)]) {
        self.nodes[node] = self.leaf(members);
        if members.len() <= LEAF {
            return;
        }
        let bounds = |(low, high): (Point, Point), member: &(Point, u32)| (low.min(member.0), high.max(member.0));
        let (low, high) = members.iter().fold((Point::INFINITY, Point::NEG_INFINITY), bounds);
        let (axis, half) = ((high - low).max_position(), members.len() / 2);
        members.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let at = members[half].0[axis];
        let (below, above) = members.split_at_mut(half);
        let children = [self.add_node(below), self.add_node(above)];
        self.nodes[node].content = Content::Split { axis: axis as u8, at, children };
    }

    pub fn push(&mut self, p: Point) {
        let index = self.points.len() as u32;
        self.points.push(p);
        let (mut number, mut depth) = (0, 0);
        loop {
            let node = &mut self.nodes[number];
            let chord2 = self.k.chord2_between(node.centre, p) + self.doubt;
            if chord2 > node.radius.chord * node.radius.chord {
                node.radius = Span::of_chord2(self.k, chord2);
            }
            let Content::Split { axis, at, children } = node.content else { break };
            number = children[usize::from(p[axis.into()] >= at)] as usize;
            depth += 1;
        }
        let known = self.nodes[number].members().iter().map(|&member| (self.points[member as usize], member));
        self.fill(number, &mut known.chain([(p, index)]).collect::<Vec<_>>());
        // Points that come in order would make it a chain.
        if depth > 3 * self.points.len().ilog2() {
            *self = Self::new(self.k, self.doubt, std::mem::take(&mut self.points));
        }
    }

    /// Gives the search the points within a squared chord of `p`, roughly the nearest first.
    #[inline]
    pub fn search(&self, p: Point, chord2: f64, search: &mut impl Search) {
        self.search_node(0, p, (chord2, Span::of_chord2(self.k, chord2)), search);
    }

    fn search_node(&self, node: u32, p: Point, reach: (f64, Span), search: &mut impl Search) {
        let node = &self.nodes[node as usize];
        let is_near = self.k.chord2_between(p, node.centre) <= node.radius.chord2_with(self.k, reach.1) + self.doubt;
        if !is_near || !search.wants(node.centre, node.radius) {
            return;
        }
        if let Content::Split { axis, at, children } = node.content {
            let nearer = usize::from(p[axis.into()] >= at);
            self.search_node(children[nearer], p, reach, search);
            self.search_node(children[1 - nearer], p, reach, search);
        }
        for &member in node.members() {
            let point = self.points[member as usize];
            if self.k.chord2_between(p, point) <= reach.0 {
                search.take(member as usize, point);
            }
        }
    }
}

impl Node {
    #[inline]
    fn members(&self) -> &[u32] {
        match &self.content {
            Content::Leaf { count, points } => &points[..usize::from(*count)],
            Content::Split { .. } => &[],
        }
    }
}
