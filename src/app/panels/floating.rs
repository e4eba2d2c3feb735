//! The few things that float on the picture.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Area, FontId, Frame, Rect, TextWrapMode, Ui, accesskit::Live, vec2};

use crate::{
    RegionKind,
    app::{
        command::Command,
        features::{
            editing::{EditCommand, Tool},
            files::{CancelExport, CancelOpening, FileCommand, Prompt, Sharing, Transfers},
            finder::{Advice, FindCommand, Finder},
            layout::Layout,
            notices::{Notice, Notices},
            playback::{Surveyor, Timeline},
            selection::Hover,
            settings::Settings,
            setup::StartCommand,
            view::{View, ViewCommand},
        },
        widgets::{Controls, Room, card, colour, progress_ui},
    },
    figure::{Look, Palette, Panes, Target},
    text::{counted, significant},
};

/// The least picture, in points, that has room for anything on it. The widths after it have room for both toolbars in
/// one row, and for the choice of views too.
const LEAST_PICTURE: egui::Vec2 = vec2(180.0, 100.0);
const ROOMY: f32 = 320.0;
const WITH_VIEWS: f32 = 440.0;
const MESSAGE_WIDTH: f32 = 460.0;
/// The words on the place under the pointer wrap to keep off the legend, but to no less than this width.
const LEAST_REMARK: f32 = 140.0;
/// From this zoom on, the button that resets the view says how far in it is.
const DEEP_ZOOM: f64 = 3.0;

fn is_cramped(room: &Room) -> bool {
    room.rest.width() < LEAST_PICTURE.x || room.rest.height() < LEAST_PICTURE.y
}

pub(super) fn plate(palette: &Palette) -> Frame {
    Frame::new().fill(colour(palette.panel.alpha(0.9))).corner_radius(7).inner_margin(4)
}

fn corner(name: &str, corner: Align2, picture: Rect) -> Area {
    Area::new(egui::Id::new(name)).pivot(corner).fixed_pos(corner.pos_in_rect(&picture.shrink(8.0))).fade_in(false)
}

pub(super) fn tools(
    room: Res<Room>,
    layout: Res<Layout>,
    settings: Res<Settings>,
    tool: Res<Tool>,
    view: Res<View>,
    mut controls: Controls,
) {
    if layout.presenting || layout.page.is_some() || is_cramped(&room) {
        return;
    }
    let mut float = |name, at, frame: Frame, add: &dyn Fn(&mut Ui, &mut Controls)| {
        corner(name, at, room.rest).show(&room.ctx, |ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            frame.show(ui, |ui| ui.horizontal(|ui| add(ui, &mut controls)))
        });
    };
    let (plate, roomy) = (plate(settings.palette()), room.rest.width() >= ROOMY);
    float("tools", Align2::LEFT_TOP, plate, &|ui, controls| tools_ui(ui, *tool, controls));
    float("reset", if roomy { Align2::RIGHT_TOP } else { Align2::RIGHT_BOTTOM }, plate, &|ui, controls| {
        let Look { zoom, panes, .. } = *view.look();
        if room.rest.width() >= WITH_VIEWS {
            views_ui(ui, panes, controls);
            ui.separator();
        }
        let depth = if zoom > DEEP_ZOOM && view.panes()[0].is_some() {
            format!("  ×{}", significant(zoom.round(), 2))
        } else {
            String::new()
        };
        controls.named(ui, &format!("Reset{depth}"), ViewCommand::Reset);
    });
}

pub(super) fn tools_ui(ui: &mut Ui, tool: Tool, controls: &mut Controls) {
    controls.choice(ui, "Inspect", tool == Tool::Inspect, EditCommand::Tool(Tool::Inspect));
    controls.choice(ui, "Edit", tool == Tool::Edit, EditCommand::Tool(Tool::Edit));
    if tool == Tool::Edit {
        controls.named(ui, "Clear", StartCommand::Again);
    }
}

