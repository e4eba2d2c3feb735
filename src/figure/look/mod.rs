//! What part of the surface is shown, and which layers. A parking file keeps it.

mod framing;
pub(super) mod panes;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Panes, solid::SolidLook};
use crate::{
    Parking, Region,
    error::{Result, bad_input},
    geometry::{Curvature, Isometry, Point, Projection},
    regions::Survey,
};

/// A heading may be this many radians at most.
const MAX_HEADING: f64 = 1e3;
/// A probe that differs from the smallest size by less than this share is that size, but for rounding.
const PROBE_ROUNDING: f64 = 1e-14;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum, strum::EnumCount,
)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Layer {
    Discs,
    ExclusionDiscs,
    ExclusionCircles,
    Arcs,
    Regions,
    Markers,
    FineDiscs,
    Tile,
    Copies,
}

/// What the colour of a region tells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Colouring {
    Plain,
    #[default]
    Kind,
    Chance,
}

/// Something that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Target {
    Disc(usize),
    /// A region is named by a point that it holds, so that it stays selected while discs come and go.
    Region(Point),
}

impl Target {
    pub fn of(region: &Region) -> Self {
        Self::Region(region.deepest)
    }

    pub fn disc(self) -> Option<usize> {
        if let Self::Disc(disc) = self { Some(disc) } else { None }
    }

    /// Finds the index of the targeted region in a survey.
    pub fn region(self, survey: &Survey) -> Option<usize> {
        // A point from a file may be off the surface.
        if let Self::Region(point) = self { survey.region_at(survey.free.tile.curvature.settle(point)) } else { None }
    }
}

