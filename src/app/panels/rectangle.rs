//! A small picture of the rectangle, whose edges are clicked to glue it and whose corner is dragged to shape it.

use bevy_egui::egui::{CursorIcon, Rect, Sense, Shape, Slider, SliderClamping, Ui, Vec2, WidgetInfo, WidgetType, vec2};
use glam::DVec2;

use crate::{
    app::{
        features::shaping::{ShapeCommand, ShownRectangle, rounded},
        widgets::{Controls, colour, field_row, name_as},
    },
    figure::Palette,
    space::{Gluing, Join, MAX_ELONGATION, SIZES, Walls},
    text::exact,
};

/// The height of the picture, the least side of the rectangle in it, how near an edge a click must be, and the length
/// of an arrow, in points.
const HEIGHT: f32 = 104.0;
const LEAST_SIDE: f32 = 26.0;
const GRIP: f32 = 8.0;
const ARROW: f32 = 9.0;
/// The share of the picture that the rectangle takes at rest, so that there is room to drag it larger.
const FILL: f32 = 0.72;

const PAIRS: [&str; 2] = ["Left and right edges", "Top and bottom edges"];

#[derive(Default)]
pub(super) struct RectangleChooser {
    drag: Option<Drag>,
    /// Whether the slider has changed the shift since it was taken hold of.
    is_shifting: bool,
}

/// The rectangle's sides when its corner was taken hold of, and its size in the picture.
#[derive(Clone, Copy)]
struct Drag {
    sides: DVec2,
    size: Vec2,
    has_moved: bool,
}

