//! A link brings back what was on show, or a whole lesson, and one that cannot be opened costs nothing.

use bevy::prelude::*;
use tempfile::tempdir;

use super::Headless;
use crate::{
    app::command::Command,
    app::features::{
        authoring::{Authoring, DraftCommand, TakePicture},
        experiments::Experiments,
        files::{CancelOpening, CopyText, FileCommand, LinkCommand, Shared, Sharing},
        history::HistoryCommand,
        layout::{Layout, LayoutCommand, ModalBox},
        lessons::{LessonCommand, Teaching},
        notices::Notices,
        playback::{PlayCommand, Player},
        settings::Settings,
        setup::StartCommand,
    },
    lessons::{Grain, Lesson},
};

const SITE: &str = "https://example.org/discpark/";

fn pack(text: &str) -> String {
    crate::app::features::files::pack_link(SITE, text).unwrap()
}

impl Headless {
    pub(super) fn copy_link(&mut self, shared: Shared) -> String {
        self.send(LinkCommand::Site(SITE.into()));
        self.send(LinkCommand::Copy(shared));
        self.copied_link()
    }

    fn copied_link(&mut self) -> String {
        self.until("the link", |app| !app.get::<Sharing>().is_busy());
        self.0.world_mut().resource_mut::<Messages<CopyText>>().drain().last().unwrap().0
    }

    pub(super) fn open_link(&mut self, link: &str) {
        self.send(LinkCommand::Open(link.into()));
        self.until("the link's content", |app| !app.get::<Sharing>().is_busy());
    }

    fn follow_its_link(&mut self, shared: Shared) -> Self {
        let mut other = Self::new();
        other.open_link(&self.copy_link(shared));
        assert_eq!(other.get::<Sharing>().refusal, None);
        other
    }

    fn lesson_and_scene(&self) -> Option<(String, usize)> {
        self.get::<Teaching>().place.as_ref().map(|place| (place.lesson.text.to_string(), place.index))
    }
}

#[test]
fn the_site_is_asked_for_once_and_the_link_then_follows() {
    let folder = tempdir().unwrap();
    let mut app = Headless::launch(Some(folder.path()));
    app.send(LinkCommand::Copy(Shared::OnShow));
    app.send(LinkCommand::Site("ftp://example.org".into()));
    assert!(app.get::<Layout>().modal == Some(ModalBox::Site) && app.get::<Sharing>().refusal.is_some());
    app.send(LinkCommand::Site("example.org/discpark/".into()));
    assert!(app.copied_link().starts_with(&format!("{SITE}#v1-")) && app.get::<Layout>().modal.is_none());
    app.quit_abruptly();
    assert_eq!(Settings::load(folder.path()).site.as_deref(), Some(SITE));
}

#[test]
fn hand_placed_discs_come_back_to_the_last_digit_with_the_place_on_the_timeline() {
    let mut app = Headless::new();
    app.park_by_hand(3);
    app.run(PlayCommand::Finish);
    app.send(PlayCommand::Seek(20));
    let other = app.follow_its_link(Shared::OnShow);
    assert!(other.timeline().parking().discs().eq(app.timeline().parking().discs()));
    assert_eq!((other.timeline().shown(), other.look()), (20, app.look()));
}

#[test]
fn a_link_opens_at_the_very_step_on_show() {
    for (grain, discs) in [(Grain::Step, 0), (Grain::Step, 30), (Grain::Attempt, 30)] {
        let mut app = Headless::new();
        (0..discs).for_each(|_| app.run(PlayCommand::Step(Grain::Disc)));
        for _ in 0..9 {
            app.run(PlayCommand::Step(grain));
            let state = |app: &Headless| {
                let timeline = app.timeline();
                (timeline.shown(), timeline.moment(), timeline.last_move().map(|step| step.event))
            };
            assert_eq!(state(&app.follow_its_link(Shared::OnShow)), state(&app));
        }
    }
}

