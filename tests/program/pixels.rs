//! Compares the pixels of the real window with the discs, and with the figures that the program writes.

use std::{f64::consts::TAU, fs, path::Path};

use discpark::Space;
use glam::{DMat3, DVec2, DVec3, IVec3, U8Vec3, UVec2};
use resvg::tiny_skia::Pixmap;
use serde_json::{Value, json};
use tempfile::tempdir;

use crate::{discpark, display::Display, stdout};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    Disc,
    Excluded,
    Free,
}

/// This unrolls a parking file into copies of its discs, with none of the engine's code.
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

/// Writes the window's settings, with no legend, so that the picture's height does not depend on what is in it.
fn hide_legend(folder: &Path, theme: &str) {
    fs::create_dir_all(folder.join("discpark")).unwrap();
    fs::write(folder.join("discpark/settings.toml"), format!("legend = false\ntheme = '{theme}'")).unwrap();
}

/// A screenshot has the whole window. The other fields place the canvas in it, and give the map's pixels to a unit.
struct Screenshot {
    image: Pixmap,
    middle: DVec2,
    size: DVec2,
    scale: f64,
}

impl Screenshot {
    fn take(display: &Display, folder: &Path, arguments: &str) -> Self {
        let mut command = discpark(folder, &format!("{arguments} --paused --screenshot window.png"));
        let canvas: Value = serde_json::from_str(&stdout(display.attach(&mut command).output().unwrap())).unwrap();
        let [middle, size] = ["middle", "size"].map(|key| serde_json::from_value(canvas[key].clone()).unwrap());
        let image = Pixmap::load_png(folder.join("window.png")).unwrap();
        Self { image, middle, size, scale: canvas["scale"].as_f64().unwrap() }
    }
}

/// Returns the translation along x by a distance.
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

/// Shows a parking from the place with this distance and direction, and checks every pixel of a grid that is clear of
/// an edge. Returns how many were checked in each kind of [`Place`].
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
    let Screenshot { image, middle, size, scale } = Screenshot::take(display, folder, "view.json");
    let place = |pixel: DVec2| {
        let chart = (pixel - middle) * DVec2::new(1.0, -1.0) / scale;
        unproject(projection, unrolled.k, chart).map(|p| unrolled.place(frame * p))
    };
    let mut seen = [0; 3];
    for (x, y) in (0..image.width()).step_by(9).flat_map(|x| (0..image.height()).step_by(9).map(move |y| (x, y))) {
        let pixel = DVec2::new(x.into(), y.into()) + 0.5;
        let in_canvas = (pixel - middle).abs().cmplt(size / 2.0 - 2.0).all();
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
    let (display, folder) = (Display::start(), tempdir().unwrap());
    hide_legend(folder.path(), "dark");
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
    let (display, folder) = (Display::start(), tempdir().unwrap());
    hide_legend(folder.path(), "dark");
    // These two opposite discs have the same exclusion circle.
    let touching = json!({"format": "discpark", "version": 1, "space": "sphere", "radius": TAU / 8.0,
        "centres": [[0.6, 0.0, 0.8], [-0.6, 0.0, -0.8]], "view": {"projection": "orthogonal", "layers": ["exclusion-discs", "arcs", "regions"]}});
    fs::write(folder.path().join("a.json"), touching.to_string()).unwrap();
    let Screenshot { image, middle, .. } = Screenshot::take(&display, folder.path(), "a.json --window-size 1280x760");
    let middle = middle.as_uvec2();
    let plain = image.pixel(middle.x, middle.y).unwrap();
    for (x, y) in (middle.x - 250..middle.x).flat_map(|x| (middle.y - 80..middle.y + 80).map(move |y| (x, y))) {
        let pixel = image.pixel(x, y).unwrap();
        assert!(pixel.red().abs_diff(plain.red()) <= 2, "{pixel:?} at {x},{y}");
    }
}

/// These are the largest differences between the window's picture and a figure, in any channel and out of 255.
#[derive(Clone, Copy, Debug)]
struct Differences {
    /// This is the largest at a pixel that is on no line or edge: in each picture, those round it are alike.
    smooth: i32,
    /// This is the largest between the mean colours of a block, so that the two may smooth their edges differently.
    block: f64,
    /// This percentage of the painted pixels differ by more than [`ROUNDING`].
    percent: f64,
}

/// A figure rounds to 8 bits after each layer, and the window only at the end.
const ROUNDING: i32 = 2;
const BLOCK: u32 = 8;
/// A figure of this height has lines just as wide as the window's.
const HEIGHT: u32 = 700;

