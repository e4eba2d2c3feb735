//! The library's interface, as another crate sees it.

use discpark::{Parking, Space, Stage, Stop};

#[test]
fn spaces_are_still_constants_to_match_on() {
    fn has_its_traits<T: Copy + Ord + std::hash::Hash + Send + Sync + std::panic::UnwindSafe + serde::Serialize>(_: T) {
    }
    let space: Space = "{4,4}".parse().unwrap();
    has_its_traits(space);
    assert!(matches!(space, Space::SQUARE) && !matches!("torus:2x2".parse().unwrap(), Space::SQUARE));
}

#[test]
fn a_parking_goes_on_from_given_centres_and_through_a_file() {
    let (space, given) = ("cylinder:3x2".parse().unwrap(), [[0.1, 0.0, 1.0], [1.5, 1.0, 1.0]]);
    let overlap = Parking::from_centres(space, 0.2, [given[0], [2.9, 0.0, 1.0]], 1).unwrap_err();
    assert!(overlap.to_string().contains("centre 1 and centre 2"));

    let mut parking = Parking::from_centres(space, 0.2, given, 1).unwrap();
    parking.set_n_coarse(Some(0)).unwrap();
    parking.finish();
    let discs: Vec<_> = parking.discs().collect();
    assert!(discs[..2].iter().map(|disc| (disc.centre, disc.stage)).eq(given.map(|centre| (centre, Stage::Given))));
    assert!(discs[2..].iter().all(|disc| disc.stage == Stage::Fine) && discs.is_sorted_by_key(|disc| disc.time));

    let folder = tempfile::tempdir().unwrap();
    parking.save(folder.path().join("a.json")).unwrap();
    assert!(Parking::open(folder.path().join("a.json")).unwrap().discs().eq(discs));
    assert!(parking.save(folder.path().join("a.doc")).is_err());
}

#[test]
fn a_sweep_is_that_of_the_program() {
    let tallies = discpark::sweep(&[Space::SQUARE], &[2.5], 200, 3).unwrap();
    let printed = crate::succeed(".".as_ref(), "sweep --space square --ratio 2.5 --samples 200 --seed 3");
    assert_eq!(tallies[0].counts().map(|count| count.1).sum::<u64>(), 200);
    assert!(tallies[0].counts().all(|(discs, times)| printed.contains(&format!("square,2.5,{discs},{times},"))));
    assert!(discpark::sweep(&[Space::SQUARE], &[f64::NAN], 1, 1).is_err());
}

#[test]
fn mixtures_stops_and_probes_are_those_of_the_program() {
    let flags = "--space hexagon --radius 0.2 --seed 4 --mix 1:1 0.5:3 --coverage 0.4";
    let printed = crate::json(".".as_ref(), &format!("park {flags}"));
    let mut parking = Parking::new(Space::HEXAGON, 0.2, 4).unwrap();
    parking.set_mixture(&[(1.0, 1.0), (0.5, 3.0)], false).unwrap();
    parking.run_to(Stop::Coverage(0.4)).unwrap();
    assert_eq!(serde_json::json!(parking.centres().collect::<Vec<_>>()), printed["centres"]);
    assert!(discpark::park(&flags.split(' ').collect::<Vec<_>>()).unwrap().discs().eq(parking.discs()));
    assert!(!parking.is_complete());

    parking.finish();
    let uncovered: f64 = parking.regions_for(0.0).unwrap().iter().map(|region| region.area()).sum();
    assert!(parking.is_complete() && (uncovered / Space::HEXAGON.area() + parking.density() - 1.0).abs() < 1e-12);

    assert!(parking.regions_for(f64::NAN).is_err() && parking.run_to(Stop::Coverage(40.0)).is_err());
    assert!(parking.set_mixture(&[], false).is_err() && parking.set_mixture(&[(9.0, 1.0)], false).is_err());
    assert!(discpark::park(&["--ratio", "1,000"]).unwrap_err().to_string().contains("1000"));
}

#[test]
fn tables_measurements_and_figures_are_those_of_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let made = discpark::park(&["--space", "torus:3x2", "--radius", "0.1", "--seed", "1"]).unwrap();
    made.save(folder.join("a.csv")).unwrap();
    let parking = Parking::open_with(folder.join("a.csv"), &["--space", "torus:3x2", "--radius", "0.1"]).unwrap();
    assert!(parking.centres().eq(made.centres()));

    let file = "a.csv --space torus:3x2 --radius 0.1";
    let report = crate::json(folder, &format!("inspect {file} --json --compare=9"));
    let spacing = parking.spacing();
    assert!(report["least_distance"] == spacing.least_distance.unwrap());
    assert!(report["covering_radius"] == spacing.covering_radius.unwrap());
    assert_eq!(report["comparison"], serde_json::to_value(parking.compare(9).unwrap()).unwrap());

    let mixed = discpark::park(&["--space", "square", "--ratio", "4", "--seed", "1", "--mix", "1", "0.5"]).unwrap();
    mixed.save(folder.join("b.csv")).unwrap();
    let guessed = Parking::open_with(folder.join("b.csv"), &["--space", "square"]).unwrap();
    assert!(mixed.compare(9).is_ok() && guessed.compare(9).is_err());

    parking.save_figure(folder.join("a.svg"), &["--hide", "copies", "--title", "Mine"]).unwrap();
    crate::succeed(folder, &format!("render {file} -o b.svg --hide copies --title Mine"));
    assert!(std::fs::read(folder.join("a.svg")).unwrap() == std::fs::read(folder.join("b.svg")).unwrap());
    assert!(parking.save_figure(folder.join("a.svg"), &["--select", "strip"]).is_err());
}