#[test]
fn a_long_run_fills_in_over_several_frames_and_then_takes_the_links_place_and_view() {
    for (text, discs) in [
        ("discs.run = '--discs 6000 --seed 1 --stop-after 2500'", Some(2500)),
        ("discs.run = '--discs 2500 --seed 1'\ndiscs.reached = 'end'", None),
    ] {
        let mut app = Headless::new();
        app.park_by_hand(2);
        app.open_link(&pack(&format!("shown = 70\nview = '--zoom 3'\n{text}")));
        assert_ne!(app.timeline().shown(), 70);
        app.until("the link's place", |app| !app.get::<Player>().is_busy() && app.timeline().shown() == 70);
        let parking = app.timeline().parking();
        assert_eq!((Some(parking.len()).filter(|_| !parking.has_ended()), app.look().zoom), (discs, 3.0));
        app.send(HistoryCommand::Undo);
        assert_eq!(app.timeline().shown(), 2);
    }
}

#[test]
fn a_long_run_fills_in_although_the_window_starts_paused() {
    use crate::app::{Document, Start, features::files::pack_link};
    let link = pack_link(SITE, "discs.run = '--discs 6000 --seed 1 --stop-after 2500'").unwrap();
    let mut start = Start::new(&default(), &default(), Some(Document::in_link(&link).unwrap())).unwrap();
    start.paused = true;
    let mut app = Headless::from_start(start, None);
    app.until("a pause", |app| !app.get::<Player>().is_busy());
    assert_eq!(app.timeline().shown(), 2500);
}

#[test]
fn a_long_run_fills_in_past_the_pauses_that_are_set() {
    let text = "discs.run = '--discs 2500 --seed 1 --n-coarse 200'\ndiscs.reached = 'end'";
    let mut app = Headless::new();
    app.send(PlayCommand::TogglePauseAtFine);
    app.open_link(&crate::app::features::files::pack_link(SITE, text).unwrap());
    app.until("a pause", |app| !app.get::<Player>().is_busy());
    assert!(app.timeline().is_complete());
}

#[test]
fn a_link_shows_an_answer_only_if_that_was_on_show() {
    let mut app = Headless::new();
    app.open_scene("parking", 3);
    for is_revealed in [false, true] {
        let other = app.follow_its_link(Shared::OnShow);
        assert_eq!(other.get::<Teaching>().place.as_ref().unwrap().is_revealed(), is_revealed);
        app.send(LessonCommand::Reveal(None));
    }
}

#[test]
fn a_link_that_no_browser_opens_comes_with_a_warning() {
    let mut app = Headless::new();
    for (ratio, is_warned) in [(10.0, false), (500.0, true)] {
        app.send(StartCommand::Slide { ratio, mid_drag: false });
        app.copy_link(Shared::OnShow);
        assert_eq!(app.get::<Notices>().current().unwrap().text.contains("only the desktop"), is_warned);
    }
}

#[test]
fn the_check_of_a_lesson_can_be_given_up() {
    let scenes = "[[scene]]\ntext = 'x'\ndiscs = 19000\nn_coarse = 0\nrun_to = 'end'\n".repeat(200);
    let text = format!("lesson = \"\"\"version = 3\ntitle = 'T'\n{scenes}\"\"\"");
    let ways: [(Command, bool); 2] = [(CancelOpening.into(), false), (LessonCommand::Open(0).into(), true)];
    for (command, opens_another) in ways {
        let mut app = Headless::new();
        app.send(LinkCommand::Open(crate::app::features::files::pack_link(SITE, &text).unwrap()));
        app.until("the check", |app| app.get::<Sharing>().checked().is_some());
        app.send(command);
        assert!(!app.get::<Sharing>().is_busy());
        assert_eq!(app.lesson_and_scene().is_some(), opens_another);
    }
}

#[test]
fn a_link_has_the_results_that_are_on_show() {
    let mut app = Headless::new();
    let results = app.run_experiment();
    assert_eq!(app.follow_its_link(Shared::OnShow).get::<Experiments>().shown().results, results);
}

