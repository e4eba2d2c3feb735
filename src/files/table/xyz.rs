//! XYZ and extended XYZ: a count, a line of comment or settings, and an atom a row. More frames may follow.

use glam::{DVec2, DVec3};

use super::{Lines, SimulationBox, Table, choose_frame, wrong_count, xyz_settings::Settings};
use crate::{
    error::{Result, bad_input},
    files::{
        Hints, headings,
        rows::{self, Row, Separator},
    },
    progress::Progress,
};

/// The keys under which a frame may give its own number.
const FRAME_KEYS: [&str; 3] = ["frame", "timestep", "step"];

const AXES: [&str; 3] = ["x", "y", "z"];
/// ASE writes a column with eight decimals, so a radius there may differ by this much from the one in the settings.
const COLUMN_ROUNDING: f64 = 1e-8;

struct XyzFrame<'a> {
    comment: &'a str,
    rows: Lines<'a>,
    count: usize,
}

fn count_in(line: &str) -> Option<usize> {
    line.trim().parse().ok()
}

fn numbers_in(text: &str) -> Option<Vec<f64>> {
    text.split_whitespace().map(|word| rows::number(word).filter(|value| value.is_finite())).collect()
}

/// Returns whether a text has a count, and then the properties that only extended XYZ has.
pub(super) fn is_extended(text: &str) -> bool {
    let mut lines = Lines::of(text);
    lines.next_filled().and_then(count_in).is_some()
        && lines.next().is_some_and(|second| Settings::of(second).text("properties").is_some())
}

/// Returns whether a text is XYZ. A plain table may start with a count too, but its second line is then a row like the
/// third, or holds the headings.
pub(super) fn resembles(text: &str) -> bool {
    let mut lines = Lines::of(text);
    let (Some(count), Some(second)) = (lines.next_filled().and_then(count_in), lines.next()) else { return false };
    let rows: Vec<_> = Separator::Spaces.rows(lines.rest, 0).take(count.min(1000)).collect();
    let Some(third) = rows.first() else { return count == 0 };
    let is_atom = third.len() >= 2 && third.fields().skip(1).take(2).all(|field| rows::number(field).is_some());
    let second = Separator::Spaces.split(0, second);
    let is_number = |field| rows::number(field).is_some();
    let is_alike = second.len() == third.len() && second.fields().map(is_number).eq(third.fields().map(is_number));
    let is_headings = second.len() >= 2 && second.len() <= third.len() + 1 && headings::name_a_point(second.fields());
    let is_even = rows.get(1).is_none_or(|fourth| fourth.len() == third.len());
    is_atom && is_even && !is_headings && (!is_alike || is_box_round(&second, &rows, lines, count))
}

/// Returns whether a line that looks like a row gives the sides of a box round the rows, which must then be as many
/// as announced.
fn is_box_round(line: &Row, rows: &[Row], mut rest: Lines, count: usize) -> bool {
    let is_whole = rest.take_rows(count, 0).is_ok() && rest.next_filled().is_none_or(|next| count_in(next).is_some());
    let holds = |row: &Row| {
        (0..2).all(|axis| matches!((line.number(axis), row.number(axis)), (Ok(side), Ok(at)) if at.abs() <= side))
    };
    is_whole && rows.iter().all(holds)
}

fn frames(text: &str) -> Result<Vec<XyzFrame<'_>>> {
    let (mut lines, mut frames) = (Lines::of(text), Vec::new());
    let mut announced = (0, 0);
    while let Some(first) = lines.next_filled() {
        let Some(count) = count_in(first) else {
            let more = 1 + std::iter::from_fn(|| lines.next_filled()).count();
            return Err(wrong_count(announced.0, announced.1, announced.1 + more));
        };
        announced = (lines.line - 1, count);
        let comment = lines.next().unwrap_or("");
        frames.push(XyzFrame { comment, rows: lines.take_rows(count, announced.0)?, count });
    }
    Ok(frames)
}

