//! Turns the points of a file into valid centres, or says which rows are at fault.

use std::f64::consts::SQRT_2;

use glam::DVec3;

use super::table::row_name;
use crate::{
    Space,
    error::{Result, bad_input},
    geometry::{Curvature, Point},
    maths,
    parking::Noise,
    progress::Progress,
    regions::{Neighbours, Overlaps, Pair, Radii},
    space::{Units, Walls},
    text::{counted, exact, significant},
};

/// Discs that overlap by less than this, at unit size, are taken to touch.
const TOUCHING: f64 = 1e-9;
/// However few digits a file has, rounding excuses no more than this share of a diameter, or of the unit length.
const MAX_EXCUSE: f64 = 0.02;
/// Sizes that were measured may make two discs overlap by this share of the distance at which they would touch.
const MEASURED_OVERLAP: f64 = 0.2;
/// Whatever the excuse, an overlap leaves some of the smaller disc outside the larger: it is at most this share of its
/// diameter.
const DEEPEST_OVERLAP: f64 = 0.9;
/// Figures with a larger rounding error than this are taken to be typed, and so to be meant exactly.
const TYPED: f64 = 1e-3;
/// A measured point may be off a sphere by [`MAX_NOISE`] of its radius, and by [`OUTLIER`] times the median distance.
const MAX_NOISE: f64 = 0.1;
const OUTLIER: f64 = 8.0;
/// Beyond this size, a coordinate has too few digits left to fold the point into the tile.
const MAX_COORDINATE: f64 = 1e6;
/// One message names at most this many faulty rows.
const MAX_NAMED: usize = 5;

/// The points of a file that are yet to be checked. Lengths are in the units of the space.
pub(super) struct Applicants<'a> {
    pub space: Space,
    pub points: &'a [DVec3],
    /// The line of each point in its file. It is empty if the file has no rows.
    pub lines: &'a [usize],
    /// How far rounding may have moved a coordinate.
    pub error: f64,
    /// Whether the points are from a table, whose figures may be rounded or measured. A parking file's are meant
    /// exactly.
    pub is_data: bool,
    pub are_sizes_measured: bool,
    pub noise: Noise,
    /// The overlap that the file itself declares, which is therefore accepted.
    pub slack: f64,
    /// The file's length that is 1 in the space's units.
    pub scale: f64,
}

/// Centres in the tile, whose radius is yet to be checked.
pub(super) struct Settled {
    pub neighbours: Neighbours,
    pub closest: Option<Pair>,
    /// `moved` points were put back on the surface, from at most `farthest` away, and `folded` were folded into the
    /// tile.
    moved: usize,
    farthest: f64,
    folded: usize,
}

/// Estimates how far rounding may have moved a coordinate, from the most digits that any one has.
pub(super) fn rounding(coordinates: impl Iterator<Item = f64>) -> f64 {
    let (mut digits, mut finest, mut largest) = (0, i32::MAX, i32::MIN);
    for value in coordinates.take(3000).filter(|&value| value != 0.0 && value != 1.0) {
        let text = format!("{:e}", value.abs());
        let Some((mantissa, exponent)) = text.split_once('e') else { continue };
        let (length, exponent) = (mantissa.replace('.', "").len() as i32, exponent.parse::<i32>().unwrap_or(0));
        (digits, finest, largest) = (digits.max(length), finest.min(exponent + 1 - length), largest.max(exponent));
    }
    // The file keeps a fixed number either of decimals or of significant digits.
    if digits == 0 { 0.0 } else { 0.5 * maths::powi(10.0, finest.max(largest + 1 - digits)) }
}

impl<'a> Applicants<'a> {
    /// Takes points that are meant exactly, as a parking file's or a caller's are, rather than measured.
    pub fn exact(space: Space, points: &'a [DVec3]) -> Self {
        let error = rounding(points.iter().flat_map(DVec3::to_array));
        let noise = Noise::default();
        Self {
            space,
            points,
            lines: &[],
            error,
            is_data: false,
            are_sizes_measured: false,
            noise,
            slack: 0.0,
            scale: 1.0,
        }
    }

    fn unit(&self) -> f64 {
        self.space.units().length()
    }

    /// Returns how far noise may have moved a point, in the tile's units.
    fn by_noise(&self) -> f64 {
        self.noise.reach(self.points.len()) / self.unit()
    }

    /// Writes a length of the tile for a message, in the file's units.
    fn told(&self, length: f64, digits: usize) -> String {
        significant(length * self.unit() * self.scale, digits)
    }

    fn name(&self, row: usize) -> String {
        row_name(self.lines, row)
    }

