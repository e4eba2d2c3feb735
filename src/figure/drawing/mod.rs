//! A picture as plain shapes in pixels.

pub(super) mod animation;
mod pdf;
mod png;
mod raster;
mod svg;
mod text;

use glam::DVec2;
use resvg::tiny_skia::Pixmap;

use super::Colour;

pub(crate) type Polyline = Vec<DVec2>;

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    /// Closed outlines, filled by the non-zero rule.
    Fill(Vec<Polyline>, Colour),
    /// Open lines, stroked with the given width.
    Stroke(Vec<Polyline>, Colour, f64),
    /// A true circle: filled, or stroked with a width.
    Circle { centre: DVec2, radius: f64, colour: Colour, stroke: Option<f64> },
    /// A line of text. `align` is 0 if it starts at the point, 0.5 if it is centred there and 1 if it ends there.
    Text { at: DVec2, text: String, size: f64, colour: Colour, align: f64, upright: bool },
    /// An opaque bitmap, drawn from the top left corner of its group.
    Image(Pixmap),
}

impl Mark {
    pub fn text(at: DVec2, text: impl Into<String>, size: f64, colour: Colour, align: f64) -> Self {
        Self::Text { at, text: text.into(), size, colour, align, upright: true }
    }

    pub fn line(a: DVec2, b: DVec2, colour: Colour, width: f64) -> Self {
        Self::Stroke(vec![vec![a, b]], colour, width)
    }

    /// A dot with an edge that keeps it visible on anything.
    pub fn dot(centre: DVec2, pen: f64, colour: Colour, edge: Colour) -> [Self; 2] {
        [(4.2, edge), (2.8, colour)].map(|(radius, colour)| Self::Circle {
            centre,
            radius: radius * pen,
            colour,
            stroke: None,
        })
    }

    /// Estimates how wide a text is at a font size, without consulting the font.
    pub fn width_of(text: &str, size: f64) -> f64 {
        let width = |letter: char| match letter {
            _ if " ,.:'iljtfr".contains(letter) => 0.36,
            'm' | 'w' | 'M' | 'W' => 0.95,
            _ if letter.is_uppercase() => 0.74,
            _ => 0.64,
        };
        size * text.chars().map(width).sum::<f64>()
    }

    /// A rectangle with round corners.
    #[cfg(feature = "gui")]
    pub fn plate(corner: DVec2, size: DVec2, rounding: f64, colour: Colour) -> Self {
        let point = |step: u32| {
            let direction = DVec2::from_angle(std::f64::consts::TAU * (f64::from(step) + 0.5) / 24.0);
            corner + size / 2.0 + direction.signum() * (size / 2.0 - rounding) + direction * rounding
        };
        Self::Fill(vec![(0..24).map(point).collect()], colour)
    }

    /// Words on a plate, centred on a place.
    #[cfg(feature = "gui")]
    pub fn caption(at: DVec2, text: &str, size: f64, ink: Colour, plate: Colour) -> [Self; 2] {
        let extent = DVec2::new(Self::width_of(text, size) + size, 1.6 * size);
        [
            Self::plate(at - extent / 2.0, extent, 0.4 * size, plate),
            Self::text(at + DVec2::Y * 0.35 * size, text, size, ink, 0.5),
        ]
    }

    /// Returns the mark with its opacity multiplied by `share`.
    pub fn faded(mut self, share: f64) -> Self {
        if let Self::Fill(_, colour)
        | Self::Stroke(_, colour, _)
        | Self::Circle { colour, .. }
        | Self::Text { colour, .. } = &mut self
        {
            *colour = colour.alpha(colour.opacity() * share);
        }
        self
    }

    pub fn rectangle(corner: DVec2, size: DVec2, colour: Colour) -> Self {
        Self::Fill(vec![vec![corner, corner + size * DVec2::X, corner + size, corner + size * DVec2::Y]], colour)
    }
}

/// A named layer, drawn with its origin at `offset` and cut off at `size`.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub name: String,
    pub marks: Vec<Mark>,
    pub offset: [u32; 2],
    pub size: [u32; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub size: [u32; 2],
    /// The drawing is this wide on paper, if it is for print.
    pub millimetres: Option<f64>,
    pub groups: Vec<Group>,
}

impl Drawing {
    pub fn new(size: [u32; 2], background: Colour) -> Self {
        let mut drawing = Self::bare(size);
        drawing.add("background", vec![Mark::rectangle(DVec2::ZERO, drawing.extent(), background)]);
        drawing
    }

    /// Makes an empty drawing with no background.
    pub fn bare(size: [u32; 2]) -> Self {
        Self { size, millimetres: None, groups: Vec::new() }
    }

    /// Returns the first bitmap among the drawing's marks, if it has one.
    pub fn into_image(self) -> Option<Pixmap> {
        let mut marks = self.groups.into_iter().flat_map(|group| group.marks);
        marks.find_map(|mark| if let Mark::Image(pixels) = mark { Some(pixels) } else { None })
    }

    pub fn extent(&self) -> DVec2 {
        DVec2::from_array(self.size.map(f64::from))
    }

    pub fn add(&mut self, name: &str, marks: Vec<Mark>) {
        self.groups.push(Group { name: name.to_owned(), marks, offset: [0, 0], size: self.size });
    }

    /// Sets another drawing into this one as a panel. The names of its layers get a prefix.
    pub fn inset(&mut self, prefix: &str, offset: [u32; 2], panel: Self) {
        self.groups.extend(panel.groups.into_iter().map(|group| Group {
            name: format!("{prefix}{}", group.name),
            offset,
            ..group
        }));
    }
}