pub(super) fn views_ui(ui: &mut Ui, chosen: Panes, controls: &mut Controls) {
    for (panes, name) in [(Panes::Map, "Map"), (Panes::Solid, "Solid"), (Panes::Both, "Both"), (Panes::Model, "Model")]
    {
        controls.choice(ui, name, panes == chosen, ViewCommand::panes(panes));
    }
}

/// Offers a size at which the kind of region that is being looked for is common.
pub(super) fn advice(room: Res<Room>, settings: Res<Settings>, finder: Res<Finder>, mut controls: Controls) {
    let Some(Advice { kind, space, ratio, share }) = finder.advice else { return };
    let palette = settings.palette();
    corner("advice", Align2::CENTER_TOP, room.rest.translate(vec2(0.0, 44.0))).show(&room.ctx, |ui| {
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
    (notices, layout): (Res<Notices>, Res<Layout>),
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
        // The notice keeps clear of the tools above it, and of the legend and the presenter's strip below.
        let drop = if layout.presenting { 18.0 } else { 60.0 };
        let rect = Align2::CENTER_TOP.anchor_size(around.center_top() + vec2(0.0, drop), words.size());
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

/// Writes a few words on the place under the pointer, in the picture's lower left corner.
pub(crate) fn remark(
    In(legend_width): In<f32>,
    room: Res<Room>,
    settings: Res<Settings>,
    (tool, view): (Res<Tool>, Res<View>),
    hover: Res<Hover>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
) {
    let is_touched = room.ctx.input(|input| input.has_touch_screen());
    let hint = (*tool == Tool::Edit).then(|| match is_touched {
        true => "Tap to park a disc of the probe's size, drag to move one, hold to remove one".into(),
        false => "Click to park a disc of the probe's size, drag to move one, right-click to remove one".into(),
    });
    // A finger points at nothing once it is lifted, so the words stay on what it tapped.
    let tapped = || describe_target(view.look().selected.filter(|_| is_touched)?, &timeline, &surveyor);
    let text = describe(&hover, &timeline, &surveyor).or(hint).or_else(tapped);
    let Some(text) = text.filter(|_| !is_cramped(&room)) else { return };
    let (palette, painter) = (settings.palette(), room.ctx.layer_painter(egui::LayerId::background()));
    let width = (room.rest.width() - legend_width - 36.0).max(LEAST_REMARK);
    let words = painter.layout(text, FontId::proportional(12.5), colour(palette.text), width);
    let rect = Align2::LEFT_BOTTOM.anchor_size(room.rest.left_bottom() + vec2(14.0, -12.0), words.size());
    painter.rect_filled(rect.expand2(vec2(7.0, 4.0)), 6, plate(palette).fill);
    painter.galley(rect.min, words, colour(palette.text));
}

fn describe_target(target: Target, timeline: &Timeline, surveyor: &Surveyor) -> Option<String> {
    if let Some(disc) = target.disc() {
        return Some(format!("Disc {}, {}", disc + 1, timeline.parking().arrivals().get(disc)?.stage().origin()));
    }
    let survey = surveyor.current(timeline)?;
    let region = survey.regions.get(target.region(survey)?)?;
    let noun = if region.kind() == RegionKind::Other { "region" } else { region.kind().noun() };
    Some(format!("A disc fits in this {noun}, whose area is {}", significant(region.area(), 3)))
}

fn describe(hover: &Hover, timeline: &Timeline, surveyor: &Surveyor) -> Option<String> {
    let point = hover.point?;
    if let Some(words) = hover.target.and_then(|target| describe_target(target, timeline, surveyor)) {
        return Some(words);
    }
    let mut blockers: Vec<_> =
        timeline.blockers(point, hover.held).iter().map(|(disc, _)| (disc + 1).to_string()).collect();
    blockers.dedup();
    Some(match blockers.len() {
        0 => "A disc fits here".into(),
        1 => format!("No room: blocked by disc {}", blockers[0]),
        _ => format!("No room: blocked by discs {}", blockers.join(", ")),
    })
}
