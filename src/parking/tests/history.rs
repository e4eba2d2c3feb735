//! A run is the same however it is made or replayed, and remembers how it went.

use super::*;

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

#[test]
fn a_change_by_hand_leaves_the_recipe_of_the_discs_before_it() {
    let mut parking = start(Space::SQUARE, 8.0, 3, Switch::PAPER);
    parking.run_until(10, false).unwrap();
    let recipe = parking.recipe();
    parking.set_switch(Switch::After(5));
    parking.run_until(12, false).unwrap();
    assert_eq!([10, 11].map(|discs| parking.recipe_for_first(discs)), [Some(recipe), None]);
    parking.reseed(4);
    assert_eq!(parking.recipe_for_first(10), None);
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
        let (switched, first) = (parking.now(), parking.len());
        while !parking.has_ended() {
            let found = parking.start_of_fine_stage(first);
            assert_eq!(found.attempts(), switched.attempts());
            assert!((found.time - switched.time).abs() < 1e-12);
            parking.step();
        }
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
        assert!(alone.neighbours(alone.len()).overlaps(1e-12, |_| false, &Default::default()).is_ok(), "{space}");
    }
}
