//! One scene of a lesson, and setting it up.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Action, Goal, Pace, Prose, Thing, claims::Claims};
use crate::{
    Parking, RegionKind, Space,
    error::{Error, Result, bad_input},
    experiment::{Plan, log_spaced, search},
    figure::{Colouring, Layer, Look, PlotKind, Plotting, SizeAxis, solid::Cluster},
    files::{SpaceHint, admit_discs},
    geometry::Point,
    maths,
    parking::{Arrival, Placed, Recipe, Stage, Stop, Switch},
    spec::{Coordinates, Number, RunSpec, Seed, ViewSpec},
    text::{Typed, parse_whole},
};

const USUAL_SPACE: Space = Space::SQUARE;
const USUAL_RATIO: f64 = 8.0;
pub(super) const USUAL_SEED: u64 = 1;
/// A scene may play at these rates, in moves a second.
pub(super) const SPEEDS: RangeInclusive<f64> = 0.1..=1e6;
/// A scene is set up between two frames, so it is kept small.
pub(super) const MAX_SCENE_DISCS: usize = 20_000;
const MAX_SEARCH_STEPS: u32 = 20_000;
/// At most this many seeds are tried for a scene of an earlier version, and they may park `MAX_DISCS_RESEEDING` discs
/// in all.
const MAX_SEEDS: u64 = 1000;
const MAX_DISCS_RESEEDING: f64 = 50_000.0;

/// How far one step goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Grain {
    #[default]
    Disc,
    Attempt,
    Step,
}

/// A page of the right-hand panel.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Deserialize,
    Serialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::EnumIter,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Tab {
    #[default]
    Steps,
    Regions,
    Plots,
    Experiment,
    Extremes,
}

/// One of the ways in which a surface can end up full, at one radius.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::EnumIter)]
pub(crate) enum Ending {
    Fewest,
    Random,
    Most,
}

/// An experiment to run while the scene is shown.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Statistics {
    /// Without spaces or ratios, the experiment takes the scene's own.
    spaces: Vec<Space>,
    /// The ratios are given as the least, the greatest, and how many there are in all.
    ratios: Option<(f64, f64, u32)>,
    samples: Option<u64>,
    plot: PlotKind,
    axis: SizeAxis,
    /// Unless this is false, the plot has its bounds.
    bounds: Option<bool>,
    /// If this is true, the experiment parks on spheres of every dimension instead.
    pub hypersphere: bool,
}

impl Statistics {
    pub fn plotting(&self) -> Plotting {
        Plotting { kind: self.plot, axis: self.axis, hides_bounds: self.bounds == Some(false) }
    }
}

/// Words in the picture, at a point, as the file has them.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TypedLabel {
    #[serde(default)]
    text: String,
    at: Coordinates,
    to: Option<Coordinates>,
    #[serde(alias = "center")]
    centre: Option<Coordinates>,
}

impl TypedLabel {
    pub fn on(&self, space: Space) -> Result<Label> {
        let [to, centre] = [&self.to, &self.centre].map(|at| at.as_ref().map(|at| at.near(space)).transpose());
        Ok(Label { text: self.text.clone(), at: self.at.near(space)?, to: to?, centre: centre? })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Label {
    pub text: String,
    pub at: Point,
    /// A line runs from `at` to this point, and a circle about `centre` runs through `at`.
    pub to: Option<Point>,
    pub centre: Option<Point>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scene {
    /// The scene was read from this version of the lesson format.
    #[serde(skip)]
    pub(super) version: u64,
    /// The keys of the run and of the view stand among the scene's own, and are read apart from them.
    #[serde(skip)]
    run: RunSpec,
    #[serde(skip)]
    view: ViewSpec,
    #[serde(default)]
    pub title: String,
    pub text: String,
    #[serde(rename = "try")]
    pub task: Option<String>,
    /// These commands perform the try, after which the claims in `then` hold.
    #[serde(default)]
    pub show_me: Vec<Action>,
    #[serde(default)]
    #[cfg_attr(
        not(all(test, feature = "gui")),
        expect(dead_code, reason = "performing takes seconds, so only tests check it")
    )]
    pub then: Claims,
    /// A student's own try has worked once it has reached each of these in turn.
    #[serde(default)]
    pub done: Vec<Goal>,
    /// A question for the class. The scene stands still until its answer is revealed.
    pub ask: Option<String>,
    #[serde(default)]
    pub choices: Vec<String>,
    /// This choice is the right one. It is counted from 1.
    right: Option<usize>,
    pub answer: Option<String>,
    #[serde(default, rename = "label")]
    labels: Vec<TypedLabel>,
    #[serde(default, alias = "centers")]
    centres: Vec<Coordinates>,
    /// Each of the centres has its radius here. Without any, all have the scene's.
    #[serde(default)]
    radii: Vec<Number>,
    /// The centres came from these stages, so many from each in turn. Without any, all were placed by hand.
    #[serde(default)]
    stages: Vec<(Stage, usize)>,
    /// The scene starts at this number of discs, at `fine` or at `end`.
    run_to: Option<Typed>,
    /// The seeds are searched for a run with this kind of region.
    find: Option<RegionKind>,
    #[serde(default)]
    pub play: bool,
    /// The scene plays this many moves a second, or else one a frame.
    pub speed: Option<f64>,
    #[serde(default)]
    pub grain: Grain,
    #[serde(default)]
    pub pause_at_fine: bool,
    pub panel: Option<Tab>,
    pub statistics: Option<Statistics>,
    #[serde(default)]
    pub(super) expect: Claims,
}

/// What is wrong with a scene, and the keys that it may lie with.
#[derive(Debug)]
pub(crate) struct Fault {
    pub keys: &'static [&'static str],
    pub error: Error,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        fault.error
    }
}

