//! Playing and stepping: gives the engine its share of each frame, and keeps the regions up with it.

mod landing;
mod moves;
mod player;
mod remaking;
mod speed;
mod summary;
mod surveyor;
mod timeline;

use std::time::Duration;

use bevy::prelude::*;
pub(crate) use landing::{Landing, Landings};
pub(crate) use moves::{Moment, Move, Step};
pub(crate) use player::Player;
pub(crate) use remaking::Remaking;
pub(crate) use speed::Speed;
pub(crate) use summary::Summary;
pub(crate) use surveyor::Surveyor;
pub(crate) use timeline::{Listing, MOST_BLOCKERS, Revision, Timeline};

use super::{Settle, UpdatePhase, lag::Lag, layout::LayoutCommand, notices::Notify};
use crate::{
    lessons::{Grain, Tab},
    parking::Switch,
    platform::Instant,
    terminal::tell,
    text::capitalised,
};

/// With this `n_coarse`, about a quarter of the discs of a small run are aimed. With the paper's, hardly any are.
pub(crate) const BOTH_STAGES: Switch = Switch::After(50);

/// The engine gets this share of each frame, within these least and greatest times. So a slow display slows it less.
const ENGINE_SHARE: f64 = 0.4;
const ENGINE_TIME: [Duration; 2] = [Duration::from_millis(8), Duration::from_millis(40)];
/// A large run has jobs for its long work, so in a frame its engine and its listing get only these times.
const LARGE_ENGINE_TIME: Duration = Duration::from_millis(3);
const LARGE_LISTING_TIME: Duration = Duration::from_millis(2);

/// Faster and Slower change the speed by this factor.
const SPEED_STEP: f64 = 2.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Player>()
        .init_resource::<Surveyor>()
        .init_resource::<Landings>()
        .init_resource::<Remaking>()
        .add_observer(obey)
        .add_systems(Update, remaking::collect.in_set(UpdatePhase::Collect))
        .add_systems(Update, (landing::advance, step_engine).in_set(UpdatePhase::Advance))
        .add_systems(Settle, (landing::notice, survey).chain().in_set(Surveying));
}

/// The system that renews the regions in [`Settle`]. A system that reads them must come after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Surveying;

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum PlayCommand {
    Toggle,
    Play,
    Pause,
    Step(Grain),
    /// Makes one move of the chosen grain.
    Forward,
    Back,
    Finish,
    /// Pauses with this many discs shown.
    Seek(usize),
    /// Pauses at a step that belongs to the discs shown.
    Retrace(Moment),
    Grain(Grain),
    Speed(Speed),
    Slower,
    Faster,
    TogglePauseAtFine,
    TogglePauseOnKind,
}

fn obey(command: On<PlayCommand>, mut player: ResMut<Player>, mut timeline: ResMut<Timeline>, mut commands: Commands) {
    let player = &mut *player;
    match *command {
        PlayCommand::Toggle => {
            let play = !player.is_busy();
            if play && timeline.is_complete() {
                timeline.seek(0);
            }
            player.play(play);
        }
        PlayCommand::Play => player.play(true),
        PlayCommand::Pause => player.play(false),
        PlayCommand::Step(grain) => player.step(grain),
        PlayCommand::Forward => player.step(player.grain),
        PlayCommand::Back => {
            player.play(false);
            timeline.step_back(player.latest_grain);
        }
        PlayCommand::Finish => player.finish(),
        PlayCommand::Seek(shown) => {
            player.play(false);
            timeline.seek(shown);
        }
        PlayCommand::Retrace(moment) => {
            player.play(false);
            player.choose(moment.grain);
            timeline.retrace(moment);
        }
        PlayCommand::Grain(Grain::Disc) => player.choose(Grain::Disc),
        PlayCommand::Grain(grain) => {
            // Attempts and steps are chosen in order to watch them, so the speed drops to one that can be followed.
            player.choose(grain);
            player.slow_to_usual();
            commands.trigger(LayoutCommand::TurnTo(Tab::Steps));
        }
        PlayCommand::Speed(speed) => player.speed = speed,
        PlayCommand::Slower => player.scale_speed(SPEED_STEP.recip()),
        PlayCommand::Faster => player.scale_speed(SPEED_STEP),
        PlayCommand::TogglePauseAtFine => player.pause_at_fine ^= true,
        PlayCommand::TogglePauseOnKind => player.pause_on_kind ^= true,
    }
}

fn step_engine(
    mut player: ResMut<Player>,
    mut timeline: ResMut<Timeline>,
    mut surveyor: ResMut<Surveyor>,
    remaking: Res<Remaking>,
    time: Res<Time<Real>>,
) {
    if timeline.is_changing() {
        timeline.collect();
    } else if !player.is_busy() {
        timeline.halt();
    }
    player.earn(time.delta_secs_f64());
    if remaking.is_busy() {
        return;
    }
    if timeline.is_large() {
        make_moves(&mut player, &mut timeline, &mut surveyor, Instant::now() + LARGE_ENGINE_TIME);
        timeline.keep_up_until(Instant::now() + LARGE_LISTING_TIME);
    } else {
        let [least, most] = ENGINE_TIME;
        let engine_time = time.delta().mul_f64(ENGINE_SHARE).clamp(least, most);
        make_moves(&mut player, &mut timeline, &mut surveyor, Instant::now() + engine_time);
    }
}

fn make_moves(player: &mut Player, timeline: &mut Timeline, surveyor: &mut Surveyor, deadline: Instant) {
    if !player.pause_on_kind {
        return player.advance(timeline, deadline, false);
    }
    // To pause on a change of kind, the regions must be known after every disc.
    while !surveyor.is_pending(timeline) {
        let before = timeline.shown();
        player.advance(timeline, deadline, true);
        surveyor.refresh(timeline, player);
        if timeline.shown() == before || Instant::now() > deadline {
            break;
        }
    }
}

fn survey(
    mut surveyor: ResMut<Surveyor>,
    mut timeline: ResMut<Timeline>,
    mut player: ResMut<Player>,
    (remaking, mut lag): (Res<Remaking>, ResMut<Lag>),
    mut commands: Commands,
) {
    timeline.keep_up();
    player.pace_for(timeline.parking());
    surveyor.refresh(&mut timeline, &mut player);
    lag.note(timeline.is_in_hand() || timeline.is_being_listed() || remaking.is_busy());
    if let Some(failure) = timeline.failure.take() {
        player.play(false);
        commands.complain(failure.to_string());
    }
    if let Some(failure) = surveyor.failure.take() {
        commands.complain(failure.to_string());
    }
    if let Some(reason) = player.take_pause_reason() {
        commands.say(reason);
    }
    let stop = player.stop_after.take_if(|_| timeline.is_over()).filter(|_| player.is_stop_asked);
    if let Some(shortfall) = stop.and_then(|stop| timeline.parking().shortfall(stop)) {
        // The stop came from the command line, so its user may be looking there.
        tell(format_args!("note: {shortfall}"));
        commands.say(format!("{}.", capitalised(&shortfall)));
    }
}
