//! Setting the window up for the scenes of a lesson.

use super::{Desk, Tool};
use crate::lessons::{Lesson, Scene, Tab};

impl Desk<'_> {
    /// Sets the window up as a scene describes it.
    pub fn stage(&mut self, scene: &Scene) {
        let Some((parking, look)) = self.report(scene.look().and_then(|look| Ok((scene.parking()?, look)))) else {
            return;
        };
        self.show_whole(parking, false);
        (self.view.look, self.view.tool) = (look, Tool::Inspect);
        self.select_kind(scene.select);
        let run = &mut *self.run;
        (run.grain, run.speed) = (scene.grain, scene.speed.map_or(1.0, |speed| speed / 60.0));
        (run.pause_at_fine, run.pause_on_kind) = (scene.pause_at_fine, false);
        run.play(scene.play);
        self.finder.cancel();
        if let Some((statistics, plan)) =
            scene.statistics.as_ref().and_then(|statistics| Some((statistics, self.report(scene.plan(statistics))?)))
        {
            self.lab.start_for_lesson(statistics, plan);
        }
        let tab = scene.panel.or(scene.statistics.as_ref().map(|_| Tab::Experiment));
        (self.panels.right, self.panels.tab) = (tab.is_some(), tab.unwrap_or_default());
    }

    pub fn open_lesson(&mut self, lesson: Lesson) {
        self.prefs.welcomed = true;
        self.panels.lesson = Some((lesson, 0));
        self.turn_to(0);
    }

    pub fn turn_to(&mut self, index: usize) {
        let Some((lesson, at)) = &mut self.panels.lesson else { return };
        let Some(scene) = lesson.scenes().nth(index).cloned() else { return };
        *at = index;
        (self.panels.left, self.panels.controls_over_lesson, self.panels.notice) = (true, false, None);
        self.stage(&scene);
    }

    /// Turns to the next or the previous scene. A built-in lesson runs on into the one after it.
    pub fn turn(&mut self, forward: bool) {
        let Some((lesson, at)) = &self.panels.lesson else { return };
        match (forward, lesson.sequel()) {
            (true, Some(next)) if at + 1 == lesson.scenes().len() => self.open_lesson(next),
            (true, _) => self.turn_to(at + 1),
            (false, _) => self.turn_to(at.saturating_sub(1)),
        }
    }
}
