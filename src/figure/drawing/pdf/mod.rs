//! A drawing as a PDF of one page. Shapes stay shapes, and text stays text in a font that the file carries.

mod font;
mod page;

use std::io::{self, Write};

use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Stream, TextStr};
use resvg::tiny_skia::Pixmap;

use self::page::Page;
use crate::figure::{Drawing, sheet::MM_PER_POINT};

/// A drawing with no width in millimetres has 96 pixels to the inch, as an SVG does.
const POINTS_PER_PIXEL: f64 = 0.75;
/// Streams are deflated at this level. A higher one takes several times as long to save a few percent.
const COMPRESSION: u8 = 4;

/// The objects of a file, which are numbered as they are made.
struct Objects {
    pdf: Pdf,
    next: Ref,
}

impl Objects {
    fn new_id(&mut self) -> Ref {
        self.next.bump()
    }

    /// Adds a deflated stream. `describe` may give its dictionary further entries.
    fn add_stream(&mut self, bytes: &[u8], describe: impl FnOnce(&mut Stream)) -> Ref {
        let (id, packed) = (self.new_id(), deflated(bytes));
        describe(self.pdf.stream(id, &packed).filter(Filter::FlateDecode));
        id
    }

    fn add_image(&mut self, pixels: &Pixmap) -> Ref {
        let rgb: Vec<_> = pixels.data().chunks_exact(4).flat_map(|pixel| &pixel[..3]).copied().collect();
        let (id, packed) = (self.new_id(), deflated(&rgb));
        let mut image = self.pdf.image_xobject(id, &packed);
        image.filter(Filter::FlateDecode);
        image.width(pixels.width() as i32).height(pixels.height() as i32).bits_per_component(8);
        image.color_space().device_rgb();
        id
    }
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, COMPRESSION)
}

impl Drawing {
    pub fn write_pdf(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut objects = Objects { pdf: Pdf::new(), next: Ref::new(1) };
        // Version 1.4 is the first with transparency, and pdfLaTeX includes it without a warning.
        objects.pdf.set_version(1, 4);
        let [catalog_id, tree_id, page_id, info_id] = [(); 4].map(|()| objects.new_id());
        let scale = self.millimetres.map_or(POINTS_PER_PIXEL, |width| width / MM_PER_POINT / self.extent().x);
        let size = (self.extent() * scale).as_vec2();

        let mut page = Page::new(&mut objects, [scale as f32, 0.0, 0.0, -scale as f32, 0.0, size.y]);
        self.groups.iter().try_for_each(|group| page.add_group(group))?;
        let parts = page.finish();
        let font_id = font::embed(&parts.letters, &mut objects)?;

        let mut pdf = objects.pdf;
        pdf.catalog(catalog_id).pages(tree_id);
        pdf.pages(tree_id).kids([page_id]).count(1);
        pdf.document_info(info_id).producer(TextStr(concat!("discpark ", env!("CARGO_PKG_VERSION"))));
        let mut page = pdf.page(page_id);
        page.parent(tree_id).media_box(Rect::new(0.0, 0.0, size.x, size.y)).contents_array(parts.streams);
        let mut resources = page.resources();
        resources.fonts().pairs(font_id.map(|id| (font::NAME, id)));
        let mut images = resources.x_objects();
        for id in parts.images {
            images.pair(Name(page::image_name(id).as_bytes()), id);
        }
        images.finish();
        let mut states = resources.ext_g_states();
        for alpha in parts.alphas {
            let (name, opacity) = (page::alpha_name(alpha), f32::from(alpha) / 255.0);
            states.insert(Name(name.as_bytes())).dict().pair(Name(b"CA"), opacity).pair(Name(b"ca"), opacity);
        }
        states.finish();
        resources.finish();
        page.finish();
        out.write_all(&pdf.finish())
    }
}
