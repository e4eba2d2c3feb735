//! All the regions of a parking, with their topology and area.

use std::{str::FromStr, sync::OnceLock};

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr};

use super::{ArcId, Circuit, FineDisc, FreeSpace, Neighbours, Sewn, Verdict};
use crate::{
    Space,
    error::{Error, bad_input},
    geometry::{Ball, Curvature, Isometry, ORIGIN, Point},
    maths,
    progress::Progress,
    space::{Tile, Units},
};

/// The bounding ball of a region with more arcs than this is found from its discs' centres and not its wedges, which is
/// nearly as tight and much quicker.
const SPRAWLING: usize = 500;

/// The shape of an insertion region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[derive(Display, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum RegionKind {
    /// A topological disc.
    Polygon,
    /// A ring whose copies on the covering surface are bounded.
    Annulus,
    /// A ring that joins its own translated copies without end.
    Strip,
    /// A one-sided band.
    Moebius,
    /// Anything with more holes or handles, and an empty surface with no walls.
    Other,
}

impl RegionKind {
    /// The list is not derived, since that would make strum's trait part of the public interface.
    pub(crate) const ALL: [Self; 5] = [Self::Polygon, Self::Annulus, Self::Strip, Self::Moebius, Self::Other];

    /// Returns the kind's name as it is written in running text.
    pub(crate) fn noun(self) -> &'static str {
        if self == Self::Moebius { "Möbius band" } else { self.into() }
    }

    /// Returns the kind's name for a label, where "other" alone would say too little.
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Other { "other shape" } else { self.noun() }
    }

    /// Why `space` can have no such region, if it cannot.
    pub(crate) fn impossible_on(self, space: Space) -> Option<&'static str> {
        match self {
            Self::Moebius if space.tile().is_orientable() => Some(
                "A Möbius band is one-sided, and this surface has no one-sided path. \
                 Try the projective plane, or a rectangle glued with a twist.",
            ),
            Self::Strip if space.tile().has_walls() && !space.tile().has_seams() => {
                Some("A strip runs on through endless copies of the tile, and a box has none.")
            }
            Self::Strip if space.curvature() == Curvature::Positive => Some(
                "A strip runs on through endless copies of the tile, and this space is covered by a finite sphere.",
            ),
            _ => None,
        }
    }
}

impl FromStr for RegionKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_lowercase().replace('ö', "oe");
        let known = Self::ALL.into_iter().find(|kind| kind.to_string() == name);
        known.ok_or_else(|| bad_input!("unknown kind '{text}': use polygon, annulus, strip, moebius or other"))
    }
}

crate::text::serde_as_text!(RegionKind);

/// An insertion region: a connected piece of the places where the centre of another disc could go.
#[derive(Clone, Debug)]
pub struct Region {
    pub(crate) sewn: Sewn,
    arcs: usize,
    pub(crate) fine_disc: FineDisc,
    /// A point of the region that is about as far from the discs as any.
    pub(crate) deepest: Point,
    /// How much larger than the probe's radius that of a disc at `deepest` could be, as far as the discs are concerned.
    #[cfg_attr(not(any(feature = "gui", test)), expect(dead_code, reason = "only the window asks"))]
    depth: f64,
    /// A ball around this copy of the region, by which views frame it and skip it when it is out of sight.
    pub(crate) bounds: Ball,
    pub(crate) tile_area: f64,
    pub(super) units: Units,
    circuits: OnceLock<Box<[Circuit]>>,
}

impl Region {
    /// The region's shape.
    pub fn kind(&self) -> RegionKind {
        let Sewn { euler, loops, orientable, ref translation, .. } = self.sewn;
        match euler {
            _ if loops == 0 => RegionKind::Other,
            1 => RegionKind::Polygon,
            0 if !orientable => RegionKind::Moebius,
            0 if translation.is_some() => RegionKind::Strip,
            0 => RegionKind::Annulus,
            _ => RegionKind::Other,
        }
    }

