//! The parking file.

use std::{
    fmt,
    io::{self, Write},
};

use glam::DVec3;
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{SeqAccess, Visitor},
};

use super::{
    Hints, Sample, SpaceHint,
    admit::{Applicants, rounding},
    centres::write_each,
    placement::{TablePlacement, named_space},
    sample::stated_radius,
    table::json,
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    figure::Look,
    geometry::Curvature,
    parking::{Arrival, FileCoordinates, Mixture, Noise, Stage, Switch},
    progress::Progress,
    space::{Units, Walls},
    text::Typed,
};

/// This is the latest version of the format. Version 1 has only equal discs on the regular tilings, and is still
/// written for them. Version 2 has no field of view, no noise, no walls that stop rims and no centres in a table's
/// coordinates, and is written without those.
const VERSION: u64 = 3;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<Typed>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Body {
    format: Option<String>,
    version: Option<Typed>,
    space: Option<Space>,
    inside: bool,
    noise: Noise,
    radius: Option<Typed>,
    #[serde(alias = "centers")]
    centres: Option<Vec<Centre>>,
    coordinates: Option<FileCoordinates>,
    radii: Option<Vec<f64>>,
    mix: Option<serde_json::Value>,
    turn_ends: Vec<usize>,
    slack: f64,
    seed: Option<u64>,
    n_coarse: Option<Typed>,
    stages: Vec<Stage>,
    times: Vec<f64>,
    attempts: Vec<u64>,
    shown: Option<usize>,
    view: Option<serde_json::Value>,
}

/// A centre is read with no memory of its own, since there may be millions. It keeps its first three coordinates, and
/// counts them all.
struct Centre {
    first: DVec3,
    count: usize,
}

impl<'de> Deserialize<'de> for Centre {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_seq(Self { first: DVec3::Z, count: 0 })
    }
}

impl<'de> Visitor<'de> for Centre {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut coordinates: A) -> std::result::Result<Self, A::Error> {
        while let Some(coordinate) = coordinates.next_element()? {
            if let Some(place) = self.first.as_mut().get_mut(self.count) {
                *place = coordinate;
            }
            self.count += 1;
        }
        Ok(self)
    }
}

/// A parking file keeps this beside its discs: how they came, and how they were looked at.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub seed: u64,
    pub switch: Switch,
    pub arrivals: Vec<Arrival>,
    pub turn_ends: Vec<usize>,
    pub shown: Option<usize>,
    pub look: Option<Look>,
}

impl Default for Record {
    fn default() -> Self {
        Self { seed: 0, switch: Switch::PAPER, arrivals: Vec::new(), turn_ends: Vec::new(), shown: None, look: None }
    }
}

/// Says whether a text is meant as a parking file, rather than as other JSON or a table.
pub(crate) fn resembles(text: &str) -> bool {
    let has_key = |json: &str| json.as_bytes().windows(8).any(|word| word.eq_ignore_ascii_case(b"\"format\""));
    json::start(text).is_some_and(|start| text[start..].trim_start().starts_with('{') && has_key(&text[start..]))
}

pub(super) fn read(mut text: String, hints: &Hints, progress: &Progress) -> Result<Sample> {
    // No name or value depends on letter case.
    text.make_ascii_lowercase();
    let mut body = Body::parse(&text)?;
    drop(text);
    if let Some(flag) = hints.flag_for_tables() {
        return Err(bad_input!("{flag} is for tables, and this is a parking file"));
    }
    let Some(SpaceHint::Given(space)) = named_space(body.space, hints)? else {
        return Err(bad_input!("the file does not say its space: give --space"));
    };
    let space = space.inside_if(body.inside || hints.inside)?;
    let placement = match body.coordinates.filter(|_| hints.box_side.is_none()) {
        Some(coordinates) => TablePlacement::stated(space, coordinates)?,
        None => TablePlacement::plain(space, hints),
    };
    // A shift far from the origin costs each centre its last digits.
    body.slack = body.slack.max(4.0 * f64::EPSILON * placement.file.origin.abs().max_element());
    let own_radius = body.radius.take().map(|typed| typed.number()).transpose()?;
    let given = body.points(space)?;
    let radii = body.radii.take().unwrap_or_default();
    if ![0, given.len()].contains(&radii.len()) {
        return Err(bad_input!("\"radii\" has {} entries for {} centres", radii.len(), given.len()));
    }
    let error = rounding(given.iter().flat_map(DVec3::to_array)) / placement.scale;
    let points: Vec<_> = given.into_iter().map(|p| placement.unmoved(p)).collect();
    let noise = hints.noise.map_or(body.noise, |noise| noise.divided_by(placement.scale));
    let applicants =
        Applicants { error, noise, slack: body.slack, scale: placement.scale, ..Applicants::exact(space, &points) };
    let radius = stated_radius(own_radius, &placement, hints)?;
    let radii = radii.into_iter().map(|radius| radius / placement.scale).collect();
    let mut sample = Sample::admit(&applicants, placement, (radius, radii), progress)?;
    if radius.is_none() && !sample.is_mixture_guessed {
        sample.notes.push(format!("radius {}, the largest that fits", sample.radius * placement.scale));
    }
    if let Some(mixture) = body.mix.take() {
        sample.mixture = serde_json::from_value(mixture).map_err(|error| bad_input!("\"mix\": {error}"))?;
        sample.recipe().within(usize::MAX)?;
    }
    sample.record = body.record(points.len(), sample.mixture, &mut sample.notes)?;
    Ok(sample)
}

