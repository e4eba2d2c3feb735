//! Which views a picture has, and where each goes.

use glam::DVec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Panes {
    /// The surface unrolled on a flat map
    #[default]
    Map,
    /// The surface glued up in three dimensions
    Solid,
    /// The two side by side
    Both,
    /// The sphere or the hyperboloid over its map
    Model,
    /// The sphere as a core, with a ball standing on each disc
    Cluster,
    /// The selected strip, annulus or Möbius band alone, on the plain paper shape of its kind
    Region,
}

/// A rectangle of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pane {
    pub corner: DVec2,
    pub size: DVec2,
}

impl Pane {
    pub fn middle(&self) -> DVec2 {
        self.corner + self.size / 2.0
    }

    pub fn contains(&self, at: DVec2) -> bool {
        at.cmpge(self.corner).all() && at.cmple(self.corner + self.size).all()
    }
}

impl Panes {
    /// Splits a rectangle into the map's share and the solid's. Two views halve its longer side.
    pub fn split(self, corner: DVec2, size: DVec2) -> [Option<Pane>; 2] {
        let whole = Some(Pane { corner, size });
        let along = if size.x >= size.y { DVec2::X } else { DVec2::Y };
        let half = (size / 2.0).floor() * along;
        match self {
            Self::Map => [whole, None],
            Self::Solid | Self::Model | Self::Cluster | Self::Region => [None, whole],
            Self::Both => [
                Some(Pane { corner, size: half + size * (DVec2::ONE - along) }),
                Some(Pane { corner: corner + half, size: size - half }),
            ],
        }
    }
}
