//! The export dialog's preview is the figure that is written, and the dialog keeps what the user chose.

use resvg::tiny_skia::Pixmap;
use tempfile::tempdir;

use super::Headless;
use crate::{
    app::features::{
        files::{FileCommand, Prompt, Proofs, Purpose, Request},
        notices::Notices,
        playback::PlayCommand,
        setup::StartCommand,
        shaping::ShapeCommand,
        view::ViewCommand,
    },
    figure::{Layer, Print, ScaleBar, Sheet, Theme},
};

impl Headless {
    fn request(&self) -> Request {
        let Prompt::Typing(request) = self.get::<Prompt>() else { panic!("no dialog") };
        request.clone()
    }

    /// Changes the dialog's sheet, and waits for the proof of that.
    fn set_sheet(&mut self, change: impl FnOnce(Sheet) -> Sheet) {
        let request = self.request();
        self.send(FileCommand::Fill(Request { sheet: change(request.sheet), ..request }));
        self.0.update();
        self.until("the proof", |app| !app.get::<Proofs>().is_busy());
    }
}

fn for_print(sheet: Sheet) -> Sheet {
    let print = Some(Print { millimetres: 50.8, dpi: 200.0 });
    Sheet { print, theme: Theme::Paper, crop: true, scale_bar: Some(ScaleBar::default()), ..sheet }
}

#[test]
fn the_preview_has_the_pixels_of_the_file() {
    let folder = tempdir().unwrap();
    let (mut app, path) = (Headless::new(), folder.path().join("a.png"));
    app.run(PlayCommand::Forward);
    app.run_experiment();
    for purpose in [Purpose::Export, Purpose::SweepPlot] {
        app.send(FileCommand::Type(purpose));
        app.0.update();
        app.set_sheet(for_print);
        let pixels = app.get::<Proofs>().latest.as_ref().unwrap().as_ref().unwrap().pixels();
        app.send(FileCommand::Fill(Request { typed: path.display().to_string(), ..app.request() }));
        app.send(FileCommand::Accept);
        app.finish_files();
        let file = Pixmap::load_png(&path).unwrap();
        assert!(file.width() == 400 && file.data() == pixels, "{purpose:?}");
        std::fs::remove_file(&path).unwrap();
    }
}

#[test]
fn the_preview_says_why_there_can_be_no_figure() {
    let mut app = Headless::new();
    app.send(FileCommand::Type(Purpose::Export));
    app.set_sheet(|sheet| Sheet { scale_bar: Some(ScaleBar { length: Some(99.0), unit: String::new() }), ..sheet });
    assert!(matches!(&app.get::<Proofs>().latest, Some(Err(error)) if error.to_string().contains("not 99")));
}

#[test]
fn the_dialog_keeps_the_choices_of_the_user_and_takes_the_rest_from_the_window() {
    let mut app = Headless::new();
    app.send(FileCommand::Type(Purpose::Export));
    app.send(FileCommand::Fill(Request { typed: "a.pdf".into(), ..app.request() }));
    app.set_sheet(for_print);
    let chosen = app.request().sheet;
    app.send(FileCommand::Cancel);
    app.send(ViewCommand::toggle_layer(Layer::Arcs));
    app.send(FileCommand::Type(Purpose::Export));
    let Request { typed, sheet, .. } = app.request();
    assert!(typed == "square-1.pdf" && !sheet.marks.as_ref().unwrap().layers.contains(&Layer::Arcs));
    assert_eq!(Sheet { marks: chosen.marks.clone(), ..sheet }, chosen);
}

#[test]
fn messages_and_the_titles_of_plots_name_a_space_in_words() {
    let mut app = Headless::new();
    app.send(ShapeCommand::Rectangle);
    app.send(StartCommand::Radius("9".into()));
    let notice = &app.get::<Notices>().current().unwrap().text;
    assert!(notice.contains("5 × 2") && !notice.contains(":5"), "{notice}");
    app.run_experiment();
    let charts = &app.get::<crate::app::features::experiments::Experiments>().shown().charts;
    assert!(charts[0].title.contains("5 × 2") && !charts[0].title.contains(':'), "{}", charts[0].title);
}
