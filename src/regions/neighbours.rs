//! Finds the copies of discs near a point, however sparse or dense the discs are.

use std::sync::Arc;

use rayon::prelude::*;

use super::tree::{Search, Span, Tree};
use crate::{
    geometry::{Isometry, Point},
    progress::Progress,
    space::{Image, Reach, Tile},
};

/// Discs that one thread takes at a time. Fewer are not shared out.
const BATCH: usize = 4096;

/// What looks at the copies of discs round a point.
pub(super) trait Visitor {
    /// Whether the ball of this radius may hold anything of interest. Its centre takes some work to find.
    fn wants(&mut self, _centre: impl FnOnce() -> Point, _radius: Span) -> bool {
        true
    }

    /// The disc, the copy's centre, and an index into the images, from which [`Tile::copy_for`] gives the map that makes
    /// the copy. It is 0 for the disc itself.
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
    fn take(&mut self, disc: usize, centre: Point) {
        self.visitor.take(disc, self.tile.carry_back(self.images, self.image, centre), self.image);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub tile: Arc<Tile>,
    tree: Tree,
}

impl Neighbours {
    pub fn new(tile: &Arc<Tile>, centres: Vec<Point>) -> Self {
        Self { tile: Arc::clone(tile), tree: Tree::new(tile.curvature, tile.tolerance / 16.0, centres) }
    }

    pub fn centres(&self) -> &[Point] {
        self.tree.points()
    }

    pub fn push(&mut self, p: Point) {
        self.tree.push(p);
    }

    /// Does some work for each batch of discs that are near each other, on all cores if there are many.
    pub fn in_batches<T: Send>(&self, progress: &Progress, work: impl Fn(&[usize]) -> T + Sync) -> Vec<T> {
        let discs: Vec<_> = self.tree.in_order().collect();
        if discs.len() <= BATCH {
            return vec![work(&discs)];
        }
        let batches = discs.len().div_ceil(BATCH);
        discs.par_chunks(BATCH).map(&work).inspect(|_| progress.advance(batches)).collect()
    }

    /// The distance within which a point has about `count` copies of discs.
    pub fn distance_holding(&self, count: f64) -> f64 {
        self.tile.curvature.arc(count * self.tile.area / self.centres().len().max(1) as f64 / std::f64::consts::PI)
    }

    /// Visits every copy of a disc within `distance` of `p`, a point of the tile, and returns the images of `p`.
    pub(super) fn visit(&self, p: Point, distance: f64, visitor: &mut impl Visitor) -> Vec<Image> {
        let reach = Reach::new(self.tile.curvature, distance);
        let mut images = Vec::new();
        self.tile.images(p, reach, &mut images);
        for (image, Image { point, .. }) in images.iter().enumerate() {
            self.tree.search(
                *point,
                reach.chord2,
                &mut RoundImage { tile: &self.tile, images: &images, image, visitor },
            );
        }
        images
    }

    /// Every copy of a disc within `distance` of `p`, a point of the tile, as its disc and its centre.
    pub fn within(&self, p: Point, distance: f64) -> Vec<(usize, Point)> {
        let mut found = Vec::new();
        self.visit(p, distance, &mut |disc, centre, _| found.push((disc, centre)));
        found
    }

    /// The disc nearest to `p`, a point of the tile, and the translation to its nearest copy.
    pub fn nearest(&self, p: Point) -> Option<(usize, Isometry)> {
        let mut distance = self.distance_holding(3.0);
        while !self.centres().is_empty() && p.is_finite() {
            let mut found = Vec::new();
            let images = self.visit(p, distance, &mut |disc, centre, image| {
                found.push((self.tile.curvature.chord2_between(p, centre), disc, image))
            });
            if let Some((_, disc, image)) = found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                return Some((disc, self.tile.copy_for(&images, image)));
            }
            distance = self.tile.curvature.widened(distance);
        }
        None
    }
}
