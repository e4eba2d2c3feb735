//! The description of a sweep, which the command and the library share.

use clap::{ArgGroup, Args};

use super::values::MixSpec;
use crate::{
    Space,
    error::{Result, bad_input},
    experiment::{Plan, Shard, log_spaced},
    parking::Switch,
    text::{parse_number, parse_whole, whole_in},
};

/// Several values that one word on the command line stands for.
#[derive(Clone)]
struct Many<T>(Vec<T>);

#[derive(Args)]
#[command(about = None, long_about = None)]
#[command(group = ArgGroup::new("disc_sizes").required(true).args(["ratio", "log_ratio", "radius", "log_radius", "size_ratio", "log_size_ratio"]))]
pub(crate) struct SweepSpec {
    /// One or more spaces, or all for the six with names [default with a size ratio: sphere]
    #[arg(long, value_name = "S|all", num_args = 1.., value_parser = parse_spaces)]
    #[arg(required_unless_present_any = ["size_ratio", "log_size_ratio"])]
    space: Vec<Many<Space>>,
    /// Walls stop the rims of discs, and not only their centres
    #[arg(long)]
    inside: bool,
    /// One or more ratios
    #[arg(long, value_name = "X", num_args = 1.., value_parser = parse_number, allow_negative_numbers = true)]
    ratio: Vec<f64>,
    /// The ratios exp(FROM), exp(FROM + STEP), ... up to exp(TO)
    #[arg(long, value_name = "FROM:TO:STEP", value_parser = parse_log_range, allow_hyphen_values = true)]
    log_ratio: Option<Many<f64>>,
    /// One or more radii, in the units of each space
    #[arg(long, value_name = "R", num_args = 1.., value_parser = parse_number, allow_negative_numbers = true)]
    radius: Vec<f64>,
    /// The radii exp(FROM), exp(FROM + STEP), ... up to exp(TO)
    #[arg(long, value_name = "FROM:TO:STEP", value_parser = parse_log_range, allow_hyphen_values = true)]
    log_radius: Option<Many<f64>>,
    /// On spheres, one or more radii of a ball over that of the core that it sticks to
    #[arg(long, value_name = "A", num_args = 1.., value_parser = parse_number, allow_negative_numbers = true)]
    size_ratio: Vec<f64>,
    /// The size ratios exp(FROM), exp(FROM + STEP), ... up to exp(TO)
    #[arg(long, value_name = "FROM:TO:STEP", value_parser = parse_log_range, allow_hyphen_values = true)]
    log_size_ratio: Option<Many<f64>>,
    #[command(flatten)]
    mix: Option<MixSpec>,
    /// Parkings at each radius
    #[arg(long, value_name = "N", value_parser = parse_whole::<u64>)]
    samples: u64,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_whole::<u64>)]
    seed: u64,
    /// Rejections in a row that end the coarse stage, or auto for the fastest way
    #[arg(long, value_name = "N|auto", default_value = "auto", allow_negative_numbers = true)]
    n_coarse: Switch,
    /// Threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = whole_in(1..=1024u16))]
    threads: Option<u16>,
    /// Do only share I of N, counted from 1, for `merge` to add up
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl SweepSpec {
    pub fn plan(&self) -> Result<Plan> {
        #[rustfmt::skip]
        let Self {
            space, inside, ratio, log_ratio, radius, log_radius, size_ratio, log_size_ratio,
            mix, samples, seed, n_coarse, shard, threads: _,
        } = self;
        let mut spaces: Vec<_> = space.iter().flat_map(|many| many.0.clone()).collect();
        if spaces.is_empty() {
            spaces.push(Space::SPHERE);
        }
        // Spaces without walls may stand beside those with them, for comparison.
        if *inside && spaces.iter().all(|space| space.inside().is_err()) {
            return Err(bad_input!("--inside makes walls stop rims, but none of the spaces has walls"));
        }
        spaces.iter_mut().for_each(|space| *space = space.inside_if(*inside).unwrap_or(*space));
        let ratios = log_ratio.as_ref().map_or(ratio, |many| &many.0);
        let radii = log_radius.as_ref().map_or(radius, |many| &many.0);
        let size_ratios = log_size_ratio.as_ref().map_or(size_ratio, |many| &many.0);
        let plan = if !radii.is_empty() {
            Plan::at_radii(&spaces, radii, *samples, *seed, *n_coarse)?
        } else if !size_ratios.is_empty() {
            Plan::at_size_ratios(&spaces, size_ratios, *samples, *seed, *n_coarse)?
        } else {
            Plan::new(&spaces, ratios, *samples, *seed, *n_coarse)?
        };
        let mixture = mix.as_ref().map(MixSpec::mixture).transpose()?;
        Plan { shard: shard.unwrap_or(Shard::WHOLE), ..plan }.with_mixture(mixture.unwrap_or_default())
    }

    /// Returns the number of threads, or 0 for one on each core.
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }
}

fn parse_spaces(text: &str) -> Result<Many<Space>> {
    Ok(Many(if text.trim().eq_ignore_ascii_case("all") { Space::NAMED.into() } else { vec![text.parse()?] }))
}

fn parse_log_range(text: &str) -> Result<Many<f64>> {
    match text.split(':').map(parse_number).collect::<Result<Vec<_>>>()?[..] {
        [from, to, step] => log_spaced(from, to, step).map(Many),
        _ => Err(bad_input!("write it as FROM:TO:STEP, such as 0:3:0.01")),
    }
}
