//! Views of a parking as paths and colours, and those as SVG, PNG and GIF. Nothing here needs a display.

mod animation;
mod camera;
mod chart;
mod drawing;
mod kinetics;
mod look;
mod palette;
mod plate;
mod plot;
mod raster;
mod region_marks;
mod scene;
mod svg;
mod trace;

pub(crate) use animation::write_gif;
pub(crate) use camera::Camera;
pub(crate) use chart::{Chart, PlotKind, Series, SeriesStyle};
pub(crate) use drawing::{Drawing, Mark};
pub(crate) use kinetics::run_charts;
pub(crate) use look::{Colouring, Layer, Look};
pub(crate) use palette::{Colour, Palette, Theme};
pub(crate) use plate::{Plate, draw_plate};
pub(crate) use plot::{draw_charts, round_step};
pub(crate) use region_marks::RegionPainter;
pub(crate) use scene::{disc_shade, draw_parking, tile_marks};
