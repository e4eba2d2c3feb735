//! Times the window. It needs Linux and Xvfb. Name parts on the command line to run only those.
//!
//! | Part | What it measures |
//! |---|---|
//! | `actions` | How long each action holds the main thread, with a million discs |
//! | `painting` | A frame that is painted sharp against one of a moving picture: for the map and the solid, with few discs and with many, on a small screen and on a 4K one |
//! | `restarts` | Memory over restarts, which go on for `DISCPARK_RESTART_SECONDS` |
//!
//! `DISCPARK_PROGRAM` names another build to measure.

#![allow(clippy::unwrap_used, clippy::expect_used)]

#[path = "frames/actions.rs"]
mod actions;
#[path = "../tests/program/display.rs"]
mod display;

use std::{fs, path::Path, process::Command, time::Instant};

use display::Display;

fn discpark(folder: &Path, arguments: &str) -> Command {
    let program = std::env::var_os("DISCPARK_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_discpark").into());
    let mut command = Command::new(program);
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .env("XDG_CONFIG_HOME", folder)
        .env("DISCPARK_FRAME_LOG", "1");
    command.stderr(fs::File::create(folder.join("log")).unwrap());
    command
}

/// Lists the milliseconds and the scale of each frame in which the picture was painted while `actions` went on.
fn painted_frames(display: &Display, folder: &Path, actions: &str) -> Vec<[f64; 2]> {
    let frame = |line: &str| {
        let words: Vec<_> = line.strip_prefix("frame ")?.split(' ').collect();
        Some([words.first()?.parse().ok()?, words.get(2)?.parse().ok()?])
    };
    let frames = || -> Vec<_> { fs::read_to_string(folder.join("log")).unwrap().lines().filter_map(frame).collect() };
    let before = frames().len();
    display.act(actions);
    frames().split_off(before)
}

/// Returns the median milliseconds and the median scale of some frames.
fn medians(frames: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|part| {
        let mut values: Vec<_> = frames.iter().map(|frame| frame[part]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    })
}

/// Times a view of a parking: in single steps, which are painted sharp, and while it is dragged.
fn compare_sharp_with_moving(display: &Display, folder: &Path, view: &str, density: i32) {
    let mut command = discpark(folder, &format!("a.json --n-coarse 10000 --view {view}"));
    let _window = display.open(command.env("WINIT_X11_SCALE_FACTOR", density.to_string()));
    let move_to = |x: i32, y: i32| format!(" mousemove {} {}", x * density, y * density);
    // The first step waits for the engine to take in the discs.
    display.act(&(move_to(100, 520) + " sleep 2 key d sleep 3"));
    let [sharp, _] =
        medians(&painted_frames(display, folder, &format!("key d sleep {} ", 0.6 * f64::from(density)).repeat(5)));
    display.act(&(move_to(720, 360) + " sleep 0.5 mousedown 1 sleep 0.5"));
    let drag: String = (0..400).map(|i| move_to(520 + (i % 200 - 100i32).abs() * 2, 360) + " sleep 0.01").collect();
    let [moving, scale] = medians(&painted_frames(display, folder, &drag));
    display.act("mouseup 1");
    println!(
        "  {view}: sharp {sharp:.0} ms, moving {moving:.0} ms at scale {scale:.2}, {:.1} times as fast",
        sharp / moving
    );
}

fn time_painting(folder: &Path) {
    let spaces = [("sphere", [25, 880]), ("projective", [18, 620]), ("square", [15, 440]), ("octagon", [13, 380])];
    let cases: Vec<_> =
        spaces.iter().flat_map(|&(space, [low, high])| [(space, 70, low), (space, 100_000, high)]).collect();
    for (screen, density, cases) in [("1280x720", 1, &cases[..]), ("3840x2160", 3, &cases[6..7])] {
        let display = Display::of_size(screen);
        for (space, discs, ratio) in cases {
            let park = format!("park --space {space} --ratio {ratio} --seed 1 --stop-after {discs} -o a.json");
            discpark(folder, &park).status().unwrap();
            println!("{screen}, {space}, {discs} discs");
            ["map", "solid"].into_iter().for_each(|view| compare_sharp_with_moving(&display, folder, view, density));
        }
    }
}

fn watch_restarts(folder: &Path) {
    let display = Display::start();
    let seconds = std::env::var("DISCPARK_RESTART_SECONDS").map_or(600.0, |text| text.parse().unwrap());
    let window = display.open(&mut discpark(folder, "--ratio 100 --n-coarse auto"));
    let start = Instant::now();
    for fifth in 1..=5 {
        while start.elapsed().as_secs_f64() < seconds * f64::from(fifth) / 5.0 {
            display.act("key n sleep 0.3 key f sleep 0.7");
        }
        let status = fs::read_to_string(format!("/proc/{}/status", window.0.id())).unwrap();
        println!(
            "after {:.0} s of restarts, {}",
            start.elapsed().as_secs_f64(),
            status.lines().find(|line| line.starts_with("VmRSS")).unwrap()
        );
    }
}

fn main() {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts =
        [("actions", actions::time_all as fn(&Path)), ("painting", time_painting), ("restarts", watch_restarts)];
    for (part, measure) in parts {
        if named.is_empty() || named.iter().any(|name| name == part) {
            measure(tempfile::tempdir().unwrap().path());
        }
    }
}
