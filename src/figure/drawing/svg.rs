//! A drawing as SVG, with each group a named layer.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::DVec2;

use crate::{
    figure::{Colour, Drawing, Mark, drawing::Polyline},
    text::significant,
};

impl Drawing {
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let [width, height] = self.size;
        let [outer_width, outer_height] = self.size.map(|side| match self.millimetres {
            Some(wide) => format!("{}mm", significant(wide * f64::from(side) / f64::from(width), 6)),
            None => side.to_string(),
        });
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{outer_width}" height="{outer_height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, sans-serif" stroke-linejoin="round" stroke-linecap="round">"#
        )?;
        let mut clips = Vec::new();
        for group in &self.groups {
            let (name, [x, y], [w, h]) = (escape(&group.name), group.offset, group.size);
            let mut placing = String::new();
            if group.size != self.size {
                if !clips.contains(&group.size) {
                    clips.push(group.size);
                    writeln!(out, r#"<clipPath id="panel-{w}-{h}"><rect width="{w}" height="{h}"/></clipPath>"#)?;
                }
                placing = format!(r#" transform="translate({x} {y})" clip-path="url(#panel-{w}-{h})""#);
            }
            writeln!(out, r#"<g id="{name}" inkscape:groupmode="layer" inkscape:label="{name}"{placing}>"#)?;
            group.marks.iter().try_for_each(|mark| write_mark(mark, out))?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }
}

fn write_mark(mark: &Mark, out: &mut dyn Write) -> io::Result<()> {
    match mark {
        Mark::Fill(lines, colour) => write_path(lines, "Z", &paint(*colour, None), out),
        Mark::Stroke(lines, colour, width) => write_path(lines, "", &paint(*colour, Some(*width)), out),
        Mark::Circle { centre: DVec2 { x, y }, radius, colour, stroke } => {
            writeln!(out, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.3}" {}/>"#, paint(*colour, *stroke))
        }
        Mark::Image(pixels) => {
            let (width, height) = (pixels.width(), pixels.height());
            let png = BASE64_STANDARD.encode(pixels.encode_png().map_err(io::Error::other)?);
            // Inkscape 1.2 knows only SVG 1.1's `xlink:href`, which every newer reader knows too.
            writeln!(out, r#"<image width="{width}" height="{height}" xlink:href="data:image/png;base64,{png}"/>"#)
        }
        Mark::Text { at: DVec2 { x, y }, text, size, colour, align, upright } => {
            let anchor = ["start", "middle", "end"][((align * 2.0) as usize).min(2)];
            let turn = if *upright { String::new() } else { format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#) };
            let (paint, text) = (paint(*colour, None), escape(text));
            writeln!(
                out,
                r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}" {paint}{turn}>{text}</text>"#
            )
        }
    }
}

fn write_path(lines: &[Polyline], close: &str, paint: &str, out: &mut dyn Write) -> io::Result<()> {
    if lines.iter().all(Vec::is_empty) {
        return Ok(());
    }
    write!(out, r#"<path d=""#)?;
    for line in lines.iter().filter(|line| !line.is_empty()) {
        for (i, DVec2 { x, y }) in line.iter().enumerate() {
            write!(out, "{}{x:.2} {y:.2}", if i == 0 { "M" } else { "L" })?;
        }
        write!(out, "{close}")?;
    }
    writeln!(out, r#"" {paint}/>"#)
}

fn paint(colour: Colour, stroke: Option<f64>) -> String {
    let [r, g, b, a] = colour.0;
    let (what, rest) = stroke
        .map_or(("fill", String::new()), |width| ("stroke", format!(r#" fill="none" stroke-width="{width:.2}""#)));
    let opacity = if a == 255 { String::new() } else { format!(r#" {what}-opacity="{:.3}""#, colour.opacity()) };
    format!(r##"{what}="#{r:02x}{g:02x}{b:02x}"{opacity}{rest}"##)
}

/// Keeps text from being read as markup, and drops the characters that XML cannot hold.
fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ")
}
