//! The description of a view: every part of a [`Look`], in the user's units and words.

use std::sync::Arc;

use clap::Args;
use glam::{DQuat, DVec2};
use serde::{Deserialize, Serialize};

use super::values::{Coordinates, Number, parse_count};
use crate::{
    Parking, RegionKind,
    error::{Result, bad_input},
    figure::{
        Colouring, Layer, Look, Panes, Target, Walk,
        solid::{Cluster, SolidLook, surface_solid},
    },
    geometry::{Isometry, Projection},
    regions::Survey,
    solid::{MAX_PAPER_ARCS, Paper},
    text::counted,
};

/// A probe may exceed the inradius by this share, which is only rounding.
const ROUNDING: f64 = 1e-12;

/// What is not named stays as it is in the look that the description is applied to.
#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[command(next_help_heading = "The view", about = None, long_about = None)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ViewSpec {
    /// Start from the usual view, and not from the file's own
    #[arg(long)]
    pub reset_view: bool,
    /// How the surface is shown [default: the file's own view, or else map]
    #[arg(long, value_name = "VIEW", ignore_case = true)]
    pub view: Option<Panes>,
    /// Layers to add
    #[arg(long, value_name = "LAYER", ignore_case = true, value_delimiter = ',')]
    pub show: Vec<Layer>,
    /// Layers to leave out
    #[arg(long, value_name = "LAYER", ignore_case = true, value_delimiter = ',', hide_possible_values = true)]
    pub hide: Vec<Layer>,
    /// What the colour of a region tells
    #[arg(long, ignore_case = true)]
    pub colouring: Option<Colouring>,
    /// Show the free space for a disc of this radius [default: the smallest size]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    pub probe: Option<Number>,

    /// stereographic (poincare), orthogonal, gnomonic (klein) or equal-area
    #[arg(long, value_name = "NAME")]
    pub projection: Option<Projection>,
    /// The point in the middle of the map
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 2..=3, allow_negative_numbers = true)]
    pub look_at: Option<Vec<Number>>,
    /// How close the map is; at 1 the tile just fits
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub zoom: Option<Number>,
    /// Turn the map about its middle
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, hide_short_help = true)]
    pub heading: Option<Number>,

    /// Make the solid see-through
    #[arg(long)]
    pub see_through: bool,
    /// How far the solid is glued up, from 0, the flat tile, to 1
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub glued: Option<Number>,
    /// Turn the solid to the right and then down, in degrees
    #[arg(long, value_names = ["RIGHT", "DOWN"], num_args = 2, allow_negative_numbers = true)]
    pub turn: Option<Vec<Number>>,
    /// Then turn the solid anticlockwise on the screen
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, hide_short_help = true)]
    pub roll: Option<Number>,
    /// How close the solid is; at 1 it just fits
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, hide_short_help = true)]
    pub solid_zoom: Option<Number>,
    /// Move the solid off the middle, in its own radii
    #[arg(long, value_names = ["RIGHT", "UP"], num_args = 2, allow_negative_numbers = true, hide_short_help = true)]
    pub solid_shift: Option<Vec<Number>>,

    /// Select the largest region of this kind: polygon, annulus, strip, moebius or other
    #[arg(long, value_name = "KIND")]
    pub select: Option<RegionKind>,
    /// Select the region that holds this point
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 2..=3, allow_negative_numbers = true, conflicts_with = "select", hide_short_help = true)]
    pub select_at: Option<Vec<Number>>,
    /// Select this disc, counted from 1
    #[arg(long, value_name = "N", conflicts_with_all = ["select", "select_at"], value_parser = parse_count, hide_short_help = true)]
    pub select_disc: Option<std::num::NonZeroUsize>,
    /// Move the view in on the selected region
    #[arg(long)]
    pub frame: bool,
    /// Fade all but the selected region
    #[arg(long)]
    pub lift_out: bool,
    /// Put the walker on this closed path of the selected region, counted from 1, with a share of it done
    #[arg(long, value_names = ["PATH", "SHARE"], num_args = 2, hide_short_help = true)]
    pub walker: Option<Vec<Number>>,
    /// In the region view, how far the band has come, from 0, on its surface, to 1, the paper shape
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, hide_short_help = true)]
    pub relaxed: Option<Number>,
    /// In the region view, how much of the band's edges the pen has traced, from 0 to 1
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, hide_short_help = true)]
    pub traced: Option<Number>,

    /// A relative description acts as a key does: it switches off what is on already, and adds its turn to the present
    /// one.
    #[arg(skip)]
    #[serde(skip)]
    pub is_relative: bool,
}

