//! These tests check that each mesh really is the surface that it stands for.

use std::collections::{HashMap, HashSet};

use glam::DMat3;
use rand::SeedableRng;

use super::*;
use crate::{
    geometry::Projection,
    space::{Gluing, Rectangle},
};

/// For each vertex, the first one that is the same point of the surface.
fn welded(space: Space, mesh: &Mesh) -> Vec<u32> {
    let tile = space.tile();
    let on_rim = |&vertex: &usize| tile.edges.iter().any(|edge| edge.normal.dot(mesh.points[vertex]).abs() < 1e-9);
    let rim: Vec<_> = (0..mesh.points.len()).filter(on_rim).collect();
    let mut first: Vec<_> = (0..mesh.points.len() as u32).collect();
    for &vertex in &rim {
        let p = mesh.points[vertex];
        let copies: Vec<_> = tile.tiles_near(p, 1e-4).iter().map(|copy| copy.inverse() * p).collect();
        let is_copy = |other: &&usize| copies.iter().any(|copy| copy.distance(mesh.points[**other]) < 1e-5);
        first[vertex] = *rim.iter().find(is_copy).unwrap() as u32;
    }
    first
}

#[test]
fn each_mesh_closes_up_into_its_surface() {
    for space in Space::samples() {
        let solid = Solid::glued(space, 1.0);
        let Part { mesh, places } = &solid.parts[0];
        assert!(places.len() < 1 << 16);
        let first = welded(space, mesh);
        for (vertex, &twin) in first.iter().enumerate() {
            let [a, b] = [vertex, twin as usize].map(|vertex| places[vertex]);
            assert!(
                a.position.distance(b.position) < 1e-6,
                "{space}: glued points are apart at {}",
                mesh.points[vertex]
            );
            assert!(a.normal.dot(b.normal).abs() > 0.9999, "{space}: a crease at {}", mesh.points[vertex]);
        }
        let mut sides: HashMap<[u32; 2], Vec<bool>> = HashMap::new();
        for [a, b, c] in mesh.triangles.iter().map(|corners| corners.map(|vertex| first[vertex as usize])) {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                sides.entry([from.min(to), from.max(to)]).or_default().push(from < to);
            }
        }
        let tile = space.tile();
        let is_end = |&end: &u32| tile.walls().any(|(_, wall)| wall.normal.dot(mesh.points[end as usize]).abs() < 1e-9);
        let is_closed =
            |(side, uses): (&[u32; 2], &Vec<bool>)| uses.len() == 2 || (uses.len() == 1 && side.iter().all(is_end));
        assert!(sides.iter().all(is_closed), "{space} is not closed");
        let euler = first.iter().collect::<HashSet<_>>().len() + mesh.triangles.len();
        assert_eq!(euler as i64 - sides.len() as i64, space.tile().euler(), "{space}");
        // The open tile is oriented, so the glued surface is orientable just if each side is run through once in each
        // direction.
        assert_eq!(sides.values().all(|uses| uses.len() == 1 || uses[0] != uses[1]), tile.is_orientable(), "{space}");
    }
}

#[test]
fn no_triangle_is_turned_over_in_the_tile() {
    for space in Space::samples() {
        let solid = Solid::glued(space, 1.0);
        let Part { mesh, places } = &solid.parts[0];
        let (mut area, mut turned) = (0.0, 0.0);
        for corners in &mesh.triangles {
            let [a, b, c] = corners.map(|vertex| mesh.points[vertex as usize]);
            assert!(DMat3::from_cols(a, b, c).determinant() > 0.0, "{space}");
            let [a, b, c] = corners.map(|vertex| places[vertex as usize]);
            let facing = (b.position - a.position).cross(c.position - a.position).dot(a.normal + b.normal + c.normal);
            area += facing.abs();
            turned -= facing.min(0.0);
        }
        // In space, the pretzels with four and five holes have a few slivers that lie under their neighbours.
        let allowed = if space.tile().euler() > -6 { 0.0 } else { 1e-3 * area };
        assert!(turned <= allowed, "{space}: {turned} of {area}");
    }
}

