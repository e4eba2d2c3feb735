//! Which parts of a square of the chart lie outside the tile, and which one disc covers.

use glam::{DVec2, DVec3, DVec4};

use super::{
    Grid,
    pixels::{Pixels, for_each_bit},
};
use crate::space::Reach;

/// Where the middles of a square's four columns, or rows, of parts are.
const MIDDLES: DVec4 = DVec4::new(0.5, 1.5, 2.5, 3.5);

/// A bit for each of 4 × 4 parts, row by row, whose entry is not negative.
#[inline(always)]
fn open_bits(rows: [DVec4; 4]) -> u32 {
    0xffff ^ rows.iter().rev().fold(0, |bits, row| bits << 4 | row.cmplt(DVec4::ZERO).bitmask())
}

/// Visits the parts whose bits are set.
#[inline(always)]
pub(super) fn for_each_part(bits: u32, mut visit: impl FnMut([u32; 2])) {
    for_each_bit(bits.into(), |index| visit([index % 4, index / 4]));
}

/// A line or circle of the chart. Beyond it, `bend |w|² + slope · w + level` is positive.
#[derive(Clone, Copy, Debug)]
struct Border {
    bend: f64,
    slope: DVec2,
    level: f64,
}

impl Border {
    #[inline]
    fn beyond(&self, at: DVec2) -> f64 {
        self.bend * at.length_squared() + self.slope.dot(at) + self.level
    }
}

#[derive(Clone, Debug)]
pub(super) struct Squares {
    /// The tile's edges, or the equator.
    edges: Vec<Border>,
    k: f64,
    /// The squared chord of the exclusion radius plus the tolerance.
    cover2: f64,
    /// The least `shrink` in the tile.
    floor: f64,
    /// The sites of the cell in hand, each with its `shrink`.
    near: Vec<DVec3>,
}

impl Squares {
    pub fn new(grid: &Grid, radius: f64) -> Self {
        let tile = &grid.tile;
        let k = tile.curvature.k();
        let border = |normal: DVec3| Border { bend: -normal.z * k / 4.0, slope: normal.truncate(), level: normal.z };
        let mut edges: Vec<_> = tile.edges.iter().map(|edge| border(edge.normal)).collect();
        if edges.is_empty() {
            edges.push(border(-DVec3::Z));
        } else if k < 0.0 {
            // Beyond the rim of the Poincaré disc lies a mirror image of the tile, which its edges alone would let in.
            edges.push(Border { bend: 1.0, slope: DVec2::ZERO, level: -4.0 });
        }
        Self {
            edges,
            k,
            cover2: Reach::new(tile.curvature, 2.0 * radius + tile.tolerance).chord2,
            floor: tile.vertices.first().map_or(1.0, |corner| 2.0 / (1.0 + corner.z)),
            near: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn load(&mut self, grid: &Grid, cell: u32) {
        self.near.clear();
        for sites in grid.lists(cell as usize) {
            self.near
                .extend(sites.iter().map(|&site| grid.position(site)).map(|at| at.extend(grid.lattice.shrink(at))));
        }
    }

    /// A lower bound on `shrink` in the part of the tile within a square.
    #[inline]
    pub fn least_shrink(&self, grid: &Grid, corner: DVec2, side: f64) -> f64 {
        if self.k == 0.0 {
            return 1.0;
        }
        let shrink = grid.lattice.shrink(((corner + side / 2.0).abs() - self.k * side / 2.0).max(DVec2::ZERO));
        if shrink > self.floor { shrink } else { self.floor }
    }

    /// A bit for each of the 4 × 4 parts of a square in the loaded cell that may hold a free point of the tile.
    #[inline(always)]
    pub fn open_parts(&self, grid: &Grid, edges: u32, corner: DVec2, part: f64) -> u32 {
        // A site covers the points w with |w - site|² < chord² shrink(w) shrink(site).
        let limit = self.cover2 * self.least_shrink(grid, corner, 4.0 * part);
        let (middle, mut rows) = (corner + 2.0 * part, [DVec4::ONE; 4]);
        let (xs, ys) = (MIDDLES * part + corner.x, MIDDLES * part + corner.y);
        for site in &self.near {
            // Most sites are too far away to cover even the nearest part.
            if ((site.truncate() - middle).abs() - part).length_squared() < limit * site.z + 2.0 * part * part {
                // The way to the farthest corner of each part, along each axis.
                let (across, up) = ((xs - site.x).abs() + part / 2.0, (ys - site.y).abs() + part / 2.0);
                let (across, up) = (across * across, up * up - limit * site.z);
                rows = std::array::from_fn(|row| rows[row].min(across + up[row]));
            }
        }
        let open = open_bits(rows);
        if edges == 0 || open == 0 { open } else { open & self.parts_within(edges, corner, part) }
    }

    /// The parts that are not wholly beyond any of the given edges.
    fn parts_within(&self, edges: u32, corner: DVec2, part: f64) -> u32 {
        let mut open = 0xffff;
        for_each_bit(edges.into(), |edge| {
            let Border { bend, slope, level } = self.edges[edge as usize];
            // The edge's function is a sum of one parabola in each coordinate. This bounds one from below in each part.
            let least = |slope: f64, at: DVec4| {
                (at * bend + slope) * at - ((at * 2.0 * bend + slope).abs() + bend.abs() * part / 2.0) * (part / 2.0)
            };
            let (across, up) =
                (least(slope.x, MIDDLES * part + corner.x), least(slope.y, MIDDLES * part + corner.y) + level);
            open &= open_bits(up.to_array().map(|up| -up - across));
        });
        open
    }

    /// For a cell that meets the tile: the edges that cross it, one bit each, its pixels that meet the tile, and a
    /// lower bound on `shrink` in those.
    #[inline]
    pub fn survey(&self, grid: &Grid, corner: DVec2) -> Option<(u32, Pixels, f64)> {
        let (side, mut edges) = (grid.lattice.side, 0);
        let (half, centre) = (side / 2.0, corner + side / 2.0);
        for (border, edge) in self.edges.iter().zip(0..) {
            let spread = ((border.slope + 2.0 * border.bend * centre).abs().element_sum()
                + 2.0 * border.bend.abs() * half)
                * half;
            let beyond = border.beyond(centre);
            edges |= (beyond <= spread).then_some(u32::from(beyond + spread > 1e-14) << edge)?;
        }
        if edges == 0 {
            return Some((0, Pixels::ALL, self.least_shrink(grid, corner, side)));
        }
        let (mut pixels, mut least) = (Pixels::default(), f64::INFINITY);
        let at = |position: [u32; 2], unit: f64| corner + DVec2::from_array(position.map(f64::from)) * unit;
        for_each_part(self.parts_within(edges, corner, side / 4.0), |part| {
            for_each_part(self.parts_within(edges, at(part, side / 4.0), side / 16.0), |[x, y]| {
                let [x, y] = [4 * part[0] + x, 4 * part[1] + y];
                pixels.0[y as usize] |= 1 << x;
                least = least.min(self.least_shrink(grid, at([x, y], side / 16.0), side / 16.0));
            });
        });
        least.is_finite().then_some((edges, pixels, least))
    }

    /// Whether a chart position lies beyond one of the given edges.
    #[inline]
    pub fn is_outside(&self, edges: u32, at: DVec2) -> bool {
        let mut outside = false;
        for_each_bit(edges.into(), |edge| outside |= self.edges[edge as usize].beyond(at) > 0.0);
        outside
    }
}
