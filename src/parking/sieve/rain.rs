//! A round's darts on the open squares of one field.

use glam::DVec2;
use rand::Rng;

use super::{
    field::{Field, SieveCell},
    layer::SizeLayer,
    nearby::Nearby,
    pixels::nth_bit,
    squares::Squares,
};
use crate::{parking::Random, random};

/// The number of values that 32 bits can take.
const WORD: f64 = 4_294_967_296.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Dart {
    pub at: DVec2,
    /// The share of its round that had passed when the dart fell.
    pub time: f64,
    pub cell: u32,
    pub pixel: u8,
    pub layer: u8,
    pub sheet: u8,
    pub is_inland: bool,
}

/// Throws darts in a Poisson process along a list of squares, and keeps those that no earlier round's disc blocks.
pub(super) struct Rain<'a> {
    layer: &'a SizeLayer,
    number: u8,
    pub rng: Random,
    darts: &'a mut Vec<Dart>,
    nearby: &'a mut Nearby,
    side: f64,
    /// One dart is expected on this many squares, where the chart has its true scale.
    squares_per_dart: f64,
    /// The wait for the next dart, in units of the mean wait.
    gap: f64,
    pub thrown: u64,
}

impl<'a> Rain<'a> {
    #[inline(always)]
    pub fn new(
        (number, layer): (usize, &'a SizeLayer),
        mut rng: Random,
        darts: &'a mut Vec<Dart>,
        nearby: &'a mut Nearby,
    ) -> Self {
        let side = layer.square_side();
        let squares_per_dart = (layer.darts_per_area * side * side).recip();
        Self {
            layer,
            number: number as u8,
            gap: random::exponential(&mut rng),
            rng,
            darts,
            nearby,
            side,
            squares_per_dart,
            thrown: 0,
        }
    }

    /// Throws darts at a field's open pixels, and drops from its list the cells that have none left.
    #[inline(always)]
    pub fn on_pixels(&mut self, field: &mut Field) {
        let mut kept = 0;
        for index in 0..field.open.len() {
            let number = field.open[index];
            let cell = &field.cells[number as usize];
            let open = cell.pixels.count();
            self.on_cell(
                field,
                (number, cell.least_shrink.into()),
                open,
                #[inline(always)]
                |before| {
                    let pixel = if open == 256 { before as u8 } else { cell.pixels.nth(before) };
                    (pixel, [pixel % 16, pixel / 16].map(u32::from))
                },
            );
            field.open[kept] = number;
            kept += usize::from(open > 0);
        }
        field.open.truncate(kept);
    }

    #[inline(always)]
    pub fn on_squares(&mut self, field: &Field, squares: &Squares) {
        for square in &squares.open {
            let cell = &field.cells[square.cell as usize];
            let open = square.parts.count_ones() * u32::from(cell.pixels.is_open(square.pixel));
            self.on_cell(
                field,
                (square.cell, square.least_shrink.into()),
                open,
                #[inline(always)]
                |before| (square.pixel, square.place_of(nth_bit::<16>(square.parts.into(), before))),
            );
        }
    }

    /// Throws darts at `open` squares of one cell. `least_shrink` is a lower bound on `shrink` in them, and `nth` gives
    /// the pixel and the place of the square with a given index.
    #[inline(always)]
    fn on_cell(
        &mut self,
        field: &Field,
        (number, least_shrink): (u32, f64),
        open: u32,
        nth: impl Fn(u32) -> (u8, [u32; 2]),
    ) {
        let cell: &SieveCell = &field.cells[number as usize];
        // Darts fall as if every point stood for as much area as the point with the least `shrink`, and are then
        // thinned.
        let least2 = least_shrink * least_shrink;
        let squares_per_dart = self.squares_per_dart * least2;
        let (expected, corner) = (f64::from(open) / squares_per_dart, cell.corner(self.layer));
        if self.gap < expected {
            field.fetch(cell, self.nearby);
        }
        while self.gap < expected {
            // The whole part of the dart's place along the list picks its square. The fraction is uniform, and decides
            // the thinning.
            let place = self.gap * squares_per_dart;
            let before = (place as u32).min(open - 1);
            let (pixel, [x, y]) = nth(before);
            self.gap += random::exponential(&mut self.rng);
            let bits = self.rng.next_u64();
            let within = (DVec2::new((bits as u32).into(), ((bits >> 32) as u32).into()) + 0.5) / WORD;
            let at = corner + (DVec2::new(x.into(), y.into()) + within) * self.side;
            let shrink = self.layer.lattice.shrink(at);
            let is_thinned = (place - f64::from(before)) * shrink * shrink > least2;
            let is_void = is_thinned | self.layer.edges.is_outside(cell.edges, at);
            let is_blocked = self.nearby.blocks(at, shrink);
            self.thrown += u64::from(!is_void);
            // Every dart is pushed and then perhaps taken back, which is quicker than a branch that cannot be
            // predicted.
            self.darts.push(Dart {
                at,
                time: 0.0,
                cell: number,
                pixel,
                layer: self.number,
                sheet: cell.sheet,
                is_inland: cell.is_inland,
            });
            self.darts.truncate(self.darts.len() - usize::from(is_void | is_blocked));
        }
        self.gap -= expected;
    }
}
