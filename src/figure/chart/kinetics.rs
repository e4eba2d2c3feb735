//! The charts of one run: how it filled up, and the structure that it has.

use super::{Chart, Series, SeriesStyle};
use crate::{
    Parking,
    experiment::{
        measure::{feder_gap, free_share_series, free_shares},
        pairs::{PairCounts, rings_for},
    },
    figure::Palette,
    parking::Stage,
    regions::Neighbours,
    space::FLAT_LIMIT,
    text::significant,
};

const TIME: &str = "time t";
/// The index of grey among the palette's colours for series.
const GREY: usize = 5;

/// Picks at most a few hundred of the counts from 1 to `count`. They are closer together at both ends, which
/// logarithmic axes stretch.
fn spread_counts(count: usize) -> Vec<usize> {
    let ends = (0..=60)
        .map(|i| (count as f64).powf(f64::from(i) / 60.0) as usize)
        .flat_map(|n| [n, (count + 1).saturating_sub(n)]);
    let mut counts: Vec<_> =
        (1..=count).step_by(count / 150 + 1).chain(ends).filter(|n| (1..=count).contains(n)).collect();
    counts.sort_unstable();
    counts.dedup();
    counts
}

/// The charts of the first `shown` discs.
pub(crate) fn run_charts(parking: &Parking, shown: usize) -> Vec<Chart> {
    let (share, arrivals, counts) =
        (parking.space().share(parking.recipe().smallest()), parking.arrivals(), spread_counts(shown));
    let chart = |title: &str, labels, log, series| Chart { title: title.into(), labels, log, series };
    // Each stage gets a curve of its own only if the discs are equal and all coarse ones came first. Unequal discs use
    // the stages' hues for their sizes, and stages that take turns would give broken curves.
    let is_staged = !parking.is_mixed() && arrivals[..shown].is_sorted_by_key(|arrival| arrival.stage() == Stage::Fine);
    let by_stage = |point: &dyn Fn(usize) -> Option<[f64; 2]>| -> Vec<Series> {
        let curve = |name, colour, stages: &[Stage]| {
            let counts = counts.iter().filter(|&&n| stages.contains(&arrivals[n - 1].stage()));
            Series::new(name, colour, SeriesStyle::Solid, counts.filter_map(|&n| point(n)).collect())
        };
        match is_staged {
            true => vec![curve("coarse", 0, &[Stage::Coarse]), curve("fine", 1, &[Stage::Fine])],
            false => vec![curve("all discs", GREY, &[Stage::Coarse, Stage::Fine])],
        }
    };
    let with = |mut series: Vec<Series>, name, points| {
        // The known laws hold only for equal discs, so a mixture is not shown beside them.
        series.extend((!parking.is_mixed()).then(|| Series::new(name, GREY, SeriesStyle::Thin, points)));
        series
    };
    let time = |n: usize| Some(arrivals[n - 1].time).filter(|&time| time > 0.0);
    let last = counts.last().and_then(|&n| time(n)).unwrap_or(1.0).max(100.0);
    let (end, end_name) = if parking.has_ended() {
        (parking.density(), "Gap to the final density")
    } else {
        (FLAT_LIMIT, "Gap to the limit")
    };
    let attempts = |n: usize| {
        // Where the curve skips discs, a point has the mean number of attempts over the discs since the point before.
        let before = counts[..counts.partition_point(|&other| other < n)].last().copied().unwrap_or(0);
        let earlier = before.checked_sub(1).map_or(0, |disc| arrivals[disc].attempts());
        Some([n as f64, arrivals[n - 1].attempts().saturating_sub(earlier) as f64 / (n - before) as f64])
            .filter(|point| point[1] > 0.0)
    };
    let free = [0].iter().chain(&counts).copied().collect::<Vec<_>>();
    let free =
        free.iter().zip(free_shares(parking, &free, 20_000)).map(|(&n, free)| [parking.covered(n), free]).collect();
    let series =
        (0..=36).map(|i| f64::from(i) / 100.0).map(|coverage| [coverage, free_share_series(coverage)]).collect();
    let neighbours = Neighbours::new(parking.tile(), parking.points()[..shown].to_vec());
    let pairs =
        PairCounts::of(&neighbours, parking.space().tile_length(2.0 * parking.radius()), rings_for(shown)).curve();
    let level = vec![[0.0, 1.0], [pairs.last().map_or(4.0, |point| point[0]), 1.0]];
    let mut charts = vec![
        chart(
            "Density",
            [TIME, "density"],
            [true, false],
            with(
                by_stage(&|n| Some([time(n)?, parking.covered(n)])),
                "flat limit 0.5470735",
                vec![[share, FLAT_LIMIT], [last, FLAT_LIMIT]],
            ),
        ),
        chart(
            end_name,
            [TIME, "gap"],
            [true, true],
            with(
                by_stage(&|n| Some([time(n)?, end - parking.covered(n)]).filter(|point| point[1] > share / 2.0)),
                "0.26 / √t",
                [1.0, last].map(|t| [t, feder_gap(t)]).into(),
            ),
        ),
        chart(
            "Free area",
            ["coverage", "free share"],
            [false, false],
            with(vec![Series::new("measured", 2, SeriesStyle::Solid, free)], "series for the plane", series),
        ),
        chart("Attempts per disc", ["disc", "attempts"], [false, true], by_stage(&attempts)),
        chart(
            "Pair correlation",
            ["distance in diameters", "g"],
            [false, false],
            with(vec![Series::new("measured", 3, SeriesStyle::Solid, pairs)], "no correlation", level),
        ),
    ];
    if parking.is_mixed() {
        charts.retain(|chart| parking.has_ended() || chart.title != end_name);
        charts.insert(
            0,
            chart("Coverage by size", [TIME, "coverage"], [true, false], coverage_by_size(parking, &counts)),
        );
    }
    charts
}

/// For each class of discs, the share of the surface that it covers after each of `counts` discs.
fn coverage_by_size(parking: &Parking, counts: &[usize]) -> Vec<Series> {
    let named = |(class, &radius)| {
        let colour = Palette::series_of_class(parking, class);
        Series::new(format!("radius {}", significant(radius, 3)), colour, SeriesStyle::Solid, Vec::new())
    };
    let mut series: Vec<_> = parking.classes().iter().enumerate().map(named).collect();
    let (mut covered, mut counted) = (vec![0.0; series.len()], 0);
    for &count in counts {
        for disc in counted..count {
            covered[parking.class_of(parking.radius_of(disc))] += parking.covered(disc + 1) - parking.covered(disc);
        }
        counted = count;
        let time = parking.arrivals()[count - 1].time;
        if time > 0.0 {
            series.iter_mut().zip(&covered).for_each(|(series, &covered)| series.points.push([time, covered]));
        }
    }
    series
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Space, parking::Recipe};

    #[test]
    fn sizes_in_turn_give_one_rising_curve_of_density() {
        let recipe = Recipe { mixture: "1 0.5 in-turn".parse().unwrap(), ..Recipe::new(Space::SQUARE, 0.1, 1) };
        let mut parking = recipe.start().unwrap();
        parking.finish();
        let charts = run_charts(&parking, parking.len());
        let series = &charts.iter().find(|chart| chart.title == "Density").unwrap().series;
        assert_eq!(series.len(), 1);
        let curve = &series[0];
        assert!(curve.points.is_sorted() && curve.points.last().unwrap()[1] == parking.density());
    }
}
