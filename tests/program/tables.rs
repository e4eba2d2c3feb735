//! `inspect` on tables as other programs write them. The right values are from SciPy's Voronoi diagram and convex hull.

use std::{fs, path::Path};

use serde_json::Value;
use tempfile::tempdir;

use crate::{assert_fails, discpark, json, succeed};

const FOLDER: &str = "tests/data/tables";

fn notes(folder: &Path, arguments: &str) -> String {
    String::from_utf8(discpark(folder, arguments).output().unwrap().stderr).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn each_layout_gives_the_right_values_and_says_how_it_was_read() {
    let folder = Path::new(FOLDER);
    let cases: Vec<Value> = serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert_eq!(cases.len(), 19);
    for case in cases {
        let arguments = format!("inspect --json {} {}", case["file"].as_str().unwrap(), case["args"].as_str().unwrap());
        let report = json(folder, &arguments);
        assert_eq!(report["discs"], case["discs"], "{arguments}");
        for key in ["least_distance", "covering_radius"] {
            assert!((number(&report[key]) / number(&case[key]) - 1.0).abs() < 1e-9, "{arguments}: {}", report[key]);
        }
        let notes = notes(folder, &arguments);
        assert!(["column", "space", "radius"].iter().all(|word| notes.contains(word)), "{notes}");
        assert!(!notes.contains("the points"), "{notes}");
    }
}

#[test]
fn fitted_spheres_poincare_discs_and_a_forgotten_box() {
    let folder = Path::new(FOLDER);
    let fitted = json(folder, "inspect sphere-off-centre.csv --json --space sphere:fit");
    let radius: f64 = fitted["space"].as_str().unwrap().strip_prefix("sphere:").unwrap().parse().unwrap();
    let found = [number(&fitted["origin"][0]), number(&fitted["origin"][1]), number(&fitted["origin"][2]), radius];
    assert!(
        found.into_iter().zip([299.9, 210.0, 95.0, 55.0]).all(|(found, right)| (found - right).abs() < 0.06),
        "{found:?}"
    );

    let hyperbolic = json(folder, "inspect poincare.txt --json --space octagon --radius 0.3 --columns u v");
    assert!(hyperbolic["discs"] == 4 && (number(&hyperbolic["free_area"]) - 8.14).abs() < 0.02);

    let note = notes(folder, "inspect unit-square.txt --space square --radius 0.12");
    assert!(note.contains("only [0, 1]²") && note.contains("--box 1"), "{note}");
}

#[test]
fn a_doubt_names_the_flag_that_settles_it() {
    let cases = [
        ("tracks-two-frames.csv --space box:500x500", "--at-frame"),
        ("tracks-two-frames.csv --space box:500x500 --at-frame 2", "frames 0 and 1"),
        ("poincare.txt --space octagon", "--columns u v"),
        ("rectangle-2x1.txt", "--space torus:2x1"),
        ("type-xyz-with-box.xyz", "--space torus:10x10"),
        ("index-x-y.txt --space box:1x1", "--origin -0.5 -0.5"),
        ("index-x-y.txt --space torus:1x1 --columns x y", "the table has 3"),
        ("sphere-off-centre.csv --space sphere:55", "sphere:fit"),
        ("sphere-radius-55.csv --space sphere", "sphere:fit"),
        ("walled-complete.txt --space torus:1x1 --radius 0.12", "only across a glued edge"),
        ("space-headings.txt --box 10 --radius 1.3", "largest radius that fits is 1.20124"),
    ];
    for (arguments, cause) in cases {
        assert_fails(&mut discpark(Path::new(FOLDER), &format!("inspect {arguments}")), 2, cause);
    }
}

#[test]
fn a_sample_is_set_beside_true_parkings() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    succeed(folder, "park --space moebius:30x20 --radius 1 --seed 1 -o true.csv");
    let report = json(folder, "inspect true.csv --space moebius:30x20 --radius 1 --json --compare=50 --plot g.svg");
    assert_eq!(
        (&report["comparison"]["verdict"], &report["comparison"]["runs"]),
        (&"could-be-complete".into(), &50.into())
    );
    assert!(fs::read_to_string(folder.join("g.svg")).unwrap().contains("<svg"));
}

#[test]
fn a_file_of_another_kind_is_named_for_what_it_is() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.csv"), "x,y,frequency\n0.1,0.2,5\n0.6,0.7,3\n").unwrap();
    assert_eq!(json(folder.path(), "inspect a.csv --space torus:1x1 --json")["discs"], 2);
    assert_fails(&mut discpark(folder.path(), "summary a.csv"), 2, "not a sweep file");
    let cases = [
        ("inspect sweep.csv --space box:100x100", "it is a sweep"),
        ("park --from lesson.toml", "it is a lesson"),
        ("summary parking.json", "it is a parking file"),
    ];
    for (arguments, cause) in cases {
        assert_fails(&mut discpark(Path::new("tests/data/v1"), arguments), 2, cause);
    }
}
