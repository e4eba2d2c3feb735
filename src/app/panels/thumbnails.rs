//! The pictures on the welcome's cards. They are drawn by the program itself, beside the window.

use bevy::platform::collections::HashMap;
use bevy_egui::egui::{ColorImage, Context, TextureHandle, TextureOptions};
use serde::{Deserialize, Serialize};

use crate::{
    Parking, Space,
    app::features::job::Job,
    error::Result,
    figure::{Colouring, Layer, Look, Panes, Theme, draw_parking},
    lessons::Lesson,
    parking::Switch,
    platform::Errand,
    progress::Progress,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

    /// Returns the picture's pixels, with premultiplied alpha.
    fn draw(self, theme: Theme) -> Option<Vec<u8>> {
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
                let look = scene.look(&parking).ok()?;
                let panes = if look.panes == Panes::Region { Panes::Region } else { Panes::Solid };
                (parking, Look { panes, lifted: true, ..look })
            }
        };
        look.show(Layer::Tile, false);
        let image = draw_parking(&parking, parking.len(), &look, theme, SIZE, &Default::default()).rasterise().ok()?;
        Some(image.take())
    }
}

#[derive(Serialize, Deserialize)]
struct DrawAll(Theme);

impl Errand for DrawAll {
    const TASK: &str = "Drawing the welcome's pictures";

    type Output = Option<(Thumbnail, Vec<u8>)>;

    fn run(self, progress: &Progress, so_far: &dyn Fn(Self::Output)) -> Result<Self::Output> {
        for thumbnail in Thumbnail::all().take_while(|_| !progress.is_cancelled()) {
            so_far(thumbnail.draw(self.0).map(|pixels| (thumbnail, pixels)));
        }
        Ok(None)
    }
}

#[derive(Default)]
pub(super) struct Thumbnails {
    theme: Option<Theme>,
    job: Job<<DrawAll as Errand>::Output>,
    ready: HashMap<Thumbnail, TextureHandle>,
}

impl Thumbnails {
    /// Takes in the thumbnails that have been drawn, and starts drawing afresh when the theme has changed.
    pub fn refresh(&mut self, ctx: &Context, theme: Theme) -> Result<()> {
        if self.theme.replace(theme) != Some(theme) {
            self.job = Job::send(DrawAll(theme));
        }
        let outcome = self.job.take();
        for (thumbnail, pixels) in self.job.take_so_far().into_iter().flatten() {
            let image = ColorImage::from_rgba_premultiplied(SIZE.map(|side| side as usize), &pixels);
            self.ready.insert(thumbnail, ctx.load_texture(format!("{thumbnail:?}"), image, TextureOptions::LINEAR));
        }
        if self.job.is_busy() {
            ctx.request_repaint();
        }
        outcome.transpose().map(drop)
    }

    pub fn get(&self, thumbnail: Thumbnail) -> Option<&TextureHandle> {
        self.ready.get(&thumbnail)
    }
}
