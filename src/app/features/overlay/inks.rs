//! The colour that tied words share with their thing, and the rings that give a single disc a colour of its own.

use crate::{
    Parking,
    app::features::focus::Focus,
    figure::{Colour, Colouring, Layer, Lens, Mark, Palette, RegionPainter, Subject},
    lessons::{Readout, Thing},
    parking::Stage,
};

/// Rings take these of the palette's colours for boundaries in turn. The first of those is left to the arcs.
const RING_COLOURS: [u32; 3] = [2, 3, 1];
/// A ring is this many pens wide, and is drawn in about this many copies of the tile.
const RING_WIDTH: f64 = 3.5;
const TILES: f64 = 12.0;

/// How a thing is painted in the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ink {
    /// Lines and discs have strong colours, which letters can take.
    Strong(Colour),
    /// Areas are too pale or too dull for letters, so their colour goes behind the words. Some have an edge.
    Area { fill: Colour, edge: Option<Colour> },
}

pub(crate) fn ink_of(thing: Thing, subject: &Subject, focus: &Focus) -> Ink {
    let Subject { parking, look, palette, shown, .. } = *subject;
    let free = |fill| Ink::Area { fill, edge: Some(palette.arc) };
    let disc = |disc: usize| match disc < shown {
        true => palette.disc(parking, disc),
        false => palette.stage_beside(parking, parking.now().stage()),
    };
    Ink::Strong(match thing {
        Thing::Kind(kind) if look.colouring == Colouring::Kind => return free(palette.kind(kind)),
        Thing::Kind(_) | Thing::Layer(Layer::Regions) => {
            return free(RegionPainter::ground(look, palette, subject.survey));
        }
        Thing::Layer(Layer::ExclusionCircles) if look.shows(Layer::ExclusionCircles) => palette.circle.alpha(1.0),
        Thing::Layer(Layer::ExclusionDiscs | Layer::ExclusionCircles) => {
            return Ink::Area { fill: palette.underlay(look).under(palette.exclusion), edge: None };
        }
        Thing::Layer(Layer::Discs) => disc(0),
        Thing::Layer(Layer::Arcs) => palette.arc,
        Thing::Layer(Layer::Markers) => palette.marker,
        Thing::Layer(Layer::FineDiscs) => palette.fine_disc,
        Thing::Layer(Layer::Tile) if parking.tile().has_seams() => palette.seam(0),
        Thing::Layer(Layer::Tile) => palette.wall(),
        Thing::Layer(Layer::Copies) => palette.tile_copy.alpha(1.0),
        Thing::Disc(number) => {
            let ring = focus.singled_out(shown).position(|ringed| ringed == number);
            ring.map_or_else(|| disc(number), |ring| ring_colour(palette, ring))
        }
        Thing::Size(size) if size < parking.recipe().mixture.sizes().len() && parking.is_mixed() => {
            palette.size(parking, parking.class_of(parking.recipe().radius_of_size(size)))
        }
        Thing::Size(_) => disc(0),
        Thing::Stage(stage) => palette.stage_beside(parking, stage),
        Thing::Label(_) => palette.highlight,
        Thing::Readout(readout) => readout_colour(readout, parking, palette),
    })
}

/// Returns the colour of a counter's number. One that counts the darts of a stage has that stage's colour.
pub(crate) fn readout_colour(readout: Readout, parking: &Parking, palette: &Palette) -> Colour {
    match readout {
        Readout::AimedDarts => palette.stage_beside(parking, Stage::Fine),
        Readout::UnaimedDarts => palette.stage_beside(parking, Stage::Coarse),
        _ => palette.text,
    }
}

fn ring_colour(palette: &Palette, ring: usize) -> Colour {
    palette.boundary(RING_COLOURS[ring % RING_COLOURS.len()])
}

/// Rings each disc that words single out, in the colour of those words.
pub(crate) fn rings(subject: &Subject, lens: &dyn Lens, focus: &Focus) -> Vec<Mark> {
    let Subject { parking, palette, pen, shown, .. } = *subject;
    let mut marks = Vec::new();
    for (ring, disc) in focus.singled_out(shown).enumerate() {
        let (centre, radius) = (parking.points()[disc], parking.tile_radius_of(disc));
        let in_sight = lens.may_show(radius, TILES);
        for centre in lens.copies(TILES, radius).into_iter().map(|copy| copy * centre).filter(|&at| in_sight(at)) {
            for (colour, width) in [(palette.halo, RING_WIDTH + 2.5), (ring_colour(palette, ring), RING_WIDTH)] {
                marks.push(lens.disc(centre, radius, colour, Some(width * pen)));
            }
        }
    }
    marks
}
