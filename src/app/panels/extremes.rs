//! The Extremes tab: of the fewest, the random and the most discs, the two that are not in the picture.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Button, ColorImage, ProgressBar, RichText, TextureHandle, TextureOptions, Ui, Vec2};
use serde::{Deserialize, Serialize};
use strum::IntoEnumIterator;

use crate::{
    Parking,
    app::{
        features::{
            extremes::{Candidate, Extremes, Obstacle, ShowEnding},
            focus::Focus,
            job::Job,
            notices::Notice,
            playback::Timeline,
            settings::Settings,
            setup::StartCommand,
            view::View,
        },
        widgets::{Controls, name_as},
    },
    error::{Error, Result},
    extremes::MAX_RANDOM_DISCS,
    figure::{Layer, Look, Panes, Theme, draw_parking},
    lessons::Ending,
    parking::Mixture,
    platform::Errand,
    progress::Progress,
    spec::carried,
    text::counted,
};

/// A card's picture has this many pixels each way.
const SIDE: u32 = 480;
/// Discs that are too small give way to those of which a random parking holds about this many.
const ADVISED_DISCS: f64 = 12.0;

#[derive(Clone, Serialize, Deserialize)]
struct Draw {
    #[serde(with = "carried")]
    parking: Arc<Parking>,
    look: Look,
    theme: Theme,
}

impl Draw {
    fn is_like(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.parking, &other.parking) && self.look == other.look && self.theme == other.theme
    }
}

impl Errand for Draw {
    const TASK: &str = "Drawing the extremes";

    /// The pixels have premultiplied alpha.
    type Output = Vec<u8>;

    fn run(self, _progress: &Progress, _so_far: &dyn Fn(Vec<u8>)) -> Result<Vec<u8>> {
        let drawing = draw_parking(&self.parking, self.parking.len(), &self.look, self.theme, [SIDE; 2], &default());
        Ok(drawing.rasterise().map_err(|error| Error::writing("the picture", &error))?.take())
    }
}

/// The picture on a card. It is drawn beside the window, one job at a time.
#[derive(Default)]
pub(super) struct CardPicture {
    asked: Option<Draw>,
    job: Job<Vec<u8>>,
    texture: Option<TextureHandle>,
}

impl CardPicture {
    fn refresh(&mut self, ctx: &egui::Context, wanted: Option<Draw>) -> Result<()> {
        let Some(wanted) = wanted else {
            *self = default();
            return Ok(());
        };
        if let Some(pixels) = self.job.take().transpose()? {
            let image = ColorImage::from_rgba_premultiplied([SIDE as usize; 2], &pixels);
            self.texture = Some(ctx.load_texture("extreme", image, TextureOptions::LINEAR));
        }
        if !self.job.is_busy() && self.asked.as_ref().is_none_or(|asked| !asked.is_like(&wanted)) {
            self.asked = Some(wanted.clone());
            self.job = Job::send(wanted);
        }
        if self.job.is_busy() {
            ctx.request_repaint();
        }
        Ok(())
    }
}

#[derive(SystemParam)]
pub(super) struct ExtremesTab<'w, 's> {
    extremes: Res<'w, Extremes>,
    timeline: Res<'w, Timeline>,
    view: Res<'w, View>,
    settings: Res<'w, Settings>,
    focus: Res<'w, Focus>,
    pictures: Local<'s, [CardPicture; 3]>,
}