    /// Puts the points on the surface and into the tile.
    pub fn settle(&self, progress: &Progress) -> Result<Settled> {
        let (tile, k, units) = (self.space.tile(), self.space.curvature(), self.space.units());
        let points: Vec<Point> = self.points.iter().map(|&given| units.tile_point(given)).collect();
        if let Some(row) = points.iter().position(|p| !p.abs().cmple(Point::splat(MAX_COORDINATE)).all()) {
            return Err(bad_input!(
                "{}: a coordinate is beyond the limit of {}",
                self.name(row),
                self.told(MAX_COORDINATE, 3)
            ));
        }
        let off = |p: Point| k.settle(p).distance(p) / k.settle(p).z.max(1.0);
        let allowed = self.allowed_off_surface(&points).max(if k == Curvature::Flat { 0.0 } else { self.by_noise() });
        let away = |p: Point| {
            if k == Curvature::Flat { significant(off(p), 2) } else { self.told(k.settle(p).distance(p), 2) }
        };
        let faults = points.iter().enumerate().filter(|(_, p)| off(**p) > allowed);
        refuse(
            &format!("points are off {}", self.surface()),
            faults.map(|(row, &p)| format!("{} ({} away)", self.name(row), away(p))),
            "",
        )?;

        let beyond = |p: Point| tile.confine(p).distance(p);
        let allowed = TOUCHING + self.excused_error(false) + self.by_noise();
        let faults = points.iter().enumerate().filter(|(_, p)| beyond(**p) > allowed);
        let faults = faults.map(|(row, &p)| format!("{} (by {})", self.name(row), self.told(beyond(p), 2)));
        refuse(
            &format!("points are beyond the {} of {}", if tile.is_field() { "edges" } else { "walls" }, self.space),
            faults,
            ". If its corner is not at (0, 0), give --origin",
        )?;

        let is_off = |p: Point| off(p) > 1e-13;
        let on_surface = |p: Point| tile.confine(if is_off(p) { k.settle(p) } else { p });
        let centres: Vec<_> = points.iter().map(|&p| tile.fold(on_surface(p))).collect();
        let folded = points.iter().zip(&centres).filter(|&(&p, &centre)| on_surface(p) != centre).count();
        progress.begin("finding neighbours");
        let neighbours = Neighbours::new(&tile, centres);
        Ok(Settled {
            closest: neighbours.closest_pair(progress),
            neighbours,
            moved: points.iter().filter(|&&p| is_off(p)).count(),
            farthest: points.iter().map(|&p| off(p)).fold(0.0, f64::max),
            folded,
        })
    }

    fn surface(&self) -> String {
        match self.space.curvature() {
            Curvature::Negative => "the hyperboloid z² = 1 + x² + y², z > 0".into(),
            Curvature::Flat => "the plane z = 1 (or give x and y alone)".into(),
            Curvature::Positive if self.unit() == 1.0 => "the unit sphere".into(),
            Curvature::Positive => format!("the sphere of radius {}", exact(self.unit())),
        }
    }

    /// Returns how far a point may be off the surface. Rounding may explain a little. On a sphere so may noise,
    /// provided that the points scatter inwards as much as outwards.
    fn allowed_off_surface(&self, points: &[Point]) -> f64 {
        let is_flat = self.space.curvature() == Curvature::Flat;
        let by_rounding = (1e-6 + if is_flat { 0.0 } else { 4.0 * self.error / self.unit() }).min(MAX_EXCUSE);
        if !self.is_data || !self.space.is_sphere() || points.len() < 3 {
            return by_rounding;
        }
        let mut heights: Vec<_> = points.iter().map(|p| p.length() - 1.0).collect();
        let mean = heights.iter().sum::<f64>() / heights.len() as f64;
        let spread =
            (heights.iter().map(|height| maths::squared(height - mean)).sum::<f64>() / heights.len() as f64).sqrt();
        let middle = (heights.len() - 1) / 2;
        let typical = heights.select_nth_unstable_by(middle, |a, b| a.abs().total_cmp(&b.abs())).1.abs();
        if mean.abs() > 2.0 * spread { by_rounding } else { by_rounding.max((OUTLIER * typical).min(MAX_NOISE)) }
    }

    /// Returns the rounding error at unit size if the figures look rounded, and zero if they look typed.
    fn excused_error(&self, were_moved: bool) -> f64 {
        let in_file = if self.space.units() == Units::Same { self.error * self.scale } else { f64::INFINITY };
        let is_fine = in_file.min(self.error / self.unit()) < TYPED;
        if is_fine && (self.is_data || were_moved) { self.error / self.unit() } else { 0.0 }
    }

