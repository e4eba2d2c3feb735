//! A parking on the sphere as balls on a core: how large the balls are, and which parkings have them.
//!
//! A disc is the shadow that its ball casts towards the core's centre. So the ball touches the core at the disc's
//! centre, and just fits the cone from the core's centre through the disc's rim.

use std::f64::consts::FRAC_PI_2;

use crate::{
    Parking,
    error::{Result, bad_input},
    figure::{Look, Panes},
    space::ball_radius,
    text::{grouped, significant},
};

/// A frame has the time to sort and list this many balls.
const MAX_BALLS: usize = 40_000;
/// A ball may be this many times as large as the core, which is then a speck of a few pixels.
const MAX_SIZE: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cluster {
    /// The largest ball that has come or may come is this many times as large as the core.
    pub largest: f64,
}

impl Cluster {
    /// Returns the cluster of a parking, or says why it has none. That is known before any disc has parked.
    pub fn of(parking: &Parking) -> Result<Self> {
        let space = parking.space();
        if !space.is_sphere() {
            return Err(bad_input!("the cluster view needs a sphere, and this is the {}", space.in_words()));
        }
        let largest = ball_radius(parking.largest_tile_radius());
        let balls = parking.len().max(space.expected_discs(parking.recipe().smallest()).round() as usize);
        if parking.largest_tile_radius() >= FRAC_PI_2 {
            Err(bad_input!("the cluster view has no ball for a disc that covers half of the sphere or more"))
        } else if largest > MAX_SIZE {
            Err(bad_input!(
                "the cluster view shows balls up to {MAX_SIZE} times as large as the core, and these would be {} times",
                significant(largest, 4)
            ))
        } else if balls > MAX_BALLS {
            Err(bad_input!(
                "the cluster view shows at most {} balls, and this sphere has room for about {}",
                grouped(MAX_BALLS),
                grouped(balls)
            ))
        } else {
            Ok(Self { largest })
        }
    }

    /// Returns the cluster that a look shows of a parking, if it shows one.
    pub fn shown(look: &Look, parking: &Parking) -> Option<Self> {
        if look.panes == Panes::Cluster { Self::of(parking).ok() } else { None }
    }

    /// Refuses a look that asks for the cluster of a parking that has none.
    pub fn check(look: &Look, parking: &Parking) -> Result<()> {
        if look.panes == Panes::Cluster { Self::of(parking).map(drop) } else { Ok(()) }
    }

    /// Returns the core's radius as a share of the whole cluster's, which has room for a ball on every side.
    pub(super) fn core_share(self) -> f64 {
        (1.0 + 2.0 * self.largest).recip()
    }
}
