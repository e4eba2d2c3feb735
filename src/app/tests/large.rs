//! A large run leaves its long work to jobs. That work is not done within the command, and it ends as the same work
//! on a small run would.

use super::{Headless, Start};
use crate::{
    Parking,
    app::{
        command::{self, Outbox},
        features::{
            editing::EditCommand,
            history::HistoryCommand,
            job::DOOMED,
            lag::Lag,
            notices::Notices,
            playback::{PlayCommand, Player, Remaking, Surveyor},
            setup::SteerCommand,
            view::ViewCommand,
        },
    },
    geometry::Point,
    lessons::Grain,
    parking::{Census, Stage, Switch},
    spec::from_flags,
};

impl Headless {
    /// Starts an app that is paused on an empty square with room for about 50,000 discs.
    fn large(flags: &str) -> Self {
        let flags = format!("--space square --discs 50000 --seed 1 {flags}");
        let run = from_flags(&Vec::from_iter(flags.split_whitespace())).unwrap();
        let mut start = Start::new(&run, &Default::default(), None).unwrap();
        start.paused = true;
        let app = Self::from_start(start, None);
        assert!(app.timeline().is_large());
        app
    }

    fn large_and_finished() -> Self {
        let mut app = Self::large("--n-coarse auto");
        app.run(PlayCommand::Finish);
        app.catch_up();
        app
    }

    /// Runs frames until no command waits and nothing lags.
    pub(super) fn catch_up(&mut self) {
        loop {
            self.0.update();
            self.until("the end of the lag", |app| !app.get::<Lag>().is_noted() && !app.get::<Player>().is_busy());
            if self.get::<Outbox>().is_empty() {
                return;
            }
            command::dispatch(self.0.world_mut());
        }
    }

    fn parking(&self) -> Parking {
        Parking::clone(self.timeline().parking())
    }
}

#[test]
fn a_run_that_jobs_and_frames_share_gives_the_discs_of_its_seed() {
    for flags in ["--n-coarse auto", "--n-coarse 200", "--n-coarse auto --mix 1 0.8 --in-turn"] {
        let mut app = Headless::large(flags);
        let mut straight = app.parking();
        straight.finish();
        for grain in [Grain::Attempt, Grain::Disc, Grain::Step, Grain::Disc] {
            // A parking that something else holds cannot grow in place.
            let (held, before) = (app.timeline().parking().clone(), app.parking().len());
            app.run(PlayCommand::Step(grain));
            assert_eq!(held.len(), before);
        }
        app.send(PlayCommand::Finish);
        app.0.update();
        app.run(PlayCommand::Pause);
        app.run(PlayCommand::Step(Grain::Disc));
        app.run(PlayCommand::Finish);
        assert!(app.timeline().is_complete() && app.parking().placed().eq(straight.placed()), "{flags}");
    }
}

#[test]
fn a_job_that_finishes_stops_where_it_is_asked_to() {
    let mut app = Headless::large("--n-coarse 200 --stop-after 12345");
    app.run(PlayCommand::Finish);
    assert_eq!((app.timeline().shown(), app.parking().len()), (12_345, 12_345));

    let mut coarse = app.parking();
    coarse.run_until(usize::MAX, true).unwrap();
    app.send(PlayCommand::TogglePauseAtFine);
    app.run(PlayCommand::Finish);
    assert_eq!((app.timeline().shown(), app.timeline().now().stage()), (coarse.len(), Stage::Fine));
}

#[test]
fn edits_are_made_beside_the_window_and_in_order_and_a_drag_is_one_of_them() {
    let mut app = Headless::large_and_finished();
    let before = app.parking();
    let near = |by: f64| before.points()[7] + Point::X * by * before.radius();
    app.send(ViewCommand::Probe(Some(0.1)));
    app.send(EditCommand::Remove(7));
    assert!(app.get::<Remaking>().is_busy() && app.timeline().shown() == before.len());
    app.send(ViewCommand::Zoom { factor: 2.0, about: None });
    assert_eq!(app.look().zoom, 2.0, "looking does not wait");

    // There is room for these only once the disc has gone.
    app.send(EditCommand::Park(near(0.0)));
    app.send(ViewCommand::Zoom { factor: 2.0, about: None });
    assert_eq!(app.look().zoom, 4.0, "the camera passes an edit that waits");
    let disc = before.len() - 1;
    (1..=5).for_each(|i| app.send(EditCommand::Move { disc, to: near(0.1 * f64::from(i)), mid_drag: i > 1 }));
    let lineage = app.timeline().revision().lineage;
    app.catch_up();
    assert_eq!(app.timeline().revision().lineage, lineage + 3);
    let kept = before.points().iter().enumerate().filter(|&(disc, _)| disc != 7).map(|(_, &centre)| centre);
    assert!(kept.chain([near(0.5)]).eq(app.timeline().centres().iter().copied()));

    app.send(HistoryCommand::Undo);
    assert_eq!(app.timeline().centres()[disc], near(0.0));
    (0..2).for_each(|_| app.send(HistoryCommand::Undo));
    assert!(app.parking().placed().eq(before.placed()));
}

