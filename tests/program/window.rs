//! The real window, on a virtual display.

use std::{
    fs,
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    path::Path,
};

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use resvg::tiny_skia::Pixmap;
use serde_json::Value;
use tempfile::tempdir;

use crate::{
    assert_fails, discpark,
    display::{Display, FIND_WINDOW, Running},
    send_signal, stdout, wait_for,
};

#[test]
fn odd_sizes_and_scales_work_and_what_is_missing_is_named() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    for (size, scale, width) in [("20x20", "1", 20), ("400x300", "1.5", 600), ("640x360", "2", 1280)] {
        let mut command = discpark(folder.path(), &format!("--ratio 3 --window-size {size} --screenshot a.png"));
        stdout(display.attach(&mut command).env("WINIT_X11_SCALE_FACTOR", scale).output().unwrap());
        assert_eq!(Pixmap::load_png(folder.path().join("a.png")).unwrap().width(), width);
    }
    let no_driver = [("VK_ICD_FILENAMES", "none.json"), ("VK_DRIVER_FILES", "none.json")];
    assert_fails(display.attach(&mut discpark(folder.path(), "")).envs(no_driver), 1, "graphics driver");
    assert_fails(
        discpark(folder.path(), "").env("WAYLAND_DISPLAY", folder.path().join("none")),
        1,
        "cannot open a window",
    );
    assert_fails(&mut discpark(folder.path(), "--lesson none"), 2, "always-four");
}

/// Opens the window with a log of its frames, and waits until it is listening.
pub fn open_logged(display: &Display, folder: &Path, command: &mut std::process::Command) -> Running {
    let window =
        display.open(command.env("DISCPARK_FRAME_LOG", "1").stderr(fs::File::create(folder.join("log")).unwrap()));
    wait_for("the first frames", || frames(folder) > 2);
    window
}

fn frames(folder: &Path) -> usize {
    fs::read_to_string(folder.join("log")).unwrap().lines().filter(|line| line.starts_with("frame")).count()
}

pub fn wait_until_idle(display: &Display, folder: &Path) {
    wait_for("an idle window", || {
        let before = frames(folder);
        display.act("sleep 1.5");
        frames(folder) == before
    });
}

pub fn discs_in(path: &Path) -> Option<usize> {
    Some(serde_json::from_slice::<Value>(&fs::read(path).ok()?).ok()?["centres"].as_array()?.len())
}

#[test]
fn work_done_by_hand_is_kept_and_ctrl_c_closes_an_idle_window() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    let kept = || {
        let files = fs::read_dir(folder.join("discpark/kept")).into_iter().flatten().flatten();
        files.filter_map(|file| discs_in(&file.path())).collect::<Vec<_>>()
    };
    let mut window = open_logged(&display, folder, &mut discpark(folder, "--space square --ratio 6 --paused"));
    display.act("key e sleep 1 mousemove 620 360 sleep 1 click 1");
    wait_for("the first disc", || kept() == [1]);
    // A click beside it is refused, and the restart is undone.
    display.act(
        "mousemove 665 360 sleep 1 click 1 sleep 1 key r sleep 1 key ctrl+z sleep 1 mousemove 760 460 sleep 1 click 1",
    );
    wait_for("the second disc", || kept() == [2]);

    wait_until_idle(&display, folder);
    send_signal(&window.0, "INT");
    wait_for("the end", || window.0.try_wait().unwrap().is_some());
    assert_eq!(window.0.wait().unwrap().signal(), Some(libc::SIGINT));
    assert!(!fs::read_to_string(folder.join("log")).unwrap().contains("graphics"));
}

#[test]
fn a_dialog_that_fails_slowly_leaves_a_way_to_save() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    fs::write(folder.join("zenity"), "#!/bin/sh\n/bin/sleep 1\necho \"$@\" > asked\nexit 255\n").unwrap();
    fs::set_permissions(folder.join("zenity"), fs::Permissions::from_mode(0o755)).unwrap();
    let _window = open_logged(&display, folder, discpark(folder, "--space sphere --ratio 4").env("PATH", folder));
    wait_until_idle(&display, folder);
    display.act("key ctrl+s");
    wait_for("the dialog", || fs::read_to_string(folder.join("asked")).is_ok_and(|asked| asked.contains("*.json")));
    wait_until_idle(&display, folder);
    display.act("type run1");
    display.act("key Return");
    wait_for("the file", || discs_in(&folder.join("run1.json")) == Some(4));
}

