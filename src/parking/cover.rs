//! The paper's fine stage: cover every region, choose a cover by area, and draw a point in it.
//!
//! A small polygon is covered by its fine disc. Every other region is covered in pieces, one ring sector a wedge.
//! A point counts only in the very region, or wedge, that its cover was made for. So each free point is reached in
//! exactly one way, however covers overlap, and the next disc is uniform.

use rand::RngExt;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Arriving, Random, weights::Weights};
use crate::{
    geometry::{Ball, Isometry, ORIGIN, Point},
    regions::{ArcId, FineDisc, FreeSpace, MAX_ARCS, Neighbours, Sector, Sewn},
};

/// One step of the preparation handles this many discs.
const DISCS_PER_STEP: usize = 128;

/// The part of the cover that a candidate was drawn from.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum CoverPart {
    Disc(Ball),
    Piece(Sector),
}

pub(super) struct Draw {
    pub candidate: Point,
    pub hit: bool,
    /// The part of the cover that the candidate came from, or `None` if it was drawn from the tile itself.
    pub patch: Option<CoverPart>,
}

/// The cover of the free space for discs of one size.
#[derive(Clone, Debug)]
pub(super) struct Cover {
    pub size: Arriving,
    free: FreeSpace,
    /// How many discs have had their arcs covered.
    covered: usize,
    /// Each polygon that has a fine disc takes a slot of `polygons`. `vacant` lists the unused slots, and `slots` gives
    /// the slot of each arc of those polygons.
    polygons: Vec<Option<(Sewn, Ball)>>,
    vacant: Vec<usize>,
    slots: FxHashMap<ArcId, usize>,
    /// The area of the fine disc in each slot.
    disc_areas: Weights,
    /// For each disc, the area of the pieces on those of its arcs that no fine disc covers.
    piece_areas: Weights,
}

impl Cover {
    pub fn new(discs: Neighbours, size: Arriving) -> Self {
        Self {
            size,
            free: FreeSpace::uncut(discs, size.radius),
            covered: 0,
            polygons: Vec::new(),
            vacant: Vec::new(),
            slots: FxHashMap::default(),
            disc_areas: Weights::default(),
            piece_areas: Weights::default(),
        }
    }

    /// Does some of the work that precedes the first draw. Returns false if none was left to do.
    pub fn prepare(&mut self) -> bool {
        if self.free.cut_more(DISCS_PER_STEP) {
            return true;
        }
        let todo = self.covered..self.free.len().min(self.covered + DISCS_PER_STEP);
        self.covered = todo.end;
        !todo.is_empty() && {
            self.cover(todo.collect());
            true
        }
    }

    /// The area sampled from, which is zero when no boundary arc is left.
    pub fn area(&self) -> f64 {
        let tile = &self.free.tile;
        match self.free.len() {
            _ if !self.free.fits => 0.0,
            0 => tile.coarse_disc().map_or(tile.area, |radius| tile.curvature.disc_area(radius)),
            _ => self.disc_areas.total() + self.piece_areas.total(),
        }
    }

    pub fn draw(&self, rng: &mut Random) -> Option<Draw> {
        let tile = &self.free.tile;
        let k = tile.curvature;
        let target = rng.random::<f64>() * self.area();
        if self.free.len() == 0 {
            let radius = tile.coarse_disc();
            let candidate = match radius {
                Some(radius) => k.sample_disc(k.chord2(radius), rng),
                None => tile.sample(rng),
            };
            let patch = radius.map(|radius| CoverPart::Disc(Ball { centre: ORIGIN, radius }));
            Some(Draw { candidate, hit: tile.contains(candidate), patch })
        } else if target < self.disc_areas.total() || self.piece_areas.total() == 0.0 {
            let (polygon, ball) = self.polygons.get(self.disc_areas.find(target))?.as_ref()?;
            let candidate = Isometry::translation(k, ball.centre) * k.sample_disc(k.chord2(ball.radius), rng);
            Some(Draw { candidate, hit: polygon.contains(&self.free, candidate), patch: Some(CoverPart::Disc(*ball)) })
        } else {
            let disc = self.piece_areas.find(target - self.disc_areas.total());
            let pieces: Vec<_> = self.pieces(disc).collect();
            let mut rest = rng.random::<f64>() * pieces.iter().map(|(_, sector)| sector.area()).sum::<f64>();
            let (wedge, sector) = pieces.iter().find(|(_, sector)| {
                rest -= sector.area();
                rest < 0.0
            })?;
            let local = sector.sample(rng);
            Some(Draw {
                candidate: sector.frame * local,
                hit: wedge.before_edge(local) && tile.is_within_walls(sector.frame * local),
                patch: Some(CoverPart::Piece(*sector)),
            })
        }
    }

