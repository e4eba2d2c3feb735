//! The first minute, and giving a lesson.

use bevy_egui::egui::Key;
use tempfile::tempdir;

use super::Headless;
use crate::{
    RegionKind, Space,
    app::features::{
        demonstrations::DemonstrateCommand,
        editing::Actor,
        finder::{FindCommand, Finder},
        layout::{Layout, Page},
        lessons::{Beat, LessonCommand, Teaching},
        playback::{BOTH_STAGES, PlayCommand, Player},
        setup::{StartCommand, SteerCommand},
        view::ViewCommand,
    },
    figure::{Look, Panes},
    geometry::Projection,
    lessons::Lesson,
    parking::{Stage, Switch},
};

impl Headless {
    /// The open lesson, its scene counted from 0, and how far that has got.
    pub(super) fn place(&self) -> (String, usize, Beat) {
        let place = self.get::<Teaching>().place.as_ref().unwrap();
        (place.lesson.source.clone(), place.index, place.beat)
    }
}

#[test]
fn one_key_gives_every_lesson_and_every_try_does_what_it_claims() {
    let mut app = Headless::new();
    app.set_frame_rate(10.0);
    app.send(LessonCommand::Open(0));
    for lesson in Lesson::built_in() {
        for (index, scene) in lesson.scenes().enumerate() {
            let name = format!("{}: '{}'", lesson.source, scene.title);
            if scene.ask.is_some() {
                assert_eq!(app.place().2, Beat::Asking, "{name}");
                assert!(!app.get::<Player>().is_busy(), "{name} gives its answer away");
                app.send(LessonCommand::Onward);
            }
            assert_eq!(app.place(), (lesson.source.clone(), index, Beat::Showing));
            assert_eq!(scene.task.is_some(), !scene.show_me.is_empty(), "{name}");
            if scene.task.is_some() {
                assert!(scene.then != Default::default(), "{name} claims nothing of its try");
                let before = app.look();
                while app.place().2 == Beat::Showing {
                    app.send(LessonCommand::Onward);
                }
                app.until(&name, |app| *app.get::<Actor>() == Actor::User);
                let parking = &app.timeline().parking_so_far();
                let outcome = scene.then.check_view(parking, [&before, &app.look()], app.get::<Teaching>().pointer);
                outcome
                    .and(scene.then.check(parking, app.timeline().probe()))
                    .unwrap_or_else(|error| panic!("{name}: {error}"));
            }
            app.send(LessonCommand::Onward);
        }
    }
}

#[test]
fn each_click_glues_one_pair_and_the_window_then_rests() {
    let mut app = Headless::new();
    app.set_frame_rate(4.0);
    app.open_scene("gluing", 4);
    for share in [0.25, 0.5, 0.75, 1.0] {
        assert_eq!(app.place().2, Beat::Showing);
        app.press(Key::PageDown);
        app.wait_for_stillness();
        assert_eq!(app.look().solid.glued, share);
    }
    app.send(LessonCommand::Close);
    app.send(DemonstrateCommand::Glue(0.1));
    (0..2).for_each(|_| app.press(Key::PageDown));
    app.wait_for_stillness();
    assert_eq!(app.look().solid.glued, 0.5);
}

#[test]
fn a_band_relaxes_before_its_edge_is_traced_and_is_walked_on_paper() {
    let mut app = Headless::new();
    app.set_frame_rate(4.0);
    app.send(StartCommand::Space(Space::PROJECTIVE));
    app.send(StartCommand::Ratio("3".into()));
    app.run(PlayCommand::Forward);
    app.wait_for_stillness();
    app.press(Key::Q);
    app.until("the band to leave its surface", |app| app.look().solid.relaxed > 0.5);
    assert!(app.look().panes == Panes::Region && app.look().selected.is_some() && app.look().traced == 0.0);
    app.wait_for_stillness();
    assert_eq!([app.look().solid.relaxed, app.look().traced], [1.0; 2]);

    app.send(ViewCommand::panes(Panes::Map));
    app.press(Key::J);
    app.wait_for_stillness();
    assert_eq!((app.look().panes, app.look().walk.map(|walk| walk.share)), (Panes::Region, Some(1.0)));

    app.press(Key::Q);
    app.press(Key::Escape);
    assert_eq!((app.look().panes, app.look().solid.relaxed, app.look().traced), (Panes::Solid, 1.0, 1.0));
}

