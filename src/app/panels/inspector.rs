//! The selected region or disc, in plain words and in figures.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Align, Layout, Response, RichText, Ui};

use crate::{
    Region, RegionKind, Space,
    app::{
        command::Command,
        features::{
            demonstrations::DemonstrateCommand,
            editing::EditCommand,
            playback::{Surveyor, Timeline},
            selection::{Hover, SelectCommand},
            settings::Settings,
            view::{View, ViewCommand},
        },
        widgets::{Controls, card, facts_ui, fold, name_as},
    },
    figure::{Layer, Panes, Target},
    regions::{MAX_ARCS, Survey, Verdict},
    solid::Paper,
    text::{capitalised, counted, grouped, significant},
};

#[derive(SystemParam)]
pub(super) struct Inspector<'w> {
    timeline: Res<'w, Timeline>,
    surveyor: Res<'w, Surveyor>,
    view: Res<'w, View>,
    hover: Res<'w, Hover>,
    settings: Res<'w, Settings>,
}

impl Inspector<'_> {
    pub fn ui(&self, ui: &mut Ui, controls: &mut Controls) {
        card(self.settings.palette()).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.spacing_mut().interact_size.y = 15.0;
            let mut targets = [self.view.look().selected, self.hover.target].into_iter().flatten();
            if !targets.any(|target| self.target_ui(ui, target, controls).is_some()) {
                ui.weak("Point at or click a disc or a region to read about it here.");
            }
        });
    }

    /// Describes a region or a disc. For a target that is no longer there, it shows nothing and returns `None`.
    fn target_ui(&self, ui: &mut Ui, target: Target, controls: &mut Controls) -> Option<()> {
        let survey = self.surveyor.current(&self.timeline)?;
        if let Some(index) = target.region(survey) {
            let region = &survey.regions[index];
            title_ui(ui, &capitalised(region.kind().name()), "Go to", SelectCommand::GoTo(index).into(), controls)
                .on_hover_text("Fly there and frame it");
            ui.label(description(region));
            if self.view.look().selected == Some(target) {
                self.demonstrations_ui(ui, survey, region, controls);
            }
            region_ui(ui, survey, region, self.timeline.parking().space());
            if !self.view.look().lifted && self.layer_ui(ui, Layer::FineDiscs, controls) {
                ui.weak(verdict(region));
            }
            topology_ui(ui, region);
        } else {
            let disc = target.disc().filter(|&disc| disc < self.timeline.shown())?;
            title_ui(ui, &format!("Disc {}", grouped(disc + 1)), "Remove", EditCommand::Remove(disc).into(), controls)
                .on_hover_text("Take it away; this can be undone");
            disc_ui(ui, &self.timeline, survey, disc);
            self.layer_ui(ui, Layer::ExclusionCircles, controls);
        }
        Some(())
    }

    /// Offers the layer with which a selection shows its details, and says whether it is on.
    fn layer_ui(&self, ui: &mut Ui, layer: Layer, controls: &mut Controls) -> bool {
        let is_on = self.view.look().shows(layer);
        let name = if layer == Layer::FineDiscs { "Show how it is aimed at" } else { "Show its circle and neighbours" };
        if ui.checkbox(&mut { is_on }, name).changed() {
            controls.send(ViewCommand::toggle_layer(layer));
        }
        is_on
    }

    fn demonstrations_ui(&self, ui: &mut Ui, survey: &Survey, region: &Region, controls: &mut Controls) {
        let look = self.view.look();
        ui.add_space(2.0);
        ui.horizontal_wrapped(|ui| {
            if look.panes != Panes::Region {
                controls.choice(ui, "Lift out", look.lifted, DemonstrateCommand::ToggleLift);
            }
            if Paper::suits(region) {
                controls.choice(ui, "Relax it", look.panes == Panes::Region, DemonstrateCommand::Relax);
            }
            if region.circuit_count() > 0 {
                controls.button(ui, DemonstrateCommand::Walk);
            }
        });
        if let Some(walk) = look.walk.filter(|_| region.circuit_count() > 1) {
            ui.horizontal(|ui| {
                name_as(&controls.named(ui, "←", DemonstrateCommand::PreviousPath), "Previous path");
                name_as(&controls.named(ui, "→", DemonstrateCommand::NextPath), "Next path");
                ui.label(format!("Path {} of {}", walk.path + 1, grouped(region.circuits(&survey.free).len())));
            });
        }
        ui.add_space(2.0);
    }
}

/// Shows a title with a button at its right, and returns the button's response.
fn title_ui(ui: &mut Ui, title: &str, action: &str, command: Command, controls: &mut Controls) -> Response {
    let row = ui.horizontal(|ui| {
        ui.label(RichText::new(title).size(16.0));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| controls.named(ui, action, command)).inner
    });
    row.inner
}

pub(super) fn chance(survey: &Survey, region: &Region) -> String {
    match 100.0 * region.area() / survey.free_area {
        percent if percent >= 1e-4 => format!("{}%", significant(percent, if percent < 0.01 { 1 } else { 3 })),
        _ => "<0.0001%".into(),
    }
}

