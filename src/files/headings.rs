//! What the words of a heading say about its column.

use super::ColumnRole;

/// These words mean a place. One of them and a number is a coordinate, as in `Centroid_1`.
const PLACES: [&str; 11] =
    ["pos", "position", "coord", "coordinate", "center", "centre", "centroid", "location", "loc", "point", "xy"];
/// A heading may have these words, or a place or a unit, beside the one that matters.
const FILLERS: [&str; 5] = ["disc", "disk", "particle", "spot", "utm"];
const UNITS: [&str; 15] =
    ["px", "pix", "pixel", "pixels", "nm", "um", "µm", "μm", "micron", "microns", "mm", "cm", "m", "km", "deg"];
/// These words may follow one for a frame or an image, as in `frame_no` and `ImageNumber`.
const NUMBERINGS: [&str; 7] = ["number", "num", "no", "nr", "id", "index", "name"];
const IMAGES: [&str; 7] = ["image", "img", "file", "picture", "photo", "micrograph", "fov"];
/// These words are in the headings of ImageJ, CellProfiler, TrackMate, MATLAB, napari and scikit-image, or mean pixels.
const IMAGING: &str = "area xm feret slice objectnumber location spot quality centroid axis pix pixel pixels";
/// Programs number columns that have no names after one of these words, as in `V1` and `Unnamed: 0`.
const PLACEHOLDERS: [&str; 10] = ["", "v", "x", "c", "f", "var", "col", "column", "field", "unnamed"];
/// A heading with one of these words is surely not plain x or y.
const MEASURES: &str = "area mean min max median mode stddev std sum intden intensity perim perimeter circ round ar \
    solidity major minor feret angle theta phi width height length size mass volume count row col column time";

/// The role that a heading suggests. Of two columns with one role, the less doubtful is used.
#[derive(Clone, Copy, Debug)]
pub(super) struct Suggestion {
    pub role: ColumnRole,
    /// The doubt is 0 for a heading that says nothing else.
    pub doubt: u8,
}

