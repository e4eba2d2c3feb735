//! Marks for the step of the algorithm that was just taken.

use std::f64::consts::TAU;

use glam::DVec2;

use super::{Picture, SHAPES, hovering::blame};
use crate::{
    app::features::playback::{Move, Player, Step},
    figure::{Colour, Lens, Mark, highlights::boundary_arcs},
    geometry::{ORIGIN, Point},
    lessons::Grain,
    parking::{Event, Patch, Stage},
};

/// Below this many discs a second, the eye can follow the newest.
const FOLLOWABLE_DISCS: f64 = 12.0;

pub(super) fn marks(picture: &Picture, player: &Player, lens: &dyn Lens) -> Vec<Mark> {
    let (palette, parking, mut marks) = (picture.palette(), picture.timeline.parking(), Vec::new());
    let view = |p: Point| lens.view_from_world() * p;
    let (radius, tile) = (parking.radius(), lens.tile());
    let last = picture.timeline.last_move();
    let in_detail = last.map_or(player.grain != Grain::Disc, |_| !picture.timeline.stepped_by_disc());
    let stage = last.map_or(picture.timeline.now().stage(), |step| step.stage);
    if in_detail && stage == Stage::Coarse && !parking.sifts() && !tile.edges.is_empty() {
        let width = if last.is_some_and(|step| step.step == Step::Draw) { 2.6 } else { 1.5 };
        marks.push(lens.disc(view(ORIGIN), tile.circumradius, palette.fine_disc, Some(width)));
    }
    let Some(step) = last else { return marks };
    if !in_detail {
        // One disc at a time, all there is to point out is the newest, and only if there is time to see it.
        let lingers = !player.is_busy() || player.speed.rate() < FOLLOWABLE_DISCS;
        let newest =
            picture.timeline.centres().last().filter(|_| lingers && step.parks() && !picture.timeline.is_complete());
        marks.extend(newest.map(|&centre| lens.disc(view(centre), radius, palette.text, Some(2.0))));
        return marks;
    }

    let count = picture.timeline.misses().len() as f64;
    for (miss, age) in picture.timeline.misses().zip(1..) {
        marks.extend(
            lens.screen_from_world(miss)
                .map(|at| cross(at, 3.5, palette.bad.alpha(0.15 + 0.75 * f64::from(age) / count))),
        );
    }
    region_marks(picture, lens, step, &mut marks);
    let Some(candidate) = step.candidate().filter(|_| matches!(step.step, Step::Draw | Step::Test)) else {
        return marks;
    };
    let place = lens.screen_from_world(candidate);
    let mut label = |text: &str| {
        let at = place.map(|at| at - DVec2::Y * (radius * lens.pixels_at(view(candidate)) + 16.0).min(120.0));
        let size = DVec2::new(7.2 * text.len() as f64 + 12.0, 20.0);
        marks.extend(at.into_iter().flat_map(|at| {
            [
                Mark::rectangle(at - size / 2.0, size, palette.panel.alpha(0.92)),
                Mark::text(at, text, 13.0, palette.text, 0.5),
            ]
        }));
    };
    let colour = match (step.event, step.step) {
        (Event::Outside(_), _) => {
            label("outside the tile");
            palette.bad
        }
        (Event::Missed(_), _) => {
            label("not in its region");
            palette.bad
        }
        (Event::Blocked { site, .. }, Step::Test) => {
            marks.extend(blame(lens, candidate, &[parking.grid().site(site).1], radius, palette));
            palette.bad
        }
        (Event::Parked(_), Step::Test) => {
            let folded = tile.fold(candidate);
            if folded != candidate {
                label("folded into the tile");
                marks.push(Mark::Stroke(lens.path(&[view(candidate), view(folded)]).lines(), palette.good, 1.5));
                marks.push(lens.disc(view(folded), radius, palette.good, Some(2.6)));
            }
            palette.good
        }
        _ => palette.highlight,
    };
    marks.extend(
        [(palette.halo, 4.2), (colour, 2.2)]
            .map(|(colour, width)| lens.disc(view(candidate), radius, colour, Some(width))),
    );
    marks.extend(place.into_iter().flat_map(|at| Mark::dot(at, 1.0, colour, palette.halo)));
    marks
}

fn cross(at: DVec2, size: f64, colour: Colour) -> Mark {
    Mark::Stroke(
        [DVec2::new(size, size), DVec2::new(size, -size)].map(|arm| vec![at - arm, at + arm]).into(),
        colour,
        1.8,
    )
}

/// The loops, the covers, the cover that was chosen, or the arcs that the new disc changed.
fn region_marks(picture: &Picture, lens: &dyn Lens, step: &Move, marks: &mut Vec<Mark>) {
    let palette = picture.palette();
    let (Some(survey), Some(painter)) = (picture.survey(), picture.region_painter(lens)) else {
        return;
    };
    let (view, exclusion) = (lens.view_from_world(), survey.free.exclusion.radius);
    match (step.step, step.patch) {
        (Step::Sew, _) => {
            for (i, region) in survey.regions.iter().enumerate().take(SHAPES) {
                marks.push(Mark::Stroke(painter.outline(region), palette.series(i), 3.5));
            }
        }
        (Step::Cover, _) => marks.extend(painter.covers()),
        (Step::Draw | Step::Test, Some(Patch::Disc(ball))) => {
            let centre = view * ball.centre;
            marks.extend(
                [(palette.fine_disc.alpha(0.25), None), (palette.fine_disc, Some(3.0))]
                    .map(|(colour, stroke)| lens.disc(centre, ball.radius, colour, stroke)),
            );
        }
        (Step::Draw | Step::Test, Some(Patch::Piece(sector))) => {
            let sector = crate::regions::Sector { frame: view * sector.frame, ..sector };
            marks.push(Mark::Fill(lens.fan_fill(&sector, &|_| sector.outer), palette.fine_disc.alpha(0.25)));
            marks.push(Mark::Stroke(lens.fan(&sector, &|_| sector.outer).lines(), palette.fine_disc, 2.5));
        }
        (Step::Arcs, _) => {
            let Some(disc) =
                picture.timeline.shown().checked_sub(1).filter(|_| exclusion < lens.tile().curvature.diameter())
            else {
                return;
            };
            let (k, frame) = (lens.tile().curvature, survey.free.frame(disc));
            // The parts of its neighbours' circles that it has just covered.
            for (_, at) in survey.neighbours_of(disc) {
                let (theirs, half) =
                    (crate::geometry::Isometry::translation(k, at), k.distance(at, frame.origin()) / 2.0);
                let (towards, spread) = (
                    (theirs.inverse() * frame.origin()).truncate().to_angle(),
                    (k.cot(exclusion) / k.cot(half)).clamp(-1.0, 1.0).acos(),
                );
                marks.push(Mark::Stroke(
                    lens.arc(view * theirs, exclusion, towards - spread, towards + spread).lines(),
                    palette.highlight,
                    2.0,
                ));
            }
            marks.push(Mark::Stroke(lens.arc(view * frame, exclusion, 0.0, TAU).lines(), palette.text, 1.5));
            marks.extend(boundary_arcs(&picture.subject(), lens, disc, view * frame));
        }
        _ => {}
    }
}
