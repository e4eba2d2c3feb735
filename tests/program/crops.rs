//! Measured discs are judged as the noisy crop that they are, and walls can stop rims.

use std::{fs, path::Path};

use serde_json::Value;
use tempfile::tempdir;

use crate::{assert_fails, discpark, json, succeed};

fn centres(parking: &Value) -> Vec<[f64; 2]> {
    let centres = parking["centres"].as_array().unwrap().iter();
    centres.map(|centre| [0, 1].map(|axis| centre[axis].as_f64().unwrap())).collect()
}

/// Writes the part of a parking that a field of 24 by 18 shows, with each coordinate moved by up to `shake`.
fn write_crop(folder: &Path, shake: f64) {
    let whole = centres(&json(folder, "park --space torus:40x40 --radius 0.5 --seed 1"));
    let shaken =
        |(&[x, y], i): (&[f64; 2], u32)| [x + shake * f64::from(7 * i).sin(), y + shake * f64::from(11 * i).sin()];
    let seen = whole.iter().zip(0..).map(shaken).filter(|[x, y]| (5.0..29.0).contains(x) && (5.0..23.0).contains(y));
    let rows: String = seen.map(|[x, y]| format!("{},{}\n", x - 5.0, y - 5.0)).collect();
    fs::write(folder.join("a.csv"), format!("x,y\n{rows}")).unwrap();
}

#[test]
fn a_noisy_crop_is_complete_and_keeps_its_field_and_noise_in_a_file() {
    let folder = tempdir().unwrap();
    let (folder, flags) = (folder.path(), "a.csv --space field:24x18 --radius 0.5");
    write_crop(folder, 0.0);
    let exact = json(folder, &format!("inspect {flags} --compare --json"));
    assert!(exact["complete"] == true && exact["comparison"]["verdict"] == "could-be-complete", "{exact}");
    assert!(exact.get("overlaps").is_none() && exact["covering_radius"].as_f64().unwrap() < 1.0);

    write_crop(folder, 0.03 * 2f64.sqrt());
    assert_fails(&mut discpark(folder, &format!("inspect {flags}")), 2, "--noise");
    let noisy = json(folder, &format!("inspect {flags} --noise 0.03 --compare --json"));
    assert!(noisy["complete"] == true && noisy["comparison"]["verdict"] == "could-be-complete", "{noisy}");
    assert!(noisy["overlaps"]["pairs"].as_u64().unwrap() > 10 && noisy["regions"].as_array().unwrap().is_empty());

    succeed(folder, &format!("park --from {flags} --noise 0.03 --stop-after 0 -o a.json"));
    assert_eq!(json(folder, "inspect a.json --compare --json"), noisy);
    succeed(folder, "park --from a.json --stop-after 0 -o a.xyz");
    assert_eq!(json(folder, "inspect a.xyz --json")["noise"], 0.03);
    for (arguments, cause) in [
        ("inspect a.csv --space field:24x18 --noise 0.03", "--radius"),
        ("inspect a.json --noise -1", "standard deviation"),
        ("inspect a.json --noise 3", "a quarter"),
        ("inspect a.json --inside", "no walls"),
        ("park --space field:24x18", "torus"),
        ("sweep --space field:24x18 --ratio 3 --samples 1", "torus"),
        ("park --noise 0.1", "none was given"),
    ] {
        assert_fails(&mut discpark(folder, arguments), 2, cause);
    }
}

#[test]
fn measured_sizes_may_overlap_a_little_and_a_radius_overrides_them() {
    let folder = tempdir().unwrap();
    let (folder, inspect) = (folder.path(), "inspect a.csv --space box:10x6 --json");
    fs::write(folder.join("a.csv"), "x,y,diameter\n2,2,2.1\n4,2,2.2\n8,4,1\n").unwrap();
    let report = json(folder, inspect);
    assert!(report["overlaps"]["pairs"] == 1 && report["least_distance"] == 2.0, "{report}");
    assert!((report["overlaps"]["deepest"].as_f64().unwrap() - 0.15).abs() < 1e-12);
    succeed(folder, "park --from a.csv --space box:10x6 -o a.json");
    assert_eq!(json(folder, "inspect a.json --json")["complete"], true);
    let filled = json(folder, "park --from a.csv --space box:10x6 --radius 0.3 --stop-after 4");
    assert_eq!(filled["radii"], serde_json::json!([1.05, 1.1, 0.5, 0.3]));

    fs::write(folder.join("a.csv"), "x,y,diameter\n2,2,3.1\n4,2,3.2\n8,4,1\n").unwrap();
    assert_fails(&mut discpark(folder, inspect), 2, "row 2 and row 3");
    let equal = json(folder, &format!("{inspect} --radius 0.5"));
    assert!((equal["density"].as_f64().unwrap() - 0.75 * std::f64::consts::PI / 60.0).abs() < 1e-12);
}

