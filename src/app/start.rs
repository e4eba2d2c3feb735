//! The state that the window starts in.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::features::{
    self, MAX_WINDOW_DISCS, UpdatePhase,
    autosave::{Autosave, WorkId},
    files::Document,
    history::Origin,
    kept_work::KeptWork,
    layout::{LayoutCommand, Page},
    lessons::OpenLesson,
    notices::Notify,
    playback::{BOTH_STAGES, PlayCommand, Player, Surveyor, Timeline},
    session::{SavedSession, Session, SessionWriter},
    settings::Settings,
    source::SourceFile,
    view::{View, ViewCommand},
};
use crate::{
    Parking, Space,
    error::Result,
    figure::{Colouring, Layer, Look, Theme},
    files::{self, Opened},
    lessons::Lesson,
    parking::{Stage, Stop, fresh_seed},
    spec::{RunSpec, ViewSpec},
};

/// The state that the program's arguments ask the window to start in.
pub(crate) struct Start {
    pub opened: Opened,
    /// The file that the parking was opened from. Without one the run is new, and plays.
    file: Option<SourceFile>,
    /// The last session has referred to this file for its discs.
    referred: Option<SourceFile>,
    /// Whether what was on show at the last close may take its place.
    pub may_resume: bool,
    /// Whether there was no argument at all, so that a first launch shows the welcome.
    pub may_welcome: bool,
    /// A lesson, a sweep or a link to open as well.
    document: Option<Document>,
    /// The flags change the view in this way, from that of the file or the last session.
    view: ViewSpec,
    stop_after: Option<usize>,
    stop_at_fine: bool,
    pub paused: bool,
    /// This window has this theme in place of the saved one, which stays as it is.
    pub theme: Option<Theme>,
    /// Whether to go to the stop or the end at once, for a screenshot.
    pub hurry: bool,
}

/// The first thing that a newcomer sees: discs parking on a plain square, few enough to follow.
const WELCOME_RATIO: f64 = 9.0;

/// A link's run may still be filling in, and a pause would leave it with none of its discs.
fn pause_unless_catching_up(player: Res<Player>, mut commands: Commands) {
    if !player.is_catching_up() {
        commands.trigger(PlayCommand::Pause);
    }
}

impl Start {
    /// Sets up the run and the view that are described, on the discs of the document if it has any.
    pub fn new(run: &RunSpec, view: &ViewSpec, document: Option<Document>) -> Result<Self> {
        let may_resume = document.is_none() && *run == RunSpec::default();
        let (given, file, document) = match document {
            Some(Document::Parking(opened, file)) => (Some(*opened), Some(file), None),
            other => (None, None, other),
        };
        let opened = run.apply(given, MAX_WINDOW_DISCS)?;
        view.check(&opened.look.clone().unwrap_or_default(), &opened.parking)?;
        let stop = run.stop()?.unwrap_or(Stop::End);
        Ok(Self {
            stop_after: opened.parking.discs_at(stop)?,
            stop_at_fine: stop == Stop::FineStage,
            theme: None,
            opened,
            file,
            referred: None,
            may_resume,
            may_welcome: false,
            document,
            view: view.clone(),
            paused: false,
            hurry: false,
        })
    }

