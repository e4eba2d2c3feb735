//! The file dialog of a browser, which has one only for opening. What is saved becomes a download.

use bevy::window::WindowWrapper;
use winit::window::Window;

use super::{Answer, Question};
use crate::platform::disk;

pub(crate) struct Parent;

impl Parent {
    pub(super) fn of(_window: &WindowWrapper<Window>) -> Option<Self> {
        None
    }
}

pub(crate) fn ask(question: &Question) -> Answer {
    match &question.save {
        Some((_, name)) => Answer::Chosen(name.into()),
        None => {
            disk::choose_file();
            Answer::ComesAsDrop
        }
    }
}
