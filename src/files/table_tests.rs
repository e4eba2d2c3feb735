//! Tables as other programs write them: each is read rightly, or refused with what would settle it.

use glam::{DMat2, DVec2, DVec3};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

use super::{
    tests::{on, parse, written},
    *,
};
use crate::{Parking, Space, checker::seeded};

pub(super) const POINTS: [[f64; 3]; 3] = [[1.5, 0.25, 1.0], [3.25, 2.5, 1.0], [0.5, 4.75, 1.0]];

pub(super) fn field() -> Hints {
    on("torus:5x5".parse().unwrap())
}

/// Headings, and a row for each point, where `{x}` and `{y}` are its coordinates and `{i}` counts from 1.
pub(super) fn laid_out(headings: &str, row: &str) -> String {
    let row = |(i, [x, y, _]): (usize, [f64; 3])| {
        row.replace("{x}", &x.to_string()).replace("{y}", &y.to_string()).replace("{i}", &(i + 1).to_string()) + "\n"
    };
    format!("{headings}{}", POINTS.into_iter().enumerate().map(row).collect::<String>())
}

pub(super) fn npy(header: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()]
        .concat()
        .into_iter()
        .chain(data)
        .collect()
}

pub(super) fn assert_points(file: impl Into<Vec<u8>>, hints: Hints) -> Opened {
    let file = file.into();
    let shown = String::from_utf8_lossy(&file).into_owned();
    let opened = parse(file, hints).unwrap_or_else(|error| panic!("{shown}\n{error}"));
    let is_same = |(a, b): ([f64; 3], [f64; 3])| DVec3::from(a).distance(b.into()) < 1e-12;
    assert!(
        opened.parking.len() == 3 && opened.parking.centres().zip(POINTS).all(is_same),
        "{shown}\n{:?}",
        opened.notes
    );
    opened
}

#[test]
fn extra_columns_and_headings_of_every_make() {
    let layouts = [
        ("0,1\n", "{x},{y}"),
        ("0 1\n", "{x} {y}"),
        ("0,1,2\n", "{i},{x},{y}"),
        (",0,1\n", "{i},{x},{y}"),
        (",0.0,1.0\n", "{i},{x},{y}"),
        ("Y,X, \n", "{y},{x},{i}"),
        ("\ty\tx\n", "{i}\t{y}\t{x}"),
        ("y x\n", "{y}\t{x}"),
        ("y x\n", "{y},{x}"),
        ("# y x\n", "{y} {x}"),
        ("# columns: id y (um) x (um)\n", "{i} {y} {x}"),
        ("\"y\" \"x\"\n", "\"{i}\" {y} {x}"),
        ("\"\",\"V1\",\"V2\"\n", "\"{i}\",{x},{y}"),
        ("\"V1\" \"V2\"\n", "\"cell {i}\" {x} {y}"),
        (" \tLabel\tArea\tXM\tYM\tX\tY\tSlice\n", "{i}\tmy image.tif\t12\t9.5\t9.5\t{x}\t{y}\t1"),
        ("x_err,y_err,x,y,ep\n", "0.1,0.2,{x},{y},"),
        ("label,centroid-0,centroid-1\n", "{i},{y},{x}"),
        ("ID,POSITION_Y,POSITION_X\nSpot ID,Y,X\n,(µm),(µm)\n", "{i},{y},{x}"),
        ("x,y,r,g,b\n", "{x},{y},{i},0,255"),
        ("name,x,y\n", "\"a, \"\"b\"\"\nc\",{x},{y}"),
        ("x y z u v t\n", "{x} {y} 7.5 -1 -2 {i}"),
        ("", "  {i}   {x}  {y}"),
        ("", "{i} 2 {x} {y} 0"),
        ("", "A{i},{x},{y},red"),
        ("", "{x} {y} {i}"),
        ("0.1207\n", "{i} {x} {y}"),
        ("3\n\n", "Ar {x} {y} 2.5"),
        ("3\n1 2 3 4\n", "Carbon {x} {y} 0.0"),
        ("3\n5 5 5\n", "{x} {y} 0"),
        ("3\nx and y of 3 discs, E=-4.5\n", "1 {x} {y} 0"),
    ];
    for (headings, row) in layouts {
        assert_points(laid_out(headings, row), field());
    }
    let summed_up = laid_out(" ,Label,X,Y\n", "{i},,{x},{y}") + "4,Mean,1.75,2.5\n5,SD,1.4,2.2\n";
    assert!(assert_points(summed_up, field()).notes[0].contains("skipped rows 5 and 6"));
    assert_points(laid_out("", "{x}\n{y}"), Hints { columns: vec![ColumnRole::X, ColumnRole::Y], ..field() });
    for (heading, radius) in [("r", 0.5), ("Radius (px)", 0.5), ("diameter", 0.25)] {
        let opened = assert_points(laid_out(&format!("x,y,{heading}\n"), "{x},{y},0.5"), field());
        assert_eq!(opened.parking.radius(), radius);
    }
}

