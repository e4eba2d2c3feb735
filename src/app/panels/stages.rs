//! The controls for the two stages: which one the run is in, and when the fine one begins.

use bevy_egui::egui::{Atom, Button, RichText, Ui, vec2};

use crate::{
    app::{
        features::{
            playback::{BOTH_STAGES, Timeline},
            setup::SteerCommand,
        },
        widgets::{Controls, colour, field_row, name_as, section},
    },
    figure::Palette,
    parking::{Stage, Switch},
    text::grouped,
};

/// The field for the misses is this many points wide, and the stages' buttons this many high.
const FIELD: f32 = 62.0;
const BUTTON_HEIGHT: f32 = 22.0;

/// These settings are offered by buttons, each with its tooltip.
const PRESETS: [(Switch, &str); 4] = [
    (Switch::After(0), "Every dart is aimed"),
    (BOTH_STAGES, "Both stages get a fair share of the discs"),
    (Switch::PAPER, "The paper's setting, which leaves only the last holes to aim at"),
    (Switch::Never, "The naive method: only darts at the whole tile. It stalls."),
];

pub(super) fn stages_ui(ui: &mut Ui, timeline: &Timeline, palette: &Palette, controls: &mut Controls) {
    section(ui, "Coarse and fine stage");
    ui.horizontal(|ui| present_stage_ui(ui, timeline, palette, controls));
    let switch = timeline.parking().switch();
    let tip = "This is n_coarse. It changes the cost, never the law. Type auto for the fastest way.";
    if let Some(text) = field_row(ui, "Aim after misses in a row", switch.to_string(), FIELD, tip) {
        controls.send(SteerCommand::Switch(text));
    }
    ui.horizontal(|ui| {
        for (preset, tip) in PRESETS {
            let name = match preset {
                Switch::After(0) => "At once".into(),
                Switch::After(misses) => grouped(misses),
                _ => "Never".into(),
            };
            let button = controls.choice(ui, &name, preset == switch, SteerCommand::Switch(preset.to_string()));
            if matches!(preset, Switch::After(1..)) {
                name_as(&button, &format!("Aim after {name} misses"));
            }
            button.on_hover_text(tip);
        }
    });
}

/// Shows a button for each stage, in the colour of its discs. Pressing the one that is not lit goes to that stage.
fn present_stage_ui(ui: &mut Ui, timeline: &Timeline, palette: &Palette, controls: &mut Controls) {
    let width = ((ui.available_width() - ui.spacing().item_spacing.x) / 2.0).floor().max(0.0);
    let is_aiming = timeline.now().stage() == Stage::Fine;
    for (stage, name) in [(Stage::Coarse, "Darts anywhere"), (Stage::Fine, "Aimed darts")] {
        let ink = colour(palette.stage_beside(timeline.parking(), stage));
        let button = |words: RichText| {
            Button::new((Atom::grow(), words, Atom::grow())).gap(0.0).min_size(vec2(width, BUTTON_HEIGHT))
        };
        if is_aiming == (stage == Stage::Fine) {
            let lit = button(RichText::new(name).color(colour(palette.panel))).selected(true).fill(ink);
            ui.add(lit).on_hover_text("The run is in this stage");
        } else {
            controls.custom(ui, button(RichText::new(name)).stroke((1.0, ink)), SteerCommand::ToggleStage);
        }
    }
}
