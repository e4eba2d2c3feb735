//! The Extremes tab: a card each for the fewest discs, the random run and the most discs.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Button, ColorImage, ProgressBar, RichText, TextureHandle, TextureOptions, Ui, Vec2};
use serde::{Deserialize, Serialize};
use strum::IntoEnumIterator;

use crate::{
    Parking, Stage,
    app::{
        features::{
            extremes::{Extremes, Obstacle, ShowEnding},
            job::Job,
            notices::Notice,
            playback::{Player, Timeline},
            settings::Settings,
            setup::StartCommand,
            view::View,
        },
        widgets::{Controls, name_as},
    },
    error::{Error, Result},
    extremes::MAX_RANDOM_DISCS,
    figure::{Layer, Look, Panes, Theme, draw_parking, solid::SolidLook},
    geometry::Point,
    lessons::Ending,
    parking::Mixture,
    platform::Errand,
    progress::Progress,
    spec::carried,
    text::counted,
};

/// A card's picture has this many pixels each way.
const SIDE: u32 = 400;
/// A card is at least this many points each way, and at most this share of the tab's width.
const LEAST_CARD: f32 = 90.0;
const CARD_SHARE: f32 = 0.55;
/// This many points of the tab's height are left for the gaps and for the words under the cards.
const BESIDE_CARDS: f32 = 70.0;
/// The frame round a card's picture is lit while that parking is on show.
const FRAME: Vec2 = Vec2::splat(3.0);
/// A solid is turned by these degrees, since discs in symmetric places would hide each other when seen straight on.
const CARD_TURN: [f64; 2] = [25.0, 15.0];
/// Discs that are too small give way to those of which a random parking holds about this many.
const ADVISED_DISCS: f64 = 12.0;

#[derive(Clone, Serialize, Deserialize)]
struct DrawCard {
    #[serde(with = "carried")]
    parking: Arc<Parking>,
    shown: usize,
    look: Look,
    theme: Theme,
}

impl DrawCard {
    /// Says whether the two would differ in no more than how far one run has got.
    fn is_of_same_run(&self, other: &Self) -> bool {
        self.parking.recipe() == other.parking.recipe() && self.look == other.look && self.theme == other.theme
    }

    fn centres(&self) -> &[Point] {
        &self.parking.points()[..self.shown]
    }
}

impl Errand for DrawCard {
    const TASK: &str = "Drawing the extremes";

    /// The pixels have premultiplied alpha.
    type Output = Vec<u8>;

    fn run(self, _progress: &Progress, _so_far: &dyn Fn(Vec<u8>)) -> Result<Vec<u8>> {
        let drawing = draw_parking(&self.parking, self.shown, &self.look, self.theme, [SIDE; 2], &default());
        Ok(drawing.rasterise().map_err(|error| Error::writing("the picture", &error))?.take())
    }
}

/// The picture on a card. It is drawn beside the window, one job at a time.
#[derive(Default)]
pub(super) struct CardPicture {
    asked: Option<DrawCard>,
    job: Job<Vec<u8>>,
    texture: Option<TextureHandle>,
}

