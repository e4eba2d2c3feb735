//! LAMMPS data files: a title, a header with the count and the box, and sections, of which `Atoms` is read.

use glam::DVec3;

use super::{Lines, SimulationBox, Table};
use crate::{
    error::{Result, bad_input},
    files::{
        Hints,
        rows::{self, Row, Separator},
    },
    progress::Progress,
};

/// The header is sought in so many of the first lines.
const LINES_JUDGED: usize = 100;
/// Each style of atom is listed with its columns before x, y and z.
const STYLES: [(&str, &str); 11] = [
    ("atomic", "id type"),
    ("hybrid", "id type"),
    ("charge", "id type q"),
    ("dipole", "id type q"),
    ("bond", "id mol type"),
    ("angle", "id mol type"),
    ("molecular", "id mol type"),
    ("full", "id mol type q"),
    ("sphere", "id type diameter density"),
    ("ellipsoid", "id type flag density"),
    ("bpm/sphere", "id mol type diameter density"),
];
const BOUNDS: [&str; 3] = ["xlo xhi", "ylo yhi", "zlo zhi"];

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or("")
}

/// Finds the line of the header that has `N` numbers and then these words.
fn numbers_before<const N: usize>(text: &str, words: &str) -> Option<[f64; N]> {
    text.lines().take(LINES_JUDGED).find_map(|line| {
        let mut fields = without_comment(line).split_whitespace();
        let numbers: Vec<_> = fields.by_ref().take(N).map(rows::number).collect::<Option<_>>()?;
        numbers.try_into().ok().filter(|_| fields.eq(words.split(' ')))
    })
}

pub(super) fn resembles(text: &str) -> bool {
    numbers_before::<1>(text, "atoms").is_some() && cell(text).is_some()
}

/// Reads the box. The file does not say which sides are periodic, and in LAMMPS all are unless a script says otherwise.
fn cell(text: &str) -> Option<SimulationBox> {
    let vector = |words| numbers_before(text, words).map(DVec3::from_array);
    if let (Some(a), Some(b)) = (vector("avec"), vector("bvec")) {
        let sides = [a, b, vector("cvec").unwrap_or(DVec3::Z)];
        return Some(SimulationBox::new(vector("abc origin").unwrap_or_default(), sides, [true; 3]));
    }
    let [x, y, z] = BOUNDS.map(|words| numbers_before::<2>(text, words));
    let bounds = [x?, y?, z.unwrap_or([-0.5, 0.5])];
    let [low, high] = [0, 1].map(|end| DVec3::from_array(bounds.map(|bounds| bounds[end])));
    Some(super::lammps::tilted_box(low, high, vector("xy xz yz").unwrap_or_default()))
}

/// Names the columns before the point, for rows whose style is not given. The common styles have two to four of those,
/// and after the point either nothing or three whole numbers that count images.
fn columns_by_width(first: &Row) -> Option<&'static str> {
    let has_images = first.len() > 7 && first.fields().skip(first.len() - 3).all(|field| field.parse::<i32>().is_ok());
    match first.len() - if has_images { 3 } else { 0 } {
        5 => Some("id type"),
        6 => Some("id _ _"),
        7 => Some("id _ _ _"),
        _ => None,
    }
}

/// Returns whether the columns that were guessed for the point lie within the bounds, as far as an upright box has them.
fn lies_in_box(table: &Table, text: &str) -> bool {
    let is_tilted = numbers_before::<3>(text, "xy xz yz").is_some_and(|tilts| tilts != [0.0; 3]);
    let is_within = |(axis, words)| {
        let column = table.columns.iter().find(|column| column.name == axis);
        let bounded = column.zip(numbers_before::<2>(text, words));
        bounded.is_none_or(|(column, [low, high])| column.numbers().all(|value| (low..=high).contains(&value)))
    };
    is_tilted || ["x", "y", "z"].into_iter().zip(BOUNDS).all(is_within)
}

pub(super) fn read(text: &str, hints: &Hints, progress: &Progress) -> Result<Table> {
    let mut lines = Lines::of(text);
    let title = lines.find(|line| without_comment(line).trim() == "Atoms");
    let title = title.ok_or_else(|| bad_input!("the LAMMPS data file has no section of Atoms: is it cut short?"))?;
    let count = numbers_before(text, "atoms").map_or(0, |[count]| count as usize);
    let split = |(text, line)| Separator::Spaces.split(line, without_comment(text));
    let filled = lines.rest.lines().zip(lines.line..).map(split).filter(|row| row.len() > 0);
    // The next section starts with a word.
    let mut rows = filled.take_while(|row| row.number(0).is_ok()).peekable();

    let style = title.split_once('#').and_then(|(_, style)| style.split_whitespace().next());
    let leading = match style {
        Some(style) => STYLES.iter().find(|known| known.0 == style.trim_end_matches("/kk")).map(|known| known.1),
        None => rows.peek().and_then(columns_by_width),
    };
    let mut names: Vec<_> = leading.iter().flat_map(|leading| leading.split(' ').chain(["x", "y", "z"])).collect();
    names.resize(names.len().max(rows.peek().map_or(0, Row::len)), "");
    let mut table = Table::new("a LAMMPS data file", names.into_iter().map(|name| name.trim_matches('_')))?;
    table.fill(rows, count, progress)?;
    if hints.columns.is_empty() && (leading.is_none() || (style.is_none() && !lies_in_box(&table, text))) {
        return Err(bad_input!(
            "the style of the atoms is not known: say with --columns which of their {} columns are x, y and z",
            table.columns.len()
        ));
    }
    if table.len() != count {
        return Err(bad_input!(
            "the header announces {count} atoms, but {} follow: is the file cut short?",
            table.len()
        ));
    }
    if hints.space.is_none() {
        table.remarks.push("the file does not say whether its box is periodic, so it is taken to be".into());
    }
    Ok(Table { cell: cell(text), ..table })
}
