//! Views of a parking as paths and colours, and those as SVG, PDF, PNG and GIF. Nothing here needs a display.
//!
//! A [`Look`] says what is shown of a [`Subject`]. The `map` and the `solid` are the two views of the surface, and
//! `marks` go over either. These views and every `chart` become a [`Drawing`], which is what is written to a file.
//! A [`Sheet`] says how large that is, and what stands round the picture.

mod chart;
pub(crate) mod constants;
mod drawing;
mod look;
mod map;
mod marks;
mod palette;
mod plate;
mod sheet;
pub(crate) mod solid;
mod subject;

pub(crate) use chart::{
    Chart, SeriesStyle,
    plot::draw_charts,
    sweep::{PlotKind, Plotting, SizeAxis},
};
pub(crate) use drawing::{
    Drawing, Mark,
    animation::{Motion, write_gif},
};
pub(crate) use look::{
    Colouring, Layer, Look, Target, Walk,
    panes::{Pane, Panes},
};
pub(crate) use map::camera::Camera;
pub(crate) use marks::{highlights, legend, lens::Lens, regions::RegionPainter, seams};
pub(crate) use palette::{Colour, Palette, Theme};
pub(crate) use plate::{Plate, draw_plate};
pub(crate) use sheet::{Figure, MarkChoice, Print, ScaleBar, Sheet};
pub(crate) use subject::{Extras, Subject, draw_parking};
#[cfg(feature = "gui")]
pub(crate) use {
    chart::{Series, kinetics::run_charts, plot::round_step},
    map::{thinned, tile_marks},
    marks::lens::Trace,
};