impl ViewSpec {
    /// Refuses what [`Self::apply`] would, as far as that is known before any disc has parked. It also refuses a probe
    /// that would be cut down, and flags that lack their region, since a user who typed them wants to be told.
    pub fn check(&self, look: &Look, parking: &Parking) -> Result<()> {
        let inradius = parking.space().inradius();
        if self.probe.is_some_and(|probe| probe.0 > inradius * (1.0 + ROUNDING)) {
            return Err(bad_input!("a picture of {} takes a probe of radius {inradius} at most", parking.space()));
        }
        let (settings, selection) = self.split();
        let look = settings.apply(look, parking, 0)?;
        let has_region = selection.select.is_some() || (look.selected.is_some() && self.select_disc.is_none());
        let needs = [
            ("--lift-out", self.lift_out),
            ("--frame", self.frame),
            ("--walker", self.walker.is_some()),
            ("--view region", self.view == Some(Panes::Region)),
        ];
        match needs.into_iter().find(|&(_, is_given)| is_given && !has_region) {
            Some((flag, _)) => Err(bad_input!("{flag} needs a region: give --select KIND")),
            None => Ok(()),
        }
    }

    /// Refuses to ask for a cluster that the parking lacks. The window does not, since it shows another view instead.
    pub fn check_cluster(&self, parking: &Parking) -> Result<()> {
        Cluster::check(&Look { panes: self.view.unwrap_or_default(), ..Look::default() }, parking)
    }

    /// Refuses a disc, a band or a walker's path that is not there among the first `shown` discs, once `look` has been
    /// made.
    pub fn check_selection(&self, look: &Look, parking: &Parking, shown: usize) -> Result<()> {
        if let Some(disc) = self.select_disc.filter(|disc| disc.get() > shown) {
            return Err(bad_input!("there is no disc {disc} to select among {shown}"));
        }
        let (needs_band, walk) = (self.view == Some(Panes::Region), look.walk.filter(|_| self.walker.is_some()));
        if !needs_band && walk.is_none() {
            return Ok(());
        }
        let survey = parking.survey_for(shown, look.probe_for(parking));
        let region = look.selected.and_then(|target| target.region(&survey)).map(|index| &survey.regions[index]);
        if needs_band && !region.is_some_and(Paper::suits) {
            let selected = region.map_or("no region".into(), |region| {
                format!("a region of the kind {} with {}", region.kind(), counted(region.arcs(), "arc"))
            });
            return Err(bad_input!(
                "the region view shows a strip, an annulus or a Möbius band of at most {}, but {selected} is selected",
                counted(MAX_PAPER_ARCS, "arc")
            ));
        }
        let Some(Walk { path, .. }) = walk else { return Ok(()) };
        match region.map_or(0, |region| region.circuits(&survey.free).len()) {
            paths if path < paths => Ok(()),
            paths => Err(bad_input!("the selected region has {} to walk along", counted(paths, "closed path"))),
        }
    }

    /// Splits the description into what can be set at once, and what has to wait for the discs.
    pub fn split(&self) -> (Self, Self) {
        let mut settings = self.clone();
        let selection = Self {
            view: self.view.filter(|&view| view == Panes::Region && self.select.is_some()),
            select: settings.select.take(),
            frame: std::mem::take(&mut settings.frame),
            walker: settings.walker.clone().filter(|_| self.select.is_some()),
            ..Self::default()
        };
        (settings, selection)
    }

