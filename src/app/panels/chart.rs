//! Shows a [`Chart`] with egui_plot.

use bevy_egui::egui::{self, RichText, Ui};
use egui_plot::{AxisHints, Bar, BarChart, GridInput, GridMark, LineStyle, Plot, Points};

use crate::{
    app::widgets::{colour, name_as, swatch},
    figure::{Chart, Palette, Series, SeriesStyle, round_step},
    text::significant,
};

/// The width that an entry of the legend takes beside its name, in points.
const SWATCH_ROOM: f32 = 20.0;
/// A plot of shares goes up to here, so that the name above a curve that reaches 1 is not cut off.
const ROOM_FOR_NAMES: f64 = 1.15;

/// Places the ticks of a logarithmic axis at round values. The ticks are given as the logarithms of those.
fn log_marks(input: GridInput) -> Vec<GridMark> {
    let (low, high) = (input.bounds.0.clamp(-300.0, 300.0), input.bounds.1.clamp(-300.0, 300.0));
    if high - low < 0.7 {
        // Over a short span, evenly spaced values are the round ones.
        let [from, to] = [low, high].map(|end| 10f64.powf(end));
        let step = round_step((to - from).max(1e-12 * to) / 7.0);
        let marks = ((from / step).ceil() as i64..=(to / step).floor() as i64).take(20);
        return marks.map(|i| GridMark { value: (i as f64 * step).log10(), step_size: high - low }).collect();
    }
    let stride = ((high - low) / 5.0).ceil().max(1.0);
    let (steps, size): (&[f64], _) = match high - low {
        span if span > 2.2 => (&[1.0], stride),
        span if span > 0.9 => (&[1.0, 2.0, 5.0], 0.45),
        _ => (&[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0], 0.2),
    };
    let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride as i32 == 0);
    powers
        .flat_map(|power| {
            steps.iter().map(move |step| GridMark { value: f64::from(power) + step.log10(), step_size: size * 2.0 })
        })
        .collect()
}

