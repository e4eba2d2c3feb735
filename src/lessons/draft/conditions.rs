//! The conditions of a try's goal: proposing them from what an author did, and putting them into words.

use std::collections::BTreeSet;

use serde::Deserialize;
use toml::{Table, Value};

use super::{picture::keys_of, writing};
use crate::{
    Parking, RegionKind,
    figure::Look,
    lessons::{Deed, OnShow},
    spec::{Number, ViewSpec},
    text::{counted, significant},
};

/// The kinds of region before and after a try are compared only among this many discs, where they can be seen.
const MOST_DISCS_FOR_KINDS: usize = 100;

/// One key of a goal, or one item of its `did` or `look`, which an author can take out by itself.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Condition {
    key: String,
    value: Value,
}

impl Condition {
    fn new(key: &str, value: impl Into<Value>) -> Self {
        Self { key: key.into(), value: value.into() }
    }

    pub fn split(goal: Table) -> Vec<Self> {
        let parts = |(key, value): (String, Value)| match (key.as_str(), value) {
            ("did", Value::Array(deeds)) => deeds.into_iter().map(|deed| Self::new("did", deed)).collect(),
            ("look", Value::Table(look)) => {
                look.into_iter().map(|entry| Self::new("look", Table::from_iter([entry]))).collect()
            }
            (key, value) => vec![Self::new(key, value)],
        };
        let mut conditions: Vec<_> = goal.into_iter().flat_map(parts).collect();
        conditions.sort_by_key(|condition| condition.key != "did");
        conditions
    }

    pub fn join(conditions: &[Self]) -> Table {
        let mut goal = Table::new();
        for Self { key, value } in conditions.iter().cloned() {
            match (goal.get_mut(&key), value) {
                (Some(Value::Array(deeds)), deed) => deeds.push(deed),
                (Some(Value::Table(look)), Value::Table(more)) => look.extend(more),
                (_, deed) if key == "did" => _ = goal.insert(key, vec![deed].into()),
                (_, value) => _ = goal.insert(key, value),
            }
        }
        goal
    }

    pub fn in_words(&self) -> String {
        let Self { key, value } = self;
        let plain = |value: &Value| writing::inline(value).replace(['"', '[', ']'], "");
        let discs = || counted(value.as_integer().unwrap_or(0) as usize, "disc");
        let kind = || RegionKind::deserialize(value.clone()).map_or("", RegionKind::name);
        let is_true = value.as_bool() == Some(true);
        match key.as_str() {
            "did" => format!("The student {}", Deed::deserialize(value.clone()).map_or("", Deed::in_words)),
            "discs" => format!("The count is {}", discs()),
            "least_discs" => format!("The count is at least {}", discs()),
            "most_discs" => format!("The count is at most {}", discs()),
            "complete" if is_true => "The parking is complete".into(),
            "complete" => "There is room for a disc".into(),
            "stage" => format!("The run is in the {} stage", plain(value)),
            "all_from" => format!("Every disc is from the {} stage", plain(value)),
            "kind" => format!("There is some {}", kind()),
            "without" => format!("There is no {}", kind()),
            "selected" => format!("Some {} is selected", kind()),
            "walked" => "The walker has arrived".into(),
            "space" => format!("The surface is the {}", plain(value)),
            "in_turn" if is_true => "The sizes take turns".into(),
            "in_turn" => "The sizes compete".into(),
            "least_ratio" => format!("The ratio is at least {}", plain(value)),
            "least_probe" => format!("The probe is at least {}", plain(value)),
            "most_probe" => format!("The probe is at most {}", plain(value)),
            "turned" => format!("The picture is turned by {}°", plain(value)),
            "looks_near" => "The map's middle is near a given place".into(),
            "disc_near" => "A disc is near a given place".into(),
            "over_edge" => "A disc lies over an edge".into(),
            "pointing" if value.as_str() == Some("disc") => "The pointer is on a disc".into(),
            "pointing" => format!("The pointer is where there is {}", plain(value).replace('-', " ")),
            _ => {
                match value.as_table().and_then(|look| look.iter().next()).map(|(key, value)| (&**key, plain(value))) {
                    Some(("glued", share)) if share == "1" => "The tile is glued up".into(),
                    Some(("relaxed", share)) if share == "1" => "The band has its paper shape".into(),
                    Some(("traced", share)) if share == "1" => "The band's edges are traced".into(),
                    Some(("see_through", _)) => "The solid is see-through".into(),
                    Some(("lift_out", _)) => "The region is lifted out".into(),
                    Some(("show", layers)) => format!("The picture shows {}", layers.replace('-', " ")),
                    Some(("hide", layers)) => format!("The picture hides {}", layers.replace('-', " ")),
                    Some((key, value)) => format!("The {} is {value}", key.replace('_', " ")),
                    None => key.clone(),
                }
            }
        }
    }
}

/// A try as an author performed it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recorded {
    pub(super) commands: Vec<String>,
    pub(super) goal: Vec<Condition>,
}

