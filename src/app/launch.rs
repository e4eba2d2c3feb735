//! Builds the Bevy app, or says what the machine lacks.

use std::{
    ops::RangeInclusive,
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
};

use bevy::{
    app::TerminalCtrlCHandlerPlugin,
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderPlugin, pipelined_rendering::PipelinedRenderingPlugin},
    window::WindowResizeConstraints,
};

use super::{
    Start, command,
    desktop::{
        self,
        placement::{FreePlacement, USUAL_SIZE},
        screenshot::Shot,
    },
    features::{self, settings::Settings},
    interface, surface,
};
use crate::{
    error::{Error, Result, bad_input},
    files,
};

const SIDES: RangeInclusive<u32> = 16..=8192;
const WITHOUT_A_WINDOW: &str =
    "The subcommands need neither display nor GPU: try `discpark park -o parking.png`, or `discpark --help`.";

pub(crate) struct Options {
    /// The window's size. Without one, the window is as it last was, or fits the monitor.
    pub size: Option<[u32; 2]>,
    pub screenshot: Option<PathBuf>,
}

pub(crate) fn run(start: Start, Options { size, screenshot }: Options) -> Result<()> {
    // Bad arguments are reported first, display or no display.
    if size.is_some_and(|size| !size.iter().all(|side| SIDES.contains(side))) {
        return Err(bad_input!("each side of the window must be from {} to {} pixels", SIDES.start(), SIDES.end()));
    }
    let shot = screenshot.as_deref().map(Shot::new).transpose()?;
    check_machine()?;

    let mut app = App::new();
    // A screenshot has the same size on every machine.
    let size = size.or(shot.as_ref().map(|_| USUAL_SIZE));
    without_panic(|| add_bevy(&mut app, size))?;
    app.add_plugins((features::plugin, command::plugin, interface::plugin, surface::plugin, desktop::plugin));

    let folder = directories::ProjectDirs::from("", "", "discpark").map(|dirs| dirs.config_dir().to_owned());
    let settings = folder.as_deref().map(Settings::load).unwrap_or_default();
    let outcome = shot.map(|shot| shot.install(&mut app));
    // A screenshot leaves nothing behind.
    start.install(&mut app, settings, folder.filter(|_| outcome.is_none()));
    let exit = app.run();
    // An export that was cancelled may still be running, and must not leave its draft behind.
    files::abandon_writes(|| {});
    let no_picture = || Err(Error::System("the window closed before the screenshot was taken".into()));
    match (exit, outcome) {
        (_, Some(outcome)) => outcome.try_recv().unwrap_or_else(|_| no_picture()),
        (AppExit::Success, None) => Ok(()),
        (AppExit::Error(_), None) => {
            Err(Error::System("the graphics driver failed, and the window had to close".into()))
        }
    }
}

fn add_bevy(app: &mut App, size: Option<[u32; 2]>) {
    let least = *SIDES.start() as f32;
    let window = Window {
        title: "discpark".into(),
        name: Some("discpark".into()),
        resolution: size.unwrap_or(USUAL_SIZE).into(),
        resize_constraints: WindowResizeConstraints { min_width: least, min_height: least, ..default() },
        visible: size.is_some(),
        ..default()
    };
    if size.is_none() {
        app.insert_resource(FreePlacement);
    }
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(LogPlugin { level: Level::ERROR, filter: "wgpu_hal=off,sctk_adwaita=off".into(), ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        // The disc lists are written straight to the GPU, so a frame must be drawn before the next is begun.
        .disable::<PipelinedRenderingPlugin>()
        // This plugin's handler of Ctrl-C cannot wake an idle window, so `desktop` has its own.
        .disable::<TerminalCtrlCHandlerPlugin>();
    app.add_plugins(plugins);
}

fn check_machine() -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(Error::System(format!(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set.\n{WITHOUT_A_WINDOW}"
        )));
    }
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    if bevy::tasks::block_on(instance.enumerate_adapters(wgpu::Backends::all())).is_empty() {
        return Err(Error::System(format!(
            "no graphics driver was found: the window needs Vulkan, Metal or DirectX 12. On Debian or Ubuntu, \
             `apt install mesa-vulkan-drivers` gives one that works without a GPU too.\n{WITHOUT_A_WINDOW}"
        )));
    }
    Ok(())
}

/// Bevy panics when it cannot reach the display or load one of its libraries. This makes that an error.
fn without_panic(open: impl FnOnce()) -> Result<()> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(open));
    panic::set_hook(hook);
    outcome.map_err(|payload| {
        let message = payload.downcast_ref::<String>().map_or("", String::as_str);
        let cause = match message.split_whitespace().find(|word| word.contains(".so")) {
            Some(library) => format!("the library {library} is missing"),
            None => {
                "no display server answers at DISPLAY or WAYLAND_DISPLAY, or its client libraries are missing".into()
            }
        };
        Error::System(format!("cannot open a window: {cause}.\n{WITHOUT_A_WINDOW}"))
    })
}
