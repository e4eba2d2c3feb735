//! Turns a drawing into pixels.

use std::{io, ops::Range};

use glam::DVec2;
use resvg::tiny_skia::{FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform};

use crate::figure::{
    Colour, Drawing, Mark,
    drawing::{Polyline, text::typeset},
};

/// tiny-skia has a quick way to draw lines of up to one pixel, which leaves out 29% of a diagonal's ink. So a line of
/// these widths is drawn just over a pixel wide, and more faintly. On a thinner line the loss does not show.
const THIN_WIDTHS: Range<f64> = 0.5..1.001;

impl Drawing {
    /// Shapes are painted directly, since a million of them would take an SVG parser minutes. Text goes on top.
    pub fn rasterise(&self) -> io::Result<Pixmap> {
        let blank = |[width, height]: [u32; 2]| {
            Pixmap::new(width, height).ok_or_else(|| io::Error::other("the picture has no area"))
        };
        let mut image = blank(self.size)?;
        for panel in self.groups.chunk_by(|a, b| (a.offset, a.size) == (b.offset, b.size)) {
            let mut inset = (panel[0].size != self.size).then(|| blank(panel[0].size)).transpose()?;
            panel
                .iter()
                .flat_map(|group| &group.marks)
                .for_each(|mark| paint(mark, inset.as_mut().unwrap_or(&mut image)));
            if let (Some(inset), [x, y]) = (inset, panel[0].offset) {
                image.draw_pixmap(
                    x as i32,
                    y as i32,
                    inset.as_ref(),
                    &PixmapPaint::default(),
                    Transform::identity(),
                    None,
                );
            }
        }
        if let Some(text) = typeset(&self.groups, Some(self.size))? {
            resvg::render(&text, Transform::identity(), &mut image.as_mut());
        }
        Ok(image)
    }
}

fn path(lines: &[Polyline]) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (i, point) in lines.iter().flat_map(|line| line.iter().map(|point| point.as_vec2()).enumerate()) {
        if i == 0 { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
    }
    path.finish()
}

fn paint(mark: &Mark, image: &mut Pixmap) {
    match *mark {
        Mark::Fill(ref lines, colour) => paint_path(lines, colour, None, image),
        Mark::Stroke(ref lines, colour, width) => {
            let drawn = if THIN_WIDTHS.contains(&width) { THIN_WIDTHS.end } else { width };
            paint_path(lines, colour.alpha(colour.opacity() * width / drawn), Some(drawn), image);
        }
        // tiny-skia would paint a polygon within the circle, and take far longer over the many that are tiny.
        Mark::Circle { centre, radius, colour, stroke: None } => paint_disc(centre, radius, colour, image),
        Mark::Circle { centre, radius, colour, stroke: Some(width) } => {
            paint_ring(centre, [radius - width / 2.0, radius + width / 2.0], colour, colour.opacity(), image);
        }
        Mark::Image(ref pixels) => {
            image.draw_pixmap(0, 0, pixels.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
        }
        Mark::Text { .. } => {}
    }
}

fn paint_path(lines: &[Polyline], colour: Colour, stroke: Option<f64>, image: &mut Pixmap) {
    let (Some(path), [r, g, b, a]) = (path(lines), colour.0) else { return };
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    match stroke {
        Some(width) => {
            let pen = Stroke {
                width: width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                ..Stroke::default()
            };
            image.stroke_path(&path, &paint, &pen, Transform::identity(), None);
        }
        None => image.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None),
    }
}

/// Paints a disc, with as much ink as its area calls for.
fn paint_disc(centre: DVec2, radius: f64, colour: Colour, image: &mut Pixmap) {
    /// An edge that fades over one pixel adds this to the squared radius.
    const BLUR: f64 = 1.0 / 12.0;
    // A disc that is smaller than a pixel is spread over a whole one, more faintly.
    let spread = (radius * radius - BLUR).max(0.25).sqrt();
    let opacity = colour.opacity() * radius * radius / (spread * spread + BLUR);
    paint_ring(centre, [-1.0, spread], colour, opacity, image);
}

/// Paints what lies between two radii, with edges that fade over one pixel as they do in the window.
fn paint_ring(centre: DVec2, [inner, outer]: [f64; 2], colour: Colour, opacity: f64, image: &mut Pixmap) {
    let (width, height) = (image.width() as usize, image.height() as usize);
    // These are the rows or columns whose middles are less than `reach` from `middle`.
    let within = |middle: f64, reach: f64, count: usize| {
        ((middle - reach + 0.5) as usize).min(count)..((middle + reach + 0.5) as usize).min(count)
    };
    let (pixels, _) = image.data_mut().as_chunks_mut::<4>();
    for y in within(centre.y, outer + 0.5, height) {
        let down = y as f64 + 0.5 - centre.y;
        let columns = |radius: f64| within(centre.x, (radius.max(0.0).powi(2) - down * down).max(0.0).sqrt(), width);
        let (row, hole) = (columns(outer + 0.5), columns(inner - 0.5));
        for x in (row.start..hole.start).chain(hole.end..row.end) {
            let distance = DVec2::new(x as f64 + 0.5 - centre.x, down).length();
            let inside = |radius: f64| (radius + 0.5 - distance).clamp(0.0, 1.0);
            let share = (opacity * (inside(outer) - inside(inner))) as f32;
            for (part, ink) in pixels[y * width + x].iter_mut().zip(colour.alpha(1.0).0) {
                *part = (f32::from(*part) + share * (f32::from(ink) - f32::from(*part)) + 0.5) as u8;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn ink(image: &Pixmap) -> f64 {
        image.pixels().iter().map(|pixel| f64::from(pixel.red()) / 255.0).sum()
    }

    #[test]
    fn small_discs_have_the_ink_of_their_area() {
        for radius in [0.3, 0.7, 1.0, 1.6, 2.9] {
            let mut image = Pixmap::new(100, 100).unwrap();
            let centres = (0..100).map(|i| DVec2::new(f64::from(i % 10), f64::from(i / 10)) * 9.1 + 5.0);
            centres.for_each(|centre| paint_disc(centre, radius, Colour::WHITE, &mut image));
            let ink = ink(&image);
            assert!((ink / (100.0 * PI * radius * radius) - 1.0).abs() < 0.01, "{radius}: {ink}");
        }
    }

    #[test]
    fn thin_lines_have_the_ink_of_their_area() {
        let centre = DVec2::new(50.3, 49.6);
        for width in [0.6, 1.0, 1.5] {
            let circle = Mark::Circle { centre, radius: 40.0, colour: Colour::WHITE, stroke: Some(width) };
            let line = |angle: f64| {
                let half = 40.0 * DVec2::from_angle(angle);
                (Mark::line(centre - half, centre + half, Colour::WHITE, width), 80.0)
            };
            // Edges are rounded to a quarter of a pixel, which evens out unless the slope is exactly 0 or 1.
            for (mark, length) in [(circle, 80.0 * PI), line(0.1), line(0.75), line(1.2)] {
                let mut image = Pixmap::new(100, 100).unwrap();
                paint(&mark, &mut image);
                assert!((ink(&image) / (length * width) - 1.0).abs() < 0.05, "{mark:?}: {}", ink(&image));
            }
        }
    }
}
