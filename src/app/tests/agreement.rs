//! Every way into the window gives the discs and the view that the same settings give as flags of `park`.

use std::fs;

use bevy::prelude::*;
use tempfile::tempdir;

use super::Headless;
use crate::{
    Parking,
    app::{
        Document, Start,
        features::{
            editing::Actor,
            files::{CopyCommandLine, CopyText, Purpose, Shared},
            lessons::LessonCommand,
            playback::{Player, Surveyor},
            setup::SteerCommand,
            view::{View, ViewCommand},
        },
    },
    checker::Checker,
    figure::{Layer, Look},
    lessons::Lesson,
    spec::{
        RunSpec, ViewSpec, from_flags,
        tests::{Case, assert_same_look},
    },
};

const CASES: u64 = 60;

/// The flags that "Copy the command line" writes.
#[derive(clap::Args)]
struct CommandLine {
    file: Option<std::path::PathBuf>,
    #[command(flatten)]
    run: RunSpec,
    #[command(flatten)]
    view: ViewSpec,
}

impl Headless {
    /// Opens the window as the flags would, and lets it come to rest.
    pub(super) fn with_flags(
        run: &RunSpec,
        view: &ViewSpec,
        document: Option<Document>,
        folder: Option<&std::path::Path>,
    ) -> Self {
        let mut start = Start::new(run, view, document).unwrap();
        start.hurry = !start.may_resume && run.seed.is_some();
        let mut app = Self::from_start(start, folder);
        app.rest();
        app
    }

    fn rest(&mut self) {
        self.set_frame_rate(5.0);
        self.until("a pause", |app| !app.get::<Player>().is_busy());
        self.0.update();
        self.until("a still picture", |app| {
            !app.get::<View>().is_flying() && app.get::<Surveyor>().current(app.timeline()).is_some()
        });
    }

    fn assert_shows(&self, (parking, look): &(Parking, Look), way: &str) {
        assert!(self.timeline().parking_so_far().discs().eq(parking.discs()), "{way}");
        assert_same_look(&self.look(), look, way);
        assert_eq!(self.timeline().is_complete(), !Checker::new(parking.space()).has_room(parking), "{way}");
    }

    fn follow_its_command_line(&mut self) -> Self {
        self.send(CopyCommandLine);
        let CopyText(line) = self.0.world_mut().resource_mut::<Messages<CopyText>>().drain().last().unwrap();
        let words: Vec<_> = line.split_whitespace().skip(1).map(|word| word.trim_matches('\'')).collect();
        let CommandLine { file, run, view } = from_flags(&words).unwrap();
        let document = file.map(|path| Document::open(&path, None, &default()).unwrap());
        Self::with_flags(&run, &view, document, None)
    }
}

#[test]
fn flags_sessions_files_command_lines_links_and_lessons_all_agree() {
    for case in (0..CASES).map(Case::random) {
        let (folder, expected) = (tempdir().unwrap(), case.expected());
        let (settings, file, lesson) = ["settings", "a.json", "a.toml"].map(|name| folder.path().join(name)).into();

        let mut app = Headless::with_flags(&case.run(), &case.view(), None, Some(&settings));
        app.assert_shows(&expected, &format!("flags {case:?}"));
        app.follow_its_command_line().assert_shows(&expected, &format!("command line {case:?}"));
        let mut linked = Headless::new();
        linked.open_link(&app.copy_link(Shared::OnShow));
        linked.rest();
        linked.assert_shows(&expected, &format!("link {case:?}"));
        app.type_path(Purpose::Save, &file);
        app.finish_files();
        app.quit_abruptly();

        let mut app = Headless::with_flags(&default(), &default(), None, Some(&settings));
        app.assert_shows(&expected, &format!("session {case:?}"));

        app.send(ViewCommand::Probe(Some(0.1)));
        app.type_path(Purpose::Open, &file);
        app.finish_files();
        app.rest();
        app.assert_shows(&expected, &format!("file {case:?}"));

        fs::write(&lesson, format!("version = 3\ntitle = 'T'\n[[scene]]\ntext = 'x'\n{}", case.scene())).unwrap();
        app.type_path(Purpose::Open, &lesson);
        app.finish_files();
        app.rest();
        app.assert_shows(&expected, &format!("lesson {case:?}"));
    }
}

#[test]
fn the_command_line_of_a_file_gives_the_view_on_show_and_not_the_files_own() {
    let folder = tempdir().unwrap();
    let view = from_flags(&["--probe", "0.02", "--see-through", "--hide", "copies"]).unwrap();
    let mut app = Headless::with_flags(
        &from_flags(&["--seed", "1", "--ratio", "4", "--stop-after", "5"]).unwrap(),
        &view,
        None,
        None,
    );
    app.send(SteerCommand::ToggleStage);
    app.type_path(Purpose::Save, &folder.path().join("a.json"));
    app.finish_files();
    app.send(ViewCommand::toggle_see_through());
    app.send(ViewCommand::toggle_layer(Layer::Copies));
    let expected = (Parking::clone(app.timeline().parking()), app.look());
    app.follow_its_command_line().assert_shows(&expected, "command line");
}

#[test]
fn the_probe_does_not_carry_over_into_an_opened_file() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.json");
    crate::park(&["--ratio", "4", "--mix", "1", "0.5"]).unwrap().save(&path).unwrap();
    let mut app = Headless::new();
    app.send(ViewCommand::Probe(Some(0.1)));
    app.type_path(Purpose::Open, &path);
    app.finish_files();
    app.rest();
    assert!(app.look().probe.is_none() && app.timeline().is_complete());
}

#[test]
fn every_flag_of_the_view_is_a_verb_of_a_lesson() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let verbs = "'probe 0.02', 'select polygon', 'zoom 3', 'look-at -1/4 -1e-1', 'turn 10 0', 'turn 20 0', 'layer copies', \
        'see-through', 'colouring chance', 'layer arcs', 'layer arcs'";
    fs::write(&path, format!("version = 2\ntitle = 'T'\n[[scene]]\ntext = 'x'\nrun_to = 'end'\nshow_me = [{verbs}]"))
        .unwrap();
    let mut app = Headless::with_flags(
        &default(),
        &default(),
        Some(Document::Lesson(Lesson::read_unchecked(&path).unwrap())),
        None,
    );
    app.send(LessonCommand::ShowMe);
    app.until("the try", |app| *app.get::<Actor>() != Actor::Script);

    let flags = "--probe 0.02 --select polygon --zoom 3 --look-at -0.25 -0.1 --turn 30 0 --hide copies --see-through \
        --colouring chance --view solid";
    let view: ViewSpec = from_flags(&flags.split_whitespace().collect::<Vec<_>>()).unwrap();
    let parking = app.timeline().parking();
    assert_same_look(&app.look(), &view.apply(&Look::default(), parking, parking.len()).unwrap(), "verbs");
}
