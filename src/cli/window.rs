//! Turns the arguments into the state that the window starts in.

use super::{arguments::WindowArgs, run_arguments::RunArgs};
use crate::{
    app::{self, Document, MAX_WINDOW_DISCS, Options, Start},
    error::{Result, bad_input},
    lessons::Lesson,
    terminal::with_bar,
};

pub(super) fn open(args: &WindowArgs) -> Result<()> {
    let start = start(args)?;
    app::run(start, Options { size: args.window_size, screenshot: args.screenshot.clone() })
}

fn start(args: &WindowArgs) -> Result<Start> {
    let run = &args.run;
    let document = match (&args.lesson, &args.file) {
        (Some(name), _) => Some(Document::Lesson(Lesson::open(name)?)),
        (_, Some(path)) => Some(with_bar(|progress| Document::open(path, Some(&run.size.hints()?), progress))?),
        _ => None,
    };
    let may_resume = document.is_none() && *run == RunArgs::default();
    let (given, file, document) = match document {
        Some(Document::Parking(opened, path)) => (Some(*opened), Some(path), None),
        other => (None, None, other),
    };
    let opened = run.start(given, None)?;
    opened.parking.recipe().within(MAX_WINDOW_DISCS)?;

    let stop_after = run.stop(&opened.parking)?;
    let has_stop = stop_after.is_some() || run.stop_at_fine;
    let hurry = args.screenshot.is_some() && (has_stop || !args.paused);
    if hurry && opened.parking.switch().must_end().is_err() {
        return Err(bad_input!("with n_coarse 'never' the run has no end to take a screenshot of"));
    }
    let view = args.view.clone();
    view.check(opened.look.as_ref(), opened.parking.space())?;
    let radius = opened.parking.radius();
    Ok(Start {
        opened,
        file,
        may_resume,
        may_welcome: std::env::args_os().len() <= 1,
        is_view_given: view.projection.is_some() || view.view.is_some(),
        document,
        set_view: Box::new(move |look| view.apply(look, radius)),
        select: args.view.select,
        stop_after,
        stop_at_fine: run.stop_at_fine,
        paused: args.paused,
        hurry,
    })
}
