//! Narrows the window to what the open scene is about, and keeps the answer to its question out of sight.

use bevy::prelude::*;

use super::{
    Settle,
    layout::Layout,
    lessons::{Beat, Teaching},
};
use crate::{
    figure::Layer,
    lessons::{Readout, Thing},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Focus>().add_systems(Settle, renew.in_set(Focusing));
}

/// The system that renews the [`Focus`] in [`Settle`].
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Focusing;

#[derive(Resource, Default)]
pub(crate) struct Focus {
    /// Whether a question is open. Nothing then describes the picture, since any description might be the answer.
    pub is_asking: bool,
    /// Whether only what the words are tied to is shown.
    pub is_narrow: bool,
    /// The words on show are tied to these things, in the order in which they are read.
    things: Vec<Thing>,
    is_about_pointing: bool,
}

impl Focus {
    pub fn is_tied(&self, thing: Thing) -> bool {
        self.things.contains(&thing)
    }

    /// Says whether a counter, a plot or a part of a panel is shown. A tab is whole unless words are tied to some of it.
    pub fn shows(&self, readout: Readout) -> bool {
        let is_beside = |thing: &Thing| matches!(thing, Thing::Readout(other) if other.tab() == readout.tab());
        match readout.tab() {
            _ if self.is_tied(Thing::Readout(readout)) => true,
            None => !self.is_narrow && !self.is_asking,
            Some(_) => !self.is_narrow || !self.things.iter().any(is_beside),
        }
    }

    /// Says whether the legend has the lines that explain a layer. A line about no layer explains what a try has put up.
    pub fn explains(&self, layer: Option<Layer>) -> bool {
        let is_used = |layer| self.things.iter().any(|thing| thing.is_explained_by(layer));
        !self.is_asking && (!self.is_narrow || layer.is_none_or(is_used))
    }

    /// Says whether the picture marks and describes what the pointer is on.
    pub fn follows_pointer(&self) -> bool {
        !self.is_asking && (!self.is_narrow || self.is_about_pointing)
    }

    /// Lists the discs that words are tied to one by one, if there are others among the `shown` to tell them from.
    pub fn singled_out(&self, shown: usize) -> impl Iterator<Item = usize> {
        self.things.iter().filter_map(move |thing| match *thing {
            Thing::Disc(disc) if disc < shown && shown > 1 => Some(disc),
            _ => None,
        })
    }
}

fn renew(mut focus: ResMut<Focus>, teaching: Res<Teaching>, layout: Res<Layout>) {
    let Some((place, scene)) = teaching.place.as_ref().and_then(|place| Some((place, place.scene()?))) else {
        return *focus = Focus::default();
    };
    let is_asking = place.beat == Beat::Asking;
    *focus = Focus {
        is_asking,
        // A student who turns to the controls has left the words, and gets the whole window back.
        is_narrow: scene.ties_all_it_uses() && !layout.controls_over_lesson,
        things: scene.things(is_asking),
        is_about_pointing: scene.is_about_pointing(),
    };
}
