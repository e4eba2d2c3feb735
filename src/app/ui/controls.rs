//! The left panel: surface, disc size and process.

use std::f64::consts::{PI, SQRT_2};

use bevy_egui::egui::{self, Button, ComboBox, RichText, Slider, Ui};

use super::{
    colour,
    layers::layers_ui,
    widgets::{button, field, offer, section, space_list},
};
use crate::{
    Space,
    app::state::{Desk, MAX_DISCS},
    error::bad_input,
    parking::{Stage, Switch, fresh_seed},
    text::{counted, parse_number, significant},
};

pub(super) fn controls_ui(ui: &mut Ui, desk: &mut Desk) {
    surface_ui(ui, desk);
    size_ui(ui, desk);
    process_ui(ui, desk);
    layers_ui(ui, desk);
}

fn surface_ui(ui: &mut Ui, desk: &mut Desk) {
    section(ui, "Surface");
    let current = desk.run.parking().space();
    let mut picked = None;
    let width = ((ui.available_width() - 12.0) / 3.0).floor().max(10.0);
    ui.spacing_mut().button_padding.x = 5.0;
    // The columns are positive, zero and negative curvature.
    for row in 0..2 {
        ui.horizontal(|ui| {
            for space in Space::NAMED.into_iter().skip(row).step_by(2) {
                let name = space.to_string();
                let tile = Button::new(name[..1].to_uppercase() + &name[1..]).selected(space == current);
                if ui
                    .add_sized([width, 22.0], tile)
                    .on_hover_text(format!("{} (key {})", space.description(), space.index() + 1))
                    .clicked()
                {
                    picked = Some(space);
                }
            }
        });
    }
    let text = if Space::NAMED.contains(&current) { "More hyperbolic tilings".into() } else { current.description() };
    if let Some(space) = space_list(ui, "tilings", text, Space::all().skip(Space::NAMED.len()), current).or(picked) {
        desk.choose_space(space);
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

fn size_ui(ui: &mut Ui, desk: &mut Desk) {
    section(ui, "Disc size");
    let parking = desk.run.parking();
    let (space, radius, seed, mut ratio) =
        (parking.space(), parking.radius(), parking.seed(), parking.ratio().max(1.0));
    let mut typed = None;
    ui.horizontal(|ui| {
        let width = ((ui.available_width() - 118.0) / 2.0).max(20.0);
        ui.label("Ratio");
        let tip = "ε/ρ: the tile's inradius over the disc radius. Type a number, or the like of sqrt(2) or exp(3).";
        typed = field(ui, "ratio", significant(ratio, 5), width, tip)
            .map(|text| parse_number(&text).and_then(|ratio| space.radius_at(ratio)));
        ui.label("Radius");
        let tip = "ρ: the radius of a disc, measured along the surface. Type a number, or the like of pi/4.";
        typed =
            field(ui, "radius", significant(radius, 4), width, tip).map(|text| parse_number(&text)).or(typed.take());
    });
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    let most = (space.inradius() / space.radius_for(MAX_DISCS as f64)).floor();
    let slider = ui.add(
        Slider::new(&mut ratio, 1.0..=most).logarithmic(true).show_value(false).clamping(egui::SliderClamping::Edits),
    );
    let slider = slider.on_hover_text("Larger discs to the left, smaller to the right");
    // All the changes of one drag are undone together.
    let mid_drag = ui.data(|data| data.get_temp(slider.id)).unwrap_or(false);
    ui.data_mut(|data| {
        data.insert_temp(slider.id, slider.is_pointer_button_down_on() && (mid_drag || slider.changed()))
    });
    if slider.changed() {
        desk.restart_with(space, space.inradius() / ratio, seed, mid_drag);
    }
    ui.horizontal(|ui| {
        ComboBox::from_id_salt("presets").selected_text("Presets").width(84.0).show_ui(ui, |ui| {
            for (preset, name) in presets(space) {
                if ui.selectable_label((preset - ratio).abs() < 1e-12, name).clicked() {
                    typed = Some(space.radius_at(preset));
                }
            }
        });
        let about: f64 = significant(space.expected_discs(radius).round(), 2).parse().unwrap_or(1.0);
        ui.label(RichText::new(format!("about {}", counted(about as usize, "disc"))).weak());
    });
    if let Some(radius) = typed.and_then(|typed| desk.report(typed)) {
        desk.restart_with(space, radius, seed, false);
    }
    if let Some(warning) = space.self_overlap_warning(radius) {
        ui.label(RichText::new(format!("Note: {warning}.")).color(colour(desk.palette().bad)));
    }
}

fn process_ui(ui: &mut Ui, desk: &mut Desk) {
    section(ui, "Process");
    let (seed, switch) = (desk.run.parking().seed(), desk.run.parking().switch());
    ui.horizontal(|ui| {
        ui.label("Seed");
        let typed = field(
            ui,
            "seed",
            seed.to_string(),
            (ui.available_width() - 92.0).max(20.0),
            "The same seed gives the same discs",
        );
        let parsed = typed.map(|text| {
            text.trim().parse().map_err(|_| bad_input!("a seed is a whole number from 0 up, not '{text}'"))
        });
        let fresh = button(ui, true, "New seed", "Start another random run (N)").then(fresh_seed);
        if let Some(seed) = fresh.or(parsed.and_then(|parsed| desk.report(parsed))) {
            desk.restart(seed);
        }
    });
    ui.horizontal(|ui| {
        ui.label("n_coarse");
        let tip = "Rejections in a row that end the coarse stage. 0 starts in the fine stage, and auto is the fastest way. It changes the cost, never the law.";
        let mut wanted = field(ui, "n_coarse", switch.to_string(), (ui.available_width() - 118.0).max(20.0), tip).and_then(|text| desk.report(text.parse()));
        let mut never = switch == Switch::Never;
        if ui.checkbox(&mut never, "Never switch").on_hover_text("The naive method: only darts at the whole tile. It stalls.").changed() {
            wanted = Some(if never { Switch::Never } else { Switch::PAPER });
        }
        wanted.inspect(|&switch| desk.set_switch(switch));
    });
    let name =
        if desk.run.now().stage() == Stage::Fine { "Back to the coarse stage" } else { "Switch to the fine stage now" };
    let stage = Button::new(name).min_size(egui::vec2(ui.available_width(), 0.0));
    if offer(ui, !desk.is_complete(), stage).on_hover_text("Either stage gives the same law (W)").clicked() {
        desk.toggle_stage();
    }
}
