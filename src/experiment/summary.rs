//! A sweep in words and figures.

use super::Tally;
use crate::{
    maths,
    parking::Size,
    text::{counted, significant},
};

/// The paper pools this many of its smallest radii to estimate the density.
const POOLED: usize = 100;
/// Below this ratio the density still swings, and pooling would mean nothing.
const SMALL: f64 = 10.0;
/// The column of spaces is at least this many letters wide.
const NAME_WIDTH: usize = 10;

/// Writes a table of at most `max_rows` radii, then the radii at which every sample had one count, and then the pooled
/// density of each long curve.
pub(crate) fn summary(tallies: &[Tally], max_rows: usize) -> String {
    let tallies: Vec<_> = tallies.iter().filter(|tally| tally.samples() > 0).collect();
    let stride = tallies.len().div_ceil(max_rows).max(1);
    let width = tallies.iter().map(|tally| tally.name().len()).fold(NAME_WIDTH, usize::max);
    let has_balls = tallies.iter().all(|tally| tally.space.is_sphere());
    let if_balls = |words: &str| if has_balls { format!(" {words:>10}") } else { String::new() };
    let mut lines = vec![format!(
        "{:<width$} {:>9} {:>9} {:>8} {:>8} {:>24} {:>21} {:>11} {:>10} {:>9}{}",
        "space",
        "ratio",
        "samples",
        "min",
        "max",
        "mean (95%)",
        "density (95%)",
        "radius",
        "variance",
        "var/mean",
        if_balls("size ratio")
    )];
    lines.extend(tallies.iter().step_by(stride).map(|tally| {
        let (space, ratio, samples, least, most) =
            (tally.name(), significant(tally.ratio, 6), tally.samples(), tally.least(), tally.most());
        let (mean, density) = (interval(tally.mean(), 4), interval(tally.density(), 6));
        let of_size = |(number, size): (usize, &Size)| {
            let (name, mean) =
                (format!("  size {}", significant(size.scale, 4)), interval(tally.mean_of_size(number), 4));
            format!("\n{name:<width$} {mean:>62}")
        };
        let sizes: String =
            tally.mixture.sizes().iter().enumerate().filter(|_| !tally.parts.is_empty()).map(of_size).collect();
        let radius = significant(tally.space.inradius() / tally.ratio, 6);
        let (variance, of_mean) = (figure(tally.variance(), 4), figure(tally.variance_over_mean(), 3));
        let size_ratio = if_balls(&figure(tally.space.size_ratio_at(tally.ratio).unwrap_or(f64::NAN), 6));
        format!(
            "{space:<width$} {ratio:>9} {samples:>9} {least:>8} {most:>8} {mean:>24} {density:>21} {radius:>11} \
            {variance:>10} {of_mean:>9}{size_ratio}{sizes}"
        )
    }));
    if stride > 1 {
        lines.push(format!("(one radius in {stride} is shown; `discpark summary FILE` shows all)"));
    }
    let one_count =
        |tally: &Tally| (tally.bins.len() == 1 && tally.samples() > 1).then(|| (tally.name(), tally.least()));
    let mut certain =
        tallies.chunk_by(|a, b| one_count(a) == one_count(b)).filter(|run| one_count(run[0]).is_some()).peekable();
    if certain.peek().is_some() {
        lines.push("\nEvery sample had the same count at:".into());
    }
    lines.extend(
        certain.map(|run| {
            format!("  {:<width$} {}: always {}", run[0].name(), ratios(run), counted(run[0].least(), "disc"))
        }),
    );
    let mut long = tallies
        .chunk_by(|a, b| a.is_like(b))
        .filter(|all| all.len() >= POOLED && all[all.len() - POOLED].ratio >= SMALL)
        .peekable();
    if long.peek().is_some() {
        lines.push(format!("\nDensity over the {POOLED} smallest radii (95%):"));
    }
    lines.extend(long.map(|all| {
        let last = &all[all.len() - POOLED..];
        let mean = last.iter().map(|tally| tally.density().0).sum::<f64>() / POOLED as f64;
        let error = last.iter().map(|tally| maths::squared(tally.density().1)).sum::<f64>().sqrt() / POOLED as f64;
        format!("  {:<width$} {}: {}", last[0].name(), ratios(last), interval((mean, error), 6))
    }));
    lines.join("\n") + "\n"
}

/// Writes a value to so many significant digits, or a dash if there is none.
fn figure(value: f64, digits: usize) -> String {
    if value.is_nan() { "-".into() } else { significant(value, digits) }
}

fn interval((value, error): (f64, f64), digits: usize) -> String {
    if value.is_nan() {
        "unknown".into()
    } else if error.is_finite() {
        format!("{value:.digits$} ± {error:.digits$}")
    } else {
        format!("{value:.digits$}")
    }
}

fn ratios(run: &[&Tally]) -> String {
    let [first, last] = [0, run.len() - 1].map(|i| significant(run[i].ratio, 5));
    if run.len() == 1 { format!("ratio {first}") } else { format!("{} ratios from {first} to {last}", run.len()) }
}
