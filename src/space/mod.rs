//! The surfaces: each is one tile, regular or a rectangle, with its edges glued or walled.

mod capacity;
mod lattice;
mod margins;
mod name;
mod paving;
mod rectangle;
mod regular;
mod rim;
mod size_ratio;
mod tile;
mod units;

use std::{
    ops::RangeInclusive,
    sync::{Arc, OnceLock},
};

pub(crate) use capacity::{FLAT_LIMIT, MAX_DISCS};
use glam::DMat2;
pub(crate) use lattice::{Lattice, Spot};
pub(crate) use paving::Paving;
#[cfg(feature = "gui")]
pub(crate) use rectangle::MAX_ELONGATION;
pub(crate) use rectangle::{Gluing, Join, Rectangle, Walls};
pub(crate) use regular::box_of;
pub(crate) use rim::OnRim;
use serde::{Deserialize, Serialize};
pub(crate) use size_ratio::ball_radius;
pub(crate) use tile::{Edge, Image, Reach, Tile};
pub(crate) use units::Units;

use crate::{
    error::{Result, bad_input},
    geometry::Curvature,
};

/// The range allowed for each side of a rectangle and for the radius of a sphere.
pub(crate) const SIZES: RangeInclusive<f64> = 1e-9..=1e9;

/// Each row has the `p`, the `q` and the name of one regular tiling.
const TABLE: [(u32, u32, &str); 12] = [
    (2, 1, "sphere"),
    (2, 2, "projective"),
    (4, 4, "square"),
    (6, 3, "hexagon"),
    (8, 8, "octagon"),
    (10, 5, "decagon"),
    (12, 12, "12,12"),
    (14, 7, "14,7"),
    (16, 16, "16,16"),
    (18, 9, "18,9"),
    (20, 20, "20,20"),
    (22, 11, "22,11"),
];

/// A surface of constant curvature.
///
/// Six have constants. The others are parsed from their names: further tilings, `sphere:R`, and the rectangles
/// `torus:WxH`, `torus:WxH+S`, `klein-bottle:WxH`, `cylinder:WxH`, `moebius:WxH` and `box:WxH`. Those with a size are
/// in its units throughout, and a rectangle has a corner at the origin. Walls stop centres, or rims if the name ends in
/// `:inside`. `field:WxH` is a part of a larger plane, for measured discs.
///
/// ```
/// use discpark::Space;
///
/// assert_eq!("[8,8]".parse::<Space>()?, Space::OCTAGON);
/// assert_eq!("{14, 7}".parse::<Space>()?.to_string(), "14,7");
/// assert_eq!("box:640x480".parse::<Space>()?.inradius(), 240.0);
/// # Ok::<(), discpark::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Space(Kind);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    /// A row of [`TABLE`].
    Tiling(u8),
    /// A sphere whose radius is not 1. The unit sphere is a tiling.
    Sphere(Exact),
    Rectangle(Rectangle),
}

/// A number stored as its bits, so that a space can be hashed, ordered and matched against a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Exact(u64);

impl Exact {
    fn new(value: f64) -> Self {
        // Adding zero turns -0 into 0, so that equal numbers have equal bits.
        Self((value + 0.0).to_bits())
    }

    fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

fn check_size(what: &str, size: f64) -> Result<()> {
    if SIZES.contains(&size) {
        return Ok(());
    }
    Err(bad_input!("{what} must be from {:e} to {:e}, not {}", SIZES.start(), SIZES.end(), crate::text::exact(size)))
}

impl Rectangle {
    pub fn space(self) -> Space {
        Space(Kind::Rectangle(self))
    }
}

impl Space {
    /// The unit sphere.
    pub const SPHERE: Self = Self(Kind::Tiling(0));
    /// The unit sphere with opposite points identified.
    pub const PROJECTIVE: Self = Self(Kind::Tiling(1));
    /// The flat torus glued from a square of side 2.
    pub const SQUARE: Self = Self(Kind::Tiling(2));
    /// The flat torus glued from a hexagon of inradius 1.
    pub const HEXAGON: Self = Self(Kind::Tiling(3));
    /// The hyperbolic surface of genus two glued from the `[8,8]` octagon.
    pub const OCTAGON: Self = Self(Kind::Tiling(4));
    /// The hyperbolic surface of genus two glued from the `[10,5]` decagon.
    pub const DECAGON: Self = Self(Kind::Tiling(5));

