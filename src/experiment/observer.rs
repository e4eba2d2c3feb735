//! Sees a simulated parking as a sample was measured: blurred by its noise, and cropped to its field of view.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{
    Space,
    error::Result,
    geometry::Point,
    parking::{Noise, Recipe, Switch, mix},
    space::{Gluing, Rectangle, Tile},
};

/// A field is cut from a torus that is this many of the largest radii wider and higher. Discs that far apart know
/// nothing of each other.
const UNSEEN_RADII: f64 = 12.0;

pub(super) struct Observer {
    /// The discs are parked by this recipe, and seen on `space`, whose tile is `tile`.
    recipe: Recipe,
    space: Space,
    tile: Arc<Tile>,
    noise: Noise,
}

/// The centres that were seen, in the order of their arrival, and the share of the space that their discs cover.
pub(super) struct Observed {
    pub centres: Vec<Point>,
    pub density: f64,
}

impl Observer {
    pub fn new(recipe: Recipe, noise: Noise) -> Result<Self> {
        let (space, largest) = (recipe.space, recipe.radius * recipe.mixture.scales()[1]);
        let whole = match space.rectangle().filter(|_| space.is_field()) {
            Some(field) => Rectangle::new(Gluing::Torus, field.sides() + UNSEEN_RADII * largest, 0.0)?.space(),
            None => space,
        };
        let recipe = Recipe { space: whole, switch: Switch::Auto, ..recipe };
        Ok(Self { recipe, space, tile: space.tile(), noise: noise.divided_by(space.units().length()) })
    }

    /// Makes a complete parking from a seed, and sees it.
    pub fn observe(&self, seed: u64) -> Result<Observed> {
        let mut parking = Recipe { seed, ..self.recipe }.start()?;
        parking.finish();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(mix(seed, 1));
        let (tile, is_field) = (&self.tile, self.space.is_field());
        // The field is in the middle of the torus, so that noise carries as many centres in as out.
        let scale = self.recipe.space.units().length() / self.space.units().length();
        let mut seen = Observed { centres: Vec::new(), density: 0.0 };
        for (disc, &p) in parking.points().iter().enumerate() {
            let p = self.noise.blur(tile, if is_field { (p * scale).with_z(1.0) } else { p }, &mut rng);
            if !is_field || tile.contains(p) {
                seen.centres.push(tile.bring_in(p));
                seen.density += self.space.share(parking.radius_of(disc));
            }
        }
        Ok(seen)
    }
}
