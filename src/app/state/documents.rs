//! Opening, saving and exporting from the window. The work is done on another thread.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use bevy::prelude::{FileDragAndDrop, MessageReader, Resource};

use super::{Desk, MAX_DISCS, Run, job::Job};
use crate::{
    error::{Result, bad_input},
    figure::draw_charts,
    files::{self, Format, Hints, Opened, Picture, sweep::SweepFile},
    lessons::{Lesson, Tab},
    parking::Stage,
};

/// No person closes a native dialog as quickly as one that never opened.
const NO_DIALOG: Duration = Duration::from_millis(700);

pub(in crate::app) enum Document {
    Parking(Box<Opened>),
    Sweep(SweepFile),
    Lesson(Lesson),
}

impl Document {
    pub fn open(path: &Path, hints: Hints) -> Result<Self> {
        if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml")) {
            return Lesson::read(path).map(Self::Lesson);
        }
        let text = files::read_text(path)?;
        let document = if SweepFile::resembles(&text) {
            SweepFile::parse(&text).map(Self::Sweep)
        } else {
            files::parse(text, hints).and_then(|opened| {
                opened.parking.space().check_radius(opened.parking.radius(), MAX_DISCS)?;
                Ok(Self::Parking(Box::new(opened)))
            })
        };
        document.map_err(|error| error.in_file(path))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum Purpose {
    Open,
    Save,
    Export,
    SweepData,
    SweepPlot,
}

impl Purpose {
    /// The formats that it writes, the usual one first.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::Open => &[],
            Self::Save => &[Format::Json],
            Self::Export => &[Format::Png, Format::Svg, Format::Gif, Format::Csv, Format::Xyz],
            Self::SweepData => &[Format::Csv],
            Self::SweepPlot => &[Format::Png, Format::Svg],
        }
    }
}

/// The window's own file dialog, with a typed path.
#[derive(Clone, Debug)]
pub(in crate::app) struct Dialog {
    pub purpose: Purpose,
    pub path: String,
    pub message: Option<String>,
    /// For opening a table that does not say its space and radius.
    pub hints: Option<Hints>,
    /// For pictures.
    pub size: [u32; 2],
    pub title: String,
}

impl Dialog {
    /// The typed path, with `~` expanded and the usual ending added if it has none.
    pub fn target(&self) -> PathBuf {
        let typed = Path::new(self.path.trim().trim_matches(['"', '\'']));
        let home = typed.strip_prefix("~").ok().zip(std::env::home_dir());
        let path = home.map_or_else(|| typed.to_owned(), |(rest, home)| home.join(rest));
        match self.purpose.formats().first() {
            Some(format) if path.extension().is_none() && !path.is_dir() => path.with_extension(format.extension()),
            _ => path,
        }
    }
}

enum Done {
    Browsed(Option<PathBuf>, Duration),
    Opened(Result<Document>),
    Written(Result<()>),
}

#[derive(Resource, Default)]
pub(in crate::app) struct Documents {
    pub dialog: Option<Dialog>,
    /// The request in hand, and whether that is a write.
    job: Job<(Dialog, Done)>,
    writing: bool,
    /// The parking file last opened or saved, with the lineage and the discs shown then.
    file: Option<(PathBuf, u64, usize)>,
}

impl Documents {
    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }

    /// How far a write has got.
    pub fn progress(&self) -> Option<f64> {
        self.job.progress().filter(|_| self.writing)
    }

    pub fn cancel(&mut self) {
        self.job = Job::default();
    }

    /// Lets a write end before the program does.
    pub(super) fn finish_writing(&mut self) {
        if self.writing {
            self.job.finish();
        }
    }

    /// The file that holds exactly what is on show.
    fn saved_as(&self, run: &Run) -> Option<&Path> {
        self.file.as_ref().filter(|file| (file.1, file.2) == (run.lineage(), run.shown())).map(|file| file.0.as_path())
    }

    /// Asks for the path with the system's dialog.
    pub fn browse(&mut self, request: Dialog) {
        self.writing = false;
        self.job = Job::start(move |_| {
            let (start, target) = (Instant::now(), request.target());
            let native = rfd::FileDialog::new();
            let chosen = match request.purpose {
                Purpose::Open => native.set_title("Open a parking, table, sweep or lesson").pick_file(),
                _ => native.set_file_name(target.file_name().unwrap_or_default().to_string_lossy()).save_file(),
            };
            (request, Done::Browsed(chosen, start.elapsed()))
        });
    }
}

