//! `arrange`, the plate of packings, and sizes given as those of balls.

use std::{f64::consts::FRAC_PI_4, fs};

use tempfile::tempdir;

use crate::{assert_fails, discpark, json, succeed};

#[test]
fn an_arrangement_is_a_parking_that_is_called_the_best_found() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for (flags, radius) in [
        ("--space sphere:2 --discs 6 --goal packing", 2.0 * FRAC_PI_4),
        ("--space box:10x10 --inside --discs 4 --goal packing", 2.5),
        ("--space box:10x10 --discs 4 --goal covering", 12.5f64.sqrt() / 2.0),
    ] {
        let output = discpark(folder, &format!("arrange {flags} -o best.json")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.stdout.is_empty() && message.starts_with("best found") && !message.contains("optim"),
            "{message}"
        );
        let parking = discpark::Parking::open(folder.join("best.json")).unwrap();
        assert!((parking.radius() - radius).abs() < 1e-9 && parking.is_complete(), "{flags}");
        assert_eq!(succeed(folder, &format!("arrange {flags}")), fs::read_to_string(folder.join("best.json")).unwrap());
    }
    for (flags, cause) in [
        ("--space sphere --discs 61 --goal packing", "from 1 to 60"),
        ("--space box:9x1 --discs 2 --goal covering", "give more discs"),
        ("--space octagon --discs 60 --goal packing --view cluster", "needs a sphere"),
        ("--space sphere --discs 2 --goal packing --view cluster", "the cluster view"),
        ("--space sphere --inside --discs 2 --goal packing", "has no walls"),
        ("--space sphere --discs 60 --goal packing -o best.doc", "best.doc"),
    ] {
        assert_fails(&mut discpark(folder, &format!("arrange {flags}")), 2, cause);
    }
}

#[test]
fn the_plate_of_packings_has_the_known_ones() {
    let folder = tempdir().unwrap();
    succeed(folder.path(), "plate packings --size 300 -o plate.svg");
    let plate = fs::read_to_string(folder.path().join("plate.svg")).unwrap();
    let known =
        ["projective: 3 at ratio 2", "hexagon: 2 at ratio 1.732", "square: 2 at ratio 1.414", "octagon: 6 at ratio 2"];
    assert!(known.iter().all(|caption| plate.contains(caption)) && plate.matches(" at ratio ").count() == 24);
}

#[test]
fn a_size_ratio_serves_runs_tables_sweeps_and_plots_on_spheres_alone() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    assert_eq!(json(folder, "park --size-ratio 1+sqrt(2)")["radius"], FRAC_PI_4);
    fs::write(folder.join("poles.txt"), "0 0 2\n0 0 -2\n").unwrap();
    assert_eq!(
        json(folder, "inspect poles.txt --space sphere:2 --size-ratio 1+sqrt(2) --json")["radius"],
        2.0 * FRAC_PI_4
    );

    let summary = succeed(folder, "sweep --size-ratio 2 1+sqrt(2) 3 --samples 200 -o balls.csv");
    assert!(summary.contains("size ratio") && summary.contains("ratio 4: always 4 discs"), "{summary}");
    succeed(folder, "plot balls.csv --kind counts --axis size-ratio -o balls.svg");
    let plot = fs::read_to_string(folder.join("balls.svg")).unwrap();
    assert!(
        ["size ratio, ball to core", "most (best found)", "fewest (best found)"]
            .iter()
            .all(|words| plot.contains(words))
    );

    succeed(folder, "sweep --space square --ratio 3 4 --samples 5 -o flat.csv");
    for (arguments, cause) in [
        ("park --space square --size-ratio 2", "balls on a sphere"),
        ("park --size-ratio -1", "positive"),
        ("park --size-ratio 1 --radius 0.3", "cannot be used with"),
        ("sweep --space all --size-ratio 2 --samples 1", "balls on a sphere"),
        ("plot flat.csv --kind mean --axis size-ratio -o flat.svg", "only discs on a sphere"),
    ] {
        assert_fails(&mut discpark(folder, arguments), 2, cause);
    }
}