#[test]
fn closing_waits_for_the_edit_in_hand_and_for_those_behind_it() {
    let mut app = Headless::large_and_finished();
    let before = app.parking().len();
    [9, 7].into_iter().for_each(|disc| app.send(EditCommand::Remove(disc)));
    app.0.world_mut().write_message(bevy::app::AppExit::Success);
    app.0.update();
    assert_eq!(app.parking().len(), before - 2);
}

#[test]
fn steering_and_branching_end_as_they_do_in_place() {
    let mut app = Headless::large("--n-coarse auto --stop-after 45000");
    app.run(PlayCommand::Finish);
    let mut wanted = app.parking();
    wanted.set_switch(Switch::After(30));
    wanted.park_one();
    app.send(SteerCommand::Switch("30".into()));
    assert_eq!(app.parking().switch(), Switch::Auto);
    app.send(PlayCommand::Step(Grain::Disc));
    app.catch_up();
    assert!(app.parking().placed().eq(wanted.placed()));

    app.send(PlayCommand::Seek(44_000));
    app.send(SteerCommand::Branch);
    assert_eq!(app.parking().len(), 45_001);
    app.catch_up();
    assert!(app.parking().placed().eq(wanted.placed().take(44_000)));
}

#[test]
fn going_back_over_a_disc_replays_its_attempts() {
    let mut app = Headless::large("--n-coarse 200 --stop-after 3000");
    app.run(PlayCommand::Finish);
    let attempts = app.timeline().now().attempts();
    app.send(PlayCommand::Grain(Grain::Attempt));
    app.send(PlayCommand::Back);
    assert!(app.timeline().is_changing() && app.timeline().shown() == 3000);
    app.catch_up();
    assert_eq!((app.timeline().shown(), app.timeline().now().attempts()), (2999, attempts - 1));
    app.run(PlayCommand::Forward);
    assert_eq!((app.timeline().shown(), app.timeline().now().attempts()), (3000, attempts));
}

#[test]
fn what_is_under_the_pointer_is_the_same_while_the_listing_lags() {
    let mut app = Headless::large_and_finished();
    let parking = app.parking();
    let answers = |app: &Headless| -> Vec<_> {
        let at = |&centre: &Point| {
            let p = centre + Point::Y * 0.7 * parking.radius();
            let blockers: Vec<_> = app.timeline().blockers(p, None).into_iter().map(|(disc, _)| disc).collect();
            (blockers, app.timeline().disc_at(p).map(|(disc, _)| disc))
        };
        parking.points().iter().step_by(997).map(at).collect()
    };
    app.send(ViewCommand::Probe(Some(1.5)));
    assert!(!app.timeline().is_listed());
    let by_old_probe = answers(&app);
    app.catch_up();
    let listed = answers(&app);
    assert!(app.timeline().is_listed() && listed == by_old_probe);
    assert!(listed.iter().zip((0..).step_by(997)).all(|((_, found), disc)| *found == Some(disc)));

    app.send(EditCommand::Remove(0));
    app.catch_up();
    app.send(HistoryCommand::Undo);
    assert!(app.timeline().is_far_behind() && answers(&app) == listed);
    app.catch_up();
    for shown in [parking.len(), 1024, 40_001] {
        app.send(PlayCommand::Seek(shown));
        assert_eq!(app.timeline().census(), Census::default().with(&parking, 0..shown));
    }
}

#[test]
fn a_survey_ends_a_large_run_that_has_no_room_left() {
    let mut app = Headless::large_and_finished();
    let (last, disc) = (app.parking().len() - 1, app.parking().points()[0]);
    app.send(EditCommand::Remove(0));
    app.send(EditCommand::Park(disc));
    app.catch_up();
    assert_eq!(app.timeline().centres()[last], disc);
    app.until("the verdict", |app| app.timeline().is_complete());
    assert_eq!(app.get::<Surveyor>().summary().unwrap().arcs, 0);
}

#[test]
fn a_job_that_panics_leaves_the_run_as_it_was_and_holds_nothing_up() {
    let mut app = Headless::large_and_finished();
    let before = app.parking();
    for (task, command) in [
        ("Changing the discs", command::Command::from(EditCommand::Remove(0))),
        ("Running the parking", SteerCommand::Switch("5".into()).into()),
        ("Listing the discs", ViewCommand::Probe(Some(0.5)).into()),
    ] {
        DOOMED.set(task);
        app.send(command);
        app.catch_up();
        let notice = &app.get::<Notices>().current().unwrap().text;
        assert_eq!(*notice, format!("{} failed, by a fault in discpark: doomed", DOOMED.take()));
        assert!(app.parking().placed().eq(before.placed()) && app.parking().recipe() == before.recipe());
    }
}
