//! The solution in numbers, through the same kernel as generated code.

use crate::kernel::lanes::Instructions;
use crate::kinds::Solver;
use crate::solve::Derivation;
use crate::{Model, Options, Result};

/// A solution in numbers, in the user's own variables. NaN gives NaN.
///
/// ```
/// use cornu::{Options, Problem, Values};
///
/// let problem: Problem = "phi'' = 1 + 2*cos(phi); E' = sin(phi); phi(-5) = 1; phi'(-5) = -6".parse()?;
/// let evaluator = problem.model(&Values::new(), None)?.evaluator(&Options::all_orders())?;
/// let state = evaluator.state(-5.0);
/// assert!((state[1] + 6.0).abs() < 1e-12 && state[2].abs() < 1e-12);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluator {
    solver: Solver,
    widest: Instructions,
    columns: usize,
}

impl Evaluator {
    pub(crate) fn new(model: &Model, derivation: &Derivation, options: &Options) -> Result<Self> {
        options.check_numeric(model.rules())?;
        let solver = (model.equation().kind().solver)(&model.numbers, derivation, options)?;
        Ok(Self { solver, widest: Instructions::Avx512, columns: model.columns() })
    }

    fn evaluate(&self, x: &[f64], out: &mut [f64], derivative: bool) {
        if let Some(kernel) = &self.solver.vectorised {
            return kernel.evaluate(x, out, derivative, self.widest);
        }
        assert_eq!(x.len(), out.len(), "x and out must have the same length");
        for (&x, out) in x.iter().zip(out) {
            let mut state = [0.0; 2];
            self.fill(x, &mut state);
            *out = state[usize::from(derivative)];
        }
    }

    /// Fills the first two columns of the state, or all. Those two are always what `value` and `derivative` give.
    fn fill(&self, x: f64, state: &mut [f64]) {
        let is_vectorised = self.solver.vectorised.is_some();
        if let Some(kernel) = self.solver.pointwise.as_ref().filter(|_| !is_vectorised || state.len() > 2) {
            kernel.fill(x, state);
        }
        if is_vectorised {
            state.iter_mut().zip([false, true]).for_each(|(own, derivative)| *own = self.one(x, derivative));
        }
    }

    /// The value at `x` of each of [`Problem::columns`](crate::Problem::columns).
    pub fn state(&self, x: f64) -> Vec<f64> {
        let mut state = vec![0.0; self.columns];
        self.fill(x, &mut state);
        state
    }

    /// Each of those columns at many points.
    pub fn states(&self, x: &[f64]) -> Vec<Vec<f64>> {
        let mut columns = vec![vec![0.0; x.len()]; self.columns];
        if self.columns <= 2 && self.solver.vectorised.is_some() {
            columns.iter_mut().zip([false, true]).for_each(|(column, derivative)| self.evaluate(x, column, derivative));
            return columns;
        }
        let mut state = vec![0.0; self.columns];
        for (at, &x) in x.iter().enumerate() {
            self.fill(x, &mut state);
            columns.iter_mut().zip(&state).for_each(|(column, &value)| column[at] = value);
        }
        columns
    }

    /// Why the solution to all orders may be far less accurate than rounding, if it may.
    pub fn warning(&self) -> Option<String> {
        self.solver.slowest.and_then(super::warning::of_separatrix)
    }

    fn one(&self, x: f64, derivative: bool) -> f64 {
        let mut out = [0.0];
        self.evaluate(&[x], &mut out, derivative);
        out[0]
    }

    /// φ(x) or ω(x).
    pub fn value(&self, x: f64) -> f64 {
        self.one(x, false)
    }

    /// φ′(x) or ω′(x).
    pub fn derivative(&self, x: f64) -> f64 {
        self.one(x, true)
    }

    /// The values at many points, in any order: the fast way.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn values(&self, x: &[f64], out: &mut [f64]) {
        self.evaluate(x, out, false);
    }

    /// The derivatives at many points.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn derivatives(&self, x: &[f64], out: &mut [f64]) {
        self.evaluate(x, out, true);
    }

    /// The standard equation's shift: σ for the phase equation, through the order or exact as the options say, and
    /// the outer constant a for the frequency equation. With drift there is none, and this is NaN.
    pub fn shift(&self) -> f64 {
        self.solver.shift
    }

    /// The same evaluator with no vector instructions chosen at run time, so that processors of one architecture all
    /// round alike.
    #[must_use]
    pub fn portable(self) -> Self {
        Self { widest: Instructions::Portable, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Equation, Mode};

    #[test]
    fn narrower_vectors_give_the_same_bits() {
        let modes = [Mode { n: 1, amplitude: -0.1, phase: 0.3 }, Mode { n: 7, amplitude: 0.01, phase: 2.0 }];
        let x: Vec<f64> = (0..2500).map(|at| f64::from(at * 7919 % 2500) / 50.0 - 25.0).collect();
        for equation in [Equation::Phase, Equation::Frequency] {
            let widest = Model::new(equation, 1.0, &modes).unwrap().evaluator(&Options::order(4)).unwrap();
            let mut out = vec![0.0; x.len()];
            Evaluator { widest: Instructions::Avx2, ..widest.clone() }.values(&x, &mut out);
            assert!(x.iter().zip(&out).all(|(&x, &value)| widest.value(x) == value));
        }
    }
}
