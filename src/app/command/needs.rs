//! The rules for when a command is available.

use bevy::prelude::{Res, ResMut, Resource};

use crate::{
    Region,
    app::features::{
        authoring::Authoring,
        demonstrations::band_to_show,
        experiments::Experiments,
        history::History,
        layout::Layout,
        lessons::{Place, Teaching},
        on_show::OnShowNow,
        selection::selected_disc,
    },
    geometry::Curvature,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// Another disc fits.
    Room,
    /// Another disc fits, or the last one has steps left to show.
    Moves,
    Discs,
    /// Some move has been made.
    Past,
    LaterDiscs,
    SelectedDisc,
    SelectedRegion,
    /// The selected region has a closed path that cannot be shrunk, or more than one.
    Path,
    Paths,
    /// Some region is a strip, an annulus or a Möbius band that has a paper shape.
    Band,
    /// The tile has edges to glue.
    Edges,
    Walls,
    /// The tile has edges that are not glued yet.
    OpenEdges,
    Curvature,
    Sphere,
    Undo,
    Redo,
    Results,
    Charts,
    Lesson,
    /// The scene's question is open, and has choices.
    Choices,
    /// The scene has a try that can be performed.
    Try,
    /// The open lesson is not the preview of a draft.
    FinishedLesson,
    /// A lesson is open, or else a draft that has a scene.
    LessonOrDraft,
    /// The open draft has a scene.
    Scenes,
    Welcome,
    Presenting,
}

impl Need {
    /// Tells the user why a command is not available while this need is not met.
    pub fn lack(self) -> &'static str {
        match self {
            Self::Room | Self::Moves => "The parking is complete",
            Self::Discs => "There is no disc yet",
            Self::Past => "This is the start",
            Self::LaterDiscs => "Go back on the timeline first",
            Self::SelectedDisc => "Select a disc first",
            Self::SelectedRegion => "Select a region first",
            Self::Path => "Select a region that is not a polygon",
            Self::Paths => "Select a region with several holes or handles",
            Self::Band => "No region is a strip, an annulus or a Möbius band. The Regions tab can find one",
            Self::Edges => "This surface has no edges to glue",
            Self::Walls => "This surface has no walls",
            Self::OpenEdges => "The tile is glued up",
            Self::Curvature => "A flat surface is its own map",
            Self::Sphere => "Only a sphere can be the core of a cluster",
            Self::Undo => "There is nothing to undo",
            Self::Redo => "There is nothing to redo",
            Self::Results | Self::Charts => "Run an experiment first",
            Self::Lesson | Self::FinishedLesson | Self::LessonOrDraft => "No lesson is open",
            Self::Scenes => "Add a scene first",
            Self::Choices => "No question is open",
            Self::Try => "There is no try to perform",
            Self::Welcome => "The welcome is not on show",
            Self::Presenting => "This is not presentation mode",
        }
    }
}

/// The needs that are met now.
#[derive(Resource, Default)]
pub(crate) struct Situation(Vec<Need>);

impl Situation {
    pub fn meets(&self, need: Option<Need>) -> bool {
        need.is_none_or(|need| self.0.contains(&need))
    }
}

pub(super) fn assess(
    mut situation: ResMut<Situation>,
    now: OnShowNow,
    history: Res<History>,
    experiments: Res<Experiments>,
    (teaching, authoring): (Res<Teaching>, Res<Authoring>),
    layout: Res<Layout>,
) {
    let (OnShowNow { timeline, view, .. }, on_show) = (&now, now.get());
    let (space, region) = (timeline.parking().space(), on_show.selected_region());
    let paths = region.map_or(0, Region::circuit_count);
    let has_scenes = authoring.editor.as_ref().is_some_and(|editor| editor.scene().is_some());
    let needs = [
        (Need::Room, !timeline.is_complete()),
        (Need::Moves, !timeline.is_over()),
        (Need::Discs, timeline.shown() > 0),
        (Need::Past, timeline.shown() > 0 || timeline.last_move().is_some()),
        (Need::LaterDiscs, timeline.is_rewound()),
        (Need::SelectedDisc, selected_disc(view, timeline).is_some()),
        (Need::SelectedRegion, region.is_some()),
        (Need::Path, paths > 0),
        (Need::Paths, paths > 1),
        (Need::Band, on_show.survey.is_some_and(|survey| band_to_show(view.look(), survey).is_some())),
        (Need::Edges, timeline.parking().tile().has_seams()),
        (Need::Walls, space.inside().is_ok()),
        (Need::OpenEdges, view.look().solid.glued < 1.0 && timeline.parking().tile().has_seams()),
        (Need::Curvature, space.curvature() != Curvature::Flat),
        (Need::Sphere, space.is_sphere()),
        (Need::Undo, history.can_undo()),
        (Need::Redo, history.can_redo()),
        (Need::Results, !experiments.shown().results.tallies.is_empty()),
        (Need::Charts, !experiments.shown().charts.is_empty()),
        (Need::Lesson, teaching.place.is_some()),
        (Need::Try, teaching.place.as_ref().and_then(Place::scene).is_some_and(|scene| !scene.show_me.is_empty())),
        (Need::Choices, teaching.place.as_ref().is_some_and(|place| !place.open_choices().is_empty())),
        (Need::FinishedLesson, teaching.place.as_ref().is_some_and(|place| !place.lesson.is_draft)),
        (Need::LessonOrDraft, teaching.place.is_some() || has_scenes),
        (Need::Scenes, has_scenes),
        (Need::Welcome, layout.page.is_some()),
        (Need::Presenting, layout.presenting),
    ];
    situation.0 = needs.into_iter().filter_map(|(need, is_met)| is_met.then_some(need)).collect();
}
