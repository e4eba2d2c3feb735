//! All the patches of a surface, and the work on them that one thread must do for all.

use std::{hint::black_box, ops::Range, sync::Arc};

use super::{
    SizeLayers,
    layer::{CellRange, ExclusionReach, Footprint, SizeLayer},
    patch::{Parked, Patch},
    rain::Dart,
};
use crate::{
    geometry::Point,
    space::{Image, Tile},
};

/// A patch has about `PATCH_SIDE` cells of the smallest size along its side, and at least `LEAST_SIDE` of the largest.
/// Larger patches leave less to settle at their seams, and smaller ones fit the cache better.
const PATCH_SIDE: f64 = 56.0;
const LEAST_SIDE: usize = 12;
/// Beyond genus two, the cells far out in the chart hold so many discs that patches must be smaller.
const CROWDED_SIDE: f64 = 40.0;

#[derive(Clone, Debug)]
pub(super) struct Quilt {
    tile: Arc<Tile>,
    /// The patches are stored row by row.
    pub patches: Vec<Patch>,
    /// The number of patches across and up.
    counts: [usize; 2],
    images: Vec<Image>,
    /// These darts parked at the seams.
    pub parked: Parked,
}

/// The columns of a layer's lattice, and the rows of all its sheets.
fn cells_of(layer: &SizeLayer) -> [usize; 2] {
    [layer.lattice.columns, layer.lattice.rows * layer.lattice.sheets]
}

/// Divides a row of cells into `parts` nearly equal parts, and returns the one with the index `part`.
fn part_of(cells: usize, parts: usize, part: usize) -> Range<usize> {
    (part * cells).div_ceil(parts)..((part + 1) * cells).div_ceil(parts)
}

impl Quilt {
    pub fn new(tile: &Arc<Tile>, layers: &SizeLayers) -> Self {
        let side = if tile.euler() < -2 { CROWDED_SIDE } else { PATCH_SIDE };
        let cells = |axis: usize| layers.all.iter().map(move |layer| cells_of(layer)[axis]);
        let count = |axis: usize| {
            let [along, athwart] = [axis, 1 - axis].map(|axis| cells(axis).max().unwrap_or(1) as f64);
            // In a strip that is narrower than a patch, patches are made longer so that they hold as many cells.
            let wanted = (along * athwart.min(side) / (side * side)).round() as usize;
            wanted.min(cells(axis).min().unwrap_or(1) / LEAST_SIDE).max(1)
        };
        let [across, up] = [0, 1].map(count);
        let patch = |number: usize| {
            Patch::new(layers.all.iter().map(cells_of).map(|[columns, rows]| CellRange {
                columns: part_of(columns, across, number % across),
                rows: part_of(rows, up, number / across),
            }))
        };
        Self {
            tile: Arc::clone(tile),
            patches: (0..across * up).map(patch).collect(),
            counts: [across, up],
            images: Vec::new(),
            parked: Parked::default(),
        }
    }

    /// Lists what has parked in this round: within each patch, and at the seams.
    pub fn all_parked(&self) -> impl Iterator<Item = &Parked> {
        self.patches.iter().map(|patch| &patch.parked).chain([&self.parked])
    }

    /// Brings the cells that some darts reach into the cache. Cells that only their copies reach are left out.
    #[inline(always)]
    pub fn warm(&self, layers: &SizeLayers, darts: &[(usize, Dart)]) {
        let mut bits = 0;
        for (_, dart) in darts {
            let (number, layer) = (usize::from(dart.layer), &layers.all[usize::from(dart.layer)]);
            let cells = layer.footprint(dart.spot(), layers.exclusion(dart, number)).cells;
            let [columns, rows] = self.patches_at(layer, &cells);
            for row in rows {
                for column in columns.clone() {
                    bits ^= self.patches[row * self.counts[0] + column].fields[number].touch_cells(&cells);
                }
            }
        }
        black_box(bits);
    }

    /// Settles darts that are in order of time, each with the number of its patch.
    #[inline(always)]
    pub fn settle<'a>(&mut self, layers: &SizeLayers, darts: impl Iterator<Item = (usize, &'a Dart)>) {
        for (patch, dart) in darts {
            if self.patches[patch].newly_blocks(layers, dart) {
                continue;
            }
            self.parked.add(layers, dart);
            for (number, layer) in layers.open() {
                let exclusion = layers.exclusion(dart, number);
                if dart.is_inland {
                    self.add_footprint((number, layer), &layer.footprint(dart.spot(), exclusion));
                } else {
                    self.add_disc((number, layer), layer.lattice.point(dart.spot()), exclusion);
                }
            }
        }
    }

    /// Adds every copy of a disc to a layer.
    #[inline(always)]
    pub fn add_disc(&mut self, (number, layer): (usize, &SizeLayer), centre: Point, exclusion: &ExclusionReach) {
        let mut images = std::mem::take(&mut self.images);
        self.tile.images(centre, exclusion.wide, &mut images);
        for image in &images {
            for spot in layer.lattice.spots_reaching(image.point, exclusion.wide) {
                self.add_footprint((number, layer), &layer.footprint(spot, exclusion));
            }
        }
        self.images = images;
    }

    #[inline(always)]
    fn add_footprint(&mut self, (number, layer): (usize, &SizeLayer), footprint: &Footprint) {
        if let [only] = &mut self.patches[..] {
            return only.fields[number].add(footprint);
        }
        let [columns, rows] = self.patches_at(layer, &footprint.cells);
        for row in rows {
            for column in columns.clone() {
                self.patches[row * self.counts[0] + column].fields[number].add(footprint);
            }
        }
    }

    /// The columns and rows of the patches that hold some cells of a layer.
    #[inline(always)]
    fn patches_at(&self, layer: &SizeLayer, cells: &CellRange) -> [Range<usize>; 2] {
        let along = |axis: usize, cells: &Range<usize>| {
            let patch = |cell: usize| cell * self.counts[axis] / cells_of(layer)[axis];
            patch(cells.start)..patch(cells.end - 1) + 1
        };
        [along(0, &cells.columns), along(1, &cells.rows)]
    }
}
