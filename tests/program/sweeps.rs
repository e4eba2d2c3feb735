//! `sweep`, `merge` and `plot`.

use std::{
    fs,
    ops::ControlFlow,
    path::Path,
    process::{Child, Stdio},
};

use discpark::{Space, sweep_with_progress};
use tempfile::tempdir;

use crate::{assert_fails, discpark, succeed, wait_for};

const SWEEP: &str = "sweep --space square --space 12,12 --log-ratio 0.5:1.5:0.25 --samples 700";
/// This sweep has one radius, and is long enough to be interrupted well before its end.
const LONG: &str = "sweep --space square --ratio 20 --samples 20000";

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn words(flags: &str) -> Vec<&str> {
    flags.split(' ').collect()
}

fn names(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| !name.starts_with('.')).collect()
}

/// Starts a sweep and waits for its first checkpoint, which is a new file. Returns the process and that file's name.
fn start_until_saved(folder: &Path, arguments: &str) -> (Child, String) {
    let before = names(folder);
    let child = discpark(folder, arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let new_name = || names(folder).into_iter().find(|name| !before.contains(name));
    wait_for("the first checkpoint", || new_name().is_some());
    (child, new_name().unwrap())
}

/// Runs a sweep that must find earlier work, and returns its messages.
fn resume(folder: &Path, arguments: &str) -> String {
    let output = discpark(folder, arguments).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && message.contains("resuming"), "{message}");
    message
}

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
    for shard in ["1/", "1", "3/2", "a/b"] {
        assert_fails(&mut discpark(folder, &format!("{SWEEP} --shard {shard}")), 2, "I/N with I from 1 to N");
    }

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
fn radii_give_the_sweep_of_their_ratios_on_each_space() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let sweep = |arguments: &str| succeed(folder, &format!("sweep --samples 60 {arguments}"));
    assert_eq!(sweep("--space square --radius 0,25 0.5 --radius 1"), sweep("--space square --ratio 1 2 4"));
    assert_eq!(sweep("--space square --log-radius -1:0:1"), sweep("--space square --radius exp(-1) 1"));

    let radii = "--space sphere box:8x6 --radius pi/4 1.5";
    let whole = sweep(radii);
    assert!(whole.contains("\nsphere,4,4,60,") && whole.contains("\nbox:8x6,2,"), "{whole}");
    (1..=2).for_each(|shard| drop(sweep(&format!("{radii} --shard {shard}/2 -o {shard}.csv"))));
    let summary = succeed(folder, "merge 1.csv 2.csv -o all.csv");
    assert_eq!(read(folder, "all.csv"), whole);
    assert_eq!(summary.lines().filter(|line| line.contains(" 1.5 ")).count(), 2, "{summary}");
    resume(folder, &format!("sweep --samples 60 {radii} -o all.csv"));
    succeed(folder, "plot all.csv --kind density -o plot.svg");
    assert!(read(folder, "plot.svg").contains("box 8 × 6"));

    let refusals = [("--radius 2", "the most is 1"), ("--radius 0", "positive"), ("--radius 1 --ratio 1", "--ratio")];
    for (sizes, cause) in refusals.into_iter().chain([("--radius 1e-9", "limit"), ("", "--radius")]) {
        assert_fails(&mut discpark(folder, &format!("sweep --space square --samples 1 {sizes}")), 2, cause);
    }
}

#[test]
fn a_number_that_could_be_thousands_is_refused_wherever_it_is_typed() {
    let commands = [
        "park --ratio 12,500",
        "park --space box:12,500x20",
        "park --space torus:20x12,500+1",
        "park --space sphere:12,500",
        "park --mix 1 0.5:12,500",
        "park --n-coarse 12,500",
        "park --size 100x12,500",
        "sweep --space square --samples 1 --ratio 2 12,500",
        "sweep --space square --samples 1 --radius 12,500",
        "sweep --space square --samples 1 --log-ratio 0:1:12,500",
        "sweep --space square --ratio 2 --samples 12,500",
        "sweep --space square --ratio 2 --samples 1 --shard 1/12,500",
        "hypersphere --dimension 3 --samples 1 --seed 12,500",
    ];
    for arguments in commands {
        assert_fails(&mut discpark(Path::new("."), arguments), 2, "12.5 or 12500");
    }
}

