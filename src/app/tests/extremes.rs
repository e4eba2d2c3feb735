//! The fewest and the most discs, beside the random run and in the plots.

use super::Headless;
use crate::{
    Space,
    app::features::{
        experiments::{Design, ExperimentCommand, Experiments, Scope},
        extremes::{Extremes, ShowEnding},
        history::HistoryCommand,
        playback::PlayCommand,
        setup::StartCommand,
    },
    figure::{Plotting, SeriesStyle},
    lessons::Ending,
    parking::Switch,
};

impl Headless {
    fn show(&mut self, ending: Ending) -> (Ending, usize) {
        self.send(ShowEnding(ending));
        self.until("the extreme", |app| !app.get::<Extremes>().is_awaited());
        self.ending()
    }

    fn ending(&self) -> (Ending, usize) {
        (self.get::<Extremes>().on_show(self.timeline()), self.timeline().shown())
    }
}

#[test]
fn the_extremes_take_the_place_of_a_run_and_give_it_back() {
    let mut app = Headless::new();
    app.send(StartCommand::Space(Space::SPHERE));
    app.send(StartCommand::SizeRatio("1".into()));
    app.run(PlayCommand::Finish);
    app.run(PlayCommand::Seek(3));
    let random = app.timeline().centres().to_vec();

    assert_eq!(
        [Ending::Most, Ending::Fewest].map(|ending| app.show(ending)),
        [(Ending::Most, 12), (Ending::Fewest, 6)]
    );
    assert!(app.timeline().is_complete() && app.timeline().parking().switch() == Switch::PAPER);
    app.send(HistoryCommand::Undo);
    assert_eq!(app.ending(), (Ending::Most, 12));
    assert_eq!(app.show(Ending::Random), (Ending::Random, 3));
    assert_eq!(app.timeline().centres(), random);
}

#[test]
fn an_extreme_is_not_shown_for_other_discs_than_it_was_asked_for() {
    let mut app = Headless::new();
    app.send(StartCommand::Ratio("3".into()));
    app.send(ShowEnding(Ending::Most));
    app.send(StartCommand::NewSeed);
    app.until("a rest", |app| !app.get::<Extremes>().is_busy());
    assert_eq!(app.ending(), (Ending::Random, 0));

    app.send(StartCommand::Ratio("5".into()));
    app.send(ShowEnding(Ending::Most));
    app.send(StartCommand::Mix { mixture: "1 0.5".parse().unwrap(), mid_drag: false });
    app.until("a rest", |app| !app.get::<Extremes>().is_busy());
    assert_eq!([app.ending(), app.show(Ending::Fewest)], [(Ending::Random, 0); 2]);
}

#[test]
fn an_experiment_gets_its_staircases_unless_bounds_are_hidden() {
    let mut app = Headless::new();
    let staircases = |app: &mut Headless, command| {
        app.send(command);
        app.until("the plot", |app| !app.get::<Experiments>().is_busy());
        let series = app.get::<Experiments>().shown().charts.iter().flat_map(|chart| &chart.series);
        series.filter(|series| series.style == SeriesStyle::Stairs).count()
    };
    app.send(ExperimentCommand::Design(Design { scope: Scope::ThisSpace, samples: 20, ratios: [1.0, 2.5], steps: 9 }));
    assert_eq!(staircases(&mut app, ExperimentCommand::Run), 2);
    assert_eq!(
        staircases(&mut app, ExperimentCommand::Plot(Plotting { hides_bounds: true, ..Plotting::default() })),
        0
    );
}
