//! The pixels of the real window, against the discs.

use std::{f64::consts::TAU, fs, path::Path};

use discpark::Space;
use glam::{DMat3, DVec2, DVec3};
use resvg::tiny_skia::Pixmap;
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::{discpark, display::Display, stdout};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    Disc,
    Excluded,
    Free,
}

/// A parking file, unrolled by means of its own.
struct Unrolled {
    k: f64,
    radius: f64,
    steps: Vec<DMat3>,
    copies: Vec<DVec3>,
}

impl Unrolled {
    fn new(file: &Value, k: f64, edges: u32) -> Self {
        let space: Space = file["space"].as_str().unwrap().parse().unwrap();
        let slide = slide(k, 2.0 * space.inradius());
        let turn = |i| DMat3::from_rotation_z(TAU * f64::from(i) / f64::from(edges));
        let steps = (0..edges)
            .map(|i| if k > 0.0 { -DMat3::IDENTITY } else { turn(i) * slide * turn(i).transpose() })
            .collect();
        let centres: Vec<[f64; 3]> = serde_json::from_value(file["centres"].clone()).unwrap();
        let mut all = Self {
            k,
            radius: file["radius"].as_f64().unwrap(),
            steps,
            copies: centres.into_iter().map(DVec3::from).collect(),
        };
        let mut next = 0;
        while let Some(&p) = all.copies.get(next) {
            for copy in all.steps.iter().map(|&step| step * p) {
                if all.distance(DVec3::Z, copy) < 3.3 && all.copies.iter().all(|known| known.distance(copy) > 1e-6) {
                    all.copies.push(copy);
                }
            }
            next += 1;
        }
        all
    }

    fn distance(&self, a: DVec3, b: DVec3) -> f64 {
        let half = ((a - b).truncate().length_squared() + self.k * (a.z - b.z).powi(2)).sqrt() / 2.0;
        2.0 * [half.asinh(), half, half.min(1.0).asin()][(self.k + 1.0) as usize]
    }

    fn place(&self, mut p: DVec3) -> Place {
        while let Some(step) =
            self.steps.iter().find(|&&step| self.distance(DVec3::Z, step * p) < self.distance(DVec3::Z, p) - 1e-9)
        {
            p = *step * p;
        }
        match self.copies.iter().map(|&copy| self.distance(p, copy)).fold(f64::INFINITY, f64::min) / self.radius {
            ..1.0 => Place::Disc,
            ..2.0 => Place::Excluded,
            _ => Place::Free,
        }
    }
}

fn folder_without_legend() -> TempDir {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("discpark")).unwrap();
    fs::write(folder.path().join("discpark/settings.toml"), "legend = false").unwrap();
    folder
}

/// The translation along x by a distance.
fn slide(k: f64, by: f64) -> DMat3 {
    let (s, c) = [(by.sinh(), by.cosh()), (by, 1.0), by.sin_cos()][(k + 1.0) as usize];
    DMat3::from_cols(DVec3::new(c, 0.0, -k * s), DVec3::Y, DVec3::new(s, 0.0, c))
}

fn unproject(projection: &str, k: f64, chart: DVec2) -> Option<DVec3> {
    let s = k * chart.length_squared();
    let p = match projection {
        "stereographic" => chart.extend(1.0 - s / 4.0) / (1.0 + s / 4.0),
        "orthogonal" => chart.extend((1.0 - s).sqrt()),
        "gnomonic" => chart.extend(1.0) / (1.0 + s).sqrt(),
        _ => (chart * (1.0 - s / 4.0).sqrt()).extend(1.0 - s / 2.0),
    };
    (p.is_finite() && p.z < 15.0 && (k >= 0.0 || p.z > 0.0)).then_some(p)
}

