//! Turns the discs and the view on show into the keys of a scene.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::DraftScene;
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    figure::{Colouring, Layer, Look},
    geometry::{Curvature, Point},
    lessons::{
        Action, Grain, Label, OnShow, Pace, Scene, Thing,
        claims::Claims,
        look_alike,
        on_show::ROUNDING,
        scene::{MAX_SCENE_DISCS, SPEEDS, USUAL_SEED},
    },
    parking::{Stage, Switch},
    spec::{self, Number, RunSpec, ViewSpec},
    text::{exact, grouped, significant},
};

/// Beside the keys of a run, these say which discs a scene has.
const DISC_KEYS: [&str; 6] = ["centres", "centers", "radii", "stages", "run_to", "find"];
const PACE_KEYS: [&str; 3] = ["grain", "speed", "pause_at_fine"];
/// These claims take too long to check, or cannot be checked on discs alone.
const UNCHECKED_CLAIMS: [&str; 10] =
    ["always", "share", "dip", "densest_first", "alike", "selected", "walker", "glued", "changed", "fits"];
/// A ratio is written in place of the radius if it has no more digits than this.
const RATIO_DIGITS: usize = 6;
const SPEED_DIGITS: usize = 3;
/// A label's place is written to this many decimals of the part of the tile that is in sight.
const LABEL_DECIMALS: f64 = 4.0;

impl DraftScene {
    /// Makes a scene of what is on show, with no words yet.
    pub fn of(now: &OnShow) -> Result<Self> {
        let keys = disc_keys(now)?.into_iter().chain(view_keys(now)?).chain(pace_keys(now.pace));
        Ok(Self { keys: Arc::new(keys.collect()), ..Self::default() })
    }

    /// Gives the scene the discs and the view on show. Keys that still say the right thing stay as they were written.
    /// Other discs take with them what relied on the old ones: claims, the recorded try, and ties to discs that are gone.
    pub fn take_picture(&mut self, now: &OnShow) -> Result<()> {
        let scene = self.scene()?;
        let old = scene.parking().and_then(|parking| Ok((scene.look(&parking)?, parking))).ok();
        let old_centres: Vec<_> = old.iter().flat_map(|(_, old)| old.placed()).map(|disc| disc.centre).collect();
        let old_look = old.filter(|(_, parking)| now.has_discs_of(parking)).map(|(look, _)| look);
        let mut keys = Table::clone(&self.keys);
        let mut replace = |names: &[String], new: Table| {
            keys.retain(|key, _| !names.iter().any(|name| name == key));
            keys.extend(new);
        };
        if old_look.is_none() {
            replace(&[spec::keys::<RunSpec>(), DISC_KEYS.map(String::from).into()].concat(), disc_keys(now)?);
        }
        let is_new_view = !old_look.as_ref().is_some_and(|look| look_alike(look, now.look));
        if is_new_view {
            replace(&spec::keys::<ViewSpec>(), view_keys(now)?);
        }
        if !scene.pace().is_like(now.pace) {
            replace(&PACE_KEYS.map(String::from), pace_keys(now.pace));
        }

        let mut new = Self { keys: keys.into(), ..self.clone() };
        let claimed = |look: &Look| (look.probe_for(now.parking), look.selected, look.solid.glued);
        if old_look.as_ref().is_none_or(|look| claimed(look) != claimed(now.look)) {
            new.drop_claims_of_try();
            new.drop_false_claims(old_look.is_some())?;
        }
        if old_look.is_none() {
            new.forget_old_discs(now, scene.space(), &old_centres);
        } else if is_new_view
            && self
                .actions()
                .any(|action| matches!(action, Action::View(_) | Action::Probe(_) | Action::Glue | Action::LiftOut))
        {
            // A try that changes the view was recorded from the old one, and might now undo itself.
            new.forget_try();
        }
        *self = new;
        Ok(())
    }

    pub(super) fn forget_try(&mut self) {
        self.show_me.clear();
        self.done.clear();
        self.drop_claims_of_try();
    }

    fn forget_old_discs(&mut self, now: &OnShow, old_space: Space, old_centres: &[Point]) {
        self.forget_try();
        if now.parking.space() != old_space {
            self.labels.clear();
        }
        let labels = self.labels.len();
        let follow = |thing| match thing {
            Thing::Disc(disc) => disc_now(disc, old_centres, now).map(Thing::Disc),
            Thing::Label(label) if label >= labels => None,
            _ => Some(thing),
        };
        self.all_prose().for_each(|prose| prose.retie(follow));
    }

    pub(super) fn drop_claims_of_try(&mut self) {
        if self.keys.contains_key("then") {
            Arc::make_mut(&mut self.keys).remove("then");
        }
    }

