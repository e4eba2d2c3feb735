//! Nothing that a user made or waited for is replaced without asking or a way back.

use std::{fs, path::Path, sync::Arc};

use tempfile::tempdir;

use super::Headless;
use crate::{
    app::features::{
        editing::EditCommand,
        experiments::{Design, ExperimentCommand, Experiments},
        files::{Answer, FileCommand, Preview, Prompt, Purpose, ReadTableAs, Request, Transfers},
        history::HistoryCommand,
        kept_work::KeptWork,
        lessons::LessonCommand,
        playback::PlayCommand,
        settings::Settings,
        setup::StartCommand,
    },
    figure::Theme,
    files::{self, ColumnRole, Hints, sweep::SweepFile},
    geometry::Point,
};

impl Headless {
    pub(super) fn park_by_hand(&mut self, discs: u32) {
        (0..discs).for_each(|i| self.send(EditCommand::Park(Point::new(0.3 * f64::from(i), 0.0, 1.0))));
    }

    pub(super) fn finish_files(&mut self) {
        self.until("the end of the transfer", |app| {
            !matches!(app.get(), Prompt::System(_)) && !app.get::<Transfers>().is_busy()
        });
    }

    pub(super) fn type_path(&mut self, purpose: Purpose, path: &Path) {
        self.send(FileCommand::Type(purpose));
        let Prompt::Typing(request) = self.get::<Prompt>().clone() else { panic!("no dialog") };
        self.send(FileCommand::Fill(Request { typed: path.display().to_string(), ..request }));
        self.send(FileCommand::Accept);
    }

    pub(super) fn run_experiment(&mut self) -> Arc<SweepFile> {
        self.send(ExperimentCommand::Run);
        self.until("the results", |app| !app.get::<Experiments>().is_busy());
        self.results()
    }

    fn results(&self) -> Arc<SweepFile> {
        Arc::clone(&self.get::<Experiments>().shown().results)
    }
}

fn discs_in(path: &Path) -> usize {
    files::open(path, &Default::default()).unwrap().parking.len()
}

pub(super) fn kept_labels(folder: &Path) -> Vec<String> {
    let mut kept = KeptWork::all(folder);
    kept.sort_by_key(|work| work.id);
    kept.into_iter().map(|work| work.label).collect()
}

#[test]
fn a_file_is_replaced_only_after_a_question_about_that_very_file() {
    let folder = tempdir().unwrap();
    let (typed, taken) = (folder.path().join("run1"), folder.path().join("run1.json"));
    for by_system_dialog in [true, false] {
        fs::write(&taken, "old").unwrap();
        let mut app = Headless::new();
        app.park_by_hand(2);
        if by_system_dialog {
            app.dialog_answers(Answer::Chosen(typed.clone()));
            app.send(FileCommand::Ask(Purpose::Save));
        } else {
            app.type_path(Purpose::Save, &typed);
        }
        app.finish_files();
        assert!(matches!(app.get(), Prompt::Replace(_, path) if *path == taken));
        assert_eq!(fs::read(&taken).unwrap(), b"old");

        app.send(FileCommand::Accept);
        app.finish_files();
        assert_eq!(discs_in(&taken), 2);
        assert_eq!(app.get::<Settings>().recent, std::slice::from_ref(&taken));
    }
    // The system's dialog has asked about a name that was typed in full.
    let mut app = Headless::new();
    app.dialog_answers(Answer::Chosen(taken.clone()));
    app.send(FileCommand::Ask(Purpose::Save));
    app.finish_files();
    assert_eq!((app.get(), discs_in(&taken)), (&Prompt::Nothing, 0));
}

#[test]
fn a_table_is_shown_and_corrected_before_it_is_opened() {
    let mut app = Headless::new();
    let is_read = |app: &Headless| app.get::<Preview>().trial.is_some() && app.get::<Preview>().progress().is_none();
    app.send(FileCommand::Open("tests/data/tables/tracks-two-frames.csv".into()));
    app.until("the preview", is_read);
    let guessed = app.get::<Preview>().hints.clone();
    assert_eq!((guessed.space.unwrap().to_string().as_str(), guessed.frame), ("box:500x500", Some(0.0)));
    assert_eq!(app.timeline().parking().space(), crate::Space::SQUARE);

    // A table that cannot be read with its hints is not opened.
    app.send(ReadTableAs(Hints { radius: Some(200.0), ..guessed.clone() }));
    app.send(FileCommand::Accept);
    app.until("the second reading", is_read);
    assert_eq!(*app.get::<Prompt>(), Prompt::Table);

    app.send(ReadTableAs(Hints {
        frame: Some(1.0),
        columns: vec![ColumnRole::X, ColumnRole::Y, ColumnRole::Skip, ColumnRole::Frame],
        ..guessed
    }));
    app.send(FileCommand::Accept);
    app.until("the opening", |app| *app.get::<Prompt>() == Prompt::Nothing);
    assert_eq!(app.timeline().parking().centres().last(), Some([461.727, 493.0125, 1.0]));
}

