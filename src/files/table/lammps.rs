//! LAMMPS text dumps: for each timestep a count, a box and named columns.

use glam::{DMat3, DVec3};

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
const AXES: [&str; 3] = ["x", "y", "z"];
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
    let cell = cell(Item::find(frame, "BOX BOUNDS")?)?;
    name_coordinates(&mut table, &cell);
    Ok(Table { frames: steps, cell: Some(cell), ..table })
}

/// Makes a periodic box from the ends of its sides along the axes, and its tilts xy, xz and yz.
pub(super) fn tilted_box(low: DVec3, high: DVec3, tilts: DVec3) -> SimulationBox {
    let (size, [xy, xz, yz]) = (high - low, tilts.to_array());
    SimulationBox::new(low, [DVec3::X * size.x, DVec3::new(xy, size.y, 0.0), DVec3::new(xz, yz, size.z)], [true; 3])
}

fn cell(bounds: Item) -> Result<SimulationBox> {
    let rows: Vec<_> = bounds.rows().collect();
    let [x, y, z] = &rows[..] else { return Err(bad_input!("row {}: a box has three rows", bounds.body.line)) };
    let column =
        |column: usize| Ok::<_, crate::Error>(DVec3::new(x.number(column)?, y.number(column)?, z.number(column)?));
    let title = bounds.title.to_lowercase();
    let mut cell = if title.contains("abc") {
        // Each row of a general box is one side, and then one coordinate of the origin.
        let sides = DMat3::from_cols(column(0)?, column(1)?, column(2)?).transpose();
        SimulationBox::new(column(3)?, [sides.x_axis, sides.y_axis, sides.z_axis], [true; 3])
    } else {
        let tilts = if x.len() > 2 { column(2)? } else { DVec3::ZERO };
        let [xy, xz, yz] = tilts.to_array();
        // The bounds of a tilted box are those of an upright one round it.
        let leans = [0.0, xy, xz, xy + xz];
        let low = column(0)? - DVec3::new(leans.into_iter().fold(0.0, f64::min), yz.min(0.0), 0.0);
        let high = column(1)? - DVec3::new(leans.into_iter().fold(0.0, f64::max), yz.max(0.0), 0.0);
        tilted_box(low, high, tilts)
    };
    // A flag has a letter for each end of a side: p is periodic, f is fixed, and s and m are shrink-wrapped.
    let flags = title.split_whitespace().filter(|word| word.chars().all(|letter| "pfsm".contains(letter)));
    for (axis, flag) in flags.take(3).enumerate() {
        cell.periodic[axis] = flag.starts_with('p');
        cell.shrunk[axis] = [flag.starts_with(['s', 'm']), flag.ends_with(['s', 'm'])];
    }
    Ok(cell)
}

/// Calls the best coordinates x, y and z, and puts them in the box's units if they are shares of it.
fn name_coordinates(table: &mut Table, cell: &SimulationBox) {
    let column = |name: String| table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(&name));
    let found = ENDINGS.into_iter().find_map(|(ending, is_scaled)| {
        let of_axis = |axis: usize| Some((axis, column(format!("{}{ending}", AXES[axis]))?));
        let columns: Vec<_> = (0..3).filter_map(of_axis).collect();
        (columns.len() >= 2).then_some((columns, is_scaled))
    });
    let Some((columns, is_scaled)) = found else { return };
    columns.iter().for_each(|&(axis, column)| table.columns[column].name = AXES[axis].into());
    if !is_scaled {
        return;
    }
    let varying = columns.iter().filter(|&&(_, column)| table.columns[column].constant().is_none());
    let shares = varying.clone().flat_map(|&(_, column)| table.columns[column].numbers());
    let reach = varying.map(|&(axis, _)| cell.sides[axis].abs()).sum::<DVec3>().max_element();
    let error = crate::files::admit::rounding(shares) * reach;
    for row in 0..table.len() {
        let parts = columns.iter().map(|&(axis, column)| cell.sides[axis] * table.columns[column].values[row]);
        let at = cell.origin + parts.sum::<DVec3>();
        columns.iter().for_each(|&(axis, column)| table.columns[column].values[row] = at[axis]);
    }
    columns.iter().for_each(|&(_, column)| table.columns[column].least_error = error);
    table.remarks.push("scaled coordinates multiplied by the box".into());
}
