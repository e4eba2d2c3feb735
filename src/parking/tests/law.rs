//! The law of the process, against independent checks and published values.

use super::*;
use crate::{checker::two_sample_z, geometry::Curvature};

#[test]
fn no_overlap_and_no_room_on_every_space() {
    let ratios = [1.0, 1.1, 2f64.sqrt(), 1.5, 3f64.sqrt(), 2.0, 2.0 + 1e-9, 2.3, 3.0, 4.0, 5.5, 9.0];
    for space in Space::samples() {
        let checker = Checker::new(space);
        let seeds = if !is_large_tiling(space) { 0..4 } else { 0..1 };
        for (ratio, seed) in ratios.into_iter().flat_map(|ratio| seeds.clone().map(move |seed| (ratio, seed))) {
            for switch in SWITCHES {
                let mut parking = start(space, ratio, seed, switch);
                parking.finish();
                let case = format!("{space} ratio {ratio} seed {seed} n_coarse {switch}");
                assert!(checker.least_gap(&parking) > -1e-9, "overlap: {case}");
                assert!(!checker.has_room(&parking), "room left: {case}");
                assert!(parking.regions().is_empty(), "{case}");
                let in_tile = |&p: &Point| {
                    space.tile().fold(p) == p
                        && space.tile().confine(p) == p
                        && space.curvature().settle(p).abs_diff_eq(p, 1e-9)
                };
                assert!(parking.points().iter().all(in_tile), "{case}");
            }
        }
    }
}

#[test]
fn the_checker_sees_the_room_that_the_last_disc_took() {
    for space in Space::small_samples() {
        for seed in 0..5 {
            let mut parking = start(space, 6.0, seed, Switch::Auto);
            parking.finish();
            assert!(
                Checker::new(space).has_room(&parking.with_discs(parking.placed().take(parking.len() - 1))),
                "{space}"
            );
        }
    }
}

#[test]
fn given_discs_are_concluded_just_when_they_are_complete() {
    for (space, mixture) in Space::small_samples().flat_map(|space| [(space, "1"), (space, "1 0.5")]) {
        let mut parking = mixed(space, 6.0, mixture, 1, Switch::PAPER);
        parking.finish();
        for count in [parking.len() - 1, parking.len()] {
            let mut given = parking.with_discs(parking.placed().take(count));
            assert_eq!(given.is_complete(), count == parking.len(), "{space}");
            given.conclude_if_complete();
            assert_eq!(given.has_ended(), count == parking.len(), "{space}");
        }
    }
}

#[test]
fn counts_match_an_independent_simulation() {
    let files = ["tests/data/counts.csv", "tests/data/rectangle-counts.csv", "tests/data/mixture-counts.csv"];
    for (file, switch) in files.into_iter().flat_map(|file| SWITCHES.map(|switch| (file, switch))) {
        let reference = crate::files::sweep::SweepFile::read(file.as_ref()).unwrap();
        let mut total = 0.0;
        for tally in &reference.tallies {
            let samples = if switch == Switch::Auto {
                4000
            } else if tally.space.curvature() != Curvature::Negative {
                1000
            } else if !is_large_tiling(tally.space) {
                400
            } else {
                80
            };
            // The paper's method takes several times as long over a mixture.
            let samples = if switch == Switch::Auto || tally.mixture.is_plain() { samples } else { samples / 3 };
            let theirs = tally.bins.iter().map(|(&discs, bin)| (discs, bin.frequency)).collect();
            let parking = mixed(tally.space, tally.ratio, &tally.mixture.to_string(), 0, switch);
            let z = two_sample_z(&counts_of(parking, tally.ratio.to_bits(), samples), &theirs);
            assert!(z < 4.0, "{} ratio {} n_coarse {switch}: z = {z}", tally.name(), tally.ratio);
            total += z;
        }
        assert!(total / (reference.tallies.len() as f64).sqrt() < 3.5, "n_coarse {switch}: small biases add up");
    }
}

#[test]
fn critical_radii_always_give_one_count() {
    let cases = [
        (Space::SPHERE, 2.0, 1),
        (Space::SPHERE, 2.0 + 1e-9, 2),
        (Space::SPHERE, 4.0, 4),
        (Space::PROJECTIVE, 2.0, 1),
        (Space::PROJECTIVE, 2.0 + 1e-6, 3),
        (Space::PROJECTIVE, 2.55, 3),
        (Space::SQUARE, 2f64.sqrt(), 1),
        (Space::SQUARE, 2f64.sqrt() + 1e-9, 2),
        (Space::SQUARE, 1.93, 2),
        (Space::HEXAGON, 3f64.sqrt(), 1),
        (Space::HEXAGON, 1.74, 3),
        (Space::HEXAGON, 1.99, 3),
        (Space::OCTAGON, 1.0, 1),
        (Space::OCTAGON, 1.6, 2),
    ];
    for ((space, ratio, discs), switch) in cases.into_iter().flat_map(|case| SWITCHES.map(|switch| (case, switch))) {
        assert_eq!(counts(space, ratio, switch, 300), [(discs, 300)].into(), "{space} ratio {ratio} n_coarse {switch}");
    }
    assert_eq!(counts(Space::SPHERE, 4.0, Switch::Auto, 20_000), [(4, 20_000)].into());
}

