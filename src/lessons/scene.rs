//! One scene of a lesson, and setting it up.

use serde::Deserialize;

use super::{Action, Span, Thing, action::Coordinates, claims::Claims, prose};
use crate::{
    Parking, RegionKind, Space,
    error::{Error, Result, bad_input},
    experiment::{Plan, log_ratios, search},
    figure::{Colouring, Layer, Look, Panes, PlotKind, solid::SolidLook},
    files::admit_points,
    geometry::{Point, Projection},
    parking::{Mixture, Recipe, Switch},
    text::Typed,
};

/// A scene is set up between two frames, so it is kept small.
const MAX_DISCS: usize = 20_000;
const MAX_SEARCH_STEPS: u32 = 20_000;
/// The most seeds that are tried for an old scene, and the most discs that they may park in all.
const MAX_SEEDS: u64 = 1000;
const MAX_DISCS_RESEEDING: f64 = 50_000.0;

/// How far one step goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Grain {
    #[default]
    Disc,
    Attempt,
    Step,
}

impl Grain {
    pub fn noun(self) -> &'static str {
        ["disc", "attempt", "step"][self as usize]
    }
}

/// A page of the right-hand panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Tab {
    #[default]
    Steps,
    Regions,
    Plots,
    Experiment,
}

impl Tab {
    pub const ALL: [Self; 4] = [Self::Steps, Self::Regions, Self::Plots, Self::Experiment];

    pub fn title(self) -> &'static str {
        ["Steps", "Regions", "Plots", "Experiment"][self as usize]
    }
}

/// An experiment to run while the scene is shown.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Statistics {
    /// By default the scene's own space and ratio.
    spaces: Vec<Space>,
    /// The least and greatest ratio, and how many ratios in all.
    ratios: Option<(f64, f64, u32)>,
    samples: Option<u64>,
    pub plot: Option<PlotKind>,
    /// Whether the plot of the mean has the minimum and the maximum too.
    pub bounds: Option<bool>,
    /// Parks on spheres of every dimension instead.
    pub hypersphere: bool,
}

/// Words in the picture, at a point, as the file has them.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct TypedLabel {
    #[serde(default)]
    text: String,
    at: Vec<Typed>,
    to: Option<Vec<Typed>>,
    #[serde(alias = "center")]
    centre: Option<Vec<Typed>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    pub text: String,
    pub at: Point,
    /// The other end of a line from there, and the centre of a circle through there.
    pub to: Option<Point>,
    pub centre: Option<Point>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scene {
    /// That of its lesson's format.
    #[serde(skip)]
    pub(super) version: u64,
    #[serde(default)]
    pub title: String,
    pub text: String,
    #[serde(rename = "try")]
    pub task: Option<String>,
    /// The commands that perform the try, and what then holds.
    #[serde(default)]
    pub show_me: Vec<Action>,
    #[serde(default)]
    #[cfg_attr(
        not(all(test, feature = "gui")),
        expect(dead_code, reason = "performing takes seconds, so only tests check it")
    )]
    pub then: Claims,
    /// A question for the class. The scene stands still until its answer is revealed.
    pub ask: Option<String>,
    #[serde(default)]
    pub choices: Vec<String>,
    pub answer: Option<String>,
    #[serde(default, rename = "label")]
    labels: Vec<TypedLabel>,
    #[serde(default = "default_space")]
    pub space: Space,
    radius: Option<Typed>,
    ratio: Option<Typed>,
    #[serde(default)]
    mix: Mixture,
    /// The radius of the disc for which free space is shown.
    probe: Option<Typed>,
    seed: Option<u64>,
    n_coarse: Option<Typed>,
    #[serde(default, alias = "centers")]
    centres: Vec<Vec<Typed>>,
    /// A number of discs, `fine` or `end`.
    run_to: Option<Typed>,
    /// Search the seeds for a run with this kind of region.
    find: Option<RegionKind>,
    #[serde(default)]
    pub play: bool,
    /// Steps a second; by default one a frame.
    pub speed: Option<f64>,
    #[serde(default)]
    pub grain: Grain,
    #[serde(default)]
    pub pause_at_fine: bool,
    #[serde(default)]
    view: Panes,
    /// Of the solid: degrees to the right and down, the share by which it is glued up, and whether it is see-through.
    turn: Option<[f64; 2]>,
    glued: Option<f64>,
    #[serde(default)]
    see_through: bool,
    #[serde(default)]
    projection: Projection,
    #[serde(default)]
    show: Vec<Layer>,
    #[serde(default)]
    hide: Vec<Layer>,
    colouring: Option<Colouring>,
    /// The point in the middle of the picture.
    look_at: Option<Vec<Typed>>,
    zoom: Option<f64>,
    /// Select the largest region of this kind.
    pub select: Option<RegionKind>,
    #[serde(default)]
    lift_out: bool,
    pub panel: Option<Tab>,
    pub statistics: Option<Statistics>,
    #[serde(default)]
    pub(super) expect: Claims,
}

