//! The process against independent checks and published values.

use std::f64::consts::{PI, TAU};

use rand::SeedableRng;

use super::*;
use crate::{
    RegionKind, Space,
    checker::{Checker, chi_square_z, two_sample_z},
    geometry::{Curvature, Point},
};

pub(super) const SWITCHES: [Switch; 3] = [Switch::Auto, Switch::After(0), Switch::PAPER];

fn start(space: Space, ratio: f64, seed: u64, switch: Switch) -> Parking {
    Parking::with_switch(space, space.inradius() / ratio, seed, switch).unwrap()
}

pub(super) fn mixed(space: Space, ratio: f64, mixture: &str, seed: u64, switch: Switch) -> Parking {
    Recipe { space, radius: space.inradius() / ratio, mixture: mixture.parse().unwrap(), seed, switch }.start().unwrap()
}

pub(super) fn is_large_tiling(space: Space) -> bool {
    space.tile().euler() < -2
}

pub(super) fn counts(space: Space, ratio: f64, switch: Switch, samples: u64) -> std::collections::BTreeMap<usize, u64> {
    counts_of(start(space, ratio, 0, switch), ratio.to_bits(), samples)
}

pub(super) fn counts_of(mut parking: Parking, stream: u64, samples: u64) -> std::collections::BTreeMap<usize, u64> {
    let mut counts = std::collections::BTreeMap::new();
    for seed in 0..samples {
        parking.restart(mix(stream, seed));
        parking.finish();
        *counts.entry(parking.len()).or_default() += 1;
    }
    counts
}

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

