//! The charts of a sweep.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::{Chart, SHARE_WITH_K, Series, SeriesStyle};
use crate::{
    Space,
    error::{Result, bad_input},
    experiment::Tally,
    extremes::{ArrangeGoal, Bounds},
    space::FLAT_LIMIT,
    text::{capitalised, significant},
};

/// An axis is logarithmic if its greatest value is more than this many times its least.
const WIDE: f64 = 3.0;
/// Size ratios grow without bound towards ratio 2, while from 6.5 on there are always two equal balls. Those above this
/// would squeeze all else, and are left out unless they are half of the sweep or more.
const FAR_SIZE_RATIO: f64 = 10.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PlotKind {
    /// The share of parkings with each count, and the counts between their bounds; or bars for a single ratio
    #[default]
    Counts,
    /// The mean, least and greatest count, between their bounds
    Mean,
    /// The mean density, for all spaces together
    Density,
    /// The variance of the count over its mean, for all spaces together
    Variance,
}

/// The measure of the discs' size that runs along a plot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SizeAxis {
    /// The tile's inradius over the radius
    #[default]
    Ratio,
    /// On a sphere, the radius of a ball over that of its core
    SizeRatio,
}

impl SizeAxis {
    /// Returns the place of a ratio along the axis, if it has one.
    pub fn place(self, space: Space, ratio: f64) -> Option<f64> {
        match self {
            Self::Ratio => Some(ratio),
            Self::SizeRatio => space.size_ratio_at(ratio),
        }
    }

    /// Refuses an axis on which none of these spaces and ratios has a place.
    pub fn check(self, mut sizes: impl Iterator<Item = (Space, f64)>) -> Result<()> {
        if sizes.any(|(space, ratio)| self.place(space, ratio).is_some()) {
            return Ok(());
        }
        Err(bad_input!("only discs on a sphere, above ratio 2, have a size ratio, and the sweep has none of those"))
    }

    fn name_and_label(self) -> [&'static str; 2] {
        match self {
            Self::Ratio => ["ratio", "ratio ε/ρ"],
            Self::SizeRatio => ["size ratio", "size ratio, ball to core"],
        }
    }
}

/// How a sweep is plotted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plotting {
    pub kind: PlotKind,
    pub axis: SizeAxis,
    /// Without the bounds, the extreme samples and the flat limit, the axis can close in on the measurement.
    pub hides_bounds: bool,
}

impl Plotting {
    /// Lists the spaces whose [`Bounds`] the plot would show, each with its first and last ratio.
    pub fn bounds_wanted(self, tallies: &[Tally]) -> Vec<(Space, [f64; 2])> {
        let has_stairs = matches!(self.kind, PlotKind::Counts | PlotKind::Mean) && !self.hides_bounds;
        let tallies = self.plotted(tallies);
        let curves = curves(&tallies).filter(|all| has_stairs && all.len() > 1 && all[0].mixture.is_plain());
        curves.map(|all| (all[0].space, ratios_of(all))).collect()
    }

    /// Makes the charts of each space, or one chart of all. The tallies must be in order of space and ratio.
    pub fn charts(self, tallies: &[Tally], bounds: &[Bounds]) -> Vec<Chart> {
        let tallies = self.plotted(tallies);
        let mut charts: Vec<_> = match self.kind {
            _ if tallies.is_empty() => Vec::new(),
            PlotKind::Counts => curves(&tallies).flat_map(|all| self.of_counts(all, bounds)).collect(),
            PlotKind::Mean => curves(&tallies).map(|all| self.of_mean(all, self.staircases(all, bounds))).collect(),
            PlotKind::Density => {
                let mut chart =
                    self.of_all("Density of complete parkings", "mean density", &tallies, |tally| tally.density().0);
                let places = || chart.series.iter().flat_map(|series| &series.points).map(|point| point[0]);
                let ends = [places().fold(f64::INFINITY, f64::min), places().fold(0.0, f64::max)];
                let limit = ends.map(|place| [place, FLAT_LIMIT]).into();
                chart.series.push(Series::new("flat limit", 5, SeriesStyle::Thin, limit));
                vec![chart]
            }
            PlotKind::Variance => {
                vec![self.of_all("Variance of the count", "variance / mean", &tallies, Tally::variance_over_mean)]
            }
        };
        let is_wide = is_wide(tallies.iter().map(|tally| self.place(tally)));
        for chart in &mut charts {
            chart.log[0] &= is_wide;
            chart.series.retain(|series| !self.hides_bounds || series.style != SeriesStyle::Thin);
        }
        charts
    }