#[test]
fn the_first_launch_welcomes_and_the_next_goes_on_where_that_ended() {
    let folder = tempdir().unwrap();
    let launch = || Headless::start(Some(folder.path()), true);
    let mut app = launch();
    assert!(app.get::<Layout>().page == Some(Page::Start) && app.get::<Player>().is_playing());
    app.open_scene("stall", 3);
    app.quit_abruptly();

    let mut app = launch();
    assert_eq!((app.get::<Layout>().page, app.place()), (None, ("stall".into(), 2, Beat::Showing)));
    app.send(LessonCommand::Close);
    app.send(StartCommand::Space(Space::DECAGON));
    app.run(PlayCommand::Finish);
    app.run(PlayCommand::Seek(20));
    app.send(ViewCommand::panes(Panes::Both));
    let (centres, look) = (app.timeline().centres().to_vec(), app.look());
    app.quit_abruptly();

    let mut app = launch();
    app.until("the discs", |app| !app.get::<Player>().is_busy());
    assert_eq!((app.timeline().centres(), app.look()), (&centres[..], look));
}

#[test]
fn the_first_run_gives_both_stages_a_fair_share_but_flags_keep_the_papers_setting() {
    assert_eq!(Headless::new().timeline().parking().switch(), Switch::PAPER);
    let recipe = Headless::start(None, true).timeline().parking().recipe();
    for seed in 0..20 {
        let mut parking = crate::parking::Recipe { seed, ..recipe }.start().unwrap();
        parking.finish();
        let aimed = parking.arrivals().iter().filter(|arrival| arrival.stage() == Stage::Fine).count();
        assert!((5..parking.len() / 2).contains(&aimed), "{aimed} discs are aimed with seed {seed}");
    }
}

#[test]
fn going_back_crosses_into_the_lesson_before() {
    let mut app = Headless::new();
    app.open_scene("stall", 1);
    app.send(LessonCommand::Previous);
    assert_eq!(app.place(), ("parking".into(), Lesson::built_in()[0].scenes().len() - 1, Beat::Showing));
    app.open_scene("parking", 1);
    app.send(LessonCommand::Previous);
    assert_eq!(app.place(), ("parking".into(), 0, Beat::Showing));
}

#[test]
fn what_a_scene_hides_comes_back_when_its_lesson_is_closed() {
    let mut app = Headless::new();
    app.open_scene("gluing", 1);
    assert_ne!(app.look().layers, Look::default().layers);
    app.send(LessonCommand::Close);
    assert_eq!(app.look().layers, Look::default().layers);
}

#[test]
fn a_scenes_method_goes_with_its_lesson_but_the_users_own_stays() {
    for (typed, after) in [(None, BOTH_STAGES), (Some("7"), Switch::After(7))] {
        let mut app = Headless::new();
        app.open_scene("stall", 1);
        assert_eq!(app.timeline().parking().switch(), Switch::Never);
        typed.into_iter().for_each(|typed| app.send(SteerCommand::Switch(typed.into())));
        app.send(LessonCommand::Close);
        app.send(StartCommand::NewSeed);
        assert_eq!(app.timeline().parking().switch(), after);
    }
}

#[test]
fn each_surface_remembers_its_own_view() {
    let mut app = Headless::new();
    app.send(StartCommand::Space(Space::SPHERE));
    app.send(ViewCommand::projection(Projection::EqualArea));
    app.send(StartCommand::Space(Space::OCTAGON));
    assert_eq!(app.look().projection, Projection::Stereographic);
    app.send(StartCommand::Space(Space::SPHERE));
    assert_eq!(app.look().projection, Projection::EqualArea);
}

#[test]
fn a_search_offers_a_size_at_which_its_kind_is_common() {
    let mut app = Headless::new();
    app.send(StartCommand::Slide { ratio: 1.2, mid_drag: false });
    app.send(FindCommand::Region(RegionKind::Strip));
    app.until("the advice", |app| app.get::<Finder>().advice.is_some());
    let advice = app.get::<Finder>().advice.unwrap();
    assert!(advice.share > 0.25);

    app.send(FindCommand::TakeAdvice);
    app.until("the end of the search", |app| !app.get::<Finder>().is_busy());
    let parking = app.timeline().parking();
    assert!((parking.ratio() - advice.ratio).abs() < 1e-9 && parking.survey().largest(RegionKind::Strip).is_some());
}
