//! Makes the names of the files that the window invents, so that they are valid on Windows, macOS and Linux alike.

use crate::files::Format;

/// Windows forbids these characters and the control characters. They include all that macOS and Linux forbid.
const FORBIDDEN: [char; 9] = ['<', '>', ':', '"', '/', '\\', '|', '?', '*'];
/// Windows takes these names for devices whatever their ending, the last two if a digit follows them.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];
const NUMBERED_DEVICES: [&str; 2] = ["COM", "LPT"];
/// A name may have 255 bytes, but many programs on Windows take no more than 260 for the whole path.
const MAX_STEM_BYTES: usize = 150;

/// Returns a name with the ending of `format` that reads as much like `words` as every system allows.
pub(super) fn file_name(words: &str, format: Format) -> String {
    let spaced = words.replace(|letter: char| letter.is_control() || FORBIDDEN.contains(&letter), " ");
    // A dot in front would hide the file.
    let stem = spaced[..spaced.floor_char_boundary(MAX_STEM_BYTES)].trim_matches([' ', '.']);
    let guard = if stem.is_empty() || is_device(stem) { "_" } else { "" };
    format!("{guard}{stem}.{}", format.extension())
}

fn is_device(stem: &str) -> bool {
    let name = stem.split('.').next().unwrap_or(stem).trim_end().to_uppercase();
    let unnumbered = name.strip_suffix(char::is_numeric);
    DEVICES.contains(&name.as_str()) || unnumbered.is_some_and(|name| NUMBERED_DEVICES.contains(&name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_words_give_a_name_that_every_system_takes() {
        for (words, name) in [
            ("torus:640x480+0.5, 8 discs", "torus 640x480+0.5, 8 discs.json"),
            ("a<b>c\"d/e\\f|g?h*i\nj\0k", "a b c d e f g h i j k.json"),
            ("../Möbius. ", "Möbius.json"),
            ("?", "_.json"),
            ("nul", "_nul.json"),
            ("Com1 .old", "_Com1 .old.json"),
            ("cone", "cone.json"),
        ] {
            assert_eq!(file_name(words, Format::Json), name);
        }
        assert_eq!(file_name(&format!("a{}", "ö".repeat(200)), Format::Csv), format!("a{}.csv", "ö".repeat(74)));
    }
}
