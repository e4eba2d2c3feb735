//! The controls for the surface, the disc size and the process.

use std::f64::consts::{PI, SQRT_2};

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Atom, Button, ComboBox, Slider, SliderClamping, Ui, vec2};

use super::{
    capacity::Capacity,
    rectangle::RectangleChooser,
    sizes::{self, MixtureEditor},
    stages::stages_ui,
};
use crate::{
    Space,
    app::{
        features::{
            MAX_WINDOW_DISCS,
            extremes::{Extremes, ShowEnding},
            playback::Timeline,
            settings::Settings,
            setup::StartCommand,
            shaping::{ShapeCommand, ShownRectangle},
            view::View,
        },
        widgets::{Controls, field_row, fold, name_as, section},
    },
    lessons::Ending,
    text::{capitalised, significant},
};

/// The width of a field for a number, in points.
const FIELD: f32 = 96.0;

#[derive(SystemParam)]
pub(super) struct SetupPanel<'w, 's> {
    timeline: Res<'w, Timeline>,
    view: Res<'w, View>,
    settings: Res<'w, Settings>,
    extremes: Res<'w, Extremes>,
    chooser: Local<'s, RectangleChooser>,
    editor: Local<'s, MixtureEditor>,
    capacity: Local<'s, Capacity>,
    /// Whether the slider has changed the size since it was taken hold of.
    mid_drag: Local<'s, bool>,
}

