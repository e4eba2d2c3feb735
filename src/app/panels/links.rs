//! The boxes that ask for a link to open, and for the site that links lead to.

use bevy::prelude::*;
use bevy_egui::egui::{Button, Ui};

use super::{dialog::entry_ui, modal};
use crate::app::{
    features::{
        files::{LinkCommand, Sharing},
        layout::{Layout, LayoutCommand, ModalBox},
        settings::Settings,
    },
    widgets::{Controls, Room},
};

const WIDTH: f32 = 480.0;

struct Question {
    title: &'static str,
    explanation: &'static str,
    field: &'static str,
    hint: &'static str,
    verb: &'static str,
    answer: fn(String) -> LinkCommand,
}

const LINK: Question = Question {
    title: "Open a link",
    explanation: "Paste the whole of a link that was made with Copy link.",
    field: "Link",
    hint: "https://…#v1-…",
    verb: "Open",
    answer: LinkCommand::Open,
};

const SITE: Question = Question {
    title: "Where is your discpark page?",
    explanation: "A link opens discpark in a browser, from a web site that has its files. You name that site once. \
        The manual's page on the browser says how to put the files on one. With no site, use Save, and hand out the file.",
    field: "Site",
    hint: "Type an address, such as https://example.org/discpark/",
    verb: "Use this site",
    answer: LinkCommand::Site,
};

pub(super) fn show(
    room: Res<Room>,
    (layout, settings, sharing): (Res<Layout>, Res<Settings>, Res<Sharing>),
    mut typed: Local<Option<String>>,
    mut controls: Controls,
) {
    let (question, known) = match layout.modal {
        Some(ModalBox::Link) => (LINK, None),
        Some(ModalBox::Site) => (SITE, settings.site.as_ref()),
        _ => return *typed = None,
    };
    let typed = typed.get_or_insert_with(|| known.cloned().unwrap_or_default());
    let response = modal(&room.ctx, "link", WIDTH, |ui| question_ui(ui, &question, &sharing, typed, &mut controls));
    if response.should_close() {
        controls.send(LayoutCommand::CloseModal);
    }
}

fn question_ui(ui: &mut Ui, question: &Question, sharing: &Sharing, typed: &mut String, controls: &mut Controls) {
    ui.spacing_mut().item_spacing.y = 8.0;
    ui.heading(question.title);
    ui.label(question.explanation);
    let is_entered = entry_ui(ui, (question.field, question.hint), typed, ui.available_width());
    if let Some(refusal) = &sharing.refusal {
        ui.colored_label(ui.visuals().error_fg_color, crate::app::features::wording::in_window_words(refusal));
    }
    ui.horizontal(|ui| {
        let is_pressed = ui.add_enabled(!sharing.is_busy(), Button::new(question.verb).selected(true)).clicked();
        if is_entered || is_pressed {
            controls.send((question.answer)(typed.clone()));
        }
        controls.named(ui, "Cancel", LayoutCommand::CloseModal);
    });
}
