//! Turns key presses into the commands that the table has for them.
//!
//! Presses are read from Bevy, because egui is told only the modifiers at the end of a frame: in a slow frame, a quick
//! Ctrl+S would arrive as S.

use bevy::{
    input::keyboard::{Key as Meaning, KeyboardFocusLost, KeyboardInput},
    platform::collections::HashMap,
    prelude::*,
};
use bevy_egui::{
    egui::{Key, Popup},
    helpers::{bevy_to_egui_key, bevy_to_egui_physical_key},
};

use crate::app::{
    command::{Command, Entry, Shortcut},
    features::{
        files::{FileCommand, Prompt},
        layout::{Layout, LayoutCommand, ModalBox},
    },
    widgets::{Controls, Room},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Listener>().add_message::<KeyboardInput>().add_message::<KeyboardFocusLost>();
}

/// The listener is whoever had the keyboard at the end of the last frame. By the time a press is read, egui has already
/// let Esc take the focus from a text field, and that must not count as a second Esc.
#[derive(Resource, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Listener {
    #[default]
    Shortcuts,
    /// A control reached with Tab keeps the keys that work it.
    Control,
    /// A text field, a menu or a dialog keeps every key.
    Other,
}

pub(super) fn note_who_listens(
    mut listener: ResMut<Listener>,
    room: Res<Room>,
    layout: Res<Layout>,
    prompt: Res<Prompt>,
) {
    let covered = layout.modal.is_some() || matches!(*prompt, Prompt::Typing(_) | Prompt::Replace(..) | Prompt::Table);
    *listener = if covered || room.ctx.text_edit_focused() || Popup::is_any_open(&room.ctx) {
        Listener::Other
    } else if room.ctx.memory(|memory| memory.focused().is_some()) {
        Listener::Control
    } else {
        Listener::Shortcuts
    };
}

/// This lists the keys that are down, with what each meant when it was pressed. Caps Lock, for one, may mean Ctrl.
#[derive(Default)]
pub(super) struct HeldKeys(HashMap<KeyCode, Meaning>);

impl HeldKeys {
    /// Takes note of a key, and returns the shortcut that it completes.
    fn follow(&mut self, input: &KeyboardInput) -> Option<Shortcut> {
        if !input.state.is_pressed() {
            self.0.remove(&input.key_code);
            return None;
        }
        self.0.insert(input.key_code, input.logical_key.clone());
        let holds = |meaning| self.0.values().any(|held| *held == meaning);
        // In a script other than Latin, a letter counts as the Latin one at the same place on the keyboard.
        let by_place = || {
            bevy_to_egui_physical_key(&input.key_code).filter(|_| matches!(input.logical_key, Meaning::Character(_)))
        };
        let key = bevy_to_egui_key(&input.logical_key).or_else(by_place)?;
        let shortcut = Shortcut::new(key, holds(Meaning::Control) || holds(Meaning::Super), holds(Meaning::Shift));
        // Some layouts need Alt for brackets.
        (!holds(Meaning::Alt) || matches!(key, Key::OpenBracket | Key::CloseBracket)).then_some(shortcut)
    }
}

pub(super) fn read(
    mut inputs: MessageReader<KeyboardInput>,
    mut focus_lost: MessageReader<KeyboardFocusLost>,
    mut held: Local<HeldKeys>,
    mut listener: ResMut<Listener>,
    layout: Res<Layout>,
    mut controls: Controls,
) {
    let presses: Vec<_> = inputs.read().filter_map(|input| held.follow(input)).collect();
    if focus_lost.read().count() > 0 {
        held.0.clear();
    }
    for pressed in presses {
        let Some(Entry { command, .. }) = Entry::for_key(pressed, controls.situation()) else { continue };
        let works_control = matches!(
            pressed.key,
            Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown | Key::Escape
        );
        match *listener {
            // The key that opens the help closes it too.
            _ if layout.modal == Some(ModalBox::Help) && *command == LayoutCommand::Open(ModalBox::Help).into() => {
                controls.send(LayoutCommand::CloseModal);
            }
            Listener::Other => {}
            Listener::Control if works_control => {}
            _ => {
                controls.send(command.clone());
                // What is typed next is meant for the box that this opens, even within the same frame.
                if matches!(command, Command::Layout(LayoutCommand::Open(_)) | Command::File(FileCommand::Ask(_))) {
                    *listener = Listener::Other;
                }
            }
        }
    }
}
