//! What is drawn over the surface. Each kind of mark is written once, against the [`Lens`](lens::Lens) trait, so that
//! the map and the solid both show it, in figures and in the window.

pub(crate) mod highlights;
pub(crate) mod legend;
pub(super) mod lens;
pub(super) mod regions;
pub(crate) mod seams;
pub(super) mod walker;
