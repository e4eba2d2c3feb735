//! Holds the source to the tables that give its modules an order. Test code may import anything.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// A path from the root of the crate, as its names.
type ItemPath = Vec<String>;

/// The modules that the first column of a text's first table names, row by row.
fn rows_of_table(text: &str) -> Vec<Vec<String>> {
    let lines = text.lines().map(|line| line.trim_start_matches("//! "));
    let table = lines.skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with("| `"));
    let module = |place: &str| place.trim_start_matches("src/").trim_end_matches(".rs").trim_end_matches('/').into();
    table.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).map(module).collect()).collect()
}

/// The names and signs of a source file, without its comments and its module of tests.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut spaced = String::new();
    for letter in code.lines().flat_map(|line| line.split("//").next().unwrap().chars().chain([' '])) {
        if letter.is_alphanumeric() || letter == '_' { spaced.push(letter) } else { spaced.extend([' ', letter, ' ']) }
    }
    spaced.replace(":  :", "::").split_whitespace().map(String::from).collect()
}

/// Reads a path or a tree of paths from the front of `rest`, and adds each to `found`.
fn read_tree(rest: &mut &[String], mut path: ItemPath, found: &mut Vec<ItemPath>) {
    match rest.split_off_first().unwrap().as_str() {
        "{" => {
            while rest[0] != "}" {
                read_tree(rest, path.clone(), found);
                *rest = &rest[rest.iter().position(|token| token == "," || token == "}").unwrap()..];
                *rest = &rest[usize::from(rest[0] == ",")..];
            }
            return *rest = &rest[1..];
        }
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        "self" => {}
        name => path.push(name.into()),
    }
    match rest {
        [colons, after @ ..] if colons == "::" => {
            *rest = after;
            read_tree(rest, path, found);
        }
        _ => found.push(path),
    }
}

/// Every path that the source of `module` imports, or spells out from `crate` or `super`.
fn paths_in(source: &str, module: &[String]) -> Vec<ItemPath> {
    let (tokens, mut found) = (tokens(source), Vec::new());
    let mut rest = &tokens[..];
    while let [first, second, ..] = rest {
        if first == "use" {
            rest = &rest[1..];
            read_tree(&mut rest, module.to_vec(), &mut found);
        } else if (first == "crate" || first == "super") && second == "::" {
            read_tree(&mut rest, module.to_vec(), &mut found);
        } else {
            // `pub(in path)` is no import.
            let is_visibility = first == "(" && second == "in";
            rest = &rest[if is_visibility { rest.iter().position(|token| token == ")").unwrap() } else { 1 }..];
        }
    }
    found
}

fn module_of(file: &Path) -> ItemPath {
    let stem = file.with_extension("");
    let names = stem.iter().skip(1).map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| !["mod", "lib", "main"].contains(&name.as_str())).collect()
}

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { source_files(&path) } else { vec![path] });
    let is_test = |name: &String| name.ends_with("tests") || name == "checker";
    files.filter(|file| file.extension() == Some("rs".as_ref()) && !module_of(file).iter().any(is_test)).collect()
}

/// The children of one module, in their order.
struct Layers {
    parent: ItemPath,
    rows: Vec<Vec<String>>,
    /// What the parent imports. A child could reach a later child through one of these names.
    re_exports: Vec<ItemPath>,
}

impl Layers {
    fn new(table: &str, parent: &str) -> Self {
        let (module, read) = (module_of(Path::new(parent)), |path| fs::read_to_string(path).unwrap());
        Self { rows: rows_of_table(&read(table)), re_exports: paths_in(&read(parent), &module), parent: module }
    }

    fn child<'a>(&self, path: &'a [String]) -> Option<&'a String> {
        path.strip_prefix(&self.parent[..])?.first()
    }

    fn row(&self, child: &String) -> Option<usize> {
        self.rows.iter().position(|row| row.contains(child))
    }

    /// Says what is wrong with the imports of one file.
    fn faults(&self, module: &[String], source: &str) -> Vec<String> {
        let Some(own) = self.child(module) else { return Vec::new() };
        let Some(own_row) = self.row(own) else { return vec![format!("{own} is in no row of the table")] };
        let goes_up = |path: &ItemPath| {
            let Some(name) = self.child(path) else { return false };
            let re_export = self.re_exports.iter().find(|path| self.row(name).is_none() && path.last() == Some(name));
            let target = re_export.and_then(|path| self.child(path)).unwrap_or(name);
            target == "*" || (target != own && self.row(target).is_some_and(|row| row >= own_row))
        };
        let fault = |path: ItemPath| format!("{} imports {}", module.join("::"), path.join("::"));
        paths_in(source, module).into_iter().filter(goes_up).map(fault).collect()
    }
}

#[test]
fn every_module_imports_only_from_the_rows_before_its_own() {
    let files = source_files(Path::new("src"));
    for (table, parent) in [
        ("docs/architecture.md", "src/lib.rs"),
        ("src/app/mod.rs", "src/app/mod.rs"),
        ("src/app/features/mod.rs", "src/app/features/mod.rs"),
    ] {
        let layers = Layers::new(table, parent);
        let faults = |file: &PathBuf| layers.faults(&module_of(file), &fs::read_to_string(file).unwrap());
        let faults: Vec<_> = files.iter().flat_map(faults).collect();
        assert!(faults.is_empty(), "against the table in {table}: {faults:#?}");
        for listed in layers.rows.concat() {
            let is_listed = |file: &PathBuf| layers.child(&module_of(file)) == Some(&listed);
            assert!(files.iter().any(is_listed), "{table} lists {listed}, which does not exist");
        }
    }
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let layers = Layers::new("docs/architecture.md", "src/lib.rs");
    let faults = |source| layers.faults(&module_of(Path::new("src/space/tile.rs")), source).len();
    for upward in [
        "use crate::{error::{Error as Fault, Result}, files::{self}};",
        "use super::super::cli;",
        "use crate::Parking;",
        "use crate::*;",
        "fn f() { crate::figure::draw::<u8>(); }",
    ] {
        assert_eq!(faults(upward), 1, "{upward}");
    }
    assert_eq!(faults("use crate::{Space, geometry::Point}; pub(in crate::cli) struct A; // crate::cli"), 0);
}
