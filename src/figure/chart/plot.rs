//! Charts as a drawing: axes, curves and legends.

use glam::DVec2;

use crate::{
    figure::{
        Chart, Drawing, Mark, SeriesStyle, Sheet, Theme,
        drawing::Polyline,
        sheet::lettering::{TEXT, TO_BASELINE, fitted_text, in_rows},
    },
    text::significant,
};

/// Sizes here are in units. A plot is `USUAL_WIDTH` of them wide, unless it is for print and so has type of a fixed
/// size. Even then it is at least `LEAST_WIDTH` wide, and each chart at least `LEAST_HEIGHT` high.
const USUAL_WIDTH: f64 = 960.0;
const LEAST_WIDTH: f64 = 260.0;
const LEAST_HEIGHT: f64 = 240.0;
/// A chart is the first share of its width high if it is alone, and the second among others.
const HEIGHTS: [f64; 2] = [0.58, 0.28];
const TITLE: f64 = 15.0;
/// A legend shows this much of each curve, which takes `SAMPLE_ROOM` before its name.
const SAMPLE: f64 = 30.0;
const SAMPLE_ROOM: f64 = 37.0;
/// These are the patterns of dashes and gaps. They are one fewer than the colours, so that the two repeat apart.
const DASHES: [&[f64]; 7] =
    [&[], &[7.0, 4.5], &[0.3, 3.9], &[8.0, 3.8, 0.3, 3.8], &[3.0, 3.7], &[13.0, 4.0], &[6.0, 3.6, 0.3, 3.6, 0.3, 3.6]];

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

    /// Leaves out each tick that is less than `room` pixels from the one before.
    fn spaced(&self, ticks: &[f64], room: f64) -> Vec<f64> {
        let mut ticks = ticks.to_vec();
        ticks.dedup_by(|tick, before| (self.pixel(*tick) - self.pixel(*before)).abs() < room);
        ticks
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

/// Draws the charts one above the other. They are made smaller by the factor `reduction`, as for a preview.
pub(crate) fn draw_charts(charts: &[Chart], sheet: &Sheet, reduction: f64) -> Drawing {
    let width = (f64::from(sheet.pixels()[0]) * reduction).round().max(1.0);
    let unit = sheet.printed_pen().map_or(width / USUAL_WIDTH, |pen| (pen * reduction).min(width / LEAST_WIDTH));
    let height = (width * HEIGHTS[usize::from(charts.len() != 1)]).max(LEAST_HEIGHT * unit).round();
    let panels: Vec<_> = charts.iter().map(|chart| draw_chart(chart, sheet.theme, [width, height], unit)).collect();
    let total = panels.iter().map(|panel| panel.size[1]).sum::<u32>().max(height as u32);
    let (mut drawing, mut top) = (Drawing::new([width as u32, total], sheet.theme.palette().panel), 0);
    for (panel, number) in panels.into_iter().zip(1..) {
        let height = panel.size[1];
        drawing.inset(&format!("chart{number}"), [0, top], panel);
        top += height;
    }
    sheet.sized(drawing)
}

/// Draws a chart in this many pixels, and under that its legend if it has one.
fn draw_chart(chart: &Chart, theme: Theme, [width, height]: [f64; 2], unit: f64) -> Drawing {
    let palette = theme.palette();
    let bars = chart.series.iter().any(|series| series.style == SeriesStyle::Bars);
    let legend = !bars && !chart.is_by_count();
    let values =
        |axis: usize| chart.series.iter().flat_map(move |series| series.points.iter().map(move |point| point[axis]));
    let (top, bottom) = (40.0 * unit, height - 50.0 * unit);
    let y = Axis::new(values(1).chain(bars.then_some(0.0)), chart.log[1], 0.0, [bottom, top]);
    let widest = |ticks: &[f64]| ticks.iter().map(|&tick| Mark::width_of(&tick_name(tick), TEXT)).fold(0.0, f64::max);
    let (left, right) = ((36.0 + widest(&y.ticks(0.0))) * unit, width - 20.0 * unit);
    let x = Axis::new(values(0), chart.log[0], if bars { 0.9 } else { 0.0 }, [left, right]);
    let at = |point: &[f64; 2]| DVec2::new(x.pixel(point[0]), y.pixel(point[1]));
    let label = |x, y, text: &str, colour, align| Mark::text(DVec2::new(x, y), text, TEXT * unit, colour, align);

    let named = chart.series.iter().filter(|_| legend);
    let (rows, legend_height) =
        in_rows(named.map(|series| SAMPLE_ROOM + Mark::width_of(&series.name, TEXT)), (right - left) / unit);
    let foot = if legend { (legend_height + 6.0) * unit } else { 0.0 };
    let mut drawing = Drawing::new([width as u32, (height + foot) as u32], palette.panel);
    let mut axes = vec![
        fitted_text(DVec2::new(left, 24.0 * unit), &chart.title, TITLE * unit, right - left, palette.text),
        label((left + right) / 2.0, bottom + 40.0 * unit, chart.labels[0], palette.text, 0.5),
        Mark::Text {
            at: DVec2::new(20.0 * unit, (top + bottom) / 2.0),
            text: chart.labels[1].into(),
            size: TEXT * unit,
            colour: palette.text,
            align: 0.5,
            upright: false,
        },
    ];
    let rule = |from: [f64; 2], to: [f64; 2]| Mark::line(from.into(), to.into(), palette.rule, 0.7 * unit);
    let x_ticks = x.ticks(f64::from(bars));
    for tick in x.spaced(&x_ticks, (widest(&x_ticks) + 6.0) * unit) {
        axes.push(rule([x.pixel(tick), top], [x.pixel(tick), bottom]));
        axes.push(label(x.pixel(tick), bottom + 18.0 * unit, &tick_name(tick), palette.faint_text, 0.5));
    }
    for tick in y.spaced(&y.ticks(0.0), TEXT * unit) {
        axes.push(rule([left, y.pixel(tick)], [right, y.pixel(tick)]));
        let baseline = y.pixel(tick) + TO_BASELINE * unit;
        axes.push(label(left - 6.0 * unit, baseline, &tick_name(tick), palette.faint_text, 1.0));
    }
    drawing.add("axes", axes);

    let (mut data, mut names, mut named_to) = (Vec::new(), Vec::new(), f64::INFINITY);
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
        // A thin line shows too little of its grey, so on paper the curves of a legend differ in their dashes too.
        let dashes = if legend && theme == Theme::Paper { DASHES[series.colour % DASHES.len()] } else { &[] };
        let curve = |line| Mark::Stroke(dashed(line, dashes, unit), colour, width);
        let has_room = dashes.is_empty() || series.points.len() as f64 * SAMPLE * unit < right - left;
        if (legend || series.points.len() == 1) && series.points.len() <= 30 && !series.examples.is_empty() && has_room
        {
            let dot = |centre| Mark::Circle { centre, radius: 1.6 * width, colour, stroke: None };
            data.extend(points.clone().map(dot));
        }
        data.push(curve(points.clone().collect()));
        if let Some(&place) = rows.get(i) {
            let row = DVec2::new(left, height) + place * unit;
            let words = row + DVec2::new(SAMPLE_ROOM, TO_BASELINE) * unit;
            names.push(curve(vec![row, row + DVec2::X * SAMPLE * unit]));
            names.push(fitted_text(words, &series.name, TEXT * unit, right - words.x, palette.text));
        } else if let Some(peak) =
            points.min_by(|a, b| a.y.total_cmp(&b.y)).filter(|peak| (peak.x - named_to).abs() > 26.0 * unit)
        {
            named_to = peak.x;
            names.push(label(peak.x, peak.y - 5.0 * unit, &series.name, colour, 0.5));
        }
    }
    drawing.add("data", data);
    drawing.add("legend", names);
    drawing
}

