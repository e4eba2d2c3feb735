//! The counters, plots and parts of panels that a lesson's words can be tied to.

use super::Tab;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Readout {
    /// The stage and the counters stand above the picture.
    Stage,
    Count,
    Covered,
    Darts,
    Misses,
    AimedDarts,
    UnaimedDarts,
    RegionCount,
    /// These are the parts of the Steps tab.
    Steps,
    Sizes,
    Effort,
    /// These are the plots of the Plots tab.
    DensityPlot,
    GapPlot,
    FreePlot,
    AttemptsPlot,
    PairsPlot,
    SizesPlot,
}

impl Readout {
    /// Returns the tab that holds this readout. Those above the picture are in none.
    pub fn tab(self) -> Option<Tab> {
        match self {
            Self::Steps | Self::Sizes | Self::Effort => Some(Tab::Steps),
            _ => self.plotted().map(|_| Tab::Plots),
        }
    }

    /// Returns the label of a plot's upright axis, which tells it from the other plots of a run.
    pub fn plotted(self) -> Option<&'static str> {
        Some(match self {
            Self::DensityPlot => "density",
            Self::GapPlot => "gap",
            Self::FreePlot => "free share",
            Self::AttemptsPlot => "attempts",
            Self::PairsPlot => "g",
            Self::SizesPlot => "coverage",
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;
    use crate::{Space, figure::run_charts, lessons::Thing, parking::Recipe};

    #[test]
    fn every_plot_of_a_run_is_named_by_one_readout() {
        let recipe = Recipe { mixture: "1 0.5".parse().unwrap(), ..Recipe::new(Space::SQUARE, 0.2, 1) };
        let mut parking = recipe.start().unwrap();
        parking.finish();
        let mut plotted: Vec<_> = run_charts(&parking, parking.len()).iter().map(|chart| chart.labels[1]).collect();
        let mut named: Vec<_> = Readout::iter().filter_map(Readout::plotted).collect();
        plotted.sort_unstable();
        named.sort_unstable();
        assert_eq!(plotted, named);
    }

    #[test]
    fn no_readout_shares_its_name_with_a_thing_in_the_picture() {
        for thing in Readout::iter().map(Thing::Readout) {
            assert_eq!(thing.to_string().parse::<Thing>().unwrap(), thing);
        }
    }
}
