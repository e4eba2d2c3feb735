//! Paints the solid a pixel at a time, with no GPU. `shaders/paint.wgsl` and `shaders/solid.wgsl` do the same in the
//! window, and a test holds the two to each other.

use glam::{DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};
use rayon::prelude::*;
use resvg::tiny_skia::Pixmap;

use super::{
    SolidView, SurfaceLines, Tints,
    paint_balls::through_balls,
    surface_lines,
    view::{Hit, weights_at},
};
use crate::{
    figure::{Colour, Layer, Subject, constants::*, seams},
    geometry::Point,
    parking::Grid,
    space::{Edge, Reach},
};

/// A jet is a point, and how the point changes from one pixel to the next, across and down.
#[derive(Clone, Copy)]
struct Jet([DVec3; 3]);

/// This sums up what the discs near a pixel mean for it. Distances are in pixels, and negative inside.
struct DiscsAtPixel {
    /// On average `depth` exclusion discs lie over the pixel, and the share `past_circles` of it is clear of their
    /// circles.
    depth: f64,
    past_circles: f64,
    /// These are the distances to the nearest and the next nearest exclusion circle, and to the nearest rim of a disc.
    nearest: f64,
    second: f64,
    rim: f64,
    /// The discs' colours are added up here, each weighted by how much of the pixel it covers.
    discs: DVec4,
}

struct SolidPainter<'a> {
    subject: &'a Subject<'a>,
    view: &'a SolidView,
    tints: &'a Tints,
    grid: Grid,
    /// Each disc has here the chords of its radius and of its exclusion radius.
    chords: Vec<DVec2>,
    largest_chord: f64,
    haze: DVec3,
    lines: SurfaceLines,
}

pub(super) fn paint(subject: &Subject, view: &SolidView, tints: &Tints) -> Option<Pixmap> {
    let Subject { parking, palette, look, shown, .. } = *subject;
    let chord = |radius: f64| Reach::new(view.tile.curvature, radius).chord2.sqrt();
    let chords = |disc| DVec2::new(parking.tile_radius_of(disc), subject.exclusion_radius(disc)).map(chord);
    let haze = rgba(palette.haze(look, subject.hazy_ground(tints.ground.fill), parking, shown)).xyz();
    let painter = SolidPainter {
        subject,
        view,
        tints,
        grid: parking.grid(shown, look.probe_for(parking)),
        chords: (0..shown).map(chords).collect(),
        largest_chord: chord(subject.parking.largest_tile_radius()),
        haze,
        lines: surface_lines(subject),
    };
    let size = view.pane.size.as_uvec2();
    let mut image = Pixmap::new(size.x, size.y)?;
    image.data_mut().par_chunks_mut(4 * size.x as usize).enumerate().for_each(|(y, row)| {
        let mut hits = Vec::new();
        for (x, pixel) in row.chunks_exact_mut(4).enumerate() {
            let colour = painter.pixel(DVec2::new(x as f64, y as f64) + 0.5, &mut hits).extend(1.0);
            pixel.copy_from_slice(&colour.to_array().map(|part| (255.0 * part).round() as u8));
        }
    });
    Some(image)
}

pub(super) fn rgba(colour: Colour) -> DVec4 {
    DVec4::from_array(colour.0.map(f64::from)) / 255.0
}

fn over(under: DVec3, top: DVec4, coverage: f64) -> DVec3 {
    under.lerp(top.xyz(), top.w * coverage)
}

/// Returns the share of a pixel that a line of this width covers, at this distance.
fn line(distance: f64, width: f64) -> f64 {
    (width / 2.0 + 0.5 - distance.abs()).clamp(0.0, width.min(1.0))
}