/// Shows a chart. If a point that has an example was clicked, it returns the index of the series and of the point.
pub(super) fn chart_ui(ui: &mut Ui, chart: &Chart, palette: &Palette, height: f32) -> Option<(usize, usize)> {
    let plotted = |point: &[f64; 2]| [0, 1].map(|axis| if chart.log[axis] { point[axis].log10() } else { point[axis] });
    ui.label(&chart.title);
    if chart.series.len() > 1 && !chart.is_by_count() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 0.0);
            ui.spacing_mut().interact_size.y = 12.0;
            for series in &chart.series {
                let name = egui::WidgetText::from(RichText::new(&series.name).small().weak());
                let name =
                    name.into_galley(ui, Some(egui::TextWrapMode::Extend), f32::INFINITY, egui::TextStyle::Small);
                // The row wraps before a swatch, so that a name stays beside its colour.
                if ui.available_size_before_wrap().x < SWATCH_ROOM + name.size().x {
                    ui.end_row();
                }
                swatch(ui, palette.series(series.colour), series.style == SeriesStyle::Thin);
                ui.label(name);
            }
        });
    }
    let bars = chart.series.iter().any(|series| series.style == SeriesStyle::Bars);
    let axis = |hints: AxisHints<'static>, axis: usize, room: f32| {
        let log = chart.log[axis];
        let label = move |mark: GridMark, range: &std::ops::RangeInclusive<f64>| match range.contains(&mark.value) {
            true => significant(if log { 10f64.powf(mark.value) } else { mark.value }, 6),
            false => String::new(),
        };
        hints.label(RichText::new(chart.labels[axis]).small()).formatter(label).label_spacing(room..=room + 1.0)
    };
    let mut plot = Plot::new((&chart.title, chart.labels))
        .height(height)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_axis_zoom_drag(false)
        .sense(egui::Sense::CLICK | egui::Sense::DRAG)
        .grid_color(colour(palette.faint_text.alpha(0.35)))
        .width((ui.available_width() - 14.0).max(40.0))
        .custom_x_axes(vec![axis(AxisHints::new_x(), 0, 26.0)])
        .custom_y_axes(vec![axis(AxisHints::new_y(), 1, 12.0)])
        .show_x(false)
        .show_y(false);
    if chart.is_by_count() {
        plot = plot.include_y(ROOM_FOR_NAMES);
    }
    if chart.log[0] {
        plot = plot.x_grid_spacer(log_marks);
    }
    if chart.log[1] {
        plot = plot.y_grid_spacer(log_marks);
    }
    if let Some(only) =
        chart.series.first().filter(|_| bars).and_then(|series| series.points.first().zip(series.points.last()))
    {
        let step = round_step((only.1[0] - only.0[0] + 2.0) / 12.0).max(1.0);
        let counts = move |input: GridInput| {
            let marks = ((input.bounds.0 / step).ceil() as i64..=(input.bounds.1 / step) as i64).take(40);
            marks.map(|i| GridMark { value: i as f64 * step, step_size: input.bounds.1 - input.bounds.0 }).collect()
        };
        plot = plot.include_x(only.0[0] - 1.2).include_x(only.1[0] + 1.2).x_grid_spacer(counts);
    }
    let response = ui.scope(|ui| {
        // The axes take their font from the body text.
        ui.style_mut().text_styles.insert(egui::TextStyle::Body, egui::FontId::proportional(11.0));
        plot.show(ui, |plot| {
            for series in &chart.series {
                let ink = colour(palette.series(series.colour));
                let points: Vec<_> =
                    series.points.iter().map(plotted).filter(|point| point.iter().all(|c| c.is_finite())).collect();
                if series.style == SeriesStyle::Bars {
                    let label = |point: &[f64; 2]| {
                        egui_plot::Text::new("", (*point).into(), significant(point[1], 3))
                            .anchor(egui::Align2::CENTER_BOTTOM)
                            .color(colour(palette.text))
                    };
                    points.iter().filter(|_| points.len() <= 10).for_each(|point| plot.text(label(point)));
                    let bars = points
                        .iter()
                        .map(|point| Bar::new(point[0], point[1]).width(0.8).fill(ink).stroke((1.0, ink)))
                        .collect();
                    plot.bar_chart(BarChart::new(&series.name, bars).allow_hover(false));
                    continue;
                }
                let crowded = chart.is_by_count();
                if let Some(peak) = points
                    .iter()
                    .max_by(|a, b| a[1].total_cmp(&b[1]))
                    .filter(|peak| crowded && (peak[1] > 0.55 || chart.series.len() <= 10))
                {
                    plot.text(
                        egui_plot::Text::new(&series.name, (*peak).into(), &series.name)
                            .anchor(egui::Align2::CENTER_BOTTOM)
                            .color(ink),
                    );
                }
                if points.len() <= (if crowded { 1 } else { 25 }) && series.style == SeriesStyle::Solid {
                    plot.points(Points::new(&series.name, points.clone()).color(ink).radius(2.2));
                }
                let (width, style) = if series.style == SeriesStyle::Thin {
                    (1.2, LineStyle::dashed_dense())
                } else {
                    (1.8, LineStyle::Solid)
                };
                plot.line(egui_plot::Line::new(&series.name, points).color(ink).width(width).style(style));
            }
        })
    });
    name_axes(ui, response.response.rect);
    let (response, transform) = (response.inner.response, response.inner.transform);
    name_as(&response, &format!("Plot: {}", chart.title));
    let pointer = response.hover_pos().or(response.interact_pointer_pos())?;
    let place = |(series, point): (usize, usize)| {
        transform.position_from_point(&plotted(&chart.series[series].points[point]).into())
    };
    // A bar is picked from anywhere above it, so that the rarest can be too.
    let distance = |datum| ((place(datum) - pointer) * egui::vec2(1.0, f32::from(!bars))).length();
    let is_measured = |(_, series): &(usize, &Series)| {
        !matches!(series.style, SeriesStyle::Thin | SeriesStyle::Stairs) || !series.examples.is_empty()
    };
    let data = chart
        .series
        .iter()
        .enumerate()
        .filter(is_measured)
        .flat_map(|(i, series)| (0..series.points.len()).map(move |j| (i, j)));
    let nearest =
        data.filter(|&datum| distance(datum).is_finite()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;

    let series = &chart.series[nearest.0];
    ui.painter().circle(place(nearest), 4.5, colour(palette.series(series.colour)), (1.5, colour(palette.text)));
    let [x, y] =
        [0, 1].map(|axis| format!("{}: {}", chart.labels[axis], significant(series.points[nearest.1][axis], 5)));
    let name = if chart.series.len() > 1 { format!("{}\n", series.name) } else { String::new() };
    let clicked = response.on_hover_text_at_pointer(format!("{name}{x}\n{y}")).clicked();
    (clicked && nearest.1 < series.examples.len()).then_some(nearest)
}

/// Names a plot's axes for screen readers. egui_plot lets Tab stop at them, but neither names them nor returns them.
fn name_axes(ui: &Ui, plot: egui::Rect) {
    let is_axis =
        |widget: &&egui::WidgetRect| widget.sense == egui::Sense::drag() && plot.contains(widget.rect.center());
    let axes: Vec<_> =
        ui.ctx().viewport(|state| state.this_pass.widgets.get_layer(ui.layer_id()).filter(is_axis).copied().collect());
    for axis in axes {
        ui.ctx().accesskit_node_builder(axis.id, |node| node.set_label("Axis"));
    }
}
