//! Sews boundary arcs into a region by walking the free part of the Voronoi diagram.

use super::{ArcId, BoundaryArc, FreeSpace, MAX_ARCS, Sewn, WallStretch, sewn::ArcEnd};
use crate::geometry::Isometry;

/// Few regions have more arcs than this.
const USUAL_ARCS: usize = 10;

/// This arc has been met, in the copy of the tile that has this index in [`Sewing::copies`].
#[derive(Clone, Copy)]
pub(super) struct MetArc {
    pub id: ArcId,
    copy: u32,
}

/// While a region is sewn, its arcs are numbered as they are met, and are followed in that order.
pub(super) struct Sewing<'a> {
    free: &'a FreeSpace,
    met: Vec<MetArc>,
    /// The arcs that have been followed.
    arcs: Vec<BoundaryArc>,
    /// The translations to the copies of the tile that the region has reached. The first is the identity.
    copies: Vec<Isometry>,
    loops: Loops,
    euler: f64,
    orientable: bool,
    translation: Option<Box<(Isometry, f64)>>,
}

impl<'a> Sewing<'a> {
    /// Starts on the region that `start` borders.
    pub fn new(free: &'a FreeSpace, start: ArcId) -> Self {
        let mut sewing = Self {
            free,
            met: Vec::with_capacity(USUAL_ARCS),
            arcs: Vec::with_capacity(USUAL_ARCS),
            copies: vec![Isometry::identity(free.tile.curvature)],
            loops: Loops(Vec::with_capacity(USUAL_ARCS)),
            euler: 0.0,
            orientable: true,
            translation: None,
        };
        sewing.meet(MetArc { id: start, copy: 0 });
        sewing
    }

    fn meet(&mut self, arc: MetArc) {
        self.met.push(arc);
        self.loops.add();
    }

    /// Follows the next arc to those across its wedges, and returns it. There is none once the region is whole.
    ///
    /// `find` gives the number of an arc among those that have been met. If it gives none, the arc takes the next number.
    #[inline]
    pub fn follow(&mut self, mut find: impl FnMut(ArcId, &[MetArc]) -> Option<usize>) -> Option<&BoundaryArc> {
        let (free, here) = (self.free, self.arcs.len());
        let MetArc { id, copy } = *self.met.get(here)?;
        self.arcs.push(BoundaryArc::alone(free, id, self.copies[copy as usize], here));
        for wedge in free.wedges(id) {
            self.euler += f64::from(wedge.euler);
            let Some((other, step)) = free.across(id.disc, wedge) else { continue };
            let known = find(other, &self.met);
            match known {
                None => {
                    let copy = self.copy_after(copy, step);
                    self.meet(MetArc { id: other, copy });
                }
                Some(there) => self.close_path(self.met[there].copy, copy, step),
            }
            let there = known.unwrap_or(self.met.len() - 1);
            if wedge.opens {
                self.join(ArcEnd { arc: here, closes: false }, there);
            }
            if wedge.closes {
                self.join(ArcEnd { arc: here, closes: true }, there);
            }
        }
        self.arcs.last()
    }

    /// Returns the index of the copy of the tile that a step leads to from another. Without a step, that is the same one.
    fn copy_after(&mut self, copy: u32, step: Option<&Isometry>) -> u32 {
        let Some(&step) = step else { return copy };
        self.copies.push(self.copies[copy as usize] * step);
        self.copies.len() as u32 - 1
    }

    /// Notes the translation of a closed path, if it has one. A step from the copy `from` has met an arc again, which was
    /// first met in the copy `first`.
    fn close_path(&mut self, first: u32, from: u32, step: Option<&Isometry>) {
        if first == from && step.is_none() {
            return;
        }
        let (found, before_step) = (self.copies[first as usize], self.copies[from as usize]);
        let reached = step.map_or(before_step, |&step| before_step * step);
        if found.origin().distance(reached.origin()) > 0.5 + 1e-9 * found.origin().z {
            self.orientable &= found.mirrors() == reached.mirrors();
            // Far from the origin a translation has lost digits. So its length is measured after it is moved near the
            // origin and rebuilt from the tile's own translations.
            let exact = || self.free.tile.fold_with((found.inverse() * reached).origin()).1;
            self.translation.get_or_insert_with(|| Box::new((reached * found.inverse(), exact().translation_length())));
        }
    }

    /// Records that the arc with the number `other` follows on at one end of an arc that has been followed.
    fn join(&mut self, end: ArcEnd, other: usize) {
        self.arcs[end.arc].joins[usize::from(end.closes)] = other as u32;
        self.loops.join(end.arc, other);
    }

