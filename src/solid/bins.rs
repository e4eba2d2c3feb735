//! Lists of numbers, one for each cell of a grid, packed as the shader reads them.

use glam::{DVec2, UVec2};

/// All the lists in one array. The array begins with the index at which each list starts and the index at which the
/// last one ends, and the lists follow.
#[derive(Clone, Debug)]
pub(crate) struct Bins(Vec<u32>);

impl Bins {
    /// Builds the lists from entries that each pair a cell with a number for its list. A list keeps the order of its
    /// entries.
    pub fn new(cells: usize, entries: &[(u32, u32)]) -> Self {
        let mut words = vec![0; cells + 1 + entries.len()];
        for &(cell, _) in entries {
            words[cell as usize] += 1;
        }
        // Each word first tells where its list ends, and is counted down to where it starts.
        let mut end = cells as u32 + 1;
        for word in &mut words[..=cells] {
            end += *word;
            *word = end;
        }
        for &(cell, number) in entries.iter().rev() {
            words[cell as usize] -= 1;
            let slot = words[cell as usize] as usize;
            words[slot] = number;
        }
        Self(words)
    }

    pub fn list(&self, cell: usize) -> &[u32] {
        &self.0[self.0[cell] as usize..self.0[cell + 1] as usize]
    }

    #[cfg(feature = "gui")]
    pub fn words(&self) -> &[u32] {
        &self.0
    }
}

/// Triangles in a rectangle of the plane, each listed in every square cell that it comes near.
#[derive(Clone, Debug)]
pub(crate) struct TriangleGrid {
    pub corner: DVec2,
    pub side: f64,
    pub cells: UVec2,
    pub bins: Bins,
}

impl TriangleGrid {
    /// Lists each triangle, by its index, in the cells near it. Each triangle comes with the distance that counts as
    /// near.
    pub fn new(corner: DVec2, size: DVec2, side: f64, triangles: impl Iterator<Item = ([DVec2; 3], f64)>) -> Self {
        let cells = (size / side).ceil().max(DVec2::ONE).as_uvec2();
        let mut grid = Self { corner, side, cells, bins: Bins(Vec::new()) };
        let mut entries = Vec::new();
        for (([a, b, c], margin), number) in triangles.zip(0..) {
            let [low, high] = box_round([a, b, c]);
            let [low, high] = [low - margin, high + margin].map(|corner| grid.cell_at(corner));
            // A cell is near the triangle only if, for every side, the product of the cell's middle with the inward
            // normal reaches a least value.
            let sense = (b - a).perp_dot(c - a).signum();
            let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| {
                let inward = (to - from).perp() * sense;
                (inward, inward.dot(from) - inward.abs().element_sum() * (side / 2.0 + margin))
            });
            for cell in (low.y..=high.y).flat_map(|row| (low.x..=high.x).map(move |column| UVec2::new(column, row))) {
                let middle = corner + (cell.as_dvec2() + 0.5) * side;
                if sides.iter().all(|(inward, least)| inward.dot(middle) >= *least) {
                    entries.push((cell.y * cells.x + cell.x, number));
                }
            }
        }
        grid.bins = Bins::new(cells.element_product() as usize, &entries);
        grid
    }

    fn cell_at(&self, at: DVec2) -> UVec2 {
        ((at - self.corner) / self.side).as_uvec2().min(self.cells - 1)
    }

    /// The triangles that may hold a point.
    pub fn near(&self, at: DVec2) -> &[u32] {
        let cell = self.cell_at(at);
        self.bins.list((cell.y * self.cells.x + cell.x) as usize)
    }
}

/// The least and the greatest corner of the box round a triangle.
pub(crate) fn box_round([a, b, c]: [DVec2; 3]) -> [DVec2; 2] {
    [a.min(b).min(c), a.max(b).max(c)]
}
