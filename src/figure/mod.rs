//! Views of a parking as paths and colours, and those as SVG, PNG and GIF. Nothing here needs a display.

mod animation;
mod camera;
mod chart;
mod drawing;
#[cfg(feature = "gui")]
mod kinetics;
mod look;
mod palette;
mod plate;
mod plot;
mod raster;
mod region_marks;
mod scene;
#[cfg(feature = "gui")]
mod steering;
mod svg;
mod trace;

pub(crate) use animation::write_gif;
pub(crate) use camera::Camera;
pub(crate) use chart::{Chart, PlotKind, SeriesStyle};
pub(crate) use drawing::{Drawing, Mark};
pub(crate) use look::{Colouring, Layer, Look};
pub(crate) use palette::{Colour, Palette, Theme};
pub(crate) use plate::{Plate, draw_plate};
pub(crate) use plot::draw_charts;
pub(crate) use region_marks::RegionPainter;
pub(crate) use scene::draw_parking;
#[cfg(feature = "gui")]
pub(crate) use {
    chart::Series,
    kinetics::run_charts,
    plot::round_step,
    scene::{disc_shade, tile_marks},
};