/// Shows a parking from the place with this distance and direction, and compares every pixel of a grid that is clear of an edge.
fn compare(
    display: &Display,
    folder: &Path,
    mut file: Value,
    unrolled: &Unrolled,
    projection: &str,
    (along, heading): (f64, f64),
    zoom: f64,
) -> [u32; 3] {
    let frame = DMat3::from_rotation_z(heading) * slide(unrolled.k, along);
    let layers = ["discs", "exclusion-discs", "regions", "copies"];
    file["view"] = json!({"projection": projection, "centre": frame.z_axis.to_array(), "heading": heading, "zoom": zoom, "layers": layers, "colouring": "plain"});
    fs::write(folder.join("view.json"), file.to_string()).unwrap();
    let output = display.attach(&mut discpark(folder, "view.json --paused --screenshot view.png")).output().unwrap();
    let canvas: Value = serde_json::from_str(&stdout(output)).unwrap();
    let [middle, size] =
        ["middle", "size"].map(|key| DVec2::from_array(serde_json::from_value(canvas[key].clone()).unwrap()));
    let image = Pixmap::load_png(folder.join("view.png")).unwrap();
    let place = |pixel: DVec2| {
        let chart = (pixel - middle) * DVec2::new(1.0, -1.0) / canvas["scale"].as_f64().unwrap();
        unproject(projection, unrolled.k, chart).map(|p| unrolled.place(frame * p))
    };
    let mut seen = [0; 3];
    for (x, y) in (0..image.width()).step_by(9).flat_map(|x| (0..image.height()).step_by(9).map(move |y| (x, y))) {
        let pixel = DVec2::new(x.into(), y.into()) + 0.5;
        // The tools float along the top of the canvas.
        let in_canvas = (pixel - middle).abs().cmplt(size / 2.0 - DVec2::new(2.0, 46.0)).all();
        let Some(wanted) = in_canvas.then(|| place(pixel)).flatten() else { continue };
        if (0..8).all(|i| place(pixel + DVec2::from_angle(TAU * f64::from(i) / 8.0)) == Some(wanted)) {
            let colour = image.pixel(x, y).unwrap();
            let found = match (colour.red().min(colour.green()), colour.red().max(colour.blue())) {
                (215.., _) => Place::Free,
                (_, 165..) => Place::Disc,
                _ => Place::Excluded,
            };
            assert_eq!(found, wanted, "{} {projection} zoom {zoom} at {x},{y}: {colour:?}", file["space"]);
            seen[wanted as usize] += 1;
        }
    }
    seen
}

#[test]
fn pixels_agree_with_the_engine() {
    let (display, folder) = (Display::start(), folder_without_legend());
    let cases = [
        ("sphere", 1.0, 0, "stereographic"),
        ("sphere", 1.0, 0, "equal-area"),
        ("projective", 1.0, 1, "orthogonal"),
        ("square", 0.0, 4, "stereographic"),
        ("hexagon", 0.0, 6, "orthogonal"),
        ("octagon", -1.0, 8, "stereographic"),
        ("decagon", -1.0, 10, "gnomonic"),
    ];
    for (space, k, edges, projection) in cases {
        let file =
            crate::json(folder.path(), &format!("park --space {space} --ratio 7 --seed 1 --n-coarse 2 --stop-at-fine"));
        let unrolled = Unrolled::new(&file, k, edges);
        let seen = compare(&display, folder.path(), file.clone(), &unrolled, projection, (0.3, 1.0), 1.0);
        assert!(seen.iter().all(|&count| count > 50), "{space}: {seen:?}");
        if projection != "stereographic" {
            continue;
        }
        // Find where a ray from the centre crosses a boundary arc, and look at that from very close.
        let is_free = |x, heading| unrolled.place(DMat3::from_rotation_z(heading) * slide(k, x).z_axis) == Place::Free;
        let mut rays = (0..1200).map(|i| (1.5 - f64::from(i % 150) / 100.0, f64::from(i / 150)));
        let (mut low, heading) = rays.find(|&(x, heading)| is_free(x, heading) != is_free(x + 0.01, heading)).unwrap();
        for halving in 1..50 {
            let middle = low + 0.01 / 2f64.powi(halving);
            low = if is_free(middle, heading) == is_free(low, heading) { middle } else { low };
        }
        let seen = compare(&display, folder.path(), file, &unrolled, projection, (low, heading), 1e8);
        assert!(seen[1] > 1000 && seen[2] > 1000, "{space}: {seen:?}");
    }
}