#[test]
fn the_window_fits_the_monitor_and_comes_back_as_it_was_left() {
    let (display, folder) = (Display::of_size("1920x1080"), tempdir().unwrap());
    let open = || {
        let mut command = discpark(folder.path(), "--paused");
        Running(display.attach(&mut command).env("WINIT_X11_SCALE_FACTOR", "1.5").spawn().unwrap())
    };
    let has = |parts: [&str; 2]| {
        let geometry = display.act(&format!("{FIND_WINDOW} getwindowgeometry"));
        parts.iter().all(|part| geometry.contains(part))
    };
    let window = open();
    wait_for("a window that fits", || has(["Position: 0,0", "1896x945"]));
    display.act(&format!("{FIND_WINDOW} windowsize 900 600 windowmove 210 120"));
    let settings = || fs::read_to_string(folder.path().join("discpark/settings.toml")).unwrap_or_default();
    wait_for("the settings", || settings().contains("[600.0, 400.0]") && settings().contains("[210, 120]"));
    drop(window);
    let _window = open();
    wait_for("the same window", || has(["Position: 210,120", "900x600"]));
}

/// Set `DISCPARK_RANDOM_ACTIONS` for a longer run, and `DISCPARK_RANDOM_SEED` for another.
#[test]
fn random_input_never_ends_the_window() {
    let setting = |name, default| std::env::var(name).map_or(default, |text: String| text.parse().unwrap());
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(setting("DISCPARK_RANDOM_SEED", 1));
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let log = folder.path().join("log");
    let mut window = open_logged(&display, folder.path(), discpark(folder.path(), "--seed 1").env("PATH", ""));
    let frames = || frames(folder.path());
    let complaints = || {
        fs::read_to_string(&log)
            .unwrap()
            .split_inclusive('\n')
            .filter(|line| !line.starts_with("frame"))
            .collect::<String>()
    };
    let keys = "space d a s f r n b w p g e i m k v t h c o o x u l j 1 2 3 4 5 6 plus minus bracketright Right Left Home Delete Tab Return \
                Escape Escape Escape shift+Left ctrl+z ctrl+y ctrl+s ctrl+e ctrl+o ctrl+k F5";
    let keys: Vec<_> = keys.split_whitespace().collect();
    for _ in 0..setting("DISCPARK_RANDOM_ACTIONS", 200) {
        // A quarter of the points are near the menus, which are a small target.
        let mut point = || {
            if rng.random_bool(0.25) {
                format!("{} {}", rng.random_range(0..400), rng.random_range(0..240))
            } else {
                format!("{} {}", rng.random_range(0..1280), rng.random_range(0..720))
            }
        };
        let (from, to) = (point(), point());
        let action = match rng.random_range(0..10) {
            0..4 => format!("mousemove {from} click {}", [1, 1, 1, 3].choose(&mut rng).unwrap()),
            4 => format!("mousemove {from} mousedown 1 sleep 0.1 mousemove {to} sleep 0.1 mouseup 1"),
            5 => format!(
                "mousemove {from} click --repeat {} --delay 2 {}",
                rng.random_range(1..40),
                rng.random_range(4..6)
            ),
            _ => format!("key {}", keys.choose(&mut rng).unwrap()),
        };
        display.act(&format!("{action} sleep 0.08"));
        assert!(window.0.try_wait().unwrap().is_none(), "after {action}: {}", complaints());
    }
    let before = frames();
    display.act("mousemove 600 300 mousemove 610 310");
    wait_for("another frame", || frames() > before);
    assert!(!complaints().contains("panicked") && !complaints().contains("ERROR"), "{}", complaints());
}
