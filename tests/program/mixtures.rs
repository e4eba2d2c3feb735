//! Unequal discs through the command line and the files.

use std::{fs, path::Path};

use tempfile::tempdir;

use crate::{assert_fails, discpark, json, succeed};

#[test]
fn every_format_carries_the_radii() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for space in ["octagon", "sphere:55", "moebius:3x2"] {
        let run = format!("park --space {space} --ratio 5 --seed 1 --mix 1:2 0.3:1");
        let whole = json(folder, &run);
        assert_eq!((&whole["version"], &whole["mix"]), (&2.into(), &"1:2 0.3:1".into()));
        for (file, flags) in
            [("a.json", String::new()), ("a.xyz", String::new()), ("a.csv", format!(" --space {space}"))]
        {
            succeed(folder, &format!("{run} -o {file}"));
            let again = json(folder, &format!("park --from {file}{flags}"));
            assert_eq!((&again["radii"], &again["centres"]), (&whole["radii"], &whole["centres"]), "{space} {file}");
            assert_eq!(json(folder, &format!("inspect --json {file}{flags}"))["complete"], true, "{space} {file}");
        }
    }
}

#[test]
fn a_smaller_probe_or_size_finds_room_in_a_complete_parking() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    succeed(folder, "park --space square --radius 0.1 --seed 1 -o a.json");
    let report = json(folder, "inspect a.json --json --probe 0");
    let uncovered = 4.0 * (1.0 - report["density"].as_f64().unwrap());
    assert!(report["complete"] == true && (report["free_area"].as_f64().unwrap() - uncovered).abs() < 1e-9);
    let filled = json(folder, "park --from a.json --mix 0.3");
    assert!(filled["radii"].as_array().unwrap().len() > 2 * report["discs"].as_u64().unwrap() as usize);
}

#[test]
fn sizes_in_turn_go_on_from_a_file_with_the_first_that_is_due() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    succeed(folder, "park --space square --ratio 10 --seed 1 --stop-after 3 -o a.json");
    succeed(folder, "park --from a.json --mix 0.5 1 --in-turn -o b.json");
    let report = json(folder, "inspect b.json --json");
    assert!(report["complete"] == true && report["regions"] == serde_json::json!([]));

    let stopped = json(folder, "park --space square --ratio 4 --seed 1 --mix 1 0.3 --in-turn --stop-after 20");
    let large = stopped["radii"].as_array().unwrap().iter().filter(|&radius| radius == 0.25).count();
    assert_eq!(stopped["turn_ends"], serde_json::json!([large]));
    fs::write(folder.join("c.json"), stopped.to_string().replace("\"turn_ends\":[", "\"turn_ends\":[0,")).unwrap();
    assert_fails(&mut discpark(folder, "inspect c.json"), 2, "turn_ends");
}

#[test]
fn stops_and_counts_allow_for_the_sizes() {
    let run = "park --space square --seed 1 --mix 1:1 0.5:3";
    let stopped = json(Path::new("."), &format!("{run} --radius 0.05 --coverage 0.4"));
    assert!((0.4..0.402).contains(&stopped["density"].as_f64().unwrap()));
    let count = json(Path::new("."), &format!("{run} --discs 2000"))["centres"].as_array().unwrap().len();
    assert!((1900..2100).contains(&count), "{count}");
    let walled = json(Path::new("."), "park --space box:100x1 --seed 1 --mix 1:1 0.5:3 --discs 2000");
    assert!((1900..2100).contains(&walled["centres"].as_array().unwrap().len()));
}

#[test]
fn a_column_of_unequal_radii_is_used() {
    let report = json(Path::new("tests/data/tables"), "inspect x-y-r-mixed.csv --space torus:1x1 --json");
    assert!((report["density"].as_f64().unwrap() - 0.3107).abs() < 5e-5);
}

#[test]
fn bad_sizes_are_refused() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let file = |radii| {
        format!(
            r#"{{"format": "discpark", "version": 2, "space": "square", "radius": 0.1, "radii": {radii}, "centres": [[0, 0], [0.5, 0]]}}"#
        )
    };
    for (radii, cause) in [("[0.1]", "1 entries"), ("[0.1, -1]", "centre 2"), ("[0.45, 0.06]", "overlap")] {
        fs::write(folder.join("a.json"), file(radii)).unwrap();
        assert_fails(&mut discpark(folder, "inspect a.json"), 2, cause);
    }
    assert_fails(&mut discpark(folder, "park --mix 1:1 0.01:1"), 2, "50 to 1");
    assert_fails(&mut discpark(folder, "park --in-turn"), 2, "--mix");
    assert_fails(&mut discpark(folder, "inspect a.json --probe -1"), 2, "negative");
}

#[test]
fn shards_of_a_mixture_add_up_to_the_whole() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let sweep = "sweep --space sphere square --ratio 3.4 --samples 200 --mix 1:1 0.6:1";
    let summary = succeed(folder, &format!("{sweep} -o whole.csv"));
    assert_eq!(summary.matches("size 0.6").count(), 2, "{summary}");
    (1..=2).for_each(|shard| _ = succeed(folder, &format!("{sweep} --shard {shard}/2 -o {shard}.csv")));
    succeed(folder, "merge 1.csv 2.csv -o sum.csv");
    assert_eq!(fs::read(folder.join("sum.csv")).unwrap(), fs::read(folder.join("whole.csv")).unwrap());
}
