//! Copying a link to what is on show or to a lesson, and opening one.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{CancelOpening, CopyText, Document, address, link::Link, opening::Opening};
use crate::{
    app::features::{
        UpdatePhase,
        authoring::Authoring,
        experiments::Experiments,
        job::Job,
        layout::{Layout, LayoutCommand, ModalBox, PanelSide},
        lessons::{Place, Teaching},
        notices::Notify,
        playback::{Player, Timeline},
        settings::{Settings, SettingsCommand},
        view::View,
    },
    error::Result,
    lessons::Tab,
    platform::{MAX_PAGE_DISCS, window},
    spec::{DiscsSpec, ViewSpec, to_flags},
    text::grouped,
};

/// Some mail and chat programs cut an address of more letters than this.
const SAFE_LETTERS: usize = 2000;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Sharing>().add_observer(obey).add_systems(Update, collect.in_set(UpdatePhase::Collect));
    app.add_observer(|_: On<CancelOpening>, mut sharing: ResMut<Sharing>| sharing.reading = default());
}

/// What a link is to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shared {
    OnShow,
    /// The link is to the whole of the open lesson, or else of the open draft.
    Lesson,
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum LinkCommand {
    /// Copies a link. If no site is known, the user is asked for one first.
    Copy(Shared),
    AskForSite,
    /// Takes the site that the user typed, and copies any link that was waiting for it.
    Site(String),
    AskForLink,
    Open(String),
}

#[derive(Resource, Default)]
pub(crate) struct Sharing {
    /// Why the site or the link that was last given is refused.
    pub refusal: Option<String>,
    waiting_for_site: Option<Shared>,
    making: Job<String>,
    /// The link that is being made has more discs than a page takes.
    is_for_desktop: bool,
    reading: Opening,
}

impl Sharing {
    pub fn is_busy(&self) -> bool {
        self.making.is_busy() || self.reading.is_busy()
    }

    /// Says how far the check of a link's lesson has got.
    pub fn checked(&self) -> Option<f64> {
        self.reading.progress()
    }

    fn ask(&mut self, question: ModalBox, refusal: Option<String>, commands: &mut Commands) {
        self.refusal = refusal;
        commands.trigger(LayoutCommand::Open(question));
    }
}

#[derive(SystemParam)]
struct Shareable<'w> {
    timeline: Res<'w, Timeline>,
    player: Res<'w, Player>,
    view: Res<'w, View>,
    layout: Res<'w, Layout>,
    teaching: Res<'w, Teaching>,
    authoring: Res<'w, Authoring>,
    experiments: Res<'w, Experiments>,
}

impl Shareable<'_> {
    /// Starts making the address. Discs may be many, so they are described in the job.
    fn start(&self, shared: Shared, site: String) -> Result<Job<String>> {
        const TASK: &str = "Making the link";
        let place = self.teaching.place.as_ref();
        let lesson = place.map(|place| Link::to_lesson(&place.lesson));
        if shared == Shared::Lesson {
            let link = match lesson {
                Some(link) => link,
                None => Link::to_lesson(&self.authoring.lesson()?),
            };
            return Ok(Job::start(TASK, move |_| link.address(&site)));
        }
        let parking = Arc::clone(self.timeline.parking());
        let tab = self.layout.shows(PanelSide::Right).then_some(self.layout.tab);
        // A lesson's scene runs its statistics again.
        let has_results = tab == Some(Tab::Experiment) && place.is_none() && self.experiments.own().parkings() > 0;
        let link = Link {
            shown: Some(self.timeline.shown()).filter(|&shown| shown < parking.len()),
            view: Some(to_flags(&ViewSpec::describe(self.view.look(), &parking)).join(" ")),
            moment: self.timeline.moment(),
            playing: self.player.is_playing().then_some(true),
            tab,
            results: has_results.then(|| (*self.experiments.own().results).clone()),
            scene: place.map(|place| place.index),
            title: place
                .filter(|place| place.lesson.is_built_in())
                .and_then(Place::scene)
                .map(|scene| scene.title.clone()),
            labelled: (!self.teaching.labels(&self.timeline).is_empty()).then_some(true),
            revealed: place.is_some_and(Place::is_revealed).then_some(true),
            ..lesson.unwrap_or_default()
        };
        Ok(Job::start(TASK, move |_| Link { discs: Some(DiscsSpec::describe(&parking)), ..link }.address(&site)))
    }
}

fn obey(
    command: On<LinkCommand>,
    mut sharing: ResMut<Sharing>,
    shareable: Shareable,
    settings: Res<Settings>,
    mut commands: Commands,
) {
    match command.clone() {
        LinkCommand::Copy(shared) => match window::site().or_else(|| settings.site.clone()) {
            Some(site) => {
                let fits_page = shareable.timeline.parking().recipe().within(MAX_PAGE_DISCS).is_ok();
                sharing.is_for_desktop = shared == Shared::OnShow && !fits_page;
                sharing.making = commands.report(shareable.start(shared, site)).unwrap_or_default();
            }
            None => {
                sharing.waiting_for_site = Some(shared);
                sharing.ask(ModalBox::Site, None, &mut commands);
            }
        },
        LinkCommand::AskForSite => {
            sharing.waiting_for_site = None;
            sharing.ask(ModalBox::Site, None, &mut commands);
        }
        LinkCommand::Site(typed) => match address::site_from(&typed) {
            Ok(site) => {
                commands.trigger(LayoutCommand::CloseModal);
                commands.trigger(SettingsCommand::Site(site));
                sharing
                    .waiting_for_site
                    .take()
                    .into_iter()
                    .for_each(|shared| commands.trigger(LinkCommand::Copy(shared)));
            }
            Err(error) => sharing.refusal = Some(error.to_string()),
        },
        LinkCommand::AskForLink => sharing.ask(ModalBox::Link, None, &mut commands),
        LinkCommand::Open(address) => {
            sharing.reading = Opening::start("Reading the link", move |_| Document::in_link(&address))
        }
    }
}

fn collect(mut sharing: ResMut<Sharing>, mut commands: Commands) {
    if let Some(address) = sharing.making.take().and_then(|outcome| commands.report(outcome)) {
        commands.say(match address.len() {
            _ if sharing.is_for_desktop => format!(
                "The link is copied, but only the desktop program opens it. A browser takes up to {} discs.",
                grouped(MAX_PAGE_DISCS)
            ),
            ..=SAFE_LETTERS => "The link is copied.".into(),
            letters => format!(
                "The link is copied. It has {} letters, which some mail and chat programs cut short.",
                grouped(letters)
            ),
        });
        commands.write_message(CopyText(address));
    }
    let was_reading = sharing.checked().is_none();
    match sharing.reading.take() {
        Some(Ok(link)) => {
            commands.trigger(LayoutCommand::CloseModal);
            link.show(&mut commands);
        }
        Some(Err(error)) => sharing.ask(ModalBox::Link, Some(error.to_string()), &mut commands),
        // The box that the link was typed in would cover the progress of its check.
        None if was_reading && sharing.checked().is_some() => commands.trigger(LayoutCommand::CloseModal),
        None => {}
    }
}