#[test]
fn json_and_numpy() {
    let objects = laid_out("[", "{\"y\": {y}, \"x\": {x}, \"name\": \"a\"},");
    assert_points(objects.trim_end_matches([',', '\n']).to_owned() + "]", field());
    assert_points(r#"{"x": [1.5, 3.25, 0.5], "y": {"0": 0.25, "1": 2.5, "2": 4.75}, "radius": 0.5}"#, field());
    assert_points(r#"{"points": [[1.5, 0.25], [3.25, 2.5], [0.5, 4.75]]}"#, field());
    assert_points(r#"{"columns": ["y", "x"], "data": [[0.25, 1.5], [2.5, 3.25], [4.75, 0.5]]}"#, field());
    assert_points("[[[0, 0]], [[1.5, 0.25], [3.25, 2.5], [0.5, 4.75]]]", Hints { frame: Some(1.0), ..field() });

    let by_rows = || POINTS.into_iter().flat_map(|[x, y, _]| [x, y]);
    let by_columns = [0, 1].into_iter().flat_map(|axis| POINTS.map(|point| point[axis]));
    let header = |kind: &str, order: &str, shape: &str| {
        format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n")
    };
    assert_points(npy(&header("'<f8'", "False", "(3, 2)"), by_rows().flat_map(f64::to_le_bytes)), field());
    assert_points(
        npy(&header("'>f4'", "True", "(3, 2)"), by_columns.flat_map(|value| (value as f32).to_be_bytes())),
        field(),
    );
    let records = POINTS
        .into_iter()
        .flat_map(|[x, y, _]| [&(-1i16).to_le_bytes()[..], &y.to_le_bytes(), &x.to_le_bytes()].concat());
    assert_points(npy(&header("[('id', '<i2'), ('y', '<f8'), ('x', '<f8')]", "False", "(3,)"), records), field());
    let two_frames = [0.0; 6].into_iter().chain(by_rows()).flat_map(f64::to_le_bytes);
    assert_points(npy(&header("'<f8'", "False", "(2, 3, 2)"), two_frames), Hints { frame: Some(1.0), ..field() });
}

#[test]
fn a_simulations_cell_gives_the_space() {
    let dump = |step: u32, bounds: &str, columns: &str, rows: String| {
        format!(
            "ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS {bounds}\nITEM: ATOMS {columns}\n{rows}"
        )
    };
    let moved = |map: &dyn Fn(DVec2) -> DVec2| -> String {
        POINTS.map(|[x, y, _]| map(DVec2::new(x, y))).map(|at| format!("1 {} {} 0\n", at.x, at.y)).concat()
    };
    let extended = |settings: &str, rows: String| format!("3\n{settings} Properties=species:S:1:pos:R:3\n{rows}");
    let slant = DMat2::from_cols(DVec2::new(8.0, 0.0), DVec2::new(-1.0, 5.0)).inverse();
    let turn = DVec2::new(0.6, 0.8);
    let cases = [
        (dump(0, "pp ff pp\n-2 6\n1 6\n-1 1", "id xu yu zu", moved(&|p| p + DVec2::new(6.0, 1.0))), "cylinder:8x5"),
        (dump(0, "ff fs pp\n10 18\n0 5\n-1 1", "id xs ys zs", moved(&|p| p / DVec2::new(8.0, 5.0))), "box:8x5"),
        (dump(0, "xy xz yz pp pp pp\n-1 8 -1\n0 5 0\n-1 1 0", "id xs ys zs", moved(&|p| slant * p)), "torus:8x5-1"),
        (extended("pbc=\"F T F\" Lattice=\"5 0 0 0 8 0 0 0 1\"", moved(&|p| DVec2::new(p.y, p.x))), "cylinder:8x5"),
        (extended("Lattice=\"6 8 0 -2.8 4.6 0 0 0 1\"", moved(&|p| turn.rotate(p))), "torus:10x5+2"),
    ];
    for (file, space) in cases {
        assert_eq!(assert_points(file, Hints::default()).parking.space().to_string(), space);
    }
    let frame = |step, by: f64| dump(step, "pp pp pp\n0 8\n0 5\n-1 1", "id x y z", moved(&|p| p + by));
    assert_points(
        frame(0, 0.1) + &frame(500, 0.0) + &frame(1000, 0.2),
        Hints { frame: Some(500.0), ..Hints::default() },
    );
    let frame = |by: f64| extended("Lattice=\"8 0 0 0 5 0 0 0 1\"", moved(&|p| p + by));
    assert_points(frame(0.1) + &frame(0.0), Hints { frame: Some(1.0), ..Hints::default() });
    assert!(parse(frame(0.1) + &frame(0.0), Hints::default()).unwrap_err().to_string().contains("--at-frame"));
}

#[test]
fn what_could_be_misread_is_refused() {
    let cases = [
        (laid_out("", "{x} {y} 0.12"), "--columns x y r"),
        (laid_out("", "{x} {y} 0.{i}"), "--columns x y _"),
        (laid_out("", "{i} 1 {x} {y} -0.{i} 0.5"), "--columns _ _ x y _ _"),
        (laid_out("x,y,z\n", "{x},{y},0.{i}"), "not flat"),
        (laid_out("r,theta\n", "{x},{y}"), "--columns"),
        (laid_out("x,y,x\n", "{x},{y},{y}"), "columns 1 and 3"),
        (laid_out("# y x and more\n", "{y} {x}"), "headings"),
        (laid_out("x,y\nNA,NA\n", "{x},{y}"), "row 2: 'NA'"),
        (laid_out("x,y,t\n", "{x},{y},0\n{y},{x},0.5"), "--at-frame"),
        (laid_out("", "{x}\n{y}"), "--columns x y"),
        (laid_out("", "{x},{y}\n{x},{y}"), "the same point"),
        (laid_out("2\n", "{x} {y}"), "announces 2"),
        (laid_out("4\ncomment\n", "C {x} {y} 0"), "announces 4"),
        (laid_out("lat,lon\n", "{x},{y}"), "flat space"),
        ("0,1\n2,3\n4,1\n".into(), "--skip-rows 0 or 1"),
    ];
    for (text, cause) in cases {
        let message = parse(text.clone(), field()).map(|opened| opened.notes).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let count =
        |skip_rows| parse("0,1\n2,3\n4,1\n", Hints { skip_rows: Some(skip_rows), ..field() }).unwrap().parking.len();
    assert_eq!([count(0), count(1)], [3, 2]);
}

#[test]
fn noise_is_taken_off_a_sphere_but_a_stray_point_is_refused() {
    let (space, mut rng) = (Space::sphere(55.0).unwrap(), rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1));
    let mut parking = Parking::new(space, 5.0, 1).unwrap();
    parking.finish();
    let centre = DVec3::new(300.0, -20.0, 7.0);
    let noisy = |p: [f64; 3]| centre + DVec3::from(p) * rng.random_range(0.99..1.01);
    let table: String = parking.centres().map(noisy).map(|p| format!("{} {} {}\n", p.x, p.y, p.z)).collect();
    let stated = Hints { origin: Some(centre), ..on(space) };
    let read = parse(table.clone(), stated.clone()).unwrap().parking;
    assert!(read.points().iter().zip(parking.points()).all(|(a, b)| a.distance(*b) < 1e-12));
    let fitted =
        parse(table.clone(), Hints { space: Some(SpaceHint::FittedSphere), ..Hints::default() }).unwrap().parking;
    assert!((fitted.space().units().length() - 55.0).abs() < 0.1);
    assert!(parse(table.clone() + "300 -20 66\n", stated.clone()).unwrap_err().to_string().contains("4 away"));
    assert!(parse(table, Hints { space: Some(SpaceHint::Given(Space::sphere(57.0).unwrap())), ..stated }).is_err());
}

#[test]
fn our_own_xyz_lies_in_its_cell_and_survives_ase() {
    for space in Space::samples() {
        let mut parking = Parking::new(space, space.inradius() / 3.0, 1).unwrap();
        parking.finish();
        let text = written(|out| centres::write_xyz(&parking, &Default::default(), out));
        let numbers = |text: &str| -> Vec<f64> { text.split(' ').filter_map(|word| word.parse().ok()).collect() };
        if let Some(cell) = rows::setting(text.lines().nth(1).unwrap(), "lattice").map(numbers) {
            let to_shares = DMat2::from_cols_array(&[cell[0], cell[1], cell[3], cell[4]]).inverse();
            let mut shares = text.lines().skip(2).map(|row| to_shares * DVec2::from_slice(&numbers(row)));
            assert!(shares.all(|share| share.min_element() >= 0.0 && share.max_element() <= 1.0), "{space}");
        }
        let rewritten = parse(text.replace(',', " "), Hints::default()).unwrap().parking;
        assert_eq!((rewritten.space(), rewritten.len()), (space, parking.len()));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damaged_tables_never_panic(file in 0..24usize, at in 0.0..1.0, length in 0..40usize, junk in "[-0-9e.,;:\"'=#\\[\\]() \t\nxyé]{0,6}", is_named: bool) {
        let mut paths: Vec<_> = std::fs::read_dir("tests/data/tables").unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let array = || npy("{'descr': '<f8', 'fortran_order': False, 'shape': (2, 2), }", [0; 32]);
        let mut bytes = paths.get(file).map_or_else(array, |path| std::fs::read(path).unwrap());
        let at = (at * at * bytes.len() as f64) as usize;
        bytes.splice(at..(at + length).min(bytes.len()), junk.into_bytes());
        let hints = if is_named { field() } else { Hints::default() };
        if let Ok(sample) = FileContent::of(bytes).and_then(|content| Sample::parse(content, &hints, &Default::default())) {
            prop_assert!(sample.radius > 0.0 && sample.neighbours.centres().iter().all(|p| p.is_finite()));
        }
    }
}