impl Differences {
    /// The figure is of the window's canvas, which starts at `corner`.
    fn between(window: &Pixmap, corner: UVec2, figure: &Pixmap) -> Self {
        let rgb = |image: &Pixmap, at: UVec2| {
            let pixel = image.pixel(at.x, at.y).unwrap();
            U8Vec3::new(pixel.red(), pixel.green(), pixel.blue()).as_ivec3()
        };
        let square = |from: UVec2, side: u32| (0..side * side).map(move |i| from + UVec2::new(i % side, i / side));
        let is_smooth = |image: &Pixmap, at: UVec2| {
            square(at - 1, 3).all(|near| (rgb(image, near) - rgb(image, at)).abs().max_element() <= ROUNDING)
        };
        let (mut smooth, mut block, mut painted, mut unlike) = (0, 0, 0, 0);
        let starts = |from: u32, size: u32| (from..size - BLOCK - 1).step_by(BLOCK as usize);
        for (x, y) in starts(2, figure.width()).flat_map(|x| starts(2, figure.height()).map(move |y| (x, y))) {
            let mut sum = IVec3::ZERO;
            for at in square(UVec2::new(x, y), BLOCK) {
                let difference = rgb(window, corner + at) - rgb(figure, at);
                let largest = difference.abs().max_element();
                if largest > smooth && is_smooth(window, corner + at) && is_smooth(figure, at) {
                    smooth = largest;
                }
                sum += difference;
                painted += u32::from(rgb(figure, at) != rgb(figure, UVec2::ZERO));
                unlike += u32::from(largest > ROUNDING);
            }
            block = block.max(sum.abs().max_element());
        }
        assert!(painted > 30_000, "only {painted} pixels are painted");
        let block = f64::from(block) / f64::from(BLOCK * BLOCK);
        Self { smooth, block, percent: 100.0 * f64::from(unlike) / f64::from(painted) }
    }

    fn is_within(self, limit: Self) -> bool {
        self.smooth <= limit.smooth && self.block <= limit.block && self.percent <= limit.percent
    }
}

