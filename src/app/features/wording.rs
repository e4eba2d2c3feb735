//! Puts a message that was written for the command line into the window's words.
//!
//! Files and lessons are read by code that the commands share, and its advice names their flags. The window has a field
//! for each of those, so every message goes through here on its way to the screen.

use crate::Space;

/// These phrases are replaced in this order. Any other flag is named without its dashes, as a lesson's key is.
const PHRASES: [(&str, &str); 19] = [
    ("--space sphere:fit", "the sphere that fits them best"),
    ("--space sphere:R", "a sphere and its radius"),
    ("with --space", "as the space"),
    ("--space", "the space"),
    ("give --origin", "give the origin"),
    ("--origin is", "an origin is"),
    ("--origin", "with the origin"),
    (" with _ in --columns", ""),
    ("give --columns ", "give the columns the roles "),
    ("--columns", "the choice of columns"),
    (" for --at-frame", ""),
    ("with --at-frame", "as the frame"),
    (" for --where", ""),
    ("with --where", "under 'Only rows with'"),
    ("--where", "only rows with"),
    ("--radius", "the disc radius"),
    ("--noise", "the noise"),
    ("--inside makes walls stop rims", "walls can stop rims"),
    ("n_coarse must", "the number of misses must"),
];

pub(crate) fn in_window_words(message: &str) -> String {
    let phrased =
        PHRASES.iter().fold(message.replace("; _ skips one", ""), |text, (flag, words)| text.replace(flag, words));
    let (mut words, mut kept) = (phrased.split(' ').peekable(), Vec::new());
    let lists_roles = message.contains("--columns");
    while let Some(word) = words.next() {
        match word {
            // The window has no field for the side of a square, and the advice goes on to a space that does as well.
            "--box" if words.clone().nth(2).is_some() && words.clone().nth(1) == Some("or") => _ = words.nth(1),
            "--skip-rows" => kept.push("the rows above the data as".into()),
            "with" if lists_roles && words.next_if_eq(&"_").is_some() => {}
            _ if lists_roles && word.trim_end_matches([',', '.', ';']) == "_" => kept.push(word.replace('_', "skip")),
            _ => kept.push(plain_word(word)),
        }
    }
    kept.join(" ")
}

/// Rewrites a flag or the typed name of a space, and keeps the punctuation round it.
fn plain_word(word: &str) -> String {
    let core = word.trim_start_matches(['(', '\'']).trim_end_matches([',', '.', ';', ':', '?', ')', '\'']);
    let is_flag = |name: &&str| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    let space = || core.parse().ok().filter(|_| core.contains(':')).map(Space::in_exact_words);
    match core.strip_prefix("--").filter(is_flag).map(String::from).or_else(space) {
        Some(plain) => word.replacen(core, &plain, 1),
        None => word.into(),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn advice_names_the_fields_of_the_window() {
        for (typed, shown) in [
            (
                "try --box 10, or --space torus:10x10 if it is periodic, or --space box:10x2.5 --origin -5 0",
                "try the space torus 10 × 10 if it is periodic, or the space box 10 × 2.5 with the origin -5 0",
            ),
            ("give --columns x y _ to skip it", "give the columns the roles x y skip to skip it"),
            ("--columns has both r and d; skip one with _", "the choice of columns has both r and d; skip one"),
            ("(if it is a point, give --skip-rows 0)", "(if it is a point, give the rows above the data as 0)"),
            ("the walls of klein-bottle:3x2: row 1", "the walls of Klein bottle 3 × 2: row 1"),
            ("a value for '--look-at <X> <Y>'", "a value for 'look-at <X> <Y>'"),
            ("Saved C:\\a--b\\box:1x1.png", "Saved C:\\a--b\\box:1x1.png"),
            ("Saved run with _ 2.png", "Saved run with _ 2.png"),
        ] {
            assert_eq!(in_window_words(typed), shown);
        }
    }

    fn lines_in(path: &Path) -> String {
        match std::fs::read_dir(path) {
            Ok(entries) => entries.map(|entry| lines_in(&entry.unwrap().path())).collect(),
            Err(_) if path.to_string_lossy().contains("tests") => String::new(),
            Err(_) => std::fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod").take(1).collect(),
        }
    }

    #[test]
    fn no_message_about_a_file_or_a_lesson_keeps_a_flag() {
        let source = ["src/files", "src/lessons", "src/spec"].map(|folder| lines_in(folder.as_ref())).concat();
        let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
        let texts = code.flat_map(|line| line.split('"').skip(1).step_by(2));
        let has_flag = |text: &str| text.split("--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
        let messages: Vec<_> = texts.filter(|text| has_flag(text)).collect();
        assert!(messages.len() > 20);
        for message in messages {
            // A placeholder may stand right after a flag, and what fills it starts with a space or a comma.
            let shown = in_window_words(&message.replace('{', " {"));
            assert!(!has_flag(&shown), "{shown}");
        }
    }
}
