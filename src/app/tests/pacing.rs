//! A run plays at the speed that the window says, on any monitor.

use super::Headless;
use crate::{
    app::features::{
        lessons::LessonCommand,
        notices::Notices,
        playback::{Landings, PlayCommand, Player, Speed},
        setup::StartCommand,
    },
    lessons::{Action, Grain, Lesson},
};

const FRAME_RATES: [u32; 4] = [30, 60, 144, 240];
/// These ratios give about 57 discs, about 1,000, and more than the fastest monitor has frames in ten seconds.
const SMALL: f64 = 9.0;
const MIDDLING: f64 = 38.0;
const LARGE: f64 = 70.0;

impl Headless {
    /// Starts at the beginning of a run whose discs are all known, so that playing them takes the engine no time.
    fn before_a_run(ratio: f64, frame_rate: u32) -> Self {
        let mut app = Self::new();
        app.send(StartCommand::Slide { ratio, mid_drag: false });
        app.run(PlayCommand::Finish);
        app.send(PlayCommand::Seek(0));
        app.set_frame_rate(frame_rate.into());
        app
    }

    /// Plays from the beginning, and counts the discs of this many frames. The first disc comes at once, before them.
    fn discs_in_frames(&mut self, frames: u32) -> usize {
        self.send(PlayCommand::Seek(0));
        self.send(PlayCommand::Play);
        (0..=frames).for_each(|_| self.0.update());
        self.send(PlayCommand::Pause);
        self.timeline().shown() - 1
    }

    /// Plays until the run pauses, checks that no frame brings two discs, and returns the seconds that it took.
    fn seconds_of_play(&mut self, frame_rate: u32) -> f64 {
        self.set_frame_rate(frame_rate.into());
        let mut frames = 0;
        while self.get::<Player>().is_busy() {
            let before = self.timeline().shown();
            self.0.update();
            assert!(self.timeline().shown() <= before + 1);
            frames += 1;
        }
        f64::from(frames) / f64::from(frame_rate)
    }

    /// Reads the label beside the slider as moves a second.
    fn rate_on_label(&self, frame_rate: u32) -> f64 {
        let label = self.get::<Player>().speed_in_words().replace(',', "");
        let number = |text: &str| text.parse::<f64>().unwrap();
        match label.split(' ').collect::<Vec<_>>()[..] {
            [moves, "a", "second"] => number(moves),
            [moves, "a", "frame"] => number(moves) * f64::from(frame_rate),
            ["one", "every", seconds, "s"] => number(seconds).recip(),
            ["one", "every", frames, "frames"] => f64::from(frame_rate) / number(frames),
            _ => panic!("{label}"),
        }
    }
}

#[test]
fn a_small_run_takes_some_ten_seconds_on_any_monitor() {
    for frame_rate in FRAME_RATES {
        let mut app = Headless::before_a_run(SMALL, frame_rate);
        app.send(PlayCommand::Play);
        let seconds = app.seconds_of_play(frame_rate);
        assert!((9.0..11.0).contains(&seconds), "{seconds} s at {frame_rate} Hz");
    }
}

#[test]
fn the_welcome_and_scenes_without_a_speed_take_some_ten_seconds() {
    let mut welcome = Headless::start(None, true);
    assert!((7.0..14.0).contains(&welcome.seconds_of_play(144)));
    let mut tries = 0;
    for lesson in Lesson::built_in() {
        let scenes = lesson.scenes().enumerate();
        for (index, scene) in scenes.filter(|(_, scene)| scene.speed.is_none() && scene.show_me.contains(&Action::Play))
        {
            let mut app = Headless::new();
            app.open_scene(&lesson.source, index + 1);
            app.send(LessonCommand::ShowMe);
            app.until("the play", |app| app.get::<Player>().is_playing());
            let seconds = app.seconds_of_play(30);
            assert!((7.0..14.0).contains(&seconds), "{}: {seconds} s", scene.title);
            tries += 1;
        }
    }
    assert!(tries > 0);
}

#[test]
fn discs_are_seen_to_land_only_at_a_pace_that_allows_it_and_then_all_is_still() {
    let landing = |app: &Headless| app.get::<Landings>().under_way().len();
    for (ratio, is_seen) in [(SMALL, true), (MIDDLING, false)] {
        let mut app = Headless::before_a_run(ratio, 60);
        app.discs_in_frames(60);
        assert_eq!(landing(&app) > 0, is_seen);
        app.run(PlayCommand::Forward);
        assert!(landing(&app) > 0);
        (0..60).for_each(|_| app.0.update());
        assert_eq!(landing(&app), 0);
        app.run(PlayCommand::Forward);
        app.send(PlayCommand::Back);
        assert_eq!(landing(&app), 0);
    }
}

