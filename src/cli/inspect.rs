//! `discpark inspect`: the regions of a parking, as a table or JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::{arguments::InspectArgs, parkings::tell_notes};
use crate::{
    Parking, Region, RegionKind, Space,
    error::Result,
    files::write_stdout,
    text::{counted, significant},
};

#[derive(Serialize)]
struct Report {
    space: Space,
    radius: f64,
    discs: usize,
    complete: bool,
    density: f64,
    free_area: f64,
    regions: Vec<RegionReport>,
}

#[derive(Serialize)]
struct RegionReport {
    kind: RegionKind,
    euler: i64,
    loops: usize,
    arcs: usize,
    orientable: bool,
    area: f64,
    /// A point well inside it.
    point: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    translation: Option<Translation>,
}

#[derive(Serialize)]
struct Translation {
    length: f64,
    /// For the copy of the strip that holds the point, by rows. Its last column is where [0, 0, 1] goes.
    matrix: [[f64; 3]; 3],
}

impl RegionReport {
    fn of(region: &Region, parking: &Parking) -> Self {
        let units = parking.space().units();
        let (point, moved) = parking.tile().fold_with(region.deepest);
        let translation = region.period().map(|(period, length)| Translation {
            length: length * units.length(),
            matrix: units
                .user_matrix((moved * period * moved.inverse()).matrix)
                .transpose()
                .to_cols_array_2d()
                .map(|row| row.map(|entry| entry + 0.0)),
        });
        Self {
            kind: region.kind(),
            euler: region.euler(),
            loops: region.loops(),
            arcs: region.arcs(),
            orientable: region.is_orientable(),
            area: region.area(),
            point: units.user_point(point).to_array(),
            translation,
        }
    }
}

pub(super) fn inspect(args: &InspectArgs) -> Result<()> {
    let opened = args.size.open(&args.file)?;
    tell_notes(&opened);
    let (parking, space) = (&opened.parking, opened.parking.space());
    let survey = parking.survey();
    let report = Report {
        space,
        radius: parking.radius(),
        discs: parking.len(),
        complete: survey.regions.is_empty(),
        density: parking.density(),
        free_area: survey.free_area,
        regions: survey.regions.iter().map(|region| RegionReport::of(region, parking)).collect(),
    };
    write_stdout(|out| {
        if !args.json {
            return write_table(&report, out);
        }
        serde_json::to_writer_pretty(&mut *out, &report)?;
        writeln!(out)
    })
}

fn write_table(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { space, radius, discs, density, free_area, regions, .. } = report;
    writeln!(
        out,
        "{} of radius {} on {space}, density {density:.6}",
        counted(*discs, "disc"),
        significant(*radius, 10)
    )?;
    if regions.is_empty() {
        return writeln!(out, "complete: no further disc fits");
    }
    writeln!(out, "not complete: {}, free area {}\n", counted(regions.len(), "region"), significant(*free_area, 10))?;
    writeln!(out, "region  kind     euler  loops   arcs  orientable  area")?;
    for (RegionReport { kind, euler, loops, arcs, orientable, area, translation, .. }, i) in regions.iter().zip(1..) {
        let orientable = if *orientable { "yes" } else { "no" };
        write!(out, "{i:>6}  {kind:<7} {euler:>6} {loops:>6} {arcs:>6}  {orientable:<10}  {}", significant(*area, 10))?;
        if let Some(Translation { length, matrix }) = translation {
            let is_noise = |entry: f64| entry.abs() < 1e-9 * length;
            let to = matrix
                .map(|row| row[2])
                .map(|entry| significant(if is_noise(entry) && entry != 1.0 { 0.0 } else { entry }, 6))
                .join(", ");
            write!(out, "  (repeats after {}, by the translation from the origin to [{to}])", significant(*length, 6))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
