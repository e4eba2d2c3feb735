//! The Steps tab: the algorithm in outline, with the present step lit and told.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Frame, Margin, ProgressBar, Ui, vec2};

use super::{narration::sentence, sizes};
use crate::{
    app::{
        features::{
            focus::Focus,
            layout::Layout,
            playback::{PlayCommand, Player, Step, Surveyor, Timeline},
            settings::Settings,
        },
        widgets::{Controls, card, colour, facts_ui, section},
    },
    lessons::{Grain, Readout},
    parking::{Stage, Switch},
    text::{grouped, significant},
};

const COARSE: [(Step, &str); 4] = [
    (Step::Draw, "Throw a dart at the whole tile"),
    (Step::Test, "Park a disc, unless one is in the way"),
    (Step::Arcs, "Update the edges of free space"),
    (Step::Exit, "Stop, start aiming, or go again"),
];

const FINE: [(Step, &str); 6] = [
    (Step::Sew, "Join those edges into regions"),
    (Step::Cover, "Put a target over each region"),
    (Step::Draw, "Pick a target by area; throw a dart"),
    (Step::Test, "If it hit the region, park a disc"),
    (Step::Arcs, "Update the edges of free space"),
    (Step::Exit, "Stop if no free space is left"),
];

#[derive(SystemParam)]
pub(super) struct StepsTab<'w> {
    timeline: Res<'w, Timeline>,
    player: Res<'w, Player>,
    surveyor: Res<'w, Surveyor>,
    layout: Res<'w, Layout>,
    settings: Res<'w, Settings>,
    focus: Res<'w, Focus>,
}

impl StepsTab<'_> {
    pub fn ui(&self, ui: &mut Ui, controls: &mut Controls) {
        if self.focus.shows(Readout::Steps) {
            self.outline_ui(ui, controls);
        }
        if self.focus.shows(Readout::Sizes) && self.timeline.parking().is_mixed() {
            section(ui, "Sizes");
            sizes::tally_ui(ui, &self.timeline, &self.surveyor, self.settings.palette());
        }
        if self.focus.shows(Readout::Effort) {
            self.effort_ui(ui);
        }
        if !self.layout.presenting && !self.focus.is_narrow {
            controls.checkbox(ui, self.player.pause_at_fine, PlayCommand::TogglePauseAtFine);
        }
    }

    fn outline_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        if self.timeline.parking().sifts() {
            ui.label(
                "On auto the engine takes a short cut: it throws darts at ever smaller squares, and drops those that \
                 a disc covers. To follow the paper's steps, aim after a number of misses.",
            );
        } else {
            section(ui, "Darts anywhere: the coarse stage");
            ui.scope(|ui| self.stage_ui(ui, Stage::Coarse, &COARSE));
            section(ui, "Aimed darts: the fine stage");
            ui.scope(|ui| self.stage_ui(ui, Stage::Fine, &FINE));
        }
        ui.add_space(4.0);
        card(self.settings.palette()).show(ui, |ui| {
            ui.set_min_size(vec2(ui.available_width(), 48.0));
            ui.label(sentence(&self.timeline, &self.surveyor, self.player.is_busy()));
        });
        if self.layout.presenting {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            for grain in [Grain::Step, Grain::Attempt, Grain::Disc] {
                controls.button(ui, PlayCommand::Step(grain));
            }
        });
    }

    fn stage_ui(&self, ui: &mut Ui, stage: Stage, steps: &[(Step, &str)]) {
        let palette = self.settings.palette();
        let last = self.timeline.last_move();
        let unlit = if self.timeline.now().stage() == stage { palette.text } else { palette.faint_text };
        ui.spacing_mut().item_spacing.y = 0.0;
        for (&(step, text), number) in steps.iter().zip(1..) {
            let lit = last.is_some_and(|last| last.stage == stage && last.step == step);
            let fill = palette.stage_beside(self.timeline.parking(), stage).alpha(f64::from(lit));
            Frame::new().fill(colour(fill)).corner_radius(5).inner_margin(Margin::symmetric(6, 2)).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.colored_label(colour(if lit { palette.panel } else { unlit }), format!("{number}   {text}"));
            });
        }
    }

    /// Shows the run of rejections, and the attempts made beside those that the naive method would need.
    fn effort_ui(&self, ui: &mut Ui) {
        let timeline = &*self.timeline;
        let (parking, now) = (timeline.parking(), timeline.now());
        let number = |count: f64| if count < 1e9 { grouped(count.round()) } else { significant(count, 2) };
        section(ui, "Effort");
        if let (Switch::After(limit), Stage::Coarse, false) = (parking.switch(), now.stage(), timeline.is_complete()) {
            let text = format!("{} of {} misses in a row", grouped(timeline.streak()), grouped(limit));
            ui.add(ProgressBar::new(timeline.streak() as f32 / limit.max(1) as f32).text(text).corner_radius(4));
        }
        let mut facts = Vec::new();
        if now.stage() == Stage::Fine {
            let (attempts, darts) = timeline.aiming_so_far();
            facts.push(("Aimed darts", number(attempts as f64), "Attempts in the fine stage"));
            let tip = "The attempts on the whole tile that the fine stage stood in for";
            facts.push(("Unaimed darts in their place", number(darts), tip));
        }
        let survey = self.surveyor.latest().filter(|_| !timeline.is_complete());
        if let Some((survey, smallest)) = survey.and_then(|survey| Some((survey, survey.regions.last()?))) {
            let darts = |area: f64| number(parking.space().area() / area);
            let tip = "On average: the tile's area over the free area";
            facts.push(("Unaimed darts for the next disc", darts(survey.free_area), tip));
            let tip = "On average: the tile's area over that hole's";
            facts.push(("… and for the smallest hole", darts(smallest.area()), tip));
        }
        if facts.is_empty() {
            facts.push(("Darts", number(now.attempts() as f64), "Points tried so far"));
        }
        facts_ui(ui, &facts);
    }
}
