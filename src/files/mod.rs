//! Reading and writing. `docs/formats.md` describes the formats.
//!
//! ```text
//! bytes → table → meaning → placement → admit → sample
//!         columns  roles     space       centres
//! ```
//!
//! `meaning` asks `headings`, or else `guess`. `filter` and `images` choose the rows, and `plane` lays flat points down.
//!
//! `kind` decides what a file holds. `reading` leads a table along that way, and a parking file joins it at `admit`.

mod admit;
mod advice;
mod centres;
mod decode;
mod export;
mod filter;
mod guess;
mod headings;
mod hints;
mod images;
mod kind;
mod meaning;
mod parking;
mod picture;
mod placement;
mod plane;
mod reading;
mod role;
mod rows;
mod sample;
mod sphere_fit;
pub(crate) mod sweep;
mod table;
mod unread;
mod writing;

pub(crate) use admit::admit_points;
pub(crate) use decode::FileContent;
pub(crate) use export::{Format, export, save_discs, save_drawing};
pub(crate) use filter::RowFilter;
pub(crate) use hints::{Hints, SpaceHint, origin_from};
pub(crate) use kind::FileKind;
pub(crate) use parking::write_json;
pub(crate) use picture::Picture;
pub(crate) use placement::in_brackets;
pub(crate) use role::ColumnRole;
pub(crate) use sample::{Opened, Sample, open};
pub(crate) use writing::{check_writable, write_file, write_or_rescue, write_stdout};
#[cfg(feature = "gui")]
pub(crate) use {
    admit::admit_discs,
    decode::read_text,
    reading::{Account, Reading},
    writing::write_text,
};

#[cfg(test)]
mod doubt_tests;
#[cfg(test)]
mod format_tests;
#[cfg(test)]
mod table_tests;
#[cfg(test)]
mod tests;