    /// Returns the radius at which the closest two discs just touch, or the largest that the space takes if that is
    /// less. Walls that stop rims limit it too.
    pub fn largest_radius(&self, settled: &Settled) -> Result<f64> {
        match settled.closest {
            Some(Pair { discs, distance, .. }) if distance <= TOUCHING => {
                let [first, second] = discs.map(|row| self.name(row));
                Err(bad_input!("{first} and {second} are the same point, so no radius fits"))
            }
            None if self.points.is_empty() => {
                Err(bad_input!("the file has no centres and does not say its radius: give --radius"))
            }
            closest => {
                let tile = &settled.neighbours.tile;
                let walls = tile.walls().filter(|_| self.space.walls() == Walls::StopRims);
                let to_walls =
                    walls.flat_map(|(_, wall)| settled.neighbours.centres().iter().map(|&p| -wall.normal.dot(p)));
                let radius = to_walls.chain(closest.map(|pair| pair.distance / 2.0)).fold(f64::INFINITY, f64::min);
                if radius <= TOUCHING / 2.0 {
                    return Err(bad_input!("a centre is on a wall that stops rims, so no radius fits"));
                }
                Ok((radius * self.unit()).min(self.space.inradius()))
            }
        }
    }

    /// Checks that the discs overlap each other and the walls by no more than rounding, noise or the measuring of their
    /// sizes explains. Returns the overlaps between discs, and the depth of the deepest of all in the space's units.
    pub fn check_apart(
        &self,
        settled: &Settled,
        radii: &Radii,
        progress: &Progress,
    ) -> Result<(Option<Overlaps>, f64)> {
        let (radii, tolerance) = (radii.divided_by(self.unit()), settled.neighbours.tile.tolerance);
        let (diameter, are_equal) = (2.0 * radii.least(), matches!(radii, Radii::Equal(_)));
        let by_rounding = 2.0 * (3f64.sqrt() + f64::from(!are_equal)) * self.excused_error(settled.moved > 0);
        // The noise of two centres adds up along the line between them.
        let excuse = (by_rounding.min(MAX_EXCUSE * diameter) + SQRT_2 * self.by_noise()).max(self.slack / self.unit());
        let allowed = |[a, b]: [f64; 2]| {
            let by_measuring = if self.are_sizes_measured { MEASURED_OVERLAP * (a + b) } else { 0.0 };
            (excuse + by_measuring).min(DEEPEST_OVERLAP * 2.0 * a.min(b)) + TOUCHING + 100.0 * tolerance
        };
        let overhang = self.check_overhang(settled, &radii, |radius| allowed([radius; 2]))?;
        let in_units = |depth: f64| if depth > TOUCHING { depth * self.unit() } else { 0.0 };
        let Some(closest) = settled.closest.filter(|pair| !are_equal || diameter - pair.distance > TOUCHING) else {
            return Ok((None, in_units(overhang)));
        };
        let discs = settled.neighbours.with_radii(radii.clone());
        let is_allowed = |pair: &Pair| discs.overlap(pair) <= allowed(pair.discs.map(|disc| radii.of(disc)));
        if let Ok(overlaps) = discs.overlaps(TOUCHING, is_allowed, progress) {
            let deepest = overlaps.map_or(0.0, |overlaps| overlaps.depth);
            return Ok((overlaps, in_units(deepest.max(overhang))));
        }
        let (mut named, mut is_only_across) = (Vec::new(), true);
        for disc in 0..self.points.len() {
            let mut nearest = None;
            discs.overlaps_of(disc, TOUCHING, |pair| {
                if !is_allowed(&pair) {
                    is_only_across &= pair.is_across_edge;
                    nearest = nearest.into_iter().chain([pair]).min_by(Pair::order);
                }
            });
            named.extend(nearest);
            if named.len() > MAX_NAMED && !is_only_across {
                break;
            }
        }
        let fault = |pair: &Pair| {
            let [first, second] = pair.discs.map(|row| self.name(row));
            format!("{first} and {second} (by {})", self.told(discs.overlap(pair), 2))
        };
        let what =
            if are_equal { format!("of radius {}", self.told(diameter / 2.0, 9)) } else { "of unequal radii".into() };
        let advice = self.advice_on_overlap(closest, is_only_across, are_equal);
        refuse(&format!("discs {what} overlap"), named.iter().map(fault), &advice).map(|()| (None, 0.0))
    }

