//! How long each action holds the main thread, with a million discs on show.
//!
//! The window logs each frame's work up to the moment when it is drawn. The thread's own processor time is the figure
//! to go by, since neither other threads nor a software driver add to it. The time by the clock is printed beside it.

use std::{
    fs,
    path::Path,
    time::{Duration, Instant},
};

use crate::{discpark, display::Display};

const LIMIT_MS: f64 = 16.0;
/// An action is over when the window has had no work in hand for this long. None may take longer than `PATIENCE`.
const QUIET: Duration = Duration::from_millis(500);
const PATIENCE: Duration = Duration::from_secs(180);
const FRAMES_TO_FOCUS: usize = 4;
/// This key does nothing but wake an idle window.
const WAKE: &str = "key Pause";

/// These places on the screen are the probe's slider, the timeline, and the middle of the picture between both panels.
const PROBE_Y: i32 = 431;
const TIMELINE_Y: i32 = 701;
const MIDDLE: [i32; 2] = [624, 366];

/// One part of an action.
enum Input {
    /// A line of xdotool's commands.
    Raw(String),
    /// A command that is found by these words in the search box.
    Command(&'static str),
    /// Text that takes the place of what a dialog's field holds, and is accepted.
    Typed(&'static str),
}

/// Says how an action shows that it took place. If its click had missed, only an idle window would be timed. Of an action
/// in several parts, the sign shows just one.
enum Sign {
    /// This many discs are on show afterwards.
    Exactly(usize),
    /// More discs are on show than before.
    More,
    /// Fewer discs are on show than before.
    Fewer,
    /// This text comes into the saved settings, or leaves them.
    Setting(&'static str),
    /// The action leaves no trace in the count or the settings.
    Unseen,
}

/// The window had this many discs on show, and these settings saved.
struct State {
    discs: usize,
    settings: String,
}

impl Sign {
    fn is_between(&self, before: &State, after: &State) -> bool {
        match self {
            Self::Exactly(discs) => after.discs == *discs,
            Self::More => after.discs > before.discs,
            Self::Fewer => after.discs < before.discs,
            Self::Setting(text) => after.settings.contains(text) != before.settings.contains(text),
            Self::Unseen => true,
        }
    }
}

fn raw(line: &str) -> Input {
    Input::Raw(line.into())
}

fn keys(keys: &str) -> Input {
    Input::Raw(keys.split(' ').map(|key| format!("key {key} sleep 0.15 ")).collect())
}

fn sweep(from: i32, to: i32, y: i32) -> String {
    (0..=40).map(|i| format!("mousemove {} {y} sleep 0.04 ", from + (to - from) * i / 40)).collect()
}

fn drag(from: i32, to: i32, y: i32) -> Input {
    Input::Raw(format!("mousemove {from} {y} sleep 0.3 mousedown 1 sleep 0.3 {} mouseup 1", sweep(from, to, y)))
}

fn click(x: i32, y: i32) -> Input {
    Input::Raw(format!("mousemove {x} {y} sleep 0.3 click 1"))
}

/// Lists the actions in order. Each starts from what the one before it has left.
fn actions() -> Vec<(&'static str, Sign, Vec<Input>)> {
    use Input::{Command, Typed};
    use Sign::{Exactly, Fewer, More, Setting, Unseen};
    let [x, y] = MIDDLE;
    let wheel = |notches: u32| Input::Raw(format!("mousemove {x} {y} click --repeat {notches} --delay 40 4"));
    vec![
        ("the search box, with no discs", Unseen, vec![Command("open a typed path"), keys("Escape")]),
        ("open a file", Exactly(990_000), vec![Command("open a typed path"), Typed("million.json")]),
        ("the Plots tab", Setting("plots"), vec![Command("plots tab")]),
        (
            "the Regions tab, sorted",
            Setting("tab = \"regions"),
            vec![Command("regions tab"), click(1030, 111), click(1110, 111)],
        ),
        ("zoom in and pan", Setting("zoom"), vec![wheel(16), drag(x - 100, x + 100, y)]),
        ("point and select", Setting("select_"), vec![raw(&sweep(x - 100, x + 100, y)), click(x, y)]),
        (
            "fly to a close-up and pan",
            Setting("select_at"),
            vec![keys("g"), raw("sleep 3"), drag(x, x + 40, y), drag(x + 40, x, y)],
        ),
        ("drag the probe", Setting("probe ="), vec![drag(230, 150, PROBE_Y)]),
        ("park a disc", More, vec![keys("e i")]),
        ("drag a disc", Unseen, vec![drag(x, x + 20, y)]),
        ("remove a disc", Fewer, vec![keys("Delete e")]),
        ("undo and redo", More, vec![keys("ctrl+z ctrl+z ctrl+y")]),
        ("reset the probe and the view", Setting("probe ="), vec![click(233, 405), keys("v")]),
        ("the first step", More, vec![Command("steps tab"), keys("d")]),
        ("step by attempts and steps", More, vec![keys("a a a s s s s s s")]),
        ("go back over a disc", Fewer, vec![keys("d Left"), raw("sleep 1"), keys("a Left Left")]),
        ("play", More, vec![keys("d space"), raw("sleep 3"), keys("space")]),
        ("change stage and n_coarse", Unseen, vec![keys("w"), click(132, 355)]),
        ("scrub the timeline", Fewer, vec![drag(1100, 30, TIMELINE_Y), drag(30, 800, TIMELINE_Y)]),
        (
            "select among many regions",
            Setting("select_at"),
            vec![keys("g"), raw("sleep 2"), keys("l"), raw("sleep 1"), keys("l v")],
        ),
        ("the solid", Setting("look_at"), vec![keys("o"), raw("sleep 1"), drag(x - 50, x + 50, y), keys("o o")]),
        ("branch", Unseen, vec![keys("b")]),
        ("save", Setting("saved.json"), vec![Command("save to a typed path"), Typed("saved.json")]),
        (
            "export the centres",
            Fewer,
            vec![click(700, TIMELINE_Y), keys("ctrl+e"), raw("sleep 1"), Typed("centres.csv")],
        ),
        ("restart and undo", Unseen, vec![keys("r"), raw("sleep 0.5"), keys("ctrl+z")]),
        (
            "open a table",
            Setting("centres.csv"),
            vec![Command("open a typed path"), Typed("centres.csv"), raw("sleep 1"), keys("Escape")],
        ),
        (
            "a new run, finished",
            More,
            vec![Command("open a typed path"), Typed("empty.json"), raw("sleep 1"), keys("f")],
        ),
        ("copy a link", Setting("example.org"), vec![Command("copy link"), Typed("example.org")]),
        ("replay at full speed", Fewer, vec![keys("space"), click(780, 674), raw("sleep 4"), keys("Home")]),
    ]
}

fn give(input: &Input, display: &Display, folder: &Path) {
    let (key, text) = match input {
        Input::Raw(line) => return drop(display.act(line)),
        Input::Command(words) => ("k", words),
        Input::Typed(text) => ("a", text),
    };
    // The focus moves a frame or two after a key, however long the frames take.
    let wait = || {
        let enough = work_so_far(folder).len() + FRAMES_TO_FOCUS;
        while work_so_far(folder).len() < enough {
            display.act(&format!("{WAKE} sleep 0.1"));
        }
    };
    // A text field takes Ctrl to be up if it is let go within the frame.
    display.act(&format!("keydown Control_L key {key}"));
    wait();
    display.act("keyup Control_L");
    wait();
    display.type_in(text);
    wait();
    display.act("key Return");
    wait();
}

/// The work of one frame.
struct Work {
    processor_ms: f64,
    wall_ms: f64,
    is_busy: bool,
}

fn work_so_far(folder: &Path) -> Vec<Work> {
    let work = |line: &str| {
        let [processor, wall, state] = line.strip_prefix("work ")?.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Work { processor_ms: processor.parse().ok()?, wall_ms: wall.parse().ok()?, is_busy: state != "done" })
    };
    fs::read_to_string(folder.join("log")).unwrap().lines().filter_map(work).collect()
}

/// Waits until a frame that came after this call has found no work in hand, and no later one finds any.
fn wait_until_done(display: &Display, folder: &Path) {
    let start = Instant::now();
    loop {
        let before = work_so_far(folder).len();
        display.act(WAKE);
        std::thread::sleep(QUIET);
        let since = work_so_far(folder).split_off(before);
        if !since.is_empty() && since.iter().all(|work| !work.is_busy) {
            return;
        }
        assert!(start.elapsed() < PATIENCE, "the window never came to rest");
    }
}

fn state(folder: &Path) -> State {
    let log = fs::read_to_string(folder.join("log")).unwrap();
    let discs = log.lines().rev().find_map(|line| line.strip_prefix("frame ")?.split(' ').nth(1)).unwrap();
    let settings = fs::read_to_string(folder.join("discpark/settings.toml")).unwrap_or_default();
    State { discs: discs.parse().unwrap(), settings }
}

pub fn time_all(folder: &Path) {
    let park = "park --space square --discs 1000000 --seed 1";
    for flags in ["--stop-after 990000 -o million.json", "--stop-after 0 -o empty.json"] {
        assert!(discpark(folder, &format!("{park} {flags}")).status().unwrap().success());
    }
    let display = Display::start();
    // With no programs to find, the window asks for paths itself.
    let _window = display.open(discpark(folder, "--space square --ratio 20 --paused").env("PATH", ""));
    wait_until_done(&display, folder);
    println!("the longest frame of each action, drawing aside, in ms; the limit is {LIMIT_MS}");
    println!("  {:<30} {:>9} {:>9} {:>9} {:>9}", "", "processor", "clock", "seconds", "discs");
    for (name, sign, inputs) in actions() {
        let (start, before, earlier) = (Instant::now(), work_so_far(folder).len(), state(folder));
        inputs.iter().for_each(|input| give(input, &display, folder));
        wait_until_done(&display, folder);
        let frames = work_so_far(folder).split_off(before);
        let longest = |time: fn(&Work) -> f64| frames.iter().map(time).fold(0.0, f64::max);
        let (processor, wall) = (longest(|work| work.processor_ms), longest(|work| work.wall_ms));
        let (seconds, now @ State { discs, .. }) = (start.elapsed().as_secs_f64(), &state(folder));
        assert!(sign.is_between(&earlier, now), "'{name}' did not take place");
        let verdict = if processor > LIMIT_MS { "  over the limit" } else { "" };
        println!("  {name:<30} {processor:>9.1} {wall:>9.1} {seconds:>9.1} {discs:>9}{verdict}");
    }
}
