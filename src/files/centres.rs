//! Tables of centres: CSV, whitespace tables and extended XYZ.

use std::io::{self, Write};

use glam::DVec3;

use super::rows::{self, Row};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    geometry::Curvature,
};

/// Points as a file gives them.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// Two columns are read as points of the plane z = 1.
    pub points: Vec<DVec3>,
    pub two_columns: bool,
    /// The line of each point. Without lines, points are named by their place in the list.
    pub lines: Vec<usize>,
    pub space: Option<Space>,
    pub radius: Option<f64>,
    pub slack: f64,
}

/// Whether a row is meant as data, even if mistyped. A title has a word without digits, and no fraction.
fn is_data(row: &Row) -> bool {
    let numeric = |field: &&str| field.is_empty() || field.contains(char::is_numeric) || rows::number(field).is_some();
    let fields = &row.fields[labels(row)..];
    let fractions = fields.iter().filter(|field| rows::number(field).is_some_and(|value| value.fract() != 0.0)).count();
    fields.len() >= 2 && (fields.iter().all(numeric) || 2 * fractions >= fields.len())
}

/// An XYZ row starts with the name of an element.
fn labels(row: &Row) -> usize {
    usize::from(row.fields.len() >= 4 && row.fields[0].len() <= 2 && row.fields[0].chars().all(char::is_alphabetic))
}

pub(super) fn parse(text: &str) -> Result<Table> {
    let mut table = Table::default();
    let mut rows = rows::rows(text).peekable();
    let (mut count, mut heading) = (None, None);
    // Some programs write their heading as a comment.
    let comments = text.lines().zip(1..).take_while(|(line, _)| rows::is_comment(line));
    let commented = comments.map(|(text, line)| Row {
        line,
        text,
        fields: rows::split(text.trim_start_matches(['#', ' ']), rows::separator(text)),
    });
    for row in commented.chain(std::iter::from_fn(|| rows.next_if(|row| !is_data(row)))) {
        if let Some(space) = rows::setting(row.text, "space") {
            table.space = space.parse().ok();
            table.radius = rows::setting(row.text, "radius").and_then(rows::number);
            table.slack = rows::setting(row.text, "slack").and_then(rows::number).unwrap_or(0.0);
        } else if let (Some(x), Some(y)) = (row.column("x"), row.column("y")) {
            heading = Some(([Some(x), Some(y), row.column("z")], row.fields.len(), rows::is_comment(row.text)));
            if !rows::is_comment(row.text) {
                // Whatever follows the headings is data.
                break;
            }
        } else if let [only] = row.fields[..]
            && !rows::is_comment(row.text)
        {
            count = count.or(only.parse::<usize>().ok().map(|count| (count, row.line)));
        }
    }
    let Some(first) = rows.peek() else {
        return match (heading, count) {
            (Some(_), None) | (_, Some((0, _))) => Ok(table),
            _ => Err(bad_input!("no centres were found: expected a parking in JSON, or rows of two or three numbers")),
        };
    };
    let (width, skip) = (first.fields.len(), labels(first));
    let columns = match heading {
        Some((columns, named, commented)) if named == width || (named > width && !commented) => columns,
        Some((_, named, false)) if named < width => {
            return Err(bad_input!(
                "row {}: {width} fields under {named} headings; decimal commas need semicolons between fields",
                first.line
            ));
        }
        _ if width == 2 => [Some(0), Some(1), None],
        _ if width == 3 || skip == 1 => [0, 1, 2].map(|column| Some(column + skip)),
        _ => {
            return Err(bad_input!(
                "row {}: {width} columns; give two or three, or headings x, y and z (decimal commas need semicolons between fields)",
                first.line
            ));
        }
    };
    table.two_columns = columns[2].is_none();
    for row in rows {
        // Under headings, a row may leave its last columns empty.
        if heading.map_or(row.fields.len() != width, |(_, named, _)| row.fields.len() > named.max(width)) {
            return Err(bad_input!("row {}: {} fields where the rows above have {width}", row.line, row.fields.len()));
        }
        let [x, y, z] = columns.map(|column| column.map_or(Ok(1.0), |column| row.number(column)));
        table.points.push(DVec3::new(x?, y?, z?));
        table.lines.push(row.line);
    }
    match count {
        Some((count, line)) if count != table.points.len() => Err(bad_input!(
            "row {line} announces {count} centres, but {} follow: is the file cut short?",
            table.points.len()
        )),
        _ => Ok(table),
    }
}

pub(super) fn write_csv(parking: &Parking, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y,z")?;
    parking.centres().try_for_each(|[x, y, z]| writeln!(out, "{x:?},{y:?},{z:?}"))
}

pub(super) fn write_xyz(parking: &Parking, out: &mut dyn Write) -> io::Result<()> {
    let (space, tile) = (parking.space(), parking.space().tile());
    writeln!(out, "{}", parking.len())?;
    if tile.curvature == Curvature::Flat {
        let (a, b) = match space.rectangle() {
            Some(rectangle) => (rectangle.sides().with_y(0.0), rectangle.sides().with_x(rectangle.shift())),
            None => (-tile.edges[0].back.origin().truncate() + 0.0, -tile.edges[1].back.origin().truncate() + 0.0),
        };
        // The format has no word for a twist.
        let [across, up] = [0, 1]
            .map(|edge| &tile.edges[edge])
            .map(|edge| if edge.is_wall || edge.back.mirrors() { 'F' } else { 'T' });
        write!(
            out,
            "Lattice=\"{:?} {:?} 0.0 {:?} {:?} 0.0 0.0 0.0 2.0\" pbc=\"{across} {up} F\" ",
            a.x, a.y, b.x, b.y
        )?;
    } else {
        write!(out, "pbc=\"F F F\" ")?;
    }
    if parking.slack() > 0.0 {
        write!(out, "slack={:?} ", parking.slack())?;
    }
    writeln!(out, "Properties=species:S:1:pos:R:3 space=\"{space}\" radius={:?}", parking.radius())?;
    parking.centres().try_for_each(|[x, y, z]| writeln!(out, "X {x:?} {y:?} {z:?}"))
}