    /// Keeps those of the scene's claims that are true of it. Those that cannot be checked here stay only if its discs
    /// are the ones that they were made for.
    fn drop_false_claims(&mut self, has_same_discs: bool) -> Result<()> {
        let Some(Value::Table(mut claims)) = Arc::make_mut(&mut self.keys).remove("expect") else { return Ok(()) };
        let scene = self.scene()?;
        let parking = scene.parking()?;
        let probe = scene.look(&parking)?.probe_for(&parking);
        claims.retain(|key, value| {
            let alone = || Claims::deserialize(Table::from_iter([(key.to_owned(), value.clone())]));
            match UNCHECKED_CLAIMS.contains(&key) {
                true => has_same_discs,
                false => alone().is_ok_and(|claim| claim.check(&parking, probe).is_ok()),
            }
        });
        if !claims.is_empty() {
            Arc::make_mut(&mut self.keys).insert("expect".into(), claims.into());
        }
        Ok(())
    }

    pub(super) fn show_targets(&mut self) {
        let targets = Value::from(Thing::Layer(Layer::FineDiscs).to_string());
        let shown = Arc::make_mut(&mut self.keys).entry("show").or_insert(Value::Array(Vec::new()));
        if let Some(layers) = shown.as_array_mut().filter(|layers| !layers.contains(&targets)) {
            layers.push(targets);
        }
    }

    /// Writes out what an earlier version left unsaid: the seed that the scene was found to need, and the usual
    /// colouring of version 1.
    pub(super) fn leave_earlier_version(&mut self, scene: &Scene) {
        let keys = Arc::make_mut(&mut self.keys);
        if scene.version == 1 {
            keys.entry("colouring").or_insert("kind".into());
        }
        if scene.seed() != USUAL_SEED {
            keys.insert("seed".into(), whole_or_text(&scene.seed().to_string()));
        }
        // A scene whose discs lack its region stays as it is, and the preview then says what is wrong with it.
        let mut truthful = self.clone();
        if truthful.drop_false_claims(true).is_ok() {
            *self = truthful;
        }
    }
}

/// Finds one of a scene's old discs among those on show. If a disc in a new place has its number, it has moved there.
fn disc_now(disc: usize, old_centres: &[Point], now: &OnShow) -> Option<usize> {
    let centre = *old_centres.get(disc)?;
    let centres = &now.parking.points()[..now.shown];
    let is_new = |place: &Point| old_centres.iter().all(|old| !old.abs_diff_eq(*place, ROUNDING));
    let in_place = centres.iter().position(|place| place.abs_diff_eq(centre, ROUNDING));
    in_place.or(centres.get(disc).is_some_and(is_new).then_some(disc))
}

/// Makes the keys of a description, but for those that say nothing.
pub(super) fn keys_of<Spec: Serialize + Default>(spec: &Spec) -> Result<Table> {
    let [keys, blank] =
        [spec, &Spec::default()].map(|spec| Table::try_from(spec).map_err(|error| bad_input!("{error}")));
    let blank = blank?;
    Ok(keys?.into_iter().filter(|(key, value)| blank.get(key) != Some(value)).collect())
}

fn whole_or_text(text: &str) -> Value {
    text.parse().map_or_else(|_| text.into(), Value::Integer)
}

fn run_keys(parking: &Parking) -> Result<Table> {
    let mut run = RunSpec::describe(parking.recipe());
    let ratio = significant(parking.ratio(), RATIO_DIGITS).parse().unwrap_or(0.0);
    if parking.space().radius_at(ratio).is_ok_and(|radius| radius == parking.radius()) {
        run.radius = None;
        run.ratio = Some(Number(ratio));
    }
    run.seed.take_if(|seed| seed.0 == USUAL_SEED);
    run.n_coarse.take_if(|switch| *switch == Switch::PAPER);
    let mut keys = keys_of(&run)?;
    for key in ["seed", "n_coarse"] {
        if let Some(value) = keys.get_mut(key) {
            *value = whole_or_text(value.as_str().unwrap_or_default());
        }
    }
    Ok(keys)
}