fn tick_name(tick: f64) -> String {
    significant(tick, 8)
}

/// Cuts a line into dashes. `pattern` has the lengths of a dash and of a gap in turn, and is empty for a whole line.
fn dashed(line: Polyline, pattern: &[f64], unit: f64) -> Vec<Polyline> {
    let mut lengths = pattern.iter().map(|length| length * unit).cycle();
    let (Some(mut left), Some(&start)) = (lengths.next(), line.first()) else { return vec![line] };
    let (mut pieces, mut piece, mut at) = (Vec::new(), vec![start], start);
    for &next in &line[1..] {
        while at.distance(next) > left {
            at = at.move_towards(next, left);
            piece.push(at);
            pieces.push(std::mem::replace(&mut piece, vec![at]));
            left = lengths.next().unwrap_or(f64::INFINITY);
        }
        left -= at.distance(next);
        at = next;
        piece.push(next);
    }
    pieces.into_iter().chain([piece]).step_by(2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dashes_go_on_round_a_corner() {
        let line = |corners: &[[f64; 2]]| corners.iter().copied().map(DVec2::from).collect::<Polyline>();
        let dashes = dashed(line(&[[0.0, 0.0], [8.0, 0.0], [8.0, 3.0]]), &[2.0, 1.0], 2.0);
        assert_eq!(dashes, [line(&[[0.0, 0.0], [4.0, 0.0]]), line(&[[6.0, 0.0], [8.0, 0.0], [8.0, 2.0]])]);
    }
}
