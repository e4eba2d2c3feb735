//! Puts the figures' font into a PDF, with only the glyphs that are used.

use std::{collections::BTreeMap, io};

use pdf_writer::{
    Finish, Name, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};
use skrifa::{
    FontRef, MetadataProvider,
    instance::{LocationRef, Size},
};
use subsetter::GlyphRemapper;

use super::Objects;
use crate::parking::mix;

/// A page calls the font by this name.
pub(super) const NAME: Name = Name(b"Sans");
/// DejaVu Sans has this many units in an em, and a PDF measures every font in `PDF_EM`.
pub(super) const EM: f32 = 2048.0;
const PDF_EM: f32 = 1000.0;
/// These are the measures of DejaVu Sans, in thousandths of an em.
const BOUNDS: Rect = Rect { x1: -1021.0, y1: -463.0, x2: 1793.0, y2: 1232.0 };
const ASCENT: f32 = 760.0;
const DESCENT: f32 = -240.0;
const CAP_HEIGHT: f32 = 729.0;
const STEM_WIDTH: f32 = 90.0;

/// The codes in a page's text are the numbers of the glyphs in the font that the file carries.
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs that a page uses, and the text that each code stands for.
#[derive(Default)]
pub(super) struct Letters {
    glyphs: GlyphRemapper,
    meanings: BTreeMap<u16, String>,
}

impl Letters {
    /// Returns the code for a glyph of the whole font, which stands for `text`.
    pub fn code_for(&mut self, glyph: u16, text: &str) -> u16 {
        let code = self.glyphs.remap(glyph);
        self.meanings.entry(code).or_insert_with(|| text.into());
        code
    }

    /// Writes the map from codes to text, by which a reader searches and copies.
    fn unicode_map(&self) -> Vec<u8> {
        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&code, text) in self.meanings.iter().filter(|(_, text)| !text.is_empty()) {
            map.pair_with_multiple(code, text.chars());
        }
        map.finish().to_vec()
    }

    /// A subset's name starts with six capitals, which keep it from being taken for that of another figure in a paper.
    fn font_name(&self) -> String {
        let digest = self.glyphs.remapped_gids().map(u64::from).fold(0, mix);
        let tag: String = digest.to_le_bytes()[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        format!("{tag}+DejaVuSans")
    }
}

/// Adds the font to a file, unless no letter needs it.
pub(super) fn embed(letters: &Letters, objects: &mut Objects) -> io::Result<Option<Ref>> {
    if letters.meanings.is_empty() {
        return Ok(None);
    }
    let font = dejavu::sans::regular();
    let program = subsetter::subset(font, 0, &letters.glyphs).map_err(io::Error::other)?;
    let tables = FontRef::new(font).map_err(|error| io::Error::other(error.to_string()))?;
    let metrics = tables.glyph_metrics(Size::unscaled(), LocationRef::default());
    let width = |glyph: u16| metrics.advance_width(glyph.into()).unwrap_or_default() * PDF_EM / EM;

    let program_id = objects.add_stream(&program, |stream| _ = stream.pair(Name(b"Length1"), program.len() as i32));
    let meanings_id = objects.add_stream(&letters.unicode_map(), |_| {});
    let [font_id, glyphs_id, descriptor_id] = [(); 3].map(|()| objects.new_id());
    let name = letters.font_name();
    let (name, pdf) = (Name(name.as_bytes()), &mut objects.pdf);

    let mut whole = pdf.type0_font(font_id);
    whole.base_font(name).encoding_predefined(Name(b"Identity-H")).descendant_font(glyphs_id).to_unicode(meanings_id);
    whole.finish();
    let mut glyphs = pdf.cid_font(glyphs_id);
    glyphs.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY).font_descriptor(descriptor_id);
    glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
    glyphs.widths().consecutive(0, letters.glyphs.remapped_gids().map(width));
    glyphs.finish();
    let mut descriptor = pdf.font_descriptor(descriptor_id);
    descriptor.name(name).flags(FontFlags::SYMBOLIC).bbox(BOUNDS).italic_angle(0.0).font_file2(program_id);
    descriptor.ascent(ASCENT).descent(DESCENT).cap_height(CAP_HEIGHT).stem_v(STEM_WIDTH);
    Ok(Some(font_id))
}
