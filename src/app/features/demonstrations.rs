//! What the picture can act out: gluing the tile up, lifting a region out, relaxing a band, tracing its edges, and
//! walking round it.

use bevy::prelude::*;

use super::{
    Settle, UpdatePhase,
    job::Job,
    notices::Notify,
    playback::{PlayCommand, Surveying, Surveyor, Timeline},
    view::View,
};
use crate::{
    Region, RegionKind,
    figure::{Look, Panes, Target, Walk},
    regions::{Circuit, Homecoming, Survey},
    solid::{
        Paper,
        stages::{next_rest, stage_count},
    },
    space::Tile,
};

/// A stage of the gluing takes `STAGE_SECONDS`, or longer if it is the only one, and a rest follows it.
const STAGE_SECONDS: f64 = 4.0;
const LEAST_GLUING_SECONDS: f64 = 8.0;
const REST_SECONDS: f64 = 1.2;
const WALKING_SECONDS: f64 = 7.0;
const RELAXING_SECONDS: f64 = 4.5;
/// The pen takes this long for all of a band's edges. They are about two laps long together, whether one or two.
const TRACING_SECONDS: f64 = 8.0;
/// A frame counts as at most this many seconds, because a demonstration may start after a long rest.
const LONGEST_FRAME: f64 = 0.25;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Demonstrations>().add_observer(obey).add_systems(Update, advance.in_set(UpdatePhase::Advance));
    app.add_systems(Settle, leave_lost_band.after(Surveying));
}

/// Which demonstrations are playing.
#[derive(Resource, Default)]
pub(crate) struct Demonstrations {
    gluing: Option<Gluing>,
    /// These three take their turns in this order.
    relaxing: bool,
    tracing: bool,
    walking: bool,
    /// Among many discs, a job finds a region's closed paths before they are walked. It ends with the command that
    /// wanted them, and with what was selected then.
    finding_paths: Job<(DemonstrateCommand, Option<Target>)>,
}

#[derive(Clone, Copy)]
struct Gluing {
    /// The gluing stops at this share.
    goal: f64,
    /// These seconds are left of the rest between two stages.
    rest: f64,
}

impl Demonstrations {
    pub fn is_playing(&self) -> bool {
        self.is_gluing() || self.relaxing || self.tracing || self.walking || self.finding_paths.is_busy()
    }

    pub fn is_gluing(&self) -> bool {
        self.gluing.is_some()
    }

    /// Returns a look as it will be once all that is playing has ended.
    pub fn end_of(&self, look: &Look) -> Look {
        let mut look = look.clone();
        look.solid.glued = self.gluing.map_or(look.solid.glued, |gluing| gluing.goal);
        look.solid.relaxed = if self.relaxing { 1.0 } else { look.solid.relaxed };
        look.traced = if self.tracing { 1.0 } else { look.traced };
        if let Some(walk) = look.walk.as_mut().filter(|_| self.walking) {
            walk.share = 1.0;
        }
        look
    }

    /// Returns the share that one more pair leads to. It counts on from the pair that has been asked for already, and
    /// a closed tile starts again.
    pub fn after_next_pair(&self, look: &Look, tile: &Tile) -> f64 {
        let asked_for = self.gluing.map(|gluing| gluing.goal).filter(|&goal| goal < 1.0);
        let share = asked_for.unwrap_or(look.solid.glued);
        next_rest(tile, if share < 1.0 { share } else { 0.0 })
    }

    /// Starts the selected band on its way from the surface to its paper shape, which is seen in its usual pose.
    fn relax(&mut self, view: &mut View) {
        let look = view.steer();
        look.panes = Panes::Region;
        look.solid.relaxed = 0.0;
        look.walk = None;
        self.relaxing = true;
        let goal = Look { solid: default(), ..look.clone() };
        view.fly_to(goal);
    }

    /// Relaxes the selected band, unless it is on its paper shape or on the way there.
    fn keep_relaxed(&mut self, view: &mut View) {
        if view.look().panes == Panes::Region {
            self.relaxing = true;
        } else {
            self.relax(view);
        }
    }

    fn trace(&mut self, look: &mut Look) {
        look.traced = 0.0;
        look.walk = None;
        self.tracing = true;
    }

    fn glue_to(&mut self, goal: f64, look: &mut Look) {
        self.gluing = Some(Gluing { goal, rest: 0.0 });
        if look.solid.glued >= 1.0 {
            look.solid.glued = 0.0;
        }
    }
}

