//! What a link holds. It is written as TOML, and `docs/formats.md` describes its keys.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::address;
use crate::{
    app::features::{
        MAX_WINDOW_DISCS,
        autosave::{Autosave, Slot, WorkId, create_folder},
        experiments::ShowResults,
        history::Replace,
        layout::LayoutCommand,
        lessons::{LessonCommand, OpenLesson},
        notices::Notify,
        playback::{Moment, PlayCommand},
    },
    error::{Result, bad_input},
    figure::Look,
    files::{self, Opened, sweep::SweepFile},
    lessons::{Lesson, Tab},
    parking::mix,
    spec::{DiscsSpec, ViewSpec, from_flags},
};

/// A lesson that came in a link is kept in this folder, so that the next launch can go on with it.
const LESSON_FOLDER: &str = "linked";

pub(super) fn plugin(app: &mut App) {
    app.add_observer(show);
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
    /// Whether the scene's labels are on the discs.
    pub labelled: Option<bool>,
}

/// A link whose discs and lesson have been made, ready to be put on show.
#[derive(Event)]
pub(crate) struct OpenedLink {
    link: Link,
    opened: Option<Opened>,
    lesson: Option<Lesson>,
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

    fn parking(&self, discs: &DiscsSpec) -> Result<Opened> {
        let opened = discs.apply(MAX_WINDOW_DISCS)?;
        let shown = self.shown.unwrap_or(usize::MAX).min(opened.parking.len());
        let view: ViewSpec = from_flags(&Vec::from_iter(self.view.iter().flat_map(|view| view.split_whitespace())))?;
        Ok(Opened { look: Some(view.apply(&Look::default(), &opened.parking, shown)?), shown, ..opened })
    }

    /// A name is looked for only among the built-in lessons, since a link must not open the user's files.
    fn lesson(&self) -> Result<Option<Lesson>> {
        let Some(name) = &self.built_in else { return self.lesson.as_deref().map(Lesson::checked).transpose() };
        let known = Lesson::built_in().iter().find(|known| known.source == *name);
        Ok(Some(known.ok_or_else(|| bad_input!("this discpark has no lesson '{name}'. Please upgrade"))?.clone()))
    }
}

impl OpenedLink {
    pub fn read(address: &str) -> Result<Self> {
        let open = || {
            let link: Link =
                toml::from_str(&address::unpack(address)?).map_err(|error| bad_input!("{}", error.message()))?;
            let (opened, lesson) = (link.discs.as_ref().map(|discs| link.parking(discs)).transpose()?, link.lesson()?);
            if opened.is_none() && lesson.is_none() {
                return Err(bad_input!("it holds neither discs nor a lesson"));
            }
            Ok(Self { link, opened, lesson })
        };
        open().map_err(|cause| bad_input!("This link cannot be opened: {cause}."))
    }
}

fn show(mut event: On<OpenedLink>, mut autosave: ResMut<Autosave>, mut commands: Commands) {
    let OpenedLink { link, opened, lesson } = event.event_mut();
    commands.trigger(LessonCommand::Close);
    if let Some(mut lesson) = lesson.take() {
        if link.built_in.is_none() {
            keep(&mut lesson, &mut autosave);
        }
        let scene = link.scene.unwrap_or(0).min(lesson.scenes().len().saturating_sub(1));
        commands.trigger(OpenLesson { scene, ..OpenLesson::at_start(lesson) });
    }
    if let Some(Opened { parking, look, shown, notes }) = opened.take() {
        commands.trigger(Replace { shown, look, ..Replace::with(parking) });
        if link.labelled == Some(true) {
            commands.trigger(LessonCommand::KeepLabels);
        }
        link.moment.into_iter().for_each(|moment| commands.trigger(PlayCommand::Retrace(moment)));
        if link.playing == Some(true) {
            commands.trigger(PlayCommand::Play);
        }
        if !notes.is_empty() {
            commands.say(notes.join("; "));
        }
    }
    link.results.take().into_iter().for_each(|results| commands.trigger(ShowResults(Arc::new(results))));
    link.tab.into_iter().for_each(|tab| commands.trigger(LayoutCommand::TurnTo(tab)));
}

/// Gives a lesson a file in the configuration folder, named after its text.
fn keep(lesson: &mut Lesson, autosave: &mut Autosave) {
    let Some(folder) = autosave.folder().map(|folder| folder.join(LESSON_FOLDER)) else { return };
    let (text, id) = (Arc::clone(&lesson.text), lesson.text.bytes().map(u64::from).fold(0, mix));
    let path = folder.join(format!("{id:016x}.toml"));
    lesson.source = path.display().to_string();
    autosave.put(Slot::Work(WorkId(id)), move |_| {
        create_folder(&folder)?;
        files::write_file(&path, |out| out.write_all(text.as_bytes()))
    });
}
