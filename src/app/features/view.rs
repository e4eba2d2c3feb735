//! Where the picture is in the window, and what it looks at.

use bevy::prelude::*;
use glam::DVec2;

use super::{Phase, notices::Notify, playback::Timeline};
use crate::{
    Space,
    figure::{Camera, Colouring, Layer, Look},
    geometry::{Ball, Isometry, ORIGIN, Point, Projection},
    space::Tile,
};

/// Seconds for each factor of e that a flight zooms out or in, and for its slide between.
const CLIMB_TIME: f64 = 0.09;
const DIVE_TIME: f64 = 0.13;
const SLIDE_TIME: f64 = 0.45;
/// A flight may start after a long rest, which must not count as part of it.
const LONGEST_FRAME: f64 = 0.1;

pub(super) fn plugin(app: &mut App) {
    app.add_observer(obey).add_systems(Update, fly.in_set(Phase::Advance));
}

/// The picture's rectangle, in egui's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewport {
    pub corner: DVec2,
    pub size: DVec2,
    pub pixels_per_point: f64,
}

#[derive(Resource)]
pub(crate) struct View {
    pub viewport: Viewport,
    look: Look,
    flight: Option<Flight>,
}

impl View {
    pub fn new(look: Look) -> Self {
        let viewport = Viewport { corner: DVec2::ZERO, size: DVec2::splat(600.0), pixels_per_point: 1.0 };
        Self { viewport, look, flight: None }
    }

    pub fn look(&self) -> &Look {
        &self.look
    }

    pub fn camera(&self, space: Space) -> Camera {
        Camera::new(space, &self.look, self.viewport.corner, self.viewport.size)
    }

    pub fn is_flying(&self) -> bool {
        self.flight.is_some()
    }

    /// The look, to move or replace it. That ends a flight.
    pub(super) fn steer(&mut self) -> &mut Look {
        self.flight = None;
        &mut self.look
    }
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum ViewCommand {
    Projection(Projection),
    NextProjection,
    ToggleLayer(Layer),
    Colouring(Colouring),
    /// Zooms about a place on the screen, or about the middle.
    Zoom {
        factor: f64,
        about: Option<DVec2>,
    },
    Drag {
        from: DVec2,
        to: DVec2,
    },
    /// Drags the middle by this many points.
    Nudge(DVec2),
    FlyTo(Ball),
    Reset,
}

fn obey(command: On<ViewCommand>, mut view: ResMut<View>, timeline: Res<Timeline>, mut commands: Commands) {
    let space = timeline.parking().space();
    let camera = view.camera(space);
    match *command {
        ViewCommand::Projection(projection) => view.steer().projection = projection,
        ViewCommand::NextProjection => {
            let next = Projection::ALL[(view.look.projection as usize + 1) % Projection::ALL.len()];
            view.steer().projection = next;
            commands.say(format!("Projection: {next}"));
        }
        ViewCommand::ToggleLayer(layer) => {
            let on = !view.look.shows(layer);
            view.look.show(layer, on);
        }
        ViewCommand::Colouring(colouring) => view.look.colouring = colouring,
        ViewCommand::Zoom { factor, about } => camera.zoom(view.steer(), about.unwrap_or(camera.middle), factor),
        ViewCommand::Drag { from, to } => camera.drag(view.steer(), from, to),
        ViewCommand::Nudge(by) => camera.drag(view.steer(), camera.middle, camera.middle + by),
        ViewCommand::FlyTo(ball) => {
            let to = camera.framing(space, &view.look, ball);
            view.flight = Some(Flight { from: view.look.clone(), to, seconds: 0.0 });
        }
        ViewCommand::Reset => view.steer().reset(),
    }
}

/// Zooms out until its goal is in sight, slides over, and zooms in.
struct Flight {
    from: Look,
    to: Look,
    seconds: f64,
}

impl Flight {
    /// Puts `look` where the flight is now, and says whether it has landed.
    fn place(&self, look: &mut Look, tile: &Tile) -> bool {
        let Self { from, to, seconds } = self;
        let k = tile.curvature;
        let start = from.world_from_view(k);
        let goal = start.inverse() * Point::from_array(to.centre);
        let distance = k.distance(ORIGIN, goal);
        let overview = from.zoom.min(to.zoom).min((tile.inradius / distance).max(1.0));

        let climb_time = (from.zoom / overview).ln() * CLIMB_TIME;
        let dive_time = (to.zoom / overview).ln() * DIVE_TIME;
        let climbed = eased(*seconds, climb_time);
        let slid = eased(seconds - climb_time, SLIDE_TIME);
        let dived = eased(seconds - climb_time - SLIDE_TIME, dive_time);

        look.zoom = from.zoom * (overview / from.zoom).powf(climbed) * (to.zoom / overview).powf(dived);
        if slid < 1.0 {
            look.place(start * Isometry::translation(k, k.polar(distance * slid, goal.truncate().to_angle())));
        } else {
            look.centre = to.centre;
            look.heading = to.heading;
        }
        *seconds >= climb_time + SLIDE_TIME + dive_time
    }
}

/// The share done of a move that starts and ends gently.
fn eased(seconds: f64, duration: f64) -> f64 {
    let t = (seconds / duration.max(1e-9)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

fn fly(mut view: ResMut<View>, timeline: Res<Timeline>, time: Res<Time<Real>>) {
    let View { flight: Some(flight), look, .. } = &mut *view else { return };
    flight.seconds += time.delta_secs_f64().min(LONGEST_FRAME);
    if flight.place(look, timeline.parking().space().tile()) {
        view.flight = None;
    }
}