#[test]
fn a_killed_sweep_of_one_radius_resumes_to_the_same_result() {
    for further in ["", "--shard 2/2 --mix 1 0.8"] {
        let folder = tempdir().unwrap();
        let (folder, sweep) = (folder.path(), format!("{LONG} {further}"));
        let (mut child, name) = start_until_saved(folder, &format!("{sweep} --threads 2 -o out.csv"));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(name == "out.csv" && read(folder, &name).contains("finished=0 begun="));
        assert_fails(&mut discpark(folder, &format!("{sweep} --seed 2 -o out.csv")), 2, "unfinished sweep with seed 1");
        assert!(resume(folder, &format!("{sweep} --threads 3 -o out.csv")).contains("samples of the next"));
        assert_eq!(read(folder, "out.csv"), succeed(folder, &sweep));
    }
}

#[test]
#[cfg(unix)]
fn a_finished_file_stays_until_the_new_sweep_is_complete() {
    use std::os::unix::process::ExitStatusExt;
    /// The name of the spare file follows from this sweep.
    const NAMED: &str = "sweep --space square --ratio 20 --samples 8000";
    let whole = succeed(Path::new("."), NAMED);
    for (signal, number) in [("INT", 2), ("KILL", 9)] {
        let folder = tempdir().unwrap();
        let (folder, short) = (folder.path(), format!("{SWEEP} -o out.csv"));
        succeed(folder, &short);
        let old = read(folder, "out.csv");
        let (child, spare) = start_until_saved(folder, &format!("{NAMED} --threads 1 -o out.csv"));
        // Later releases must find the work under this very name.
        assert_eq!(spare, "out.csv.unfinished-f149e6fc");
        crate::send_signal(&child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), read(folder, "out.csv")), (Some(number), old));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(signal == "KILL" || message.contains(&format!("kept in {spare}, and the same command")), "{message}");

        // Another sweep to the same name is not hindered by the interrupted work, and leaves it alone.
        succeed(folder, &format!("{short} --seed 2"));
        assert!(succeed(folder, &format!("summary {spare}")).contains("square"));
        assert!(resume(folder, &format!("{NAMED} -o out.csv")).contains(&spare));
        assert_eq!(read(folder, "out.csv"), whole);
        assert_eq!(names(folder), ["out.csv"]);
    }
}

#[test]
fn a_sweep_that_appears_at_the_output_meanwhile_stays() {
    let whole = succeed(Path::new("."), LONG);
    for other in ["tests/data/v2/sweep-interrupted.csv", "tests/data/v2/sweep.csv"] {
        let folder = tempdir().unwrap();
        let folder = folder.path();
        succeed(folder, &format!("{SWEEP} -o out.csv"));
        let (child, _) = start_until_saved(folder, &format!("{LONG} --threads 1 -o out.csv"));
        fs::copy(other, folder.join("out.csv")).unwrap();
        let output = child.wait_with_output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("is in out-2.csv"), "{message}");
        assert_eq!(read(folder, "out.csv"), read(Path::new("."), other));
        assert_eq!(read(folder, "out-2.csv"), whole);
    }
}

