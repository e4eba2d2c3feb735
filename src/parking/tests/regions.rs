//! The regions that unfinished parkings leave, and their covers.

use std::f64::consts::TAU;

use rand::SeedableRng;

use super::*;
use crate::{
    RegionKind,
    progress::Progress,
    regions::{Neighbours, Survey},
};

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
                    if let Some((period, length)) = region.sewn.period() {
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

/// These have enough discs for several threads, and are sparse enough for one region to span the surface.
#[test]
fn regions_among_thousands_of_discs_agree_with_gauss_bonnet_and_with_those_of_the_discs_in_another_order() {
    for (space, mixture) in Space::small_samples().zip(["1", "1:1 0.6:2"].into_iter().cycle()) {
        let mut parking = mixed(space, space.inradius() / space.radius_for(30_000.0), mixture, 3, Switch::Auto);
        parking.run_until(9000, false).unwrap();
        let (checker, survey) = (Checker::new(space), parking.survey());
        assert!(survey.regions[0].arcs() > 5000, "{space}");
        for region in survey.regions.iter().take(20) {
            let euler = (space.curvature().k() * region.tile_area + checker.boundary_turning(&parking, region)) / TAU;
            assert!((euler - region.euler() as f64).abs() < 1e-5, "{space}: {euler} for {}", region.euler());
        }
        let backwards: Vec<_> = (0..parking.len()).rev().collect();
        let centres: Vec<_> = backwards.iter().map(|&disc| parking.points()[disc]).collect();
        let radii = survey.free.neighbours.radii.picked(&backwards);
        let mut discs = Neighbours::of_discs(&survey.free.neighbours.tile, centres.clone(), radii);
        let before = discs.renumber_by_place();
        assert!(before.iter().map(|&disc| centres[disc]).eq(discs.centres().iter().copied()), "{space}");
        let again = Survey::of(space, discs, survey.free.probe * space.units().length(), &Progress::default());
        assert_eq!(again.regions.len(), survey.regions.len(), "{space}");
        for (a, b) in again.regions.iter().zip(&survey.regions) {
            assert_eq!((a.kind(), a.arcs(), a.loops()), (b.kind(), b.arcs(), b.loops()), "{space}");
            assert!((a.tile_area - b.tile_area).abs() < 1e-12, "{space}");
        }
    }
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

/// The small discs in the row are hidden from afar, so four cells meet at each vertex on either side of it.
#[test]
fn a_row_of_unequal_discs_parts_a_cylinder_into_two_strips() {
    let space: Space = "cylinder:6x3".parse().unwrap();
    let mut parking = Parking::new(space, 0.03, 0).unwrap();
    parking.give((0..50).map(|disc| Placed {
        centre: space.units().tile_point(Point::new((0.12 * f64::from(disc) * 1e9).round() / 1e9, 1.5, 1.0)),
        radius: if disc % 3 == 0 { 0.03 } else { 0.015 },
        arrival: Arrival::default(),
    }));
    for probe in [0.3, 0.5, 0.68, 1.0] {
        let regions = parking.survey_for(parking.len(), probe).into_regions();
        assert!(regions.iter().map(crate::Region::kind).eq([RegionKind::Strip; 2]), "{probe}");
        assert!((regions[0].area() - regions[1].area()).abs() < 1e-9, "{probe}");
    }
}
