//! The pictures on the welcome's cards. They are drawn by the program itself, on another thread.

use std::sync::{
    Mutex,
    mpsc::{self, Receiver},
};

use bevy::platform::collections::HashMap;
use bevy_egui::egui::{ColorImage, Context, TextureHandle, TextureOptions};

use crate::{
    Parking, Space,
    app::features::job::Job,
    error::Result,
    figure::{Colouring, Layer, Look, Panes, Theme, draw_parking},
    lessons::Lesson,
    parking::Switch,
    space::{Gluing, Rectangle},
};

pub(super) const SIZE: [u32; 2] = [400, 300];
/// About how many discs a surface is shown with.
const DISCS: f64 = 70.0;

/// The surfaces that the welcome offers.
pub(super) fn surfaces() -> impl Iterator<Item = Space> {
    let rectangles = [Gluing::Cylinder, Gluing::Moebius, Gluing::KleinBottle];
    Space::NAMED.into_iter().chain(rectangles.map(|gluing| Rectangle::usual(gluing).space()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Thumbnail {
    Tour,
    Surface(Space),
    Gallery(usize),
}

impl Thumbnail {
    /// Lists the thumbnails in the order of drawing, in which those of the first page come first.
    fn all() -> impl Iterator<Item = Self> {
        let first = [Self::Tour, Self::Surface(Space::OCTAGON), Self::Gallery(1)];
        let rest = surfaces().map(Self::Surface).chain((0..Lesson::gallery().count()).map(Self::Gallery));
        first.into_iter().chain(rest.filter(move |thumbnail| !first.contains(thumbnail)))
    }

    fn draw(self, theme: Theme) -> Option<ColorImage> {
        let run =
            |space: Space, discs| Parking::with_switch(space, space.radius_for(discs), 1, Switch::After(100)).ok();
        let (parking, mut look) = match self {
            Self::Tour => {
                let mut parking = run(Space::SQUARE, DISCS / 3.0)?;
                parking.run_until(9, false).ok()?;
                (parking, Look { colouring: Colouring::Plain, zoom: 1.5, ..Look::default() })
            }
            Self::Surface(space) => {
                let mut parking = run(space, DISCS)?;
                parking.finish();
                (parking, Look { panes: Panes::Solid, ..Look::default() })
            }
            Self::Gallery(index) => {
                let scene = Lesson::gallery().nth(index)?;
                let parking = scene.parking().ok()?;
                let look = Look { panes: Panes::Solid, lifted: true, ..scene.look(&parking).ok()? };
                (parking, look)
            }
        };
        look.show(Layer::Tile, false);
        let image = draw_parking(&parking, parking.len(), &look, theme, SIZE, &Default::default()).rasterise().ok()?;
        Some(ColorImage::from_rgba_premultiplied(SIZE.map(|side| side as usize), image.data()))
    }
}

#[derive(Default)]
pub(super) struct Thumbnails {
    theme: Option<Theme>,
    coming: Option<Mutex<Receiver<(Thumbnail, ColorImage)>>>,
    job: Job<()>,
    ready: HashMap<Thumbnail, TextureHandle>,
}

impl Thumbnails {
    /// Takes in the thumbnails that have been drawn, and starts drawing afresh when the theme has changed.
    pub fn refresh(&mut self, ctx: &Context, theme: Theme) -> Result<()> {
        if self.theme.replace(theme) != Some(theme) {
            let (sender, receiver) = mpsc::channel();
            let drawn = Thumbnail::all().filter_map(move |thumbnail| Some((thumbnail, thumbnail.draw(theme)?)));
            self.job = Job::start("Drawing the welcome's pictures", move |_| {
                // Sending fails once the theme has changed again, which ends the drawing.
                drawn.into_iter().try_for_each(|drawn| sender.send(drawn).ok());
                Ok(())
            });
            self.coming = Some(Mutex::new(receiver));
        }
        let outcome = self.job.take();
        let coming = self.coming.as_mut().and_then(|coming| coming.get_mut().ok());
        for (thumbnail, image) in coming.into_iter().flat_map(|coming| coming.try_iter()) {
            self.ready.insert(thumbnail, ctx.load_texture(format!("{thumbnail:?}"), image, TextureOptions::LINEAR));
        }
        if self.job.is_busy() {
            ctx.request_repaint();
        }
        outcome.unwrap_or(Ok(()))
    }

    pub fn get(&self, thumbnail: Thumbnail) -> Option<&TextureHandle> {
        self.ready.get(&thumbnail)
    }
}