impl Gluing {
    /// Moves the gluing on by some seconds, and returns it unless it has reached its goal.
    fn advanced(self, share: &mut f64, seconds: f64, tile: &Tile) -> Option<Self> {
        if self.rest > 0.0 {
            return Some(Self { rest: self.rest - seconds, ..self });
        }
        let whole_time = (STAGE_SECONDS * stage_count(tile) as f64).max(LEAST_GLUING_SECONDS);
        let stop = next_rest(tile, *share).min(self.goal);
        *share = (*share + seconds / whole_time).min(stop);
        (*share < self.goal).then_some(Self { rest: if *share < stop { 0.0 } else { REST_SECONDS }, ..self })
    }
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum DemonstrateCommand {
    /// Plays the gluing, from the flat tile if it is closed, or pauses it.
    ToggleGluing,
    /// Glues one more pair of edges, and stops.
    GlueNextPair,
    /// Stops with the tile glued up by this share.
    Glue(f64),
    ToggleLift,
    /// Takes the selected band, or else the largest, from its surface to its paper shape. The pen then traces its edges,
    /// unless they were left untraced.
    Relax,
    /// Stops with the band relaxed by this share.
    RelaxTo(f64),
    Trace,
    /// Walks the selected region's path again, or its first one. A Möbius band is walked on its paper shape.
    Walk,
    /// Walks the next of the selected region's paths.
    NextPath,
    PreviousPath,
}

/// The closed paths of the selected region.
pub(crate) fn circuits<'a>(look: &Look, timeline: &Timeline, surveyor: &'a Surveyor) -> &'a [Circuit] {
    let Some(survey) = surveyor.current(timeline) else { return &[] };
    let region = look.selected.and_then(|target| target.region(survey));
    region.map_or(&[], |region| survey.regions[region].circuits(&survey.free))
}

/// Returns the selected region if it has a paper shape, or else the largest that has one.
pub(crate) fn band_to_show<'a>(look: &Look, survey: &'a Survey) -> Option<&'a Region> {
    const KINDS: [RegionKind; 3] = [RegionKind::Moebius, RegionKind::Strip, RegionKind::Annulus];
    let selected = look.selected.and_then(|target| target.region(survey)).map(|index| &survey.regions[index]);
    let present = KINDS.into_iter().filter(|&kind| survey.census[kind as usize] > 0);
    selected.into_iter().chain(present.filter_map(|kind| survey.largest(kind))).find(|region| Paper::suits(region))
}

fn obey(
    command: On<DemonstrateCommand>,
    mut playing: ResMut<Demonstrations>,
    mut view: ResMut<View>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    mut commands: Commands,
) {
    let survey = surveyor.current(&timeline);
    let look = view.steer();
    let step = match *command {
        DemonstrateCommand::Relax | DemonstrateCommand::Trace => {
            let Some(band) = survey.and_then(|survey| band_to_show(look, survey)) else { return };
            look.select(Some(Target::of(band)));
            if *command == DemonstrateCommand::Trace {
                playing.trace(look);
                playing.keep_relaxed(&mut view);
            } else {
                if look.traced > 0.0 {
                    playing.trace(look);
                }
                playing.relax(&mut view);
            }
            return commands.trigger(PlayCommand::Pause);
        }
        DemonstrateCommand::RelaxTo(share) => {
            playing.relaxing = false;
            look.solid.relaxed = share;
            return;
        }
        DemonstrateCommand::ToggleGluing => {
            if playing.gluing.take().is_none() {
                playing.glue_to(1.0, look);
            }
            return show_solid(look);
        }
        DemonstrateCommand::GlueNextPair => {
            let goal = playing.after_next_pair(look, timeline.parking().tile());
            playing.glue_to(goal, look);
            return show_solid(look);
        }
        DemonstrateCommand::Glue(share) => {
            playing.gluing = None;
            look.solid.glued = share;
            return show_solid(look);
        }
        DemonstrateCommand::ToggleLift if look.lifted => {
            look.lifted = false;
            look.walk = None;
            return;
        }
        DemonstrateCommand::ToggleLift => return lift(look, &mut commands),
        DemonstrateCommand::Walk => 0,
        DemonstrateCommand::NextPath => 1,
        DemonstrateCommand::PreviousPath => -1,
    };
    if let Some(survey) = surveyor.share(&timeline).filter(|_| timeline.shows_many())
        && let Some(region) = look.selected.and_then(|target| target.region(&survey))
        && !survey.regions[region].knows_circuits()
    {
        let sequel = (*command, look.selected);
        playing.finding_paths = Job::start("Finding the region's paths", move |_| {
            survey.regions[region].circuits(&survey.free);
            Ok(sequel)
        });
        return;
    }
    let circuits = circuits(look, &timeline, &surveyor);
    let wanted = look.walk.map_or(0, |walk| walk.path) as isize + step;
    let Some(path) = wanted.checked_rem_euclid(circuits.len() as isize).map(|path| path as usize) else { return };
    let region = survey.and_then(|survey| survey.regions.get(look.selected?.region(survey)?));
    let is_on_paper = |band: &Region| Paper::suits(band) && (look.panes == Panes::Region || !band.is_orientable());
    if region.is_some_and(is_on_paper) {
        playing.keep_relaxed(&mut view);
        commands.trigger(PlayCommand::Pause);
    } else {
        lift(look, &mut commands);
        let mut framed = look.clone();
        framed.frame_circuit(timeline.parking().space(), &circuits[path]);
        view.fly_to(framed);
    }
    view.adjust().walk = Some(Walk { path, share: 0.0 });
    playing.walking = true;
}

