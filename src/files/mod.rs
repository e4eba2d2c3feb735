//! Reading and writing. `docs/formats.md` describes the formats.

mod admit;
mod atomic;
mod centres;
mod decode;
mod export;
mod parking;
mod rows;
pub(crate) mod sweep;

pub(crate) use atomic::{abandon_writes, check_writable, write_file, write_or_rescue, write_stdout};
pub(crate) use decode::read_text;
pub(crate) use export::{Format, Picture, export, save_drawing};
pub(crate) use parking::{Hints, Opened, open, write_json};
#[cfg(feature = "gui")]
pub(crate) use {
    admit::admit_points,
    parking::{OpenError, parse},
};

#[cfg(test)]
mod tests;