impl ExtremesTab<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        if let Some(obstacle) = Obstacle::of(self.timeline.parking()) {
            return self.obstacle_ui(ui, obstacle, controls);
        }
        if !self.focus.is_narrow {
            ui.weak("A complete parking has between the fewest discs that leave no room and the most that fit. These are the best found.");
        }
        let on_show = self.extremes.on_show(&self.timeline);
        let others: Vec<_> = Ending::iter().filter(|&ending| ending != on_show).collect();
        ui.add_space(4.0);
        ui.columns(others.len(), |columns| {
            columns.iter_mut().zip(others).for_each(|(ui, ending)| self.card_ui(ui, ending, controls));
        });
        ui.add_space(4.0);
        ui.label(format!("In the picture: {}", caption(on_show, self.timeline.shown())));
        self.remarks_ui(ui);
    }

    fn obstacle_ui(&self, ui: &mut Ui, obstacle: Obstacle, controls: &mut Controls) {
        let space = self.timeline.parking().space();
        let (reason, remedy, command) = match obstacle {
            Obstacle::Field => {
                ("on a whole surface, and this is a crop".into(), "Start a run in a box", StartCommand::Again)
            }
            Obstacle::Unequal => (
                "for equal discs".into(),
                "Use equal discs",
                StartCommand::Mix { mixture: Mixture::PLAIN, mid_drag: false },
            ),
            Obstacle::TooSmall => {
                let ratio = (space.inradius() / space.radius_for(ADVISED_DISCS)).max(1.0);
                let reason = format!("where a random parking has up to about {MAX_RANDOM_DISCS} discs");
                (reason, "Use larger discs", StartCommand::Slide { ratio, mid_drag: false })
            }
        };
        ui.label(format!("The fewest and the most discs that can park are sought {reason}."));
        controls.named(ui, remedy, command);
    }

    fn card_ui(&mut self, ui: &mut Ui, ending: Ending, controls: &mut Controls) {
        let (candidate, look) = (self.extremes.candidate(ending), card_look(self.view.look()));
        let wanted = candidate.parking.clone().map(|parking| Draw { parking, look, theme: self.settings.theme });
        let picture = &mut self.pictures[ending as usize];
        if let Err(error) = picture.refresh(ui.ctx(), wanted) {
            controls.send(Notice { text: error.to_string(), is_error: true });
        }
        let size = Vec2::splat(ui.available_width());
        ui.spacing_mut().button_padding = Vec2::ZERO;
        let card = match &picture.texture {
            Some(texture) => Button::image(egui::Image::new((texture.id(), size)).corner_radius(6)),
            None => Button::new(""),
        };
        name_as(&controls.custom(ui, card.min_size(size), ShowEnding(ending)), ending.into());
        let words = candidate.parking.as_ref().map_or(ending.to_string(), |parking| caption(ending, parking.len()));
        ui.vertical_centered(|ui| ui.label(RichText::new(words).size(16.0)));
        if let Some(share) = candidate.progress() {
            ui.add(ProgressBar::new(share as f32).text("Searching"));
        }
    }

    fn remarks_ui(&self, ui: &mut Ui) {
        let [fewest, most] = [Ending::Fewest, Ending::Most].map(|ending| self.extremes.candidate(ending));
        let discs =
            |candidate: &Candidate| Some(candidate.parking.as_ref().filter(|_| candidate.progress().is_none())?.len());
        if let Some(discs) = discs(fewest).filter(|&fewest| Some(fewest) == discs(most)) {
            ui.label(format!("The two bounds meet, so every run ends with {}.", counted(discs, "disc")));
        }
        for (candidate, feat) in [(fewest, "leave no room"), (most, "fit")] {
            if let Some(discs) = candidate.by_a_hair {
                ui.weak(format!(
                    "It is just possible for {} to {feat}, but the chance of that is zero.",
                    counted(discs, "disc")
                ));
            }
        }
    }
}

fn caption(ending: Ending, discs: usize) -> String {
    format!("{ending}, {}", counted(discs, "disc"))
}

/// Returns the look of a card: that of the picture, with one view, from where it is first seen.
fn card_look(look: &Look) -> Look {
    let panes =
        if matches!(look.panes, Panes::Both | Panes::Model | Panes::Region) { Panes::Solid } else { look.panes };
    let mut card = Look { panes, projection: look.projection, layers: look.layers.clone(), ..default() };
    card.solid.see_through = look.solid.see_through;
    card.show(Layer::FineDiscs, false);
    card
}
