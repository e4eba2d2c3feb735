//! Closed paths inside a region that cannot be shrunk there.
//!
//! A region shrinks onto the free part of the Voronoi graph. So each edge that a spanning tree of that graph leaves out
//! closes one such path, which keeps as far from the discs as any can.

use std::{collections::VecDeque, f64::consts::PI};

use super::{FreeSpace, Neighbours, Sewn, Wedge};
use crate::{
    geometry::{Curvature, Isometry, ORIGIN, Point},
    maths,
    space::Tile,
};

/// Voronoi vertices nearer each other than this are one, as where four cells meet.
const SAME_VERTEX: f64 = 1e-7;
/// A region offers at most this many paths. Only one that sprawls round hundreds of discs has more.
const MAX_CIRCUITS: usize = 500;
const STARTS_TRIED: u32 = 16;
/// An edge is followed in steps of at most this angle about its disc, so that each is a short geodesic.
const LONGEST_TURN: f64 = PI / 4.0;
const LONGEST_TURN_OF_CONIC: f64 = PI / 64.0;

/// Where a closed path ends when it is laid out on the covering surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Homecoming {
    /// The path ends at a mirror image of its start.
    Mirrored,
    /// The path ends at the same place in another tile.
    Elsewhere,
    Home,
}

#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    /// The corners of the path on the covering surface, and the length of the path up to each.
    corners: Vec<Point>,
    lengths: Vec<f64>,
    /// The isometry that takes the path's first corner to its last.
    pub shift: Isometry,
}

impl Circuit {
    /// Finds the circuits of a region. They are sorted by [`Homecoming`], which puts the most telling first, and then
    /// by length.
    pub(super) fn all_in(region: &Sewn, free: &FreeSpace) -> Vec<Self> {
        let tile = &free.tile;
        let paths = if region.arcs.is_empty() { across_empty_tile(tile) } else { Graph::of(region, free).cycles() };
        let circuit = |corners| Self::through(off_walls(corners, region, free), tile).started_centrally(tile);
        let mut all: Vec<_> = paths.into_iter().map(circuit).collect();
        all.sort_by(|a, b| a.homecoming().cmp(&b.homecoming()).then(a.length().total_cmp(&b.length())));
        all
    }

    fn through(mut corners: Vec<Point>, tile: &Tile) -> Self {
        let k = tile.curvature;
        corners.dedup_by(|a, b| k.distance(*a, *b) < SAME_VERTEX);
        let steps = corners.windows(2).map(|pair| k.distance(pair[0], pair[1]));
        let mut lengths = vec![0.0];
        steps.for_each(|step| lengths.push(lengths[lengths.len() - 1] + step));
        let shift = translation_between(tile, corners[0], corners[corners.len() - 1]);
        Self { corners, lengths, shift }
    }

    /// Returns the same closed path, but starting in the central tile, at about its nearest point to the centre.
    fn started_centrally(self, tile: &Tile) -> Self {
        let k = tile.curvature;
        let off_centre = |distance: &f64| k.chord2_to(tile.fold(self.point_at(*distance)));
        let starts = (0..STARTS_TRIED).map(|i| self.length() * f64::from(i) / f64::from(STARTS_TRIED));
        let start = starts.min_by(|a, b| off_centre(a).total_cmp(&off_centre(b))).unwrap_or(0.0);
        let (before, after) = self.corners.split_at(self.lengths.partition_point(|&length| length <= start));
        let first = self.point_at(start);
        let second_lap = before.iter().chain([&first]).map(|&corner| self.shift * corner);
        let corners = std::iter::once(first).chain(after.iter().copied()).chain(second_lap);
        let moved = tile.fold_with(first).1;
        Self::through(corners.map(|corner| k.settle(moved * corner)).collect(), tile)
    }

    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    pub fn homecoming(&self) -> Homecoming {
        if self.shift.mirrors() {
            Homecoming::Mirrored
        } else if self.shift.origin().distance(ORIGIN) > 0.5 {
            Homecoming::Elsewhere
        } else {
            Homecoming::Home
        }
    }

