//! Draws the map of a parking, layer by layer. The window's shader paints the same layers in the same order.

pub(super) mod camera;
mod graticule;
#[cfg(feature = "gui")]
mod steering;
mod trace;

use std::collections::BTreeMap;

use glam::DVec2;
use strum::EnumCount;

use super::{
    Camera, Colour, Drawing, Layer, Lens, Look, Mark, Palette, RegionPainter, Subject,
    constants::{PEN_PER_RADIUS, WIDEST_COPY_EDGE},
    drawing::Polyline,
    seams,
    subject::Extras,
};
use crate::{
    Parking,
    geometry::{Curvature, Point},
    space::FLAT_LIMIT,
};

/// At most this many copies of the tile, and of discs, are drawn. The rest of the picture is a haze of the mean colour.
const MAX_TILES: f64 = 700.0;
const MAX_DISC_COPIES: f64 = 1_000_000.0;
/// Lines thin out in this many steps, so that those of one width can share a path.
const PEN_STEPS: f64 = 32.0;
/// The layers are painted in this order. Its length is their number, so a new layer must be given a place.
const PAINT_ORDER: [Layer; Layer::COUNT] = [
    Layer::Regions,
    Layer::ExclusionDiscs,
    Layer::Discs,
    Layer::ExclusionCircles,
    Layer::Arcs,
    Layer::Copies,
    Layer::FineDiscs,
    Layer::Markers,
    Layer::Tile,
];

impl Palette {
    /// Returns the colour of the surface under the exclusion discs. Where those are hidden, it must differ from free
    /// space.
    pub fn underlay(&self, look: &Look) -> Colour {
        if look.shows(Layer::Regions) && look.shows(Layer::ExclusionDiscs) { self.free } else { self.bare }
    }

    /// Returns the mean colour of the first `shown` discs and the space around them, for where discs are smaller than a
    /// pixel.
    pub fn haze(&self, look: &Look, ground: Colour, parking: &Parking, shown: usize) -> Colour {
        let density = parking.covered(shown);
        let hue = if shown == 0 { 0 } else { Self::tone_of(parking, shown / 2) / Self::SHADES };
        let mut colour = ground;
        if look.shows(Layer::ExclusionDiscs) {
            let free = if density < FLAT_LIMIT { (1.0 - 4.0 * density * (1.0 - density * 0.9)).max(0.0) } else { 0.0 };
            colour = self
                .underlay(look)
                .under(self.exclusion)
                .under(self.exclusion.alpha(density.min(1.0)))
                .mix(ground, free);
        }
        if look.shows(Layer::Discs) { colour.mix(self.tone(hue * Self::SHADES), density.min(1.0)) } else { colour }
    }
}

/// Draws the veil that dims or hides the copies, and the outline of the central tile. The sphere has its graticule instead.
pub(crate) fn tile_marks(camera: &Camera, look: &Look, palette: &Palette, pen: f64) -> Vec<Mark> {
    if !camera.tile.has_edges() {
        return if look.shows(Layer::Tile) { graticule::marks(camera, palette, pen) } else { Vec::new() };
    }
    // A box has no copies to hide, and its discs may overhang.
    let alone = !look.shows(Layer::Copies) && camera.tile.has_seams();
    if !(alone || look.shows(Layer::Tile)) {
        return Vec::new();
    }
    // Close up, a dimmed half of the picture would only puzzle.
    let far_off = (2.0 - look.zoom / 4.0).clamp(0.0, 1.0);
    let dimming = if alone { 1.0 } else { 0.25 * far_off };
    let mut marks = Vec::new();
    if dimming > 0.0 && camera.tile.has_seams() {
        let mut copies = camera.outside_tile();
        if !alone {
            copies.extend(camera.beyond_walls(0.0).into_iter().map(|outline| outline.into_iter().rev().collect()));
        }
        marks.push(Mark::Fill(copies, palette.background.alpha(dimming)));
    }
    if look.shows(Layer::Tile) {
        marks.extend(seams::letters(camera, palette, pen));
        marks.extend(seams::lines(camera, look, palette, pen));
        marks.extend(seams::arrows(camera, look, palette, pen));
    } else {
        marks.push(Mark::Stroke(camera.tile_boundary(camera.view_from_world).lines(), palette.background, 1.6 * pen));
    }
    marks
}

