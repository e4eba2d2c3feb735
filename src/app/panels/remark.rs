//! A few words on the place under the pointer, in the picture's lower left corner.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, FontId, LayerId, vec2};

use super::floating::is_cramped;
use crate::{
    RegionKind,
    app::{
        features::{
            editing::Tool,
            focus::Focus,
            playback::{MOST_BLOCKERS, Surveyor, Timeline},
            selection::Hover,
            settings::Settings,
            view::View,
        },
        widgets::{Room, colour},
    },
    figure::Target,
    text::significant,
};

/// The words keep this many points from the sides and the bottom of the picture.
const INSET: f32 = 14.0;
const TOUCH_HINT: &str = "Tap to park a disc, drag to move one, hold to remove one";

pub(crate) fn remark(
    room: Res<Room>,
    (settings, focus): (Res<Settings>, Res<Focus>),
    (tool, view): (Res<Tool>, Res<View>),
    hover: Res<Hover>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
) {
    if !focus.follows_pointer() || is_cramped(&room) {
        return;
    }
    let is_touched = room.ctx.input(|input| input.has_touch_screen());
    let describe = |target| describe_target(target, &timeline, &surveyor);
    let text = match (*tool, hover.target) {
        (Tool::Edit, _) if is_touched => Some(TOUCH_HINT.into()),
        (Tool::Edit, Some(Target::Region(_))) => Some("Click to park a disc here".into()),
        (Tool::Edit, Some(Target::Disc(disc))) => {
            Some(format!("Drag to move disc {}, or right-click to remove it", disc + 1))
        }
        (_, target) => target.and_then(describe).or_else(|| describe_room(&hover, &timeline)),
    };
    // A finger points at nothing once it is lifted, so the words stay on what it tapped.
    let tapped = || describe(view.look().selected.filter(|_| is_touched)?);
    let Some(text) = text.or_else(tapped) else { return };
    let (palette, painter) = (settings.palette(), room.ctx.layer_painter(LayerId::background()));
    let words = painter.layout(text, FontId::proportional(12.5), colour(palette.text), room.rest.width() - 2.0 * INSET);
    let rect = Align2::LEFT_BOTTOM.anchor_size(room.rest.left_bottom() + vec2(INSET, -INSET), words.size());
    painter.rect_filled(rect.expand2(vec2(7.0, 4.0)), 6, colour(palette.panel.alpha(0.9)));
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

fn describe_room(hover: &Hover, timeline: &Timeline) -> Option<String> {
    let mut blockers: Vec<_> =
        timeline.blockers(hover.point?, hover.held).iter().map(|(disc, _)| (disc + 1).to_string()).collect();
    let are_all_named = blockers.len() < MOST_BLOCKERS;
    blockers.dedup();
    Some(match blockers.len() {
        _ if !are_all_named => "No room: blocked by many discs".into(),
        0 if !timeline.is_clear_of_walls(hover.point?, hover.held) => "No room: too near the wall".into(),
        0 if hover.held.is_none() && !timeline.is_free(hover.point?) => "An unseen disc may be in the way here".into(),
        0 => "A disc fits here".into(),
        1 => format!("No room: blocked by disc {}", blockers[0]),
        _ => format!("No room: blocked by discs {}", blockers.join(", ")),
    })
}
