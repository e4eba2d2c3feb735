//! The library's interface, as another crate sees it.

use discpark::{Parking, Space, Stage};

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