fn coordinates(typed: &[Typed]) -> Result<Coordinates> {
    typed.iter().map(Typed::number).collect::<Result<_>>().map(Coordinates)
}

fn default_space() -> Space {
    Space::SQUARE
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
    fn radius(&self) -> Result<f64> {
        let radius = match (&self.radius, &self.ratio) {
            (Some(_), Some(_)) => return Err(bad_input!("give the radius or the ratio, not both")),
            (Some(radius), None) => radius.number()?,
            (None, ratio) => self.space.radius_at(ratio.as_ref().map_or(Ok(8.0), Typed::number)?)?,
        };
        self.space.check_radius(radius, MAX_DISCS)
    }

    pub fn switch(&self) -> Result<Switch> {
        self.n_coarse.as_ref().map_or(Ok(Switch::PAPER), |typed| typed.text().parse())
    }

    fn point(&self, typed: &[Typed]) -> Result<Point> {
        coordinates(typed)?.near(self.space)
    }

    pub fn labels(&self) -> Result<Vec<Label>> {
        let point = |typed: &[Typed]| self.point(typed);
        let label = |label: &TypedLabel| {
            let [to, centre] = [&label.to, &label.centre].map(|typed| typed.as_deref().map(point).transpose());
            Ok(Label { text: label.text.clone(), at: point(&label.at)?, to: to?, centre: centre? })
        };
        self.labels.iter().map(label).collect()
    }

    /// One of its texts, with the words that are tied to things set apart. Version 1 has none.
    pub fn spans<'a>(&self, text: &'a str) -> Vec<Span<'a>> {
        prose::spans(text.trim()).ok().filter(|_| self.version > 1).unwrap_or_else(|| vec![(text.trim(), None)])
    }

    fn check_ties(&self, text: Option<&String>) -> Result<()> {
        let spans = text.filter(|_| self.version > 1).map_or(Ok(Vec::new()), |text| prose::spans(text))?;
        match spans.iter().find(|span| matches!(span.1, Some(Thing::Label(label)) if label >= self.labels.len())) {
            Some((words, _)) => Err(bad_input!("'{words}' is tied to a label that the scene does not have")),
            None => Ok(()),
        }
    }

    /// The parking as the scene first shows it.
    pub fn parking(&self) -> Result<Parking, Fault> {
        let radius = self.radius().map_err(at(&["radius", "ratio"]))?;
        let switch = self.switch().map_err(at(&["n_coarse"]))?;
        let recipe = Recipe { space: self.space, radius, mixture: self.mix, seed: self.seed.unwrap_or(1), switch };
        let mut parking = recipe.within(MAX_DISCS).and_then(Recipe::start).map_err(at(&["mix"]))?;
        let points = self.centres.iter().map(|centre| coordinates(centre)?.on(self.space)).collect::<Result<Vec<_>>>();
        let centres =
            points.and_then(|points| admit_points(&points, self.space, radius)).map_err(at(&["centres", "centers"]))?;
        parking.give_centres(centres);
        if let Some(kind) = self.find {
            let mut work = 0.0;
            let per_step = recipe.expected_discs().min(200.0);
            let go_on = |_| {
                work += per_step;
                work < 200.0 * f64::from(MAX_SEARCH_STEPS) && kind.impossible_on(self.space).is_none()
            };
            let found = search::with_region(parking, kind, go_on);
            return found
                .ok_or_else(|| at(&["find"])(bad_input!("no {} was found at this space and radius", kind.noun())));
        }
        let outcome = match self.run_to.as_ref().map(Typed::text).as_deref() {
            None => Ok(()),
            Some("fine") => parking.run_until(usize::MAX, true),
            Some("end") => parking.run_until(usize::MAX, false),
            Some(count) => {
                let count = count
                    .parse()
                    .map_err(|_| bad_input!("run_to is a number of discs, \"fine\" or \"end\", not '{count}'"));
                count.and_then(|count| parking.run_until(count, false))
            }
        };
        outcome.map(|()| parking).map_err(at(&["run_to"]))
    }

    /// The tab to show beside the picture, if any.
    pub fn tab(&self) -> Option<Tab> {
        self.panel.or(self.statistics.as_ref().map(|_| Tab::Experiment))
    }

    pub fn look(&self) -> Result<Look> {
        let colouring = self.colouring.unwrap_or(if self.version > 1 { Colouring::Plain } else { Colouring::Kind });
        let mut look = Look { projection: self.projection, colouring, ..Look::default() };
        look.show_and_hide(&self.show, &self.hide);
        look.centre = self.look_at.as_ref().map_or(Ok(Point::Z), |centre| self.point(centre))?.to_array();
        look.probe = self.probe.as_ref().map(|probe| Ok::<_, Error>(probe.number()? / self.radius()?)).transpose()?;
        look.zoom = self.zoom.unwrap_or(1.0);
        look.panes = self.view;
        look.solid.turn = self.turn.map_or(look.solid.turn, |[right, down]| SolidLook::turn_by(right, down));
        look.solid.glued = self.glued.unwrap_or(1.0);
        look.solid.see_through = self.see_through;
        look.lifted = self.lift_out && self.select.is_some();
        look.checked()
    }

    pub fn plan(&self, statistics: &Statistics) -> Result<Plan> {
        let spaces = if statistics.spaces.is_empty() { &[self.space][..] } else { &statistics.spaces };
        let ratios = match statistics.ratios {
            Some((from, to, count)) if from >= 1.0 && to > from && count >= 2 => {
                log_ratios(from.ln(), to.ln(), (to / from).ln() / f64::from(count - 1))?
            }
            Some(_) => return Err(bad_input!("ratios is [from, to, how many], with 1 <= from < to and at least two")),
            None => vec![self.space.inradius() / self.radius()?],
        };
        Plan::new(spaces, &ratios, statistics.samples.unwrap_or(10_000), self.seed.unwrap_or(1), Switch::Auto)?
            .with_mixture(self.mix)
    }

    /// A version 1 scene was written for an engine whose seeds gave other discs. If its own seed no longer bears its claims
    /// out, it takes the next that does. If it is too large to try them all, it opens as it is.
    pub(super) fn check_or_reseed(&mut self) -> Result<(), Fault> {
        let is_about_discs = |fault: &Fault| ["select", "expect"].iter().any(|key| fault.keys.contains(key));
        let fault = match self.check() {
            Err(fault) if self.version == 1 && is_about_discs(&fault) => fault,
            outcome => return outcome,
        };
        let (own, mut work) = (self.seed.unwrap_or(1), 0.0);
        let discs = self.parking()?.recipe().expected_discs();
        for later in 1..=MAX_SEEDS {
            work += discs;
            if work > MAX_DISCS_RESEEDING && self.run_to.is_some() {
                self.seed = Some(own);
                return Ok(());
            }
            self.seed = Some(own.wrapping_add(later));
            if work <= MAX_DISCS_RESEEDING && self.check().is_ok() {
                return Ok(());
            }
        }
        Err(fault)
    }

    /// Sets the scene up, and checks its claims but for those about statistics.
    fn check(&self) -> Result<(), Fault> {
        let parking = self.parking()?;
        let probe = self.look().map_err(at(&["look_at", "zoom", "glued", "turn", "probe"]))?.probe_for(&parking);
        self.labels().map_err(at(&["label"]))?;
        self.check_ties(Some(&self.text)).map_err(at(&["text"]))?;
        self.check_ties(self.task.as_ref()).map_err(at(&["try"]))?;
        self.check_ties(self.ask.as_ref()).map_err(at(&["ask"]))?;
        self.check_ties(self.answer.as_ref()).map_err(at(&["answer"]))?;
        if self.ask.is_none() && (self.answer.is_some() || !self.choices.is_empty()) {
            return Err(at(&["answer", "choices"])(bad_input!("an answer or choices need a question: add ask")));
        }
        if self.speed.is_some_and(|speed| !(0.1..=1e6).contains(&speed)) {
            return Err(at(&["speed"])(bad_input!("the speed is from 0.1 to a million steps a second")));
        }
        if let Some(statistics) = &self.statistics {
            self.plan(statistics).map_err(at(&["statistics", "[scene.statistics"]))?;
        }
        if let Some(kind) = self.select.filter(|&kind| parking.survey_for(parking.len(), probe).largest(kind).is_none())
        {
            return Err(at(&["select"])(bad_input!("the scene has no {} to select", kind.noun())));
        }
        self.expect.check(&parking, probe).map_err(at(&["expect", "[scene.expect"]))
    }
}
