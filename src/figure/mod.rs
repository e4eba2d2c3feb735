//! Views of a parking as paths and colours, and those as SVG, PNG and GIF. Nothing here needs a display.

mod animation;
mod camera;
mod chart;
mod drawing;
mod framing;
pub(crate) mod highlights;
#[cfg(feature = "gui")]
mod kinetics;
pub(crate) mod legend;
mod lens;
mod look;
mod map;
mod palette;
mod panes;
mod plate;
mod plot;
mod raster;
mod region_marks;
pub(crate) mod seams;
pub(crate) mod solid;
#[cfg(feature = "gui")]
mod steering;
mod subject;
mod svg;
mod trace;
mod walker;

pub(crate) use animation::{Motion, write_gif};
pub(crate) use camera::Camera;
pub(crate) use chart::{Chart, PlotKind, SeriesStyle};
pub(crate) use drawing::{Drawing, Mark};
pub(crate) use lens::Lens;
pub(crate) use look::{Colouring, Layer, Look, Target, Walk};
pub(crate) use palette::{Colour, Palette, Theme};
pub(crate) use panes::{Pane, Panes};
pub(crate) use plate::{Plate, draw_plate};
pub(crate) use plot::draw_charts;
pub(crate) use region_marks::RegionPainter;
pub(crate) use subject::{Extras, Subject, draw_parking};
#[cfg(feature = "gui")]
pub(crate) use {chart::Series, kinetics::run_charts, map::tile_marks, plot::round_step};
