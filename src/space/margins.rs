//! The margin along the walls in which no centre may land: none, or one for rims, or one for discs that are not seen.

use std::sync::Arc;

use glam::DVec2;

use super::{Paving, Rectangle, Space, Tile, Walls};
use crate::{
    error::{Result, bad_input},
    geometry::Point,
};

impl Space {
    pub(crate) fn walls(self) -> Walls {
        self.rectangle().map_or(Walls::StopCentres, Rectangle::walls)
    }

    /// Returns the space with walls of this sort, or as it is if it cannot have them.
    pub(crate) fn with_walls(self, walls: Walls) -> Self {
        self.rectangle().map_or(self, |rectangle| rectangle.with_walls(walls).space())
    }

    pub(crate) fn is_field(self) -> bool {
        self.walls() == Walls::EndTheView
    }

    /// Returns the space with walls that stop rims if `is_wanted`, and otherwise as it is.
    pub(crate) fn inside_if(self, is_wanted: bool) -> Result<Self> {
        if is_wanted { self.inside() } else { Ok(self) }
    }

    /// Returns the space with walls that stop rims, and refuses one that has no walls.
    pub(crate) fn inside(self) -> Result<Self> {
        let inside = Some(self.with_walls(Walls::StopRims)).filter(|space| space.walls() == Walls::StopRims);
        inside
            .filter(|_| !self.is_field())
            .ok_or_else(|| bad_input!("--inside makes walls stop rims, but the {} has no walls", self.in_words()))
    }

    /// Returns the space that `--inside` makes this one of, and whether it takes that flag.
    pub(crate) fn apart_from_inside(self) -> (Self, bool) {
        let is_inside = self.walls() == Walls::StopRims;
        (if is_inside { self.with_walls(Walls::StopCentres) } else { self }, is_inside)
    }

    /// Refuses a field of view as the space of a run that starts with no discs.
    pub(crate) fn for_new_run(self) -> Result<Self> {
        if self.is_field() {
            return Err(bad_input!("a field is only a view of measured discs: start a run on a torus or in a box"));
        }
        Ok(self)
    }
}

impl Tile {
    pub fn is_field(&self) -> bool {
        self.paving().is_some_and(|paving| paving.walls == Walls::EndTheView)
    }

    /// Returns the tile for discs of up to this radius. Those beyond a field of view are taken to be no larger.
    pub fn among(self: &Arc<Self>, largest: f64) -> Arc<Self> {
        let field = self.paving().filter(|_| self.is_field());
        field.map_or_else(|| Arc::clone(self), |&paving| Arc::new(Paving { unseen: largest, ..paving }.tile()))
    }

    /// Returns how near to a wall the centre of a disc of this radius may be.
    pub fn clearance(&self, radius: f64) -> f64 {
        if self.is_field() { 0.0 } else { self.margin(radius) }
    }

    /// Returns how near to a wall space counts as free for a probe of this radius. In a field of view that is more than
    /// its [`Self::clearance`], since a disc that is not seen may cover it.
    #[inline]
    pub fn margin(&self, probe: f64) -> f64 {
        self.paving().map_or(0.0, |paving| match paving.walls {
            Walls::StopCentres => 0.0,
            Walls::StopRims => probe,
            Walls::EndTheView => probe + paving.unseen,
        })
    }

    /// Says whether a point is at least `margin` inside every wall, but for rounding.
    #[inline]
    pub fn is_off_walls(&self, p: Point, margin: f64) -> bool {
        self.walls().all(|(_, wall)| wall.normal.dot(p) + margin <= 2.0 * self.tolerance)
    }

    /// Returns the tile less the margin for a probe, unless that leaves nothing. Its own walls stop centres.
    pub fn room_for(self: &Arc<Self>, probe: f64) -> Option<Arc<Self>> {
        let margin = self.margin(probe);
        let Some(&paving) = self.paving().filter(|_| margin > 0.0) else { return Some(Arc::clone(self)) };
        let half = DVec2::select(paving.repeats, paving.half, paving.half - margin);
        let room = Paving { half, walls: Walls::StopCentres, ..paving };
        (half.min_element() > self.tolerance).then(|| Arc::new(Self { tolerance: self.tolerance, ..room.tile() }))
    }
}
