//! The projection, and the switches for the layers, with their colours.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Align, ComboBox, Layout, Ui};
use clap::ValueEnum;

use crate::{
    app::{
        features::{
            playback::Timeline,
            settings::{Settings, SettingsCommand},
            view::{View, ViewCommand},
        },
        widgets::{Controls, fold, name_as, swatch},
    },
    figure::{Colour, Layer, Palette},
    geometry::{Curvature, Projection},
    parking::Stage,
    text::capitalised,
};

#[derive(SystemParam)]
pub(super) struct LayersPanel<'w> {
    timeline: Res<'w, Timeline>,
    view: Res<'w, View>,
    settings: Res<'w, Settings>,
}

impl LayersPanel<'_> {
    pub fn ui(&self, ui: &mut Ui, controls: &mut Controls) {
        fold(ui, "Picture", |ui| self.picture_ui(ui, controls));
    }

    fn picture_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        self.projection_ui(ui, controls);
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 18.0;
        for &layer in Layer::value_variants() {
            let (colours, hollow) = swatches(layer, self.settings.palette());
            ui.horizontal(|ui| {
                controls.checkbox(ui, self.view.look().shows(layer), ViewCommand::toggle_layer(layer));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.spacing_mut().item_spacing.x = 2.0;
                    colours.iter().rev().for_each(|&colour| swatch(ui, colour, hollow));
                });
            });
        }
        controls.checkbox(ui, self.settings.legend, SettingsCommand::ToggleLegend);
    }

    fn projection_ui(&self, ui: &mut Ui, controls: &mut Controls) {
        let (k, current) = (self.timeline.parking().space().curvature(), self.view.look().projection);
        let list = ComboBox::from_id_salt("projection").selected_text(projection_name(current, k));
        let list = list.width(ui.available_width()).show_ui(ui, |ui| {
            for projection in Projection::ALL {
                let name = projection_name(projection, k);
                controls.option(ui, &name, projection == current, ViewCommand::projection(projection));
            }
        });
        name_as(&list.response, "Projection");
        list.response.on_hover_text(if k == Curvature::Flat {
            "On a flat surface all four projections are the same"
        } else {
            "The map from the surface to the screen"
        });
    }
}

fn projection_name(projection: Projection, k: Curvature) -> String {
    match (projection, k) {
        (Projection::Stereographic, Curvature::Negative) => "Stereographic (Poincaré disc)".into(),
        (Projection::Gnomonic, Curvature::Negative) => "Gnomonic (Klein disc)".into(),
        (Projection::Orthogonal, Curvature::Positive) => "Orthogonal (a globe)".into(),
        _ => capitalised(&projection.to_string()),
    }
}

/// Returns a layer's colours, and whether it is drawn as lines.
fn swatches(layer: Layer, palette: &Palette) -> (Vec<Colour>, bool) {
    match layer {
        Layer::Discs => ([Stage::Coarse, Stage::Fine, Stage::Given].map(|stage| palette.stage(stage)).into(), false),
        Layer::ExclusionDiscs => (vec![palette.free.under(palette.exclusion)], false),
        Layer::ExclusionCircles => (vec![palette.circle], true),
        Layer::Arcs => (vec![palette.arc], true),
        Layer::Regions => (vec![palette.free], false),
        Layer::Markers => (vec![palette.marker], true),
        Layer::FineDiscs => (vec![palette.fine_disc], true),
        Layer::Tile => (vec![palette.seam(0), palette.seam(1)], true),
        Layer::Copies => (vec![], false),
    }
}
