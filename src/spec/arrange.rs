//! The description of a search for an extreme arrangement, which the command and the library share.

use clap::Args;

use crate::{
    Parking, Space,
    error::Result,
    extremes::{ArrangeGoal, arrange},
    progress::Progress,
    text::parse_whole,
};

#[derive(Args)]
#[command(about = None, long_about = None)]
pub(crate) struct ArrangeSpec {
    /// The space, as `discpark park --help` lists them
    #[arg(long, value_name = "S")]
    space: Space,
    /// Walls stop the rims of discs, and not only their centres
    #[arg(long)]
    inside: bool,
    /// The number of equal discs, from 1 to 60
    #[arg(long, value_name = "N", value_parser = parse_whole::<usize>)]
    discs: usize,
    /// What to search for
    #[arg(long, ignore_case = true)]
    pub goal: ArrangeGoal,
    /// The seed; another may find a better arrangement of many discs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_whole::<u64>)]
    seed: u64,
}

impl ArrangeSpec {
    pub fn space(&self) -> Result<Space> {
        self.space.inside_if(self.inside)
    }

    pub fn search(&self, progress: &Progress) -> Result<Parking> {
        progress.begin("searching");
        arrange(self.space()?, self.discs, self.goal, self.seed, progress)
    }
}
