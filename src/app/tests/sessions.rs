//! A launch restores one window's whole session, whatever other windows and crashes did to the configuration folder.

use std::{fs, path::Path};

use tempfile::tempdir;

use super::{Headless, Start};
use crate::{
    Space,
    app::features::{
        autosave::Autosave,
        editing::EditCommand,
        kept_work::KeptWork,
        playback::{PlayCommand, Player},
        session::{SavedSession, left_parkings},
        settings::{Settings, SettingsCommand},
        setup::{StartCommand, SteerCommand},
        view::ViewCommand,
    },
    figure::{Look, Panes, Theme},
    files,
    geometry::Point,
    spec::from_flags,
};

impl Headless {
    /// Parks discs that no seed gives, by changing the stage on the way, and goes back to `shown` of them.
    pub(super) fn steer_a_run(&mut self, space: Space, shown: usize) {
        self.send(StartCommand::Space(space));
        self.run(PlayCommand::Pause);
        self.run(PlayCommand::Forward);
        self.send(SteerCommand::ToggleStage);
        self.run(PlayCommand::Finish);
        self.send(PlayCommand::Seek(shown));
        assert!(!self.timeline().parking().is_plain_run());
    }

    pub(super) fn finish_autosave(&mut self) {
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
fn an_end_while_a_seed_is_run_again_leaves_its_session_whole() {
    let folder = tempdir().unwrap();
    let run = from_flags(&["--space", "square", "--ratio", "400", "--seed", "1"]).unwrap();
    let mut app = Headless::from_start(Start::new(&run, &Default::default(), None).unwrap(), Some(folder.path()));
    app.run(PlayCommand::Finish);
    let discs = app.timeline().shown();
    app.quit_abruptly();

    Headless::launch(Some(folder.path())).quit_abruptly();
    let session = SavedSession::load(folder.path()).session.unwrap();
    assert_eq!((session.shown, session.playing), (discs, false));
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

/// Each folder was left by release 0.2.0, with two sizes on a torus, a small probe and a view of its own.
#[test]
fn version_2_sessions_and_their_kept_work_open_whole() {
    // The release put a colon in this name, which a checkout on Windows cannot hold.
    let kept = format!("kept/1797848870897 torus{}3x2, 11 discs.json", if cfg!(windows) { ' ' } else { ':' });
    for (name, discs_file, shown, theme) in [
        ("from-seed", None, 12, Theme::Light),
        ("branched", Some(("last.json", "last.json")), 12, Theme::Dark),
        ("by-hand", Some(("kept.json", kept.as_str())), 11, Theme::Dark),
    ] {
        let (data, folder) = (Path::new("tests/data/v2/session").join(name), tempdir().unwrap());
        let folder = folder.path();
        fs::create_dir(folder.join("kept")).unwrap();
        for (from, to) in discs_file.into_iter().chain([("settings.toml", "settings.toml")]) {
            fs::copy(data.join(from), folder.join(to)).unwrap();
        }
        let settings: toml::Table = fs::read_to_string(data.join("settings.toml")).unwrap().parse().unwrap();
        let look: Look = settings["session"]["look"].clone().try_into().unwrap();
        assert_eq!((look.zoom, look.probe, look.solid.see_through), (1.5, Some(0.2), discs_file.is_some()));

        // The second launch reads what the first has written in the present form.
        for _ in 0..2 {
            let mut app = Headless::launch(Some(folder));
            app.until("the discs", |app| !app.get::<Player>().is_busy());
            assert_eq!((app.timeline().shown(), &app.look(), app.get::<Settings>().theme), (shown, &look, theme));
            let parking = app.timeline().parking();
            assert_eq!((parking.space().to_string().as_str(), parking.radius()), ("torus:3x2", 0.3));
            assert_eq!(parking.recipe().mixture, "1 0.5".parse().unwrap());
            let Some((file, _)) = discs_file else {
                assert!(parking.is_plain_run() && parking.seed() == 7);
                continue;
            };
            let saved: serde_json::Value = serde_json::from_slice(&fs::read(data.join(file)).unwrap()).unwrap();
            let centres: Vec<[f64; 3]> = serde_json::from_value(saved["centres"].clone()).unwrap();
            assert_eq!((parking.len(), Some(parking.seed())), (centres.len(), saved["seed"].as_u64()));
            for (disc, centre) in centres.into_iter().enumerate() {
                assert_eq!(parking.centre(disc).to_array(), centre, "{name}");
                assert_eq!(parking.radius_of(disc), saved["radii"][disc], "{name}");
            }
        }
        assert_eq!(KeptWork::all(folder).len(), usize::from(name == "by-hand"));
    }
}
