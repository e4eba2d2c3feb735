//! The cost of a frame with 100,000 discs against one with 100, and memory over restarts. It needs Linux and Xvfb.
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
    for (space, ratios) in [("square", [15, 440]), ("octagon", [13, 380])] {
        let [few, many] = [(70, ratios[0]), (100_000, ratios[1])].map(|(discs, ratio)| {
            discpark(folder, &format!("park --space {space} --ratio {ratio} --seed 1 --stop-after {discs} -o a.json"))
                .status()
                .unwrap();
            let _window = display.open(&mut discpark(folder, "a.json --n-coarse 10000"));
            display.act("mousemove 100 600 sleep 5");
            let playing = frame_time(&display, folder, "key space sleep 4 key space");
            display.act("sleep 3 mousemove 720 360 sleep 0.5 mousedown 1 sleep 0.5");
            let dragging = frame_time(&display, folder, &drag);
            display.act("mouseup 1");
            [playing, dragging]
        });
        for (i, what) in ["playing", "dragging"].into_iter().enumerate() {
            println!(
                "{space}, {what}: {:.0} ms with 100 discs, {:.0} ms with 100,000: {:.2}x",
                few[i],
                many[i],
                many[i] / few[i]
            );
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
