//! Writes the centres alone, with their radii if those differ: as CSV, or as extended XYZ.

use std::io::{self, Write};

use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;

use crate::{Parking, progress::Progress};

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

/// Writes a line for each disc: `start`, then its centre, and its radius if the discs are unequal.
fn write_rows(
    parking: &Parking,
    (start, separator): (&str, char),
    centre: impl Fn(usize) -> DVec3 + Sync,
    progress: &Progress,
    out: &mut dyn Write,
) -> io::Result<()> {
    progress.begin("writing");
    write_each(out, (parking.len(), progress), |disc, text| {
        let DVec3 { x, y, z } = centre(disc);
        write!(text, "{start}{x:?}{separator}{y:?}{separator}{z:?}")?;
        if parking.is_mixed() {
            write!(text, "{separator}{:?}", parking.radius_of(disc))?;
        }
        writeln!(text)
    })
}

pub(super) fn write_csv(parking: &Parking, progress: &Progress, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y,z{}", if parking.is_mixed() { ",r" } else { "" })?;
    write_rows(parking, ("", ','), |disc| parking.centre(disc), progress, out)
}

pub(super) fn write_xyz(parking: &Parking, progress: &Progress, out: &mut dyn Write) -> io::Result<()> {
    // Extended XYZ cannot describe a twist, so a twisted pair of edges is written as not periodic.
    let is_periodic = |edge: usize| !parking.tile().edges[edge].is_wall && !parking.tile().edges[edge].back.mirrors();
    let cell = parking.space().cell();
    writeln!(out, "{}", parking.len())?;
    if let Some(DMat2 { x_axis: a, y_axis: b }) = cell {
        let [across, up] = [0, 1].map(|edge| if is_periodic(edge) { 'T' } else { 'F' });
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
    if parking.is_mixed() {
        write!(out, "mix=\"{}\" ", parking.recipe().mixture)?;
    }
    let radii = if parking.is_mixed() { ":radius:R:1" } else { "" };
    writeln!(out, "Properties=species:S:1:pos:R:3{radii} space=\"{}\" radius={:?}", parking.space(), parking.radius())?;
    // Where the tile sticks out of the cell, a centre is written as its copy there.
    let wrap = cell.filter(|_| !parking.space().is_own_cell()).map(|cell| (cell, cell.inverse()));
    let cells_away = |p: DVec2| wrap.map_or(DVec2::ZERO, |(cell, inverse)| cell * (inverse * p).floor());
    let in_cell = |centre: DVec3| centre - cells_away(centre.truncate()).extend(0.0);
    write_rows(parking, ("X ", ' '), |disc| in_cell(parking.centre(disc)), progress, out)
}
