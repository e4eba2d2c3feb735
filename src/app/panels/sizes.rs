//! The controls for unequal discs and for the probe, and the tally of each size.

use bevy_egui::egui::{Align, Button, ComboBox, Grid, Layout, Response, RichText, Slider, SliderClamping, Ui};

use crate::{
    Parking,
    app::{
        features::{
            playback::{Surveyor, Timeline},
            setup::{StartCommand, mixtures},
            view::ViewCommand,
        },
        widgets::{Controls, colour, name_as, section, swatch},
    },
    figure::{Look, Palette},
    parking::{MAX_CONTRAST, MAX_SIZES, Mixture, Recipe, Size},
    text::{grouped, significant},
};

/// The probe's slider reaches this many times below the smallest disc, and above the largest.
const PROBE_BELOW: f64 = 10.0;
const PROBE_ABOVE: f64 = 4.0;
/// The slider snaps to a size of the mixture when it is within `SNAP` of it, as a share. A typed radius snaps within
/// `SNAP_TYPED`, so that the three digits shown give the exact size.
const SNAP: f64 = 0.04;
const SNAP_TYPED: f64 = 0.005;
/// The slider beside the Edit tool is this many points wide.
const NEXT_DISC_SLIDER: f32 = 110.0;
/// A drag changes a number by this share of itself for each point.
const DRAG_RATE: f64 = 0.005;
const SHARES: std::ops::RangeInclusive<f64> = 1e-3..=1e6;

pub(super) fn probe_ui(ui: &mut Ui, timeline: &Timeline, look: &Look, controls: &mut Controls) {
    section(ui, "Probe");
    // The numbers are above the slider, where its tooltip does not cover them.
    ui.horizontal(|ui| {
        ui.weak("Free for radius");
        probe_field_ui(ui, "Exact probe radius", timeline, controls);
        if look.probe.is_some() {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let reset = controls.custom(ui, Button::new("Reset").small(), ViewCommand::Probe(None));
                reset.on_hover_text("Back to the smallest size that is to come");
            });
        }
    });
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    probe_slider_ui(ui, "Probe radius", timeline, controls)
        .on_hover_text("Free space depends on the disc that asks. In Edit, a new disc has this radius too.");
}

/// Shows the size of the next disc that is parked by hand, which is the probe's.
pub(super) fn next_disc_ui(ui: &mut Ui, timeline: &Timeline, controls: &mut Controls) {
    ui.weak("Next disc's radius");
    ui.spacing_mut().slider_width = NEXT_DISC_SLIDER;
    probe_slider_ui(ui, "Next disc's radius", timeline, controls)
        .on_hover_text("Free space is shown for a disc of this size");
    probe_field_ui(ui, "Next disc's exact radius", timeline, controls);
}

fn probe_field_ui(ui: &mut Ui, name: &str, timeline: &Timeline, controls: &mut Controls) {
    let (recipe, mut probe) = (timeline.parking().recipe(), timeline.probe());
    let field = amount_ui(ui, name, &mut probe, 0.0..=recipe.space.inradius(), controls);
    if field.changed() {
        // A drag of the field does not snap, since its small steps would never get away from a size.
        controls.send(probe_command(&recipe, probe, if field.dragged() { 0.0 } else { SNAP_TYPED }));
    }
}

fn probe_slider_ui(ui: &mut Ui, name: &str, timeline: &Timeline, controls: &mut Controls) -> Response {
    let (recipe, mut probe) = (timeline.parking().recipe(), timeline.probe());
    let most = (PROBE_ABOVE * recipe.largest()).min(recipe.space.inradius());
    let slider = Slider::new(&mut probe, recipe.smallest() / PROBE_BELOW..=most).logarithmic(true).show_value(false);
    let slider = ui.add(slider.clamping(SliderClamping::Edits));
    name_as(&slider, name);
    if slider.changed() {
        // Keys do not snap, since they move the slider by less than the snap and would never get away from a size.
        let is_dragged = slider.is_pointer_button_down_on() || slider.drag_stopped();
        controls.send(probe_command(&recipe, probe, if is_dragged { SNAP } else { 0.0 }));
    }
    slider
}

/// Within a share `snap` of one of the mixture's sizes, the probe takes that size.
fn probe_command(recipe: &Recipe, probe: f64, snap: f64) -> ViewCommand {
    let is_near = |scale: &f64| (scale * recipe.radius / probe - 1.0).abs() < snap;
    let scale = recipe.mixture.sizes().iter().map(|size| size.scale).find(is_near).unwrap_or(probe / recipe.radius);
    ViewCommand::Probe(Some(scale).filter(|&scale| scale != recipe.mixture.scales()[0]))
}

#[derive(Default)]
pub(super) struct MixtureEditor {
    /// Whether the drag in hand has changed the mixture yet.
    mid_drag: bool,
}

