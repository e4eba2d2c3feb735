//! Playing, stepping and undoing.

use super::Headless;
use crate::{
    app::{
        command::TABLE,
        features::{
            history::HistoryCommand,
            notices::Notices,
            playback::{PlayCommand, Player},
            setup::{StartCommand, SteerCommand},
        },
    },
    lessons::Grain,
    parking::Stage,
};

#[test]
fn a_run_has_one_count_of_attempts_however_it_is_played() {
    let end_by = |command: PlayCommand| {
        let mut app = Headless::new();
        app.open_scene("always-four", 2);
        while !app.timeline().is_over() {
            app.run(command);
        }
        assert_eq!((app.timeline().shown(), app.timeline().streak()), (4, 0));
        assert_eq!(app.timeline().now(), app.timeline().parking().arrivals()[3], "{command:?}");
        app.timeline().now()
    };
    let finished = end_by(PlayCommand::Finish);
    for grain in [Grain::Disc, Grain::Attempt, Grain::Step] {
        assert_eq!(end_by(PlayCommand::Step(grain)), finished);
    }
}

#[test]
fn it_pauses_where_the_command_line_would_stop() {
    let mut app = Headless::new();
    app.send(SteerCommand::Switch("100".into()));
    let mut stopped = crate::Parking::clone(app.timeline().parking());
    stopped.run_until(usize::MAX, true).unwrap();
    app.send(PlayCommand::TogglePauseAtFine);
    for _ in 0..2 {
        app.run(PlayCommand::Finish);
        assert_eq!((app.timeline().shown(), app.timeline().now().stage()), (stopped.len(), Stage::Fine));
        app.run(PlayCommand::Finish);
        assert!(app.timeline().is_complete());
        app.send(PlayCommand::Seek(0));
    }
}

#[test]
fn bad_text_is_refused_and_changes_nothing() {
    let mut app = Headless::new();
    let before = app.timeline().revision();
    for (command, cause) in [(StartCommand::Ratio("0.5".into()), "at least 1"), (StartCommand::Seed("x".into()), "'x'")]
    {
        app.send(command);
        assert!(app.get::<Notices>().current().is_some_and(|notice| notice.is_error && notice.text.contains(cause)));
        assert_eq!(app.timeline().revision(), before);
    }
}

#[test]
fn undo_brings_back_a_run_too_large_to_keep_whole() {
    let mut app = Headless::new();
    app.send(StartCommand::Ratio("700".into()));
    (0..5).for_each(|_| app.run(PlayCommand::Step(Grain::Disc)));
    let centres = app.timeline().centres().to_vec();
    (0..3).for_each(|_| app.send(StartCommand::NewSeed));
    (0..3).for_each(|_| app.run(HistoryCommand::Undo));
    assert_eq!((app.timeline().centres(), centres.len()), (&centres[..], 5));
}

#[test]
fn every_command_can_follow_any_state() {
    let mut app = Headless::new();
    for entry in TABLE.iter().chain(TABLE.iter().rev()) {
        app.send(entry.command.clone());
        app.0.update();
        let (timeline, player) = (app.timeline(), app.get::<Player>());
        assert!(timeline.shown() <= timeline.parking().len() && player.rate() > 0.0, "{}", entry.label);
    }
}

#[test]
fn a_mixture_plays_and_the_probe_shows_and_places_any_size() {
    use crate::{
        app::features::{editing::EditCommand, playback::Surveyor, view::ViewCommand},
        checker::Checker,
    };
    let mut app = Headless::new();
    app.send(StartCommand::Mix { mixture: "1:1 0.5:1".parse().unwrap(), mid_drag: false });
    // No room for a large probe is not the end of the run.
    app.send(ViewCommand::Probe(Some(3.0)));
    while app.timeline().shown() < 120 {
        app.run(PlayCommand::Step(Grain::Disc));
    }
    assert!(app.get::<Surveyor>().latest().unwrap().regions.is_empty() && !app.timeline().is_complete());
    app.run(PlayCommand::Finish);
    let (checker, count) = (Checker::new(app.timeline().parking().space()), app.timeline().shown());
    assert!(!checker.has_room(app.timeline().parking()));

    app.send(ViewCommand::Probe(Some(0.2)));
    let hole = app.get::<Surveyor>().latest().unwrap().regions[0].deepest;
    app.send(EditCommand::Move { disc: 0, to: hole, mid_drag: false });
    assert!(app.get::<Notices>().current().is_some_and(|notice| notice.text.contains("No room")));
    app.send(EditCommand::Park(hole));
    let parking = app.timeline().parking();
    assert_eq!((parking.len(), parking.radius_of(count)), (count + 1, 0.2 * parking.radius()));
    assert!(checker.least_gap(parking) > 0.0);
}

#[test]
fn a_size_that_fits_nowhere_is_announced_at_once_and_not_over_the_next_run() {
    let mut app = Headless::new();
    app.send(StartCommand::Seed("1".into()));
    app.send(StartCommand::Slide { ratio: 5.0, mid_drag: false });
    app.send(StartCommand::Mix { mixture: "1 0.4".parse().unwrap(), mid_drag: false });
    app.run(PlayCommand::Finish);
    let last = app.timeline().shown() - 1;
    app.send(PlayCommand::Seek(0));
    app.0.world_mut().insert_resource(Notices::default());
    app.send(PlayCommand::Seek(last));
    assert!(app.get::<Notices>().current().unwrap().text.contains("fits nowhere"));
    app.send(StartCommand::NewSeed);
    assert!(app.get::<Notices>().current().is_none());
}
