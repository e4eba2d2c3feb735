//! What the window has on show, as a lesson sees it.

use super::Grain;
use crate::{
    Parking, Region,
    figure::{Look, Target},
    geometry::Point,
    parking::{Placed, Stage},
    regions::Survey,
};

/// Numbers that differ by no more than this are the same, but for the rounding of a change of units and back.
pub(super) const ROUNDING: f64 = 1e-9;
/// Speeds that differ by no more than this share look the same.
const SAME_SPEED: f64 = 0.02;

/// A scene is made from this, and a try is judged by it.
#[derive(Clone, Copy)]
pub(crate) struct OnShow<'a> {
    /// The first `shown` discs of this parking are on show.
    pub parking: &'a Parking,
    pub shown: usize,
    pub is_complete: bool,
    pub stage: Stage,
    /// These are the regions of just those discs, if they are known yet.
    pub survey: Option<&'a Survey>,
    pub look: &'a Look,
    pub pace: Pace,
}

/// How a run goes when it plays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    pub grain: Grain,
    /// The run makes this many moves a second, or else goes at the usual speed.
    pub speed: Option<f64>,
    pub pause_at_fine: bool,
}

impl Pace {
    pub fn is_like(self, other: Self) -> bool {
        (self.grain, self.pause_at_fine) == (other.grain, other.pause_at_fine)
            && both_or_neither(self.speed, other.speed, |a, b| (a / b - 1.0).abs() < SAME_SPEED)
    }
}

impl OnShow<'_> {
    /// Says whether the discs on show are those of `parking`, and would go on by the same recipe.
    pub fn has_discs_of(&self, parking: &Parking) -> bool {
        let is_same = |(a, b): (Placed, Placed)| {
            a.centre.abs_diff_eq(b.centre, ROUNDING) && (a.radius, a.arrival.stage()) == (b.radius, b.arrival.stage())
        };
        self.shown == parking.len()
            && self.parking.recipe() == parking.recipe()
            && self.parking.placed().zip(parking.placed()).all(is_same)
    }

    pub fn selected_region(&self) -> Option<&Region> {
        let survey = self.survey?;
        survey.regions.get(self.look.selected?.region(survey)?)
    }
}

/// Says whether two looks differ by no more than writing one down and reading it again changes it.
pub(crate) fn look_alike(a: &Look, b: &Look) -> bool {
    let is_close = |a: f64, b: f64| (a - b).abs() <= ROUNDING * a.abs().max(1.0);
    let is_same_target = |a, b| match (a, b) {
        (Target::Region(a), Target::Region(b)) => a.abs_diff_eq(b, ROUNDING),
        _ => a == b,
    };
    // A quaternion and its negative are one turn.
    let [turn, other_turn] = [a, b].map(|look| look.solid.turn.normalize());
    let is_turned_alike = turn.abs_diff_eq(other_turn, ROUNDING) || turn.abs_diff_eq(-other_turn, ROUNDING);
    let is_placed_alike = Point::from(a.centre).abs_diff_eq(b.centre.into(), ROUNDING)
        && is_close(a.heading, b.heading)
        && is_close(a.zoom, b.zoom)
        && is_close(a.solid.zoom, b.solid.zoom)
        && a.solid.shift.abs_diff_eq(b.solid.shift, ROUNDING);
    is_turned_alike
        && is_placed_alike
        && both_or_neither(a.probe, b.probe, is_close)
        && both_or_neither(a.selected, b.selected, is_same_target)
        && *b == Look { probe: b.probe, selected: b.selected, ..a.seen_as(b) }
}

fn both_or_neither<T>(a: Option<T>, b: Option<T>, is_same: impl Fn(T, T) -> bool) -> bool {
    a.is_some() == b.is_some() && a.zip(b).is_none_or(|(a, b)| is_same(a, b))
}
