//! The quarter of the pretzel where y and z are positive, as triangles, by marching tetrahedra.

use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

use super::DistanceField;

/// The side of a cube of the grid.
const CUBE: f64 = 0.15;
/// A vertex keeps this share of an edge of the grid away from its ends, so that no triangle is a sliver.
const CLEARANCE: f64 = 0.25;

pub(super) struct Quarter {
    pub positions: Vec<DVec3>,
    /// The corners of each triangle run anticlockwise, as seen from outside the pretzel.
    pub triangles: Vec<[usize; 3]>,
    /// The rim, anticlockwise, in stretches from each point on the x axis up to the next. The first starts at the
    /// greatest x.
    pub sides: Vec<Vec<usize>>,
}

impl Quarter {
    pub fn new(field: &DistanceField) -> Self {
        let mut marcher =
            Marcher { field, positions: Vec::new(), on_edge: FxHashMap::default(), triangles: Vec::new() };
        let cubes = (field.extent() / CUBE).ceil().as_ivec3();
        for x in -cubes.x..cubes.x {
            for (y, z) in (0..cubes.y).flat_map(|y| (0..cubes.z).map(move |z| (y, z))) {
                marcher.cut_cube(IVec3::new(x, y, z));
            }
        }
        let Marcher { positions, triangles, .. } = marcher;
        let sides = sides(&positions, &triangles);
        Self { positions, triangles, sides }
    }
}

struct Marcher<'a> {
    field: &'a DistanceField,
    positions: Vec<DVec3>,
    /// The vertex on each edge of the grid that runs from inside the pretzel to outside.
    on_edge: FxHashMap<[IVec3; 2], usize>,
    triangles: Vec<[usize; 3]>,
}

impl Marcher<'_> {
    fn value(&self, node: IVec3) -> f64 {
        self.field.at(node.as_dvec3() * CUBE).0
    }

    /// A cube is six tetrahedra, one for each order in which to take the three steps along its diagonal.
    fn cut_cube(&mut self, corner: IVec3) {
        if self.value(corner).abs() > 2.0 * CUBE {
            return;
        }
        for [first, second] in [[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]] {
            let step = corner + IVec3::AXES[first];
            self.cut_tetrahedron([corner, step, step + IVec3::AXES[second], corner + IVec3::ONE]);
        }
    }

    fn cut_tetrahedron(&mut self, nodes: [IVec3; 4]) {
        let (inside, outside): (Vec<_>, Vec<_>) = nodes.into_iter().partition(|&node| self.value(node) < 0.0);
        let faces = match (&inside[..], &outside[..]) {
            (&[a], &[b, c, d]) => vec![[[a, b], [a, c], [a, d]]],
            (&[a, b, c], &[d]) => vec![[[a, d], [b, d], [c, d]]],
            (&[a, b], &[c, d]) => vec![[[a, c], [a, d], [b, d]], [[a, c], [b, d], [b, c]]],
            _ => vec![],
        };
        for mut edges in faces {
            let [a, b, c] = edges.map(|[from, to]| from + to);
            let [from, to] = edges[0];
            if (b - a).cross(c - a).dot(to - from) < 0 {
                edges.reverse();
            }
            let triangle = edges.map(|edge| self.vertex(edge));
            self.triangles.push(triangle);
        }
    }

    fn vertex(&mut self, edge: [IVec3; 2]) -> usize {
        let [inner, outer] = edge.map(|node| self.value(node));
        *self.on_edge.entry(edge).or_insert_with(|| {
            let share = (inner / (inner - outer)).clamp(CLEARANCE, 1.0 - CLEARANCE);
            let [from, to] = edge.map(|node| node.as_dvec3() * CUBE);
            self.positions.push(self.field.nearest(from.lerp(to, share)).position);
            self.positions.len() - 1
        })
    }
}

fn sides(positions: &[DVec3], triangles: &[[usize; 3]]) -> Vec<Vec<usize>> {
    // An edge of the rim lies in one of the two mirrors.
    let in_mirror =
        |[a, b]: &[usize; 2]| [1, 2].iter().any(|&axis| positions[*a][axis] == 0.0 && positions[*b][axis] == 0.0);
    let edges = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let next: FxHashMap<_, _> = edges.filter(in_mirror).map(|[from, to]| (from, to)).collect();
    let on_axis = |vertex: usize| positions[vertex].y == 0.0 && positions[vertex].z == 0.0;
    let tip = (0..positions.len()).filter(|&v| on_axis(v)).max_by(|&a, &b| positions[a].x.total_cmp(&positions[b].x));
    let rim: Vec<_> = std::iter::successors(tip, |vertex| next.get(vertex).copied()).take(next.len()).collect();
    rim.chunk_by(|_, &vertex| !on_axis(vertex)).map(<[usize]>::to_vec).collect()
}
