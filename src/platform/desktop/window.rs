//! What a window on the desktop may do.

/// The window takes this many discs. Their lists then need a few hundred megabytes of the GPU's memory at most.
pub(crate) const MAX_DISCS: usize = 1_100_000;

/// Whether the function keys, and all keys with Ctrl, are the program's to use.
pub(crate) const HAS_ALL_KEYS: bool = true;

/// Returns the address at which the program is running, which a desktop program does not have.
pub(crate) fn site() -> Option<String> {
    None
}

/// Has `finish` called when the program may be ended without a chance to drop its values. A desktop program
/// always gets that chance.
pub(crate) fn before_sudden_end(_finish: impl Fn() + 'static) {}
