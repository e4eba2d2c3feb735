//! The balls of a cluster: where they are, what they hide, and how they are painted.

use std::{
    f64::consts::{FRAC_PI_4, SQRT_2},
    sync::Arc,
};

use glam::{DVec2, DVec3};

use super::{
    Form, SolidView, Tints,
    balls::{Falling, SeenBall},
    paint::paint,
};
use crate::{
    Parking, Space,
    figure::{Lens, Look, Mark, Pane, Panes, Subject, Target, solid::SolidLook},
    space::ball_radius,
};

const SIDE: u32 = 240;

fn look() -> Look {
    let solid = SolidLook { turn: SolidLook::turn_by(25.0, -40.0), ..SolidLook::default() };
    Look { panes: Panes::Cluster, solid, ..Look::default() }
}

fn view_of(subject: &Subject, falling: &[Falling]) -> SolidView {
    let pane = Pane { corner: DVec2::ZERO, size: DVec2::splat(SIDE.into()) };
    SolidView::while_falling(subject, Arc::new(Form::of(subject).solid(subject)), pane, falling)
}

fn list(view: &SolidView) -> &[SeenBall] {
    &view.balls.as_ref().unwrap().list
}

/// Returns a ball's centre, in pixels from the core's.
fn centre(ball: &SeenBall) -> DVec3 {
    ball.offset * ball.radius
}

fn mixture() -> Parking {
    crate::park(&["--space", "sphere:3", "--ratio", "7", "--mix", "1", "0.4", "--seed", "1", "--stop-after", "25"])
        .unwrap()
}

/// Casts a ray at a place on the screen, and returns the ball that it meets first, unless that is behind the core.
fn first_met(view: &SolidView, at: DVec2) -> Option<&SeenBall> {
    let height = |middle: DVec2, radius: f64| (radius * radius - at.distance_squared(middle)).sqrt();
    let core = height(view.pane.middle(), view.mesh_scale());
    let met = list(view).iter().map(|ball| (centre(ball).z + height(ball.middle, ball.radius), ball));
    let met = met.filter(|(depth, _)| depth.is_finite() && (core.is_nan() || *depth > core));
    met.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, ball)| ball)
}

#[test]
fn the_balls_of_touching_discs_touch_each_other_and_the_core() {
    assert!((ball_radius(FRAC_PI_4) - 1.0 - SQRT_2).abs() < 1e-14);
    for radius in [0.05, FRAC_PI_4, 1.2] {
        let (sin, cos) = f64::sin_cos(2.0 * radius);
        let parking = Parking::from_centres(Space::SPHERE, radius, [[0.0, 0.0, 1.0], [sin, 0.0, cos]], 1).unwrap();
        let view = view_of(&Subject::whole(&parking, &parking.survey(), &look()), &[]);
        let [a, b] = list(&view) else { panic!("there are not two balls") };
        assert!((centre(a).distance(centre(b)) - a.radius - b.radius).abs() < 1e-9);
        assert!([a, b].iter().all(|ball| (centre(ball).length() - ball.radius - view.mesh_scale()).abs() < 1e-9));
    }
}

#[test]
fn a_ball_falls_straight_onto_its_disc_in_a_picture_that_keeps_its_scale() {
    let (parking, look) = (mixture(), look());
    let survey = parking.survey();
    let whole = Subject::whole(&parking, &survey, &look);
    let (first, tints) = (Subject { shown: 1, ..whole }, Tints::new(&whole));
    let views = [0.0, 0.5, 1.0].map(|share| view_of(&first, &[Falling { disc: 0, share }]));
    let heights = views.each_ref().map(|view| centre(&list(view)[0]).length() - list(view)[0].radius);
    assert!(heights[0] > heights[1] && heights[1] > heights[2]);
    for view in &views {
        assert_eq!(view.mesh_scale(), view_of(&whole, &[]).mesh_scale());
        let (ball, middle) = (list(view)[0], view.pane.middle());
        let foot = middle + (ball.middle - middle) * view.mesh_scale() / centre(&ball).length();
        let (on_mesh, _) = view.lenses(&tints).next().unwrap().screen_from_view(parking.points()[0]);
        assert!(foot.distance(on_mesh) < 0.2, "{foot} {on_mesh}");
    }
}

#[test]
fn a_pixel_and_the_pointer_find_the_ball_that_a_ray_meets_first() {
    let (parking, look) = (mixture(), look());
    let survey = parking.survey();
    let subject = Subject::whole(&parking, &survey, &look);
    let (view, tints) = (view_of(&subject, &[]), Tints::new(&subject));
    let image = paint(&subject, &view, &tints).unwrap();
    // Light changes how bright a colour is, and whitens it, but keeps its hue.
    let hue = |rgb: [u8; 3]| DVec3::from(rgb.map(f64::from)).reject_from(DVec3::ONE).normalize();
    let mut checked = 0;
    for (x, y) in (0..SIDE).step_by(3).flat_map(|x| (0..SIDE).step_by(3).map(move |y| (x, y))) {
        let at = DVec2::new(x.into(), y.into()) + 0.5;
        let Some(ball) = first_met(&view, at).filter(|ball| at.distance(ball.middle) < 0.7 * ball.radius) else {
            continue;
        };
        let is_same = |step| first_met(&view, at + step).is_some_and(|other| std::ptr::eq(other, ball));
        if [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].into_iter().all(is_same) {
            let picked = view.pick(at, &tints).unwrap();
            let holds = |&disc: &usize| picked.angle_between(parking.points()[disc]) < parking.tile_radius_of(disc);
            let [red, green, blue, _] = subject.palette.disc(&parking, (0..parking.len()).find(holds).unwrap()).0;
            assert_eq!(ball.colour.0, [red, green, blue, 255]);
            let pixel = image.pixel(x, y).unwrap();
            let painted = hue([pixel.red(), pixel.green(), pixel.blue()]);
            assert!(painted.dot(hue([red, green, blue])) > 0.995, "{pixel:?} at {x},{y}");
            checked += 1;
        }
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn marks_keep_off_the_balls_that_hide_them_unless_those_are_see_through() {
    let parking = mixture();
    let survey = parking.survey();
    for see_through in [false, true] {
        let (mut look, mut on_balls) = (look(), 0);
        look.solid.see_through = see_through;
        look.selected = Some(Target::of(&survey.regions[0]));
        let subject = Subject::whole(&parking, &survey, &look);
        let view = view_of(&subject, &[]);
        for mark in view.marks_all_round(&Tints::new(&subject), |lens| subject.selection_marks(lens)) {
            let Mark::Stroke(lines, ..) = mark else { continue };
            on_balls += lines.iter().flatten().filter(|&&at| first_met(&view, at).is_some()).count();
        }
        assert_eq!(on_balls > 0, see_through);
    }
}

#[test]
fn a_mark_on_a_disc_goes_round_its_ball() {
    let parking = Parking::from_centres(Space::SPHERE, FRAC_PI_4, [[0.0, 0.0, 1.0]], 1).unwrap();
    let (survey, look) = (parking.survey(), Look { selected: Some(Target::Disc(0)), ..look() });
    let subject = Subject::whole(&parking, &survey, &look);
    let view = view_of(&subject, &[]);
    let marks = view.marks(&Tints::new(&subject), |lens| subject.selection_marks(lens));
    let ([Mark::Stroke(lines, ..)], ball) = (&marks[..], list(&view)[0]) else { panic!("there is no one line") };
    let ring = lines.concat();
    assert!(ring.len() > 50 && ring.iter().all(|at| (at.distance(ball.middle) - ball.radius).abs() < 1e-9));
}
