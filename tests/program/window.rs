//! The real window, on a virtual display.

use std::{
    fs,
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    path::Path,
    process::{Command, Stdio},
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
pub fn open_logged(display: &Display, folder: &Path, command: &mut Command) -> Running {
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
    // On a busy machine, the first frames may be too slow to tell the key and the click apart.
    wait_until_idle(&display, folder);
    display.act("key e sleep 1 mousemove 620 360");
    // The first click is as a hand gives it: the pointer has rested, and the press lasts for several frames. A busy machine
    // may draw that out into a drag, so it is tried again.
    wait_for("the first disc", || {
        wait_until_idle(&display, folder);
        display.act("mousedown 1 sleep 0.15 mouseup 1 sleep 1.5");
        kept() == [1]
    });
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

fn write_script(path: &Path, lines: &str) {
    fs::write(path, format!("#!/bin/sh\n{lines}\n")).unwrap();
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

/// Starts a session bus that knows only the desktop's portal and its GTK back end, and returns it with its address.
/// The script `back-end` in the folder starts the back end, and leaves its process id in `back-end-id`.
fn start_portal_bus(display: &Display, folder: &Path) -> (Running, String) {
    const PORTAL: &str = "/usr/libexec/xdg-desktop-portal";
    assert!(Path::new(&format!("{PORTAL}-gtk")).exists(), "xdg-desktop-portal-gtk is missing");
    let here = folder.display();
    write_script(&folder.join("back-end"), &format!("echo $$ > {here}/back-end-id\nexec {PORTAL}-gtk"));
    for (name, program) in [
        ("org.freedesktop.portal.Desktop", PORTAL),
        ("org.freedesktop.impl.portal.desktop.gtk", &format!("{here}/back-end")),
    ] {
        fs::write(folder.join(format!("{name}.service")), format!("[D-BUS Service]\nName={name}\nExec={program}\n"))
            .unwrap();
    }
    let policy = r#"<policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>"#;
    let places = format!("<listen>unix:path={here}/bus</listen><servicedir>{here}</servicedir>");
    fs::write(folder.join("bus.conf"), format!("<busconfig><type>session</type>{places}{policy}</busconfig>")).unwrap();
    let mut bus = Command::new("dbus-daemon");
    display.attach(&mut bus).args(["--nofork", "--config-file=bus.conf"]).current_dir(folder).stderr(Stdio::null());
    bus.envs(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"].map(|name| (name, folder)));
    let bus = Running(bus.env("XDG_CURRENT_DESKTOP", "GNOME").spawn().expect("dbus-daemon is missing"));
    wait_for("the bus", || folder.join("bus").exists());
    (bus, format!("unix:path={here}/bus"))
}

#[test]
fn the_portals_dialog_has_a_parent_and_gives_way_to_zenity_only_if_it_fails() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    let (_bus, address) = start_portal_bus(&display, folder);
    write_script(&folder.join("zenity"), "echo > asked\nexit 1");
    let mut command = discpark(folder, "--paused");
    display.attach(&mut command).env("DBUS_SESSION_BUS_ADDRESS", address).env("PATH", folder);
    command.env("DISCPARK_FRAME_LOG", "1").stderr(fs::File::create(folder.join("log")).unwrap());
    let _window = Running(command.spawn().unwrap());
    let window: u64 = display.act(FIND_WINDOW).trim().parse().unwrap();
    wait_for("the first frames", || frames(folder) > 2);
    let save = || display.act(&format!("windowfocus --sync {window} sleep 1 key ctrl+s"));

    save();
    let dialog = display.act("search --sync --onlyvisible --name ^Save.the.parking");
    let parent = display.attach(Command::new("xprop").args(["-id", dialog.trim(), "WM_TRANSIENT_FOR"])).output();
    assert!(stdout(parent.expect("xprop is missing")).ends_with(&format!("{window:#x}\n")));
    display.act(&format!("windowfocus --sync {dialog} sleep 1 key Escape"));
    // The window does not rest while it waits for a dialog.
    wait_until_idle(&display, folder);
    assert!(!folder.join("asked").exists());

    // The portal gives the same answer as for Escape when its back end has gone and cannot start again.
    write_script(&folder.join("back-end"), "exit 1");
    stdout(Command::new("sh").args(["-c", "kill $(cat back-end-id)"]).current_dir(folder).output().unwrap());
    save();
    wait_for("zenity", || folder.join("asked").exists());
}

#[test]
fn a_dialog_that_fails_slowly_leaves_a_way_to_save() {
    let (display, folder) = (Display::start(), tempdir().unwrap());
    let folder = folder.path();
    write_script(&folder.join("zenity"), "/bin/sleep 1\necho \"$@ for $WINDOWID\" > asked\nexit 255");
    let _window = open_logged(&display, folder, discpark(folder, "--space sphere --ratio 4").env("PATH", folder));
    wait_until_idle(&display, folder);
    display.act("key ctrl+s");
    let parent = format!("for {}", display.act(FIND_WINDOW));
    let is_right = |asked: String| asked.contains("*.json") && asked.ends_with(&parent);
    wait_for("the dialog", || fs::read_to_string(folder.join("asked")).is_ok_and(is_right));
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