    /// Returns `look` as the description changes it, for the first `shown` discs of a parking.
    pub fn apply(&self, look: &Look, parking: &Parking, shown: usize) -> Result<Look> {
        self.apply_by(look, parking, &|probe| parking.survey_for(shown, probe).into())
    }

    /// Does what [`Self::apply`] does. If it needs the regions for a probe, it asks `survey` for them.
    pub fn apply_by(&self, look: &Look, parking: &Parking, survey: &dyn Fn(f64) -> Arc<Survey>) -> Result<Look> {
        #[rustfmt::skip]
        let Self {
            reset_view, view, show, hide, colouring, probe,
            projection, look_at, zoom, heading,
            see_through, glued, turn, roll, solid_zoom, solid_shift,
            select, select_at, select_disc, frame, lift_out, walker, relaxed, traced,
            is_relative,
        } = self;
        let (space, k) = (parking.space(), parking.space().curvature());
        let point = |numbers: &[Number]| Coordinates(numbers.to_vec()).near(space);
        let number = |asked: &Option<Number>, now: f64| asked.map_or(now, |asked| asked.0);
        let switch = |asked: bool, is_on: bool| if *is_relative { is_on != asked } else { is_on || asked };
        let mut look = if *reset_view { Look::default() } else { look.clone() };

        look.panes = view.unwrap_or(look.panes);
        show.iter().for_each(|&layer| look.show(layer, switch(true, look.shows(layer))));
        hide.iter().for_each(|&layer| look.show(layer, false));
        look.colouring = colouring.unwrap_or(look.colouring);
        look.probe = probe.map(|probe| probe.0 / parking.radius()).or(look.probe);

        look.projection = projection.unwrap_or(look.projection);
        if let Some(numbers) = look_at {
            // The map slides there, and so keeps the way that it is turned.
            let from = look.world_from_view(k);
            look.place(Isometry::between(k, from.origin(), point(numbers)?) * from);
        }
        look.zoom = number(zoom, look.zoom);
        look.heading = heading.map_or(look.heading, |degrees| degrees.0.to_radians());

        let solid = &mut look.solid;
        solid.see_through = switch(*see_through, solid.see_through);
        solid.glued = number(glued, solid.glued);
        solid.relaxed = number(relaxed, solid.relaxed);
        let turned_from = if *is_relative { solid.turn } else { DQuat::IDENTITY };
        solid.turn =
            pair(turn, "turn")?.map_or(solid.turn, |[right, down]| SolidLook::turn_by(right, down) * turned_from);
        solid.turn = roll.map_or(solid.turn, |degrees| DQuat::from_rotation_z(degrees.0.to_radians()) * solid.turn);
        solid.zoom = number(solid_zoom, solid.zoom);
        solid.shift = pair(solid_shift, "solid_shift")?.map_or(solid.shift, DVec2::from);

        // The look is checked before it is surveyed, since the survey is for its probe.
        let mut look = look.checked()?;
        let survey = (select.is_some() || *frame).then(|| survey(look.probe_for(parking)));
        if let Some((kind, survey)) = select.zip(survey.as_ref()) {
            let region = survey.largest(kind).ok_or_else(|| bad_input!("there is no {} to select", kind.noun()))?;
            look.select(Some(Target::of(region)));
        } else if let Some(numbers) = select_at {
            look.select(Some(Target::Region(point(numbers)?)));
        } else if let Some(disc) = select_disc {
            look.select(Some(Target::Disc(disc.get() - 1)));
        }
        if let Some(survey) = survey.filter(|_| *frame) {
            frame_selection(&mut look, parking, &survey)?;
        }
        look.lifted = switch(*lift_out, look.lifted);
        look.walk = pair(walker, "walker")?.map(walk).transpose()?.or(look.walk);
        look.traced = number(traced, look.traced);
        look.checked()
    }