    /// Returns the point this far along the path. Before the start and after the end, the path goes round again.
    pub fn point_at(&self, distance: f64) -> Point {
        if distance < 0.0 {
            return self.shift.inverse() * self.point_at((distance + self.length()).max(0.0));
        } else if distance > self.length() {
            return self.shift * self.point_at((distance - self.length()).min(self.length()));
        }
        let next = self.lengths.partition_point(|&length| length < distance);
        let Some(last) = next.checked_sub(1) else { return self.corners[0] };
        let k = self.shift.curvature();
        let [behind, ahead] = [distance - self.lengths[last], self.lengths[next] - distance].map(|part| k.sin(part));
        k.normalise(self.corners[last] * ahead + self.corners[next] * behind).unwrap_or(self.corners[last])
    }

    /// Returns the frame of a walker who has gone `share` of the way, with +x ahead. The heading is taken between the
    /// points `rounding` behind and ahead, so that the walker turns corners smoothly.
    pub fn frame_at(&self, share: f64, rounding: f64) -> Isometry {
        let (k, distance) = (self.shift.curvature(), share * self.length());
        let here = Isometry::translation(k, self.point_at(distance));
        let [behind, ahead] = [-rounding, rounding].map(|offset| here.inverse() * self.point_at(distance + offset));
        here * Isometry::rotation(k, maths::angle_of((ahead - behind).truncate()))
    }
}

/// The translation that takes a point to one of its copies.
fn translation_between(tile: &Tile, from: Point, to: Point) -> Isometry {
    let (folded, moved) = tile.fold_with(from);
    let miss = |copy: &Isometry| (*copy * folded).distance_squared(to);
    let nearest = tile.tiles_near(to, 1e-3).into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
    nearest.map_or(moved, |copy| copy * moved)
}

/// Returns the circuits of a surface with no discs: for each glued pair of edges, a path between them through the
/// centre.
fn across_empty_tile(tile: &Tile) -> Vec<Vec<Point>> {
    let k = tile.curvature;
    let across = |edge: &crate::space::Edge| {
        let next = edge.back.inverse().origin();
        let half_way = k.normalise(ORIGIN + next).unwrap_or(Point::X);
        vec![edge.back * half_way, ORIGIN, half_way]
    };
    tile.edges.iter().take(tile.edges.len().div_ceil(2)).filter(|edge| !edge.is_wall).map(across).collect()
}

/// Moves a path off the walls, by less than it is clear of the discs.
fn off_walls(corners: Vec<Point>, region: &Sewn, free: &FreeSpace) -> Vec<Point> {
    if !free.tile.has_walls() || region.arcs.is_empty() {
        return corners;
    }
    let nearest = |wedge: &Wedge| {
        let foot = Some(maths::angle_of(wedge.border.pole)).filter(|&angle| wedge.spans(angle));
        [wedge.from, wedge.to]
            .into_iter()
            .chain(foot)
            .map(|angle| wedge.outer(Curvature::Flat, angle))
            .fold(f64::MAX, f64::min)
    };
    let clearances = region.arcs.iter().flat_map(|arc| {
        let whole = free.wedges(arc.id).iter().filter(|wedge| !wedge.opens && !wedge.closes);
        whole.map(|wedge| nearest(wedge) - arc.radius)
    });
    let clearance = clearances.fold(f64::INFINITY, f64::min);
    let margin = clearance.clamp(0.0, free.tile.inradius) / 2.0;
    corners.into_iter().map(|corner| free.tile.keep_off_walls(corner, margin)).collect()
}

struct VoronoiEdge {
    ends: [usize; 2],
    corners: Vec<Point>,
}

/// An edge, and whether it is followed backwards.
type DirectedEdge = (usize, bool);

