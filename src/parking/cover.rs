//! The paper's fine stage: cover every region, choose a cover by area, and draw a point in it.
//!
//! A small polygon is covered by its fine disc. Every other region is covered in pieces, one ring sector a wedge.
//! A point counts only in the very region, or wedge, that its cover was made for. So each free point is reached in
//! exactly one way, however covers overlap, and the next disc is uniform.

use rand::RngExt;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Arriving, Random, discs::Discs, polygons::Polygons, weights::Weights};
use crate::{
    geometry::{Ball, Isometry, ORIGIN, Point},
    regions::{ArcId, FineDisc, Neighbours, Sector, ShrinkingSpace, Wedge},
};

/// One step of the preparation indexes `INDEXED_PER_STEP` discs, or cuts or covers the cells of `DISCS_PER_STEP`.
const INDEXED_PER_STEP: usize = 1024;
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
    free: ShrinkingSpace,
    /// How many discs have had their arcs covered.
    covered: usize,
    polygons: Polygons,
    /// For each disc, the area of the pieces on those of its arcs that no fine disc covers.
    piece_areas: Weights,
    changes: Changes,
}

/// What has yet to be covered afresh. Between discs it is empty, and is kept so that its memory can be used again.
#[derive(Clone, Debug, Default)]
struct Changes {
    /// The regions at `arcs` are to be sewn, and the pieces at `discs` to be weighed.
    arcs: Vec<ArcId>,
    discs: Vec<usize>,
    /// These arcs are of regions that were just found to get no fine disc, so such a region is not walked again from
    /// each of its arcs.
    ruled_out: FxHashSet<ArcId>,
    /// These are the arcs that the present walk has passed.
    walked: Vec<ArcId>,
}

impl Cover {
    /// Makes a cover from an index that has no discs yet. [`Self::prepare`] takes them in.
    pub fn new(discs: Neighbours, size: Arriving) -> Self {
        Self {
            size,
            free: ShrinkingSpace::new(discs, size.radius),
            covered: 0,
            polygons: Polygons::default(),
            piece_areas: Weights::default(),
            changes: Changes::default(),
        }
    }

    /// Does some of the work that precedes the first draw. Returns false if none was left to do.
    pub fn prepare(&mut self, discs: &Discs) -> bool {
        let unknown = self.free.len()..discs.len().min(self.free.len() + INDEXED_PER_STEP);
        unknown.clone().for_each(|disc| self.free.index(discs.centres()[disc], discs.tile_radius(disc)));
        if !unknown.is_empty() || self.free.cut_more(DISCS_PER_STEP) {
            return true;
        }
        let todo = self.covered..self.free.len().min(self.covered + DISCS_PER_STEP);
        self.covered = todo.end;
        if todo.is_empty() {
            return false;
        }
        let arcs = todo.clone().flat_map(|disc| self.free.arcs_of(disc)).collect();
        self.cover(Changes { arcs, discs: todo.collect(), ..Changes::default() });
        true
    }

