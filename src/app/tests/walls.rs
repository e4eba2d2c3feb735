//! Walls that stop rims, and comparing the discs on show with random parkings.

use super::Headless;
use crate::{
    Likeness,
    app::features::{
        comparing::{CompareCommand, Comparer},
        editing::EditCommand,
        playback::PlayCommand,
        setup::StartCommand,
        shaping::ShapeCommand,
    },
    geometry::Point,
    space::Gluing,
};

#[test]
fn walls_go_on_stopping_rims_when_the_shape_changes_and_keep_out_a_disc_by_hand() {
    let mut app = Headless::new();
    app.send(ShapeCommand::Rectangle);
    app.send(ShapeCommand::ToggleInside);
    app.send(ShapeCommand::Glue(Gluing::Cylinder));
    app.send(ShapeCommand::Size("4x2".into()));
    app.send(StartCommand::Radius("0.25".into()));
    app.send(PlayCommand::Pause);
    assert_eq!(app.timeline().parking().space().to_string(), "cylinder:4x2:inside");
    app.send(PlayCommand::Seek(0));
    for (y, discs) in [(0.8, 0), (0.75, 1)] {
        app.send(EditCommand::Park(Point::new(0.0, y, 1.0)));
        assert_eq!(app.timeline().shown(), discs);
    }
}

#[test]
fn a_comparison_is_of_the_discs_on_show_and_goes_with_them() {
    let mut app = Headless::new();
    app.run(PlayCommand::Finish);
    app.send(CompareCommand::Noise("0.001".into()));
    for (discs, verdict) in [(app.timeline().shown(), Likeness::CouldBeComplete), (20, Likeness::CouldBeUnfinished)] {
        app.run(PlayCommand::Seek(discs));
        app.0.update();
        assert!(app.get::<Comparer>().outcome.is_none());
        app.send(CompareCommand::Run);
        app.until("the comparison", |app| app.get::<Comparer>().outcome.is_some());
        assert_eq!(app.get::<Comparer>().outcome.as_ref().unwrap().0.verdict, verdict);
    }
    assert_eq!(app.get::<Comparer>().noise(app.timeline()).deviation(), 0.001);
}