fn at(keys: &'static [&'static str]) -> impl Fn(Error) -> Fault {
    move |error| Fault { keys, error }
}

impl Scene {
    /// Takes the scene's run and view, and fills in what a lesson does differently from the flags.
    pub(super) fn describe_with(&mut self, mut run: RunSpec, mut view: ViewSpec, version: u64) {
        run.space.get_or_insert(SpaceHint::Given(if run.size_ratio.is_some() { Space::SPHERE } else { USUAL_SPACE }));
        run.seed.get_or_insert(Seed(USUAL_SEED));
        if run.sizes_given() == 0 {
            run.ratio.get_or_insert(Number(USUAL_RATIO));
        }
        view.colouring.get_or_insert(if version > 1 { Colouring::Plain } else { Colouring::Kind });
        view.lift_out &= view.select.is_some() || view.select_at.is_some();
        (self.run, self.view, self.version) = (run, view, version);
        if self.implies_targets() {
            self.view.show.push(Layer::FineDiscs);
        }
    }

    /// Says whether the scene shows targets without asking for them. Before version 3 a selected region came with its
    /// target or its pieces, and the words may rely on those.
    pub(super) fn implies_targets(&self) -> bool {
        let ViewSpec { select, select_at, lift_out, .. } = &self.view;
        self.version < 3 && (select.is_some() || select_at.is_some()) && !lift_out
    }

    /// Says whether the scene's words are tied to every counter, plot and line of the legend that they need. Before
    /// version 3 all of those were on show, and the words may rely on any.
    pub fn ties_all_it_uses(&self) -> bool {
        self.version >= 3
    }

    /// Lists what the words are tied to, each thing once. While the question is open, the later words do not count.
    pub fn things(&self, is_asking: bool) -> Vec<Thing> {
        let later = [&self.answer, &self.task].into_iter().flatten().filter(|_| !is_asking);
        let mut things = Vec::new();
        for text in std::iter::once(&self.text).chain(&self.ask).chain(later) {
            for tie in self.prose(text).ties() {
                if !things.contains(&tie.thing) {
                    things.push(tie.thing);
                }
            }
        }
        things
    }

    pub fn is_about_pointing(&self) -> bool {
        self.show_me.iter().any(|action| matches!(action, Action::PointAt(_)))
            || self.done.iter().any(Goal::is_about_pointing)
    }

    pub fn space(&self) -> Space {
        let space = if let Some(SpaceHint::Given(space)) = self.run.space { space } else { USUAL_SPACE };
        space.inside_if(self.run.inside).unwrap_or(space)
    }

    /// Returns the `n_coarse` that the scene starts with.
    pub fn switch(&self) -> Switch {
        self.run.n_coarse.unwrap_or(Switch::PAPER)
    }

    /// Returns the right one of the choices, counted from 0, if the scene names one.
    pub fn right(&self) -> Option<usize> {
        self.right?.checked_sub(1)
    }

    pub fn pace(&self) -> Pace {
        Pace { grain: self.grain, speed: self.speed, pause_at_fine: self.pause_at_fine }
    }

    pub(super) fn seed(&self) -> u64 {
        self.run.seed.map_or(USUAL_SEED, |seed| seed.0)
    }

    pub(super) fn set_seed(&mut self, seed: u64) {
        self.run.seed = Some(Seed(seed));
    }

    pub fn labels(&self) -> Result<Vec<Label>> {
        self.labels.iter().map(|label| label.on(self.space())).collect()
    }

    /// Reads one of the scene's texts, with the words that it ties to things.
    pub fn prose(&self, text: &str) -> Prose {
        Prose::parse(text.trim(), self.version).unwrap_or_else(|_| Prose::plain(text.trim()))
    }

