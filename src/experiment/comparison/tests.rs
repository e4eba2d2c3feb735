//! True parkings pass the comparison at the stated rate, whole or cropped and blurred, and other arrangements do not.

use glam::DVec2;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::{Parking, Space, geometry::Point, random::normal, space::FLAT_LIMIT};

/// The discs have a diameter of 1, and a field of these sides is seen of a torus of the side `WHOLE`.
const FIELD: DVec2 = DVec2::new(24.0, 18.0);
const WHOLE: f64 = 36.0;

fn passes(verdict: Likeness) -> bool {
    matches!(verdict, Likeness::CouldBeComplete | Likeness::CouldBeUnfinished)
}

/// Blurs and crops centres as a microscope would, and gives whether they are complete and what they are like.
fn judge(centres: &[DVec2], noise: f64, runs: usize, rng: &mut Random) -> (bool, Likeness) {
    let space: Space = format!("field:{}x{}", FIELD.x, FIELD.y).parse().unwrap();
    let blurred = centres.iter().map(|&at| at - 5.0 + noise * DVec2::new(normal(rng), normal(rng)));
    let seen = blurred.filter(|at| at.cmpge(DVec2::ZERO).all() && at.cmple(FIELD).all());
    let mut parking = Parking::new(space, 0.5, 0).unwrap();
    parking.give_centres(seen.map(|at| space.units().tile_point(at.extend(1.0))));
    parking.note_noise(noise.try_into().unwrap());
    (parking.seems_complete(), parking.compare(runs).unwrap().verdict)
}

fn parked(seed: u64, share: f64) -> Vec<DVec2> {
    let mut parking = Parking::new(format!("torus:{WHOLE}x{WHOLE}").parse().unwrap(), 0.5, seed).unwrap();
    parking.finish();
    parking.centres().take((share * parking.len() as f64) as usize).map(|[x, y, _]| DVec2::new(x, y)).collect()
}

/// Lays a square lattice with the density of a complete parking over the whole torus.
fn lattice() -> Vec<DVec2> {
    let side = (WHOLE * (FLAT_LIMIT / std::f64::consts::FRAC_PI_4).sqrt()).round() as u32;
    (0..side * side).map(|i| DVec2::new(f64::from(i % side), f64::from(i / side)) * WHOLE / f64::from(side)).collect()
}

/// Melts the lattice into a fluid of hard discs, by the method of Metropolis and others.
fn fluid(rng: &mut Random) -> Vec<DVec2> {
    let mut centres = lattice();
    let apart = |a: DVec2, b: DVec2| (a - b - WHOLE * ((a - b) / WHOLE).round()).length_squared();
    for _ in 0..30 {
        let near = |&at: &DVec2| (0..centres.len()).filter(|&other| apart(at, centres[other]) < 16.0).collect();
        let near: Vec<Vec<usize>> = centres.iter().map(near).collect();
        for disc in (0..10).flat_map(|_| 0..near.len()) {
            let to = centres[disc] + 0.5 * (DVec2::new(rng.random(), rng.random()) - 0.5);
            if near[disc].iter().all(|&other| other == disc || apart(to, centres[other]) >= 1.0) {
                centres[disc] = to.rem_euclid(DVec2::splat(WHOLE));
            }
        }
    }
    centres
}

#[test]
fn true_parkings_pass_and_a_lattice_does_not() {
    let (space, radius) = (Space::SQUARE, 0.06);
    let verdict = |centres: &[Point], is_complete| {
        let (density, centres) =
            (space.share(radius) * centres.len() as f64, Neighbours::new(&space.tile(), centres.to_vec()));
        let sample = Measured { centres: &centres, density, is_complete, noise: Noise::default() };
        Comparison::of(Recipe::new(space, radius, 0), &sample, Some(99), &Progress::default()).unwrap().verdict
    };
    let mut parking = Parking::new(space, radius, 5).unwrap();
    parking.finish();
    assert_eq!(verdict(parking.points(), true), Likeness::CouldBeComplete);
    assert_eq!(verdict(&parking.points()[..120], false), Likeness::CouldBeUnfinished);
    let lattice = |side: u32| -> Vec<_> {
        let at = |place: u32| (2.0 * f64::from(place) + 1.0) / f64::from(side) - 1.0;
        (0..side * side).map(|i| Point::new(at(i % side), at(i / side), 1.0)).collect()
    };
    assert_eq!(verdict(&lattice(12), true), Likeness::TooSparse);
    assert_eq!(verdict(&lattice(14), true), Likeness::OtherStructure);
    assert_eq!(verdict(&lattice(16), true), Likeness::TooDense);
}

#[test]
fn crops_of_true_parkings_are_complete_and_seldom_called_unlike() {
    const RUNS: usize = 99;
    const TRIES: u64 = 40;
    let mut rng = Random::seed_from_u64(1);
    let mut alarms = 0;
    for (noise, share) in [(0.0, 1.0), (0.03, 1.0), (0.03, 0.93)] {
        for seed in 0..TRIES {
            let (is_complete, verdict) = judge(&parked(seed, share), noise, RUNS, &mut rng);
            assert!(is_complete || share < 1.0, "noise {noise}, seed {seed}");
            alarms += u32::from(!passes(verdict));
        }
    }
    // At the stated rate of 3 in `RUNS + 1`, the 120 tries would give 3.6 alarms, and more than 9 once in 300 times.
    assert!(alarms <= 9, "{alarms}");
}

#[test]
fn a_jittered_lattice_and_a_fluid_are_told_from_a_parking_through_the_noise() {
    let mut rng = Random::seed_from_u64(2);
    for noise in [0.0, 0.03] {
        for _ in 0..10 {
            let jitter = |at: DVec2| at + 0.18 * (DVec2::new(rng.random(), rng.random()) - 0.5);
            let jittered: Vec<_> = lattice().into_iter().map(jitter).collect();
            let verdicts = [jittered, fluid(&mut rng)].map(|centres| judge(&centres, noise, 199, &mut rng).1);
            assert!(!verdicts.into_iter().any(passes), "noise {noise}: {verdicts:?}");
        }
    }
}
