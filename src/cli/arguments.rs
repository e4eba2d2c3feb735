//! Every flag and subcommand.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::{
    error::Result,
    figure::{Look, Plate, PlotKind, Sheet, SizeAxis, Theme},
    files::{Format, check_writable},
    inspection::MAX_COMPARED_RUNS,
    spec::{ArrangeSpec, FileSpec, PictureSpec, PrintSpec, RunSpec, SweepSpec, TableSpec, ViewSpec, parse_size},
    text::{parse_number, parse_whole, whole_in},
};

/// A plot or a plate is this many pixels wide unless another width is given, and a comparison's plot this many.
const SHEET_WIDTH: u32 = 1200;
const COMPARISON_WIDTH: u32 = 900;

const EXAMPLES: &str = "\
Examples:
  discpark                                         open the window
  discpark --space sphere --ratio 4 --paused       ... on a chosen space
  discpark --lesson parking                        ... with the first lesson
  discpark park --space square --ratio 50 -o a.json
  discpark inspect a.json
  discpark render a.json -o a.svg
  discpark arrange --space sphere --discs 12 --goal packing -o b.png
  discpark sweep --space all --log-ratio 0:3:0.05 --samples 1000 -o sweep.csv
  discpark plot sweep.csv --kind density -o density.png

Numbers may be typed as 0.25, 0,25, 1e-3, pi/4, sqrt(2) or exp(3).
Exit status: 0 done, 2 bad arguments or input, 1 any other failure.";

/// Random parking of discs on the sphere, the projective plane, hyperbolic surfaces and glued rectangles.
///
/// Without a subcommand it opens the window. No subcommand needs a display.
#[derive(Parser)]
#[command(name = "discpark", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 110)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Task>,
    #[command(flatten)]
    pub window: WindowArgs,
}

#[derive(Subcommand)]
pub(super) enum Task {
    /// Park discs until none fits, and write the result
    #[command(
        after_help = "Examples:\n  discpark park --space octagon --ratio 20 --seed 1 -o octagon.json\n  discpark park --space sphere --radius pi/4\n  discpark park --space square --ratio 12 --mix 1:1 0.4:3 -o mixed.png\n  discpark park --from octagon.json -o octagon.xyz\n  discpark park --space hexagon --ratio 8 -o run.gif"
    )]
    Park(ParkArgs),
    /// Say whether a parking or a table of points is complete, how it is spaced, and where a disc still fits
    #[command(
        after_help = "Examples:\n  discpark inspect parking.json --json\n  discpark inspect points.csv --space torus:1x1 --compare\n  discpark inspect dump.lammpstrj --at-frame 5000"
    )]
    Inspect(InspectArgs),
    /// Draw a parking as SVG, PDF or PNG, or its run as GIF
    #[command(
        after_help = "Examples:\n  discpark render parking.json -o figure.svg --projection klein --show exclusion-circles --hide copies\n  discpark render parking.json -o figure.pdf --theme paper --width-mm 85 --crop --scale-bar --marks discs,tile"
    )]
    Render(RenderArgs),
    /// Search for the densest packing, or the sparsest complete parking, of some equal discs
    #[command(
        after_help = "Examples:\n  discpark arrange --space sphere --discs 12 --goal packing -o icosahedron.json\n  discpark arrange --space octagon --discs 9 --goal covering -o sparse.png\n\nThe result is the best found. A better one may exist."
    )]
    Arrange(ArrangeArgs),
    /// Draw one of the paper's plates, of several spaces on one sheet
    #[command(after_help = "Example:\n  discpark plate regions -o regions.png")]
    Plate(PlateArgs),
    /// Count the discs of many complete parkings at each of many radii
    #[command(
        after_help = "Examples:\n  discpark sweep --space square --ratio 2 --ratio 2.2 --samples 100000\n  discpark sweep --space box:640x480 --radius 10 12 15 --samples 1000\n  discpark sweep --space all --log-ratio 0:3:0.01 --samples 1000 --shard 1/4 -o shard-1.csv\n\nWith -o, a sweep that was stopped resumes when the same command is run again."
    )]
    Sweep(SweepArgs),
    /// Add up the shards of one sweep
    #[command(after_help = "Example:\n  discpark merge shard-*.csv -o sweep.csv")]
    Merge(MergeArgs),
    /// Print the statistics of a sweep file
    Summary {
        /// The sweep file
        file: PathBuf,
    },
    /// Plot a sweep file
    #[command(after_help = "Example:\n  discpark plot sweep.csv --kind counts -o counts.svg")]
    Plot(PlotArgs),
    /// Park points a right angle apart on the unit sphere in any dimension
    #[command(after_help = "Example:\n  discpark hypersphere --dimension 7 --samples 10000")]
    Hypersphere(HypersphereArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  discpark completions bash > ~/.local/share/bash-completion/completions/discpark"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub(super) struct WindowArgs {
    /// A parking, a table of centres, a sweep, a lesson or a link to open
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunSpec,
    /// Start paused
    #[arg(long)]
    pub paused: bool,
    /// Open a built-in lesson, or a lesson file
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "file")]
    pub lesson: Option<String>,
    /// Run to the stop or the end, save the whole window, and exit
    #[arg(long, value_name = "OUT.png")]
    pub screenshot: Option<PathBuf>,
    /// The size of the window [default: as it last was; at first 1280x720, if that fits]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub window_size: Option<[u32; 2]>,
    /// The colours of this window [default: as they last were]
    #[arg(long, ignore_case = true)]
    pub theme: Option<Theme>,
    #[command(flatten, next_help_heading = "For files that do not say")]
    pub table: TableSpec,
    #[command(flatten)]
    pub view: ViewSpec,
}

