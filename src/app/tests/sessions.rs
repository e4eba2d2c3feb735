//! A launch restores one window's whole session, whatever other windows and crashes did to the configuration folder.

use std::{fs, path::Path};

use tempfile::tempdir;

use super::Headless;
use crate::{
    Space,
    app::features::{
        autosave::Autosave,
        editing::EditCommand,
        kept_work::KeptWork,
        playback::PlayCommand,
        session::left_parkings,
        settings::{Settings, SettingsCommand},
        setup::{StartCommand, SteerCommand},
        view::ViewCommand,
    },
    figure::{Look, Panes, Theme},
    files,
    geometry::Point,
};

impl Headless {
    /// Parks discs that no seed gives, by changing the stage on the way, and goes back to `shown` of them.
    fn steer_a_run(&mut self, space: Space, shown: usize) {
        self.send(StartCommand::Space(space));
        self.run(PlayCommand::Pause);
        self.run(PlayCommand::Forward);
        self.send(SteerCommand::ToggleStage);
        self.run(PlayCommand::Finish);
        self.send(PlayCommand::Seek(shown));
        assert!(!self.timeline().parking().is_plain_run());
    }

    fn finish_autosave(&mut self) {
        self.until("the autosave", |app| !app.get::<Autosave>().is_busy());
    }

    fn on_show(&self) -> (Space, Vec<[f64; 3]>, usize, Look) {
        let parking = self.timeline().parking();
        (parking.space(), parking.centres().collect(), self.timeline().shown(), self.look())
    }
}

fn centres_left(folder: &Path) -> Vec<Vec<[f64; 3]>> {
    let centres = |left: KeptWork| files::open(&left.path, &Default::default()).unwrap().parking.centres().collect();
    left_parkings(folder).into_iter().map(centres).collect()
}

#[test]
fn of_two_windows_the_last_to_change_comes_back_whole_and_the_other_is_kept() {
    let folder = tempdir().unwrap();
    let launch = || Headless::launch(Some(folder.path()));
    let (mut first, mut second) = (launch(), launch());
    first.steer_a_run(Space::SQUARE, 30);
    first.finish_autosave();
    second.steer_a_run(Space::HEXAGON, 12);
    let other = second.on_show();
    second.quit_abruptly();
    first.send(PlayCommand::Seek(7));
    first.send(ViewCommand::panes(Panes::Both));
    let wanted = first.on_show();
    first.quit_abruptly();

    for _ in 0..2 {
        assert_eq!(launch().on_show(), wanted);
        let left = centres_left(folder.path());
        assert!(left.len() == 2 && left.contains(&wanted.1) && left.contains(&other.1));
    }
}

#[test]
fn a_window_whose_discs_another_has_cleared_away_writes_them_again() {
    let folder = tempdir().unwrap();
    let launch = || Headless::launch(Some(folder.path()));
    let mut first = launch();
    first.steer_a_run(Space::SQUARE, 30);
    first.finish_autosave();
    let mut second = launch();
    first.send(StartCommand::NewSeed);
    first.quit_abruptly();
    assert!(left_parkings(folder.path()).is_empty());

    second.send(PlayCommand::Seek(9));
    let wanted = second.on_show();
    second.quit_abruptly();
    assert_eq!(launch().on_show(), wanted);
}

#[test]
fn an_end_between_the_discs_and_their_session_leaves_the_earlier_session_whole() {
    let folder = tempdir().unwrap();
    let settings = folder.path().join("settings.toml");
    let mut app = Headless::launch(Some(folder.path()));
    app.steer_a_run(Space::SQUARE, 30);
    app.finish_autosave();
    let earlier = app.on_show();

    // The new discs can be written, and their session cannot.
    let mut permissions = fs::metadata(&settings).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&settings, permissions).unwrap();
    app.steer_a_run(Space::HEXAGON, 12);
    let later = app.on_show();
    app.quit_abruptly();
    assert!(centres_left(folder.path()).contains(&later.1));
    assert_eq!(Headless::launch(Some(folder.path())).on_show(), earlier);
}

#[test]
fn a_session_is_not_written_without_its_discs() {
    let folder = tempdir().unwrap();
    let launch = || Headless::launch(Some(folder.path()));
    for (blocked, by_hand) in [("last", false), ("kept", true)] {
        fs::write(folder.path().join(blocked), "not a folder").unwrap();
        let mut app = launch();
        app.finish_autosave();
        if by_hand {
            app.send(EditCommand::Park(Point::Z));
        } else {
            app.steer_a_run(Space::HEXAGON, 12);
        }
        app.quit_abruptly();
        let stored = fs::read_to_string(folder.path().join("settings.toml")).unwrap();
        assert!(stored.contains("resume = false") && stored.contains("[session.run]"), "{stored}");
    }
}

#[test]
fn two_windows_keep_both_their_work_and_both_their_settings() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let (mut first, mut second) = (Headless::launch(Some(folder)), Headless::launch(Some(folder)));
    first.send(SettingsCommand::ToggleTheme);
    second.send(SettingsCommand::Larger);
    for (mut app, name) in [(first, "a.json"), (second, "b.json")] {
        app.send(EditCommand::Park(Point::Z));
        app.send(SettingsCommand::NoteFile(folder.join(name)));
        app.quit_abruptly();
    }
    let settings = Settings::load(folder);
    assert_eq!((settings.theme, settings.scale), (Theme::Light, 1.1));
    assert_eq!(settings.recent, ["b.json", "a.json"].map(|name| folder.join(name)));
    assert_eq!(KeptWork::all(folder).len(), 2);
}
