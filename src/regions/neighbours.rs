//! Finds the copies of discs near a point, however sparse or dense the discs are.

use std::sync::Arc;

use rayon::prelude::*;

use super::tree::{Member, Node, Search, Tree};
use crate::{
    geometry::{Isometry, Point, Span},
    progress::Progress,
    space::{Image, Reach, Tile},
};

/// A thread takes this many leaves of the tree at a time. Work on no more than this stays on the calling thread.
const LEAVES_PER_BATCH: usize = 256;
/// A search that has found too little goes on with this many times the area.
pub(super) const WIDENING: f64 = 3.0;

/// A visitor is shown the copies of the discs near a point, and may skip whole balls of them.
pub(super) trait Visitor {
    /// Whether the ball of this radius may hold anything of interest. Its centre is given as a closure, because that
    /// takes some work to find.
    fn wants(&mut self, _centre: impl FnOnce() -> Point, _radius: Span) -> bool {
        true
    }

    /// Receives one copy of a disc: the disc's index, the copy's centre, and an index into the images. From that,
    /// [`Tile::copy_for`] gives the map that makes the copy. It is 0 for the disc itself.
    fn take(&mut self, disc: usize, centre: Point, image: usize);
}

impl<F: FnMut(usize, Point, usize)> Visitor for F {
    fn take(&mut self, disc: usize, centre: Point, image: usize) {
        self(disc, centre, image);
    }
}

/// Carries what is found round one image of a point back to the point itself.
struct RoundImage<'a, V> {
    tile: &'a Tile,
    images: &'a [Image],
    image: usize,
    visitor: &'a mut V,
}

impl<V: Visitor> Search for RoundImage<'_, V> {
    #[inline]
    fn wants(&mut self, centre: Point, radius: Span) -> bool {
        self.visitor.wants(|| self.tile.carry_back(self.images, self.image, centre), radius)
    }

    #[inline]
    fn take(&mut self, member: Member) {
        self.visitor.take(member.index, self.tile.carry_back(self.images, self.image, member.point), self.image);
    }
}

/// The radii of some discs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Radii {
    Equal(f64),
    Each(Vec<f64>),
}

impl Radii {
    #[inline]
    pub fn of(&self, disc: usize) -> f64 {
        match self {
            Self::Equal(radius) => *radius,
            Self::Each(radii) => radii[disc],
        }
    }

    pub fn least(&self) -> f64 {
        match self {
            Self::Equal(radius) => *radius,
            Self::Each(radii) => radii.iter().copied().fold(f64::INFINITY, f64::min),
        }
    }

    pub fn largest(&self) -> f64 {
        match self {
            Self::Equal(radius) => *radius,
            Self::Each(radii) => radii.iter().copied().fold(0.0, f64::max),
        }
    }

    pub fn divided_by(&self, unit: f64) -> Self {
        self.map(|radius| radius / unit)
    }

    pub fn plus(&self, length: f64) -> Self {
        self.map(|radius| radius + length)
    }

    /// Returns the radii of these discs, in this order.
    pub fn picked(&self, discs: &[usize]) -> Self {
        match self {
            Self::Equal(radius) => Self::Equal(*radius),
            Self::Each(radii) => Self::Each(discs.iter().map(|&disc| radii[disc]).collect()),
        }
    }

    fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Equal(radius) => Self::Equal(change(*radius)),
            Self::Each(radii) => Self::Each(radii.iter().copied().map(change).collect()),
        }
    }
}

/// A set of discs, indexed for searches by distance.
///
/// Distances are measured to a disc's *extent*. That is its rim if the discs are unequal. If they are equal it is just
/// its centre, which puts them in the same order.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub tile: Arc<Tile>,
    pub radii: Radii,
    /// Copies share the tree until one of them takes a further disc.
    tree: Arc<Tree>,
}

impl Neighbours {
    /// Indexes bare points, as discs of radius 0.
    pub fn new(tile: &Arc<Tile>, centres: Vec<Point>) -> Self {
        Self::of_discs(tile, centres, Radii::Equal(0.0))
    }

    pub fn of_discs(tile: &Arc<Tile>, centres: Vec<Point>, radii: Radii) -> Self {
        let extents = match &radii {
            Radii::Equal(_) => Vec::new(),
            Radii::Each(radii) => radii.iter().map(|&radius| Span::new(tile.curvature, radius)).collect(),
        };
        Self { tile: Arc::clone(tile), radii, tree: Arc::new(Tree::new(tile, centres, extents)) }
    }

    /// Returns the same centres with other radii.
    pub fn with_radii(&self, radii: Radii) -> Self {
        let tile = self.tile.among(radii.largest());
        match (&self.radii, &radii) {
            (Radii::Equal(_), Radii::Equal(_)) => Self { radii, tile, tree: Arc::clone(&self.tree) },
            _ => Self::of_discs(&tile, self.centres().to_vec(), radii),
        }
    }

