//! Random parking on the unit sphere in any dimension, at the radius where centres must be a right angle apart.
//!
//! The free directions form a convex cone, `x · p <= 0` for each parked `p`. It is kept as the sum of a linear space
//! and some rays, and each new point cuts it. Parking ends when no ray has any room left.

use std::{collections::BTreeMap, ops::RangeInclusive};

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{
    error::{Error, Result, bad_input},
    maths,
    parking::mix,
    random,
};

pub(crate) const DIMENSIONS: RangeInclusive<usize> = 2..=10;
const MAX_SAMPLES: u64 = 1_000_000_000;

/// A vector has room for the largest dimension. Its coordinates beyond the dimension in use stay zero.
type Vector = [f64; 10];

fn dot(a: &Vector, b: &Vector) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn combine<'a>(terms: impl IntoIterator<Item = (f64, &'a Vector)>) -> Vector {
    terms.into_iter().fold([0.0; 10], |sum, (weight, v)| std::array::from_fn(|i| sum[i] + weight * v[i]))
}

fn unit(v: Vector) -> Vector {
    let length = dot(&v, &v).sqrt();
    v.map(|c| c / length)
}

struct Cone {
    /// An orthonormal basis of the directions that are free both ways.
    lines: Vec<Vector>,
    /// Independent unit vectors at right angles to the lines.
    rays: Vec<Vector>,
}

impl Cone {
    /// Draws a uniformly random unit vector in the cone, by scaling a Gaussian vector that is confined to it.
    fn sample(&self, rng: &mut impl Rng) -> Vector {
        let along_lines = combine(self.lines.iter().map(|line| (random::normal(rng), line)));
        if self.rays.is_empty() {
            return unit(along_lines);
        }
        // The rays meet the tangent plane at `axis` in a simplex, whose points subtend a solid angle that falls
        // with their distance to the power of the number of rays.
        let axis = unit(combine(self.rays.iter().map(|ray| (1.0, ray))));
        let direction = loop {
            let x = combine(self.rays.iter().map(|ray| (random::exponential(rng) / dot(ray, &axis), ray)));
            if rng.random::<f64>() < maths::powi(dot(&unit(x), &axis), self.rays.len() as i32) {
                break unit(x);
            }
        };
        let length = self.rays.iter().map(|_| maths::squared(random::normal(rng))).sum::<f64>().sqrt();
        unit(combine([(length, &direction), (1.0, &along_lines)]))
    }

    /// Keeps the part of the cone with `x · p <= 0`, and returns whether that has any volume.
    fn cut(&mut self, p: &Vector) -> Result<bool> {
        let Some(pivot) = (0..self.lines.len())
            .max_by(|&a, &b| dot(&self.lines[a], p).abs().total_cmp(&dot(&self.lines[b], p).abs()))
        else {
            // Every point of the cone is a sum of rays, so it has room exactly if some ray has.
            if self.rays.iter().any(|ray| dot(ray, p) < 0.0) {
                return Err(Error::System(
                    "room is left in a cone that is not a simplex, which cannot be sampled".into(),
                ));
            }
            return Ok(false);
        };
        let towards = unit(combine(self.lines.iter().map(|line| (dot(line, p), line))));
        for ray in &mut self.rays {
            *ray = unit(combine([(1.0, &*ray), (-dot(ray, p) / dot(&towards, p), &towards)]));
        }
        self.rays.push(towards.map(|c| -c));
        self.lines.swap_remove(pivot);
        for i in 0..self.lines.len() {
            let (line, done) = (self.lines[i], self.lines[..i].iter().chain([&towards]));
            self.lines[i] = unit(combine(done.map(|other| (-dot(&line, other), other)).chain([(1.0, &line)])));
        }
        Ok(true)
    }
}

fn park(dimension: usize, rng: &mut impl Rng) -> Result<Vec<Vector>> {
    let axis = |i| std::array::from_fn(|j| f64::from(i == j));
    let mut cone = Cone { lines: (0..dimension).map(axis).collect(), rays: Vec::new() };
    let mut points = Vec::new();
    loop {
        let point = cone.sample(rng);
        points.push(point);
        if !cone.cut(&point)? {
            return Ok(points);
        }
    }
}

/// Counts how often each number of points comes up in `samples` complete parkings.
pub(crate) fn counts(dimension: usize, samples: u64, seed: u64) -> Result<BTreeMap<usize, u64>> {
    if !DIMENSIONS.contains(&dimension) {
        return Err(bad_input!("the dimension must be from 2 to 10, not {dimension}"));
    }
    if !(1..=MAX_SAMPLES).contains(&samples) {
        return Err(bad_input!("the number of samples must be from 1 to {MAX_SAMPLES}, not {samples}"));
    }
    let one = |sample| {
        Ok(BTreeMap::from([(park(dimension, &mut Xoshiro256PlusPlus::seed_from_u64(mix(seed, sample)))?.len(), 1)]))
    };
    (0..samples).into_par_iter().map(one).try_reduce(BTreeMap::new, |mut sum, part| {
        part.into_iter().for_each(|(count, frequency)| *sum.entry(count).or_default() += frequency);
        Ok(sum)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_more_point_than_dimensions_and_none_too_close() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for dimension in DIMENSIONS {
            for _ in 0..300 {
                let points = park(dimension, &mut rng).unwrap();
                assert_eq!(points.len(), dimension + 1);
                assert!(points.iter().enumerate().all(|(i, p)| points[..i].iter().all(|q| dot(p, q) < 1e-9)));
            }
        }
    }

    #[test]
    fn samples_match_plain_rejection() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        let axis = |i| std::array::from_fn(|j| f64::from(i == j));
        let whole = || Cone { lines: (0..4).map(axis).collect(), rays: Vec::new() };
        let (mut cone, sphere) = (whole(), whole());
        let parked = [[1.0, 0.0, 0.0], [-0.6, 0.8, 0.0], [-0.1, -0.3, 0.9]]
            .map(|p| unit(std::array::from_fn(|i| *p.get(i).unwrap_or(&0.0))));
        parked.iter().for_each(|p| assert!(cone.cut(p).unwrap()));
        let n = 20_000;
        let ours: Vec<_> = (0..n).map(|_| cone.sample(&mut rng)).collect();
        let plain: Vec<_> = std::iter::repeat_with(|| sphere.sample(&mut rng))
            .filter(|x| parked.iter().all(|p| dot(x, p) <= 0.0))
            .take(n)
            .collect();
        for (coordinate, power) in (0..4).flat_map(|i| [(i, 1), (i, 2)]) {
            let moment = |points: &[Vector]| points.iter().map(|x| x[coordinate].powi(power)).sum::<f64>() / n as f64;
            assert!((moment(&ours) - moment(&plain)).abs() < 0.015, "moment {power} of coordinate {coordinate}");
        }
    }
}
