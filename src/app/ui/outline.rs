//! The Steps tab: the algorithm in outline, with the present step lit and told.

use bevy_egui::egui::{Frame, Margin, ProgressBar, RichText, Ui};

use super::{
    colour,
    widgets::{button, card, facts_ui, section},
};
use crate::{
    app::state::{Desk, Move, Step},
    lessons::Grain,
    parking::{Event, Patch, Stage, Switch},
    text::{counted, grouped, significant},
};

const COARSE: [(Step, &str); 4] = [
    (Step::Draw, "Draw a point in the coarse disc"),
    (Step::Test, "Park it, unless a disc is in the way"),
    (Step::Arcs, "Update the boundary arcs"),
    (Step::Exit, "Stop, switch stage, or go again"),
];

const FINE: [(Step, &str); 6] = [
    (Step::Sew, "Sew the arcs into regions"),
    (Step::Cover, "Cover each region with a fine disc"),
    (Step::Draw, "Pick one by area; draw a point in it"),
    (Step::Test, "Fold it into the tile, check and park it"),
    (Step::Arcs, "Update the boundary arcs"),
    (Step::Exit, "Stop if no arc is left"),
];

pub(super) fn outline_ui(ui: &mut Ui, desk: &mut Desk) {
    let (palette, last) = (desk.palette(), desk.run.last_move().copied());
    if desk.run.parking().sifts() {
        ui.label("With n_coarse on auto the engine takes a short cut: it throws darts at ever smaller squares, and drops those that a disc covers. Choose a number to follow the steps below.");
    }
    for (stage, title, steps) in [(Stage::Coarse, "Coarse stage", &COARSE[..]), (Stage::Fine, "Fine stage", &FINE[..])]
    {
        section(ui, title);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (&(step, text), number) in steps.iter().zip(1..) {
                let lit =
                    last.is_some_and(|last| (last.stage, last.step) == (stage, step)) && !desk.run.parking().sifts();
                let ink = if lit {
                    palette.panel
                } else if desk.run.now().stage() == stage {
                    palette.text
                } else {
                    palette.faint_text
                };
                let fill = palette.stage(stage).alpha(f64::from(lit));
                Frame::new().fill(colour(fill)).corner_radius(5).inner_margin(Margin::symmetric(6, 2)).show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    ui.label(RichText::new(format!("{number}   {text}")).color(colour(ink)));
                });
            }
        });
    }
    ui.add_space(4.0);
    card(palette).show(ui, |ui| {
        ui.set_min_size(bevy_egui::egui::vec2(ui.available_width(), 48.0));
        ui.label(sentence(desk, last.as_ref()));
    });
    if !desk.panels.presenting {
        ui.horizontal_wrapped(|ui| {
            for (grain, name, key) in
                [(Grain::Step, "One step", "S"), (Grain::Attempt, "One attempt", "A"), (Grain::Disc, "One disc", "D")]
            {
                if button(ui, !desk.is_complete(), name, key) {
                    desk.run.step(grain);
                }
            }
        });
    }
    effort_ui(ui, desk);
    if !desk.panels.presenting {
        ui.checkbox(&mut desk.run.pause_at_fine, "Pause at the switch to the fine stage");
    }
}

