//! Keeps track of the part of the window that no panel has taken yet.

use bevy::prelude::Resource;
use bevy_egui::egui::{Context, Id, LayerId, Rect, Ui, UiBuilder};

/// The room is the whole window at the start of each egui pass. Each panel's system then takes its share, and the
/// canvas gets the rest.
#[derive(Resource, Clone)]
pub(crate) struct Room {
    pub ctx: Context,
    pub rest: Rect,
}

impl Room {
    pub fn whole(ctx: Context) -> Self {
        Self { rest: ctx.viewport_rect(), ctx }
    }

    /// Makes a `Ui` that covers the room that is left.
    pub fn ui(&self, name: &str) -> Ui {
        let builder = UiBuilder::new().layer_id(LayerId::background()).max_rect(self.rest);
        let mut ui = Ui::new(self.ctx.clone(), Id::new(("room", name)), builder);
        ui.set_clip_rect(self.rest);
        ui
    }

    /// Lets `add` put egui panels along the sides of what is left.
    pub fn take(&mut self, name: &str, add: impl FnOnce(&mut Ui)) {
        let mut ui = self.ui(name);
        add(&mut ui);
        let rest = ui.available_rect_before_wrap().intersect(self.rest);
        self.rest = Rect::from_min_max(rest.min, rest.max.max(rest.min));
    }
}
