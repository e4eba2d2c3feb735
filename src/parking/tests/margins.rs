//! Walls that stop rims, and fields of view, where free space ends before the edge of the tile.

use glam::{DVec2, IVec2};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::{RegionKind, checker::two_sample_z, regions::Survey, space::Walls};

const INSIDE: [&str; 4] = ["box:3x2:inside", "cylinder:2x3:inside", "cylinder:4x2:inside", "moebius:3x2:inside"];

#[test]
fn every_method_fills_the_space_inside_and_keeps_every_rim_there() {
    for (space, switch) in INSIDE.into_iter().flat_map(|name| SWITCHES.map(|switch| (name.parse().unwrap(), switch))) {
        let checker = Checker::new(space);
        let cases = [(1.0, "1"), (1.001, "1"), (2.5, "1"), (9.0, "1"), (1.0, "1 0.3"), (3.0, "1:1 0.2:3")];
        for (ratio, mixture) in cases.into_iter().chain([(2.0, "0.25 1 0.5 in-turn"), (5.0, "1:1 0.5:30")]) {
            let mut parking = mixed(space, ratio, mixture, 1, switch);
            parking.finish();
            let case = format!("{space} ratio {ratio} mix {mixture} n_coarse {switch}");
            assert!(checker.least_gap(&parking) > -1e-9 && checker.overhang(&parking) < 1e-11, "{case}");
            assert!(!checker.has_room(&parking) && parking.regions().is_empty(), "{case}");
        }
    }
}

#[test]
fn equal_discs_inside_have_the_law_of_centres_in_a_smaller_box() {
    let [inside, smaller] = ["box:5x3:inside", "box:4x2"].map(|name| name.parse().unwrap());
    let counts = |space, switch, samples| counts_of(Parking::with_switch(space, 0.5, 0, switch).unwrap(), 1, samples);
    let expected = counts(smaller, Switch::Auto, 20_000);
    for switch in [Switch::Auto, Switch::After(0), Switch::After(20)] {
        let z = two_sample_z(&counts(inside, switch, 3000), &expected);
        assert!(z < 4.0, "n_coarse {switch}: z = {z}");
    }
}

#[test]
fn the_next_disc_of_a_mixture_is_uniform_inside() {
    for name in ["box:3x2:inside", "moebius:3x2:inside"] {
        let mut parking = mixed(name.parse().unwrap(), 2.5, "1:5 0.15:1", 1, Switch::Auto);
        // Small discs along the walls put floors under the wedges of the large size.
        let places = [[-1.43, -0.93], [0.0, 0.92], [0.3, 0.9], [0.6, -0.8], [1.4, 0.1], [-0.5, -0.9]];
        let radius = parking.recipe().smallest();
        parking.give(places.map(|[x, y]| Placed {
            centre: Point::new(x, y, 1.0),
            radius,
            arrival: Arrival::default(),
        }));
        assert_next_disc_is_uniform(parking);
    }
}

/// Finds each region's area and Euler characteristic from a fine grid over the tile, whose free points the checker
/// finds. Neighbouring points are joined by edges, and four by a face.
fn on_grid(parking: &Parking, survey: &Survey, checker: &Checker) -> Vec<(f64, i64)> {
    const CELLS: i32 = 240;
    let (tile, is_free) = (parking.tile(), checker.freedom(parking));
    let (half, paving) = (tile.extent(), *tile.paving().unwrap());
    let at = |cell: IVec2| (((cell.as_dvec2() + 0.5) / f64::from(CELLS) * 2.0 - 1.0) * half).extend(1.0);
    let cells = || (0..CELLS * CELLS).map(|i| IVec2::new(i % CELLS, i / CELLS));
    let free: Vec<_> = cells().map(|cell| is_free(at(cell))).collect();
    let is_free = |cell: IVec2| match cell {
        IVec2 { y: CELLS, .. } => false,
        IVec2 { x: CELLS, y } => {
            paving.repeats.x && free[(CELLS * if paving.is_twisted { CELLS - 1 - y } else { y }) as usize]
        }
        IVec2 { x, y } => free[(x + CELLS * y) as usize],
    };
    let mut found = vec![(0.0, 0); survey.regions.len()];
    for cell in cells().filter(|&cell| is_free(cell)) {
        let [right, up, across] = [IVec2::X, IVec2::Y, IVec2::ONE].map(|step| is_free(cell + step));
        let region = &mut found[survey.region_at(at(cell)).unwrap()];
        region.0 += tile.area / f64::from(CELLS * CELLS);
        region.1 += 1 - i64::from(right) - i64::from(up) + i64::from(right && up && across);
    }
    found
}

/// Integrates x dy round a region of a box, which by Green's theorem gives its area with no use of wedges.
fn area_from_boundary(survey: &Survey, region: &crate::Region) -> f64 {
    let (free, mut area) = (&survey.free, 0.0);
    for arc in &region.sewn.arcs {
        let (centre, radius) = (arc.frame.origin(), arc.radius);
        let integral = |a: f64| centre.x * radius * a.sin() + radius * radius * (a + a.sin() * a.cos()) / 2.0;
        area -= integral(arc.to) - integral(arc.from);
        area +=
            region.sewn.walls_at(free, arc).map(|(_, [a, b])| (a.y - b.y).abs() * free.tile.extent().x).sum::<f64>();
    }
    area
}

