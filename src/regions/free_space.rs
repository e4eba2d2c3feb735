//! The wedges of every disc, and the ways from one to another.

use std::{
    f64::consts::PI,
    sync::{Arc, Mutex, PoisonError},
};

use super::{
    CutCell, Loneliest, Neighbours, Radii, Wedge,
    cell::{VoronoiCell, wall_borders},
    copies::Copies,
    floors::{self, Floor},
    outline::{Beyond, Link, Outline},
    tree::{Member, Node},
    vicinity::Vicinity,
    wedge::{self, ExclusionRadius},
};
use crate::{
    geometry::{Curvature, Isometry, Point},
    maths,
    progress::Progress,
    space::Tile,
};

/// An edge that spans a smaller angle than this is really a vertex, widened by rounding.
const NO_SPAN: f64 = 1e-9;
/// A wedge that misses a vertex by a larger angle than this is at another place altogether.
const ELSEWHERE: f64 = 1e-3;

/// A boundary arc: its disc, and the index of its first wedge there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ArcId {
    pub disc: u32,
    pub first: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct FreeSpace {
    /// This is the part of the discs' tile that the probe's centre may be in, if `fits` says that there is any.
    pub tile: Arc<Tile>,
    pub fits: bool,
    /// The radius of the disc that asks for room.
    pub probe: f64,
    /// The exclusion radius of every disc, if the discs are equal.
    common: Option<ExclusionRadius>,
    pub neighbours: Neighbours,
    pub(super) copies: Copies,
    /// The wedges of each disc, for as many discs as have been cut so far.
    pub(super) cells: Vec<CutCell>,
    /// This is known if all cells were cut at once, and are those of the bare centres.
    pub loneliest: Option<Loneliest>,
}

/// What one thread has found of the cells of some discs, beside their wedges.
#[derive(Default)]
struct Batch {
    /// Copies of the tile are numbered as they are met, so the cells that border one are left for a single thread to cut.
    coastal: Vec<(Member, VoronoiCell)>,
    loneliest: Option<Loneliest>,
}

impl FreeSpace {
    /// Finds where a disc of radius `probe`, in the tile's units, could be centred.
    pub fn of(neighbours: Neighbours, probe: f64, progress: &Progress) -> Self {
        progress.begin("finding free space");
        let mut free = Self::uncut(neighbours, probe);
        let cells = Mutex::new(vec![CutCell::default(); free.len()]);
        let batches = free.neighbours.in_batches(progress, |leaves| free.cut_batch(leaves, &cells));
        free.cells = cells.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut wedges = Vec::new();
        for batch in batches {
            for (disc, mut cell) in batch.coastal {
                free.copies.name_in(&mut cell, &free.tile);
                free.cut(disc, &cell.outline, &mut wedges);
                free.cells[disc.index] = CutCell::alone(&wedges);
            }
            free.loneliest = Loneliest::of(free.loneliest, batch.loneliest);
        }
        let are_cells_bare =
            free.common.is_some() && free.neighbours.tile.margin(probe) == 0.0 && !free.tile.is_field();
        free.loneliest.take_if(|_| !are_cells_bare);
        free
    }

    /// Cuts the cells of some leaves, and puts their wedges into `cells`.
    fn cut_batch(&self, leaves: &[&Node], cells: &Mutex<Vec<CutCell>>) -> Batch {
        let (mut cut, mut block) = (Vec::new(), Vec::new());
        let (mut cell, mut wedges, mut batch) = (VoronoiCell::default(), Vec::new(), Batch::default());
        for leaf in leaves {
            let vicinity = VoronoiCell::vicinity_of(leaf, &self.neighbours);
            for &disc in leaf.members() {
                self.find_cell(disc, &vicinity, &mut cell);
                let own = Loneliest { disc: disc.index, cot: cell.farthest.1 };
                batch.loneliest = Loneliest::of(batch.loneliest, Some(own));
                if self.exclusion(disc.index).holds(own.cot) {
                    continue;
                } else if cell.is_inland() {
                    self.cut(disc, &cell.outline, &mut wedges);
                    cut.push((disc.index, block.len()..block.len() + wedges.len()));
                    block.extend_from_slice(&wedges);
                } else {
                    batch.coastal.push((disc, std::mem::take(&mut cell)));
                }
            }
        }
        let block = Arc::new(block.into_boxed_slice());
        let mut cells = cells.lock().unwrap_or_else(PoisonError::into_inner);
        cut.into_iter().for_each(|(disc, within)| cells[disc] = CutCell::part_of(&block, within));
        batch
    }