    fn check_ties(&self, text: Option<&String>) -> Result<()> {
        let prose = Prose::parse(text.map_or("", String::as_str), self.version)?;
        let is_loose = |thing| matches!(thing, Some(Thing::Label(label)) if label >= self.labels.len());
        match prose.spans().into_iter().find(|&(_, thing)| is_loose(thing)) {
            Some((words, _)) => Err(bad_input!("'{words}' is tied to a label that the scene does not have")),
            None => Ok(()),
        }
    }

    fn empty_parking(&self) -> Result<Parking, Fault> {
        let start = |run: &RunSpec| run.set_up(None, MAX_SCENE_DISCS).map(|opened| opened.parking);
        start(&self.run).map_err(|error| {
            let is_fault_of_mixture = start(&RunSpec { mix: None, ..self.run.clone() }).is_ok();
            at(if is_fault_of_mixture { &["mix"] } else { &["radius", "ratio", "size_ratio", "discs", "space"] })(error)
        })
    }

    fn stop(&self) -> Result<Option<Stop>> {
        let run_to = self.run_to.as_ref().map(Typed::text);
        match (run_to.as_deref(), self.run.stop()?) {
            (None, stop) => Ok(stop),
            (Some(_), Some(_)) => Err(bad_input!("give run_to or a stop, not both")),
            (Some("fine"), _) => Ok(Some(Stop::FineStage)),
            (Some("end"), _) => Ok(Some(Stop::End)),
            (Some(count), _) => match parse_whole(count) {
                Ok(count) => Ok(Some(Stop::Discs(count))),
                Err(error) => Err(bad_input!("run_to is a number of discs, \"fine\" or \"end\"; {error}")),
            },
        }
    }

    /// Lists the stage that each of the centres came from.
    fn stage_of_each(&self) -> Result<Vec<Stage>> {
        let count = self.centres.len();
        let listed = self.stages.iter().flat_map(|&(stage, discs)| std::iter::repeat_n(stage, discs));
        match listed.take(count + 1).collect::<Vec<_>>() {
            _ if self.stages.is_empty() => Ok(vec![Stage::Given; count]),
            stages if stages.len() == count => Ok(stages),
            _ => Err(bad_input!("the counts in stages must add up to the number of centres, which is {count}")),
        }
    }

    /// Puts the discs that the scene lists on an empty surface.
    fn place_discs(&self, parking: &mut Parking) -> Result<(), Fault> {
        const KEYS: &[&str] = &["centres", "centers", "radii"];
        let (space, count) = (parking.space(), self.centres.len());
        let radii = match self.radii.len() {
            0 => vec![parking.radius(); count],
            listed if listed == count => self.radii.iter().map(|radius| radius.0).collect(),
            listed => return Err(at(&["radii"])(bad_input!("there are {listed} radii for {count} centres"))),
        };
        let stages = self.stage_of_each().map_err(at(&["stages"]))?;
        let points: Vec<_> =
            self.centres.iter().map(|centre| centre.on(space)).collect::<Result<_>>().map_err(at(KEYS))?;
        let centres = admit_discs(&points, space, &radii).map_err(at(KEYS))?;
        let placed = |((centre, radius), stage)| Placed { centre, radius, arrival: Arrival::new(stage, 0.0, 0) };
        parking.give(centres.into_iter().zip(radii).zip(stages).map(placed));
        Ok(())
    }

    /// Makes the parking that the scene first shows.
    pub fn parking(&self) -> Result<Parking, Fault> {
        let mut parking = self.empty_parking()?;
        let recipe @ Recipe { space, .. } = parking.recipe();
        self.place_discs(&mut parking)?;

        if let Some(kind) = self.find {
            let mut work = 0.0;
            let per_step = recipe.expected_discs().min(200.0);
            let go_on = |_| {
                work += per_step;
                work < 200.0 * f64::from(MAX_SEARCH_STEPS) && kind.impossible_on(space).is_none()
            };
            let found = search::with_region(parking, kind, go_on);
            return found
                .ok_or_else(|| at(&["find"])(bad_input!("no {} was found at this space and radius", kind.noun())));
        }
        let outcome = self.stop().and_then(|stop| stop.map_or(Ok(()), |stop| parking.run_to(stop)));
        outcome.map(|()| parking).map_err(at(&["run_to", "stop_after", "coverage", "stop_at_fine"]))
    }

    /// Returns the tab to show beside the picture, if there is one.
    pub fn tab(&self) -> Option<Tab> {
        let tab_of = |thing| if let Thing::Readout(readout) = thing { readout.tab() } else { None };
        let tied = || self.things(false).into_iter().find_map(tab_of);
        self.panel.or(self.statistics.as_ref().map(|_| Tab::Experiment)).or_else(tied)
    }

