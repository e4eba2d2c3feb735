//! Puts the darts of several lists in order of time, one slice of the round after another.
//!
//! A slice is sorted within the processor's cache, and within a frame of the window.

use super::rain::Dart;

/// A slice has about this many darts.
const DARTS_PER_SLICE: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(super) struct Merger {
    /// This many darts of each list have been taken.
    taken: Vec<usize>,
    /// The round is cut into `slices`, of which `done` have been taken.
    slices: usize,
    done: usize,
    /// The darts of the last slice, each with the number of its list.
    pub slice: Vec<(usize, Dart)>,
}

impl Merger {
    /// Starts on some lists, each of which is in order of time. Returns how many darts they have.
    pub fn start<'a>(&mut self, lists: impl Iterator<Item = &'a [Dart]>) -> usize {
        self.taken.clear();
        self.slice.clear();
        let darts: usize = lists.inspect(|_| self.taken.push(0)).map(<[Dart]>::len).sum();
        (self.slices, self.done) = (darts.div_ceil(DARTS_PER_SLICE), 0);
        darts
    }

    pub fn is_done(&self) -> bool {
        self.done >= self.slices
    }

    /// Takes the next slice from the lists, which must be those that it started on.
    pub fn advance<'a>(&mut self, lists: impl Iterator<Item = &'a [Dart]>) {
        self.done += 1;
        let end = if self.is_done() { f64::INFINITY } else { self.done as f64 / self.slices as f64 };
        self.slice.clear();
        for (number, (darts, taken)) in lists.zip(&mut self.taken).enumerate() {
            let before = self.slice.len();
            self.slice.extend(darts[*taken..].iter().take_while(|dart| dart.time < end).map(|&dart| (number, dart)));
            *taken += self.slice.len() - before;
        }
        self.slice.sort_by_key(|(_, dart)| dart.time.to_bits());
    }
}