    /// Finds a disc that a new one at `centre` would overlap, and the centre of that copy. It uses distances only, so
    /// it is a check on the regions.
    pub fn blocker(&self, centre: Point) -> Option<(usize, Point)> {
        let (discs, tile) = (&self.free.neighbours, &self.free.tile);
        let body = if self.free.len() == 0 { 0.0 } else { discs.radii.of(0) - discs.extent(0) };
        discs.within(centre, body + self.size.radius - tile.tolerance).first().copied()
    }

    /// Takes in a new disc, and covers the regions around it afresh.
    pub fn add(&mut self, centre: Point, radius: f64) {
        let stale = self.free.push(centre, radius);
        let mut changed = vec![self.free.len() - 1];
        for &disc in &stale {
            let slots: Vec<_> = self.free.arcs_of(disc).filter_map(|arc| self.slots.get(&arc).copied()).collect();
            for slot in slots {
                let Some((polygon, _)) = self.polygons[slot].take() else { continue };
                for arc in &polygon.arcs {
                    self.slots.remove(&arc.id);
                    changed.push(arc.id.disc as usize);
                }
                self.disc_areas.set(slot, 0.0);
                self.vacant.push(slot);
            }
        }
        for &disc in &stale {
            self.free.recut(disc);
        }
        changed.extend(stale);
        self.covered = self.free.len();
        self.cover(changed);
    }

    /// Gives a fine disc to each polygon at these discs that can have one, and weighs the rest in pieces.
    fn cover(&mut self, mut discs: Vec<usize>) {
        discs.sort_unstable();
        discs.dedup();
        let arcs: Vec<_> = discs.iter().flat_map(|&disc| self.free.arcs_of(disc)).collect();
        // `bare_arcs` has the arcs of regions just found to get no fine disc, so that such a region is not walked again
        // from each of its arcs.
        let (mut bare_arcs, mut walked) = (FxHashSet::default(), Vec::new());
        for start in arcs {
            if self.slots.contains_key(&start) || bare_arcs.contains(&start) {
                continue;
            }
            walked.clear();
            walked.push(start);
            let sewn = Sewn::from_arc(&self.free, start, |arc| {
                walked.push(arc);
                walked.len() <= MAX_ARCS && !bare_arcs.contains(&arc)
            });
            let ball =
                sewn.as_ref().and_then(|polygon| FineDisc::of(polygon, polygon.area(&self.free), &self.free).used());
            let (Some(polygon), Some(ball)) = (sewn, ball) else {
                bare_arcs.extend(walked.iter().copied());
                continue;
            };
            let slot = self.vacant.pop().unwrap_or_else(|| {
                self.polygons.push(None);
                self.polygons.len() - 1
            });
            for arc in &polygon.arcs {
                self.slots.insert(arc.id, slot);
                discs.push(arc.id.disc as usize);
            }
            self.disc_areas.set(slot, self.free.tile.curvature.disc_area(ball.radius));
            self.polygons[slot] = Some((polygon, ball));
        }
        discs.sort_unstable();
        discs.dedup();
        for disc in discs {
            let area = self.pieces(disc).fold(0.0, |sum, (_, sector)| sum + sector.area());
            self.piece_areas.set(disc, area);
        }
    }

    fn pieces(&self, disc: usize) -> impl Iterator<Item = (&crate::regions::Wedge, Sector)> {
        let frame = self.free.frame(disc);
        let bare = self.free.arcs_of(disc).filter(|arc| !self.slots.contains_key(arc));
        bare.flat_map(|arc| self.free.wedges(arc))
            .map(move |wedge| (wedge, wedge.sector(frame, self.free.exclusion_radius(disc))))
    }
}