#[test]
fn a_table_that_could_be_misread_is_refused_or_read_as_it_was_meant() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let write = |heading: &str, row: &dyn Fn(u32, f64, f64) -> String| {
        let rows = (0..24).map(|i| row(i, 0.5 + f64::from(i * 37 % 97), 0.25 + f64::from(i * 53 % 89)) + "\n");
        fs::write(folder.join("a.csv"), heading.to_owned() + &rows.collect::<String>()).unwrap();
    };
    let inspect = |flags: &str| format!("inspect a.csv --space box:100x100 --json {flags}");
    let is_refused = |cause| assert_fails(&mut discpark(folder, &inspect("")), 2, cause);
    let discs = |flags| json(folder, &inspect(flags))["discs"].clone();

    write(" ,X,Y\n", &|i, x, y| format!("{},{x},{y}", i % 12 + 1));
    is_refused("counts afresh");
    assert_eq!(discs("--where 1=*"), 24);
    write("Label,X,Y\n", &|i, x, y| format!("s.tif:{i:04}-0010:{},{x},{y}", i / 12 + 1));
    is_refused("Label=s.tif:1");
    assert_eq!(discs("--where Label=s.tif:1"), 12);
    write("POSITION_X,POSITION_Y,POSITION_T\n", &|i, x, y| format!("{x},{y},{}", i / 12));
    is_refused("--at-frame");
    write("", &|i, _, y| format!("{} {y} 0.{}1", 10 + i % 5 * 20, i + 1));
    is_refused("may be x or a label");
    write("100.5 100.5\n", &|_, x, y| format!("{x} {y}"));
    is_refused("--skip-rows");
    write("x,y\n\"1,250\",\"1,300\"\n", &|i, _, _| format!("{i},{i}"));
    is_refused("1,250");
    write("id,x,y\n#100002,12,40\n", &|i, x, y| format!("{},{x},{y}", 100_003 + i));
    assert_eq!(discs(""), 24);
    write("24\nlattice = fcc\n", &|_, x, y| format!("X {x} {y} 0"));
    assert_eq!(discs(""), 24);
    write("x,y,z\n", &|_, x, y| format!("{x},5,{y}"));
    assert!(json(folder, &inspect("--origin 0 5 0")).get("origin").is_none());
}

#[test]
fn a_box_has_the_coverage_asked_for_inside_it_and_its_files_remember_the_walls() {
    let folder = tempdir().unwrap();
    let (folder, park) = (folder.path(), "park --space box:20x12 --inside --radius 0.5 --seed 1");
    let parking = json(folder, &format!("{park} --coverage 40%"));
    assert!(parking["space"] == "box:20x12" && parking["inside"] == true && parking["version"] == 3);
    let is_inside = |&[x, y]: &[f64; 2]| (0.5..=19.5).contains(&x) && (0.5..=11.5).contains(&y);
    assert!(centres(&parking).iter().all(is_inside) && centres(&parking).len() == 123);

    for (name, flags) in [("a.json", ""), ("a.xyz", "--space box:20x12"), ("a.csv", "--space box:20x12 --inside")] {
        succeed(folder, &format!("{park} -o {name}"));
        let report = json(folder, &format!("inspect {name} {flags} --radius 0.5 --json"));
        assert!(report["complete"] == true && report["inside"] == true, "{name}");
    }
    assert_eq!(json(folder, "inspect a.csv --space box:20x12 --radius 0.5 --json")["complete"], false);
    succeed(folder, "park --space box:20x12 --radius 0.5 --seed 1 -o b.json");
    assert_fails(&mut discpark(folder, "inspect b.json --inside"), 2, "overhang");
    assert_fails(&mut discpark(folder, "park --space torus --inside"), 2, "no walls");

    succeed(folder, "sweep --space box:2x2 torus:2x2 --inside --ratio 1 1.5 --samples 20 -o sweep.csv");
    succeed(folder, "summary sweep.csv");
    succeed(folder, "plot sweep.csv --kind mean -o mean.svg");
    let rows = fs::read_to_string(folder.join("sweep.csv")).unwrap();
    assert!(rows.contains("box:2x2:inside,1,0,20") && rows.contains("box:2x2:inside,1.5,1,20"), "{rows}");
    succeed(folder, "park --space box:2x2 --inside --ratio 1 -o none.png");
    assert!(!centres(&json(folder, "park --space box:20x2 --inside --discs 4")).is_empty());
    fs::write(folder.join("a.csv"), "x,y\n1,1\n").unwrap();
    assert_eq!(
        json(folder, "inspect a.csv --space box:20x2 --inside --radius 0.8 --noise 0.1 --json")["complete"],
        false
    );
}
