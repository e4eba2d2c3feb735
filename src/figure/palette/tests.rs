//! The themes are looked at with simulated colour blindness and in grey, and sizes are held to their colours.

use glam::{DMat3, DVec3};

use super::*;
use crate::{
    Space,
    figure::{Layer, Look, Subject, legend},
    geometry::Point,
    parking::{Arrival, Placed, Recipe},
};

/// The rows of these matrices act on linear RGB. The last three are those of Machado, Oliveira and Fernandes (2009) for
/// protanopia, deuteranopia and tritanopia.
const EYES: [[[f64; 3]; 3]; 4] = [
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]],
    [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.303900]],
];
const LUMINANCE: [f64; 3] = [0.2126, 0.7152, 0.0722];
const GREY: [[[f64; 3]; 3]; 1] = [[LUMINANCE; 3]];

/// These are distances in CIELAB, where about 2 can just be seen. In grey, all of a distance is lightness.
const DISTINCT: f64 = 10.0;
const DISTINCT_IN_GREY: f64 = 5.0;
const PLAIN_IN_GREY: f64 = 15.0;

fn seen(colour: Colour, eye: &[[f64; 3]; 3]) -> DVec3 {
    let by_rows = |rows: &[[f64; 3]; 3]| DMat3::from_cols_array_2d(rows).transpose();
    let linear = |part: f64| if part <= 0.04045 { part / 12.92 } else { ((part + 0.055) / 1.055).powf(2.4) };
    let light = DVec3::from([0, 1, 2].map(|part| linear(f64::from(colour.0[part]) / 255.0)));
    let light = (by_rows(eye) * light).clamp(DVec3::ZERO, DVec3::ONE);
    let to_xyz = by_rows(&[[0.4124, 0.3576, 0.1805], LUMINANCE, [0.0193, 0.1192, 0.9505]]);
    let compressed = |share: f64| if share > 0.008856 { share.cbrt() } else { 7.787 * share + 16.0 / 116.0 };
    let DVec3 { x, y, z } = (to_xyz * light / (to_xyz * DVec3::ONE)).map(compressed);
    DVec3::new(116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z))
}

#[track_caller]
fn assert_apart(colours: &[Colour], eyes: &[[[f64; 3]; 3]], least: f64) {
    for (index, &a) in colours.iter().enumerate() {
        for (&b, eye) in colours[..index].iter().flat_map(|b| eyes.iter().map(move |eye| (b, eye))) {
            let distance = seen(a, eye).distance(seen(b, eye));
            assert!(distance >= least, "{a:02x?} and {b:02x?} are {distance:.1} apart to {eye:?}");
        }
    }
}

fn excluded(palette: &Palette) -> Colour {
    palette.free.under(palette.exclusion)
}

#[test]
fn every_theme_suits_colour_blind_readers() {
    for palette in [&DARK, &LIGHT, &PAPER] {
        let stages = palette.stages.map(|shades| shades[0]);
        // The kind "other" is the backdrop of a young parking, and on a screen it is meant to look like plain free space.
        for colours in [&stages[..], &palette.series, &palette.kinds[..RegionKind::Other as usize]] {
            assert_apart(&[colours, &[excluded(palette)]].concat(), &EYES, DISTINCT);
        }
        for disc in stages {
            assert_apart(&[disc, excluded(palette), palette.free], &GREY, DISTINCT);
        }
    }
    for lines in [&PAPER.seams[..], &PAPER.boundaries] {
        assert_apart(lines, &EYES, DISTINCT);
    }
}

#[test]
fn on_paper_every_fill_has_a_grey_of_its_own() {
    assert_eq!([PAPER.background, PAPER.panel], [Colour::WHITE; 2]);
    for excluded in [excluded(&PAPER), excluded(&PAPER).under(PAPER.exclusion), PAPER.bare] {
        let fills = [&PAPER.series[..], &PAPER.kinds, &[excluded]].concat();
        assert_apart(&fills, &GREY, DISTINCT_IN_GREY);
        assert_apart(&fills, &EYES, DISTINCT);
        assert_apart(&[&PAPER.chances[..], &[excluded]].concat(), &GREY, DISTINCT_IN_GREY);
    }
    assert!((0..Palette::HUES * Palette::SHADES).all(|tone| PAPER.series.contains(&PAPER.tone(tone))));
    assert_apart(&PAPER.stages.map(|shades| shades[0]), &GREY, PLAIN_IN_GREY);
    assert_apart(&PAPER.boundaries[..2], &GREY, PLAIN_IN_GREY);
    let lines = [PAPER.arc, PAPER.marker, PAPER.fine_disc, PAPER.highlight].into_iter().chain(PAPER.seams);
    lines.for_each(|line| assert_apart(&[line, excluded(&PAPER)], &GREY, 2.0 * PLAIN_IN_GREY));
}

