//! A band as it is laid out on the covering surface: its chart, its path, and the points of its edges.

use std::f64::consts::TAU;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::chart::Chart;
use crate::{
    Region, RegionKind,
    geometry::{Curvature, Isometry, Point},
    regions::{BoundaryArc, Circuit, Survey},
};

/// A chart is chosen by this many points of the band's path, and each edge is followed through about `EDGE_POINTS`.
const PATH_POINTS: u32 = 64;
const EDGE_POINTS: f64 = 500.0;
/// The paper reaches the centres of the discs round it. Where it goes all round a disc, it stops at this share of that
/// disc's radius instead.
const CORE: f64 = 0.3;
/// Two places of the chart that are nearer than this are the same.
const SAME_PLACE: f64 = 1e-4;

/// What a point of the covering surface has to do with the band.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Belonging {
    /// The point is in the band, or between it and a disc that bounds it.
    Own,
    /// The point is so placed in another copy of the band.
    OtherCopy,
    Neither,
}

pub(super) struct Layout<'a> {
    survey: &'a Survey,
    region: &'a Region,
    arcs_of_disc: FxHashMap<u32, Vec<&'a BoundaryArc>>,
}

impl<'a> Layout<'a> {
    pub fn new(survey: &'a Survey, region: &'a Region) -> Self {
        let mut arcs_of_disc: FxHashMap<_, Vec<_>> = FxHashMap::default();
        region.sewn.arcs.iter().for_each(|arc| arcs_of_disc.entry(arc.id.disc).or_default().push(arc));
        Self { survey, region, arcs_of_disc }
    }

