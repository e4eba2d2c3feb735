//! The one rule for what a file holds, which the commands, the window and the library all go by.

use std::path::Path;

use super::{FileContent, parking, sweep::SweepFile};
use crate::error::{Error, bad_input};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Lesson,
    Parking,
    Sweep,
    /// Any other file is taken for a table of centres.
    Table,
}

impl FileKind {
    /// A lesson is known by its ending, so that even a broken one is reported as a lesson. The rest go by their
    /// content, and so does a file that starts with a sweep's stamp, since a sweep may be given any name.
    pub fn of(path: &Path, content: &FileContent) -> Self {
        let is_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        let is_stamped = matches!(content, FileContent::Text(text) if SweepFile::starts_with_stamp(text));
        if is_toml && !is_stamped { Self::Lesson } else { Self::of_content(content) }
    }

    pub(super) fn of_content(content: &FileContent) -> Self {
        match content {
            FileContent::Text(text) if parking::resembles(text) => Self::Parking,
            FileContent::Text(text) if SweepFile::resembles(text) => Self::Sweep,
            _ => Self::Table,
        }
    }

    /// Makes the error for a file of this kind where another is `wanted`. It names what does open the file.
    pub(super) fn instead_of(self, wanted: &str) -> Error {
        let hint = match self {
            Self::Lesson => "it is a lesson, which the window opens",
            Self::Parking => "it is a parking file, which inspect and render take",
            Self::Sweep => "it is a sweep, which summary and plot take",
            Self::Table => "no row has the headings space, ratio, discs and frequency over the name of a space",
        };
        bad_input!("not {wanted}: {hint}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_stamp_or_all_four_headings_make_a_sweep() {
        let cases = [
            ("x,y,frequency\n0.1,0.2,5\n", FileKind::Table),
            ("frequency of discs by ratio and space\n0.1 0.2\n", FileKind::Table),
            ("[{\"x\": 0.1, \"y\": 0.2, \"frequency\": 5}]", FileKind::Table),
            ("My sweep\nSpace;Ratio;Discs;Frequency\n[12,12];2,5;4;7\n", FileKind::Sweep),
            ("# discpark sweep version=9\n", FileKind::Sweep),
            (include_str!("../../tests/data/v1/sweep.csv"), FileKind::Sweep),
            (include_str!("../../tests/data/v1/parking.json"), FileKind::Parking),
        ];
        for (text, kind) in cases {
            assert_eq!(FileKind::of(Path::new("a.csv"), &FileContent::Text(text.into())), kind, "{text}");
        }
    }

    #[test]
    fn only_a_leading_stamp_outranks_the_ending_of_a_lesson() {
        let kind = |text: &str| FileKind::of(Path::new("a.TOML"), &FileContent::Text(text.into()));
        assert_eq!(kind(include_str!("../../tests/data/v1/sweep.csv")), FileKind::Sweep);
        assert_eq!([kind(""), kind("title = 'Files'\n# discpark sweep version=1\n")], [FileKind::Lesson; 2]);
    }
}
