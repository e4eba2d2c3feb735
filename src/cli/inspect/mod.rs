//! `discpark inspect`: the spacing and the regions of a parking, in words or as JSON.

mod words;

use serde::Serialize;

use super::{arguments::InspectArgs, parkings::tell_notes};
use crate::{
    Region, RegionKind, Space,
    error::{Result, bad_input},
    experiment::Comparison,
    figure::{Chart, Theme, draw_charts},
    files::{self, Format, Sample, write_stdout},
    progress::Progress,
    regions::{Radii, Survey},
    terminal::with_bar,
};

const PLOT_WIDTH: u32 = 900;

#[derive(Serialize)]
struct Report {
    space: Space,
    /// Where the rectangle's corner or the sphere's centre is in the file.
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Vec<f64>>,
    radius: f64,
    /// The radius of the disc that the regions are for.
    probe: f64,
    discs: usize,
    complete: bool,
    density: f64,
    free_area: f64,
    least_distance: Option<f64>,
    covering_radius: Option<f64>,
    /// The point that is farthest from every centre: on the space, and as the file would give it.
    largest_hole: Option<[f64; 3]>,
    largest_hole_in_file: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Comparison>,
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
    fn of(region: &Region, sample: &Sample) -> Self {
        let units = sample.space().units();
        let (point, moved) = sample.neighbours.tile.fold_with(region.deepest);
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

impl Report {
    fn of(sample: &Sample, args: &InspectArgs, progress: &Progress) -> Result<Self> {
        let (space, radius, units) = (sample.space(), sample.radius, sample.space().units());
        progress.begin("finding the largest hole");
        let hole = sample.neighbours.largest_hole(progress);
        let middle = hole.map(|hole| units.user_point(hole.centre));
        let smallest = sample.recipe().smallest();
        let probe = args.probe.unwrap_or(smallest);
        let survey = Survey::of(space, sample.discs(), probe, progress);
        let complete = crate::parking::is_complete(&survey, &sample.recipe(), progress);
        let compare = |runs: Option<u32>| {
            if sample.is_mixture_guessed || (sample.mixture.is_plain() && sample.radii != Radii::Equal(radius)) {
                return Err(bad_input!(
                    "unequal discs can be compared only if their file gives the mixture they came from"
                ));
            }
            let runs = runs.map(|runs| runs as usize);
            Comparison::of(sample.recipe(), (&sample.neighbours, sample.density(), complete), runs, progress)
        };
        Ok(Self {
            space,
            origin: sample.placement.offset(),
            radius,
            probe,
            discs: sample.len(),
            complete,
            density: sample.density(),
            free_area: survey.free_area,
            least_distance: sample.closest.map(|pair| pair.distance * units.length()),
            covering_radius: hole.map(|hole| hole.radius * units.length()),
            largest_hole: middle.map(Into::into),
            largest_hole_in_file: middle.map(|middle| sample.placement.in_file(middle)),
            comparison: args.compare.or(args.plot.as_ref().map(|_| None)).map(compare).transpose()?,
            regions: survey.regions.iter().map(|region| RegionReport::of(region, sample)).collect(),
        })
    }
}

pub(super) fn inspect(args: &InspectArgs) -> Result<()> {
    if let Some(plot) = &args.plot {
        Format::of(plot, &Format::STILL)?;
        files::check_writable(plot)?;
    }
    let sample = args.size.read(&args.file)?;
    tell_notes(&sample.notes, sample.recipe());
    let report = with_bar(|progress| Report::of(&sample, args, progress))?;
    if let Some((plot, comparison)) = args.plot.as_ref().zip(report.comparison.as_ref()) {
        files::save_drawing(plot, &draw_charts(&[Chart::of_comparison(comparison)], Theme::Light, PLOT_WIDTH))?;
    }
    write_stdout(|out| {
        if !args.json {
            return words::write(&report, &sample, out);
        }
        serde_json::to_writer_pretty(&mut *out, &report)?;
        writeln!(out)
    })
}