    /// The region's area, exact but for rounding.
    pub fn area(&self) -> f64 {
        self.tile_area * self.units.area()
    }

    /// The region's Euler characteristic.
    pub fn euler(&self) -> i64 {
        self.sewn.euler
    }

    /// The number of closed loops in the region's boundary. Stretches of wall count as boundary.
    pub fn loops(&self) -> usize {
        self.sewn.loops
    }

    /// The number of circular arcs in the region's boundary. An uncut exclusion circle is one arc.
    pub fn arcs(&self) -> usize {
        self.arcs
    }

    /// Whether the region is two-sided.
    pub fn is_orientable(&self) -> bool {
        self.sewn.orientable
    }

    #[cfg(feature = "gui")]
    pub(crate) fn touches_walls(&self) -> bool {
        !self.sewn.walls.is_empty()
    }

    /// The translation that maps a strip to itself, and its length.
    pub(crate) fn period(&self) -> Option<(Isometry, f64)> {
        self.sewn.translation.as_deref().copied().filter(|_| self.kind() == RegionKind::Strip)
    }

    /// Returns closed paths that cannot be shrunk within the region, and from which all others can be put together.
    pub(crate) fn circuits(&self, free: &FreeSpace) -> &[Circuit] {
        self.circuits.get_or_init(|| Circuit::all_in(&self.sewn, free).into())
    }

    /// Says whether the region's circuits have been worked out already.
    #[cfg(feature = "gui")]
    pub(crate) fn knows_circuits(&self) -> bool {
        self.circuits.get().is_some()
    }

    /// Counts the region's circuits without working them out. The empty surface has one for each pair of glued edges,
    /// which is at least this many.
    #[cfg(feature = "gui")]
    pub(crate) fn circuit_count(&self) -> usize {
        (i64::from(self.loops() == 0) + 1 - self.euler()).max(0) as usize
    }

    fn whole_surface(tile: &Tile, units: Units) -> Self {
        Self {
            sewn: Sewn::whole_surface(tile),
            arcs: 0,
            fine_disc: FineDisc { ball: None, verdict: Verdict::Undefined },
            deepest: ORIGIN,
            depth: f64::INFINITY,
            bounds: Ball { centre: ORIGIN, radius: tile.circumradius },
            tile_area: tile.area,
            units,
            circuits: OnceLock::new(),
        }
    }

    fn measure(sewn: Sewn, free: &FreeSpace, units: Units) -> Self {
        let k = free.tile.curvature;
        let area = sewn.area(free);
        let fine_disc = FineDisc::of(&sewn, free);
        let wedges = || sewn.arcs.iter().flat_map(|arc| free.wedges(arc.id).iter().map(move |wedge| (arc, wedge)));
        let depths = wedges().map(|(arc, wedge)| (arc, wedge, wedge.deepest(k)));
        let deepest = depths.max_by(|a, b| (a.2.1 - a.0.radius).total_cmp(&(b.2.1 - b.0.radius)));
        let depth = deepest.map_or(0.0, |(arc, _, (_, distance))| distance - arc.radius);
        let deepest = deepest.map_or(ORIGIN, |(arc, wedge, (angle, _))| {
            // A step off the Voronoi vertex, where wedges meet, puts the point inside one of them.
            let angle = angle + 1e-3 * ((wedge.from + wedge.to) / 2.0 - angle);
            let outer = wedge.outer(k, angle);
            // A second step, towards the disc, takes the point off any wall.
            let inner = free.inner(arc.id.disc as usize, wedge, angle);
            let step = if sewn.walls.is_empty() { 0.0 } else { 1e-3 * (outer - inner) };
            k.settle(arc.frame * k.polar(outer - step, angle))
        });
        let sprawling = (sewn.arcs.len() > SPRAWLING).then(|| {
            let farthest =
                sewn.arcs.iter().map(|arc| k.chord2_between(deepest, arc.frame.origin())).fold(0.0, f64::max);
            let widest = sewn.arcs.iter().map(|arc| arc.radius).fold(0.0, f64::max);
            Ball { centre: deepest, radius: k.arc(farthest) + widest + depth }
        });
        let bounds = fine_disc.used().or(sprawling).unwrap_or_else(|| {
            let outline = || {
                wedges().flat_map(|(arc, wedge)| {
                    let angles = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| wedge.from + t * (wedge.to - wedge.from));
                    angles
                        .into_iter()
                        .flat_map(move |a| [arc.radius, wedge.outer(k, a)].map(|r| arc.frame * k.polar(r, a)))
                })
            };
            let around =
                |centre| Ball { centre, radius: 1.05 * outline().map(|p| k.distance(centre, p)).fold(0.0, f64::max) };
            let middle = k.normalise(outline().sum()).map(around);
            middle.filter(|ball| ball.radius < around(deepest).radius).unwrap_or_else(|| around(deepest))
        });
        let arcs = sewn.arcs.iter().filter(|arc| !arc.is_bare).count();
        Self { sewn, arcs, fine_disc, deepest, depth, bounds, tile_area: area, units, circuits: OnceLock::new() }
    }
}

