//! What an author's click on the picture comes to: a thing to tie words to, or the place of a label.

use std::ops::Range;

use bevy::{ecs::system::SystemParam, prelude::*};
use glam::DVec2;

use super::Authoring;
use crate::{
    app::features::{lessons::Teaching, notices::Notify, on_show::OnShowNow, selection::Hover, solid::SolidOnShow},
    figure::{Layer, Lens, Target},
    geometry::Point,
    lessons::{Change, Field, Label, Thing, reaches_edge},
};

/// A click within this many points of a label's dot, a disc's centre or an edge of the tile is on it.
const REACH: f64 = 9.0;
/// A label's words take up about this many points for each letter, and reach this far above its place.
const LETTER_WIDTH: f64 = 7.5;
const WORDS_TOP: f64 = 36.0;

/// What the next click on the picture is for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Aim {
    /// The click names the thing that these bytes of a field are tied to.
    Tie { field: Field, words: Range<usize> },
    /// The click places a label. A line and a circle take two clicks, of which `first` is the earlier.
    Label { shape: LabelShape, first: Option<Point> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelShape {
    Point,
    Line,
    Circle,
}

/// Tells that the picture was clicked while the editor had asked for a click.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) struct PictureClicked;

pub(super) fn point(
    _: On<PictureClicked>,
    mut authoring: ResMut<Authoring>,
    click: Click,
    teaching: Res<Teaching>,
    mut commands: Commands,
) {
    let Some(editor) = &mut authoring.editor else { return };
    match editor.aim.as_ref().and_then(|aim| click.outcome(aim, &teaching.draft_labels)) {
        Some(Outcome::Aim(aim)) => editor.aim = Some(aim),
        Some(Outcome::Change(change)) => _ = commands.report(editor.change(change)),
        None => {}
    }
}

/// What a click leads to.
enum Outcome {
    Change(Change),
    /// Another click is needed.
    Aim(Aim),
}

#[derive(SystemParam)]
pub(super) struct Click<'w> {
    now: OnShowNow<'w>,
    hover: Res<'w, Hover>,
    solid: Res<'w, SolidOnShow>,
}

impl Click<'_> {
    /// Works out what the click does for an aim. A click beside the surface does nothing.
    fn outcome(&self, aim: &Aim, labels: &[Label]) -> Option<Outcome> {
        let point = self.hover.point?;
        let (shape, first) = match aim.clone() {
            Aim::Tie { field, words } => {
                return Some(Outcome::Change(Change::Tie { field, words, thing: Some(self.thing_at(point, labels)) }));
            }
            Aim::Label { shape, first } => (shape, first),
        };
        let place = self.centre_near(point).unwrap_or(point);
        let (at, to, centre) = match (shape, first) {
            (LabelShape::Point, _) => (place, None, None),
            (_, None) => return Some(Outcome::Aim(Aim::Label { shape, first: Some(place) })),
            (LabelShape::Line, Some(first)) => (first, Some(place), None),
            (LabelShape::Circle, Some(first)) => (place, None, Some(first)),
        };
        let label = Label { text: String::new(), at, to, centre };
        let (space, zoom) = (self.now.timeline.parking().space(), self.now.view.look().zoom);
        Some(Outcome::Change(Change::AddLabel { label, space, zoom }))
    }

    /// Says whether something holds in any of the views on show.
    fn in_any_view(&self, holds: impl Fn(&dyn Lens) -> bool) -> bool {
        let view = &self.now.view;
        let on_map = view.panes()[0].is_some() && holds(&view.camera(self.now.timeline.parking().space()));
        on_map || self.solid.get().is_some_and(|solid| solid.view.lenses(&solid.tints).any(|lens| holds(&lens)))
    }

    /// Says whether the way on the screen from `place` to `point` is one that `is_near` accepts.
    fn is_seen_near(&self, point: Point, place: Point, is_near: impl Fn(DVec2) -> bool) -> bool {
        self.in_any_view(|lens| {
            lens.screen_from_world(point)
                .zip(lens.screen_from_world(place))
                .is_some_and(|(to, from)| is_near(to - from))
        })
    }

    /// Finds the centre of a disc that is so near the point as to be meant by it.
    fn centre_near(&self, point: Point) -> Option<Point> {
        let disc = self.hover.target?.disc()?;
        let (_, centre) = self.now.timeline.disc_at(point).filter(|found| found.0 == disc)?;
        self.is_seen_near(point, centre, |way| way.length() < REACH).then_some(centre)
    }

    fn is_on_label(&self, point: Point, Label { text, at, to, .. }: &Label) -> bool {
        let k = self.now.timeline.parking().space().curvature();
        let middle = to.and_then(|to| k.normalise(*at + to)).unwrap_or(*at);
        let half_width = REACH + LETTER_WIDTH * text.chars().count() as f64 / 2.0;
        let top = if text.is_empty() { REACH } else { WORDS_TOP };
        self.is_seen_near(point, middle, |way| way.x.abs() < half_width && (-top..REACH).contains(&way.y))
            || [Some(*at), *to]
                .into_iter()
                .flatten()
                .any(|end| self.is_seen_near(point, end, |way| way.length() < REACH))
    }

    /// Names the most particular thing at a point: a label, a disc, an edge of the tile, or what lies under them.
    fn thing_at(&self, point: Point, labels: &[Label]) -> Thing {
        let now = self.now.get();
        let is_on_edge = |lens: &dyn Lens| {
            let reach = REACH / lens.pixels_at(lens.view_from_world() * point);
            lens.screen_from_world(point).is_some() && reaches_edge(now.parking.tile(), point, reach)
        };
        if let Some(label) = labels.iter().rposition(|label| self.is_on_label(point, label)) {
            return Thing::Label(label);
        }
        match self.hover.target {
            Some(Target::Disc(disc)) => Thing::Disc(disc),
            _ if now.look.shows(Layer::Tile) && self.in_any_view(is_on_edge) => Thing::Layer(Layer::Tile),
            Some(target) => {
                let kind = now.survey.and_then(|survey| Some(survey.regions.get(target.region(survey)?)?.kind()));
                let is_one_of_several =
                    now.survey.is_some_and(|survey| survey.census.iter().filter(|&&count| count > 0).count() > 1);
                kind.filter(|_| is_one_of_several).map_or(Thing::Layer(Layer::Regions), Thing::Kind)
            }
            None => Thing::Layer(Layer::ExclusionDiscs),
        }
    }
}
