//! Marks for the discs that are landing. The surface under them already shows each disc parked, so the marks put back
//! what was there before. The disc then grows from its dart, and a widening circle eats the free space that it takes.

use super::bite;
use crate::{
    app::features::playback::Landing,
    figure::{Colour, Layer, Lens, Mark, RegionPainter, Subject, Trace},
    geometry::{Ball, Isometry},
    regions::Survey,
};

/// The disc grows during the first of these parts of its landing, and its bite is eaten during the second.
const GROWING: [f64; 2] = [0.0, 0.4];
const EATING: [f64; 2] = [0.25, 1.0];
/// A bite has this share of its disc's colour.
const TINT: f64 = 0.45;
/// A disc lands in about this many copies of the tile, and only where its radius is at least `LEAST_RADIUS` pixels.
const TILES: f64 = 30.0;
const LEAST_RADIUS: f64 = 2.0;

/// Draws the landings. `survey` may lag behind the discs, and a disc that it lacks lands with no bite.
pub(crate) fn landing_marks(
    subject: &Subject,
    survey: Option<&Survey>,
    lens: &dyn Lens,
    landings: &[Landing],
) -> Vec<Mark> {
    let Subject { parking, look, palette, .. } = *subject;
    let (mut masks, mut bites, mut discs) = (Vec::new(), Vec::new(), Vec::new());
    for &Landing { disc, share, .. } in landings.iter().filter(|landing| landing.disc < subject.shown) {
        let (centre, radius) = (parking.points()[disc], parking.tile_radius_of(disc));
        let in_sight = lens.may_show(subject.exclusion_radius(disc), TILES);
        let mut copies = lens.copies(TILES, radius);
        copies.retain(|&copy| in_sight(copy * centre) && radius * lens.pixels_at(copy * centre) >= LEAST_RADIUS);
        if let Some(survey) = survey.filter(|survey| disc < survey.free.len() && shows_free_space(subject)) {
            bites.extend(bite_marks(subject, survey, lens, &copies, disc, part_done(share, EATING)));
        }
        if !look.shows(Layer::Discs) {
            continue;
        }
        let (colour, grown) = (palette.disc(parking, disc), radius * part_done(share, GROWING));
        for centre in copies.iter().map(|&copy| copy * centre) {
            // The solid is shaded, so a flat mask would stand out on it.
            if lens.is_map() {
                masks.push(lens.disc(
                    centre,
                    radius + lens.pixels_at(centre).recip(),
                    ground_under_disc(subject),
                    None,
                ));
                discs.push(lens.disc(centre, grown, colour, None));
            } else {
                discs.push(lens.disc(centre, grown, palette.text.alpha(1.0 - share), Some(2.0 * subject.pen)));
            }
        }
    }
    [masks, bites, discs].concat()
}

/// Returns how much of one part of a landing is done, when `share` of the whole is. The part slows towards its end.
fn part_done(share: f64, [start, end]: [f64; 2]) -> f64 {
    let left = 1.0 - ((share - start) / (end - start)).clamp(0.0, 1.0);
    1.0 - left * left
}

fn shows_free_space(subject: &Subject) -> bool {
    subject.marks_layer(Layer::Regions) || subject.marks_layer(Layer::ExclusionDiscs)
}

/// Returns the colour that the map would have in a disc's place without the disc.
fn ground_under_disc(subject: &Subject) -> Colour {
    let Subject { look, palette, .. } = *subject;
    let ground = palette.underlay(look);
    // Wherever the bite does not lie over it, the ground is in this disc's exclusion disc and in an earlier one.
    if look.shows(Layer::ExclusionDiscs) { ground.under(palette.exclusion).under(palette.exclusion) } else { ground }
}

/// Draws what is left of a disc's bite when a circle has eaten the share `eaten` of the way to its rim.
fn bite_marks(
    subject: &Subject,
    survey: &Survey,
    lens: &dyn Lens,
    copies: &[Isometry],
    disc: usize,
    eaten: f64,
) -> Vec<Mark> {
    let Subject { parking, look, palette, pen, .. } = *subject;
    let (tile, k) = (lens.tile(), lens.tile().curvature);
    let exclusion = |(disc, centre)| Ball { centre, radius: subject.exclusion_radius(disc) };
    let own = exclusion((disc, parking.points()[disc]));
    if own.radius >= k.diameter() {
        return Vec::new();
    }
    let earlier = survey.neighbours_of(disc).into_iter().filter(|&(other, _)| other < disc).map(exclusion);
    let others: Vec<_> = earlier.chain((eaten > 0.0).then_some(Ball { radius: eaten * own.radius, ..own })).collect();
    let (arcs, frame) = (bite::boundary(k, own, &others), Isometry::translation(k, own.centre));
    let (mut outlines, mut edges) = (Vec::new(), Vec::new());
    for &copy in copies.iter().filter(|_| !arcs.is_empty()) {
        // The outline goes from the centre to each arc and back. The ways out and back cancel, so no order is needed.
        let (mut outline, hub) = (Trace::default(), lens.screen_from_view(copy * own.centre));
        for arc in &arcs {
            let mut edge = Trace::default();
            lens.follow(&mut edge, arc.from, arc.to, &|angle| {
                copy * tile.keep_off_walls(arc.at(angle), subject.margin())
            });
            edges.extend(edge.lines());
            outline.0.extend(std::iter::once(hub).chain(edge.0));
        }
        outlines.extend(lens.outlines(outline, copy * frame, &|p| bite::holds(k, own, &others, frame * p)));
    }
    let colour = palette.disc(parking, disc);
    let fill = RegionPainter::ground(look, palette, Some(survey)).mix(colour, TINT);
    vec![Mark::Fill(outlines, fill), Mark::Stroke(edges, colour, 1.6 * pen)]
}
