//! The balls of a cluster on the screen.
//!
//! A cluster is seen from infinitely far away, so each ball is a circle. No two of the balls and the core overlap in
//! space, so wherever two circles do, the one with the nearer centre is in front. One sorted list settles all hiding.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3, Vec3Swizzles};

use crate::{
    figure::{Colour, Layer, Pane, Subject, constants::FADED, marks::lens::Trace},
    geometry::Point,
    solid::TriangleGrid,
    space::ball_radius,
};

/// A landing ball falls from the height of `FALL` of its own radii and `LEAST_FALL` of the core's.
const FALL: f64 = 1.0;
const LEAST_FALL: f64 = 0.35;
/// It fades in during the share `APPEARING` of its landing, and touches the core after the share `FALLING`.
const APPEARING: f64 = 0.2;
const FALLING: f64 = 0.8;
/// A ball is listed this many pixels beyond its rim, for its smoothed edge in a picture of few pixels.
const EDGE_MARGIN: f64 = 2.0;
/// A ball's rim is followed in pieces of about this many pixels, and in from `LEAST_PIECES` to `MOST_PIECES` of them.
const RIM_PIECE: f64 = 2.0;
const LEAST_PIECES: f64 = 16.0;
const MOST_PIECES: f64 = 4000.0;
/// Two balls whose centres are nearer than this many pixels are the same, but for rounding.
const SAME_PLACE: f64 = 1e-6;

/// The viewer's frame has y up, and the screen has it down.
pub(super) const FLIP: DVec2 = DVec2::new(1.0, -1.0);

/// A ball that has come this share of its way to the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Falling {
    pub disc: usize,
    pub share: f64,
}

/// Where the core is on the screen, in pixels, and the rotation from the sphere into the viewer's frame.
#[derive(Clone, Copy)]
pub(super) struct Core {
    pub middle: DVec2,
    pub radius: f64,
    pub turn: DQuat,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SeenBall {
    /// These two give the ball's circle on the screen, in pixels.
    pub middle: DVec2,
    pub radius: f64,
    /// This leads from the core's centre to the ball's, in the viewer's frame and in the ball's own radii.
    pub offset: DVec3,
    pub colour: Colour,
}

impl SeenBall {
    /// Returns how many pixels nearer the viewer than the core's centre the ball's is.
    fn depth(&self) -> f64 {
        self.offset.z * self.radius
    }

    fn covers(&self, at: DVec2) -> bool {
        at.distance(self.middle) < self.radius
    }

    /// Returns the normal where the line of sight through a place meets the ball, or else passes nearest to it.
    pub(super) fn normal_at(&self, at: DVec2) -> DVec3 {
        let across = ((at - self.middle) * FLIP / self.radius).clamp_length_max(1.0);
        across.extend((1.0 - across.length_squared()).max(0.0).sqrt())
    }

