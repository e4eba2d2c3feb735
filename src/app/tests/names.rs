//! Every name that the window invents is valid on every system, and names with a colon still open.

use std::{fs, path::Path};

use tempfile::tempdir;

use super::{Headless, keeping::kept_labels};
use crate::app::features::{
    files::{FileCommand, Prompt, Purpose},
    playback::PlayCommand,
    setup::StartCommand,
};

fn names_in(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn kept_work_sessions_and_suggestions_have_names_that_windows_takes() {
    for (space, label) in [
        ("torus:3x2+0.5", "torus 3x2+0.5, 1 disc"),
        ("klein-bottle:3x2", "klein-bottle 3x2, 1 disc"),
        ("sphere:2.5", "sphere 2.5, 1 disc"),
    ] {
        let folder = tempdir().unwrap();
        let mut app = Headless::launch(Some(folder.path()));
        app.steer_a_run(space.parse().unwrap(), 1);
        app.finish_autosave();
        let mut names = names_in(&folder.path().join("last"));
        app.send(StartCommand::Again);
        app.send(PlayCommand::Seek(0));
        app.park_by_hand(1);
        app.run_experiment();
        for purpose in [Purpose::Save, Purpose::Export, Purpose::SweepData, Purpose::SweepPlot] {
            app.send(FileCommand::Type(purpose));
            let Prompt::Typing(request) = app.get::<Prompt>() else { panic!("no dialog") };
            names.push(request.typed.clone());
        }
        drop(app);
        names.extend(names_in(&folder.path().join("kept")));
        assert_eq!(names.len(), 7, "{names:?}");
        for name in names.iter().chain(&names_in(folder.path())) {
            assert!(name.chars().all(|letter| letter.is_ascii_alphanumeric() || " ,.+-".contains(letter)), "{name}");
        }
        assert_eq!(kept_labels(folder.path())[0], label);
    }
}

#[cfg(unix)]
#[test]
fn work_under_a_name_with_a_colon_is_listed_and_leaves_no_twin_when_it_is_kept_again() {
    let folder = tempdir().unwrap();
    let (folder, kept) = (folder.path(), folder.path().join("kept"));
    let mut app = Headless::launch(Some(folder));
    app.send(StartCommand::Space("torus:3x2".parse().unwrap()));
    app.send(PlayCommand::Seek(0));
    app.park_by_hand(1);
    app.finish_autosave();
    let name = names_in(&kept).remove(0);
    fs::rename(kept.join(&name), kept.join(name.replace("torus ", "torus:"))).unwrap();
    assert_eq!(kept_labels(folder), ["torus:3x2, 1 disc"]);
    assert_eq!(Headless::launch(Some(folder)).timeline().shown(), 1);

    app.send(crate::app::features::view::ViewCommand::Probe(Some(0.5)));
    drop(app);
    assert_eq!(names_in(&kept), [name]);
}
