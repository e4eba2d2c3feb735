//! LAMMPS text dumps: for each timestep a count, a box and named columns.

use glam::{DVec2, DVec3};

use super::{Lines, SimulationBox, Table, choose_frame, wrong_count};
use crate::{
    error::{Result, bad_input},
    files::{
        Hints,
        rows::{self, Separator},
    },
    progress::Progress,
};

const ITEM: &str = "ITEM:";
/// These endings may follow x, y or z in a column's name, best first. The flag says that the values are shares of the
/// box.
const ENDINGS: [(&str, bool); 4] = [("", false), ("u", false), ("s", true), ("su", true)];

/// One `ITEM:` line, without that word, and the lines below it.
#[derive(Clone, Copy)]
struct Item<'a> {
    title: &'a str,
    body: Lines<'a>,
}

/// Returns what follows `start` in a text that begins with it, whatever the case of its letters.
fn after<'a>(text: &'a str, start: &str) -> Option<&'a str> {
    let (head, rest) = text.trim_start().split_at_checked(start.len())?;
    head.eq_ignore_ascii_case(start).then_some(rest)
}

pub(super) fn resembles(text: &str) -> bool {
    text.lines().take(20).any(|line| after(line, ITEM).is_some_and(|title| after(title, "TIMESTEP").is_some()))
}

fn items(text: &str) -> Vec<Item<'_>> {
    let (mut lines, mut items) = (Lines::of(text), Vec::<Item>::new());
    loop {
        let before = lines.rest.len();
        let Some(line) = lines.next() else { return items };
        let Some(title) = after(line, ITEM) else { continue };
        if let Some(Item { body, .. }) = items.last_mut() {
            body.rest = &body.rest[..body.rest.len() - before];
        }
        items.push(Item { title, body: lines });
    }
}

impl<'a> Item<'a> {
    fn find(frame: &[Self], name: &str) -> Result<Self> {
        let found = frame.iter().find_map(|item| Some(Self { title: after(item.title, name)?, ..*item }));
        found.ok_or_else(|| {
            bad_input!("the frame at row {} lacks '{ITEM} {name}': is the file cut short?", frame[0].body.line - 1)
        })
    }

    fn rows(&self) -> impl Iterator<Item = rows::Row> + use<'a> {
        Separator::Spaces.rows(self.body.rest, self.body.line)
    }

    fn number(&self) -> Result<f64> {
        self.rows().next().ok_or_else(|| bad_input!("row {}: a number is missing", self.body.line))?.number(0)
    }
}

pub(super) fn read(text: &str, hints: &Hints, progress: &Progress) -> Result<Table> {
    let items = items(text);
    let frames: Vec<_> = items.split_inclusive(|item| after(item.title, "ATOMS").is_some()).collect();
    let steps = frames.iter().map(|frame| Item::find(frame, "TIMESTEP")?.number()).collect::<Result<Vec<_>>>()?;
    let frame = frames[choose_frame(&steps, hints)?];
    let (count, atoms) = (Item::find(frame, "NUMBER OF ATOMS")?, Item::find(frame, "ATOMS")?);
    let announced = count.number()? as usize;

    let mut table = Table::new("a LAMMPS dump", atoms.title.split_whitespace())?;
    table.fill(atoms.rows(), announced, progress)?;
    if table.len() != announced {
        return Err(wrong_count(count.body.line, announced, table.len()));
    }
    let (cell, depth) = cell(Item::find(frame, "BOX BOUNDS")?)?;
    name_coordinates(&mut table, &cell, depth);
    Ok(Table { frames: steps, cell: Some(cell), ..table })
}

/// Reads the bounds as a box seen from above, and the box's third side.
fn cell(bounds: Item) -> Result<(SimulationBox, DVec3)> {
    let rows: Vec<_> = bounds.rows().collect();
    let [x, y, z] = &rows[..] else { return Err(bad_input!("row {}: a box has three rows", bounds.body.line)) };
    let words: Vec<_> = bounds.title.split_whitespace().map(str::to_lowercase).collect();
    if words.iter().any(|word| word == "abc") {
        return Err(bad_input!("a general triclinic box is not read: dump without triclinic/general"));
    }
    let column =
        |column: usize| Ok::<_, crate::Error>(DVec3::new(x.number(column)?, y.number(column)?, z.number(column)?));
    let [xy, xz, yz] = if x.len() > 2 { column(2)?.to_array() } else { [0.0; 3] };
    // The bounds of a tilted box are those of an upright one round it.
    let leans = [0.0, xy, xz, xy + xz];
    let low = column(0)? - DVec3::new(leans.into_iter().fold(0.0, f64::min), yz.min(0.0), 0.0);
    let high = column(1)? - DVec3::new(leans.into_iter().fold(0.0, f64::max), yz.max(0.0), 0.0);
    let size = high - low;
    let flags: Vec<_> = words.iter().filter(|word| !["xy", "xz", "yz"].contains(&word.as_str())).collect();
    let periodic = [0, 1].map(|axis| flags.get(axis).is_none_or(|flag| *flag == "pp"));
    Ok((
        SimulationBox { origin: low, sides: [DVec2::new(size.x, 0.0), DVec2::new(xy, size.y)], periodic },
        DVec3::new(xz, yz, size.z),
    ))
}

/// Calls the best coordinates x, y and z, and puts them in the box's units if they are shares of it.
fn name_coordinates(table: &mut Table, cell: &SimulationBox, depth: DVec3) {
    let column = |name: String| table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(&name));
    let found = ENDINGS.into_iter().find_map(|(ending, is_scaled)| {
        let [x, y, z] = ["x", "y", "z"].map(|axis| column(format!("{axis}{ending}")));
        Some(([x?, y?].into_iter().chain(z).collect::<Vec<_>>(), is_scaled))
    });
    let Some((columns, is_scaled)) = found else { return };
    columns.iter().zip(["x", "y", "z"]).for_each(|(&column, name)| table.columns[column].name = name.into());
    if !is_scaled {
        return;
    }
    let sides = [cell.sides[0].extend(0.0), cell.sides[1].extend(0.0), depth];
    let shares = columns.iter().take(2).flat_map(|&column| table.columns[column].numbers());
    table.least_error = crate::files::admit::rounding(shares) * (sides[0].abs() + sides[1].abs()).max_element();
    for row in 0..table.len() {
        let parts = columns.iter().zip(sides).map(|(&column, side)| side * table.columns[column].values[row]);
        let at = cell.origin + parts.sum::<DVec3>();
        columns.iter().zip(at.to_array()).for_each(|(&column, value)| table.columns[column].values[row] = value);
    }
    table.remarks.push("scaled coordinates multiplied by the box".into());
}