/// Returns the width of a line at a view point. Lines thin out where the discs are small, as they do in the shader.
fn pen_at(subject: &Subject, camera: &Camera, p: Point) -> f64 {
    let disc_pixels = subject.parking.largest_tile_radius() * camera.scale * camera.projection.magnification(p).0;
    subject.pen.min(PEN_PER_RADIUS * disc_pixels)
}

/// Thins each line among some marks by as much as the pen thins out at the middle of that line.
pub(crate) fn thinned(subject: &Subject, camera: &Camera, marks: Vec<Mark>) -> Vec<Mark> {
    let steps_of = |line: &Polyline| {
        // Every projection is the same all round its middle.
        let chart = DVec2::X * line.get(line.len() / 2)?.distance(camera.middle) / camera.scale;
        let pen = pen_at(subject, camera, camera.projection.unproject(camera.tile.curvature, chart)?);
        Some((PEN_STEPS * pen / subject.pen).ceil() as u32)
    };
    let thin = |mark| {
        let Mark::Stroke(lines, colour, width) = mark else { return vec![mark] };
        let mut by_steps = BTreeMap::<_, Vec<_>>::new();
        for line in lines {
            by_steps.entry(steps_of(&line).unwrap_or(1)).or_default().push(line);
        }
        let stroke = |(steps, lines)| Mark::Stroke(lines, colour, width * f64::from(steps) / PEN_STEPS);
        by_steps.into_iter().map(stroke).collect()
    };
    marks.into_iter().flat_map(thin).collect()
}