/// Numbers the wedges of all cells in one row, so that each arc has a number: that of its first wedge.
#[derive(Clone, Debug)]
struct ArcNumbers {
    first_of_disc: Vec<u32>,
    count: usize,
}

impl ArcNumbers {
    fn of(free: &FreeSpace) -> Self {
        let mut count = 0;
        let first_of = |disc: usize| {
            let first = count as u32;
            count += free.cell(disc).len();
            first
        };
        Self { first_of_disc: (0..free.len()).map(first_of).collect(), count }
    }

    fn number(&self, arc: ArcId) -> usize {
        (self.first_of_disc[arc.disc as usize] + arc.first) as usize
    }
}

impl FreeSpace {
    /// Sews the regions one by one, and lists what `keep` makes of each. That may take far less memory than they do.
    pub fn map_regions<T>(&self, units: Units, progress: &Progress, keep: impl Fn(Region) -> T) -> Vec<T> {
        progress.begin("sewing regions");
        if self.len() == 0 {
            return Vec::from_iter(self.fits.then(|| keep(Region::whole_surface(&self.tile, units))));
        }
        let numbers = ArcNumbers::of(self);
        let (mut is_sewn, mut kept) = (vec![false; numbers.count], Vec::new());
        for start in (0..self.len()).flat_map(|disc| self.arcs_of(disc)) {
            if !is_sewn[numbers.number(start)]
                && let Some(sewn) = Sewn::from_arc(self, start, usize::MAX)
            {
                sewn.arcs.iter().for_each(|arc| is_sewn[numbers.number(arc.id)] = true);
                kept.push(keep(Region::measure(sewn, self, units)));
                progress.go_on(f64::from(start.disc) / self.len() as f64);
            }
        }
        kept
    }
}

/// Returns a key that sorts areas with the largest first. The bits of positive numbers are in the numbers' own order.
pub(crate) fn largest_first(area: f64) -> impl Ord {
    std::cmp::Reverse(area.abs().to_bits())
}

/// The regions of one arrangement of discs, largest first.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub free: FreeSpace,
    pub regions: Vec<Region>,
    /// The total area of the regions, in the user's units.
    pub free_area: f64,
    /// How many regions there are of each kind.
    pub census: [usize; RegionKind::ALL.len()],
    /// The greatest depth of any region, or minus infinity if there is none.
    #[cfg(any(feature = "gui", test))]
    depth: f64,
    /// The region of each arc, by its number.
    owners: Vec<u32>,
    numbers: ArcNumbers,
}

/// The regions' arcs are freed in the order of their addresses, so that each joins the one before. Otherwise the allocator is
/// left with a million scraps, and any thread that shares its heap, such as the window's, has to sort them.
impl Drop for Survey {
    fn drop(&mut self) {
        let mut arcs: Vec<_> = self.regions.drain(..).map(|region| region.sewn.arcs).collect();
        arcs.sort_unstable_by_key(|arcs| arcs.as_ptr());
    }
}

