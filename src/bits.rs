//! Chooses among up to 64 things by the bits of a word. That needs no branch for each, which could not be predicted.

/// Returns a bit for each item, set if the item passes the test.
#[inline(always)]
pub(crate) fn marked<T>(items: &[T], passes: impl Fn(&T) -> bool) -> u64 {
    items.iter().rfold(0, |bits, item| bits << 1 | u64::from(passes(item)))
}

/// Lists the indices of the set bits, from the lowest up.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
