//! A session refers to a large file that was merely opened, and keeps a copy of any other discs.

use std::{
    fs,
    path::{Path, PathBuf},
};

use tempfile::{TempDir, tempdir};

use super::{Headless, Start};
use crate::{
    Parking, Space,
    app::features::{
        files::{Document, FileCommand, Preview, ReadTableAs},
        notices::Notices,
        playback::PlayCommand,
        session::left_parkings,
        setup::SteerCommand,
        view::ViewCommand,
    },
    figure::Panes,
    files::{self, Hints},
    lessons::Grain,
    parking::{Placed, Switch},
    spec::from_flags,
};

const DISCS: usize = 21_000;

/// A folder for the user's files, with the configuration folder in it.
struct Home(TempDir);

impl Home {
    fn configuration(&self) -> PathBuf {
        self.0.path().join("configuration")
    }

    fn launch(&self) -> Headless {
        Headless::launch(Some(&self.configuration()))
    }

    fn save(&self, name: &str, seed: u64, discs: usize) -> PathBuf {
        let (path, mut parking) = (self.0.path().join(name), Parking::new(Space::SQUARE, 0.005, seed).unwrap());
        parking.run_until(discs, false).unwrap();
        files::write_file(&path, |out| files::write_json(&parking, None, &Default::default(), out)).unwrap();
        path
    }

    fn open(&self, path: &Path) -> Headless {
        let mut app = self.launch();
        app.send(FileCommand::Open(path.into()));
        app.finish_files();
        app
    }

    fn copies(&self) -> usize {
        left_parkings(&self.configuration()).len()
    }
}

fn discs_of(app: &Headless) -> Vec<Placed> {
    app.timeline().parking().placed().collect()
}

#[test]
fn a_large_file_comes_back_with_what_the_user_set_and_is_copied_only_once_it_has_more_discs() {
    let home = Home(tempdir().unwrap());
    let mut app = home.open(&home.save("a.json", 1, DISCS));
    app.finish_autosave();
    app.send(SteerCommand::Switch("77".into()));
    app.finish_autosave();
    app.send(PlayCommand::Seek(9000));
    app.send(ViewCommand::panes(Panes::Both));
    let (discs, look) = (discs_of(&app), app.look());
    app.quit_abruptly();
    for _ in 0..2 {
        let app = home.launch();
        assert!(discs_of(&app) == discs && app.look() == look);
        assert_eq!((app.timeline().shown(), app.timeline().parking().switch()), (9000, Switch::After(77)));
        app.quit_abruptly();
        assert_eq!(home.copies(), 0);
    }

    let mut app = home.launch();
    app.send(PlayCommand::Seek(DISCS));
    app.run(PlayCommand::Step(Grain::Disc));
    let discs = discs_of(&app);
    app.quit_abruptly();
    fs::remove_file(home.0.path().join("a.json")).unwrap();
    assert!(discs.len() == DISCS + 1 && discs_of(&home.launch()) == discs);
}

#[test]
fn a_large_table_comes_back_as_it_was_read() {
    let home = Home(tempdir().unwrap());
    let (path, parking) = (home.0.path().join("a.csv"), files::open(&home.save("a.json", 1, DISCS), &Hints::default()));
    let rows: String = parking.unwrap().parking.centres().map(|[x, y, _]| format!("{y},{x},k\n")).collect();
    fs::write(&path, format!("a,b,kind\n{rows}0,0,other\n")).unwrap();
    let hints = Hints {
        space: Some("square".parse().unwrap()),
        radius: Some(0.005),
        columns: ["y", "x", "_"].map(|role| role.parse().unwrap()).into(),
        filters: vec!["kind=k".parse().unwrap()],
        ..Hints::default()
    };
    let by_flags = || {
        let document = Document::open(&path, Some(&hints), &Default::default()).unwrap();
        let start = Start::new(&from_flags(&["--seed", "5"]).unwrap(), &Default::default(), Some(document)).unwrap();
        Headless::from_start(start, Some(&home.configuration()))
    };
    let by_preview = || {
        let mut app = home.open(&path);
        app.send(ReadTableAs(hints.clone()));
        app.until("the reading", |app| app.get::<Preview>().progress().is_none());
        app.send(FileCommand::Accept);
        app.catch_up();
        app
    };
    for open in [&by_flags as &dyn Fn() -> Headless, &by_preview] {
        let app = open();
        let (discs, recipe) = (discs_of(&app), app.timeline().parking().recipe());
        app.quit_abruptly();
        let app = home.launch();
        assert!(discs.len() == DISCS && discs_of(&app) == discs && home.copies() == 0);
        assert_eq!(app.timeline().parking().recipe(), recipe);
        drop(app);
        fs::remove_dir_all(home.configuration()).unwrap();
    }
}

#[test]
fn a_file_that_has_changed_or_gone_is_named_and_not_shown() {
    let home = Home(tempdir().unwrap());
    let spoilers = [
        (&(|_: &Path| _ = home.save("a.json", 2, DISCS)) as &dyn Fn(&Path), "has changed"),
        (&|path: &Path| fs::write(path, "{").unwrap(), "has changed"),
        (&|path: &Path| fs::remove_file(path).unwrap(), "moved or deleted"),
    ];
    for (spoil, cause) in spoilers {
        let path = home.save("a.json", 1, DISCS);
        home.open(&path).quit_abruptly();
        spoil(&path);
        let app = home.launch();
        let notice = &app.get::<Notices>().current().unwrap().text;
        assert!(notice.contains("a.json") && notice.contains(cause), "{notice}");
        assert_eq!(app.timeline().parking().len(), 0);
    }
}

#[test]
fn a_small_file_is_copied_and_so_is_one_that_goes_while_it_is_on_show() {
    for discs in [100, DISCS] {
        let home = Home(tempdir().unwrap());
        let path = home.save("a.json", 1, discs);
        let mut app = home.open(&path);
        app.finish_autosave();
        assert_eq!(home.copies(), usize::from(discs < DISCS));
        fs::remove_file(&path).unwrap();
        app.send(PlayCommand::Seek(50));
        let wanted = discs_of(&app);
        app.quit_abruptly();
        assert!(discs_of(&home.launch()) == wanted);
    }
}
