//! What the tests of the process share.

mod history;
mod law;
mod margins;
mod mixtures;
mod rectangles;
mod regions;

use std::f64::consts::{PI, TAU};

use super::*;
use crate::{
    Space,
    checker::{Checker, chi_square_z},
    geometry::Point,
};

const SWITCHES: [Switch; 3] = [Switch::Auto, Switch::After(0), Switch::PAPER];

fn start(space: Space, ratio: f64, seed: u64, switch: Switch) -> Parking {
    Parking::with_switch(space, space.inradius() / ratio, seed, switch).unwrap()
}

fn mixed(space: Space, ratio: f64, mixture: &str, seed: u64, switch: Switch) -> Parking {
    Recipe { space, radius: space.inradius() / ratio, mixture: mixture.parse().unwrap(), seed, switch }.start().unwrap()
}

fn is_large_tiling(space: Space) -> bool {
    space.tile().euler() < -2
}

fn counts(space: Space, ratio: f64, switch: Switch, samples: u64) -> std::collections::BTreeMap<usize, u64> {
    counts_of(start(space, ratio, 0, switch), ratio.to_bits(), samples)
}

fn counts_of(mut parking: Parking, stream: u64, samples: u64) -> std::collections::BTreeMap<usize, u64> {
    let mut counts = std::collections::BTreeMap::new();
    for seed in 0..samples {
        parking.restart(mix(stream, seed));
        parking.finish();
        *counts.entry(parking.len()).or_default() += 1;
    }
    counts
}

/// Each size comes by its share of the arrivals times its free area.
fn assert_next_disc_is_uniform(mut parking: Parking) {
    let (space, recipe) = (parking.space(), parking.recipe());
    let bin = |p: Point, size: usize| {
        let turn = (p.truncate().to_angle() + PI) / TAU;
        let out = space.curvature().distance(Point::Z, p) / space.tile().circumradius;
        120 * size + ((turn * 12.0) as usize).min(11) * 10 + ((out * 10.0) as usize).min(9)
    };
    let mut areas = vec![0.0; 120 * recipe.mixture.sizes().len()];
    for (number, size) in recipe.mixture.sizes().iter().enumerate() {
        let alone = parking.going_on_by(Recipe::new(space, recipe.radius_of_size(number), 0), parking.placed());
        Checker::new(space).quadrature(&alone, 600_000, |p, area| areas[bin(p, number)] += size.share * area);
    }
    for switch in [Switch::After(0), Switch::Auto] {
        parking.set_switch(switch);
        let mut seen = vec![0.0; areas.len()];
        for seed in 0..6000 {
            let mut next = parking.clone();
            next.reseed(seed);
            next.park_one().unwrap();
            seen[bin(next.points()[parking.len()], next.arrivals()[parking.len()].size())] += 1.0;
        }
        let z = chi_square_z(&seen, &areas);
        assert!(z < 4.0, "{recipe:?} n_coarse {switch}: z = {z}");
    }
}
