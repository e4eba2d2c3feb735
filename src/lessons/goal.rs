//! What tells that a student's try has worked.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::{OnShow, look_alike};
use crate::{
    Parking, Region, RegionKind, Space,
    error::{Result, bad_input},
    figure::Look,
    geometry::{Curvature, Isometry, Point},
    parking::Stage,
    space::Tile,
    spec::{Coordinates, Number, ViewSpec},
};

/// A circle is tested against the tile's edges at this many points.
const RIM_POINTS: u32 = 32;

/// A sort of thing that a student can do, by whatever key, button or gesture. The names are part of the lesson format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Deed {
    /// Whoever steps or finishes has played too.
    Play,
    Step,
    Finish,
    Back,
    Restart,
    Resize,
    Mix,
    Space,
    Steer,
    Park,
    Move,
    Remove,
    Point,
    Select,
    GoTo,
    /// The student dragged, turned or zoomed the picture.
    Look,
    /// The student changed what the picture shows: its layers, colours, projection or panes.
    Show,
    Probe,
    Glue,
    LiftOut,
    Relax,
    Trace,
    Walk,
    Find,
    Example,
}

impl Deed {
    /// Words the deed, to follow "The student".
    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::Play => "lets discs park",
            Self::Step => "goes a step forward",
            Self::Finish => "presses Finish",
            Self::Back => "goes back on the timeline",
            Self::Restart => "starts again",
            Self::Resize => "changes the discs' size",
            Self::Mix => "changes the mixture",
            Self::Space => "changes the surface",
            Self::Steer => "changes the method",
            Self::Park => "parks a disc by hand",
            Self::Move => "moves a disc",
            Self::Remove => "removes a disc",
            Self::Point => "points at the picture",
            Self::Select => "selects something",
            Self::GoTo => "goes to a region",
            Self::Look => "drags or zooms the picture",
            Self::Show => "changes what the picture shows",
            Self::Probe => "changes the probe",
            Self::Glue => "glues the tile",
            Self::LiftOut => "lifts a region out",
            Self::Relax => "relaxes a band",
            Self::Trace => "traces a band's edges",
            Self::Walk => "sends the walker",
            Self::Find => "looks for a kind of region",
            Self::Example => "opens a parking from the plot",
        }
    }
}

/// What a student's pointer is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Pointing {
    Disc,
    Room,
    /// A disc would not fit at the place, which may be on a disc too.
    NoRoom,
}

/// Some places, with all their copies, and how near to one of them counts.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Near {
    at: Vec<Coordinates>,
    within: Number,
}

impl Near {
    fn check(&self, space: Space) -> Result<()> {
        if !(self.within.0 > 0.0 && self.within.0 <= space.inradius()) {
            return Err(bad_input!("within is a distance above 0 and up to {}", space.inradius()));
        }
        self.at.iter().try_for_each(|at| at.near(space).map(drop))
    }

    fn holds_for_any(&self, points: &[Point], parking: &Parking) -> bool {
        let (space, tile) = (parking.space(), parking.tile());
        // The student may have gone to a smaller space, where `within` would reach too many tiles to list.
        if self.check(space).is_err() {
            return false;
        }
        let within = space.tile_length(self.within.0);
        self.at.iter().filter_map(|at| at.near(space).ok()).map(|at| tile.fold(at)).any(|at| {
            let copies = tile.tiles_near(at, within);
            let is_near = |point| copies.iter().any(|&copy| tile.curvature.distance(at, copy * point) <= within);
            points.iter().any(|&point| is_near(tile.fold(point)))
        })
    }
}

/// One part of a try. It is reached when the student has done all of `did`, and the rest is true at one moment.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Goal {
    did: Vec<Deed>,
    discs: Option<usize>,
    least_discs: Option<usize>,
    most_discs: Option<usize>,
    complete: Option<bool>,
    stage: Option<Stage>,
    all_from: Option<Stage>,
    /// Some region has this kind, none has the kind `without`, and the selected one has the kind `selected`.
    kind: Option<RegionKind>,
    without: Option<RegionKind>,
    selected: Option<RegionKind>,
    /// The walker has come to the end of its path.
    walked: bool,
    space: Option<Space>,
    in_turn: Option<bool>,
    least_ratio: Option<Number>,
    least_probe: Option<Number>,
    most_probe: Option<Number>,
    /// The view is already as this describes it.
    look: Option<ViewSpec>,
    /// The solid or the globe has been turned by this many degrees from where it started.
    turned: Option<Number>,
    looks_near: Option<Near>,
    disc_near: Option<Near>,
    /// Some disc lies over an edge of the tile.
    over_edge: bool,
    pointing: Option<Pointing>,
}

impl Goal {
    pub(super) fn is_about_pointing(&self) -> bool {
        self.pointing.is_some() || self.did.contains(&Deed::Point)
    }

