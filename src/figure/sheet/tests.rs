//! Figures are laid out and drawn, and their pixels and marks are measured.

use glam::{DVec2, UVec2};

use super::*;
use crate::{
    Parking, Space,
    error::Result,
    figure::{Camera, Colour, Lens, Mark, Subject, Target, legend},
    geometry::Projection,
};

fn paper() -> Sheet {
    Sheet { size: [300, 300], theme: Theme::Paper, ..Sheet::default() }
}

fn parking_on(space: Space) -> Parking {
    let mut parking = Parking::new(space, space.inradius() / 4.0, 1).unwrap();
    parking.run_until(4, false).unwrap();
    parking
}

fn draw(parking: &Parking, look: &Look, sheet: &Sheet, reduction: f64) -> Result<(Drawing, Look)> {
    let (survey, look) = (parking.survey(), sheet.marked(look));
    let subject = Subject::whole(parking, &survey, &look);
    let keys = if sheet.legend { legend::keys(&subject) } else { Vec::new() };
    let figure = Figure::new(&subject, sheet, &keys, reduction)?;
    Ok((figure.draw(parking, parking.len(), &figure.look, &Default::default()), figure.look))
}

fn marks_of<'a>(drawing: &'a Drawing, name: &str) -> &'a [Mark] {
    drawing.groups.iter().find(|group| group.name == name).map_or(&[], |group| &group.marks)
}

/// Returns the least and the greatest corner of all the pixels that are not white.
fn inked(drawing: &Drawing) -> [UVec2; 2] {
    let (image, width) = (drawing.rasterise().unwrap(), drawing.size[0]);
    let inked = image.data().chunks(4).zip(0..).filter(|(pixel, _)| *pixel != Colour::WHITE.0);
    let places = inked.map(|(_, index)| UVec2::new(index % width, index / width));
    places.fold([UVec2::MAX, UVec2::ZERO], |[low, high], at| [low.min(at), high.max(at + 1)])
}

#[test]
fn a_crop_has_all_of_the_tile_or_the_solid_and_no_more() {
    let maps = Space::NAMED.into_iter().chain(["moebius:5x2", "torus:2x3+1"].map(|name| name.parse().unwrap()));
    let maps = maps.flat_map(|space| [Projection::EqualArea, Projection::Orthogonal].map(|p| (space, Panes::Map, p)));
    let solids = [(Space::SQUARE, Panes::Solid), (Space::SPHERE, Panes::Both)];
    for (space, panes, projection) in maps.chain(solids.map(|(space, panes)| (space, panes, Projection::EqualArea))) {
        let centre = space.curvature().polar(0.4, 1.0).to_array();
        let look = Look { panes, projection, centre, zoom: 9.0, heading: 0.3, ..Look::default() };
        let (drawing, _) = draw(&parking_on(space), &look, &Sheet { crop: true, ..paper() }, 1.0).unwrap();
        let [low, high] = inked(&drawing);
        let margins = [low, UVec2::from(drawing.size) - high].map(|margin| margin.to_array());
        let is_tight = margins.as_flattened().iter().all(|margin| (1..=7).contains(margin));
        assert!(drawing.size[0] == 300 && is_tight, "{space} {panes:?} {projection}: {margins:?}");
    }
}

#[test]
fn a_scale_bar_is_as_long_as_its_length_is_on_the_map() {
    let spaces = ["box:640x480", "sphere:6371", "octagon"].map(|name| name.parse::<Space>().unwrap());
    for (space, projection) in spaces.into_iter().flat_map(|space| Projection::ALL.map(|p| (space, p))) {
        for zoom in [0.5, 1.0, 1e4] {
            let sheet = Sheet { scale_bar: Some(ScaleBar { length: None, unit: "µm".into() }), ..paper() };
            let (drawing, look) =
                draw(&parking_on(space), &Look { projection, zoom, ..Look::default() }, &sheet, 1.0).unwrap();
            let [Mark::Fill(bar, _), Mark::Text { text, .. }] = marks_of(&drawing, "scale-bar") else { panic!() };
            let length: f64 = text.split(" µm").next().unwrap().parse().unwrap();
            let pane = drawing.groups.iter().find(|group| group.name == "discs").unwrap().size;
            let camera = Camera::new(space, &look, DVec2::ZERO, UVec2::from(pane).as_dvec2());
            let end =
                |angle| camera.screen_from_view(space.curvature().polar(space.tile_length(length) / 2.0, angle)).0;
            let (drawn, wanted) = (bar[0][1].x - bar[0][0].x, end(0.0).distance(end(std::f64::consts::PI)));
            assert!((drawn - wanted).abs() < 1e-6 && (10.0..100.0).contains(&drawn), "{space} {projection} {drawn}");
        }
    }
}

