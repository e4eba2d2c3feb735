//! `--screenshot`: waits until the run has stopped, saves the window and exits.

use std::{
    io,
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver, Sender},
};

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
    window::RequestRedraw,
};
use bevy_egui::{EguiInput, EguiPreUpdateSet};
use resvg::tiny_skia::{IntSize, Pixmap};

use crate::{
    app::{canvas::PictureSources, pace::Activity},
    error::Result,
    files::{self, Format},
};

/// The screenshot is taken after this many still frames, in which the shaders compile and the panels settle.
const STILL_FRAMES: u32 = 8;

pub(in crate::app) struct Shot(PathBuf);

#[derive(Resource)]
struct PendingShot {
    path: PathBuf,
    outcome: Sender<Result<()>>,
}

impl Shot {
    pub fn new(path: &Path) -> Result<Self> {
        Format::of(path, &[Format::Png])?;
        files::check_writable(path).map(|()| Self(path.to_owned()))
    }

    /// Makes the app take the screenshot. The receiver that is returned gets the outcome before the app exits.
    pub fn install(self, app: &mut App) -> Receiver<Result<()>> {
        let (outcome, receiver) = mpsc::channel();
        app.insert_resource(PendingShot { path: self.0, outcome }).add_systems(Last, take_when_still);
        app.add_systems(PreUpdate, ignore_pointer.after(EguiPreUpdateSet::ProcessInput));
        receiver
    }
}

/// The picture must not depend on where the pointer happens to be.
fn ignore_pointer(mut input: Single<&mut EguiInput>) {
    input.events.clear();
}

fn take_when_still(
    activity: Activity,
    mut commands: Commands,
    mut redraw: MessageWriter<RequestRedraw>,
    mut still: Local<u32>,
) {
    redraw.write(RequestRedraw);
    *still = if *still < STILL_FRAMES && (activity.is_moving() || activity.is_waiting()) { 0 } else { *still + 1 };
    if *still == STILL_FRAMES {
        commands.spawn(Screenshot::primary_window()).observe(save);
    }
}

fn save(
    captured: On<ScreenshotCaptured>,
    pending: Res<PendingShot>,
    picture: PictureSources,
    mut exit: MessageWriter<AppExit>,
) {
    let saved = files::write_file(&pending.path, |out| {
        let mut image = captured.image.clone().try_into_dynamic().map_err(io::Error::other)?.into_rgba8();
        image.pixels_mut().for_each(|pixel| pixel[3] = 255);
        let size = IntSize::from_wh(image.width(), image.height());
        let pixmap = size
            .and_then(|size| Pixmap::from_vec(image.into_raw(), size))
            .ok_or_else(|| io::Error::other("the window has no area"))?;
        out.write_all(&pixmap.encode_png().map_err(io::Error::other)?)
    });
    let (camera, pixels) = (picture.camera(), picture.view.viewport.pixels_per_point);
    let place = serde_json::json!({
        "middle": (camera.middle * pixels).to_array(),
        "size": (camera.size * pixels).to_array(),
        "scale": camera.scale * pixels,
    });
    // The receiver outlives the app.
    let _ = pending.outcome.send(saved.and_then(|()| files::write_stdout(|out| writeln!(out, "{place}"))));
    exit.write(AppExit::Success);
}
