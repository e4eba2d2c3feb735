//! The welcome: the rule in one sentence, and large pictured choices, beside discs that are parking.

use bevy::prelude::*;
use bevy_egui::egui::{
    self, Panel, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, WidgetType, pos2, vec2,
};

use super::{
    panel_frame,
    thumbnails::{self, Thumbnail, Thumbnails},
};
use crate::{
    Space,
    app::{
        command::Command,
        features::{
            layout::{Layout, LayoutCommand, Page},
            lessons::LessonCommand,
            notices::Notify,
            playback::{PlayCommand, Speed},
            settings::Settings,
            setup::StartCommand,
            view::ViewCommand,
        },
        widgets::{Controls, Room, colour},
    },
    figure::{Palette, Panes},
    lessons::Lesson,
    text::capitalised,
};

const RULE: &str =
    "Discs land one by one at random places where they overlap no other, and stay, until no more will fit.";

/// The panel's share of the window, its least and greatest width, and the least width of a card, in points.
const SHARE: f32 = 0.54;
const WIDTH: [f32; 2] = [480.0, 900.0];
const LEAST_CARD: f32 = 130.0;
const GAP: f32 = 14.0;

struct Card {
    picture: Thumbnail,
    title: String,
    words: String,
    commands: Vec<Command>,
}

fn cards(page: Page) -> Vec<Card> {
    let card = |picture, title: &str, words: &str, commands| Card {
        picture,
        title: title.into(),
        words: words.into(),
        commands,
    };
    let turn_to = |page| vec![LayoutCommand::Page(Some(page)).into()];
    let surface = |space: Space| {
        let panes = if space == Space::SPHERE { Panes::Solid } else { Panes::Both };
        let show: [Command; 4] = [
            LessonCommand::Close.into(),
            StartCommand::Space(space).into(),
            ViewCommand::panes(panes).into(),
            PlayCommand::Play.into(),
        ];
        card(
            Thumbnail::Surface(space),
            &capitalised(&space.rectangle().map_or(space.to_string(), |rectangle| rectangle.gluing.noun().into())),
            &space.description(),
            [&leave()[..], &show].concat(),
        )
    };
    match page {
        Page::Start => vec![
            card(
                Thumbnail::Tour,
                "Start the tour",
                "Twelve short lessons, from the rule onwards",
                vec![LessonCommand::Open(0).into()],
            ),
            card(
                Thumbnail::Surface(Space::OCTAGON),
                "Pick a surface",
                "Park on a globe, a torus or a pretzel",
                turn_to(Page::Surfaces),
            ),
            card(
                Thumbnail::Gallery(1),
                "Open the gallery",
                "Strange shapes that the free space takes",
                turn_to(Page::Gallery),
            ),
        ],
        Page::Surfaces => thumbnails::surfaces().map(surface).collect(),
        Page::Gallery => {
            let scene = |(index, scene): (usize, &crate::lessons::Scene)| {
                card(Thumbnail::Gallery(index), &scene.title, "", vec![LessonCommand::Gallery(index).into()])
            };
            Lesson::gallery().enumerate().map(scene).collect()
        }
    }
}

/// These commands leave the welcome, at the usual speed whatever was playing behind it.
fn leave() -> [Command; 2] {
    [LayoutCommand::Page(None).into(), PlayCommand::Speed(Speed::USUAL).into()]
}

pub(super) fn show(
    mut room: ResMut<Room>,
    layout: Res<Layout>,
    settings: Res<Settings>,
    mut pictures: Local<Thumbnails>,
    mut controls: Controls,
    mut commands: Commands,
) {
    let Some(page) = layout.page else { return };
    commands.report(pictures.refresh(&room.ctx, settings.theme));
    let window = room.rest.size();
    let width = (window.x * SHARE).clamp(WIDTH[0], WIDTH[1]).min(window.x);
    room.take("welcome", |ui| {
        Panel::left("welcome").resizable(false).exact_size(width).frame(panel_frame(ui, 32, 20)).show(ui, |ui| {
            ScrollArea::vertical().id_salt(page as u8).auto_shrink(false).show(ui, |ui| {
                ui.spacing_mut().item_spacing = vec2(GAP, GAP);
                heading_ui(ui, page, window.y, &mut controls);
                cards_ui(ui, cards(page), &pictures, settings.palette(), &mut controls);
                if page == Page::Start && ui.button("Or go straight to the controls →").clicked() {
                    leave().into_iter().for_each(|command| controls.send(command));
                }
            });
        });
    });
}

fn heading_ui(ui: &mut Ui, page: Page, window_height: f32, controls: &mut Controls) {
    if page == Page::Start {
        ui.add_space(((window_height - 520.0) / 2.0).max(0.0));
        ui.label(RichText::new("Random parking").size(36.0));
        ui.label(RichText::new(RULE).size(20.0).line_height(Some(29.0)));
        return ui.add_space(6.0);
    }
    ui.horizontal(|ui| {
        controls.named(ui, "← Back", LayoutCommand::Page(Some(Page::Start)));
        ui.label(
            RichText::new(if page == Page::Surfaces { "Pick a surface" } else { "Shapes of free space" }).size(26.0),
        );
    });
    ui.label(
        RichText::new(match page {
            Page::Surfaces => "A disc that leaves the tile by a glued edge comes back on the other side.",
            _ => "Free space is where the centre of one more disc could go. It is not always a simple patch.",
        })
        .size(15.0),
    );
}

fn cards_ui(ui: &mut Ui, cards: Vec<Card>, pictures: &Thumbnails, palette: &Palette, controls: &mut Controls) {
    let across = (((ui.available_width() + GAP) / (LEAST_CARD + GAP)) as usize).clamp(1, 3);
    let width = ((ui.available_width() + GAP) / across as f32 - GAP).floor().max(1.0);
    for row in cards.chunks(across) {
        ui.horizontal_top(|ui| {
            for card in row {
                if card_ui(ui, card, width, pictures, palette) {
                    card.commands.iter().for_each(|command| controls.send(command.clone()));
                }
            }
        });
    }
}

/// Shows a card, and says whether it was clicked.
fn card_ui(ui: &mut Ui, card: &Card, width: f32, pictures: &Thumbnails, palette: &Palette) -> bool {
    let picture_height = width * thumbnails::SIZE[1] as f32 / thumbnails::SIZE[0] as f32;
    let words_height = if card.words.is_empty() { 58.0 } else { 76.0 };
    let (rect, response) = ui.allocate_exact_size(vec2(width, picture_height + words_height), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &card.title));
    let edge = if response.hovered() || response.has_focus() {
        (2.0, colour(palette.accent))
    } else {
        (1.0, colour(palette.rule))
    };
    ui.painter().rect(rect, 10, colour(palette.background), edge, egui::StrokeKind::Inside);
    let (picture, below) = rect.split_top_bottom_at_y(rect.top() + picture_height);
    if let Some(texture) = pictures.get(card.picture) {
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        ui.painter().image(texture.id(), picture.shrink2(vec2(8.0, 6.0)), whole, egui::Color32::WHITE);
    }
    let mut words = ui.new_child(
        UiBuilder::new().max_rect(below.shrink2(vec2(10.0, 4.0))).layout(egui::Layout::top_down(egui::Align::Center)),
    );
    words.spacing_mut().item_spacing.y = 3.0;
    words.label(RichText::new(&card.title).size(if card.words.is_empty() { 15.0 } else { 17.0 }));
    words.weak(&card.words);
    response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked()
}
