//! Where the picture is in the window, and what it looks at.

use std::{collections::HashMap, f64::consts::FRAC_PI_2};

use bevy::prelude::*;
use glam::{DQuat, DVec2, DVec3};

use super::{
    Settle, UpdatePhase,
    notices::Notify,
    playback::{Surveying, Surveyor, Timeline},
};
use crate::{
    Space,
    figure::{
        Camera, Colouring, Layer, Look, Pane, Panes,
        solid::{Cluster, SolidLook},
    },
    geometry::{Isometry, ORIGIN, Point, Projection},
    space::{Rectangle, Tile},
    spec::ViewSpec,
    text::capitalised,
};

/// A flight takes these seconds for each factor of e that it zooms out or in, and for its slide between the two.
const CLIMB_TIME: f64 = 0.09;
const DIVE_TIME: f64 = 0.13;
const SLIDE_TIME: f64 = 0.45;
/// The seconds of a slide in a lesson, which is slower because it is there to be watched.
const SHOWN_SLIDE_TIME: f64 = 2.5;
/// A frame counts as at most this many seconds, because a flight may start after a long rest.
const LONGEST_FRAME: f64 = 0.15;

pub(super) fn plugin(app: &mut App) {
    app.add_observer(obey).add_systems(Update, fly.in_set(UpdatePhase::Advance));
    app.add_systems(Settle, (leave_lost_cluster, pass_on_probe).before(Surveying));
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
    /// The radius of the solid on the screen before it is zoomed, in points.
    pub(super) solid_radius: f64,
    look: Look,
    flight: Option<Flight>,
    /// The look in which the user left each other tiling. All rectangles share one.
    left: HashMap<Option<usize>, (Space, Look)>,
}

impl View {
    pub fn new(look: Look) -> Self {
        let viewport = Viewport { corner: DVec2::ZERO, size: DVec2::splat(600.0), pixels_per_point: 1.0 };
        Self { viewport, solid_radius: 250.0, look, flight: None, left: HashMap::new() }
    }

    pub fn look(&self) -> &Look {
        &self.look
    }

    /// The map's pane and the solid's, as far as they are shown.
    pub fn panes(&self) -> [Option<Pane>; 2] {
        self.look.panes.split(self.viewport.corner, self.viewport.size)
    }

    /// The map's camera. While no map is shown, it is the camera of a map that would fill the picture.
    pub fn camera(&self, space: Space) -> Camera {
        let Pane { corner, size } =
            self.panes()[0].unwrap_or(Pane { corner: self.viewport.corner, size: self.viewport.size });
        Camera::new(space, &self.look, corner, size)
    }

    /// Whether the map's x axis runs up and down the screen.
    pub fn is_on_its_side(&self) -> bool {
        self.look.heading.sin().abs() > self.look.heading.cos().abs()
    }

    /// The rectangle that was on show before the present space, if any was.
    pub(super) fn last_rectangle(&self) -> Option<Rectangle> {
        self.left.get(&None)?.0.rectangle()
    }

    pub fn is_flying(&self) -> bool {
        self.flight.is_some()
    }

    /// Gives the look for a parking on `to` that replaces one on `from`. Each space has its own view, and all share the
    /// layers, the colouring and the probe.
    pub(super) fn look_after_change(&mut self, from: Space, to: Space) -> Look {
        self.left.insert(from.tiling(), (from, self.look.clone()));
        let (last, mut own) = self.left.remove(&to.tiling()).unwrap_or_else(|| (to, Look::suited_to(to)));
        if last != to {
            own = Look { centre: ORIGIN.to_array(), zoom: 1.0, ..own };
        }
        let mut look =
            Look { layers: self.look.layers.clone(), colouring: self.look.colouring, probe: self.look.probe, ..own };
        look.select(None);
        look
    }

    /// Takes on all of a look but its standpoint, and flies there slowly enough to be watched.
    fn change_to(&mut self, goal: Look, names_panes: bool) {
        let mut look = goal.seen_as(&self.look);
        if look != goal {
            self.flight = Some(Flight { from: look.clone(), to: goal, seconds: 0.0, slide_time: SHOWN_SLIDE_TIME });
        }
        // A change to the solid could not be seen on the map alone.
        if look.solid != self.look.solid && look.panes == Panes::Map && !names_panes {
            look.panes = Panes::Solid;
        }
        self.look = look;
    }