impl Recorded {
    /// Takes the commands that repeat the try, and proposes the goal for a student: to do the same sort of things, with
    /// an outcome like the author's. The try began with all the discs of `start`, in its look.
    pub fn new(commands: Vec<String>, deeds: &BTreeSet<Deed>, start: (&Parking, &Look), end: &OnShow) -> Self {
        // An author who does anything else only looks about in order to do it.
        let is_aside = |deed: &&Deed| matches!(deed, Deed::Look | Deed::Select);
        let has_only_asides = deeds.iter().all(|deed| is_aside(&deed));
        let needed = deeds.iter().filter(|deed| has_only_asides || !is_aside(deed));
        let did = |wanted: &[Deed]| wanted.iter().any(|deed| deeds.contains(deed));

        let mut goal: Vec<_> = needed.map(|deed| Condition::new("did", deed.to_string())).collect();
        goal.extend(outcome_of_run(&did, start.0, end));
        if did(&[Deed::Park, Deed::Move, Deed::Remove, Deed::Probe]) {
            goal.extend(outcome_for_regions(start, end));
        }
        if let Some(region) = end.selected_region().filter(|_| has_only_asides || did(&[Deed::Find])) {
            goal.extend(
                did(&[Deed::Select, Deed::Find]).then(|| Condition::new("selected", region.kind().to_string())),
            );
        }
        goal.extend(outcome_for_view(&did, start, end));
        Self { commands, goal }
    }
}

fn outcome_of_run(did: &impl Fn(&[Deed]) -> bool, start: &Parking, end: &OnShow) -> Vec<Condition> {
    let has_restarted = did(&[Deed::Restart, Deed::Resize, Deed::Mix, Deed::Space, Deed::Find, Deed::Example]);
    let (was_complete, count) = (start.is_complete(), end.shown as i64);
    let outcome = if did(&[Deed::Find, Deed::Example]) {
        None
    } else if end.is_complete != was_complete && !has_restarted {
        Some(Condition::new("complete", end.is_complete))
    } else if end.is_complete && (has_restarted || did(&[Deed::Back])) {
        Some(Condition::new("complete", true))
    } else if has_restarted || did(&[Deed::Play]) {
        // Where a run that plays was paused is a matter of chance.
        None
    } else if end.shown > start.len() {
        Some(Condition::new("least_discs", count))
    } else {
        (end.shown < start.len()).then(|| Condition::new("most_discs", count))
    };
    let space = end.parking.space();
    let is_other_tiling = space != start.space() && space.rectangle().is_none();
    outcome.into_iter().chain(is_other_tiling.then(|| Condition::new("space", space.to_string()))).collect()
}

/// Names a kind of region that has come, or else one that has gone.
fn outcome_for_regions((start, look): (&Parking, &Look), end: &OnShow) -> Option<Condition> {
    let after = end.survey.filter(|_| start.len().max(end.shown) <= MOST_DISCS_FOR_KINDS)?;
    let before = start.survey_for(start.len(), look.probe_for(start));
    let changed = |from: bool| {
        let has_changed = |&kind: &_| before.largest(kind).is_some() == from && after.largest(kind).is_some() != from;
        RegionKind::ALL.into_iter().find(has_changed).map(|kind| kind.to_string())
    };
    let come = changed(false).map(|kind| Condition::new("kind", kind));
    come.or_else(|| changed(true).filter(|_| !after.regions.is_empty()).map(|kind| Condition::new("without", kind)))
}

fn outcome_for_view(did: &impl Fn(&[Deed]) -> bool, (start, first): (&Parking, &Look), end: &OnShow) -> Vec<Condition> {
    let last = end.look;
    let mut wanted = ViewSpec::default();
    if did(&[Deed::Show]) {
        wanted.view = Some(last.panes).filter(|&panes| panes != first.panes);
        wanted.projection = Some(last.projection).filter(|&projection| projection != first.projection);
        wanted.colouring = Some(last.colouring).filter(|&colouring| colouring != first.colouring);
        wanted.show = last.layers.difference(&first.layers).copied().collect();
        wanted.hide = first.layers.difference(&last.layers).copied().collect();
        wanted.see_through = last.solid.see_through && !first.solid.see_through;
    }
    wanted.glued = (did(&[Deed::Glue]) && last.solid.glued == 1.0).then_some(Number(1.0));
    wanted.relaxed = (did(&[Deed::Relax]) && last.solid.relaxed == 1.0).then_some(Number(1.0));
    wanted.traced = (did(&[Deed::Trace]) && last.traced == 1.0).then_some(Number(1.0));
    let mut outcomes =
        Condition::split(Table::from_iter([("look".into(), keys_of(&wanted).unwrap_or_default().into())]));

    if did(&[Deed::Walk]) && last.walk.is_some_and(|walk| walk.share == 1.0) {
        outcomes.push(Condition::new("walked", true));
    }
    // A student's probe has to go half as far as the author's, the same way.
    let [from, to] = [first.probe_for(start), last.probe_for(end.parking)];
    let half_way = significant(from.midpoint(to), 3).parse().unwrap_or(to);
    if did(&[Deed::Probe]) && (half_way - from) * (to - half_way) > 0.0 {
        outcomes.push(Condition::new(if to > from { "least_probe" } else { "most_probe" }, half_way));
    }
    outcomes
}
