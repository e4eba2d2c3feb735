//! The commands draw a cluster in every format, and refuse a parking that has none.

use std::fs;

use tempfile::tempdir;

use crate::{assert_fails, discpark, json, succeed};

#[test]
fn a_cluster_is_saved_with_its_discs_and_drawn_in_every_format() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    succeed(folder, "park --space sphere:2 --ratio 4 --seed 1 --view cluster -o a.json");
    for name in ["a.png", "a.svg", "a.pdf", "a.gif"] {
        succeed(folder, &format!("render a.json --size 80 --crop -o {name}"));
        let cluster = fs::read(folder.join(name)).unwrap();
        succeed(folder, &format!("render a.json --size 80 --crop --view solid -o {name}"));
        assert_ne!(cluster, fs::read(folder.join(name)).unwrap(), "{name}");
    }
}

#[test]
fn a_parking_with_no_cluster_is_refused_with_the_cause() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for (run, cause) in [
        ("projective --ratio 4", "needs a sphere"),
        ("sphere --ratio 2", "no ball"),
        ("sphere --ratio 1.2", "no ball"),
        ("sphere --ratio 2.1", "100 times"),
        ("sphere --ratio 5000", "40,000 balls"),
    ] {
        assert_fails(&mut discpark(folder, &format!("park --space {run} --view cluster -o a.png")), 2, cause);
    }
    let mut file = json(folder, "park --space square --ratio 3 --view solid");
    file["view"]["panes"] = "cluster".into();
    fs::write(folder.join("a.json"), file.to_string()).unwrap();
    assert_fails(&mut discpark(folder, "render a.json -o a.png"), 2, "needs a sphere");
    succeed(folder, "render a.json --view map --size 80 -o a.png");
}
