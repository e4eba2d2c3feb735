//! The window's behaviour, on a Bevy app with no display: commands and keys go in, and resources are read.

mod agreement;
mod authoring;
mod cluster;
mod dialogs;
mod exporting;
mod extremes;
mod failures;
mod interface;
mod keeping;
mod large;
mod links;
mod names;
mod pacing;
mod playing;
mod referring;
mod sessions;
mod studying;
mod teaching;
mod walls;

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use bevy::{prelude::*, time::TimeUpdateStrategy};

use super::{
    Start,
    command::{self, Command, Outbox},
    features::{
        self,
        files::{Answer, SystemDialog},
        lessons::LessonCommand,
        playback::{Player, Timeline},
        settings::Settings,
        view::View,
    },
};
use crate::{figure::Look, lessons::Lesson, spec::from_flags};

struct Headless(App);

impl Headless {
    /// Starts an app that is paused on an empty square, with nowhere to keep anything.
    fn new() -> Self {
        Self::launch(None)
    }

    /// Starts an app that resumes from `folder` and keeps its work there.
    fn launch(folder: Option<&Path>) -> Self {
        Self::start(folder, false)
    }

    fn start(folder: Option<&Path>, may_welcome: bool) -> Self {
        let run = from_flags(&["--space", "square", "--radius", "0.1", "--seed", "1"]).unwrap();
        let mut start = Start::new(&run, &default(), None).unwrap();
        start.may_resume = true;
        start.may_welcome = may_welcome;
        start.paused = !may_welcome;
        Self::from_start(start, folder)
    }

    fn from_start(start: Start, folder: Option<&Path>) -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, features::plugin, command::plugin, super::interface::plugin));
        start.install(&mut app, folder.map(Settings::load).unwrap_or_default(), folder.map(PathBuf::from));
        let mut headless = Self(app);
        headless.dialog_answers(Answer::Failed);
        headless.set_frame_rate(60.0);
        headless.0.update();
        headless
    }

    fn set_frame_rate(&mut self, rate: f64) {
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(rate.recip())));
    }

    fn dialog_answers(&mut self, answer: Answer) {
        self.0.insert_resource(SystemDialog::new(move |_| answer.clone()));
    }

    fn get<R: Resource>(&self) -> &R {
        self.0.world().resource()
    }

    fn timeline(&self) -> &Timeline {
        self.get()
    }

    fn look(&self) -> Look {
        self.get::<View>().look().clone()
    }

    /// Carries a command out, without a frame.
    fn send(&mut self, command: impl Into<Command>) {
        self.0.world_mut().resource_mut::<Outbox>().send(command);
        command::dispatch(self.0.world_mut());
    }

    /// Carries a command out, and lets the engine do all that it asks for.
    fn run(&mut self, command: impl Into<Command>) {
        self.send(command);
        self.until("a pause", |app| !app.get::<Player>().is_busy());
    }

    fn until(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < Duration::from_secs(120), "{what} never came");
            self.0.update();
        }
    }

    /// Opens a built-in lesson at a scene, counted from 1.
    fn open_scene(&mut self, name: &str, scene: usize) {
        let title = Lesson::open(name).unwrap().title;
        self.send(LessonCommand::Open(Lesson::built_in().iter().position(|lesson| lesson.title == title).unwrap()));
        (1..scene).for_each(|_| self.send(LessonCommand::Next));
    }

    /// Quits as Cmd+Q does on macOS: with no `AppExit`, and no further frame.
    fn quit_abruptly(mut self) {
        self.0.world_mut().clear_all();
        std::mem::forget(self);
    }
}
