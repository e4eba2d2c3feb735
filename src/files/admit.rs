//! Turns the points of a file into valid centres, or says which rows are at fault.

use super::centres::Table;
use crate::{
    Space,
    error::{Result, bad_input},
    geometry::{Curvature, Point},
    regions::Neighbours,
    text::{counted, significant},
};

/// Discs that overlap by less than this are taken to touch.
const TOUCHING: f64 = 1e-9;
/// However few digits a file has, rounding excuses no more than this share of a diameter, or of the unit length.
const MAX_EXCUSE: f64 = 0.02;
/// Beyond this size, a coordinate has too few digits left to fold the point into the tile.
const MAX_COORDINATE: f64 = 1e6;
/// Faults named in one message.
const MAX_NAMED: usize = 5;

pub(super) struct Admitted {
    pub centres: Vec<Point>,
    /// By how much they overlap, if by more than touching.
    pub slack: f64,
    /// What was changed or excused.
    pub notes: Vec<String>,
}

/// How far rounding may have moved a coordinate, judged by the most digits that any one has.
fn rounding(points: &[Point]) -> f64 {
    let (mut digits, mut finest, mut largest) = (0, i32::MAX, i32::MIN);
    for value in points.iter().take(1000).flat_map(Point::to_array).filter(|&value| value != 0.0 && value != 1.0) {
        let text = format!("{:e}", value.abs());
        let Some((mantissa, exponent)) = text.split_once('e') else { continue };
        let (length, exponent) = (mantissa.replace('.', "").len() as i32, exponent.parse::<i32>().unwrap_or(0));
        (digits, finest, largest) = (digits.max(length), finest.min(exponent + 1 - length), largest.max(exponent));
    }
    // The file keeps a fixed number either of decimals or of significant digits.
    if digits == 0 { 0.0 } else { 0.5 * 10f64.powi(finest.max(largest + 1 - digits)) }
}

/// `box_side` is the side of the periodic square that the points are given in, with a corner at the origin.
pub(super) fn admit(table: &Table, space: Space, radius: f64, box_side: Option<f64>) -> Result<Admitted> {
    let (tile, k, units) = (space.tile(), space.curvature(), space.units());
    // From here on lengths are in the tile's units, until they are told to the user.
    let radius = radius / units.length();
    let told = |length: f64, digits| significant(length * units.length(), digits);
    let name = |i: usize| table.lines.get(i).map_or_else(|| format!("centre {}", i + 1), |line| format!("row {line}"));
    if table.two_columns && k != Curvature::Flat {
        return Err(bad_input!("points on {space} need three coordinates, x, y and z"));
    }
    let (mut error, mut moved, mut folded) = (rounding(&table.points) / units.length(), 0, 0);
    let mut walled_off = Vec::new();
    let (mut centres, mut faults) = (Vec::with_capacity(table.points.len()), Vec::new());
    for (i, &given) in table.points.iter().enumerate() {
        let p = box_side.map_or(units.tile_point(given), |side| (given * (2.0 / side) - 1.0).with_z(given.z));
        if !p.abs().cmple(Point::splat(MAX_COORDINATE)).all() {
            return Err(bad_input!("{}: a coordinate is beyond the limit of {}", name(i), told(MAX_COORDINATE, 3)));
        }
        let settled = k.settle(p);
        let off = settled.distance(p) / settled.z.max(1.0);
        if off > (1e-6 + if k == Curvature::Flat { 0.0 } else { 4.0 * error }).min(MAX_EXCUSE) {
            let away =
                if k == Curvature::Flat { significant(settled.distance(p), 2) } else { told(settled.distance(p), 2) };
            faults.push(format!("{} ({away} away)", name(i)));
        }
        let on_surface = if off > 1e-13 { settled } else { p };
        let beyond_wall = tile.confine(on_surface).distance(on_surface);
        if beyond_wall > TOUCHING {
            walled_off.push(format!("{} (by {})", name(i), told(beyond_wall, 2)));
        }
        let on_surface = tile.confine(on_surface);
        centres.push(tile.fold(on_surface));
        moved += usize::from(off > 1e-13);
        folded += usize::from(centres[i] != on_surface);
    }
    let surface = match k {
        Curvature::Negative => "the hyperboloid z² = 1 + x² + y², z > 0".into(),
        Curvature::Flat => "the plane z = 1 (or give x and y alone)".into(),
        Curvature::Positive if units.length() == 1.0 => "the unit sphere".into(),
        Curvature::Positive => format!("the sphere of radius {}", told(1.0, 9)),
    };
    refuse(&format!("points are off {surface}"), &faults)?;
    refuse(&format!("points are beyond the walls of {space}"), &walled_off)?;

    // Figures with one or two decimals were typed, and mean what they say; so do those of a parking file.
    error *= box_side.map_or(1.0, |side| 2.0 / side);
    let rounded = rounding(&table.points) < 1e-3 * units.length() && (moved > 0 || !table.lines.is_empty());
    let excuse = (if rounded { 2.0 * 3f64.sqrt() * error } else { 0.0 })
        .max(table.slack / units.length())
        .min(MAX_EXCUSE * 2.0 * radius);
    let allowed = excuse + TOUCHING + 100.0 * tile.tolerance;
    let mut deepest: f64 = 0.0;
    let mut earlier = Neighbours::new(&tile, Vec::new());
    for (i, &centre) in centres.iter().enumerate() {
        let overlaps =
            earlier.within(centre, 2.0 * radius).into_iter().map(|(j, at)| (j, 2.0 * radius - k.distance(centre, at)));
        if let Some((j, depth)) = overlaps.max_by(|a, b| a.1.total_cmp(&b.1)) {
            deepest = deepest.max(depth);
            if depth > allowed {
                faults.push(format!("{} and {} (by {})", name(j), name(i), told(depth, 2)));
            }
        }
        if faults.len() > MAX_NAMED {
            break;
        }
        earlier.push(centre);
    }
    refuse(&format!("discs of radius {} overlap", told(radius, 9)), &faults)?;

    let slack = if deepest > TOUCHING { deepest * units.length() } else { 0.0 };
    let notes = [
        (moved > 0).then(|| format!("{} put back on the surface", counted(moved, "rounded point"))),
        (folded > 0).then(|| format!("{} folded into the tile", counted(folded, "point"))),
        (slack > table.slack * (1.0 + 1e-9))
            .then(|| format!("overlaps of up to {} were put down to rounding", significant(slack, 2))),
    ];
    Ok(Admitted { centres, slack, notes: notes.into_iter().flatten().collect() })
}

/// Admits points that are meant exactly.
#[cfg(feature = "gui")]
pub(crate) fn admit_points(points: Vec<Point>, space: Space, radius: f64) -> Result<Vec<Point>> {
    admit(&Table { points, ..Table::default() }, space, radius, None).map(|admitted| admitted.centres)
}

fn refuse(what: &str, faults: &[String]) -> Result<()> {
    let more = if faults.len() > MAX_NAMED { "; and more" } else { "" };
    if faults.is_empty() {
        Ok(())
    } else {
        Err(bad_input!("{what}: {}{more}", faults[..faults.len().min(MAX_NAMED)].join("; ")))
    }
}
