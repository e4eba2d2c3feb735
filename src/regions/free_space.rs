//! The wedges of every disc, kept up to date as discs arrive.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Neighbours, Wedge,
    cell::Cell,
    wedge::{self, Beyond, Exclusion, Link, Pole},
};
use crate::{
    geometry::{Curvature, Isometry, Point},
    progress::Progress,
    space::Tile,
};

/// Among fewer discs than this, many border a copy of the tile.
const FEW: usize = 1000;

/// A boundary arc: its disc, and the index of its first wedge there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ArcId {
    pub disc: u32,
    pub first: u32,
}

/// The translations met so far. Number 0 is the identity.
#[derive(Clone, Debug)]
struct Copies {
    /// Each with the number of its inverse.
    known: Vec<(Isometry, u32)>,
    by_centre: FxHashMap<[i64; 3], u32>,
}

impl Copies {
    /// Tile centres are at least 2 apart. The offset keeps their coordinates off the rounding boundaries.
    fn key(copy: &Isometry) -> [i64; 3] {
        copy.origin().to_array().map(|c| (c + 0.371_829).floor() as i64)
    }

    fn number(&mut self, copy: &Isometry) -> u32 {
        if let Some(&number) = self.by_centre.get(&Self::key(copy)) {
            return number;
        }
        let number = self.known.len() as u32;
        self.by_centre.insert(Self::key(copy), number);
        self.known.push((*copy, number));
        self.known[number as usize].1 = self.number(&copy.inverse());
        number
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FreeSpace {
    pub tile: Arc<Tile>,
    pub exclusion: Exclusion,
    pub neighbours: Neighbours,
    copies: Copies,
    /// The wedges of each disc, for as many discs as have been cut so far.
    cells: Vec<Vec<Wedge>>,
}

impl FreeSpace {
    /// Free space with no cell cut yet: call [`Self::cut_more`] until it is done.
    pub fn uncut(tile: &Arc<Tile>, radius: f64, centres: Vec<Point>) -> Self {
        let mut copies = Copies { known: Vec::new(), by_centre: FxHashMap::default() };
        copies.number(&Isometry::identity(tile.curvature));
        Self {
            tile: Arc::clone(tile),
            exclusion: Exclusion::new(tile.curvature, 2.0 * radius, tile.tolerance),
            cells: Vec::with_capacity(centres.len()),
            neighbours: Neighbours::new(tile, centres),
            copies,
        }
    }

    /// Cuts the cells of up to `count` more discs, and says whether there were any.
    pub fn cut_more(&mut self, count: usize) -> bool {
        let todo = self.cells.len()..self.len().min(self.cells.len().saturating_add(count));
        for disc in todo.clone() {
            let hull = self.hull(disc);
            self.cells.push(wedge::cut(&hull, &self.exclusion));
        }
        !todo.is_empty()
    }

    /// Cuts every cell at once.
    pub fn cut_all(&mut self, progress: &Progress) {
        let cut = |&disc: &usize| {
            let cell = Cell::of(disc, &self.neighbours);
            (disc, cell.is_inland().then(|| wedge::cut(&cell.hull, &self.exclusion)))
        };
        // Copies are numbered as they are met, so the cells that border one are left to this thread.
        let inland = |discs: &[usize]| -> Vec<_> {
            if self.len() < FEW {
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

    /// The wedge of `arc` that holds a point given in the frame of the arc's disc.
    pub fn wedge_at(&self, arc: ArcId, p: Point) -> Option<&Wedge> {
        let outside = p.truncate().length().atan2(p.z) >= self.inner_elevation();
        let angle = p.truncate().to_angle();
        self.wedges(arc).iter().find(|wedge| outside && wedge.spans(angle) && wedge.before_edge(p))
    }

    /// The angle from the z axis to the exclusion circle. On every curvature it grows with the distance.
    fn inner_elevation(&self) -> f64 {
        let Exclusion { k, radius, .. } = self.exclusion;
        k.sin(radius).atan2(k.cos(radius))
    }

    /// The boundary arc on the other side of a wedge's Voronoi edge, and the translation to its copy there.
    ///
    /// Where more than three cells meet, rounding may give one of them an edge of no length that the other lacks.
    pub fn across(&self, disc: u32, wedge: &Wedge) -> Option<(ArcId, Option<&Isometry>)> {
        let link = wedge.across.link()?;
        let (copy, inverse) = &self.copies.known[link.copy as usize];
        // Beside any other disc, a disc meets its own opposite on the projective plane at a vertex at most.
        if link.disc == disc && self.len() > 1 && self.tile.curvature == Curvature::Positive {
            return None;
        }
        let back = Beyond::Disc(Link { disc, copy: *inverse });
        // The two cells run along their edge in opposite senses, unless one is a mirror image.
        let opens = if link.copy != 0 && copy.mirrors() { wedge.opens } else { wedge.closes };
        let twins = self.cells[link.disc as usize].iter().filter(|twin| twin.across == back);
        let twin = twins.min_by_key(|twin| twin.opens != opens)?;
        Some((ArcId { disc: link.disc, first: twin.arc }, (link.copy != 0).then_some(copy)))
    }

    /// Whether a wedge is the first of the two that share its Voronoi edge, or the only one.
    pub(super) fn leads(&self, disc: u32, wedge: &Wedge) -> bool {
        let Some(link) = wedge.across.link() else { return wedge.wall().is_some() };
        (disc, link.copy) <= (link.disc, self.copies.known[link.copy as usize].1)
    }

    /// Adds a disc and cuts its cell. Returns the earlier discs whose cells must now be [`Self::recut`].
    pub fn push(&mut self, centre: Point) -> Vec<usize> {
        let disc = self.len();
        self.neighbours.push(centre);
        let hull = self.hull(disc);
        self.cells.push(wedge::cut(&hull, &self.exclusion));
        let mut stale: Vec<_> = hull.iter().filter_map(|pole| Some(pole.across.link()?.disc as usize)).collect();
        stale.retain(|&other| other != disc && !self.cells[other].is_empty());
        stale.sort_unstable();
        stale.dedup();
        stale
    }

    pub fn recut(&mut self, disc: usize) {
        let hull = self.hull(disc);
        self.cells[disc] = wedge::cut(&hull, &self.exclusion);
    }

    /// The Voronoi neighbours of a disc.
    fn hull(&mut self, disc: usize) -> Vec<Pole> {
        let Cell { mut hull, images } = Cell::of(disc, &self.neighbours);
        for pole in &mut hull {
            if let Beyond::Disc(link) = &mut pole.across
                && link.copy != 0
            {
                link.copy = self.copies.number(&self.tile.copy_for(&images, link.copy as usize));
            }
        }
        hull
    }
}