/// A walk round the selected region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Walk {
    /// The walk is along this one of the region's closed paths, and `share` of it is done.
    pub path: usize,
    pub share: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Look {
    #[serde(skip_serializing_if = "is_default")]
    pub panes: Panes,
    pub projection: Projection,
    /// This point is in the middle of the map, which is turned about it by the angle `heading`.
    pub centre: [f64; 3],
    pub heading: f64,
    /// At a zoom of 1 the tile just fits, or the whole chart if that is a disc.
    pub zoom: f64,
    pub layers: BTreeSet<Layer>,
    pub colouring: Colouring,
    /// Free space is shown for a disc of this multiple of the parking's radius, or else for the smallest size.
    #[serde(skip_serializing_if = "is_default")]
    pub probe: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub solid: SolidLook,
    #[serde(skip_serializing_if = "is_default")]
    pub selected: Option<Target>,
    /// When the selected region is lifted, all else is faded.
    #[serde(skip_serializing_if = "is_default")]
    pub lifted: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub walk: Option<Walk>,
    /// In the region view, a pen has traced this share of the band's edges.
    #[serde(skip_serializing_if = "super::solid::look::is_whole")]
    pub traced: f64,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Default for Look {
    fn default() -> Self {
        use Layer::*;
        Self {
            panes: Panes::default(),
            projection: Projection::default(),
            centre: [0.0, 0.0, 1.0],
            heading: 0.0,
            zoom: 1.0,
            layers: [Discs, ExclusionDiscs, Arcs, Regions, Markers, Tile, Copies].into(),
            colouring: Colouring::default(),
            probe: None,
            solid: SolidLook::default(),
            selected: None,
            lifted: false,
            walk: None,
            traced: 1.0,
        }
    }
}

impl Look {
    pub const MIN_ZOOM: f64 = 0.3;
    pub const MAX_ZOOM: f64 = 1e11;
    /// No coordinate of a point that is looked at or selected may be larger, in the tile's units.
    pub const MAX_COORDINATE: f64 = 1e4;

    /// Chooses the view in which a surface is first shown. No map does the sphere justice.
    #[cfg(feature = "gui")]
    pub fn suited_to(space: crate::Space) -> Self {
        match space {
            _ if space.is_sphere() => {
                Self { panes: Panes::Solid, projection: Projection::EqualArea, ..Self::default() }
            }
            crate::Space::PROJECTIVE => Self { panes: Panes::Both, ..Self::default() },
            _ => Self::default(),
        }
    }

    /// Refuses a look that cannot be drawn.
    pub fn checked(self) -> Result<Self> {
        self.solid.checked()?;
        let is_near = |point: Point| point.abs().max_element() <= Self::MAX_COORDINATE;
        self.probe.map(Self::checked_probe).transpose()?;
        if !(Self::MIN_ZOOM..=Self::MAX_ZOOM).contains(&self.zoom) {
            Err(bad_input!("the zoom is from {} to {:e}, not {}", Self::MIN_ZOOM, Self::MAX_ZOOM, self.zoom))
        } else if !is_near(self.centre.into())
            || matches!(self.selected, Some(Target::Region(point)) if !is_near(point))
        {
            Err(bad_input!("the point is too far from the tile"))
        } else if self.heading.abs() > MAX_HEADING {
            Err(bad_input!("the heading is too large an angle"))
        } else if self.walk.is_some_and(|walk| !(0.0..=1.0).contains(&walk.share)) {
            Err(bad_input!("the share of a walk that is done is from 0 to 1"))
        } else if !(0.0..=1.0).contains(&self.traced) {
            Err(bad_input!("a band's edges are traced by a share from 0 to 1, not {}", self.traced))
        } else {
            Ok(self)
        }
    }

    /// Refuses a radius that no probe can have.
    pub fn checked_probe(radius: f64) -> Result<f64> {
        if radius >= 0.0 && radius.is_finite() {
            Ok(radius)
        } else {
            Err(bad_input!("a probe's radius cannot be negative or endless"))
        }
    }

    /// Reads as much of a saved look as makes sense, and adds a note for each part that does not.
    ///
    /// A later version may know more layers or views than this one, and that must not cost anyone their discs.
    pub fn salvage(saved: Value, notes: &mut Vec<String>) -> Self {
        let read =
            |keys: &Map<String, Value>| Self::deserialize(keys).map_err(|error| bad_input!("{error}"))?.checked();
        let Value::Object(saved) = saved else {
            notes.push("the saved view is left out, since it is not a set of keys".into());
            return Self::default();
        };
        let mut kept = Map::new();
        for (key, mut value) in saved {
            if let ("layers", Value::Array(names)) = (key.as_str(), &mut value) {
                let unknown = names.extract_if(.., |name| Layer::deserialize(&*name).is_err());
                notes.extend(unknown.map(|name| format!("the saved view's layer {name} is unknown, and is left out")));
            }
            kept.insert(key.clone(), value);
            if let Err(error) = read(&kept) {
                notes.push(format!("the saved view's \"{key}\" is left out: {error}"));
                kept.remove(&key);
            }
        }
        read(&kept).unwrap_or_default()
    }

    /// Returns the radius of the disc for which free space is shown, in the user's units.
    pub fn probe_for(&self, parking: &Parking) -> f64 {
        let smallest = parking.recipe().smallest();
        let chosen = self.probe.map(|scale| (scale * parking.radius()).min(parking.space().inradius()));
        chosen.filter(|chosen| (chosen - smallest).abs() > PROBE_ROUNDING * smallest).unwrap_or(smallest)
    }

    pub fn shows(&self, layer: Layer) -> bool {
        self.layers.contains(&layer)
    }

    pub fn show(&mut self, layer: Layer, on: bool) {
        if on {
            self.layers.insert(layer);
        } else {
            self.layers.remove(&layer);
        }
    }

    pub fn world_from_view(&self, k: Curvature) -> Isometry {
        Isometry::frame(k, Point::from_array(self.centre), self.heading)
    }

    /// Puts the map's camera into a frame. Only a place and a heading are kept, so no error builds up however long the
    /// view is moved.
    pub fn place(&mut self, world_from_view: Isometry) {
        self.centre = world_from_view.curvature().settle(world_from_view.origin()).to_array();
        self.heading = world_from_view.heading();
    }

    /// Returns this look from the standpoint of another: with that one's place, heading, turn and zoom.
    #[cfg(feature = "gui")]
    pub fn seen_as(&self, other: &Self) -> Self {
        let SolidLook { turn, zoom, shift, .. } = other.solid;
        let solid = SolidLook { turn, zoom, shift, ..self.solid };
        Self { centre: other.centre, heading: other.heading, zoom: other.zoom, solid, ..self.clone() }
    }

    /// Selects something else, or nothing. A walk ends, and only a region can stay lifted out.
    pub fn select(&mut self, target: Option<Target>) {
        self.selected = target;
        self.lifted &= matches!(target, Some(Target::Region(_)));
        self.walk = None;
    }
}
