//! Unequal discs against the checker, and against equal ones where the laws must agree.

use super::*;
use crate::checker::two_sample_z;

/// A parking with given discs, each at a distance and an angle from the middle, and of a radius.
fn given(space: &str, radius: f64, mixture: &str, discs: &[[f64; 3]]) -> Parking {
    let space: Space = space.parse().unwrap();
    let mut parking = mixed(space, space.inradius() / radius, mixture, 1, Switch::Auto);
    let place = |distance, angle| -> Point { space.curvature().polar(distance, angle) };
    let disc = |&[distance, angle, radius]: &[f64; 3]| Placed {
        centre: place(distance, angle),
        radius,
        arrival: Arrival::default(),
    };
    parking.give(discs.iter().map(disc));
    parking
}

fn assert_sound(checker: &Checker, parking: &Parking) {
    let recipe = parking.recipe();
    assert!(checker.least_gap(parking) > -1e-9, "overlap: {recipe:?}");
    assert!(!checker.has_room(parking), "room left: {recipe:?}");
    assert!(parking.regions().is_empty(), "{recipe:?}");
}

#[test]
fn no_overlap_and_no_room_for_any_size() {
    let cases = [
        (1.0, "1:50 0.3:1"),
        (1.2, "1:1e9 0.15:1"),
        (2.0, "1 0.5"),
        (2.5, "1 0.9 0.8 0.7 0.6 0.5 0.45 0.4"),
        (1.5, "1 0.5 0.7 0.25 in-turn"),
        (4.0, "0.5 2 in-turn"),
    ];
    for space in Space::samples() {
        let checker = Checker::new(space);
        for (seed, (ratio, mixture)) in cases.into_iter().take(if is_large_tiling(space) { 1 } else { 6 }).enumerate() {
            for switch in SWITCHES {
                let mut parking = mixed(space, ratio, mixture, seed as u64, switch);
                parking.finish();
                assert_sound(&checker, &parking);
            }
        }
    }
}

#[test]
fn specks_fill_in_round_boulders() {
    for name in ["sphere", "projective", "square", "octagon", "moebius:3x2"] {
        let space: Space = name.parse().unwrap();
        for switch in [Switch::Auto, Switch::After(0)] {
            let mut parking = mixed(space, 1.3, "1:1e4 0.02:1", 2, switch);
            parking.finish();
            assert!(parking.placed().any(|disc| disc.radius == parking.radius()));
            assert_sound(&Checker::new(space), &parking);
        }
    }
}

#[test]
fn in_turn_each_size_ends_when_it_fits_nowhere() {
    for (space, switch) in Space::NAMED.into_iter().flat_map(|space| SWITCHES.map(|switch| (space, switch))) {
        let mut parking = mixed(space, 5.0, "1 0.4 in-turn", 1, switch);
        parking.finish();
        assert!(parking.arrivals().is_sorted_by_key(|arrival| (arrival.size(), arrival.time)));
        let large = parking.arrivals().partition_point(|arrival| arrival.size() == 0);
        let first_turn = parking.going_on_by(Recipe::new(space, parking.radius(), 0), parking.placed().take(large));
        assert!(large < parking.len() && !Checker::new(space).has_room(&first_turn), "{space} {switch}");
    }
}

#[test]
fn new_sizes_start_with_their_first_turn_whatever_came_last() {
    for (mixture, switch) in
        ["0.5 1 in-turn", "0.6 1 0.3 in-turn"].into_iter().flat_map(|mix| SWITCHES.map(|s| (mix, s)))
    {
        let mut parking = start(Space::SQUARE, 6.0, 1, switch);
        parking.run_until(3, false).unwrap();
        parking.mix_within(mixture.parse().unwrap(), usize::MAX).unwrap();
        parking.finish();
        assert_eq!(parking.radius_of(3), parking.recipe().radius_of_size(0), "{mixture} {switch}");
        assert!(!Checker::new(Space::SQUARE).has_room(&parking), "{mixture} {switch}");
        let mut branch = parking.up_to(3);
        branch.park_one();
        assert_eq!(branch.radius_of(3), parking.radius_of(3), "{mixture} {switch}");
    }
}

#[test]
fn going_back_and_replaying_keep_the_turn() {
    for switch in SWITCHES {
        let mut parking = mixed(Space::HEXAGON, 5.0, "1 0.6 0.3 in-turn", 2, switch);
        while parking.turn_ends().is_empty() {
            parking.step();
        }
        let large = parking.len();
        parking.reseed(9);
        parking.finish();
        assert!(parking.turn_ends().len() == 2 && parking.turn_ends()[0] == large, "{switch}");
        assert_eq!([large - 1, large].map(|count| parking.up_to(count).turn_ends().len()), [0, 1], "{switch}");
        let mut replay = parking.replay_towards(large).unwrap();
        replay.finish();
        assert!(replay.placed().eq(parking.placed()), "{switch}");
    }
}