/// The Voronoi edges that are free from end to end.
struct Graph<'a> {
    tile: &'a Tile,
    vertices: usize,
    edges: Vec<VoronoiEdge>,
}

impl<'a> Graph<'a> {
    fn of(region: &Sewn, free: &'a FreeSpace) -> Self {
        let tile = &free.tile;
        let mut vertices = Neighbours::new(tile, Vec::new());
        let mut vertex = |p: Point| {
            let p = tile.fold(p);
            vertices.within(p, SAME_VERTEX).first().map(|known| known.0).unwrap_or_else(|| {
                vertices.push(p, 0.0);
                vertices.centres().len() - 1
            })
        };
        let mut edges = Vec::new();
        for arc in &region.arcs {
            let whole = |wedge: &&Wedge| !wedge.opens && !wedge.closes && free.leads(arc.id.disc, wedge);
            for wedge in free.wedges(arc.id).iter().filter(whole) {
                let corners = corners_of_edge(wedge, arc.id.disc, free);
                let length: f64 = corners.windows(2).map(|pair| tile.curvature.distance(pair[0], pair[1])).sum();
                if length > SAME_VERTEX {
                    edges.push(VoronoiEdge { ends: [vertex(corners[0]), vertex(corners[corners.len() - 1])], corners });
                }
            }
        }
        Self { tile, vertices: vertices.centres().len(), edges }
    }

    fn start_of(&self, (edge, backwards): DirectedEdge) -> usize {
        self.edges[edge].ends[usize::from(backwards)]
    }

    /// Returns, for each vertex, the edge by which a breadth-first search from vertex 0 came to it.
    fn spanning_tree(&self) -> Vec<Option<DirectedEdge>> {
        let mut leaving = vec![Vec::new(); self.vertices];
        for step in (0..self.edges.len()).flat_map(|edge| [(edge, false), (edge, true)]) {
            leaving[self.start_of(step)].push(step);
        }
        let mut came_by = vec![None; self.vertices];
        let mut queue: VecDeque<_> = (0..self.vertices.min(1)).collect();
        while let Some(vertex) = queue.pop_front() {
            for &(edge, backwards) in &leaving[vertex] {
                let next = self.start_of((edge, !backwards));
                if next != 0 && came_by[next].is_none() {
                    came_by[next] = Some((edge, backwards));
                    queue.push_back(next);
                }
            }
        }
        came_by
    }

    fn cycles(&self) -> Vec<Vec<Point>> {
        let came_by = self.spanning_tree();
        let way_to_root = |vertex: usize| -> Vec<DirectedEdge> {
            std::iter::successors(came_by[vertex], |&step| came_by[self.start_of(step)]).collect()
        };
        let is_in_tree =
            |edge: usize| self.edges[edge].ends.iter().any(|&end| came_by[end].is_some_and(|step| step.0 == edge));
        let close = |edge: usize| {
            let [mut out, mut back] = self.edges[edge].ends.map(way_to_root);
            while !out.is_empty() && out.last() == back.last() {
                out.pop();
                back.pop();
            }
            let back = back.into_iter().map(|(edge, backwards)| (edge, !backwards));
            self.unroll(out.into_iter().rev().chain([(edge, false)]).chain(back))
        };
        (0..self.edges.len()).filter(|&edge| !is_in_tree(edge)).take(MAX_CIRCUITS).map(close).collect()
    }

    /// Lays edges end to end on the covering surface, and returns the corners of that path.
    fn unroll(&self, steps: impl Iterator<Item = DirectedEdge>) -> Vec<Point> {
        let k = self.tile.curvature;
        let mut path: Vec<Point> = Vec::new();
        for (edge, backwards) in steps {
            let mut corners = self.edges[edge].corners.clone();
            if backwards {
                corners.reverse();
            }
            let copy = path.pop().map_or(Isometry::identity(k), |end| translation_between(self.tile, corners[0], end));
            path.extend(corners.into_iter().map(|corner| k.settle(copy * corner)));
        }
        path
    }
}

