//! Tables that could be read in two ways. Each is refused, and the ways out that its message offers are followed.

use clap::Parser;

use super::{
    table_tests::{assert_points, field, laid_out},
    tests::parse,
    *,
};
use crate::{error::Result, spec::FileSpec};

const POINTS: [[f64; 2]; 6] = [[12.0, 3.25], [3.0, 8.5], [17.0, 9.75], [8.0, 1.5], [5.0, 4.25], [14.0, 6.5]];
const BOX: &str = "--space box:20x10";

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    file: FileSpec,
}

fn read(text: &str, flags: &str) -> Result<Sample> {
    let words = ["inspect"].into_iter().chain(flags.split_whitespace()).map(|word| word.trim_matches('"'));
    let hints = Flags::try_parse_from(words).unwrap_or_else(|error| panic!("{flags}: {error}")).file.hints()?;
    Sample::parse(FileContent::Text(text.into()), &hints, &Default::default())
}

/// Makes a row for each point, where `{x}` and `{y}` are its coordinates and `{i}` counts from 1.
fn rows(row: &str, points: &[[f64; 2]]) -> String {
    let fill = |(&[x, y], i): (&[f64; 2], usize)| {
        row.replace("{x}", &x.to_string()).replace("{y}", &y.to_string()).replace("{i}", &i.to_string()) + "\n"
    };
    points.iter().zip(1..).map(fill).collect()
}

/// Lists the flags with values that the first line of a message offers.
fn offers(message: &str) -> Vec<String> {
    let is_value =
        |word: &&str| word.parse::<ColumnRole>().is_ok() || word.parse::<f64>().is_ok() || word.contains(['=', ':']);
    let offer = |rest: &str| {
        let mut words = rest.split(' ').map(|word| word.trim_end_matches([',', ';', '.']));
        let flag = words.next()?;
        let values: Vec<_> = words.take_while(is_value).collect();
        (!values.is_empty()).then(|| format!("--{flag} {}", values.join(" ")))
    };
    message.lines().next().unwrap().split("--").skip(1).filter_map(offer).collect()
}

fn in_file(sample: Sample) -> Vec<Vec<f64>> {
    let placement = sample.placement;
    sample.into_opened().unwrap().parking.centres().map(|p| placement.in_file(p.into())).collect()
}

fn are_same(found: &[Vec<f64>], points: &[[f64; 2]]) -> bool {
    let is_near = |(a, b): (&Vec<f64>, &[f64; 2])| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < 1e-12;
    found.len() == points.len() && found.iter().zip(points).all(is_near)
}

#[test]
fn every_way_out_works_and_one_gives_the_points() {
    let all = |row: &str| rows(row, &POINTS);
    let other = |row: &str| rows(row, &[[1.5, 1.0], [19.5, 2.0], [10.5, 7.0]]);
    let cases = [
        (all("{x},{y},0.{i}"), BOX, 3),
        (all("{i} {x} {y} 0.5"), BOX, 2),
        (all("{i} {x}.0000000000001 {y} -0.{i}"), BOX, 1),
        ("V1,V2,V3,V4\n".to_owned() + &all("{i},{x},{y},0.{i}"), BOX, 3),
        ("6 9.5\n".to_owned() + &all("{x} {y}"), BOX, 2),
        ("20 10\n".to_owned() + &all("{x}.0000000000001 {y}"), BOX, 2),
        ("6\nTREES\n0 20 0 10 1\n".to_owned() + &all("{x} {y}"), BOX, 1),
        (" ,Label,X,Y\n".to_owned() + &all("{i},a.tif,{x},{y}") + &other("9,b.tif,{x},{y}"), BOX, 2),
        ("Label,X,Y\n".to_owned() + &all("blobs:00{i},{x},{y}") + &other("dots:00{i},{x},{y}"), BOX, 2),
        ("plot,tree,x,y\n".to_owned() + &all("N,{i},{x},{y}") + &other("S,{i},{x},{y}"), BOX, 2),
        (all("0 {i} {x} {y}") + &other("5 {i} {x} {y}"), BOX, 2),
        ("ImageNumber,x,y\n".to_owned() + &all("1,{x},{y}") + &other("2,{x},{y}"), "--box 20 --columns _ x y", 2),
        ("x,y,Slice\n".to_owned() + &all("{x},{y},1") + &other("{x},{y},2"), "--box 20 --columns x y _", 2),
        ("x,y\n".to_owned() + &all("{x},{y}"), "", 2),
    ];
    for (text, flags, count) in cases {
        let message = read(&text, flags).map(|sample| sample.notes).unwrap_err().to_string();
        let follow = |offer: &String| {
            in_file(read(&text, &format!("{flags} {offer}")).unwrap_or_else(|error| panic!("{text}{offer}: {error}")))
        };
        let found: Vec<_> = offers(&message).iter().map(follow).collect();
        assert!(found.len() == count && found.iter().any(|found| are_same(found, &POINTS)), "{text}{message}");
    }
}