    /// Checks that no rim is beyond a wall that stops it by more than is `allowed` for its radius. Returns the farthest
    /// that one is, in the tile's units.
    fn check_overhang(&self, settled: &Settled, radii: &Radii, allowed: impl Fn(f64) -> f64) -> Result<f64> {
        let (tile, centres) = (&settled.neighbours.tile, settled.neighbours.centres());
        let overhang = |row: usize| {
            let beyond = tile.walls().map(|(_, wall)| wall.normal.dot(centres[row]) + tile.clearance(radii.of(row)));
            beyond.fold(0.0, f64::max)
        };
        let faults = (0..centres.len()).filter(|&row| overhang(row) > allowed(radii.of(row)));
        let faults = faults.map(|row| format!("{} (by {})", self.name(row), self.told(overhang(row), 2)));
        refuse("discs overhang walls that stop rims", faults, "")?;
        Ok((0..centres.len()).map(overhang).fold(0.0, f64::max))
    }

    /// Checks that each of the radii fits the tile.
    pub fn check_radii(&self, radii: &[f64]) -> Result<()> {
        let check = |(row, &radius)| {
            self.space.check_fit(radius, self.scale).map_err(|error| bad_input!("{}: {error}", self.name(row)))
        };
        radii.iter().enumerate().try_for_each(check)
    }

    fn advice_on_overlap(&self, closest: Pair, is_only_across: bool, are_equal: bool) -> String {
        // The radius is rounded down, so that it still fits when it is typed back.
        let fitting = self.told(closest.distance / 2.0 * (1.0 - 5e-7), 7);
        let fitting = match closest.distance > TOUCHING {
            true if are_equal => format!(". The largest radius that fits is {fitting}"),
            true => format!(". As equal discs they would fit up to radius {fitting}"),
            false => ". Two are the same point, so no radius fits".into(),
        };
        let sides = self.space.rectangle().map(|rectangle| rectangle.sides().to_array());
        let sides = sides.or((self.space == Space::SQUARE).then_some([2.0 * self.scale; 2]));
        let walled = sides.map(|[width, height]| {
            let sides = format!("{}x{}", exact(width), exact(height));
            format!(": try --space field:{sides} if they are a crop, or --space box:{sides} if there are walls")
        });
        match is_only_across {
            true => format!("{fitting}. They overlap only across a glued edge{}", walled.unwrap_or_default()),
            false if self.is_data && self.noise.is_none() && closest.distance > TOUCHING => {
                format!("{fitting}. If the centres were measured, --noise allows for their errors")
            }
            false => fitting,
        }
    }

    /// Tells the user which points were moved and which overlaps were excused.
    pub fn notes(&self, settled: &Settled, slack: f64) -> Vec<String> {
        let cause = match self.noise.is_none() {
            false => "noise",
            true if self.are_sizes_measured => "rounding, or to the measuring of the sizes",
            true => "rounding",
        };
        let with = if self.space.walls() == Walls::StopRims { " with discs or walls" } else { "" };
        let Settled { moved, farthest, folded, .. } = *settled;
        let notes = [
            (moved > 0).then(|| {
                format!(
                    "{} put back on the surface, from up to {} away",
                    counted(moved, "point"),
                    self.told(farthest, 2)
                )
            }),
            (folded > 0).then(|| format!("{} folded into the tile", counted(folded, "point"))),
            (slack > self.slack * (1.0 + 1e-6)).then(|| {
                format!("overlaps{with} of up to {} were put down to {cause}", significant(slack * self.scale, 2))
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// Admits centres that are meant exactly, in the units of their space.
pub(crate) fn admit_points(points: &[DVec3], space: Space, radius: f64) -> Result<Vec<Point>> {
    let applicants = Applicants::exact(space, points);
    let settled = applicants.settle(&Progress::default())?;
    applicants.check_apart(&settled, &Radii::Equal(radius), &Progress::default())?;
    Ok(settled.neighbours.centres().to_vec())
}

/// Admits discs that are meant exactly, each with a radius of its own, in the units of their space.
#[cfg(feature = "gui")]
pub(crate) fn admit_discs(points: &[DVec3], space: Space, radii: &[f64]) -> Result<Vec<Point>> {
    let applicants = Applicants::exact(space, points);
    applicants.check_radii(radii)?;
    let settled = applicants.settle(&Progress::default())?;
    let radii = match radii {
        [first, rest @ ..] if rest.iter().all(|radius| radius == first) => Radii::Equal(*first),
        _ => Radii::Each(radii.to_vec()),
    };
    applicants.check_apart(&settled, &radii, &Progress::default())?;
    Ok(settled.neighbours.centres().to_vec())
}

fn refuse(what: &str, faults: impl Iterator<Item = String>, advice: &str) -> Result<()> {
    let mut faults: Vec<_> = faults.take(MAX_NAMED + 1).collect();
    if let Some(beyond) = faults.get_mut(MAX_NAMED) {
        *beyond = "and more".into();
    }
    if faults.is_empty() { Ok(()) } else { Err(bad_input!("{what}: {}{advice}", faults.join("; "))) }
}
