//! The projection, and the switches for the layers, which are the legend too.

use bevy_egui::egui::{ComboBox, Ui};

use super::widgets::{section, swatch};
use crate::{
    app::state::Desk,
    figure::Layer,
    geometry::{Curvature, Projection},
    parking::Stage,
};

fn projection_name(projection: Projection, k: Curvature) -> &'static str {
    match (projection, k) {
        (Projection::Stereographic, Curvature::Negative) => "Stereographic (Poincaré disc)",
        (Projection::Gnomonic, Curvature::Negative) => "Gnomonic (Klein disc)",
        (Projection::Orthogonal, Curvature::Positive) => "Orthogonal (a globe)",
        _ => ["Stereographic", "Orthogonal", "Gnomonic", "Equal-area"][projection as usize],
    }
}

pub(super) fn layers_ui(ui: &mut Ui, desk: &mut Desk) {
    section(ui, "Picture");
    let (palette, k, look) = (desk.palette(), desk.run.parking().space().curvature(), &mut desk.view.look);
    let tips = ["Circles stay circles", "Seen from far above", "Geodesics are straight", "Areas are true"];
    let list = ComboBox::from_id_salt("projection")
        .selected_text(projection_name(look.projection, k))
        .width(ui.available_width());
    let list = list.show_ui(ui, |ui| {
        for (projection, tip) in Projection::ALL.into_iter().zip(tips) {
            ui.selectable_value(&mut look.projection, projection, projection_name(projection, k)).on_hover_text(tip);
        }
    });
    list.response.on_hover_text(if k == Curvature::Flat {
        "On a flat surface all four projections are the same"
    } else {
        "The map from the surface to the screen (P)"
    });

    let stages = [Stage::Coarse, Stage::Fine, Stage::Given].map(|stage| palette.stage(stage));
    let layers: [(Layer, &str, &[_], bool, &str); 9] = [
        (
            Layer::Discs,
            "Discs: coarse, fine, by hand",
            &stages,
            false,
            "The colour tells the stage. Shades only tell discs apart, and copies share theirs.",
        ),
        (
            Layer::ExclusionDiscs,
            "Exclusion discs",
            &[palette.free.under(palette.exclusion)],
            false,
            "Twice the radius of a disc: no other centre can go in one",
        ),
        (Layer::ExclusionCircles, "Exclusion circles", &[palette.circle], true, "The rims of the exclusion discs"),
        (
            Layer::Arcs,
            "Boundary arcs",
            &[palette.arc],
            true,
            "The parts of exclusion circles that border free space. With none left, the parking is complete.",
        ),
        (
            Layer::Regions,
            "Insertion regions",
            &[palette.free],
            false,
            "Free space: where the centre of another disc can still go",
        ),
        (
            Layer::Markers,
            "Rings round tiny regions",
            &[palette.marker],
            true,
            "So that the last holes are never invisible",
        ),
        (
            Layer::FineDiscs,
            "Fine discs and pieces",
            &[palette.fine_disc],
            true,
            "What the fine stage draws from: a disc round each polygon, and ring sectors over any other region",
        ),
        (Layer::Tile, "Tile edges", &[palette.tile], true, "Opposite edges are glued together"),
        (Layer::Copies, "Copies of the tile", &[], false, "Off: the tile alone"),
    ];
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().interact_size.y = 18.0;
    for (layer, name, colours, hollow, tip) in layers {
        ui.horizontal(|ui| {
            let mut on = look.shows(layer);
            ui.checkbox(&mut on, name).on_hover_text(tip);
            look.show(layer, on);
            ui.with_layout(bevy_egui::egui::Layout::right_to_left(bevy_egui::egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                colours.iter().rev().for_each(|&colour| swatch(ui, colour, hollow));
            });
        });
    }
}
