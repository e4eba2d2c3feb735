//! What a link holds. It is written as TOML, and `docs/formats.md` describes its keys.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::address;
use crate::{
    Parking,
    app::features::{
        MAX_WINDOW_DISCS, UpdatePhase,
        autosave::Autosave,
        experiments::ShowResults,
        history::Replace,
        layout::LayoutCommand,
        lessons::{LessonCommand, OpenLesson},
        notices::Notify,
        playback::{Moment, PlayCommand, Player, Remaking, Timeline},
        progress::path_of_copy,
    },
    error::{Error, Result, bad_input},
    figure::Look,
    files::{Opened, sweep::SweepFile},
    lessons::{Lesson, Tab},
    spec::{DiscsSpec, Rerun, ViewSpec, from_flags},
};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(show);
    app.add_systems(Update, arrive.run_if(resource_exists::<FillingIn>).in_set(UpdatePhase::Collect));
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Link {
    pub discs: Option<DiscsSpec>,
    /// This many of the discs are on show, in the view that these flags give.
    pub shown: Option<usize>,
    pub view: Option<String>,
    /// The run is stopped at this step between two discs, or else it may be playing.
    pub moment: Option<Moment>,
    pub playing: Option<bool>,
    pub tab: Option<Tab>,
    pub results: Option<SweepFile>,
    /// A lesson is named if it is built in, and is otherwise there in full. Its scenes are counted from 0.
    pub built_in: Option<String>,
    pub lesson: Option<String>,
    pub scene: Option<usize>,
    /// A built-in scene is found by its title first, since a later version may put other scenes before it.
    pub title: Option<String>,
    /// Whether the scene's labels are on the discs.
    pub labelled: Option<bool>,
    /// Whether the answer to the scene's question is on show.
    pub revealed: Option<bool>,
}

/// A link whose discs and lesson have been made, ready to be put on show.
#[derive(Event)]
pub(crate) struct OpenedLink {
    link: Link,
    discs: Option<Discs>,
    pub(super) lesson: Option<Lesson>,
}

enum Discs {
    Made(Box<Opened>),
    ToFillIn(Box<Rerun>),
}

/// The run on show is being made again for this link, up to this many discs.
#[derive(Resource)]
struct FillingIn {
    link: Link,
    discs: usize,
    lineage: u64,
}

impl Link {
    pub fn to_lesson(lesson: &Lesson) -> Self {
        match Lesson::built_in().iter().find(|known| known.text == lesson.text) {
            Some(known) => Self { built_in: Some(known.source.clone()), ..default() },
            None => Self { lesson: Some(lesson.text.to_string()), ..default() },
        }
    }

    pub fn address(&self, site: &str) -> Result<String> {
        address::pack(site, &toml::to_string(self).map_err(|error| bad_input!("Cannot make the link: {error}"))?)
    }

    /// A slow run fills in on the screen, where it can be paused. Any other discs are made at once.
    fn discs(&self, spec: &DiscsSpec) -> Result<Discs> {
        match spec.rerun(MAX_WINDOW_DISCS)? {
            Some(rerun) if rerun.is_slow() => Ok(Discs::ToFillIn(rerun.into())),
            rerun => Ok(Discs::Made(self.with_view(spec.finish(rerun, MAX_WINDOW_DISCS)?)?.into())),
        }
    }

    fn look(&self, parking: &Parking, shown: usize) -> Result<Look> {
        let view: ViewSpec = from_flags(&Vec::from_iter(self.view.iter().flat_map(|view| view.split_whitespace())))?;
        view.apply(&Look::default(), parking, shown)
    }

    fn with_view(&self, opened: Opened) -> Result<Opened> {
        let shown = self.shown.unwrap_or(usize::MAX).min(opened.parking.len());
        Ok(Opened { look: Some(self.look(&opened.parking, shown)?), shown, ..opened })
    }

    /// Puts the link's discs on show. With `amend`, they take the place of the run that filled in for them.
    fn show(&self, Opened { parking, look, shown, notes }: Opened, amend: bool, commands: &mut Commands) {
        commands.trigger(Replace { shown, look, amend, ..Replace::with(parking) });
        if self.labelled == Some(true) {
            commands.trigger(LessonCommand::KeepLabels);
        }
        self.moment.into_iter().for_each(|moment| commands.trigger(PlayCommand::Retrace(moment)));
        if self.playing == Some(true) {
            commands.trigger(PlayCommand::Play);
        }
        if !notes.is_empty() {
            commands.say(notes.join("; "));
        }
    }

