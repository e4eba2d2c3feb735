//! Files as they are written, as people save them, and as they come damaged.

use std::{io::Write, path::Path};

use proptest::prelude::*;

use super::{decode::decode, sweep::SweepFile, *};
use crate::{Parking, Space, checker::seeded, error::Result, figure::Look, parking::Switch};

pub(super) fn on(space: Space) -> Hints {
    Hints { space: Some(SpaceHint::Given(space)), ..Hints::default() }
}

fn on_square() -> Hints {
    Hints { radius: Some(0.2), ..on(Space::SQUARE) }
}

pub(super) fn parse(bytes: impl Into<Vec<u8>>, hints: Hints) -> Result<Opened> {
    Sample::parse(FileContent::of(bytes.into())?, &hints, &Default::default())?.into_opened()
}

pub(super) fn written(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn read(bytes: impl Into<Vec<u8>>, hints: Hints) -> Result<Vec<[f64; 3]>> {
    Ok(parse(bytes, hints)?.parking.centres().collect())
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn version_1_files_open_whole() {
    let opened = open(Path::new("tests/data/v1/parking.json"), &Hints::default()).unwrap();
    let (parking, look) = (&opened.parking, opened.look.as_ref().unwrap());
    assert_eq!(
        (parking.space(), parking.len(), opened.shown, parking.seed(), parking.switch()),
        (Space::OCTAGON, 9, 6, 7, Switch::After(5))
    );
    assert_eq!((look.projection.to_string().as_str(), look.zoom, look.layers.len()), ("gnomonic", 1.5, 4));
    // Nothing is lost on the way through: it is written again just as it was.
    let original: serde_json::Value = serde_json::from_str(include_str!("../../tests/data/v1/parking.json")).unwrap();
    let again: serde_json::Value =
        serde_json::from_str(&written(|out| write_json(parking, Some((look, opened.shown)), &Default::default(), out)))
            .unwrap();
    for key in
        ["space", "radius", "complete", "seed", "n_coarse", "view", "shown", "centres", "stages", "times", "attempts"]
    {
        assert_eq!(again[key], original[key], "{key}");
    }
    let hints = Hints { radius: Some(parking.radius()), ..on(Space::OCTAGON) };
    for (name, hints) in [("centres.csv", hints), ("centres.xyz", Hints::default())] {
        assert!(
            open(&Path::new("tests/data/v1").join(name), &hints).unwrap().parking.centres().eq(parking.centres()),
            "{name}"
        );
    }
    let sweep = SweepFile::read(Path::new("tests/data/v1/sweep.csv")).unwrap();
    assert_eq!(sweep.tallies.iter().map(|tally| tally.samples()).collect::<Vec<_>>(), [50; 4]);
    assert_eq!(written(|out| sweep.write(out)), include_str!("../../tests/data/v1/sweep.csv"));
}

#[test]
fn version_2_parkings_open_whole_and_go_on_in_the_right_turn() {
    let open = |name: &str, hints: &Hints| open(&Path::new("tests/data/v2").join(name), hints).unwrap();
    let Opened { mut parking, look, shown, notes } = open("parking.json", &Hints::default());
    let again = written(|out| write_json(&parking, Some((&look.unwrap(), shown)), &Default::default(), out));
    assert_eq!((again.as_str(), notes.len()), (include_str!("../../tests/data/v2/parking.json"), 0));
    for (name, hints) in [("centres.csv", on(parking.space())), ("centres.xyz", Hints::default())] {
        let place = |disc: crate::Disc| (disc.centre, disc.radius);
        assert!(open(name, &hints).parking.discs().map(place).eq(parking.discs().map(place)), "{name}");
    }

    // The file does not say that the large discs' turn is over, but none of them fits.
    parking.finish();
    assert!(parking.len() > shown && parking.discs().skip(shown).all(|disc| disc.radius < parking.radius()));
    assert!(!crate::checker::Checker::new(parking.space()).has_room(&parking));
}

#[test]
fn tables_as_people_save_them() {
    let clean = "x,y\n-0.5,0.25\n0.5,-0.125\n";
    let variants: [Vec<u8>; 15] = [
        clean.into(),
        format!("\u{feff}{clean}").into(),
        utf16(&format!("\u{feff}{clean}")),
        utf16(clean),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        "X;Y\n-0,5;0,25\n;\n0,5;-0,125\n".into(),
        "Run 12 of May\n\n2\n  -0.5   0.25\n\n 5.0E-01\t-0.125\n".into(),
        "-0,5\t0,25\n0,5\t-0,125".into(),
        "\"-0,5\",\"0,25\"\n\"0,5\",\"-0,125\"".into(),
        "# x y z\n-0.5 0.25 1\n0.5 -0.125 1\n".into(),
        "id, y (mm), x (mm)\n1, 0.25, -0.5\n2, -0.125, 0.5,,\n".into(),
        b"Messung f\xfcr Mai\n-0.5,0.25\n0.5,-0.125".into(),
        "x,y,note\n-0.5,0.25,first\n0.5,-0.125,second".into(),
        "1.5,0.25\n0.5,-4.125".into(),
    ];
    for bytes in variants {
        assert_eq!(
            read(bytes.clone(), on_square()).unwrap(),
            [[-0.5, 0.25, 1.0], [0.5, -0.125, 1.0]],
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let unit_box = Hints { radius: Some(0.1), box_side: Some(1.0), ..Hints::default() };
    assert_eq!(read("0.25 0.625\n0.75 0.4375", unit_box).unwrap(), [[-0.5, 0.25, 1.0], [0.5, -0.125, 1.0]]);
}

#[test]
fn faults_are_named() {
    let json = |rest: &str| format!(r#"{{"format": "discpark", "space": "square", "radius": 0.2, {rest}}}"#);
    let cases = [
        ("x,y\n0,0\n0.9,0.9\n0.3,0".into(), "row 2 and row 4"),
        ("0.9,0\n-0.9,0".into(), "row 1 and row 2"),
        ("0,0,1\n0.5,0.5,3".into(), "row 2"),
        ("0,0\nnan,0".into(), "row 2: 'nan'"),
        ("O.5,0\n0,0.5".into(), "row 1: 'O.5'"),
        ("n/a,0.5\n0,0".into(), "row 1: 'n/a'"),
        ("x,y\n#DIV/0!,0\n0,0.5".into(), "row 2: '#DIV/0!'"),
        ("3\n0,0\n0.5,0.5".into(), "announces 3"),
        ("0,0\n0.5".into(), "row 2"),
        ("x,y\n0,5,0,25".into(), "decimal commas"),
        ("0,1e30".into(), "limit"),
        ("".into(), "no centres"),
        (json(r#""version": 4, "centres": 5"#), "newer"),
        (json(r#""version": 1, "centres": [[0, 0, 1], [0.3999, 0, 1]]"#), "centre 1 and centre 2"),
        (json(r#""version": 1, "centres": [[NaN, 0, 1]]"#), "NaN"),
        (json(r#""version": 1, "centres": [[0, 0, 1]], "times": [1, 2]"#), "times"),
        (json(r#""version": 1, "centres": [[0, 0, 1]]"#)[..70].into(), "cut short"),
        (json(r#""version": 1"#), "centres"),
    ];
    for (text, cause) in cases {
        let message = read(text.clone(), on_square()).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn rounded_samples_are_mended_and_then_save_and_open_again() {
    for space in Space::NAMED {
        let mut parking = Parking::new(space, space.inradius() / 30.0, 1).unwrap();
        parking.finish();
        let table: String = parking.centres().map(|[x, y, z]| format!("{x:.4} {y:.4} {z:.4}\n")).collect();
        let hints = Hints { ratio: Some(30.0), ..on(space) };
        let mended = parse(table, hints).unwrap().parking;
        let near = |(&a, &b)| {
            space.tile().tiles_near(a, 0.01).iter().any(|&copy| space.curvature().distance(a, copy * b) < 2e-4)
        };
        assert!(mended.len() == parking.len() && mended.points().iter().zip(parking.points()).all(near), "{space}");
        assert!(
            read(written(|out| write_json(&mended, None, &Default::default(), out)), Hints::default())
                .unwrap()
                .into_iter()
                .eq(mended.centres())
        );
    }
}

#[test]
fn sweeps_as_people_save_them() {
    let clean = "space,ratio,discs,frequency\nsquare,2.5,4,1200\n\"12,12\",1.5,2,7\n";
    let expected = SweepFile::parse(clean).unwrap();
    for text in [
        "My sweep\n\nSpace;Ratio;Discs;Frequency\nSQUARE;2,5;4;1200\n;;;\n12,12;1,5;2;7",
        "frequency\tdiscs\tratio\tspace\n7\t2\t1.5\t[12,12]\n1200.0\t4\t2.5\tsquare",
    ] {
        assert_eq!(SweepFile::parse(text).unwrap(), expected, "{text}");
    }
    assert!(SweepFile::parse(&clean.replace("1200", "1.200")).unwrap_err().to_string().contains("row 2"));
    let whole = include_str!("../../tests/data/v1/sweep.csv");
    assert!(
        SweepFile::parse(&whole[..whole.trim_end().rfind('\n').unwrap()])
            .unwrap_err()
            .to_string()
            .contains("cut short")
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_format_round_trips_exactly(space in 0..Space::samples().count(), ratio in 1.0..6.0, seed: u64, discs in 0..30usize) {
        let space = Space::samples().nth(space).unwrap();
        let mut parking = Parking::new(space, space.inradius() / ratio, seed).unwrap();
        parking.run_until(discs, false).unwrap();
        let hints = Hints { ratio: Some(ratio), ..on(space) };
        let opened = parse(written(|out| write_json(&parking, Some((&Look::default(), 0)), &Default::default(), out)), Hints::default()).unwrap();
        prop_assert!(opened.parking.centres().eq(parking.centres()) && opened.parking.arrivals() == parking.arrivals() && opened.parking.radius() == parking.radius() && opened.notes.is_empty());
        prop_assert!(read(written(|out| centres::write_csv(&parking, &Default::default(), out)), hints.clone()).unwrap().into_iter().eq(parking.centres()));
        // A centre that was moved into the cell has been rounded once on the way there, and once on the way back.
        let is_moved = space.cell().is_some() && !space.is_own_cell();
        let rounding = if is_moved { 16.0 * f64::EPSILON * space.tile().circumradius * space.units().length() } else { 0.0 };
        let again = read(written(|out| centres::write_xyz(&parking, &Default::default(), out)), hints).unwrap();
        prop_assert!(again.len() == parking.len() && again.into_iter().zip(parking.centres()).all(|(a, b)| (0..3).all(|i| (a[i] - b[i]).abs() <= rounding)));
    }

    #[test]
    fn damaged_files_give_valid_discs_or_a_message(file in 0..3usize, at in 0.0..1.0, length in 0..9usize, junk in proptest::collection::vec(any::<u8>(), 0..3), digits in "[-0-9e.,;\" \n]{0,4}") {
        let mut bytes = std::fs::read(Path::new("tests/data/v1").join(["parking.json", "centres.xyz", "sweep.csv"][file])).unwrap();
        let at = (at * bytes.len() as f64) as usize;
        bytes.splice(at..(at + length).min(bytes.len()), if junk.len() == 2 { junk } else { digits.into_bytes() });
        let Ok(text) = decode(bytes) else { return Ok(()) };
        if let Ok(sweep) = SweepFile::parse(&text) {
            prop_assert!(sweep.tallies.iter().all(|tally| tally.ratio >= 1.0 && tally.mean().0.is_finite()));
        }
        if let Ok(Opened { parking, .. }) = parse(text, Hints::default()) {
            prop_assert!(parking.points().iter().all(|&p| p.is_finite() && parking.space().tile().fold(p) == p));
            prop_assert!(parking.survey().free_area <= parking.space().area() + 1e-9);
        }
    }
}
