//! `park`, `inspect`, `render` and the small subcommands.

use std::{fs, io::Read, path::Path, process::Stdio};

use resvg::tiny_skia::Pixmap;
use serde_json::Value;
use tempfile::tempdir;

use crate::{assert_fails, discpark, json, succeed};

#[test]
fn regions_match_the_closed_forms() {
    assert_regions(Path::new("tests/data/rectangles"), 12);
    assert_regions(Path::new("tests/data/mixtures"), 8);
    let folder = Path::new("tests/data/regions");
    assert_regions(folder, 14);
    let strip = &json(folder, "inspect square-strip.json --json")["regions"][0]["translation"];
    assert_eq!((strip["length"].as_f64(), strip["matrix"][0][2].as_f64().map(f64::abs)), (Some(2.0), Some(2.0)));
    assert!(succeed(folder, "inspect square-strip.json").contains("strip"));
}

fn assert_regions(folder: &Path, files: usize) {
    let expected: Value = serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), files);
    for (name, regions) in expected.as_object().unwrap() {
        let probe = regions.get("probe").map_or(String::new(), |probe| format!(" --probe {probe}"));
        let regions = regions.get("regions").unwrap_or(regions);
        let report = json(folder, &format!("inspect {name}.json --json{probe}"));
        let (found, regions) = (report["regions"].as_array().unwrap(), regions.as_array().unwrap());
        assert_eq!(found.len(), regions.len(), "{name}");
        for (found, region) in found.iter().zip(regions) {
            for key in ["kind", "euler", "loops", "arcs", "orientable"] {
                assert_eq!(found[key], region[key], "{name}: {key}");
            }
            assert!((found["area"].as_f64().unwrap() - region["area"].as_f64().unwrap()).abs() < 1e-9, "{name}");
        }
    }
}

#[test]
fn a_stopped_run_is_the_start_of_the_whole_and_can_be_carried_on() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for n_coarse in ["auto", "0", "300"] {
        let run = format!("park --space [10,5] --ratio exp(2) --seed 9 --n-coarse {n_coarse}");
        let whole = json(folder, &run);
        let centres = whole["centres"].as_array().unwrap();
        assert_eq!((&whole["space"], &whole["complete"]), (&"decagon".into(), &true.into()));
        let coarse = whole["stages"].as_array().unwrap().iter().filter(|stage| *stage == "coarse").count();
        assert_eq!(json(folder, &format!("{run} --stop-at-fine"))["centres"], Value::from(&centres[..coarse]));

        succeed(folder, &format!("{run} --stop-after 20 -o part.json"));
        assert_eq!(json(folder, "inspect part.json --json")["complete"], false);
        assert_eq!(json(folder, "park --from part.json --stop-after 22")["centres"].as_array().unwrap().len(), 22);
        succeed(folder, "park --from part.json -o rest.xyz");
        assert_eq!(json(folder, "park --from rest.xyz")["centres"].as_array().unwrap()[..20], centres[..20]);
        assert_eq!(json(folder, "inspect rest.xyz --json")["complete"], true);
    }
}

#[test]
fn figures_in_the_users_units_come_back_to_the_last_digit() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let cases = [
        ("klein-bottle:0.7x0.3", 0.013, serde_json::json!([[0.1, 1e-7, 1.0], [0.7, 0.1, 1.0]])),
        ("box:3e-9x7e-9", 1.1e-10, serde_json::json!([[0.0, 0.0, 1.0], [1e-10, 7e-9, 1.0]])),
        ("sphere:0.7", 0.11, serde_json::json!([[0.2, 0.3, 0.6], [-0.6, 0.2, -0.3]])),
    ];
    for (space, radius, centres) in cases {
        let given = serde_json::json!({"format": "discpark", "version": 2, "space": space, "radius": radius, "centres": centres});
        fs::write(folder.join("given.json"), given.to_string()).unwrap();
        let same = json(folder, "park --from given.json --stop-after 2");
        assert!(given.as_object().unwrap().iter().all(|(key, value)| same[key] == *value), "{same}");
        succeed(folder, "park --from given.json -o whole.json");
        let whole: Value = serde_json::from_slice(&fs::read(folder.join("whole.json")).unwrap()).unwrap();
        assert_eq!(json(folder, "park --from whole.json")["centres"], whole["centres"]);
        assert_eq!(json(folder, "inspect whole.json --json")["complete"], true);
    }
    assert_eq!(json(folder, "park --space sphere:1 --ratio 3")["version"], 1);
}

