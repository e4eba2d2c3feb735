//! What the window's own dialog holds when it opens.

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{Purpose, Request};
use crate::{
    app::features::{authoring::Authoring, file_names::file_name, playback::Timeline, settings::Settings, view::View},
    figure::{MarkChoice, Sheet},
};

/// The shorter side that is first offered for an exported picture, and the most that its longer side then is, in
/// pixels.
const PICTURE_SIDE: f64 = 1000.0;
const LONGEST_SIDE: f64 = 4000.0;

/// For each purpose, this has the sheet that the window suggested last and the request that the user made of it. So
/// the figures of one paper are set up once.
#[derive(Resource, Default)]
pub(super) struct EarlierRequests(Vec<(Sheet, Request)>);

#[derive(SystemParam)]
pub(super) struct Offers<'w> {
    timeline: Res<'w, Timeline>,
    view: Res<'w, View>,
    authoring: Res<'w, Authoring>,
    settings: Res<'w, Settings>,
    earlier: ResMut<'w, EarlierRequests>,
}

impl Offers<'_> {
    /// Makes a request for what is on show, with the choices that the user made last time.
    pub fn request(&mut self, purpose: Purpose) -> Request {
        let suggested = self.suggested_sheet();
        let mut request = Request {
            purpose,
            typed: String::new(),
            message: None,
            sheet: suggested.clone(),
            has_overlay: true,
            motion: default(),
        };
        let mut format = request.format();
        if let Some((old, last)) = self.earlier.0.extract_if(.., |(_, last)| last.purpose == purpose).next() {
            let scale_bar = last.sheet.scale_bar.clone().filter(|_| Sheet::has_scale(self.view.look()));
            // A size or a theme that the user left alone goes on following the window's.
            let size = if last.sheet.size == old.size { suggested.size } else { last.sheet.size };
            let theme = if last.sheet.theme == old.theme { suggested.theme } else { last.sheet.theme };
            let marks = if last.sheet.marks == old.marks { &suggested.marks } else { &last.sheet.marks }.clone();
            format = last.format();
            request = Request { message: None, sheet: Sheet { size, theme, marks, scale_bar, ..last.sheet }, ..last };
        }
        request.typed = format.map(|format| file_name(&self.name(purpose), format)).unwrap_or_default();
        self.earlier.0.push((suggested, request.clone()));
        request
    }

    pub fn remember(&mut self, request: &Request) {
        let earlier = self.earlier.0.iter_mut().filter(|(_, last)| last.purpose == request.purpose);
        earlier.for_each(|(_, last)| last.clone_from(request));
    }

    fn name(&self, purpose: Purpose) -> String {
        let parking = self.timeline.parking();
        match purpose {
            Purpose::SweepData | Purpose::SweepPlot => "sweep".into(),
            Purpose::Lesson => self.authoring.editor.as_ref().map_or("lesson", |editor| editor.draft.name()).into(),
            // Dashes keep the name one word, which needs no quotes on a command line.
            _ => format!("{}-{}", parking.space(), parking.seed()).replace([',', ':'], "-"),
        }
    }

    fn suggested_sheet(&self) -> Sheet {
        let shape = self.view.viewport.size.max(glam::DVec2::ONE);
        let size = (shape * PICTURE_SIDE / shape.min_element()).to_array().map(|side| side.min(LONGEST_SIDE) as u32);
        let marks = Some(MarkChoice { layers: self.view.look().layers.clone(), selection: true });
        Sheet { size, theme: self.settings.theme, legend: true, marks, ..default() }
    }
}
