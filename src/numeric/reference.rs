//! The equations, integrated numerically. This shares no code with the series.

use ivp::prelude::*;

use crate::{Equation, Error, ErrorKind, Model, Result};

const MOST_STEPS: usize = 5_000_000;

/// The equation for the difference from the unforced solution, which stays small and so keeps its digits.
struct Departure<'a>(&'a Model);

impl Departure<'_> {
    fn unforced(&self, x: f64) -> f64 {
        self.0.constant() * if self.0.equation() == Equation::Phase { x * x / 2.0 } else { x }
    }
}

impl FirstOrderSystem for Departure<'_> {
    fn derivative(&self, x: f64, state: &[f64], rate: &mut [f64]) {
        let value = self.unforced(x) + state[0];
        let angle = if self.0.equation() == Equation::Phase { value } else { x * value };
        let force =
            self.0.modes().iter().map(|mode| mode.amplitude * (f64::from(mode.n) * angle - mode.phase).cos()).sum();
        match rate {
            [velocity, acceleration] => (*velocity, *acceleration) = (state[1], force),
            _ => rate[0] = force,
        }
    }
}

pub fn integrate(model: &Model, x: &[f64], tolerance: f64) -> Result<Vec<f64>> {
    let failed = || {
        Error::new(
            ErrorKind::NotConverged,
            "the numerical integration did not reach every x",
            "use a smaller range of x",
        )
    };
    let highest = model.modes().iter().map(|mode| mode.n).max().unwrap_or(1);
    let reach = x.iter().map(|x| x.abs()).fold(0.0, f64::max);
    let radians = f64::from(highest) * model.constant().abs() * reach * reach;
    if !x.iter().all(|x| x.is_finite()) {
        return Err(Error::new(ErrorKind::Value, "a point to integrate to is not finite", "leave it out"));
    }
    if radians > MOST_STEPS as f64 / 4.0 {
        return Err(failed());
    }
    let (system, mut values) = (Departure(model), vec![0.0; x.len()]);
    // Each side is integrated on its own, so that the solution's symmetry is checked and not assumed.
    for side in [1.0, -1.0] {
        let mut places: Vec<usize> = (0..x.len()).filter(|&at| x[at] * side > 1e-200).collect();
        places.sort_by(|&a, &b| x[a].abs().total_cmp(&x[b].abs()));
        let repeats = || places.chunk_by(|&a, &b| x[a] == x[b]);
        let points: Vec<f64> = repeats().map(|same| x[same[0]]).collect();
        let Some(&end) = points.last() else { continue };
        let start = vec![0.0; if model.equation() == Equation::Phase { 2 } else { 1 }];
        let problem =
            Ivp::first_order(&system, 0.0, end, &start).method(Method::DOP853).rtol(tolerance).atol(tolerance);
        let solution = problem.max_steps(MOST_STEPS).t_eval(points.clone()).solve().map_err(|_| failed())?;
        // Running out of steps is not an `Err`.
        if solution.status != Status::Success || solution.y.len() != points.len() {
            return Err(failed());
        }
        for (same, state) in repeats().zip(&solution.y) {
            same.iter().for_each(|&at| values[at] = system.unforced(x[at]) + state[0]);
        }
    }
    Ok(values)
}
