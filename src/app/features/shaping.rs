//! Shaping and gluing the rectangle, and sizing the sphere.
//!
//! A space is always glued left to right before top to bottom. When the user asks for it the other way round, they get
//! that space with its sides exchanged, and the map is turned on its side.

use bevy::prelude::*;
use glam::{DVec2, Vec2Swizzles};

use super::{
    notices::Notify,
    playback::Timeline,
    setup::StartCommand,
    view::{View, ViewCommand},
};
use crate::{
    Space,
    error::Result,
    space::{Gluing, Join, Rectangle, Walls},
    text::parse_number,
};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(obey);
}

/// Changes the shape of the space. Sides and pairs of edges are counted as they are seen: first across the screen, then
/// up it.
#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum ShapeCommand {
    /// Goes to the rectangle that was last on show.
    Rectangle,
    Glue(Gluing),
    /// Changes one pair of edges from walls to glued, to glued with a twist, and round again.
    NextJoin(usize),
    /// Changes the walls from stopping centres to stopping rims, or back.
    ToggleInside,
    Drag {
        sides: DVec2,
        mid_drag: bool,
    },
    /// Shifts a torus's top edge along its bottom, by a share of the width.
    Shift {
        share: f64,
        mid_drag: bool,
    },
    /// Sets the rectangle's sides from the text that the user typed.
    Size(String),
    SphereRadius(String),
}

/// A rectangle as the map shows it.
#[derive(Clone, Copy)]
pub(crate) struct ShownRectangle {
    pub rectangle: Rectangle,
    pub is_turned: bool,
}

impl ShownRectangle {
    pub fn sides(self) -> DVec2 {
        if self.is_turned { self.rectangle.sides().yx() } else { self.rectangle.sides() }
    }

    /// The space's own index for the pair of edges that has this index on the screen.
    pub fn pair(self, seen: usize) -> usize {
        seen ^ usize::from(self.is_turned)
    }

    pub fn joins(self) -> [Join; 2] {
        [0, 1].map(|seen| self.rectangle.gluing.joins()[self.pair(seen)])
    }

    /// The same rectangle with its edges joined in this way. There is none with both pairs twisted.
    fn joined(self, joins: [Join; 2]) -> Option<Self> {
        let gluing = |joins| Gluing::ALL.into_iter().find(|gluing| gluing.joins() == joins);
        let upright = gluing(joins).map(|gluing| (gluing, self.sides(), false));
        let (gluing, sides, is_turned) =
            upright.or_else(|| Some((gluing([joins[1], joins[0]])?, self.sides().yx(), true)))?;
        Some(Self { rectangle: Rectangle::new(gluing, sides, 0.0).ok()?, is_turned })
    }

    fn resized(self, sides: DVec2, shift: f64) -> Result<Space> {
        let sides = if self.is_turned { sides.yx() } else { sides };
        Rectangle::new(self.rectangle.gluing, sides, shift).map(Rectangle::space)
    }
}

fn obey(command: On<ShapeCommand>, timeline: Res<Timeline>, view: Res<View>, mut commands: Commands) {
    let on_show = timeline.parking().space().rectangle();
    let rectangle = on_show.or(view.last_rectangle()).unwrap_or(Rectangle::usual(Gluing::Box));
    let seen = ShownRectangle { rectangle, is_turned: on_show.is_some() && view.is_on_its_side() };
    let (gluing, sides) = (rectangle.gluing, rectangle.sides());
    let mut turned = None;
    let space = match &*command {
        ShapeCommand::Rectangle if on_show.is_some() => return,
        ShapeCommand::Rectangle => Ok(rectangle.space()),
        ShapeCommand::Glue(gluing) => {
            turned = Some(false);
            Rectangle::new(*gluing, seen.sides(), 0.0).map(Rectangle::space)
        }
        ShapeCommand::NextJoin(pair) => {
            let next = next_join(seen, *pair);
            turned = Some(next.is_turned);
            Ok(next.rectangle.space())
        }
        ShapeCommand::ToggleInside => Ok(rectangle.space()),
        ShapeCommand::Drag { sides, .. } => seen.resized(*sides, rectangle.shift()),
        ShapeCommand::Shift { share, .. } => {
            Rectangle::new(gluing, sides, rounded(share * sides.x)).map(Rectangle::space)
        }
        ShapeCommand::Size(text) => {
            Rectangle::parse(gluing, text).and_then(|typed| seen.resized(typed.sides(), typed.shift()))
        }
        ShapeCommand::SphereRadius(text) => parse_number(text).and_then(Space::sphere),
    };
    let Some(space) = commands.report(space) else { return };
    let is_inside = (rectangle.walls() == Walls::StopRims) != (*command == ShapeCommand::ToggleInside);
    let space = space.with_walls(if is_inside { Walls::StopRims } else { Walls::StopCentres });
    let mid_drag =
        matches!(*command, ShapeCommand::Drag { mid_drag: true, .. } | ShapeCommand::Shift { mid_drag: true, .. });
    let is_same_sort = space.tiling() == timeline.parking().space().tiling();
    commands.trigger(if is_same_sort { StartCommand::Reshape { space, mid_drag } } else { StartCommand::Space(space) });
    if let Some(is_turned) = turned {
        commands.trigger(ViewCommand::OnItsSide(is_turned));
    }
    if matches!(*command, ShapeCommand::NextJoin(pair) if skips_second_twist(seen, pair)) {
        commands.say("Only one pair can be twisted. Twisting both gives the projective plane, which is never flat.");
    }
}

fn skips_second_twist(seen: ShownRectangle, pair: usize) -> bool {
    seen.joins()[pair] == Join::Glued && seen.joins()[1 - pair] == Join::Twisted
}

fn next_join(seen: ShownRectangle, pair: usize) -> ShownRectangle {
    let mut joins = seen.joins();
    joins[pair] = match joins[pair] {
        Join::Wall => Join::Glued,
        Join::Glued if !skips_second_twist(seen, pair) => Join::Twisted,
        _ => Join::Wall,
    };
    seen.joined(joins).unwrap_or(seen)
}

/// Rounds a dragged length to as many digits as anyone would type.
pub(crate) fn rounded(length: f64) -> f64 {
    crate::text::significant(length, 2).parse().unwrap_or(length)
}