    /// Describes a look by how it differs from the usual one. The view and the projection are always named, since the
    /// window would otherwise choose them to suit the space.
    #[cfg(any(feature = "gui", test))]
    pub fn describe(look: &Look, parking: &Parking) -> Self {
        #[rustfmt::skip]
        let Look {
            panes, projection, centre, heading, zoom, layers, colouring, probe, solid, selected, lifted, walk, traced,
        } = look;
        let SolidLook { turn, zoom: solid_zoom, shift, glued, relaxed, see_through } = *solid;
        let usual = Look::default();
        let unusual = |value: f64, usual: f64| (value != usual).then_some(Number(value));
        let numbers = |values: &[f64]| values.iter().copied().map(Number).collect::<Vec<_>>();
        let coordinates = |point| numbers(&parking.space().units().user_position(point).to_array());
        let (roll, down, right) = turn.normalize().to_euler(glam::EulerRot::ZXY);
        let turn = [degrees(right), degrees(down)];
        Self {
            reset_view: false,
            view: Some(*panes),
            show: layers.difference(&usual.layers).copied().collect(),
            hide: usual.layers.difference(layers).copied().collect(),
            colouring: Some(*colouring).filter(|&colouring| colouring != usual.colouring),
            probe: probe.map(|_| Number(look.probe_for(parking))),
            projection: Some(*projection),
            look_at: (*centre != usual.centre).then(|| coordinates((*centre).into())),
            zoom: unusual(*zoom, usual.zoom),
            heading: unusual(degrees(*heading), 0.0),
            see_through,
            glued: unusual(glued, usual.solid.glued),
            turn: (turn != [0.0; 2]).then(|| numbers(&turn)),
            roll: unusual(degrees(roll), 0.0),
            solid_zoom: unusual(solid_zoom, usual.solid.zoom),
            solid_shift: (shift != usual.solid.shift).then(|| numbers(&shift.to_array())),
            select: None,
            select_at: if let Some(Target::Region(point)) = *selected { Some(coordinates(point)) } else { None },
            select_disc: selected.and_then(Target::disc).and_then(|disc| disc.checked_add(1)?.try_into().ok()),
            frame: false,
            lift_out: *lifted && matches!(selected, Some(Target::Region(_))),
            walker: walk.map(|Walk { path, share }| numbers(&[path as f64 + 1.0, share])),
            relaxed: unusual(relaxed, usual.solid.relaxed),
            traced: unusual(*traced, usual.traced),
            is_relative: false,
        }
    }
}

/// Gives an angle in degrees, without the last digits that a round trip through radians leaves.
#[cfg(any(feature = "gui", test))]
fn degrees(radians: f64) -> f64 {
    const PER_DEGREE: f64 = 1e9;
    (radians.to_degrees() * PER_DEGREE).round() / PER_DEGREE + 0.0
}

fn pair(numbers: &Option<Vec<Number>>, key: &str) -> Result<Option<[f64; 2]>> {
    match numbers.as_deref() {
        None => Ok(None),
        Some(&[Number(first), Number(second)]) => Ok(Some([first, second])),
        Some(_) => Err(bad_input!("{key} takes two numbers")),
    }
}

fn walk([path, share]: [f64; 2]) -> Result<Walk> {
    if path < 1.0 || path.fract() != 0.0 {
        return Err(bad_input!("the walker's path is a whole number, counted from 1"));
    }
    Ok(Walk { path: path as usize - 1, share })
}

/// Moves the map in on the selected region, and turns the solid to face it.
fn frame_selection(look: &mut Look, parking: &Parking, survey: &Survey) -> Result<()> {
    let index = look.selected.and_then(|target| target.region(survey));
    let region = &survey.regions[index.ok_or_else(|| bad_input!("there is no selected region to frame"))?];
    look.frame_region(parking.space(), region);
    if look.panes != Panes::Map {
        look.face(&surface_solid(parking.space(), look), parking.tile().fold(region.deepest));
    }
    Ok(())
}
