//! The sites of one cell, laid out so that the compiler tests four at once.

use glam::{DVec2, DVec4};

use super::{
    edges::{lesser, signs},
    layer::SieveSite,
};
use crate::bits::set_bits;

#[derive(Clone, Copy, Debug)]
struct Four {
    x: DVec4,
    y: DVec4,
    limit: DVec4,
}

/// The sites are fetched once for all the darts or squares of their cell.
#[derive(Clone, Debug, Default)]
pub(super) struct Nearby(Vec<Four>);

impl Nearby {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub fn add(&mut self, sites: [&SieveSite; 4]) {
        let [a, b, c, d] = sites;
        self.0.push(Four {
            x: DVec4::new(a.at.x, b.at.x, c.at.x, d.at.x),
            y: DVec4::new(a.at.y, b.at.y, c.at.y, d.at.y),
            limit: DVec4::new(a.limit, b.limit, c.limit, d.limit),
        });
    }

    /// Whether a point is too near a site. `shrink` is the lattice's at that point.
    #[inline(always)]
    pub fn blocks(&self, at: DVec2, shrink: f64) -> bool {
        let mut least = DVec4::ONE;
        for four in &self.0 {
            let (across, up) = (four.x - at.x, four.y - at.y);
            least = lesser(across * across + up * up - four.limit * shrink, least);
        }
        // The highest bit of a number is its sign.
        least.to_array().iter().fold(0, |bits, least| bits | least.to_bits()) >> 63 == 1
    }

    /// Visits the sites that may cover one of the 4 × 4 parts of a square, where the lattice's `shrink` is taken to be
    /// as given. `part` is the side of a part.
    #[inline(always)]
    pub fn for_each_covering(&self, middle: DVec2, part: f64, shrink: f64, mut visit: impl FnMut(SieveSite)) {
        for fours in self.0.chunks(u64::BITS as usize / 4) {
            let mut covering = 0u64;
            for four in fours.iter().rev() {
                // The farthest corner of the nearest part is at least this far along each axis.
                let (across, up) = ((four.x - middle.x).abs() - part, (four.y - middle.y).abs() - part);
                covering = covering << 4 | signs([across * across + up * up - four.limit * shrink]);
            }
            for site in set_bits(covering) {
                let (four, lane) = (&fours[site as usize / 4], site as usize % 4);
                visit(SieveSite {
                    at: DVec2::new(four.x.as_ref()[lane], four.y.as_ref()[lane]),
                    limit: four.limit.as_ref()[lane],
                });
            }
        }
    }
}