#[test]
fn a_run_is_sized_by_its_count_and_stops_at_a_coverage() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for space in ["sphere", "projective", "square", "hexagon", "octagon", "22,11", "box:9x2", "moebius", "sphere:55"] {
        let park = |flags: &str| {
            let file = json(folder, &format!("park --space {space} --seed 1 {flags}"));
            (file["centres"].as_array().unwrap().len(), file["density"].as_f64().unwrap())
        };
        assert!((1950..2050).contains(&park("--discs 2000").0), "{space}");
        let largest = discpark(folder, &format!("park --space {space} --discs 1")).output().unwrap();
        let is_told = String::from_utf8_lossy(&largest.stderr).contains("even the largest discs");
        assert!(is_told || (1..=2).contains(&park("--discs 1").0), "{space}");
        assert_eq!(is_told, space == "box:9x2" || space == "moebius", "{space}");

        let (discs, density) = park("--ratio 30 --coverage 0,3");
        assert!(density >= 0.3 && density * (1.0 - 1.0 / discs as f64) < 0.3, "{space}");
        let (discs, density) = park("--discs 400 --coverage 25%");
        assert!(discs == 400 && (density - 0.25).abs() < 1e-12, "{space}: {discs} at {density}");
    }
    succeed(folder, "park --ratio 5 -o a.json");
    for (flags, cause) in [
        ("--coverage 30", "30%"),
        ("--coverage -1", "above 0"),
        ("--discs 0", "--discs"),
        ("--discs 9 --ratio 3", "--ratio"),
        ("--discs 99999999999", "limit"),
        ("--discs 9 --from a.json", "file"),
    ] {
        assert_fails(&mut discpark(folder, &format!("park {flags}")), 2, cause);
    }
}

#[test]
fn a_parking_that_fills_up_before_its_stop_says_so() {
    let folder = tempdir().unwrap();
    for (stop, says_so) in [("--stop-after 5", true), ("--coverage 0.6", true), ("--stop-after 4", false), ("", false)]
    {
        let output = discpark(folder.path(), &format!("park --space sphere --ratio 4 {stop}")).output().unwrap();
        let note =
            "note: the parking filled up at 4 discs (58.58% covered), before the stop at 5 discs (73.22% covered)";
        assert_eq!(String::from_utf8_lossy(&output.stderr).trim(), if says_so { note } else { "" });
        assert!(output.status.success());
    }
}

