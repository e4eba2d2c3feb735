//! Formats that have a specification, and the coordinates in which their points are written back.

use glam::DVec3;
use proptest::prelude::*;

use super::{
    table_tests::{POINTS, assert_points, field, laid_out, npy},
    tests::{on, parse, written},
    *,
};
use crate::{Parking, checker::seeded};

fn space_of(file: impl Into<Vec<u8>>) -> String {
    assert_points(file, Hints::default()).parking.space().to_string()
}

fn refusal(file: impl Into<Vec<u8>>, hints: Hints) -> String {
    parse(file, hints).map(|opened| opened.notes).unwrap_err().to_string()
}

fn dump(bounds: &str, columns: &str, row: &str) -> String {
    let head =
        format!("ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS {bounds}\nITEM: ATOMS {columns}\n");
    laid_out(&head, row)
}

fn data_file(bounds: &str, style: &str, row: &str) -> String {
    laid_out(&format!("A title\n\n3 atoms # all\n1 atom types\n{bounds}\n\nMasses\n\n1 1\n\nAtoms{style}\n\n"), row)
        + "\nVelocities\n\n1 0 0 0\n"
}

/// Frame 0 has a box of 8 by 6 and the points in reverse. Frame 1 has only the points, in order.
fn gsd() -> Vec<u8> {
    let floats = |values: &[f64]| values.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect::<Vec<_>>();
    let points = POINTS.map(|[x, y, _]| [x - 4.0, y - 3.0, 0.0]);
    let chunks = [
        (0u64, 0u16, [1, 1], 3, 3u32.to_le_bytes().to_vec()),
        (0, 1, [6, 1], 9, floats(&[8.0, 6.0, 0.0, 0.0, 0.0, 0.0])),
        (0, 2, [3, 3], 9, floats([points[2], points[1], points[0]].as_flattened())),
        (0, 3, [3, 1], 9, floats(&[0.5; 3])),
        (1, 2, [3, 3], 9, floats(points.as_flattened())),
    ];
    let mut file = [0x65DF_65DF_65DF_65DF, 256, 6, 448, 2].map(u64::to_le_bytes).concat();
    file.resize(112, 0);
    file.extend(b"hoomd");
    file.resize(256, 0);
    let mut data = Vec::new();
    for (frame, name, [rows, width], kind, bytes) in chunks {
        file.extend([frame, rows, 576 + data.len() as u64].map(u64::to_le_bytes).concat());
        file.extend([&(width as u32).to_le_bytes()[..], &name.to_le_bytes(), &[kind, 0]].concat());
        data.extend(bytes);
    }
    file.resize(448, 0);
    file.extend(b"particles/N\0configuration/box\0particles/position\0particles/diameter");
    file.resize(576, 0);
    [file, data].concat()
}

fn ply(encoding: &str, body: &[u8]) -> Vec<u8> {
    let vertex = "element vertex 3\nproperty uchar red\nproperty float x\nproperty double y";
    let face = "element face 1\nproperty list uchar int vertex_indices";
    [format!("ply\nformat {encoding} 1.0\n{vertex}\n{face}\nend_header\n").as_bytes(), body].concat()
}

fn binary_ply() -> Vec<u8> {
    let record = |[x, y, _]: [f64; 3]| [&[7][..], &(x as f32).to_be_bytes(), &y.to_be_bytes()].concat();
    ply("binary_big_endian", &POINTS.map(record).concat())
}

fn records() -> Vec<u8> {
    let types = "[('', '|V3'), ('kind [a]', '<U2'), ('pos', '<f8', (2,)), (('When', 't'), '<M8[ns]'), ('c', '<c8')]";
    let record =
        |[x, y, _]: [f64; 3]| [&[9; 3][..], b"A\0\0\0\0\0\0\0", &x.to_le_bytes(), &y.to_le_bytes(), &[0; 16]].concat();
    npy(&format!("{{'descr': {types}, 'fortran_order': False, 'shape': (3,), }}"), POINTS.map(record).concat())
}

