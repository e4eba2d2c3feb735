//! Sews boundary arcs into a region by walking the free part of the Voronoi diagram.

use rustc_hash::FxHashMap;

use super::{ArcId, FreeSpace, MAX_ARCS, WallStretch};
use crate::{
    geometry::{Isometry, Point},
    space::Tile,
};

/// Few regions have more than `USUAL_ARCS` arcs. While one is sewn, its first `SEARCHED_ARCS` are found with no table.
const USUAL_ARCS: usize = 10;
const SEARCHED_ARCS: usize = 32;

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

    /// Sews the region that `start` borders. It gives up if the region has more than `most_arcs`.
    pub fn from_arc(free: &FreeSpace, start: ArcId, most_arcs: usize) -> Option<Self> {
        // `placed` has each arc with the translation to its copy. Most regions have a few arcs, so the first are
        // searched in order and only later ones go into `table`.
        let mut placed = Vec::with_capacity(USUAL_ARCS);
        placed.push((start, Isometry::identity(free.tile.curvature)));
        let mut table = FxHashMap::default();
        let mut corners = Vec::with_capacity(2 * USUAL_ARCS);
        let (mut euler, mut orientable, mut translation) = (0.0, true, None);
        let mut has_left_tile = false;
        let mut here = 0;
        while let Some(&(arc, place)) = placed.get(here) {
            for wedge in free.wedges(arc) {
                euler += f64::from(wedge.euler);
                let Some((other, step)) = free.across(arc.disc, wedge) else { continue };
                has_left_tile |= step.is_some();
                let expected = || step.map_or(place, |&step| place * step);
                let known = placed.iter().take(SEARCHED_ARCS).position(|&(id, _)| id == other);
                let known = known.or_else(|| table.get(&other).copied());
                let there = known.unwrap_or(placed.len());
                if known.is_none() {
                    if there == most_arcs {
                        return None;
                    }
                    if there >= SEARCHED_ARCS {
                        table.insert(other, there);
                    }
                    placed.push((other, expected()));
                }
                let found = &placed[there].1;
                if has_left_tile && found.origin().distance(expected().origin()) > 0.5 + 1e-9 * found.origin().z {
                    let expected = expected();
                    orientable &= found.mirrors() == expected.mirrors();
                    // Far from the origin a translation has lost digits. So its length is measured after it is moved
                    // near the origin and rebuilt from the tile's own translations.
                    let exact = || free.tile.fold_with((found.inverse() * expected).origin()).1;
                    translation
                        .get_or_insert_with(|| Box::new((expected * found.inverse(), exact().translation_length())));
                }
                if wedge.opens {
                    corners.push((ArcEnd { arc: here, closes: false }, there));
                }
                if wedge.closes {
                    corners.push((ArcEnd { arc: here, closes: true }, there));
                }
            }
            here += 1;
        }
        let mut walls = WallStretch::all_along(free, placed.iter().map(|&(id, _)| id));
        corners.extend(walls.iter().filter_map(|stretch| stretch.ends).flat_map(|[a, b]| [(a, b.arc), (b, a.arc)]));
        let on_circle = |id: ArcId| free.wedges(id).iter().filter(|wedge| wedge.floor.is_none());
        let is_bare = |arc: &usize| on_circle(placed[*arc].0).next().is_none();
        // Bare arcs are joined to a real one, so that they make no loops of their own.
        let real = (0..placed.len()).find(|arc| !is_bare(arc));
        let bare = (0..placed.len()).filter(is_bare).map(|arc| (arc, real.unwrap_or(0)));
        let (loops, labels) =
            components(placed.len(), corners.iter().map(|&(end, other)| (end.arc, other)).chain(bare));
        let mut loops = if real.is_some() { loops } else { 0 };
        for stretch in &mut walls {
            stretch.in_loop = stretch.ends.map_or(loops as u32, |[end, _]| labels[end.arc]);
            loops += usize::from(stretch.ends.is_none());
        }
        let arc = |((&(id, place), in_loop), number): ((&(ArcId, Isometry), u32), u32)| {
            let ends = on_circle(id).next().zip(on_circle(id).next_back());
            let any = free.wedges(id)[0];
            BoundaryArc {
                id,
                frame: place * free.frame(id.disc as usize),
                from: ends.map_or(any.from, |(first, _)| first.from),
                to: ends.map_or(any.from, |(_, last)| last.to),
                cut: ends.is_some() && (any.opens || free.floors(id.disc as usize).next().is_some()),
                is_bare: ends.is_none(),
                in_loop,
                radius: free.exclusion_radius(id.disc as usize),
                joins: [number; 2],
            }
        };
        let mut arcs: Vec<_> = placed.iter().zip(labels).zip(0..).map(arc).collect();
        corners.iter().for_each(|&(end, other)| arcs[end.arc].joins[usize::from(end.closes)] = other as u32);
        // A surface with walls has no handle and at most one twist, so there the loops tell all.
        let euler = if free.tile.has_walls() { 1 + i64::from(orientable) - loops as i64 } else { euler.round() as i64 };
        Some(Self { arcs, walls, euler, loops, orientable, translation })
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

    fn wedge_areas(&self, free: &FreeSpace) -> impl Iterator<Item = f64> {
        let behind = move |&BoundaryArc { id, .. }: &BoundaryArc| {
            free.wedges(id).iter().map(move |wedge| free.area_of(id.disc as usize, wedge))
        };
        self.arcs.iter().flat_map(behind)
    }

    pub fn area(&self, free: &FreeSpace) -> f64 {
        self.wedge_areas(free).sum()
    }

    /// Says whether the region has at least this area. It measures no more wedges than it takes to know.
    pub fn has_area(&self, least: f64, free: &FreeSpace) -> bool {
        let mut so_far = 0.0;
        self.wedge_areas(free).any(|area| {
            so_far += area;
            so_far >= least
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

impl FreeSpace {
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

/// The number of connected components of a graph, and which of them each node is in.
fn components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> (usize, Vec<u32>) {
    // A node's parent is never a later node.
    let mut parent: Vec<_> = (0..nodes as u32).collect();
    for (a, b) in edges {
        let [a, b] = [a, b].map(|mut node| {
            while parent[node] as usize != node {
                parent[node] = parent[parent[node] as usize];
                node = parent[node] as usize;
            }
            node
        });
        parent[a.max(b)] = a.min(b) as u32;
    }
    // Since parents come first, each node finds that its parent's entry already holds the number of their component.
    let mut count = 0;
    for node in 0..nodes {
        let is_root = parent[node] as usize == node;
        parent[node] = if is_root { count } else { parent[parent[node] as usize] };
        count += u32::from(is_root);
    }
    (count as usize, parent)
}