/// Describes the discs on show in the shortest way that is found to give them back: by their seed as far as that can,
/// and otherwise one by one.
fn disc_keys(now: &OnShow) -> Result<Table> {
    let OnShow { parking, shown, .. } = *now;
    if shown > MAX_SCENE_DISCS || parking.recipe().within(MAX_SCENE_DISCS).is_err() {
        let most = grouped(MAX_SCENE_DISCS);
        return Err(bad_input!("A scene has room for {most} discs at most. Make the discs larger, and try again."));
    }
    let keys_for = |listed: usize, run_to: Option<Value>| -> Result<Option<Table>> {
        let mut keys = run_keys(parking)?;
        keys.extend(listed_discs(parking, listed));
        keys.extend(run_to.map(|stop| ("run_to".to_owned(), stop)));
        let scene = DraftScene { keys: Arc::new(keys.clone()), ..DraftScene::default() }.scene()?;
        Ok(now.has_discs_of(&scene.parking()?).then_some(keys))
    };

    // The seed gives the later discs only if the run was not changed on the way, and began where a scene's does.
    let given = (0..shown).take_while(|&disc| parking.leg_of(disc).is_none()).count();
    let is_seeded = parking.leg_of(usize::MAX) == Some(0)
        && parking.arrivals()[..given].iter().all(|arrival| arrival.attempts() == 0);
    let is_at_switch = now.stage == Stage::Fine
        && shown == parking.len()
        && parking.arrivals().iter().all(|arrival| arrival.stage() != Stage::Fine);
    let stops = [
        (now.is_complete && shown > given).then(|| "end".into()),
        (is_at_switch && !now.is_complete).then(|| "fine".into()),
        (shown > given).then_some(Value::Integer(shown as i64)),
    ];
    let mut stops = stops.into_iter().flatten().filter(|_| is_seeded);
    match stops.find_map(|stop| keys_for(given, Some(stop)).ok().flatten()) {
        Some(keys) => Ok(keys),
        None => keys_for(shown, None)
            .and_then(|keys| keys.ok_or_else(|| bad_input!("they do not come back the same from a file")))
            .map_err(|error| bad_input!("These discs cannot be a scene: {error}.")),
    }
}

/// Lists the first discs of a parking, with their radii and stages where those are not the usual ones.
fn listed_discs(parking: &Parking, count: usize) -> Table {
    let mut keys = Table::new();
    let mut put = |key: &str, is_needed: bool, items: Vec<Value>| {
        keys.extend(is_needed.then(|| (key.to_owned(), items.into())));
    };
    let centre = |disc| coordinates(parking.centre(disc).to_array(), parking.space()).into();
    put("centres", count > 0, (0..count).map(centre).collect());

    let radii = || (0..count).map(|disc| parking.radius_of(disc));
    put("radii", radii().any(|radius| radius != parking.radius()), radii().map(Value::from).collect());

    let stages: Vec<_> = parking.arrivals()[..count].iter().map(|arrival| arrival.stage()).collect();
    let stretch = |same: &[Stage]| Value::try_from((same[0], same.len())).ok();
    let stretches = stages.chunk_by(PartialEq::eq).filter_map(stretch).collect();
    put("stages", stages.iter().any(|&stage| stage != Stage::Given), stretches);
    keys
}

/// Leaves out a point's height where the other two coordinates give it.
fn coordinates(position: [f64; 3], space: Space) -> Vec<f64> {
    position[..if space.curvature() == Curvature::Positive { 3 } else { 2 }].to_vec()
}

/// Writes a point of the tile as a command takes it.
pub(crate) fn point_in_words(point: Point, space: Space) -> String {
    let position = space.units().user_position(point).to_array();
    coordinates(position, space).into_iter().map(exact).collect::<Vec<_>>().join(" ")
}

/// Makes the keys of a label that was placed at this zoom, with no more digits than could be pointed at.
pub(super) fn label_keys(Label { text, at, to, centre }: &Label, space: Space, zoom: f64) -> Table {
    let decimals = (LABEL_DECIMALS + crate::maths::log10(zoom / space.units().length())).ceil().max(0.0) as usize;
    let rounded = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value);
    let place = |point| Value::from(coordinates(space.units().user_position(point).to_array().map(rounded), space));
    let text = (!text.is_empty()).then(|| text.as_str().into());
    let keys = [("text", text), ("at", Some(place(*at))), ("to", to.map(place)), ("centre", centre.map(place))];
    keys.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
}

fn view_keys(now: &OnShow) -> Result<Table> {
    let (mut view, usual) = (ViewSpec::describe(now.look, now.parking), Look::default());
    view.view.take_if(|panes| *panes == usual.panes);
    view.projection.take_if(|projection| *projection == usual.projection);
    // A lesson's usual colouring is not the window's.
    view.colouring = Some(now.look.colouring).filter(|&colouring| colouring != Colouring::Plain);
    keys_of(&view)
}

fn pace_keys(Pace { grain, speed, pause_at_fine }: Pace) -> Table {
    let speed = speed.and_then(|speed| significant(speed, SPEED_DIGITS).parse::<f64>().ok());
    let values = [
        (grain != Grain::default()).then(|| grain.to_string().into()),
        speed.map(|speed| speed.clamp(*SPEEDS.start(), *SPEEDS.end()).into()),
        pause_at_fine.then_some(true.into()),
    ];
    PACE_KEYS.into_iter().zip(values).filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
}
