//! The browser's side of the boundary.