#[test]
fn the_preview_shows_the_first_of_several_images_as_a_field() {
    let (mut app, folder) = (Headless::new(), tempdir().unwrap());
    fs::write(folder.path().join("a.csv"), "Label,X,Y\na.tif,1,2\na.tif,9,7\nb.tif,4,4\n").unwrap();
    app.send(FileCommand::Open(folder.path().join("a.csv")));
    app.until("the preview", |app| app.get::<Preview>().trial.is_some());
    let hints = app.get::<Preview>().hints.clone();
    assert_eq!(hints.filters, ["Label=a.tif".parse().unwrap()]);
    app.send(FileCommand::Accept);
    app.until("the opening", |app| *app.get::<Prompt>() == Prompt::Nothing);
    assert!(app.timeline().parking().len() == 2 && app.timeline().parking().space().is_field());
}

#[test]
fn a_table_with_a_column_named_frequency_is_no_sweep() {
    let (mut app, folder) = (Headless::new(), tempdir().unwrap());
    fs::write(folder.path().join("a.csv"), "x,y,frequency\n0.1,0.2,5\n0.6,0.7,3\n").unwrap();
    app.send(FileCommand::Open(folder.path().join("a.csv")));
    app.finish_files();
    assert_eq!(*app.get::<Prompt>(), Prompt::Table);
    app.send(FileCommand::Open("tests/data/v1/sweep.csv".into()));
    app.finish_files();
    assert_eq!(app.results().samples(), 200);
}

#[test]
fn a_cancelled_experiment_goes_on_from_its_samples() {
    let mut app = Headless::new();
    app.send(ExperimentCommand::Design(Design { samples: 100_000_000, ..Design::default() }));
    let mut run_to = |samples: u64| {
        app.send(ExperimentCommand::Run);
        app.until("the samples", |app| app.results().samples() >= samples);
        app.send(ExperimentCommand::Stop);
        app.until("the stop", |app| !app.get::<Experiments>().is_busy());
        app.results()
    };
    let (first, second) = (run_to(5000), run_to(0));
    assert!(first.is_unfinished() && second.samples() >= first.samples());
}

#[test]
fn results_outlive_a_lesson_and_another_experiment() {
    let mut app = Headless::new();
    let own = app.run_experiment();
    for way_back in [crate::app::command::Command::from(HistoryCommand::Undo), LessonCommand::Close.into()] {
        app.open_scene("always-four", 4);
        assert_ne!(app.results(), own);
        app.send(way_back);
        assert_eq!(app.results(), own);
    }
    let second = app.run_experiment();
    assert_ne!(second, own);
    app.send(HistoryCommand::Undo);
    assert_eq!(app.results(), own);
    app.send(HistoryCommand::Redo);
    assert_eq!(app.results(), second);
}

#[test]
fn each_piece_of_work_is_kept_even_if_the_end_comes_unannounced() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let mut app = Headless::launch(Some(folder));
    let results = app.run_experiment();
    app.park_by_hand(1);
    app.type_path(Purpose::Save, &folder.join("saved"));
    app.finish_files();
    app.send(StartCommand::Again);
    app.park_by_hand(3);
    // None of the next commands may replace the kept file of the three discs.
    app.send(PlayCommand::Seek(1));
    app.send(EditCommand::Remove(0));
    app.open_scene("always-four", 3);
    app.send(EditCommand::Remove(0));
    app.send(FileCommand::Open(folder.join("saved.json")));
    app.finish_files();
    app.send(EditCommand::Park(Point::new(0.0, 0.5, 1.0)));
    app.quit_abruptly();

    let arrangements = ["square, 1 disc", "square, 3 discs", "square, 0 discs", "sphere, 5 discs", "square, 2 discs"];
    assert_eq!(kept_labels(folder)[0], "experiment on square, 2,000 parkings");
    assert_eq!(kept_labels(folder)[1..], arrangements);
    let experiment = KeptWork::all(folder).into_iter().min_by_key(|work| work.id).unwrap();
    assert_eq!(SweepFile::read(&experiment.path).unwrap(), *results);
    assert_eq!(Headless::launch(Some(folder)).timeline().shown(), 2);
}

#[test]
fn an_export_is_finished_even_if_the_end_comes_unannounced() {
    let folder = tempdir().unwrap();
    let mut app = Headless::new();
    app.park_by_hand(3);
    app.type_path(Purpose::Export, &folder.path().join("run.gif"));
    app.quit_abruptly();
    let mut frames = gif::Decoder::new(fs::File::open(folder.path().join("run.gif")).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| frames.read_next_frame().unwrap().map(drop)).count(), 4);
}

#[test]
fn version_1_settings_and_their_work_open_whole() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    fs::copy("tests/data/v1/settings.toml", folder.join("settings.toml")).unwrap();
    fs::copy("tests/data/v1/parking.json", folder.join("hand-made.json")).unwrap();
    for _ in 0..2 {
        let app = Headless::launch(Some(folder));
        let settings = app.get::<Settings>();
        assert_eq!((settings.theme, settings.scale, settings.welcomed), (Theme::Light, 1.2, true));
        assert_eq!((app.timeline().parking().len(), app.timeline().shown()), (9, 6));
    }
    Headless::launch(Some(folder)).send(EditCommand::Remove(0));
    assert_eq!(kept_labels(folder), ["hand-made arrangement", "octagon, 5 discs"]);
    assert_eq!(discs_in(&folder.join("hand-made.json")), 9);
}
