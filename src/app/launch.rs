//! Builds the Bevy app from the arguments, or says what the machine lacks.

use std::panic::{self, AssertUnwindSafe};

use bevy::{
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderPlugin, pipelined_rendering::PipelinedRenderingPlugin},
    window::{WindowResizeConstraints, WindowResolution},
};

use super::{pace, screenshot, state, surface, ui};
use crate::{
    cli::WindowArgs,
    error::{Error, Result, bad_input},
};

const WITHOUT_A_WINDOW: &str =
    "The subcommands need neither display nor GPU: try `discpark park -o parking.png`, or `discpark --help`.";

pub(crate) fn run(args: &WindowArgs) -> Result<()> {
    // Bad arguments are reported first, display or no display.
    let [width, height] = args.window_size.unwrap_or([1280, 720]);
    if ![width, height].iter().all(|side| (16..=8192).contains(side)) {
        return Err(bad_input!("each side of the window must be from 16 to 8192 pixels"));
    }
    let start = state::Start::from_args(args)?;
    let shot = args.screenshot.as_deref().map(screenshot::Shot::new).transpose()?;
    check_machine()?;

    let window = Window {
        title: "discpark".into(),
        name: Some("discpark".into()),
        resolution: WindowResolution::new(width, height),
        resize_constraints: WindowResizeConstraints { min_width: 16.0, min_height: 16.0, ..default() },
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(LogPlugin { level: Level::ERROR, filter: "wgpu_hal=off,rfd=off,sctk_adwaita=off".into(), ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        // The disc lists are written straight to the GPU, so a frame must be drawn before the next is begun.
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    without_panic(|| {
        app.add_plugins(plugins);
    })?;
    app.add_plugins((state::plugin, ui::plugin, surface::plugin, pace::plugin));
    start.install(&mut app);
    let outcome = shot.map(|shot| shot.install(&mut app));
    match (app.run(), outcome) {
        (_, Some(outcome)) => outcome
            .try_recv()
            .unwrap_or_else(|_| Err(Error::System("the window closed before the screenshot was taken".into()))),
        (AppExit::Success, None) => Ok(()),
        (AppExit::Error(_), None) => {
            Err(Error::System("the graphics driver failed, and the window had to close".into()))
        }
    }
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
