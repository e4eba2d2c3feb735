//! Turns the arguments into the state that the window starts in.

use std::path::Path;

use super::arguments::WindowArgs;
use crate::{
    app::{self, Document, Options, Start, console, is_link},
    error::{Result, bad_input},
    lessons::Lesson,
    terminal::with_bar,
};

pub(super) fn open(args: &WindowArgs) -> Result<()> {
    if args.screenshot.is_some() {
        return open_here(args);
    }
    let is_file_or_link = |path: &Path| path.is_file() || is_link(&path.to_string_lossy());
    // A mistyped subcommand is taken for a file, and its error belongs in the terminal.
    if args.file.as_deref().is_none_or(is_file_or_link) && console::hand_over_window() {
        return Ok(());
    }
    open_here(args).inspect_err(console::show_if_unseen)
}

fn open_here(args: &WindowArgs) -> Result<()> {
    let document = match (&args.lesson, &args.file) {
        (Some(name), _) => Some(Document::Lesson(Lesson::open_unchecked(name)?)),
        (_, Some(path)) if is_link(&path.to_string_lossy()) && !path.exists() => {
            Some(with_bar(|_| Document::in_link(&path.to_string_lossy()))?)
        }
        (_, Some(path)) => {
            Some(with_bar(|progress| Document::open(path, Some(&args.table.hints(&args.run)?), progress))?)
        }
        _ => None,
    };
    let document = document.map(|document| with_bar(|progress| document.checked(progress))).transpose()?;
    if !matches!(document, Some(Document::Parking(..))) {
        args.table.check_unused()?;
    }
    let mut start = Start::new(&args.run, &args.view, document)?;
    start.may_welcome = std::env::args_os().len() <= 1;
    start.paused = args.paused;
    start.theme = args.theme;
    start.hurry = args.screenshot.is_some() && (args.run.stop()?.is_some() || !args.paused);
    if start.hurry && start.opened.parking.switch().must_end().is_err() {
        return Err(bad_input!("with n_coarse 'never' the run has no end to take a screenshot of"));
    }
    app::run(start, Options { size: args.window_size, screenshot: args.screenshot.clone() })
}
