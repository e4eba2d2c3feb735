//! All the regions of a parking, with their topology and area.

use std::sync::OnceLock;

use super::{Circuit, FineDisc, FreeSpace, Neighbours, RegionKind, RegionSize, Sewn, all_regions::ArcTable};
use crate::{
    Space,
    geometry::{Ball, ORIGIN, Point},
    maths,
    progress::Progress,
    space::Units,
};

/// The bounding ball of a region with more arcs than this is found from its discs' centres and not its wedges, which is
/// nearly as tight and much quicker.
const SPRAWLING: usize = 500;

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
        self.sewn.kind()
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

    fn new(sewn: Sewn, size: RegionSize, free: &FreeSpace, units: Units) -> Self {
        let RegionSize { tile_area, deepest, depth } = size;
        let fine_disc = FineDisc::of(&sewn, free);
        let bounds = fine_disc.used().unwrap_or_else(|| bounds_of(&sewn, size, free));
        let arcs = sewn.arc_count();
        Self { sewn, arcs, fine_disc, deepest, depth, bounds, tile_area, units, circuits: OnceLock::new() }
    }
}

/// Finds a ball round a region that has no fine disc to serve as one.
fn bounds_of(sewn: &Sewn, RegionSize { deepest, depth, .. }: RegionSize, free: &FreeSpace) -> Ball {
    let k = free.tile.curvature;
    if sewn.arcs.is_empty() {
        return Ball { centre: ORIGIN, radius: free.tile.circumradius };
    }
    if sewn.arcs.len() > SPRAWLING {
        let farthest = sewn.arcs.iter().map(|arc| k.chord2_between(deepest, arc.frame.origin())).fold(0.0, f64::max);
        let widest = sewn.arcs.iter().map(|arc| arc.radius).fold(0.0, f64::max);
        return Ball { centre: deepest, radius: k.arc(farthest) + widest + depth };
    }
    let mut outline = Vec::new();
    for arc in &sewn.arcs {
        for wedge in free.wedges(arc.id) {
            for angle in [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| wedge.from + share * (wedge.to - wedge.from)) {
                outline
                    .extend([arc.radius, wedge.outer(k, angle)].map(|distance| arc.frame * k.polar(distance, angle)));
            }
        }
    }
    let around =
        |centre| Ball { centre, radius: 1.05 * outline.iter().map(|&p| k.distance(centre, p)).fold(0.0, f64::max) };
    let (middle, around_deepest) = (k.normalise(outline.iter().sum()).map(around), around(deepest));
    middle.filter(|ball| ball.radius < around_deepest.radius).unwrap_or(around_deepest)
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
    /// The index of each arc's region.
    owners: ArcTable,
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
        let mut regions = free.map_regions(progress, |sewn, size| Region::new(sewn, size, &free, space.units()));
        regions.sort_by_cached_key(|region| largest_first(region.tile_area));
        let mut owners = ArcTable::blank(&free);
        let mut census = [0; RegionKind::ALL.len()];
        for (index, region) in regions.iter().enumerate() {
            region.sewn.arcs.iter().for_each(|arc| owners.set(arc.id, index));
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
        self.owners.get(arc)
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
