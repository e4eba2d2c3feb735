//! The wedges of every disc, kept up to date as discs arrive.

use std::{f64::consts::PI, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    Neighbours, Radii, Wedge,
    cell::{VoronoiCell, wall_borders},
    floors::{self, Floor},
    outline::{Beyond, Link, Outline},
    wedge::{self, ExclusionRadius},
};
use crate::{
    geometry::{Curvature, Isometry, Point},
    maths,
    progress::Progress,
    space::{Tile, box_of},
};

/// With fewer discs than this, so many cells border a copy of the tile that all are cut on one thread.
const FEW_DISCS: usize = 1000;
/// An edge that spans a smaller angle than this is really a vertex, widened by rounding.
const NO_SPAN: f64 = 1e-9;

/// A boundary arc: its disc, and the index of its first wedge there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ArcId {
    pub disc: u32,
    pub first: u32,
}

/// The translations met so far. Number 0 is the identity.
#[derive(Clone, Debug)]
struct Copies {
    /// Each translation is stored with the number of its inverse.
    known: Vec<(Isometry, u32)>,
    by_centre: FxHashMap<[i64; 3], u32>,
}

impl Copies {
    fn number(&mut self, copy: &Isometry) -> u32 {
        if let Some(&number) = self.by_centre.get(&box_of(copy.origin())) {
            return number;
        }
        let number = self.known.len() as u32;
        self.by_centre.insert(box_of(copy.origin()), number);
        self.known.push((*copy, number));
        self.known[number as usize].1 = self.number(&copy.inverse());
        number
    }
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
    copies: Copies,
    /// The wedges of each disc, for as many discs as have been cut so far.
    cells: Vec<Vec<Wedge>>,
}

