//! The vertices of a Wavefront OBJ file. Libraries for it keep only those that a face uses, and so lose a cloud of points.

use super::Table;
use crate::{
    error::Result,
    files::rows::{self, Separator},
    progress::Progress,
};

/// A text is judged by so many of its first lines that are neither blank nor comments.
const LINES_JUDGED: usize = 50;
const KEYWORDS: [&str; 12] = ["v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl"];

fn keyword(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

/// Returns whether a text starts with OBJ's keywords alone, and has a vertex among them.
pub(super) fn resembles(text: &str) -> bool {
    let lines = text.lines().filter(|line| !rows::is_blank(line) && !rows::is_comment(line)).take(LINES_JUDGED);
    let is_vertex = |line: &str| keyword(line) == "v" && line.split_whitespace().count() > 3;
    lines.clone().all(|line| KEYWORDS.contains(&keyword(line))) && lines.clone().any(is_vertex)
}

pub(super) fn read(text: &str, progress: &Progress) -> Result<Table> {
    let vertices = text.lines().zip(1..).filter(|(text, _)| keyword(text) == "v");
    let mut table = Table::new("the vertices of an OBJ file", ["v", "x", "y", "z"])?;
    // A weight or a colour may follow the point.
    let rows = vertices.clone().map(|(text, line)| Separator::Spaces.split(line, text).cut_to(4));
    table.fill(rows, vertices.count(), progress)?;
    table.columns.remove(0);
    Ok(table)
}
