//! What the window knows, and what changes it. Nothing here needs a display.
//!
//! Each feature is a plugin with its resources, an enum of what a user can ask of it, and an observer that does so.
//! A feature imports only from the rows before its own, and asks those for something by triggering their commands. It
//! reaches a later one only by an event of its own that the later one observes.
//!
//! | Feature | Its job |
//! |---|---|
//! | `wording` | Messages in the window's words, with no flags of the command line |
//! | `job`, `notices`, `file_names` | Work beside the window, the message on the picture, and names that every system takes |
//! | `autosave`, `lag`, `source` | Writing to the configuration folder, what is shown a moment late, and the file that discs came from |
//! | `settings` | The theme, the scale and the recent files |
//! | `layout` | Which panels are up |
//! | `playback` | The parking on show, its timeline and its regions |
//! | `view`, `experiments`, `comparing` | The look and its flights, sweeps, and comparisons with random parkings |
//! | `solid`, `demonstrations` | The projected solid, and what the picture acts out |
//! | `selection`, `history` | What is selected, and replacing the parking in a way that can be undone |
//! | `editing`, `finder`, `kept_work`, `on_show` | Discs placed by hand, searches for a run, the files that keep the user's work, and what a lesson sees |
//! | `extremes` | The fewest and the most discs at the radius on show |
//! | `setup`, `lessons` | Starting and steering a run, and the open lesson |
//! | `tries`, `recording`, `focus` | Judging a student's try, writing down an author's, and showing only what a scene uses |
//! | `progress`, `authoring`, `kinds` | How far the student has got, the draft of a lesson, and what the picture announces |
//! | `shaping`, `overlay`, `session` | The rectangle's shape, the marks of steps and lessons, and where the next launch goes on |
//! | `files` | Opening, saving and exporting |

pub(super) mod authoring;
pub(super) mod autosave;
pub(super) mod comparing;
pub(super) mod demonstrations;
pub(super) mod editing;
pub(super) mod experiments;
pub(super) mod extremes;
mod file_names;
pub(super) mod files;
pub(super) mod finder;
pub(super) mod focus;
pub(super) mod history;
pub(super) mod job;
pub(super) mod kept_work;
mod kinds;
pub(super) mod lag;
pub(super) mod layout;
pub(super) mod lessons;
pub(super) mod notices;
pub(super) mod on_show;
pub(super) mod overlay;
pub(super) mod playback;
pub(super) mod progress;
pub(super) mod recording;
pub(super) mod selection;
pub(super) mod session;
pub(super) mod settings;
pub(super) mod setup;
pub(super) mod shaping;
pub(super) mod solid;
pub(super) mod source;
pub(super) mod tries;
pub(super) mod view;
pub(super) mod wording;

use bevy::{
    ecs::schedule::{ScheduleLabel, SingleThreadedExecutor},
    prelude::*,
};

pub(crate) use crate::platform::window::MAX_DISCS as MAX_WINDOW_DISCS;

/// Brings what is derived from the state up to date. It runs after each command, and after each frame's `Update`.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Settle;

/// The parts of `Update`, in order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum UpdatePhase {
    /// Features take in what other threads have finished.
    Collect,
    /// The engine and the view move on.
    Advance,
    Settle,
}

pub(super) fn plugin(app: &mut App) {
    // The executor is made with `new`, because its `default` would hold back the commands of one run until the next.
    app.edit_schedule(Settle, |schedule| _ = schedule.set_executor(SingleThreadedExecutor::new()));
    // The features are too quick to gain from more threads, and on one their time in a frame can be measured.
    app.edit_schedule(Update, |schedule| _ = schedule.set_executor(SingleThreadedExecutor::new()));
    app.configure_sets(Update, (UpdatePhase::Collect, UpdatePhase::Advance, UpdatePhase::Settle).chain());
    app.add_systems(Update, settle.in_set(UpdatePhase::Settle));
    app.add_plugins((
        (autosave::plugin, demonstrations::plugin, editing::plugin, session::plugin, solid::plugin, kinds::plugin),
        (experiments::plugin, extremes::plugin, comparing::plugin),
        files::plugin,
        finder::plugin,
        history::plugin,
        kept_work::plugin,
        (lag::plugin, layout::plugin),
        (lessons::plugin, focus::plugin, tries::plugin, recording::plugin, progress::plugin, authoring::plugin),
        notices::plugin,
        playback::plugin,
        selection::plugin,
        settings::plugin,
        (setup::plugin, shaping::plugin),
        view::plugin,
    ));
}

pub(super) fn settle(world: &mut World) {
    world.run_schedule(Settle);
}
