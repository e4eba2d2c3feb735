//! Finds a graphics adapter that works, and says what went wrong if none does or one fails later.
//!
//! The window asks for no optional feature and for no more than WebGL2's limits, so every adapter runs the same code.

use std::{
    cmp::Reverse,
    sync::{Arc, Mutex},
};

use bevy::{
    diagnostic::FrameCount,
    ecs::error::{FallbackErrorHandler, ignore},
    prelude::*,
    render::{
        error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy},
        renderer::{RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper},
        settings::RenderResources,
    },
    tasks::block_on,
};
use wgpu::{Adapter, DeviceType, ErrorFilter, Limits, PowerPreference};

use crate::{
    app::{
        features::{
            self,
            playback::{PlayCommand, Player, Timeline},
        },
        surface::{Gpu, Painter},
    },
    terminal::tell,
};

/// This variable holds how many adapters to pass over, because the window has already failed to start on them.
pub(super) const SKIPPED_ADAPTERS: &str = "DISCPARK_SKIP_ADAPTERS";
/// An adapter that fails within this many frames has never shown the window.
const FRAMES_OF_START: u32 = 5;
/// Bevy makes cube maps, so it cannot start with fewer layers to a texture than this.
const CUBE_FACES: u32 = 6;

/// A fault that the tests ask for in `DISCPARK_GRAPHICS_FAULT`, since a sound driver never has one. Only the first
/// adapter is given it.
#[derive(Clone, Copy, PartialEq)]
enum StagedFault {
    NoDevice,
    LittleMemory,
    /// The device is lost once this many discs are shown.
    LostAt(usize),
}

impl StagedFault {
    fn from_environment() -> Option<Self> {
        match std::env::var("DISCPARK_GRAPHICS_FAULT").ok()?.as_str() {
            "no-device" => Some(Self::NoDevice),
            "little-memory" => Some(Self::LittleMemory),
            other => other.strip_prefix("lost-at-")?.parse().ok().map(Self::LostAt),
        }
    }
}

/// A device on which the shaders have compiled.
pub(super) struct Graphics {
    pub resources: RenderResources,
    pub name: String,
    /// This is the number of the next adapter to try, if there is one.
    pub next: Option<usize>,
    painter: Painter,
    gpu: Gpu,
    fault: Option<StagedFault>,
}

/// What the app tells its launcher about the device. It outlives the app, however that ends.
#[derive(Resource, Clone, Default)]
pub(super) struct DeviceFate(Arc<Mutex<Fate>>);

#[derive(Clone, Default)]
pub(super) struct Fate {
    pub has_started: bool,
    pub failure: Option<String>,
}

impl DeviceFate {
    pub fn get(&self) -> Fate {
        self.0.lock().map(|fate| fate.clone()).unwrap_or_default()
    }

    pub fn change(&self, change: impl FnOnce(&mut Fate)) {
        if let Ok(mut fate) = self.0.lock() {
            change(&mut fate);
        }
    }
}

impl Graphics {
    /// Tries the adapters from the most suitable on. The error says what failed on each.
    pub fn open() -> Result<Self, String> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        // Nothing here draws indirectly, and checking such draws would need compute shaders.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        let instance = wgpu::Instance::new(descriptor);
        let mut adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.sort_by_key(|adapter| Reverse(merit(&adapter.get_info())));

