//! The messages that float on the picture for a while.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Area, FontId, Rect, accesskit::Live, vec2};

use crate::{
    RegionKind,
    app::{
        command::Command,
        features::{
            files::{CancelExport, CancelOpening, FileCommand, Prompt, Sharing, Transfers},
            finder::{Advice, FindCommand, Finder},
            lag::Lag,
            notices::{Notice, Notices},
            playback::Player,
            settings::Settings,
        },
        widgets::{Controls, Room, card, colour, progress_ui},
    },
    text::counted,
};

/// A picture that is smaller than this, in points, has no room for anything on it.
const LEAST_PICTURE: egui::Vec2 = vec2(180.0, 100.0);
const MESSAGE_WIDTH: f32 = 460.0;
/// A notice hangs this many points below the top of the picture.
const NOTICE_DROP: f32 = 18.0;

pub(super) fn is_cramped(room: &Room) -> bool {
    room.rest.width() < LEAST_PICTURE.x || room.rest.height() < LEAST_PICTURE.y
}

fn corner(name: &str, corner: Align2, picture: Rect) -> Area {
    Area::new(egui::Id::new(name)).pivot(corner).fixed_pos(corner.pos_in_rect(&picture.shrink(8.0))).fade_in(false)
}

/// Says in the picture's upper right corner that what is shown lags. While a run plays, the words would only flicker.
pub(crate) fn lag(room: Res<Room>, settings: Res<Settings>, lag: Res<Lag>, player: Res<Player>) {
    if !lag.is_noted() || player.is_playing() || is_cramped(&room) {
        return;
    }
    let (palette, painter) = (settings.palette(), room.ctx.layer_painter(egui::LayerId::background()));
    let words = painter.layout_no_wrap("Catching up…".into(), FontId::proportional(12.5), colour(palette.text));
    let rect = Align2::RIGHT_TOP.anchor_size(room.rest.shrink(NOTICE_DROP).right_top(), words.size());
    painter.rect_filled(rect.expand2(vec2(7.0, 4.0)), 6, colour(palette.panel.alpha(0.9)));
    painter.galley(rect.min, words, colour(palette.text));
}

/// Offers a size at which the kind of region that is being looked for is common.
pub(super) fn advice(room: Res<Room>, settings: Res<Settings>, finder: Res<Finder>, mut controls: Controls) {
    let Some(Advice { kind, space, ratio, share }) = finder.advice else { return };
    let palette = settings.palette();
    corner("advice", Align2::CENTER_TOP, room.rest).show(&room.ctx, |ui| {
        card(palette).stroke((1.0, colour(palette.rule))).show(ui, |ui| {
            ui.set_width((room.rest.width() - 50.0).clamp(120.0, 320.0));
            ui.label(finder.failure.as_deref().unwrap_or("Still looking: at this size they may be rare."));
            let discs = counted(space.expected_discs(space.inradius() / ratio).round() as usize, "disc");
            ui.label(format!(
                "With room for about {discs}, {:.0}% of runs have {}.",
                100.0 * share,
                with_article(kind)
            ));
            ui.horizontal(|ui| {
                controls.choice(ui, "Use that size", true, FindCommand::TakeAdvice);
                controls.named(ui, "Close", FindCommand::Cancel);
            });
        })
    });
}

fn with_article(kind: RegionKind) -> String {
    format!("{} {}", if kind == RegionKind::Annulus { "an" } else { "a" }, kind.noun())
}

/// Shows the progress of a search, a write or a check, or the wait for the system's dialog, or else the latest notice.
pub(super) fn message(
    room: Res<Room>,
    settings: Res<Settings>,
    notices: Res<Notices>,
    (finder, transfers, prompt): (Res<Finder>, Res<Transfers>, Res<Prompt>),
    sharing: Res<Sharing>,
    mut controls: Controls,
) {
    let palette = settings.palette();
    let around = if is_cramped(&room) { room.ctx.viewport_rect() } else { room.rest };
    let width = (around.width() - 50.0).clamp(40.0, MESSAGE_WIDTH);
    let area = |name| corner(name, Align2::CENTER_BOTTOM, around.translate(vec2(0.0, -34.0)));
    let frame = card(palette).stroke((1.0, colour(palette.rule)));
    let searching = finder.progress().map(|share| ("Trying runs", share, Command::from(FindCommand::Cancel)));
    let writing = transfers.progress().map(|share| ("Writing", share, CancelExport.into()));
    let checked = transfers.checked().or(sharing.checked());
    let checking = checked.map(|share| ("Checking the lesson", share, CancelOpening.into()));
    if let Some((what, share, cancel)) = searching.or(writing).or(checking) {
        area("progress").show(&room.ctx, |ui| {
            frame.show(ui, |ui| {
                ui.set_width(width.min(300.0));
                if progress_ui(ui, what, share) {
                    controls.send(cancel);
                }
            })
        });
    } else if let Prompt::System(request) = &*prompt {
        area("waiting").show(&room.ctx, |ui| {
            frame.show(ui, |ui| {
                ui.set_width(width.min(220.0));
                ui.label("Waiting for the system's dialog.");
                controls.named(ui, "Type a path instead", FileCommand::Fill(request.clone()));
            })
        });
    } else if let Some(Notice { text, is_error }) = notices.current() {
        let ink = colour(if *is_error { palette.bad } else { palette.text });
        // The notice is only painted, so that the pointer reaches the picture through it.
        let painter = room.ctx.layer_painter(egui::LayerId::new(egui::Order::Middle, "notice".into()));
        let words = painter.layout(text.clone(), FontId::proportional(13.5), ink, width);
        let rect = Align2::CENTER_TOP.anchor_size(around.center_top() + vec2(0.0, NOTICE_DROP), words.size());
        painter.add(frame.paint(rect));
        painter.galley(rect.min, words, ink);
        let response = room.ui("notice").interact(
            Rect::from_min_size(rect.min, egui::Vec2::ZERO),
            "notice".into(),
            egui::Sense::hover(),
        );
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, text));
        room.ctx.accesskit_node_builder(response.id, |node| node.set_live(Live::Assertive));
    }
}