    pub(crate) const TILINGS: usize = TABLE.len();
    pub(crate) const NAMED: [Self; 6] =
        [Self::SPHERE, Self::PROJECTIVE, Self::SQUARE, Self::HEXAGON, Self::OCTAGON, Self::DECAGON];

    /// The tile's inradius ε: half the shorter side of a rectangle, and π times the radius of a sphere. A disc radius ρ
    /// has the *ratio* ε/ρ.
    pub fn inradius(self) -> f64 {
        self.regular_tile().map_or(1.0, |tile| tile.inradius) * self.units().length()
    }

    /// Converts a length from the user's units to the tile's.
    pub(crate) fn tile_length(self, length: f64) -> f64 {
        length / self.units().length()
    }

    /// The area of the surface.
    pub fn area(self) -> f64 {
        match self.rectangle() {
            Some(rectangle) => rectangle.sides().element_product(),
            None => self.tile_area() * self.units().area(),
        }
    }

    pub(crate) fn sphere(radius: f64) -> Result<Self> {
        check_size("the radius of a sphere", radius)?;
        Ok(if radius == 1.0 { Self::SPHERE } else { Self(Kind::Sphere(Exact::new(radius))) })
    }

    pub(crate) fn tilings() -> impl Iterator<Item = Self> {
        (0..TABLE.len() as u8).map(Kind::Tiling).map(Self)
    }

    /// Returns the index in [`Self::tilings`] of the tiling that this space is a scaled copy of. A rectangle has none.
    pub(crate) fn tiling(self) -> Option<usize> {
        match self.0 {
            Kind::Tiling(row) => Some(row.into()),
            Kind::Sphere(_) => Self::SPHERE.tiling(),
            Kind::Rectangle(_) => None,
        }
    }

    pub(crate) fn rectangle(self) -> Option<Rectangle> {
        if let Kind::Rectangle(rectangle) = self.0 { Some(rectangle) } else { None }
    }

    /// Whether the space is a sphere, of any size.
    pub(crate) fn is_sphere(self) -> bool {
        self.tiling() == Self::SPHERE.tiling()
    }

    /// The sides of a flat space's unit cell, as columns, in the user's units. The cell has a corner at the origin.
    pub(crate) fn cell(self) -> Option<DMat2> {
        if let Some(rectangle) = self.rectangle() {
            return Some(DMat2::from_cols(rectangle.sides().with_y(0.0), rectangle.sides().with_x(rectangle.shift())));
        }
        let tile = self.regular_tile().filter(|tile| tile.curvature == Curvature::Flat)?;
        // Adding zero turns -0 into 0.
        let side = |edge: usize| -tile.edges[edge].back.origin().truncate() + 0.0;
        Some(DMat2::from_cols(side(0), side(1)))
    }

    /// Whether the tile is exactly [`Self::cell`]. Only a rectangle with no shift is; other flat tiles stick out of
    /// theirs.
    pub(crate) fn is_own_cell(self) -> bool {
        self.rectangle().is_some_and(|rectangle| rectangle.shift() == 0.0)
    }

    pub(crate) fn units(self) -> Units {
        match self.0 {
            Kind::Tiling(_) => Units::Same,
            Kind::Sphere(radius) => Units::Sphere(radius.get()),
            Kind::Rectangle(rectangle) => Units::Rectangle { sides: rectangle.sides(), length: rectangle.unit() },
        }
    }