#[test]
fn two_columns_on_a_curved_space_are_offered_only_readings_that_their_values_allow() {
    let cases: [(_, _, &[[f64; 2]]); 3] = [
        ("sphere", "--columns _ lat lon", &[[10.5, 120.0], [-45.0, -3.0], [80.0, 7.0]]),
        ("sphere", "--columns _ polar azimuth", &[[2.5, 1.0], [0.5, -3.0], [1.0, 0.25]]),
        ("octagon", "--columns _ u v", &[[0.5, 0.1], [-0.25, 0.3], [0.0, -0.4]]),
    ];
    for (space, offer, points) in cases {
        let (text, flags) = (rows("{i} {x} {y}", points), format!("--space {space}"));
        assert_eq!(offers(&read(&text, &flags).unwrap_err().to_string()), [offer]);
        assert!(are_same(&in_file(read(&text, &format!("{flags} {offer}")).unwrap()), points), "{offer}");
    }
}

#[test]
fn where_no_reading_is_likely_none_is_offered() {
    let cases = [
        (" ,Area,Mean,Min,Max\n".to_owned() + &rows("{i},30{i},{y},{x},200", &POINTS), BOX, "do not name x and y"),
        ("Area,Mean\n".to_owned() + &rows("{x},{y}", &POINTS), BOX, "do not name x and y"),
        ("r,theta\n".to_owned() + &rows("{x},{y}", &POINTS), BOX, "do not name x and y"),
        ("12,3,17,8,5\n3,8,9,1,4\n".into(), BOX, "transposed"),
        ("x,y\n\"1,250\",300\n800,\"1,900\"\n".into(), "--space box:2000x2000", "'1,250' may be 1250 or 1.250"),
        ("x,y,z\n".to_owned() + &rows("{x},{y},{i}", &[POINTS, POINTS].concat()), "", "nor on a sphere"),
        ("kind,x,y\na,1,2\n".into(), "--box 5 --where kind=b", "has the value a"),
        ("kind,x,y\na,1,2\n".into(), "--box 5 --where sort=a", "no column 'sort'"),
    ];
    for (text, flags, cause) in cases {
        let message = read(&text, flags).map(|sample| sample.notes).unwrap_err().to_string();
        assert!(message.contains(cause) && offers(&message).is_empty(), "{text}{message}");
    }
}

#[test]
fn a_field_is_offered_first_for_what_was_measured_on_an_image() {
    let offered = |headings: &str| {
        let text = format!("{headings}\n{}", rows("{i},{x},{y}", &POINTS));
        let first = offers(&read(&text, "").unwrap_err().to_string()).remove(0);
        read(&text, &first).unwrap().space().is_field()
    };
    let imaging = [" ,X,Y", "ObjectNumber,Location_Center_X,Location_Center_Y", "ID,POSITION_X,POSITION_Y"];
    let more = ["n,Centroid_1,Centroid_2", "index,axis-0,axis-1", "id,x (px),y (px)"];
    assert!(imaging.into_iter().chain(more).all(offered));
    assert!(!["id,x,y", ",x,y", "px,x,y"].into_iter().any(offered));
}

