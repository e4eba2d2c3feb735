//! Marks for the step of the algorithm that was just taken. The dart and its target are the most visible of them.

use std::f64::consts::TAU;

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::bite::covered_angles;
use crate::{
    app::features::playback::{Move, Player, Step, Timeline},
    figure::{Colour, Layer, Lens, Mark, Subject, highlights, legend::Key},
    geometry::{Ball, Isometry, ORIGIN, Point},
    lessons::Grain,
    parking::{CoverPart, Event, Stage},
    regions::Sector,
};

/// How far the copies of the tile are faded while attempts are shown.
const DIMMING: f64 = 0.55;
const TILES: f64 = 8.0;
const SHAPES: usize = 1500;
/// A cross's arms are this share of the tile's inradius, so that hundreds do not bury a small picture. They are never
/// shorter or longer than these multiples of the pen's width.
const CROSS_SHARE: f64 = 0.02;
const CROSS_ARMS: [f64; 2] = [2.2, 4.5];

#[derive(Serialize, Deserialize)]
pub(super) enum StepOnShow {
    Nothing,
    /// When a run that goes by whole discs rests, only the newest disc is pointed out.
    Newest(usize),
    InDetail {
        stage: Stage,
        last: Option<Box<Move>>,
        /// These darts have missed in a row, and the oldest is first.
        misses: Vec<Point>,
    },
}

impl StepOnShow {
    pub fn of(timeline: &Timeline, player: &Player) -> Self {
        let last = timeline.last_move();
        if last.map_or(player.grain != Grain::Disc && !timeline.is_complete(), |_| !timeline.stepped_by_disc()) {
            let stage = last.map_or(timeline.now().stage(), |step| step.stage);
            return Self::InDetail { stage, last: last.copied().map(Box::new), misses: timeline.misses() };
        }
        let newest = timeline
            .shown()
            .checked_sub(1)
            .filter(|_| !player.is_busy() && last.is_some_and(Move::parks) && !timeline.is_complete());
        newest.map_or(Self::Nothing, Self::Newest)
    }

    pub fn keys(&self, subject: &Subject) -> Vec<Key> {
        let Self::InDetail { misses, .. } = self else { return Vec::new() };
        let has_own = !subject.look.shows(Layer::FineDiscs) || subject.is_full();
        let target = has_own.then(|| Key::line(subject.palette.fine_disc, "target"));
        target
            .into_iter()
            .chain((!misses.is_empty()).then(|| Key::line(subject.palette.bad, "dart that missed")))
            .collect()
    }

    pub fn marks(&self, subject: &Subject, lens: &dyn Lens) -> Vec<Mark> {
        let Subject { parking, palette, pen, .. } = *subject;
        let (stage, last, misses) = match self {
            Self::Nothing => return Vec::new(),
            &Self::Newest(disc) => {
                return vec![lens.disc(
                    lens.view_from_world() * parking.points()[disc],
                    parking.tile_radius_of(disc),
                    palette.text,
                    Some(2.0 * pen),
                )];
            }
            Self::InDetail { stage, last, misses } => (*stage, last, misses),
        };
        let mut marks = vec![Mark::Fill(lens.outside_tile(), palette.background.alpha(DIMMING))];
        // The coarse target is drawn only on the map, since round a glued solid it would fold up into scribble.
        let is_shown = stage == Stage::Coarse && !parking.sifts() && lens.tile().has_edges() && lens.is_map();
        if let Some(radius) = lens.tile().coarse_disc().filter(|_| is_shown) {
            marks.extend(round_target(subject, lens, Ball { centre: ORIGIN, radius }, 0.0));
        }
        let (space, [least, most]) = (parking.space(), CROSS_ARMS.map(|arm| arm * pen));
        let inradius = space.tile_length(space.inradius());
        for (&miss, age) in misses.iter().zip(1..) {
            let arm = (CROSS_SHARE * inradius * lens.pixels_at(lens.view_from_world() * miss)).max(least).min(most);
            let ink = palette.bad.alpha(0.3 + 0.7 * f64::from(age) / misses.len() as f64);
            marks.extend(lens.screen_from_world(miss).map(|at| cross(at, arm, ink)));
        }
        if let Some(step) = last {
            marks.extend(region_marks(subject, lens, step));
            marks.extend(dart_marks(subject, lens, step));
        }
        marks
    }
}

fn cross(at: DVec2, arm: f64, colour: Colour) -> Mark {
    let strokes = [DVec2::splat(arm), DVec2::new(arm, -arm)].map(|tip| vec![at - tip, at + tip]);
    Mark::Stroke(strokes.into(), colour, arm / 2.0)
}

fn round_target(subject: &Subject, lens: &dyn Lens, ball: Ball, opacity: f64) -> [Mark; 3] {
    let Subject { palette, pen, .. } = *subject;
    let paints = [
        (palette.fine_disc.alpha(opacity), None),
        (palette.halo, Some(4.8 * pen)),
        (palette.fine_disc, Some(2.8 * pen)),
    ];
    paints.map(|(colour, stroke)| lens.disc(lens.view_from_world() * ball.centre, ball.radius, colour, stroke))
}