#[test]
fn pictures_need_no_display() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    succeed(folder, "park --space octagon --ratio 5 --seed 1 --stop-after 12 -o a.json");
    succeed(folder, "render a.json -o a.png --size 300x200 --projection Klein");
    let image = Pixmap::load_png(folder.join("a.png")).unwrap();
    assert_eq!((image.width(), image.height()), (300, 200));

    succeed(folder, "render a.json -o a.svg --size 300x200 --projection klein --title <b>&amp;");
    let svg = fs::read_to_string(folder.join("a.svg")).unwrap();
    assert!(svg.contains(r#"<g id="discs""#) && svg.contains(">&lt;b&gt;&amp;amp;</text>") && !svg.contains("<image"));
    // Below the title's 24 rows, another renderer makes of the SVG the whole picture that fits there.
    succeed(folder, "render a.json -o a.png --size 300x176 --projection klein");
    let image = Pixmap::load_png(folder.join("a.png")).unwrap();
    let tree = resvg::usvg::Tree::from_str(&svg, &Default::default(), &Default::default()).unwrap();
    let mut drawn = Pixmap::new(300, 200).unwrap();
    resvg::render(&tree, Default::default(), &mut drawn.as_mut());
    let differences = image.data().iter().zip(&drawn.data()[4 * 300 * 24..]).map(|(a, b)| f64::from(a.abs_diff(*b)));
    assert!(differences.sum::<f64>() / f64::from(4 * 300 * 176) < 1.0);

    succeed(folder, "render a.json -o a.gif --size 64 --frames 5");
    let mut frames = gif::Decoder::new(fs::File::open(folder.join("a.gif")).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| frames.read_next_frame().unwrap().map(drop)).count(), 5);
    for plate in ["complete", "holes", "regions"] {
        succeed(folder, &format!("plate {plate} --size 150 -o plate.svg"));
        assert_eq!(
            fs::read_to_string(folder.join("plate.svg")).unwrap().matches(r#"-discs" inkscape:group"#).count(),
            24
        );
    }
}

#[test]
fn bad_requests_name_their_cause() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("points.csv"), "0,0\n").unwrap();
    let cases = [
        ("park --space cube", 2, "cube"),
        ("park --space box:1x2000", 2, "1000 to 1"),
        ("park --space torus:3x2 --radius 1.1", 2, "the most is 1"),
        ("park --ratio 0.5", 2, "at least 1"),
        ("park --radius -1", 2, "positive"),
        ("park --radius nan", 2, "finite"),
        ("park --ratio 1e9", 2, "limit"),
        ("park --n-coarse never", 2, "never"),
        ("park -o a.txt", 2, ".json"),
        ("park -o a.png --size 1000000", 2, "16384"),
        ("park -o nowhere/a.json", 1, "nowhere"),
        ("inspect missing.json", 2, "missing.json"),
        ("inspect points.csv", 2, "--space"),
        ("hypersphere --dimension 11 --samples 1", 2, "10"),
        ("sweep --space all --log-ratio 0:3:1e-9 --samples 1", 2, "limit"),
        ("sweep --space all --ratio 2 --samples 1 --shard 0/2", 2, "from 1"),
    ];
    for (arguments, status, cause) in cases {
        assert_fails(&mut discpark(folder.path(), arguments), status, cause);
    }
    // Windows and macOS always have a display, so the window would open there.
    #[cfg(any(target_os = "linux", not(feature = "gui")))]
    assert_fails(&mut discpark(folder.path(), ""), 1, "subcommands");
    #[cfg(target_os = "linux")]
    assert_fails(discpark(folder.path(), "park").stdout(fs::File::create("/dev/full").unwrap()), 1, "No space");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn self_overlap_is_announced() {
    let note =
        |ratio| discpark(Path::new("."), &format!("park --space decagon --ratio {ratio}")).output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&note(1.16)).contains("own copy") && note(1.17).is_empty());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child =
        discpark(Path::new("."), "park --ratio 150").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn small_commands() {
    assert_eq!(succeed(Path::new("."), "hypersphere --dimension 10 --samples 500"), "discs,frequency\n11,500\n");
    assert!(succeed(Path::new("."), "completions bash").contains("hypersphere"));
}

#[test]
#[cfg(unix)]
fn an_interrupted_write_leaves_the_old_file_and_no_other() {
    use std::os::unix::process::ExitStatusExt;

    for (name, number) in [("INT", libc::SIGINT), ("TERM", libc::SIGTERM), ("HUP", libc::SIGHUP)] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("run.gif"), "old").unwrap();
        let mut child = discpark(folder.path(), "park --ratio 30 --frames 2000 -o run.gif").spawn().unwrap();
        let sizes = || fs::read_dir(folder.path()).unwrap().flatten().flat_map(|entry| entry.metadata());
        crate::wait_for("the first frames", || sizes().any(|file| file.len() > 1000));
        crate::send_signal(&child, name);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(sizes().map(|file| file.len()).collect::<Vec<_>>(), [3]);
    }
}

