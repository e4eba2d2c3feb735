//! When a worker panics, the user is told what failed, nothing waits for it, and what was there stays.

use std::fs;

use tempfile::tempdir;

use super::Headless;
use crate::{
    RegionKind,
    app::features::{
        experiments::{ExperimentCommand, Experiments},
        files::{FileCommand, Preview, Prompt, Purpose, Request},
        finder::{FindCommand, Finder},
        history::HistoryCommand,
        job::DOOMED,
        kept_work::KeptWork,
        notices::Notices,
        playback::{PlayCommand, Surveyor},
        setup::StartCommand,
    },
    lessons::Grain,
};

impl Headless {
    /// Makes the jobs of this name panic.
    fn doom(&mut self, task: &'static str) {
        DOOMED.set(task);
    }

    /// What the user is being told has gone wrong: in a dialog, or else in a notice.
    fn complaint(&self) -> Option<&str> {
        match self.get() {
            Prompt::Typing(Request { message, .. }) => message.as_deref(),
            Prompt::Table => self.get::<Preview>().trial.as_ref()?.outcome.as_ref().err().map(String::as_str),
            _ => self.get::<Notices>().current().filter(|notice| notice.is_error).map(|notice| notice.text.as_str()),
        }
    }

    /// Waits until the user is told of the doomed job, and lets later ones work.
    fn hears_of_the_failure(&mut self) {
        self.until("the complaint", |app| app.complaint().is_some());
        assert_eq!(self.complaint().unwrap(), format!("{} failed, by a fault in discpark: doomed", DOOMED.take()));
    }
}

#[test]
fn an_experiment_or_a_search_that_panics_ends_and_costs_no_results() {
    let mut app = Headless::new();
    let results = app.run_experiment();
    app.doom("The experiment");
    app.send(ExperimentCommand::Run);
    app.hears_of_the_failure();
    assert!(!app.get::<Experiments>().is_busy());
    app.send(HistoryCommand::Undo);
    assert_eq!(app.get::<Experiments>().shown().results, results);

    let mut app = Headless::new();
    app.doom("The search");
    app.send(FindCommand::Region(RegionKind::Strip));
    app.until("the end of the search", |app| !app.get::<Finder>().is_busy());
    // With advice to give, the finder shows its failure beside that.
    let failure = app.get::<Finder>().failure.as_deref().or(app.complaint());
    assert_eq!(failure, Some("The search failed, by a fault in discpark: doomed"));
}

#[test]
fn a_save_that_panics_leaves_the_old_file_and_asks_again() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.json");
    fs::write(&path, "old").unwrap();
    let mut app = Headless::new();
    app.park_by_hand(2);
    app.doom("Writing the file");
    app.type_path(Purpose::Save, &path);
    app.send(FileCommand::Accept);
    app.hears_of_the_failure();
    assert_eq!(fs::read(&path).unwrap(), b"old");

    app.send(FileCommand::Accept);
    app.send(FileCommand::Accept);
    app.finish_files();
    assert_eq!(crate::files::open(&path, &Default::default()).unwrap().parking.len(), 2);
}

#[test]
fn a_dialog_or_a_reader_that_panics_leaves_the_discs_and_a_way_on() {
    let table = || FileCommand::Open("tests/data/tables/unit-square.txt".into());
    for (task, command) in [
        ("The system's dialog", FileCommand::Ask(Purpose::Open)),
        ("Reading the file", table()),
        ("Reading the table", table()),
    ] {
        let mut app = Headless::new();
        app.park_by_hand(2);
        app.doom(task);
        app.send(command);
        app.hears_of_the_failure();
        app.send(FileCommand::Cancel);
        assert_eq!((app.get(), app.timeline().shown()), (&Prompt::Nothing, 2));
    }
}

#[test]
fn a_survey_that_panics_is_not_tried_again_and_holds_nothing_up() {
    let mut app = Headless::new();
    app.send(StartCommand::Ratio("55".into()));
    app.doom("Working out the regions");
    app.run(PlayCommand::Finish);
    app.send(PlayCommand::Seek(1800));
    app.until("the end of the survey", |app| !app.get::<Surveyor>().is_pending(app.timeline()));
    app.hears_of_the_failure();
    assert!(app.get::<Surveyor>().current(app.timeline()).is_none());

    app.send(PlayCommand::TogglePauseOnKind);
    app.run(PlayCommand::Step(Grain::Disc));
    app.until("the next survey", |app| app.get::<Surveyor>().current(app.timeline()).is_some());
    assert_eq!(app.timeline().shown(), 1801);
}

#[test]
fn work_whose_keeping_panics_is_kept_at_the_end() {
    let folder = tempdir().unwrap();
    let mut app = Headless::launch(Some(folder.path()));
    app.doom("Keeping your work and settings");
    app.park_by_hand(2);
    app.hears_of_the_failure();
    assert!(KeptWork::all(folder.path()).is_empty());
    app.quit_abruptly();
    assert_eq!(Headless::launch(Some(folder.path())).timeline().shown(), 2);
}
