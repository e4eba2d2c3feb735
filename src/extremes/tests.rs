use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::*;
use crate::{checker::Checker, parking::Switch};

fn space(name: &str) -> Space {
    name.parse().unwrap()
}

fn roughly(space: Space, discs: usize, goal: ArrangeGoal) -> Result<Parking> {
    arrange_with(Effort::glance(discs), space, discs, goal, 1, &Progress::default())
}

fn check(parking: &Parking, goal: ArrangeGoal) {
    let (space, checker) = (parking.space(), Checker::new(parking.space()));
    let case = format!("{goal:?} of {} on {space}", parking.len());
    assert!(checker.least_gap(parking) > -1e-9, "{case}");
    assert!(Parking::from_centres(space, parking.radius(), parking.centres(), 0).is_ok(), "{case}");
    assert!(goal == ArrangeGoal::Packing || (parking.is_complete() && !checker.has_room(parking)), "{case}");
}

#[test]
fn the_best_known_radii_are_found() {
    for line in include_str!("../../tests/data/extremes.csv").lines().filter(|line| !line.starts_with('#')).skip(1) {
        let [name, discs, goal, radius] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (discs, goal) = (discs.parse().unwrap(), clap::ValueEnum::from_str(goal, false).unwrap());
        let parking = arrange(space(name), discs, goal, 1, &Progress::default()).unwrap();
        assert!((parking.radius() - radius.parse::<f64>().unwrap()).abs() < 1e-8, "{line}: {}", parking.radius());
        assert_eq!(parking.len(), discs);
        check(&parking, goal);
    }
}

#[test]
fn arrangements_on_every_space_pass_the_checker() {
    let inside = ["box:3x2:inside", "cylinder:3x2:inside", "moebius:3x2:inside", "14,7"].map(space);
    for space in Space::small_samples().chain(inside) {
        for (discs, goal) in
            [1, 2, 3, 8].into_iter().flat_map(|discs| [(discs, ArrangeGoal::Packing), (discs, ArrangeGoal::Covering)])
        {
            match roughly(space, discs, goal) {
                Ok(parking) => check(&parking, goal),
                Err(error) => assert!(goal == ArrangeGoal::Covering && discs == 1, "{space} {discs}: {error}"),
            }
        }
    }
}

#[test]
fn the_smallest_cases_have_their_closed_forms() {
    let cases = [
        ("sphere", 1, ArrangeGoal::Packing, PI),
        ("sphere", 2, ArrangeGoal::Packing, FRAC_PI_2),
        ("sphere:2", 3, ArrangeGoal::Packing, 2.0 * PI / 3.0),
        ("sphere", 1, ArrangeGoal::Covering, FRAC_PI_2),
        ("sphere", 2, ArrangeGoal::Covering, FRAC_PI_4),
        ("sphere", 3, ArrangeGoal::Covering, FRAC_PI_4),
        ("projective", 2, ArrangeGoal::Covering, FRAC_PI_4),
        ("square", 2, ArrangeGoal::Packing, 0.5f64.sqrt()),
        ("hexagon", 3, ArrangeGoal::Packing, 3f64.sqrt().recip()),
        ("box:1x1", 2, ArrangeGoal::Packing, 0.5),
        ("box:1x1:inside", 2, ArrangeGoal::Packing, 1.0 - 0.5f64.sqrt()),
        // Without the rule against overlap these two would have the radius 0.2795.
        ("box:1x1", 2, ArrangeGoal::Covering, 12f64.sqrt().recip()),
    ];
    for (name, discs, goal, radius) in cases {
        let found = roughly(space(name), discs, goal).unwrap().radius();
        assert!((found - radius).abs() < 1e-9, "{goal:?} of {discs} on {name}: {found}");
    }
}

#[test]
fn what_cannot_be_arranged_is_refused() {
    let refusal = |name, discs, goal| roughly(space(name), discs, goal).unwrap_err().to_string();
    assert!(refusal("sphere", 0, ArrangeGoal::Packing).contains("from 1 to 60"));
    assert!(refusal("sphere", 61, ArrangeGoal::Packing).contains("from 1 to 60"));
    assert!(refusal("cylinder:20x1", 3, ArrangeGoal::Covering).contains("give more discs"));
    assert!(refusal("field:1x1", 3, ArrangeGoal::Packing).contains("only a view"));
}

