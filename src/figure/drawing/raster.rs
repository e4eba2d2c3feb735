//! Turns a drawing into pixels.

use std::io::{self, Write};

use glam::DVec2;
use resvg::{
    tiny_skia::{FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform},
    usvg,
};

use crate::figure::{
    Colour, Drawing, Mark,
    drawing::{Group, Polyline},
};

/// Most discs in a picture of a hyperbolic surface have a radius below this many pixels. Making a path of each would take
/// far longer than painting it.
const SPECK_RADIUS: f64 = 3.0;

impl Drawing {
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.rasterise()?.encode_png().map_err(io::Error::other)?)
    }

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
        self.paint_text(&mut image)?;
        Ok(image)
    }

    fn paint_text(&self, image: &mut Pixmap) -> io::Result<()> {
        let text_of = |group: &Group| {
            let marks: Vec<_> = group.marks.iter().filter(|mark| matches!(mark, Mark::Text { .. })).cloned().collect();
            (!marks.is_empty()).then(|| Group { marks, name: group.name.clone(), ..*group })
        };
        let text = Self { size: self.size, groups: self.groups.iter().filter_map(text_of).collect() };
        if !text.groups.is_empty() {
            let (mut svg, mut fonts) = (Vec::new(), usvg::fontdb::Database::new());
            text.write_svg(&mut svg)?;
            fonts.load_font_data(dejavu::sans::regular().to_vec());
            let resolvers =
                usvg::Resolvers { font: &usvg::FontdbResolver::new(|| fonts), ..usvg::Resolvers::default() };
            let tree = usvg::Tree::from_data(&svg, &usvg::Options::default(), &resolvers).map_err(io::Error::other)?;
            resvg::render(&tree, Transform::identity(), &mut image.as_mut());
        }
        Ok(())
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
    let (path, colour, stroke) = match mark {
        Mark::Fill(lines, colour) => (path(lines), colour, None),
        Mark::Stroke(lines, colour, width) => (path(lines), colour, Some(*width)),
        &Mark::Circle { centre, radius, colour, stroke: None } if radius < SPECK_RADIUS => {
            return paint_speck(centre, radius, colour, image);
        }
        Mark::Circle { centre, radius, colour, stroke } => {
            (PathBuilder::from_circle(centre.x as f32, centre.y as f32, *radius as f32), colour, *stroke)
        }
        Mark::Image(pixels) => {
            return image.draw_pixmap(0, 0, pixels.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
        }
        Mark::Text { .. } => return,
    };
    let (Some(path), [r, g, b, a]) = (path, colour.0) else { return };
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

/// Paints a small disc, with as much ink as its area calls for.
fn paint_speck(centre: DVec2, radius: f64, colour: Colour, image: &mut Pixmap) {
    /// An edge that fades over one pixel adds this to the squared radius.
    const BLUR: f64 = 1.0 / 12.0;
    // A disc that is smaller than a pixel is spread over a whole one, more faintly.
    let spread = (radius * radius - BLUR).max(0.25).sqrt();
    let opacity = colour.opacity() * radius * radius / (spread * spread + BLUR);
    let size = DVec2::new(image.width().into(), image.height().into());
    let [low, high] =
        [centre - spread, centre + spread + 1.0].map(|corner| corner.clamp(DVec2::ZERO, size).as_usizevec2());
    let (pixels, _) = image.data_mut().as_chunks_mut::<4>();
    for y in low.y..high.y {
        for x in low.x..high.x {
            let distance = centre.distance(DVec2::new(x as f64, y as f64) + 0.5);
            let share = (opacity * (spread + 0.5 - distance).clamp(0.0, 1.0)) as f32;
            for (part, ink) in pixels[y * size.x as usize + x].iter_mut().zip(colour.alpha(1.0).0) {
                *part = (f32::from(*part) + share * (f32::from(ink) - f32::from(*part)) + 0.5) as u8;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn specks_have_the_ink_of_their_area() {
        for radius in [0.3, 0.7, 1.0, 1.6, 2.9] {
            let mut image = Pixmap::new(100, 100).unwrap();
            let centres = (0..100).map(|i| DVec2::new(f64::from(i % 10), f64::from(i / 10)) * 9.1 + 5.0);
            centres.for_each(|centre| paint_speck(centre, radius, Colour::WHITE, &mut image));
            let ink: f64 = image.pixels().iter().map(|pixel| f64::from(pixel.red()) / 255.0).sum();
            assert!((ink / (100.0 * std::f64::consts::PI * radius * radius) - 1.0).abs() < 0.01, "{radius}: {ink}");
        }
    }
}