fn corners_of_edge(wedge: &Wedge, disc: u32, free: &FreeSpace) -> Vec<Point> {
    let (k, frame) = (free.tile.curvature, free.frame(disc as usize));
    let mut span = wedge.to - wedge.from;
    // A lone disc on the projective plane goes twice along its one edge.
    if k == Curvature::Positive && span > PI && wedge.border.across.link().is_some_and(|link| link.disc == disc) {
        span = PI;
    }
    let steps = (span / if wedge.border.offset == 0.0 { LONGEST_TURN } else { LONGEST_TURN_OF_CONIC }).ceil().max(1.0);
    let angles = (0..=steps as u32).map(|step| wedge.from + span * f64::from(step) / steps);
    angles.map(|angle| k.settle(frame * k.polar(wedge.outer(k, angle), angle))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parking, RegionKind, Space, checker::Checker, files, parking::Recipe};

    /// Returns how many paths came home each way.
    fn check(parking: &Parking, case: &str) -> [usize; 3] {
        let (survey, checker) = (parking.survey(), Checker::new(parking.space()));
        let is_free = checker.freedom(parking);
        let mut seen = [0; 3];
        for region in survey.regions.iter().filter(|region| region.loops() > 0) {
            let circuits = region.circuits(&survey.free);
            assert_eq!(circuits.len() as i64, 1 - region.euler(), "{case}: {}", region.kind());
            let ends: Vec<_> = circuits.iter().map(Circuit::homecoming).collect();
            assert_eq!(ends.contains(&Homecoming::Mirrored), !region.is_orientable(), "{case}");
            match region.kind() {
                RegionKind::Annulus => assert_eq!(ends, [Homecoming::Home], "{case}"),
                RegionKind::Strip => assert_eq!(ends, [Homecoming::Elsewhere], "{case}"),
                _ => {}
            }
            for circuit in circuits {
                for step in 0..=40 {
                    let p = parking.space().tile().fold(circuit.frame_at(f64::from(step) / 40.0, 0.01).origin());
                    assert!(is_free(p), "{case}");
                }
                // The walker ends in the same frame as the copy of their start there, except that they may be mirrored.
                let [start, end] = [0.0, 1.0].map(|share| circuit.frame_at(share, 0.01));
                let difference = ((circuit.shift * start).inverse() * end).matrix;
                let flip = if circuit.homecoming() == Homecoming::Mirrored { -1.0 } else { 1.0 };
                let expected = glam::DMat3::from_diagonal(Point::new(1.0, flip, 1.0));
                assert!(difference.abs_diff_eq(expected, 1e-3), "{case}: {difference}");
                seen[circuit.homecoming() as usize] += 1;
            }
        }
        seen
    }

    #[test]
    fn paths_are_free_all_along_and_mirrored_just_where_one_sided() {
        let mut seen = [0; 3];
        for (space, seed) in Space::small_samples().flat_map(|space| (0..6).map(move |seed| (space, seed))) {
            let mixture = ["1", "1:2 0.5:1"][seed as usize % 2].parse().unwrap();
            let recipe = Recipe { mixture, ..Recipe::new(space, space.inradius() / (3.0 + seed as f64 / 2.0), seed) };
            let mut parking = recipe.start().unwrap();
            while parking.park_one().is_some() {
                let counts = check(&parking, &format!("{space} seed {seed} with {}", parking.len()));
                (0..3).for_each(|i| seen[i] += counts[i]);
            }
        }
        assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
    }

    #[test]
    fn so_they_are_where_many_cells_meet() {
        let folders = ["regions", "rectangles"].map(|name| std::fs::read_dir(format!("tests/data/{name}")).unwrap());
        let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| !path.ends_with("expected.json")) {
            check(&files::open(&path, &Default::default()).unwrap().parking, &path.display().to_string());
        }
    }
}