/// Ends the region view once its band is gone or no longer selected, so that the next band starts afresh.
fn leave_lost_band(
    mut playing: ResMut<Demonstrations>,
    mut view: ResMut<View>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
) {
    let Some(survey) = surveyor.current(&timeline).filter(|_| view.look().panes == Panes::Region) else { return };
    let selected = view.look().selected.and_then(|target| target.region(survey));
    if selected.is_some_and(|region| Paper::suits(&survey.regions[region])) {
        return;
    }
    let look = view.steer();
    look.panes = Panes::Solid;
    look.solid.relaxed = 1.0;
    look.traced = 1.0;
    *playing = default();
}

fn show_solid(look: &mut Look) {
    if matches!(look.panes, Panes::Map | Panes::Model | Panes::Region) {
        look.panes = Panes::Both;
    }
}

fn lift(look: &mut Look, commands: &mut Commands) {
    if !std::mem::replace(&mut look.lifted, true) {
        show_solid(look);
    }
    commands.trigger(PlayCommand::Pause);
}

fn advance(
    mut playing: ResMut<Demonstrations>,
    mut view: ResMut<View>,
    timeline: Res<Timeline>,
    surveyor: Res<Surveyor>,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    if let Some((command, selected)) = playing.finding_paths.take().and_then(|outcome| commands.report(outcome))
        && selected == view.look().selected
    {
        commands.trigger(command);
    }
    let seconds = time.delta_secs_f64().min(LONGEST_FRAME);
    let is_flying = view.is_flying();
    let look = view.adjust();
    let tile = timeline.parking().tile();
    playing.gluing = playing.gluing.and_then(|gluing| gluing.advanced(&mut look.solid.glued, seconds, tile));
    if playing.relaxing {
        playing.relaxing = move_on(&mut look.solid.relaxed, seconds / RELAXING_SECONDS);
        return;
    }
    if playing.tracing {
        playing.tracing = move_on(&mut look.traced, seconds / TRACING_SECONDS);
        return;
    }
    if !playing.walking || is_flying {
        return;
    }
    let circuit = look.walk.and_then(|walk| circuits(look, &timeline, &surveyor).get(walk.path));
    let (Some(walk), Some(circuit)) = (&mut look.walk, circuit) else { return playing.walking = false };
    playing.walking = move_on(&mut walk.share, seconds / WALKING_SECONDS);
    if !playing.walking {
        commands.say(match circuit.homecoming() {
            Homecoming::Elsewhere if look.panes != Panes::Region => {
                "Home on the surface, but on the map in another tile."
            }
            Homecoming::Home | Homecoming::Elsewhere => "Home again, and just as before.",
            Homecoming::Mirrored => "Home again, but with the flag in the other hand: this path is one-sided.",
        });
    }
}

/// Adds to a share, up to 1, and says whether any is left to do.
fn move_on(share: &mut f64, by: f64) -> bool {
    *share = (*share + by).min(1.0);
    *share < 1.0
}