    /// A name is looked for only among the built-in lessons, since a link must not open the user's files.
    fn lesson(&self) -> Result<Option<Lesson>> {
        let Some(name) = &self.built_in else { return self.lesson.as_deref().map(Lesson::parse).transpose() };
        let known = Lesson::built_in().iter().find(|known| known.source == *name);
        Ok(Some(known.ok_or_else(|| bad_input!("this discpark has no lesson '{name}'. Please upgrade"))?.clone()))
    }
}

impl OpenedLink {
    pub fn read(address: &str) -> Result<Self> {
        let open = || {
            let link: Link =
                toml::from_str(&address::unpack(address)?).map_err(|error| bad_input!("{}", error.message()))?;
            let (discs, lesson) = (link.discs.as_ref().map(|spec| link.discs(spec)).transpose()?, link.lesson()?);
            if discs.is_none() && lesson.is_none() {
                return Err(bad_input!("it holds neither discs nor a lesson"));
            }
            Ok(Self { link, discs, lesson })
        };
        open().map_err(Self::refusal)
    }

    pub(super) fn refusal(cause: Error) -> Error {
        bad_input!("This link cannot be opened: {cause}.")
    }
}

fn show(mut event: On<OpenedLink>, autosave: Res<Autosave>, mut commands: Commands) {
    let OpenedLink { link, discs, lesson } = event.event_mut();
    commands.trigger(LessonCommand::Close);
    if let Some(mut lesson) = lesson.take() {
        // The next launch goes on with the lesson from its copy.
        if let Some(folder) = autosave.folder().filter(|_| !lesson.is_built_in()) {
            lesson.source = path_of_copy(&lesson, folder).display().to_string();
        }
        let by_title = lesson.scenes().position(|scene| Some(&scene.title) == link.title.as_ref());
        let scene = by_title.or(link.scene).unwrap_or(0).min(lesson.scenes().len().saturating_sub(1));
        commands.trigger(OpenLesson { scene, ..OpenLesson::at_start(lesson) });
        if link.revealed == Some(true) {
            commands.trigger(LessonCommand::Reveal(None));
        }
    }
    let (results, tab) = (link.results.take(), link.tab);
    match discs.take() {
        Some(Discs::Made(opened)) => link.show(*opened, false, &mut commands),
        Some(Discs::ToFillIn(rerun)) => {
            let Rerun { parking, discs } = *rerun;
            // A view that selects something has to wait for the discs.
            commands.trigger(Replace { look: link.look(&parking, 0).ok(), ..Replace::with(parking) });
            commands.run_system_cached_with(fill_in, (std::mem::take(link), discs));
        }
        None => {}
    }
    results.into_iter().for_each(|results| commands.trigger(ShowResults(Arc::new(results))));
    tab.into_iter().for_each(|tab| commands.trigger(LayoutCommand::TurnTo(tab)));
}

fn fill_in(
    In((link, discs)): In<(Link, usize)>,
    timeline: Res<Timeline>,
    mut player: ResMut<Player>,
    mut commands: Commands,
) {
    player.stop_after = Some(discs);
    player.finish();
    commands.insert_resource(FillingIn { link, discs, lineage: timeline.revision().lineage });
}

/// Shows the rest of a link once its run has filled in. If the user has paused or left that run, the rest is dropped.
fn arrive(
    mut filling: ResMut<FillingIn>,
    timeline: Res<Timeline>,
    mut player: ResMut<Player>,
    mut remaking: ResMut<Remaking>,
    mut commands: Commands,
) {
    let FillingIn { link, discs, lineage } = &mut *filling;
    let is_same_run = timeline.revision().lineage == *lineage;
    if is_same_run && player.is_catching_up() {
        return;
    }
    commands.remove_resource::<FillingIn>();
    let Some(spec) = link.discs.take().filter(|_| is_same_run) else { return };
    player.stop_after = None;
    let (link, parking) = (std::mem::take(link), Arc::clone(timeline.parking()));
    if parking.len() == *discs || parking.has_ended() {
        remaking.start(&timeline, &mut commands, move || {
            let opened = spec.settle(Some(Parking::clone(&parking)), MAX_WINDOW_DISCS);
            let opened = opened.and_then(|opened| link.with_view(opened));
            move |commands: &mut Commands| {
                commands.report(opened).into_iter().for_each(|opened| link.show(opened, true, commands));
            }
        });
    }
}
