//! The cost of a disc on every space, at every size and in mixtures, the gain from a second thread, and the cost of the
//! paper's method and of regions, as ratios within one run. Name some of its parts to run only those: `spaces`,
//! `rectangles`, `large`, `threads`, `mixtures`, `paper`, `regions`.
//!
//! `DISCPARK_PEER` may name a program to measure beside it. That is given a number of discs and a number of
//! parkings of the periodic square, and prints the discs that it parked and the seconds that this took.
//! `DISCPARK_EARLIER` may name an earlier discpark, whose method of the paper and whose regions are then measured too.

#![allow(clippy::unwrap_used, clippy::expect_used)]

use std::{
    f64::consts::PI,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

use discpark::{Parking, Space};
use spade::{DelaunayTriangulation, Point2, Triangulation};

const PROGRAM: &str = env!("CARGO_BIN_EXE_discpark");

/// How often a case is timed: one that takes a moment, one that takes a second, and one that takes several.
const REPEATS: usize = 15;
const LONG_REPEATS: usize = 5;
const FEW_REPEATS: usize = 3;

/// Times something once, and gives the seconds for a disc.
type Timing = Box<dyn Fn() -> f64>;

fn ratio_for(space: Space, discs: f64) -> f64 {
    space.inradius() / (0.547 * space.area() / discs / PI).sqrt()
}

/// A sweep of parkings that would hold about `discs` equal ones each, and `in_all` together.
fn sweep(space: Space, discs: f64, in_all: f64, flags: &str) -> Timing {
    sweep_by(PROGRAM.into(), space, discs, in_all, flags)
}

fn sweep_by(program: PathBuf, space: Space, discs: f64, in_all: f64, flags: &str) -> Timing {
    let (ratio, samples) = (ratio_for(space, discs), (in_all / discs).ceil());
    let threads = if flags.contains("--threads") { "" } else { "--threads 1" };
    let arguments = format!("sweep --space {space} --ratio {ratio} --samples {samples} {threads} {flags}");
    Box::new(move || {
        let start = Instant::now();
        let output = Command::new(&program).args(arguments.split_whitespace()).output().unwrap();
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

fn earlier() -> Option<PathBuf> {
    std::env::var_os("DISCPARK_EARLIER").map(PathBuf::from)
}

/// Times `inspect` on one thread, from the start of the program to the end of its report.
fn inspect(program: PathBuf, file: PathBuf, discs: usize) -> Timing {
    Box::new(move || {
        let (start, mut command) = (Instant::now(), Command::new(&program));
        command.arg("inspect").arg(&file).env("RAYON_NUM_THREADS", "1").stdout(Stdio::null());
        assert!(command.status().unwrap().success());
        start.elapsed().as_secs_f64() / discs as f64
    })
}

/// Times a Delaunay triangulation of the centres of a flat parking, which are in memory already.
fn triangulation(parking: &Parking) -> Timing {
    let centres: Vec<_> = parking.centres().map(|[x, y, _]| Point2::new(x, y)).collect();
    Box::new(move || {
        let (centres, start) = (centres.clone(), Instant::now());
        let triangles = DelaunayTriangulation::<Point2<f64>>::bulk_load(centres).unwrap();
        start.elapsed().as_secs_f64() / triangles.num_vertices() as f64
    })
}

/// Saves a parking of about a million discs, which is complete unless it stops at some `coverage`.
fn saved_million(folder: &Path, space: Space, coverage: Option<f64>) -> (PathBuf, Parking) {
    let (file, room) = (folder.join(format!("{space} {coverage:?}.json")), 1e6 * 0.547 / coverage.unwrap_or(0.547));
    let stop = coverage.map_or(String::new(), |coverage| format!("--coverage {coverage}"));
    let park = format!("park --space {space} --ratio {} --seed 1 {stop} -o", ratio_for(space, room));
    assert!(Command::new(PROGRAM).args(park.split_whitespace()).arg(&file).output().unwrap().status.success());
    let parking = Parking::open(&file).unwrap();
    (file, parking)
}

fn regions_of_a_million() {
    let folder = tempfile::tempdir().unwrap();
    let case = |program: PathBuf, (file, parking): &(PathBuf, Parking)| {
        inspect(program, file.clone(), parking.centres().len())
    };
    for (title, coverage) in [("complete", None), ("at 40% coverage", Some(0.4)), ("at 20% coverage", Some(0.2))] {
        let square = saved_million(folder.path(), Space::SQUARE, coverage);
        let curved = [Space::SPHERE, Space::PROJECTIVE, Space::OCTAGON]
            .map(|space| (space.to_string(), case(PROGRAM.into(), &saved_million(folder.path(), space, coverage))));
        let earlier = earlier().map(|program| ("earlier".into(), case(program, &square)));
        let cases = [("spade".into(), triangulation(&square.1))].into_iter().chain(curved).chain(earlier);
        compare(
            &format!("inspecting a million on the square, {title}"),
            FEW_REPEATS,
            case(PROGRAM.into(), &square),
            cases,
        );
    }
}

fn method_of_the_paper() {
    const FLAGS: &str = "--n-coarse 0";
    let on = |space| sweep(space, 1e4, 1e4, FLAGS);
    let curved = [Space::SPHERE, Space::OCTAGON].map(|space| (space.to_string(), on(space)));
    let other = [("n_coarse 10000".into(), sweep(Space::SQUARE, 1e4, 1e4, "--n-coarse 10000"))];
    let earlier = earlier().map(|program| ("earlier".into(), sweep_by(program, Space::SQUARE, 1e4, 1e4, FLAGS)));
    compare(
        "10,000 on the square at n_coarse 0",
        REPEATS,
        on(Space::SQUARE),
        curved.into_iter().chain(other).chain(earlier),
    );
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
        format!("{name} {:.3}x", median((0..repeats).map(ratio).collect()))
    };
    let ratios: Vec<_> = cases.into_iter().map(&mut against_base).collect();
    println!("{title}, {:.3} microseconds a disc: {}", 1e6 * median(bases), ratios.join(", "));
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
    if is_wanted("paper") {
        method_of_the_paper();
    }
    if is_wanted("regions") {
        regions_of_a_million();
    }
}
