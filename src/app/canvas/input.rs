//! The pointer on the canvas. It comes from egui's `Response`, so input over a panel never gets here.

use bevy_egui::egui::{self, CursorIcon, PointerButton, Response};

use super::vector;
use crate::{
    app::state::{Desk, Selection, Tool},
    figure::Layer,
    geometry::{Isometry, Point},
    lessons::Tab,
};

/// The disc being dragged, if any.
#[derive(Default)]
pub(super) struct Grip(Option<Held>);

struct Held {
    disc: usize,
    /// Where it was taken hold of, and the centre of that copy.
    grabbed: Point,
    centre: Point,
    moved: bool,
}

/// Where a disc would go.
#[derive(Clone, Copy)]
pub(super) struct Pointer {
    pub at: Point,
    pub held: Option<usize>,
}

/// The disc that covers a point, and the centre of that copy.
fn disc_at(desk: &Desk, p: Point) -> Option<(usize, Point)> {
    let parking = desk.run.parking();
    desk.blockers(p, None).into_iter().find(|&(_, at)| parking.space().curvature().distance(p, at) <= parking.radius())
}

/// What a place on the screen picks: a region, or else a marked speck of one nearby, or else a disc.
fn pick(desk: &Desk, screen: glam::DVec2) -> Option<Selection> {
    let camera = desk.camera();
    let p = camera.world_from_screen(screen)?;
    if desk.blockers(p, None).is_empty() {
        return Some(Selection::Region(p));
    }
    let speck = || {
        let painter = super::region_painter(desk, &camera)?;
        let mut few = desk.surveyor.latest()?.regions.iter().rev().take(super::SHAPES);
        few.find(|region| painter.specks(region).any(|speck| speck.distance(screen) < 6.0)).map(|region| region.deepest)
    };
    let speck = desk.view.look.shows(Layer::Markers).then(speck).flatten();
    speck.map(Selection::Region).or_else(|| disc_at(desk, p).map(|(disc, _)| Selection::Disc(disc)))
}

impl Grip {
    pub fn handle(&mut self, response: &Response, desk: &mut Desk) -> Option<Pointer> {
        let editing = desk.view.tool == Tool::Edit;
        let (latest, pressed) = response
            .ctx
            .input(|input| (input.pointer.latest_pos().map(vector), input.pointer.press_origin().map(vector)));
        let screen = latest.filter(|_| (response.hovered() || response.dragged()) && !desk.view.ignores_pointer);
        if !response.dragged() {
            self.0 = None;
        }
        desk.view.hovered = None;
        let screen = screen?;

        if response.drag_started_by(PointerButton::Primary) && editing {
            let grabbed = pressed.and_then(|pressed| desk.camera().world_from_screen(pressed));
            self.0 = grabbed.and_then(|grabbed| {
                disc_at(desk, grabbed).map(|(disc, centre)| Held { disc, grabbed, centre, moved: false })
            });
        }
        if let Some(held) = &mut self.0 {
            let k = desk.run.parking().space().curvature();
            let at =
                k.settle(Isometry::between(k, held.grabbed, desk.camera().world_from_screen(screen)?) * held.centre);
            if response.drag_delta() != egui::Vec2::ZERO || !held.moved {
                held.moved |= desk.edit(Some(held.disc), Some(at), held.moved);
            }
            return Some(Pointer { at, held: Some(held.disc) });
        }
        if response.dragged() {
            response.ctx.set_cursor_icon(CursorIcon::Grabbing);
            let from = if response.drag_started() {
                pressed.unwrap_or(screen)
            } else {
                screen - vector(response.drag_delta().to_pos2())
            };
            desk.camera().drag(desk.view.steer(), from, screen);
            return None;
        }
        let factor = response.ctx.input(|input| input.events.iter().map(zoom_factor).product::<f64>());
        if factor != 1.0 {
            desk.camera().zoom(desk.view.steer(), screen, factor);
        }

        let (at, picked) = (desk.camera().world_from_screen(screen), pick(desk, screen));
        match (picked, at) {
            (Some(Selection::Disc(disc)), _) if editing && response.secondary_clicked() => {
                desk.edit(Some(disc), None, false);
            }
            _ if !response.clicked() => desk.view.hovered = picked,
            (Some(Selection::Region(p)), _) | (None, Some(p)) if editing => desk.park_by_hand(p),
            _ => {
                desk.view.selected = picked;
                if picked.is_some() && desk.panels.tab != Tab::Experiment && !editing {
                    desk.panels.tab = Tab::Regions;
                }
            }
        }
        if editing {
            response.ctx.set_cursor_icon(if matches!(picked, Some(Selection::Disc(_))) {
                CursorIcon::Grab
            } else {
                CursorIcon::Crosshair
            });
        }
        at.map(|at| Pointer { at, held: None })
    }
}

fn zoom_factor(event: &egui::Event) -> f64 {
    match *event {
        egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => 1.005f64.powf(delta.y.into()),
        egui::Event::MouseWheel { delta, .. } => 1.3f64.powf(delta.y.into()),
        egui::Event::Zoom(factor) => factor.into(),
        _ => 1.0,
    }
}
