//! Writing the discs on show, or their picture.

use std::{path::PathBuf, sync::Arc};

use bevy::{ecs::system::SystemParam, prelude::*};
use serde::{Deserialize, Serialize};

use super::Request;
use crate::{
    Parking,
    app::features::{
        overlay::{OverlayContent, OverlayNow},
        playback::Timeline,
        view::View,
    },
    error::Result,
    figure::{Extras, Look, Subject},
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
    parking: Arc<Parking>,
    shown: usize,
    look: Look,
    overlay: Option<OverlayContent>,
}

/// All that an export takes from the window.
#[derive(SystemParam)]
pub(super) struct ExportSources<'w> {
    pub timeline: Res<'w, Timeline>,
    pub view: Res<'w, View>,
    overlay: OverlayNow<'w>,
}

impl ExportSources<'_> {
    pub fn export(&self, mut request: Request, path: PathBuf) -> Export {
        request.sheet.print.take_if(|_| Format::of(&path, &[Format::Gif]).is_ok());
        let parking = Arc::clone(self.timeline.parking());
        let overlay = Some(self.overlay.get()).filter(|overlay| request.has_overlay && !overlay.is_empty());
        Export { request, path, parking, shown: self.timeline.shown(), look: self.view.look().clone(), overlay }
    }
}

impl Export {
    pub fn into_picture(self) -> (Arc<Parking>, Picture) {
        let Self { request: Request { sheet, motion, .. }, parking, shown, look, overlay, .. } = self;
        let mut extras = Extras::default();
        if let Some(overlay) = overlay {
            let (look, palette) = (&sheet.marked(&look), sheet.theme.palette());
            extras.keys = overlay.keys(&Subject { parking: &parking, shown, survey: None, look, palette, pen: 1.0 });
            extras.overlay = Some(Arc::new(move |subject, lens| overlay.marks(subject, lens)));
        }
        (parking, Picture { look, sheet, shown, extras, motion, frames: GIF_FRAMES })
    }
}

impl Errand for Export {
    const TASK: &str = "Writing the file";

    type Output = ();

    fn run(self, progress: &Progress, _so_far: &dyn Fn(())) -> Result<()> {
        let path = self.path.clone();
        Format::of(&path, self.request.purpose.formats())?;
        let (parking, picture) = self.into_picture();
        // A saved file keeps the whole timeline, and a picture knows how much of it to show. A table is cut short.
        let is_table = Format::of(&path, &[Format::Csv, Format::Xyz]).is_ok();
        let parking = if is_table { parking.cut_to(picture.shown) } else { parking };
        files::export(&path, &parking, &picture, progress)
    }
}
