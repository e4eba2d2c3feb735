//! What is shown may lag a moment behind what the user asked for, while it is worked out beside the window.

use bevy::prelude::*;

use super::{UpdatePhase, job::Job, notices::Notify};
use crate::{
    error::{Error, Result},
    platform::threads::discard,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Lag>().add_systems(Update, start_frame.before(UpdatePhase::Collect));
}

/// Whatever lags says so here in each frame. The picture then tells the user, and frames keep coming.
#[derive(Resource, Default)]
pub(crate) struct Lag {
    is_noted: bool,
    failure: Option<Error>,
}

impl Lag {
    pub fn is_noted(&self) -> bool {
        self.is_noted
    }

    pub fn note(&mut self, lags: bool) {
        self.is_noted |= lags;
    }

    /// Gives what a job has made. If the job failed, the user is told in the next frame.
    pub fn unless_failed<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.note(outcome.is_err());
        outcome.map_err(|error| self.failure = Some(error)).ok()
    }
}

fn start_frame(mut lag: ResMut<Lag>, mut commands: Commands) {
    if let Some(failure) = std::mem::take(&mut *lag).failure {
        commands.complain(failure.to_string());
    }
}

/// A value that is made beside the window for a key. One is made at a time, and the next is for whatever key is wanted
/// by then, so a drag never piles work up.
pub(crate) struct Lagging<K, T: Send + 'static> {
    job: Job<T>,
    /// The last job was for this key. If it failed, the key is not tried again.
    asked: Option<K>,
    made: Option<(K, T)>,
}

impl<K, T: Send> Default for Lagging<K, T> {
    fn default() -> Self {
        Self { job: Job::default(), asked: None, made: None }
    }
}

impl<K: Clone + PartialEq, T: Send> Lagging<K, T> {
    /// Takes in the value that a job has made, if one has.
    pub fn collect(&mut self, lag: &mut Lag) {
        if let Some(value) = self.job.take().and_then(|outcome| lag.unless_failed(outcome)) {
            discard(self.made.take().map(|(_, old)| old));
            self.made = self.asked.take().map(|asked| (asked, value));
        }
    }

    /// Returns the value for `key` if it is ready. Otherwise `start` is called to make it, once no job is in hand.
    pub fn get(&mut self, key: &K, lag: &mut Lag, start: impl FnOnce() -> Job<T>) -> Option<&T> {
        self.collect(lag);
        if let Some((_, value)) = self.made.as_ref().filter(|(made_for, _)| made_for == key) {
            return Some(value);
        }
        if !self.job.is_busy() && self.asked.as_ref() != Some(key) {
            self.job = start();
            self.asked = Some(key.clone());
        }
        lag.note(self.job.is_busy());
        None
    }

    /// Returns the value that was made last, for whatever key.
    pub fn latest(&self) -> Option<&T> {
        self.made.as_ref().map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::bad_input;

    #[test]
    fn only_the_first_and_the_last_of_many_keys_are_worked_on_and_a_failure_is_not_tried_again() {
        let (mut lagging, mut lag, mut started) = (Lagging::default(), Lag::default(), Vec::new());
        let (release, released) = std::sync::mpsc::channel::<()>();
        let mut released = Some(released);
        let mut get = |key: u32, lag: &mut Lag| {
            let start = || {
                started.push(key);
                let released = released.take();
                Job::start("Doubling", move |_| {
                    let _ = released.map(|released| released.recv());
                    key.checked_mul(2).ok_or_else(|| bad_input!("too large"))
                })
            };
            lagging.get(&key, lag, start).copied()
        };
        assert!((1..=5).all(|key| get(key, &mut lag).is_none()) && lag.is_noted());
        drop(release);
        assert_eq!(std::iter::repeat_with(|| get(5, &mut lag)).flatten().next(), Some(10));
        while lag.failure.is_none() {
            assert_eq!(get(u32::MAX, &mut lag), None);
        }
        lag = Lag::default();
        assert!(get(u32::MAX, &mut lag).is_none() && !lag.is_noted());
        assert_eq!(started, [1, 5, u32::MAX]);
    }
}