#[test]
fn an_empty_sphere_shows_its_graticule_in_every_theme_and_view() {
    use crate::figure::{Panes, draw_parking};
    let parking = Parking::new(Space::SPHERE, 0.3, 1).unwrap();
    for (theme, panes) in
        [Theme::Dark, Theme::Light, Theme::Paper].into_iter().zip([Panes::Solid, Panes::Map, Panes::Map])
    {
        let look = Look { panes, ..Look::default() };
        let image = draw_parking(&parking, 0, &look, theme, [400; 2], &Default::default()).rasterise().unwrap();
        let row: Vec<_> = (120..280).map(|x| image.pixel(x, 230).unwrap().green()).collect();
        // A line may lie across two pixels.
        let is_line = |near: &[u8]| near[0].min(near[3]) > near[1].saturating_add(12);
        assert!(row.windows(4).any(is_line), "{theme:?} {row:?}");
    }
}

fn with_disc(parking: &Parking, radius: f64) -> Parking {
    let disc = Placed { centre: Point::Z, radius, arrival: Arrival::default() };
    parking.with_discs(parking.placed().chain([disc]))
}

fn tones(parking: &Parking) -> Vec<usize> {
    (0..parking.len()).map(|disc| Palette::tone_of(parking, disc)).collect()
}

fn disc_keys(parking: &Parking, shown: usize) -> Vec<legend::Key> {
    let (survey, look) = (parking.survey(), Look { layers: [Layer::Discs].into(), ..Look::default() });
    legend::keys(&Subject { shown, ..Subject::whole(parking, &survey, &look) })
}

#[test]
fn discs_keep_their_colours_when_another_size_is_parked_by_hand() {
    for (mixture, discs) in [("1", 0), ("1", 20), ("0.5:3 1:1", 20)] {
        let recipe = Recipe { mixture: mixture.parse().unwrap(), ..Recipe::new(Space::SQUARE, 0.15, 1) };
        let mut parking = Recipe { switch: crate::parking::Switch::After(2), ..recipe }.start().unwrap();
        parking.run_until(discs, false).unwrap();
        for radius in [0.02, 0.3, 0.15, 0.1] {
            let next = with_disc(&parking, radius);
            assert!(tones(&next).starts_with(&tones(&parking)), "{mixture} with {radius}");
            parking = next;
        }
        let colours: Vec<_> = disc_keys(&parking, parking.len()).iter().map(|key| key.colour).collect();
        assert_apart(&colours, &EYES[..1], DISTINCT);
    }
}

#[test]
fn a_mixture_keeps_its_colours_when_a_size_is_added() {
    let colours = |mixture: &str| {
        let recipe = Recipe { mixture: mixture.parse().unwrap(), ..Recipe::new(Space::SQUARE, 0.1, 1) };
        let parking = recipe.start().unwrap();
        [0.1, 0.05].map(|radius| DARK.size(&parking, parking.class_of(radius)))
    };
    assert_eq!(colours("1 0.5"), colours("1 0.5 2 0.7"));
}

#[test]
fn the_legend_lists_only_radii_that_are_on_show() {
    let parking = with_disc(&with_disc(&Parking::new(Space::SQUARE, 0.1, 1).unwrap(), 0.02), 0.3);
    let meanings = |shown| disc_keys(&parking, shown).into_iter().map(|key| key.meaning).collect::<Vec<_>>();
    assert!(meanings(0).is_empty());
    assert_eq!(meanings(1), ["radius 0.02"]);
    assert_eq!(meanings(2), ["radius 0.3", "radius 0.02"]);
}