pub(super) fn smoothstep(from: f64, to: f64, x: f64) -> f64 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl SolidPainter<'_> {
    fn pixel(&self, middle: DVec2, hits: &mut Vec<Hit>) -> DVec3 {
        let balls = self.view.balls.as_ref();
        let add_balls = |is_near, seen| balls.map_or(seen, |balls| through_balls(balls, middle, is_near, seen));
        let near = add_balls(true, DVec4::W);
        let mesh = if near.w > 0.0 { self.through_mesh(middle, hits) } else { DVec4::ZERO };
        let seen = add_balls(false, near.with_w(0.0) + mesh * near.w);
        seen.xyz() + rgba(self.subject.palette.background).xyz() * seen.w
    }

    /// Returns the colour that the mesh gives a pixel, and then the share of the light that it lets through.
    fn through_mesh(&self, middle: DVec2, hits: &mut Vec<Hit>) -> DVec4 {
        // Samples that meet the same triangle share its paint.
        let mut last: Option<(u32, DVec4)> = None;
        let sample = |i: usize| {
            hits.clear();
            hits.extend(self.view.hits(middle + DVec2::new(SAMPLES_X[i], SAMPLES_Y[i])));
            hits.sort_by(|a, b| b.depth.total_cmp(&a.depth));
            let (mut colour, mut light) = (DVec3::ZERO, 1.0);
            for (&hit, sheet) in hits.iter().zip(0..MAX_SHEETS) {
                let paint =
                    last.filter(|last| last.0 == hit.face).map_or_else(|| self.shade(hit, middle), |last| last.1);
                last = Some((hit.face, paint));
                let shadow = if self.view.lifted { 1.0 } else { SHADOW.powi(sheet as i32) };
                colour += paint.xyz() * shadow * paint.w * light;
                light *= 1.0 - paint.w;
                if light == 0.0 {
                    break;
                }
            }
            colour.extend(light)
        };
        let samples = SAMPLES_X.to_array().len();
        (0..samples).map(sample).sum::<DVec4>() / samples as f64
    }

    fn layer(&self, layer: Layer, colour: Colour) -> DVec4 {
        if self.subject.look.shows(layer) { rgba(colour) } else { DVec4::ZERO }
    }

    fn product(&self, a: DVec3, b: DVec3) -> f64 {
        a.xy().dot(b.xy()) + self.view.tile.curvature.k() * a.z * b.z
    }

    /// Returns the point of the tile and the normal that a triangle has at the middle of a pixel.
    fn interpolate(&self, hit: Hit, middle: DVec2) -> (Jet, DVec3) {
        let corners = self.view.corners(hit.face);
        let weights = |at| weights_at(corners.map(|corner| corner.screen.xy()), at);
        let blend =
            |values: [DVec3; 3], weights: DVec3| values[0] * weights.x + values[1] * weights.y + values[2] * weights.z;
        let here = if weights(middle).min_element() >= LEAST_WEIGHT { weights(middle) } else { hit.weights };
        let points = corners.map(|corner| corner.point);
        let p = blend(points, here);
        let k = self.view.tile.curvature.k();
        let square = |a: DVec3, b: DVec3| a.z * b.z + k * a.xy().dot(b.xy());
        let length = square(p, p).sqrt();
        let change = |step: DVec2| {
            let change = blend(points, weights(middle + step) - weights(middle));
            (change - p * square(p, change) / (length * length)) / length
        };
        let (folded, moved) = self.view.tile.fold_with(p / length);
        let jet = Jet([folded, moved * change(DVec2::X), moved * change(DVec2::Y)]);
        (jet, blend(corners.map(|corner| corner.normal), here).normalize_or(DVec3::Z))
    }

    fn look_at_discs(&self, Jet([p, across, down]): Jet, pen: f64) -> DiscsAtPixel {
        let Subject { parking, palette, .. } = *self.subject;
        let circle = self.layer(Layer::ExclusionCircles, palette.circle).w;
        let mut seen =
            DiscsAtPixel { depth: 0.0, past_circles: 1.0, nearest: FAR, second: FAR, rim: FAR, discs: DVec4::ZERO };
        for (disc, centre) in self.grid.sites_at(p).map(|site| self.grid.site(site)) {
            let offset = p - centre;
            let chord = self.product(offset, offset).max(TINY).sqrt();
            let slope = DVec2::new(self.product(offset, across), self.product(offset, down)).length().max(TINY) / chord;
            let distance = (chord - self.chords[disc]) / slope;
            let cover = (0.5 - distance).clamp(DVec2::ZERO, DVec2::ONE);
            seen.depth += cover.y;
            seen.past_circles *= 1.0 - circle * line(distance.y, pen);
            seen.second = seen.second.min(seen.nearest.max(distance.y));
            seen.nearest = seen.nearest.min(distance.y);
            seen.rim = seen.rim.min(distance.x.abs());
            if cover.x > 0.0 {
                seen.discs += self.layer(Layer::Discs, palette.disc(parking, disc)) * cover.x;
            }
        }
        // The margin along the walls counts as one more exclusion disc.
        let margin = self.subject.margin();
        let to_margin = |(_, wall): (usize, &Edge)| {
            -(wall.normal.dot(p) + margin)
                / DVec2::new(wall.normal.dot(across), wall.normal.dot(down)).length().max(TINY)
        };
        if let Some(distance) = self.view.tile.walls().filter(|_| margin > 0.0).map(to_margin).reduce(f64::min) {
            seen.depth += (0.5 - distance).clamp(0.0, 1.0);
            seen.second = seen.second.min(seen.nearest.max(distance));
            seen.nearest = seen.nearest.min(distance);
        }
        seen
    }

    /// Returns the colour of a triangle at a pixel, and its opacity.
    fn shade(&self, hit: Hit, middle: DVec2) -> DVec4 {
        let Subject { palette, look, .. } = *self.subject;
        let (jet, normal) = self.interpolate(hit, middle);
        let Jet([p, across, down]) = jet;
        let pixel_size = self.product(across, across).max(self.product(down, down)).max(TINY).sqrt();
        let disc_pixels = self.largest_chord / pixel_size;
        let pen = self.subject.pen.min(PEN_PER_RADIUS * disc_pixels);
        let mut seen = self.look_at_discs(jet, pen);
        seen.discs *= if self.view.balls.is_some() { DISCS_ON_CORE } else { 1.0 };
        let is_blank = self.view.faces[hit.face as usize][0] >= self.view.first_blank_vertex();
        let is_tinted = seen.nearest > -REGION_REACH * pen && !is_blank;
        let style = if is_tinted { self.tints.style_at(p) } else { self.tints.ground };

        let exclusion = self.layer(Layer::ExclusionDiscs, palette.exclusion);
        let clear = 1.0 - exclusion.w;
        let through = clear.powf(seen.depth.floor()) * (1.0 - exclusion.w * seen.depth.fract());
        let mut colour = rgba(style.fill).xyz().lerp(rgba(palette.underlay(look)).xyz(), seen.depth.min(1.0));
        colour = exclusion.xyz().lerp(colour, through);
        let on_disc = seen.discs.w.min(1.0);
        colour = colour * (1.0 - on_disc) + seen.discs.xyz() / seen.discs.w.max(1.0);
        colour = rgba(palette.circle).xyz().lerp(colour, seen.past_circles);
        let edge = if style.lifted {
            line(seen.nearest + BOLD_INSET * pen, BOLD_WIDTH * pen)
        } else {
            line(seen.nearest, ARC_WIDTH * pen) * smoothstep(TOUCHING_GAP, OPEN_GAP, seen.nearest + seen.second)
        };
        colour = over(colour, rgba(style.edge), edge);
        colour = self.haze.lerp(colour, smoothstep(HAZY_RADIUS, CLEAR_RADIUS, disc_pixels));
        let (ink, on_line) = self.lines(jet);
        colour = over(colour, ink, on_line);

        let free = 1.0 - seen.depth.min(1.0);
        let opacity = if self.view.lifted {
            if style.lifted { free.max(edge).max(FADED) } else { FADED }
        } else if self.view.see_through {
            let outline = line(seen.rim, RIM_WIDTH * pen) * on_disc;
            (CLEAR_SURFACE + (CLEAR_DISCS - CLEAR_SURFACE) * on_disc.max(free)).max(outline).max(ink.w * on_line)
        } else {
            1.0
        };
        let sheen = SHEEN.w * (1.0 - normal.z.abs()).max(0.0).powf(SHEEN_POWER);
        lit(colour, normal).lerp(SHEEN.xyz(), sheen).extend(opacity + (1.0 - opacity) * sheen)
    }

    /// Returns the colour of the nearest seam, or of the globe's graticule, and the share of the pixel that it covers.
    fn lines(&self, Jet([p, across, down]): Jet) -> (DVec4, f64) {
        let (tile, pen) = (&self.view.tile, self.subject.pen);
        let pixels_to = |side: DVec3, level: f64| {
            (side.dot(p) - level) / DVec2::new(side.dot(across), side.dot(down)).length().max(TINY)
        };
        let edges = tile.edges.iter().map(|edge| edge.normal).enumerate();
        // A rectangle may be stretched so far that its nearest edge is not the one that looks nearest.
        let nearness = |edge: DVec3| if tile.paving().is_some() { pixels_to(edge, 0.0) } else { edge.dot(p) };
        if let Some((number, edge)) = edges.max_by(|a, b| nearness(a.1).total_cmp(&nearness(b.1))) {
            let pair = if tile.paving().is_some() { number % 2 } else { seams::pair_facing(tile, p) };
            return (rgba(self.lines.colours[pair]), line(pixels_to(edge, 0.0), self.lines.seam_widths[pair] * pen));
        }
        let rounded = |angle: f64| (angle / GRATICULE_STEP).round() * GRATICULE_STEP;
        let meridian: Point = DVec2::from_angle(rounded(p.xy().to_angle())).perp().extend(0.0);
        let parallel = rounded(p.z.clamp(-POLAR_HEIGHT, POLAR_HEIGHT).asin()).sin();
        let distance = pixels_to(meridian, 0.0).abs().min(pixels_to(DVec3::Z, parallel).abs());
        (rgba(self.lines.colours[0]), line(distance, pen))
    }
}