#[test]
fn a_radius_that_is_suggested_can_be_typed_back() {
    for distance in 1..40 {
        let text = format!("x,y\n1,1\n{},2\n", 1.0 + f64::from(distance) / 4.0);
        let before = |words: &str, end: &str| words.split(end).next().unwrap().rsplit(' ').next().unwrap().to_owned();
        let noted = before(&read(&text, BOX).unwrap().notes[0], ", the largest");
        let message = read(&text, &format!("{BOX} --radius 5")).map(|_| ()).unwrap_err().to_string();
        let offered = message.split("that fits is ").nth(1).unwrap().split([' ', '\n']).next().unwrap();
        for radius in [&noted, offered.trim_end_matches('.')] {
            read(&text, &format!("{BOX} --radius {radius}")).unwrap();
        }
    }
}

#[test]
fn rows_are_chosen_by_text_or_number_and_images_by_frame() {
    let text = "ImageNumber,Track ID,kind,x,y\n1,4,a,1,1\n1,5,b,2,2\n2,4,a,3,3\n2,5,a,4,4\n2,4,b,5,5\n";
    for (flags, xs) in [
        ("--at-frame 2", [3.0, 4.0, 5.0].as_slice()),
        ("--where imagenumber=1.0", &[1.0, 2.0]),
        ("--at-frame 2 --where TRACK_ID=4 --where 3=a", &[3.0]),
        ("--where ImageNumber=* --where kind=b", &[2.0, 5.0]),
    ] {
        let found = in_file(read(text, &format!("{BOX} {flags}")).unwrap());
        assert_eq!(found.iter().map(|p| p[0]).collect::<Vec<_>>(), xs, "{flags}");
    }
    assert!(read(text, BOX).unwrap_err().to_string().contains("--at-frame"));
}

#[test]
fn headings_and_cells_with_one_reading() {
    let layouts = [
        ("Area,Centroid_1,Centroid_2\n", "300,{x},{y}"),
        ("index,axis-0,axis-1\n", "{i},{y},{x}"),
        ("axis-0,axis-1,axis-2,axis-3\n", "0,4,{y},{x}"),
        ("centroid-0,centroid-1,centroid-2\n", "4,{y},{x}"),
        ("\"Normals:0\",\"Normals:1\",\"Points:0\",\"Points:1\",\"Points:2\"\n", "0,1,{x},{y},0"),
        ("ptnum,N.x,P.x,P.y,P.z\n", "{i},1,{x},0,{y}"),
        ("P[0],P[1],P[2]\n", "{x},0,{y}"),
        ("id,Northing,Easting,dbh\n", "{i},{y},{x},2{i}.5"),
        ("POINT_Y,POINT_X\n", "{y},{x}"),
        ("x,z,mass\n", "{x},{y},0.{i}"),
        ("", "{x} 2.5 {y}"),
        ("", "10{i}7 {x} {y}"),
        ("colour,x,y\n", "#ff000{i},{x},{y}"),
        ("colour,x,y\n#red,1,1\n", "#f0{i},{x},{y}\n# 1,1,1"),
        ("label,x,y\n", "cell{i},{x},{y}"),
    ];
    for (headings, row) in layouts {
        assert_points(laid_out(headings, row), field());
    }
    for text in ["\"1,250\",\"3,500\"\n", "1,250;3,5\n"] {
        assert_eq!(parse(text, field()).unwrap().parking.centres().next(), Some([1.25, 3.5, 1.0]));
    }
    let sized = |last: &str| parse(format!("x,y,d\n1,1,0\n3,1,{last}\n"), field()).unwrap().parking.radius();
    assert!(sized("1") == 0.5 && (sized("0") - 1.0).abs() < 1e-12);
}
