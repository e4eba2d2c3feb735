//! Says about how many discs a run parks.

use bevy_egui::egui::Ui;
use serde::{Deserialize, Serialize};

use crate::{
    app::features::job::Job,
    error::Result,
    parking::{Recipe, Switch},
    platform::Errand,
    progress::Progress,
    text::{counted, significant},
};

/// While a count is being made, the panel looks for it after this many seconds.
const PATIENCE: f32 = 0.1;

#[derive(Serialize, Deserialize)]
struct CountDiscs(Recipe);

impl Errand for CountDiscs {
    const TASK: &str = "Counting the discs of the mixture";

    type Output = f64;

    fn run(self, _progress: &Progress, _so_far: &dyn Fn(f64)) -> Result<f64> {
        self.0.measured_discs()
    }
}

/// A formula gives the count of equal discs. That of a mixture comes from trial runs beside the window, one at a time.
#[derive(Default)]
pub(super) struct Capacity {
    job: Job<f64>,
    /// The last job was for `asked`. `counted` is the last that has ended, with its count unless it failed.
    asked: Option<Recipe>,
    counted: Option<(Recipe, Option<f64>)>,
}

impl Capacity {
    pub fn ui(&mut self, ui: &mut Ui, recipe: Recipe) {
        let rounded = |discs: f64| significant(discs.round(), 2).parse().unwrap_or(1.0) as usize;
        let discs = self.discs(recipe).map_or("… discs".into(), |discs| counted(rounded(discs), "disc"));
        ui.weak(format!("A run parks about {discs}"));
        if self.job.is_busy() {
            ui.ctx().request_repaint_after_secs(PATIENCE);
        }
    }

    fn discs(&mut self, recipe: Recipe) -> Option<f64> {
        if let Some(outcome) = self.job.take() {
            self.counted = self.asked.map(|asked| (asked, outcome.ok()));
        }
        if recipe.mixture.sizes().len() == 1 {
            return Some(recipe.expected_discs());
        }
        // Neither the seed nor the method changes the mean.
        let recipe = Recipe { seed: 0, switch: Switch::Auto, ..recipe };
        if !self.job.is_busy() && self.asked.replace(recipe) != Some(recipe) {
            self.job = Job::send(CountDiscs(recipe));
        }
        // While the slider moves, the count at another radius is scaled to this one.
        let (known, discs) = self.counted.filter(|(known, _)| Recipe { radius: recipe.radius, ..*known } == recipe)?;
        Some(discs? * recipe.expected_discs() / known.expected_discs())
    }
}
