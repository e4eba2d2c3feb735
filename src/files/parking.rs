//! The parking file, and opening any file of centres as a parking.

use std::{
    io::{self, Write},
    path::Path,
};

use serde::{Deserialize, Serialize};

use super::{
    admit::admit,
    centres::{self, Table},
    read_text,
};
use crate::{
    Parking, Space,
    error::{Error, Result, bad_input},
    figure::Look,
    geometry::Point,
    parking::{Arrival, Stage, Switch},
    space::Units,
    text::Typed,
};

/// The latest version. Version 1 has only the regular tilings, and is still written for them.
const VERSION: u64 = 2;

/// What the user says about a file that does not say it itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Hints {
    pub space: Option<Space>,
    /// In the file's own units.
    pub radius: Option<f64>,
    pub ratio: Option<f64>,
    /// The side of the periodic square that the file uses.
    pub box_side: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Opened {
    pub parking: Parking,
    pub look: Option<Look>,
    /// How far along the timeline it was saved.
    pub shown: usize,
    /// What was changed on the way in.
    pub notes: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    /// Neither the file nor the hints give its space and radius.
    #[error(transparent)]
    LacksSize(Error),
    #[error(transparent)]
    Other(#[from] Error),
}

impl OpenError {
    pub fn in_file(self, path: &Path) -> Self {
        match self {
            Self::LacksSize(error) => Self::LacksSize(error.in_file(path)),
            Self::Other(error) => Self::Other(error.in_file(path)),
        }
    }
}

impl From<OpenError> for Error {
    fn from((OpenError::LacksSize(error) | OpenError::Other(error)): OpenError) -> Self {
        error
    }
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<Typed>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Body {
    space: Option<Space>,
    radius: Option<Typed>,
    #[serde(alias = "centers")]
    centres: Option<Vec<Vec<f64>>>,
    radii: Vec<f64>,
    slack: f64,
    seed: Option<u64>,
    n_coarse: Option<Typed>,
    stages: Vec<Stage>,
    times: Vec<f64>,
    attempts: Vec<u64>,
    shown: Option<usize>,
    view: Option<Look>,
}

/// Opens a parking file or a table of centres.
pub(crate) fn open(path: &Path, hints: Hints) -> Result<Opened, OpenError> {
    parse(read_text(path)?, hints).map_err(|error| error.in_file(path))
}

pub(crate) fn parse(mut text: String, hints: Hints) -> Result<Opened, OpenError> {
    // No name or value depends on letter case.
    text.make_ascii_lowercase();
    let json_start = text.lines().take(20).position(|line| line.trim_start().starts_with('{'));
    let (table, body) = match json_start {
        Some(titles) => parse_json(text, titles)?,
        None => (centres::parse(&text)?, Body::default()),
    };
    let (space, radius) = resolve(&table, hints)?;
    Ok(assemble(&table, body, space, radius, hints.box_side)?)
}

fn assemble(table: &Table, body: Body, space: Space, radius: f64, box_side: Option<f64>) -> Result<Opened> {
    let switch = body.n_coarse.map_or(Ok(Switch::PAPER), |typed| typed.text().parse())?;
    let mut parking = Parking::with_switch(space, radius, body.seed.unwrap_or(0), switch)?;
    let admitted = admit(table, space, radius, box_side)?;
    let count = admitted.centres.len();
    for (key, length) in [("stages", body.stages.len()), ("times", body.times.len()), ("attempts", body.attempts.len())]
    {
        if length != 0 && length != count {
            return Err(bad_input!("\"{key}\" has {length} entries for {count} centres; correct it, or remove it"));
        }
    }
    if !(body.times.is_sorted()
        && body.attempts.is_sorted()
        && body.times.iter().all(|time| (0.0..1e100).contains(time)))
    {
        return Err(bad_input!("\"times\" and \"attempts\" must rise from zero with each disc"));
    }
    let arrival = |i: usize| {
        let stage = body.stages.get(i).copied().unwrap_or_default();
        Arrival::new(stage, body.times.get(i).copied().unwrap_or(0.0), body.attempts.get(i).copied().unwrap_or(0))
    };
    parking.give(admitted.centres.into_iter().enumerate().map(|(i, centre)| (centre, arrival(i))));
    parking.keep_as_given(&table.points);
    parking.set_slack(admitted.slack);
    let look = body.view.map(Look::checked).transpose()?;
    Ok(Opened { parking, look, shown: body.shown.unwrap_or(count).min(count), notes: admitted.notes })
}

/// `titles` is the number of lines above the opening brace.
fn parse_json(mut text: String, titles: usize) -> Result<(Table, Body)> {
    let start: usize = text.split_inclusive('\n').take(titles).map(str::len).sum();
    text.replace_range(..start, &"\n".repeat(titles));
    let complain = |error: serde_json::Error| match error.classify() {
        serde_json::error::Category::Eof => bad_input!("the file is cut short ({error})"),
        serde_json::error::Category::Syntax if text.contains("nan") || text.contains("inf") => {
            bad_input!("not valid JSON, which has no NaN or infinity: {error}")
        }
        serde_json::error::Category::Syntax => bad_input!("not valid JSON: {error}"),
        _ => bad_input!("{error}"),
    };
    let header: Header = serde_json::from_str(&text).map_err(complain)?;
    if header.format.as_deref().map(str::trim) != Some("discpark") {
        return Err(bad_input!("not a parking file: it lacks \"format\": \"discpark\""));
    }
    let version = header.version.ok_or_else(|| bad_input!("\"version\" is missing"))?.number()?;
    if version > VERSION as f64 {
        return Err(bad_input!(
            "format version {version} is newer than this discpark, which reads up to version {VERSION}: please upgrade"
        ));
    } else if version < 1.0 || version.fract() != 0.0 {
        return Err(bad_input!("there is no format version {version}"));
    }
    let mut body: Body = serde_json::from_str(&text).map_err(complain)?;
    let radius = body.radius.take().map(|typed| typed.number()).transpose()?;
    if version > 1.0 && body.radii.iter().any(|&own| Some(own) != radius) {
        return Err(bad_input!("\"radii\" holds unequal discs, which this discpark cannot park"));
    }
    let mut table = Table { space: body.space, radius, slack: body.slack, ..Table::default() };
    for (i, centre) in body.centres.take().ok_or_else(|| bad_input!("\"centres\" is missing"))?.iter().enumerate() {
        table.two_columns |= centre.len() == 2;
        table.points.push(match centre[..] {
            [x, y] => Point::new(x, y, 1.0),
            [x, y, z] => Point::new(x, y, z),
            _ => return Err(bad_input!("centre {} has {} coordinates, not three", i + 1, centre.len())),
        });
    }
    Ok((table, body))
}

/// The space and the radius, from the file or else from the hints. A hint that contradicts the file is an error.
fn resolve(table: &Table, hints: Hints) -> Result<(Space, f64), OpenError> {
    let lacks = |what, flags| OpenError::LacksSize(bad_input!("the file does not say its {what}: give {flags}"));
    let space = table.space.or(hints.space).or(hints.box_side.map(|_| Space::SQUARE));
    let space = space.ok_or_else(|| lacks("space and radius", "--space and --radius"))?;
    let radius = radius_on(space, table, hints)?.ok_or_else(|| lacks("radius", "--radius or --ratio"))?;
    Ok((space, radius))
}

fn radius_on(space: Space, table: &Table, hints: Hints) -> Result<Option<f64>> {
    if let Some(other) = hints.space.filter(|&other| other != space) {
        return Err(bad_input!("the file is on {space}, but --space says {other}"));
    }
    let scale = match hints.box_side {
        Some(_) if space != Space::SQUARE => return Err(bad_input!("--box is for the square, not {space}")),
        Some(side) if side <= 0.0 => return Err(bad_input!("the side of the box must be positive, not {side}")),
        side => side.map_or(1.0, |side| 2.0 / side),
    };
    let hinted =
        hints.ratio.map(|ratio| space.radius_at(ratio)).transpose()?.or(hints.radius.map(|radius| radius * scale));
    match (table.radius.map(|radius| radius * scale), hinted) {
        (Some(own), Some(other)) if (own - other).abs() > 1e-9 * own.abs() => {
            Err(bad_input!("the file has radius {own}, but {other} was given"))
        }
        (own, other) => Ok(own.or(other)),
    }
}

/// Writes a parking file, one key and one centre to a line. `view` is the look and the place on the timeline.
pub(crate) fn write_json(parking: &Parking, view: Option<(&Look, usize)>, out: &mut dyn Write) -> io::Result<()> {
    fn entry(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
        write!(out, "  \"{key}\": ")?;
        serde_json::to_writer(&mut *out, &value)?;
        writeln!(out, ",")
    }
    fn list<T: Serialize>(out: &mut dyn Write, key: &str, gap: &str, items: impl Iterator<Item = T>) -> io::Result<()> {
        write!(out, "  \"{key}\": [")?;
        let mut text = Vec::new();
        for (i, item) in items.enumerate() {
            text.clear();
            text.extend(if i == 0 { "" } else { "," }.bytes().chain(gap.bytes()));
            serde_json::to_writer(&mut text, &item)?;
            out.write_all(&text)?;
        }
        write!(out, "]")
    }
    writeln!(out, "{{")?;
    entry(out, "format", "discpark")?;
    entry(out, "version", if parking.space().units() == Units::Same { 1 } else { VERSION })?;
    entry(out, "space", parking.space())?;
    entry(out, "radius", parking.radius())?;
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
    if let Some((look, shown)) = view {
        entry(out, "view", look)?;
        entry(out, "shown", shown)?;
    }
    let arrivals = || parking.arrivals().iter();
    list(out, "centres", "\n    ", parking.centres())?;
    writeln!(out, ",")?;
    list(out, "stages", "", arrivals().map(|arrival| arrival.stage()))?;
    writeln!(out, ",")?;
    list(out, "times", "", arrivals().map(|arrival| arrival.time))?;
    writeln!(out, ",")?;
    list(out, "attempts", "", arrivals().map(|arrival| arrival.attempts()))?;
    writeln!(out, "\n}}")
}
