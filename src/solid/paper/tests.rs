//! These tests check that a paper shape shows its band, all of it and only once, with the edges that the band has.

use glam::DVec3;

use super::*;
use crate::{Parking, checker::Checker, files, parking::Recipe, solid::Solid};

fn check(parking: &Parking, seen: &mut [usize; RegionKind::ALL.len()], case: &str) {
    let (survey, space, checker) = (parking.survey(), parking.space(), Checker::new(parking.space()));
    let (is_free, tile) = (checker.freedom(parking), space.tile());
    for (index, region) in survey.regions.iter().enumerate().filter(|(_, region)| Paper::suits(region)) {
        let case = format!("{case}: {}", region.kind());
        let paper = Paper::of(space, &survey, region).unwrap_or_else(|| panic!("{case}"));
        seen[region.kind() as usize] += 1;

        // Each triangle is cut into equal parts, and those whose middles are in the band add up to its area.
        let (mesh, k) = (&paper.sheets[0].mesh, tile.curvature);
        let mut area = 0.0;
        for corners in &mesh.triangles {
            let [a, b, c] = corners.map(|vertex| mesh.points[vertex as usize]);
            let middle = tile.fold(k.normalise(a + b + c).unwrap());
            if tile.is_within_walls(middle) && survey.region_at(middle) == Some(index) && is_free(middle) {
                area += (b - a).cross(c - a).dot(a).abs() / 2.0;
            }
        }
        let share = area / region.tile_area;
        assert!((0.9..1.1).contains(&share), "{case}: the paper shows {share} of the band");

        assert_eq!(paper.edges.len(), region.loops(), "{case}");
        for edge in &paper.edges {
            let leap = edge.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max);
            assert!(leap < 0.15, "{case}: the pen leaps by {leap}");
        }
        let [start, end] = [0.0, 1.0].map(|share| paper.footing(share));
        let flip = if region.is_orientable() { 1.0 } else { -1.0 };
        assert!(start.position.distance(end.position) < 1e-3, "{case}");
        assert!(start.along.distance(end.along) < 1e-2 && start.across.distance(flip * end.across) < 1e-2, "{case}");
    }
}

#[test]
fn a_band_from_a_random_run_is_shown_whole_and_once() {
    let mut seen = [0; RegionKind::ALL.len()];
    for (space, seed) in Space::small_samples().flat_map(|space| (0..4).map(move |seed| (space, seed))) {
        let mixture = ["1", "1:2 0.5:1"][seed as usize % 2].parse().unwrap();
        let recipe = Recipe { mixture, ..Recipe::new(space, space.inradius() / (2.5 + seed as f64 / 2.0), seed) };
        let mut parking = recipe.start().unwrap();
        loop {
            check(&parking, &mut seen, &format!("{space}, seed {seed}, {} discs", parking.len()));
            if parking.park_one().is_none() {
                break;
            }
        }
    }
    let bands = [RegionKind::Annulus, RegionKind::Strip, RegionKind::Moebius];
    assert!(bands.iter().all(|&kind| seen[kind as usize] >= 5), "{seen:?}");
}

#[test]
fn so_is_one_that_was_made_by_hand() {
    let mut seen = [0; RegionKind::ALL.len()];
    let folders = ["regions", "rectangles", "mixtures"].map(|name| std::fs::read_dir(format!("tests/data/{name}")));
    for path in folders.into_iter().flatten().flatten().map(|entry| entry.unwrap().path()) {
        if !path.ends_with("expected.json") {
            check(&files::open(&path, &Default::default()).unwrap().parking, &mut seen, &path.display().to_string());
        }
    }
    assert!(seen.iter().sum::<usize>() > 10, "{seen:?}");
}

#[test]
fn a_band_starts_from_its_place_on_the_surface() {
    let parking =
        files::open("tests/data/regions/projective-moebius.json".as_ref(), &Default::default()).unwrap().parking;
    let (survey, space) = (parking.survey(), parking.space());
    let region = survey.largest(RegionKind::Moebius).unwrap();
    let band = Solid::relaxing(Arc::new(Paper::of(space, &survey, region).unwrap()), 0.0);
    let p = space.tile().fold(region.deepest);
    let [here, there]: [DVec3; 2] = [band, Solid::glued(space, 1.0)].map(|solid| solid.place(p).unwrap().position);
    assert!(here.distance(there) < 0.01, "{here} is not {there}");
}
