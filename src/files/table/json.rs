//! Points in JSON: a list of them, a list of such lists, or an object of columns.

use serde_json::Value;

use super::{Table, choose_frame};
use crate::{
    Error,
    error::{Result, bad_input},
    files::{Hints, headings},
};

/// Finds the byte at which JSON starts, below any titles. It returns `None` for a text that is not JSON.
pub(in crate::files) fn start(text: &str) -> Option<usize> {
    let mut start = 0;
    for line in text.split_inclusive('\n').take(20) {
        let mut signs = text[start..].chars().filter(|sign| !sign.is_whitespace());
        // A title may be in square brackets too.
        if matches!((signs.next(), signs.next()), (Some('{'), _) | (Some('['), Some('[' | '{' | ']' | '-' | '0'..='9')))
        {
            return Some(start);
        }
        start += line.len();
    }
    None
}

/// Parses the JSON that [`start`] found. A fault is reported with its line in the whole text.
pub(in crate::files) fn parse<T: serde::de::DeserializeOwned>(text: &str, start: usize) -> Result<T> {
    let padded;
    let json = if start == 0 {
        text
    } else {
        padded = "\n".repeat(text[..start].lines().count()) + &text[start..];
        &padded
    };
    serde_json::from_str(json).map_err(|error| complaint(json, &error))
}

fn complaint(json: &str, error: &serde_json::Error) -> Error {
    let line = json.lines().nth(error.line().saturating_sub(1)).unwrap_or("").to_lowercase();
    match error.classify() {
        serde_json::error::Category::Eof => bad_input!("the file is cut short ({error})"),
        serde_json::error::Category::Syntax if line.contains("nan") || line.contains("inf") => {
            bad_input!("not valid JSON, which has no NaN or infinity: {error}")
        }
        serde_json::error::Category::Syntax => bad_input!("not valid JSON: {error}"),
        _ => bad_input!("{error}"),
    }
}

pub(super) fn read(text: &str, start: usize, hints: &Hints) -> Result<Table> {
    let lacks_format = || bad_input!("neither a list of points nor a parking file, which has \"format\": \"discpark\"");
    let object = match parse(text, start)? {
        Value::Array(list) => return from_list(&list, hints),
        Value::Object(object) if !object.contains_key("format") && !object.contains_key("space") => object,
        _ => return Err(lacks_format()),
    };
    if headings::name_a_point(object.keys().map(String::as_str)) {
        return from_columns(&object);
    }
    let is_points = |value: &Value| value.get(0).is_some_and(|point| point.is_array() || point.is_object());
    let [(key, Value::Array(list))] = object.iter().filter(|(_, value)| is_points(value)).collect::<Vec<_>>()[..]
    else {
        return Err(lacks_format());
    };
    let mut table = from_list(list, hints)?;
    table.remarks.push(format!("the list under \"{key}\""));
    table.radius = object.get("radius").and_then(Value::as_f64);
    // pandas can write the headings apart from the rows.
    for (column, name) in
        table.columns.iter_mut().zip(object.get("columns").and_then(Value::as_array).into_iter().flatten())
    {
        column.name = name.as_str().unwrap_or("").into();
    }
    Ok(table)
}

fn push(table: &mut Table, column: usize, cell: &Value) {
    match cell {
        Value::String(text) => table.columns[column].push_text(text),
        _ => table.columns[column].push(cell.as_f64(), || cell.to_string()),
    }
}

fn from_list(list: &[Value], hints: &Hints) -> Result<Table> {
    let has_frames =
        list.first().and_then(|first| first.get(0)).is_some_and(|point| point.is_array() || point.is_object());
    let frames: Vec<_> = (0..list.len()).filter(|_| has_frames).map(|frame| frame as f64).collect();
    let points = match has_frames {
        true => list[choose_frame(&frames, hints)?].as_array().ok_or_else(|| bad_input!("the frame is not a list"))?,
        false => list,
    };
    let names: Vec<&str> = match points.first() {
        Some(Value::Object(point)) => point.keys().map(String::as_str).collect(),
        Some(Value::Array(point)) => vec![""; point.len()],
        Some(_) => vec![""],
        None => vec!["x", "y", "z"],
    };
    let mut table = Table::new("JSON", names.iter().copied())?;
    for (point, number) in points.iter().zip(1..) {
        if point.as_array().is_some_and(|point| point.len() != names.len()) {
            return Err(bad_input!("centre {number} does not have {} coordinates, as the first has", names.len()));
        }
        for (column, &name) in names.iter().enumerate() {
            let cell = match point {
                Value::Object(_) => &point[name],
                Value::Array(_) => &point[column],
                _ if names.len() == 1 => point,
                _ => &Value::Null,
            };
            push(&mut table, column, cell);
        }
    }
    Ok(Table { frames, ..table })
}

/// Reads an object of columns. Each is a list, or as pandas writes it an object with a key for each row. A single value
/// holds for all rows.
fn from_columns(object: &serde_json::Map<String, Value>) -> Result<Table> {
    let cells = |value: &'_ Value| -> Option<Vec<Value>> {
        let mut rows: Vec<_> = value.as_object().map(|rows| rows.iter().collect()).unwrap_or_default();
        rows.sort_by_key(|(key, _)| (key.len(), *key));
        value.as_array().cloned().or(value.is_object().then(|| rows.into_iter().map(|row| row.1.clone()).collect()))
    };
    let columns: Vec<_> = object.values().map(|value| (cells(value), value)).collect();
    let rows = columns.iter().filter_map(|column| Some(column.0.as_ref()?.len())).max().unwrap_or(1);
    let mut table = Table::new("JSON", object.keys().map(String::as_str))?;
    for (column, (cells, single)) in columns.iter().enumerate() {
        for row in 0..rows {
            push(&mut table, column, cells.as_ref().map_or(*single, |cells| cells.get(row).unwrap_or(&Value::Null)));
        }
    }
    Ok(table)
}