impl Header {
    /// Returns the version, if the file is a parking that can be read.
    fn checked_version(self) -> Result<f64> {
        if self.format.as_deref().map(str::trim) != Some("discpark") {
            return Err(bad_input!("not a parking file: it lacks \"format\": \"discpark\""));
        }
        let version = self.version.ok_or_else(|| bad_input!("\"version\" is missing"))?.number()?;
        if version > VERSION as f64 {
            return Err(bad_input!(
                "format version {version} is newer than this discpark, which reads up to version {VERSION}: please upgrade"
            ));
        } else if version < 1.0 || version.fract() != 0.0 {
            return Err(bad_input!("there is no format version {version}"));
        }
        Ok(version)
    }
}

impl Body {
    fn parse(text: &str) -> Result<Self> {
        let start = json::start(text).unwrap_or(0);
        // A fault in the body is told only if the header is right, since another version may have another body.
        let mut body: Self = json::parse(text, start)
            .or_else(|error| json::parse::<Header>(text, start)?.checked_version().and(Err(error)))?;
        let version = Header { format: body.format.take(), version: body.version.take() }.checked_version()?;
        // The earlier versions did not know these keys, and so ignored them.
        let body = if version < 3.0 { Self { inside: false, noise: Noise::default(), ..body } } else { body };
        Ok(if version == 1.0 { Self { radii: None, mix: None, turn_ends: Vec::new(), ..body } } else { body })
    }

    fn points(&mut self, space: Space) -> Result<Vec<DVec3>> {
        let point = |(centre, number): (Centre, usize)| match centre.count {
            2 if space.curvature() != Curvature::Flat => {
                Err(bad_input!("points on {space} need three coordinates, x, y and z"))
            }
            2 | 3 => Ok(centre.first),
            count => Err(bad_input!("centre {number} has {count} coordinates, not three")),
        };
        self.centres
            .take()
            .ok_or_else(|| bad_input!("\"centres\" is missing"))?
            .into_iter()
            .zip(1..)
            .map(point)
            .collect()
    }

    fn record(self, count: usize, mixture: Mixture, notes: &mut Vec<String>) -> Result<Record> {
        for (key, length) in
            [("stages", self.stages.len()), ("times", self.times.len()), ("attempts", self.attempts.len())]
        {
            if length != 0 && length != count {
                return Err(bad_input!("\"{key}\" has {length} entries for {count} centres; correct it, or remove it"));
            }
        }
        if !(self.times.is_sorted()
            && self.attempts.is_sorted()
            && self.times.iter().all(|time| (0.0..1e100).contains(time)))
        {
            return Err(bad_input!("\"times\" and \"attempts\" must rise from zero with each disc"));
        }
        let are_turns_possible = self.turn_ends.len() < mixture.turns().count()
            && self.turn_ends.is_sorted()
            && self.turn_ends.iter().all(|&end| end <= count);
        if !are_turns_possible {
            return Err(bad_input!(
                "\"turn_ends\" does not fit the mixture and its {count} centres; correct it, or remove it"
            ));
        }
        let arrival = |i: usize| {
            let stage = self.stages.get(i).copied().unwrap_or_default();
            Arrival::new(stage, self.times.get(i).copied().unwrap_or(0.0), self.attempts.get(i).copied().unwrap_or(0))
        };
        Ok(Record {
            turn_ends: self.turn_ends,
            arrivals: (0..count).map(arrival).collect(),
            seed: self.seed.unwrap_or(0),
            switch: self.n_coarse.map_or(Ok(Switch::PAPER), |typed| typed.text().parse())?,
            shown: self.shown,
            look: self.view.map(|view| Look::salvage(view, notes)),
        })
    }
}

