//! The terminal that started the program: messages and progress to it, and Ctrl-C from it.

use std::{
    fmt::Display,
    io::{IsTerminal, Write},
    sync::{LazyLock, Mutex, OnceLock, mpsc},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{platform::disk::abandon_writes, progress::Progress};

/// A bar appears when the program has been at work this long, and is then redrawn at this interval.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(80);
const BAR_STEPS: f64 = 1000.0;
/// These are the bar's two layouts. Work that cannot tell how far it has got shows only that it goes on.
const WITH_SHARE: &str = "{spinner} {elapsed:>3} {msg} {wide_bar} {percent}%";
const WITHOUT_SHARE: &str = "{spinner} {elapsed:>3} {msg}";

/// If this is set, the first interrupt calls it instead of ending the process.
static ASK_TO_CLOSE: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// The signal that was answered by asking to close, and when it came.
static DEFERRED: OnceLock<(i32, Instant)> = OnceLock::new();
/// A signal this soon after the first is the same interrupt: `timeout` signals both the process and its group.
const ECHO: Duration = Duration::from_millis(250);

/// Writes a message to stderr. If that is closed, there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// Does some work, with a progress bar if stderr is a terminal and the wait is long.
pub(crate) fn with_bar<T>(work: impl FnOnce(&Progress) -> T) -> T {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let (progress, start) = (&Progress::default(), *START);
    if !std::io::stderr().is_terminal() {
        return work(progress);
    }
    let (working, done) = mpsc::channel::<()>();
    let draw = move || {
        let bar = ProgressBar::new(BAR_STEPS as u64).with_elapsed(start.elapsed());
        while done.recv_timeout(REDRAW) == Err(mpsc::RecvTimeoutError::Timeout) {
            if start.elapsed() > PATIENCE {
                let template = if progress.share() > 0.0 { WITH_SHARE } else { WITHOUT_SHARE };
                bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
                bar.set_message(progress.task());
                bar.set_position((progress.share() * BAR_STEPS) as u64);
            }
        }
        bar.finish_and_clear();
    };
    std::thread::scope(|scope| {
        // If no thread can be started, the work is done without a bar.
        let _ = std::thread::Builder::new().spawn_scoped(scope, draw);
        let _working = working;
        work(progress)
    })
}

/// From now on, Ctrl-C, `kill` and the closing of the terminal remove half-written files before they end the process.
pub(crate) fn watch_interrupts() {
    // Without a handler, an interrupt still ends the process.
    #[cfg(unix)]
    {
        let heeded = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
            let _ = std::thread::Builder::new().spawn(move || signals.forever().for_each(interrupted));
        }
    }
    #[cfg(windows)]
    let _ = ctrlc::set_handler(|| interrupted(2));
}

/// Returns whether the parent has set a signal to be ignored, as `nohup` does, and a shell for a job in the background.
/// The system call that tells has no safe wrapper.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let listed_by_linux = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some((u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1)) & 1 == 1)
    };
    let survived_by_a_child = || {
        let signal_itself = format!("kill -{signal} $$");
        std::process::Command::new("/bin/sh").args(["-c", &signal_itself]).status().is_ok_and(|end| end.success())
    };
    listed_by_linux().unwrap_or_else(survived_by_a_child)
}

/// Lets the first interrupt call `ask`, so that the window or a sweep can end in good order. A second one does not
/// wait.
pub(crate) fn on_first_interrupt(ask: impl FnOnce() + Send + 'static) {
    if let Ok(mut slot) = ASK_TO_CLOSE.lock() {
        *slot = Some(Box::new(ask));
    }
}

/// Returns whether an interrupt is waiting for the work to end.
pub(crate) fn is_interrupted() -> bool {
    DEFERRED.get().is_some()
}

/// Ends the process by the signal that [`on_first_interrupt`] put off, if there was one.
pub(crate) fn obey_deferred_interrupt() {
    if let Some(&(signal, _)) = DEFERRED.get() {
        end(signal);
    }
}

fn interrupted(signal: i32) {
    let ask = ASK_TO_CLOSE.lock().ok().and_then(|mut slot| slot.take());
    match ask {
        Some(ask) => {
            DEFERRED.get_or_init(|| (signal, Instant::now()));
            ask();
        }
        None if DEFERRED.get().is_some_and(|(_, first)| first.elapsed() < ECHO) => {}
        None => end(signal),
    }
}

fn end(signal: i32) {
    abandon_writes(|| {
        // A shell stops a loop only if the program dies of the signal itself.
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    });
}
