//! The state that the window starts in.

use std::path::PathBuf;

use bevy::prelude::*;

use super::features::{
    self, Phase,
    autosave::Autosave,
    files::Document,
    history::Origin,
    kept_work::KeptWork,
    notices::Notify,
    playback::{PlayCommand, Player, Timeline},
    selection::SelectCommand,
    settings::Settings,
    view::View,
};
use crate::{
    RegionKind,
    figure::Look,
    files::{self, Opened},
    parking::Stage,
};

/// What the arguments ask for.
pub(crate) struct Start {
    pub opened: Opened,
    /// The file that it is from. Without one the run is new, and plays.
    pub file: Option<PathBuf>,
    /// Whether the work that was on show at the last close may take its place.
    pub may_resume: bool,
    /// A lesson or a sweep to open as well.
    pub document: Option<Document>,
    /// Sets the view that the flags ask for, over that of a file.
    pub set_view: Box<dyn FnOnce(&mut Look)>,
    /// The kind of region to select, once the run has stopped.
    pub select: Option<RegionKind>,
    pub stop_after: Option<usize>,
    pub stop_at_fine: bool,
    pub paused: bool,
    /// Whether to go to the stop or the end at once, for a screenshot.
    pub hurry: bool,
}

impl Start {
    /// The features' plugins come first. `folder` is where settings and work are kept.
    pub(super) fn install(mut self, app: &mut App, settings: Settings, folder: Option<PathBuf>) {
        if self.may_resume && settings.resume {
            let kept =
                folder.iter().flat_map(|folder| KeptWork::all(folder)).find(|work| work.id == settings.last_work);
            self.resume(kept);
        }
        let Opened { parking, look, shown, notes } = self.opened;
        let mut look = look.unwrap_or_default();
        (self.set_view)(&mut look);
        let timeline = Timeline::new(parking, shown);

        let mut player = Player::default();
        player.stop_after = self.stop_after;
        player.pause_at_fine = self.stop_at_fine;
        let is_at_stop = self.stop_at_fine && timeline.now().stage() == Stage::Fine;
        if self.hurry && !is_at_stop {
            player.finish();
        } else {
            player.play(self.file.is_none() && !self.paused && !is_at_stop);
        }

        app.insert_resource(settings)
            .insert_resource(Autosave::new(folder))
            .insert_resource(timeline)
            .insert_resource(player)
            .insert_resource(View::new(look.clone()))
            .insert_resource(self.file.map_or(Origin::Process, |path| Origin::File(path, shown)));
        if let Some(kind) = self.select {
            let select = move |mut commands: Commands| commands.trigger(SelectCommand::Largest(kind));
            let has_stopped = |player: Res<Player>| !player.is_busy();
            app.add_systems(
                Update,
                select.run_if(has_stopped.and_then(run_once)).after(Phase::Advance).before(Phase::Settle),
            );
        }
        let world = app.world_mut();
        // The settings as they were loaded are what later ones are compared with.
        features::settle(world);
        let mut commands = world.commands();
        if let Some(document) = self.document {
            let holds_still = matches!(document, Document::Lesson(_)) && (self.hurry || self.paused);
            document.show(look, &mut commands);
            if holds_still {
                commands.trigger(PlayCommand::Pause);
            }
        }
        if !notes.is_empty() {
            commands.say(notes.join("; "));
        }
        world.flush();
    }

    fn resume(&mut self, kept: Option<KeptWork>) {
        let Some(KeptWork { path, .. }) = kept else { return };
        match files::open(&path, default()) {
            Ok(opened) => {
                self.opened = opened;
                self.opened.notes.push("Your hand-made arrangement is back. New seed starts a random run.".into());
                self.file = Some(path);
            }
            Err(error) => self.opened.notes.push(error.to_string()),
        }
    }
}
