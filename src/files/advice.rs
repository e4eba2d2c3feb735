//! What to try when the points of a table and their space do not seem to belong together.

use glam::{DVec2, DVec3};

use super::{
    Hints, SpaceHint,
    placement::{TablePlacement, in_brackets},
    sphere_fit::Sphere,
};
use crate::{
    Error, Space,
    error::bad_input,
    geometry::Curvature,
    maths,
    parking::CoordinateSystem,
    space::{Gluing, Rectangle, Walls},
    text::{exact, significant},
};

/// Points are called bunched only if uniform ones would be so with less than this chance.
const UNLIKELY: f64 = 0.01;
/// An empty margin is mentioned only if it is more than this share of a side, and more than this many radii.
const MARGIN: f64 = 0.02;
const MARGIN_IN_RADII: f64 = 4.0;
/// Points on a sphere whose mean is this far out, in its radii, lie on one side of it.
const LOPSIDED: f64 = 0.45;
/// Points are taken to lie on a sphere if they scatter about it by no more than this share of its radius.
const ROUND: f64 = 0.05;
/// Fewer points than this say little about a sphere.
const ENOUGH: usize = 10;

/// Finds a tight rectangle with round figures that holds some flat points, and returns its corner and its sides.
fn rectangle_round(points: &[DVec3]) -> (DVec2, DVec2) {
    let (low, high) = bounds(points);
    // A gap at the edge of about the points' spacing along a side is to be expected.
    let spare = (high - low).max_element() * (3.0 / points.len() as f64).clamp(1e-3, 0.3);
    let rounded_up = |value: f64| {
        let steps = (0..16).map(|digits| {
            maths::powf(10.0, maths::log10(value.abs().max(spare)).ceil())
                / [1.0, 2.0][digits % 2]
                / maths::powi(10.0, digits as i32 / 2)
        });
        let round =
            steps.map(|step| (value / step).ceil() * step).find(|round| round - value <= spare).unwrap_or(value);
        significant(round + 0.0, 12).parse().unwrap_or(round)
    };
    let corner = -(-low).map(rounded_up) + 0.0;
    (corner, (high.map(rounded_up) - corner).map(|side| significant(side, 12).parse().unwrap_or(side)))
}

fn bounds(points: &[DVec3]) -> (DVec2, DVec2) {
    let widen = |(low, high): (DVec2, DVec2), p: &DVec3| (low.min(p.truncate()), high.max(p.truncate()));
    points.iter().fold((DVec2::INFINITY, DVec2::NEG_INFINITY), widen)
}

/// Guesses a space and an origin that would hold the points of a file that names none. A rectangle gets these walls.
pub(super) fn likely_space(points: &[DVec3], is_flat: bool, box_sides: Option<DVec2>, walls: Walls) -> Option<Hints> {
    if !is_flat {
        let sphere = Sphere::through(points).ok()?;
        let is_round = sphere.scatter(points) <= ROUND * sphere.radius;
        return is_round.then(|| Hints { space: Some(SpaceHint::FittedSphere), ..Hints::default() });
    }
    let (corner, sides) = rectangle_round(points);
    let is_centred = corner.min_element() < 0.0;
    let (low, high) = bounds(points);
    let stated = box_sides.map(|sides| (if is_centred { -sides / 2.0 } else { DVec2::ZERO }, sides));
    let holds = |&(corner, sides): &(DVec2, DVec2)| low.cmpge(corner).all() && high.cmple(corner + sides).all();
    let (corner, sides) = stated.filter(holds).unwrap_or((corner, sides));
    let space = Rectangle::new(Gluing::Box, sides, 0.0).ok()?.with_walls(walls).space();
    let origin = Some(corner.extend(0.0)).filter(|_| corner != DVec2::ZERO);
    Some(Hints { space: Some(SpaceHint::Given(space)), origin, ..Hints::default() })
}

/// Makes the error for a file that names no space, with the guess of [`likely_space`].
pub(super) fn on_missing_space(likely: Option<&Hints>, is_flat: bool) -> Error {
    let example = match likely {
        Some(likely) => format!(", such as {}", flags_for(likely)),
        None if is_flat => String::new(),
        None => ". The points lie neither in a coordinate plane nor on a sphere".into(),
    };
    bad_input!("the file does not say its space: give --space{example}")
}