    pub fn centres(&self) -> &[Point] {
        self.tree.points()
    }

    pub fn extent(&self, disc: usize) -> f64 {
        if let Radii::Each(radii) = &self.radii { radii[disc] } else { 0.0 }
    }

    #[inline]
    pub(super) fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Numbers the discs afresh, so that those that are near each other on the surface are so in memory too. Returns
    /// the number that each had before.
    pub fn renumber_by_place(&mut self) -> Vec<usize> {
        let before = Arc::make_mut(&mut self.tree).renumber();
        self.radii = self.radii.picked(&before);
        before
    }

    /// Adds a disc. If the discs are equal, `radius` is taken to be theirs.
    pub fn push(&mut self, centre: Point, radius: f64) {
        let extent = match &mut self.radii {
            Radii::Equal(_) => None,
            Radii::Each(radii) => {
                radii.push(radius);
                Some(Span::new(self.tile.curvature, radius))
            }
        };
        Arc::make_mut(&mut self.tree).push(centre, extent);
    }

    /// Does some work for each batch of leaves that are near each other, on all cores if there are many.
    pub(super) fn in_batches<T: Send>(&self, progress: &Progress, work: impl Fn(&[&Node]) -> T + Sync) -> Vec<T> {
        let leaves = self.tree.leaves();
        if leaves.len() <= LEAVES_PER_BATCH {
            return vec![work(&leaves)];
        }
        let batches = leaves.len().div_ceil(LEAVES_PER_BATCH);
        leaves.par_chunks(LEAVES_PER_BATCH).map(&work).inspect(|_| progress.advance(batches)).collect()
    }

    /// The distance within which a point has about `count` copies of discs.
    pub fn distance_holding(&self, count: f64) -> f64 {
        self.tile.curvature.arc(self.chord2_holding(count))
    }

    #[inline]
    pub(super) fn span_holding(&self, count: f64) -> Span {
        Span::of_chord2(self.tile.curvature, self.chord2_holding(count))
    }

    #[inline]
    fn chord2_holding(&self, count: f64) -> f64 {
        count * self.tile.area / (self.centres().len().max(1) as f64 * std::f64::consts::PI)
    }

    /// Fills `images` with those images of `p`, a point of the tile, that may be within `reach` of a disc.
    pub(super) fn find_images(&self, p: Point, reach: Span, images: &mut Vec<Image>) {
        let k = self.tile.curvature;
        self.tile.images(p, Reach::of(k, reach.plus(k, self.tree.largest_extent())), images);
    }

    /// Visits every copy of a disc within `reach` of `p`, a point of the tile, and fills `images` with the images of
    /// `p`.
    pub(super) fn visit(&self, p: Point, reach: Span, images: &mut Vec<Image>, visitor: &mut impl Visitor) {
        self.find_images(p, reach, images);
        for (image, Image { point, .. }) in images.iter().enumerate() {
            self.tree.search(*point, reach, &mut RoundImage { tile: &self.tile, images, image, visitor });
        }
    }

    /// Every copy of a disc within `distance` of `p`, a point of the tile, as its disc and its centre.
    pub fn within(&self, p: Point, distance: f64) -> Vec<(usize, Point)> {
        let (reach, mut found) = (Span::reaching(self.tile.curvature, distance), Vec::new());
        self.visit(p, reach, &mut Vec::new(), &mut |disc, centre, _| found.push((disc, centre)));
        found
    }

    /// Lists what [`Self::within`] does, with the map that makes each copy in place of its centre.
    pub fn copies_within(&self, p: Point, distance: f64) -> Vec<(usize, Isometry)> {
        let (reach, mut images, mut found) = (Span::reaching(self.tile.curvature, distance), Vec::new(), Vec::new());
        self.visit(p, reach, &mut images, &mut |disc, _, image| found.push((disc, image)));
        found.into_iter().map(|(disc, image)| (disc, self.tile.copy_for(&images, image))).collect()
    }

    /// The disc nearest to `p`, a point of the tile, and the translation to its nearest copy.
    pub fn nearest(&self, p: Point) -> Option<(usize, Isometry)> {
        let k = self.tile.curvature;
        let (mut reach, mut images) = (self.span_holding(3.0), Vec::new());
        while !self.centres().is_empty() && p.is_finite() {
            let mut found = Vec::new();
            self.visit(p, reach, &mut images, &mut |disc, centre, image| {
                found.push((k.distance(p, centre) - self.extent(disc), disc, image))
            });
            if let Some((_, disc, image)) = found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                return Some((disc, self.tile.copy_for(&images, image)));
            }
            reach = reach.with_area_times(k, WIDENING);
        }
        None
    }
}
