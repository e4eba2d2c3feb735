//! These buttons, menu items and checkboxes take their words, keys and availability from the table of commands.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{Button, Checkbox, Color32, DragValue, Response, Ui, Widget, emath::Numeric};

use super::number_ui;
use crate::app::{
    command::{Command, Outbox, Situation},
    features::notices::Notice,
};

/// A panel can change things only by sending commands through this.
#[derive(SystemParam)]
pub(crate) struct Controls<'w> {
    outbox: ResMut<'w, Outbox>,
    situation: Res<'w, Situation>,
}

impl Controls<'_> {
    pub fn send(&mut self, command: impl Into<Command>) {
        self.outbox.send(command);
    }

    /// Says whether any command has yet to be carried out.
    pub fn has_waiting(&self) -> bool {
        !self.outbox.is_empty()
    }

    /// Adds a [`number_ui`], and tells the user why a typed number is refused.
    pub fn number(
        &mut self,
        ui: &mut Ui,
        name: &str,
        value: &mut impl Numeric,
        style: impl FnOnce(DragValue) -> DragValue,
    ) -> Response {
        let (response, refusal) = number_ui(ui, name, value, style);
        refusal.into_iter().for_each(|text| self.send(Notice { text, is_error: true }));
        response
    }

    pub fn situation(&self) -> &Situation {
        &self.situation
    }

    /// Adds a button with the command's own label.
    pub fn button(&mut self, ui: &mut Ui, command: impl Into<Command>) -> Response {
        let command = command.into();
        self.custom(ui, Button::new(label(&command)), command)
    }

    /// Adds a button with a shorter label, for where its surroundings say the rest.
    pub fn named(&mut self, ui: &mut Ui, name: &str, command: impl Into<Command>) -> Response {
        self.custom(ui, Button::new(name), command)
    }

    /// Adds one of a row of buttons, of which one is chosen.
    pub fn choice(&mut self, ui: &mut Ui, name: &str, chosen: bool, command: impl Into<Command>) -> Response {
        self.custom(ui, Button::new(name).selected(chosen), command)
    }

    /// Adds a choice that has no frame, as tabs and the items of a list do.
    pub fn option(&mut self, ui: &mut Ui, name: &str, chosen: bool, command: impl Into<Command>) -> Response {
        self.custom(ui, Button::selectable(chosen, name), command)
    }

    /// Adds an item to a menu, unless this platform's table lacks the command.
    pub fn menu_item(&mut self, ui: &mut Ui, command: impl Into<Command>) {
        let Some(entry) = command.into().entry() else { return };
        let key = entry.keys.first().map(ToString::to_string);
        self.custom(ui, Button::new(&entry.label).shortcut_text(key.unwrap_or_default()), entry.command.clone());
    }

    pub fn checkbox(&mut self, ui: &mut Ui, mut checked: bool, toggle: impl Into<Command>) -> Response {
        let toggle = toggle.into();
        self.add(ui, Checkbox::new(&mut checked, label(&toggle)), toggle)
    }

    pub fn custom(&mut self, ui: &mut Ui, button: Button, command: impl Into<Command>) -> Response {
        let command = command.into();
        // A disabled button has no fill, because in the light theme egui's fading would make the fill darker.
        let button = if self.situation.meets(command.need()) { button } else { button.fill(Color32::TRANSPARENT) };
        self.add(ui, button, command)
    }

    fn add(&mut self, ui: &mut Ui, widget: impl Widget, command: Command) -> Response {
        let mut response = ui.add_enabled(self.situation.meets(command.need()), widget);
        if let Some(entry) = command.entry() {
            let words = if entry.tip.is_empty() { &entry.label } else { &entry.tip };
            let tip = entry.keys.first().map_or_else(|| words.clone(), |key| format!("{words} ({key})"));
            if let Some(need) = entry.need {
                response = response.on_disabled_hover_text(format!("{tip}\n{}.", need.lack()));
            }
            if tip != entry.label {
                ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(tip.as_str()));
                // egui would leave a tooltip up over a dialog that a key has opened.
                if ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id())) {
                    response = response.on_hover_text(tip);
                }
            }
        }
        if response.clicked() {
            self.outbox.send(command);
        }
        response
    }
}

fn label(command: &Command) -> &'static str {
    command.entry().map_or("", |entry| &entry.label)
}