/// Both sides of the surface are lit alike.
fn lit(colour: DVec3, normal: DVec3) -> DVec3 {
    let normal = normal * normal.z.signum();
    let gloss = GLOSS * normal.dot((LIGHT + DVec3::Z).normalize()).max(0.0).powf(SHININESS);
    (colour * (AMBIENT + DIFFUSE * normal.dot(LIGHT).max(0.0)) + gloss).min(DVec3::ONE)
}

#[cfg(test)]
mod tests {
    use std::{f64::consts::PI, sync::Arc};

    use super::*;
    use crate::{
        Parking, Space,
        checker::Checker,
        figure::{Colouring, Look, Pane, Panes, solid::Form},
    };

    #[test]
    fn free_space_is_painted_where_the_checker_finds_it() {
        // Further on, a Möbius band is seen edge on, where its discs are below a pixel and fade into a haze.
        let part_way = |space: Space| if space.rectangle().is_some() { 0.25 } else { 0.6 };
        for (space, glued) in Space::small_samples().flat_map(|space| [(space, 1.0), (space, part_way(space))]) {
            let mut parking = Parking::new(space, space.inradius() / 8.0, 1).unwrap();
            parking.run_until((0.4 * space.expected_discs(parking.radius())) as usize, false).unwrap();
            let mut look = Look { panes: Panes::Solid, layers: [Layer::Regions].into(), ..Look::default() };
            look.solid.glued = glued;
            look.colouring = Colouring::Plain;
            let survey = parking.survey();
            let subject = Subject::whole(&parking, &survey, &look);
            let pane = Pane { corner: DVec2::ZERO, size: DVec2::splat(300.0) };
            let (view, tints) =
                (SolidView::new(&subject, Arc::new(Form::of(&subject).solid(&subject)), pane), Tints::new(&subject));
            let image = paint(&subject, &view, &tints).unwrap();

            let checker = Checker::new(space);
            let is_free = checker.freedom(&parking);
            let wanted = |at: DVec2| view.pick(at, &tints).map(&is_free);
            let mut seen = [0; 2];
            for (x, y) in (0..300).step_by(4).flat_map(|x| (0..300).step_by(4).map(move |y| (x, y))) {
                let at = DVec2::new(x.into(), y.into()) + 0.5;
                // Rings round the pixel and within it, so that no sliver or speck of free space passes unseen.
                let ring = |radius: f64| (0..24).map(move |i| radius * DVec2::from_angle(f64::from(i) * PI / 12.0));
                let around = [1.5, 0.7, 0.35].into_iter().flat_map(ring).map(|offset| wanted(at + offset));
                if let Some(free) = wanted(at).filter(|&free| around.into_iter().all(|near| near == Some(free))) {
                    assert_eq!(image.pixel(x, y).unwrap().red() > 125, free, "{space} glued {glued} at {x},{y}");
                    seen[usize::from(free)] += 1;
                }
            }
            assert!(seen.iter().all(|&count| count > 30), "{space} {seen:?}");
        }
    }
}