#[test]
fn threads_do_not_change_an_arrangement() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| roughly(Space::OCTAGON, 9, ArrangeGoal::Covering).unwrap().points().to_vec())
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn the_extremes_at_a_radius_tell_chance_zero_apart() {
    let counts = |name, ratio: f64, goal| {
        let space = space(name);
        let extreme = Extreme::find(space, space.inradius() / ratio, goal, &Progress::default(), |_| {}).unwrap();
        check(&extreme.parking(0, Switch::Auto).unwrap(), ArrangeGoal::Covering);
        (extreme.parking(0, Switch::Auto).unwrap().len(), extreme.discs_by_a_hair())
    };
    let cases = [
        ("sphere", 4.0, (4, Some(2)), (4, Some(6))),
        ("sphere", 3.99, (2, None), (4, None)),
        ("sphere", 4.01, (4, None), (6, None)),
        ("sphere", 2.0, (1, None), (1, Some(2))),
        ("sphere:3", 5.7, (6, None), (12, None)),
        ("projective", 2.3, (3, None), (3, None)),
        ("box:1x1", 1.0, (1, None), (3, Some(4))),
        ("box:1x1:inside", 2.5, (2, None), (5, None)),
    ];
    for (name, ratio, fewest, most) in cases {
        assert_eq!(
            [ArrangeGoal::Covering, ArrangeGoal::Packing].map(|goal| counts(name, ratio, goal)),
            [fewest, most],
            "{name} {ratio}"
        );
    }
}

/// Returns the least and the greatest count that a staircase has at a ratio. They differ only at a step.
fn heights(staircase: &[[f64; 2]], ratio: f64) -> [f64; 2] {
    let treads: Vec<_> = staircase.chunks(2).filter(|ends| (ends[0][0]..=ends[1][0]).contains(&ratio)).collect();
    [treads[0][0][1], treads[treads.len() - 1][0][1]]
}

#[test]
fn no_random_parking_lies_outside_the_bounds() {
    let range = [1.0, 3.2];
    let spaces = Space::NAMED.into_iter().chain(["box:3x2", "moebius:3x2:inside", "klein-bottle:3x2"].map(space));
    let ranges: Vec<_> = spaces.map(|space| (space, range)).collect();
    for bounds in Bounds::find(&ranges, &Progress::default()) {
        let [fewest, most] = [ArrangeGoal::Covering, ArrangeGoal::Packing].map(|goal| bounds.staircase(goal, range));
        for ratio in (0..44).map(|step| 1.013 + 0.05 * f64::from(step)) {
            let mut parking = Parking::new(bounds.space, bounds.space.inradius() / ratio, 0).unwrap();
            for seed in 0..200 {
                parking.restart(seed);
                parking.finish();
                let allowed = heights(&fewest, ratio)[0]..=heights(&most, ratio)[1];
                assert!(allowed.contains(&(parking.len() as f64)), "{} at {ratio}: {}", bounds.space, parking.len());
            }
        }
    }
}

#[test]
fn the_bounds_on_the_sphere_touch_at_four_and_give_way_to_a_sample() {
    let range = [3.5, 4.5];
    let mut bounds = Bounds::find(&[(Space::SPHERE, range)], &Progress::default()).remove(0);
    let at = |bounds: &Bounds, ratio| {
        [ArrangeGoal::Covering, ArrangeGoal::Packing].map(|goal| heights(&bounds.staircase(goal, range), ratio)[0])
    };
    assert_eq!([at(&bounds, 4.0 - 1e-7), at(&bounds, 4.0 + 1e-7)], [[2.0, 4.0], [4.0, 6.0]]);
    bounds.admit(3.8, [4, 5]);
    bounds.admit(4.2, [3, 4]);
    assert_eq!([at(&bounds, 3.9), at(&bounds, 4.1)], [[2.0, 5.0], [3.0, 6.0]]);
}

#[test]
fn a_staircase_starts_at_the_bound_of_its_first_ratio() {
    let start = |name, first, seen, goal| {
        let range = [first, first + 0.01];
        let mut bounds = Bounds::find(&[(space(name), range)], &Progress::default()).remove(0);
        bounds.admit(first, seen);
        bounds.staircase(goal, range).first().map(|corner| corner[1])
    };
    assert_eq!(start("cylinder:4.2x1", 1.0, [3, 4], ArrangeGoal::Packing), Some(8.0));
    assert_eq!(start("box:3x2:inside", 1.0, [0, 0], ArrangeGoal::Covering), Some(0.0));
    assert_eq!(start("square", 20.0, [270, 290], ArrangeGoal::Covering), None);
}