fn description(region: &Region) -> String {
    let arcs = counted(region.arcs(), "arc");
    match region.kind() {
        _ if region.arcs() == 0 => "The whole surface: no disc has landed yet.".into(),
        RegionKind::Polygon if region.touches_walls() => {
            format!("One piece with no hole, between the wall and {arcs}.")
        }
        RegionKind::Polygon if region.arcs() == 1 => "A cap: one piece with no hole, inside a single circle.".into(),
        RegionKind::Polygon => format!("One piece with no hole, walled in by {arcs}."),
        RegionKind::Annulus => "A ring round an island of discs, with two boundary loops.".into(),
        RegionKind::Strip => {
            "A ring round the surface itself. Unrolled, it joins its own copies and runs on without end.".into()
        }
        RegionKind::Moebius => "A band with a single edge. Going round it once exchanges left and right.".into(),
        RegionKind::Other => {
            let rest = (2 - region.euler() - region.loops() as i64).max(0) as usize;
            let body = match rest {
                0 => "A sphere".into(),
                _ if region.is_orientable() => format!("A surface with {} and", counted(rest / 2, "handle")),
                1 => "A projective plane".to_owned(),
                _ => "A Klein bottle".to_owned(),
            };
            format!(
                "In shape: {}{} {} cut out.",
                body.replacen('A', "a", 1),
                if rest > 0 && region.is_orientable() { "" } else { " with" },
                counted(region.loops(), "hole")
            )
        }
    }
}

fn verdict(region: &Region) -> String {
    let why = match region.fine_disc.verdict {
        Verdict::Used => {
            return "Its target (the green fine disc) reaches its farthest corner, and holds it all.".into();
        }
        Verdict::Undefined if region.arcs() == 0 => return "The next dart is thrown at the whole tile.".into(),
        Verdict::Undefined => "It has no corners to build a round target from",
        Verdict::Endless if region.fine_disc.ball.is_none() => "It joins its own copies, so no round target holds it",
        Verdict::Endless => "The usual round target (red) fails: the region runs on out of it, into its own copies",
        Verdict::Escapes => "The usual round target (red) fails: the region reaches beyond its farthest corner",
        Verdict::Holed => "A round target is for a patch with no hole",
        Verdict::Wasteful => "It is so thin that nearly every dart at a round target would miss",
        Verdict::Intricate => &format!("With more than {MAX_ARCS} arcs, one round target would be slow to keep up"),
    };
    format!("{why}. So it is cut into pieces, each with a target like the green one.")
}

fn region_ui(ui: &mut Ui, survey: &Survey, region: &Region, space: Space) {
    let boundary = format!("{}, {}", counted(region.loops(), "loop"), counted(region.arcs(), "arc"));
    let mut facts = vec![
        ("Area", significant(region.area(), 9), "Exact but for rounding"),
        ("Chance of the next disc", chance(survey, region), "Its share of the free area"),
        ("Edge", boundary, "Walls are part of its loops. An uncut exclusion circle is one arc"),
    ];
    facts.extend(region.sewn.period().map(|(_, length)| {
        (
            "Repeats after",
            significant(length * space.units().length(), 5),
            "The length of the translation that maps it to itself",
        )
    }));
    facts_ui(ui, &facts);
}

fn topology_ui(ui: &mut Ui, region: &Region) {
    fold(ui, "Topology", |ui| {
        ui.weak(
            "Start from 1. Each hole or twist takes 1 off, and each handle 2. The result is Euler's characteristic.",
        );
        let sides = if region.is_orientable() { "two (orientable)" } else { "one (not orientable)" };
        let facts = [
            (
                "Euler characteristic (χ)",
                region.euler().to_string().replace('-', "−"),
                "A closed surface starts from 2",
            ),
            ("Sides", sides.into(), "Whether left and right can be told apart all over it"),
        ];
        facts_ui(ui, &facts);
    });
}

fn disc_ui(ui: &mut Ui, timeline: &Timeline, survey: &Survey, disc: usize) {
    let parking = timeline.parking();
    let (arrival, cell, neighbours) = (parking.arrivals()[disc], survey.free.cell(disc), survey.neighbours_of(disc));
    let free = cell.iter().map(|wedge| wedge.to - wedge.from).sum::<f64>() / std::f64::consts::TAU;
    let mut others: Vec<_> =
        neighbours.iter().map(|neighbour| neighbour.0 + 1).filter(|&other| other != disc + 1).collect();
    let own = neighbours.len() - others.len();
    others.sort_unstable();
    others.dedup();
    let centre = parking.centre(disc).to_array().map(|c| significant(c, 4)).join(", ");
    ui.label(format!(
        "Number {} of {}, {}.{}",
        grouped(disc + 1),
        grouped(timeline.shown()),
        arrival.stage().origin(),
        if parking.tile().has_seams() { " Its copies are ringed too." } else { "" }
    ));
    facts_ui(
        ui,
        &[
            ("Centre", centre, "On the sphere, the plane z = 1 or the hyperboloid"),
            ("Radius", significant(parking.radius_of(disc), 5), "Measured along the surface"),
            ("Time", significant(arrival.time, 4), "Naive attempts so far, times disc area over tile area"),
            (
                "Boundary arcs",
                format!("{}: {:.1}% of its circle", survey.free.arcs_of(disc).count(), 100.0 * free + 0.0),
                "Where its exclusion circle borders free space",
            ),
            (
                "Overlap arcs",
                format!("{:.1}%", (100.0 - 100.0 * free).max(0.0)),
                "Where its exclusion circle lies in other exclusion discs",
            ),
        ],
    );
    let list: Vec<_> =
        others.iter().map(ToString::to_string).chain((own > 0).then(|| format!("{own} of its own copies"))).collect();
    ui.weak(if list.is_empty() {
        "Its exclusion circle meets no other.".into()
    } else {
        format!("Neighbours, whose circles cross its own: {}.", list.join(", "))
    });
}
