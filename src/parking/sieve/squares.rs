//! Open pixels, cut again and again into 4 × 4 parts, of which those that one disc covers are dropped.

use glam::{DVec2, DVec4};

use super::{
    edges::{MIDDLES, lesser, open_bits},
    field::{Field, SieveCell, rounded_down},
    layer::SizeLayer,
    nearby::Nearby,
};
use crate::bits::set_bits;

/// A square of the level before, and which of its parts are open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Square {
    pub cell: u32,
    /// The square's corner in the cell, counted in parts.
    pub place: [u32; 2],
    pub least_shrink: f32,
    pub parts: u16,
    /// The pixel that the square lies in.
    pub pixel: u8,
}

impl Square {
    #[inline(always)]
    pub fn place_of(&self, part: u32) -> [u32; 2] {
        [self.place[0] + part % 4, self.place[1] + part / 4]
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Squares {
    pub open: Vec<Square>,
    /// The squares of the level before. The list is kept only so that its memory can be used again.
    before: Vec<Square>,
}

impl Squares {
    /// Cuts the open squares, or at the first cut the open pixels, to bring them to the layer's new level.
    #[inline(always)]
    pub fn cut(&mut self, field: &Field, layer: &SizeLayer, nearby: &mut Nearby) {
        let before = std::mem::replace(&mut self.open, std::mem::take(&mut self.before));
        self.open.clear();
        if layer.cuts() == 1 {
            for &cell in &field.open {
                field.fetch(&field.cells[cell as usize], nearby);
                for (word, first) in field.cells[cell as usize].pixels.words().into_iter().zip([0, 64, 128, 192]) {
                    for pixel in set_bits(word).map(|bit| first + bit) {
                        self.add(field, layer, nearby, (cell, pixel as u8), [pixel % 16, pixel / 16]);
                    }
                }
            }
        } else {
            for square in before.iter().filter(|square| field.cells[square.cell as usize].pixels.is_open(square.pixel))
            {
                field.fetch(&field.cells[square.cell as usize], nearby);
                for part in set_bits(square.parts.into()) {
                    self.add(field, layer, nearby, (square.cell, square.pixel), square.place_of(part));
                }
            }
        }
        self.before = before;
    }

    /// Lets go of spare memory, which the next patch can then use while it is still in the cache.
    pub fn trim(&mut self) {
        self.before = Vec::new();
    }

    /// Cuts one square of the level before, and keeps it if any part is open.
    #[inline(always)]
    fn add(&mut self, field: &Field, layer: &SizeLayer, nearby: &Nearby, (cell, pixel): (u32, u8), place: [u32; 2]) {
        let place = place.map(|steps| 4 * steps);
        let (parts, least_shrink) = open_parts(field, layer, nearby, &field.cells[cell as usize], place);
        self.open.push(Square { cell, place, least_shrink: rounded_down(least_shrink), parts, pixel });
        self.open.truncate(self.open.len() - usize::from(parts == 0));
    }
}

/// A bit for each of the 4 × 4 parts of a square that may hold a free point of the tile, and a lower bound on `shrink` in it.
#[inline(always)]
fn open_parts(field: &Field, layer: &SizeLayer, nearby: &Nearby, cell: &SieveCell, [x, y]: [u32; 2]) -> (u16, f64) {
    let part = layer.square_side();
    let corner = cell.corner(layer) + DVec2::new(x.into(), y.into()) * part;
    let shrink = layer.edges.least_shrink(&layer.lattice, corner, 4.0 * part);
    let (xs, ys, mut rows) = (MIDDLES * part + corner.x, MIDDLES * part + corner.y, [DVec4::ONE; 4]);
    let wide_shrink = field.widening * shrink;
    nearby.for_each_covering(
        corner + 2.0 * part,
        part,
        wide_shrink,
        #[inline(always)]
        |site| {
            // These are the offsets from the site to the farthest corner of each part, along each axis.
            let (across, up) = ((xs - site.at.x).abs() + part / 2.0, (ys - site.at.y).abs() + part / 2.0);
            let (across, up) = (across * across, up * up - site.limit * wide_shrink);
            for (row, up) in rows.iter_mut().zip(up.to_array()) {
                *row = lesser(across + up, *row);
            }
        },
    );
    let open = open_bits(rows);
    let within = if cell.edges == 0 || open == 0 { open } else { layer.edges.parts_within(cell.edges, corner, part) };
    ((open & within) as u16, shrink)
}
