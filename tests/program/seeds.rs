//! One version and one seed give the same discs on every platform. The data file says how its digests are made.

use std::{env, fs, path::Path};

use serde_json::Value;

use crate::json;

const CASES: &str = "tests/data/seeds.txt";
const DIGESTED_KEYS: [&str; 5] = ["radius", "centres", "radii", "times", "attempts"];
const FNV_START: u32 = 0x811c_9dc5;
const FNV_PRIME: u32 = 0x0100_0193;

/// Adds every number of a value to a 32-bit FNV-1a hash.
fn digest(hash: u32, value: &Value) -> u32 {
    let add_byte = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(FNV_PRIME);
    match value {
        Value::Null => hash,
        Value::Array(items) => items.iter().fold(hash, digest),
        number => number.as_f64().unwrap().to_le_bytes().into_iter().fold(hash, add_byte),
    }
}

/// Runs the case on a line of the data file, and returns the line as it should be. A comment is returned as it is.
fn renewed(line: &str) -> String {
    let Some(start) = line.find("--").filter(|_| !line.starts_with('#')) else { return line.into() };
    let flags = &line[start..];
    let parking = json(Path::new("."), &format!("park {flags}"));
    let hash = DIGESTED_KEYS.iter().map(|&key| &parking[key]).fold(FNV_START, digest);
    format!("{hash:08x} {:4} {flags}", parking["centres"].as_array().unwrap().len())
}

#[test]
fn each_seed_gives_its_recorded_discs_to_the_last_bit() {
    let recorded = fs::read_to_string(CASES).unwrap();
    let found: Vec<_> = recorded.lines().map(renewed).collect();
    if env::var_os("DISCPARK_RENEW_SEEDS").is_some() {
        return fs::write(CASES, found.join("\n") + "\n").unwrap();
    }
    let changed: Vec<_> = recorded.lines().zip(&found).filter(|(recorded, found)| recorded != found).collect();
    assert!(changed.is_empty(), "these lines of {CASES} differ, as recorded and as found: {changed:#?}");
}
