//! Going back and forth shows the same run.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::{
    Space,
    app::features::playback::Move,
    geometry::Isometry,
    lessons::Grain,
    parking::{CoverPart, Event, Recipe, Switch},
};

fn steps_to_the_end(timeline: &mut Timeline, grain: Grain) -> Vec<(usize, Event)> {
    let mut seen = Vec::new();
    while !timeline.is_complete() {
        timeline.run.step(grain, Instant::now() + Duration::from_secs(3600));
        seen.extend(timeline.last_move().map(|step| (timeline.shown(), step.event)));
    }
    seen
}

#[test]
fn back_retraces_each_move_even_of_discs_that_were_not_watched() {
    let later = Instant::now() + Duration::from_secs(3600);
    let state = |timeline: &Timeline| {
        (timeline.shown(), timeline.now().attempts(), timeline.last_move().map(|step| (step.step, step.event)))
    };
    for grain in [Grain::Attempt, Grain::Step] {
        let mut timeline = Timeline::new(Parking::with_switch(Space::HEXAGON, 0.2, 4, Switch::After(5)).unwrap(), 0);
        let mut states = vec![state(&timeline)];
        while timeline.shown() < 12 {
            timeline.run.step(grain, later);
            states.push(state(&timeline));
        }
        for _ in 0..2 {
            for wanted in states.iter().rev().skip(1) {
                timeline.run.step_back(grain, later);
                assert_eq!(state(&timeline), *wanted);
            }
            for wanted in &states[1..] {
                timeline.run.step(grain, later);
                assert_eq!(state(&timeline), *wanted);
            }
        }
        timeline.seek(12);
        timeline.run.step_back(grain, later);
        let (shown, attempts, _) = states[states.len() - 2];
        assert_eq!((timeline.shown(), timeline.now().attempts()), (shown, attempts));
    }
}

#[test]
fn every_grain_and_every_replay_shows_the_same_run() {
    for switch in [Switch::After(30), Switch::After(0), Switch::Auto] {
        let start = Parking::with_switch(Space::OCTAGON, 0.25, 4, switch).unwrap();
        let mut straight = start.clone();
        straight.finish();
        for grain in [Grain::Disc, Grain::Attempt, Grain::Step] {
            let mut timeline = Timeline::new(start.clone(), 0);
            steps_to_the_end(&mut timeline, grain);
            assert!(timeline.parking().placed().eq(straight.placed()), "{switch} {grain:?}");
        }
        let mut timeline = Timeline::new(start, 0);
        let live = steps_to_the_end(&mut timeline, Grain::Attempt);
        for back in [25, 3, 25] {
            timeline.seek(back);
            let again = steps_to_the_end(&mut timeline, Grain::Attempt);
            let from = live.iter().position(|&(shown, _)| shown == back).unwrap() + 1;
            assert_eq!(again, live[from..from + again.len()], "{switch}");
        }
    }
}

fn mixed_timeline(space: Space) -> Timeline {
    let recipe = Recipe { mixture: "1 0.4".parse().unwrap(), ..Recipe::new(space, space.inradius() / 5.0, 2) };
    let mut parking = recipe.start().unwrap();
    parking.finish();
    Timeline::new(parking, usize::MAX)
}

#[test]
fn the_census_follows_the_timeline_both_ways() {
    let mut timeline = mixed_timeline(Space::SQUARE);
    for shown in [40, 7, 0, 25] {
        timeline.seek(shown);
        timeline.keep_up();
        let large = (0..shown).filter(|&disc| timeline.parking().radius_of(disc) == 0.2).count();
        assert_eq!([0, 1].map(|class| timeline.census().count(class)), [large, shown - large]);
    }
}

#[test]
fn a_moved_disc_is_blocked_as_a_probe_of_its_size_is() {
    for space in Space::samples() {
        let mut timeline = mixed_timeline(space);
        let parking = Arc::clone(timeline.parking());
        let moved = (0..parking.len()).find(|&disc| parking.radius_of(disc) == parking.radius()).unwrap();
        let mut blockers = |probe| {
            timeline.set_probe(probe);
            timeline.keep_up();
            let at = |&p| timeline.blockers(p, Some(moved)).iter().map(|blocker| blocker.0).collect::<BTreeSet<_>>();
            parking.points().iter().rev().take(10).map(at).collect::<Vec<_>>()
        };
        assert_eq!(blockers(parking.recipe().smallest()), blockers(parking.radius()), "{space}");
    }
}

#[test]
fn an_aimed_dart_is_shown_in_the_tile_and_still_folds_onto_its_disc() {
    for space in Space::small_samples() {
        let parking = Parking::with_switch(space, space.inradius() / 6.0, 4, Switch::After(0)).unwrap();
        let (tile, mut timeline) = (space.tile(), Timeline::new(parking, 0));
        while !timeline.is_complete() {
            timeline.run.step(Grain::Attempt, Instant::now() + Duration::from_secs(3600));
            let Some(&Move { event: Event::Parked(dart), patch: Some(patch), .. }) = timeline.last_move() else {
                continue;
            };
            let middle = if let CoverPart::Disc(ball) = patch { ball.centre } else { dart };
            assert!(tile.fold(middle).distance(middle) < 1e-9, "{space}");
            assert!(tile.fold(dart).distance(timeline.centres()[timeline.shown() - 1]) < 1e-9, "{space}");
        }
    }
}

#[test]
fn the_listing_for_any_probe_finds_just_the_discs_within_a_distance() {
    for space in Space::samples() {
        let mut timeline = mixed_timeline(space);
        let (parking, mut rng) = (Arc::clone(timeline.parking()), Xoshiro256PlusPlus::seed_from_u64(1));
        let (tile, radius) = (parking.tile(), parking.largest_tile_radius());
        timeline.seek(parking.len() * 2 / 3);
        for (probe, distance) in [(0.0, 2.0), (1.0, 0.0), (4.0, 0.0), (4.0, 0.5)] {
            timeline.set_probe(probe * parking.radius());
            timeline.keep_up();
            for p in std::iter::repeat_with(|| tile.sample(&mut rng)).take(30) {
                let mut found: Vec<_> = timeline.discs_within(p, distance * radius).map(|(disc, _)| disc).collect();
                found.sort_unstable();
                let copies = tile.tiles_near(p, (distance + 1.0) * radius);
                let is_within = |&(disc, copy): &(usize, &Isometry)| {
                    let apart = tile.curvature.distance(p, *copy * parking.points()[disc]);
                    apart < distance * radius + parking.tile_radius_of(disc)
                };
                let all = (0..timeline.shown()).flat_map(|disc| copies.iter().map(move |copy| (disc, copy)));
                assert_eq!(found, Vec::from_iter(all.filter(is_within).map(|(disc, _)| disc)), "{space}");
            }
        }
    }
}

#[test]
fn the_first_disc_of_the_fine_stage_is_found_however_far_the_listing_has_got() {
    let recipe = Recipe {
        mixture: "1 0.5 in-turn".parse().unwrap(),
        switch: Switch::After(5),
        ..Recipe::new(Space::SQUARE, 0.15, 2)
    };
    let mut parking = recipe.start().unwrap();
    parking.finish();
    for listed in [0, parking.len() / 3, parking.len()] {
        let mut listing = Listing::new(&parking, recipe.smallest());
        listing.extend(&parking, listed);
        for count in 0..=parking.len() {
            let last_other = parking.arrivals()[..count].iter().rposition(|arrival| arrival.stage() != Stage::Fine);
            assert_eq!(listing.first_fine(&parking, count), last_other.map_or(0, |last| last + 1));
        }
    }
}