    /// Puts this state into an app that already has the features' plugins. `folder` is where settings and work are kept.
    pub(super) fn install(mut self, app: &mut App, settings: Settings, folder: Option<PathBuf>) {
        let mut player = Player::default();
        let saved = folder.as_deref().map(SavedSession::load).unwrap_or_default();
        let welcomes = self.may_welcome && !settings.welcomed && saved.work().is_none();
        let session = saved.session.clone().filter(|_| self.may_resume && !welcomes);
        let outcome = match (&folder, saved.work(), &session) {
            _ if welcomes => self.welcome(),
            (Some(folder), Some(work), _) if self.may_resume => self.resume_work(folder, work),
            (Some(folder), _, Some(session)) => self.resume_session(&saved.parking_file(folder), session),
            _ => Ok(()),
        };
        let has_resumed = session.is_some() && outcome.is_ok();
        let Opened { parking, look, shown, mut notes } = self.opened;
        notes.extend(outcome.err().map(|error| format!("Could not go on from last time: {error}")));
        let is_view_named = self.view.view.is_some() || self.view.projection.is_some();
        let look =
            look.unwrap_or_else(|| if is_view_named { Look::default() } else { Look::suited_to(parking.space()) });
        let (view, selection) = self.view.split();
        let look = view.apply(&look, &parking, shown).unwrap_or_else(|error| {
            notes.push(error.to_string());
            look
        });
        let timeline = Timeline::new(parking, shown);
        if has_resumed {
            app.world_mut().resource_mut::<SessionWriter>().take_over(&saved, &timeline);
        }

        player.stop_after = self.stop_after;
        player.is_stop_asked = !self.may_resume;
        player.pause_at_fine = self.stop_at_fine;
        let is_at_stop = self.stop_at_fine && timeline.now().stage() == Stage::Fine;
        if self.hurry && !is_at_stop {
            player.finish();
        } else {
            player.play(self.file.is_none() && !self.paused && !is_at_stop);
        }
        let is_kept_work = self.may_resume && self.file.is_some();
        app.insert_resource(Settings { theme: self.theme.unwrap_or(settings.theme), ..settings })
            .insert_resource(Autosave::new(folder))
            .insert_resource(timeline)
            .insert_resource(player)
            .insert_resource(View::new(look))
            .insert_resource(self.file.or(self.referred).map_or(Origin::Process, |file| Origin::File(file.into())));
        if selection != ViewSpec::default() {
            let select = move |mut commands: Commands| commands.trigger(ViewCommand::apply(selection.clone()));
            // The regions of a large run are waited for, since selecting would otherwise survey them within the frame.
            let has_stopped = |player: Res<Player>, timeline: Res<Timeline>, surveyor: Res<Surveyor>| {
                !(player.is_busy() || (timeline.is_large() && surveyor.is_pending(&timeline)))
            };
            app.add_systems(
                Update,
                select.run_if(has_stopped.and_then(run_once)).after(UpdatePhase::Advance).before(UpdatePhase::Settle),
            );
        }

        let world = app.world_mut();
        let mut commands = world.commands();
        if welcomes {
            commands.trigger(LayoutCommand::Page(Some(Page::Start)));
        }
        if let Some(Session { tab, lesson, .. }) = session {
            if let Some((lesson, scene)) = lesson.and_then(|(source, scene)| Some((Lesson::open(&source).ok()?, scene)))
            {
                commands.trigger(OpenLesson { lesson, scene, keeps_discs: is_kept_work });
            }
            tab.into_iter().for_each(|tab| commands.trigger(LayoutCommand::Show(tab)));
        }
        if let Some(document) = self.document {
            let holds_still =
                matches!(document, Document::Lesson(_) | Document::Link(_)) && (self.hurry || self.paused);
            document.show(&mut commands);
            if holds_still {
                commands.run_system_cached(pause_unless_catching_up);
            }
        }
        if !notes.is_empty() {
            commands.say(notes.join("; "));
        }
        world.flush();
        features::settle(world);
    }

    fn welcome(&mut self) -> Result<()> {
        self.opened.parking = Parking::with_switch(Space::SQUARE, WELCOME_RATIO.recip(), fresh_seed(), BOTH_STAGES)?;
        let mut look = Look { colouring: Colouring::Plain, ..default() };
        look.show(Layer::Copies, false);
        self.opened.look = Some(look);
        Ok(())
    }

    fn resume_work(&mut self, folder: &Path, work: WorkId) -> Result<()> {
        let Some(KeptWork { path, .. }) = KeptWork::find(folder, work) else { return Ok(()) };
        let file = SourceFile::at(&path, default());
        self.opened = files::open(&path, &file.hints)?;
        self.opened.notes.push("Your hand-made arrangement is back. New run starts afresh.".into());
        self.file = Some(file.giving(&self.opened));
        Ok(())
    }

    fn resume_session(&mut self, parking_file: &Path, session: &Session) -> Result<()> {
        (self.opened, self.referred) = session.reopen(parking_file)?;
        // A run from a seed is made again as far as it had got.
        if self.opened.parking.len() < session.shown {
            self.stop_after = Some(session.shown);
            self.hurry = true;
        }
        self.paused |= !session.playing;
        Ok(())
    }
}
