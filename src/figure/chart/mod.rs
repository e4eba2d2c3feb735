//! The plots of a sweep as data. Files and the window draw the same charts.

#[cfg(feature = "gui")]
pub(super) mod kinetics;
pub(super) mod plot;

use std::collections::BTreeSet;

use serde::Deserialize;

use crate::{
    Space,
    experiment::{Comparison, Spread, Tally},
    space::FLAT_LIMIT,
    text::{capitalised, significant},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PlotKind {
    /// The share of parkings with each count: curves against the ratio, or bars for a single ratio
    Counts,
    /// The mean, least and greatest count
    Mean,
    /// The mean density, for all spaces together
    Density,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SeriesStyle {
    Solid,
    /// A thin line shows a bound or a law, rather than a measurement.
    Thin,
    Bars,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    pub colour: usize,
    pub style: SeriesStyle,
    pub points: Vec<[f64; 2]>,
    /// For each point of a sweep, the space, ratio and count of a parking that stands for it.
    pub examples: Vec<(Space, f64, usize)>,
}

impl Series {
    pub fn new(name: impl Into<String>, colour: usize, style: SeriesStyle, points: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), colour, style, points, examples: Vec::new() }
    }

    /// Makes a series with one point for each tally. `point` gives its height, and the count of the parking that stands
    /// for it.
    fn along(
        name: impl Into<String>,
        colour: usize,
        style: SeriesStyle,
        tallies: &[&Tally],
        point: impl Fn(&Tally) -> (f64, usize),
    ) -> Self {
        let both = |tally: &&Tally| ([tally.ratio, point(tally).0], (tally.space, tally.ratio, point(tally).1));
        let (points, examples) = tallies.iter().map(both).unzip();
        Self { name: name.into(), colour, style, points, examples }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub title: String,
    pub labels: [&'static str; 2],
    /// Whether each axis is logarithmic.
    pub log: [bool; 2],
    pub series: Vec<Series>,
}

const SHARE_WITH_K: &str = "share with k discs";
const RATIO: &str = "ratio ε/ρ";

impl Chart {
    /// Makes one chart for each space, or for the density one chart of all. The tallies must be in order of space and
    /// ratio.
    pub fn of_sweep(tallies: &[Tally], kind: PlotKind) -> Vec<Self> {
        let tallies: Vec<_> = tallies.iter().filter(|tally| tally.samples() > 0).collect();
        let spaces = tallies.chunk_by(|a, b| a.is_like(b));
        let wide = |values: &mut dyn Iterator<Item = f64>| {
            let (least, most) = values.fold((f64::INFINITY, 0.0f64), |(least, most), v| (least.min(v), most.max(v)));
            most > 3.0 * least && least > 0.0
        };
        let log_x = wide(&mut tallies.iter().map(|tally| tally.ratio));
        match kind {
            PlotKind::Counts => spaces
                .map(|all| match all {
                    [only] => Self::histogram(only),
                    _ => Self {
                        title: capitalised(&name_of(all[0])),
                        labels: [RATIO, SHARE_WITH_K],
                        log: [log_x, false],
                        series: k_curves(all),
                    },
                })
                .collect(),
            PlotKind::Mean => spaces
                .map(|all| {
                    let log_y = wide(&mut all.iter().map(|tally| tally.mean().0));
                    let mut series = vec![
                        Series::along("maximum", 1, SeriesStyle::Thin, all, |tally| {
                            (tally.most() as f64, tally.most())
                        }),
                        Series::along("mean", 0, SeriesStyle::Solid, all, |tally| (tally.mean().0, typical(tally))),
                        Series::along("minimum", 2, SeriesStyle::Thin, all, |tally| {
                            (tally.least() as f64, tally.least())
                        }),
                    ];
                    let sizes = all[0].mixture.sizes().iter().enumerate().filter(|_| !all[0].parts.is_empty());
                    series.extend(sizes.map(|(number, size)| {
                        let name = format!("size {}", significant(size.scale, 4));
                        Series::along(name, 3 + number, SeriesStyle::Solid, all, |tally| {
                            (tally.mean_of_size(number).0, typical(tally))
                        })
                    }));
                    Self { title: capitalised(&name_of(all[0])), labels: [RATIO, "discs"], log: [log_x, log_y], series }
                })
                .collect(),
            PlotKind::Density if tallies.is_empty() => Vec::new(),
            PlotKind::Density => {
                let curve = |(place, all): (usize, &[&Tally])| {
                    // A regular tiling has the same colour in every plot.
                    let row = Space::tilings().position(|tiling| tiling == all[0].space);
                    let colour = row.filter(|_| all[0].mixture.is_plain()).unwrap_or(place);
                    Series::along(name_of(all[0]), colour, SeriesStyle::Solid, all, |tally| {
                        (tally.density().0, typical(tally))
                    })
                };
                let ratios = || tallies.iter().map(|tally| tally.ratio);
                let ends = [ratios().fold(f64::INFINITY, f64::min), ratios().fold(0.0, f64::max)];
                let limit =
                    Series::new("flat limit", 5, SeriesStyle::Thin, ends.map(|ratio| [ratio, FLAT_LIMIT]).into());
                let series =
                    spaces.filter(|all| !all[0].density().0.is_nan()).enumerate().map(curve).chain([limit]).collect();
                vec![Self {
                    title: "Density of complete parkings".into(),
                    labels: [RATIO, "mean density"],
                    log: [log_x, false],
                    series,
                }]
            }
        }
    }

    /// Charts a sample's pair correlation against the mean and the range of those of random parkings.
    pub fn of_comparison(comparison: &Comparison) -> Self {
        let curve = |name: &str, colour, style, height: fn(&Spread) -> f64| {
            let points = comparison.pair_correlation.iter().map(|ring| [ring.distance, height(&ring.g)]);
            Series::new(name, colour, style, points.collect())
        };
        Self {
            title: format!("Pair correlation, beside {} random parkings", comparison.runs),
            labels: ["distance in diameters", "g"],
            log: [false, false],
            series: vec![
                curve("their highest", 2, SeriesStyle::Thin, |g| g.most),
                curve("their lowest", 2, SeriesStyle::Thin, |g| g.least),
                curve("their mean", 0, SeriesStyle::Solid, |g| g.mean),
                curve("the sample", 1, SeriesStyle::Solid, |g| g.sample),
            ],
        }
    }

    /// Whether the chart has one curve for each count of discs. Those are too many for a legend, and are named at their
    /// peaks.
    pub fn is_by_count(&self) -> bool {
        self.labels[1] == SHARE_WITH_K
    }

    /// Drops the minimum and the maximum, or the limit, so that the axis can close in on the measurement.
    pub fn drop_bounds(&mut self) {
        self.series.retain(|series| series.style != SeriesStyle::Thin);
    }

    fn histogram(tally: &Tally) -> Self {
        let bar = |(discs, share): (usize, f64)| ([discs as f64, share], (tally.space, tally.ratio, discs));
        let (points, examples) = tally.shares().map(bar).unzip();
        Self {
            title: format!("{} at ratio {}", capitalised(&name_of(tally)), significant(tally.ratio, 5)),
            labels: ["discs", "share of parkings"],
            log: [false, false],
            series: vec![Series { name: "share".into(), colour: 0, style: SeriesStyle::Bars, points, examples }],
        }
    }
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

/// Makes one curve for each count of discs, of its share against the ratio. A curve runs from just before the count
/// first occurs to just after it last does.
fn k_curves(tallies: &[&Tally]) -> Vec<Series> {
    let counts: BTreeSet<_> = tallies.iter().flat_map(|tally| tally.bins.keys().copied()).collect();
    let curve = |discs: usize| {
        let seen = |tally: &&Tally| tally.bins.contains_key(&discs);
        let (first, last) = (tallies.iter().position(seen)?, tallies.iter().rposition(seen)?);
        let share = |tally: &Tally| {
            (tally.bins.get(&discs).map_or(0.0, |bin| bin.frequency as f64 / tally.samples() as f64), discs)
        };
        Some(Series::along(
            discs.to_string(),
            discs,
            SeriesStyle::Solid,
            &tallies[first.saturating_sub(1)..tallies.len().min(last + 2)],
            share,
        ))
    };
    counts.into_iter().filter_map(curve).collect()
}
