//! The sizes by which a parking's discs are told apart in a picture.

use std::ops::Range;

use super::{MAX_SIZES, Parking, Stage, mixture::ROUNDING};
use crate::maths;

/// Counts some discs by their class of size and by the stage that they came from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Census([[u32; 3]; MAX_SIZES]);

impl Census {
    /// Returns this census with some more of a parking's discs.
    pub fn with(mut self, parking: &Parking, discs: Range<usize>) -> Self {
        for disc in discs {
            self.0[parking.class_of(parking.radius_of(disc))][parking.arrivals()[disc].stage() as usize] += 1;
        }
        self
    }

    pub fn has(&self, class: usize, stage: Stage) -> bool {
        self.0[class][stage as usize] > 0
    }

    #[cfg(feature = "gui")]
    pub fn count(&self, class: usize) -> usize {
        self.0[class].iter().sum::<u32>() as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct SizeClasses {
    /// The different radii are listed largest first. If they are too many to tell apart by colour, as many as can be
    /// are spread evenly over their range.
    pub radii: Vec<f64>,
    /// Each class has its place in the order in which the sizes came, counted from 0. Spread classes have none.
    pub seniority: Option<Vec<usize>>,
}

impl SizeClasses {
    /// Sorts the radii that are arriving, and those of the discs that have parked, in order.
    pub fn of(arriving: &[f64], parked: impl Iterator<Item = f64> + Clone) -> Self {
        let mut radii: Vec<_> = arriving.iter().copied().chain(parked.clone()).collect();
        radii.sort_unstable_by(|a, b| b.total_cmp(a));
        radii.dedup_by(|a, b| *b - *a <= ROUNDING * *b);
        if let [largest, .., smallest] = radii[..]
            && radii.len() > MAX_SIZES
        {
            let spread = |class| largest * maths::powf(smallest / largest, class as f64 / (MAX_SIZES - 1) as f64);
            return Self { radii: (0..MAX_SIZES).map(spread).collect(), seniority: None };
        }
        let classes = Self { radii, seniority: None };
        Self { seniority: Some(classes.ranks(arriving, parked)), ..classes }
    }

    /// Finds the number of the class that a radius is nearest to.
    pub fn nearest(&self, radius: f64) -> usize {
        self.radii.windows(2).take_while(|pair| radius * radius < pair[0] * pair[1]).count()
    }

    /// The arriving sizes all count as coming with the first disc of any of them, so chance has no part in their order.
    fn ranks(&self, arriving: &[f64], parked: impl Iterator<Item = f64> + Clone) -> Vec<usize> {
        let arriving: Vec<_> = arriving.iter().map(|&radius| self.nearest(radius)).collect();
        let parked = parked.map(|radius| self.nearest(radius));
        let earlier = parked.clone().take_while(|class| !arriving.contains(class));
        let mut order = Vec::new();
        for class in earlier.chain(arriving.iter().copied()).chain(parked) {
            if !order.contains(&class) {
                order.push(class);
            }
        }
        (0..self.radii.len()).map(|class| order.iter().position(|&other| other == class).unwrap_or(0)).collect()
    }
}
