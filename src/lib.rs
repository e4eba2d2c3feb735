//! Random parking (random sequential adsorption) of discs on the sphere, the projective plane, hyperbolic surfaces, and
//! rectangles with walled or glued edges. Discs land one by one, each uniformly in the space left, until provably none
//! fits.
//!
//! ```
//! use discpark::{Parking, RegionKind, Space};
//!
//! // At radius π/4 the sphere always takes exactly four discs.
//! let mut parking = Parking::new(Space::SPHERE, std::f64::consts::FRAC_PI_4, 7)?;
//! parking.park_one();
//! assert_eq!(parking.regions()[0].kind(), RegionKind::Polygon);
//!
//! parking.finish();
//! assert_eq!(parking.centres().len(), 4);
//! assert!(parking.regions().is_empty());
//! # Ok::<(), discpark::Error>(())
//! ```
//!
//! `examples/field.rs` shows given centres, times and stages, arcs, files and sweeps. [`park`], [`Parking::open_with`],
//! [`Parking::save_figure`], [`sweep_with_progress`] and [`arrange`] take the flags of the commands `park`, `inspect`,
//! `render`, `sweep` and `arrange`.
//!
//! Depend on the crate with `default-features = false` to leave out the window.

#![cfg_attr(
    all(target_arch = "wasm32", feature = "gui"),
    allow(dead_code, unused_imports, reason = "a page has no commands")
)]
#![cfg_attr(test, allow(clippy::disallowed_methods, reason = "the system's functions are a check on ours"))]

#[cfg(feature = "gui")]
#[allow(clippy::disallowed_methods, reason = "the window leaves every run to the engine")]
mod app;
mod bits;
#[cfg(test)]
mod checker;
#[cfg(not(all(target_arch = "wasm32", feature = "gui")))]
mod cli;
mod error;
mod experiment;
mod extremes;
#[allow(clippy::disallowed_methods, reason = "it only draws")]
mod figure;
mod files;
mod geometry;
mod inspection;
#[cfg(feature = "gui")]
mod lessons;
mod library;
mod maths;
mod parking;
mod platform;
mod progress;
mod random;
mod regions;
#[allow(clippy::disallowed_methods, reason = "it only draws")]
mod solid;
mod space;
mod spec;
mod terminal;
mod text;

#[doc(hidden)]
#[cfg(all(target_arch = "wasm32", feature = "gui"))]
pub use app::page::main;
/// The entry point of the `discpark` binary, and no part of the library's interface.
#[doc(hidden)]
#[cfg(not(all(target_arch = "wasm32", feature = "gui")))]
pub use cli::main;
pub use error::Error;
pub use experiment::{Comparison, Likeness, Spread, Tally};
pub use inspection::Spacing;
pub use library::{Disc, arrange, park, sweep, sweep_with_progress};
pub use parking::{Parking, Stage, Stop};
pub use regions::{Region, RegionArc, RegionKind};
pub use space::Space;