pub(super) fn draw_map(subject: &Subject, extras: &Extras, drawing: &mut Drawing) {
    let Subject { parking, shown, survey, look, palette, pen } = *subject;
    let (space, radius) = (parking.space(), parking.largest_tile_radius());
    let camera = Camera::new(space, look, DVec2::ZERO, drawing.extent());
    let centres = &parking.points()[..shown];
    let tiles = (MAX_DISC_COPIES / shown as f64).clamp(6.0, MAX_TILES);
    // Fine discs and markers shrink with the smallest regions, and keep one size all over the picture.
    let thin =
        Subject { pen: pen.min(subject.probe().max(radius / 4.0) * camera.scale / 3.0).max(0.3 * pen), ..*subject };
    let painter = thin.region_painter(&camera, tiles);

    let range = visible_range(&camera, radius, tiles);
    let mut frames = camera.tiles(range, radius + subject.probe());
    let lacks_tiles = camera.keep_nearest(&mut frames, tiles);
    let beyond_walls = || Mark::Fill(camera.beyond_walls(0.0), palette.background);
    let margin = |colour| (subject.margin() > 0.0).then(|| Mark::Fill(camera.beyond_walls(subject.margin()), colour));
    let copies = |reach: f64| -> Vec<(usize, Point)> {
        let in_sight = camera.sight(reach, range);
        let all = frames.iter().flat_map(|&frame| centres.iter().map(move |&centre| frame * centre).enumerate());
        all.filter(|&(_, p)| in_sight(p) && !off_screen(&camera, p, reach)).collect()
    };
    let exclusions = |colour, is_outline: bool| {
        let circle = |(disc, p)| {
            camera.disc(p, subject.exclusion_radius(disc), colour, is_outline.then(|| pen_at(subject, &camera, p)))
        };
        copies(radius + subject.probe()).into_iter().map(circle).chain(margin(colour).filter(|_| !is_outline)).collect()
    };
    let disc = |(disc, p)| camera.disc(p, parking.tile_radius_of(disc), palette.disc(parking, disc), None);
    let ground = RegionPainter::ground(look, palette, survey);

    drawing.add(
        "surface",
        std::iter::once(Mark::Fill(
            vec![camera.rim_outline()],
            if shown == 0 { ground } else { palette.underlay(look) },
        ))
        .chain(margin(palette.underlay(look)))
        .collect(),
    );
    let painted = |paint: &dyn Fn(&RegionPainter) -> Vec<Mark>| painter.as_ref().map(paint).unwrap_or_default();
    let arcs = || {
        let arcs = subject.region_painter(&camera, tiles).map(|painter| painter.arcs());
        thinned(subject, &camera, arcs.unwrap_or_default())
    };
    let tile_copies = || {
        let width = |frame: &crate::geometry::Isometry| pen.min(WIDEST_COPY_EDGE * camera.pixels_at(frame.origin()));
        let edges = frames.iter().filter(|_| look.shows(Layer::Tile));
        // Each edge is drawn from both sides, so each stroke is fainter than the edge is to be.
        let mut marks: Vec<_> = edges
            .map(|frame| {
                Mark::Stroke(
                    camera.tile_boundary(*frame).lines(),
                    palette.tile_copy.alpha(1.0 - (1.0 - palette.tile_copy.opacity()).sqrt()),
                    width(frame),
                )
            })
            .collect();
        let haze = |drawn: Vec<Polyline>| {
            let holes = drawn.into_iter().map(|outline| outline.into_iter().rev().collect());
            Mark::Fill(holes.chain([camera.rim_outline()]).collect(), palette.haze(look, ground, parking, shown))
        };
        if lacks_tiles {
            let outlines =
                frames.iter().flat_map(|&frame| camera.outlines(camera.tile_boundary(frame), frame, &|_| false));
            marks.extend([haze(outlines.collect()), beyond_walls()]);
        } else if range < camera.horizon {
            marks.push(haze(vec![camera.ring(camera.projection.radius(space.curvature(), range))]));
        }
        marks
    };
    for layer in PAINT_ORDER {
        // The walls, the selection and the veil over the copies lie between the layers, and are always painted.
        if layer == Layer::Discs && camera.tile.has_walls() {
            drawing.add("beyond-walls", vec![beyond_walls()]);
        }
        if layer == Layer::Tile && look.selected.is_some() {
            drawing.add("selection", subject.selection_marks(&camera));
        }
        match layer {
            Layer::Tile => drawing.add("tile", tile_marks(&camera, look, palette, pen)),
            _ if !look.shows(layer) => {}
            Layer::Regions => drawing.add("regions", painted(&|painter| painter.fills(palette.underlay(look), false))),
            Layer::ExclusionDiscs => drawing.add("exclusion-discs", exclusions(palette.exclusion, false)),
            Layer::Discs => drawing.add("discs", copies(radius).into_iter().map(disc).collect()),
            Layer::ExclusionCircles => drawing.add("exclusion-circles", exclusions(palette.circle, true)),
            Layer::Arcs => drawing.add("arcs", arcs()),
            Layer::Copies => drawing.add("tile-copies", tile_copies()),
            Layer::FineDiscs => drawing.add("fine-discs", painted(&|painter| painter.covers())),
            Layer::Markers => drawing.add("markers", painted(&|painter| painter.markers(|_| true))),
        }
    }
    if let Some(overlay) = &extras.overlay {
        drawing.add("overlay", overlay(subject, &camera));
    }
    if look.walk.is_some() {
        drawing.add("walker", subject.walker_marks(&camera));
    }
}

/// Returns the distance out to which discs are drawn. In a disc model of the hyperbolic plane, that is until they are
/// well below a pixel.
fn visible_range(camera: &Camera, radius: f64, tiles: f64) -> f64 {
    let (k, range) = (camera.tile.curvature, camera.range(tiles));
    let large = |distance: &f64| radius * camera.pixels_at(k.polar(*distance, 0.0)) > 0.3;
    let first = camera.tile.circumradius + 1.5;
    let steps = (0..).map(|i| first + 0.1 * f64::from(i));
    if k == Curvature::Negative { steps.take_while(|&d| d < range).find(|d| !large(d)).unwrap_or(range) } else { range }
}