impl FreeSpace {
    /// Makes free space with no cell cut yet. Call [`Self::cut_all`], or [`Self::cut_more`] until it returns false.
    pub fn uncut(neighbours: Neighbours, probe: f64) -> Self {
        let room = neighbours.tile.room_for(probe);
        let (fits, tile) = (room.is_some(), room.unwrap_or_else(|| Arc::clone(&neighbours.tile)));
        let mut copies = Copies { known: Vec::new(), by_centre: FxHashMap::default() };
        copies.number(&Isometry::identity(tile.curvature));
        let common = match neighbours.radii {
            Radii::Equal(radius) => Some(ExclusionRadius::new(tile.curvature, radius + probe, tile.tolerance)),
            Radii::Each(_) => None,
        };
        Self { tile, fits, probe, common, cells: Vec::new(), neighbours, copies }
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

    /// Cuts the cells of up to `count` more discs. Returns false if all had been cut already.
    pub fn cut_more(&mut self, count: usize) -> bool {
        let todo = self.cells.len()..self.len().min(self.cells.len().saturating_add(count));
        for disc in todo.clone() {
            let outline = self.outline(disc);
            self.cells.push(self.cut(disc, &outline));
        }
        !todo.is_empty()
    }

    /// Cuts every cell at once.
    pub fn cut_all(&mut self, progress: &Progress) {
        let cut = |&disc: &usize| {
            let cell = self.voronoi_cell(disc);
            (disc, cell.is_inland().then(|| self.cut(disc, &cell.outline)))
        };
        // Copies are numbered as they are met, so the cells that border one are left to this thread.
        let inland = |discs: &[usize]| -> Vec<_> {
            if self.len() < FEW_DISCS {
                discs.iter().map(|&disc| (disc, None)).collect()
            } else {
                discs.iter().map(cut).collect()
            }
        };
        let batches = self.neighbours.in_batches(progress, inland);
        self.cells = vec![Vec::new(); self.len()];
        for (disc, wedges) in batches.into_iter().flatten() {
            match wedges {
                Some(wedges) => self.cells[disc] = wedges,
                None => self.recut(disc),
            }
        }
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
        let outside = maths::atan2(p.truncate().length(), p.z) >= self.inner_elevation(arc.disc as usize);
        let angle = maths::angle_of(p.truncate());
        self.wedges(arc).iter().find(|wedge| outside && wedge.spans(angle) && wedge.before_edge(p))
    }

    /// The angle from the z axis to the exclusion circle. On every curvature it grows with the distance.
    fn inner_elevation(&self, disc: usize) -> f64 {
        let (k, radius) = (self.tile.curvature, self.exclusion_radius(disc));
        maths::atan2(k.sin(radius), k.cos(radius))
    }

    /// The boundary arc on the other side of a wedge's Voronoi edge, and the translation to its copy there.
    ///
    /// Where more than three cells meet, rounding may give one of them an edge of no length that the other lacks.
    pub fn across(&self, disc: u32, wedge: &Wedge) -> Option<(ArcId, Option<&Isometry>)> {
        let link = wedge.border.across.link()?;
        let (copy, inverse) = &self.copies.known[link.copy as usize];
        // On the projective plane, a disc often meets its own opposite at just a vertex.
        if self.is_own_opposite(disc, link) && wedge.to - wedge.from < NO_SPAN && !wedge.opens && !wedge.closes {
            return None;
        }
        let back = Beyond::Disc(Link { disc, copy: *inverse });
        let mut twins = self.cells[link.disc as usize].iter().filter(|twin| twin.border.across == back).peekable();
        let mut twin = twins.next()?;
        if twins.peek().is_some() {
            // The two discs share several wedges, because their edge is free in two places or they have two edges. The
            // right twin is the one with the same middle.
            let (k, angle) = (self.tile.curvature, (wedge.from + wedge.to) / 2.0);
            let middle = self.frame(disc as usize) * k.polar(wedge.outer(k, angle), angle);
            let angle = maths::angle_of(((*copy * self.frame(link.disc as usize)).inverse() * middle).truncate());
            twin = twins.chain([twin]).min_by(|a, b| a.misses_by(angle).total_cmp(&b.misses_by(angle)))?;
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
        (disc, link.copy) <= (link.disc, self.copies.known[link.copy as usize].1)
    }

    /// Adds a disc and cuts its cell. Returns the earlier discs whose cells must now be [`Self::recut`].
    pub fn push(&mut self, centre: Point, radius: f64) -> Vec<usize> {
        let disc = self.len();
        self.neighbours.push(centre, radius);
        let outline = self.outline(disc);
        self.cells.push(self.cut(disc, &outline));
        // A disc behind a floor can lose free space to a neighbour that it meets only in the margin.
        let (own, has_margin) = (&*self.neighbours.tile, self.neighbours.tile.margin(self.probe) > 0.0);
        let whole = || VoronoiCell::of(disc, &self.neighbours, wall_borders([own; 2], centre)).outline;
        let outline = if has_margin { whole() } else { outline };
        let mut stale: Vec<_> =
            outline.0.iter().filter_map(|side| Some(side.border.across.link()?.disc as usize)).collect();
        stale.retain(|&other| other != disc && !self.cells[other].is_empty());
        stale.sort_unstable();
        stale.dedup();
        stale
    }

    pub fn recut(&mut self, disc: usize) {
        let outline = self.outline(disc);
        self.cells[disc] = self.cut(disc, &outline);
    }

    fn voronoi_cell(&self, disc: usize) -> VoronoiCell {
        let walls = wall_borders([&self.neighbours.tile, &self.tile], self.neighbours.centres()[disc]);
        VoronoiCell::of(disc, &self.neighbours, walls)
    }

    fn cut(&self, disc: usize, outline: &Outline) -> Vec<Wedge> {
        let wedges = if self.fits { wedge::cut(outline, &self.exclusion(disc)) } else { Vec::new() };
        match self.floors(disc).collect::<Vec<_>>()[..] {
            [] => wedges,
            ref floors => floors::clip(&wedges, floors, self.exclusion_radius(disc), self.tile.tolerance),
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
        let exclusion = self.exclusion(disc);
        if wedge.floor.is_none() {
            return wedge.area(&exclusion);
        }
        let [from, to] = self.flat_base(disc, wedge).map(Point::truncate);
        let behind_floor = from.perp_dot(to) - (wedge.to - wedge.from) * maths::squared(exclusion.radius);
        (wedge.area(&exclusion) - behind_floor / 2.0).max(0.0)
    }

    fn outline(&mut self, disc: usize) -> Outline {
        let VoronoiCell { mut outline, images } = self.voronoi_cell(disc);
        for side in &mut outline.0 {
            if let Beyond::Disc(link) = &mut side.border.across
                && link.copy != 0
            {
                link.copy = self.copies.number(&self.tile.copy_for(&images, link.copy as usize));
            }
        }
        outline
    }
}
