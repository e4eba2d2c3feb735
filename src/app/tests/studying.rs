//! A student alone with a lesson: tries that are seen to work, predictions that are marked, and progress that is kept.

use std::fs;

use bevy_egui::egui::Key;
use glam::{DVec2, DVec3};
use tempfile::tempdir;

use super::Headless;
use crate::{
    RegionKind,
    app::{
        command::{Command, Entry},
        features::{
            demonstrations::Demonstrations,
            editing::{Actor, EditCommand},
            experiments::Experiments,
            extremes::{Extremes, ShowEnding},
            files::FileCommand,
            finder::{FindCommand, Finder},
            lessons::{LessonCommand, OpenLesson, Teaching},
            playback::{PlayCommand, Player, Speed},
            progress::{Mark, Progress, ProgressCommand},
            selection::Hover,
            setup::{StartCommand, SteerCommand},
            view::{View, ViewCommand},
        },
    },
    figure::{Panes, Target},
    lessons::{Ending, Lesson},
    spec::from_flags,
};

/// One thing that a student does.
enum Hand {
    Press(Key),
    Send(Command),
    /// The student drags a disc, counted from 1, to a place in the scene's units.
    Drag(usize, [f64; 2]),
    PointAt([f64; 2], Option<Target>),
    /// The student clicks the plot where it has this many discs, near this ratio.
    ClickPlot(usize, f64),
    /// The student moves the probe's slider to this radius.
    Probe(f64),
}

/// Does what the words of a built-in try say, which is not always what its Show me does.
fn by_hand(title: &str) -> Vec<Hand> {
    use Hand::*;
    let keys = |keys: &[Key]| keys.iter().copied().map(Press).collect();
    let look_at = |place: &str| {
        let flags: Vec<_> = ["--look-at"].into_iter().chain(place.split(' ')).collect();
        Send(ViewCommand::apply(from_flags(&flags).unwrap()).into())
    };
    let seek = |discs| Send(PlayCommand::Seek(discs).into());
    let resize = |ratio| Send(StartCommand::Slide { ratio, mid_drag: false }.into());
    match title {
        "One rule" => keys(&[Key::F]),
        "Where can the next centre go?" => vec![PointAt([0.1, -0.2], None), PointAt([-0.2, 0.1], None)],
        "Free space breaks up" | "Never three" => keys(&[Key::D]),
        "Complete" => vec![seek(30), seek(100)],
        "On any surface" | "Yet six fit" => vec![Send(ViewCommand::Turn(DVec2::new(400.0, 0.0)).into())],
        "Throw, test, repeat" => keys(&[Key::A]),
        "The stall" => keys(&[Key::G]),
        "A slow law" => vec![seek(3000)],
        "Aim instead" | "What aiming saves" | "Along the walls" => keys(&[Key::Space]),
        "Running out of patience" => keys(&[Key::Space, Key::A]),
        "Darts anywhere" => keys(&[Key::S]),
        "Aimed darts" => keys(&[Key::S; 4]),
        "When to start aiming" => vec![Send(SteerCommand::Switch("0".into()).into()), Press(Key::R)],
        "Four pieces" | "One pair glued: a cylinder" | "With a twist: a Möbius band" | "Both pairs glued: a torus" => {
            keys(&[Key::U])
        }
        "No edge at all" => vec![Drag(1, [0.9, 0.0])],
        "Unrolled" => vec![PointAt([0.0, 0.0], Some(Target::Disc(0)))],
        "An octagon makes two handles" => vec![Press(Key::U), look_at("-2 -4.5")],
        "The largest disc" => keys(&[Key::P, Key::P]),
        "A strip" | "Left and right" => keys(&[Key::J]),
        "An annulus" | "A belt on the projective plane" => keys(&[Key::Q]),
        "Half a sphere makes the projective plane" => keys(&[Key::U]),
        "Pinching it off" => vec![Drag(2, [0.5, 0.0])],
        "They happen by themselves" => vec![Send(FindCommand::Region(RegionKind::Annulus).into())],
        "No glue: a box" => vec![Drag(1, [4.9, 0.1])],
        "Both, with a twist: a Klein bottle" => keys(&[Key::U, Key::X]),
        "A bottle is two bands" => keys(&[Key::J]),
        "A special size" => keys(&[Key::Space, Key::N]),
        "Only at this size" => vec![ClickPlot(5, 4.8)],
        "Balls that stick" => keys(&[Key::Space]),
        "It is parking" => vec![Send(ViewCommand::panes(Panes::Solid).into()), Press(Key::Space)],
        "The fewest and the most" => {
            [Ending::Fewest, Ending::Most].map(|ending| Send(ShowEnding(ending).into())).into()
        }
        "Every disc comes twice" | "No room for four" => vec![look_at("0 0.6 -0.8")],
        "A little smaller" | "A second disc near a cusp" | "A second disc near the middle" => keys(&[Key::D, Key::D]),
        "And beyond it" => vec![ClickPlot(4, 2.7)],
        "Three that block the fourth" => vec![Drag(2, [0.0, 0.85])],
        "How rare?" => vec![ClickPlot(3, 2.0)],
        "Positive curvature" | "Negative curvature" => vec![resize(8.0), Press(Key::Space)],
        "Large discs feel the shape" => vec![ClickPlot(4, 2.3)],
        "Free for whom?" => vec![Probe(0.08)],
        "One disc, three shapes" => vec![Probe(0.5)],
        "Locked out" => vec![Probe(0.04)],
        "And so on" => {
            vec![Send(StartCommand::Mix { mixture: "1 0.5 0.25 0.125".parse().unwrap(), mid_drag: false }.into())]
        }
        _ => panic!("nobody has tried '{title}' by hand"),
    }
}

