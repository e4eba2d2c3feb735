//! Sets a drawing's text in the font that the program carries, for the formats that have no reader to do so.

use std::io;

use resvg::usvg;

use super::{Drawing, Group, Mark};

/// Lays out the text of some groups, if they have any. With the `size` of their drawing each is at its offset, and
/// otherwise at the origin.
pub(super) fn typeset(groups: &[Group], size: Option<[u32; 2]>) -> io::Result<Option<usvg::Tree>> {
    let text_of = |group: &Group| {
        let marks: Vec<_> = group.marks.iter().filter(|mark| matches!(mark, Mark::Text { .. })).cloned().collect();
        (!marks.is_empty()).then(|| Group { marks, name: group.name.clone(), ..*group })
    };
    let groups: Vec<_> = groups.iter().filter_map(text_of).collect();
    let Some(first) = groups.first() else { return Ok(None) };
    let (mut svg, mut fonts) = (Vec::new(), usvg::fontdb::Database::new());
    Drawing { size: size.unwrap_or(first.size), millimetres: None, groups }.write_svg(&mut svg)?;
    fonts.load_font_data(dejavu::sans::regular().to_vec());
    let resolvers = usvg::Resolvers { font: &usvg::FontdbResolver::new(|| fonts), ..usvg::Resolvers::default() };
    usvg::Tree::from_data(&svg, &usvg::Options::default(), &resolvers).map(Some).map_err(io::Error::other)
}