/// Interrupts a sweep once it has worked for `ticks` hundredths of a second of processor time, which the load on the
/// machine does not change. Returns its messages.
#[cfg(target_os = "linux")]
fn interrupt_after(ticks: u64, folder: &Path, arguments: &str) -> String {
    let mut child = discpark(folder, arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // Ctrl-C ends the reader of a pipe too.
    drop(child.stdout.take());
    let status = |field: usize| words(&read(Path::new("/proc"), &format!("{}/stat", child.id())))[field].to_owned();
    wait_for("some work", || status(13).parse::<u64>().unwrap() >= ticks);
    crate::send_signal(&child, "INT");
    String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_during_a_large_sample_keeps_the_radii_before_it() {
    let folder = tempdir().unwrap();
    let sweep = "sweep --space square --ratio 2 3000 --samples 2 --threads 1 -o out.csv";
    let message = interrupt_after(50, folder.path(), sweep);
    assert!(message.contains("1 of 2 radii are finished. They are kept in out.csv"), "{message}");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_sweep_into_a_pipe_is_kept_in_a_file() {
    let folder = tempdir().unwrap();
    let (folder, sweep) = (folder.path(), "sweep --space square --ratio 20 --samples 1e9 --threads 1");
    let message = interrupt_after(100, folder, sweep);
    let name = names(folder).concat();
    assert!(message.contains(&format!("with -o {name} goes on")), "{message}");

    // A shorter run of the same sweep takes nothing away.
    let kept = read(folder, &name);
    interrupt_after(20, folder, sweep);
    assert_eq!(read(folder, &name), kept);
    assert!(interrupt_after(20, folder, &format!("{sweep} -o {name}")).contains("resuming"));
}

#[test]
fn samples_that_do_not_add_up_are_done_again() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let sweep = "sweep --space square --ratio 2.5 --samples 50";
    let whole = succeed(folder, sweep);
    fs::write(folder.join("a.csv"), whole.replace("finished=1", "finished=0 begun=20")).unwrap();
    succeed(folder, &format!("{sweep} -o a.csv"));
    assert_eq!(read(folder, "a.csv"), whole);
}

#[test]
fn a_sweep_outlasts_a_file_that_cannot_be_replaced() {
    let folder = tempdir().unwrap();
    let (folder, sweep) = (folder.path(), "sweep --space hexagon --ratio 2 100 110 120 --samples 600");
    let out = folder.join("out.csv");
    let (child, _) = start_until_saved(folder, &format!("{sweep} --threads 1 -o out.csv"));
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

#[test]
fn version_2_sweeps_open_whole_and_resume() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let cases = [
        ("sweep.csv", "--space hexagon torus:3x2+0.5 --ratio 2 3 --mix 1:1 0.5:3", [4, 4]),
        ("sweep-interrupted.csv", "--space torus:3x2+0.5 --ratio 2 3 120 --mix 1 0.5 --in-turn", [1, 3]),
    ];
    for (name, arguments, [finished, radii]) in cases {
        let released = read(Path::new("tests/data/v2"), name);
        fs::write(folder.join(name), &released).unwrap();
        let radii_in_summary = || succeed(folder, &format!("summary {name}")).matches("  size 0.5 ").count();
        assert_eq!(radii_in_summary(), finished);

        let message = resume(folder, &format!("sweep {arguments} --samples 6 --seed 5 -o {name}"));
        assert!(message.contains(&format!("{finished} of {radii} radii")), "{message}");
        let (resumed, old_rows) = (read(folder, name), released.split_once('\n').unwrap().1);
        let (stamp, rows) = resumed.split_once('\n').unwrap();
        assert!(stamp.contains(&format!("finished={radii} ")) && rows.starts_with(old_rows), "{resumed}");
        assert_eq!(radii_in_summary(), radii);
    }
}

#[test]
fn the_library_reports_progress_up_to_the_result_of_a_plain_sweep() {
    let (flags, mut shares) = (words("--space square sphere --ratio 3 12 --samples 1500 --seed 4"), Vec::new());
    let watched = sweep_with_progress(&flags, |share| {
        shares.push(share);
        ControlFlow::Continue(())
    });
    assert_eq!(watched.unwrap(), discpark::sweep(&[Space::SQUARE, Space::SPHERE], &[3.0, 12.0], 1500, 4).unwrap());
    assert!(shares.is_sorted() && shares[0] < 1.0 && shares.last() == Some(&1.0), "{shares:?}");
}

#[test]
fn the_library_takes_the_flags_of_the_command() {
    let sweep = |flags| sweep_with_progress(&words(flags), |_| ControlFlow::Continue(()));
    let flags = "--space box:8x6 --radius 1.5 --mix 1 0.5 --in-turn --n-coarse 20 --samples 2 --shard 2/2 --threads 1";
    let counts: Vec<_> = sweep(flags).unwrap()[0].counts().collect();
    let printed = succeed(Path::new("."), &format!("sweep {flags}"));
    assert!(matches!(counts[..], [(discs, 1)] if printed.contains(&format!("\nbox:8x6,2,{discs},1,"))), "{printed}");
    assert!(sweep("--space square --ratio 0.5 --samples 1").is_err());
    assert!(sweep("--space square --samples 1").unwrap_err().to_string().contains("--ratio"));
}

#[test]
fn a_cancelled_sweep_of_the_library_gives_its_first_samples() {
    let watch = |share| if share > 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let tallies = sweep_with_progress(&words("--space square --ratio 6 7 --samples 1e9 --seed 4"), watch).unwrap();
    let samples = tallies[0].counts().map(|(_, frequency)| frequency).sum();
    assert_eq!(tallies, discpark::sweep(&[Space::SQUARE], &[6.0], samples, 4).unwrap());
}
