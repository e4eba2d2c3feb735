//! These marks show what is under the pointer.

use super::PictureSources;
use crate::{
    RegionKind,
    app::features::{editing::Tool, focus::Focus, overlay::blame, playback::Player, selection::Hover},
    figure::{Lens, Mark, Panes, Target, highlights},
    geometry::Point,
};

/// A region of no simple kind with more than this share of the surface is in effect the background, so pointing at it
/// does not light it up.
const SPRAWLING: f64 = 0.3;
/// Among many discs, a frame has no time to outline a region with more arcs than this.
const MOST_LIT_ARCS: usize = 3000;

pub(super) fn marks(
    picture: &PictureSources,
    lens: &dyn Lens,
    hover: &Hover,
    player: &Player,
    tool: Tool,
    focus: &Focus,
) -> Vec<Mark> {
    let Some(point) = hover.point else { return Vec::new() };
    let (subject, mut marks) = (picture.subject(), Vec::new());
    if subject.lifted().is_none() && (focus.follows_pointer() || tool == Tool::Edit) {
        let lit = hover.target.filter(|&target| is_worth_lighting(target, picture, player, tool));
        marks.extend(lit.map(|target| highlights::light(&subject, lens, target)).unwrap_or_default());
        if tool != Tool::Point {
            marks.extend(ghost(picture, lens, point, hover));
        }
    }
    // With two views side by side, a dot shows the pointer's place in each.
    if picture.look().panes == Panes::Both {
        let palette = picture.palette();
        let dot = lens.screen_from_world(point).map(|at| Mark::dot(at, 1.2, palette.highlight, palette.halo));
        marks.extend(dot.into_iter().flatten());
    }
    marks
}

fn is_worth_lighting(target: Target, picture: &PictureSources, player: &Player, tool: Tool) -> bool {
    let (timeline, subject) = (&picture.timeline, picture.subject());
    // While discs park, the light would change with every frame, or lie on top of a step that is being shown.
    if player.is_busy() || (timeline.last_move().is_some() && !timeline.stepped_by_disc()) {
        return false;
    }
    let Some(region) = subject.region(Some(target)) else { return subject.look.selected != Some(target) };
    let is_selected = subject.region(subject.look.selected).is_some_and(|selected| std::ptr::eq(selected, region));
    let sprawls = region.kind() == RegionKind::Other && region.area() >= SPRAWLING * timeline.parking().space().area();
    let is_too_long = timeline.shows_many() && region.arcs() > MOST_LIT_ARCS;
    // While the user edits, the light would hide the very region that is being shaped.
    tool == Tool::Inspect && !sprawls && !is_too_long && !is_selected
}

/// Draws the ghost of a disc at the pointer: green where the disc would fit, and red where it would not.
fn ghost(picture: &PictureSources, lens: &dyn Lens, point: Point, hover: &Hover) -> Vec<Mark> {
    let (palette, radius) = (picture.palette(), picture.timeline.radius_in_hand(hover.held));
    let blockers = picture.timeline.blockers(point, hover.held);
    let centre = lens.view_from_world() * point;
    let fits = blockers.is_empty() && picture.timeline.is_clear_of_walls(point, hover.held);
    let colour = if fits { palette.good } else { palette.bad };
    if hover.target.and_then(Target::disc).is_some() {
        return vec![lens.disc(centre, radius, colour.alpha(0.55), Some(1.5))];
    }
    let mut marks = Vec::new();
    // A ghost that fills the picture would only tint it.
    if radius * lens.pixels_at(centre) < picture.view.viewport.size.max_element() {
        marks.push(lens.disc(centre, radius, colour.alpha(0.25), None));
        marks.extend(blame(&picture.subject(), lens, point, &blockers));
    }
    marks.push(lens.disc(centre, radius, colour, Some(1.5)));
    marks
}
