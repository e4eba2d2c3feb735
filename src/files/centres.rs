//! Writes the centres and their radii as CSV or as extended XYZ, in the coordinates of the table that they came from.

use std::io::{self, Write};

use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;

use super::placement::TablePlacement;
use crate::{Parking, parking::CoordinateSystem, progress::Progress, text::exact};

/// Turning numbers into text takes longer than parking them, so all cores do it, each this many discs at a time.
const DISCS_PER_PIECE: usize = 4096;
const PIECES_AT_ONCE: usize = 16;

/// Writes some text for each of `count` discs, in order.
pub(super) fn write_each(
    out: &mut dyn Write,
    (count, progress): (usize, &Progress),
    write: impl Fn(usize, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let piece = |&first: &usize| {
        let mut text = Vec::new();
        (first..count.min(first + DISCS_PER_PIECE)).try_for_each(|disc| write(disc, &mut text)).map(|()| text)
    };
    let firsts: Vec<_> = (0..count).step_by(DISCS_PER_PIECE).collect();
    for firsts in firsts.chunks(PIECES_AT_ONCE) {
        progress.go_on(firsts[0] as f64 / count as f64);
        firsts
            .par_iter()
            .map(piece)
            .collect::<io::Result<Vec<_>>>()?
            .iter()
            .try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

pub(super) fn write_csv(parking: &Parking, progress: &Progress, out: &mut dyn Write) -> io::Result<()> {
    let placement = TablePlacement::of_parking(parking);
    let headings = match placement.file.system {
        CoordinateSystem::Cartesian => "x,y,z",
        CoordinateSystem::Geographic => "lat,lon",
        CoordinateSystem::Polar => "polar,azimuth",
        CoordinateSystem::Poincare => "u,v",
    };
    writeln!(out, "{headings}{}", if parking.is_mixed() { ",r" } else { "" })?;
    progress.begin("writing");
    write_each(out, (parking.len(), progress), |disc, text| {
        if placement.file.system == CoordinateSystem::Cartesian {
            let DVec3 { x, y, z } = placement.in_three_dimensions(parking.centre(disc));
            write!(text, "{x:?},{y:?},{z:?}")?;
        } else {
            let pair = placement.in_file(parking.centre(disc));
            write!(text, "{:?},{:?}", pair[0], pair[1])?;
        }
        if parking.is_mixed() {
            write!(text, ",{:?}", parking.radius_of(disc) * placement.scale)?;
        }
        writeln!(text)
    })
}

/// Writes the cell of a flat space, and where it starts. A cell is 2 deep, and has the centres half way up.
fn write_cell(cell: DMat2, placement: &TablePlacement, out: &mut dyn Write) -> io::Result<()> {
    let file = placement.file;
    let turned = file.axes * cell * placement.scale;
    let sides = [turned.x_axis.extend(0.0), turned.y_axis.extend(0.0), 2.0 * DVec3::Z];
    write!(out, "Lattice=\"{}\" ", sides.map(|side| spaced(file.plane.turn_out(side))).join(" "))?;
    let corner = if file.box_side.is_some() { DVec3::NEG_ONE } else { DVec3::ZERO };
    write_origin(file.plane.turn_out(placement.moved(corner).with_z(file.height - 1.0)), out)
}

fn write_origin(origin: DVec3, out: &mut dyn Write) -> io::Result<()> {
    if origin == DVec3::ZERO { Ok(()) } else { write!(out, "Origin=\"{}\" ", spaced(origin)) }
}

fn spaced(vector: DVec3) -> String {
    // Adding zero turns -0 into 0.
    let DVec3 { x, y, z } = vector + 0.0;
    format!("{x:?} {y:?} {z:?}")
}

pub(super) fn write_xyz(parking: &Parking, progress: &Progress, out: &mut dyn Write) -> io::Result<()> {
    // Extended XYZ cannot describe a twist, so a twisted pair of edges is written as not periodic.
    let is_periodic = |edge: usize| !parking.tile().edges[edge].is_wall && !parking.tile().edges[edge].back.mirrors();
    let (cell, placement) = (parking.space().cell(), TablePlacement::of_parking(parking));
    writeln!(out, "{}", parking.len())?;
    if let Some(cell) = cell {
        let [across, up] = [0, 1].map(|edge| if is_periodic(edge) { 'T' } else { 'F' });
        write_cell(cell, &placement, out)?;
        write!(out, "pbc=\"{across} {up} F\" ")?;
    } else {
        write_origin(placement.file.origin, out)?;
        write!(out, "pbc=\"F F F\" ")?;
    }
    if parking.slack() > 0.0 {
        write!(out, "slack={:?} ", parking.slack() * placement.scale)?;
    }
    if !parking.noise().is_none() {
        write!(out, "noise={:?} ", parking.noise().deviation() * placement.scale)?;
    }
    if parking.is_mixed() {
        write!(out, "mix=\"{}\" ", parking.recipe().mixture)?;
    }
    // In the table's own units, the square of `--box` is a torus of that side.
    let box_side = placement.file.box_side.map(exact);
    let space = box_side.as_ref().map_or_else(|| parking.space().to_string(), |side| format!("torus:{side}x{side}"));
    let radius = parking.radius() * placement.scale;
    writeln!(out, "Properties=species:S:1:pos:R:3:radius:R:1 space=\"{space}\" radius={radius:?}")?;
    // Where the tile sticks out of the cell, a centre is written as its copy there.
    let wrap = cell.filter(|_| !parking.space().is_own_cell() && box_side.is_none()).map(|cell| (cell, cell.inverse()));
    let cells_away = |p: DVec2| wrap.map_or(DVec2::ZERO, |(cell, inverse)| cell * (inverse * p).floor());
    let in_cell = |centre: DVec3| centre - cells_away(centre.truncate()).extend(0.0);
    let common = format!("{radius:?}");
    progress.begin("writing");
    write_each(out, (parking.len(), progress), |disc, text| {
        let DVec3 { x, y, z } = placement.in_three_dimensions(in_cell(parking.centre(disc)));
        write!(text, "X {x:?} {y:?} {z:?} ")?;
        match parking.is_mixed() {
            true => writeln!(text, "{:?}", parking.radius_of(disc) * placement.scale),
            false => writeln!(text, "{common}"),
        }
    })
}
