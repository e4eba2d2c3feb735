//! Making a lesson on the screen: scenes are what was on show, tries replay as they were done, and no draft is lost.

use std::path::Path;

use bevy_egui::egui::Key;
use glam::DVec2;
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::tempdir;

use super::Headless;
use crate::{
    Parking, Space,
    app::{
        command::Command,
        features::{
            authoring::{AuthorCommand, Authoring, DraftCommand, Editor, Likeness, RecordCommand, TakePicture},
            demonstrations::DemonstrateCommand,
            editing::{EditCommand, Tool},
            files::Purpose,
            history::HistoryCommand,
            lessons::{LessonCommand, Teaching},
            notices::Notices,
            playback::{PlayCommand, Player},
            progress::Progress,
            setup::{StartCommand, SteerCommand},
            view::ViewCommand,
        },
    },
    figure::{Layer, Look, Target},
    geometry::Point,
    lessons::{Change, Field, Lesson, Thing},
    spec::tests::{Case, assert_same_look},
};

impl Headless {
    pub(super) fn editor(&self) -> &Editor {
        self.get::<Authoring>().editor.as_ref().unwrap()
    }

    fn type_in(&mut self, field: Field, text: &str) {
        self.send(AuthorCommand::from(Change::Type { field, text: text.into(), caret: text.len() }));
    }

    fn add_scene(&mut self, title: &str) {
        self.send(TakePicture::AsNewScene);
        self.type_in(Field::Title, title);
    }

    fn scene_titles(&self) -> Vec<&str> {
        self.editor().draft.scenes.iter().map(|scene| scene.title.as_str()).collect()
    }

    /// Reads the draft's text afresh, as a student's window would.
    fn handed_out(&self) -> Lesson {
        Lesson::checked(&self.get::<Authoring>().lesson().unwrap().text).unwrap()
    }

    fn assert_has_discs(&self, expected: &Parking, context: &str) {
        let found = self.timeline().parking_so_far();
        assert_eq!((found.len(), found.space()), (expected.len(), expected.space()), "{context}");
        for (a, b) in found.placed().zip(expected.placed()) {
            let is_same = a.centre.abs_diff_eq(b.centre, 1e-9) && (a.radius / b.radius - 1.0).abs() < 1e-12;
            assert!(is_same && a.arrival.stage() == b.arrival.stage(), "{context}: {a:?} is not {b:?}");
        }
    }

    /// Chooses a place that has room for the probe, or for a disc that is moved, if one is soon found.
    fn free_place(&self, moved: Option<usize>, rng: &mut Xoshiro256PlusPlus) -> Option<Point> {
        let timeline = self.timeline();
        (0..50).map(|_| timeline.parking().tile().sample(rng)).find(|&place| timeline.blockers(place, moved).is_empty())
    }
}

