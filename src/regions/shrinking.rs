//! Free space that is kept up to date as discs arrive.

use std::{hint::black_box, ops::Deref};

use super::{
    CutCell, FreeSpace, Neighbours, Wedge,
    cell::{VoronoiCell, wall_borders},
    outline::{Border, Link},
    tree::Member,
    vicinity::Vicinity,
};
use crate::geometry::Point;

#[derive(Clone, Debug)]
pub(crate) struct ShrinkingSpace {
    free: FreeSpace,
    /// Each cell that has a wedge keeps all its borders, so that no search is needed when a new disc takes from it.
    borders: Vec<Vec<Border>>,
    /// The rest is kept only so that its memory can be used again.
    cell: VoronoiCell,
    wedges: Vec<Wedge>,
    meetings: Vec<Meeting>,
}

/// An earlier disc's cell borders the copy of a new disc that has this link and this centre.
#[derive(Clone, Copy, Debug)]
struct Meeting {
    earlier: usize,
    link: Link,
    centre: Point,
}

impl Deref for ShrinkingSpace {
    type Target = FreeSpace;

    fn deref(&self) -> &FreeSpace {
        &self.free
    }
}

impl ShrinkingSpace {
    /// Makes free space with no cell cut yet. [`Self::index`] may add to its discs, and then [`Self::cut_more`] must be
    /// called until it returns false.
    pub fn new(neighbours: Neighbours, probe: f64) -> Self {
        let (borders, cell, wedges, meetings) = Default::default();
        Self { free: FreeSpace::uncut(neighbours, probe), borders, cell, wedges, meetings }
    }

    /// Adds a disc that was there from the start.
    pub fn index(&mut self, centre: Point, radius: f64) {
        self.free.neighbours.push(centre, radius);
    }

    /// Cuts the cells of up to `count` more discs. Returns false if all had been cut already.
    pub fn cut_more(&mut self, count: usize) -> bool {
        let todo = self.borders.len()..self.len().min(self.borders.len() + count);
        for disc in todo.clone() {
            let disc = self.neighbours.tree().member(disc);
            self.free.find_cell(disc, &Vicinity::whole(&self.free.neighbours), &mut self.cell);
            self.keep_new_cell(disc);
        }
        !todo.is_empty()
    }

    /// Adds a disc, and cuts its cell and those that it takes from. Lists each earlier disc that was cut again, with
    /// the wedges that it had before.
    pub fn push(&mut self, centre: Point, radius: f64) -> Vec<(usize, CutCell)> {
        self.free.neighbours.push(centre, radius);
        let newcomer = self.neighbours.tree().member(self.len() - 1);
        let mut meetings = std::mem::take(&mut self.meetings);
        self.find_with_meetings(newcomer, &mut meetings);
        self.keep_new_cell(newcomer);
        self.warm(&meetings);
        let mut recut = Vec::with_capacity(meetings.len());
        for meetings in meetings.chunk_by(|a, b| a.earlier == b.earlier) {
            let disc = self.neighbours.tree().member(meetings[0].earlier);
            let new = meetings.iter().map(|meeting| (meeting.link, meeting.centre));
            self.cell.shrink(disc, &self.borders[disc.index], new, &self.free.neighbours);
            recut.push((disc.index, self.keep_cell(disc)));
        }
        self.meetings = meetings;
        recut
    }

    /// Finds the cell of a new disc, and fills `meetings` with the earlier cells that have wedges and border it.
    fn find_with_meetings(&mut self, newcomer: Member, meetings: &mut Vec<Meeting>) {
        let Self { free, cell, .. } = self;
        let anywhere = Vicinity::whole(&free.neighbours);
        free.find_cell(newcomer, &anywhere, cell);
        // A disc behind a floor can lose free space to a neighbour that it meets only in the margin.
        let own = &*free.neighbours.tile;
        let meets_wall = cell.outline.0.iter().any(|side| side.border.across.link().is_none());
        let whole_cell = (meets_wall && own.margin(free.probe) > 0.0).then(|| {
            let mut whole_cell = VoronoiCell::default();
            whole_cell.find(newcomer, &anywhere, wall_borders([own; 2], newcomer.point));
            whole_cell
        });
        let VoronoiCell { outline, images, .. } = whole_cell.as_ref().unwrap_or(cell);
        meetings.clear();
        for Link { disc, copy: image } in outline.0.iter().filter_map(|side| side.border.across.link()) {
            if free.cells.get(disc as usize).is_some_and(|wedges| !wedges.is_empty()) {
                let copy = free.copies.number_of_image(images, image, &free.tile);
                let link = Link { disc: newcomer.index as u32, copy: free.copies.inverse(copy) };
                meetings.push(Meeting { earlier: disc as usize, link, centre: images[image as usize].point });
            }
        }
        meetings.sort_by_key(|meeting| meeting.earlier);
    }

    /// Brings the cells that a new disc meets into the cache. Reads that do not wait on each other overlap their misses.
    fn warm(&self, meetings: &[Meeting]) {
        let wedges = meetings.iter().flat_map(|meeting| self.cell(meeting.earlier)).map(|wedge| &wedge.border);
        let borders = meetings.iter().flat_map(|meeting| &self.borders[meeting.earlier]);
        black_box(wedges.chain(borders).fold(0, |bits, border| bits ^ border.offset.to_bits()));
    }

    /// Keeps the cell that a search has just found, for the first disc that has none yet.
    fn keep_new_cell(&mut self, disc: Member) {
        self.free.copies.name_in(&mut self.cell, &self.free.tile);
        self.free.cells.push(CutCell::default());
        self.borders.push(Vec::new());
        self.keep_cell(disc);
    }

    /// Cuts the cell that has just been found, and keeps it for a disc. Returns the wedges that the disc had before.
    fn keep_cell(&mut self, disc: Member) -> CutCell {
        self.free.cut(disc, &self.cell.outline, &mut self.wedges);
        let borders = &mut self.borders[disc.index];
        borders.clear();
        if self.wedges.is_empty() {
            borders.shrink_to_fit();
        } else {
            borders.reserve_exact(self.cell.outline.0.len());
            borders.extend(self.cell.outline.0.iter().map(|side| side.border));
        }
        std::mem::replace(&mut self.free.cells[disc.index], CutCell::alone(&self.wedges))
    }
}
