//! The cost of a disc on every space and at every size, and of a second thread, as ratios within one run.
//!
//! `DISCPARK_PEER` may name a program to measure beside it. That is given a number of discs and a number of
//! parkings of the periodic square, and prints the discs that it parked and the seconds that this took.

#![allow(clippy::unwrap_used, clippy::expect_used)]

use std::{f64::consts::PI, process::Command, time::Instant};

use discpark::Space;

const REPEATS: usize = 5;

fn ratio_for(space: Space, discs: f64) -> f64 {
    space.inradius() / (0.547 * space.area() / discs / PI).sqrt()
}

/// The seconds a disc takes in a sweep of `samples` parkings of about `discs` each.
fn sweep(space: Space, discs: f64, samples: f64, threads: u32) -> f64 {
    let ratio = ratio_for(space, discs);
    let arguments = format!("sweep --space {space} --ratio {ratio} --samples {samples} --threads {threads}");
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_discpark")).args(arguments.split(' ')).output().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let row =
        |line: &str| line.split(',').skip(2).take(2).map(|field| field.parse::<f64>().ok()).product::<Option<f64>>();
    seconds / String::from_utf8_lossy(&output.stdout).lines().skip(2).filter_map(row).sum::<f64>()
}

fn peer(discs: f64, samples: f64) -> Option<f64> {
    let output = Command::new(std::env::var_os("DISCPARK_PEER")?)
        .args([discs.to_string(), samples.to_string()])
        .output()
        .unwrap();
    let numbers: Vec<f64> =
        String::from_utf8_lossy(&output.stdout).split_whitespace().map(|word| word.parse().unwrap()).collect();
    Some(numbers[1] / numbers[0])
}

/// The least of several timings of each case. They take turns, so a slow spell of the machine hits all alike.
fn best(repeats: usize, cases: usize, time: impl Fn(usize) -> f64) -> Vec<f64> {
    (0..repeats)
        .fold(vec![f64::INFINITY; cases], |least, _| (0..cases).map(|case| least[case].min(time(case))).collect())
}

fn main() {
    let spaces = [Space::SQUARE, Space::HEXAGON, Space::SPHERE, Space::PROJECTIVE, Space::OCTAGON, Space::DECAGON];
    for discs in [70.0, 1e4, 1e6f64] {
        let samples = (7e5 / discs).ceil();
        let times = best(REPEATS, 7, |case| {
            spaces
                .get(case)
                .map_or_else(|| peer(discs, samples).unwrap_or(f64::NAN), |&space| sweep(space, discs, samples, 1))
        });
        print!("{discs:>7} discs: square {:.2} million a second", 1e-6 / times[0]);
        spaces.iter().zip(&times).skip(1).for_each(|(space, time)| print!(", {space} {:.2}x", time / times[0]));
        println!(
            "{}",
            if times[6].is_finite() { format!(", peer {:.2}x", times[6] / times[0]) } else { String::new() }
        );
    }
    let rectangles =
        ["square", "torus:3x2", "torus:2x3+0.7", "klein-bottle:3x2", "cylinder:2x3", "moebius:3x2", "box:3x2"]
            .into_iter()
            .chain(["torus:10x1+3", "klein-bottle:1x10", "torus:1000x1", "box:1x1000", "sphere:55"]);
    let rectangles: Vec<Space> = rectangles.map(|name| name.parse().unwrap()).collect();
    for discs in [70.0, 1e3, 1e4, 1e6f64] {
        // The longest hold no fewer than 700.
        let fit: Vec<_> = rectangles.iter().filter(|&&space| ratio_for(space, discs) >= 1.0).collect();
        let times = best(REPEATS, fit.len(), |case| sweep(*fit[case], discs, (5e5 / discs).ceil(), 1));
        print!("{discs:>7} discs against the square");
        fit.iter().zip(&times).skip(1).for_each(|(space, time)| print!(", {space} {:.2}x", time / times[0]));
        println!();
    }
    let sizes = best(2, 2, |case| sweep(Space::SQUARE, [1e6, 1e7][case], 1.0, 1));
    println!("a disc of ten million costs {:.2}x one of a million", sizes[1] / sizes[0]);
    let threads = best(REPEATS, 2, |case| sweep(Space::SQUARE, 70.0, 40_000.0, case as u32 + 1));
    println!("two threads are {:.2}x as fast as one", threads[0] / threads[1]);
}