#[test]
fn completeness_does_not_depend_on_the_probe() {
    let mut parking = mixed(Space::OCTAGON, 4.0, "1:1 0.5:1", 1, Switch::Auto);
    parking.finish();
    for count in [0, 3, parking.len() - 1, parking.len()] {
        for scale in [0.0, 0.2, 0.499, 0.5, 0.501, 1.0, 3.0] {
            let survey = parking.survey_for(count, scale * parking.radius());
            let verdict = is_complete(&survey.free, &parking.recipe(), &Default::default());
            assert_eq!(verdict, count == parking.len(), "{count} discs, probe {scale}");
        }
    }
}

#[test]
fn two_equal_sizes_have_the_law_of_one() {
    for (space, switch) in Space::NAMED.into_iter().zip([Switch::Auto, Switch::After(0)].repeat(3)) {
        let two = counts_of(mixed(space, 4.3, "1:1 1:3", 0, switch), 7, 1500);
        let z = two_sample_z(&two, &counts(space, 4.3, Switch::Auto, 20_000));
        assert!(z < 4.0, "{space}: z = {z}");
    }
}

#[test]
fn the_next_size_and_place_follow_the_free_areas() {
    let cases = [
        given("square", 0.4, "1:5 0.25:1", &[[0.0, 0.0, 0.5], [0.53, 0.0, 0.02]]),
        given("sphere", 0.5, "1:3 0.1:1", &[[0.0, 0.0, 1.5], [2.2, 0.0, 0.1]]),
        given("projective", 0.4, "1:9 0.5:2 0.2:1", &[[0.0, 0.0, 0.8], [1.2, 1.0, 0.05]]),
        given("octagon", 0.6, "1:4 0.3:1", &[[0.1, 0.0, 1.1], [1.4, 0.3, 0.1]]),
        given("box:3x2", 0.4, "1:4 0.5:1", &[[1.4, 0.1, 0.9], [0.5, 2.5, 0.03]]),
        // The smaller size's coarse stage is long over when the larger comes at all.
        given("hexagon", 0.3, "1:1 0.2:0.01", &[[0.0, 0.0, 0.8]]),
    ];
    cases.into_iter().for_each(assert_next_disc_is_uniform);
}

/// The naive method needs no clock but its attempts, so the others are held to it.
#[test]
fn the_clock_of_a_mixture_is_that_of_the_naive_method() {
    let start = |seed, switch| mixed(Space::SQUARE, 60.0, "1:2 0.5:1", seed, switch);
    let count = |parking: &Parking, size, time| {
        parking.arrivals().iter().filter(|arrival| arrival.size() == size && arrival.time <= time).count() as f64
    };
    let mut naive = start(1, Switch::Never);
    while naive.now().time < 100.0 {
        naive.step();
    }
    let tick = (2.0 * Space::SQUARE.share(1.0 / 60.0) + Space::SQUARE.share(0.5 / 60.0)) / 3.0;
    assert!((naive.now().time / naive.now().attempts() as f64 / tick - 1.0).abs() < 1e-9);
    for switch in [Switch::Auto, Switch::After(0), Switch::After(30)] {
        let mut parking = start(2, switch);
        parking.finish();
        for (size, time) in [0, 1].into_iter().flat_map(|size| [0.3, 2.0, 10.0, 100.0].map(|time| (size, time))) {
            // Each of the two counts varies less than a Poisson one.
            let (ours, theirs) = (count(&parking, size, time), count(&naive, size, time));
            assert!((ours - theirs).abs() < 3.0 * (ours + theirs).sqrt(), "{switch}: {ours} for {theirs} at {time}");
        }
    }
}

#[test]
fn bad_mixtures_are_refused_with_the_reason() {
    let cases = [
        ("", "from 1 to 8"),
        ("1 1 1 1 1 1 1 1 1", "from 1 to 8"),
        ("1 0.019", "50 to 1"),
        ("1:0 0.5:1", "positive"),
        ("-1:1", "positive"),
        ("1:x", "SCALE:SHARE"),
    ];
    for (text, cause) in cases {
        assert!(text.parse::<Mixture>().unwrap_err().to_string().contains(cause), "{text}");
    }
    for (radius, mixture, cause) in [(0.6, "1 2", "too large"), (1e-3, "1 0.02", "limit")] {
        let recipe = Recipe { mixture: mixture.parse().unwrap(), ..Recipe::new(Space::SQUARE, radius, 0) };
        assert!(recipe.start().unwrap_err().to_string().contains(cause), "{mixture}");
    }
}

#[test]
fn one_survey_knows_when_each_larger_size_fits_nowhere() {
    for space in Space::small_samples() {
        let mut parking = mixed(space, 3.5, "1:3 0.5:1", 1, Switch::Auto);
        while parking.park_one().is_some() {
            let fits = !parking.survey_for(parking.len(), parking.radius()).regions.is_empty();
            assert_eq!(parking.survey().has_room_for(space.tile_length(parking.radius())), Some(fits), "{space}");
        }
    }
}
