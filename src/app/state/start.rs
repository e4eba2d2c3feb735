//! The state that the arguments ask for.

use bevy::prelude::*;

use super::{Desk, MAX_DISCS, Prefs, Run, View, documents::Document};
use crate::{
    cli::WindowArgs,
    error::{Result, bad_input},
    files::Opened,
    lessons::Lesson,
};

pub(in crate::app) struct Start {
    run: Run,
    view: View,
    prefs: Prefs,
    /// A lesson or a sweep to open once the window is up.
    document: Option<Document>,
    notes: Vec<String>,
    screenshot: bool,
}

impl Start {
    pub fn from_args(args: &WindowArgs) -> Result<Self> {
        let (screenshot, settings) = (args.screenshot.is_some(), &args.run);
        let prefs = if screenshot { Prefs::load().passing() } else { Prefs::load() };
        let document = match (&args.lesson, &args.file) {
            (Some(name), _) => Some(Document::Lesson(Lesson::open(name)?)),
            (_, Some(path)) => Some(Document::open(path, settings.size.hints())?),
            _ => None,
        };
        let kept = prefs.kept_work().filter(|_| prefs.resume && document.is_none() && *settings == default());
        let kept = kept.and_then(|path| crate::files::open(&path, default()).ok());
        let edited = kept.is_some();
        let (opened, document) = match (document, kept) {
            (Some(Document::Parking(opened)), _) => (Some(*opened), None),
            (document, kept) => (kept, document),
        };
        let is_new = opened.is_none();
        let Opened { parking, look, shown, mut notes } = settings.start(opened, None)?;
        parking.space().check_radius(parking.radius(), MAX_DISCS)?;
        if edited {
            notes.push("Your hand-made arrangement is back. New seed starts a random run.".into());
        }

        let mut run = Run::new(parking);
        run.seek(shown);
        (run.stop_after, run.pause_at_fine, run.edited) = (settings.stop_after, settings.stop_at_fine, edited);
        let has_stop = settings.stop_after.is_some() || settings.stop_at_fine;
        let stops_at_once = settings.stop_at_fine && run.now().stage() == crate::parking::Stage::Fine;
        if screenshot && (has_stop || !args.paused) && !stops_at_once {
            run.parking()
                .switch()
                .must_end()
                .map_err(|_| bad_input!("with n_coarse 'never' the run has no end to take a screenshot of"))?;
            run.finish();
        } else {
            run.play(is_new && !args.paused && !stops_at_once);
        }
        let mut look = look.unwrap_or_default();
        look.projection = args.projection.unwrap_or(look.projection);
        let mut view = View::new(look);
        view.ignores_pointer = screenshot;
        Ok(Self { run, view, prefs, document, notes, screenshot })
    }

    pub fn install(self, app: &mut App) {
        let Self { run, view, prefs, mut document, notes, screenshot } = self;
        let paused = !run.is_busy();
        app.insert_resource(run).insert_resource(view).insert_resource(prefs).add_systems(
            Startup,
            move |mut desk: Desk| {
                if let Some(document) = document.take() {
                    let is_lesson = matches!(document, Document::Lesson(_));
                    desk.show_document(document);
                    if is_lesson && (screenshot || paused) {
                        desk.run.play(false);
                    }
                }
                if !notes.is_empty() {
                    desk.say(notes.join("; "));
                }
            },
        );
    }
}