/// What the last step did.
fn sentence(desk: &Desk, last: Option<&Move>) -> String {
    let (shown, survey) = (desk.run.shown(), desk.surveyor.current(&desk.run));
    let complete =
        format!("No boundary arc is left, so no disc fits. The parking is complete with {}.", counted(shown, "disc"));
    let Some(step) = last else {
        return if desk.is_complete() {
            complete
        } else if desk.run.is_busy() {
            "Looking for a place for the next disc…".into()
        } else {
            "Take a step to see what happens next.".into()
        };
    };
    let regions = survey.map_or("some regions".into(), |survey| counted(survey.regions.len(), "region"));
    let arcs = survey.map_or("some arcs".into(), |survey| {
        counted(survey.regions.iter().map(crate::Region::arcs).sum(), "boundary arc")
    });
    let cover = if matches!(step.patch, Some(Patch::Piece(_))) { "piece" } else { "fine disc" };
    match (step.step, step.event) {
        (_, Event::Switched) if desk.run.parking().sifts() => "Most of the surface is covered, so from here on the squares are quartered.".into(),
        (_, Event::Switched) => format!("That makes {} in a row. The fine stage takes over.", counted(step.meter.streak as usize, "rejection")),
        _ if desk.is_complete() && (step.step == Step::Exit || desk.run.stepped_by_disc()) => complete,
        (Step::Sew, _) => format!("Joined end to end, {arcs} close up round {regions}."),
        (Step::Cover, _) => {
            let discs = survey.map_or(0, |survey| survey.regions.iter().filter(|region| region.fine_disc.used().is_some()).count());
            format!("Of {regions}, {} a fine disc. Any other is covered in pieces.", if discs == 1 { "1 gets".into() } else { format!("{} get", grouped(discs)) })
        }
        (_, Event::Outside(_)) => "The point is in the coarse disc but outside the tile. It does not count; another is drawn.".into(),
        (_, Event::Missed(_)) => format!("The point is in the chosen {cover}, but not in the free space that it stands for. Rejected."),
        (Step::Draw, _) if step.patch.is_some() => format!("A {cover} was chosen by its area, and the point drawn in it lies in its region."),
        (Step::Draw, _) => "A point was drawn, and it lies in the tile. Is there room for a disc?".into(),
        (Step::Test, Event::Blocked { site, .. }) => format!("It is less than two radii from the centre of disc {}. Rejected.", desk.run.parking().grid().site(site).0 + 1),
        (Step::Test, _) if step.stage == Stage::Given => format!("Disc {shown} was placed by hand or read from a file, so its attempts are not known."),
        (Step::Test, _) if desk.run.stepped_by_disc() => {
            let attempts = |disc: Option<usize>| disc.map_or(0, |disc| desk.run.parking().arrivals()[disc].attempts());
            let took = attempts(shown.checked_sub(1)).saturating_sub(attempts(shown.checked_sub(2)));
            format!("Disc {} parked, after {}.", grouped(shown), counted(took as usize, "attempt"))
        }
        (Step::Test, _) => format!("No disc is within two radii, so it parks as disc {}.", grouped(shown)),
        (Step::Arcs, _) => "Its exclusion circle swallows part of each circle that it crosses. Where it borders free space, it becomes boundary itself.".into(),
        (Step::Exit, Event::Blocked { .. }) => format!("That is {} in a row.", counted(step.meter.streak as usize, "rejection")),
        (Step::Exit, _) => format!("There is still room, in {regions}. So the process goes on."),
    }
}

/// The run of rejections, and the attempts made beside those that the naive method would need.
fn effort_ui(ui: &mut Ui, desk: &Desk) {
    let (parking, now) = (desk.run.parking(), desk.run.now());
    let number = |count: f64| if count < 1e9 { grouped(count.round()) } else { significant(count, 2) };
    section(ui, "Effort");
    if let (Switch::After(limit), Stage::Coarse, false) = (parking.switch(), now.stage(), desk.is_complete()) {
        let text = format!("{} of {} rejections in a row", grouped(desk.run.streak()), grouped(limit));
        ui.add(ProgressBar::new(desk.run.streak() as f32 / limit.max(1) as f32).text(text).corner_radius(4));
    }
    let arrivals = &parking.arrivals()[..desk.run.shown()];
    let (share, mut facts) = (parking.space().share(parking.radius()), Vec::new());
    if let Some(last) = arrivals.last().filter(|last| last.stage() == Stage::Fine) {
        let start = parking.start_of_fine_stage(arrivals.len());
        let (time, attempts) = (start.time, start.attempts());
        facts.push((
            "Attempts in the fine stage",
            number(last.attempts().saturating_sub(attempts) as f64),
            "Points drawn since the switch",
        ));
        facts.push((
            "Naive darts for the same discs",
            number((last.time - time) / share),
            "The attempts on the whole tile that the fine stage stood in for",
        ));
    }
    if let Some(survey) = desk.surveyor.latest().filter(|survey| survey.free_area > 0.0 && !desk.is_complete()) {
        let darts = |area: f64| number(parking.space().area() / area);
        facts.push((
            "Naive darts for the next disc",
            darts(survey.free_area),
            "On average: the tile's area over the free area",
        ));
        facts.extend(survey.regions.last().map(|least| {
            ("… and for the smallest hole", darts(least.area()), "On average: the tile's area over that hole's")
        }));
    }
    if facts.is_empty() {
        facts.push(("Attempts", number(now.attempts() as f64), "Points tried so far"));
    }
    facts_ui(ui, &facts);
}
