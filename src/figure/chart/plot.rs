//! Charts as a drawing: axes, curves and legends.

use glam::DVec2;

use crate::{
    figure::{Chart, Drawing, Mark, Palette, SeriesStyle, Theme},
    text::significant,
};

/// The least of 1, 2 or 5 times a power of ten that is at least `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let unit = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|step| step * unit >= rough).unwrap_or(10.0) * unit
}

struct Axis {
    log: bool,
    /// The values at the two ends of the axis, or their logarithms on a logarithmic axis.
    span: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, log: bool, margin: f64, pixels: [f64; 2]) -> Self {
        let values = values.map(|value| if log { value.log10() } else { value }).filter(|value| value.is_finite());
        let (least, most) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), v| (least.min(v), most.max(v)));
        let pad = if most > least { 0.03 * (most - least) } else { 0.05 * most.abs().max(1.0) }.max(margin);
        Self { log, span: if least <= most { [least - pad, most + pad] } else { [0.0, 1.0] }, pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let along = ((if self.log { value.log10() } else { value }) - self.span[0]) / (self.span[1] - self.span[0]);
        self.pixels[0] + along * (self.pixels[1] - self.pixels[0])
    }

    fn ticks(&self, least_step: f64) -> Vec<f64> {
        let [low, high] = self.span;
        if self.log {
            let steps: &[f64] = if high - low > 3.0 {
                &[1.0]
            } else if high - low > 1.5 {
                &[1.0, 2.0, 5.0]
            } else {
                &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0]
            };
            let all = (low.floor() as i32..=high as i32)
                .flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
            return all.filter(|tick| (low..=high).contains(&tick.log10())).collect();
        }
        let step = round_step(((high - low) / 7.0).max(least_step));
        ((low / step).ceil() as i64..=(high / step).floor() as i64).take(20).map(|i| i as f64 * step).collect()
    }
}

/// Draws the charts one above the other, `width` pixels wide.
pub(crate) fn draw_charts(charts: &[Chart], theme: Theme, width: u32) -> Drawing {
    let height = (width * if charts.len() == 1 { 58 } else { 28 } / 100).max(16);
    let mut drawing = Drawing::new([width, height * charts.len().max(1) as u32], theme.palette().panel);
    for (i, chart) in charts.iter().enumerate() {
        drawing.inset(
            &format!("chart{}", i + 1),
            [0, height * i as u32],
            draw_chart(chart, theme.palette(), [width, height]),
        );
    }
    drawing
}

fn draw_chart(chart: &Chart, palette: &Palette, size: [u32; 2]) -> Drawing {
    let mut drawing = Drawing::new(size, palette.panel);
    let (extent, unit) = (drawing.extent(), drawing.extent().x / 1000.0);
    let bars = chart.series.iter().any(|series| series.style == SeriesStyle::Bars);
    let legend = !bars && !chart.is_by_count();
    let (left, right, top, bottom) =
        (76.0 * unit, extent.x - if legend { 130.0 } else { 20.0 } * unit, 40.0 * unit, extent.y - 50.0 * unit);
    let values =
        |axis: usize| chart.series.iter().flat_map(move |series| series.points.iter().map(move |point| point[axis]));
    let x = Axis::new(values(0), chart.log[0], if bars { 0.9 } else { 0.0 }, [left, right]);
    let y = Axis::new(values(1).chain(bars.then_some(0.0)), chart.log[1], 0.0, [bottom, top]);
    let at = |point: &[f64; 2]| DVec2::new(x.pixel(point[0]), y.pixel(point[1]));
    let label = |x, y, text: &str, colour, align| Mark::text(DVec2::new(x, y), text, 13.0 * unit, colour, align);

    let mut axes = vec![
        Mark::text(DVec2::new(left, 24.0 * unit), &chart.title, 16.0 * unit, palette.text, 0.0),
        label((left + right) / 2.0, bottom + 40.0 * unit, chart.labels[0], palette.text, 0.5),
        Mark::Text {
            at: DVec2::new(20.0 * unit, (top + bottom) / 2.0),
            text: chart.labels[1].into(),
            size: 13.0 * unit,
            colour: palette.text,
            align: 0.5,
            upright: false,
        },
    ];
    for tick in x.ticks(f64::from(bars)) {
        axes.push(Mark::line(
            DVec2::new(x.pixel(tick), top),
            DVec2::new(x.pixel(tick), bottom),
            palette.rule,
            0.7 * unit,
        ));
        axes.push(label(x.pixel(tick), bottom + 18.0 * unit, &significant(tick, 8), palette.faint_text, 0.5));
    }
    for tick in y.ticks(0.0) {
        axes.push(Mark::line(
            DVec2::new(left, y.pixel(tick)),
            DVec2::new(right, y.pixel(tick)),
            palette.rule,
            0.7 * unit,
        ));
        axes.push(label(left - 6.0 * unit, y.pixel(tick) + 4.5 * unit, &significant(tick, 8), palette.faint_text, 1.0));
    }
    drawing.add("axes", axes);

    let (mut data, mut names, mut named_to) = (Vec::new(), Vec::new(), f64::NEG_INFINITY);
    for (i, series) in chart.series.iter().enumerate() {
        let (colour, points) =
            (palette.series(series.colour), series.points.iter().map(at).filter(|point| point.is_finite()));
        let width = if series.style == SeriesStyle::Thin || chart.series.len() > 60 { 1.0 } else { 1.8 } * unit;
        if series.style == SeriesStyle::Bars {
            let half = (0.4 * (x.pixel(1.0) - x.pixel(0.0))).max(0.5);
            data.extend(points.map(|tip| {
                Mark::rectangle(tip - DVec2::X * half, DVec2::new(2.0 * half, (y.pixel(0.0) - tip.y).max(unit)), colour)
            }));
            continue;
        }
        if (legend || series.points.len() == 1) && series.points.len() <= 30 && !series.examples.is_empty() {
            data.extend(points.clone().map(|centre| Mark::Circle {
                centre,
                radius: 1.6 * width,
                colour,
                stroke: None,
            }));
        }
        data.push(Mark::Stroke(vec![points.clone().collect()], colour, width));
        if legend {
            let row = DVec2::new(right + 14.0 * unit, top + (10.0 + 16.0 * i as f64) * unit);
            names.push(Mark::line(row, row + DVec2::X * 20.0 * unit, colour, width));
            names.push(label(row.x + 27.0 * unit, row.y + 4.5 * unit, &series.name, palette.text, 0.0));
        } else if let Some(peak) =
            points.min_by(|a, b| a.y.total_cmp(&b.y)).filter(|peak| peak.x > named_to + 26.0 * unit)
        {
            named_to = peak.x;
            names.push(label(peak.x, peak.y - 5.0 * unit, &series.name, colour, 0.5));
        }
    }
    drawing.add("data", data);
    drawing.add("legend", names);
    drawing
}
