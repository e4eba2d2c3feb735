//! Turns the pointer on the canvas into commands. The pointer is read from egui's `Response`, so input over a panel
//! never gets here.

use bevy::prelude::*;
use bevy_egui::egui::{self, CursorIcon, PointerButton, Response, Sense};
use glam::DVec2;

use super::{MAX_SHAPES, PictureSources, vector};
use crate::{
    app::{
        features::{
            authoring::PictureClicked,
            editing::{Actor, EditCommand, Tool},
            focus::Focus,
            layout::{Layout, LayoutCommand},
            lessons::Teaching,
            playback::Remaking,
            selection::{Hover, SelectCommand},
            solid::Projected,
            view::ViewCommand,
        },
        widgets::{Controls, Room, pointer_is_awake},
    },
    figure::{Layer, Lens, Target},
    geometry::{Isometry, Point},
    lessons::Tab,
};

/// The pointer picks a tiny region if it is within this many points of the region's marker.
const MARKER_REACH: f64 = 6.0;
/// The view zooms by these factors for each point that a touchpad scrolls, and for each notch of a wheel.
const ZOOM_PER_POINT: f64 = 1.005;
const ZOOM_PER_NOTCH: f64 = 1.3;

pub(crate) struct DiscDrag {
    disc: usize,
    /// The pointer took hold of the disc at `grabbed`, when the centre of that copy was at `centre`.
    grabbed: Point,
    centre: Point,
    has_moved: bool,
}

pub(crate) fn read_pointer(
    room: Res<Room>,
    picture: PictureSources,
    (tool, actor, layout, teaching): (Res<Tool>, Res<Actor>, Res<Layout>, Res<Teaching>),
    (focus, remaking): (Res<Focus>, Res<Remaking>),
    mut hover: ResMut<Hover>,
    mut drag: Local<Option<DiscDrag>>,
    mut controls: Controls,
) {
    // Keys move the view without the canvas having the focus, so Tab may pass it by.
    let response = room.ui("canvas").interact(room.rest, super::id(), Sense::CLICK | Sense::DRAG);
    *hover = Hover::default();
    drag.take_if(|_| !response.dragged());
    if let Some(pinch) = room.ctx.multi_touch().filter(|pinch| room.rest.contains(pinch.start_pos)) {
        *drag = None;
        return follow_pinch(&pinch, &picture, &mut controls);
    }
    // egui forgets `latest_pos` when a finger lifts, but keeps `interact_pos` for that frame.
    let latest = room.ctx.input(|input| input.pointer.interact_pos());
    let is_used = response.dragged() || response.clicked() || response.secondary_clicked() || zoom(&room) != 1.0;
    let is_resting = layout.presenting && !pointer_is_awake(&room.ctx);
    let is_overruled = (*actor == Actor::Script || is_resting) && !is_used;
    let is_here = response.hovered() || response.dragged() || response.clicked();
    let Some(screen) = latest.filter(|_| is_here && !is_overruled).map(vector) else {
        // A lesson may be doing the pointing.
        hover.point = teaching.pointer.map(|point| picture.timeline.parking().space().curvature().settle(point));
        hover.target =
            hover.point.and_then(|point| picture.timeline.disc_at(point)).map(|(disc, _)| Target::Disc(disc));
        return;
    };
    let pressed = room.ctx.input(|input| input.pointer.press_origin()).map_or(screen, vector);

    // A command names a disc by its number, which a change that is still to come may give to another disc.
    let may_be_renumbered = remaking.is_busy() || (picture.timeline.is_large() && controls.has_waiting());
    if *tool == Tool::Edit && response.drag_started_by(PointerButton::Primary) && !may_be_renumbered {
        *drag = DiscDrag::start(&picture, pressed);
    }
    if let Some(drag) = &mut *drag {
        *hover = drag.follow(&picture, &response, screen, &mut controls);
    } else if response.dragged() {
        room.ctx.set_cursor_icon(CursorIcon::Grabbing);
        let from = if response.drag_started() { pressed } else { screen - vector(response.drag_delta().to_pos2()) };
        if from != screen {
            let turns = solid_at(&picture, pressed).is_some();
            controls.send(if turns {
                ViewCommand::Turn(screen - from)
            } else {
                ViewCommand::Drag { from, to: screen }
            });
        }
    } else {
        let factor = zoom(&room);
        if factor != 1.0 {
            controls.send(ViewCommand::Zoom { factor, about: Some(screen) });
        }
        // Until the discs are listed, what is under the pointer is looked up only for a click.
        if picture.timeline.is_far_behind() && !(response.clicked() || response.secondary_clicked()) {
            return;
        }
        let point = point_at(&picture, screen).filter(|&p| picture.timeline.parking().tile().is_within_walls(p));
        *hover = Hover { target: pick(&picture, screen), point, held: None };
        match *tool {
            _ if may_be_renumbered && hover.target.and_then(Target::disc).is_some() => {
                room.ctx.set_cursor_icon(CursorIcon::Progress);
            }
            Tool::Edit => edit(&response, &hover, &mut controls),
            // A stray click must not take a band away from its paper shape.
            Tool::Inspect if picture.subject().band().is_some() => {}
            Tool::Inspect if response.clicked() => select(hover.target, &layout, &focus, &mut controls),
            Tool::Point if response.clicked() => controls.send(PictureClicked),
            Tool::Point => room.ctx.set_cursor_icon(CursorIcon::Crosshair),
            Tool::Inspect => {}
        }
    }
}

