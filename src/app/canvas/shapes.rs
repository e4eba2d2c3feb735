//! Turns the marks of a figure into egui shapes. lyon tessellates the fills, in points on the screen.

use bevy_egui::egui::{self, Align2, FontId, Mesh, Painter, Pos2, Shape, Stroke, epaint::Vertex};
use glam::DVec2;
use lyon::{
    path::Path,
    tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers},
};

use crate::{app::widgets::colour, figure::Mark};

pub(super) fn position(point: DVec2) -> Pos2 {
    egui::pos2(point.x as f32, point.y as f32)
}

pub(super) fn shapes(painter: &Painter, marks: Vec<Mark>) -> Vec<Shape> {
    let (mut shapes, mut tessellator) = (Vec::new(), FillTessellator::new());
    for mark in marks {
        match mark {
            // A mesh has jagged edges, which would show on an arrowhead. egui smooths those of a convex shape.
            Mark::Fill(outlines, fill) if matches!(&outlines[..], [triangle] if triangle.len() == 3) => {
                let corners = outlines.into_iter().flatten().map(position).collect();
                shapes.push(Shape::convex_polygon(corners, colour(fill), Stroke::NONE));
            }
            Mark::Fill(outlines, fill) => {
                shapes.extend(mesh(&mut tessellator, &outlines, colour(fill)).map(Shape::mesh))
            }
            Mark::Stroke(lines, pen, width) => shapes.extend(lines.into_iter().map(|mut line| {
                line.dedup_by(|a, b| a.distance_squared(*b) < 1e-4);
                Shape::line(line.into_iter().map(position).collect(), Stroke::new(width as f32, colour(pen)))
            })),
            Mark::Circle { centre, radius, colour: pen, stroke } => {
                // egui's own circles turn into visible polygons when large.
                let steps = (std::f64::consts::TAU * (radius / 0.5).sqrt()).clamp(12.0, 400.0) as u32;
                let corner = |i| {
                    position(
                        centre + DVec2::from_angle(std::f64::consts::TAU * f64::from(i) / f64::from(steps)) * radius,
                    )
                };
                let points = (0..steps).map(corner).collect();
                shapes.push(match stroke {
                    Some(width) => Shape::closed_line(points, Stroke::new(width as f32, colour(pen))),
                    None => Shape::convex_polygon(points, colour(pen), Stroke::NONE),
                });
            }
            // The only image in a figure is the solid's surface, which the shader paints in the window.
            Mark::Image(_) => {}
            Mark::Text { at, text, size, colour: pen, align, .. } => {
                // A figure places text by its baseline, and egui by its middle.
                let at = at - DVec2::Y * 0.35 * size;
                let anchor = if align == 0.0 { Align2::LEFT_CENTER } else { Align2::CENTER_CENTER };
                let font = FontId::proportional(size as f32);
                shapes
                    .push(painter.fonts_mut(|fonts| Shape::text(fonts, position(at), anchor, text, font, colour(pen))));
            }
        }
    }
    shapes
}

fn mesh(tessellator: &mut FillTessellator, outlines: &[Vec<DVec2>], color: egui::Color32) -> Option<Mesh> {
    let mut path = Path::builder();
    for outline in outlines.iter().filter(|outline| outline.len() > 2 && outline.iter().all(|point| point.is_finite()))
    {
        let points: Vec<_> = outline.iter().map(|point| lyon::math::point(point.x as f32, point.y as f32)).collect();
        path.add_polygon(lyon::path::Polygon { points: &points, closed: true });
    }
    let mut buffers = VertexBuffers::<Vertex, u32>::new();
    let vertex =
        |vertex: FillVertex| Vertex { pos: vertex.position().to_array().into(), uv: egui::epaint::WHITE_UV, color };
    tessellator
        .tessellate_path(&path.build(), &FillOptions::non_zero(), &mut BuffersBuilder::new(&mut buffers, vertex))
        .ok()?;
    (!buffers.indices.is_empty()).then(|| Mesh {
        indices: buffers.indices,
        vertices: buffers.vertices,
        ..Mesh::default()
    })
}