    /// Makes the look in which the scene first shows its parking.
    pub fn look(&self, parking: &Parking) -> Result<Look, Fault> {
        const RANGED: &[&str] = &[
            "look_at",
            "zoom",
            "heading",
            "glued",
            "relaxed",
            "traced",
            "turn",
            "probe",
            "solid_zoom",
            "solid_shift",
            "select_at",
            "walker",
        ];
        let (settings, selection) = self.view.split();
        let look = settings.apply(&Look::default(), parking, parking.len()).map_err(at(RANGED))?;
        Cluster::check(&look, parking).map_err(at(&["view"]))?;
        selection.apply(&look, parking, parking.len()).map_err(at(&["select", "frame"]))
    }

    pub fn plan(&self, statistics: &Statistics) -> Result<Plan> {
        let Recipe { space, radius, mixture, seed, .. } = self.empty_parking()?.recipe();
        let spaces = if statistics.spaces.is_empty() { &[space][..] } else { &statistics.spaces };
        let ratios = match statistics.ratios {
            Some((from, to, count)) if from >= 1.0 && to > from && count >= 2 => {
                log_spaced(maths::ln(from), maths::ln(to), maths::ln(to / from) / f64::from(count - 1))?
            }
            Some(_) => return Err(bad_input!("ratios is [from, to, how many], with 1 <= from < to and at least two")),
            None => vec![space.inradius() / radius],
        };
        statistics.axis.check(spaces.iter().flat_map(|&space| ratios.iter().map(move |&ratio| (space, ratio))))?;
        Plan::new(spaces, &ratios, statistics.samples.unwrap_or(10_000), seed, Switch::Auto)?.with_mixture(mixture)
    }

    /// Says whether the scene is of an earlier version, and so was written for an engine whose seeds gave other discs.
    pub(super) fn has_old_seed(&self) -> bool {
        self.version < 3
    }

    /// Checks the scene. If it has an old seed that no longer bears its claims out, it takes the next that does. If it
    /// is too large to try them all, it opens as it is.
    pub(super) fn check_or_reseed(&mut self) -> Result<(), Fault> {
        let is_about_discs = |fault: &Fault| ["select", "expect"].iter().any(|key| fault.keys.contains(key));
        let fault = match self.check() {
            Err(fault) if self.has_old_seed() && is_about_discs(&fault) => fault,
            outcome => return outcome,
        };
        let (own, mut work) = (self.seed(), 0.0);
        let discs = self.parking()?.recipe().expected_discs();
        for later in 1..=MAX_SEEDS {
            work += discs;
            if work > MAX_DISCS_RESEEDING && self.run_to.is_some() {
                self.set_seed(own);
                return Ok(());
            }
            self.set_seed(own.wrapping_add(later));
            if work <= MAX_DISCS_RESEEDING && self.check().is_ok() {
                return Ok(());
            }
        }
        Err(fault)
    }

    /// Sets the scene up, and checks its claims but for those about statistics.
    pub(super) fn check(&self) -> Result<(), Fault> {
        let parking = self.parking()?;
        let look = self.look(&parking)?;
        self.labels().map_err(at(&["label"]))?;
        self.check_ties(Some(&self.text)).map_err(at(&["text"]))?;
        self.check_ties(self.task.as_ref()).map_err(at(&["try"]))?;
        self.check_ties(self.ask.as_ref()).map_err(at(&["ask"]))?;
        self.check_ties(self.answer.as_ref()).map_err(at(&["answer"]))?;
        if self.ask.is_none() && (self.answer.is_some() || !self.choices.is_empty()) {
            return Err(at(&["answer", "choices"])(bad_input!("an answer or choices need a question: add ask")));
        }
        if self.right.is_some_and(|right| !(1..=self.choices.len()).contains(&right)) {
            let count = self.choices.len();
            return Err(at(&["right"])(bad_input!(
                "right is the number of one of the {count} choices, counted from 1"
            )));
        }
        if !self.done.is_empty() && self.task.is_none() && self.show_me.is_empty() {
            return Err(at(&["done"])(bad_input!("done tells when a try has worked, so it needs one: add try")));
        }
        self.done.iter().try_for_each(|goal| goal.check(&parking, &look)).map_err(at(&["done"]))?;
        if self.speed.is_some_and(|speed| !SPEEDS.contains(&speed)) {
            return Err(at(&["speed"])(bad_input!("the speed is from 0.1 to a million steps a second")));
        }
        if let Some(statistics) = &self.statistics {
            self.plan(statistics).map_err(at(&["statistics"]))?;
        }

        self.expect.check(&parking, look.probe_for(&parking)).map_err(at(&["expect"]))
    }
}