/// Splits a heading into words in small letters. Brackets hold a unit, unless they hold an axis as in `P[0]`.
pub(super) fn words(heading: &str) -> Vec<String> {
    let (name, bracketed) = heading.split_once(['(', '[']).unwrap_or((heading, ""));
    let is_axis = matches!(bracketed.as_bytes(), [b'0'..=b'3' | b'x'..=b'z', b')' | b']']) && name.len() == 1;
    let text = if is_axis && name.eq_ignore_ascii_case("p") { heading } else { name };
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn is_place(word: &str) -> bool {
    PLACES.contains(&word.strip_suffix('s').unwrap_or(word)) || PLACES.contains(&word)
}

/// Returns whether a heading names a time, as `t` and TrackMate's `POSITION_T` do.
pub(super) fn names_time(heading: &str) -> bool {
    let telling: Vec<_> = words(heading).into_iter().filter(|word| !is_place(word)).collect();
    matches!(&telling[..], [word] if ["t", "time", "step"].contains(&word.as_str()))
}

/// Returns what one heading suggests by itself.
pub(super) fn suggestion(heading: &str) -> Option<Suggestion> {
    let words = words(heading);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let is_filler = |word: &str| is_place(word) || FILLERS.contains(&word);
    let telling: Vec<_> = words.iter().copied().filter(|word| !is_filler(word) && !UNITS.contains(word)).collect();
    // Angles in radians come in too many conventions for a heading to settle.
    let named =
        |word: &str| ColumnRole::named(word).filter(|&role| role != ColumnRole::Polar && role != ColumnRole::Azimuth);
    let axis = |word: &str| named(word).filter(|role| ColumnRole::AXES.contains(role));
    // An axis may be run together with another word, as in xpos, cx and ImageJ's centre of mass XM.
    let run_together = |word: &str| {
        let mut affixes = PLACES.iter().chain(&FILLERS).chain(&["c", "m"]);
        affixes.find_map(|affix| axis(word.strip_prefix(affix).or(word.strip_suffix(affix))?))
    };
    let (role, doubt) = match (&words[..], &telling[..]) {
        ([word], _) if named(word).is_some() => (named(word)?, 0),
        (_, [word]) => named(word).map(|role| (role, 1)).or(run_together(word).map(|role| (role, 2)))?,
        (_, ["frame", word]) if NUMBERINGS.contains(word) => (ColumnRole::Frame, 1),
        // Houdini calls the position P.
        (["p", last], _) => (axis(last)?, 2),
        ([.., filler, last], _) if is_filler(filler) => (axis(last)?, 2),
        ([first, ..], _) => (axis(first)?, 3),
        _ => return None,
    };
    Some(Suggestion { role, doubt })
}

/// Splits a heading that ends in a number into its letters and that number.
fn numbered(heading: &str) -> Option<(String, usize)> {
    let joined = words(heading).concat();
    let (stem, number) = joined.split_at(joined.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    Some((stem.into(), number.parse().ok()?))
}

/// Returns the role of a heading that numbers a coordinate, which depends on the others of its family.
fn in_family(heading: &(String, usize), all: &[Option<(String, usize)>]) -> Option<ColumnRole> {
    let (stem, number) = heading;
    let is_houdinis = stem == "p";
    if !(is_place(stem) || stem == "axis" || is_houdinis) {
        return None;
    }
    let family: Vec<_> = all.iter().flatten().filter(|other| other.0 == *stem).map(|other| other.1).collect();
    let (first, last) = (*family.iter().min()?, *family.iter().max()?);
    if first > 1 || first == last || last - first != family.len() - 1 {
        return None;
    }
    match (stem.as_str(), first) {
        // napari and scikit-image number the axes of an array, in which x comes last.
        ("axis" | "centroid", 0) => Some(*ColumnRole::AXES.get(last - number).unwrap_or(&ColumnRole::Frame)),
        ("axis" | "p", 1) => None,
        _ => ColumnRole::AXES.get(number - first).copied().filter(|_| family.len() <= 3),
    }
}

/// Returns what each of a table's headings suggests.
pub(super) fn suggestions<'a>(headings: impl Iterator<Item = &'a str> + Clone) -> Vec<Option<Suggestion>> {
    let all: Vec<_> = headings.clone().map(numbered).collect();
    let suggest = |(heading, own): (&str, &Option<_>)| {
        let role = own.as_ref().and_then(|own| in_family(own, &all));
        role.map(|role| Suggestion { role, doubt: 1 }).or_else(|| suggestion(heading))
    };
    headings.zip(&all).map(suggest).collect()
}

/// Returns whether these headings include both coordinates of one of [`ColumnRole::PAIRS`].
pub(super) fn name_a_point<'a>(headings: impl Iterator<Item = &'a str> + Clone) -> bool {
    let roles: Vec<_> = suggestions(headings).into_iter().flatten().map(|said| said.role).collect();
    ColumnRole::PAIRS.iter().any(|pair| pair.iter().all(|role| roles.contains(role)))
}

/// Returns whether a heading says that its column names or numbers images, as CellProfiler's `FileName_DNA` does.
pub(super) fn names_images(heading: &str) -> bool {
    let joined = words(heading).concat();
    let is_numbering = |rest: &str| rest.is_empty() || NUMBERINGS.contains(&rest);
    joined.starts_with("filename") || IMAGES.iter().any(|word| joined.strip_prefix(word).is_some_and(is_numbering))
}

/// Returns whether a heading suggests that its table was measured on an image.
pub(super) fn suggests_an_image(heading: &str) -> bool {
    let words = words(&heading.replace(['(', '['], " "));
    // Alone, px is a momentum.
    let is_in_pixels = words.iter().skip(1).any(|word| word == "px");
    let is_trackmates = heading == "POSITION_X";
    let is_imaging = |word: &String| IMAGING.split(' ').any(|known| known == word);
    is_in_pixels || is_trackmates || names_images(heading) || words.iter().any(is_imaging)
}

/// Returns whether a heading says nothing, because it is empty or only numbers its column.
pub(super) fn is_placeholder(heading: &str) -> bool {
    words(heading).is_empty() || numbered(heading).is_some_and(|(stem, _)| PLACEHOLDERS.contains(&stem.as_str()))
}

pub(super) fn names_a_measure(heading: &str) -> bool {
    !is_placeholder(heading) && words(heading).iter().any(|word| MEASURES.split(' ').any(|measure| measure == word))
}
