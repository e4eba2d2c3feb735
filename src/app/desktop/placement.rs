//! Fits the window to its monitor, and remembers its size and place.

use bevy::{
    diagnostic::FrameCount,
    ecs::system::NonSendMarker,
    prelude::*,
    window::{Monitor, PrimaryMonitor, WindowMode, WindowResized},
    winit::WINIT_WINDOWS,
};

use crate::app::features::settings::{Settings, SettingsCommand, WindowPlacement};

/// A first window has this size. All sizes here are in logical points.
pub(super) const USUAL_SIZE: [u32; 2] = [1280, 720];
const LEAST_SIZE: Vec2 = Vec2::new(320.0, 240.0);
/// This much of a monitor is left for a title bar, borders and a task bar, whose sizes winit does not tell.
const DECORATIONS: Vec2 = Vec2::new(16.0, 90.0);

pub(super) fn plugin(app: &mut App) {
    let free = resource_exists::<FreePlacement>;
    app.add_systems(Startup, place.run_if(free)).add_systems(Update, remember.run_if(free));
    app.add_systems(Update, maximise.run_if(resource_exists::<MaximiseWhenShown>));
}

/// This resource exists if no argument has fixed the window's size. The window then starts hidden, and is shown once it
/// is placed.
#[derive(Resource)]
pub(super) struct FreePlacement;

/// A monitor covers `area`, in pixels of the desktop, and has `scale` pixels to a point.
#[derive(Clone, Copy)]
struct MonitorArea {
    area: Rect,
    scale: f32,
}

impl MonitorArea {
    fn of(monitor: &Monitor) -> Self {
        let corner = monitor.physical_position.as_vec2();
        let area = Rect::from_corners(corner, corner + monitor.physical_size().as_vec2());
        Self { area, scale: monitor.scale_factor as f32 }
    }
}

/// Fits the last placement, or else the usual one, to the monitor that it was on. If that monitor is gone, the first
/// one serves.
fn fit(last: Option<WindowPlacement>, screens: &[MonitorArea]) -> Option<WindowPlacement> {
    let usual = WindowPlacement { size: USUAL_SIZE.map(|side| side as f32), corner: None, maximised: false };
    let wanted = last.filter(|last| Vec2::from(last.size).is_finite()).unwrap_or(usual);
    let corner = wanted.corner.map(|corner| IVec2::from(corner).as_vec2());
    let is_home = |screen: &&MonitorArea| corner.is_some_and(|corner| screen.area.contains(corner + DECORATIONS));
    let home = screens.iter().find(is_home);
    let screen = home.or(screens.first())?;

    let room = (screen.area.size() / screen.scale - DECORATIONS).max(LEAST_SIZE);
    let size = Vec2::from(wanted.size).clamp(LEAST_SIZE, room);
    let farthest = screen.area.max - (size + DECORATIONS) * screen.scale;
    let corner = corner.filter(|_| home.is_some()).map(|corner| corner.min(farthest).max(screen.area.min));
    // Only the window manager knows how much room there really is, and a maximised window gets all of it.
    let maximised = wanted.maximised || (last.is_none() && size != Vec2::from(wanted.size));
    Some(WindowPlacement { size: size.into(), corner: corner.map(|corner| corner.as_ivec2().into()), maximised })
}

fn place(
    mut window: Single<&mut Window>,
    monitors: Query<(&Monitor, Has<PrimaryMonitor>)>,
    settings: Res<Settings>,
    mut commands: Commands,
) {
    let mut monitors: Vec<_> = monitors.iter().collect();
    monitors.sort_by_key(|&(_, is_primary)| !is_primary);
    let screens: Vec<_> = monitors.into_iter().map(|(monitor, _)| MonitorArea::of(monitor)).collect();
    if let Some(WindowPlacement { size: [width, height], corner, maximised }) = fit(settings.window, &screens) {
        window.resolution.set(width, height);
        if let Some(corner) = corner {
            window.position = WindowPosition::At(corner.into());
        }
        if maximised {
            commands.insert_resource(MaximiseWhenShown);
        }
    }
    window.visible = true;
}

/// X11 ignores a request to maximise a hidden window, and the window is hidden until the end of the first frame.
#[derive(Resource)]
struct MaximiseWhenShown;

fn maximise(mut window: Single<&mut Window>, frame: Res<FrameCount>, mut commands: Commands) {
    if frame.0 > 0 {
        window.set_maximized(true);
        commands.remove_resource::<MaximiseWhenShown>();
    }
}

fn remember(
    window: Single<&Window>,
    settings: Res<Settings>,
    mut moved: MessageReader<WindowMoved>,
    mut resized: MessageReader<WindowResized>,
    mut commands: Commands,
    _main_thread: NonSendMarker,
) {
    if moved.read().count() + resized.read().count() == 0 || window.mode != WindowMode::Windowed {
        return;
    }
    let now = WINIT_WINDOWS.with_borrow(|all| {
        let real =
            all.windows.values().find(|real| real.is_minimized() != Some(true) && real.fullscreen().is_none())?;
        let corner = real.outer_position().ok().map(Into::into);
        Some(WindowPlacement { size: window.size().into(), corner, maximised: real.is_maximized() })
    });
    let Some(now) = now else { return };
    // A maximised window goes back to the size that it had.
    let kept =
        settings.window.filter(|_| now.maximised).map_or(now, |last| WindowPlacement { maximised: true, ..last });
    commands.trigger(SettingsCommand::NotePlacement(kept));
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAPTOP: MonitorArea =
        MonitorArea { area: Rect { min: Vec2::ZERO, max: Vec2::new(1920.0, 1080.0) }, scale: 1.5 };
    const BESIDE: MonitorArea =
        MonitorArea { area: Rect { min: Vec2::new(1920.0, 0.0), max: Vec2::new(4480.0, 1440.0) }, scale: 1.0 };

    #[test]
    fn a_first_window_fits_its_monitor() {
        assert_eq!(
            fit(None, &[LAPTOP]),
            Some(WindowPlacement { size: [1264.0, 630.0], corner: None, maximised: true })
        );
        assert_eq!(
            fit(None, &[BESIDE]),
            Some(WindowPlacement { size: [1280.0, 720.0], corner: None, maximised: false })
        );
    }

    #[test]
    fn a_window_comes_back_where_it_was_unless_that_monitor_is_gone() {
        let last = WindowPlacement { size: [1600.0, 1000.0], corner: Some([2000, 100]), maximised: false };
        assert_eq!(fit(Some(last), &[LAPTOP, BESIDE]), Some(last));
        assert_eq!(fit(Some(last), &[LAPTOP]), Some(WindowPlacement { size: [1264.0, 630.0], corner: None, ..last }));
        let hanging_off = WindowPlacement { corner: Some([4000, 1200]), ..last };
        assert_eq!(fit(Some(hanging_off), &[LAPTOP, BESIDE]).unwrap().corner, Some([2864, 350]));
    }
}
