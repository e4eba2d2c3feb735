//! Writing the discs on show, or their picture.

use std::{path::PathBuf, sync::Arc};

use serde::{Deserialize, Serialize};

use super::Request;
use crate::{
    Parking,
    app::features::overlay::OverlayContent,
    error::Result,
    figure::{Extras, Look, Subject, Theme},
    files::{self, Format, Picture},
    platform::Errand,
    progress::Progress,
    spec::carried,
};

const GIF_FRAMES: usize = 100;

#[derive(Serialize, Deserialize)]
pub(super) struct Export {
    pub request: Request,
    pub path: PathBuf,
    #[serde(with = "carried")]
    pub parking: Arc<Parking>,
    pub shown: usize,
    pub look: Look,
    pub overlay: OverlayContent,
    pub theme: Theme,
}

impl Errand for Export {
    const TASK: &str = "Writing the file";

    type Output = ();

    fn run(self, progress: &Progress, _so_far: &dyn Fn(())) -> Result<()> {
        let Self { request, path, parking, shown, look, overlay, theme } = self;
        Format::of(&path, request.purpose.formats())?;
        let subject =
            Subject { parking: &parking, shown, survey: None, look: &look, palette: theme.palette(), pen: 1.0 };
        let extras = Extras {
            title: Some(request.title).filter(|title| !title.is_empty()),
            legend: request.legend.then(|| overlay.keys(&subject)),
            overlay: Some(Arc::new(move |subject, lens| overlay.marks(subject, lens))),
            ..Extras::default()
        };
        let picture =
            Picture { look, theme, size: request.size, shown, extras, motion: request.motion, frames: GIF_FRAMES };
        files::export(&path, &parking, &picture, progress)
    }
}