#[test]
fn the_square_has_a_rare_three_at_ratio_two() {
    for switch in [Switch::Auto, Switch::After(0)] {
        let counts = counts(Space::SQUARE, 2.0, switch, 20_000);
        assert_eq!(counts.len(), 2);
        assert!((counts[&3] as f64 - 152.0).abs() < 4.0 * 152f64.sqrt(), "{counts:?}");
    }
}

#[test]
fn density_depends_on_curvature_as_measured_elsewhere() {
    let reference = [0.54828, 0.54738, 0.54708, 0.54706, 0.54681, 0.54671];
    for (space, density) in Space::NAMED.into_iter().zip(reference) {
        let (samples, share) = (3000, space.share(space.inradius() / 19.106));
        let total: u64 =
            counts(space, 19.106, Switch::Auto, samples).iter().map(|(&discs, times)| discs as u64 * times).sum();
        let error = (0.0588 * density * share / samples as f64).sqrt().hypot(6e-5);
        assert!((total as f64 / samples as f64 * share - density).abs() < 4.0 * error, "{space}");
    }
}

#[test]
fn the_clock_is_true_in_both_stages() {
    for (switch, ratio) in
        [(Switch::Auto, 500.0), (Switch::After(0), 200.0), (Switch::After(10), 200.0), (Switch::PAPER, 200.0)]
    {
        let mut parking = start(Space::SQUARE, ratio, 5, switch);
        parking.finish();
        let share = Space::SQUARE.share(parking.radius());
        let coverage = |time| parking.arrivals().partition_point(|arrival| arrival.time <= time) as f64 * share;
        assert!(parking.arrivals().is_sorted_by_key(|arrival| arrival.time));
        // Four standard deviations, taking the variance of a count as at most a fifth of its mean.
        for (time, expected) in [(1.0, 0.3249), (10.0, 0.4737)] {
            assert!(
                (coverage(time) - expected).abs() < 4.0 * (0.2 * expected * share).sqrt(),
                "{switch}: c({time}) = {}",
                coverage(time)
            );
        }
        let (gap, law) = (parking.density() - coverage(1000.0), crate::experiment::measure::feder_gap(1000.0));
        assert!((gap - law).abs() < 4.0 * (law * share).sqrt(), "{switch}: gap {gap}");
    }
}

/// Arrangements whose covers overlap each other or their own copies, and one with fine discs side by side.
#[test]
fn the_next_disc_is_uniform_over_awkward_free_space() {
    let origin = Point::Z;
    let mut polygons = start(Space::SQUARE, 4.0, 2, Switch::Auto);
    polygons.run_until(7, false).unwrap();
    let cases = [
        (Space::SQUARE, 0.4, vec![Point::new(-0.5, 0.0, 1.0), Point::new(0.5, 0.0, 1.0)]),
        (Space::SQUARE, 0.51, vec![origin]),
        (Space::SQUARE, 0.25, polygons.points().to_vec()),
        (Space::PROJECTIVE, 0.7, vec![origin]),
        (Space::SPHERE, 1.0, vec![origin]),
        (Space::SPHERE, 0.85, vec![origin, Point::new(1.8f64.sin(), 0.0, 1.8f64.cos())]),
        (Space::OCTAGON, 0.5, vec![origin]),
        (Space::OCTAGON, 0.9, vec![origin]),
        (Space::DECAGON, 0.4, vec![]),
        ("box:3x2".parse().unwrap(), 0.4, vec![Point::new(-1.5, -1.0, 1.0), Point::new(0.3, 0.5, 1.0)]),
        ("box:3x2".parse().unwrap(), 0.75, vec![Point::new(-0.5, 0.0, 1.0)]),
        ("cylinder:2x4".parse().unwrap(), 0.6, vec![origin]),
        ("moebius:3x2".parse().unwrap(), 0.45, vec![Point::new(1.4, 1.0, 1.0)]),
        ("klein-bottle:2x4".parse().unwrap(), 0.6, vec![Point::new(0.0, -1.0, 1.0)]),
        ("torus:3x2+1.5".parse().unwrap(), 0.55, vec![Point::new(-0.5, 0.0, 1.0)]),
        ("moebius:3x2".parse().unwrap(), 0.45, vec![]),
    ];
    for (space, radius, centres) in cases {
        let mut parking = Parking::new(space, radius, 0).unwrap();
        parking.give_centres(centres);
        assert_next_disc_is_uniform(parking);
    }
}