    /// Returns the space's tile. A rectangle's tile is built on every call, so a loop should keep hold of it.
    pub(crate) fn tile(self) -> Arc<Tile> {
        match self.0 {
            Kind::Tiling(row) => Arc::clone(table_tile(row.into())),
            Kind::Sphere(_) => Self::SPHERE.tile(),
            Kind::Rectangle(rectangle) => Arc::new(rectangle.paving().tile()),
        }
    }

    fn regular_tile(self) -> Option<&'static Tile> {
        Some(table_tile(self.tiling()?))
    }

    fn tile_area(self) -> f64 {
        self.regular_tile().map_or_else(|| self.area() / self.units().area(), |tile| tile.area)
    }

    pub(crate) fn curvature(self) -> Curvature {
        self.regular_tile().map_or(Curvature::Flat, |tile| tile.curvature)
    }

    /// Returns numbers that tell this space from every other. They must stay the same in every version.
    pub(crate) fn identity(self) -> Vec<u64> {
        match self.0 {
            Kind::Tiling(row) => vec![row.into()],
            _ => self.to_string().bytes().map(u64::from).collect(),
        }
    }

    /// Returns the symbol of the tiling, such as `[8,8]`, or an empty string for a rectangle.
    pub(crate) fn symbol(self) -> String {
        match self.tiling().map(|row| TABLE[row]) {
            Some((_, 2, _)) => "[p,2]".into(),
            Some((p, q, _)) => format!("[{p},{q}]"),
            None => String::new(),
        }
    }

    /// Describes the space to the user in a few words.
    #[cfg(feature = "gui")]
    pub(crate) fn description(self) -> String {
        let (sides, holes) = (self.tile().edges.len(), 1 - self.tile().euler() / 2);
        match (self.0, holes) {
            _ if self == Self::SPHERE => "A sphere".into(),
            _ if self == Self::PROJECTIVE => "A sphere whose opposite points are one".into(),
            (Kind::Sphere(radius), _) => format!("A sphere of radius {}", crate::text::significant(radius.get(), 6)),
            _ if self.is_field() => "A field of view, with discs unseen beyond its edges".into(),
            (Kind::Rectangle(Rectangle { gluing: Gluing::Box, .. }), _) => "A rectangle with four walls".into(),
            (Kind::Rectangle(rectangle), _) => format!("A rectangle, glued into a {}", rectangle.gluing.noun()),
            (_, 1) => format!("{sides} edges, glued into a torus"),
            _ => format!("{sides} edges, glued into a pretzel with {holes} holes"),
        }
    }
}

fn table_tile(row: usize) -> &'static Arc<Tile> {
    static TILES: [OnceLock<Arc<Tile>>; TABLE.len()] = [const { OnceLock::new() }; TABLE.len()];
    let (p, q, _) = TABLE[row];
    TILES[row].get_or_init(|| Arc::new(regular::tile(p, q)))
}

#[cfg(test)]
impl Space {
    /// Sample spaces of every kind that takes a size, in very different units.
    pub(crate) fn sized() -> impl Iterator<Item = Self> {
        let names = [
            "box:3x2",
            "cylinder:2e-9x3e-9",
            "moebius:300x200",
            "torus:2x3+0.7",
            "torus:5e8x2e8-9e8",
            "klein-bottle:3x2",
            "klein-bottle:0.2x0.5",
            "sphere:6371",
        ];
        names.into_iter().map(|name| name.parse().unwrap())
    }

    /// Every regular tiling, and the spaces of [`Self::sized`].
    pub(crate) fn samples() -> impl Iterator<Item = Self> {
        Self::tilings().chain(Self::sized())
    }

    /// The spaces of [`Self::samples`] without the large tilings, which make tests slow.
    pub(crate) fn small_samples() -> impl Iterator<Item = Self> {
        Self::NAMED.into_iter().chain(Self::sized())
    }
}
