//! A binary tree of sums, to choose among changing weights.

/// A list of weights with their total. Every sum is recomputed from its two children, so rounding errors never build up
/// and a list of zeros has a total of exactly 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    /// The root is node 1, and the second half holds the leaves.
    nodes: Vec<f64>,
}

impl Weights {
    pub fn total(&self) -> f64 {
        self.nodes.get(1).copied().unwrap_or(0.0)
    }

    pub fn set(&mut self, index: usize, weight: f64) {
        if index >= self.nodes.len() / 2 {
            self.grow((index + 1).next_power_of_two());
        }
        let mut node = self.nodes.len() / 2 + index;
        if std::mem::replace(&mut self.nodes[node], weight) == weight {
            return;
        }
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node] + self.nodes[2 * node + 1];
        }
    }

    fn grow(&mut self, leaves: usize) {
        let mut nodes = vec![0.0; 2 * leaves];
        let old = &self.nodes[self.nodes.len() / 2..];
        nodes[leaves..leaves + old.len()].copy_from_slice(old);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node] + nodes[2 * node + 1];
        }
        self.nodes = nodes;
    }

    /// Returns the index at which the running sum of the weights passes `target`. If the total is positive, the weight
    /// at that index is too.
    pub fn find(&self, mut target: f64) -> usize {
        let (mut node, leaves) = (1, self.nodes.len() / 2);
        while node < leaves {
            node *= 2;
            // Which way the search goes cannot be predicted, so it takes no branch.
            let is_right = (target >= self.nodes[node]) & (self.nodes[node + 1] > 0.0);
            target -= self.nodes[node] * f64::from(is_right);
            node += usize::from(is_right);
        }
        node - leaves
    }
}
