//! Holds the wedges of one disc. Those of many discs may share one block of memory, which is then quick to free.

use std::{
    ops::{Deref, Range},
    sync::Arc,
};

use super::Wedge;

#[derive(Clone, Debug, Default)]
pub(crate) struct CutCell {
    /// A cell with no wedges needs no block. The box makes the pointer thin, which saves a word for every disc.
    block: Option<Arc<Box<[Wedge]>>>,
    within: Range<u32>,
}

impl CutCell {
    /// Copies some wedges to a block of their own.
    pub(super) fn alone(wedges: &[Wedge]) -> Self {
        Self { block: (!wedges.is_empty()).then(|| Arc::new(wedges.into())), within: 0..wedges.len() as u32 }
    }

    pub(super) fn part_of(block: &Arc<Box<[Wedge]>>, within: Range<usize>) -> Self {
        Self { block: Some(Arc::clone(block)), within: within.start as u32..within.end as u32 }
    }
}

impl Deref for CutCell {
    type Target = [Wedge];

    #[inline]
    fn deref(&self) -> &[Wedge] {
        self.block.as_ref().map_or(&[], |block| &block[self.within.start as usize..self.within.end as usize])
    }
}
