//! Holds the boundary of one region, and tells what follows from that alone.

use super::{ArcId, FreeSpace, RegionKind, WallStretch};
use crate::{
    geometry::{Isometry, Point},
    space::Tile,
};

/// A stretch of an exclusion circle that borders free space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundaryArc {
    pub id: ArcId,
    /// The frame of the copy of its disc that borders this copy of the region.
    pub frame: Isometry,
    pub radius: f64,
    pub from: f64,
    pub to: f64,
    /// Whether the arc has ends, rather than being a whole circle.
    pub cut: bool,
    /// A bare arc has no length, and is no part of the boundary. It only holds wedges that all stand on floors.
    pub is_bare: bool,
    /// Which of its region's boundary loops the arc is part of, counted from 0.
    pub in_loop: u32,
    /// The numbers, in its region, of the arcs that follow on at its two ends, perhaps after a stretch of wall.
    pub(super) joins: [u32; 2],
}

impl BoundaryArc {
    pub fn point_at(&self, angle: f64) -> Point {
        self.frame * self.frame.curvature().polar(self.radius, angle)
    }

    /// Returns the arc's two ends, or none if it is a whole circle.
    pub fn ends(&self) -> impl Iterator<Item = Point> {
        [self.from, self.to].into_iter().filter(|_| self.cut).map(|angle| self.point_at(angle))
    }
}

/// One end of an arc: the arc's number in its region, and whether it is the end at which the arc closes.
#[derive(Clone, Copy, Debug)]
pub(super) struct ArcEnd {
    pub arc: usize,
    pub closes: bool,
}

/// One region, laid out in one piece on the covering surface.
#[derive(Clone, Debug)]
pub(crate) struct Sewn {
    pub arcs: Vec<BoundaryArc>,
    pub walls: Vec<WallStretch>,
    pub euler: i64,
    pub loops: usize,
    pub orientable: bool,
    /// A translation that some closed path inside the region amounts to, and its length.
    pub translation: Option<Box<(Isometry, f64)>>,
}

impl Sewn {
    /// Returns the one region of a surface that has no disc on it.
    pub fn whole_surface(tile: &Tile) -> Self {
        let walls: Vec<_> = (0..tile.rim_count()).map(|rim| WallStretch::whole(tile, rim)).collect();
        let seam = tile.edges.iter().find(|edge| !edge.is_wall).filter(|_| !walls.is_empty());
        Self {
            arcs: Vec::new(),
            euler: tile.euler(),
            loops: walls.len(),
            walls,
            orientable: tile.is_orientable(),
            translation: seam.map(|seam| Box::new((seam.back.inverse(), seam.back.translation_length()))),
        }
    }

    pub fn kind(&self) -> RegionKind {
        match self.euler {
            _ if self.loops == 0 => RegionKind::Other,
            1 => RegionKind::Polygon,
            0 if !self.orientable => RegionKind::Moebius,
            0 if self.translation.is_some() => RegionKind::Strip,
            0 => RegionKind::Annulus,
            _ => RegionKind::Other,
        }
    }

    /// Counts the arcs that are part of the boundary, which the bare ones are not.
    pub fn arc_count(&self) -> usize {
        self.arcs.iter().filter(|arc| !arc.is_bare).count()
    }

    /// Returns the translation that maps a strip to itself, and its length.
    pub fn period(&self) -> Option<(Isometry, f64)> {
        self.translation.as_deref().copied().filter(|_| self.kind() == RegionKind::Strip)
    }

    /// Returns the points at which the region's boundary turns sharply. Those between two arcs come twice.
    pub fn vertices(&self, free: &FreeSpace) -> impl Iterator<Item = Point> {
        let ends = self.arcs.iter().flat_map(BoundaryArc::ends);
        ends.chain(self.walls.iter().flat_map(|stretch| stretch.corners(&free.tile)))
    }

    /// Lists the pieces of wall that the wedges of `arc` lie against or stand on. Each has the boundary loop that it is
    /// part of, and its ends in the frame of the arc's disc.
    pub fn walls_at(&self, free: &FreeSpace, arc: &BoundaryArc) -> impl Iterator<Item = (u32, [Point; 2])> {
        let disc = arc.id.disc as usize;
        let pieces = free.wedges(arc.id).iter().flat_map(move |wedge| {
            let floor = wedge.floor.map(|wall| (usize::from(wall), free.flat_base(disc, wedge)));
            wedge.wall().map(|wall| (wall, wedge.flat_edge())).into_iter().chain(floor)
        });
        pieces.filter_map(move |(wall, [from, to])| {
            let place = free.tile.on_rim(wall, free.frame(disc) * from.midpoint(to))?;
            let stretch = self.walls.iter().find(|stretch| stretch.holds(&free.tile, place));
            Some((stretch.map_or(arc.in_loop, |stretch| stretch.in_loop), [from, to]))
        })
    }

    /// Says whether the region has at least this area. It measures no more wedges than it takes to know.
    pub fn has_area(&self, least: f64, free: &FreeSpace) -> bool {
        let mut so_far = 0.0;
        self.arcs.iter().any(|arc| {
            free.wedges(arc.id).iter().any(|wedge| {
                so_far += free.area_of(arc.id.disc as usize, wedge);
                so_far >= least
            })
        })
    }

    /// Whether `p` lies in this very copy of the region.
    pub fn contains(&self, free: &FreeSpace, p: Point) -> bool {
        let seen_from_discs = || self.arcs.iter().map(|arc| (arc.id, arc.frame.inverse() * p));
        // Nearly every point that misses a polygon is too near one of its discs, which shows with no look at a wedge.
        free.tile.is_within_walls(p)
            && seen_from_discs().all(|(arc, p)| free.exclusion(arc.disc as usize).spares(p))
            && seen_from_discs().any(|(arc, p)| free.wedge_at(arc, p).is_some())
    }
}