    pub(super) fn fly_to(&mut self, to: Look) {
        self.flight = Some(Flight { from: self.look.clone(), to, seconds: 0.0, slide_time: SLIDE_TIME });
    }

    /// Lends the look for a change that does not disturb a flight, such as a new selection.
    pub(super) fn adjust(&mut self) -> &mut Look {
        &mut self.look
    }

    /// Lends the look for moving or replacing it, and so ends any flight.
    pub(super) fn steer(&mut self) -> &mut Look {
        self.flight = None;
        &mut self.look
    }
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum ViewCommand {
    /// Changes the view as described. A new standpoint is flown to, and all else changes at once.
    Apply(Box<ViewSpec>),
    NextProjection,
    UsualLayers,
    /// Shows the free space for a disc of this multiple of the parking's radius, or else for its smallest size.
    Probe(Option<f64>),
    /// Zooms about a place on the screen, or about the middle.
    Zoom {
        factor: f64,
        about: Option<DVec2>,
    },
    Drag {
        from: DVec2,
        to: DVec2,
    },
    /// Turns the solid, as by dragging it this many points.
    Turn(DVec2),
    /// Drags the middle of the map, and turns the solid, by this many points.
    Nudge(DVec2),
    NextPanes,
    /// Shows the map upright, or on its side.
    OnItsSide(bool),
    Reset,
}

impl ViewCommand {
    pub fn apply(spec: ViewSpec) -> Self {
        Self::Apply(Box::new(spec))
    }

    pub fn toggle_layer(layer: Layer) -> Self {
        Self::apply(ViewSpec { show: vec![layer], is_relative: true, ..default() })
    }

    pub fn toggle_see_through() -> Self {
        Self::apply(ViewSpec { see_through: true, is_relative: true, ..default() })
    }

    pub fn panes(panes: Panes) -> Self {
        Self::apply(ViewSpec { view: Some(panes), ..default() })
    }

    pub fn projection(projection: Projection) -> Self {
        Self::apply(ViewSpec { projection: Some(projection), ..default() })
    }