impl SetupPanel<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        ui.spacing_mut().button_padding.x = 5.0;
        self.surface_ui(ui, controls);
        self.size_ui(ui, controls);
        ui.add_space(4.0);
        self.runs_ui(ui, controls);
        stages_ui(ui, &self.timeline, self.settings.palette(), controls);
        sizes::probe_ui(ui, &self.timeline, self.view.look(), controls);
        ui.add_space(8.0);
        fold(ui, "Unequal discs", |ui| self.editor.ui(ui, self.timeline.parking(), self.settings.palette(), controls));
        fold(ui, "More surfaces", |ui| self.more_surfaces_ui(ui, controls));
        fold(ui, "Exact values", |ui| self.exact_values_ui(ui, controls));
    }

    /// Offers a new random run, between the two extremes.
    fn runs_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        let (on_show, room) = (self.extremes.on_show(&self.timeline), ui.available_width() - 12.0);
        let button = |name, share: f32| {
            Button::new((Atom::grow(), name, Atom::grow()))
                .gap(0.0)
                .min_size(vec2((room * share).floor().max(10.0), 26.0))
        };
        let extreme = |ending: Ending| button(<&str>::from(ending), 0.27).selected(ending == on_show);
        ui.horizontal(|ui| {
            controls.custom(ui, extreme(Ending::Fewest), ShowEnding(Ending::Fewest));
            controls.custom(ui, button("New run", 0.46), StartCommand::NewSeed);
            controls.custom(ui, extreme(Ending::Most), ShowEnding(Ending::Most));
        });
    }

    fn surface_ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        section(ui, "Surface");
        let current = self.timeline.parking().space();
        let size = vec2(((ui.available_width() - 12.0) / 3.0).floor().max(10.0), 22.0);
        // The columns are positive, zero and negative curvature.
        for row in 0..2 {
            ui.horizontal(|ui| {
                for space in Space::NAMED.into_iter().skip(row).step_by(2) {
                    let name = capitalised(&space.to_string());
                    let button =
                        Button::new((Atom::grow(), name, Atom::grow())).selected(space.tiling() == current.tiling());
                    controls.custom(ui, button.gap(0.0).min_size(size), StartCommand::Space(space));
                }
            });
        }
        let button = Button::new((Atom::grow(), "Rectangle", Atom::grow())).selected(current.rectangle().is_some());
        controls.custom(ui, button.min_size(vec2(3.0 * size.x + 12.0, size.y)), ShapeCommand::Rectangle);
        ui.weak(current.description());
        if let Some(rectangle) = current.rectangle() {
            let seen = ShownRectangle { rectangle, is_turned: self.view.is_on_its_side() };
            self.chooser.ui(ui, seen, self.settings.palette(), controls);
        }
    }

    fn more_surfaces_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        for space in Space::tilings().skip(Space::NAMED.len()) {
            let name = space.description().replace(", glued into a pretzel with", ",");
            controls.option(ui, &name, space == self.timeline.parking().space(), StartCommand::Space(space));
        }
    }

    fn size_ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        section(ui, "Disc size");
        let parking = self.timeline.parking();
        let (space, recipe, mut ratio) = (parking.space(), parking.recipe(), parking.ratio().max(1.0));
        ui.spacing_mut().slider_width = ui.available_width().max(20.0);
        let [most, least] = recipe.radius_range(MAX_WINDOW_DISCS).map(|radius| (space.inradius() / radius).max(1.0));
        let slider = Slider::new(&mut ratio, least..=most.floor().max(least)).logarithmic(true).show_value(false);
        let slider = ui.add(slider.clamping(SliderClamping::Edits));
        name_as(&slider, "Disc size");
        if slider.changed() {
            controls.send(StartCommand::Slide { ratio, mid_drag: *self.mid_drag });
        }
        *self.mid_drag = slider.is_pointer_button_down_on() && (*self.mid_drag || slider.changed());
        slider.on_hover_text("Larger discs to the left, smaller to the right");
        self.capacity.ui(ui, recipe);
        if let Some(warning) = space.self_overlap_warning(recipe.largest()) {
            ui.colored_label(ui.visuals().error_fg_color, format!("Note: {warning}."));
        }
    }

    fn exact_values_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        let parking = self.timeline.parking();
        let (seed, tip) = (parking.seed().to_string(), "The same number gives the same discs");
        if let Some(text) = field_row(ui, "Run number (seed)", seed, FIELD, tip) {
            controls.send(StartCommand::Seed(text));
        }
        if parking.space().is_sphere() {
            let (radius, tip) = (significant(parking.space().units().length(), 9), "In any units, such as 6371");
            if let Some(text) = field_row(ui, "Sphere radius", radius, FIELD, tip) {
                controls.send(ShapeCommand::SphereRadius(text));
            }
        }
        let tip = "Measured along the surface. Type a number, or the like of pi/4.";
        if let Some(text) = field_row(ui, "Disc radius (ρ)", significant(parking.radius(), 5), FIELD, tip) {
            controls.send(StartCommand::Radius(text));
        }
        let tip = "Type a number, or the like of sqrt(2) or exp(3).";
        if let Some(text) = field_row(ui, "Ratio (ε/ρ)", significant(parking.ratio(), 5), FIELD, tip) {
            controls.send(StartCommand::Ratio(text));
        }
        ui.weak("The ratio is how many disc radii reach from the tile's centre to its edge (ε).");
        if parking.space().is_sphere() {
            let size_ratio =
                parking.space().size_ratio_at(parking.ratio()).map(|size_ratio| significant(size_ratio, 5));
            let tip = "The radius of a ball over that of the core that it sticks to, such as 2.45 or 1 + sqrt(2).";
            if let Some(text) = field_row(ui, "Size ratio", size_ratio.unwrap_or_default(), FIELD, tip) {
                controls.send(StartCommand::SizeRatio(text));
            }
        }
        let list = ComboBox::from_id_salt("presets").selected_text("Special ratios").width(ui.available_width());
        let list = list.show_ui(ui, |ui| {
            for (ratio, name) in presets(parking.space()) {
                let chosen = (ratio - parking.ratio()).abs() < 1e-12;
                controls.option(ui, name, chosen, StartCommand::Slide { ratio, mid_drag: false });
            }
        });
        name_as(&list.response, "Special ratios");
    }
}

/// The ratios at which something special happens.
fn presets(space: Space) -> Vec<(f64, &'static str)> {
    let special: &[(f64, &str)] = match space {
        _ if space.is_sphere() => &[(2.0, "2: two discs just fit"), (4.0, "4: always four")],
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
        _ => &[(2.0, "2: exclusion circles span the tile")],
    };
    let paper = [
        (crate::maths::exp(1.5), "exp(1.5): strips and annuli"),
        (crate::maths::exp(2.0), "exp(2): a few dozen discs"),
        (crate::maths::exp(3.0), "exp(3): the paper's smallest"),
    ];
    [&[(1.0, "1: the largest disc")], special, &paper].concat()
}