    /// The area sampled from, which is zero when no boundary arc is left.
    pub fn area(&self) -> f64 {
        let tile = &self.free.tile;
        match self.free.len() {
            _ if !self.free.fits => 0.0,
            0 => tile.coarse_disc().map_or(tile.area, |radius| tile.curvature.disc_area(radius)),
            _ => self.polygons.area() + self.piece_areas.total(),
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
        } else if target < self.polygons.area() || self.piece_areas.total() == 0.0 {
            let (polygon, ball) = self.polygons.at(target)?;
            let candidate = Isometry::translation(k, ball.centre) * k.sample_disc(k.chord2(ball.radius), rng);
            Some(Draw { candidate, hit: polygon.contains(&self.free, candidate), patch: Some(CoverPart::Disc(*ball)) })
        } else {
            let disc = self.piece_areas.find(target - self.polygons.area());
            let mut pieces = Vec::with_capacity(self.free.cell(disc).len());
            self.pieces(disc).for_each(|piece| pieces.push(piece));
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

    /// Takes in a new disc, and covers afresh the regions that it changes.
    pub fn add(&mut self, centre: Point, radius: f64) {
        let recut = self.free.push(centre, radius);
        self.covered = self.free.len();
        let mut changes = std::mem::take(&mut self.changes);
        changes.discs.push(self.covered - 1);
        changes.arcs.extend(self.free.arcs_of(self.covered - 1));
        for (disc, before) in recut {
            self.compare_arcs(disc, &before, &mut changes);
        }
        self.cover(changes);
    }

    /// Compares a disc's arcs with those that it had `before`, and notes what changed. A polygon that has lost an arc
    /// is dropped, and one that has kept it learns its new number.
    fn compare_arcs(&mut self, disc: usize, before: &[Wedge], changes: &mut Changes) {
        let first_new = changes.arcs.len();
        changes.arcs.extend(self.free.arcs_of(disc));
        let mut kept = Vec::new();
        let mut has_changed = false;
        for wedges in before.chunk_by(|a, b| a.arc == b.arc) {
            let old = ArcId { disc: disc as u32, first: wedges[0].arc };
            let is_same = |&arc: &ArcId| {
                let now = self.free.wedges(arc);
                now.len() == wedges.len() && now.iter().zip(wedges).all(|(a, b)| a.is_like(b))
            };
            if let Some(index) = changes.arcs[first_new..].iter().position(is_same) {
                let new = changes.arcs.remove(first_new + index);
                kept.extend((new != old).then_some((old, new)));
            } else {
                has_changed = true;
                changes.discs.extend(self.polygons.remove(old));
            }
        }
        self.polygons.renumber(&kept);
        changes.discs.extend((has_changed || changes.arcs.len() > first_new).then_some(disc));
    }

    /// Gives a fine disc to each polygon at the changed arcs that can have one, and weighs the rest in pieces.
    fn cover(&mut self, mut changes: Changes) {
        let Changes { arcs, discs, ruled_out, walked } = &mut changes;
        for start in arcs.drain(..) {
            if self.polygons.has(start) || ruled_out.contains(&start) {
                continue;
            }
            let is_ruled_out = self.free.rules_out(start, |arc| ruled_out.contains(&arc), walked);
            let sewn = (!is_ruled_out).then(|| self.free.small_region(start)).flatten();
            match sewn.and_then(|sewn| Some((FineDisc::of(&sewn, &self.free).used()?, sewn))) {
                Some((ball, sewn)) => {
                    discs.extend(sewn.arcs.iter().map(|arc| arc.id.disc as usize));
                    self.polygons.insert(sewn, ball, self.free.tile.curvature.disc_area(ball.radius));
                }
                None => ruled_out.extend(walked.iter()),
            }
            walked.clear();
        }
        discs.sort_unstable();
        discs.dedup();
        for disc in discs.drain(..) {
            let area = self.pieces(disc).fold(0.0, |sum, (_, sector)| sum + sector.area());
            self.piece_areas.set(disc, area);
        }
        ruled_out.clear();
        self.changes = changes;
    }

    fn pieces(&self, disc: usize) -> impl Iterator<Item = (&Wedge, Sector)> {
        let frame = self.free.frame(disc);
        let in_pieces = self.free.arcs_of(disc).filter(|&arc| !self.polygons.has(arc));
        in_pieces
            .flat_map(|arc| self.free.wedges(arc))
            .map(move |wedge| (wedge, wedge.sector(frame, self.free.exclusion_radius(disc))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Space,
        parking::{Recipe, Switch},
    };

    #[test]
    fn a_cover_that_is_kept_up_to_date_is_the_one_made_afresh() {
        let inside = ["box:3x2", "moebius:3x2"].map(|name| name.parse::<Space>().unwrap().inside().unwrap());
        let cases = [(3.0, "1"), (9.0, "1"), (4.0, "1 0.4")];
        for (space, (ratio, mixture)) in
            Space::small_samples().chain(inside).flat_map(|space| cases.map(|case| (space, case)))
        {
            let plain = Recipe::new(space, space.inradius() / ratio, 7);
            let recipe = Recipe { switch: Switch::Auto, mixture: mixture.parse().unwrap(), ..plain };
            let mut parking = recipe.start().unwrap();
            parking.finish();
            let mut discs = Discs::none(&recipe);
            let prepared = |discs: &Discs| {
                let none = Neighbours::of_discs(parking.tile(), Vec::new(), discs.tile_radii(0, parking.is_mixed()));
                let mut cover =
                    Cover::new(none, Arriving { size: 0, radius: space.tile_length(plain.radius), share: 1.0 });
                while cover.prepare(discs) {}
                cover
            };
            let mut kept = prepared(&discs);
            for disc in parking.placed().take(120) {
                discs.push(disc);
                kept.add(disc.centre, space.tile_length(disc.radius));
                let fresh = prepared(&discs);
                let areas = |cover: &Cover| [cover.polygons.area(), cover.piece_areas.total()];
                for (kept, fresh) in areas(&kept).into_iter().zip(areas(&fresh)) {
                    assert!(
                        (kept - fresh).abs() <= 1e-9 * fresh,
                        "{space} {ratio} disc {}: {kept} for {fresh}",
                        discs.len()
                    );
                }
            }
        }
    }
}
