//! Builds the Bevy app, or says what the machine lacks.

use std::{
    convert::Infallible,
    io,
    ops::RangeInclusive,
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
    process::Command,
};

use bevy::{
    app::TerminalCtrlCHandlerPlugin,
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderPlugin, pipelined_rendering::PipelinedRenderingPlugin, settings::RenderResources},
    window::WindowResizeConstraints,
    winit::WINIT_WINDOWS,
};

use super::{
    console,
    graphics::{DeviceFate, Fate, Graphics, SKIPPED_ADAPTERS, in_one_line},
    placement::{FreePlacement, USUAL_SIZE},
    screenshot::Shot,
};
use crate::{
    app::{features::settings::Settings, shell, start::Start},
    error::{Error, Result, bad_input},
    platform::disk,
    terminal::tell,
};

const SIDES: RangeInclusive<u32> = 16..=8192;
/// The source of each graphics library has one of these in its path.
const GRAPHICS_LIBRARIES: [&str; 2] = ["wgpu", "bevy_render"];
/// These logs would only repeat, many times over, what the program's own error says, or tell of nothing that matters.
const SILENCED_LOGS: &str = "wgpu_hal=off,bevy_render::error_handler=off,sctk_adwaita=off";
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
    check_display()?;
    let graphics = Graphics::open().map_err(|cause| Error::System(format!("{cause}.\n{WITHOUT_A_WINDOW}")))?;
    let (adapter, next_adapter, fate) = (graphics.name.clone(), graphics.next, DeviceFate::default());

    let mut app = App::new();
    // A screenshot has the same size on every machine.
    let size = size.or(shot.as_ref().map(|_| USUAL_SIZE));
    without_panic(|| add_bevy(&mut app, size, graphics.resources.clone()))?;
    graphics.install(&mut app, fate.clone());
    app.add_plugins((shell::plugin, super::plugin));

    let folder = disk::configuration_folder();
    let settings = folder.as_deref().map(Settings::load).unwrap_or_default();
    let outcome = shot.map(|shot| shot.install(&mut app));
    // A screenshot leaves nothing behind.
    start.install(&mut app, settings, folder.filter(|_| outcome.is_none()));
    let is_work_kept = outcome.is_none();
    run_watched(app, &fate);
    // An export that was cancelled may still be running, and must not leave its draft behind.
    disk::abandon_writes(|| {});

    let Fate { has_started, failure } = fate.get();
    match (failure, next_adapter) {
        (None, _) => outcome.map_or(Ok(()), |outcome| {
            let no_picture = |_| Err(Error::System("the window closed before the screenshot was taken".into()));
            outcome.try_recv().unwrap_or_else(no_picture)
        }),
        (Some(cause), Some(next)) if !has_started => {
            tell(format_args!("note: the graphics driver for {adapter} failed at the start: {cause}"));
            launch_again(next)
        }
        (Some(cause), _) => {
            let comfort = if has_started && is_work_kept {
                "Your work is kept up to its last pause, and comes back at the next launch."
            } else {
                WITHOUT_A_WINDOW
            };
            Err(Error::System(format!("the graphics driver for {adapter} failed: {cause}\n{comfort}")))
        }
    }
}

/// Runs the app to its end. A panic in the graphics libraries is how they report some failures of a driver, so it is
/// noted as one. Unwinding drops the app, which writes the work that is waiting to be kept.
fn run_watched(mut app: App, fate: &DeviceFate) {
    let (usual_hook, noted) = (panic::take_hook(), fate.clone());
    panic::set_hook(Box::new(move |panic| {
        let is_in = |name: &&str| panic.location().is_some_and(|place| place.file().contains(name));
        if GRAPHICS_LIBRARIES.iter().any(is_in) {
            let cause = in_one_line(panic.payload_as_str().unwrap_or("it gave no reason"));
            noted.change(|fate| _ = fate.failure.get_or_insert(cause));
        } else {
            usual_hook(panic);
        }
    }));
    if let Err(panic) = panic::catch_unwind(AssertUnwindSafe(|| app.run()))
        && fate.get().failure.is_none()
    {
        panic::resume_unwind(panic);
    }
}

/// Runs the program again from a later adapter, and ends as that run does. A process can open only one event loop.
fn launch_again(adapter: usize) -> Result<()> {
    // After a panic Bevy has not closed its window, which would stand dead beside the new one.
    WINIT_WINDOWS.with_borrow_mut(|open| open.windows.clear());
    let Err(error) =
        console::same_program().and_then(|mut again| give_way_to(again.env(SKIPPED_ADAPTERS, adapter.to_string())));
    Err(Error::System(format!("cannot start again on the next graphics adapter: {error}")))
}

/// Runs a command in this process's place. It returns only if the command cannot start.
fn give_way_to(command: &mut Command) -> io::Result<Infallible> {
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(command));
    #[cfg(not(unix))]
    std::process::exit(command.status()?.code().unwrap_or(1))
}

fn add_bevy(app: &mut App, size: Option<[u32; 2]>, resources: RenderResources) {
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
        .set(LogPlugin { level: Level::ERROR, filter: SILENCED_LOGS.into(), ..default() })
        .set(RenderPlugin { render_creation: resources.into(), synchronous_pipeline_compilation: true, ..default() })
        // The picture is painted straight on the GPU, so a frame must be drawn before the next is begun.
        .disable::<PipelinedRenderingPlugin>()
        // This plugin's handler of Ctrl-C cannot wake an idle window, so `desktop` has its own.
        .disable::<TerminalCtrlCHandlerPlugin>();
    app.add_plugins(plugins);
}

fn check_display() -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(Error::System(format!(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set.\n{WITHOUT_A_WINDOW}"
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
