//! A binary tree of sums, to choose among changing weights.

/// A list of weights with their total. Every sum is recomputed from its two parts, so rounding errors never build up
/// and a list of zeros has a total of exactly 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    /// The first level has the weights in pairs, and each further level the sums of the pairs before it. The last has
    /// one pair.
    levels: Vec<Vec<[f64; 2]>>,
}

impl Weights {
    pub fn total(&self) -> f64 {
        self.levels.last().map_or(0.0, |top| top[0][0] + top[0][1])
    }

    pub fn set(&mut self, mut index: usize, mut weight: f64) {
        while self.levels.is_empty() || index >> self.levels.len() > 0 {
            self.levels.push(vec![[self.total(), 0.0]]);
        }
        for level in &mut self.levels {
            if level.len() <= index / 2 {
                level.resize(index / 2 + 1, [0.0; 2]);
            }
            let pair = &mut level[index / 2];
            if std::mem::replace(&mut pair[index % 2], weight) == weight {
                return;
            }
            (index, weight) = (index / 2, pair[0] + pair[1]);
        }
    }

    /// Returns the index at which the running sum of the weights passes `target`. If the total is positive, the weight
    /// at that index is too.
    pub fn find(&self, mut target: f64) -> usize {
        self.levels.iter().rev().fold(0, |index, level| {
            let [left, right] = level[index];
            // Which way the search goes cannot be predicted, so it takes no branch.
            let is_right = (target >= left) & (right > 0.0);
            target -= left * f64::from(is_right);
            2 * index + usize::from(is_right)
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_target_falls_on_the_weight_that_a_running_sum_gives() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut weights, mut plain) = (Weights::default(), [0.0; 300]);
        for change in 1..plain.len() {
            let (index, weight) = (rng.random_range(0..change), f64::from(rng.random_range(0..4)));
            weights.set(index, weight);
            plain[index] = weight;
            assert_eq!(weights.total(), plain.iter().sum::<f64>());
            let owners = plain.iter().enumerate().flat_map(|(index, &weight)| vec![index; weight as usize]);
            assert!(owners.enumerate().all(|(target, owner)| weights.find(target as f64) == owner));
        }
    }
}