    /// Shows free space, in these colours.
    pub fn colouring(colouring: Colouring) -> Self {
        Self::apply(ViewSpec { colouring: Some(colouring), show: vec![Layer::Regions], ..default() })
    }
}

fn obey(
    command: On<ViewCommand>,
    mut view: ResMut<View>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    mut commands: Commands,
) {
    let space = timeline.parking().space();
    let (camera, [map, solid]) = (view.camera(space), view.panes());
    let radius = view.solid_radius.max(1.0);
    match *command {
        ViewCommand::Apply(ref spec) => {
            let survey = |probe| {
                let known = surveyor.share(&timeline).filter(|_| probe == timeline.probe());
                known.unwrap_or_else(|| timeline.parking().survey_for(timeline.shown(), probe).into())
            };
            if let Some(goal) = commands.report(spec.apply_by(&view.look, timeline.parking(), &survey)) {
                view.change_to(goal, spec.view.is_some());
            }
        }
        ViewCommand::NextProjection => {
            let next = Projection::ALL[(view.look.projection as usize + 1) % Projection::ALL.len()];
            view.steer().projection = next;
            commands.say(format!("Projection: {next}"));
        }
        ViewCommand::UsualLayers => {
            view.look.layers = Look::default().layers;
            view.look.probe = None;
            view.look.traced = 1.0;
        }
        ViewCommand::Probe(scale) => view.look.probe = scale,
        ViewCommand::Zoom { factor, about } => {
            let is_meant = |pane: &Pane| about.is_none_or(|at| pane.contains(at));
            if map.filter(is_meant).is_some() {
                camera.zoom(view.steer(), about.unwrap_or(camera.middle), factor);
            }
            if let Some(pane) = solid.filter(is_meant) {
                let offset = about.map_or(DVec2::ZERO, |at| at - pane.middle());
                zoom_solid(&mut view.steer().solid, factor, offset / radius);
            }
        }
        ViewCommand::Drag { from, to } => camera.drag(view.steer(), from, to),
        ViewCommand::Turn(by) => {
            if solid.is_some() {
                turn_solid(&mut view.steer().solid, by / radius);
            }
        }
        ViewCommand::Nudge(by) => {
            if map.is_some() {
                camera.drag(view.steer(), camera.middle, camera.middle + by);
            }
            commands.trigger(ViewCommand::Turn(by));
        }
        ViewCommand::NextPanes => {
            view.look.panes = match view.look.panes {
                Panes::Map => Panes::Solid,
                Panes::Solid => Panes::Both,
                Panes::Both | Panes::Model | Panes::Cluster | Panes::Region => Panes::Map,
            };
        }
        ViewCommand::OnItsSide(is_turned) => view.steer().heading = if is_turned { FRAC_PI_2 } else { 0.0 },
        ViewCommand::Reset => *view.steer() = view.look.seen_as(&Look::default()),
    }
}

/// Turns the solid as a drag does. `by` is how far the pointer moved, in radii of the unzoomed solid.
fn turn_solid(look: &mut SolidLook, by: DVec2) {
    look.turn = (DQuat::from_scaled_axis(DVec3::new(by.y, by.x, 0.0) / look.zoom) * look.turn).normalize();
}

/// Zooms the solid so that one place stays put: `offset` from the middle, in radii of the unzoomed solid.
fn zoom_solid(look: &mut SolidLook, factor: f64, offset: DVec2) {
    let zoom = (look.zoom * factor).clamp(SolidLook::MIN_ZOOM, SolidLook::MAX_ZOOM);
    let shift = look.shift + offset * DVec2::new(1.0, -1.0) * (zoom.recip() - look.zoom.recip());
    // Zooming out brings the solid back to the middle.
    look.shift = shift.clamp_length_max(1.2 * (1.0 - zoom.recip()).max(0.0));
    look.zoom = zoom;
}

/// A smooth change of view, which zooms out until its goal is in sight, slides over, and zooms in.
struct Flight {
    from: Look,
    to: Look,
    seconds: f64,
    slide_time: f64,
}

impl Flight {
    /// Puts `look` where the flight is now, and says whether it has landed.
    fn place(&self, look: &mut Look, tile: &Tile) -> bool {
        let Self { from, to, seconds, slide_time } = self;
        let k = tile.curvature;
        let start = from.world_from_view(k);
        let goal = start.inverse() * Point::from_array(to.centre);
        let distance = k.distance(ORIGIN, goal);
        let overview = from.zoom.min(to.zoom).min((tile.inradius / distance).max(1.0));

        let climb_time = (from.zoom / overview).ln() * CLIMB_TIME;
        let dive_time = (to.zoom / overview).ln() * DIVE_TIME;
        let climbed = eased(*seconds, climb_time);
        let slid = eased(seconds - climb_time, *slide_time);
        let dived = eased(seconds - climb_time - slide_time, dive_time);

        look.zoom = from.zoom * (overview / from.zoom).powf(climbed) * (to.zoom / overview).powf(dived);
        look.solid.turn = from.solid.turn.normalize().slerp(to.solid.turn.normalize(), slid);
        look.solid.shift = from.solid.shift.lerp(to.solid.shift, slid);
        look.solid.zoom = from.solid.zoom * (to.solid.zoom / from.solid.zoom).powf(slid);
        if slid < 1.0 {
            look.place(start * Isometry::translation(k, k.polar(distance * slid, goal.truncate().to_angle())));
        } else {
            look.centre = to.centre;
            look.heading = to.heading;
        }
        let has_landed = *seconds >= climb_time + slide_time + dive_time;
        if has_landed {
            // Rounding on the way must not leave a zoom just past its limit.
            *look = look.seen_as(to);
        }
        has_landed
    }
}

/// The share done of a move that starts and ends gently.
fn eased(seconds: f64, duration: f64) -> f64 {
    let t = (seconds / duration.max(1e-9)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Goes back to a space's usual view when the parking on show has no cluster.
fn leave_lost_cluster(mut view: ResMut<View>, timeline: Res<Timeline>, mut commands: Commands) {
    if let Err(cause) = Cluster::check(&view.look, timeline.parking()) {
        view.look.panes = Look::suited_to(timeline.parking().space()).panes;
        commands.say(format!("{}.", capitalised(&cause.to_string())));
    }
}

/// The look chooses the probe, and the timeline finds the room for it.
fn pass_on_probe(view: Res<View>, mut timeline: ResMut<Timeline>) {
    let probe = view.look.probe_for(timeline.parking());
    timeline.set_probe(probe);
}

fn fly(mut view: ResMut<View>, timeline: Res<Timeline>, time: Res<Time<Real>>) {
    let View { flight: Some(flight), look, .. } = &mut *view else { return };
    flight.seconds += time.delta_secs_f64().min(LONGEST_FRAME);
    if flight.place(look, timeline.parking().tile()) {
        view.flight = None;
    }
}