    /// Makes free space with no cell cut yet.
    pub(super) fn uncut(neighbours: Neighbours, probe: f64) -> Self {
        let room = neighbours.tile.room_for(probe);
        let (fits, tile) = (room.is_some(), room.unwrap_or_else(|| Arc::clone(&neighbours.tile)));
        let copies = Copies::new(tile.curvature);
        let common = match neighbours.radii {
            Radii::Equal(radius) => Some(ExclusionRadius::new(tile.curvature, radius + probe, tile.tolerance)),
            Radii::Each(_) => None,
        };
        Self { tile, fits, probe, common, cells: Vec::new(), neighbours, copies, loneliest: None }
    }

    /// Says whether there is no free space at all.
    pub fn is_none(&self) -> bool {
        if self.len() == 0 { !self.fits } else { self.cells.iter().all(|cell| cell.is_empty()) }
    }

    /// How near the probe's centre may come to that of a disc.
    pub fn exclusion_radius(&self, disc: usize) -> f64 {
        self.neighbours.radii.of(disc) + self.probe
    }

    pub fn exclusion(&self, disc: usize) -> ExclusionRadius {
        self.common.unwrap_or_else(|| {
            ExclusionRadius::new(self.tile.curvature, self.exclusion_radius(disc), self.tile.tolerance)
        })
    }

    pub fn len(&self) -> usize {
        self.neighbours.centres().len()
    }

    /// The frame in which a disc's wedges are given.
    pub fn frame(&self, disc: usize) -> Isometry {
        Isometry::translation(self.tile.curvature, self.neighbours.centres()[disc])
    }

    pub fn cell(&self, disc: usize) -> &[Wedge] {
        &self.cells[disc]
    }

    pub fn arcs_of(&self, disc: usize) -> impl Iterator<Item = ArcId> {
        self.cells[disc].chunk_by(|a, b| a.arc == b.arc).map(move |run| ArcId { disc: disc as u32, first: run[0].arc })
    }

    /// The wedges that stand on a boundary arc.
    pub fn wedges(&self, arc: ArcId) -> &[Wedge] {
        let rest = &self.cells[arc.disc as usize][arc.first as usize..];
        &rest[..rest.iter().take_while(|wedge| wedge.arc == arc.first).count()]
    }

    /// Finds the wedge of `arc` that holds a point given in the frame of the arc's disc. Floors are left to the caller.
    pub fn wedge_at(&self, arc: ArcId, p: Point) -> Option<&Wedge> {
        let angle = self.exclusion(arc.disc as usize).spares(p).then(|| maths::angle_of(p.truncate()))?;
        self.wedges(arc).iter().find(|wedge| wedge.before_edge(p) && wedge.spans(angle))
    }

    /// The boundary arc on the other side of a wedge's Voronoi edge, and the translation to its copy there.
    ///
    /// Where more than three cells meet, rounding may give one of them an edge of no length that the other lacks.
    pub fn across(&self, disc: u32, wedge: &Wedge) -> Option<(ArcId, Option<&Isometry>)> {
        let link = wedge.border.across.link()?;
        let copy = self.copies.get(link.copy);
        let is_vertex = wedge.to - wedge.from < NO_SPAN && !wedge.opens && !wedge.closes;
        // On the projective plane, a disc often meets its own opposite at just a vertex.
        if is_vertex && self.is_own_opposite(disc, link) {
            return None;
        }
        let back = Beyond::Disc(Link { disc, copy: self.copies.inverse(link.copy) });
        let mut twins = self.cells[link.disc as usize].iter().filter(|twin| twin.border.across == back).peekable();
        let mut twin = twins.next()?;
        if is_vertex || twins.peek().is_some() {
            // The two discs may meet in several places, because their edge is free in two or they have two edges. The
            // right twin is the one with the same middle.
            let (k, angle) = (self.tile.curvature, (wedge.from + wedge.to) / 2.0);
            let middle = self.frame(disc as usize) * k.polar(wedge.outer(k, angle), angle);
            let angle = maths::angle_of(((*copy * self.frame(link.disc as usize)).inverse() * middle).truncate());
            twin = twins.chain([twin]).min_by(|a, b| a.misses_by(angle).total_cmp(&b.misses_by(angle)))?;
            if is_vertex && twin.misses_by(angle) > ELSEWHERE {
                return None;
            }
        }
        Some((ArcId { disc: link.disc, first: twin.arc }, (link.copy != 0).then_some(copy)))
    }