        let skipped = std::env::var(SKIPPED_ADAPTERS).ok().and_then(|count| count.parse().ok()).unwrap_or(0);
        let mut failures = Vec::new();
        for (number, adapter) in adapters.iter().enumerate().skip(skipped) {
            let info = adapter.get_info();
            let name = format!("{} ({:?})", info.name, info.backend);
            let fault = StagedFault::from_environment().filter(|_| number == 0);
            match open_device(adapter, fault) {
                Ok((gpu, painter)) => {
                    failures.iter().for_each(|failure| tell(format_args!("note: {failure}; using {name}")));
                    let resources = RenderResources(
                        gpu.device.clone().into(),
                        RenderQueue(Arc::new(WgpuWrapper::new(gpu.queue.clone()))),
                        RenderAdapterInfo(WgpuWrapper::new(info)),
                        RenderAdapter(Arc::new(WgpuWrapper::new(adapter.clone()))),
                        RenderInstance(Arc::new(WgpuWrapper::new(instance))),
                    );
                    let next = Some(number + 1).filter(|&next| next < adapters.len());
                    return Ok(Self { resources, name, next, painter, gpu, fault });
                }
                Err(cause) => failures.push(format!("the graphics driver for {name} {cause}")),
            }
        }
        Err(if failures.is_empty() {
            "no graphics driver was found: the window needs Vulkan, Metal or DirectX 12. On Debian or Ubuntu, \
             `apt install mesa-vulkan-drivers` gives one that works without a GPU too"
                .into()
        } else {
            failures.join("\n")
        })
    }

    /// Gives the app its painter, and has it report what becomes of the device.
    pub fn install(self, app: &mut App, fate: DeviceFate) {
        app.insert_resource(self.painter)
            .insert_resource(fate)
            .insert_resource(RenderErrorHandler(keep_work_and_close));
        app.add_systems(First, note_start.run_if(|frames: Res<FrameCount>| frames.0 == FRAMES_OF_START));
        if let Some(StagedFault::LostAt(discs)) = self.fault {
            let is_due = move |timeline: Res<Timeline>| timeline.shown() >= discs;
            let lose = move || {
                self.gpu.device.destroy();
                _ = self.gpu.device.poll(wgpu::PollType::wait_indefinitely());
            };
            app.add_systems(First, lose.run_if(is_due));
        }
    }
}

/// Ranks an adapter. The one that `WGPU_ADAPTER_NAME` names comes first, and software last.
fn merit(info: &wgpu::AdapterInfo) -> (bool, u8) {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").ok();
    let is_named = wanted.is_some_and(|name| info.name.to_lowercase().contains(&name.to_lowercase()));
    let by_kind = match info.device_type {
        DeviceType::IntegratedGpu if PowerPreference::from_env() == Some(PowerPreference::LowPower) => 4,
        DeviceType::DiscreteGpu => 3,
        DeviceType::IntegratedGpu => 2,
        DeviceType::VirtualGpu | DeviceType::Other => 1,
        DeviceType::Cpu => 0,
    };
    (is_named, by_kind)
}

/// Opens an adapter's device and compiles the shaders on it. The error completes a sentence about its driver.
fn open_device(adapter: &Adapter, fault: Option<StagedFault>) -> Result<(Gpu, Painter), String> {
    // Only the window's own size may go beyond what WebGL2 promises.
    let mut required_limits = Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
    match fault {
        Some(StagedFault::NoDevice) => required_limits.max_texture_array_layers = u32::MAX,
        Some(StagedFault::LittleMemory) => required_limits.max_texture_array_layers = CUBE_FACES,
        _ => {}
    }
    let request = adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..default() });
    let (device, queue) = block_on(request).map_err(|error| format!("would not start: {error}"))?;
    let gpu = Gpu { device, queue };

    let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
    let scopes = filters.map(|filter| gpu.device.push_error_scope(filter));
    let painter = Painter::new(gpu.clone());
    // Scopes must be closed from the last to the first, and all of them.
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).collect();
    match errors.last() {
        Some(error) => Err(format!("could not set up the shaders: {}", in_one_line(&error.to_string()))),
        None => Ok((gpu, painter)),
    }
}

pub(super) fn in_one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn note_start(fate: Res<DeviceFate>) {
    fate.change(|fate| fate.has_started |= fate.failure.is_none());
}

/// Nothing more can be drawn after an error of the device. Work is kept only at rest, so the run is paused first.
fn keep_work_and_close(error: &RenderError, world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    // After a failure at the very start, the renderer's systems would panic for want of their resources.
    render_world.insert_resource(FallbackErrorHandler(ignore));
    let what = match error.ty {
        ErrorType::DeviceLost => "the device was lost",
        ErrorType::OutOfMemory => "it ran out of memory",
        ErrorType::Validation | ErrorType::Internal => "it refused to draw",
    };
    let cause = in_one_line(&format!("{what}. {}", error.description));
    let fate = world.resource::<DeviceFate>();
    fate.change(|fate| _ = fate.failure.get_or_insert(cause));
    // A window that has not yet shown the last session leaves it as it was, for the next adapter or launch.
    if fate.get().has_started && !world.resource::<Player>().is_catching_up() {
        world.trigger(PlayCommand::Pause);
        world.flush();
        features::settle(world);
    }
    world.write_message(AppExit::error());
    RenderErrorPolicy::StopRendering
}
