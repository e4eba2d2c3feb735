//! Rectangles and sized spheres where they are most awkward: in extreme units and shapes, and with discs that touch.

use glam::DVec2;
use rand::{RngExt, SeedableRng, seq::SliceRandom};

use super::*;
use crate::{
    Region, RegionKind,
    checker::two_sample_z,
    regions::Survey,
    space::{Gluing, Rectangle},
};

fn rectangle(gluing: Gluing, width: f64, height: f64) -> Space {
    let shift = if gluing == Gluing::Torus { width / 4.0 } else { 0.0 };
    Rectangle::new(gluing, DVec2::new(width, height), shift).unwrap().space()
}

fn assert_complete_and_apart(checker: &Checker, parking: &Parking, case: &str) {
    assert!(checker.least_gap(parking) > -1e-9, "overlap: {case}");
    assert!(!checker.has_room(parking), "room left: {case}");
    assert!(parking.regions().is_empty(), "{case}");
    let sides = parking.space().rectangle().unwrap().sides();
    let is_inside = |[x, y, z]: [f64; 3]| (0.0..=sides.x).contains(&x) && (0.0..=sides.y).contains(&y) && z == 1.0;
    assert!(parking.centres().all(is_inside), "{case}");
}

#[test]
fn a_square_torus_has_the_law_of_the_square() {
    for ratio in [2.0, 2.6, 5.0] {
        let [torus, square] = ["torus:2x2", "square"].map(|name| name.parse().unwrap());
        let z =
            two_sample_z(&counts(torus, ratio, Switch::After(0), 3000), &counts(square, ratio, Switch::Auto, 20_000));
        assert!(z < 4.0, "ratio {ratio}: z = {z}");
    }
}

#[test]
fn units_change_nothing_but_the_figures() {
    let sized = |scale: f64| {
        let rectangles = Gluing::ALL.map(|gluing| rectangle(gluing, 4.0 * scale, 2.0 * scale));
        rectangles.into_iter().chain([Space::sphere(2.0 * scale).unwrap()])
    };
    for scale in [5e-10, 2.5e8] {
        for (usual, scaled) in sized(1.0).zip(sized(scale)) {
            let [usual, scaled] = [usual, scaled].map(|space| {
                let mut parking = Parking::new(space, space.inradius() / 8.0, 1).unwrap();
                parking.run_until(space.expected_discs(parking.radius()) as usize * 3 / 4, false).unwrap();
                parking
            });
            let is_scaled = |(a, b): ([f64; 3], [f64; 3])| (0..2).all(|i| (b[i] / scale - a[i]).abs() < 1e-12);
            assert!(usual.centres().zip(scaled.centres()).all(is_scaled), "{}", scaled.space());
            assert!((usual.density() - scaled.density()).abs() < 1e-12);
            let areas = |parking: &Parking| parking.regions().iter().map(Region::area).sum::<f64>();
            assert!((areas(&scaled) / scale / scale / areas(&usual) - 1.0).abs() < 1e-9, "{}", scaled.space());
        }
    }
}

#[test]
fn the_longest_and_the_tallest_fill_up() {
    for (gluing, sides) in Gluing::ALL.into_iter().flat_map(|gluing| [(gluing, [1000.0, 1.0]), (gluing, [1.0, 1000.0])])
    {
        let space = rectangle(gluing, sides[0], sides[1]);
        let checker = Checker::new(space);
        for (ratio, switch) in [(1.0, Switch::Auto), (1.0, Switch::After(0)), (1.3, Switch::After(100))] {
            let mut parking = Parking::with_switch(space, 0.5 / ratio, 1, switch).unwrap();
            parking.park_one();
            let lost = space.area() - parking.survey().free_area;
            assert!(lost > 0.0 && lost < 4.0 * space.share(parking.radius()) * space.area() + 1e-9, "{space}: {lost}");
            parking.finish();
            assert_complete_and_apart(&checker, &parking, &format!("{space} ratio {ratio} n_coarse {switch}"));
        }
    }
}

fn shapes(survey: &Survey) -> Vec<(RegionKind, i64, usize, bool)> {
    let shape = |region: &Region| (region.kind(), region.euler(), region.loops(), region.is_orientable());
    let mut shapes: Vec<_> = survey.regions.iter().map(shape).collect();
    shapes.sort();
    shapes
}

/// Centres on a grid of half units lie on walls and in corners, touch each other and their own mirrored copies, and
/// make many cells meet at one point.
#[test]
fn discs_that_touch_walls_corners_and_their_own_copies() {
    let mut rng = Random::seed_from_u64(1);
    for (gluing, [width, height]) in
        Gluing::ALL.into_iter().flat_map(|gluing| [[2, 2], [4, 2], [2, 4], [4, 3]].map(|sides| (gluing, sides)))
    {
        let space = rectangle(gluing, width.into(), height.into());
        let checker = Checker::new(space);
        let on_grid = |i: i32| Point::new(f64::from(i % (2 * width + 1)), f64::from(i / (2 * width + 1)), 2.0) / 2.0;
        let mut places: Vec<_> =
            (0..(2 * width + 1) * (2 * height + 1)).map(|i| space.units().tile_point(on_grid(i))).collect();
        for radius in [0.25, 0.125f64.sqrt(), 0.5, 1.25f64.sqrt() / 2.0, 0.5f64.sqrt(), 1.0].repeat(3) {
            places.shuffle(&mut rng);
            let mut parking = Parking::new(space, radius, 1).unwrap();
            for &place in places.iter().take(6) {
                let mut more = parking.clone();
                more.give_centres([place]);
                if checker.least_gap(&more) > -1e-12 {
                    parking = more;
                }
            }
            let case = format!("{space} radius {radius} {:?}", parking.centres().collect::<Vec<_>>());
            let survey = parking.survey();
            let mut areas = vec![0.0; survey.regions.len()];
            checker.quadrature(&parking, 20_000, |p, area| areas[survey.region_at(p).unwrap()] += area);
            for (region, area) in survey.regions.iter().zip(areas) {
                assert!((region.tile_area - area).abs() < 3e-3 * parking.tile().area, "{case}");
                let twists_or_handle = 2 - region.euler() - region.loops() as i64;
                let allowed: &[i64] = match (gluing, region.is_orientable()) {
                    (Gluing::Torus, _) => &[0, 2],
                    (Gluing::KleinBottle, false) => &[1, 2],
                    (_, false) => &[1],
                    _ => &[0],
                };
                assert!(allowed.contains(&twists_or_handle), "{case}: {region:?}");
            }
            // Slightly larger discs, slightly moved, touch nothing exactly and have regions of the same shapes.
            let jiggled = |&p: &Point| {
                let by = (DVec2::new(rng.random(), rng.random()) - 0.5).extend(0.0) * 1e-6;
                parking.tile().fold(parking.tile().confine(p + by))
            };
            let mut near = parking.with_discs([]);
            near.give_centres(parking.points().iter().map(jiggled));
            let near = near.survey_for(near.len(), radius + 2e-5);
            assert_eq!(shapes(&survey), shapes(&near), "{case}");
            for switch in [Switch::Auto, Switch::After(0)] {
                let mut rest = parking.clone();
                rest.set_switch(switch);
                rest.finish();
                assert_complete_and_apart(&checker, &rest, &case);
            }
        }
    }
}
