//! A rectangle in the user's own units, and the five ways to glue it.

use glam::DVec2;
use strum::{Display, IntoStaticStr, VariantArray};

use super::{Exact, Paving, check_size};
use crate::{
    error::{Result, bad_input},
    text::significant,
};

/// One side may be at most this many times as long as the other.
pub(crate) const MAX_ELONGATION: f64 = 1000.0;

/// What becomes of a pair of opposite edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    Wall,
    Glued,
    /// The edges are glued with one of the two reversed.
    Twisted,
}

/// The surface that a rectangle is glued into. It displays as its name in commands and files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Gluing {
    Box,
    Cylinder,
    Moebius,
    Torus,
    KleinBottle,
}

impl Gluing {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.first_chunk().unwrap();

    /// Returns the join of the left and right edges, and then that of the top and bottom.
    pub fn joins(self) -> [Join; 2] {
        match self {
            Self::Box => [Join::Wall, Join::Wall],
            Self::Cylinder => [Join::Glued, Join::Wall],
            Self::Moebius => [Join::Twisted, Join::Wall],
            Self::Torus => [Join::Glued, Join::Glued],
            Self::KleinBottle => [Join::Twisted, Join::Glued],
        }
    }

    /// Returns the surface's name as it is written in running text.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Moebius => "Möbius band",
            Self::KleinBottle => "Klein bottle",
            _ => self.into(),
        }
    }
}

/// What the edges that are not glued do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Walls {
    StopCentres,
    StopRims,
    /// The edges only end a field of view, beyond which there may be discs that are not seen.
    EndTheView,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rectangle {
    pub gluing: Gluing,
    walls: Walls,
    sides: [Exact; 2],
    shift: Exact,
}

impl Rectangle {
    /// A rectangle that is named without a size, as in `torus`, has these sides.
    pub const USUAL_SIDES: DVec2 = DVec2::new(5.0, 2.0);

    /// Checks the sizes and makes a rectangle. Only a torus may have a shift: its top is glued to its bottom moved that
    /// far to the right.
    pub fn new(gluing: Gluing, sides: DVec2, shift: f64) -> Result<Self> {
        check_size("the width", sides.x)?;
        check_size("the height", sides.y)?;
        let elongation = sides.max_element() / sides.min_element();
        if elongation > MAX_ELONGATION * (1.0 + 1e-12) {
            let elongation = significant(elongation, 7);
            return Err(bad_input!("the sides are as {elongation} to 1, and the limit is {MAX_ELONGATION} to 1"));
        }
        if shift != 0.0 && gluing != Gluing::Torus {
            return Err(bad_input!("only a torus has a shift, not a {}", gluing.noun()));
        }
        if shift.abs() > *super::SIZES.end() {
            return Err(bad_input!("the shift may be at most {:e} either way, not {shift:e}", super::SIZES.end()));
        }
        Ok(Self { sides: sides.to_array().map(Exact::new), shift: Exact::new(shift), ..Self::usual(gluing) })
    }

    pub fn usual(gluing: Gluing) -> Self {
        let sides = Self::USUAL_SIDES.to_array().map(Exact::new);
        Self { gluing, walls: Walls::StopCentres, sides, shift: Exact::new(0.0) }
    }

    pub fn walls(self) -> Walls {
        self.walls
    }

    /// Returns the rectangle with walls of this sort, if it can have them. Only a box can be a field of view.
    pub fn with_walls(self, walls: Walls) -> Self {
        let is_possible = match walls {
            Walls::EndTheView => self.gluing == Gluing::Box,
            _ => self.gluing.joins().contains(&Join::Wall),
        };
        if is_possible { Self { walls, ..self } } else { self }
    }

    /// Returns the width and the height.
    pub fn sides(self) -> DVec2 {
        self.sides.map(Exact::get).into()
    }

    pub fn shift(self) -> f64 {
        self.shift.get()
    }

    /// Returns the user's length that is 1 in the rectangle's tile.
    pub(super) fn unit(self) -> f64 {
        self.sides().min_element() / 2.0
    }

    pub(super) fn paving(self) -> Paving {
        let width = self.sides().x;
        // A shift by a whole width gives the same torus, so the shift is reduced to at most half a width.
        let shift = self.shift() % width;
        let shift = shift - width * (shift / width).round_ties_even();
        Paving::new(self.gluing, self.walls, self.sides() / 2.0 / self.unit(), shift / self.unit())
    }
}