#[test]
fn any_picture_comes_back_from_the_text_of_its_scene() {
    let (mut listed, mut unequal) = (0, 0);
    for seed in 0..80 {
        let (case, rng) = (Case::random(seed), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut app = Headless::with_flags(&case.run(), &case.view(), None, None);
        for _ in 0..rng.random_range(0..4) {
            let half = app.timeline().shown() / 2;
            match rng.random_range(0..5) {
                0 => app.run(PlayCommand::Seek(half)),
                1 => app.run(PlayCommand::Forward),
                2 => app.run(SteerCommand::ToggleStage),
                3 => app.run(EditCommand::Remove(half)),
                _ => {
                    app.send(ViewCommand::Probe(Some(rng.random_range(0.05..0.5))));
                    app.free_place(None, rng).into_iter().for_each(|place| app.send(EditCommand::Park(place)));
                }
            }
        }
        let (discs, look) = (app.timeline().parking_so_far(), app.look());
        app.send(TakePicture::AsNewScene);
        let text = app.handed_out().text;
        let context = format!("{case:?}\n{text}");
        assert_eq!(app.editor().likeness, Likeness::Same, "{context}");
        listed += usize::from(text.contains("centres"));
        unequal += usize::from(text.contains("radii"));

        app.send(StartCommand::Space(Space::DECAGON));
        app.send(AuthorCommand::Preview);
        assert_eq!(app.get::<Teaching>().place.as_ref().unwrap().lesson.text, text);
        app.assert_has_discs(&discs, &context);
        assert_eq!(app.timeline().parking().recipe(), discs.recipe(), "{context}");
        assert_same_look(&app.look(), &look, &context);
    }
    assert!((20..60).contains(&listed) && unequal > 10, "{listed} scenes list their discs, and {unequal} their radii");
}

#[test]
fn a_scene_is_written_as_a_person_would_write_it() {
    let mut app = Headless::new();
    app.send(EditCommand::Park(Point::new(0.5, -0.25, 1.0)));
    app.run(PlayCommand::Finish);
    app.send(ViewCommand::toggle_layer(Layer::Copies));
    app.press(Key::Escape);
    app.add_scene("One by hand");
    app.type_in(Field::Text, "The rest are \"random\".");
    let expected = r#"version = 3
title = "Untitled lesson"

[[scene]]
title = "One by hand"
text = 'The rest are "random".'
space = "square"
ratio = 10
centres = [[0.5, -0.25]]
run_to = "end"
colouring = "kind"
hide = ["copies"]
"#;
    assert_eq!(&*app.handed_out().text, expected);
}

#[test]
fn too_many_discs_are_refused_with_the_reason() {
    let mut app = Headless::new();
    app.send(StartCommand::Ratio("400".into()));
    app.send(TakePicture::AsNewScene);
    assert!(app.get::<Notices>().current().unwrap().text.contains("20,000 discs at most"));
    assert!(app.get::<Authoring>().editor.is_none());
}

/// Makes up what an author might do next, as one command or as the moves of one drag.
fn random_deed(app: &Headless, rng: &mut Xoshiro256PlusPlus) -> Vec<Command> {
    use Key::*;
    let shown = app.timeline().shown();
    let keys = [Space, Space, D, D, F, R, Home, P, O, X, U, G, L, J, V, Plus, Num1, Num4, E, CloseBracket];
    match rng.random_range(0..12) {
        0 => vec![PlayCommand::Seek(shown / 2).into(), PlayCommand::Seek(shown / 3).into()],
        1 => app.free_place(None, rng).map(|place| EditCommand::Park(place).into()).into_iter().collect(),
        2 if shown > 0 => {
            let mut step =
                |mid_drag| app.free_place(Some(0), rng).map(|to| EditCommand::Move { disc: 0, to, mid_drag });
            [step(false), step(true)].into_iter().map_while(|step| step.map(Command::from)).collect()
        }
        3 => vec![ViewCommand::Nudge(DVec2::new(rng.random_range(-90.0..90.0), 30.0)).into(); 3],
        4 => [0.9, 0.6].map(|scale| ViewCommand::Probe(Some(scale)).into()).into(),
        5 => [(3.5, false), (4.5, true)].map(|(ratio, mid_drag)| StartCommand::Slide { ratio, mid_drag }.into()).into(),
        6 => {
            let others: [Command; 5] = [
                StartCommand::Seed(rng.random_range(0..99).to_string()).into(),
                ViewCommand::toggle_layer(Layer::Arcs).into(),
                EditCommand::Remove(0).into(),
                PlayCommand::Back.into(),
                DemonstrateCommand::Glue(0.5).into(),
            ];
            others.choose(rng).cloned().into_iter().collect()
        }
        _ => {
            let entry = crate::app::command::Entry::for_key((*keys.choose(rng).unwrap()).into(), app.get());
            entry.map(|entry| entry.command.clone()).into_iter().collect()
        }
    }
}

#[test]
fn a_recorded_try_replays_to_the_same_state_and_the_same_deeds_reach_its_goal() {
    // Editing selects its disc for the author's sake, which Show me leaves out.
    let but_for_disc =
        |look: Look| Look { selected: look.selected.filter(|target| matches!(target, Target::Region(_))), ..look };
    for seed in 0..60 {
        let (mut app, rng) = (Headless::new(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        app.set_frame_rate(4.0);
        app.send(StartCommand::Ratio("4".into()));
        (0..seed % 3).for_each(|_| app.run(PlayCommand::Forward));
        app.add_scene("A try");
        app.send(AuthorCommand::from(Change::Play(seed % 5 == 0)));
        app.send(RecordCommand::Start);
        let mut done = Vec::new();
        let act = |app: &mut Headless, (commands, frames): &(Vec<Command>, usize)| {
            commands.iter().for_each(|command| app.send(command.clone()));
            (0..*frames).for_each(|_| app.0.update());
        };
        for _ in 0..rng.random_range(1..7) {
            done.push((random_deed(&app, rng), rng.random_range(1..12)));
            act(&mut app, done.last().unwrap());
        }
        let come_to_rest = |app: &mut Headless| {
            if app.get::<Player>().is_playing() {
                app.press(Key::Space);
            }
            app.wait_for_stillness();
        };
        come_to_rest(&mut app);
        let (discs, look) = (app.timeline().parking_so_far(), app.look());
        app.send(RecordCommand::Stop);
        if !app.editor().scene().unwrap().is_recorded() {
            continue;
        }

        let context = format!("seed {seed}: {done:?}\n{}", app.handed_out().text);
        app.send(AuthorCommand::Preview);
        done.iter().for_each(|deed| act(&mut app, deed));
        come_to_rest(&mut app);
        assert!(app.has_worked(), "{context}");

        app.send(LessonCommand::ShowMe);
        app.wait_for_stillness();
        app.assert_has_discs(&discs, &context);
        assert_same_look(&but_for_disc(app.look()), &but_for_disc(look), &context);
        assert!(app.get::<Progress>().is_empty(), "a preview is nobody's progress");
    }
}

#[test]
fn a_recording_is_short_and_refuses_what_it_could_not_repeat() {
    let mut app = Headless::new();
    app.add_scene("A try");
    app.send(RecordCommand::Start);
    (0..3).for_each(|_| app.run(PlayCommand::Forward));
    app.send(HistoryCommand::Undo);
    assert!(app.get::<Notices>().current().unwrap().is_error && app.timeline().shown() == 3);
    app.send(ViewCommand::toggle_layer(Layer::Copies));
    app.send(RecordCommand::Stop);
    let expected = r#"show_me = ["one-disc 3", "layer copies"]
done = [{ did = ["step", "show"], least_discs = 3, look = { hide = ["copies"] } }]"#;
    assert!(app.handed_out().text.contains(expected), "{}", app.handed_out().text);
}

#[test]
fn a_new_view_takes_away_only_a_try_that_changes_the_view() {
    let park = Command::from(EditCommand::ParkInMiddle);
    for (deed, is_kept) in [(ViewCommand::toggle_layer(Layer::Discs).into(), false), (park, true)] {
        let mut app = Headless::new();
        app.add_scene("One");
        app.send(RecordCommand::Start);
        app.run(deed);
        app.send(RecordCommand::Stop);
        assert!(app.editor().draft.scenes[0].is_recorded());
        app.send(ViewCommand::toggle_layer(Layer::Copies));
        app.send(TakePicture::ForThisScene);
        assert_eq!(app.editor().draft.scenes[0].is_recorded(), is_kept);
    }
}

#[test]
fn a_tie_follows_its_disc_and_the_author_is_told_when_that_has_gone() {
    let mut app = Headless::new();
    (0..3).for_each(|_| app.run(PlayCommand::Forward));
    app.add_scene("One");
    app.type_in(Field::Text, "this");
    app.send(AuthorCommand::from(Change::Tie { field: Field::Text, words: 0..4, thing: Some(Thing::Disc(1)) }));
    let mut update = |edit: EditCommand| {
        app.run(edit);
        app.send(TakePicture::ForThisScene);
        let tie = app.editor().draft.scenes[0].text.ties().first().map(|tie| tie.thing);
        (tie, app.editor().loss.as_ref().unwrap().contains("untied"))
    };
    assert_eq!(update(EditCommand::Remove(0)), (Some(Thing::Disc(0)), false));
    assert_eq!(update(EditCommand::Remove(0)), (None, true));

    app.add_scene("Two");
    app.run(EditCommand::Remove(0));
    app.send(AuthorCommand::Show(0));
    assert!(app.get::<Notices>().current().unwrap().text.contains("in no scene"));
}

#[test]
fn a_try_by_hand_starts_with_the_edit_tool_and_a_scene_leaves_out_what_editing_selected() {
    let folder = tempdir().unwrap();
    let mut app = Headless::launch(Some(folder.path()));
    app.send(EditCommand::Tool(Tool::Edit));
    app.send(EditCommand::Park(Point::new(0.5, 0.5, 1.0)));
    app.add_scene("One");
    assert!(!app.handed_out().text.contains("select"));
    app.quit_abruptly();

    let mut app = Headless::launch(Some(folder.path()));
    app.until("the scene's discs", |app| app.editor().likeness == Likeness::Same);
    app.send(EditCommand::Tool(Tool::Edit));
    app.send(RecordCommand::Start);
    assert_eq!(*app.get::<Tool>(), Tool::Edit);
    app.run(EditCommand::ParkInMiddle);
    app.send(RecordCommand::Stop);
    app.send(AuthorCommand::Preview);
    assert_eq!(*app.get::<Tool>(), Tool::Edit);
}

#[test]
fn every_built_in_lesson_comes_through_the_editor_as_it_was() {
    let (mut app, folder) = (Headless::new(), tempdir().unwrap());
    for (index, lesson) in Lesson::built_in().iter().enumerate() {
        app.send(DraftCommand::CopyBuiltIn(index));
        for scene in 0..lesson.scenes().len() {
            app.send(AuthorCommand::Show(scene));
            assert_eq!(app.editor().likeness, Likeness::Same, "{}, scene {scene}", lesson.title);
            app.send(TakePicture::ForThisScene);
        }
        let path = folder.path().join(&lesson.source);
        app.type_path(Purpose::Lesson, &path);
        app.finish_files();
        let saved = std::fs::read_to_string(path.with_extension("toml")).unwrap();
        assert_eq!(saved.parse::<toml::Table>().unwrap(), lesson.text.parse().unwrap());
    }
}

#[test]
fn scenes_are_reordered_and_every_change_can_be_undone() {
    let mut app = Headless::new();
    for title in ["A", "B", "C"] {
        app.run(PlayCommand::Forward);
        app.add_scene(title);
    }
    app.send(AuthorCommand::Move { from: 2, to: 0 });
    app.send(AuthorCommand::Remove(0));
    assert_eq!((app.scene_titles(), app.timeline().shown()), (vec!["A", "B"], 1));
    app.send(AuthorCommand::Undo);
    assert_eq!((app.scene_titles(), app.timeline().shown()), (vec!["C", "A", "B"], 3));

    ["Ca", "Cat"].into_iter().for_each(|title| app.type_in(Field::Title, title));
    app.send(AuthorCommand::Undo);
    assert_eq!(app.scene_titles()[0], "C");
    app.send(AuthorCommand::Redo);
    assert_eq!(app.scene_titles()[0], "Cat");
}

fn other_drafts(app: &Headless, folder: &Path) -> Vec<String> {
    let mut titles: Vec<_> =
        app.get::<Authoring>().other_drafts(Some(folder)).into_iter().map(|draft| draft.1).collect();
    titles.sort();
    titles
}

#[test]
fn drafts_outlast_an_abrupt_end_and_each_other() {
    let folder = tempdir().unwrap();
    let launch = || Headless::launch(Some(folder.path()));
    let mut app = launch();
    app.add_scene("A");
    app.type_in(Field::LessonTitle, "First");
    app.send(DraftCommand::New);
    app.send(DraftCommand::New);
    app.type_in(Field::LessonTitle, "Second");
    app.park_by_hand(2);
    ["B", "C"].into_iter().for_each(|title| app.add_scene(title));
    app.send(AuthorCommand::from(Change::AddQuestion));
    app.send(AuthorCommand::Preview);
    let draft = app.editor().draft.clone();
    app.quit_abruptly();

    let mut app = launch();
    assert_eq!((app.editor().draft.text(), app.editor().index), (draft.text(), 1));
    assert_eq!(other_drafts(&app, folder.path()), ["First"]);
    let (first, _) = app.get::<Authoring>().other_drafts(Some(folder.path())).remove(0);
    app.send(DraftCommand::Reopen(first));
    assert_eq!(app.scene_titles(), ["A"]);
    app.send(DraftCommand::Delete);
    app.quit_abruptly();

    let app = launch();
    assert!(app.get::<Authoring>().editor.is_none());
    assert_eq!(other_drafts(&app, folder.path()), ["Second"]);
}

#[test]
fn two_windows_that_change_one_draft_keep_both_versions() {
    let folder = tempdir().unwrap();
    let launch = || Headless::launch(Some(folder.path()));
    let mut app = launch();
    app.add_scene("A");
    app.quit_abruptly();
    let windows = [launch(), launch(), launch()];
    for (mut window, title) in windows.into_iter().zip([Some("Left"), None, Some("Right")]) {
        title.into_iter().for_each(|title| window.type_in(Field::LessonTitle, title));
        window.send(DraftCommand::Close);
        window.quit_abruptly();
    }
    assert_eq!(other_drafts(&launch(), folder.path()), ["Left", "Right"]);
}