pub(super) fn read(text: &str, hints: &Hints, progress: &Progress) -> Result<Table> {
    let frames = frames(text)?;
    let own_number = |frame: &XyzFrame| {
        let settings = Settings::of(frame.comment);
        FRAME_KEYS.iter().find_map(|key| settings.number(key))
    };
    let numbers: Option<Vec<_>> = frames.iter().map(own_number).collect();
    let numbers = numbers.unwrap_or_else(|| (0..frames.len()).map(|place| place as f64).collect());
    let XyzFrame { comment, rows: body, count } = frames[choose_frame(&numbers, hints)?];

    let mut rows = Separator::Spaces.rows(body.rest, body.line).peekable();
    let settings = Settings::of(comment);
    if settings.is_unclosed && comment.to_lowercase().replace(' ', "").contains("lattice=") {
        return Err(bad_input!("row {}: a quote or a bracket is never closed", body.line - 1));
    }
    let properties = settings.text("properties");
    let names = properties.map_or_else(|| Ok(plain_names(rows.peek())), property_names)?;
    let format = if properties.is_some() { "extended XYZ" } else { "XYZ" };
    let mut table = Table::new(format, names.iter().map(String::as_str))?;
    table.fill(rows, count, progress)?;
    table.frames = numbers;
    // Beside the position, a property such as Z is no coordinate. It is the atomic number.
    if names.iter().any(|name| name == "x") {
        table.columns.iter_mut().for_each(|column| column.is_no_coordinate = !AXES.contains(&column.name.as_str()));
    }
    table.cell = cell(&settings)?;
    table.box_sides = numbers_in(comment).filter(|sides| sides.len() >= 2).map(|sides| DVec2::from_slice(&sides));
    read_our_settings(comment, &mut table);
    Ok(table)
}

/// Names the columns of plain XYZ, where x, y and z follow a species. Rows without one are judged like any table's.
fn plain_names(first: Option<&Row>) -> Vec<String> {
    let width = first.map_or(4, Row::len);
    let has_species = first.is_none_or(|row| !row.field(0).contains(['.', ',']));
    let names: &[&str] = if has_species && width >= 4 { &["species", "x", "y", "z"] } else { &[] };
    (0..width).map(|column| names.get(column).copied().unwrap_or("").into()).collect()
}

/// Names the columns of extended XYZ from its properties, such as `species:S:1:pos:R:3`.
fn property_names(properties: &str) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for property in properties.split(':').collect::<Vec<_>>().chunks(3) {
        match (property[0], property.get(2).and_then(|width| width.parse::<u8>().ok())) {
            (name, Some(width @ 2..=3)) if ["pos", "positions"].contains(&name.to_lowercase().as_str()) => {
                names.extend(AXES.into_iter().take(width.into()).map(String::from));
            }
            (name, Some(1)) => names.push(name.into()),
            (name, Some(width)) => names.extend((1..=width).map(|part| format!("{name}{part}"))),
            (_, None) => return Err(bad_input!("Properties={properties} is not a list of name:type:count")),
        }
    }
    Ok(names)
}

/// Reads the lattice: three sides, or only their lengths.
fn cell(settings: &Settings) -> Result<Option<SimulationBox>> {
    // A plain comment may name a lattice in words, as in "lattice = fcc".
    if settings.text("lattice").is_some_and(|value| value.starts_with(char::is_alphabetic)) {
        return Ok(None);
    }
    let Some(numbers) = settings.numbers("Lattice", &[9, 3])? else { return Ok(None) };
    let side = |side: usize| match numbers.len() {
        3 => DVec3::AXES[side] * numbers[side],
        _ => DVec3::from_slice(&numbers[3 * side..]),
    };
    Ok(Some(SimulationBox::new(origin(settings).unwrap_or_default(), [0, 1, 2].map(side), settings.periodic()?)))
}

/// Reads the origin. The key may also be someone's note of where the data came from.
fn origin(settings: &Settings) -> Option<DVec3> {
    Some(DVec3::from_slice(&settings.numbers("Origin", &[3]).ok()??))
}

/// Takes the space, the sizes, the slack and the noise from a line that has them as we write them.
pub(super) fn read_our_settings(line: &str, table: &mut Table) {
    let settings = Settings::of(line);
    // ASE takes "12,12" for two numbers, and writes them back with a space between.
    let Some(Ok(space)) = settings.text("space").map(|space| space.replace(' ', ",").parse()) else { return };
    table.space = Some(space);
    table.origin = origin(&settings);
    table.radius = settings.number("radius");
    table.mixture = settings.text("mix").and_then(|mixture| mixture.parse().ok());
    table.slack = settings.number("slack").unwrap_or(0.0);
    table.noise = settings.number("noise").and_then(|noise| noise.try_into().ok()).unwrap_or_default();
    let Some(radius) = table.radius else { return };
    let radii = table.columns.iter_mut().filter(|column| column.name == "radius").flat_map(|column| &mut column.values);
    radii.filter(|own| (**own - radius).abs() < COLUMN_ROUNDING.min(1e-3 * radius)).for_each(|own| *own = radius);
}
