//! Keeps the shapes that change far less often than the other marks, and leaves those of many regions to a job.

use bevy_egui::egui::{Painter, Shape};

use super::{PictureSources, shapes::shapes};
use crate::{
    app::features::{
        job::Job,
        lag::{Lag, Lagging},
        playback::{Revision, Step},
        solid::{Projected, SharedSubject},
        view::Viewport,
    },
    figure::{Look, Mark, Subject, Theme, solid::Falling},
};

/// Cached marks stay good for as long as all of these stay the same.
#[derive(Clone, PartialEq)]
struct CacheKey {
    discs: Revision,
    regions: Option<Revision>,
    is_tinted: bool,
    falling: Vec<Falling>,
    step: Option<Step>,
    look: Look,
    theme: Theme,
    viewport: Viewport,
}

#[derive(Default)]
pub(crate) struct ShapeCache {
    slow_marks: Lagging<CacheKey, Vec<Mark>>,
    /// The shapes are for this key, and were made from the job's marks if the flag says so.
    shapes: Option<((CacheKey, bool), Vec<Shape>)>,
}

impl ShapeCache {
    /// Paints the marks of the picture's subject, which may also depend on a step. Until a job has made those of many
    /// regions, the marks are those that the subject has while its regions are not known.
    pub(super) fn paint(
        &mut self,
        painter: &Painter,
        (picture, step): (&PictureSources, Option<Step>),
        lag: &mut Lag,
        marks: impl Fn(&Subject) -> Vec<Mark> + Clone + Send + 'static,
    ) {
        let PictureSources { timeline, surveyor, view, settings, solid } = picture;
        let key = CacheKey {
            discs: timeline.revision(),
            regions: surveyor.revision(),
            is_tinted: solid.get().is_some_and(Projected::has_regions),
            falling: solid.get().map_or(&[][..], Projected::falling).to_vec(),
            step,
            look: Look { walk: None, traced: view.look().traced.floor(), ..view.look().clone() },
            theme: settings.theme,
            viewport: view.viewport,
        };
        let subject = picture.subject();
        let is_slow = timeline.shows_many() && subject.survey.is_some();
        let start = || {
            let (shared, marks) = (SharedSubject::new(timeline, surveyor, view, settings), marks.clone());
            Job::start("Marking the regions", move |_| Ok(marks(&shared.get())))
        };
        let slow_marks = is_slow.then(|| self.slow_marks.get(&key, lag, start)).flatten();
        let quick_marks = || marks(&Subject { survey: subject.survey.filter(|_| !is_slow), ..subject });
        let key = (key, slow_marks.is_some());
        self.shapes.take_if(|(old, _)| *old != key);
        let make = || (key, shapes(painter, slow_marks.cloned().unwrap_or_else(quick_marks)));
        painter.extend(self.shapes.get_or_insert_with(make).1.iter().cloned());
    }
}