impl RectangleChooser {
    pub fn ui(&mut self, ui: &mut Ui, seen: ShownRectangle, palette: &Palette, controls: &mut Controls) {
        let (frame, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
        let sides = seen.sides();
        let size = match self.drag {
            Some(drag) => drag.size * points(sides / drag.sides),
            None => {
                points(sides / sides.max_element())
                    * FILL
                    * (frame.size() / points(sides / sides.max_element())).min_elem()
            }
        };
        let shape = Rect::from_center_size(
            frame.center(),
            size.min(frame.size() - Vec2::splat(GRIP)).max(Vec2::splat(LEAST_SIDE)),
        );
        ui.painter().rect_filled(frame, 6, colour(palette.background));
        ui.painter().rect_filled(shape, 0, colour(palette.widget));
        for pair in 0..2 {
            pair_ui(ui, shape, seen, pair, palette, controls);
        }
        self.corner_ui(ui, shape, sides, palette, controls);
        let walls = seen.rectangle.walls();
        if walls == Walls::EndTheView {
            ui.weak("This is a field of view. Free space counts only where no disc beyond it could be in the way.");
        } else {
            ui.weak("Click an edge to glue it, twist it or make it a wall.");
            if seen.joins().contains(&Join::Wall) {
                controls.checkbox(ui, walls == Walls::StopRims, ShapeCommand::ToggleInside);
            }
        }

        let size = format!("{} × {}{}", exact(sides.x), exact(sides.y), seen.rectangle.shift_text());
        let tip = "Width by height, in any units, as in 640x480. A torus may add a shift, as in 3x2+0.5.";
        if let Some(text) = field_row(ui, "Size", size, 132.0, tip) {
            controls.send(ShapeCommand::Size(text));
        }
        if seen.rectangle.gluing == Gluing::Torus {
            self.shift_ui(ui, seen, controls);
        }
    }

    fn corner_ui(&mut self, ui: &mut Ui, shape: Rect, sides: DVec2, palette: &Palette, controls: &mut Controls) {
        let grip = Rect::from_center_size(shape.right_bottom(), Vec2::splat(2.4 * GRIP));
        let corner = ui.interact(grip, ui.id().with("corner"), Sense::DRAG).on_hover_cursor(CursorIcon::ResizeNwSe);
        let radius = if corner.hovered() || corner.dragged() { 7.0 } else { 5.5 };
        ui.painter().circle(grip.center(), radius, colour(palette.accent), (1.5, colour(palette.background)));
        self.drag.take_if(|_| !corner.dragged());
        let Some(pointer) = corner.on_hover_text("Drag to shape it").interact_pointer_pos() else { return };
        let drag = self.drag.get_or_insert(Drag { sides, size: shape.size(), has_moved: false });
        let stretch = (2.0 * (pointer - shape.center())).max(Vec2::splat(GRIP)) / drag.size;
        let wanted = (drag.sides * DVec2::new(stretch.x.into(), stretch.y.into())).map(rounded);
        let is_allowed = wanted.to_array().iter().all(|side| SIZES.contains(side))
            && wanted.max_element() <= MAX_ELONGATION * wanted.min_element();
        let is_moving = ui.input(|input| input.pointer.is_decidedly_dragging());
        if wanted != sides && is_allowed && is_moving {
            controls.send(ShapeCommand::Drag { sides: wanted, mid_drag: drag.has_moved });
            drag.has_moved = true;
        }
    }

    fn shift_ui(&mut self, ui: &mut Ui, seen: ShownRectangle, controls: &mut Controls) {
        let mut share = (seen.rectangle.shift() / seen.rectangle.sides().x).rem_euclid(1.0);
        ui.horizontal(|ui| {
            ui.label("Shift");
            ui.spacing_mut().slider_width = ui.available_width().max(20.0);
            let slider = ui.add(Slider::new(&mut share, 0.0..=0.95).show_value(false).clamping(SliderClamping::Edits));
            name_as(&slider, "Shift");
            if slider.changed() {
                controls.send(ShapeCommand::Shift { share, mid_drag: self.is_shifting });
            }
            self.is_shifting = slider.is_pointer_button_down_on() && (self.is_shifting || slider.changed());
            slider.on_hover_text("Slides the top along the bottom before they are glued");
        });
    }
}

fn points(sides: DVec2) -> Vec2 {
    vec2(sides.x as f32, sides.y as f32)
}

/// Draws two opposite edges, which act as one button.
fn pair_ui(ui: &mut Ui, shape: Rect, seen: ShownRectangle, pair: usize, palette: &Palette, controls: &mut Controls) {
    let join = seen.joins()[pair];
    let edges = match pair {
        0 => [[shape.right_bottom(), shape.right_top()], [shape.left_bottom(), shape.left_top()]],
        _ => [[shape.right_top(), shape.left_top()], [shape.right_bottom(), shape.left_bottom()]],
    };
    let state = match join {
        Join::Wall => "walls",
        Join::Glued => "glued",
        Join::Twisted => "glued with a twist",
    };
    let grip = |side: usize, sense| {
        let [from, to] = edges[side];
        ui.interact(Rect::from_two_pos(from, to).expand(GRIP), ui.id().with(("edge", pair, side)), sense)
    };
    // Only the first edge can take the focus, so that Tab stops once for the pair.
    let [first, second] = [grip(0, Sense::click()), grip(1, Sense::CLICK)];
    first.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("{}: {state}", PAIRS[pair])));
    let is_lit = first.hovered() || second.hovered() || first.has_focus();
    for edge in [first, second] {
        if edge.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(format!("{}: {state}", PAIRS[pair])).clicked() {
            controls.send(ShapeCommand::NextJoin(pair));
        }
    }

    let ink = colour(if join == Join::Wall { palette.wall() } else { palette.seam(seen.pair(pair)) });
    let width = if join == Join::Wall { 3.5 } else { 2.0 } + if is_lit { 2.0 } else { 0.0 };
    for (side, [from, to]) in edges.into_iter().enumerate() {
        ui.painter().line_segment([from, to], (width, ink));
        if join == Join::Wall {
            continue;
        }
        let step = (to - from).normalized() * if join == Join::Twisted && side == 1 { -ARROW } else { ARROW };
        let count = 1 + seen.pair(pair);
        for arrow in 0..count {
            let base = from.lerp(to, 0.5) + step * (arrow as f32 - count as f32 / 2.0);
            let head = vec![base + step, base - step.rot90() * 0.65, base + step.rot90() * 0.65];
            ui.painter().add(Shape::convex_polygon(head, ink, (0.0, ink)));
        }
    }
}
