//! Keeps the solid projected on the screen, and the regions' tints for it, making each again only when it must.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    job::Job,
    notices::Notify,
    playback::{Revision, Surveyor, Timeline},
    settings::Settings,
    view::View,
};
use crate::{
    Space,
    figure::{
        Look, Pane, Subject, Theme,
        solid::{Form, SolidLook, SolidView, Tints},
    },
    platform::HAS_THREADS,
    solid::Solid,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<SolidOnShow>();
}

#[derive(PartialEq)]
struct ViewKey {
    form: Form,
    look: SolidLook,
    pane: Pane,
    pixels_per_point: f64,
    lifted: bool,
}

#[derive(PartialEq)]
struct TintsKey {
    discs: Revision,
    has_regions: bool,
    look: Look,
    theme: Theme,
}

pub(crate) struct Projected {
    pub view: SolidView,
    pub tints: Tints,
    /// A number that changes whenever the view or the tints do.
    pub revision: u64,
    view_key: ViewKey,
    tints_key: TintsKey,
}

impl Projected {
    pub fn form(&self) -> Form {
        self.view_key.form
    }
}

#[derive(Resource, Default)]
pub(crate) struct SolidOnShow {
    projected: Option<Projected>,
    changes: u64,
    preparing: Job<()>,
}

impl SolidOnShow {
    pub fn get(&self) -> Option<&Projected> {
        self.projected.as_ref()
    }
}

/// Gathers what the window's picture is drawn from.
pub(crate) fn subject<'a>(
    timeline: &'a Timeline,
    surveyor: &'a Surveyor,
    view: &'a View,
    settings: &Settings,
) -> Subject<'a> {
    Subject {
        parking: timeline.parking(),
        shown: timeline.shown(),
        survey: surveyor.current(timeline),
        look: view.look(),
        palette: settings.palette(),
        pen: 1.0,
    }
}

/// Projects the solid again if anything that it depends on has changed. It runs once in a frame, when the commands have
/// been carried out and the picture has its place.
pub(crate) fn project(
    mut on_show: ResMut<SolidOnShow>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    mut view: ResMut<View>,
    settings: Res<Settings>,
    mut commands: Commands,
) {
    commands.report(on_show.preparing.take().transpose());
    let old = on_show.projected.take();
    let [_, Some(pane)] = view.panes() else { return };
    if on_show.changes == 0 && HAS_THREADS {
        // The first time a solid is shown, all the others are prepared, so that a change of space does not have to
        // wait.
        on_show.preparing = Job::start("Preparing the solids", |_| {
            Space::tilings().for_each(Solid::prepare);
            Ok(())
        });
    }
    let subject = subject(&timeline, &surveyor, &view, &settings);
    let look = subject.look;
    let view_key = ViewKey {
        form: Form::of(subject.parking.space(), look),
        look: look.solid,
        pane,
        pixels_per_point: view.viewport.pixels_per_point,
        lifted: subject.lifted().is_some(),
    };
    let tints_key = TintsKey {
        discs: timeline.revision(),
        has_regions: subject.survey.is_some(),
        look: Look {
            layers: look.layers.clone(),
            colouring: look.colouring,
            selected: look.selected,
            lifted: look.lifted,
            ..default()
        },
        theme: settings.theme,
    };
    let solid = old.as_ref().filter(|old| old.form() == view_key.form).map(|old| Arc::clone(&old.view.solid));
    let (same_view, same_tints) = old.map_or((None, None), |old| {
        ((old.view_key == view_key).then_some(old.view), (old.tints_key == tints_key).then_some(old.tints))
    });
    on_show.changes += u64::from(same_view.is_none() || same_tints.is_none());
    let solid = || solid.unwrap_or_else(|| Arc::new(view_key.form.solid()));
    on_show.projected = Some(Projected {
        view: same_view.unwrap_or_else(|| SolidView::new(&subject, solid(), pane)),
        tints: same_tints.unwrap_or_else(|| Tints::new(&subject)),
        revision: on_show.changes,
        view_key,
        tints_key,
    });
    view.solid_radius = on_show.get().map_or(view.solid_radius, |solid| solid.view.scale / solid.view_key.look.zoom);
}
