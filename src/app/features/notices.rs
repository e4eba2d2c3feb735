//! The message that floats on the picture for as long as it takes to read.

use std::time::Duration;

use bevy::prelude::*;

use super::{UpdatePhase, wording::in_window_words};
use crate::{error::Result, platform::Instant};

const TIME_TO_NOTICE: Duration = Duration::from_millis(2500);
const TIME_PER_LETTER: Duration = Duration::from_millis(55);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Notices>().add_observer(post).add_systems(Update, expire.in_set(UpdatePhase::Advance));
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) struct Notice {
    pub text: String,
    pub is_error: bool,
}

/// The notice on show, and when it goes.
#[derive(Resource, Default)]
pub(crate) struct Notices(Option<(Notice, Instant)>);

impl Notices {
    pub fn current(&self) -> Option<&Notice> {
        self.0.as_ref().map(|(notice, _)| notice)
    }

    /// Takes a notice down if it is still up, because what it says is no longer news.
    pub(super) fn withdraw(&mut self, text: &str) {
        self.0.take_if(|(notice, _)| notice.text == text);
    }

    pub(super) fn clear(&mut self) {
        self.0 = None;
    }
}

/// Lets any system post a notice. It takes effect after the commands that were triggered before it.
pub(crate) trait Notify {
    fn say(&mut self, text: impl Into<String>);

    fn complain(&mut self, text: impl Into<String>);

    /// Shows the error, if there is one.
    fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.complain(error.to_string())).ok()
    }
}

impl Notify for Commands<'_, '_> {
    fn say(&mut self, text: impl Into<String>) {
        self.trigger(Notice { text: text.into(), is_error: false });
    }

    fn complain(&mut self, text: impl Into<String>) {
        self.trigger(Notice { text: text.into(), is_error: true });
    }
}

fn post(notice: On<Notice>, mut notices: ResMut<Notices>) {
    let until = Instant::now() + TIME_TO_NOTICE + TIME_PER_LETTER * notice.text.len() as u32;
    notices.0 = Some((Notice { text: in_window_words(&notice.text), ..*notice }, until));
}

fn expire(mut notices: ResMut<Notices>) {
    notices.0.take_if(|(_, until)| Instant::now() > *until);
}
