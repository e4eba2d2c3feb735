//! The proof of a figure, which is the small copy of it that the export dialog shows.
//!
//! The code that writes the file draws the proof too. One is drawn at a time, and the next is of whatever the dialog
//! holds by then, so a drag never piles work up.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Prompt, Purpose, Request,
    export::{Export, ExportSources},
};
use crate::{
    app::features::{UpdatePhase, experiments::Experiments, job::Job, playback::Revision},
    error::{Error, Result},
    figure::{Chart, Drawing, Look, Sheet, draw_charts},
    files::Format,
    platform::{Errand, threads::discard},
    progress::Progress,
    regions::Survey,
};

/// The longer side of a proof has at most this many pixels.
const LONGEST_SIDE: f64 = 900.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Proofs>().add_systems(Update, refresh.in_set(UpdatePhase::Collect));
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Proof {
    /// The figure itself has `full_size` pixels, and its proof has `size`.
    pub full_size: [u32; 2],
    pub size: [u32; 2],
    /// The pixels are in base 64, in which they come from a web worker several times as fast as in a list.
    pixels: String,
    /// The next proof of the same discs takes their regions from here, where memory is shared.
    #[serde(skip)]
    survey: Option<Arc<Survey>>,
}

/// All that a proof depends on.
#[derive(PartialEq)]
struct Order {
    request: Request,
    discs: (Revision, Look),
    /// An experiment's plot changes with its number of parkings.
    parkings: u64,
}

#[derive(Resource, Default)]
pub(crate) struct Proofs {
    /// This is the last proof that was drawn or the reason that there is none, and `count` tells it from the others.
    pub latest: Option<Result<Proof>>,
    pub count: u64,
    order: Option<Order>,
    job: Job<Proof>,
}

impl Proofs {
    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }
}

impl Proof {
    /// Returns the red, green, blue and alpha of each pixel.
    pub fn pixels(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.pixels).unwrap_or_default()
    }

    /// Makes the proof of a figure of `full_size` pixels, which `draw` draws smaller by a factor.
    fn of(full_size: [u32; 2], draw: impl FnOnce(f64) -> Result<Drawing>) -> Result<Self> {
        let drawing = draw((LONGEST_SIDE / f64::from(full_size[0].max(full_size[1]))).min(1.0))?;
        let image = drawing.rasterise().map_err(|error| Error::writing("the preview", &error))?;
        Ok(Self { full_size, size: drawing.size, pixels: BASE64_STANDARD.encode(image.data()), survey: None })
    }

    fn of_charts(charts: &[Chart], sheet: &Sheet, format: Format) -> Result<Self> {
        let full_size = draw_charts(charts, sheet, 1.0).size;
        format.check_size(full_size)?;
        Self::of(full_size, |reduction| Ok(draw_charts(charts, sheet, reduction)))
    }
}

#[derive(Serialize, Deserialize)]
struct DrawProof {
    export: Export,
    #[serde(skip)]
    survey: Option<Arc<Survey>>,
}

impl Errand for DrawProof {
    const TASK: &str = "Drawing the preview";

    type Output = Proof;

    /// The proof of an animation is its frame with all the discs.
    fn run(self, progress: &Progress, _so_far: &dyn Fn(Proof)) -> Result<Proof> {
        let format = Format::of(&self.export.path, &Format::PICTURES)?;
        let (parking, mut picture) = self.export.into_picture();
        picture.extras.survey = self.survey;
        let (figure, extras) = picture.lay_out(format, &parking, 1.0, progress)?;
        picture.extras.survey = extras.survey;
        let proof = Proof::of(figure.size(), |reduction| {
            let (figure, extras) = picture.lay_out(format, &parking, reduction, progress)?;
            Ok(figure.draw(&parking, picture.shown, &figure.look, &extras))
        })?;
        Ok(Proof { survey: picture.extras.survey, ..proof })
    }
}

fn refresh(mut proofs: ResMut<Proofs>, prompt: Res<Prompt>, sources: ExportSources, experiments: Res<Experiments>) {
    let Prompt::Typing(request) = &*prompt else {
        if proofs.order.is_some() {
            let none = Proofs { count: proofs.count, ..default() };
            discard(std::mem::replace(&mut *proofs, none));
        }
        return;
    };
    if let Some(outcome) = proofs.job.take() {
        discard(proofs.latest.replace(outcome));
        proofs.count += 1;
    }
    let Some(format) = request.picture_format().filter(|_| !proofs.is_busy()) else { return };
    // Of the path, only the ending matters.
    let request = Request { typed: format!("proof.{}", format.extension()), message: None, ..request.clone() };
    let discs = (sources.timeline.revision(), sources.view.look().clone());
    let parkings = if request.purpose == Purpose::SweepPlot { experiments.shown().parkings() } else { 0 };
    let order = Order { request: request.clone(), discs, parkings };
    if proofs.order.as_ref() == Some(&order) {
        return;
    }
    proofs.job = if request.purpose == Purpose::SweepPlot {
        let charts = experiments.shown().charts.clone();
        Job::start(DrawProof::TASK, move |_| Proof::of_charts(&charts, &request.sheet, format))
    } else {
        let has_same_discs = proofs.order.as_ref().is_some_and(|last| last.discs == order.discs);
        let last = proofs.latest.as_ref().and_then(|last| last.as_ref().ok()).filter(|_| has_same_discs);
        let (path, survey) = (request.target(), last.and_then(|last| last.survey.clone()));
        Job::send(DrawProof { export: sources.export(request, path), survey })
    };
    proofs.order = Some(order);
}