#[test]
fn regions_for_a_probe_larger_than_the_discs_are_those_that_the_checker_sees() {
    let (mut rng, mut with_floors, mut alike, mut compared) = (Random::seed_from_u64(1), 0, 0, 0);
    for space in INSIDE.into_iter().chain(["field:3x2"]).map(|name| name.parse::<Space>().unwrap()) {
        let checker = Checker::new(space);
        for seed in 0..40 {
            let source = if space.is_field() { space.with_walls(Walls::StopCentres) } else { space };
            let mut discs = mixed(source, 10.0, ["1", "1 0.4", "1.5 0.3"][seed % 3], seed as u64, Switch::Auto);
            discs.run_until(1 + seed % 14, false).unwrap();
            let mut parking = Parking::new(space, rng.random_range(0.12..0.5), 0).unwrap();
            parking.give(discs.placed());
            let (survey, case) = (parking.survey(), format!("{space} {seed}"));
            for (region, (area, euler)) in survey.regions.iter().zip(on_grid(&parking, &survey, &checker)) {
                assert!((region.tile_area - area).abs() < 0.02 * region.tile_area + 0.006, "{case}");
                assert!(checker.freedom(&parking)(parking.tile().fold(region.deepest)), "{case}");
                assert_eq!(region.boundary().len(), region.arcs(), "{case}");
                assert_eq!(region.circuits(&survey.free).len() as i64, 1 - region.euler(), "{case}");
                if !parking.tile().has_seams() {
                    assert!((area_from_boundary(&survey, region) - region.tile_area).abs() < 1e-9, "{case}");
                }
                // The grid breaks the tip of a thin cusp into crumbs, each of which counts 1.
                assert!(euler >= region.euler() || area < 0.02, "{case}");
                (alike, compared) = (alike + usize::from(euler == region.euler()), compared + 1);
                let wedges = region.sewn.arcs.iter().flat_map(|arc| survey.free.wedges(arc.id));
                with_floors += usize::from(wedges.filter(|wedge| wedge.floor.is_some()).count() > 0);
            }
        }
    }
    assert!(with_floors > 60 && 2 * alike > compared, "{with_floors} with floors, {alike} of {compared} alike");
}

#[test]
fn a_small_disc_in_a_corner_leaves_a_large_probe_all_its_room() {
    let mut parking = Parking::new("box:2x2:inside".parse().unwrap(), 0.01, 0).unwrap();
    parking.give_centres([Point::new(-0.99, -0.99, 1.0)]);
    let [region] = &parking.regions_for(0.5).unwrap()[..] else { panic!("not one region") };
    assert_eq!((region.kind(), region.loops(), region.arcs()), (RegionKind::Polygon, 1, 0));
    assert!((region.area() - 1.0).abs() < 1e-12 && parking.regions_for(1.0).unwrap().is_empty());
}

#[test]
fn circles_that_only_touch_the_margin_add_no_area_and_no_region() {
    let regions = |name: &str, centres: &[[f64; 3]], probe| {
        let parking = Parking::from_centres(name.parse().unwrap(), 1.0, centres.iter().copied(), 0).unwrap();
        parking.regions_for(probe).unwrap()
    };
    assert!((regions("field:12x8", &[[6.0, 0.0, 1.0]], 1.0)[0].area() - 32.0).abs() < 1e-12);
    assert_eq!(regions("field:12x20", &[[2.0, 12.0, 1.0], [4.0, 20.0, 1.0]], 4.0).len(), 2);
}

#[test]
fn every_method_goes_on_to_the_end_from_discs_in_the_margin() {
    let cases = [("box:20x12", "field:20x12", 0.5), ("box:20x12:inside", "box:20x12:inside", 0.1)];
    for ((source, name, radius), seed) in cases.into_iter().flat_map(|case| (0..6).map(move |seed| (case, seed))) {
        let mut given = Parking::new(source.parse().unwrap(), radius, seed).unwrap();
        given.run_until(100, false).unwrap();
        let (space, switch) = (name.parse().unwrap(), SWITCHES[seed as usize % SWITCHES.len()]);
        let mut parking = Parking::with_switch(space, 0.5, seed, switch).unwrap();
        parking.give(given.placed());
        assert!((0..1_000_000).any(|_| parking.step() == Event::Complete), "{name} {seed}");
        let checker = Checker::new(space);
        assert!(checker.least_gap(&parking) > -1e-9 && !checker.has_room(&parking), "{name} {seed}");
    }
}

#[test]
fn a_crop_of_a_complete_parking_is_complete_as_a_field_and_not_as_a_box() {
    let mut whole = Parking::new("torus:40x40".parse().unwrap(), 0.5, 1).unwrap();
    whole.finish();
    let sides = DVec2::new(30.0, 20.0);
    let seen = || whole.centres().filter(|&[x, y, _]| x < sides.x && y < sides.y);
    let [field, walled] =
        ["field:30x20", "box:30x20"].map(|name| Parking::from_centres(name.parse().unwrap(), 0.5, seen(), 1).unwrap());
    assert!(field.is_complete() && field.regions().is_empty() && !walled.is_complete());
    assert!(field.spacing().covering_radius.unwrap() < 1.0 && walled.spacing().covering_radius.unwrap() > 1.0);
}