#[test]
fn extended_xyz_follows_the_grammar_of_libatoms() {
    let file = |settings: &str| laid_out(&format!("3\n{settings} Properties=Z:I:1:pos:R:3\n"), "{i} {x} {y} 0");
    for (settings, space) in [
        (r#"Lattice="8 0 0 0 5 0 0 0 1" pbc=[T, T, F]"#, "torus:8x5"),
        ("Lattice={8 0 0 0 5 0 0 0 1} pbc={T F F}", "cylinder:8x5"),
        (r#"Lattice = [[8, 0, 0], [0,5,0], [0,0,1]] "pbc" = "F, F, F""#, "box:8x5"),
        (r#"note="5\" pbc=T" Lattice=[8,5,1] names=["a]", b] pbc=False"#, "box:8x5"),
        (r#"flag empty= pbc="F F F" Lattice="8,0 0 0 0 5,0 0 0 0 1""#, "box:8x5"),
    ] {
        assert_eq!(space_of(file(settings)), space, "{settings}");
    }
    assert!(refusal(file("Lattice=[8,5,1] pbc=[T, maybe, F]"), field()).contains("pbc="));
    assert!(refusal(file("Lattice=[8,5,1] note=\"open pbc=F"), field()).contains("never closed"));
}

#[test]
fn lammps_boxes_of_every_kind() {
    let upright = "0 8 xlo xhi\n0 5 ylo yhi\n-1 1 zlo zhi";
    for (file, space) in [
        (dump("abc origin pp ff pp\n8 0 0 0\n0 5 0 0\n0 0 1 -0.5", "id x y z", "{i} {x} {y} 0"), "cylinder:8x5"),
        (dump("pp ff pp\n0 8\n-1 1\n0 5", "id x y z", "{i} {x} 0.5 {y}"), "torus:8x5"),
        (dump("pp ff pp\n0 8\n-1 1\n0 5", "id x z", "{i} {x} {y}"), "torus:8x5"),
        (dump("pp pp ff\n-1 1\n0 8\n0 5", "id x y z", "{i} 0 {x} {y}"), "cylinder:8x5"),
        (dump("pp fs pp\n0 8\n0 4.5\n-1 1", "id x y z", "{i} {x} {y} 0"), "cylinder:8x4.75"),
        (data_file(upright, " # full", "{i} 1 1 -0.{i} {x} {y} 0 0 0 0 # C"), "torus:8x5"),
        (data_file(&format!("{upright}\n1 0 0 xy xz yz"), "", "{i} 1 {x} {y} 0"), "torus:8x5+1"),
        (data_file("8 0 0 avec\n0 5 0 bvec\n0 0 1 cvec\n0 0 0 abc origin", "", "{i} 1 {x} {y} 0 0 1 0"), "torus:8x5"),
    ] {
        assert_eq!(space_of(file.clone()), space, "{file}");
    }
    let spheres = data_file(upright, " # sphere", "{i} 1 0.5 1 {x} {y} 0");
    assert_eq!(assert_points(spheres, Hints::default()).parking.radius(), 0.25);
    assert!(refusal(data_file(upright, " # other", "{i} 1 {x} {y} 0"), field()).contains("--columns"));
    assert!(refusal(dump("pp ff pp\n0 8\n0 4.5\n-1 1", "x y", "{x} {y}"), Hints::default()).contains("beyond the"));
    // The cell follows a column that is given another role.
    let renamed = Hints { columns: vec![ColumnRole::X, ColumnRole::Skip, ColumnRole::Y], ..Hints::default() };
    let opened = assert_points(dump("pp ff pp\n0 8\n-1 1\n0 5", "x y z", "{x} 0.{i} {y}"), renamed);
    assert_eq!(opened.parking.space().to_string(), "torus:8x5");
}

#[test]
fn gsd_meshes_and_records() {
    let parking = assert_points(gsd(), Hints { frame: Some(1.0), ..Hints::default() }).parking;
    assert_eq!((parking.space().to_string().as_str(), parking.radius()), ("torus:8x6", 0.25));
    assert_points(binary_ply(), field());
    assert_points(ply("ascii", (laid_out("", "7 {x} {y}") + "3 0 1 2\n").as_bytes()), field());
    assert_points(laid_out("# A cloud\no dots\n", "v {x} 0 {y} 1 0 0\nvn 0 1 0") + "f 1 2 3\n", field());
    assert_points(records(), Hints { filters: vec!["kind [a]=A".parse().unwrap()], ..field() });
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let files: [(&[u8], _); 6] = [
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"\x1F\x8B\x08\0", "gzip"),
        (b"\x89PNG\r\n\x1A\n\0", "PNG"),
        (b"\x89HDF\r\n\x1A\n\0", "HDF5"),
        (br#"{"features": [], "type": "FeatureCollection"}"#, "GeoJSON"),
        (b"OFF\n2 0 0\n1 2 0\n3 4 0\n", "OFF"),
    ];
    for (file, name) in files {
        assert!(refusal(file, field()).contains(name), "{name}");
    }
    assert_points(laid_out("BMI,Feature,x,y\n", "20,a,{x},{y}"), field());
}

#[test]
fn what_is_written_from_a_table_lines_up_with_it() {
    let at = |space: &str, origin| Hints { origin: Some(origin), ..on(space.parse().unwrap()) };
    let cases = [
        (
            "x,y\n512001.5,4871000.25\n".into(),
            at("box:8x5", DVec3::new(512e3, 4871e3, 0.0)),
            [512001.5, 4871000.25, 1.0],
        ),
        (dump("pp ff pp\n-2 6\n0 9\n-1 5", "x y z", "{x} 7 {y}"), Hints::default(), [1.5, 7.0, 0.25]),
        (dump("ff pp pp\n-1 4\n-2 6\n-1 1", "x y z", "{x} {y} 0"), Hints::default(), [1.5, 0.25, 0.0]),
        (dump("pp ff pp\n2 3\n-1 4\n-2 6", "x y z", "2.5 {x} {y}"), Hints::default(), [2.5, 1.5, 0.25]),
        ("x,y,z\n10,20,32\n".into(), at("sphere:2", DVec3::new(10.0, 20.0, 30.0)), [10.0, 20.0, 32.0]),
        (laid_out("", "{x} {y}"), Hints { box_side: Some(5.0), ..Hints::default() }, [1.5, 0.25, 1.0]),
    ];
    let csv = |parking: &Parking| written(|out| centres::write_csv(parking, &Default::default(), out));
    let points = |csv: String| -> Vec<_> {
        let point = |row: &str| DVec3::from_slice(&row.split(',').flat_map(str::parse).collect::<Vec<_>>());
        csv.lines().skip(1).map(point).collect()
    };
    for (table, hints, first) in cases {
        let hints = Hints { radius: Some(0.5), ..hints };
        let mut parking = parse(table.clone(), hints.clone()).unwrap().parking;
        parking.finish();
        let all = points(csv(&parking));
        assert!(all[0].distance(first.into()) < 1e-12, "{table}{}", all[0]);
        let xyz = written(|out| centres::write_xyz(&parking, &Default::default(), out));
        let json = written(|out| write_json(&parking, None, &Default::default(), out));
        for file in [xyz].into_iter().chain(hints.box_side.is_none().then_some(json)) {
            let again = parse(file.clone(), Hints::default()).unwrap().parking;
            assert!(again.len() == all.len() && again.is_complete() && again.radius() == 0.5, "{file}");
            assert!(points(csv(&again)).iter().zip(&all).all(|(a, b)| a.distance(*b) < 1e-12), "{file}");
        }
    }
    let degrees = parse("lon,lat\n90,0\n", Hints::default()).unwrap().parking;
    assert_eq!(csv(&degrees), "lat,lon\n0.0,90.0\n");
}

#[test]
fn our_xyz_has_radii_that_survive_rounding() {
    let mut parking = Parking::new("torus:5x5".parse().unwrap(), 1.0 / 3.0, 1).unwrap();
    parking.finish();
    let text = written(|out| centres::write_xyz(&parking, &Default::default(), out));
    let rounded = text.replace(" 0.3333333333333333\n", " 0.33333333\n");
    assert!(text.contains(":radius:R:1") && rounded != text);
    assert_eq!(parse(rounded, Hints::default()).unwrap().parking.radius(), 1.0 / 3.0);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damaged_formats_never_panic(file in 0..5usize, at in 0.0..1.0, junk: [u8; 2], is_cut: bool) {
        let text = || data_file("0 8 xlo xhi\n0 5 ylo yhi", "", "{i} 1 {x} {y} 0").into_bytes();
        let settings = || laid_out("3\nLattice=[8,5,1] a=\"b\" Properties=pos:R:2\n", "{x} {y}").into_bytes();
        let mut bytes = [gsd, binary_ply, records, text, settings][file]();
        let at = (at * (bytes.len() - 1) as f64) as usize;
        if is_cut { bytes.truncate(at) } else { bytes[at..at + 2].copy_from_slice(&junk) }
        if let Ok(opened) = parse(bytes, Hints { frame: (file == 0).then_some(1.0), ..field() }) {
            prop_assert!(opened.parking.points().iter().all(|p| p.is_finite()));
        }
    }
}
