//! The colours that are in a picture, and what they mean.

use crate::{
    RegionKind,
    figure::{Colour, Colouring, Layer, Palette, RegionPainter, Subject, highlights::DETAILED},
    parking::{Census, Stage},
    text::significant,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    pub colour: Colour,
    /// Whether the colour is used for lines, and so is shown as a ring rather than a dot.
    pub hollow: bool,
    pub meaning: String,
    /// The key explains this layer, if it is about one.
    pub layer: Option<Layer>,
}

impl Key {
    pub fn filled(colour: Colour, meaning: impl Into<String>) -> Self {
        Self { colour, hollow: false, meaning: meaning.into(), layer: None }
    }

    pub fn line(colour: Colour, meaning: impl Into<String>) -> Self {
        Self { hollow: true, ..Self::filled(colour, meaning) }
    }

    fn of(self, layer: Layer) -> Self {
        Self { layer: Some(layer), ..self }
    }
}

pub(crate) fn keys(subject: &Subject) -> Vec<Key> {
    keys_by(subject, &Census::default().with(subject.parking, 0..subject.shown))
}

/// Lists the keys of a subject whose discs have been counted already.
pub(crate) fn keys_by(subject: &Subject, census: &Census) -> Vec<Key> {
    let Subject { look, palette, shown, .. } = *subject;
    if let Some(region) = subject.lifted() {
        // In the region view, the edges are counted only when the pen has been round them.
        let is_counted = subject.band().is_none() || (look.solid.relaxed == 1.0 && look.traced == 1.0);
        let loops = (0..region.loops().min(4) as u32).filter(|_| is_counted).map(|i| match region.loops() {
            1 => Key::line(palette.boundary(i), "its one edge"),
            _ => Key::line(palette.boundary(i), format!("edge {}", i + 1)),
        });
        let fill = subject.survey.map_or(palette.free, |survey| RegionPainter::colour(look, palette, survey, region));
        return std::iter::once(Key::filled(fill, region.kind().name())).chain(loops).collect();
    }
    let mut keys = Vec::new();
    if look.shows(Layer::Discs) {
        keys.extend(disc_keys(subject, census).into_iter().map(|key| key.of(Layer::Discs)));
    }
    if look.shows(Layer::ExclusionDiscs) && shown > 0 {
        let colour = palette.underlay(look).under(palette.exclusion);
        keys.push(Key::filled(colour, "too near for a centre").of(Layer::ExclusionDiscs));
    }
    if subject.is_full() {
        return keys;
    }
    if look.shows(Layer::Regions) {
        keys.extend(free_keys(subject).into_iter().map(|key| key.of(Layer::Regions)));
    }
    if look.shows(Layer::Arcs) && shown > 0 {
        keys.push(Key::line(palette.arc, "edge of free space").of(Layer::Arcs));
    }
    if look.shows(Layer::FineDiscs) && shown > 0 {
        keys.push(Key::line(palette.fine_disc, "target").of(Layer::FineDiscs));
        let detailed = subject.region(look.selected).filter(|region| (1..=DETAILED).contains(&region.arcs()));
        if detailed.is_some_and(|region| region.fine_disc.verdict.fails() && region.fine_disc.ball.is_some()) {
            keys.push(Key::line(palette.bad, "round target that fails").of(Layer::FineDiscs));
        }
    }
    keys
}

/// Lists the colours of the discs on show, from the largest size down.
fn disc_keys(subject: &Subject, census: &Census) -> Vec<Key> {
    const STAGES: [Stage; 3] = [Stage::Coarse, Stage::Fine, Stage::Given];
    let Subject { parking, palette, .. } = *subject;
    let mut keys = Vec::new();
    for (class, &radius) in parking.classes().iter().enumerate() {
        let stages: Vec<_> = STAGES.into_iter().filter(|&stage| census.has(class, stage)).collect();
        let name = match (parking.classes(), parking.seniority()) {
            ([_], _) => "disc".into(),
            (_, Some(_)) => format!("radius {}", significant(radius, 3)),
            (_, None) => format!("radius about {}", significant(radius, 2)),
        };
        let meaning = |stage| match stage {
            _ if stages.len() == 1 => name.clone(),
            Stage::Coarse => format!("{name}, from a dart anywhere"),
            Stage::Fine => format!("{name}, from an aimed dart"),
            Stage::Given => format!("{name}, placed or given"),
        };
        if parking.classes().len() == 1 || Palette::staged_class(parking) == Some(class) {
            keys.extend(stages.iter().map(|&stage| Key::filled(palette.stage(stage), meaning(stage))));
        } else if !stages.is_empty() {
            keys.push(Key::filled(palette.size(parking, class), name));
        }
    }
    keys
}

fn free_keys(subject: &Subject) -> Vec<Key> {
    let Subject { palette, look, parking, .. } = *subject;
    let probe = (look.probe.is_some() || parking.is_mixed()).then(|| significant(look.probe_for(parking), 3));
    let free = probe.as_ref().map_or("free".into(), |probe| format!("free for radius {probe}"));
    match (look.colouring, subject.survey) {
        (Colouring::Kind, Some(survey)) => {
            let present = RegionKind::ALL.into_iter().filter(|&kind| survey.census[kind as usize] > 0);
            present.map(|kind| Key::filled(palette.kind(kind), format!("{free}: {}", kind.name()))).collect()
        }
        (Colouring::Chance, Some(_)) => {
            vec![
                Key::filled(palette.chance(1.0), format!("{free}: likely next")),
                Key::filled(palette.chance(1e-3), format!("{free}: unlikely")),
            ]
        }
        _ if probe.is_some() => vec![Key::filled(palette.free, free)],
        _ => vec![Key::filled(palette.free, "free for a centre")],
    }
}
