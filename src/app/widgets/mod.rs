//! What the panels and the canvas share: the style, the room that is left, and controls that send commands.

mod basic;
mod controls;
mod room;
pub(super) mod style;

pub(super) use basic::{card, facts_ui, field, fold, name_as, progress_ui, section, select_all, swatch};
pub(super) use controls::Controls;
pub(super) use room::Room;
pub(super) use style::colour;
