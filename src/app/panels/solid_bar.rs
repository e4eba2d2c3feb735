//! The strip under the solid: its controls, and a line on what it shows.

use bevy::prelude::*;
use bevy_egui::egui::{Button, Panel, Slider, SliderClamping, Ui, vec2};

use super::panel_frame;
use crate::{
    app::{
        features::{
            demonstrations::{DemonstrateCommand, Demonstrations},
            layout::Layout,
            playback::{Surveyor, Timeline},
            settings::Settings,
            solid,
            view::{View, ViewCommand},
        },
        widgets::{Controls, Room, name_as},
    },
    figure::{Panes, Subject, solid::Form},
    geometry::{Curvature, Projection},
    solid::{
        shape_name,
        stages::{Moment, stage_count},
    },
    space::Gluing,
    text::{capitalised, significant},
};

/// The least width and height of a picture that can spare the room for the strip, in points.
const LEAST_PICTURE: [f32; 2] = [190.0, 260.0];

pub(super) fn show(
    mut room: ResMut<Room>,
    (timeline, surveyor, view, settings): (Res<Timeline>, Res<Surveyor>, Res<View>, Res<Settings>),
    demonstrations: Res<Demonstrations>,
    layout: Res<Layout>,
    mut controls: Controls,
) {
    let (subject, look) = (solid::subject(&timeline, &surveyor, &view, &settings), view.look());
    if look.panes == Panes::Map || room.rest.width() < LEAST_PICTURE[0] || room.rest.height() < LEAST_PICTURE[1] {
        return;
    }
    let form = Form::of(&subject);
    room.take("solid", |ui| {
        Panel::bottom("solid").frame(panel_frame(ui, 12, 6)).show(ui, |ui| {
            if !layout.presenting {
                ui.horizontal_wrapped(|ui| {
                    if look.panes == Panes::Region {
                        band_ui(ui, look.solid.relaxed, &mut controls);
                    } else {
                        form_ui(ui, form, demonstrations.is_gluing(), &mut controls);
                    }
                    controls.checkbox(ui, look.solid.see_through, ViewCommand::toggle_see_through());
                });
            }
            ui.weak(if look.panes == Panes::Region { band_caption(&subject).into() } else { caption(form, &subject) });
        });
    });
}

fn band_ui(ui: &mut Ui, relaxed: f64, controls: &mut Controls) {
    controls.named(ui, "Trace its edges", DemonstrateCommand::Trace);
    controls.named(ui, "Walk", DemonstrateCommand::Walk);
    if let Some(share) = share_ui(ui, "Relaxed", ["surface", "paper"], relaxed) {
        controls.send(DemonstrateCommand::RelaxTo(share));
    }
    ui.add_space(10.0);
}

/// Shows a slider between two words, and returns the share to which the user has moved it.
fn share_ui(ui: &mut Ui, name: &str, [least, most]: [&str; 2], mut share: f64) -> Option<f64> {
    /// The slider keeps within these widths, and leaves `AFTER` for what follows it. All are in points.
    const WIDTHS: [f32; 2] = [50.0, 260.0];
    const AFTER: f32 = 190.0;
    ui.weak(least);
    ui.spacing_mut().slider_width = (ui.available_size_before_wrap().x - AFTER).clamp(WIDTHS[0], WIDTHS[1]);
    let slider = ui.add(Slider::new(&mut share, 0.0..=1.0).show_value(false).clamping(SliderClamping::Edits));
    name_as(&slider, name);
    ui.weak(most);
    slider.changed().then_some(share)
}

fn band_caption(subject: &Subject) -> &'static str {
    match subject.band() {
        None => "Select a strip, an annulus or a Möbius band, to see it alone.",
        Some(_) if subject.band_on_paper().is_none() => "The band is still in its place on the surface.",
        Some(_) => "The band is bent and stretched, but not cut. The discs that bound it lie along its edge.",
    }
}

fn form_ui(ui: &mut Ui, form: Form, gluing: bool, controls: &mut Controls) {
    match form {
        Form::Band(_) | Form::Cluster(_) => return,
        Form::Glued(space, _) if !space.tile().has_seams() => return,
        Form::Glued(space, share) => {
            let play = Button::new(if gluing { "⏸ Pause" } else { "▶ Glue it up" }).min_size(vec2(96.0, 0.0));
            controls.custom(ui, play, DemonstrateCommand::ToggleGluing);
            if stage_count(&space.tile()) > 1 {
                controls.named(ui, "Next pair", DemonstrateCommand::GlueNextPair);
            }
            if let Some(share) = share_ui(ui, "Glued up", ["flat", "closed"], share) {
                controls.send(DemonstrateCommand::Glue(share));
            }
        }
        Form::Model(_, model) => {
            for projection in [Projection::Stereographic, Projection::Orthogonal] {
                let name = capitalised(&projection.to_string());
                controls.choice(ui, &name, projection == model.projection, ViewCommand::projection(projection));
            }
        }
    }
    ui.add_space(10.0);
}

fn caption(form: Form, subject: &Subject) -> String {
    let (space, model) = match form {
        Form::Glued(space, _) if space.is_sphere() => {
            return "This globe is the true surface: no disc is stretched.".into();
        }
        Form::Glued(space, _) if !space.tile().has_seams() => return "A box has nothing to glue.".into(),
        Form::Glued(space, _) if space.rectangle().is_some_and(|rectangle| rectangle.gluing == Gluing::Cylinder) => {
            return "Rolling stretches nothing: this tube is the true surface.".into();
        }
        Form::Glued(space, share) if share > 0.0 && share < 1.0 && stage_count(&space.tile()) > 1 => {
            let (Moment { stage, done }, count) = (Moment::at(&space.tile(), share), stage_count(&space.tile()));
            let state = if done < 1.0 - 1e-6 { "are on their way to meet" } else { "have met" };
            return format!("Step {} of {count}: the lit edges {state}.", stage + 1);
        }
        Form::Glued(space, _) => {
            return format!(
                "{} stretches the discs. On the true surface they are round.",
                capitalised(&shape_name(space))
            );
        }
        Form::Model(space, model) => (space, model),
        Form::Cluster(cluster) => {
            let size = significant(cluster.largest, 3);
            let bound = if subject.parking.classes().len() > 1 { "at most " } else { "" };
            let times = if size == "1" { String::new() } else { format!("{size} times ") };
            return format!("The balls are {bound}{times}as wide as the core, and each stands over its disc.");
        }
        Form::Band(_) => return String::new(),
    };
    match (space.curvature(), model.projection) {
        (Curvature::Positive, Projection::Orthogonal) => "Each point of the lower half drops straight onto the map.",
        (Curvature::Positive, _) => "A ray from the top of the sphere carries each point to the map.",
        (_, Projection::Orthogonal) => {
            "Each point drops straight onto the map. By the hyperboloid's own measure, nothing is stretched."
        }
        _ => "A ray from below carries each point to the map. By the hyperboloid's own measure, nothing is stretched.",
    }
    .into()
}