    /// Returns the least and the greatest corner of the box round the ball's circle.
    pub fn bounds(&self) -> [DVec2; 2] {
        [self.middle - self.radius, self.middle + self.radius]
    }
}

impl Core {
    /// Places the ball over a disc, at this height above the core in the core's radii.
    fn ball(&self, centre: Point, size: f64, height: f64, colour: Colour) -> SeenBall {
        let position = self.turn * centre * (1.0 + size + height);
        let middle = self.middle + position.xy() * FLIP * self.radius;
        SeenBall { middle, radius: size * self.radius, offset: position / size, colour }
    }
}

pub(crate) struct Balls {
    pub(super) core: Core,
    /// The balls in the pane are listed nearest first, and the first `near` of them are in front of the core.
    pub list: Vec<SeenBall>,
    pub near: usize,
    /// Each cell lists the balls that may reach into it, in the same order.
    pub grid: TriangleGrid,
    /// This is the least radius of a ball in the list, in pixels.
    pub(super) smallest: f64,
    pub see_through: bool,
    /// Whether the balls hide what is behind them from marks and from the pointer.
    is_opaque: bool,
}

impl Balls {
    /// Places a subject's balls round their core, and lists them in the same cells as `like` has.
    pub(super) fn new(subject: &Subject, falling: &[Falling], core: Core, pane: Pane, like: &TriangleGrid) -> Self {
        let Subject { parking, look, palette, shown, .. } = *subject;
        let opacity = if subject.is_faded() { FADED } else { 1.0 };
        let place = |disc: usize| {
            let share = falling.iter().find(|falling| falling.disc == disc).map_or(1.0, |falling| falling.share);
            let size = ball_radius(parking.tile_radius_of(disc));
            let height = (FALL * size + LEAST_FALL) * (1.0 - (share / FALLING).min(1.0).powi(2));
            let colour = palette.disc(parking, disc).alpha(opacity * (share / APPEARING).min(1.0));
            core.ball(parking.points()[disc], size, height, colour)
        };
        let is_in_pane = |ball: &SeenBall| {
            let [low, high] = ball.bounds();
            high.cmpge(pane.corner).all() && low.cmple(pane.corner + pane.size).all()
        };
        let count = if look.shows(Layer::Discs) { shown } else { 0 };
        let mut list: Vec<_> = (0..count).map(place).filter(is_in_pane).collect();
        list.sort_unstable_by(|a, b| b.depth().total_cmp(&a.depth()));
        // A ball is listed as a triangle of no size, with the ball's radius for its margin.
        let dots = list.iter().map(|ball| ([ball.middle; 3], ball.radius + EDGE_MARGIN));
        Self {
            core,
            near: list.partition_point(|ball| ball.depth() > 0.0),
            grid: TriangleGrid::new(like.corner, pane.corner + pane.size - like.corner, like.side, dots),
            smallest: list.iter().map(|ball| ball.radius).fold(f64::INFINITY, f64::min),
            list,
            see_through: look.solid.see_through,
            is_opaque: !look.solid.see_through && !subject.is_faded(),
        }
    }

    /// Returns the balls that may reach a place on the screen, nearest first, each with its number in the list.
    pub(super) fn around(&self, at: DVec2) -> impl Iterator<Item = (usize, &SeenBall)> {
        self.grid.near(at).iter().map(|&number| (number as usize, &self.list[number as usize]))
    }

    /// Says whether one of the first `count` balls hides a place on the screen.
    fn any_hides(&self, count: usize, at: DVec2) -> bool {
        self.is_opaque && self.around(at).any(|(number, ball)| number < count && ball.covers(at))
    }

    /// Says whether a ball hides the core at a place on the screen.
    pub(super) fn hide_core(&self, at: DVec2) -> bool {
        self.any_hides(self.near, at)
    }

    /// Says whether a ball that hides the core has its middle within this many pixels of a place.
    pub(super) fn hide_core_within(&self, reach: f64, at: DVec2) -> bool {
        self.is_opaque && self.list[..self.near].iter().any(|ball| ball.middle.distance(at) < reach)
    }

    /// Returns the point of the core under what is seen of the nearest ball at a place. It is within that ball's disc.
    #[cfg(any(feature = "gui", test))]
    pub(super) fn pick(&self, at: DVec2) -> Option<Point> {
        let (_, ball) = self.around(at).find(|(_, ball)| ball.covers(at))?;
        Some(self.core.turn.inverse() * (ball.offset + ball.normal_at(at)).normalize())
    }

    /// Follows the rim of the ball that stands on a disc, if one does.
    pub(super) fn rim_over(&self, centre: Point, radius: f64) -> Option<Trace> {
        let wanted = self.core.ball(centre, ball_radius(radius), 0.0, Colour::WHITE);
        let place = |ball: &SeenBall| ball.middle.extend(ball.depth());
        let is_wanted = |ball: &SeenBall| place(ball).distance(place(&wanted)) < SAME_PLACE;
        let (number, ball) = self.around(wanted.middle).find(|(_, ball)| is_wanted(ball))?;
        let pieces = (TAU * ball.radius / RIM_PIECE).clamp(LEAST_PIECES, MOST_PIECES) as u32;
        let point = |piece: u32| {
            let at = ball.middle + ball.radius * DVec2::from_angle(TAU * f64::from(piece) / f64::from(pieces));
            let is_behind_core = number >= self.near && at.distance(self.core.middle) < self.core.radius;
            (at, !is_behind_core && !self.any_hides(number, at))
        };
        Some(Trace((0..=pieces).map(point).collect()))
    }
}