#[test]
#[cfg(unix)]
fn a_signal_that_the_parent_ignores_is_ignored() {
    use std::{os::unix::process::ExitStatusExt, process::Command};

    let folder = tempdir().unwrap();
    let script = r#"trap "" INT HUP; exec "$0" park --ratio 30 --frames 2000 -o run.gif"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_discpark")]).current_dir(folder.path());
    let mut child = shell.spawn().unwrap();
    let files = || fs::read_dir(folder.path()).unwrap().flatten().flat_map(|entry| entry.metadata());
    crate::wait_for("the first frames", || files().any(|file| file.len() > 1000));
    for name in ["INT", "HUP", "TERM"] {
        crate::send_signal(&child, name);
    }
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn the_solid_view_is_saved_and_animated_with_no_display() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    succeed(
        folder,
        "park --space projective --ratio 3 --stop-after 1 --view both --select moebius --lift-out -o a.json",
    );
    let view = &serde_json::from_slice::<Value>(&fs::read(folder.join("a.json")).unwrap()).unwrap()["view"];
    assert!(view["panes"] == "both" && view["lifted"] == true && view["selected"]["region"].is_array(), "{view}");
    succeed(folder, "render a.json -o a.svg --size 200x100");
    assert!(fs::read_to_string(folder.join("a.svg")).unwrap().contains(r#" xlink:href="data:image/png"#));
    for motion in ["turn", "glue", "walk", "relax"] {
        succeed(folder, &format!("render a.json -o a.gif --size 96x48 --frames 4 --animate {motion}"));
        let mut frames = gif::Decoder::new(fs::File::open(folder.join("a.gif")).unwrap()).unwrap();
        let changed = |frame: &gif::Frame| frame.buffer.iter().any(|&colour| Some(colour) != frame.transparent);
        let changes: Vec<_> = std::iter::from_fn(|| frames.read_next_frame().unwrap().map(changed)).collect();
        assert_eq!(changes, [true; 4], "{motion}");
    }
    let refusals = [
        ("render a.json -o b.png --select strip", "no strip"),
        ("render a.json -o b.png --glued 2", "0 to 1"),
        ("park --lift-out -o b.png", "--select"),
        ("park --space sphere --animate glue -o b.gif", "no edges"),
        ("park --animate walk -o b.gif", "select"),
        ("park --animate relax -o b.gif", "to relax a region"),
        ("park --view region -o b.png", "--select"),
        ("park --ratio 6 --seed 1 --stop-after 28 --view region --select polygon -o b.png", "the region view shows"),
        ("render a.json -o b.png --view region --relaxed 2", "0 to 1"),
        ("render a.json -o b.png --view region --traced 2", "0 to 1"),
    ];
    for (arguments, cause) in refusals {
        assert_fails(&mut discpark(folder, arguments), 2, cause);
    }
}

#[test]
fn a_parking_file_has_a_view_just_when_one_is_asked_for() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    assert!(json(folder, "park --ratio 3").get("view").is_none());
    succeed(folder, "park --ratio 3 --hide copies --colouring plain -o a.json");
    let saved: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("a.json")).unwrap()).unwrap();
    assert!(saved["view"]["colouring"] == "plain" && !saved["view"]["layers"].to_string().contains("copies"));
    assert_eq!(json(folder, "park --from a.json --select strip")["centres"], saved["centres"]);
    assert_fails(&mut discpark(folder, "render a.json -o a.svg --select-disc 999"), 2, "no disc 999");
    assert_fails(&mut discpark(folder, "render a.json -o a.svg --select-disc 1 --frame"), 2, "needs a region");
    assert_eq!(json(folder, "park --from a.json")["view"], saved["view"]);
    assert_eq!(json(folder, "park --from a.json --reset-view")["view"]["colouring"], "kind");
}
