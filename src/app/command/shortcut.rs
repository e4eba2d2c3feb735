//! A key, and what is held with it.

use std::fmt;

use bevy_egui::egui::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shortcut {
    pub key: Key,
    /// Whether Ctrl is held, or Cmd on a Mac.
    pub ctrl: bool,
    pub shift: bool,
}

impl Shortcut {
    /// Shift is ignored with digits and signs, because keyboard layouts differ in which of them need it.
    pub fn new(key: Key, ctrl: bool, shift: bool) -> Self {
        use Key::*;
        let is_sign = matches!(key, Plus | Minus | Equals | OpenBracket | CloseBracket | Questionmark | Slash);
        let is_digit = (Num0..=Num9).contains(&key);
        // Some clickers send Shift+F5.
        Self { key, ctrl, shift: shift && !is_sign && !is_digit && key != F5 }
    }

    /// Says whether a browser keeps this shortcut for itself.
    pub(super) fn is_browsers(self) -> bool {
        (Key::F1..=Key::F35).contains(&self.key) || (self.ctrl && !matches!(self.key, Key::Z | Key::Y))
    }

    pub(super) fn ctrl(key: Key) -> Self {
        Self::new(key, true, false)
    }

    pub(super) fn shift(key: Key) -> Self {
        Self::new(key, false, true)
    }
}

impl From<Key> for Shortcut {
    fn from(key: Key) -> Self {
        Self::new(key, false, false)
    }
}

impl fmt::Display for Shortcut {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.ctrl {
            f.write_str(if cfg!(target_os = "macos") { "Cmd+" } else { "Ctrl+" })?;
        }
        if self.shift {
            f.write_str("Shift+")?;
        }
        f.write_str(match self.key {
            Key::ArrowLeft => "←",
            Key::ArrowUp => "↑",
            Key::ArrowRight => "→",
            Key::ArrowDown => "↓",
            Key::Escape => "Esc",
            key => key.symbol_or_name(),
        })
    }
}