impl Desk<'_> {
    fn request(&self, purpose: Purpose) -> Dialog {
        let name = match purpose {
            Purpose::Open => String::new(),
            Purpose::SweepData | Purpose::SweepPlot => "sweep".into(),
            Purpose::Save | Purpose::Export => {
                format!("{}-{}", self.run.parking().space(), self.run.parking().seed()).replace(',', "-")
            }
        };
        let path =
            purpose.formats().first().map_or_else(String::new, |format| format!("{name}.{}", format.extension()));
        let size = (self.view.size * 1000.0 / self.view.size.min_element().max(1.0))
            .to_array()
            .map(|side| side.clamp(16.0, 4000.0) as u32);
        Dialog { purpose, path, message: None, hints: None, size, title: String::new() }
    }

    /// Asks where: with the system's dialog if there is nothing else to choose, and else with our own.
    pub fn ask(&mut self, purpose: Purpose) {
        let request = self.request(purpose);
        if self.documents.is_busy() {
            self.say("A file is still being chosen, read or written.");
        } else if matches!(purpose, Purpose::Open | Purpose::Save | Purpose::SweepData) {
            self.documents.browse(request);
        } else {
            self.documents.dialog = Some(request);
        }
    }

    pub fn open_path(&mut self, path: &Path) {
        self.carry_out(Dialog { path: path.display().to_string(), ..self.request(Purpose::Open) });
    }

    pub fn carry_out(&mut self, request: Dialog) {
        self.documents.finish_writing();
        let (path, purpose, theme) = (request.target(), request.purpose, self.prefs.theme);
        (self.documents.dialog, self.documents.writing) = (None, purpose != Purpose::Open);
        let known_format = move |path: &Path| Format::of(path, purpose.formats());
        self.documents.job = match purpose {
            Purpose::Open => Job::start(move |_| {
                let opened = Document::open(&path, request.hints.unwrap_or_default());
                (request, Done::Opened(opened))
            }),
            Purpose::SweepData | Purpose::SweepPlot => {
                let (file, charts) = (self.lab.results.clone(), self.lab.charts.clone());
                Job::start(move |_| {
                    let outcome = known_format(&path).and_then(|format| match format {
                        Format::Csv => files::write_file(&path, |out| file.write(out)),
                        _ => files::save_drawing(&path, &draw_charts(&charts, theme, request.size[0])),
                    });
                    (request, Done::Written(outcome))
                })
            }
            Purpose::Save | Purpose::Export => {
                self.run.play(false);
                let (whole, shown) = (self.run.parking(), self.run.shown());
                // A saved file keeps the whole timeline; an export is of what is on show.
                let parking = if purpose == Purpose::Save || shown == whole.len() {
                    whole.clone()
                } else {
                    whole.with_discs(whole.discs().take(shown))
                };
                let title = Some(request.title.clone()).filter(|title| !title.is_empty());
                let picture =
                    Picture { look: self.view.look.clone(), theme, size: request.size, shown, title, frames: 100 };
                Job::start(move |line| {
                    let outcome = known_format(&path)
                        .and_then(|_| files::export(&path, &parking, &picture, &mut |done| line.go_on(done)));
                    (request, Done::Written(outcome))
                })
            }
        };
    }

    pub(super) fn show_document(&mut self, document: Document) {
        match document {
            Document::Lesson(lesson) => self.open_lesson(lesson),
            Document::Sweep(file) => {
                self.lab.show(file);
                (self.panels.right, self.panels.tab) = (true, Tab::Experiment);
            }
            Document::Parking(opened) => {
                let Opened { parking, look, shown, notes } = *opened;
                let by_hand =
                    look.is_some() && parking.arrivals().iter().any(|arrival| arrival.stage() == Stage::Given);
                self.show(parking, shown, by_hand, false);
                self.run.play(false);
                match look {
                    Some(look) => self.view.look = look,
                    None => self.view.look.reset(),
                }
                if !notes.is_empty() {
                    self.say(notes.join("; "));
                }
            }
        }
    }

    /// The command line that shows what is on screen, or why there is none.
    pub fn command(&self) -> Result<String> {
        let (parking, shown) = (self.run.parking(), self.run.shown());
        let quoted = |path: &std::path::Path| format!("'{}'", path.display().to_string().replace('\'', r"'\''"));
        let source = match self.documents.saved_as(&self.run) {
            _ if parking.is_plain_run() => {
                let stop = if self.is_complete() { String::new() } else { format!(" --stop-after {shown}") };
                format!(
                    "--space {} --radius {} --seed {} --n-coarse {}{stop}",
                    parking.space(),
                    parking.radius(),
                    parking.seed(),
                    parking.switch()
                )
            }
            Some(path) => quoted(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned())),
            None => {
                return Err(bad_input!(
                    "No seed alone gives these discs, since the run was changed on the way. Save it first, and the command will open that file."
                ));
            }
        };
        Ok(format!("discpark {source} --projection {}", self.view.look.projection))
    }

    fn note_file(&mut self, request: &Dialog) {
        let is_parking_file = Format::of(&request.target(), &[Format::Json]).is_ok();
        if is_parking_file {
            self.documents.file = Some((request.target(), self.run.lineage(), self.run.shown()));
        }
    }
}

pub(super) fn collect(mut desk: Desk, mut drops: MessageReader<FileDragAndDrop>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            desk.open_path(path_buf);
        }
    }
    let Some((mut request, done)) = desk.documents.job.take() else { return };
    let failure = match done {
        Done::Browsed(Some(path), _) => return desk.carry_out(Dialog { path: path.display().to_string(), ..request }),
        Done::Browsed(None, took) if took > NO_DIALOG => return,
        Done::Browsed(None, _) => return desk.documents.dialog = Some(request),
        Done::Opened(Ok(document)) => {
            desk.show_document(document);
            return desk.note_file(&request);
        }
        Done::Written(Ok(())) => {
            desk.note_file(&request);
            return desk.say(format!("Saved {}", request.target().display()));
        }
        Done::Opened(Err(error)) | Done::Written(Err(error)) => error.to_string(),
    };
    // The dialog comes back with the cause, so that the user can put it right.
    if failure.contains("--radius") && request.hints.is_none() {
        let now = desk.run.parking();
        request.hints = Some(Hints { space: Some(now.space()), radius: Some(now.radius()), ..Hints::default() });
        request.message = Some("This table does not say its space and radius. Give them below.".into());
    } else {
        request.message = Some(failure);
    }
    desk.documents.dialog = Some(request);
}