/// A line from a candidate to each disc that blocks it, and a ring round that disc. All points are world points.
pub(crate) fn blame(subject: &Subject, lens: &dyn Lens, candidate: Point, blockers: &[(usize, Point)]) -> Vec<Mark> {
    let (view, ink, width) = (lens.view_from_world(), subject.palette.bad, 1.8 * subject.pen);
    let marks = |&(disc, blocker): &(usize, Point)| {
        let line = lens.path(&[view * candidate, view * blocker]).lines();
        [
            Mark::Stroke(line, ink, width),
            lens.disc(view * blocker, subject.parking.tile_radius_of(disc), ink, Some(width)),
        ]
    };
    blockers.iter().flat_map(marks).collect()
}

/// The dart, the disc that it would be, and what became of it.
fn dart_marks(subject: &Subject, lens: &dyn Lens, step: &Move) -> Vec<Mark> {
    let Some(dart) = step.candidate().filter(|_| matches!(step.step, Step::Draw | Step::Test)) else {
        return Vec::new();
    };
    let Subject { parking, palette, pen, .. } = *subject;
    let (view, folded) = (lens.view_from_world(), lens.tile().fold(dart));
    let radius = match subject.shown.checked_sub(1).filter(|_| step.parks()) {
        Some(disc) => parking.tile_radius_of(disc),
        None => parking.space().tile_length(parking.recipe().radius_of_size(step.size)),
    };
    let mut marks = Vec::new();
    let (ink, words) = match (step.event, step.step) {
        (Event::Outside(_), _) if parking.tile().has_walls() => (palette.bad, "too near the edge"),
        (Event::Outside(_), _) => (palette.bad, "outside the tile"),
        (Event::Missed(_), _) => (palette.bad, "missed the free space"),
        (Event::Blocked { disc, at, .. }, Step::Test) => {
            marks.extend(blame(subject, lens, dart, &[(disc, at)]));
            (palette.bad, "too near")
        }
        (Event::Parked(_), Step::Test) if folded != dart && lens.is_map() => {
            marks.push(Mark::Stroke(lens.path(&[view * dart, view * folded]).lines(), palette.good, 1.5 * pen));
            marks.push(lens.disc(view * folded, radius, palette.good, Some(2.6 * pen)));
            (palette.good, "parked, and folded into the tile")
        }
        (Event::Parked(_), Step::Test) => (palette.good, "parked"),
        _ => (palette.highlight, "dart"),
    };
    for (colour, width) in [(palette.halo, 5.6), (ink, 3.2)] {
        marks.push(lens.disc(view * dart, radius, colour, Some(width * pen)));
    }
    if let Some(at) = lens.screen_from_world(dart) {
        marks.extend(Mark::dot(at, 1.6 * pen, ink, palette.halo));
        let rise = (radius * lens.pixels_at(view * dart) + 18.0 * pen).min(120.0 * pen);
        marks.extend(Mark::caption(at - DVec2::Y * rise, words, 13.0 * pen, palette.text, palette.panel.alpha(0.92)));
    }
    marks
}

/// Marks what a step did to free space: the loops that it sewed, the targets that it made or chose, or the arcs that
/// its disc changed.
fn region_marks(subject: &Subject, lens: &dyn Lens, step: &Move) -> Vec<Mark> {
    let Some((survey, painter)) = subject.survey.zip(subject.region_painter(lens, TILES)) else { return Vec::new() };
    painter.allow(SHAPES);
    match (step.step, step.patch) {
        (Step::Sew, _) => {
            let outline =
                |(i, region)| Mark::Stroke(painter.outline(region), subject.palette.series(i), 3.5 * subject.pen);
            survey.regions.iter().enumerate().take(SHAPES).map(outline).collect()
        }
        (Step::Cover, _) => painter.covers(),
        (Step::Draw | Step::Test, Some(CoverPart::Disc(ball))) => round_target(subject, lens, ball, 0.25).into(),
        (Step::Draw | Step::Test, Some(CoverPart::Piece(sector))) => {
            highlights::target(subject, lens, &Sector { frame: lens.view_from_world() * sector.frame, ..sector }).into()
        }
        (Step::Arcs, _) => subject.shown.checked_sub(1).map_or_else(Vec::new, |disc| new_arcs(subject, lens, disc)),
        _ => Vec::new(),
    }
}

/// A new disc's circle, and the parts of its neighbours' circles that it has just covered.
fn new_arcs(subject: &Subject, lens: &dyn Lens, disc: usize) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    let (k, view, exclusion) = (lens.tile().curvature, lens.view_from_world(), subject.exclusion_radius(disc));
    let Some(survey) = subject.survey.filter(|_| exclusion < k.diameter()) else { return Vec::new() };
    let (frame, mut marks) = (survey.free.frame(disc), Vec::new());
    for (other, neighbour) in survey.neighbours_of(disc) {
        let rim = Ball { centre: neighbour, radius: subject.exclusion_radius(other) };
        let [from, to] = covered_angles(k, rim, Ball { centre: frame.origin(), radius: exclusion });
        let covered = lens.arc(view * Isometry::translation(k, neighbour), rim.radius, from, to);
        marks.push(Mark::Stroke(covered.lines(), palette.highlight, 2.0 * pen));
    }
    marks.push(Mark::Stroke(lens.arc(view * frame, exclusion, 0.0, TAU).lines(), palette.text, 1.5 * pen));
    marks.extend(highlights::boundary_arcs(subject, lens, disc, view * frame));
    marks
}
