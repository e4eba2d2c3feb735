//! What the last step of the algorithm did, in a sentence.

use crate::{
    app::features::playback::{Step, Summary, Surveyor, Timeline},
    parking::{CoverPart, Event, Stage},
    regions::Survey,
    text::{counted, grouped, significant},
};

pub(super) fn sentence(timeline: &Timeline, surveyor: &Surveyor, playing: bool) -> String {
    let survey = surveyor.current(timeline).zip(surveyor.summary());
    let shown = timeline.shown();
    let why = match timeline.is_full() {
        true => "No free space is left, so no disc fits.",
        false => "Only the probe still fits, which is smaller than any disc to come.",
    };
    let complete = format!("{why} The parking is complete with {}.", counted(shown, "disc"));
    let Some(step) = timeline.last_move() else {
        return if timeline.is_complete() {
            complete
        } else if playing {
            "Looking for a place for the next disc…".into()
        } else {
            "Take a step to see what happens next.".into()
        };
    };
    let regions = survey.map_or("some regions".into(), |(survey, _)| counted(survey.regions.len(), "region"));
    let arcs = survey.map_or("some arcs".into(), |(_, summary)| counted(summary.arcs, "arc"));
    let cover = if matches!(step.patch, Some(CoverPart::Piece(_))) { "target for one piece" } else { "target" };
    let recipe = timeline.parking().recipe();
    let size = (!recipe.mixture.is_plain())
        .then(|| format!(" of radius {}", significant(recipe.radius_of_size(step.size), 3)));
    let disc_tried = format!("disc{}", size.unwrap_or_default());
    match (step.step, step.event) {
        (_, Event::Switched) if timeline.parking().sifts() => "Most of the surface is covered, so from here on the squares are cut ever smaller.".into(),
        (_, Event::Switched) => format!("That makes {} in a row. From now on the darts are aimed.", counted(step.counters.streak as usize, "miss")),
        _ if timeline.is_complete() && (step.step == Step::Exit || timeline.stepped_by_disc()) => complete,
        (Step::Sew, _) => format!("Joined end to end, {arcs} close up round {regions}."),
        (Step::Cover, _) => survey.map_or("Each region gets a target.".into(), targets),
        (_, Event::Outside(_)) if timeline.parking().tile().has_walls() => "The dart is too near the edge for a disc to fit: a miss.".into(),
        (_, Event::Outside(_)) => "The dart is in the green circle but outside the tile. It does not count; another is thrown.".into(),
        (_, Event::Missed(_)) => format!("The dart is in the chosen {cover}, but not in the free space that it stands for: a miss."),
        (Step::Draw, _) if step.patch.is_some() => format!("A {cover} for a {disc_tried} was chosen by its area, and the dart landed in its region."),
        (Step::Draw, _) => format!("A dart landed in the tile. Is there room for a {disc_tried}?"),
        (Step::Test, Event::Blocked { disc, .. }) => format!("A {disc_tried} there would overlap disc {}: a miss.", disc + 1),
        (Step::Test, _) if step.stage == Stage::Given => format!("Disc {shown} was placed by hand or read from a file, so its attempts are not known."),
        (Step::Test, _) if timeline.stepped_by_disc() => {
            let attempts = |disc: Option<usize>| disc.map_or(0, |disc| timeline.parking().arrivals()[disc].attempts());
            let took = attempts(shown.checked_sub(1)).saturating_sub(attempts(shown.checked_sub(2)));
            format!("Disc {} parked, after {}.", grouped(shown), counted(took as usize, "dart"))
        }
        (Step::Test, _) => format!("A {disc_tried} there overlaps none, so it parks as disc {}.", grouped(shown)),
        (Step::Arcs, _) => "Its exclusion circle swallows part of each circle that it crosses. Where it borders free space, it becomes boundary itself.".into(),
        (Step::Exit, Event::Blocked { .. }) => format!("That is {} in a row.", counted(step.counters.streak as usize, "miss")),
        (Step::Exit, _) => format!("There is still room, in {regions}. So the process goes on."),
    }
}

fn targets((survey, summary): (&Survey, &Summary)) -> String {
    let round = summary.round_targets;
    let regions = counted(survey.regions.len(), "region");
    match round {
        _ if round == survey.regions.len() => "Each region gets a round target.".into(),
        0 => "Each region is cut into pieces, and each piece gets a target.".into(),
        1 => format!("Of {regions}, 1 gets a round target. Any other is cut into pieces, each with its own."),
        _ => format!(
            "Of {regions}, {} get a round target. Any other is cut into pieces, each with its own.",
            grouped(round)
        ),
    }
}