    /// Closes the loops along the walls, and returns the region. All its arcs must have been followed.
    pub fn finish(mut self) -> Sewn {
        let mut walls = WallStretch::all_along(self.free, self.arcs.iter().map(|arc| arc.id));
        for [a, b] in walls.iter().filter_map(|stretch| stretch.ends) {
            self.join(a, b.arc);
            self.join(b, a.arc);
        }
        let Self { free, mut arcs, mut loops, orientable, translation, .. } = self;
        // Bare arcs are joined to a real one, so that they make no loops of their own.
        let real = arcs.iter().position(|arc| !arc.is_bare);
        (0..arcs.len()).filter(|&arc| arcs[arc].is_bare).for_each(|bare| loops.join(bare, real.unwrap_or(0)));
        let (count, labels) = loops.into_labels();
        arcs.iter_mut().zip(labels).for_each(|(arc, label)| arc.in_loop = label);
        let mut loops = if real.is_some() { count } else { 0 };
        for stretch in &mut walls {
            stretch.in_loop = stretch.ends.map_or(loops as u32, |[end, _]| arcs[end.arc].in_loop);
            loops += usize::from(stretch.ends.is_none());
        }
        // A surface with walls has no handle and at most one twist, so there the loops tell all.
        let euler =
            if free.tile.has_walls() { 1 + i64::from(orientable) - loops as i64 } else { self.euler.round() as i64 };
        arcs.shrink_to_fit();
        Sewn { arcs, walls, euler, loops, orientable, translation }
    }
}

impl BoundaryArc {
    /// Makes the arc with this number in its region, which is joined to no other yet. `to_copy` is the translation
    /// to its copy.
    #[inline]
    fn alone(free: &FreeSpace, id: ArcId, to_copy: Isometry, number: usize) -> Self {
        let (disc, wedges) = (id.disc as usize, free.wedges(id));
        let on_circle = || wedges.iter().filter(|wedge| wedge.floor.is_none());
        let ends = on_circle().next().zip(on_circle().next_back());
        Self {
            id,
            frame: to_copy * free.frame(disc),
            from: ends.map_or(wedges[0].from, |(first, _)| first.from),
            to: ends.map_or(wedges[0].from, |(_, last)| last.to),
            cut: ends.is_some() && (wedges[0].opens || free.floors(disc).next().is_some()),
            is_bare: ends.is_none(),
            in_loop: 0,
            radius: free.exclusion_radius(disc),
            joins: [number as u32; 2],
        }
    }
}

impl FreeSpace {
    /// Sews the region that `start` borders, unless it has more than [`MAX_ARCS`] arcs.
    pub fn small_region(&self, start: ArcId) -> Option<Sewn> {
        let mut sewing = Sewing::new(self, start);
        while sewing.follow(|id, met| met.iter().position(|arc| arc.id == id)).is_some() {
            if sewing.met.len() > MAX_ARCS {
                return None;
            }
        }
        Some(sewing.finish())
    }

    /// Says whether the region that `start` borders can be ruled out for a fine disc with no sewing, which takes many
    /// times as long. It can if it is soon seen to border more than [`MAX_ARCS`] discs, or to have an arc that
    /// `is_ruled_out` already. The arcs that it looks at are added to `walked`.
    pub fn rules_out(&self, start: ArcId, is_ruled_out: impl Fn(ArcId) -> bool, walked: &mut Vec<ArcId>) -> bool {
        // Each disc that is met is listed with the way to it, which is followed only when its turn comes.
        let mut discs = [start.disc; MAX_ARCS];
        let mut ways = [None; MAX_ARCS];
        let mut met = 1;
        for turn in 0..MAX_ARCS {
            let arc = match ways[turn] {
                _ if turn == met => break,
                None => Some(start),
                Some((disc, wedge)) => self.across(disc, wedge).map(|(arc, _)| arc),
            };
            let Some(arc) = arc else { continue };
            if is_ruled_out(arc) {
                return true;
            }
            walked.push(arc);
            for wedge in self.wedges(arc) {
                let Some(link) = wedge.border.across.link().filter(|link| !discs.contains(&link.disc)) else {
                    continue;
                };
                if met == MAX_ARCS {
                    return true;
                }
                (discs[met], ways[met]) = (link.disc, Some((arc.disc, wedge)));
                met += 1;
            }
        }
        false
    }
}

/// The arcs of a region form a forest, with one tree for each loop. The list has each arc's parent, which is never a later
/// arc.
struct Loops(Vec<u32>);

impl Loops {
    fn add(&mut self) {
        self.0.push(self.0.len() as u32);
    }

    fn join(&mut self, a: usize, b: usize) {
        let parent = &mut self.0;
        let [a, b] = [a, b].map(|mut arc| {
            while parent[arc] as usize != arc {
                parent[arc] = parent[parent[arc] as usize];
                arc = parent[arc] as usize;
            }
            arc
        });
        parent[a.max(b)] = a.min(b) as u32;
    }

    /// Returns the number of loops, and which of them each arc is in.
    fn into_labels(self) -> (usize, Vec<u32>) {
        // Since parents come first, each arc finds that its parent's entry already holds the number of their loop.
        let (mut count, mut entries) = (0, self.0);
        for arc in 0..entries.len() {
            let is_root = entries[arc] as usize == arc;
            entries[arc] = if is_root { count } else { entries[entries[arc] as usize] };
            count += u32::from(is_root);
        }
        (count as usize, entries)
    }
}