impl Headless {
    pub(super) fn press(&mut self, key: Key) {
        let command = Entry::for_key(key.into(), self.get()).unwrap_or_else(|| panic!("{key:?} does nothing"));
        self.send(command.command.clone());
    }

    /// Lets all that has been set going come to its end.
    pub(super) fn wait_for_stillness(&mut self) {
        self.until("stillness", |app| {
            let is_shown = app.get::<Demonstrations>().is_playing();
            let is_working = app.get::<Player>().is_busy()
                || app.get::<Finder>().progress().is_some()
                || app.get::<Extremes>().is_awaited();
            !(is_working || is_shown || app.get::<View>().is_flying() || *app.get::<Actor>() == Actor::Script)
        });
        self.0.update();
    }

    fn act(&mut self, hand: Hand) {
        let parking = std::sync::Arc::clone(self.timeline().parking());
        let place = |[x, y]: [f64; 2]| parking.space().units().tile_point(DVec3::new(x, y, 1.0));
        match hand {
            Hand::Press(key) => self.press(key),
            Hand::Send(command) => self.send(command),
            Hand::Drag(disc, to) => self.send(EditCommand::Move { disc: disc - 1, to: place(to), mid_drag: false }),
            Hand::PointAt(at, target) => {
                _ = self.0.insert_resource(Hover { point: Some(place(at)), target, held: None })
            }
            Hand::ClickPlot(discs, ratio) => {
                self.until("the bar", |app| {
                    let tallies = &app.get::<Experiments>().shown().results.tallies;
                    tallies.iter().any(|tally| tally.space == parking.space() && tally.bins.contains_key(&discs))
                });
                self.send(FindCommand::Example { space: parking.space(), ratio, discs });
            }
            Hand::Probe(radius) => self.send(ViewCommand::Probe(Some(radius / parking.radius()))),
        }
        // The student does not watch a run to its end once they have been told that it worked.
        self.0.update();
        if !self.has_worked() {
            self.wait_for_stillness();
        }
        self.0.insert_resource(Hover::default());
    }

    pub(super) fn has_worked(&self) -> bool {
        self.get::<Teaching>().place.as_ref().unwrap().has_worked
    }

    fn scenes_with(&self, mark: Mark, lesson: &Lesson) -> usize {
        self.get::<Progress>().count(&lesson.scene_names(), mark)
    }
}