#[derive(Args)]
pub(super) struct ParkArgs {
    #[command(flatten)]
    pub run: RunSpec,
    /// Carry on from the discs in this file
    #[arg(long, value_name = "FILE")]
    pub from: Option<PathBuf>,
    /// Threads to use, which never changes the discs [default: one a core]
    #[arg(long, value_name = "N", value_parser = whole_in(1..=1024u16))]
    pub threads: Option<u16>,
    /// Where to write: .json, .csv, .xyz, .svg, .pdf, .png or .gif [default: JSON on stdout]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten, next_help_heading = "For files that do not say")]
    pub table: TableSpec,
    #[command(flatten)]
    pub picture: PictureSpec,
}

#[derive(Args)]
pub(super) struct ArrangeArgs {
    #[command(flatten)]
    pub arrange: ArrangeSpec,
    /// Where to write: .json, .csv, .xyz, .svg, .pdf, .png or .gif [default: JSON on stdout]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub picture: PictureSpec,
}

#[derive(Args)]
pub(super) struct InspectArgs {
    /// A parking file or a table of centres
    pub file: PathBuf,
    /// Print JSON rather than a table
    #[arg(long)]
    pub json: bool,
    /// List the regions for a further disc of this radius [default: the smallest size]
    #[arg(long, value_name = "R", value_parser = |text: &str| parse_number(text).and_then(Look::checked_probe), allow_negative_numbers = true)]
    pub probe: Option<f64>,
    /// Set the discs beside this many true random parkings [default: up to 199, and fewer for large ones]
    #[arg(long, value_name = "RUNS", num_args = 0..=1, require_equals = true, value_parser = whole_in(2..=MAX_COMPARED_RUNS))]
    pub compare: Option<Option<usize>>,
    /// Plot that comparison: .svg, .pdf or .png
    #[arg(long, value_name = "OUT")]
    pub plot: Option<PathBuf>,
    /// The plot's colours; paper is for print, on pure white
    #[arg(long, ignore_case = true, default_value = "light")]
    theme: Theme,
    #[command(flatten)]
    print: PrintSpec,
    #[command(flatten)]
    pub reading: FileSpec,
}

impl InspectArgs {
    pub fn sheet(&self) -> Sheet {
        Sheet { size: [COMPARISON_WIDTH; 2], print: self.print.print(None), theme: self.theme, ..Sheet::default() }
    }
}

#[derive(Args)]
pub(super) struct RenderArgs {
    /// A parking file or a table of centres
    pub file: PathBuf,
    /// Where to write: .svg, .pdf, .png or .gif
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub picture: PictureSpec,
    #[command(flatten)]
    pub reading: FileSpec,
}

#[derive(Args)]
#[command(about = None, long_about = None)]
pub(super) struct SheetArgs {
    /// Where to write: .svg, .pdf or .png
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The width [default: 1200]
    #[arg(long, value_name = "PIXELS", value_parser = whole_in(120..=10_000u32))]
    size: Option<u32>,
    #[command(flatten)]
    print: PrintSpec,
    /// The colours; paper is for print, on pure white
    #[arg(long, ignore_case = true, default_value = "light")]
    theme: Theme,
}

impl SheetArgs {
    /// Refuses a sheet that could not be written, before any long work is done.
    pub fn check(&self) -> Result<()> {
        Format::of(&self.output, &Format::STILL)?.check_sheet(&self.sheet())?;
        check_writable(&self.output)
    }

    pub fn sheet(&self) -> Sheet {
        let (size, print) = ([self.size.unwrap_or(SHEET_WIDTH); 2], self.print.print(self.size));
        Sheet { size, print, theme: self.theme, ..Sheet::default() }
    }
}

#[derive(Args)]
pub(super) struct PlateArgs {
    /// What to show
    #[arg(ignore_case = true)]
    pub plate: Plate,
    /// The first seed to try
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_whole::<u64>)]
    pub seed: u64,
    #[command(flatten)]
    pub sheet: SheetArgs,
}

#[derive(Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    pub sweep: SweepSpec,
    /// Where to write [default: stdout]
    #[arg(short, long, value_name = "OUT.csv")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct MergeArgs {
    /// Every shard, in any order
    #[arg(required = true, value_name = "SHARD.csv")]
    pub shards: Vec<PathBuf>,
    /// Where to write
    #[arg(short, long, value_name = "OUT.csv")]
    pub output: PathBuf,
}

#[derive(Args)]
pub(super) struct PlotArgs {
    /// The sweep file
    #[arg(value_name = "SWEEP.csv")]
    pub file: PathBuf,
    /// What to plot
    #[arg(long, ignore_case = true)]
    pub kind: PlotKind,
    /// What runs along the plot
    #[arg(long, ignore_case = true, default_value = "ratio")]
    pub axis: SizeAxis,
    /// Leave out the staircases, the extreme samples and the flat limit
    #[arg(long)]
    pub no_bounds: bool,
    /// Leave out smaller ratios
    #[arg(long, value_name = "X", value_parser = parse_number)]
    pub min_ratio: Option<f64>,
    /// Leave out larger ratios
    #[arg(long, value_name = "X", value_parser = parse_number)]
    pub max_ratio: Option<f64>,
    #[command(flatten)]
    pub sheet: SheetArgs,
}

#[derive(Args)]
pub(super) struct HypersphereArgs {
    /// The dimension of the space around the sphere, from 2 to 10
    #[arg(long, value_name = "D", value_parser = parse_whole::<usize>)]
    pub dimension: usize,
    /// The number of parkings
    #[arg(long, value_name = "N", value_parser = parse_whole::<u64>)]
    pub samples: u64,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_whole::<u64>)]
    pub seed: u64,
}
