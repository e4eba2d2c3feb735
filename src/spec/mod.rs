//! One description of a run, and one of a view, behind every way in.
//!
//! ```text
//! flags, lesson scenes and verbs, links, the saved session, the library
//!        | clap or serde                        ^ to_flags or serde
//!        v                                      |
//!     RunSpec + ViewSpec --apply--> parking + look --describe--> RunSpec + ViewSpec
//! ```
//!
//! A field of either struct is at once a flag and a key of the same name. `apply` and `describe` take their structs
//! apart field by field, so an option that one of them leaves out does not compile.

mod arrange;
#[cfg(feature = "gui")]
mod discs;
mod flags;
mod picture;
mod print;
mod run;
mod sweep;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod values;
#[allow(clippy::disallowed_methods, reason = "a view is only drawn")]
mod view;

pub(crate) use arrange::ArrangeSpec;
#[cfg(feature = "gui")]
pub(crate) use discs::{DiscsSpec, Rerun, carried};
pub(crate) use flags::from_flags;
#[cfg(feature = "gui")]
pub(crate) use flags::{from_verb, keys, to_flags};
pub(crate) use picture::PictureSpec;
pub(crate) use print::PrintSpec;
pub(crate) use run::RunSpec;
pub(crate) use sweep::SweepSpec;
pub(crate) use table::{FileSpec, TableSpec};
pub(crate) use values::parse_size;
#[cfg(feature = "gui")]
pub(crate) use values::{Coordinates, Number, Seed};
pub(crate) use view::ViewSpec;
