//! Writes keys as TOML that a person can read and go on editing.

use toml::{Table, Value};

use crate::text::exact;

/// These keys come first and last, in these orders. Any others are between them, in the order of the alphabet.
#[rustfmt::skip]
const FIRST_KEYS: [&str; 28] = [
    "version", "title", "summary", "text", "ask", "choices", "right", "answer", "try", "show_me", "done", "did", "at",
    "space", "inside", "radius", "ratio", "size_ratio", "mix", "seed", "n_coarse", "centres", "radii", "stages",
    "run_to", "find", "view", "projection",
];
const LAST_KEYS: [&str; 4] = ["label", "statistics", "expect", "then"];
/// A list that would make a longer line than this has a line for each of its items.
const LONGEST_LINE: usize = 120;

/// Writes each key on a line of its own.
pub(super) fn lines(table: &Table) -> String {
    let line = |(key, value): (&String, &Value)| {
        let short = format!("{key} = {}\n", inline(value));
        match value {
            Value::String(text) if text.contains('\n') => format!("{key} = {}\n", paragraphs(text)),
            Value::Array(items) if short.len() > LONGEST_LINE => {
                let items: String = items.iter().map(|item| format!("  {},\n", inline(item))).collect();
                format!("{key} = [\n{items}]\n")
            }
            _ => short,
        }
    };
    in_order(table).map(line).collect()
}

fn in_order(table: &Table) -> impl Iterator<Item = (&String, &Value)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| {
        let place_in = |keys: &[&str]| keys.iter().position(|known| known == key);
        (place_in(&FIRST_KEYS).unwrap_or(usize::MAX), place_in(&LAST_KEYS))
    });
    entries.into_iter()
}

pub(super) fn inline(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Float(number) => exact(number + 0.0),
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::Table(table) => {
            let entries: Vec<_> = in_order(table).map(|(key, value)| format!("{key} = {}", inline(value))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        other => other.to_string(),
    }
}

/// Says whether a letter cannot stand in a file as itself. The replacement character would be taken for damage, and a
/// byte order mark would be dropped.
fn is_unwritable(letter: char) -> bool {
    letter.is_control() || [char::REPLACEMENT_CHARACTER, '\u{feff}'].contains(&letter)
}

fn escaped(letter: char) -> String {
    match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if is_unwritable(letter) => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    }
}

/// Puts a text on one line, in single quotes if that spares it escapes.
fn quoted(text: &str) -> String {
    if text.contains(['"', '\\']) && !text.contains('\'') && !text.contains(is_unwritable) {
        format!("'{text}'")
    } else {
        format!("\"{}\"", text.chars().map(escaped).collect::<String>())
    }
}

/// Puts a text on lines of its own. A quote in it is escaped only where it could be taken for part of the end.
fn paragraphs(text: &str) -> String {
    let written = |(at, letter): (usize, char)| match letter {
        '\n' => letter.into(),
        '"' if text[at + 1..].starts_with(|next| next != '"') => letter.into(),
        _ => escaped(letter),
    };
    format!("\"\"\"\n{}\"\"\"", text.char_indices().map(written).collect::<String>())
}