impl MixtureEditor {
    pub fn ui(&mut self, ui: &mut Ui, parking: &Parking, palette: &Palette, controls: &mut Controls) {
        let current = parking.recipe().mixture;
        presets_ui(ui, current, controls);
        let (mut sizes, mut in_turn) = (current.sizes().to_vec(), current.in_turn);
        if sizes.len() > 1 {
            let table = Grid::new("sizes").num_columns(4).min_col_width(14.0);
            table.show(ui, |ui| table_ui(ui, &mut sizes, parking, palette, controls));
            ui.horizontal(|ui| {
                ui.radio_value(&mut in_turn, false, "Competing").on_hover_text("Each dart draws its size afresh");
                ui.radio_value(&mut in_turn, true, "In turn").on_hover_text("From the top, each until it fits nowhere");
            });
        }
        if ui.add_enabled(sizes.len() < MAX_SIZES, Button::new("Add a size")).clicked() {
            let [least, most] = current.scales();
            sizes.push(Size { scale: (least / 2.0).max(most / MAX_CONTRAST), share: 1.0 });
        }
        let edited = Mixture::new(&sizes, in_turn).ok().filter(|&edited| edited != current);
        if let Some(mixture) = edited {
            controls.send(StartCommand::Mix { mixture, mid_drag: self.mid_drag });
        }
        self.mid_drag = ui.ctx().dragged_id().is_some() && (self.mid_drag || edited.is_some());
    }
}

fn presets_ui(ui: &mut Ui, current: Mixture, controls: &mut Controls) {
    let name = mixtures().find(|&(_, mixture)| mixture == current).map_or("Your own mixture", |preset| preset.0);
    let list = ComboBox::from_id_salt("mixtures").selected_text(name).width(ui.available_width()).show_ui(ui, |ui| {
        for (name, mixture) in mixtures() {
            controls.option(ui, name, mixture == current, StartCommand::Mix { mixture, mid_drag: false });
        }
    });
    name_as(&list.response, "Mixture");
}

fn table_ui(ui: &mut Ui, sizes: &mut Vec<Size>, parking: &Parking, palette: &Palette, controls: &mut Controls) {
    let recipe = parking.recipe();
    ui.label("");
    ui.weak("Size").on_hover_text("Its radius, as a multiple of the disc size above");
    ui.weak("Share").on_hover_text("How often it is tried, beside the others");
    ui.end_row();
    let mut removed = None;
    for row in 0..sizes.len() {
        let others = || sizes.iter().enumerate().filter(|other| other.0 != row).map(|other| other.1.scale);
        let scales = others().fold(0.0, f64::max) / MAX_CONTRAST..=others().fold(f64::MAX, f64::min) * MAX_CONTRAST;
        swatch(ui, palette.size(parking, parking.class_of(recipe.radius_of_size(row))), false);
        amount_ui(ui, &format!("Size {}", row + 1), &mut sizes[row].scale, scales, controls);
        ui.add_enabled_ui(!recipe.mixture.in_turn, |ui| {
            amount_ui(ui, &format!("Share of size {}", row + 1), &mut sizes[row].share, SHARES, controls);
        });
        if ui.small_button("Remove").clicked() {
            removed = Some(row);
        }
        ui.end_row();
    }
    if let Some(row) = removed {
        sizes.remove(row);
    }
}

fn amount_ui(
    ui: &mut Ui,
    name: &str,
    value: &mut f64,
    range: std::ops::RangeInclusive<f64>,
    controls: &mut Controls,
) -> Response {
    let speed = *value * DRAG_RATE;
    controls.number(ui, name, value, |field| {
        let field = field.range(range).clamp_existing_to_range(false).speed(speed);
        field.custom_formatter(|value, _| significant(value, 3))
    })
}

/// Shows how many discs there are of each size, which size is being tried, and which fit nowhere.
pub(super) fn tally_ui(ui: &mut Ui, timeline: &Timeline, surveyor: &Surveyor, palette: &Palette) {
    let parking = timeline.parking();
    let attempt = timeline.last_move().filter(|step| step.candidate().is_some() && !timeline.stepped_by_disc());
    let tried = attempt.map(|step| parking.class_of(parking.recipe().radius_of_size(step.size)));
    let census = timeline.census();
    for (class, &radius) in parking.classes().iter().enumerate() {
        let has_room = surveyor.latest().and_then(|survey| survey.has_room_for(parking.space().tile_length(radius)));
        ui.horizontal(|ui| {
            swatch(ui, palette.size(parking, class), false);
            ui.label(format!("{} of radius {}", grouped(census.count(class)), significant(radius, 3)));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if tried == Some(class) {
                    ui.label(RichText::new("being tried").color(colour(palette.size(parking, class))).strong());
                }
                if has_room == Some(false) || (timeline.is_complete() && radius >= parking.recipe().smallest()) {
                    ui.weak("fits nowhere");
                }
            });
        });
    }
}