fn oldest_version_for(parking: &Parking) -> u64 {
    if parking.space().walls() != Walls::StopCentres || !parking.noise().is_none() {
        VERSION
    } else if parking.space().units() != Units::Same || parking.is_mixed() {
        2
    } else {
        1
    }
}

/// Writes a parking file, one key and one centre to a line. `view` is the look and the place on the timeline.
pub(crate) fn write_json(
    parking: &Parking,
    view: Option<(&Look, usize)>,
    progress: &Progress,
    out: &mut dyn Write,
) -> io::Result<()> {
    fn entry(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
        write!(out, "  \"{key}\": ")?;
        serde_json::to_writer(&mut *out, &value)?;
        writeln!(out, ",")
    }
    fn list<T: Serialize>(
        out: &mut dyn Write,
        (key, gap): (&str, &str),
        (count, progress): (usize, &Progress),
        item: impl Fn(usize) -> T + Sync,
    ) -> io::Result<()> {
        write!(out, "  \"{key}\": [")?;
        write_each(out, (count, progress), |i, text| {
            text.extend(if i == 0 { "" } else { "," }.bytes().chain(gap.bytes()));
            Ok(serde_json::to_writer(text, &item(i))?)
        })?;
        write!(out, "]")
    }
    progress.begin("looking for room");
    writeln!(out, "{{")?;
    entry(out, "format", "discpark")?;
    // A parking that `--box` has mapped onto the square stays there.
    let coordinates = Some(parking.file_coordinates()).filter(|file| file.box_side.is_none()).unwrap_or_default();
    let placement = TablePlacement::new(parking.space(), coordinates);
    entry(out, "version", if coordinates.is_moved() { VERSION } else { oldest_version_for(parking) })?;
    let (space, is_inside) = parking.space().apart_from_inside();
    entry(out, "space", space)?;
    if is_inside {
        entry(out, "inside", true)?;
    }
    if !parking.noise().is_none() {
        entry(out, "noise", parking.noise())?;
    }
    entry(out, "radius", parking.radius())?;
    if !parking.recipe().mixture.is_plain() {
        entry(out, "mix", parking.recipe().mixture)?;
    }
    if !parking.turn_ends().is_empty() {
        entry(out, "turn_ends", parking.turn_ends())?;
    }
    entry(out, "complete", parking.is_complete())?;
    entry(out, "density", parking.density())?;
    entry(out, "seed", parking.seed())?;
    match parking.switch() {
        Switch::After(count) => entry(out, "n_coarse", count)?,
        named => entry(out, "n_coarse", named)?,
    }
    if parking.slack() > 0.0 {
        entry(out, "slack", parking.slack())?;
    }
    if coordinates != FileCoordinates::default() {
        entry(out, "coordinates", coordinates)?;
    }
    if let Some((look, shown)) = view {
        entry(out, "view", look)?;
        entry(out, "shown", shown)?;
    }
    let (arrivals, all) = (parking.arrivals(), (parking.len(), progress));
    progress.begin("writing centres");
    list(out, ("centres", "\n    "), all, |disc| placement.moved(parking.centre(disc)))?;
    writeln!(out, ",")?;
    if parking.is_mixed() {
        list(out, ("radii", ""), all, |disc| parking.radius_of(disc))?;
        writeln!(out, ",")?;
    }
    progress.begin("writing their history");
    list(out, ("stages", ""), all, |disc| arrivals[disc].stage())?;
    writeln!(out, ",")?;
    list(out, ("times", ""), all, |disc| arrivals[disc].time)?;
    writeln!(out, ",")?;
    list(out, ("attempts", ""), all, |disc| arrivals[disc].attempts())?;
    writeln!(out, "\n}}")
}
