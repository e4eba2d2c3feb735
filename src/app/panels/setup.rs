//! The controls for the surface, the disc size and the process.

use std::f64::consts::{PI, SQRT_2};

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Atom, Button, ComboBox, Slider, SliderClamping, Ui, vec2};

use crate::{
    Space,
    app::{
        features::{
            MAX_DISCS,
            playback::Timeline,
            setup::{StartCommand, SteerCommand},
        },
        widgets::{Controls, field, name_as, section},
    },
    parking::{Stage, Switch},
    text::{capitalised, counted, significant},
};

#[derive(SystemParam)]
pub(super) struct SetupPanel<'w, 's> {
    timeline: Res<'w, Timeline>,
    /// Whether the slider has changed the size since it was taken hold of.
    mid_drag: Local<'s, bool>,
}

impl SetupPanel<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        ui.spacing_mut().button_padding.x = 5.0;
        self.surface_ui(ui, controls);
        self.size_ui(ui, controls);
        self.process_ui(ui, controls);
    }

    fn surface_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        section(ui, "Surface");
        let current = self.timeline.parking().space();
        let size = vec2(((ui.available_width() - 12.0) / 3.0).floor().max(10.0), 22.0);
        // The columns are positive, zero and negative curvature.
        for row in 0..2 {
            ui.horizontal(|ui| {
                for space in Space::NAMED.into_iter().skip(row).step_by(2) {
                    let name = capitalised(&space.to_string());
                    let button = Button::new((Atom::grow(), name, Atom::grow())).selected(space == current);
                    controls.custom(ui, button.gap(0.0).min_size(size), StartCommand::Space(space));
                }
            });
        }
        let more = "More hyperbolic tilings";
        let text = if Space::NAMED.contains(&current) { more.into() } else { current.description() };
        let list = ComboBox::from_id_salt(more).selected_text(text).width(ui.available_width()).show_ui(ui, |ui| {
            for space in Space::all().skip(Space::NAMED.len()) {
                controls.option(ui, &space.description(), space == current, StartCommand::Space(space));
            }
        });
        name_as(&list.response, more);
    }

    fn size_ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        section(ui, "Disc size");
        let parking = self.timeline.parking();
        let (space, radius, mut ratio) = (parking.space(), parking.radius(), parking.ratio().max(1.0));
        ui.horizontal(|ui| {
            let width = ((ui.available_width() - 118.0) / 2.0).max(20.0);
            ui.label("Ratio");
            let tip = "ε/ρ: the tile's inradius over the disc radius. Type a number, or the like of sqrt(2) or exp(3).";
            if let Some(text) = field(ui, "Ratio", significant(ratio, 5), width, tip) {
                controls.send(StartCommand::Ratio(text));
            }
            ui.label("Radius");
            let tip = "ρ: the radius of a disc, measured along the surface. Type a number, or the like of pi/4.";
            if let Some(text) = field(ui, "Radius", significant(radius, 4), width, tip) {
                controls.send(StartCommand::Radius(text));
            }
        });

        ui.spacing_mut().slider_width = ui.available_width().max(20.0);
        let most = (space.inradius() / space.radius_for(MAX_DISCS as f64)).floor();
        let slider = Slider::new(&mut ratio, 1.0..=most).logarithmic(true).show_value(false);
        let slider = ui.add(slider.clamping(SliderClamping::Edits));
        name_as(&slider, "Disc size");
        if slider.changed() {
            controls.send(StartCommand::Slide { ratio, mid_drag: *self.mid_drag });
        }
        *self.mid_drag = slider.is_pointer_button_down_on() && (*self.mid_drag || slider.changed());
        slider.on_hover_text("Larger discs to the left, smaller to the right");

        ui.horizontal(|ui| {
            let list = ComboBox::from_id_salt("presets").selected_text("Presets").width(84.0).show_ui(ui, |ui| {
                for (preset, name) in presets(space) {
                    let chosen = (preset - ratio).abs() < 1e-12;
                    controls.option(ui, name, chosen, StartCommand::Slide { ratio: preset, mid_drag: false });
                }
            });
            name_as(&list.response, "Presets");
            let about: f64 = significant(space.expected_discs(radius).round(), 2).parse().unwrap_or(1.0);
            ui.weak(format!("about {}", counted(about as usize, "disc")));
        });
        if let Some(warning) = space.self_overlap_warning(radius) {
            ui.colored_label(ui.visuals().error_fg_color, format!("Note: {warning}."));
        }
    }

    fn process_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        section(ui, "Process");
        let (seed, switch) = (self.timeline.parking().seed(), self.timeline.parking().switch());
        ui.horizontal(|ui| {
            ui.label("Seed");
            let width = (ui.available_width() - 92.0).max(20.0);
            if let Some(text) = field(ui, "Seed", seed.to_string(), width, "The same seed gives the same discs") {
                controls.send(StartCommand::Seed(text));
            }
            controls.button(ui, StartCommand::NewSeed);
        });
        ui.horizontal(|ui| {
            ui.label("n_coarse");
            let tip = "Rejections in a row that end the coarse stage. 0 starts in the fine stage, and auto is the \
                       fastest way. It changes the cost, never the law.";
            let width = (ui.available_width() - 118.0).max(20.0);
            if let Some(text) = field(ui, "n_coarse", switch.to_string(), width, tip) {
                controls.send(SteerCommand::Switch(text));
            }
            let mut never = switch == Switch::Never;
            let checkbox = ui.checkbox(&mut never, "Never switch");
            if checkbox.on_hover_text("The naive method: only darts at the whole tile. It stalls.").changed() {
                let wanted = if never { Switch::Never } else { Switch::PAPER };
                controls.send(SteerCommand::Switch(wanted.to_string()));
            }
        });
        let in_fine_stage = self.timeline.now().stage() == Stage::Fine;
        let name = if in_fine_stage { "Back to the coarse stage" } else { "Switch to the fine stage now" };
        controls.custom(ui, Button::new(name).min_size(vec2(ui.available_width(), 0.0)), SteerCommand::ToggleStage);
    }
}

/// The ratios at which something special happens.
fn presets(space: Space) -> Vec<(f64, &'static str)> {
    let special: &[(f64, &str)] = match space {
        Space::SPHERE => &[(2.0, "2: two discs just fit"), (4.0, "4: always four")],
        Space::PROJECTIVE => &[
            (2.0, "2: three discs just fit"),
            (2.3, "2.3: always three"),
            (PI / (1f64 / 3.0).acos(), "2.552: four just fit"),
        ],
        Space::SQUARE => &[
            (SQRT_2, "√2: two discs just fit"),
            (1.9, "1.9: always two"),
            (2.0, "2: nearly always four"),
            (2.2, "2.2: the dip in the mean"),
        ],
        Space::HEXAGON => {
            &[(3f64.sqrt(), "√3: three discs just fit"), (1.9, "1.9: always three"), (2.0, "2: four just fit")]
        }
        Space::OCTAGON => &[(1.6, "1.6: always two"), (2.0, "2: exclusion circles touch their copies")],
        _ => &[(2.0, "2: exclusion circles touch their copies")],
    };
    let paper = [
        (1.5f64.exp(), "exp(1.5): strips and annuli"),
        (2f64.exp(), "exp(2): a few dozen discs"),
        (3f64.exp(), "exp(3): the paper's smallest"),
    ];
    [&[(1.0, "1: the largest disc")], special, &paper].concat()
}
