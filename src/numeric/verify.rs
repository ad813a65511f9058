//! The paper's validity check: the remainder after order k must scale as the amplitude to the power k + 1.

use rayon::prelude::*;

use crate::{Equation, Model, Options, Region, Result};

/// The amplitudes are scaled down by √2 at a time, at most so often.
const STEPS: i32 = 12;

/// How one order fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The error falls as fast as it should.
    Passed,
    /// The error falls too slowly.
    Failed,
    /// The resonance is strong, so the series does not apply, however it scales at smaller amplitudes.
    Strong,
    /// The error reaches the level of rounding before its power can be told.
    Rounding,
    /// The error reaches the floor that the outer solution's depth sets before its power can be told.
    DepthFloor,
}

/// The remainder after one order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrderReport {
    /// The order.
    pub order: usize,
    /// The largest difference from the numerical solution, at the model's own amplitudes.
    pub error: f64,
    /// The power of the amplitude that the error scales with, at the smallest amplitudes where it can be measured.
    pub power: Option<f64>,
    /// The verdict.
    pub outcome: Outcome,
}

pub fn verify(
    own: &Model,
    options: &Options,
    x: &[f64],
    solution: impl Fn(&Model, &Options) -> Result<Vec<f64>> + Sync,
) -> Result<Vec<OrderReport>> {
    options.check_numeric(own.equation())?;
    let scaled = |step: i32| {
        let model = own.scaled(0.5f64.sqrt().powi(step))?;
        Ok((model.integrate_numerically(x, 1e-15)?, model))
    };
    // One step up gives a second point to an error that is only just above the floor.
    let ladder = (-1..=STEPS).into_par_iter().map(scaled).collect::<Result<Vec<_>>>()?;
    // Errors grow as |x|, and are compared with the floor in the standard equation's units.
    let rate = own.constant().abs().sqrt();
    let unit = if own.equation() == Equation::Phase { 1.0 } else { rate };
    let floor = |model: &Model| match (own.equation(), options.region) {
        (Equation::Frequency, Region::Auto | Region::Outer) => (depth_floor(model, options, x), Outcome::DepthFloor),
        (Equation::Frequency, _) => (1e-11, Outcome::Rounding),
        _ => (2e-13 * x.iter().map(|x| rate * x.abs() / 10.0).fold(1.0, f64::max), Outcome::Rounding),
    };

    let is_strong = own.is_strong();
    let report = |order: usize| {
        // The largest error, and the same in the floor's units if it is above the floor.
        let measure = |(exact, model): &(Vec<f64>, Model)| {
            let values = solution(model, &options.clone().with_order(order))?;
            let gaps =
                || exact.iter().zip(&values).map(|(a, b)| if (a - b).is_nan() { f64::INFINITY } else { (a - b).abs() });
            let relative = gaps().zip(x).map(|(gap, x)| gap / unit / (rate * x.abs()).max(1.0)).fold(0.0, f64::max);
            Ok((gaps().fold(0.0, f64::max), (relative > floor(model).0).then_some(relative)))
        };
        let (error, first) = measure(&ladder[1])?;
        let later = ladder[2..].iter().map(|rung| measure(rung).map(|measured| measured.1));
        let mut measured =
            std::iter::once(Ok(first)).chain(later).map_while(Result::transpose).collect::<Result<Vec<_>>>()?;
        if measured.len() == 1 {
            measured.splice(..0, measure(&ladder[0])?.1);
        }
        let (power, outcome) = judge(order, &measured, floor(own).1);
        Ok(OrderReport { order, error, power, outcome: if is_strong { Outcome::Strong } else { outcome } })
    };
    (1..options.order + 1).into_par_iter().map(report).collect()
}

/// A few times the first term left out, where the outer solution starts, and at least 2e-8.
fn depth_floor(own: &Model, options: &Options, x: &[f64]) -> f64 {
    let nearest = x.iter().map(|x| x.abs() * own.constant().abs().sqrt()).fold(f64::INFINITY, f64::min);
    let start = if options.region == Region::Outer { nearest.max(1.0) } else { nearest.max(4.0) };
    let omitted = (0..options.numeric_depth().div_ceil(2))
        .fold(0.5 / start, |term, m| term * (2 * m + 1) as f64 / (2.0 * start * start));
    (5.0 * own.strength() * omitted / start).max(2e-8)
}

/// The power and the verdict, from the errors at falling amplitudes for as long as they stay above the floor.
fn judge(order: usize, errors: &[f64], at_floor: Outcome) -> (Option<f64>, Outcome) {
    let power_until = |end: usize| {
        let span = end.checked_sub(1).filter(|&span| span > 0)?.min(2);
        Some(2.0 * (errors[end - 1 - span] / errors[end - 1]).log2() / span as f64)
    };
    let Some(power) = power_until(errors.len()) else { return (None, at_floor) };
    // Higher orders can mask the power until the floor is reached. It is then still rising, whereas a wrong term
    // pulls it down the more the smaller the amplitudes are.
    let is_rising = power_until(errors.len() - 1).is_none_or(|before| before + 0.05 < power);
    let outcome = match power >= order as f64 + 0.5 {
        true => Outcome::Passed,
        false if is_rising && errors.len() <= STEPS as usize => at_floor,
        false => Outcome::Failed,
    };
    (Some(power), outcome)
}
