//! From a draft to the best arrangement near it: first roughly, with soft discs, and then exactly.

use std::cell::RefCell;

use slsqp::{Func, StopTols};

use super::{
    model::LocalModel,
    problem::{Arrangement, Problem},
};

/// Soft discs are pressed together so hard, in turn, that they give way by about these shares of a diameter.
const PRESSURES: [f64; 3] = [0.05, 0.01, 0.002];
/// Soft discs move by up to this many diameters in one model, in this many steps, and have this many models a pressure.
const SOFT_STRIDE: f64 = 0.3;
const SOFT_STEPS: usize = 40;
const SOFT_MODELS: usize = 8;
/// Soft discs are at rest when no force on them is more than this share of the pressure.
const AT_REST: f64 = 3e-3;
/// A step is this many times the force at first, and stays within these multiples of it.
const FIRST_STEP: f64 = 0.2;
const STEPS: [f64; 2] = [0.01, 300.0];

/// Hard discs move by up to this many diameters in one model, with this many evaluations, in up to this many models.
const HARD_STRIDE: f64 = 0.05;
const HARD_EVALUATIONS: usize = 40;
const HARD_MODELS: usize = 12;
/// A gain of less than this share of the diameter is none.
pub(super) const NO_GAIN: f64 = 1e-12;

/// An arrangement of soft discs at rest.
#[derive(Clone, Debug)]
pub(super) struct Relaxed {
    pub arrangement: Arrangement,
    /// Hard discs near the arrangement have no more merit than this, since they are a special case of soft ones.
    pub promise: f64,
}

/// Lets soft discs settle under less and less pressure. It gives up once they promise no more merit than `to_beat`.
pub(super) fn relax(problem: &Problem, arrangement: Arrangement, to_beat: f64) -> Option<Relaxed> {
    PRESSURES.into_iter().try_fold(Relaxed { arrangement, promise: f64::INFINITY }, |relaxed, pressure| {
        Some(relax_under(problem, relaxed.arrangement, pressure)).filter(|relaxed| relaxed.promise > to_beat)
    })
}

/// Lets soft discs settle under the greatest pressure alone, which spreads them evenly.
pub(super) fn spread(problem: &Problem, arrangement: Arrangement) -> Arrangement {
    relax_under(problem, arrangement, PRESSURES[0]).arrangement
}

fn relax_under(problem: &Problem, mut arrangement: Arrangement, pressure: f64) -> Relaxed {
    let load = problem.merit(pressure * arrangement.centres.len() as f64);
    let mut promise = f64::NEG_INFINITY;
    for _ in 0..SOFT_MODELS {
        let model = LocalModel::round(problem, &arrangement, SOFT_STRIDE);
        let (change, energy, steps) = roll_down(&model, load, AT_REST * pressure);
        promise = problem.merit(model.diameter(-energy / load));
        arrangement = model.arrangement(&change);
        if steps < SOFT_STEPS / 2 {
            break;
        }
    }
    Relaxed { arrangement, promise }
}