    fn plotted(self, tallies: &[Tally]) -> Vec<&Tally> {
        let mut placed: Vec<_> =
            tallies.iter().filter(|tally| tally.samples() > 0 && !self.place(tally).is_nan()).collect();
        let is_far_out = |tally: &Tally| {
            self.axis == SizeAxis::SizeRatio && tally.mixture.is_plain() && self.place(tally) > FAR_SIZE_RATIO
        };
        if 2 * placed.iter().filter(|tally| is_far_out(tally)).count() < placed.len() {
            placed.retain(|tally| !is_far_out(tally));
        }
        placed
    }

    fn place(self, tally: &Tally) -> f64 {
        self.axis.place(tally.space, tally.ratio).unwrap_or(f64::NAN)
    }

    fn chart(self, title: String, height: &'static str, series: Vec<Series>) -> Chart {
        Chart { title, labels: [self.axis.name_and_label()[1], height], log: [true, false], series }
    }

    /// Makes a series with one point for each tally. `point` gives its height, and the count of the parking that stands
    /// for it.
    fn along(self, series: Series, tallies: &[&Tally], point: impl Fn(&Tally) -> (f64, usize)) -> Series {
        let both = |tally: &&Tally| ([self.place(tally), point(tally).0], (tally.space, tally.ratio, point(tally).1));
        let (points, examples) = tallies.iter().map(both).unzip();
        Series { points, examples, ..series }
    }

    /// Charts the share of each count, and under that the counts between their bounds, once those are known.
    fn of_counts(self, tallies: &[&Tally], bounds: &[Bounds]) -> Vec<Chart> {
        if let [only] = tallies {
            return vec![self.histogram(only)];
        }
        let shares = self.chart(capitalised(&name_of(tallies[0])), SHARE_WITH_K, self.shares(tallies));
        let staircases = Some(self.staircases(tallies, bounds)).filter(|staircases| !staircases.is_empty());
        let between = staircases.map(|staircases| Chart {
            title: format!("{}: the counts between their bounds", shares.title),
            ..self.of_mean(tallies, staircases)
        });
        std::iter::once(shares).chain(between).collect()
    }

    fn of_mean(self, tallies: &[&Tally], mut series: Vec<Series>) -> Chart {
        let extreme = |name, colour, count: fn(&Tally) -> usize| {
            self.along(named(name, colour, SeriesStyle::Thin), tallies, |tally| (count(tally) as f64, count(tally)))
        };
        series.extend([
            extreme("most seen", 1, Tally::most),
            self.along(named("mean", 0, SeriesStyle::Solid), tallies, |tally| (tally.mean().0, typical(tally))),
            extreme("fewest seen", 2, Tally::least),
        ]);
        let sizes = tallies[0].mixture.sizes().iter().enumerate().filter(|_| !tallies[0].parts.is_empty());
        series.extend(sizes.map(|(number, size)| {
            let series = named(&format!("size {}", significant(size.scale, 4)), 3 + number, SeriesStyle::Solid);
            self.along(series, tallies, |tally| (tally.mean_of_size(number).0, typical(tally)))
        }));
        let log = [true, is_wide(tallies.iter().map(|tally| tally.mean().0))];
        Chart { log, ..self.chart(capitalised(&name_of(tallies[0])), "discs", series) }
    }

    /// Makes the two staircases that bound a curve, if it has any.
    fn staircases(self, tallies: &[&Tally], bounds: &[Bounds]) -> Vec<Series> {
        let (space, is_bounded) = (tallies[0].space, tallies[0].mixture.is_plain() && !self.hides_bounds);
        let own = bounds.iter().filter(|bounds| is_bounded && bounds.space == space);
        let Some(mut bounds) = own.max_by_key(|bounds| bounds.steps()).cloned() else {
            return Vec::new();
        };
        tallies.iter().for_each(|tally| bounds.admit(tally.ratio, [tally.least(), tally.most()]));
        let staircase = |(name, colour, goal)| {
            let corners = bounds.staircase(goal, ratios_of(tallies)).into_iter();
            let points = corners.filter_map(|[ratio, discs]| Some([self.axis.place(space, ratio)?, discs]));
            Series::new(name, colour, SeriesStyle::Stairs, points.collect())
        };
        let both = [("most (best found)", 3, ArrangeGoal::Packing), ("fewest (best found)", 4, ArrangeGoal::Covering)];
        both.into_iter().map(staircase).filter(|series| !series.points.is_empty()).collect()
    }

    /// Makes one chart with a curve for each space.
    fn of_all(self, title: &str, label: &'static str, tallies: &[&Tally], height: fn(&Tally) -> f64) -> Chart {
        let curve = |(place, all): (usize, &[&Tally])| {
            // A regular tiling has the same colour in every plot.
            let row = Space::tilings().position(|tiling| tiling == all[0].space);
            let colour = row.filter(|_| all[0].mixture.is_plain()).unwrap_or(place);
            self.along(named(&name_of(all[0]), colour, SeriesStyle::Solid), all, |tally| {
                (height(tally), typical(tally))
            })
        };
        let known = curves(tallies).filter(|all| !height(all[0]).is_nan());
        self.chart(title.into(), label, known.enumerate().map(curve).collect())
    }

