//! The real window on a graphics driver with WebGL2's limits, which it always asks for, and on one that fails.

use std::{fs, path::Path, process::Command};

use resvg::tiny_skia::Pixmap;
use serde_json::Value;
use tempfile::tempdir;

use crate::{
    discpark,
    display::Display,
    json, stdout, succeed, wait_for,
    window::{discs_in, open_logged, wait_until_idle},
};

/// Gives a command this many adapters, which are all the software driver, and a fault on the first.
fn with_fault<'a>(command: &'a mut Command, fault: &str, adapters: usize) -> &'a mut Command {
    let manifests = fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|entry| entry.unwrap().path());
    let software = manifests.filter(|path| path.to_string_lossy().contains("lvp_icd")).max().unwrap();
    let folder = command.get_current_dir().unwrap().to_owned();
    let copies = (0..adapters).map(|number| folder.join(format!("driver-{number}.json")));
    let list = std::env::join_paths(copies.inspect(|copy| _ = fs::copy(&software, copy).unwrap())).unwrap();
    command.env("VK_ICD_FILENAMES", &list).env("VK_DRIVER_FILES", &list).env("DISCPARK_GRAPHICS_FAULT", fault)
}

fn log(folder: &Path) -> String {
    fs::read_to_string(folder.join("log")).unwrap()
}

#[test]
fn a_driver_that_fails_at_the_start_is_named_and_the_next_is_tried() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    for (fault, cause) in [("no-device", "would not start"), ("lost-at-0", "device was lost")] {
        for adapters in [1, 2] {
            let mut command = discpark(folder.path(), "--ratio 3 --window-size 320x240 --screenshot a.png");
            let output = with_fault(display.attach(&mut command), fault, adapters).output().unwrap();
            let message = String::from_utf8_lossy(&output.stderr);
            let is_named = message.contains("graphics driver for llvmpipe") && message.contains(cause);
            assert!(is_named && !message.contains("DISPLAY") && !message.contains("panicked"), "{message}");
            assert_eq!(output.status.code(), Some(i32::from(adapters == 1)), "{message}");
            assert_eq!(fs::remove_file(folder.path().join("a.png")).is_ok(), adapters == 2);
        }
    }
}

#[test]
fn work_is_kept_when_the_device_is_lost_in_the_middle_of_a_run() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    let mut command = discpark(folder, "--space square --ratio 6 --paused");
    let mut window = open_logged(&display, folder, with_fault(&mut command, "lost-at-4", 2));
    wait_until_idle(&display, folder);
    display.act("key i sleep 0.5 key space");
    wait_for("the end", || window.0.try_wait().unwrap().is_some());
    assert!(window.0.wait().unwrap().code() == Some(1) && log(folder).contains("Your work is kept"), "{}", log(folder));
    let kept = fs::read_dir(folder.join("discpark/kept")).unwrap().map(|file| discs_in(&file.unwrap().path()));
    assert!(matches!(kept.collect::<Vec<_>>()[..], [Some(4..)]));
}

#[test]
fn lists_of_many_layers_are_painted_rightly_and_lists_that_do_not_fit_leave_the_window_open() {
    const RADIUS: f64 = 0.0012;
    const MIDDLE: [f64; 2] = [0.3, 0.6];
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    let view =
        format!("--look-at {} {} --zoom 20 --hide exclusion-discs,arcs,regions,markers,tile", MIDDLE[0], MIDDLE[1]);
    succeed(folder, &format!("park --space square --radius {RADIUS} --seed 1 {view} -o a.json"));
    let shot = stdout(display.attach(&mut discpark(folder, "a.json --screenshot a.png")).output().unwrap());
    let place: Value = serde_json::from_str(&shot).unwrap();
    let number = |value: &Value| value.as_f64().unwrap();
    let (middle, scale) = ([0, 1].map(|axis| number(&place["middle"][axis])), number(&place["scale"]));
    let all = json(folder, "park --from a.json");
    let on_screen = |centre: &Value| {
        [middle[0] + (number(&centre[0]) - MIDDLE[0]) * scale, middle[1] - (number(&centre[1]) - MIDDLE[1]) * scale]
    };
    let is_near = |at: &[f64; 2]| (0..2).all(|axis| (at[axis] - middle[axis]).abs() < 120.0);
    let centres: Vec<_> = all["centres"].as_array().unwrap().iter().map(on_screen).filter(is_near).collect();
    let image = Pixmap::load_png(folder.join("a.png")).unwrap();
    let mut compared = [0, 0];
    for [x, y] in (0..200 * 200).map(|i| [middle[0] as u32 - 100 + i % 200, middle[1] as u32 - 100 + i / 200]) {
        let distance = |at: &[f64; 2]| (at[0] - f64::from(x) - 0.5).hypot(at[1] - f64::from(y) - 0.5);
        let beyond_rim = centres.iter().map(distance).fold(f64::MAX, f64::min) - RADIUS * scale;
        if beyond_rim.abs() > 1.0 {
            let pixel = image.pixel(x, y).unwrap();
            assert_eq!(pixel.red().max(pixel.blue()) > 128, beyond_rim < 0.0, "{x}, {y}");
            compared[usize::from(beyond_rim < 0.0)] += 1;
        }
    }
    assert!(compared.iter().all(|&pixels| pixels > 5000), "{compared:?}");

    let mut command = discpark(folder, "a.json --screenshot b.png");
    stdout(with_fault(display.attach(&mut command), "little-memory", 1).output().unwrap());
    let image = Pixmap::load_png(folder.join("b.png")).unwrap();
    let has_ink = |down: u32| {
        (0..200).any(|i| image.pixel(middle[0] as u32 - 100 + i, middle[1] as u32 + down).unwrap().blue() > 64)
    };
    assert!(has_ink(0) && !(20..100).any(has_ink), "a line of text stands in place of the discs");
}

#[test]
fn a_picture_is_painted_only_when_it_changes_and_comes_to_rest_sharp() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    let _window = open_logged(&display, folder, &mut discpark(folder, "--ratio 30 --stop-after 40 --view both"));
    let scales = || -> Vec<String> {
        let log = log(folder);
        let scales = log.lines().filter_map(|line| line.strip_prefix("frame ")?.split(' ').nth(2));
        scales.filter(|&scale| scale != "-").map(String::from).collect()
    };
    wait_until_idle(&display, folder);
    let painted = scales();
    assert_eq!(painted.last().unwrap(), "1.000");
    display.act("mousemove 100 300 sleep 0.3 mousemove 120 400");
    wait_until_idle(&display, folder);
    assert_eq!(scales(), painted);
}