/// Follows the forces on soft discs until none exceeds `rest`, with Barzilai and Borwein's length of step. `load` is
/// the force on the diameter. It returns the change of least energy, that energy, and the number of steps.
fn roll_down(model: &LocalModel, load: f64, rest: f64) -> (Vec<f64>, f64, usize) {
    let numbers = model.limits.len();
    // Every constraint acts on the diameter, so it must be heavier than a disc.
    let mass = |number: usize| if number + 1 == numbers { numbers as f64 / 2.0 } else { 1.0 };
    let within_limits = |number: usize, value: f64| value.clamp(model.limits[number].0, model.limits[number].1);
    let (mut change, mut step) = (vec![0.0; numbers], FIRST_STEP);
    let (energy, mut gradient) = energy_at(model, load, &change);
    let (mut lowest, mut least_energy) = (change.clone(), energy);
    for steps in 0..SOFT_STEPS {
        let stepped =
            |number: usize, step: f64| within_limits(number, change[number] - step * gradient[number] / mass(number));
        if (0..numbers).all(|number| (stepped(number, 1.0) - change[number]).abs() < rest) {
            return (lowest, least_energy, steps);
        }
        let next: Vec<_> = (0..numbers).map(|number| stepped(number, step)).collect();
        let (energy, next_gradient) = energy_at(model, load, &next);
        let (mut bend, mut stiffness) = (0.0, 0.0);
        for number in 0..numbers {
            let gain = next_gradient[number] - gradient[number];
            let moved = next[number] - change[number];
            bend += moved * gain;
            stiffness += if moved == 0.0 { 0.0 } else { gain * gain / mass(number) };
        }
        step = if bend > 0.0 { bend / stiffness } else { 2.0 * step }.clamp(STEPS[0], STEPS[1]);
        (change, gradient) = (next, next_gradient);
        if energy < least_energy {
            (lowest, least_energy) = (change.clone(), energy);
        }
    }
    (lowest, least_energy, SOFT_STEPS)
}

/// Returns the energy of soft discs and its gradient. Each broken constraint is a spring, and the load does work.
fn energy_at(model: &LocalModel, load: f64, change: &[f64]) -> (f64, Vec<f64>) {
    let growth = change.len() - 1;
    let (mut energy, mut gradient) = (-load * change[growth], vec![0.0; change.len()]);
    gradient[growth] = -load;
    for slack in model.constraints.iter().map(|constraint| model.slack(constraint, change)) {
        if slack.value < 0.0 {
            energy += slack.value * slack.value / 2.0;
            slack.add_gradient(slack.value, &mut gradient);
        }
    }
    (energy, gradient)
}

/// Finds the best arrangement of hard discs near a draft, and measures it.
pub(super) fn polish(problem: &Problem, mut draft: Arrangement) -> Option<Arrangement> {
    let mut best: Option<Arrangement> = None;
    for _ in 0..HARD_MODELS {
        let model = LocalModel::round(problem, &draft, HARD_STRIDE);
        draft = model.arrangement(&solve(&model, problem.goal.sign()));
        let measured = problem.measure(&draft)?;
        let gain = best.as_ref().map_or(f64::INFINITY, |best| problem.merit(measured.diameter - best.diameter));
        if gain > 0.0 {
            best = Some(measured);
        }
        if gain < NO_GAIN * draft.diameter {
            break;
        }
    }
    best
}

/// Finds the change that meets every constraint and has the most growth times `sign`, by Kraft's SLSQP.
fn solve(model: &LocalModel, sign: f64) -> Vec<f64> {
    let start = vec![0.0; model.limits.len()];
    // The optimiser returns only a point that breaks no constraint by the least rounding, which may well be the start.
    let latest = RefCell::new(start.clone());
    let loss = |change: &[f64], gradient: Option<&mut [f64]>, _: &mut ()| {
        if let Some(gradient) = gradient.filter(|_| change.iter().all(|number| number.is_finite())) {
            gradient.fill(0.0);
            gradient[change.len() - 1] = -sign;
            latest.borrow_mut().copy_from_slice(change);
        }
        -sign * change[change.len() - 1]
    };
    let excess_of = |&constraint| {
        move |change: &[f64], gradient: Option<&mut [f64]>, _: &mut ()| {
            let slack = model.slack(&constraint, change);
            if let Some(gradient) = gradient {
                gradient.fill(0.0);
                slack.add_gradient(-1.0, gradient);
            }
            -slack.value
        }
    };
    let excesses: Vec<_> = model.constraints.iter().map(excess_of).collect();
    let stop = StopTols { ftol_abs: NO_GAIN, ..StopTols::default() };
    // However the optimiser ends, the caller measures what it came to.
    let _ = slsqp::minimize(&loss as &dyn Func<()>, &start, &model.limits, &excesses, (), HARD_EVALUATIONS, Some(stop));
    latest.take()
}