#[test]
fn no_shape_stretches_its_discs_beyond_recognition() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for space in Space::tilings().chain(Gluing::ALL.map(|gluing| Rectangle::usual(gluing).space())) {
        let (solid, tile) = (Solid::glued(space, 1.0), space.tile());
        let k = tile.curvature;
        let (mut sizes, mut shapes) = (Vec::new(), Vec::new());
        for _ in 0..2000 {
            let frame = crate::geometry::Isometry::translation(k, tile.sample(&mut rng));
            let at = |distance, angle| solid.place(tile.fold(frame * k.polar(distance, angle))).unwrap().position;
            let widths = (0..12).map(|i| f64::from(i) * 0.2618).map(|angle| at(0.02, angle).distance(at(-0.02, angle)));
            let (least, most) = (widths.clone().fold(f64::INFINITY, f64::min), widths.fold(0.0, f64::max));
            sizes.push((least * most).sqrt());
            shapes.push(most / least);
        }
        sizes.sort_by(f64::total_cmp);
        shapes.sort_by(f64::total_cmp);
        // A tear or a fold would show as a huge or a flattened disc.
        let (largest, usual_elongation) = (sizes[1999] / sizes[1000], shapes[1000]);
        assert!(largest < 6.0 && usual_elongation < 4.0, "{space}: {largest} {usual_elongation}");
    }
}

#[test]
fn gluing_starts_from_the_flat_tile_and_never_jumps() {
    for space in Space::small_samples().filter(|space| space.tile().has_edges()) {
        let positions =
            |share| Solid::glued(space, share).parts.remove(0).places.into_iter().map(|place| place.position);
        let flat: Vec<_> = positions(0.0).collect();
        let charts: Vec<_> = prepared(space).1.points.iter().map(|&p| Projection::Stereographic.project(p)).collect();
        let rim = charts.iter().map(|chart| chart.length()).fold(0.0, f64::max);
        assert!(flat.iter().zip(&charts).all(|(at, chart)| at.distance((*chart / rim).extend(0.0)) < 1e-3), "{space}");
        // The moves of a stage begin and end at tenths of it.
        let stages = stages::stage_count(&space.tile()).max(1);
        let (tenths, moment) = (10 * stages, 2e-5 / stages as f64);
        for share in (0..=tenths).map(|tenth| tenth as f64 / tenths as f64) {
            let [before, after] = [share - moment, share + moment].map(|share| positions(share.clamp(0.0, 1.0)));
            let leap = before.zip(after).map(|(a, b)| a.distance(b));
            assert!(leap.fold(0.0, f64::max) < 0.002, "{space} at {share}");
        }
    }
}

#[test]
fn each_stage_closes_its_own_pair_and_leaves_the_later_ones_open() {
    for space in Space::NAMED.into_iter().chain(Gluing::ALL.map(|gluing| Rectangle::usual(gluing).space())) {
        let (tile, mut share) = (space.tile(), 0.0);
        let (k, pairs) = (tile.curvature, stages::pair_count(&tile));
        for stage in 0..stages::stage_count(&tile) {
            share = stages::next_rest(&tile, share);
            assert_eq!(stages::Moment::at(&tile, share).stage, stage);
            let solid = Solid::glued(space, share);
            for pair in (0..pairs).filter(|&pair| !tile.edges[pair % tile.edges.len()].is_wall) {
                let edge = &tile.edges[pair % tile.edges.len()];
                let middle = match tile.vertices.get(pair..pair + 2) {
                    Some(&[from, to]) => k.normalise(from + to).unwrap(),
                    _ => k.polar(tile.inradius, std::f64::consts::PI * pair as f64 / pairs as f64),
                };
                let [here, there] = [middle, edge.back * middle].map(|p| solid.place(p).unwrap().position);
                let gap = here.distance(there);
                let is_closed = stages::stage_of(&tile, pair) <= stage;
                assert!(if is_closed { gap < 1e-5 } else { gap > 0.05 }, "{space}, stage {stage}, pair {pair}: {gap}");
            }
        }
    }
}

#[test]
fn a_models_ray_is_straight() {
    for k in [crate::geometry::Curvature::Positive, crate::geometry::Curvature::Negative] {
        let model = Model::new(k, Projection::Stereographic).unwrap();
        let ([on_surface, on_map], pole) = (model.ray(k.polar(1.3, 0.7)), model.pole().unwrap());
        assert!((on_surface - pole).cross(on_map - pole).length() < 1e-12);
    }
}
