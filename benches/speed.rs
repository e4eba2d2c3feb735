//! The cost of a disc on every space, at every size and in mixtures, and the gain from a second thread, as ratios within
//! one run. Name some of its parts to run only those: `spaces`, `rectangles`, `large`, `threads`, `mixtures`.
//!
//! `DISCPARK_PEER` may name a program to measure beside it. That is given a number of discs and a number of
//! parkings of the periodic square, and prints the discs that it parked and the seconds that this took.

#![allow(clippy::unwrap_used, clippy::expect_used)]

use std::{f64::consts::PI, process::Command, time::Instant};

use discpark::Space;

/// How often a case is timed: one that takes a moment, and one that takes seconds.
const REPEATS: usize = 15;
const LONG_REPEATS: usize = 5;

/// Times something once, and gives the seconds for a disc.
type Timing = Box<dyn Fn() -> f64>;

fn ratio_for(space: Space, discs: f64) -> f64 {
    space.inradius() / (0.547 * space.area() / discs / PI).sqrt()
}

/// A sweep of parkings that would hold about `discs` equal ones each, and `in_all` together.
fn sweep(space: Space, discs: f64, in_all: f64, flags: &str) -> Timing {
    let (ratio, samples) = (ratio_for(space, discs), (in_all / discs).ceil());
    let threads = if flags.contains("--threads") { "" } else { "--threads 1" };
    let arguments = format!("sweep --space {space} --ratio {ratio} --samples {samples} {threads} {flags}");
    Box::new(move || {
        let start = Instant::now();
        let output = Command::new(env!("CARGO_BIN_EXE_discpark")).args(arguments.split_whitespace()).output().unwrap();
        let seconds = start.elapsed().as_secs_f64();
        let row = |line: &str| -> Option<f64> {
            line.split(',').skip(2).take(2).map(|field| field.parse::<f64>().ok()).product()
        };
        seconds / String::from_utf8_lossy(&output.stdout).lines().skip(2).filter_map(row).sum::<f64>()
    })
}

fn peer(discs: f64, in_all: f64) -> Option<Timing> {
    let program = std::env::var_os("DISCPARK_PEER")?;
    Some(Box::new(move || {
        let arguments = [discs, (in_all / discs).ceil()].map(|number| number.to_string());
        let output = Command::new(&program).args(arguments).output().unwrap();
        let numbers: Vec<f64> =
            String::from_utf8_lossy(&output.stdout).split_whitespace().map(|word| word.parse().unwrap()).collect();
        numbers[1] / numbers[0]
    }))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints the time of each case over that of the base. A machine has slow spells, so each is timed between two timings of
/// the base, and the median of the ratios is taken.
fn compare(title: &str, repeats: usize, base: Timing, cases: impl IntoIterator<Item = (String, Timing)>) {
    let mut bases = vec![base()];
    let mut against_base = |(name, case): (String, Timing)| {
        let ratio = |_| {
            let time = case();
            bases.push(base());
            2.0 * time / bases.iter().rev().take(2).sum::<f64>()
        };
        format!("{name} {:.2}x", median((0..repeats).map(ratio).collect()))
    };
    let ratios: Vec<_> = cases.into_iter().map(&mut against_base).collect();
    println!("{title}, {:.2} million discs a second: {}", 1e-6 / median(bases), ratios.join(", "));
}

fn against_the_square(names: &[&str], discs: f64, with_peer: bool) {
    const IN_ALL: f64 = 2e5;
    // The longest rectangles hold no fewer than 700.
    let spaces = names.iter().map(|name| name.parse().unwrap()).filter(|&space| ratio_for(space, discs) >= 1.0);
    let cases = spaces.map(|space: Space| (space.to_string(), sweep(space, discs, IN_ALL, "")));
    let peer = peer(discs, IN_ALL).filter(|_| with_peer).map(|peer| ("peer".into(), peer));
    let repeats = if discs > IN_ALL { LONG_REPEATS } else { REPEATS };
    compare(&format!("{discs} on the square"), repeats, sweep(Space::SQUARE, discs, IN_ALL, ""), cases.chain(peer));
}

fn main() {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    let square = |discs, in_all, flags| sweep(Space::SQUARE, discs, in_all, flags);
    if is_wanted("spaces") {
        for discs in [70.0, 1e4, 1e6] {
            against_the_square(&["hexagon", "sphere", "projective", "octagon", "decagon"], discs, true);
        }
    }
    if is_wanted("rectangles") {
        let usual = ["torus:2x3+0.7", "klein-bottle:3x2", "cylinder:2x3", "moebius:3x2", "box:3x2"];
        let long = ["torus:10x1+3", "klein-bottle:1x10", "torus:1000x1", "box:1x1000"];
        for discs in [70.0, 1e4] {
            against_the_square(&[&usual[..], &long].concat(), discs, false);
        }
    }
    if is_wanted("large") {
        compare(
            "10,000 on the square",
            LONG_REPEATS,
            square(1e4, 3e6, ""),
            [("ten million".into(), square(1e7, 1.0, ""))],
        );
    }
    if is_wanted("threads") {
        for (title, discs) in [("a sweep on two threads", 70.0), ("one parking on two threads", 2e6)] {
            let alone = ("one thread".into(), square(discs, 2e6, ""));
            compare(title, LONG_REPEATS, square(discs, 2e6, "--threads 2"), [alone]);
        }
    }
    if is_wanted("mixtures") {
        let mixtures =
            [("1 0.5", 6e4), ("1 0.5 in-turn", 1e5), ("1 0.1", 3e3), ("1:100 0.1", 4e3), ("1 0.1 in-turn", 6e3)];
        for discs in [70.0, 3e3] {
            let case = |(mixture, in_all)| {
                (format!("[{mixture}]"), sweep(Space::SQUARE, discs, in_all, &format!("--mix {mixture}")))
            };
            compare(&format!("{discs} equal discs"), REPEATS, square(discs, 2e5, ""), mixtures.map(case));
        }
    }
}