/// Writes the guess of [`likely_space`] as the flags that the user could give.
fn flags_for(likely: &Hints) -> String {
    let origin = likely.origin.map_or(String::new(), |at| format!(" --origin {} {}", exact(at.x), exact(at.y)));
    let Some(rectangle) = likely.given_space().and_then(Space::rectangle) else { return "--space sphere:fit".into() };
    let [width, height] = rectangle.sides().to_array().map(exact);
    let (first, reason) = match rectangle.walls() {
        Walls::EndTheView => ("field", "a crop of a larger sample"),
        _ => ("torus", "periodic"),
    };
    format!("--space {first}:{width}x{height}{origin} if it is {reason}, or --space box:{width}x{height}{origin}")
}

/// Returns advice if the points fill only part of their space, or spill out of it. `given` are the points as the file
/// has them, and `radius` is in the file's units.
pub(super) fn on_fill(placement: &TablePlacement, given: &[DVec3], radius: f64) -> Option<String> {
    match placement.space.curvature() {
        Curvature::Flat => on_flat_fill(placement, given, radius),
        Curvature::Positive if placement.space.is_sphere() && given.len() >= ENOUGH => on_sphere_fill(placement, given),
        _ => None,
    }
}

fn on_flat_fill(placement: &TablePlacement, given: &[DVec3], radius: f64) -> Option<String> {
    let space = placement.space;
    let on_space: Vec<_> = given.iter().map(|&p| placement.on_space(p)).collect();
    let (low, high) = bounds(&on_space);
    let sides = space.rectangle().map_or(DVec2::splat(2.0), Rectangle::sides);
    let (filled, count) = ((high - low) / sides, given.len() as f64);
    let margin = (sides - (high - low)) * placement.scale;
    let chance = filled.map(|share| (count * maths::powf(share.min(1.0), count - 1.0)).min(1.0)).element_product();
    let is_part =
        chance < UNLIKELY && filled.min_element() < 1.0 - MARGIN && margin.max_element() > MARGIN_IN_RADII * radius;
    // A cell that slants is wider than its rectangle.
    let slant = space.rectangle().map_or(0.6, |rectangle| rectangle.shift().abs() / sides.x);
    let (tile, units) = (space.tile(), space.units());
    let is_beyond_wall =
        |p: DVec2| tile.confine(units.tile_point(p.extend(1.0))).distance(units.tile_point(p.extend(1.0))) > MARGIN;
    let spills = filled.y > 1.2 || filled.x > 1.2 + slant || is_beyond_wall(low) || is_beyond_wall(high);
    if given.len() < 5 || !(is_part || spills) {
        return None;
    }
    let (corner, round) = rectangle_round(given);
    let [across, up] =
        [0, 1].map(|axis| format!("[{}, {}]", exact(corner[axis]), significant(corner[axis] + round[axis], 12)));
    let extent = if across == up { format!("{across}²") } else { format!("{across} × {up}") };
    let is_square = space == Space::SQUARE && corner == DVec2::ZERO && round.x == round.y;
    let with_box = if is_square { format!("--box {}, or ", exact(round.x)) } else { String::new() };
    let flags = flags_for(&likely_space(
        given,
        true,
        None,
        if space.is_field() { Walls::EndTheView } else { Walls::StopCentres },
    )?);
    let fault = if is_part {
        format!("fill only {extent}, which is part of")
    } else {
        format!("spread over {extent}, which reaches outside")
    };
    Some(format!("the points {fault} {space}. If that is their whole field, try {with_box}{flags}"))
}

fn on_sphere_fill(placement: &TablePlacement, given: &[DVec3]) -> Option<String> {
    let radius = placement.space.units().length();
    let mean = given.iter().map(|&p| placement.on_space(p).normalize_or_zero()).sum::<DVec3>() / given.len() as f64;
    let is_lopsided = mean.length() > LOPSIDED.max(2.0 / (given.len() as f64).sqrt());
    if placement.file.system != CoordinateSystem::Cartesian {
        let may_be_radians = placement.file.system == CoordinateSystem::Geographic
            && given.iter().all(|p| p.abs().max_element() <= std::f64::consts::TAU);
        let unit = if may_be_radians { ". Are they in radians? lat and lon are read as degrees" } else { "" };
        return is_lopsided.then(|| format!("the points fill only part of the sphere{unit}"));
    }
    let (stated, fitted) = (Sphere { centre: placement.file.origin, radius }, Sphere::through(given).ok()?);
    if fitted.scatter(given) <= ROUND * fitted.radius
        && stated.scatter(given) > (3.0 * fitted.scatter(given)).max(1e-4 * radius)
    {
        let (radius, centre) = (significant(fitted.radius, 6), in_brackets(&fitted.centre.to_array()));
        return Some(format!(
            "the points lie far nearer a sphere of radius {radius} about {centre}: try --space sphere:fit"
        ));
    }
    is_lopsided.then(|| "the points fill only part of the sphere".into())
}