    fn is_own_opposite(&self, disc: u32, link: Link) -> bool {
        link.disc == disc && self.tile.curvature == Curvature::Positive
    }

    /// Whether a wedge is the first of the two that share its Voronoi edge, or the only one. This lets a caller visit
    /// each edge once.
    pub(super) fn leads(&self, disc: u32, wedge: &Wedge) -> bool {
        let Some(link) = wedge.border.across.link() else { return wedge.wall().is_some() };
        if self.is_own_opposite(disc, link) {
            // The wedge's twin is half a turn on, unless the wedge goes all round. Adding 1 keeps the line that parts
            // first from second off the axes, where typed centres often lie.
            return wedge.to - wedge.from > PI || maths::sin((wedge.from + wedge.to) / 2.0 + 1.0) > 0.0;
        }
        (disc, link.copy) <= (link.disc, self.copies.inverse(link.copy))
    }

    pub(super) fn find_cell(&self, disc: Member, vicinity: &Vicinity, cell: &mut VoronoiCell) {
        cell.find(disc, vicinity, wall_borders([&self.neighbours.tile, &self.tile], disc.point));
    }

    /// Fills `wedges` with those of a disc whose cell has this outline.
    pub(super) fn cut(&self, disc: Member, outline: &Outline, wedges: &mut Vec<Wedge>) {
        if !self.fits {
            return wedges.clear();
        }
        wedge::cut(outline, &self.exclusion(disc.index), wedges);
        let floors: Vec<_> = Floor::all_before(&self.tile, disc.point).collect();
        if !floors.is_empty() {
            *wedges = floors::clip(wedges, &floors, self.exclusion_radius(disc.index), self.tile.tolerance);
        }
    }

    pub(super) fn floors(&self, disc: usize) -> impl Iterator<Item = Floor> {
        Floor::all_before(&self.tile, self.neighbours.centres()[disc])
    }

    /// Returns the distance from a disc to where one of its wedges starts, in the direction `angle`.
    pub fn inner(&self, disc: usize, wedge: &Wedge, angle: f64) -> f64 {
        let radius = self.exclusion_radius(disc);
        let floor = wedge.floor.and_then(|wall| self.floors(disc).find(|floor| floor.wall == wall));
        floor.map_or(radius, |floor| {
            let distance = Curvature::Flat.acot(floor.pole.dot(maths::unit_at(angle)).max(0.0));
            distance.min(wedge.outer(Curvature::Flat, angle)).max(radius)
        })
    }

    /// Returns the two ends of what a wedge stands on, in its disc's frame. The surface must be flat.
    pub fn flat_base(&self, disc: usize, wedge: &Wedge) -> [Point; 2] {
        [wedge.from, wedge.to].map(|angle| Curvature::Flat.polar(self.inner(disc, wedge, angle), angle))
    }

    pub fn area_of(&self, disc: usize, wedge: &Wedge) -> f64 {
        self.area_with_ends(disc, wedge, wedge.end_cots())
    }

    /// Returns a wedge's area, given the cotangents of the distances to the two ends of its edge.
    pub(super) fn area_with_ends(&self, disc: usize, wedge: &Wedge, cots: [f64; 2]) -> f64 {
        let exclusion = self.exclusion(disc);
        let from_circle = wedge.area(&exclusion, cots);
        if wedge.floor.is_none() {
            return from_circle;
        }
        let [from, to] = self.flat_base(disc, wedge).map(Point::truncate);
        let behind_floor = from.perp_dot(to) - (wedge.to - wedge.from) * maths::squared(exclusion.radius);
        (from_circle - behind_floor / 2.0).max(0.0)
    }
}