#[test]
fn circles_that_just_touch_leave_no_line() {
    let (display, folder) = (Display::start(), folder_without_legend());
    // Two opposite discs whose exclusion circles coincide.
    let touching = json!({"format": "discpark", "version": 1, "space": "sphere", "radius": TAU / 8.0,
        "centres": [[0.6, 0.0, 0.8], [-0.6, 0.0, -0.8]], "view": {"projection": "orthogonal", "layers": ["exclusion-discs", "arcs", "regions"]}});
    fs::write(folder.path().join("a.json"), touching.to_string()).unwrap();
    let output = display.attach(&mut discpark(folder.path(), "a.json --screenshot a.png")).output().unwrap();
    let canvas: Value = serde_json::from_str(&stdout(output)).unwrap();
    let middle = DVec2::from_array(serde_json::from_value(canvas["middle"].clone()).unwrap()).as_uvec2();
    let image = Pixmap::load_png(folder.path().join("a.png")).unwrap();
    let plain = image.pixel(middle.x, middle.y).unwrap();
    for (x, y) in (middle.x - 250..middle.x).flat_map(|x| (middle.y - 80..middle.y + 80).map(move |y| (x, y))) {
        let pixel = image.pixel(x, y).unwrap();
        assert!(pixel.red().abs_diff(plain.red()) <= 2, "{pixel:?} at {x},{y}");
    }
}

/// The figures' painter is held to the independent checker by a test of its own.
#[test]
fn solids_and_rectangles_are_the_same_in_the_window_as_in_a_figure() {
    let (display, folder) = (Display::of_size("1280x900"), folder_without_legend());
    let folder = folder.path();
    let cases = [
        ("sphere", "--view solid --see-through"),
        ("projective", "--view solid --select moebius --lift-out"),
        ("square", "--view solid --glued 0.7 --turn 40 10"),
        ("hexagon", "--view solid"),
        ("octagon", "--view solid --turn -30 20"),
        ("decagon", "--view model"),
        ("klein-bottle", "--view solid"),
        ("moebius:3x2", "--view map --hide tile --hide arcs"),
        ("torus:2x3+0.7", "--view map --hide tile --hide arcs"),
    ];
    for (space, view) in cases {
        let discs = if space == "projective" { 1 } else { 14 };
        let ratio = if space == "projective" { 3 } else { 8 };
        crate::succeed(
            folder,
            &format!(
                "park --space {space} --ratio {ratio} --seed 1 --stop-after {discs} {view} --hide markers -o a.json"
            ),
        );
        // The picture is then about 700 pixels high, at which a figure's lines are as wide as the window's.
        let output = display
            .attach(&mut discpark(folder, "a.json --paused --window-size 1280x890 --screenshot window.png"))
            .output()
            .unwrap();
        let canvas: Value = serde_json::from_str(&stdout(output)).unwrap();
        let [middle, size] =
            ["middle", "size"].map(|key| DVec2::from_array(serde_json::from_value(canvas[key].clone()).unwrap()));
        let (corner, size) = ((middle - size / 2.0).round().as_uvec2(), size.round().as_uvec2());
        crate::succeed(folder, &format!("render a.json --size {}x{} -o figure.png", size.x, size.y));

        let [window, figure] = ["window.png", "figure.png"].map(|name| Pixmap::load_png(folder.join(name)).unwrap());
        let (mut painted, mut unlike) = (0, 0);
        // The tools float along the top of the canvas.
        for (x, y) in (1..size.x - 1).flat_map(|x| (46..size.y - 1).map(move |y| (x, y))) {
            let [a, b] = [window.pixel(corner.x + x, corner.y + y), figure.pixel(x, y)].map(Option::unwrap);
            painted += u32::from(Some(b) != figure.pixel(0, 0));
            unlike += u32::from(a.red().abs_diff(b.red()).max(a.blue().abs_diff(b.blue())) > 24);
        }
        assert!(painted > 30_000 && unlike < painted / 50, "{space}: {unlike} of {painted} pixels differ");
    }
}
