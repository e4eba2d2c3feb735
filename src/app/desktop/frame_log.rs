//! Prints two lines for each frame if `DISCPARK_FRAME_LOG` is set. The frame benchmark and the tests read them.

use std::time::{Duration, Instant};

use bevy::{prelude::*, time::TimeSystems};

use crate::{
    app::{features::playback::Timeline, pace::Activity, surface::Painter},
    terminal::tell,
};

pub(super) fn plugin(app: &mut App) {
    if std::env::var_os("DISCPARK_FRAME_LOG").is_some() {
        app.add_systems(First, (log_frame, start_work).chain().after(TimeSystems)).add_systems(Last, log_work);
    }
}

/// Prints the last frame's length in milliseconds, its number of discs, and the scale of its picture or a dash if that was
/// not painted again.
fn log_frame(time: Res<Time<Real>>, timeline: Res<Timeline>, painter: Res<Painter>) {
    let scale = painter.latest_scale().map_or("-".into(), |scale| format!("{scale:.3}"));
    tell(format_args!("frame {:.3} {} {scale}", time.delta_secs_f64() * 1e3, timeline.shown()));
}

/// The frame's work began when the main thread had run for `processor`, and at the time `wall`.
#[derive(Resource)]
struct WorkStart {
    processor: Duration,
    wall: Instant,
}

/// This system takes the whole world, as [`log_work`] does, so that Bevy runs it on the main thread.
fn start_work(world: &mut World) {
    world.insert_resource(WorkStart { processor: processor_time(), wall: Instant::now() });
}

/// Prints the milliseconds for which this frame has held the main thread before it is drawn, in processor time and by
/// the clock, and whether more work is in hand.
fn log_work(world: &mut World) {
    let Some(start) = world.remove_resource::<WorkStart>() else { return };
    let times = [start.wall.elapsed(), processor_time().saturating_sub(start.processor)];
    let [wall, processor] = times.map(|time| time.as_secs_f64() * 1e3);
    let is_busy = world.run_system_cached(|activity: Activity| activity.is_moving() || activity.is_working());
    tell(format_args!("work {processor:.3} {wall:.3} {}", if is_busy.unwrap_or(false) { "busy" } else { "done" }));
}

/// Returns how long this thread has run. Only Linux tells that, so elsewhere it is zero.
fn processor_time() -> Duration {
    // The kernel brings the figure up to date when the thread sleeps.
    std::thread::sleep(Duration::from_nanos(1));
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    Duration::from_nanos(figures.split(' ').next().and_then(|first| first.parse().ok()).unwrap_or(0))
}
