//! Turns marks into the operators that paint a PDF's page.

use std::{collections::BTreeSet, f64::consts::SQRT_2, io};

use glam::DVec2;
use pdf_writer::{
    Content, Name, Ref, Str,
    types::{LineCapStyle, LineJoinStyle},
};
use resvg::{tiny_skia::Transform, usvg};

use super::{
    Objects,
    font::{self, Letters},
};
use crate::figure::{
    Colour, Mark,
    drawing::{Group, Polyline, text::typeset},
};

/// The operators are packed into a stream whenever they reach this many bytes, so that a million discs need little
/// memory.
const STREAM_BYTES: usize = 1 << 22;
/// Lengths are rounded to this many steps in a pixel.
const STEPS_PER_PIXEL: f64 = 100.0;
/// A Bézier curve follows a quarter of a circle if its handles are this many radii long.
const HANDLE: f64 = 4.0 / 3.0 * (SQRT_2 - 1.0);

/// The streams of a page, and all that they refer to.
#[derive(Default)]
pub(super) struct PageParts {
    pub streams: Vec<Ref>,
    pub images: Vec<Ref>,
    pub alphas: BTreeSet<u8>,
    pub letters: Letters,
}

pub(super) struct Page<'a> {
    objects: &'a mut Objects,
    content: Content,
    parts: PageParts,
    /// This colour and width of line were set last, and need not be set again.
    ink: Option<(Colour, Option<f64>)>,
}

pub(super) fn image_name(id: Ref) -> String {
    format!("Image{}", id.get())
}

pub(super) fn alpha_name(alpha: u8) -> String {
    format!("Alpha{alpha}")
}

/// Going through a whole number also keeps out the infinite, which a PDF cannot hold.
fn rounded(length: f64) -> f32 {
    (f64::from((length * STEPS_PER_PIXEL).round() as i32) / STEPS_PER_PIXEL) as f32
}

impl<'a> Page<'a> {
    /// Begins a page on which `matrix` takes pixels to points.
    pub fn new(objects: &'a mut Objects, matrix: [f32; 6]) -> Self {
        let mut content = Content::new();
        content.transform(matrix).set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        Self { objects, content, parts: PageParts::default(), ink: None }
    }

    pub fn finish(mut self) -> PageParts {
        self.end_stream();
        self.parts
    }

    fn end_stream(&mut self) {
        let content = std::mem::replace(&mut self.content, Content::new());
        self.parts.streams.push(self.objects.add_stream(content.as_bytes(), |_| {}));
    }

    /// Paints a group's shapes and then its text, all cut off at its size.
    pub fn add_group(&mut self, group: &Group) -> io::Result<()> {
        let [[x, y], [width, height]] = [group.offset, group.size].map(|pair| pair.map(|pixels| pixels as f32));
        self.content.save_state().transform([1.0, 0.0, 0.0, 1.0, x, y]);
        self.content.rect(0.0, 0.0, width, height).clip_nonzero().end_path();
        for mark in &group.marks {
            self.add_shape(mark);
            if self.content.len() > STREAM_BYTES {
                self.end_stream();
            }
        }
        if let Some(text) = typeset(std::slice::from_ref(group), None)? {
            self.add_text(text.root());
        }
        // The state may have been saved in an earlier stream, which `restore_state` would take for a mistake.
        self.content.op("Q");
        self.ink = None;
        Ok(())
    }

    fn add_shape(&mut self, mark: &Mark) {
        match *mark {
            Mark::Fill(ref outlines, colour) => self.add_lines(outlines, colour, None),
            Mark::Stroke(ref lines, colour, width) => self.add_lines(lines, colour, Some(width)),
            Mark::Circle { centre, radius, colour, stroke } => self.add_circle(centre, radius, colour, stroke),
            Mark::Image(ref pixels) => {
                let (id, width, height) = (self.objects.add_image(pixels), pixels.width(), pixels.height());
                self.set_ink(Colour::WHITE, None);
                self.content.save_state().transform([width as f32, 0.0, 0.0, -(height as f32), 0.0, height as f32]);
                self.content.x_object(Name(image_name(id).as_bytes())).restore_state();
                self.parts.images.push(id);
            }
            Mark::Text { .. } => {}
        }
    }

    fn set_ink(&mut self, colour: Colour, stroke: Option<f64>) {
        let before = self.ink.replace((colour, stroke));
        if before == self.ink {
            return;
        }
        let ([r, g, b, _], alpha) = (colour.0.map(|part| f32::from(part) / 255.0), colour.0[3]);
        if before.is_none_or(|(before, _)| before.0[3] != alpha) {
            self.content.set_parameters(Name(alpha_name(alpha).as_bytes()));
            self.parts.alphas.insert(alpha);
        }
        match stroke {
            // A width of 0 would ask for the thinnest line that the device has, which may be far too wide.
            Some(width) => self.content.set_stroke_rgb(r, g, b).set_line_width(rounded(width).max(0.01)),
            None => self.content.set_fill_rgb(r, g, b),
        };
    }

    fn add_lines(&mut self, lines: &[Polyline], colour: Colour, stroke: Option<f64>) {
        let mut lines = lines.iter().filter(|line| line.len() > 1).peekable();
        if lines.peek().is_none() {
            return;
        }
        self.set_ink(colour, stroke);
        for (index, point) in lines.flat_map(|line| line.iter().enumerate()) {
            let [x, y] = point.to_array().map(rounded);
            _ = if index == 0 { self.content.move_to(x, y) } else { self.content.line_to(x, y) };
        }
        _ = if stroke.is_some() { self.content.stroke() } else { self.content.fill_nonzero() };
    }

    fn add_circle(&mut self, centre: DVec2, radius: f64, colour: Colour, stroke: Option<f64>) {
        self.set_ink(colour, stroke);
        self.content.move_to(rounded(centre.x + radius), rounded(centre.y));
        for from in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
            let to = from.perp();
            let [[x1, y1], [x2, y2], [x3, y3]] =
                [from + HANDLE * to, to + HANDLE * from, to].map(|at| (centre + radius * at).to_array().map(rounded));
            self.content.cubic_to(x1, y1, x2, y2, x3, y3);
        }
        _ = if stroke.is_some() { self.content.close_and_stroke() } else { self.content.fill_nonzero() };
    }

    fn add_text(&mut self, group: &usvg::Group) {
        for node in group.children() {
            match node {
                usvg::Node::Group(inner) => self.add_text(inner),
                usvg::Node::Text(text) => {
                    text.layouted().iter().for_each(|span| self.add_span(span, text.abs_transform()));
                }
                _ => {}
            }
        }
    }

    /// Sets each glyph just where a PNG has it.
    fn add_span(&mut self, span: &usvg::layout::Span, placing: Transform) {
        let Some(fill) = &span.fill else { return };
        let usvg::Paint::Color(ink) = fill.paint() else { return };
        self.set_ink(Colour([ink.red, ink.green, ink.blue, fill.opacity().to_u8()]), None);
        self.content.begin_text().set_font(font::NAME, 1.0);
        for glyph in &span.positioned_glyphs {
            let from_ems = placing.pre_concat(glyph.outline_transform()).pre_scale(font::EM, font::EM);
            let Transform { sx, kx, ky, sy, tx, ty } = from_ems;
            let code = self.parts.letters.code_for(glyph.id.0 as u16, &glyph.text);
            self.content.set_text_matrix([sx, ky, kx, sy, tx, ty]).show(Str(&code.to_be_bytes()));
        }
        self.content.end_text();
    }
}