impl CardPicture {
    /// While the discs `are_changing`, a picture of the same run stays.
    fn refresh(&mut self, ctx: &egui::Context, wanted: Option<DrawCard>, are_changing: bool) -> Result<()> {
        let Some(wanted) = wanted else {
            *self = default();
            return Ok(());
        };
        if let Some(pixels) = self.job.take().transpose()? {
            let image = ColorImage::from_rgba_premultiplied([SIDE as usize; 2], &pixels);
            self.texture = Some(ctx.load_texture("extreme", image, TextureOptions::LINEAR));
        }
        let will_do =
            |asked: &DrawCard| asked.is_of_same_run(&wanted) && (are_changing || asked.centres() == wanted.centres());
        if !self.job.is_busy() && !self.asked.as_ref().is_some_and(will_do) {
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
    player: Res<'w, Player>,
    view: Res<'w, View>,
    settings: Res<'w, Settings>,
    pictures: Local<'s, [CardPicture; 3]>,
}

impl ExtremesTab<'_, '_> {
    pub fn ui(&mut self, ui: &mut Ui, controls: &mut Controls) {
        if let Some(obstacle) = Obstacle::of(self.timeline.parking()) {
            return self.obstacle_ui(ui, obstacle, controls);
        }
        let height = ui.clip_rect().bottom() - ui.cursor().top() - BESIDE_CARDS;
        let side = (height / 3.0).min(CARD_SHARE * ui.available_width()).max(LEAST_CARD);
        for ending in Ending::iter() {
            ui.horizontal_top(|ui| {
                self.card_ui(ui, ending, side, controls);
                ui.vertical(|ui| self.words_ui(ui, ending));
            });
        }
        let [fewest, most] = [&self.extremes.fewest, &self.extremes.most]
            .map(|found| found.parking.as_ref().filter(|_| found.progress().is_none()).map(|parking| parking.len()));
        match fewest.filter(|_| fewest == most) {
            Some(discs) => {
                ui.label(format!("The best bounds found meet, so every run ends with {}.", counted(discs, "disc")))
            }
            None => ui.weak("Every run ends between the two bounds. These are the best that a short search found."),
        };
    }

    fn obstacle_ui(&self, ui: &mut Ui, obstacle: Obstacle, controls: &mut Controls) {
        let space = self.timeline.parking().space();
        let (reason, remedy, command) = match obstacle {
            Obstacle::Field => {
                ("needs a whole surface, and this is a crop".into(), "Start a run in a box", StartCommand::Again)
            }
            Obstacle::Unequal => (
                "needs equal discs".into(),
                "Use equal discs",
                StartCommand::Mix { mixture: Mixture::PLAIN, mid_drag: false },
            ),
            Obstacle::TooSmall => {
                let ratio = (space.inradius() / space.radius_for(ADVISED_DISCS)).max(1.0);
                let reason = format!("needs larger discs, of which a run parks at most about {MAX_RANDOM_DISCS}");
                (reason, "Use larger discs", StartCommand::Slide { ratio, mid_drag: false })
            }
        };
        ui.label(format!("The search for the fewest and the most {reason}."));
        controls.named(ui, remedy, command);
    }

    fn card_ui(&mut self, ui: &mut Ui, ending: Ending, side: f32, controls: &mut Controls) {
        let (look, theme) = (card_look(self.view.look()), self.settings.theme);
        let discs = self.extremes.discs(ending, &self.timeline);
        let wanted = discs.map(|(parking, shown)| DrawCard { parking, shown, look, theme });
        let picture = &mut self.pictures[ending as usize];
        if let Err(error) = picture.refresh(ui.ctx(), wanted, ending == Ending::Random && self.player.is_busy()) {
            controls.send(Notice { text: error.to_string(), is_error: true });
        }
        let size = Vec2::splat(side);
        let card = match &picture.texture {
            Some(texture) => Button::image(egui::Image::new((texture.id(), size - 2.0 * FRAME)).corner_radius(4)),
            None => Button::new(""),
        };
        let card = card.min_size(size).selected(ending == self.extremes.on_show(&self.timeline));
        ui.spacing_mut().button_padding = FRAME;
        name_as(&controls.custom(ui, card, ShowEnding(ending)), &format!("Picture: {ending}"));
    }

    fn words_ui(&self, ui: &mut Ui, ending: Ending) {
        let (discs, candidate) = (self.extremes.discs(ending, &self.timeline), self.extremes.candidate(ending));
        let title = discs.map_or(ending.to_string(), |(parking, shown)| {
            let are_given =
                shown > 0 && parking.arrivals()[..shown].iter().all(|arrival| arrival.stage() == Stage::Given);
            let has_ended = shown == parking.len() && parking.has_ended();
            let discs = counted(shown, "disc");
            match ending {
                Ending::Random if are_given => format!("Given: {discs}"),
                Ending::Random if !has_ended => format!("{ending}: {discs} so far"),
                _ => format!("{ending}: {discs}"),
            }
        });
        ui.label(RichText::new(title).size(16.0));
        let Some(candidate) = candidate else { return };
        let feat = if ending == Ending::Most { "fit" } else { "leave no room" };
        ui.weak(format!("These are the {} that {feat}.", ending.to_string().to_lowercase()));
        if let Some(share) = candidate.progress() {
            ui.add(ProgressBar::new(share as f32).text("Searching"));
        } else if let Some(discs) = candidate.by_a_hair {
            ui.weak(format!("In exact places {} would {feat}, but chance never hits those.", counted(discs, "disc")));
        }
    }
}

/// Returns the look of a card: that of the picture, with one view of the tile alone.
fn card_look(look: &Look) -> Look {
    let panes = if matches!(look.panes, Panes::Solid | Panes::Cluster) { look.panes } else { Panes::Map };
    let mut card = Look { panes, projection: look.projection, layers: look.layers.clone(), ..default() };
    card.solid.see_through = look.solid.see_through;
    card.solid.turn = SolidLook::turn_by(CARD_TURN[0], CARD_TURN[1]);
    card.show(Layer::FineDiscs, false);
    card.show(Layer::Copies, false);
    card
}
