//! Random combinations of settings, taken through every way in that needs no window, and round every format.

use std::{fs, path::Path};

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use super::{
    RunSpec, ViewSpec,
    flags::{keys, to_flags},
    from_flags,
};
use crate::{
    Parking, Space,
    checker::Checker,
    figure::{Layer, Look, Panes},
    files::{self, Hints, Sample},
    inspection::Report,
    parking::Placed,
    progress::Progress,
};

const CASES: u64 = 150;

/// One combination of settings. Each is a key with its value as TOML has it, and its flags are written from that.
#[derive(Debug)]
pub(crate) struct Case {
    run: Vec<(&'static str, String)>,
    view: Vec<(&'static str, String)>,
}

impl Case {
    pub fn random(seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let space = *Space::small_samples().collect::<Vec<_>>().choose(rng).unwrap();
        let ratio = rng.random_range(1.5..4.0);
        let radius = space.inradius() / ratio;
        let size = if rng.random() { ("ratio", ratio.to_string()) } else { ("radius", radius.to_string()) };
        let size_ratio = space.size_ratio_at(ratio).filter(|_| seed.is_multiple_of(3));
        let size = size_ratio.map_or(size, |size_ratio| ("size_ratio", size_ratio.to_string()));
        let mut run = vec![("space", format!("'{space}'")), size, ("seed", rng.random_range(0..1000).to_string())];
        // An empty choice leaves the key out.
        let mut pick = |key, choices: &[&str]| {
            let value = *choices.choose(rng).unwrap();
            (!value.is_empty()).then(|| (key, value.to_owned()))
        };
        let mixtures = ["", "'1:1 0.5:2'", "'1 0.5 in-turn'", "'0.6 1 in-turn'", "'0.7 1 0.45 in-turn'", "'0.7'"];
        run.extend([pick("mix", &mixtures), pick("n_coarse", &["'auto'", "0", "30"])].into_iter().flatten());
        let stop = pick("stop_after", &["", "", "", "0", "3", "12"])
            .or_else(|| pick("coverage", &["", "", "'40%'"]))
            .or_else(|| pick("stop_at_fine", &["", "", "true"]));
        run.extend(stop);
        run.extend((seed.is_multiple_of(2) && space.inside().is_ok()).then(|| ("inside", "true".into())));

        let probes = [0.0, 0.2, 1.0, 1.3].map(|scale| (scale * radius).to_string());
        let near_middle = space.units().user_position(space.curvature().polar(0.3, 2.0)).to_array();
        // At a lower ratio the balls are too large, or there are none.
        let last_view = if space.is_sphere() && ratio > 2.2 { "'cluster'" } else { "'both'" };
        let view = [
            pick("view", &["'map'", "'solid'", last_view]),
            pick("colouring", &["'plain'", "'kind'", "'chance'"]),
            pick("projection", &["", "'klein'", "'equal-area'"]),
            pick("show", &["", "['fine-discs']", "['exclusion-circles', 'copies']"]),
            pick("hide", &["", "['copies']", "['arcs', 'tile']"]),
            pick("probe", &["", "", &probes[0], &probes[1], &probes[2], &probes[3]]),
            pick("look_at", &["", &format!("{near_middle:?}")]),
            pick("zoom", &["", "2.5"]),
            pick("heading", &["", "-30"]),
            pick("see_through", &["", "true"]),
            pick("glued", &["", "0.5"]),
            pick("relaxed", &["", "0.5"]),
            pick("traced", &["", "0"]),
            pick("turn", &["", "[20, -10]", "[-170, 90]"]),
            pick("roll", &["", "45"]),
            pick("solid_zoom", &["", "3"]),
            pick("solid_shift", &["", "[0.25, -0.00001]"]),
        ];
        let mut case = Self { run, view: view.into_iter().flatten().collect() };

        let (parking, look) = case.expected();
        let regions = parking.survey_for(parking.len(), look.probe_for(&parking)).into_regions();
        if let Some(selection) =
            pick("select", &["", &regions.last().map_or(String::new(), |last| format!("'{}'", last.kind()))])
        {
            let extras =
                [pick("lift_out", &["", "true"]), pick("frame", &["", "true"]), pick("walker", &["", "[1, 0.5]"])];
            case.view.extend([selection].into_iter().chain(extras.into_iter().flatten()));
        } else if parking.len() > 0 {
            case.view.extend(pick("select_disc", &["", "1"]));
        }
        case
    }

    fn flags(settings: &[(&str, String)]) -> Vec<String> {
        let flag = |(key, value): &(&str, String)| {
            let gap = if ["show", "hide"].contains(key) { "," } else { " " };
            let values = value.replace(['[', ']', '\''], "").replace(", ", gap).replace("true", "");
            format!("--{} {} ", key.replace('_', "-"), values.replace("in-turn", "--in-turn"))
        };
        settings.iter().map(flag).collect::<String>().split_whitespace().map(String::from).collect()
    }

    pub fn run(&self) -> RunSpec {
        from_flags(&Self::flags(&self.run)).unwrap()
    }

    pub fn view(&self) -> ViewSpec {
        from_flags(&Self::flags(&self.view)).unwrap()
    }

    /// Writes the keys of a scene that starts where the flags stop.
    #[cfg(feature = "gui")]
    pub fn scene(&self) -> String {
        let keys = self.run.iter().chain(&self.view).map(|(key, value)| format!("{key} = {value}\n"));
        let end = self.run().stop().unwrap().is_none().then(|| "run_to = 'end'\n".to_owned());
        keys.chain(end).collect()
    }

    /// Makes the discs and the view that the flags give.
    pub fn expected(&self) -> (Parking, Look) {
        let flags = Self::flags(&self.run);
        let parking = crate::park(&flags.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
        let look = self.view().apply(&Look::default(), &parking, parking.len()).unwrap();
        (parking, look)
    }
}

/// Looks are the same if they differ by no more than a change of units and back rounds their numbers.
pub(crate) fn assert_same_look(found: &Look, expected: &Look, context: &str) {
    fn is_same(a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-10,
            (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b)),
            (Value::Object(a), Value::Object(b)) => {
                a.keys().eq(b.keys()) && a.iter().all(|(key, a)| is_same(a, &b[key]))
            }
            _ => a == b,
        }
    }
    // A quaternion and its negative are one turn.
    let mut found = found.clone();
    found.solid.turn *= found.solid.turn.dot(expected.solid.turn).signum();
    let [a, b] = [&found, expected].map(|look| serde_json::to_value(look).unwrap());
    assert!(is_same(&a, &b), "{context}\n   found {a}\nexpected {b}");
}

fn save(path: &Path, parking: &Parking, look: &Look) -> Value {
    let write = |out: &mut dyn std::io::Write| files::write_json(parking, Some((look, 0)), &Progress::default(), out);
    files::write_file(path, write).unwrap();
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_description_gives_back_what_it_describes_as_flags_and_as_keys() {
    for case in (0..CASES).map(Case::random) {
        let (parking, look) = case.expected();
        let (run, view) = (RunSpec::describe(parking.recipe()), ViewSpec::describe(&look, &parking));
        let by_flags: (RunSpec, ViewSpec) =
            (from_flags(&to_flags(&run)).unwrap(), from_flags(&to_flags(&view)).unwrap());
        let by_keys = (
            toml::from_str(&toml::to_string(&run).unwrap()).unwrap(),
            toml::from_str(&toml::to_string(&view).unwrap()).unwrap(),
        );
        for (run, view) in [by_flags, by_keys] {
            let mut again = run.apply(None, usize::MAX).unwrap().parking;
            again.run_until(parking.len(), false).unwrap();
            assert!(again.placed().eq(parking.placed()), "{case:?}");
            assert_same_look(&view.apply(&Look::default(), &again, 0).unwrap(), &look, &format!("{case:?}"));
        }
    }
}

#[test]
fn the_cases_use_every_flag_of_the_view() {
    let cases: Vec<_> = (0..CASES).map(Case::random).collect();
    let is_used = |key: &&String| cases.iter().any(|case| case.view.iter().any(|(used, _)| used == key));
    let keys = keys::<ViewSpec>();
    // Only descriptions of a look give these two.
    assert_eq!(keys.iter().filter(|key| !is_used(key)).collect::<Vec<_>>(), ["reset_view", "select_at"]);
    assert!(cases.iter().any(|case| case.view().view == Some(Panes::Cluster)));
}

#[test]
fn every_format_keeps_the_discs_and_the_checker_agrees_with_every_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let mut complete = 0;
    for case in (0..CASES).map(Case::random) {
        let (parking, look) = case.expected();
        let is_complete = !Checker::new(parking.space()).has_room(&parking);
        complete += u64::from(is_complete);
        assert_eq!(parking.is_complete(), is_complete, "{case:?}");

        let path = folder.path().join("a.json");
        assert_eq!(save(&path, &parking, &look)["complete"], is_complete, "{case:?}");
        let opened = files::open(&path, &Hints::default()).unwrap();
        assert_eq!((opened.look.as_ref(), opened.parking.recipe()), (Some(&look), parking.recipe()), "{case:?}");
        assert!(opened.parking.discs().eq(parking.discs()), "{case:?}");
        assert_eq!(
            (opened.parking.turn_ends(), opened.parking.is_complete()),
            (parking.turn_ends(), is_complete),
            "{case:?}"
        );
        let sample = Sample::read(&path, &Hints::default(), &Progress::default()).unwrap();
        assert_eq!(
            Report::of(&sample, Some(look.probe_for(&parking)), &Progress::default()).complete,
            is_complete,
            "{case:?}"
        );

        for name in ["a.xyz", "a.csv"].into_iter().filter(|_| parking.len() > 0) {
            let (path, space, radius) =
                (folder.path().join(name), parking.space().to_string(), parking.radius().to_string());
            parking.save(&path).unwrap();
            let flags = ["--space", &space, "--radius", &radius];
            let again = Parking::open_with(&path, &flags[..if parking.is_mixed() { 2 } else { 4 }]).unwrap();
            let is_same = |(a, b): (Placed, Placed)| a.radius == b.radius && a.centre.abs_diff_eq(b.centre, 1e-12);
            assert!(
                again.len() == parking.len() && again.placed().zip(parking.placed()).all(is_same),
                "{name} {case:?}"
            );
            assert_eq!(again.is_complete(), !Checker::new(again.space()).has_room(&again), "{name} {case:?}");
        }
    }
    assert!((CASES / 5..CASES * 4 / 5).contains(&complete), "{complete} cases are complete");
}

#[test]
fn a_run_that_goes_on_from_a_file_with_any_sizes_ends_complete() {
    let folder = tempfile::tempdir().unwrap();
    for (case, next) in (0..CASES).map(|seed| (Case::random(seed), Case::random(seed + CASES).run())) {
        let (parking, look) = case.expected();
        let path = folder.path().join("a.json");
        save(&path, &parking, &look);
        let next = RunSpec { mix: next.mix, n_coarse: next.n_coarse, ..RunSpec::default() };
        let mut later = next.apply(Some(files::open(&path, &Hints::default()).unwrap()), usize::MAX).unwrap().parking;
        later.finish();
        let checker = Checker::new(later.space());
        assert!(!checker.has_room(&later) && checker.least_gap(&later) > -1e-9, "{case:?} then {next:?}");
        assert!(later.discs().take(parking.len()).eq(parking.discs()), "{case:?} then {next:?}");
    }
}

#[test]
fn a_saved_view_that_is_partly_unknown_keeps_its_discs_and_the_rest_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    let view = r#"{"layers": ["discs", "stars"], "panes": "hologram", "zoom": 0, "projection": "klein", "glow": 1}"#;
    let keys = r#""format": "discpark", "version": 1, "space": "square", "radius": 0.4, "centres": [[0, 0]]"#;
    fs::write(&path, format!("{{{keys}, \"view\": {view}}}")).unwrap();
    let opened = files::open(&path, &Hints::default()).unwrap();
    let projection = "klein".parse().unwrap();
    assert_eq!(opened.look, Some(Look { layers: [Layer::Discs].into(), projection, ..Look::default() }));
    assert!(
        opened.notes.iter().zip(["stars", "hologram", "zoom"]).filter(|(note, cause)| note.contains(cause)).count()
            == 3
    );
}
