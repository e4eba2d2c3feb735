//! Which panels are up.

use bevy::prelude::*;

use super::{notices::Notify, settings::SettingsCommand};
use crate::lessons::Tab;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Layout>().add_observer(obey);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PanelSide {
    /// The controls, or the lesson.
    Left,
    /// The tabs with details.
    Right,
}

/// Something that covers the window and takes the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModalBox {
    Help,
    Search,
    /// These two ask for a link to open, and for the site that links lead to.
    Link,
    Site,
}

/// A page of the welcome, which takes the place of all the panels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Page {
    Start,
    Surfaces,
    Gallery,
}

#[derive(Resource)]
pub(crate) struct Layout {
    pub page: Option<Page>,
    pub tab: Tab,
    pub presenting: bool,
    pub modal: Option<ModalBox>,
    /// Whether the left panel shows the controls although a lesson is open, or while presenting.
    pub controls_over_lesson: bool,
    /// For each [`PanelSide`], whether its panel is wanted. A narrow window may not show it.
    wanted: [bool; 2],
    /// The side that was last asked for, which is the one to show where there is room for one only.
    asked_for: Option<PanelSide>,
    /// The number of side panels that there is room for beside the picture.
    room: usize,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            page: None,
            tab: Tab::default(),
            presenting: false,
            modal: None,
            controls_over_lesson: false,
            wanted: [true, false],
            asked_for: None,
            room: 2,
        }
    }
}

impl Layout {
    pub fn room(&self) -> usize {
        self.room
    }

    pub fn shows(&self, side: PanelSide) -> bool {
        let has_room = match self.room {
            0 => self.asked_for == Some(side),
            1 => self.asked_for.unwrap_or(PanelSide::Left) == side,
            _ => true,
        };
        has_room && self.wanted[side as usize]
    }

    fn open(&mut self, side: PanelSide) {
        self.wanted[side as usize] = true;
        self.asked_for = Some(side);
    }
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum LayoutCommand {
    Toggle(PanelSide),
    /// Opens the right panel at a tab.
    Show(Tab),
    /// Chooses the tab, and opens its panel if that costs no other its place.
    TurnTo(Tab),
    /// Shows the lesson on the left, and on the right the tab that its scene wants, if any.
    ForScene(Option<Tab>),
    Page(Option<Page>),
    ControlsOverLesson(bool),
    TogglePresenting,
    StopPresenting,
    Open(ModalBox),
    CloseModal,
    /// The window now has room for this many side panels.
    Fit(usize),
}

fn obey(command: On<LayoutCommand>, mut layout: ResMut<Layout>, mut commands: Commands) {
    match *command {
        LayoutCommand::Toggle(side) if layout.shows(side) => layout.wanted[side as usize] = false,
        LayoutCommand::Toggle(side) => layout.open(side),
        LayoutCommand::Show(tab) => {
            layout.open(PanelSide::Right);
            layout.tab = tab;
            commands.trigger(LayoutCommand::Page(None));
        }
        LayoutCommand::TurnTo(tab) => {
            layout.tab = tab;
            layout.wanted[PanelSide::Right as usize] |= layout.room > 1 && !layout.presenting;
        }
        LayoutCommand::ForScene(tab) => {
            layout.open(PanelSide::Left);
            layout.controls_over_lesson = false;
            layout.wanted[PanelSide::Right as usize] = tab.is_some();
            layout.tab = tab.unwrap_or_default();
            commands.trigger(LayoutCommand::Page(None));
        }
        LayoutCommand::Page(page) => {
            if std::mem::replace(&mut layout.page, page).is_some() && page.is_none() {
                commands.trigger(SettingsCommand::DismissWelcome);
            }
        }
        LayoutCommand::ControlsOverLesson(over) => {
            layout.controls_over_lesson = over;
            layout.open(PanelSide::Left);
        }
        LayoutCommand::TogglePresenting if !layout.presenting => {
            layout.presenting = true;
            layout.controls_over_lesson = false;
            commands.say("Move the pointer for the controls. Esc leaves presentation mode.");
        }
        LayoutCommand::TogglePresenting | LayoutCommand::StopPresenting => layout.presenting = false,
        LayoutCommand::Open(modal) => layout.modal = Some(modal),
        LayoutCommand::CloseModal => layout.modal = None,
        LayoutCommand::Fit(room) => layout.room = room,
    }
}
