//! One dialog follows another only if the first has failed.

use std::sync::{Arc, Mutex};

use bevy::{prelude::*, window::WindowFocused};

use super::Headless;
use crate::app::features::files::{Answer, FileCommand, Prompt, Purpose, SystemDialog};

#[test]
fn a_dialog_that_fails_leads_to_our_own_and_one_that_is_cancelled_does_not() {
    for (answer, asks_again) in [(Answer::Failed, true), (Answer::Cancelled, false)] {
        let mut app = Headless::new();
        app.dialog_answers(answer);
        app.send(FileCommand::Ask(Purpose::Save));
        app.finish_files();
        assert_eq!(matches!(app.get(), Prompt::Typing(_)), asks_again);
    }
}

#[test]
fn the_portal_has_failed_only_if_its_dialog_never_took_the_keyboard() {
    let mut app = Headless::new();
    for comes_up in [false, true, false] {
        let asked = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&asked);
        app.0.world_mut().resource_mut::<SystemDialog>().ask = Arc::new(move |question| {
            log.lock().unwrap().push(if question.skips_portal { "zenity" } else { "portal" });
            if question.skips_portal { Answer::Cancelled } else { Answer::ClosedOrFailed }
        });
        app.send(FileCommand::Ask(Purpose::Open));
        if comes_up {
            let changes = [false, true].map(|focused| WindowFocused { window: Entity::PLACEHOLDER, focused });
            app.0.world_mut().write_message_batch(changes);
        }
        app.finish_files();
        assert_eq!(*asked.lock().unwrap(), if comes_up { &["portal"][..] } else { &["portal", "zenity"] });
        assert_eq!(*app.get::<Prompt>(), Prompt::Nothing);
    }
}