#[test]
fn a_lesson_opens_from_its_start_or_at_the_scene_on_show() {
    let mut app = Headless::new();
    app.open_scene("parking", 2);
    let text = Lesson::open("parking").unwrap().text.to_string();
    assert!(app.copy_link(Shared::Lesson).len() < 100);
    assert_eq!(app.follow_its_link(Shared::Lesson).lesson_and_scene(), Some((text.clone(), 0)));
    let other = app.follow_its_link(Shared::OnShow);
    assert_eq!(other.lesson_and_scene(), Some((text, 1)));
    assert_eq!(other.get::<Teaching>().labels(other.timeline()).len(), 1);
}

#[test]
fn a_draft_is_handed_out_as_a_link_with_no_file() {
    let mut author = Headless::new();
    author.send(DraftCommand::New);
    author.park_by_hand(3);
    author.send(TakePicture::AsNewScene);
    let text = author.get::<Authoring>().lesson().unwrap().text.to_string();
    let student = author.follow_its_link(Shared::Lesson);
    assert_eq!((student.lesson_and_scene(), student.timeline().shown()), (Some((text, 0)), 3));
}

#[test]
fn a_lesson_that_came_in_a_link_is_there_at_the_next_launch() {
    let mut author = Headless::new();
    author.send(FileCommand::Open("tests/data/v2/lesson.toml".into()));
    author.finish_files();
    let folder = tempdir().unwrap();
    let mut student = Headless::launch(Some(folder.path()));
    student.open_link(&author.copy_link(Shared::Lesson));
    for app in [&mut author, &mut student] {
        app.send(LessonCommand::Next);
    }
    student.quit_abruptly();
    assert_eq!(Headless::launch(Some(folder.path())).lesson_and_scene(), author.lesson_and_scene());
}

#[test]
fn a_link_that_cannot_be_opened_says_why_and_leaves_the_discs() {
    let mut app = Headless::new();
    app.park_by_hand(2);
    for (link, cause) in [
        (pack("built_in = 'tests/data/v2/lesson.toml'"), "no lesson"),
        (pack("lesson = 'title = 3'"), "line 1"),
        (pack(r#"lesson = "version = 3\ntitle = 'T'\n[[scene]]\ntext = 'x'\nright = 1""#), "opened: line 5"),
        (pack("discs.run = '--discs 5000000'"), "1,100,000"),
        (pack("discs.run = '--n-coarse never --stop-after 9999'"), "never"),
        (pack("discs.run = '-o a.json'"), "-o"),
        (pack("view = '--zoom 0'\ndiscs.run = ''"), "zoom"),
        (pack("shown = -1"), "-1"),
        (pack(""), "neither"),
    ] {
        app.open_link(&link);
        let refusal = app.get::<Sharing>().refusal.clone().unwrap();
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!((app.get::<Layout>().modal, app.timeline().shown()), (Some(ModalBox::Link), 2));
        app.send(LayoutCommand::CloseModal);
    }
}

#[test]
fn a_built_in_scene_is_found_by_its_title_if_it_has_moved() {
    let mut app = Headless::new();
    for (title, scene) in [("Unrolled", 2), ("Gone", 1)] {
        app.open_link(&pack(&format!("built_in = 'gluing'\nscene = 1\ntitle = '{title}'")));
        assert_eq!(app.place().1, scene);
    }
}

/// Each line is the number of discs shown, and a link that version 1 of the format gave.
#[test]
fn links_of_version_1_open() {
    let lines = include_str!("../../../tests/data/v1/links.txt").lines();
    assert!(lines.clone().count() > 0);
    for line in lines {
        let (discs, link) = line.split_once(' ').unwrap();
        let mut app = Headless::new();
        app.open_link(link);
        assert_eq!((&app.get::<Sharing>().refusal, app.timeline().shown()), (&None, discs.parse().unwrap()));
    }
}
