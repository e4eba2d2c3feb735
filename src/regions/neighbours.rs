//! Finds the copies of discs near a point, however sparse or dense the discs are.

use std::sync::Arc;

use crate::{
    geometry::{Isometry, Point},
    space::{Image, Lattice, Reach, Tile},
};

const NONE: u32 = u32::MAX;

/// Disc centres in a grid that is kept at about one centre a cell.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    tile: Arc<Tile>,
    lattice: Lattice,
    /// The count that the lattice was sized for.
    sized_for: usize,
    /// For each cell its latest disc, and for each disc the one before it in its cell.
    last: Vec<u32>,
    before: Vec<u32>,
    centres: Vec<Point>,
}

impl Neighbours {
    pub fn new(tile: &Arc<Tile>, centres: Vec<Point>) -> Self {
        let sized_for = centres.len().max(4);
        let lattice = Lattice::new(tile, (1.5 * tile.area / sized_for as f64).sqrt());
        let mut last = vec![NONE; lattice.cells()];
        let link =
            |(disc, &p): (usize, &Point)| std::mem::replace(&mut last[lattice.cell(lattice.spot(p))], disc as u32);
        let before = centres.iter().enumerate().map(link).collect();
        Self { tile: Arc::clone(tile), lattice, sized_for, last, before, centres }
    }

    pub fn centres(&self) -> &[Point] {
        &self.centres
    }

    pub fn push(&mut self, p: Point) {
        let cell = self.lattice.cell(self.lattice.spot(p));
        self.before.push(std::mem::replace(&mut self.last[cell], self.centres.len() as u32));
        self.centres.push(p);
        if self.centres.len() > 2 * self.sized_for {
            *self = Self::new(&self.tile, std::mem::take(&mut self.centres));
        }
    }

    /// The distance within which a point has about `count` copies of discs.
    pub fn distance_holding(&self, count: f64) -> f64 {
        self.tile.curvature.arc(count * self.tile.area / self.centres.len().max(1) as f64 / std::f64::consts::PI)
    }

    /// Visits every copy of a disc within `distance` of `p`, a point of the tile.
    ///
    /// The visitor gets the disc, the copy's centre, and an index into the returned images, from which
    /// [`Tile::copy_for`] gives the translation that makes the copy. It is 0 for the disc itself.
    pub fn visit(&self, p: Point, distance: f64, mut visit: impl FnMut(usize, Point, usize)) -> Vec<Image> {
        let k = self.tile.curvature;
        let reach = Reach::new(k, distance);
        let mut images = Vec::new();
        self.tile.images(p, reach, &mut images);
        for (i, image) in images.iter().enumerate() {
            for spot in self.lattice.spots_reaching(image.point, reach) {
                for cell in self.lattice.cells_near(spot, reach.chord2).iter() {
                    let mut disc = self.last[cell];
                    while disc != NONE {
                        let centre = self.centres[disc as usize];
                        if k.chord2_between(image.point, centre) <= reach.chord2 {
                            visit(disc as usize, self.tile.carry_back(&images, i, centre), i);
                        }
                        disc = self.before[disc as usize];
                    }
                }
            }
        }
        images
    }

    /// Every copy of a disc within `distance` of `p`, a point of the tile, as its disc and its centre.
    pub fn within(&self, p: Point, distance: f64) -> Vec<(usize, Point)> {
        let mut found = Vec::new();
        self.visit(p, distance, |disc, centre, _| found.push((disc, centre)));
        found
    }

    /// The disc nearest to `p`, a point of the tile, and the translation to its nearest copy.
    pub fn nearest(&self, p: Point) -> Option<(usize, Isometry)> {
        let mut distance = self.distance_holding(3.0);
        while !self.centres.is_empty() && p.is_finite() {
            let mut found = Vec::new();
            let images = self.visit(p, distance, |disc, centre, image| {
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