#[test]
fn the_news_of_a_colour_goes_with_that_colour() {
    let mut app = Headless::new();
    while !app.get::<Notices>().current().is_some_and(|notice| notice.text.contains("a polygon")) {
        assert!(!app.timeline().is_complete());
        app.run(PlayCommand::Forward);
    }
    app.run(PlayCommand::Finish);
    assert_eq!(app.get::<Notices>().current(), None);
}

#[test]
fn a_large_run_goes_at_one_disc_a_frame() {
    for frame_rate in FRAME_RATES {
        let mut app = Headless::before_a_run(LARGE, frame_rate);
        assert_eq!(app.discs_in_frames(50), 50);
        assert_eq!(app.get::<Player>().speed_in_words(), "1 a frame");
    }
}

#[test]
fn faster_doubles_and_slower_halves_and_the_label_and_the_slider_say_so() {
    for (ratio, frame_rate) in [SMALL, MIDDLING, LARGE].into_iter().flat_map(|ratio| FRAME_RATES.map(|hz| (ratio, hz)))
    {
        let mut app = Headless::before_a_run(ratio, frame_rate);
        let usual = (app.timeline().parking().recipe().expected_discs() / 10.0).min(frame_rate.into());
        // The first press comes before any frame of play, when the frame rate is not known yet.
        for (press, times) in [(PlayCommand::Slower, 0.5), (PlayCommand::Faster, 1.0), (PlayCommand::Faster, 2.0)] {
            app.send(press);
            let case = format!("{times} times the usual speed at ratio {ratio} and {frame_rate} Hz");
            let (rate, frames) = (times * usual, 120);
            let due = rate * f64::from(frames) / f64::from(frame_rate);
            let discs = app.discs_in_frames(frames) as f64;
            // A busy machine may run out of a frame's time between two discs, but it never shows too many.
            assert!(discs <= due + 1e-6 && discs > 0.75 * due - 1.0, "{case}: {discs} discs");
            assert!((app.get::<Player>().rate() / rate - 1.0).abs() < 1e-3, "{case}");
            assert!((app.rate_on_label(frame_rate) / rate - 1.0).abs() < 0.05, "{case}");
        }
    }
}

#[test]
fn the_sliders_speeds_are_rates_in_time() {
    for frame_rate in [10, 60, 144] {
        let mut app = Headless::before_a_run(MIDDLING, frame_rate);
        for (rate, discs) in [(0.8, 1), (30.2, 60)] {
            app.send(PlayCommand::Speed(Speed::PerSecond(rate)));
            assert_eq!(app.discs_in_frames(2 * frame_rate), discs);
        }
    }
}

#[test]
fn the_keys_stop_at_the_ends_of_the_slider_and_never_go_the_wrong_way() {
    let mut app = Headless::new();
    for (from, press, end) in [
        (Speed::USUAL, PlayCommand::Slower, *Speed::RATES.start()),
        (Speed::USUAL, PlayCommand::Faster, *Speed::RATES.end()),
        (Speed::PerSecond(0.1), PlayCommand::Slower, 0.1),
        (Speed::PerSecond(1e6), PlayCommand::Faster, 1e6),
    ] {
        app.send(PlayCommand::Speed(from));
        (0..30).for_each(|_| app.send(press));
        assert!((app.get::<Player>().rate() / end - 1.0).abs() < 1e-9, "{from:?}, {press:?}");
    }
}

#[test]
fn attempts_and_steps_go_slowly_enough_to_follow_and_discs_pick_up_again() {
    let mut app = Headless::before_a_run(LARGE, 144);
    for (grain, words) in [(Grain::Attempt, "5 a second"), (Grain::Step, "1 a second"), (Grain::Disc, "1 a frame")] {
        app.send(PlayCommand::Grain(grain));
        assert_eq!(app.get::<Player>().speed_in_words(), words);
    }
    for (chosen, then) in [(3000.0, Speed::USUAL), (0.5, Speed::PerSecond(0.5))] {
        app.send(PlayCommand::Speed(Speed::PerSecond(chosen)));
        app.send(PlayCommand::Grain(Grain::Attempt));
        assert_eq!(app.get::<Player>().speed, then);
    }
}

#[test]
fn a_scenes_speed_goes_with_its_lesson_but_the_users_own_stays() {
    for (press, after) in [(None, Speed::USUAL), (Some(PlayCommand::Faster), Speed::PerSecond(8.0))] {
        let mut app = Headless::new();
        app.open_scene("stall", 1);
        press.into_iter().for_each(|press| app.send(press));
        app.send(LessonCommand::Close);
        assert_eq!(app.get::<Player>().speed, after);
    }
}