#[test]
fn every_built_in_try_is_marked_when_it_is_done_by_hand_and_not_before() {
    let mut app = Headless::new();
    app.set_frame_rate(4.0);
    for (number, lesson) in Lesson::built_in().iter().enumerate() {
        app.send(LessonCommand::Open(number));
        for (index, scene) in lesson.scenes().enumerate().filter(|(_, scene)| scene.task.is_some()) {
            app.send(LessonCommand::GoTo(index));
            app.send(LessonCommand::Reveal(None));
            // A scene that plays by itself is given the time to finish, unless it never would.
            (0..if scene.play { 70 } else { 3 }).for_each(|_| app.0.update());
            assert!(!app.has_worked(), "'{}' is marked although nothing was done", scene.title);

            if scene.play {
                app.send(LessonCommand::TryAgain);
            }
            app.send(PlayCommand::Speed(Speed::PerSecond(200.0)));
            for hand in by_hand(&scene.title) {
                assert!(!app.has_worked(), "'{}' is marked too soon", scene.title);
                app.act(hand);
            }
            assert!(
                app.has_worked() && app.get::<Progress>().has(index, Mark::Done),
                "'{}' is not marked",
                scene.title
            );
        }
    }
}

#[test]
fn neither_show_me_nor_the_wrong_deed_is_a_try_of_ones_own() {
    let mut app = Headless::new();
    app.set_frame_rate(4.0);
    for (lesson, scene, key) in [("rare-three", 2, Key::F), ("gluing", 1, Key::U)] {
        app.open_scene(lesson, scene);
        app.send(LessonCommand::ShowMe);
        app.wait_for_stillness();
        app.act(Hand::Press(Key::Plus));
        assert!(!app.has_worked(), "{lesson}");
        app.send(LessonCommand::TryAgain);
        app.act(Hand::Press(Key::Plus));
        assert!(!app.has_worked(), "{lesson}");
        app.act(Hand::Press(key));
        assert!(app.has_worked(), "{lesson}");
    }
    for (lesson, scene, hand) in
        [("gluing", 2, Hand::Drag(1, [0.5, 0.5])), ("rectangles", 1, Hand::Drag(1, [2.5, 0.0]))]
    {
        app.open_scene(lesson, scene);
        app.act(hand);
        assert!(!app.has_worked(), "{lesson}");
    }
}

#[test]
fn a_prediction_is_marked_and_only_the_first_counts() {
    let mut app = Headless::new();
    for (lesson, scene, guesses, is_first_right) in [("parking", 3, [0, 2], false), ("gluing", 1, [2, 0], true)] {
        app.open_scene(lesson, scene);
        for guess in guesses {
            app.send(LessonCommand::ResetScene);
            app.send(LessonCommand::Reveal(Some(guess)));
            assert_eq!(app.get::<Teaching>().place.as_ref().unwrap().is_guess_right(), Some(guess == 2));
            assert_eq!(app.get::<Progress>().has(scene - 1, Mark::Right), is_first_right);
        }
    }
}

#[test]
fn a_digit_answers_an_open_question_if_it_has_such_a_choice() {
    let mut app = Headless::new();
    app.open_scene("parking", 3);
    for (key, guess) in [(Key::Num6, None), (Key::Num3, Some(2))] {
        app.press(key);
        let place = app.get::<Teaching>().place.as_ref().unwrap();
        assert_eq!((place.guess, place.is_revealed()), (guess, guess.is_some()));
    }
}

#[test]
fn a_goal_is_not_reached_on_a_surface_that_is_too_small_for_it() {
    let scene = "space = 'torus:1000x1000'\ntext = 'x'\ntry = 'y'\n";
    let goal = "done = [{ disc_near = { at = [[1, 1]], within = 400 } }]";
    let lesson = Lesson::checked(&format!("version = 3\ntitle = 'T'\n[[scene]]\n{scene}{goal}")).unwrap();
    let mut app = Headless::new();
    app.0.world_mut().trigger(OpenLesson::at_start(lesson));
    app.send(StartCommand::Space(crate::Space::OCTAGON));
    app.act(Hand::Press(Key::D));
    assert!(app.timeline().shown() > 0 && !app.has_worked());
}