    fn histogram(self, tally: &Tally) -> Chart {
        let bar = |(discs, share): (usize, f64)| ([discs as f64, share], (tally.space, tally.ratio, discs));
        let (points, examples) = tally.shares().map(bar).unzip();
        let (measure, size) = (self.axis.name_and_label()[0], significant(self.place(tally), 5));
        Chart {
            title: format!("{} at {measure} {size}", capitalised(&name_of(tally))),
            labels: ["discs", "share of parkings"],
            log: [false, false],
            series: vec![Series { points, examples, ..named("share", 0, SeriesStyle::Bars) }],
        }
    }

    /// Makes one curve for each count of discs, of its share. A curve runs from just before the count first occurs to
    /// just after it last does.
    fn shares(self, tallies: &[&Tally]) -> Vec<Series> {
        let counts: BTreeSet<_> = tallies.iter().flat_map(|tally| tally.bins.keys().copied()).collect();
        let curve = |discs: usize| {
            let seen = |tally: &&Tally| tally.bins.contains_key(&discs);
            let (first, last) = (tallies.iter().position(seen)?, tallies.iter().rposition(seen)?);
            let share = |tally: &Tally| {
                (tally.bins.get(&discs).map_or(0.0, |bin| bin.frequency as f64 / tally.samples() as f64), discs)
            };
            let stretch = &tallies[first.saturating_sub(1)..tallies.len().min(last + 2)];
            Some(self.along(named(&discs.to_string(), discs, SeriesStyle::Solid), stretch, share))
        };
        counts.into_iter().filter_map(curve).collect()
    }
}

fn named(name: &str, colour: usize, style: SeriesStyle) -> Series {
    Series::new(name, colour, style, Vec::new())
}

/// Parts tallies into curves, along each of which only the ratio changes.
fn curves<'a>(tallies: &'a [&'a Tally]) -> impl Iterator<Item = &'a [&'a Tally]> {
    tallies.chunk_by(|a, b| a.is_like(b))
}

fn ratios_of(curve: &[&Tally]) -> [f64; 2] {
    [curve[0].ratio, curve[curve.len() - 1].ratio]
}

fn is_wide(values: impl Iterator<Item = f64>) -> bool {
    let (least, most) =
        values.fold((f64::INFINITY, 0.0f64), |(least, most), value| (least.min(value), most.max(value)));
    most > WIDE * least && least > 0.0
}

/// Names a tally's space in words, and its mixture if it has one.
fn name_of(tally: &Tally) -> String {
    let space = tally.space.in_words();
    if tally.mixture.is_plain() { space } else { format!("{space} ({})", tally.mixture.in_words()) }
}

/// Returns the count of discs, among those that occurred, that is nearest the mean.
fn typical(tally: &Tally) -> usize {
    let mean = tally.mean().0.round() as usize;
    tally.bins.keys().copied().min_by_key(|discs| discs.abs_diff(mean)).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::progress::Progress;

    #[test]
    fn huge_size_ratios_are_left_out_only_beside_more_that_are_not() {
        let points = |ratios: &[f64]| {
            let tallies = crate::sweep(&[Space::SPHERE], ratios, 2, 1).unwrap();
            let plotting = Plotting { kind: PlotKind::Density, axis: SizeAxis::SizeRatio, hides_bounds: true };
            plotting.charts(&tallies, &[])[0].series[0].points.len()
        };
        assert_eq!([points(&[2.1, 3.0, 4.0]), points(&[2.1, 2.2, 4.0])], [2, 3]);
    }

    #[test]
    fn counts_come_with_their_bounds_on_either_axis() {
        let tallies = crate::sweep(&[Space::SPHERE], &[1.5, 3.0, 3.5, 4.0, 4.5], 50, 1).unwrap();
        for (axis, four_at) in [(SizeAxis::Ratio, 4.0), (SizeAxis::SizeRatio, 1.0 + 2f64.sqrt())] {
            let plotting = Plotting { axis, ..Plotting::default() };
            let bounds = Bounds::find(&plotting.bounds_wanted(&tallies), &Progress::default());
            let [shares, between] = &plotting.charts(&tallies, &bounds)[..] else { panic!("not two charts") };
            assert!(shares.is_by_count());
            for staircase in &between.series[..2] {
                let has_corner = |&[place, discs]: &[f64; 2]| (place - four_at).abs() < 1e-8 && discs == 4.0;
                assert!(staircase.style == SeriesStyle::Stairs && staircase.points.iter().any(has_corner));
            }
            let bare = Plotting { hides_bounds: true, ..plotting };
            assert!(bare.bounds_wanted(&tallies).is_empty() && bare.charts(&tallies, &bounds).len() == 1);
        }
    }
}
