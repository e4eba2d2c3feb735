//! The colours that are in a picture, and what they mean.

use glam::DVec2;

use crate::{
    RegionKind,
    figure::{Colour, Colouring, Layer, Mark, RegionPainter, Subject, highlights::DETAILED},
    parking::Stage,
    text::significant,
};

/// The size of the text, the height of a row and the margin are in pens.
const TEXT: f64 = 12.5;
const ROW: f64 = 18.0;
const MARGIN: f64 = 10.0;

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
        keys.extend(disc_keys(subject).into_iter().map(|key| key.of(Layer::Discs)));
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

fn disc_keys(subject: &Subject) -> Vec<Key> {
    if let classes @ [_, _, ..] = subject.parking.classes() {
        let key =
            |(class, &radius)| Key::filled(subject.palette.size(class), format!("radius {}", significant(radius, 3)));
        return classes.iter().enumerate().map(key).collect();
    }
    let arrivals = &subject.parking.arrivals()[..subject.shown];
    let is_present = |stage: &Stage| arrivals.iter().rev().any(|arrival| arrival.stage() == *stage);
    let stages: Vec<_> = [Stage::Coarse, Stage::Fine, Stage::Given].into_iter().filter(is_present).collect();
    let meaning = |stage| match stage {
        _ if stages.len() == 1 => "disc",
        Stage::Coarse => "disc, from a dart anywhere",
        Stage::Fine => "disc, from an aimed dart",
        Stage::Given => "disc, placed or given",
    };
    stages.iter().map(|&stage| Key::filled(subject.palette.stage(stage), meaning(stage))).collect()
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

fn size(keys: &[Key], pen: f64) -> DVec2 {
    let width = keys.iter().map(|key| Mark::width_of(&key.meaning, TEXT)).fold(0.0, f64::max);
    DVec2::new(width + ROW + MARGIN, ROW * keys.len() as f64 + MARGIN) * pen
}

/// Draws the legend, with its bottom right-hand corner a little way in from `corner`.
pub(crate) fn marks(keys: &[Key], corner: DVec2, subject: &Subject) -> Vec<Mark> {
    let Subject { palette, pen, .. } = *subject;
    if keys.is_empty() {
        return Vec::new();
    }
    let size = size(keys, pen);
    let top_left = corner - size - MARGIN * pen;
    let mut marks = vec![Mark::plate(top_left, size, 6.0 * pen, palette.panel.alpha(0.92))];
    for (key, row) in keys.iter().zip(0..) {
        let centre = top_left + (DVec2::new(8.0, ROW * (f64::from(row) + 0.5)) + MARGIN / 2.0) * pen;
        let swatch = |colour, stroke| Mark::Circle { centre, radius: 5.0 * pen, colour, stroke };
        if key.hollow {
            marks.push(swatch(key.colour, Some(1.8 * pen)));
        } else {
            marks.extend([swatch(key.colour, None), swatch(palette.faint_text.alpha(0.6), Some(pen))]);
        }
        marks.push(Mark::text(centre + DVec2::new(11.0, 4.4) * pen, &key.meaning, TEXT * pen, palette.text, 0.0));
    }
    marks
}