/// Each case has the arguments that parked it, and the layers that it shows. Its window and its figure may differ only
/// within the limit of its group. The figures' painters are held to the discs by tests of their own.
///
/// How far the two differ depends a little on the discs, and a seed gives other discs when the engine changes. So
/// `tests/data/painted.json` keeps what `park --space` wrote for each case's arguments.
fn assert_painted_alike(groups: &[(Differences, &[(&str, &str)])]) {
    let (display, folder) = (Display::of_size("1280x960"), tempdir().unwrap());
    let (folder, mut window_height, mut failures) = (folder.path(), 900, Vec::new());
    let parkings: serde_json::Value = serde_json::from_str(include_str!("../data/painted.json")).unwrap();
    let cases = groups.iter().flat_map(|&(limit, cases)| cases.iter().map(move |&case| (limit, case)));
    for ((limit, (arguments, layers)), theme) in cases.zip(["dark", "dark", "light"].into_iter().cycle()) {
        hide_legend(folder, theme);
        let mut file = parkings.get(arguments).unwrap().clone();
        file["view"]["layers"] = layers.split(' ').collect();
        fs::write(folder.join("a.json"), file.to_string()).unwrap();

        let take = |height| Screenshot::take(&display, folder, &format!("a.json --window-size 1280x{height}"));
        let mut window = take(window_height);
        if window.size.y != f64::from(HEIGHT) {
            // The bars round the canvas depend on the view.
            window_height = window_height + HEIGHT - window.size.y as u32;
            window = take(window_height);
        }
        crate::succeed(folder, &format!("render a.json --theme {theme} --size {}x{HEIGHT} -o a.png", window.size.x));
        let figure = Pixmap::load_png(folder.join("a.png")).unwrap();
        let found = Differences::between(&window.image, (window.middle - window.size / 2.0).as_uvec2(), &figure);
        println!("{arguments}, {theme}: {found:.2?}");
        if !found.is_within(limit) {
            failures.push(format!("{arguments}: {found:.2?} is beyond {limit:?}"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn solids_are_the_same_in_the_window_as_in_a_figure() {
    // These differ only along outlines, where the shader paints one triangle for all the samples on a sheet.
    let glued = [
        (
            "square --ratio 8 --stop-after 30 --view solid --glued 0.7 --turn 40 10 --colouring chance",
            "discs exclusion-discs regions arcs",
        ),
        (
            "projective --ratio 3 --stop-after 1 --view solid --select moebius --lift-out",
            "discs exclusion-discs regions arcs",
        ),
        (
            "hexagon --ratio 5 --mix 1 0.4 --stop-after 40 --view solid --colouring plain",
            "discs regions exclusion-circles",
        ),
        ("sphere --ratio 8 --stop-after 14 --view solid --see-through", "discs exclusion-discs regions arcs tile"),
    ];
    let bands = [
        (
            "projective --ratio 3 --stop-after 1 --view region --select moebius --traced 0",
            "discs exclusion-discs regions arcs",
        ),
        ("moebius:5x2 --inside --ratio 6 --stop-after 20 --view solid", "discs exclusion-discs regions arcs"),
    ];
    // egui draws the arrows on seams, and smooths their edges in its own way.
    let marked = [
        (
            "octagon --ratio 8 --stop-after 40 --view solid --turn -30 20",
            "discs exclusion-discs exclusion-circles regions arcs tile",
        ),
        ("klein-bottle --ratio 8 --stop-after 14 --view solid", "discs exclusion-discs arcs tile"),
    ];
    // At the rim of a model's map, a pixel has many triangles and discs.
    let model = [("decagon --ratio 8 --stop-after 14 --view model", "discs exclusion-discs regions arcs")];
    assert_painted_alike(&[
        (Differences { smooth: 2, block: 7.0, percent: 0.8 }, &glued),
        (Differences { smooth: 2, block: 12.0, percent: 1.0 }, &marked),
        (Differences { smooth: 2, block: 6.0, percent: 4.5 }, &model),
        (Differences { smooth: 2, block: 7.0, percent: 0.8 }, &bands),
    ]);
}

#[test]
fn clusters_are_the_same_in_the_window_as_in_a_figure() {
    // Both painters work out a ball's edge by the same rule, so these differ only along the outline of the core.
    let clusters = [
        ("sphere --ratio 4 --stop-after 3 --view cluster --see-through", "discs exclusion-discs regions arcs tile"),
        ("sphere --ratio 12 --mix 1 0.4 --stop-after 60 --view cluster", "discs exclusion-discs regions arcs"),
        ("sphere --ratio 7 --stop-after 8 --view cluster --turn 30 -20 --solid-zoom 2", "discs regions arcs"),
    ];
    assert_painted_alike(&[(Differences { smooth: 2, block: 7.0, percent: 0.8 }, &clusters)]);
}

#[test]
fn maps_are_the_same_in_the_window_as_in_a_figure() {
    // Both painters work out the edge of a true circle by the same rule. The window only misses the outer half of a
    // line where it just grazes a cell of the grid, which does not list that disc.
    let circles = [
        ("torus:2x3+0.7 --ratio 8 --stop-after 45 --view map", "discs exclusion-discs exclusion-circles copies"),
        ("klein-bottle --ratio 5 --mix 1 0.4 --stop-after 40 --view map", "discs exclusion-circles copies"),
    ];
    // A figure has regions, arcs and other curves as polygons, whose edges it rounds to a quarter of a pixel.
    // tiny-skia also rounds their colours down, which adds up where several exclusion discs overlap.
    let polygons = [
        (
            "moebius:3x2 --ratio 8 --stop-after 45 --view map --colouring plain",
            "discs exclusion-discs regions arcs copies",
        ),
        (
            "sphere --ratio 8 --stop-after 30 --projection equal-area --colouring chance",
            "discs exclusion-discs regions arcs copies",
        ),
        ("projective --ratio 8 --stop-after 25 --projection orthogonal", "discs regions copies"),
        ("box:3x2 --ratio 8 --stop-after 45 --view map", "discs exclusion-discs regions arcs tile"),
    ];
    // egui draws the seams, the fine discs and the markers, and smooths their edges in its own way.
    let marked = [(
        "decagon --ratio 8 --stop-after 40 --projection gnomonic",
        "discs exclusion-discs regions arcs tile fine-discs markers",
    )];
    // egui blends in linear light, so the veil that dims the copies is exact only over black and over white.
    let veiled = [("hexagon --ratio 8 --stop-after 35 --view map", "discs exclusion-discs regions arcs tile copies")];
    // Towards the rim, the window fades the discs into a haze, and a figure paints each as a speck.
    let hazy = [("octagon --ratio 8 --stop-after 40 --view map", "discs exclusion-discs regions arcs copies")];
    let inside = [(
        "box:3x2 --inside --ratio 6 --mix 1 0.3 --probe 0.12 --stop-after 30 --view map",
        "discs exclusion-discs regions arcs",
    )];
    assert_painted_alike(&[
        (Differences { smooth: 1, block: 6.0, percent: 0.02 }, &circles),
        (Differences { smooth: 3, block: 15.0, percent: 3.0 }, &polygons),
        (Differences { smooth: 2, block: 12.0, percent: 8.0 }, &marked),
        (Differences { smooth: 9, block: 12.0, percent: 85.0 }, &veiled),
        (Differences { smooth: 2, block: 23.0, percent: 8.5 }, &hazy),
        (Differences { smooth: 3, block: 15.0, percent: 3.0 }, &inside),
    ]);
}
