//! Describes the picture in words, for a screen reader.

use bevy::prelude::*;
use bevy_egui::egui::{
    accesskit::{Live, Role},
    accesskit_root_id,
};

use crate::{
    RegionKind,
    app::{
        canvas,
        features::{
            focus::Focus,
            playback::{Player, Surveyor, Timeline},
            view::View,
        },
        widgets::Room,
    },
    figure::{Panes, Target},
    regions::Survey,
    solid::shape_name,
    text::{counted, significant},
};

#[derive(Resource, Default)]
pub(crate) struct SpokenPicture(pub String);

pub(super) fn describe(
    room: Res<Room>,
    timeline: Res<Timeline>,
    player: Res<Player>,
    surveyor: Res<Surveyor>,
    (view, focus): (Res<View>, Res<Focus>),
    mut spoken: ResMut<SpokenPicture>,
) {
    let space = timeline.parking().space();
    let surface = match view.look().panes {
        Panes::Solid | Panes::Both => format!("{}, shown as {}", space.description(), shape_name(space)),
        Panes::Cluster => format!("{}, shown as a core with a ball on each disc", space.description()),
        Panes::Region => format!("{}, with the selected region alone on its paper shape", space.description()),
        Panes::Map | Panes::Model => space.description(),
    };
    // Each change is read out, so while the discs keep coming the words stay the same.
    spoken.0 = if focus.is_asking {
        "The picture for the question. It is described once the answer is revealed.".into()
    } else if player.is_busy() {
        format!("{surface}. Discs are parking.")
    } else {
        format!("{surface}. {}", summary(&timeline, surveyor.current(&timeline), view.look().selected))
    };
    room.ctx.accesskit_node_builder(accesskit_root_id(), |node| node.set_label("discpark"));
    room.ctx.accesskit_node_builder(canvas::id(), |node| {
        node.set_role(Role::Image);
        node.set_live(Live::Polite);
        node.set_label(spoken.0.as_str());
    });
}

fn summary(timeline: &Timeline, survey: Option<&Survey>, selected: Option<Target>) -> String {
    let discs = counted(timeline.shown(), "disc");
    let mut sentences = vec![format!("{discs}, covering {:.1} percent.", 100.0 * timeline.density())];
    if timeline.is_complete() {
        sentences.push("Complete: no further disc fits.".into());
    } else if let Some(survey) = survey {
        let present = RegionKind::ALL.into_iter().zip(survey.census).filter(|&(_, count)| count > 0);
        let kinds: Vec<_> = present.map(|(kind, count)| format!("{count} {}", kind.noun())).collect();
        sentences.push(format!("Room is left in {}: {}.", counted(survey.regions.len(), "region"), kinds.join(", ")));
    }
    if let Some(disc) = selected.and_then(Target::disc) {
        sentences.push(format!("Selected: disc {}.", disc + 1));
    }
    if let Some(region) = survey.and_then(|survey| survey.regions.get(selected?.region(survey)?)) {
        sentences.push(format!("Selected: {}, of area {}.", region.kind().noun(), significant(region.area(), 3)));
    }
    sentences.join(" ")
}
