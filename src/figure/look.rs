//! What part of the surface is shown, and which layers. A parking file keeps it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, bad_input},
    geometry::{Curvature, Isometry, Point, Projection},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Look {
    pub projection: Projection,
    /// The point in the middle of the picture, and the angle by which the picture is turned about it.
    pub centre: [f64; 3],
    pub heading: f64,
    /// At 1 the tile, or the whole chart if it is a disc, just fits.
    pub zoom: f64,
    pub layers: BTreeSet<Layer>,
    pub colouring: Colouring,
}

impl Default for Look {
    fn default() -> Self {
        use Layer::*;
        Self {
            projection: Projection::default(),
            centre: [0.0, 0.0, 1.0],
            heading: 0.0,
            zoom: 1.0,
            layers: [Discs, ExclusionDiscs, Arcs, Regions, Markers, Tile, Copies].into(),
            colouring: Colouring::default(),
        }
    }
}

impl Look {
    pub const MIN_ZOOM: f64 = 0.3;
    pub const MAX_ZOOM: f64 = 1e11;

    /// Passes a look from a file if it can be drawn.
    pub fn checked(self) -> Result<Self> {
        let near = self.centre.iter().all(|c| c.abs() <= 1e4);
        if near && self.heading.abs() <= 1e3 && (Self::MIN_ZOOM..=Self::MAX_ZOOM).contains(&self.zoom) {
            Ok(self)
        } else {
            Err(bad_input!(
                "the view needs a centre near the tile, a heading in radians and a zoom from {} to {:e}",
                Self::MIN_ZOOM,
                Self::MAX_ZOOM
            ))
        }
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

    /// Switches some layers on and others off. One that is in both lists ends up off.
    pub fn show_and_hide(&mut self, show: &[Layer], hide: &[Layer]) {
        self.layers.extend(show);
        self.layers.retain(|layer| !hide.contains(layer));
    }

    pub fn world_from_view(&self, k: Curvature) -> Isometry {
        Isometry::frame(k, Point::from_array(self.centre), self.heading)
    }

    /// Only a place and a heading are kept, so no error builds up however long the view is moved.
    #[cfg(feature = "gui")]
    pub fn place(&mut self, world_from_view: Isometry) {
        self.centre = world_from_view.curvature().settle(world_from_view.origin()).to_array();
        self.heading = world_from_view.heading();
    }

    /// Back to the whole tile, with the same projection and layers.
    #[cfg(feature = "gui")]
    pub fn reset(&mut self) {
        let Self { centre, heading, zoom, .. } = Self::default();
        (self.centre, self.heading, self.zoom) = (centre, heading, zoom);
    }
}