/// Two fingers zoom about the place between them, and carry the map along.
fn follow_pinch(pinch: &egui::MultiTouchInfo, picture: &PictureSources, controls: &mut Controls) {
    let (from, to) = (vector(pinch.center_pos - pinch.translation_delta), vector(pinch.center_pos));
    if from != to && solid_at(picture, to).is_none() {
        controls.send(ViewCommand::Drag { from, to });
    }
    if pinch.zoom_delta != 1.0 {
        controls.send(ViewCommand::Zoom { factor: pinch.zoom_delta.into(), about: Some(to) });
    }
}

impl DiscDrag {
    fn start(picture: &PictureSources, screen: DVec2) -> Option<Self> {
        let grabbed = point_at(picture, screen)?;
        let (disc, centre) = picture.timeline.disc_at(grabbed)?;
        Some(Self { disc, grabbed, centre, has_moved: false })
    }

    /// Moves the disc with the pointer, as far as there is room.
    fn follow(
        &mut self,
        picture: &PictureSources,
        response: &Response,
        screen: DVec2,
        controls: &mut Controls,
    ) -> Hover {
        let Some(pointer) = point_at(picture, screen) else { return Hover::default() };
        let k = picture.timeline.parking().space().curvature();
        let to = k.settle(Isometry::between(k, self.grabbed, pointer) * self.centre);
        let tile = picture.timeline.parking().tile();
        let to = tile.keep_off_walls(to, tile.clearance(picture.timeline.radius_in_hand(Some(self.disc))));
        let is_news = response.drag_delta() != egui::Vec2::ZERO || !self.has_moved;
        if is_news && picture.timeline.blockers(to, Some(self.disc)).is_empty() {
            controls.send(EditCommand::Move { disc: self.disc, to, mid_drag: self.has_moved });
            self.has_moved = true;
        }
        Hover { target: None, point: Some(to), held: Some(self.disc) }
    }
}

fn edit(response: &Response, hover: &Hover, controls: &mut Controls) {
    let over_disc = hover.target.and_then(Target::disc).is_some();
    response.ctx.set_cursor_icon(if over_disc { CursorIcon::Grab } else { CursorIcon::Crosshair });
    match (hover.target, hover.point) {
        (Some(Target::Disc(disc)), _) if response.secondary_clicked() => controls.send(EditCommand::Remove(disc)),
        _ if !response.clicked() => {}
        (Some(Target::Region(at)), _) | (None, Some(at)) => controls.send(EditCommand::Park(at)),
        (Some(disc), _) => controls.send(SelectCommand::Select(disc)),
        (None, None) => controls.send(SelectCommand::Clear),
    }
}

fn select(target: Option<Target>, layout: &Layout, focus: &Focus, controls: &mut Controls) {
    controls.send(target.map_or(SelectCommand::Clear, SelectCommand::Select));
    if target.is_some()
        && !matches!(layout.tab, Tab::Experiment | Tab::Extremes)
        && !focus.is_asking
        && !focus.is_narrow
    {
        controls.send(LayoutCommand::TurnTo(Tab::Regions));
    }
}

fn solid_at<'a>(picture: &'a PictureSources, screen: DVec2) -> Option<&'a Projected> {
    picture.solid.get().filter(|solid| solid.view.pane.contains(screen))
}

/// Returns the world point that is seen at a place on the screen, on the map or on the solid.
fn point_at(picture: &PictureSources, screen: DVec2) -> Option<Point> {
    match solid_at(picture, screen) {
        Some(Projected { view, tints, .. }) => view.pick(screen, tints),
        None => picture.view.panes()[0].and_then(|_| picture.camera().world_from_screen(screen)),
    }
}

/// Finds what a click at a place on the screen would select: the region there, or else a tiny region whose marker is
/// near, or else the disc there.
fn pick(picture: &PictureSources, screen: DVec2) -> Option<Target> {
    let p = point_at(picture, screen)?;
    if picture.timeline.is_free(p) {
        return Some(Target::Region(picture.timeline.parking().tile().fold(p)));
    }
    let speck_through = |lens: &dyn Lens| {
        let painter = picture.region_painter(lens)?;
        let mut smallest = picture.survey()?.regions.iter().rev().take(MAX_SHAPES);
        let near = smallest.find(|region| painter.specks(region).any(|speck| speck.distance(screen) < MARKER_REACH));
        near.map(Target::of)
    };
    let speck = match solid_at(picture, screen) {
        _ if !picture.subject().marks_layer(Layer::Markers) => None,
        Some(Projected { view, tints, .. }) => view.lenses(tints).find_map(|lens| speck_through(&lens)),
        None => speck_through(&picture.camera()),
    };
    let disc = || picture.timeline.disc_at(p).map(|(disc, _)| Target::Disc(disc));
    speck.or_else(disc)
}

/// Returns the factor by which the wheel and gestures zoom in this frame.
fn zoom(room: &Room) -> f64 {
    room.ctx.input(|input| input.events.iter().map(zoom_factor).product())
}

fn zoom_factor(event: &egui::Event) -> f64 {
    match *event {
        egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => ZOOM_PER_POINT.powf(delta.y.into()),
        egui::Event::MouseWheel { delta, .. } => ZOOM_PER_NOTCH.powf(delta.y.into()),
        egui::Event::Zoom(factor) => factor.into(),
        _ => 1.0,
    }
}
