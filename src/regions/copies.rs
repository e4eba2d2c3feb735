//! Numbers for the translations by which cells border each other across the tile's edges.

use rustc_hash::FxHashMap;

use super::{cell::VoronoiCell, outline::Beyond};
use crate::{
    geometry::{Curvature, Isometry},
    space::{Image, Tile, box_of},
};

/// The translations met so far. Number 0 is the identity.
#[derive(Clone, Debug)]
pub(super) struct Copies {
    /// Each translation is stored with the number of its inverse.
    known: Vec<(Isometry, u32)>,
    by_centre: FxHashMap<[i64; 3], u32>,
}

impl Copies {
    pub fn new(k: Curvature) -> Self {
        let mut copies = Self { known: Vec::new(), by_centre: FxHashMap::default() };
        copies.number(&Isometry::identity(k));
        copies
    }

    #[inline]
    pub fn get(&self, number: u32) -> &Isometry {
        &self.known[number as usize].0
    }

    #[inline]
    pub fn inverse(&self, number: u32) -> u32 {
        self.known[number as usize].1
    }

    fn number(&mut self, copy: &Isometry) -> u32 {
        if let Some(&number) = self.by_centre.get(&box_of(copy.origin())) {
            return number;
        }
        let number = self.known.len() as u32;
        self.by_centre.insert(box_of(copy.origin()), number);
        self.known.push((*copy, number));
        self.known[number as usize].1 = self.number(&copy.inverse());
        number
    }

    /// Returns the number of the translation that takes one of a point's images back to the point.
    pub fn number_of_image(&mut self, images: &[Image], image: u32, tile: &Tile) -> u32 {
        if image == 0 { 0 } else { self.number(&tile.copy_for(images, image as usize)) }
    }

    /// Gives each link of a cell's outline the number of its translation, in place of that of its image.
    pub fn name_in(&mut self, cell: &mut VoronoiCell, tile: &Tile) {
        for side in &mut cell.outline.0 {
            if let Beyond::Disc(link) = &mut side.border.across {
                link.copy = self.number_of_image(&cell.images, link.copy, tile);
            }
        }
    }
}
