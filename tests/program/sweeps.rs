//! `sweep`, `merge` and `plot`.

use std::{fs, process::Stdio, time::Duration};

use tempfile::tempdir;

use crate::{assert_fails, discpark, succeed, wait_for};

const SWEEP: &str = "sweep --space square --space 12,12 --log-ratio 0.5:1.5:0.25 --samples 700";

#[test]
fn threads_and_shards_do_not_change_the_result() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let whole = succeed(folder, &format!("{SWEEP} --threads 1"));
    assert_eq!(succeed(folder, &format!("{SWEEP} --threads 3")), whole);
    for shard in 1..=3 {
        succeed(folder, &format!("{SWEEP} --shard {shard}/3 -o {shard}.csv"));
    }
    let summary = succeed(folder, "merge 3.csv 1.csv 2.csv -o all.csv");
    assert_eq!(fs::read_to_string(folder.join("all.csv")).unwrap(), whole);
    assert!(summary.contains("ratio 1.6487: always 2 discs"), "{summary}");

    succeed(folder, &format!("{SWEEP} --shard 3/3 --seed 2 -o other.csv"));
    let refusals = [
        ("1.csv 3.csv", "2/3"),
        ("1.csv 2.csv 2.csv 3.csv", "repeated: 2.csv"),
        ("1.csv 2.csv other.csv", "other.csv"),
    ];
    for (shards, cause) in refusals {
        assert_fails(&mut discpark(folder, &format!("merge {shards} -o no.csv")), 2, cause);
    }
    assert!(!folder.join("no.csv").exists());

    for kind in ["counts", "mean", "density"] {
        succeed(folder, &format!("plot all.csv --kind {kind} -o plot.svg"));
        assert!(fs::read_to_string(folder.join("plot.svg")).unwrap().contains(">ratio ε/ρ</text>"));
    }
}

#[test]
fn the_seed_of_a_row_gives_that_count() {
    let folder = tempdir().unwrap();
    let table = succeed(folder.path(), "sweep --space square --ratio 2 --samples 2000");
    let seed = table.lines().find_map(|line| line.strip_prefix("square,2,3,")?.split(',').nth(1)).unwrap();
    assert_eq!(
        crate::json(folder.path(), &format!("park --space square --ratio 2 --seed {seed}"))["centres"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn a_killed_sweep_resumes() {
    let folder = tempdir().unwrap();
    let (folder, sweep) = (folder.path(), "sweep --space hexagon --ratio 2 3 150 --samples 100");
    let mut child = discpark(folder, &format!("{sweep} --threads 1 -o out.csv")).stdout(Stdio::null()).spawn().unwrap();
    while !folder.join("out.csv").exists() {
        assert!(child.try_wait().unwrap().is_none() || folder.join("out.csv").exists());
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(fs::read_to_string(folder.join("out.csv")).unwrap().contains("hexagon,2,"));

    let resumed = discpark(folder, &format!("{sweep} -o out.csv")).output().unwrap();
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("resuming"));
    assert_eq!(fs::read_to_string(folder.join("out.csv")).unwrap(), succeed(folder, sweep));
}

#[test]
fn a_sweep_outlasts_a_file_that_cannot_be_replaced() {
    let folder = tempdir().unwrap();
    let (folder, sweep) = (folder.path(), "sweep --space hexagon --ratio 2 100 110 120 --samples 60");
    let out = folder.join("out.csv");
    let mut command = discpark(folder, &format!("{sweep} --threads 1 -o out.csv"));
    let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    wait_for("the first checkpoint", || out.exists());
    // A folder in its place stands in for Windows, where an open file cannot be replaced.
    while fs::remove_file(&out).and_then(|()| fs::create_dir(&out)).is_err() {}

    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(message.matches("The sweep goes on").count(), 1, "{message}");
    assert!(output.status.code() == Some(1) && message.contains("out-2.csv"), "{message}");
    assert_eq!(fs::read_to_string(folder.join("out-2.csv")).unwrap(), succeed(folder, sweep));
}

#[test]
fn an_unfinished_sweep_of_the_first_release_keeps_its_finished_radii() {
    let folder = tempdir().unwrap();
    let released = include_str!("../data/v1/sweep.csv").replace("finished=4 rows=9", "finished=2 rows=3");
    let lines: Vec<_> = released.lines().take(5).collect();
    fs::write(folder.path().join("a.csv"), lines.join("\n")).unwrap();
    succeed(folder.path(), "sweep --space square 12,12 --ratio 2 2.5 --samples 50 -o a.csv");
    let resumed = fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert!(resumed.contains("engine=0.1.0+") && resumed.contains("finished=4"), "{resumed}");
    assert!(resumed.lines().take(5).skip(1).eq(lines[1..].iter().copied()), "{resumed}");
}