impl Survey {
    /// Finds the regions where a disc of radius `probe`, in the user's units, could be centred.
    pub fn of(space: Space, discs: Neighbours, probe: f64, progress: &Progress) -> Self {
        let free = FreeSpace::of(discs, space.tile_length(probe), progress);
        let mut regions = free.map_regions(space.units(), progress, |region| region);
        regions.sort_by_cached_key(|region| largest_first(region.tile_area));
        let numbers = ArcNumbers::of(&free);
        let mut owners = vec![0; numbers.count];
        let mut census = [0; RegionKind::ALL.len()];
        for (index, region) in regions.iter().enumerate() {
            region.sewn.arcs.iter().for_each(|arc| owners[numbers.number(arc.id)] = index as u32);
            census[region.kind() as usize] += 1;
        }
        let free_area = regions.iter().fold(0.0, |sum, region| sum + region.area());
        Self {
            #[cfg(any(feature = "gui", test))]
            depth: regions.iter().map(|region| region.depth).fold(f64::NEG_INFINITY, f64::max),
            free,
            regions,
            free_area,
            census,
            owners,
            numbers,
        }
    }

    pub fn into_regions(mut self) -> Vec<Region> {
        std::mem::take(&mut self.regions)
    }

    /// The index of the region that holds a point, in any copy of the tile.
    pub fn region_at(&self, p: Point) -> Option<usize> {
        if !(self.free.fits && self.free.tile.is_within_walls(p)) {
            return None;
        } else if self.free.len() == 0 {
            return Some(0);
        }
        let p = self.free.tile.fold(p);
        let (disc, copy) = self.free.neighbours.nearest(p)?;
        let local = (copy * self.free.frame(disc)).inverse() * p;
        // A point on a Voronoi edge may be in no wedge, by rounding. So the point halfway from it to the exclusion
        // circle is looked up instead.
        let k = self.free.tile.curvature;
        let distance = (k.distance(ORIGIN, local) + self.free.exclusion_radius(disc)) / 2.0;
        let inner = k.polar(distance, maths::angle_of(local.truncate()));
        let arc = self.free.arcs_of(disc).find(|&arc| self.free.wedge_at(arc, inner).is_some())?;
        Some(self.owners[self.numbers.number(arc)] as usize)
    }

    /// The copies of discs whose exclusion circles cross that of `disc`, its own copies among them.
    pub fn neighbours_of(&self, disc: usize) -> Vec<(usize, Point)> {
        let (neighbours, exclusion) = (&self.free.neighbours, self.free.exclusion_radius(disc));
        let centre = neighbours.centres()[disc];
        // Huge discs cross thousands of copies, of which only the nearest can matter.
        let extent = neighbours.extent(disc);
        let mut found =
            neighbours.within(centre, (2.0 * exclusion - extent).min(neighbours.distance_holding(60.0) + extent));
        found.retain(|&(other, at)| other != disc || at != centre);
        found
    }

    /// Whether a disc of this radius, in the tile's units, fits anywhere. The survey cannot tell, and returns `None`,
    /// if the probe fits nowhere and the disc is smaller, or if only the walls might keep a larger disc out.
    #[cfg(any(feature = "gui", test))]
    pub fn has_room_for(&self, radius: f64) -> Option<bool> {
        let extra = radius - self.free.probe;
        let has_room = self.depth > extra;
        let walls_may_matter = extra > 0.0 && self.free.neighbours.tile.margin(radius) > 0.0;
        Some(has_room).filter(|_| if has_room { !walls_may_matter } else { extra >= 0.0 })
    }

    pub fn largest(&self, kind: RegionKind) -> Option<&Region> {
        self.regions.iter().find(|region| region.kind() == kind)
    }
}
