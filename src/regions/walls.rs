//! Where a region lies against the walls.
//!
//! Several cells may meet at one point of a wall, so the stretches are not followed from cell to cell. They are found
//! from their ends, where arcs meet the wall, by putting those in order along it.

use super::{ArcId, FreeSpace, sewn::ArcEnd};
use crate::{
    geometry::{ORIGIN, Point},
    space::{OnRim, Tile},
};

/// A part of a region's boundary that runs along a rim of the surface, round any corners.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallStretch {
    rim: usize,
    from: f64,
    length: f64,
    /// The ends of the two arcs that the stretch runs between. A whole rim has none.
    pub(super) ends: Option<[ArcEnd; 2]>,
    /// Which of its region's boundary loops the stretch is part of.
    pub in_loop: u32,
}

/// A place where an arc ends on a wall.
#[derive(Clone, Copy)]
struct Contact {
    along: f64,
    end: ArcEnd,
    /// Whether free space lies ahead of the contact along the rim, rather than behind it.
    is_start: bool,
}

impl WallStretch {
    pub(super) fn whole(tile: &Tile, rim: usize) -> Self {
        Self { rim, from: 0.0, length: tile.rim_length(), ends: None, in_loop: rim as u32 }
    }

    /// Finds all the stretches of wall that bound the region with these arcs.
    pub(super) fn all_along(free: &FreeSpace, arcs: impl Iterator<Item = ArcId>) -> Vec<Self> {
        let tile = &free.tile;
        if !tile.has_walls() {
            return Vec::new();
        }
        let mut stretches = Vec::new();
        for (rim, contacts) in contacts(free, arcs).into_iter().enumerate() {
            let Some(mut contacts) = contacts else { continue };
            if contacts.is_empty() {
                stretches.push(Self::whole(tile, rim));
            }
            contacts.sort_by(|a, b| a.along.total_cmp(&b.along));
            let pairs = contacts.iter().zip(contacts.iter().cycle().skip(1));
            stretches.extend(pairs.filter(|(start, _)| start.is_start).map(|(start, end)| Self {
                rim,
                from: start.along,
                length: (end.along - start.along).rem_euclid(tile.rim_length()),
                ends: Some([start.end, end.end]),
                in_loop: 0,
            }));
        }
        stretches
    }

    pub fn holds(&self, tile: &Tile, place: OnRim) -> bool {
        place.rim == self.rim && (place.along - self.from).rem_euclid(tile.rim_length()) <= self.length
    }

    /// Returns the corners of a box that the stretch goes round.
    pub(super) fn corners(&self, tile: &Tile) -> impl Iterator<Item = Point> {
        let corners = tile.vertices.iter().enumerate().filter(|_| !tile.has_seams());
        let is_held =
            |&(wall, &corner): &(usize, &Point)| tile.on_rim(wall, corner).is_some_and(|place| self.holds(tile, place));
        corners.filter(is_held).map(|(_, &corner)| corner)
    }
}

/// Returns the region's contacts with each rim, or `None` for a rim that the region does not touch.
fn contacts(free: &FreeSpace, arcs: impl Iterator<Item = ArcId>) -> [Option<Vec<Contact>>; 2] {
    let mut rims = [None, None];
    for (arc, id) in arcs.enumerate() {
        let (disc, wedges) = (id.disc as usize, free.wedges(id));
        // Most arcs are far from any wall, and finding their ends would be wasted.
        if wedges.iter().all(|wedge| wedge.wall().is_none()) && free.floors(disc).next().is_none() {
            continue;
        }
        let touched = wedges.iter().flat_map(|wedge| wedge.wall().into_iter().chain(wedge.floor.map(usize::from)));
        for place in touched.filter_map(|wall| free.tile.on_rim(wall, ORIGIN)) {
            rims[place.rim].get_or_insert_with(Vec::new);
        }
        let on_circle = || wedges.iter().filter(|wedge| wedge.floor.is_none());
        let first = on_circle().next().map(|wedge| (wedge, wedge.from, wedge.opens, false));
        let last = on_circle().next_back().map(|wedge| (wedge, wedge.to, wedge.closes, true));
        for (wedge, angle, is_at_border, closes) in first.into_iter().chain(last) {
            let point = free.frame(disc) * free.tile.curvature.polar(free.exclusion_radius(disc), angle);
            // An arc that does not end on a border of its cell ends on a floor, or else is a whole circle.
            let beyond = |wall: &usize| free.tile.edges[*wall].normal.dot(point);
            let floors = free.floors(disc).map(|floor| usize::from(floor.wall));
            let wall = if is_at_border { wedge.wall() } else { floors.max_by(|a, b| beyond(a).total_cmp(&beyond(b))) };
            let Some(OnRim { rim, along, is_anticlockwise }) = wall.and_then(|wall| free.tile.on_rim(wall, point))
            else {
                continue;
            };
            let is_start = closes != is_anticlockwise;
            // Where a circle just touches the wall, two contacts coincide. Each moves a little into its stretch.
            let nudge = free.tile.tolerance / 2.0 * if is_start { 1.0 } else { -1.0 };
            let along = (along + nudge).rem_euclid(free.tile.rim_length());
            rims[rim].get_or_insert_with(Vec::new).push(Contact { along, end: ArcEnd { arc, closes }, is_start });
        }
    }
    rims
}