/// Says whether a small ball about a view point is clear of the picture's rectangle.
fn off_screen(camera: &Camera, p: Point, radius: f64) -> bool {
    let reach = 3.0 * radius * camera.scale * camera.projection.magnification(p).1;
    let (screen, seen) = camera.screen_from_view(p);
    seen && radius < 0.1 && ((screen - camera.middle).abs() - camera.size / 2.0).max_element() > reach
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Space,
        figure::{Colouring, Theme, draw_parking},
        geometry::Projection,
        parking::Recipe,
    };

    /// Checks the picture against the discs at every pixel of a grid that is well inside one kind of place.
    fn check(parking: &Parking, look: &Look) {
        let (space, palette) = (parking.space(), Theme::Dark.palette());
        let image = draw_parking(parking, parking.len(), look, Theme::Dark, [240, 200], &Default::default())
            .rasterise()
            .unwrap();
        let (camera, survey) = (Camera::new(space, look, DVec2::ZERO, DVec2::new(240.0, 200.0)), parking.survey());
        let expected = |screen: DVec2| {
            let tile = parking.tile();
            let p = tile.fold(camera.world_from_screen(screen).filter(|&p| p.z < 12.0 && tile.is_within_walls(p))?);
            let (disc, copy) = survey.free.neighbours.nearest(p)?;
            let distance = space.curvature().distance(p, copy * parking.points()[disc]);
            // A sliver of free space could pass between the points that are looked at.
            let pixels = camera.pixels_at(camera.view_from_world * camera.world_from_screen(screen)?);
            ((distance - survey.free.exclusion_radius(disc)).abs() * pixels > 0.3).then_some(())?;
            Some(match survey.region_at(p) {
                Some(region) => Some(palette.kind(survey.regions[region].kind())),
                None => (distance < parking.tile_radius_of(disc)).then(|| palette.disc(parking, disc)),
            })
        };
        let mut checked = 0;
        for (x, y) in (2..240).step_by(5).flat_map(|x| (2..200).step_by(5).map(move |y| (x, y))) {
            let screen = DVec2::new(f64::from(x), f64::from(y)) + 0.5;
            let Some(wanted) = expected(screen) else { continue };
            if (0..25).all(|i| {
                expected(screen + DVec2::new(f64::from(i % 5 - 2), f64::from(i / 5 - 2)) * 0.6) == Some(wanted)
            }) {
                let pixel = image.pixel(x, y).unwrap();
                let found = [pixel.red(), pixel.green(), pixel.blue()];
                // Excluded space has many shades, all nearer the exclusion colour than the ground.
                let right =
                    wanted.map_or(found[1] < 130, |colour| (0..3).all(|i| found[i].abs_diff(colour.0[i]) <= 12));
                assert!(right, "{space} {look:?} at {x},{y}: {found:?} for {wanted:?}");
                checked += 1;
            }
        }
        assert!(checked > 100, "{space} {look:?}");
    }

    #[test]
    fn pictures_agree_with_unequal_discs() {
        for space in Space::NAMED {
            let mixture = "1:1 0.4:1".parse().unwrap();
            let mut parking = Recipe { mixture, ..Recipe::new(space, space.inradius() / 4.0, 3) }.start().unwrap();
            parking.run_until(12, false).unwrap();
            let layers = [Layer::Discs, Layer::Regions, Layer::ExclusionDiscs, Layer::Copies].into();
            check(&parking, &Look { layers, ..Look::default() });
        }
    }

    #[test]
    fn pictures_agree_with_the_discs_in_every_projection() {
        for (space, projection) in Space::NAMED
            .into_iter()
            .flat_map(|space| Projection::ALL.map(|p| (space, p)))
            .chain(Space::sized().map(|space| (space, Projection::EqualArea)))
        {
            let mut parking = Parking::new(space, space.inradius() / 5.0, 3).unwrap();
            parking.run_until((0.55 * space.expected_discs(parking.radius())) as usize, false).unwrap();
            let layers = [Layer::Discs, Layer::ExclusionDiscs, Layer::Regions, Layer::Copies].into();
            let mut look = Look { projection, layers, colouring: Colouring::Kind, heading: 0.3, ..Look::default() };
            check(&parking, &look);
            if space.curvature() == Curvature::Positive {
                // A disc holds the point opposite the middle.
                look.centre = (-parking.points()[0]).to_array();
                check(&parking, &look);
            }
            let arc = parking.regions()[0].sewn.arcs[0];
            let on_arc = arc.frame * space.curvature().polar(arc.radius, (arc.from + arc.to) / 2.0);
            (look.centre, look.zoom) = (space.tile().fold(on_arc).to_array(), 1e8);
            check(&parking, &look);
        }
    }
}
