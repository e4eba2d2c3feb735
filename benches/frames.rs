//! The cost of a frame with 100,000 discs against one with 100, that of the solid view against the map, and memory over
//! restarts. It needs Linux and Xvfb.
//!
//! `DISCPARK_RESTART_SECONDS` sets how long the restarts go on.

#![allow(clippy::unwrap_used, clippy::expect_used)]

#[path = "../tests/program/display.rs"]
mod display;

use std::{fs, path::Path, process::Command, time::Instant};

use display::Display;

fn discpark(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_discpark"));
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .env("XDG_CONFIG_HOME", folder)
        .env("DISCPARK_FRAME_LOG", "1");
    command.stderr(fs::File::create(folder.join("log")).unwrap());
    command
}

/// The mean milliseconds of the frames while `actions` go on, but for the first few, which end the idle time.
fn frame_time(display: &Display, folder: &Path, actions: &str) -> f64 {
    let frames = || -> Vec<f64> {
        fs::read_to_string(folder.join("log"))
            .unwrap()
            .lines()
            .filter_map(|line| line.strip_prefix("frame ")?.split(' ').next()?.parse().ok())
            .collect()
    };
    let before = frames().len();
    display.act(actions);
    let times = &frames()[before + 3..];
    times.iter().sum::<f64>() / times.len() as f64
}

fn main() {
    let (display, folder) = (Display::start(), tempfile::tempdir().unwrap());
    let folder = folder.path();
    let drag: String =
        (0..400).map(|i| format!(" mousemove {} 360 sleep 0.01", 520 + (i % 200 - 100i32).abs() * 2)).collect();
    println!("ms a frame: map, solid, and solid over map");
    for (space, ratios) in
        [("sphere", [25, 880]), ("projective", [18, 620]), ("square", [15, 440]), ("octagon", [13, 380])]
    {
        for (discs, ratio) in [70, 100_000].into_iter().zip(ratios) {
            let park = format!("park --space {space} --ratio {ratio} --seed 1 --stop-after {discs} -o a.json");
            discpark(folder, &park).status().unwrap();
            let [map, solid] = ["map", "solid"].map(|view| {
                let _window = display.open(&mut discpark(folder, &format!("a.json --n-coarse 10000 --view {view}")));
                display.act("mousemove 100 600 sleep 5");
                let playing = frame_time(&display, folder, "key space sleep 4 key space");
                display.act("sleep 2 mousemove 720 360 sleep 0.5 mousedown 1 sleep 0.5");
                let dragging = frame_time(&display, folder, &drag);
                display.act("mouseup 1");
                [playing, dragging]
            });
            for ((what, map), solid) in ["playing", "dragging"].into_iter().zip(map).zip(solid) {
                println!("{space}, {discs} discs, {what}: {map:.0}, {solid:.0}, {:.2}x", solid / map);
            }
        }
    }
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