    /// Refuses a goal that cannot be judged, for a scene that starts with this parking and look.
    pub(super) fn check(&self, parking: &Parking, look: &Look) -> Result<()> {
        if let Some(wanted) = &self.look {
            if wanted.select.is_some() || wanted.frame {
                return Err(bad_input!("a goal's look cannot select or frame: say selected = KIND beside it"));
            }
            wanted.apply(look, parking, 0)?;
        }
        [&self.looks_near, &self.disc_near].into_iter().flatten().try_for_each(|near| near.check(parking.space()))
    }

    /// Says whether the goal names something that the student has to do.
    pub fn names_deeds(&self) -> bool {
        !self.did.is_empty()
    }

    pub fn is_done_by(&self, deeds: &BTreeSet<Deed>) -> bool {
        let has_played = deeds.contains(&Deed::Step) || deeds.contains(&Deed::Finish);
        self.did.iter().all(|deed| deeds.contains(deed) || (*deed == Deed::Play && has_played))
    }

    /// Says whether all but the deeds is true now. `first` is the look that the try started from.
    pub fn is_true_of(&self, now: &OnShow, first: &Look, pointing: Option<Pointing>) -> bool {
        let is_pointing =
            |wanted| pointing == Some(wanted) || (wanted == Pointing::NoRoom && pointing == Some(Pointing::Disc));
        self.pointing.is_none_or(is_pointing)
            && self.is_true_of_run(now)
            && self.is_true_of_regions(now)
            && self.is_true_of_view(now, first)
            && self.is_true_of_places(now)
    }

    fn is_true_of_run(&self, now: &OnShow) -> bool {
        let OnShow { parking, shown, .. } = *now;
        let is_all_from = |stage| parking.arrivals()[..shown].iter().all(|arrival| arrival.stage() == stage);
        // That discs leave room is not known until their regions are.
        let is_complete = (now.is_complete || now.survey.is_some()).then_some(now.is_complete);
        self.discs.is_none_or(|discs| shown == discs)
            && self.least_discs.is_none_or(|least| shown >= least)
            && self.most_discs.is_none_or(|most| shown <= most)
            && self.complete.is_none_or(|complete| is_complete == Some(complete))
            && self.stage.is_none_or(|stage| now.stage == stage)
            && self.space.is_none_or(|space| parking.space() == space)
            && self.in_turn.is_none_or(|in_turn| parking.recipe().mixture.in_turn == in_turn)
            && self.least_ratio.is_none_or(|least| parking.ratio() >= least.0)
            && self.all_from.is_none_or(is_all_from)
    }

    fn is_true_of_regions(&self, now: &OnShow) -> bool {
        let has = |kind| now.survey.map(|survey| survey.largest(kind).is_some());
        self.kind.is_none_or(|kind| has(kind) == Some(true))
            && self.without.is_none_or(|kind| has(kind) == Some(false))
            && self.selected.is_none_or(|kind| now.selected_region().map(Region::kind) == Some(kind))
    }

    fn is_true_of_view(&self, now: &OnShow, first: &Look) -> bool {
        let OnShow { parking, shown, look, .. } = *now;
        let probe = look.probe_for(parking);
        let is_shown =
            |wanted: &ViewSpec| wanted.apply(look, parking, shown).is_ok_and(|wanted| look_alike(&wanted, look));
        (!self.walked || look.walk.is_some_and(|walk| walk.share == 1.0))
            && self.least_probe.is_none_or(|least| probe >= least.0)
            && self.most_probe.is_none_or(|most| probe <= most.0)
            && self.turned.is_none_or(|least| degrees_turned(first, look, parking.space()) >= least.0)
            && self.look.as_ref().is_none_or(is_shown)
    }

    fn is_true_of_places(&self, now: &OnShow) -> bool {
        let (parking, centres) = (now.parking, &now.parking.points()[..now.shown]);
        let is_over_edge = |disc: usize| reaches_edge(parking.tile(), centres[disc], parking.tile_radius_of(disc));
        self.looks_near.as_ref().is_none_or(|near| near.holds_for_any(&[now.look.centre.into()], parking))
            && self.disc_near.as_ref().is_none_or(|near| near.holds_for_any(centres, parking))
            && (!self.over_edge || (0..centres.len()).any(is_over_edge))
    }
}

/// Measures how far the solid has turned, or the map of a globe if that is further.
fn degrees_turned(from: &Look, to: &Look, space: Space) -> f64 {
    let alignment = from.solid.turn.normalize().dot(to.solid.turn.normalize()).abs();
    let solid = 2.0 * crate::maths::acos(alignment.min(1.0));
    let k = space.curvature();
    let globe = if k == Curvature::Positive { k.distance(from.centre.into(), to.centre.into()) } else { 0.0 };
    solid.max(globe).to_degrees()
}

/// Says whether a circle about a point reaches over an edge of the copy of the tile that the point is in.
pub(crate) fn reaches_edge(tile: &Tile, centre: Point, radius: f64) -> bool {
    let (k, angle) = (tile.curvature, std::f64::consts::TAU / f64::from(RIM_POINTS));
    let frame = Isometry::translation(k, tile.fold(centre));
    (0..RIM_POINTS).any(|point| !tile.contains(frame * k.polar(radius, angle * f64::from(point))))
}