#[test]
fn a_scale_bar_that_cannot_be_drawn_is_refused_with_lengths_that_can() {
    let parking = parking_on(Space::SPHERE);
    let with_length = |length, panes| {
        let sheet = Sheet { scale_bar: Some(ScaleBar { length: Some(length), ..ScaleBar::default() }), ..paper() };
        draw(&parking, &Look { panes, ..Look::default() }, &sheet, 1.0).map(drop).map_err(|error| error.to_string())
    };
    assert!(with_length(1.0, Panes::Solid).unwrap_err().contains("needs the map"));
    for length in [-1.0, 0.0, 1e-9, 7.0] {
        let refusal = with_length(length, Panes::Map).unwrap_err();
        let offered: Vec<f64> = refusal.split(' ').filter_map(|word| word.parse().ok()).take(2).collect();
        assert_eq!(offered.iter().filter(|&&length| with_length(length, Panes::Map).is_ok()).count(), 2, "{refusal}");
    }
}

#[test]
fn lettering_stays_on_the_sheet_and_off_the_picture() {
    let parking = parking_on(Space::SQUARE);
    for (size, crop) in [([300, 300], false), ([120, 400], true), ([900, 60], false), ([16, 16], false)] {
        let title = "A title of Many Words, which is far wider than any of these sheets".into();
        let sheet = Sheet { size, crop, title, legend: true, scale_bar: Some(ScaleBar::default()), ..paper() };
        let (mut drawing, _) = draw(&parking, &Look::default(), &sheet, 1.0).unwrap();
        let pane = drawing.groups.iter().find(|group| group.name == "discs").cloned().unwrap();
        let mut bounds_of = |names: &[&str]| {
            let all = drawing.groups.clone();
            drawing.groups.retain(|group| group.name == "background" || names.contains(&group.name.as_str()));
            let bounds = inked(&drawing);
            drawing.groups = all;
            bounds
        };
        let ([_, title_end], [foot_start, foot_end]) = (bounds_of(&["title"]), bounds_of(&["legend", "scale-bar"]));
        assert!(title_end.y <= pane.offset[1] && foot_start.y >= pane.offset[1] + pane.size[1], "{size:?}");
        assert!(title_end.x.max(foot_end.x) < size[0] && (crop || drawing.size == size), "{size:?}");
    }
}

#[test]
fn type_has_one_size_on_paper_and_a_preview_is_the_figure_made_smaller() {
    let parking = parking_on(Space::HEXAGON);
    for (millimetres, dpi) in [(50.0, 600.0), (85.0, 300.0), (180.0, 150.0)] {
        let sheet = Sheet { print: Some(Print { millimetres, dpi }), legend: true, crop: true, ..paper() };
        let heights = [1.0, 0.5].map(|reduction| {
            let (drawing, _) = draw(&parking, &Look::default(), &sheet, reduction).unwrap();
            let Some(Mark::Text { size, .. }) = marks_of(&drawing, "legend").last() else { panic!() };
            assert!((size / drawing.extent().x * millimetres / MM_PER_POINT - 7.5).abs() < 0.01);
            drawing.extent().y / reduction
        });
        assert!((heights[0] - heights[1]).abs() <= 4.0, "{heights:?}");
    }
}

#[test]
fn only_the_chosen_marks_are_drawn_but_a_lifted_region_stays() {
    let parking = parking_on(Space::SQUARE);
    let look = Look { selected: Some(Target::of(&parking.regions()[0])), ..Look::default() };
    for (selection, lifted) in [(false, false), (true, false), (false, true)] {
        let sheet = Sheet { marks: Some(MarkChoice { layers: [Layer::Discs].into(), selection }), ..paper() };
        let (drawing, _) = draw(&parking, &Look { lifted, ..look.clone() }, &sheet, 1.0).unwrap();
        let has = |name| !marks_of(&drawing, name).is_empty();
        assert_eq!([has("discs"), has("arcs"), has("selection")], [true, false, selection || lifted]);
    }
}