#[test]
fn progress_outlasts_a_launch_merges_between_windows_and_can_be_forgotten() {
    let (folder, lesson) = (tempdir().unwrap(), Lesson::open("rare-three").unwrap());
    let launch = || Headless::launch(Some(folder.path()));
    let mut windows = [launch(), launch()];
    for (window, scene) in windows.iter_mut().zip([2, 3]) {
        window.open_scene("rare-three", scene);
        window.act(Hand::Press(Key::F));
        window.send(LessonCommand::Close);
    }
    windows.into_iter().for_each(Headless::quit_abruptly);

    // The first scene has nothing to do, and so is done once it is seen.
    let mut app = launch();
    assert_eq!([Mark::Tried, Mark::Done].map(|mark| app.scenes_with(mark, &lesson)), [2, 3]);
    app.send(ProgressCommand::Forget);
    app.open_scene("stall", 1);
    assert_eq!(app.scenes_with(Mark::Seen, &lesson), 0);
    app.quit_abruptly();
    assert_eq!(launch().scenes_with(Mark::Seen, &lesson), 0);
}

#[test]
fn a_lesson_is_known_by_its_words_wherever_its_file_is_and_the_menu_opens_it_again() {
    let (settings, files) = (tempdir().unwrap(), tempdir().unwrap());
    let scene = |text: &str| format!("[[scene]]\ntext = '{text}'\ntry = 'Step.'\ndone = [{{ did = ['step'] }}]\n");
    let open = |app: &mut Headless, name: &str, scenes: &[&str]| {
        let path = files.path().join(name);
        let scenes: String = scenes.iter().map(|text| scene(text)).collect();
        fs::write(&path, format!("version = 3\ntitle = 'Week 1: \"discs\"'\n{scenes}")).unwrap();
        app.send(FileCommand::Open(path.clone()));
        app.finish_files();
        fs::remove_file(path).unwrap();
    };
    let mut app = Headless::launch(Some(settings.path()));
    open(&mut app, "a.toml", &["One", "One"]);
    app.act(Hand::Press(Key::D));
    open(&mut app, "b.toml", &["New", "One", "One"]);
    app.send(LessonCommand::Close);
    app.quit_abruptly();

    let mut app = Headless::launch(Some(settings.path()));
    let [listed] = app.get::<Progress>().other_lessons() else { panic!("one lesson") };
    app.send(ProgressCommand::Reopen(listed.key()));
    assert_eq!([0, 1, 2].map(|scene| app.get::<Progress>().has(scene, Mark::Done)), [false, true, false]);

    open(&mut app, "c.toml", &["New", "Another lesson of the same title"]);
    assert_eq!(app.get::<Progress>().other_lessons().len(), 2);
}

#[test]
fn a_damaged_file_of_progress_is_set_aside_before_it_is_replaced() {
    ["scenes = [", "\0\0\0\0"].into_iter().for_each(assert_is_set_aside);
}

fn assert_is_set_aside(damaged: &str) {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("progress.toml"), damaged).unwrap();
    let mut app = Headless::launch(Some(folder.path()));
    app.open_scene("parking", 1);
    app.quit_abruptly();
    assert_eq!(fs::read_to_string(folder.path().join("progress-damaged.toml")).unwrap(), damaged);
    assert!(!Headless::launch(Some(folder.path())).get::<Progress>().is_empty());
}

#[test]
fn a_question_is_still_open_after_an_edit_and_a_new_launch() {
    let folder = tempdir().unwrap();
    let mut app = Headless::launch(Some(folder.path()));
    app.open_scene("parking", 3);
    app.park_by_hand(1);
    app.quit_abruptly();
    assert!(!Headless::launch(Some(folder.path())).get::<Progress>().has(2, Mark::Answered));
}