    /// Returns the map that takes a point to the copy of the region that is laid out, and the angle by which the point
    /// misses the arc that it is nearest to. The angle is negative if the point is behind that arc.
    fn onto(&self, p: Point) -> Option<(Isometry, f64)> {
        let free = &self.survey.free;
        let (folded, moved) = free.tile.fold_with(p);
        let (disc, copy) = free.neighbours.nearest(folded)?;
        let local_from_world = (copy * free.frame(disc)).inverse() * moved;
        let angle = (local_from_world * p).truncate().to_angle();
        let miss =
            |arc: &BoundaryArc| free.wedges(arc.id).iter().map(|wedge| wedge.misses_by(angle)).fold(TAU, f64::min);
        let arcs = self.arcs_of_disc.get(&(disc as u32))?.iter();
        arcs.map(|arc| (arc.frame * local_from_world, miss(arc))).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn belonging(&self, chart: &Chart, place: DVec2) -> Belonging {
        let p = chart.point(place);
        let Some((onto, _)) = self.onto(p).filter(|&(_, miss)| miss <= 0.0) else { return Belonging::Neither };
        let own = chart.place(onto * p);
        let is_own = chart.lapped(own, (place.x - own.x).round()).distance(place) < SAME_PLACE;
        if is_own { Belonging::Own } else { Belonging::OtherCopy }
    }

    /// Returns the band's chart, and the places in it of a walker who goes once round it, forwards.
    pub fn chart_and_path(&self, circuit: &Circuit, points: u32) -> Option<(Chart, Vec<DVec2>)> {
        let k = self.survey.free.tile.curvature;
        let onto = self.onto(circuit.point_at(0.0)).map_or(Isometry::identity(k), |(onto, _)| onto);
        let path = |count: u32, sense: f64| -> Vec<_> {
            let distance = |step: u32| sense * circuit.length() * f64::from(step) / f64::from(count);
            (0..=count).map(|step| onto * circuit.point_at(distance(step))).collect()
        };
        let coarse = path(PATH_POINTS, 1.0);
        let chart = match self.region.kind() {
            RegionKind::Annulus => self.chart_round_island(&coarse)?,
            _ if k == Curvature::Positive => {
                let both_laps: Vec<_> = coarse.iter().flat_map(|&p| [p, -p]).collect();
                Chart::along_equator(self.most_central(&both_laps, |_| true)?.frame.origin())
            }
            _ => Chart::along_axis(onto * circuit.shift * onto.inverse(), coarse[0]),
        };
        let chart = chart.starting_at(coarse[0]);
        let sense = if chart.laps_of(&path(points, 1.0)) < 0.0 { -1.0 } else { 1.0 };
        Some((chart, path(points, sense).into_iter().map(|p| chart.place(p)).collect()))
    }

    /// Finds the arc, among those accepted, whose disc is least far from the farthest point of a path.
    fn most_central(&self, path: &[Point], accept: impl Fn(&BoundaryArc) -> bool) -> Option<&'a BoundaryArc> {
        let k = self.survey.free.tile.curvature;
        let reach =
            |arc: &BoundaryArc| path.iter().map(|&p| k.chord2_between(p, arc.frame.origin())).fold(0.0, f64::max);
        let arcs = self.region.sewn.arcs.iter().filter(|arc| accept(arc));
        arcs.map(|arc| (reach(arc), arc)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, arc)| arc)
    }

    fn chart_round_island(&self, path: &[Point]) -> Option<Chart> {
        let k = self.survey.free.tile.curvature;
        let round = |arc: &BoundaryArc| Chart::round(k, arc.frame.origin(), None);
        if k != Curvature::Positive {
            return self.most_central(path, |arc| round(arc).laps_of(path) != 0.0).map(round);
        }
        // Both sides of a ring on a sphere are islands. The point opposite the one pole serves if it is on the other.
        let inner = self.most_central(path, |_| true)?;
        let pole = inner.frame.origin();
        if round(inner).laps_of(path) != 0.0 && !self.region.sewn.contains(&self.survey.free, -pole) {
            return Some(round(inner));
        }
        let outer = self.most_central(path, |arc| arc.in_loop != inner.in_loop)?;
        Some(Chart::round(k, pole, Some(outer.frame.origin())))
    }

    /// Returns the arcs and the stretches of wall of each edge, as rows of points. They are in no order.
    pub fn edge_pieces(&self) -> Vec<Vec<Vec<Point>>> {
        let (free, sewn) = (&self.survey.free, &self.region.sewn);
        let mut pieces: Vec<Vec<Piece>> = vec![Vec::new(); sewn.loops];
        for arc in &sewn.arcs {
            pieces[arc.in_loop as usize].extend((!arc.is_bare).then_some(Piece::Arc(*arc)));
            for (in_loop, ends) in sewn.walls_at(free, arc) {
                pieces[in_loop as usize].push(Piece::Wall(ends.map(|end| arc.frame * end)));
            }
        }
        for (wall, _) in free.tile.walls().filter(|_| sewn.arcs.is_empty()) {
            let ends = [wall, (wall + 1) % free.tile.vertices.len()].map(|corner| free.tile.vertices[corner]);
            pieces[free.tile.on_rim(wall, ends[0]).map_or(0, |place| place.rim)].push(Piece::Wall(ends));
        }
        let follow = |edge: Vec<Piece>| {
            let step = edge.iter().map(Piece::length).sum::<f64>() / EDGE_POINTS;
            edge.iter().map(|piece| piece.points(step)).collect()
        };
        pieces.into_iter().map(follow).collect()
    }

    /// Returns points in the bounding discs, to which the paper is to reach.
    pub fn collar(&self) -> Vec<Point> {
        let free = &self.survey.free;
        let k = free.tile.curvature;
        let in_disc = |arc: &'a BoundaryArc| {
            // A disc that much of its circle bounds may hold a pole of the chart.
            let is_ringed = self.region.kind() == RegionKind::Annulus || k == Curvature::Positive;
            let distance = if is_ringed { CORE * (arc.radius - free.probe) } else { 0.0 };
            let shares = [0.0, 0.25, 0.5, 0.75, 1.0];
            shares.map(|share| arc.frame * k.polar(distance, arc.from + share * (arc.to - arc.from)))
        };
        self.region.sewn.arcs.iter().flat_map(in_disc).collect()
    }
}

#[derive(Clone)]
enum Piece {
    Arc(BoundaryArc),
    Wall([Point; 2]),
}

impl Piece {
    fn length(&self) -> f64 {
        match self {
            Self::Arc(arc) => (arc.to - arc.from) * arc.frame.curvature().sin(arc.radius),
            Self::Wall([from, to]) => from.distance(*to),
        }
    }

    /// Returns points from one end of the piece to the other, at most `step` apart.
    fn points(&self, step: f64) -> Vec<Point> {
        let count = (self.length() / step).ceil().max(1.0);
        let at = |share: f64| match self {
            Self::Arc(arc) => arc.point_at(arc.from + share * (arc.to - arc.from)),
            Self::Wall([from, to]) => from.lerp(*to, share),
        };
        (0..=count as u32).map(|point| at(f64::from(point) / count)).collect()
    }
}
