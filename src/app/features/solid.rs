//! Keeps the solid projected on the screen, and the regions' tints for it, making each again only when it must.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    job::Job,
    lag::{Lag, Lagging},
    notices::Notify,
    playback::{Landing, Landings, Revision, Surveyor, Timeline},
    settings::Settings,
    view::View,
};
use crate::{
    Parking, Space,
    figure::{
        Layer, Look, Palette, Pane, Subject, Theme,
        solid::{Falling, Form, SolidLook, SolidView, Tints},
    },
    geometry::Point,
    platform::HAS_THREADS,
    regions::Survey,
    solid::Solid,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<SolidOnShow>();
}

#[derive(PartialEq)]
struct ViewKey {
    form: Form,
    /// A paper shape is made for the band that holds this point among these discs.
    band: Option<(Revision, Point)>,
    look: SolidLook,
    pane: Pane,
    pixels_per_point: f64,
    lifted: bool,
    balls: Option<BallsKey>,
}

/// The balls of a cluster are part of its view, and depend on these too.
#[derive(PartialEq)]
struct BallsKey {
    discs: Revision,
    are_shown: bool,
    theme: Theme,
    falling: Vec<Falling>,
}

impl ViewKey {
    fn falling(&self) -> &[Falling] {
        self.balls.as_ref().map_or(&[], |balls| &balls.falling)
    }
}

#[derive(Clone, PartialEq)]
struct TintsKey {
    discs: Revision,
    has_regions: bool,
    is_on_paper: bool,
    look: Look,
    theme: Theme,
}

pub(crate) struct Projected {
    pub view: Arc<SolidView>,
    pub tints: Arc<Tints>,
    /// A number that changes whenever the view or the tints do.
    pub revision: u64,
    view_key: ViewKey,
    tints_key: TintsKey,
}

impl Projected {
    /// Says whether the tints are those of the regions, which they are not until those have been worked out.
    pub fn has_regions(&self) -> bool {
        self.tints_key.has_regions
    }

    pub fn form(&self) -> Form {
        self.view_key.form
    }

    /// Returns the balls of a cluster that are on their way to the core.
    pub fn falling(&self) -> &[Falling] {
        self.view_key.falling()
    }
}

#[derive(Resource, Default)]
pub(crate) struct SolidOnShow {
    projected: Option<Projected>,
    changes: u64,
    preparing: Job<()>,
    /// This space was last on show with a large run, and its solid was then prepared.
    prepared_for_large_run: Option<Space>,
    slow_tints: Lagging<TintsKey, Arc<Tints>>,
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

/// A [`Subject`] that a job can take along.
pub(crate) struct SharedSubject {
    parking: Arc<Parking>,
    shown: usize,
    survey: Option<Arc<Survey>>,
    look: Look,
    palette: &'static Palette,
}

impl SharedSubject {
    pub fn new(timeline: &Timeline, surveyor: &Surveyor, view: &View, settings: &Settings) -> Self {
        Self {
            parking: Arc::clone(timeline.parking()),
            shown: timeline.shown(),
            survey: surveyor.share(timeline),
            look: view.look().clone(),
            palette: settings.palette(),
        }
    }

    pub fn get(&self) -> Subject<'_> {
        let Self { parking, shown, survey, look, palette } = self;
        Subject { parking, shown: *shown, survey: survey.as_deref(), look, palette, pen: 1.0 }
    }
}

/// Projects the solid again if anything that it depends on has changed. It runs once in a frame, when the commands have
/// been carried out and the picture has its place.
pub(crate) fn project(
    mut on_show: ResMut<SolidOnShow>,
    (timeline, surveyor, landings): (Res<Timeline>, Res<Surveyor>, Res<Landings>),
    mut view: ResMut<View>,
    settings: Res<Settings>,
    mut lag: ResMut<Lag>,
    mut commands: Commands,
) {
    commands.report(on_show.preparing.take().transpose());
    let space = timeline.parking().space();
    if timeline.is_large() && on_show.prepared_for_large_run.replace(space) != Some(space) {
        // The frames of a large run have no time to spare for making a mesh.
        on_show.preparing = Job::start("Preparing the solid", move |_| {
            Solid::prepare(space);
            Ok(())
        });
    }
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
    let (look, form) = (subject.look, Form::of(&subject));
    let view_key = ViewKey {
        form,
        band: subject.band_on_paper().map(|band| (timeline.revision(), band.deepest)),
        look: look.solid,
        pane,
        pixels_per_point: view.viewport.pixels_per_point,
        lifted: subject.is_faded(),
        balls: matches!(form, Form::Cluster(_)).then(|| BallsKey {
            discs: timeline.revision(),
            are_shown: look.shows(Layer::Discs),
            theme: settings.theme,
            falling: landings.under_way().iter().map(|&Landing { disc, share, .. }| Falling { disc, share }).collect(),
        }),
    };
    let mut tints_key = TintsKey {
        discs: timeline.revision(),
        has_regions: subject.survey.is_some(),
        is_on_paper: view_key.band.is_some(),
        look: Look {
            panes: look.panes,
            layers: look.layers.clone(),
            colouring: look.colouring,
            selected: look.selected,
            lifted: look.lifted,
            ..default()
        },
        theme: settings.theme,
    };
    // Many regions are tinted by a job. Until it has ended, the solid is painted as it is while they are not known.
    let is_slow = timeline.shows_many() && tints_key.has_regions;
    let tint = || {
        let shared = SharedSubject::new(&timeline, &surveyor, &view, &settings);
        Job::start("Colouring the regions", move |_| Ok(Arc::new(Tints::new(&shared.get()))))
    };
    let slow_tints = is_slow.then(|| on_show.slow_tints.get(&tints_key, &mut lag, tint).cloned()).flatten();
    tints_key.has_regions &= !is_slow || slow_tints.is_some();
    let quick_tints = || Arc::new(Tints::new(&Subject { survey: subject.survey.filter(|_| !is_slow), ..subject }));
    let kept = old.as_ref().filter(|old| old.view_key.band == view_key.band);
    let solid = kept.filter(|old| old.form() == view_key.form).map(|old| Arc::clone(&old.view.solid));
    let paper = kept.and_then(|old| old.view.solid.paper.clone());
    let (same_view, same_tints) = old.map_or((None, None), |old| {
        ((old.view_key == view_key).then_some(old.view), (old.tints_key == tints_key).then_some(old.tints))
    });
    on_show.changes += u64::from(same_view.is_none() || same_tints.is_none());
    let new_solid = || match (view_key.form, paper) {
        (Form::Band(flown), Some(paper)) => Solid::relaxing(paper, flown),
        (form, _) => form.solid(&subject),
    };
    let solid = || solid.unwrap_or_else(|| Arc::new(new_solid()));
    let new_view = || Arc::new(SolidView::while_falling(&subject, solid(), pane, view_key.falling()));
    on_show.projected = Some(Projected {
        view: same_view.unwrap_or_else(new_view),
        tints: same_tints.or(slow_tints).unwrap_or_else(quick_tints),
        revision: on_show.changes,
        view_key,
        tints_key,
    });
    view.solid_radius = on_show.get().map_or(view.solid_radius, |solid| solid.view.scale / solid.view_key.look.zoom);
}
