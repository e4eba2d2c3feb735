//! Where the canvas is, what it looks at, and what is picked on it.

use bevy::prelude::{Real, Res, ResMut, Resource, Time};
use glam::DVec2;

use super::Run;
use crate::{
    figure::Look,
    geometry::{Isometry, ORIGIN, Point},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::app) enum Tool {
    #[default]
    Inspect,
    Edit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Selection {
    Disc(usize),
    /// The region that holds this point, so that it stays selected while discs come and go.
    Region(Point),
}

struct Flight {
    from: Look,
    to: Look,
    seconds: f64,
}

#[derive(Resource)]
pub(in crate::app) struct View {
    pub look: Look,
    /// The canvas, in egui points.
    pub corner: DVec2,
    pub size: DVec2,
    pub pixels_per_point: f32,
    pub tool: Tool,
    pub selected: Option<Selection>,
    pub hovered: Option<Selection>,
    /// For a screenshot, which must not depend on where the pointer happens to be.
    pub ignores_pointer: bool,
    flight: Option<Flight>,
}

impl View {
    pub fn new(look: Look) -> Self {
        Self {
            look,
            corner: DVec2::ZERO,
            size: DVec2::splat(600.0),
            pixels_per_point: 1.0,
            tool: Tool::Inspect,
            selected: None,
            hovered: None,
            ignores_pointer: false,
            flight: None,
        }
    }

    pub fn fly_to(&mut self, to: Look) {
        self.flight = Some(Flight { from: self.look.clone(), to, seconds: 0.0 });
    }

    pub fn is_flying(&self) -> bool {
        self.flight.is_some()
    }

    /// The look, for the user to change. That ends a flight.
    pub fn steer(&mut self) -> &mut Look {
        self.flight = None;
        &mut self.look
    }
}

/// A flight zooms out until its goal is in sight, slides over, and zooms in.
pub(super) fn fly(mut view: ResMut<View>, run: Res<Run>, time: Res<Time<Real>>) {
    let View { flight: Some(flight), look, .. } = &mut *view else { return };
    let (tile, Flight { from, to, .. }) = (run.parking().space().tile(), &*flight);
    let k = tile.curvature;
    let start = from.world_from_view(k);
    let goal = start.inverse() * Point::from_array(to.centre);
    let distance = k.distance(ORIGIN, goal);
    let overview = from.zoom.min(to.zoom).min((tile.inradius / distance).max(1.0));
    let lengths = [(from.zoom / overview).ln() * 0.09, 0.45, (to.zoom / overview).ln() * 0.13];
    let seconds = flight.seconds + time.delta_secs_f64().min(0.1);
    let [out, along, down] = std::array::from_fn(|phase| {
        let t = ((seconds - lengths[..phase].iter().sum::<f64>()) / lengths[phase].max(1e-9)).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    });
    look.zoom = from.zoom * (overview / from.zoom).powf(out) * (to.zoom / overview).powf(down);
    look.place(start * Isometry::translation(k, k.polar(distance * along, goal.truncate().to_angle())));
    if along == 1.0 {
        (look.centre, look.heading) = (to.centre, to.heading);
    }
    flight.seconds = seconds;
    if seconds >= lengths.iter().sum() {
        view.flight = None;
    }
}