#[test]
fn replays_and_restarts_make_the_same_moves() {
    for switch in [Switch::Auto, Switch::After(0), Switch::After(50)] {
        let mut parking = start(Space::OCTAGON, 8.0, 11, switch);
        parking.run_until(20, false).unwrap();
        parking.set_stage(Stage::Fine);
        parking.run_until(30, false).unwrap();
        parking.set_stage(Stage::Coarse);
        parking.finish();
        for (disc, end) in [(5, 20), (25, 30), (30, parking.len())] {
            let mut replay = parking.replay_towards(disc).unwrap();
            replay.run_until(end, false).unwrap();
            assert!(replay.placed().eq(parking.placed().take(end)), "{switch}");
        }
        let mut fresh = start(Space::OCTAGON, 8.0, 12, switch);
        parking.restart(12);
        parking.finish();
        while fresh.park_one().is_some() {
            fresh.regions();
        }
        assert!(fresh.placed().eq(parking.placed()) && parking.is_plain_run(), "{switch}");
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

/// Each size comes by its share of the arrivals times its free area.
pub(super) fn assert_next_disc_is_uniform(mut parking: Parking) {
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

#[test]
fn regions_of_unfinished_parkings_agree_with_quadrature_and_gauss_bonnet() {
    let mut kinds = std::collections::BTreeSet::new();
    for space in Space::samples() {
        let (checker, k) = (Checker::new(space), space.curvature());
        let equal = [2.2, 2.7, 3.3, 4.4, 6.0].map(|ratio| (ratio, "1"));
        let unequal = [(1.3, "1:8 0.5:1"), (2.2, "1:2 0.6:1 0.45:1"), (3.0, "1 0.6 in-turn")];
        let cases = equal.into_iter().chain(unequal).cycle().take(if !is_large_tiling(space) { 64 } else { 6 });
        for (seed, (ratio, mixture)) in cases.enumerate() {
            let mut parking = mixed(space, ratio, mixture, seed as u64, Switch::Auto);
            while parking.park_one().is_some() {
                let survey = parking.survey();
                for region in &survey.regions {
                    kinds.insert(region.kind());
                    let turning = checker.boundary_turning(&parking, region);
                    let euler = (k.k() * region.tile_area + turning) / TAU;
                    assert!(
                        (euler - region.euler() as f64).abs() < 1e-5,
                        "{space} seed {seed} disc {}: {euler} for {}",
                        parking.len(),
                        region.euler()
                    );
                    let genus_part = 2 - region.euler() - region.loops() as i64;
                    assert!(genus_part >= 0 && (genus_part % 2 == 0 || !region.is_orientable()), "{space} seed {seed}");
                    if let Some((period, length)) = region.period() {
                        let nudged = region.sewn.arcs[0].frame
                            * k.polar(
                                region.sewn.arcs[0].radius + 1e-7,
                                (region.sewn.arcs[0].from + region.sewn.arcs[0].to) / 2.0,
                            );
                        assert!(length >= space.tile().systole() - 1e-6, "{space} seed {seed}: {length}");
                        assert!(
                            space.curvature().k() < 0.0
                                || survey.region_at(period * nudged) == survey.region_at(nudged)
                        );
                    }
                }
                if seed < 8 && parking.len() == (0.5 * space.expected_discs(parking.radius())).ceil() as usize {
                    let mut areas = vec![0.0; survey.regions.len()];
                    checker.quadrature(&parking, 30_000, |p, area| areas[survey.region_at(p).unwrap()] += area);
                    for (region, area) in survey.regions.iter().zip(areas) {
                        assert!(
                            (region.tile_area - area).abs() < 3e-3 * space.tile().area,
                            "{space} seed {seed}: {} against {area}",
                            region.area()
                        );
                    }
                }
            }
        }
    }
    assert!(kinds.into_iter().eq(RegionKind::ALL));
}

#[test]
fn a_used_fine_disc_contains_its_region() {
    let mut rng = Random::seed_from_u64(0);
    for (space, seed) in Space::small_samples().flat_map(|space| (0..30).map(move |seed| (space, seed))) {
        let mut parking = start(space, 2.5 + 0.1 * seed as f64, seed, Switch::Auto);
        while parking.park_one().is_some() {
            let survey = parking.survey();
            for (region, ball) in survey.regions.iter().filter_map(|region| Some((region, region.fine_disc.used()?))) {
                for (arc, wedge) in region
                    .sewn
                    .arcs
                    .iter()
                    .flat_map(|arc| survey.free.wedges(arc.id).iter().map(move |wedge| (arc, wedge)))
                {
                    let sector = wedge.sector(arc.frame, arc.radius);
                    let mut inside = (0..20).map(|_| sector.sample(&mut rng)).filter(|&p| wedge.before_edge(p));
                    assert!(
                        inside.all(|p| space.curvature().distance(ball.centre, arc.frame * p) <= ball.radius + 1e-9),
                        "{space} seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_speck_of_a_hole_keeps_the_digits_of_its_area() {
    // One disc on the square leaves a hole at the corner: nearly a square, with `depth` from its centre to its sides.
    for depth in [1e-5, 1e-8] {
        let mut parking = Parking::new(Space::SQUARE, (2f64.sqrt() - depth) / 2.0, 0).unwrap();
        parking.park_one();
        assert!((parking.regions()[0].area() / (4.0 * depth * depth) - 1.0).abs() < 1e-4);
    }
}

#[test]
fn a_run_ends_with_its_last_disc() {
    for switch in SWITCHES {
        let mut parking = start(Space::SPHERE, 4.0, 1, switch);
        parking.finish();
        let (end, last) = (parking.now(), parking.arrivals()[3]);
        assert_eq!((end.attempts(), end.time, parking.streak()), (last.attempts(), last.time, 0), "{switch}");
    }
}

#[test]
fn the_start_of_the_fine_stage_is_known_from_then_on() {
    for by_hand in [false, true] {
        let mut parking = start(Space::SQUARE, 12.0, 1, Switch::After(20));
        parking.run_until(if by_hand { 10 } else { usize::MAX }, true).unwrap();
        if by_hand {
            parking.set_stage(Stage::Fine);
        }
        let switched = parking.now();
        while !parking.has_ended() {
            let found = parking.start_of_fine_stage(parking.len());
            assert_eq!(found.attempts(), switched.attempts());
            assert!((found.time - switched.time).abs() < 1e-12);
            parking.step();
        }
    }
}

#[test]
fn a_polygon_is_two_sided_even_where_all_cells_meet_at_one_vertex() {
    for seed in 0..200 {
        let mut parking = start(Space::PROJECTIVE, 3.0, seed, Switch::Auto);
        parking.run_until(2, false).unwrap();
        assert!(
            parking.regions().iter().all(|region| region.kind() != RegionKind::Polygon || region.is_orientable()),
            "{seed}"
        );
    }
}

/// These have several patches, with seams between them.
#[test]
fn threads_and_steps_change_nothing_in_a_large_parking() {
    let on = |name: &str, discs: f64, mixture| {
        let space: Space = name.parse().unwrap();
        mixed(space, space.inradius() / space.radius_for(discs), mixture, 3, Switch::Auto)
    };
    let cases = ["square", "sphere", "projective", "octagon", "klein-bottle:3x2", "box:1x300"];
    for start in cases.map(|name| on(name, 6e4, "1")).into_iter().chain([on("hexagon", 1.5e4, "1:1 0.5:2")]) {
        let finished = |threads| {
            let mut parking = start.clone();
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| parking.finish());
            parking
        };
        let (alone, mut stepped, space) = (finished(1), start.clone(), start.space());
        while stepped.step() != Event::Complete {}
        assert!(alone.placed().eq(finished(3).placed()) && alone.placed().eq(stepped.placed()), "{space}");
        let counted = start.clone().count_run(3, || true).unwrap();
        assert_eq!(counted.iter().sum::<u32>() as usize, alone.len(), "{space}");
        assert!(alone.regions().is_empty(), "{space}");
        assert!(alone.neighbours(alone.len()).deepest_overlap(1.0, &Default::default()) < 1e-12, "{space}");
    }
}
