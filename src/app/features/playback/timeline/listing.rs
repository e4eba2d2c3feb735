//! All that the pointer, the legend and the shaders look up about the first discs of a parking.

use crate::{
    Parking,
    figure::Palette,
    parking::{Census, Grid, Stage},
    space::Reach,
};

/// A census is kept after each so many discs, so that no other has to count more than these.
const DISCS_PER_CENSUS: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) struct DiscPaint {
    /// The chords of the disc's radius and of its exclusion radius.
    pub chords: [f32; 2],
    pub tone: u32,
}

/// A listing only ever grows, and two listings of one parking and probe agree as far as the shorter one goes.
pub(crate) struct Listing {
    /// The grid is for a probe of this radius, in the user's units.
    pub probe: f64,
    pub grid: Grid,
    pub paints: Vec<DiscPaint>,
    censuses: Vec<Census>,
    /// Each unbroken series of discs from the fine stage starts with one of these.
    first_fines: Vec<usize>,
}

impl Listing {
    /// Makes a listing with no discs yet.
    pub fn new(parking: &Parking, probe: f64) -> Self {
        Self {
            probe,
            grid: parking.grid(0, probe),
            paints: Vec::new(),
            censuses: vec![Census::default()],
            first_fines: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.grid.len()
    }

    /// Lists those of the first `count` discs that are not listed yet.
    pub fn extend(&mut self, parking: &Parking, count: usize) {
        self.first_fines.extend((self.len()..count).filter(|&disc| starts_fine(parking, disc)));
        parking.extend_grid(&mut self.grid, count);
        let chord = |radius| Reach::new(parking.tile().curvature, radius).chord2.sqrt() as f32;
        self.paints.extend((self.paints.len()..count).map(|disc| {
            let radius = parking.tile_radius_of(disc);
            let chords = [radius, radius + self.grid.probe].map(chord);
            DiscPaint { chords, tone: Palette::tone_of(parking, disc) as u32 }
        }));
        for next in self.censuses.len()..=count / DISCS_PER_CENSUS {
            let discs = (next - 1) * DISCS_PER_CENSUS..next * DISCS_PER_CENSUS;
            self.censuses.push(self.censuses[next - 1].with(parking, discs));
        }
    }

    /// Finds the first of the discs from the fine stage with which the first `count` end. If they end with another, it
    /// is `count`.
    pub fn first_fine(&self, parking: &Parking, count: usize) -> usize {
        if count == 0 || !is_fine(parking, count - 1) {
            return count;
        }
        let unlisted = (self.len()..count).rfind(|&disc| starts_fine(parking, disc));
        let listed = &self.first_fines[..self.first_fines.partition_point(|&first| first < count)];
        unlisted.or(listed.last().copied()).unwrap_or(0)
    }

    /// Counts those of the first `count` discs that are listed.
    pub fn census(&self, parking: &Parking, count: usize) -> Census {
        let count = count.min(self.len());
        let kept = count / DISCS_PER_CENSUS;
        self.censuses[kept].with(parking, kept * DISCS_PER_CENSUS..count)
    }
}

fn is_fine(parking: &Parking, disc: usize) -> bool {
    parking.arrivals()[disc].stage() == Stage::Fine
}

fn starts_fine(parking: &Parking, disc: usize) -> bool {
    is_fine(parking, disc) && (disc == 0 || !is_fine(parking, disc - 1))
}
