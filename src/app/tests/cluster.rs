//! The cluster view, and what the window shows when a parking has no cluster.

use super::Headless;
use crate::{
    Space,
    app::features::{notices::Notices, setup::StartCommand, view::ViewCommand},
    figure::Panes,
    spec::from_flags,
};

impl Headless {
    fn with_cluster(space: &str) -> Self {
        let run = from_flags(&["--space", space, "--ratio", "4", "--seed", "1"]).unwrap();
        Self::with_flags(&run, &from_flags(&["--view", "cluster"]).unwrap(), None, None)
    }

    fn assert_fell_back(&self, panes: Panes, cause: &str) {
        let notice = self.get::<Notices>().current().map(|notice| notice.text.as_str());
        assert!(self.look().panes == panes && notice.is_some_and(|text| text.contains(cause)), "{notice:?}");
    }
}

#[test]
fn a_radius_that_has_no_cluster_gives_the_globe_and_the_cause() {
    let mut app = Headless::with_cluster("sphere");
    app.send(StartCommand::Ratio("9".into()));
    assert_eq!(app.look().panes, Panes::Cluster);
    for (ratio, cause) in [("2", "no ball"), ("2.1", "100 times"), ("500", "40,000 balls")] {
        app.send(StartCommand::Ratio("4".into()));
        app.send(ViewCommand::panes(Panes::Cluster));
        app.send(StartCommand::Ratio(ratio.into()));
        app.assert_fell_back(Panes::Solid, cause);
    }
}

#[test]
fn another_space_comes_in_its_own_view_and_the_sphere_keeps_its_cluster() {
    let mut app = Headless::with_cluster("sphere");
    app.send(StartCommand::Space(Space::SQUARE));
    assert_eq!(app.look().panes, Panes::Map);
    app.send(StartCommand::Space(Space::SPHERE));
    assert_eq!(app.look().panes, Panes::Cluster);
    Headless::with_cluster("octagon").assert_fell_back(Panes::Map, "needs a sphere");
}
