//! The sphere's meridians and parallels on the map. The sphere has no edges, so without them an empty one would be blank.

use std::f64::consts::{PI, TAU};

use crate::{
    figure::{Camera, Lens, Mark, Palette, constants::GRATICULE_STEP, marks::lens::Trace},
    geometry::Curvature,
};

/// Draws the lines that the globe has, and the rim of the map if that has one.
pub(super) fn marks(camera: &Camera, palette: &Palette, pen: f64) -> Vec<Mark> {
    let (sphere, view) = (Curvature::Positive, camera.view_from_world);
    let steps = |angle: f64| (0..(angle / GRATICULE_STEP).round() as u32).map(|step| f64::from(step) * GRATICULE_STEP);
    let meridian = |longitude| {
        let mut trace = Trace::default();
        camera.follow(&mut trace, 0.0, PI, &|from_pole| view * sphere.polar(from_pole, longitude));
        trace
    };
    let parallel = |from_pole| camera.arc(view, from_pole, 0.0, TAU);
    let traces = steps(TAU).map(meridian).chain(steps(PI).skip(1).map(parallel));
    let mut lines: Vec<_> = traces.flat_map(|trace| trace.lines()).collect();
    if camera.projection.rim(sphere) == Some(camera.rim) {
        let mut rim = camera.rim_outline();
        rim.extend(rim.first().copied());
        lines.push(rim);
    }
    vec![Mark::Stroke(lines, palette.graticule, pen)]
}
